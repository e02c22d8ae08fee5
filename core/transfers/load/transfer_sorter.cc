#include "core/transfers/load/transfer_sorter.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "core/exec/parallel.h"
#include "core/graph/radix_sort.h"

namespace kith::transfers {
namespace {

constexpr size_t kTransfersPerRange = 4096;
constexpr size_t kMostRanges = 4096;

}  // namespace

TransferSorter::TransferSorter(std::vector<Buffer<ParsedTransfer>> blocks, size_t account_count)
    : blocks_(std::move(blocks)), range_starts_(blocks_.size()), account_count_(account_count) {
  for (const Buffer<ParsedTransfer>& block : blocks_) transfer_count_ += block.size();
  const size_t wanted = std::clamp<size_t>(transfer_count_ / kTransfersPerRange, 1, kMostRanges);
  range_bits_ = static_cast<int>(std::bit_width(account_count / wanted));
  range_count_ = (account_count >> range_bits_) + 1;
}

void TransferSorter::GroupBlocks(absl::FunctionRef<void(size_t, std::span<ParsedTransfer>)> settle,
                                 const Context& context) {
  std::vector<Buffer<ParsedTransfer>> spare(WorkerCount());
  ParallelRanges(blocks_.size(), 1, [&](size_t index, size_t /*end*/, int worker) {
    if (context.cancelled()) return;
    Buffer<ParsedTransfer>& block = blocks_[index];
    settle(index, block);
    const int bits = range_bits_;
    std::vector<uint32_t>& starts = range_starts_[index];
    starts.resize(range_count_ + 2);  // Shifted by one, as in GroupByKey.
    for (const ParsedTransfer& transfer : block) ++starts[(transfer.source >> bits) + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    Buffer<ParsedTransfer>& grouped = spare[worker];
    grouped.resize(block.size());
    for (const ParsedTransfer& transfer : block) {
      grouped[starts[(transfer.source >> bits) + 1]++] = transfer;
    }
    block.swap(grouped);
  });
}

void TransferSorter::Fill(Ledger& ledger, const Context& context) const {
  ledger.payees.offsets.resize(account_count_ + 1);
  ledger.payees.values.resize(transfer_count_);
  ledger.lines.resize(transfer_count_);

  std::vector<std::array<Buffer<Entry>, 2>> scratch(WorkerCount());
  ParallelRanges(range_count_, 1, [&](size_t range, size_t /*end*/, int worker) {
    if (context.cancelled()) return;
    uint32_t first = 0;
    for (const std::vector<uint32_t>& starts : range_starts_) first += starts[range];
    Buffer<Entry>& entries = scratch[worker][0];
    Gather(range, entries);
    RadixSort(entries, scratch[worker][1], [](const Entry& entry) { return entry.pair; });
    Write(range, entries, first, ledger);
  });
}

void TransferSorter::Gather(size_t range, Buffer<Entry>& entries) const {
  size_t count = 0;
  for (const auto& starts : range_starts_) count += starts[range + 1] - starts[range];
  entries.resize(count);
  const auto target_bits = std::bit_width(account_count_);
  Entry* next = entries.data();
  for (size_t i = 0; i < blocks_.size(); ++i) {
    const ParsedTransfer* end = blocks_[i].data() + range_starts_[i][range + 1];
    for (const auto* at = blocks_[i].data() + range_starts_[i][range]; at != end; ++at) {
      *next++ = {uint64_t{at->source} << target_bits | at->target, at};
    }
  }
}

void TransferSorter::Write(size_t range, std::span<Entry> sorted, uint32_t first,
                           Ledger& ledger) const {
  for (auto run = sorted.begin(); run != sorted.end();) {
    auto end = run + 1;
    while (end != sorted.end() && end->pair == run->pair) ++end;
    if (end - run > 1) {
      std::sort(run, end, [](Entry a, Entry b) { return a.transfer->line < b.transfer->line; });
    }
    run = end;
  }

  size_t source = range << range_bits_;
  uint32_t position = first;
  for (const Entry& entry : sorted) {
    const ParsedTransfer& transfer = *entry.transfer;
    while (source <= transfer.source) ledger.payees.offsets[source++] = position;
    ledger.payees.values[position] = transfer.target;
    ledger.lines[position] = transfer.line;
    if (!ledger.amounts.empty()) ledger.amounts[position] = transfer.amount;
    if (!ledger.times.empty()) ledger.times[position] = transfer.time;
    ++position;
  }
  const size_t end = std::min((range + 1) << range_bits_, account_count_ + 1);
  while (source < end) ledger.payees.offsets[source++] = position;
}

}  // namespace kith::transfers
