#include "client/cycles/spool.h"

#include <algorithm>
#include <cstdlib>
#include <string>

#include "core/status.h"

namespace kith::client {
namespace {

absl::StatusOr<File> CreateNamelessFile() {
  const char* variable = std::getenv("TMPDIR");
  const std::string folder = variable != nullptr && *variable != '\0' ? variable : "/tmp";
  std::string path = folder + "/kith-XXXXXX";
  File file(mkstemp(path.data()), fmt::format("a temporary file in {} (TMPDIR)", folder));
  if (!file.is_open()) return file.Error("create");
  unlink(path.c_str());
  return file;
}

}  // namespace

absl::Status Spool::Append(std::string_view bytes) {
  const size_t held = std::min(size_, memory_.size());
  size_ += bytes.size();
  bytes.remove_prefix(bytes.copy(memory_.data() + held, memory_.size() - held));
  if (!bytes.empty() && !overflow_.is_open()) {
    KITH_ASSIGN_OR_RETURN(overflow_, CreateNamelessFile());
  }
  return overflow_.Write(bytes);
}

absl::Status Spool::Read(std::span<char> bytes) {
  if (read_ == 0 && overflow_.is_open()) lseek(overflow_.descriptor(), 0, SEEK_SET);
  const std::string_view memory(memory_.data(), memory_.size());
  size_t filled = memory.copy(bytes.data(), bytes.size(), std::min(read_, memory.size()));
  while (filled < bytes.size()) {
    KITH_ASSIGN_OR_RETURN(const size_t count, overflow_.ReadSome(bytes.subspan(filled)));
    if (count == 0) return absl::DataLossError(overflow_.name() + " was cut short");
    filled += count;
  }
  read_ += filled;
  return absl::OkStatus();
}

}  // namespace kith::client
