// `kith watch`: a line for each cycle that an appended transfer closes.
#include <optional>
#include <string>

#include "client/commands.h"
#include "client/cycles/evidence.h"
#include "client/rpc/connection.h"
#include "client/transfer_queries.h"
#include "core/io/escape.h"
#include "core/status.h"
#include "kith/v1/live.pb.h"

namespace kith::client {
namespace {

using Alert = v1::WatchResponse::Alert;

// 12,a,b,c % 500 at 2024-03-11T09:02:00Z (line 15); 490 at ... (position 12)
void AppendAlertText(const Alert& alert, const v1::Cycle& cycle, std::string& text) {
  text.append(std::to_string(alert.position())).push_back(',');
  AppendCycleText(cycle.accounts(), cycle.transfers(), text);
  text += '\n';
}

// {"position":12,"id":"t7","truncated":false,"accounts":["a","b"],"transfers":[...]}
void AppendAlertJson(const Alert& alert, const v1::Cycle& cycle, std::string& text) {
  text += fmt::format(R"({{"position":{},"id":{},"truncated":{},)", alert.position(),
                      alert.id().empty() ? "null" : io::JsonString(alert.id()), alert.truncated());
  AppendCycleJson(cycle.accounts(), cycle.transfers(), text);
  text += "}\n";
}

absl::Status WriteAlerts(const v1::WatchResponse& response, const Options& options,
                         Output& output) {
  const bool json = options.format == Format::kJson;
  for (const std::string& note : response.notes()) PrintMessage("note: " + note);
  std::string text;
  for (const Alert& alert : response.alerts()) {
    for (const v1::Cycle& cycle : alert.cycles()) {
      KITH_RETURN_IF_ERROR(CheckWellFormed(cycle, json));
      (json ? AppendAlertJson : AppendAlertText)(alert, cycle, text);
    }
    if (!alert.truncated()) continue;
    PrintMessage(fmt::format(
        "position {}: stopped at {} cycles; more cycles exist, and --limit sets how many to list",
        alert.position(), alert.cycles_size()));
  }
  return output.Write(text);
}

}  // namespace

absl::Status RunWatch(const Options& options, Connection& server, Output& output) {
  KITH_RETURN_IF_ERROR(RequireOneServer("watch", server));
  v1::WatchRequest request;
  KITH_ASSIGN_OR_RETURN(*request.mutable_query(), MakeQuery(options.cycles));
  request.set_explain(options.explain || options.format == Format::kJson);
  if (options.watch.from) request.set_from_position(*options.watch.from);
  request.set_no_follow(options.watch.no_follow);
  std::optional<uint64_t> next_position;
  absl::Status status = server.Watch(request, [&](const v1::WatchResponse& response) {
    KITH_RETURN_IF_ERROR(WriteAlerts(response, options, output));
    next_position = response.next_position();
    return absl::OkStatus();
  });
  if (status.ok()) return output.Commit();
  if (!next_position) return status;
  return absl::AbortedError(
      fmt::format("{}; --from {} goes on from here", Message(status), *next_position));
}

}  // namespace kith::client
