#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <future>
#include <string>

#include "client/rpc/connection.h"
#include "core/exec/context.h"
#include "core/transfers/live/row_feed.h"
#include "kith/v1/live.pb.h"

namespace kith::client {

// Appends batches in order, each while the caller reads the next, and keeps count of what the
// server has stored. A batch whose answer is lost is sent again, which its ids make safe.
class BatchSender {
 public:
  // With `own_ids`, rows get ids that no other run has. A failure cancels `reading`.
  BatchSender(Connection& server, bool own_ids, Context& reading);

  // Fails if the server takes no appends from this caller.
  absl::Status Start();
  // An error may be that of the batch before.
  absl::Status Send(const transfers::RowBatch& batch);
  // Waits for the last batch.
  absl::Status Finish();

  // These are for after Finish.
  uint64_t stored() const { return stored_; }
  uint64_t skipped() const { return acknowledged_ - stored_; }
  uint64_t last_position() const { return last_position_; }
  // What is stored and what is not, as the end of a message.
  std::string Outcome() const;

 private:
  absl::Status Dispatch();
  absl::Status Call();

  Connection& server_;
  Context& reading_;
  const std::string run_id_;  // Empty if the rows bring their own.
  uint64_t rows_given_ = 0;
  v1::AppendRequest filling_;
  absl::Status failure_;

  // These belong to the call in flight.
  v1::AppendRequest sending_;
  uint64_t acknowledged_ = 0;
  uint64_t stored_ = 0;
  uint64_t last_position_ = 0;
  std::string last_acknowledged_;  // As FILE:LINE.
  bool in_doubt_ = false;          // Whether `sending_` may have been stored.

  std::future<absl::Status> call_;  // Last: it uses the above.
};

}  // namespace kith::client
