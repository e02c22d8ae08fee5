// What the commands on the ledger share.
#pragma once

#include <absl/status/statusor.h>

#include <optional>
#include <string>
#include <string_view>

#include "client/options.h"
#include "client/output/console.h"
#include "client/rpc/connection.h"
#include "kith/v1/live.pb.h"
#include "kith/v1/transfers.pb.h"

namespace kith::client {

// Protocol Buffers hold only UTF-8.
absl::Status CheckUtf8(const std::optional<std::string>& text);

absl::Status RequireOneServer(std::string_view command, const Connection& server);

// That it has accounts and, if `explained`, a transfer for each.
absl::Status CheckWellFormed(const v1::Cycle& cycle, bool explained);

absl::StatusOr<v1::CycleQuery> MakeQuery(const CyclesOptions& options);

// Reads the files of accounts to exclude.
absl::StatusOr<v1::TransferFilter> MakeFilter(const FilterOptions& options);

// Shows a response's progress and notes on standard error.
template <typename Response>
void ShowProgressAndNotes(const Response& response, ProgressBar& progress) {
  for (const std::string& note : response.notes()) PrintMessage("note: " + note);
  progress.Update(response.progress().done(), response.progress().total());
}

}  // namespace kith::client
