// `kith cycles`: lists or counts the rings of transfers.
#include <cstdint>
#include <optional>
#include <string>

#include "client/commands.h"
#include "client/cycles/cycle_writer.h"
#include "client/output/console.h"
#include "client/output/json.h"
#include "client/rpc/connection.h"
#include "core/io/escape.h"
#include "core/io/utf8.h"
#include "core/status.h"

namespace kith::client {
namespace {

absl::StatusOr<v1::CycleQuery> MakeQuery(const CyclesOptions& options) {
  for (const auto& text : {options.ratio, options.window, options.through}) {
    if (text && !io::IsUtf8(*text)) return InvalidArgument("{} is not UTF-8", io::Quote(*text));
  }
  v1::CycleQuery query;
  if (options.min_length) query.set_min_length(*options.min_length);
  if (options.max_length) query.set_max_length(*options.max_length);
  query.set_time_order(options.time_order);
  if (options.window) query.set_window(*options.window);
  if (options.through) query.set_through(*options.through);
  if (options.limit) query.set_limit(*options.limit);
  if (options.ratio) {
    const size_t colon = options.ratio->find(':');
    if (colon == std::string::npos) {
      return InvalidArgument("--ratio takes LO:HI, such as 0.2:3, not {}",
                             io::Quote(*options.ratio));
    }
    query.mutable_ratio()->set_low(options.ratio->substr(0, colon));
    query.mutable_ratio()->set_high(options.ratio->substr(colon + 1));
  }
  return query;
}

std::unique_ptr<CycleWriter> MakeWriter(const Options& options, Output& output) {
  if (options.format == Format::kJson) return MakeJsonWriter(output);
  if (options.format == Format::kDot) return MakeDotWriter(output);
  return options.explain ? MakeExplainedTextWriter(output) : MakeTextWriter(output);
}

// What the writers rely on.
bool IsWellFormed(const v1::FindCyclesResponse& response, uint32_t known_accounts, bool explained) {
  if (response.accounts().empty()) return true;
  uint32_t unknown = 0;
  for (const uint32_t account : response.accounts()) unknown += account >= known_accounts ? 1 : 0;
  return unknown == 0 && response.length() > 0 &&
         response.accounts_size() % response.length() == 0 &&
         (!explained || response.transfers_size() == response.accounts_size());
}

absl::StatusOr<v1::CycleTotal> List(const v1::CycleQuery& query, const Options& options,
                                    Connection& server, Output& output) {
  v1::FindCyclesRequest request;
  *request.mutable_query() = query;
  request.set_explain(options.explain || options.format != Format::kText);
  const std::unique_ptr<CycleWriter> writer = MakeWriter(options, output);
  ProgressBar progress("cycles");
  uint32_t known_accounts = 0;
  v1::CycleTotal total;
  const auto on_response = [&](const v1::FindCyclesResponse& response) {
    known_accounts += response.new_accounts_size();
    if (!IsWellFormed(response, known_accounts, request.explain())) {
      return absl::InternalError("the server sent a malformed list of cycles");
    }
    KITH_RETURN_IF_ERROR(writer->Add(response));
    progress.Update(response.progress().done(), response.progress().total());
    total = response.total();
    return absl::OkStatus();
  };
  KITH_RETURN_IF_ERROR(server.FindCycles(request, on_response));
  KITH_RETURN_IF_ERROR(writer->Finish(total.cycles()));
  return total;
}

absl::StatusOr<v1::CycleTotal> Count(const v1::CycleQuery& query, const Options& options,
                                     Connection& server, Output& output) {
  v1::CountCyclesRequest request;
  *request.mutable_query() = query;
  ProgressBar progress("cycles");
  v1::CycleTotal total;
  KITH_RETURN_IF_ERROR(server.CountCycles(request, [&](const v1::CountCyclesResponse& response) {
    progress.Update(response.progress().done(), response.progress().total());
    total = response.total();
    return absl::OkStatus();
  }));
  KITH_RETURN_IF_ERROR(output.Write(
      options.format == Format::kJson
          ? JsonObject().Add("cycles", total.cycles()).Add("truncated", total.truncated()).Line()
          : fmt::format("{}\n", total.cycles())));
  return total;
}

}  // namespace

absl::Status RunCycles(const Options& options, Connection& server, Output& output) {
  KITH_ASSIGN_OR_RETURN(const v1::CycleQuery query, MakeQuery(options.cycles));
  KITH_ASSIGN_OR_RETURN(const v1::CycleTotal total,
                        (options.cycles.count ? Count : List)(query, options, server, output));
  if (total.truncated()) {
    PrintMessage(fmt::format("stopped at --limit {}; more cycles exist", total.cycles()));
  }
  return output.Commit();
}

}  // namespace kith::client
