#include "server/live/draft.h"

#include <algorithm>
#include <utility>

#include "core/exec/memory_budget.h"
#include "core/io/escape.h"
#include "core/io/utf8.h"
#include "core/status.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

using transfers::TransferRow;

// What a row may take in the recent part of the ledger, besides its text.
constexpr size_t kBytesPerRecentRow = 400;
// What a server with a journal takes at the height of a merge: in itself, and for each transfer.
constexpr size_t kServerBytes = size_t{64} << 20;
constexpr size_t kBytesPerMergedRow = 128;

// Without a merge, most queries could not answer, and a stored row cannot be taken back.
absl::Status CheckMergeWouldFit(const transfers::LedgerVersion& version, size_t more) {
  const uint64_t needed = kServerBytes + (version.transfers() + more) * kBytesPerMergedRow +
                          (version.recent_payments + more) * kBytesPerRecentRow;
  if (needed <= MemoryBudget().value_or(needed)) return absl::OkStatus();
  return ResourceExhausted(
      "merging more rows would take about {} MiB, which is over the server's memory budget of {} "
      "MiB; raise --max-memory, or the container's limit",
      needed >> 20, *MemoryBudget() >> 20);
}

bool SameContent(const TransferRow& a, const TransferRow& b, transfers::Spellings spellings) {
  return AreOneAccount(a.source, b.source, spellings) &&
         AreOneAccount(a.target, b.target, spellings) && a.amount == b.amount && a.time == b.time &&
         a.asset == b.asset && a.sequence == b.sequence;
}

absl::Status AtRow(const AppendBatch& batch, size_t row, const absl::Status& status) {
  const std::string place = batch.file.empty() ? fmt::format("transfer {}", row + 1)
                                               : fmt::format("{}:{}", batch.file, batch.lines[row]);
  return {status.code(), fmt::format("{}: {}", place, Message(status))};
}

}  // namespace

absl::StatusOr<Receipt> Draft::Add(AppendBatch& batch) {
  const size_t before = rows_.size();
  const transfers::Conventions earlier = conventions_;
  absl::StatusOr<Receipt> outcome = Guarded([&]() -> absl::StatusOr<Receipt> {
    const size_t most = before + batch.rows.size();
    KITH_RETURN_IF_ERROR(ledger_.version().CheckRoom(most));
    if (journal_.last() + most >= journal_.first() + KnownIds::kMostRows) {
      return ResourceExhausted(
          "the journal is at its limit of {} rows; fold it, and delete the folded rows",
          KnownIds::kMostRows);
    }
    if (!batch.rows.empty()) KITH_RETURN_IF_ERROR(CheckMergeWouldFit(ledger_.version(), most));
    // Once the rows are durable, memory for them can no longer be refused.
    if (!batch.rows.empty() && MemoryLeft() < most * kBytesPerRecentRow) throw OverBudget();

    std::vector<uint64_t> hashes;
    hashes.reserve(batch.rows.size());
    for (TransferRow& row : batch.rows) hashes.push_back(KnownIds::HashOf(io::Trim(row.id)));
    constexpr size_t kAhead = 8;
    Receipt receipt;
    for (size_t i = 0; i < batch.rows.size(); ++i) {
      if (i + kAhead < hashes.size()) ids_.Expect(hashes[i + kAhead]);
      const absl::StatusOr<uint64_t> position = AddRow(batch.rows[i], hashes[i]);
      if (!position.ok()) return AtRow(batch, i, position.status());
      receipt.positions.push_back(*position);
    }
    receipt.stored = rows_.size() - before;
    receipt.last_position = journal_.last() + rows_.size();
    return receipt;
  });
  if (!outcome.ok()) {
    rows_.resize(before);
    payments_.resize(before);
    conventions_ = earlier;
  }
  return outcome;
}

absl::StatusOr<uint64_t> Draft::AddRow(TransferRow& row, uint64_t id_hash) {
  KITH_ASSIGN_OR_RETURN(transfers::Payment payment, conventions_.Read(row));
  const uint64_t fresh = journal_.last() + rows_.size() + 1;
  if (!row.id.empty()) {
    absl::StatusOr<const TransferRow*> other;
    const std::optional<uint64_t> known = ids_.FindOrAdd(id_hash, fresh, [&](uint64_t position) {
      other = RowAt(position);
      return !other.ok() || (*other)->id == row.id;
    });
    if (known) {
      KITH_RETURN_IF_ERROR(other.status());
      const TransferRow& same = **other;
      if (SameContent(same, row, conventions_.spellings())) return *known;
      return absl::AlreadyExistsError(fmt::format(
          "the id {} belongs to another transfer, {}: from {} to {}, with the amount {} and the "
          "time {}",
          io::Quote(row.id),
          *known <= journal_.last() ? fmt::format("at position {}", *known) : "sent just before",
          io::Quote(same.source), io::Quote(same.target), io::Quote(same.amount),
          io::Quote(same.time)));
    }
  }
  KITH_RETURN_IF_ERROR(conventions_.Admit(row, payment));
  rows_.push_back(&row);
  payments_.push_back(std::move(payment));
  return fresh;
}

absl::StatusOr<const TransferRow*> Draft::RowAt(uint64_t position) {
  const uint64_t last = journal_.last();
  if (position > last) return rows_[position - last - 1];
  if (position < first_stored_ || position >= first_stored_ + stored_.size()) {
    const size_t count = position == first_stored_ + stored_.size() ? 2 * stored_.size() + 1 : 1;
    std::vector<TransferRow> rows;
    KITH_RETURN_IF_ERROR(journal_.Read(position, std::min(last, position + count - 1), rows));
    stored_ = std::move(rows);
    first_stored_ = position;
  }
  return &stored_[position - first_stored_];
}

absl::Status Draft::Store() {
  if (rows_.empty()) return absl::OkStatus();
  KITH_RETURN_IF_ERROR(journal_.Append(rows_));
  for (size_t i = 0; i < rows_.size(); ++i) {
    if (i % transfers::Recent::kRowsAhead == 0)
      ledger_.version().recent->Expect(std::span(rows_).subspan(i));
    ledger_.Add(*rows_[i], std::move(payments_[i]));
  }
  return absl::OkStatus();
}

}  // namespace kith::server
