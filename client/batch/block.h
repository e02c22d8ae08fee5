#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <string>
#include <vector>

#include "client/batch/query_file.h"
#include "kith/v1/social.pb.h"

namespace kith::client {

struct QueryLine {
  uint64_t number = 0;
  std::string text;           // Kept only for JSON output.
  absl::Status syntax_error;  // If this is not OK, the line has no query in the request.
};

// Consecutive queries of a file, which travel as one request.
struct Block {
  std::vector<QueryLine> lines;
  v1::RunBatchRequest request;
  bool ends_file = false;
};

// The next thousand quick queries or dozen heavy ones, or as many as have arrived: maybe none.
// Waits for one line at most.
absl::StatusOr<Block> ReadBlock(QueryFile& file, const Options& options);

}  // namespace kith::client
