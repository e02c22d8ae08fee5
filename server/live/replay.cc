#include "server/live/replay.h"

#include <vector>

#include "core/status.h"

namespace kith::server {
namespace {

void NoteIds(const std::vector<transfers::TransferRow>& rows, uint64_t position, KnownIds& ids) {
  std::vector<uint64_t> hashes;
  for (const transfers::TransferRow& row : rows)
    ids.Expect(hashes.emplace_back(KnownIds::HashOf(row.id)));
  for (size_t i = 0; i < rows.size(); ++i) {
    if (!rows[i].id.empty())
      ids.FindOrAdd(hashes[i], position + i, [](uint64_t /*other*/) { return false; });
  }
}

}  // namespace

absl::Status Replay(const Journal& journal, transfers::LiveLedger& ledger, KnownIds* ids,
                    const Context& context) {
  const uint64_t last = journal.last();
  uint64_t position = ids != nullptr ? journal.first() : ledger.version().position + 1;
  context.AddWork(last + 1 - position);
  for (std::vector<transfers::TransferRow> rows; position <= last; context.Advance(rows.size())) {
    KITH_RETURN_IF_ERROR(context.status());
    KITH_RETURN_IF_ERROR(journal.Read(position, last, rows));
    if (ids != nullptr) NoteIds(rows, position, *ids);
    for (transfers::TransferRow& row : rows) {
      if (position++ <= ledger.version().position) continue;
      if (const absl::Status status = ledger.TryAdd(row); !status.ok()) {
        return FailedPrecondition(
            "the journal's row {} does not fit the ledger's files and flags, which may have "
            "changed "
            "since it was stored: {}",
            position - 1, Message(status));
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace kith::server
