#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <string>
#include <vector>

#include "core/transfers/live/live_ledger.h"
#include "server/live/journal.h"
#include "server/live/known_ids.h"

namespace kith::server {

// What one call asks to append.
struct AppendBatch {
  std::vector<transfers::TransferRow> rows;
  // For an error to name, as in AppendRequest.
  std::string file;
  std::vector<uint64_t> lines;
};

// As in AppendResponse.
struct Receipt {
  uint64_t stored = 0;
  std::vector<uint64_t> positions;
  uint64_t last_position = 0;
};

// The new rows of some batches, which will be stored with one sync.
class Draft {
 public:
  // Nothing else may change any of these while the draft lives.
  Draft(Journal& journal, KnownIds& ids, transfers::LiveLedger& ledger)
      : journal_(journal), ids_(ids), ledger_(ledger), conventions_(ledger.version().conventions) {}

  // Takes all of the batch's new rows, or none. The batch must outlive the draft.
  absl::StatusOr<Receipt> Add(AppendBatch& batch);

  // Makes the rows durable, and then adds them to the ledger.
  absl::Status Store();

 private:
  // Returns the row's position.
  absl::StatusOr<uint64_t> AddRow(transfers::TransferRow& row, uint64_t id_hash);
  absl::StatusOr<const transfers::TransferRow*> RowAt(uint64_t position);

  Journal& journal_;
  KnownIds& ids_;
  transfers::LiveLedger& ledger_;
  transfers::Conventions conventions_;  // Which have admitted the rows.
  std::vector<const transfers::TransferRow*> rows_;
  std::vector<transfers::Payment> payments_;

  // The stored rows that were read last. Repeats usually come in the order in which they were
  // stored.
  std::vector<transfers::TransferRow> stored_;
  uint64_t first_stored_ = 0;
};

}  // namespace kith::server
