#include "core/io/table/chunk_reader.h"

#include <absl/cleanup/cleanup.h>

#include <algorithm>

#include "core/io/limits.h"
#include "core/io/table/row_splitter.h"
#include "core/io/table/scan.h"
#include "core/status.h"

namespace kith::io {
namespace {

// Room before a block for the unfinished row. A longer one moves the block.
constexpr size_t kHeadroom = 4096;

}  // namespace

std::optional<Chunk> ChunkReader::Next(Buffer<char>& storage) {
  storage.resize(kHeadroom + block_bytes_ + kPadding);
  const uint32_t ticket = tickets_++;
  const auto wait_for_turn = [&] {
    for (uint32_t turn = turn_; turn != ticket; turn = turn_) turn_.wait(turn);
  };
  // However this call ends, by an exception too, later tickets get their turn.
  bool dealt = false;
  const absl::Cleanup pass_turn = [&] {
    wait_for_turn();
    finished_ |= !dealt;
    ++turn_;
    turn_.notify_all();
  };

  absl::StatusOr<Block> block = Block{};
  if (bytes_.seekable()) block = ReadBlock(ticket, storage);
  wait_for_turn();
  if (finished_) return std::nullopt;
  if (!bytes_.seekable()) block = ReadBlock(ticket, storage);
  const absl::StatusOr<Chunk> chunk = block.ok() ? Cut(*block, storage) : block.status();
  dealt = chunk.ok();
  status_ = chunk.status();
  return dealt ? std::optional(*chunk) : std::nullopt;
}

absl::StatusOr<ChunkReader::Block> ChunkReader::ReadBlock(uint64_t ticket, Buffer<char>& storage) {
  const std::span<char> room(storage.data() + kHeadroom, block_bytes_);
  KITH_ASSIGN_OR_RETURN(const size_t bytes, bytes_.seekable()
                                                ? bytes_.ReadAhead(ticket * block_bytes_, room)
                                                : bytes_.Read(room));
  Block block = {.bytes = bytes, .starts_with_line_feed = bytes > 0 && room[0] == '\n'};
  block.line_ends = UnifyLineEnds(room.first(bytes));
  return block;
}

// The unfinished row and the block as one text. Adds the former's line ends to the latter's.
std::span<char> ChunkReader::JoinToUnfinished(Block& block, Buffer<char>& storage) {
  const size_t held = unfinished_.size();
  const size_t start = std::max(kHeadroom, kPadding + held) - held;
  storage.insert(storage.begin(), start + held - kHeadroom, '\0');
  char* text = storage.data() + start;
  std::fill(text - kPadding, text, '\n');
  unfinished_.copy(text, held);
  if (unfinished_.ends_with('\r') && block.bytes > 0 && !block.starts_with_line_feed) {
    text[held - 1] = '\n';
  }
  block.line_ends += std::count(text, text + held, '\n');

  size_t size = held + block.bytes;
  if (finished_ && size > 0 && text[size - 1] != '\n') {
    lacked_last_line_end_ = text[size - 1] != '\r';
    text[size++] = '\n';
    ++block.line_ends;
  }
  return {text, size};
}

absl::StatusOr<Chunk> ChunkReader::Cut(Block block, Buffer<char>& storage) {
  finished_ = block.bytes < block_bytes_ && (bytes_.seekable() || bytes_.ended());
  bytes_dealt_ += block.bytes;
  const std::span<char> joined = JoinToUnfinished(block, storage);
  const std::string_view text(joined.data(), joined.size());
  const size_t length = finished_ ? text.size() : WholeRowsLength(text, separator_);
  const Chunk chunk = {.text = text.substr(0, length), .first_line = static_cast<uint32_t>(line_)};
  unfinished_ = text.substr(length);
  line_ += block.line_ends - std::count(unfinished_.begin(), unfinished_.end(), '\n');

  // Deciding that a quote is never closed may take a look that is one more row long.
  if (unfinished_.size() > 2 * kMaxRowBytes) return RowTooLong();
  if (line_ > kMaxLines || bytes_dealt_ > kMaxTableBytes) {
    return ResourceExhausted("the file is past the limit of {} GiB or {} lines",
                             kMaxTableBytes >> 30, kMaxLines - 1);
  }
  return chunk;
}

}  // namespace kith::io
