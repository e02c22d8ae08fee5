#pragma once

#include <absl/status/statusor.h>

#include <atomic>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/exec/buffer.h"
#include "core/io/byte_stream.h"

namespace kith::io {

// Whole rows. Every line ends with "\n" or "\r\n", and the text is padded (scan.h).
struct Chunk {
  std::string_view text;
  uint32_t first_line = 0;
};

// Deals a stream out to several workers in chunks of whole rows.
//
// Each worker draws a ticket and reads that block of the file, in parallel with the others. Then,
// in ticket order, it takes over the unfinished row of the block before and leaves its own. So a
// chunk knows its line numbers, even where quotes hold line ends, and the chunks are the same at
// any thread count. A stream that cannot seek is also read in ticket order.
class ChunkReader {
 public:
  ChunkReader(ByteStream& bytes, char separator, uint32_t first_line, size_t block_bytes)
      : bytes_(bytes), separator_(separator), block_bytes_(block_bytes), line_(first_line) {}

  // The next chunk, held in the worker's own `storage`. Empty at the end, and after an error.
  // Thread-safe.
  std::optional<Chunk> Next(Buffer<char>& storage);

  // Once all workers have finished: any error, and the first line that was not dealt out.
  const absl::Status& status() const { return status_; }
  uint64_t line() const { return line_; }
  bool lacked_last_line_end() const { return lacked_last_line_end_; }

 private:
  struct Block {
    size_t bytes = 0;
    bool starts_with_line_feed = false;  // As it was in the file.
    size_t line_ends = 0;
  };

  absl::StatusOr<Block> ReadBlock(uint64_t ticket, Buffer<char>& storage);
  std::span<char> JoinToUnfinished(Block& block, Buffer<char>& storage);
  absl::StatusOr<Chunk> Cut(Block block, Buffer<char>& storage);

  ByteStream& bytes_;
  const char separator_;
  const size_t block_bytes_;
  std::atomic<uint32_t> tickets_ = 0;
  std::atomic<uint32_t> turn_ = 0;

  // These belong to the worker whose turn it is.
  std::string unfinished_;
  uint64_t line_;
  uint64_t bytes_dealt_ = 0;
  bool finished_ = false;
  bool lacked_last_line_end_ = false;
  absl::Status status_;
};

}  // namespace kith::io
