#include "client/command_line.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <filesystem>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/output/console.h"
#include "client/reading_flags.h"
#include "core/io/variables.h"

namespace kith::client {
namespace {

constexpr const char* kExamples = R"(Examples:
  kith cycles --transfers ledger.csv --time-order --window 3d --format html -o report.html
  kith batch queries.txt -o answers.txt
  kith cycles --pass-on 0.9:1 --time-order --window 3d --explain
  kith --server graph.internal:50051 betweenness --top 10

These options work before or after the command, and `kith COMMAND --help` lists the rest. All but
those for data can also come from a variable: --tls-cert from KITH_CLIENT_TLS_CERT, or else from
KITH_TLS_CERT, which kithd reads too.
Exit status: 0 for success, 1 for a failure, 2 for wrong usage.)";

constexpr const char* kBatchExamples = R"(One query a line:
  query1(PERSON, PERSON, X)   Fewest hops over friends with more than X replies each way; -1: any
  query2(K, YYYY-MM-DD)       Interests with the largest communities born on or after the date
  query3(K, HOPS, PLACE)      Pairs in the place, at most HOPS apart, with most interests in common
  query4(K, TAG)              Most central members of the forums with the tag

Examples:
  kith batch queries.txt -o answers.txt
  echo 'query4(3, Chess)' | kith batch - --explain)";

constexpr const char* kCyclesExamples = R"(Examples:
  kith cycles --ratio 0.2:3 -o cycles.txt
  kith cycles --through casino --time-order --window 3d --explain
  kith cycles --transfers ledger.csv --time-order --window 3d --by account --top 10
  kith cycles --limit 20 --format dot | dot -Tsvg -o rings.svg)";

constexpr const char* kBetweennessExamples = R"(Examples:
  kith betweenness --top 10
  kith betweenness --asset EUR --since 2024-03-01 --exclude-file exchanges.txt
  kith betweenness --weight inverse --error 0.01
  kith betweenness --weight hops --format json -o ranking.jsonl)";

constexpr const char* kCheckExamples = R"(Examples:
  kith check casino car-wash --amount 8900 --time 2024-03-14 --time-order --window 3d --explain)";

constexpr const char* kAppendExamples =
    R"(The file is read as with --transfers, and the flags for that apply to it. Prints how many rows were new.

Examples:
  kith append today.csv --id-column id
  tail -n +1 -f payments.csv | kith append - --id-column id)";

constexpr const char* kWatchExamples =
    R"(Prints position,account,account,... for each cycle that an appended transfer closes.

Examples:
  kith watch --time-order --window 3d --pass-on 0.9:1 --explain
  kith watch --time-order --window 3d --from 1 --no-follow --format json)";

constexpr const char* kStatusExamples = R"(Examples:
  kith status
  kith status --server 10.0.0.1:50051,10.0.0.2:50051 --format json)";

constexpr const char* kDataGroup = "Data, to load it without a running server";

using OnText = std::function<void(const std::string&)>;

// CLI11 would read "010" as octal and "-1" as a huge unsigned number.
template <typename Number>
void AddNumber(CLI::App& app, const std::string& name, std::optional<Number>& number, Number least,
               Number most, const std::string& help) {
  const OnText parse = [=, &number](const std::string& text) {
    if (absl::SimpleAtoi(text, &number.emplace()) && number >= least && number <= most) return;
    throw CLI::ValidationError(
        name, fmt::format("\"{}\" is not a whole number from {} to {}", text, least, most));
  };
  app.add_option_function(name, parse, help)->type_name("N");
}

void AddFraction(CLI::App& app, const std::string& name, std::optional<double>& number,
                 const std::string& help) {
  const OnText parse = [=, &number](const std::string& text) {
    if (absl::SimpleAtod(text, &number.emplace()) && *number > 0 && *number < 1) return;
    throw CLI::ValidationError(name,
                               fmt::format("\"{}\" is not a number above 0 and below 1", text));
  };
  app.add_option_function(name, parse, help)->type_name("X");
}

// Unlike CLI11's own optional values, this tells an empty text from none.
void AddText(CLI::App& app, const std::string& name, std::optional<std::string>& text,
             const std::string& placeholder, const std::string& help) {
  const OnText keep = [&text](const std::string& given) { text = given; };
  app.add_option_function(name, keep, help)->type_name(placeholder);
}

absl::Duration ParseTimeout(const std::string& text) {
  absl::Duration timeout;
  const bool valid =
      absl::ParseDuration(text, &timeout) || absl::ParseDuration(text + "s", &timeout);
  if (valid && timeout > absl::ZeroDuration()) return timeout;
  throw CLI::ValidationError("--timeout",
                             fmt::format("\"{}\" is not a time such as 30, 500ms or 2m", text));
}

void AddConnectionOptions(CLI::App& app, ConnectionOptions& options) {
  app.add_option("--server", options.servers,
                 "One, or several with commas; 127.0.0.1:50051 by default")
      ->type_name("HOST:PORT");
  const OnText set_timeout = [&](const std::string& text) { options.timeout = ParseTimeout(text); };
  app.add_option_function("--timeout", set_timeout, "Give up after this long: 30, 500ms, 2m")
      ->type_name("TIME");
  app.add_flag("--tls", options.tls, "Use TLS, trusting the system's authorities");
  app.add_option("--tls-ca", options.tls_ca, "Use TLS, trusting this PEM certificate")
      ->type_name("FILE");
  auto* cert = app.add_option("--tls-cert", options.tls_cert, "Our certificate, for mutual TLS");
  auto* key = app.add_option("--tls-key", options.tls_key, "Its private key");
  cert->type_name("FILE")->needs(key);
  key->type_name("FILE")->needs(cert);
  app.add_option("--tls-name", options.tls_name, "The name in the server's certificate")
      ->type_name("NAME");
  app.add_option("--token-file", options.token_file, "Send the bearer token in this file")
      ->type_name("FILE");
}

void AddOutputOptions(CLI::App& app, Options& options) {
  app.add_option("-o,--output", options.output, "Write the results here, once they are complete")
      ->type_name("FILE");
  const OnText set_format = [&](const std::string& name) {
    if (name == "json") options.format = Format::kJson;
    if (name == "dot") options.format = Format::kDot;
    if (name == "html") options.format = Format::kHtml;
  };
  app.add_option_function("--format", set_format,
                          "Text, JSON Lines or, for cycles, Graphviz or a report")
      ->check(CLI::IsMember({"text", "json", "dot", "html"}))
      ->type_name("");
  app.add_flag("--explain", options.explain, "Append the evidence to each query or cycle");
}

void AddDataOptions(CLI::App& app, std::vector<std::string>& passed_on) {
  for (const ReadingFlag& flag : kReadingFlags) {
    const std::string name = flag.name;
    const std::function<void(const std::vector<std::string>&)> pass_on =
        [name, &passed_on](const std::vector<std::string>& values) {
          for (const std::string& value : values) {
            if (value.empty()) throw CLI::ValidationError(name, "needs a value");
            passed_on.push_back(fmt::format("{}={}", name, value));
          }
        };
    if (*flag.value == '\0') {
      app.add_flag_callback(
             name, [name, &passed_on] { passed_on.push_back(name); }, flag.help)
          ->group(kDataGroup);
      continue;
    }
    CLI::Option* option = app.add_option_function(name, pass_on, flag.help)
                              ->group(kDataGroup)
                              ->type_name(flag.value)
                              ->allow_extra_args(name == "--transfers");
    if (name != "--transfers" && name != "--table" && name != "--where") option->expected(1);
    const std::vector<std::string> choices = absl::StrSplit(flag.value, '|');
    if (choices.size() > 1) option->check(CLI::IsMember(choices).description(""));
  }
}

void AddBatchOptions(CLI::App& app, BatchOptions& options) {
  app.add_option("FILE", options.file, "The queries, or - for standard input")->required();
  app.add_option("--encoding", options.encoding, "The file's encoding, if it cannot be detected")
      ->type_name("NAME");
}

void AddFilterOptions(CLI::App& app, FilterOptions& options) {
  app.option_defaults()->group("Filters, which choose the transfers that the query sees");
  AddText(app, "--since", options.since, "TIME", "From this time on: 2024-03-01, or a number");
  AddText(app, "--before", options.before, "TIME", "Before this time");
  AddText(app, "--min-amount", options.min_amount, "X", "At least this amount: 1200.50, 1e18");
  AddText(app, "--max-amount", options.max_amount, "X", "At most this amount");
  AddText(app, "--asset", options.asset, "NAME", "In this currency or token");
  app.add_option("--exclude", options.exclude, "Not from or to this account; may be repeated")
      ->type_name("ACCOUNT")
      ->allow_extra_args(false);
  app.add_option("--exclude-file", options.exclude_files, "The same for the account on each line")
      ->type_name("FILE")
      ->allow_extra_args(false);
}

void AddRules(CLI::App& app, CyclesOptions& options) {
  AddNumber(app, "--min-length", options.min_length, 2, 12, "Fewest accounts; 3 by default");
  AddNumber(app, "--max-length", options.max_length, 2, 12, "Most accounts; 7 by default");
  AddText(app, "--ratio", options.ratio, "LO:HI", "Bounds on each amount over the one before");
  AddText(app, "--pass-on", options.pass_on, "LO:HI",
          "The same, but not from last to first: each hop may keep a fee");
  CLI::Option* time_order =
      app.add_flag("--time-order", options.time_order, "Times increase around the cycle");
  app.add_flag("--allow-ties", options.allow_ties, "With --time-order, equal times pass too")
      ->needs(time_order);
  AddText(app, "--window", options.window, "SPAN", "Most time from first to last: 30, 12h, 3d");
  AddText(app, "--through", options.through, "ACCOUNT", "Only cycles with this account");
}

void AddLimit(CLI::App& app, CyclesOptions& options, const char* help) {
  AddNumber(app, "--limit", options.limit, uint64_t{0}, UINT64_MAX, help);
}

void AddCyclesOptions(CLI::App& app, CyclesOptions& options) {
  AddRules(app, options);
  app.add_flag("--count", options.count, "Print only the number of cycles");
  AddLimit(app, options, "Stop after this many cycles");
  const OnText set_by = [&](const std::string& name) {
    options.by = name == "group" ? SummaryBy::kGroup : SummaryBy::kAccount;
  };
  app.add_option_function("--by", set_by, "Sum up for each account, or each linked group")
      ->check(CLI::IsMember({"account", "group"}))
      ->type_name("")
      ->excludes("--count", "--limit");
  AddNumber(app, "--top", options.top, 1, std::numeric_limits<int>::max(),
            "Rows of a summary; 100 by default");
}

void AddBetweennessOptions(CLI::App& app, BetweennessOptions& options) {
  AddNumber(app, "--top", options.top, 1, std::numeric_limits<int>::max(),
            "How many accounts; 100 by default");
  app.add_option(
         "--weight", options.weight,
         "The length of a step: its smallest amount (the default), 1, or short for a large total")
      ->check(CLI::IsMember({"amount", "hops", "inverse"}))
      ->type_name("");
  app.add_flag("--undirected", options.undirected, "Follow transfers in both directions");
  AddFraction(app, "--error", options.error,
              "Estimate, with bounds within this share of all pairs of accounts");
  AddFraction(app, "--confidence", options.confidence,
              "The chance that all those bounds hold; 0.99 by default");
  AddNumber(app, "--seed", options.seed, uint64_t{0}, UINT64_MAX,
            "Chooses the estimate's random paths; 0 by default");
  for (const char* flag : {"--confidence", "--seed"}) app.get_option(flag)->needs("--error");
}

void AddCheckOptions(CLI::App& app, Options& options) {
  CheckOptions& check = options.check;
  app.add_option("FROM", check.source, "The account that pays")->required();
  app.add_option("TO", check.target, "The account that is paid")->required();
  app.add_option("--amount", check.amount, "Its amount, for a rule on amounts")->type_name("X");
  app.add_option("--time", check.time, "Its time, for a rule on time")->type_name("TIME");
  app.add_option("--asset", check.asset, "Its currency or token")->type_name("NAME");
  AddNumber(app, "--sequence", check.sequence, uint64_t{0}, UINT64_MAX,
            "Its place among transfers of equal time");
  AddRules(app, options.cycles);
  app.add_flag("--count", options.cycles.count, "Print only the number of cycles");
  AddLimit(app, options.cycles, "Stop after this many cycles; 1000 by default");
}

void AddAppendOptions(CLI::App& app, AppendOptions& options) {
  app.add_option("FILE", options.file, "The transfers, or - for standard input")->required();
  app.add_option("--id-column", options.id_column,
                 "Skip a row whose id in this column is stored already")
      ->type_name("NAME");
  app.add_option("--append-token-file", options.token_file,
                 "Send this token, and not that of --token-file")
      ->type_name("FILE");
}

void AddWatchOptions(CLI::App& app, Options& options) {
  AddRules(app, options.cycles);
  AddLimit(app, options.cycles, "The most cycles for one transfer; 1000 by default");
  AddNumber(app, "--from", options.watch.from, uint64_t{1}, UINT64_MAX,
            "Start at this position, and not with the next append");
  app.add_flag("--no-follow", options.watch.no_follow,
               "Stop at the last position that is stored now");
}

void AddCommands(CLI::App& app, Options& options) {
  const auto add = [&](Command command, const char* name, const char* help,
                       const char* examples) -> CLI::App& {
    const std::string footer =
        fmt::format("{}\n\n`kith --help` lists the options that all commands share.", examples);
    return *app.add_subcommand(name, help)->footer(footer)->callback([&options, command] {
      options.command = command;
    });
  };
  AddBatchOptions(add(Command::kBatch, "batch", "Answer a file of social queries", kBatchExamples),
                  options.batch);
  AddCyclesOptions(add(Command::kCycles, "cycles", "Find rings of transfers", kCyclesExamples),
                   options.cycles);
  AddBetweennessOptions(add(Command::kBetweenness, "betweenness",
                            "Rank accounts by the paths through them", kBetweennessExamples),
                        options.betweenness);
  for (const char* command : {"cycles", "betweenness"}) {
    AddFilterOptions(*app.get_subcommand(command), options.filter);
  }
  AddCheckOptions(
      add(Command::kCheck, "check", "Find the rings that a transfer would close", kCheckExamples),
      options);
  AddAppendOptions(
      add(Command::kAppend, "append", "Store transfers in a server's journal", kAppendExamples),
      options.append);
  AddWatchOptions(add(Command::kWatch, "watch", "Alert when an appended transfer closes a ring",
                      kWatchExamples),
                  options);
  add(Command::kStatus, "status", "Show what a server holds and is doing", kStatusExamples)
      .add_flag("--ready", options.require_ready, "Fail unless it is answering queries");
}

// A command's options get theirs only once it is named, so that they cannot fail another command.
void AddVariables(CLI::App& app) {
  for (CLI::Option* option : app.get_options()) {
    const std::string name = option->get_single_name();
    if (option->get_positional() || name == "help" || name == "version") continue;
    // The variables for data are meant for a server: a container sets them for its own.
    if (option->get_group() != kDataGroup)
      option->envname(io::FlagVariables("KITH_CLIENT_", name).InForce());
    // The help states the rule once, instead of naming each variable.
    const std::string value = option->get_expected_max() == 0 ? " " : option->get_type_name();
    option->option_text(value.substr(value.starts_with(':') ? 1 : 0));
  }
  for (CLI::App* command : app.get_subcommands({})) {
    command->preparse_callback([command](size_t /*arguments*/) { AddVariables(*command); });
  }
}

bool IsSameFile(const std::string& input, const std::string& output) {
  std::error_code missing;
  return std::filesystem::is_regular_file(input, missing) &&
         std::filesystem::equivalent(input, output, missing);
}

void CheckCombination(const Options& options) {
  const CyclesOptions& cycles = options.cycles;
  const bool lists_cycles =
      options.command == Command::kCycles && !cycles.count && cycles.by == SummaryBy::kNone;
  const bool lists_checked = options.command == Command::kCheck && !cycles.count;
  if (options.format == Format::kDot && !lists_cycles && !lists_checked) {
    throw CLI::ValidationError("--format dot is only for listing cycles");
  }
  if (options.format == Format::kHtml && (!lists_cycles || cycles.limit)) {
    throw CLI::ValidationError(
        "--format html is only for cycles, without --count, --by or --limit");
  }
  if (IsSameFile(options.batch.file, options.output)) {
    throw CLI::ValidationError("-o would replace the query file with its answers");
  }
  if (IsSameFile(options.append.file, options.output)) {
    throw CLI::ValidationError("-o would replace the transfers with their number");
  }
}

void SettleData(std::span<char*> arguments, Options& options) {
  std::vector<std::string>& flags = options.reading_flags;
  if (!options.append.token_file.empty()) options.connection.token_file = options.append.token_file;
  options.append.reading_flags = flags;
  if (flags.empty()) return;
  constexpr std::string_view kLedger = "--transfers=";
  bool has_data = false;
  for (const std::string& flag : flags) {
    has_data |= flag.starts_with(kLedger) || flag.starts_with("--social=") ||
                flag.starts_with("--journal=");
    if (flag.starts_with(kLedger) && IsSameFile(flag.substr(kLedger.size()), options.output)) {
      throw CLI::ValidationError("-o would replace the ledger with the results");
    }
  }
  if (!has_data && options.command == Command::kAppend) return flags.clear();
  if (!has_data) {
    throw CLI::ValidationError(
        fmt::format("{} needs --transfers or --social; a running server takes it when it starts",
                    flags[0].substr(0, flags[0].find('='))));
  }
  // A server that only a variable names is just passed over.
  const auto names_server = [](std::string_view word) {
    return word == "--server" || word.starts_with("--server=");
  };
  if (std::ranges::any_of(arguments, names_server)) {
    throw CLI::ValidationError(
        "--server cannot go with --transfers or --social, or with --journal");
  }
  // After `batch`, the flag is that of the query file too.
  const auto is_encoding = [](const std::string& flag) { return flag.starts_with("--encoding="); };
  if (!options.batch.encoding.empty() && std::ranges::none_of(flags, is_encoding)) {
    flags.push_back("--encoding=" + options.batch.encoding);
  }
}

}  // namespace

std::optional<int> ParseCommandLine(int argc, char** argv, Options& options) {
  CLI::App app("Ask a Kith server about its social network and its ledger.", "kith");
  app.set_version_flag("--version", "kith " KITH_VERSION);
  app.footer(kExamples)->fallthrough()->require_subcommand(0, 1);
  app.get_formatter()->column_width(32);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.group("Commands");
  AddConnectionOptions(app, options.connection);
  AddOutputOptions(app, options);
  AddDataOptions(app, options.reading_flags);
  AddCommands(app, options);
  AddVariables(app);
  try {
    app.parse(argc, argv);
    if (app.get_subcommands().empty()) {
      throw CLI::ValidationError(
          "name a command: batch, cycles, betweenness, check, append, watch or status");
    }
    CheckCombination(options);
    SettleData(std::span(argv, argc), options);
    return std::nullopt;
  } catch (const CLI::Success& help_or_version) {
    return app.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    PrintMessage(fmt::format("{} (see kith --help)", error.what()));
    return kExitUsage;
  }
}

}  // namespace kith::client
