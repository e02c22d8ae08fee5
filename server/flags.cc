#include "server/flags.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_join.h>
#include <CLI/CLI.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/exec/cpu_quota.h"
#include "core/exec/simd.h"
#include "core/io/variables.h"
#include "core/status.h"
#include "server/memory/sizes.h"
#include "server/security.h"

namespace kith::server {
namespace {

constexpr int kWrongUsage = 2;
constexpr double kLongestStall = 1e9;

constexpr const char* kFooter = R"(Examples:
  kithd --social ldbc/ --transfers ledger.csv
  kithd --transfers export.csv --columns source=Payer,target=Payee --skip-bad-rows
  kithd --transfers ledger.csv --journal journal/
  KITHD_SOCIAL=/data kithd --listen 0.0.0.0:50051 --tls-cert cert.pem --tls-key key.pem

A flag wins over its KITHD_ variable, and that over its KITH_ variable, which `kith` reads too.
Prints "ready HOST:PORT" once it answers queries. SIGHUP reloads the data; SIGTERM drains and exits.)";

// CLI11 would read "010" as octal.
std::string WithoutLeadingZeros(const std::string& text) {
  int64_t number = 0;
  return absl::SimpleAtoi(text, &number) ? std::to_string(number) : text;
}

// Adds flags to one section of the help, each with its environment variables.
class Section {
 public:
  Section(CLI::App& app, const char* title, bool reads_variables = true)
      : app_(app), title_(title), reads_variables_(reads_variables) {}

  CLI::Option* Text(const char* name, const char* kind, std::string& value, const char* help) {
    return Place(app_.add_option(name, value, help))->type_name(kind)->capture_default_str();
  }

  template <typename T>
  void Number(const char* name, T& value, T least, T most, const char* help) {
    Place(app_.add_option(name, value, help))
        ->type_name("N")
        ->transform(WithoutLeadingZeros)
        ->check(CLI::Range(least, most).description(""))
        ->capture_default_str();
  }

  CLI::Option* Address(const char* name, std::string& value, const char* help) {
    return Text(name, "HOST:PORT", value, help)->check([](const std::string& address) {
      return HostOf(address) ? "" : "\"" + address + "\" is not HOST:PORT, such as 127.0.0.1:50051";
    });
  }

  void Size(const char* name, std::optional<uint64_t>& bytes, const char* help) {
    const std::function<void(const std::string&)> parse = [name, &bytes](const std::string& text) {
      bytes = ParseSize(text);
      if (bytes) return;
      throw CLI::ValidationError(name, "\"" + text + "\" is not a size such as 512M, 1.5G or none");
    };
    Place(app_.add_option_function(name, parse, help))->type_name("SIZE");
  }

  // A flag that may be given several times.
  CLI::Option* Texts(const char* name, const char* kind, std::vector<std::string>& values,
                     const char* help) {
    return Place(app_.add_option(name, values, help))->type_name(kind)->allow_extra_args(false);
  }

  template <typename T, typename Choices>
  void Choice(const char* name, T& value, const Choices& choices, const char* help) {
    const std::function<void(const std::string&)> choose =
        [&value, &choices](const std::string& word) { transfers::SetChoice(word, choices, value); };
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& choice : choices) words.emplace_back(choice.first);
    Place(app_.add_option_function(name, choose, help))
        ->type_name(absl::StrJoin(words, "|"))
        ->check(CLI::IsMember(words).description(""));
  }

  void Switch(const char* name, bool& value, const char* help) {
    Place(app_.add_flag(name, value, help));
  }

 private:
  CLI::Option* Place(CLI::Option* option) {
    const io::FlagVariables variables("KITHD_", option->get_single_name());
    return option->group(title_)
        ->envname(reads_variables_ ? variables.InForce() : "")
        ->description(fmt::format("{}\n{} or {}", option->get_description(), variables.own(),
                                  variables.shared()));
  }

  CLI::App& app_;
  const char* title_;
  bool reads_variables_;
};

void AddDataFlags(Section flags, DataOptions& data) {
  flags.Text("--social", "DIR", data.social, "A folder of LDBC social network tables");
  flags
      .Texts("--transfers", "FILE", data.transfers,
             "A file of rows source,target,amount[,time]; several make one ledger")
      ->allow_extra_args();
  flags.Text("--journal", "DIR", data.journal,
             "Take appends, keep them in this folder, and add them to the ledger");
  flags.Text("--encoding", "NAME", data.ledger.read.encoding,
             "The files' encoding; detected by default");
  flags.Switch("--skip-bad-rows", data.ledger.read.skip_bad_rows,
               "Leave bad rows out and report them, instead of failing");
}

void AddLedgerFlags(Section flags, transfers::LedgerOptions& ledger) {
  flags.Text("--columns", "LIST", ledger.columns,
             "ROLE=NAME,... for source, target, amount, time, asset and sequence; A+B joins two");
  flags.Choice("--header", ledger.header, transfers::kHeaderChoices,
               "Whether the first row names the columns; detected by default");
  flags.Texts("--table", "NAME", ledger.tables,
              "A sheet of a workbook, or a file of a zip, to read");
  flags.Texts("--where", "TEST", ledger.where,
              "Keep rows with COLUMN=VALUE, or with COLUMN!=VALUE");
  flags.Switch("--exact-ids", ledger.exact_ids,
               "Take ids as written: no merged spellings, and NULL is an account");
  flags.Switch("--bipartite", ledger.bipartite,
               "A source and a target with one id are different accounts");
  flags.Choice("--negative", ledger.negative, transfers::kNegativeChoices,
               "What a negative amount means; by default it is a bad row");
  flags.Choice("--decimal-mark", ledger.decimal_mark, transfers::kDecimalMarkChoices,
               "In amounts; detected by default");
  flags.Choice("--date-order", ledger.date_order, transfers::kDateOrderChoices,
               "In times; detected by default");
  flags.Choice("--time-format", ledger.time_format, transfers::kTimeFormatChoices,
               "What numbers in the time column are; detected by default");
}

void AddServingFlags(Section flags, Options& options, std::string& simd) {
  WorkOptions& work = options.work;
  flags.Number("--threads", work.threads, 1, 512,
               "Threads for one job; by default the processors or the CPU quota");
  flags.Number("--worker-nice", work.worker_nice, 0, 19,
               "How much nicer long work is than short queries, and than other programs");
  flags.Text("--simd", "TARGET", simd, "The instruction set to use");
  flags.Size("--max-memory", options.max_memory,
             "Refuse work that needs more; by default, nine tenths of the control group's limit");
  flags.Number("--max-jobs", work.max_jobs, 1, 64, "Cycle and betweenness jobs that run at once");
  flags.Number("--max-streams", work.max_streams, 1, 100'000, "Streaming calls open at once");
  flags.Number("--max-queue", work.max_queue, 1, 1'000'000,
               "Unary queries that may wait for a thread, in each of two queues");
  flags.Number<uint64_t>("--merge-rows", options.data.merge_rows, 0, 1'000'000'000,
                         "Merge appended rows once there are so many; 0 follows the ledger's size");
  flags.Number("--stall-seconds", work.stall_seconds, 0.1, kLongestStall,
               "Cancel a streaming call whose client reads nothing for this long");
  flags.Number("--drain-seconds", options.drain_seconds, 0.0, 1e6,
               "How long calls may go on after SIGTERM");
}

void AddSecurityFlags(Section flags, SecurityOptions& security) {
  CLI::Option* cert =
      flags.Text("--tls-cert", "FILE", security.tls_cert, "Serve TLS with this PEM certificate");
  CLI::Option* key = flags.Text("--tls-key", "FILE", security.tls_key, "Its PEM private key");
  cert->needs(key);
  key->needs(cert);
  flags
      .Text("--tls-client-ca", "FILE", security.tls_client_ca,
            "Require a client certificate signed by this PEM authority")
      ->needs(cert);
  flags.Text("--token-file", "FILE", security.token_file, "Require the bearer token in this file");
  flags.Text("--append-token-file", "FILE", security.append_token_file,
             "Require the token in this file to append; it may read too");
}

void AddObservingFlags(Section flags, Options& options) {
  flags.Address("--metrics-listen", options.metrics_listen,
                "Serve Prometheus metrics at http://HOST:PORT/metrics");
  flags.Text("--log-format", "FORMAT", options.log.format, "How to write standard error")
      ->check(CLI::IsMember({"text", "json"}));
  flags.Text("--log-level", "LEVEL", options.log.level, "The least to log; debug logs every call")
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}));
  flags.Number("--slow-query-ms", options.log.slow_query_ms, 0.0, 1e12,
               "Log each call that takes at least this long");
}

}  // namespace

std::optional<int> ParseFlags(int argc, char** argv, Options& options) {
  options.work.threads = UsableProcessors();
  std::string simd = CurrentSimdTarget();
  CLI::App app("Serves graph queries on a social network and a ledger of transfers.", "kithd");
  app.footer(kFooter);
  app.set_version_flag("--version", "kithd " KITH_VERSION);
  // The variables of a container or a service are meant for its own server.
  const bool is_public = std::count(argv + 1, argv + argc, std::string_view("--private")) == 0;
  AddDataFlags({app, "Data", is_public}, options.data);
  AddLedgerFlags({app, "Reading the ledger", is_public}, options.data.ledger);
  CLI::Option* listen =
      Section(app, "Serving", is_public)
          .Address("--listen", options.listen, "Where to serve gRPC; port 0 picks a free one");
  app.add_flag("--private", options.is_private,
               "Serve only the program that started this one, until that ends")
      ->excludes(listen);
  AddServingFlags({app, "Serving"}, options, simd);
  AddSecurityFlags({app, "Security", is_public}, options.security);
  AddObservingFlags({app, "Logs and metrics", is_public}, options);
  if (!is_public) {
    options.log.level = "off";
    options.work.stall_seconds = kLongestStall;
  }
  try {
    app.parse(argc, argv);
    std::erase(options.data.transfers, "");
    if (options.data.social.empty() && options.data.transfers.empty() &&
        options.data.journal.empty()) {
      throw CLI::RequiredError("--social DIR or --transfers FILE");
    }
    if (options.data.ledger.bipartite && !options.data.journal.empty()) {
      throw CLI::ValidationError(
          "--journal cannot go with --bipartite, whose ledger has no cycles");
    }
    if (const absl::Status status = UseSimdTarget(simd); !status.ok()) {
      throw CLI::ValidationError("--simd", std::string(Message(status)));
    }
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  return std::nullopt;
}

}  // namespace kith::server
