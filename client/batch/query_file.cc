#include "client/batch/query_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>

#include "core/io/limits.h"
#include "core/io/text_file.h"
#include "core/io/utf8.h"
#include "core/status.h"

namespace kith::client {
namespace {

constexpr size_t kReadBytes = size_t{64} << 10;

// Waits for the first bytes of standard input, and leaves them unread. Empty unless it is a pipe
// or a socket.
std::string PeekAtInput() {
  std::array<char, 2> start{};
  ssize_t count = recv(STDIN_FILENO, start.data(), start.size(), MSG_PEEK);
  if (std::array<int, 2> ends{}; count < 0 && pipe(ends.data()) == 0) {
    const File from(ends[0], "a pipe");
    const File to(ends[1], "a pipe");
    count = tee(STDIN_FILENO, to.descriptor(), start.size(), 0);
    if (count > 0) count = read(from.descriptor(), start.data(), start.size());
  }
  return {start.data(), static_cast<size_t>(std::max<ssize_t>(count, 0))};
}

bool InputIsLivePlainText() {
  if (isatty(STDIN_FILENO) != 0) return true;
  constexpr std::string_view kGzipOrUtf16("\x1F\xFE\xFF\0", 4);
  const std::string start = PeekAtInput();
  return !start.empty() && start.find_first_of(kGzipOrUtf16) == std::string::npos;
}

}  // namespace

absl::StatusOr<QueryFile> QueryFile::Open(const BatchOptions& options) {
  QueryFile file;
  file.label_ = io::FileLabel(options.file);
  if (options.file == "-" && options.encoding.empty() && InputIsLivePlainText()) {
    file.live_ = File(dup(STDIN_FILENO), file.label_);
    file.needs_repair_ = true;
  } else {
    KITH_ASSIGN_OR_RETURN(file.text_, io::ReadTextFile(options.file, options.encoding));
    file.line_count_ = std::count(file.text_.begin(), file.text_.end(), '\n');
  }
  return file;
}

absl::StatusOr<bool> QueryFile::LineIsReady() {
  while (!HoldsLine()) {
    pollfd input = {live_.descriptor(), POLLIN};
    if (poll(&input, 1, 0) <= 0) return false;
    KITH_RETURN_IF_ERROR(ReadMore());
  }
  return true;
}

absl::StatusOr<std::optional<std::string_view>> QueryFile::NextLine() {
  while (!HoldsLine()) KITH_RETURN_IF_ERROR(ReadMore());
  if (next_ >= text_.size()) return std::nullopt;
  const size_t end = std::min(text_.find('\n', next_), text_.size());
  const std::string_view line(text_.data() + next_, end - next_);
  next_ = end + 1;
  ++line_number_;
  if (!needs_repair_ || io::IsUtf8(line)) return line;
  repaired_ = line;
  KITH_RETURN_IF_ERROR(
      io::InFile(fmt::format("{}:{}", label_, line_number_), io::TextDecoder().Repair(repaired_)));
  return repaired_;
}

absl::Status QueryFile::ReadMore() {
  text_.erase(0, std::exchange(next_, 0));
  if (text_.size() > io::kMaxRowBytes) {
    return ResourceExhausted("{}:{}: the line is longer than the limit of {} MiB", label_,
                             line_number_ + 1, io::kMaxRowBytes >> 20);
  }
  std::array<char, kReadBytes> bytes;
  KITH_ASSIGN_OR_RETURN(const size_t count, live_.ReadSome(bytes));
  for (const char byte : std::span(bytes).first(count)) {
    if (byte != '\n' || !after_carriage_return_) text_ += byte == '\r' ? '\n' : byte;
    after_carriage_return_ = byte == '\r';
  }
  return count == 0 ? live_.Close() : absl::OkStatus();
}

}  // namespace kith::client
