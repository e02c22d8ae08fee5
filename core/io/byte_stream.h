// Bytes from a file or a pipe, and the filters that decompress and transcode them.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "core/exec/context.h"
#include "core/io/load_report.h"

namespace kith::io {

// Error messages state the cause alone; the caller adds the file's name.
class ByteStream {
 public:
  virtual ~ByteStream() = default;

  // Reads the next bytes. Fewer than fill `out` means that the stream has ended, or that a prompt
  // pipe has paused. None means that it has ended.
  absl::StatusOr<size_t> Read(std::span<char> out);
  // The next `count` bytes, or all that are left, without consuming them. Valid until another call.
  absl::StatusOr<std::string_view> Peek(size_t count);
  // Consumes bytes that Peek has shown.
  void Skip(size_t count);
  // After a pause: waits until Peek has more to show, or the stream ends.
  absl::Status AwaitMore();
  // Whether nothing is left but what Peek has shown, and whether nothing is left at all.
  bool all_arrived() const { return ended_; }
  bool ended() const { return ended_ && peeked_.empty(); }
  // Whether a prompt pipe would have to wait for another byte.
  bool dry() const { return peeked_.empty() && WouldWait(); }

  // Reads like Read, but `offset` bytes further on and consuming nothing. Thread-safe. Only for
  // streams that are `seekable`.
  absl::StatusOr<size_t> ReadAhead(uint64_t offset, std::span<char> out) const {
    return ReadAt(position_ + offset, out);
  }
  virtual bool seekable() const { return false; }
  virtual uint64_t size() const { return 0; }  // Of the whole stream, if it is `seekable`.

 private:
  // Gives at least one byte, or none at the end.
  virtual absl::StatusOr<size_t> ReadSome(std::span<char> out) = 0;
  virtual absl::StatusOr<size_t> ReadAt(uint64_t position, std::span<char> out) const;
  virtual bool WouldWait() const { return false; }
  // A prompt pipe may pause once there is a whole line to give, here or before `out`.
  absl::StatusOr<size_t> Fill(std::span<char> out, bool has_line);

  std::string peeked_;
  uint64_t position_ = 0;
  bool ended_ = false;
};

// Opens a file, a pipe, or standard input for "-". A file that changes while it is read gives an
// error, not a mix of its versions. A wait for a pipe ends when `context` is cancelled. A
// file's bytes count as its progress.
absl::StatusOr<std::unique_ptr<ByteStream>> OpenBytes(const std::string& path, uint64_t max_bytes,
                                                      const Context& context,
                                                      PipeReads reads = PipeReads::kFill);

// `bytes` if they are seekable, or else a copy in memory of at most `max_bytes`.
absl::StatusOr<std::unique_ptr<ByteStream>> MakeSeekable(std::unique_ptr<ByteStream> bytes,
                                                         uint64_t max_bytes);

// A stream that makes its bytes a piece at a time.
class PieceStream : public ByteStream {
 protected:
  bool between_pieces() const { return taken_ == piece_.size(); }

 private:
  // Appends to the empty `piece`, perhaps nothing. False once there is no more to come.
  virtual absl::StatusOr<bool> MakePiece(std::string& piece) = 0;
  absl::StatusOr<size_t> ReadSome(std::span<char> out) final;

  std::string piece_;
  size_t taken_ = 0;
  bool more_ = true;
};

// Decompresses one or more gzip members, which zeros may follow.
std::unique_ptr<ByteStream> Gunzip(std::unique_ptr<ByteStream> compressed);

// Converts from an iconv encoding to UTF-8. What cannot be decoded becomes the byte 0xFF, which
// UTF-8 never holds, so that whoever counts lines can say where it is.
absl::StatusOr<std::unique_ptr<ByteStream>> Transcode(std::unique_ptr<ByteStream> encoded,
                                                      const std::string& encoding);

}  // namespace kith::io
