// What the operator chose. flags.cc describes each field.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/transfers/load/load_ledger.h"

namespace kith::server {

struct DataOptions {
  std::string social;                  // Empty to load no network.
  std::vector<std::string> transfers;  // Empty to load no ledger, or only a journal.
  std::string journal;                 // Empty to take no appends.
  uint64_t merge_rows = 0;             // 0 to follow the size of the ledger.
  transfers::LedgerOptions ledger;     // Its `read` applies to the network too.
};

struct WorkOptions {
  int threads = 1;
  int worker_nice = 10;
  int max_jobs = 4;
  int max_streams = 128;
  int max_queue = 1024;
  double stall_seconds = 600;
};

// Paths of files; empty where not given.
struct SecurityOptions {
  std::string tls_cert;
  std::string tls_key;
  std::string tls_client_ca;
  std::string token_file;
  std::string append_token_file;
};

struct LogOptions {
  std::string format = "text";
  std::string level = "info";
  double slow_query_ms = 1000;
};

struct Options {
  DataOptions data;
  WorkOptions work;
  SecurityOptions security;
  LogOptions log;
  std::string listen = "127.0.0.1:50051";
  bool is_private = false;     // Whether it serves just its Owner, in place of `listen`.
  std::string metrics_listen;  // Empty to serve no metrics.
  double drain_seconds = 10;
  std::optional<uint64_t> max_memory;  // In bytes. Empty to follow the control group.
};

}  // namespace kith::server
