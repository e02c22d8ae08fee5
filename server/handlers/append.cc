#include <utility>

#include "server/api_limits.h"
#include "server/handlers/live.h"
#include "server/handlers/live_messages.h"
#include "server/handlers/messages.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

std::string Serialize(const Receipt& receipt) {
  v1::AppendResponse response;
  response.set_stored(receipt.stored);
  response.mutable_positions()->Add(receipt.positions.begin(), receipt.positions.end());
  response.set_last_position(receipt.last_position);
  return response.SerializeAsString();
}

}  // namespace

absl::Status Append(Appender& appender, const v1::AppendRequest& request, Respond respond) {
  if (request.transfers_size() > kMostTransfersInAppend) {
    return InvalidArgument("a batch has {} transfers, and the limit is {}",
                           request.transfers_size(), kMostTransfersInAppend);
  }
  AppendBatch batch = {.file = Brief(request.file())};
  KITH_RETURN_IF_ERROR(Guarded([&] {
    batch.rows.reserve(request.transfers_size());
    for (const v1::NewTransfer& transfer : request.transfers()) {
      batch.rows.push_back(ToRow(transfer));
      batch.lines.push_back(transfer.line());
    }
    return absl::OkStatus();
  }));
  return appender.Submit(
      std::move(batch), [answer = std::move(respond)](const absl::StatusOr<Receipt>& receipt) {
        answer(receipt.ok() ? absl::StatusOr<std::string>(Serialize(*receipt)) : receipt.status());
      });
}

}  // namespace kith::server
