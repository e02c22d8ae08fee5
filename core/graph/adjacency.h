#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>

#include "core/exec/buffer.h"

namespace kith {

// A list of values for each key in [0, size()), all in one array (compressed sparse rows). Holds
// fewer than 2^32 values.
template <typename Value = uint32_t>
struct Adjacency {
  Buffer<uint32_t> offsets = {0};  // The list of `key` is values[offsets[key], offsets[key + 1]).
  Buffer<Value> values;

  size_t size() const { return offsets.size() - 1; }
  uint32_t degree(size_t key) const { return offsets[key + 1] - offsets[key]; }
  std::span<const Value> operator[](size_t key) const {
    return {values.data() + offsets[key], degree(key)};
  }
  std::span<Value> operator[](size_t key) { return {values.data() + offsets[key], degree(key)}; }
};

// Groups pairs by key, keeping their order. `for_each_pair(add)` is called twice, and must call
// `add(key, value)` for the same pairs both times.
template <typename Value = uint32_t, typename ForEachPair>
Adjacency<Value> GroupByKey(size_t keys, const ForEachPair& for_each_pair) {
  Adjacency<Value> lists;
  // Shifted by one, so that advancing each list's cursor to its end leaves the final offsets.
  lists.offsets.assign(keys + 2, 0);
  for_each_pair([&](size_t key, const Value& /*value*/) { ++lists.offsets[key + 2]; });
  std::partial_sum(lists.offsets.begin(), lists.offsets.end(), lists.offsets.begin());
  lists.values.resize(lists.offsets.back());
  for_each_pair(
      [&](size_t key, const Value& value) { lists.values[lists.offsets[key + 1]++] = value; });
  lists.offsets.pop_back();
  return lists;
}

}  // namespace kith
