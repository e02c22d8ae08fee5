// Comments outnumber everything else, so their ids are never stored in a list. A preview of the
// creator table sizes an IdMap. Each table then writes a person into each comment's slot: its
// author, and the author that it answers.
#include "core/social/load/replies.h"

#include <algorithm>
#include <atomic>
#include <utility>
#include <vector>

#include "core/exec/block_list.h"
#include "core/exec/parallel.h"
#include "core/status.h"

namespace kith::social {
namespace {

constexpr uint32_t kAbsent = IdMap::kAbsent;
constexpr size_t kSlotsPerTask = size_t{1} << 16;

// A person for each comment's slot, written by many workers at once without locks. Should two rows
// name the same comment, fewer slots are filled than rows were written. Only then is the table read
// again, in order, to tell a repeat from a contradiction.
class PersonColumn {
 public:
  PersonColumn(Buffer<Person>& persons, std::string_view contradiction)
      : persons_(persons), contradiction_(contradiction) {}

  // `resolve(batch, slots, persons)` gives each row's comment and person; kAbsent if it has
  // rejected the row.
  template <typename Resolve>
  absl::Status Read(TableSource& source, const Projection& projection, const Resolve& resolve) {
    const io::LoadReport before = source.report();
    std::atomic<uint64_t> written = 0;
    const auto read = [&](Order order) {
      return source.ReadIds(projection, order, [&](const IdBatch& batch) {
        IdBatch::Indices slots;
        IdBatch::Indices persons;
        resolve(batch, slots, persons);
        if (order == Order::kAsInFile) return WriteChecking(batch, slots, persons);
        written += WriteBlindly(batch.size, slots, persons);
      });
    };
    KITH_RETURN_IF_ERROR(read(Order::kAny));
    if (written == CountFilled()) return absl::OkStatus();
    source.report() = before;
    std::fill(persons_.begin(), persons_.end(), kAbsent);
    return read(Order::kAsInFile);
  }

 private:
  size_t WriteBlindly(size_t rows, const IdBatch::Indices& slots, const IdBatch::Indices& persons) {
    Person* column = persons_.data();
    size_t written = 0;
    for (size_t row = 0; row < rows; ++row) {
      if (persons[row] == kAbsent) continue;
      std::atomic_ref(column[slots[row]]).store(persons[row], std::memory_order_relaxed);
      ++written;
    }
    return written;
  }

  void WriteChecking(const IdBatch& batch, const IdBatch::Indices& slots,
                     const IdBatch::Indices& persons) {
    for (size_t row = 0; row < batch.size; ++row) {
      if (persons[row] == kAbsent) continue;
      Person& held = persons_[slots[row]];
      if (held == kAbsent) held = persons[row];
      if (held != persons[row]) batch.Reject(row, 0, contradiction_);
    }
  }

  uint64_t CountFilled() const {
    std::atomic<uint64_t> filled = 0;
    ParallelRanges(persons_.size(), kSlotsPerTask, [&](size_t begin, size_t end, int /*worker*/) {
      uint32_t count = 0;
      for (size_t slot = begin; slot < end; ++slot) count += persons_[slot] != kAbsent ? 1 : 0;
      filled += count;
    });
    return filled;
  }

  Buffer<Person>& persons_;
  std::string_view contradiction_;
};

absl::StatusOr<IdSpread> PreviewComments(TableSource& source, const Projection& creators) {
  std::vector<IdSpread> spreads(WorkerCount());
  KITH_RETURN_IF_ERROR(source.PreviewIds(
      creators, 0, [&](std::span<const uint64_t> ids, int worker) { spreads[worker].Add(ids); }));
  IdSpread all;
  for (const IdSpread& spread : spreads) all.Merge(spread);
  KITH_RETURN_IF_ERROR(CheckIdCount(creators.table, all.count()));
  return all;
}

absl::StatusOr<IdMap> ReadAuthors(TableSource& source, const Projection& creators,
                                  const Entities& persons) {
  KITH_ASSIGN_OR_RETURN(const IdSpread spread, PreviewComments(source, creators));
  IdMap authors(spread);
  const auto resolve = [&](const IdBatch& batch, IdBatch::Indices& slots, IdBatch::Indices& found) {
    authors.ClaimSlots(batch.column(0), slots.data());
    persons.indices.Find(batch.column(1), found.data());
    for (size_t row = 0; row < batch.size; ++row) {
      if (found[row] == kAbsent) batch.RejectUnknown(row, 1, persons.table);
    }
  };
  KITH_RETURN_IF_ERROR(
      PersonColumn(authors.values(), "is a duplicate id: an earlier row gives it another creator")
          .Read(source, creators, resolve));
  return authors;
}

absl::StatusOr<Buffer<Person>> ReadAnswered(TableSource& source, const Projection& parents,
                                            const IdMap& authors, std::string_view comment_table) {
  Buffer<Person> answered = Filled(authors.values().size(), kAbsent);
  const auto resolve = [&](const IdBatch& batch, IdBatch::Indices& slots, IdBatch::Indices& found) {
    authors.FindSlots(batch.column(0), slots.data());
    authors.Find(batch.column(1), found.data());
    for (size_t row = 0; row < batch.size; ++row) {
      __builtin_prefetch(&answered[slots[row]]);
      const bool known = authors.values()[slots[row]] != kAbsent;
      if (known && found[row] != kAbsent) continue;
      batch.RejectUnknown(row, known ? 1 : 0, comment_table);
      found[row] = kAbsent;
    }
  };
  KITH_RETURN_IF_ERROR(
      PersonColumn(answered, "is a duplicate id: an earlier row makes it answer another comment")
          .Read(source, parents, resolve));
  return answered;
}

Links PairUp(const Buffer<Person>& authors, const Buffer<Person>& answered,
             const Context& context) {
  constexpr size_t kSlotsPerPiece = size_t{1} << 18;
  Links replies((authors.size() + kSlotsPerPiece - 1) / kSlotsPerPiece);
  ParallelRanges(authors.size(), kSlotsPerPiece, [&](size_t begin, size_t end, int /*worker*/) {
    if (context.cancelled()) return;
    Buffer<Link>& piece = replies[begin / kSlotsPerPiece];
    piece.resize(end - begin);
    size_t count = 0;
    for (size_t slot = begin; slot < end; ++slot) {
      piece[count] = {authors[slot], answered[slot]};
      count += answered[slot] != kAbsent ? 1 : 0;
    }
    piece.resize(count);
  });
  return replies;
}

}  // namespace

absl::StatusOr<Links> ReadReplies(TableSource& source, const Projection& creators,
                                  const Projection& parents, const Entities& persons) {
  KITH_ASSIGN_OR_RETURN(IdMap map, ReadAuthors(source, creators, persons));
  KITH_ASSIGN_OR_RETURN(const Buffer<Person> answered,
                        ReadAnswered(source, parents, map, creators.table));
  const Buffer<Person> authors = std::move(map.values());
  map = IdMap();  // Frees the ids.
  return PairUp(authors, answered, source.context());
}

}  // namespace kith::social
