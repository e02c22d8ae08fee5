// `kith append`: stores the transfers of a file or a pipe.
#include <absl/strings/str_split.h>

#include <csignal>
#include <string>
#include <utility>
#include <vector>

#include "client/commands.h"
#include "client/live/batch_sender.h"
#include "client/output/json.h"
#include "client/transfer_queries.h"
#include "core/exec/worker_pool.h"
#include "core/status.h"

namespace kith::client {
namespace {

// From flags as a private server takes them: "--name=value".
transfers::LedgerOptions ToLedgerOptions(const std::vector<std::string>& flags) {
  using transfers::SetChoice;
  transfers::LedgerOptions options;
  for (const std::string& flag : flags) {
    const std::pair<std::string, std::string> parts = absl::StrSplit(flag, absl::MaxSplits('=', 1));
    const auto& [name, value] = parts;
    if (name == "--columns") options.columns = value;
    if (name == "--table") options.tables.push_back(value);
    if (name == "--where") options.where.push_back(value);
    if (name == "--encoding") options.read.encoding = value;
    options.exact_ids |= name == "--exact-ids";
    options.bipartite |= name == "--bipartite";
    options.read.skip_bad_rows |= name == "--skip-bad-rows";
    if (name == "--header") SetChoice(value, transfers::kHeaderChoices, options.header);
    if (name == "--negative") SetChoice(value, transfers::kNegativeChoices, options.negative);
    if (name == "--decimal-mark")
      SetChoice(value, transfers::kDecimalMarkChoices, options.decimal_mark);
    if (name == "--date-order") SetChoice(value, transfers::kDateOrderChoices, options.date_order);
    if (name == "--time-format")
      SetChoice(value, transfers::kTimeFormatChoices, options.time_format);
  }
  return options;
}

// The first signal to stop only ends the reading, so that the command can say what was stored.
Context& InterruptibleReading() {
  static Context reading;
  for (const int number : {SIGINT, SIGTERM}) {
    const auto interrupt = [](int caught) {
      reading.Cancel();
      std::signal(caught, SIG_DFL);
    };
    if (std::signal(number, interrupt) == SIG_IGN) std::signal(number, SIG_IGN);
  }
  return reading;
}

}  // namespace

absl::Status RunAppend(const Options& options, Connection& server, Output& output) {
  KITH_RETURN_IF_ERROR(RequireOneServer("append", server));
  const AppendOptions& append = options.append;
  Context& reading = InterruptibleReading();
  BatchSender sender(server, /*own_ids=*/append.id_column.empty(), reading);
  KITH_RETURN_IF_ERROR(sender.Start());

  const SerialScope outside_any_pool;
  const absl::Status read = transfers::FeedRows(
      append.file, ToLedgerOptions(append.reading_flags), append.id_column, reading,
      [](const transfers::Note& note) { PrintMessage("note: " + note.text); },
      [&](const transfers::RowBatch& batch) { return sender.Send(batch); });
  absl::Status status = sender.Finish();
  status.Update(absl::IsCancelled(read) ? absl::AbortedError("interrupted") : read);
  // Whatever the code, the fault is not in the command line.
  if (!status.ok())
    return absl::AbortedError(fmt::format("{}; {}", Message(status), sender.Outcome()));

  const JsonObject json = JsonObject()
                              .Add("stored", sender.stored())
                              .Add("skipped", sender.skipped())
                              .Add("position", sender.last_position());
  KITH_RETURN_IF_ERROR(output.Write(
      options.format == Format::kJson ? json.Line() : fmt::format("{}\n", sender.stored())));
  return output.Commit();
}

}  // namespace kith::client
