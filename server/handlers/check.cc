#include <utility>

#include "core/status.h"
#include "core/transfers/assets.h"
#include "core/transfers/query_notes.h"
#include "server/api_limits.h"
#include "server/handlers/live.h"
#include "server/handlers/live_messages.h"
#include "server/handlers/messages.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

// The search takes the transfer as the next row, which it is not.
void DescribeAsUnstored(const v1::CheckRequest& request, uint64_t position,
                        v1::CheckResponse& response) {
  for (v1::Cycle& cycle : *response.mutable_cycles()) {
    for (v1::Transfer& transfer : *cycle.mutable_transfers()) {
      if (transfer.position() != position) continue;
      transfer.clear_position();
      transfer.clear_file();
      transfer.clear_line();
      if (request.transfer().amount().empty()) transfer.clear_amount();
    }
  }
}

absl::StatusOr<std::string> AnswerCheck(const LiveVersion& version, const v1::CheckRequest& request,
                                        Context& context) {
  const transfers::LedgerVersion& ledger = version.ledger;
  const transfers::CycleQuery query = ToClosingQuery(request.query());
  transfers::TransferRow row = ToRow(request.transfer());
  v1::CheckResponse response;
  size_t room = kMostAnswerBytes;
  const auto add = [&](const transfers::ClosedCycle& cycle) {
    return AddCycle(cycle, *response.mutable_cycles(), room);
  };
  KITH_ASSIGN_OR_RETURN(const transfers::Closings closings,
                        CheckTransfer(ledger, row, query, request.explain(), add, context));
  DescribeAsUnstored(request, ledger.position + 1, response);
  response.set_truncated(closings.truncated);
  *response.mutable_data() = VersionOf(version);
  AddNotes(transfers::NotesOnClosing(ledger.base(), query), response);
  if (!closings.note.empty()) AddNotes({closings.note}, response);
  if (row.asset.empty() && !ledger.base().assets.empty() && (query.ratio || query.pass_on)) {
    AddNotes(
        {fmt::format("the transfer has no --asset, so no amount in the ledger's {} can follow it",
                     DescribeAssets(ledger.base()))},
        response);
  }
  return response.SerializeAsString();
}

}  // namespace

absl::Status Check(Engine& engine, const v1::CheckRequest& request, Context& context,
                   Respond respond) {
  KITH_ASSIGN_OR_RETURN(auto data, engine.PinLedger());
  return engine.searches.Submit(
      [&engine, &request, &context, pinned = std::move(data), answer = std::move(respond)] {
        answer(Guarded([&]() -> absl::StatusOr<std::string> {
          KITH_ASSIGN_OR_RETURN(const auto version, engine.store.LiveVersionOf(pinned, context));
          return AnswerCheck(*version, request, context);
        }));
      });
}

}  // namespace kith::server
