// Comments outnumber everything else, so their ids are never stored in a list. A preview of the
// creator table sizes an IdMap. Each table then writes one end of a link into each comment's slot:
// its author, and the author that it answers.
#include "core/social/load/replies.h"

#include <array>
#include <atomic>
#include <vector>

#include "core/exec/block_list.h"
#include "core/exec/parallel.h"
#include "core/status.h"

namespace kith::social {
namespace {

constexpr size_t kSlotsPerTask = size_t{1} << 18;

using Comments = IdMap<Link>;
using CommentBatch = std::array<Link*, io::RowRun::kMostRows>;

// One end of every comment's link, written by many workers at once without locks. Should two rows
// name the same comment, fewer slots are filled than rows were written. Only then is the table read
// again, in order, to tell a repeat from a contradiction.
template <Person Link::*kEnd>
class PersonColumn {
 public:
  PersonColumn(Comments& comments, std::string_view contradiction)
      : comments_(comments), contradiction_(contradiction) {}

  // `resolve(batch, links)` finds each row's comment and returns its person, or kAbsent if it has
  // rejected the row.
  template <typename Resolve>
  absl::Status Read(TableSource& source, const Projection& projection, const Resolve& resolve) {
    const io::LoadReport before = source.report();
    std::atomic<uint64_t> written = 0;
    const auto read = [&](Order order) {
      return source.ReadIds(projection, order, [&](const IdBatch& batch) {
        CommentBatch links;
        const IdBatch::Indices persons = resolve(batch, links);
        if (order == Order::kAsInFile) return WriteChecking(batch, links, persons);
        written += WriteBlindly(batch.size, links, persons);
      });
    };
    KITH_RETURN_IF_ERROR(read(Order::kAny));
    if (written == CountFilled(source.context())) return absl::OkStatus();
    KITH_RETURN_IF_ERROR(source.context().status());
    source.report() = before;
    comments_.ForEachValue(0, comments_.slot_count(), [](Link& link) { link.*kEnd = kAbsent; });
    return read(Order::kAsInFile);
  }

 private:
  static size_t WriteBlindly(size_t rows, const CommentBatch& links,
                             const IdBatch::Indices& persons) {
    size_t written = 0;
    for (size_t row = 0; row < rows; ++row) {
      if (persons[row] == kAbsent) continue;
      const std::atomic_ref<Person> end(links[row]->*kEnd);
      end.store(persons[row], std::memory_order_relaxed);
      ++written;
    }
    return written;
  }

  void WriteChecking(const IdBatch& batch, const CommentBatch& links,
                     const IdBatch::Indices& persons) {
    for (size_t row = 0; row < batch.size; ++row) {
      if (persons[row] == kAbsent) continue;
      Person& held = links[row]->*kEnd;
      if (held == kAbsent) held = persons[row];
      if (held != persons[row]) batch.Reject(row, 0, contradiction_);
    }
  }

  uint64_t CountFilled(const Context& context) const {
    std::atomic<uint64_t> filled = 0;
    ParallelRanges(comments_.slot_count(), kSlotsPerTask, [&](size_t begin, size_t end, int) {
      if (context.cancelled()) return;
      uint32_t count = 0;
      comments_.ForEachValue(begin, end, [&](const Link& link) { count += link.*kEnd != kAbsent; });
      filled += count;
    });
    return filled;
  }

  Comments& comments_;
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

absl::Status ReadAuthors(TableSource& source, const Projection& creators, const Entities& persons,
                         Comments& comments) {
  const auto resolve = [&](const IdBatch& batch, CommentBatch& links) {
    comments.Claim(batch.column(0), links.data());
    const IdBatch::Indices authors = persons.Find(batch, 1);
    for (size_t row = 0; row < batch.size; ++row) {
      if (authors[row] == kAbsent) batch.RejectUnknown(row, 1, persons.table());
    }
    return authors;
  };
  return PersonColumn<&Link::from>(comments,
                                   "is a duplicate id: another row gives it another creator")
      .Read(source, creators, resolve);
}

absl::Status ReadAnswered(TableSource& source, const Projection& parents,
                          std::string_view comment_table, Comments& comments) {
  const auto resolve = [&](const IdBatch& batch, CommentBatch& links) {
    CommentBatch parent_links;
    comments.Find(batch.column(0), links.data());
    comments.Find(batch.column(1), parent_links.data());
    IdBatch::Indices answered;
    for (size_t row = 0; row < batch.size; ++row) {
      const bool known = links[row]->from != kAbsent;
      answered[row] = known ? parent_links[row]->from : kAbsent;
      if (answered[row] == kAbsent) batch.RejectUnknown(row, known ? 1 : 0, comment_table);
    }
    return answered;
  };
  return PersonColumn<&Link::to>(comments, "is a duplicate id: another row gives it another parent")
      .Read(source, parents, resolve);
}

Links CollectReplies(Comments& comments, const Context& context) {
  constexpr size_t kSlotsPerStage = 4096;
  std::vector<BlockList<Link>> lists(WorkerCount());
  ParallelRanges(comments.slot_count(), kSlotsPerStage, [&](size_t begin, size_t end, int worker) {
    if (context.cancelled()) return;
    std::array<Link, kSlotsPerStage> kept;
    size_t count = 0;
    comments.ForEachValue(begin, end, [&](const Link& link) {
      kept[count] = link;
      count += link.to != kAbsent ? 1 : 0;
    });
    lists[worker].AppendAll(std::span(kept).first(count));
  });
  Links replies;
  for (BlockList<Link>& list : lists) list.MoveBlocksTo(replies);
  return replies;
}

}  // namespace

absl::StatusOr<Links> ReadReplies(TableSource& source, const Projection& creators,
                                  const Projection& parents, const Entities& persons) {
  KITH_ASSIGN_OR_RETURN(const IdSpread spread, PreviewComments(source, creators));
  Comments comments(spread, {kAbsent, kAbsent});
  KITH_RETURN_IF_ERROR(ReadAuthors(source, creators, persons, comments));
  KITH_RETURN_IF_ERROR(ReadAnswered(source, parents, creators.table, comments));
  return CollectReplies(comments, source.context());
}

}  // namespace kith::social
