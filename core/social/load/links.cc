#include "core/social/load/links.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/exec/block_list.h"
#include "core/graph/adjacency.h"
#include "core/graph/radix_sort.h"
#include "core/io/escape.h"
#include "core/status.h"

namespace kith::social {
namespace {

// Calls `add(link, row)` for each row of the batch whose ids are known.
template <typename Add>
void ForEachLink(const IdBatch& batch, const Entities& from, const Entities& to,
                 UnknownFrom unknown, const Add& add) {
  const IdBatch::Indices first = from.Find(batch, 0);
  const IdBatch::Indices second = to.Find(batch, 1);
  for (size_t row = 0; row < batch.size; ++row) {
    if (first[row] == kAbsent && unknown == UnknownFrom::kIsBad) {
      batch.RejectUnknown(row, 0, from.table());
    } else if (second[row] == kAbsent) {
      batch.RejectUnknown(row, 1, to.table());
    } else if (first[row] != kAbsent) {
      add(Link{first[row], second[row]}, row);
    }
  }
}

struct ParentRow {
  Link link;
  uint32_t part;
  uint32_t line;
};

// A row that closes a cycle, if any does: a depth-first search meets a place that is on its path.
const ParentRow* FindCycle(const std::vector<ParentRow>& rows, size_t place_count) {
  const Adjacency<> parents = GroupByKey(place_count, [&](const auto& add) {
    for (uint32_t row = 0; row < rows.size(); ++row) add(rows[row].link.from, row);
  });
  std::vector<uint32_t> followed(place_count, 0);
  std::vector<bool> on_path(place_count, false);
  std::vector<Place> path;
  for (Place start = 0; start < place_count; ++start) {
    for (path = {start}; !path.empty();) {
      const Place place = path.back();
      on_path[place] = followed[place] < parents.degree(place);
      if (!on_path[place]) {
        path.pop_back();
        continue;
      }
      const ParentRow* row = &rows[parents[place][followed[place]++]];
      if (on_path[row->link.to]) return row;
      path.push_back(row->link.to);
    }
  }
  return nullptr;
}

}  // namespace

absl::Status ReadLinks(TableSource& source, const Projection& projection, const Entities& from,
                       const Entities& to, Links& links, UnknownFrom unknown) {
  std::vector<BlockList<Link>> lists(WorkerCount());
  KITH_RETURN_IF_ERROR(source.ReadIds(projection, Order::kAny, [&](const IdBatch& batch) {
    BlockList<Link>& list = lists[batch.chunk.worker];
    ForEachLink(batch, from, to, unknown, [&](Link link, size_t /*row*/) { list.Append(link); });
  }));
  for (BlockList<Link>& list : lists) list.MoveBlocksTo(links);
  return absl::OkStatus();
}

absl::StatusOr<Entities> CollectEntities(TableSource& source, const Projection& projection,
                                         size_t column) {
  std::vector<BlockList<uint64_t>> lists(WorkerCount());
  KITH_RETURN_IF_ERROR(source.PreviewIds(
      projection, column,
      [&](std::span<const uint64_t> ids, int worker) { lists[worker].AppendAll(ids); }));
  Buffer<uint64_t> ids = Concatenate(lists);
  KITH_RETURN_IF_ERROR(CheckIdCount(projection.table, ids.size()));
  Buffer<uint64_t> scratch;
  RadixSort(ids, scratch, [](uint64_t id) { return id; });
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return Entities::Number(projection.table, ids);
}

void JoinLinks(const Links& first, const Links& second, size_t middle_count, Links& links) {
  const Adjacency<> onward = GroupByKey(middle_count, [&](const auto& add) {
    for (const Buffer<Link>& piece : second) {
      for (const Link link : piece) add(link.from, link.to);
    }
  });
  BlockList<Link> joined;
  for (const Buffer<Link>& piece : first) {
    for (const Link link : piece) {
      for (const uint32_t end : onward[link.to]) joined.Append({link.from, end});
    }
  }
  joined.MoveBlocksTo(links);
}

absl::Status ReadPlaceParents(TableSource& source, const Projection& projection,
                              const Entities& places, const NameTable& names, Links& links) {
  std::vector<ParentRow> rows;
  KITH_RETURN_IF_ERROR(source.ReadIds(projection, Order::kAsInFile, [&](const IdBatch& batch) {
    ForEachLink(batch, places, places, UnknownFrom::kIsBad, [&](Link link, size_t row) {
      rows.push_back({link, batch.chunk.part, batch.lines[row]});
    });
  }));
  if (const ParentRow* row = FindCycle(rows, places.count())) {
    return InvalidArgument(
        "{}:{}: a cycle in the place hierarchy: {} is part of {}, which lies in it",
        source.Label(projection, row->part), row->line, io::Quote(names[row->link.from]),
        io::Quote(names[row->link.to]));
  }
  Buffer<Link>& piece = links.emplace_back();
  for (const ParentRow& row : rows) piece.push_back(row.link);
  return absl::OkStatus();
}

}  // namespace kith::social
