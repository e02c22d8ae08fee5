#include "server/live/replay.h"

#include <algorithm>
#include <vector>

#include "core/io/escape.h"
#include "core/status.h"
#include "core/transfers/live/loaded_rows.h"
#include "server/observe/log.h"

namespace kith::server {
namespace {

constexpr uint64_t kRowsOfProof = 10;

void NoteIds(const std::vector<transfers::TransferRow>& rows, uint64_t position, KnownIds& ids) {
  std::vector<uint64_t> hashes;
  for (const transfers::TransferRow& row : rows)
    ids.Expect(hashes.emplace_back(KnownIds::HashOf(row.id)));
  for (size_t i = 0; i < rows.size(); ++i) {
    if (!rows[i].id.empty())
      ids.FindOrAdd(hashes[i], position + i, [](uint64_t /*other*/) { return false; });
  }
}

absl::Status CheckFolded(const transfers::TransferRow& row, uint64_t position,
                         transfers::LoadedRows& loaded) {
  if (loaded.Hold(row)) return absl::OkStatus();
  return FailedPrecondition(
      "the journal's row {} is marked as folded, but no file has it: from {} to {}, with the "
      "amount "
      "{}, the time {} and the asset {}; give the file that it was folded into as --transfers, "
      "written as the reading flags expect",
      position, io::Quote(row.source), io::Quote(row.target), io::Quote(row.amount),
      io::Quote(row.time), io::Quote(row.asset));
}

// Only a warning, since payments do recur.
absl::Status WarnOfDoubling(const Journal& journal, transfers::LoadedRows& loaded) {
  const uint64_t first = journal.folded() + 1;
  if (first > journal.last()) return absl::OkStatus();
  std::vector<transfers::TransferRow> rows;
  KITH_RETURN_IF_ERROR(journal.Read(first, std::min(journal.last(), first + kRowsOfProof), rows));
  std::erase_if(rows, [](const transfers::TransferRow& row) { return row.source == row.target; });
  const auto is_held = [&](const transfers::TransferRow& row) { return loaded.Hold(row); };
  if (!rows.empty() && std::ranges::all_of(rows, is_held)) {
    Log(Level::kWarning,
        fmt::format("the journal's rows from position {} on are in the files too, and count twice; "
                    "if they were folded, the journal must mark them so",
                    first));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Replay(const Journal& journal, transfers::LiveLedger& ledger, KnownIds* ids,
                    const Context& context) {
  const uint64_t last = journal.last();
  uint64_t position = ids != nullptr ? journal.first() : ledger.version().position + 1;
  transfers::LoadedRows loaded(ledger.version());
  if (ids != nullptr) KITH_RETURN_IF_ERROR(WarnOfDoubling(journal, loaded));
  context.AddWork(last + 1 - position);
  for (std::vector<transfers::TransferRow> rows; position <= last; context.Advance(rows.size())) {
    KITH_RETURN_IF_ERROR(context.status());
    KITH_RETURN_IF_ERROR(journal.Read(position, last, rows));
    if (ids != nullptr) NoteIds(rows, position, *ids);
    for (transfers::TransferRow& row : rows) {
      if (position++ <= ledger.version().position) {
        KITH_RETURN_IF_ERROR(CheckFolded(row, position - 1, loaded));
      } else if (const absl::Status status = ledger.TryAdd(row); !status.ok()) {
        return FailedPrecondition(
            "the journal's row {} does not fit the ledger's files and flags, which may have "
            "changed since it was stored: {}",
            position - 1, Message(status));
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace kith::server
