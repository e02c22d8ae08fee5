// What the command line asked for.
#pragma once

#include <absl/time/time.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace kith::client {

enum class Command { kBatch, kCycles, kBetweenness, kCheck, kAppend, kWatch, kStatus };
enum class Format { kText, kJson, kDot, kHtml };
enum class SummaryBy { kNone, kAccount, kGroup };

struct ConnectionOptions {
  std::string servers = "127.0.0.1:50051";  // HOST:PORT, or several with commas between.
  absl::Duration timeout = absl::InfiniteDuration();
  absl::Duration time_spent;  // Of the timeout, before connecting.
  bool tls = false;
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  std::string tls_name;
  std::string token_file;

  bool UsesTls() const { return tls || !(tls_ca + tls_cert + tls_key + tls_name).empty(); }
};

struct BatchOptions {
  std::string file;  // "-" for standard input.
  std::string encoding;
};

struct FilterOptions {
  std::optional<std::string> since;
  std::optional<std::string> before;
  std::optional<std::string> min_amount;
  std::optional<std::string> max_amount;
  std::optional<std::string> asset;
  std::vector<std::string> exclude;
  std::vector<std::string> exclude_files;
};

struct CyclesOptions {
  std::optional<int> min_length;
  std::optional<int> max_length;
  std::optional<std::string> ratio;  // LO:HI
  std::optional<std::string> pass_on;
  bool time_order = false;
  bool allow_ties = false;
  std::optional<std::string> window;
  std::optional<std::string> through;
  std::optional<uint64_t> limit;
  bool count = false;
  SummaryBy by = SummaryBy::kNone;
  std::optional<int> top;  // Rows of a summary or a report.
};

struct BetweennessOptions {
  std::optional<int> top;
  std::string weight = "amount";
  bool undirected = false;
  std::optional<double> error;  // Asks for an estimate.
  std::optional<double> confidence;
  std::optional<uint64_t> seed;
};

struct CheckOptions {
  std::string source;
  std::string target;
  std::string amount;
  std::string time;
  std::string asset;
  std::optional<uint64_t> sequence;
};

struct AppendOptions {
  std::string file;  // "-" for standard input.
  std::string id_column;
  std::string token_file;
  std::vector<std::string> reading_flags;
};

struct WatchOptions {
  std::optional<uint64_t> from;
  bool no_follow = false;
};

struct Options {
  Command command = Command::kStatus;
  ConnectionOptions connection;
  std::vector<std::string> reading_flags;  // For a private server. Empty to ask a running one.
  std::string output = "-";
  Format format = Format::kText;
  bool explain = false;

  BatchOptions batch;
  FilterOptions filter;  // For `cycles` and `betweenness`.
  CyclesOptions cycles;  // The rules and the limit are for `check` and `watch` too.
  BetweennessOptions betweenness;
  CheckOptions check;
  AppendOptions append;
  WatchOptions watch;
  bool require_ready = false;  // For `status`.
};

}  // namespace kith::client
