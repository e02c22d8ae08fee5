#include "core/io/byte_stream.h"

#include <absl/cleanup/cleanup.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <system_error>
#include <utility>

#include "core/io/limits.h"
#include "core/status.h"

namespace kith::io {
namespace {

constexpr int kPollMilliseconds = 20;

absl::Status SystemError() {
  const int code = errno;
  return {code == ENOENT ? absl::StatusCode::kNotFound : absl::StatusCode::kFailedPrecondition,
          "cannot be read: " + std::generic_category().message(code)};
}

bool HasLine(std::span<const char> bytes) {
  return std::string_view(bytes.data(), bytes.size()).find('\n') != std::string_view::npos;
}

class FileStream final : public ByteStream {
 public:
  FileStream(int descriptor, const Context& context, PipeReads reads)
      : descriptor_(descriptor), context_(context), reads_(reads) {}
  FileStream(const FileStream&) = delete;
  FileStream& operator=(const FileStream&) = delete;
  ~FileStream() override { close(descriptor_); }

  absl::Status Examine(uint64_t max_bytes) {
    if (fstat(descriptor_, &opened_) != 0) return SystemError();
    if (S_ISDIR(opened_.st_mode)) return InvalidArgument("is a folder, not a file");
    if (size() > max_bytes) return TooLarge(max_bytes);
    // Standard input may be a file that is already partly read.
    seekable_ = S_ISREG(opened_.st_mode) && lseek(descriptor_, 0, SEEK_CUR) == 0;
    if (seekable_) context_.AddWork(size());
    return absl::OkStatus();
  }

  bool seekable() const override { return seekable_; }
  uint64_t size() const override { return opened_.st_size; }

 private:
  absl::StatusOr<size_t> ReadSome(std::span<char> out) override {
    if (!seekable_) return ReadPipe(out);
    KITH_ASSIGN_OR_RETURN(const size_t count, ReadAt(offset_, out));
    offset_ += count;
    return count;
  }

  bool WouldWait() const override {
    pollfd ready = {.fd = descriptor_, .events = POLLIN};
    return reads_ == PipeReads::kPrompt && !seekable_ && poll(&ready, 1, 0) == 0;
  }

  absl::StatusOr<size_t> ReadPipe(std::span<char> out) {
    while (!context_.cancelled()) {
      pollfd wait = {.fd = descriptor_, .events = POLLIN};
      if (poll(&wait, 1, kPollMilliseconds) <= 0) continue;
      const ssize_t count = read(descriptor_, out.data(), out.size());
      if (count >= 0) return count;
      if (errno != EINTR && errno != EAGAIN) return SystemError();
    }
    return context_.status();
  }

  absl::StatusOr<size_t> ReadAt(uint64_t position, std::span<char> out) const override {
    KITH_RETURN_IF_ERROR(context_.status());
    size_t filled = 0;
    while (filled < out.size()) {
      const ssize_t count = pread(descriptor_, out.data() + filled, out.size() - filled,
                                  static_cast<off_t>(position + filled));
      if (count == 0) break;
      if (count < 0 && errno != EINTR) return SystemError();
      if (count > 0) filled += count;
    }
    KITH_RETURN_IF_ERROR(CheckUnchanged());
    // Some bytes are read twice.
    const uint64_t before = std::min(bytes_read_.fetch_add(filled), size());
    context_.Advance(std::min(filled, size() - before));
    return filled;
  }

  absl::Status CheckUnchanged() const {
    struct stat now = {};
    if (fstat(descriptor_, &now) != 0) return SystemError();
    if (now.st_size < opened_.st_size) return absl::AbortedError("was truncated while it was read");
    if (now.st_size > opened_.st_size || now.st_mtim.tv_sec != opened_.st_mtim.tv_sec ||
        now.st_mtim.tv_nsec != opened_.st_mtim.tv_nsec) {
      return absl::AbortedError("changed while it was read");
    }
    return absl::OkStatus();
  }

  const int descriptor_;
  const Context& context_;
  const PipeReads reads_;
  struct stat opened_ = {};
  bool seekable_ = false;
  uint64_t offset_ = 0;
  mutable std::atomic<uint64_t> bytes_read_ = 0;
};

class MemoryStream final : public ByteStream {
 public:
  explicit MemoryStream(std::string bytes) : bytes_(std::move(bytes)) {}

  bool seekable() const override { return true; }
  uint64_t size() const override { return bytes_.size(); }

 private:
  absl::StatusOr<size_t> ReadSome(std::span<char> out) override {
    const size_t count = bytes_.copy(out.data(), out.size(), offset_);
    offset_ += count;
    return count;
  }

  absl::StatusOr<size_t> ReadAt(uint64_t position, std::span<char> out) const override {
    return bytes_.copy(out.data(), out.size(), std::min(position, size()));
  }

  const std::string bytes_;
  size_t offset_ = 0;
};

}  // namespace

absl::StatusOr<size_t> ByteStream::Read(std::span<char> out) {
  const size_t peeked = peeked_.copy(out.data(), out.size());
  Skip(peeked);
  KITH_ASSIGN_OR_RETURN(const size_t fresh, Fill(out.subspan(peeked), HasLine(out.first(peeked))));
  position_ += fresh;
  return peeked + fresh;
}

absl::StatusOr<std::string_view> ByteStream::Peek(size_t count) {
  if (const size_t held = peeked_.size(); held < count && !ended_) {
    peeked_.resize(count);
    KITH_ASSIGN_OR_RETURN(const size_t fresh, Fill(std::span(peeked_).subspan(held),
                                                   HasLine(std::span(peeked_).first(held))));
    peeked_.resize(held + fresh);
  }
  return std::string_view{peeked_}.substr(0, count);
}

absl::Status ByteStream::AwaitMore() {
  char next = 0;
  KITH_ASSIGN_OR_RETURN(const size_t fresh, Fill({&next, 1}, /*has_line=*/false));
  peeked_.append(fresh, next);
  return absl::OkStatus();
}

void ByteStream::Skip(size_t count) {
  peeked_.erase(0, count);
  position_ += count;
}

absl::StatusOr<size_t> ByteStream::ReadAt(uint64_t /*position*/, std::span<char> /*out*/) const {
  return FailedPrecondition("can only be read in order");
}

absl::StatusOr<size_t> ByteStream::Fill(std::span<char> out, bool has_line) {
  size_t filled = 0;
  while (filled < out.size() && !ended_ && !(has_line && WouldWait())) {
    KITH_ASSIGN_OR_RETURN(const size_t count, ReadSome(out.subspan(filled)));
    has_line = has_line || HasLine(out.subspan(filled, count));
    filled += count;
    ended_ = count == 0;
  }
  return filled;
}

absl::StatusOr<size_t> PieceStream::ReadSome(std::span<char> out) {
  while (taken_ == piece_.size() && more_) {
    piece_.clear();
    taken_ = 0;
    KITH_ASSIGN_OR_RETURN(more_, MakePiece(piece_));
  }
  const size_t count = piece_.copy(out.data(), out.size(), taken_);
  taken_ += count;
  return count;
}

absl::StatusOr<std::unique_ptr<ByteStream>> MakeSeekable(std::unique_ptr<ByteStream> bytes,
                                                         uint64_t max_bytes) {
  if (bytes->seekable()) return bytes;
  std::string all;
  std::string block(kMaxRowBytes, '\0');
  while (!bytes->ended()) {
    KITH_ASSIGN_OR_RETURN(const size_t count, bytes->Read(block));
    if (all.size() + count > max_bytes) return TooLarge(max_bytes);
    all.append(block, 0, count);
  }
  return std::make_unique<MemoryStream>(std::move(all));
}

absl::StatusOr<std::unique_ptr<ByteStream>> OpenBytes(const std::string& path, uint64_t max_bytes,
                                                      const Context& context, PipeReads reads) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer, deaf to cancellation.
  const int descriptor = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return SystemError();
  absl::Cleanup unowned = [descriptor] { close(descriptor); };
  auto file = std::make_unique<FileStream>(descriptor, context, reads);
  std::move(unowned).Cancel();
  KITH_RETURN_IF_ERROR(file->Examine(max_bytes));
  return file;
}

}  // namespace kith::io
