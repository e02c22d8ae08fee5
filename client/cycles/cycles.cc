// `kith cycles`: lists, counts or sums up the rings of transfers.
#include <cstdint>
#include <optional>
#include <string>

#include "client/commands.h"
#include "client/cycles/cycle_writer.h"
#include "client/cycles/summary.h"
#include "client/output/console.h"
#include "client/report/report.h"
#include "client/rpc/connection.h"
#include "client/transfer_queries.h"
#include "core/status.h"

namespace kith::client {
namespace {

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
  KITH_ASSIGN_OR_RETURN(*request.mutable_filter(), MakeFilter(options.filter));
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
    ShowProgressAndNotes(response, progress);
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
  KITH_ASSIGN_OR_RETURN(*request.mutable_filter(), MakeFilter(options.filter));
  ProgressBar progress("cycles");
  v1::CycleTotal total;
  KITH_RETURN_IF_ERROR(server.CountCycles(request, [&](const v1::CountCyclesResponse& response) {
    ShowProgressAndNotes(response, progress);
    total = response.total();
    return absl::OkStatus();
  }));
  KITH_RETURN_IF_ERROR(WriteCount(total, options, output));
  return total;
}

}  // namespace

absl::Status RunCycles(const Options& options, Connection& server, Output& output) {
  KITH_ASSIGN_OR_RETURN(const v1::CycleQuery query, MakeQuery(options.cycles));
  if (options.format == Format::kHtml) {
    KITH_RETURN_IF_ERROR(WriteReport(query, options, server, output));
    return output.Commit();
  }
  if (options.cycles.by != SummaryBy::kNone) {
    KITH_RETURN_IF_ERROR(WriteSummary(query, options, server, output));
    return output.Commit();
  }
  KITH_ASSIGN_OR_RETURN(const v1::CycleTotal total,
                        (options.cycles.count ? Count : List)(query, options, server, output));
  if (total.truncated()) {
    PrintMessage(fmt::format("stopped at --limit {}; more cycles exist", total.cycles()));
  }
  return output.Commit();
}

}  // namespace kith::client
