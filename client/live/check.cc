// `kith check`: the cycles that a transfer would close.
#include <map>
#include <string>

#include "client/commands.h"
#include "client/cycles/cycle_writer.h"
#include "client/output/json.h"
#include "client/rpc/connection.h"
#include "client/transfer_queries.h"
#include "core/status.h"
#include "kith/v1/live.pb.h"

namespace kith::client {
namespace {

absl::StatusOr<v1::CheckRequest> MakeCheck(const Options& options) {
  const CheckOptions& check = options.check;
  for (const std::string& text :
       {check.source, check.target, check.amount, check.time, check.asset}) {
    KITH_RETURN_IF_ERROR(CheckUtf8(text));
  }
  v1::CheckRequest request;
  KITH_ASSIGN_OR_RETURN(*request.mutable_query(), MakeQuery(options.cycles));
  request.set_explain(!options.cycles.count &&
                      (options.explain || options.format != Format::kText));
  v1::NewTransfer& transfer = *request.mutable_transfer();
  transfer.set_source(check.source);
  transfer.set_target(check.target);
  transfer.set_amount(check.amount);
  transfer.set_time(check.time);
  transfer.set_asset(check.asset);
  if (check.sequence) transfer.set_sequence(*check.sequence);
  return request;
}

// Gives the cycles to `writer` as FindCycles would send them.
absl::Status WriteChecked(const v1::CheckResponse& checked, bool explained, CycleWriter& writer) {
  std::map<std::string, uint32_t> numbers;
  for (const v1::Cycle& cycle : checked.cycles()) {
    KITH_RETURN_IF_ERROR(CheckWellFormed(cycle, explained));
    v1::FindCyclesResponse listed;
    listed.set_length(cycle.accounts_size());
    for (const std::string& account : cycle.accounts()) {
      const auto [entry, is_new] = numbers.try_emplace(account, numbers.size());
      if (is_new) listed.add_new_accounts(account);
      listed.add_accounts(entry->second);
    }
    *listed.mutable_transfers() = cycle.transfers();
    KITH_RETURN_IF_ERROR(writer.Add(listed));
  }
  return writer.Finish(checked.cycles_size());
}

}  // namespace

absl::Status RunCheck(const Options& options, Connection& server, Output& output) {
  KITH_ASSIGN_OR_RETURN(const v1::CheckRequest request, MakeCheck(options));
  v1::CheckResponse response;
  KITH_RETURN_IF_ERROR(server.Check(request, response));
  for (const std::string& note : response.notes()) PrintMessage("note: " + note);
  v1::CycleTotal total;
  total.set_cycles(response.cycles_size());
  total.set_truncated(response.truncated());
  KITH_RETURN_IF_ERROR(options.cycles.count ? WriteCount(total, options, output)
                                            : WriteChecked(response, request.explain(),
                                                           *MakeWriter(options, output)));
  if (total.truncated()) {
    const bool by_size = options.cycles.limit > total.cycles();
    PrintMessage(fmt::format("stopped at {} cycles, {}; more cycles exist", total.cycles(),
                             by_size ? "all that one answer holds" : "the --limit"));
  }
  return output.Commit();
}

}  // namespace kith::client
