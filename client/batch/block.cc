#include "client/batch/block.h"

#include <utility>

#include "client/batch/query_line.h"
#include "core/io/utf8.h"
#include "core/status.h"

namespace kith::client {
namespace {

// A block must be large enough to hide a round trip, and small enough that a file of few, heavy
// queries still spreads over the replicas.
constexpr size_t kBlockCost = 1024;
constexpr size_t kHeavyQueryCost = 64;
// Counting length too keeps a request far below the limit on message size.
constexpr size_t kBytesPerCost = 256;

// Returns the line's cost.
size_t AddLine(uint64_t number, std::string_view text, const Options& options, Block& block) {
  const bool json = options.format == Format::kJson;
  absl::StatusOr<v1::Query> query = ParseQueryLine(text);
  block.lines.push_back({number, std::string(json ? io::Trim(text) : ""), query.status()});
  const size_t cost = 1 + text.size() / kBytesPerCost;
  if (!query.ok()) return cost;

  if (query->has_find_path()) query->mutable_find_path()->set_hops_only(!json && !options.explain);
  const bool heavy = query->has_find_similar_pairs() || query->has_rank_central_people();
  *block.request.add_queries() = *std::move(query);
  return heavy ? cost * kHeavyQueryCost : cost;
}

}  // namespace

absl::StatusOr<Block> ReadBlock(QueryFile& file, const Options& options) {
  Block block;
  size_t cost = 0;
  for (bool ready = true; ready && cost < kBlockCost;) {
    KITH_ASSIGN_OR_RETURN(const std::optional<std::string_view> text, file.NextLine());
    block.ends_file = !text;
    if (block.ends_file) break;
    if (!HoldsNoQuery(*text)) cost += AddLine(file.line_number(), *text, options, block);
    KITH_ASSIGN_OR_RETURN(ready, file.LineIsReady());
  }
  return block;
}

}  // namespace kith::client
