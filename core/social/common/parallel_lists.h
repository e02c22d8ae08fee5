// Two ways to build adjacency arrays in parallel. Neither result depends on the thread count. After
// cancellation both still return a list for each key, but some are empty.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/exec/parallel.h"
#include "core/graph/adjacency.h"
#include "core/social/tables.h"

namespace kith::social {

// Makes the list of each key with `write(key, out)`, which returns how many values it left at `out`
// and may use room for `room(key)` of them.
template <typename Room, typename Write>
Adjacency<> WriteLists(size_t keys, Context& context, const Room& room, const Write& write) {
  constexpr size_t kKeysPerPiece = 512;
  std::vector<size_t> starts((keys + kKeysPerPiece - 1) / kKeysPerPiece + 1, 0);
  for (size_t key = 0; key < keys; ++key) starts[key / kKeysPerPiece + 1] += room(key);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  Adjacency<> lists;
  lists.offsets.assign(keys + 1, 0);
  lists.values.resize(starts.back());
  uint32_t* const values = lists.values.data();
  ParallelRanges(keys, kKeysPerPiece, [&](size_t begin, size_t end, int /*worker*/) {
    uint32_t* out = values + starts[begin / kKeysPerPiece];
    for (size_t key = begin; key < end && !context.cancelled(); ++key) {
      lists.offsets[key + 1] = write(key, out);
      out += lists.offsets[key + 1];
    }
  });

  // Close the gaps that the pieces left.
  std::partial_sum(lists.offsets.begin(), lists.offsets.end(), lists.offsets.begin());
  for (size_t key = 0; key < keys; key += kKeysPerPiece) {
    const size_t size = lists.offsets[std::min(keys, key + kKeysPerPiece)] - lists.offsets[key];
    uint32_t* const piece = values + starts[key / kKeysPerPiece];
    if (piece != values + lists.offsets[key]) std::copy_n(piece, size, values + lists.offsets[key]);
  }
  lists.values.resize(lists.offsets.back());
  return lists;
}

namespace internal {

// A stretch of rows, reordered so that the rows of each bucket of keys stand together.
struct Slice {
  static constexpr size_t kMostRows = size_t{1} << 16;  // Fits in a core's own cache.

  std::span<Link> rows;
  std::vector<uint32_t> bucket_starts;

  std::span<const Link> operator[](size_t bucket) const {
    return {rows.data() + bucket_starts[bucket], rows.data() + bucket_starts[bucket + 1]};
  }

  template <typename Rewrite>
  void Partition(size_t buckets, int shift, const Rewrite& rewrite, Buffer<Link>& copy) {
    copy.resize(rows.size());
    std::transform(rows.begin(), rows.end(), copy.begin(), rewrite);
    bucket_starts.assign(buckets + 2, 0);
    for (const Link row : copy) ++bucket_starts[(row.from >> shift) + 2];
    std::partial_sum(bucket_starts.begin(), bucket_starts.end(), bucket_starts.begin());
    for (const Link row : copy) rows[bucket_starts[(row.from >> shift) + 1]++] = row;
  }
};

}  // namespace internal

// Groups fewer than 2^32 rows into a list of `to` for each `from`, keeping their order.
// Each row first goes through `rewrite`.
//
// A counting sort in two steps, so that both stay in the cache: each slice of rows is partitioned
// in place by the high bits of the key, and then each bucket is gathered from all slices.
template <typename Rewrite = std::identity>
Adjacency<> GroupRows(Links pieces, size_t keys, Context& context, const Rewrite& rewrite = {}) {
  using internal::Slice;
  constexpr int kBucketBits = 8;
  const int shift = std::max(0, static_cast<int>(std::bit_width(keys)) - kBucketBits);
  const size_t buckets = (keys >> shift) + 1;

  std::vector<Slice> slices;
  for (Buffer<Link>& piece : pieces) {
    for (size_t first = 0; first < piece.size(); first += Slice::kMostRows) {
      slices.push_back({{&piece[first], std::min(Slice::kMostRows, piece.size() - first)}});
    }
  }
  std::vector<Buffer<Link>> copies(WorkerCount());
  ParallelRanges(slices.size(), 1, [&](size_t i, size_t /*end*/, int worker) {
    if (!context.cancelled()) slices[i].Partition(buckets, shift, rewrite, copies[worker]);
  });

  Adjacency<> lists;
  lists.offsets.assign(keys + 1, 0);
  if (context.cancelled()) return lists;
  std::vector<uint32_t> starts(buckets + 1, 0);
  for (const Slice& slice : slices) {
    for (size_t bucket = 0; bucket <= buckets; ++bucket) {
      starts[bucket] += slice.bucket_starts[bucket];
    }
  }
  lists.values.resize(starts.back());
  ParallelFor(buckets, 1, [&](size_t bucket) {
    uint32_t* cursors = lists.offsets.data() + 1;  // Each ends up at the start of the next list.
    for (const Slice& slice : slices) {
      for (const Link row : slice[bucket]) ++cursors[row.from];
    }
    uint32_t start = starts[bucket];
    for (size_t key = bucket << shift; key < std::min(keys, (bucket + 1) << shift); ++key) {
      const uint32_t count = std::exchange(cursors[key], start);
      start += count;
    }
    for (const Slice& slice : slices) {
      for (const Link row : slice[bucket]) lists.values[cursors[row.from]++] = row.to;
    }
  });
  return lists;
}

}  // namespace kith::social
