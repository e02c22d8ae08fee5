#include "client/output/output.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <optional>

#include "client/output/console.h"
#include "core/status.h"

namespace kith::client {
namespace {

namespace fs = std::filesystem;

constexpr int kMostLinks = 40;
constexpr mode_t kNewFileMode = 0666;

std::atomic<const char*> draft_to_remove = nullptr;

void RemoveDraftAndDie(int signal) {
  if (const char* draft = draft_to_remove) unlink(draft);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

// Dying closes the connection, which cancels the work on the server.
void RemoveDraftOnSignals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    if (std::signal(signal, RemoveDraftAndDie) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

// The regular file, existing or not, that `path` leads to. None if it leads to anything else, or
// to a file that the caller holds open, as /dev/stdout does by way of /proc.
std::optional<fs::path> ReplaceableFile(fs::path path) {
  std::error_code error;
  for (int links = 0; links < kMostLinks && fs::is_symlink(path, error); ++links) {
    if (fs::canonical(path.parent_path(), error).native().starts_with("/proc/")) return {};
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  const fs::file_type type = fs::symlink_status(path, error).type();
  if (type != fs::file_type::regular && type != fs::file_type::not_found) return {};
  return path;
}

// Gives the draft the owner and permissions that writing `destination` in place would leave.
bool CopyPermissions(const std::string& destination, int draft) {
  struct stat existing {};
  if (stat(destination.c_str(), &existing) != 0) {
    const mode_t mask = umask(0);
    umask(mask);
    fchmod(draft, kNewFileMode & ~mask);
    return true;
  }
  // Only root may give a file away, and some file systems have no permissions.
  std::ignore = fchown(draft, existing.st_uid, existing.st_gid);
  fchmod(draft, existing.st_mode & ACCESSPERMS);
  return access(destination.c_str(), W_OK) == 0;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Output>> Output::Open(const std::string& path, Mode mode) {
  std::signal(SIGPIPE, SIG_DFL);  // A closed pipe ends the program quietly.
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is an error like a full disk.
  std::unique_ptr<Output> output(new Output);
  if (path == "-") {
    output->file_ = File(dup(STDOUT_FILENO), "standard output");
  } else if (mode == Mode::kAppend) {
    output->file_ = File(open(path.c_str(), O_WRONLY | O_APPEND | O_CREAT, kNewFileMode), path);
  } else if (const auto destination = ReplaceableFile(path); destination && !path.empty()) {
    output->destination_ = *destination;
    KITH_RETURN_IF_ERROR(output->OpenDraft(path));
  } else {
    output->file_ = File(open(path.c_str(), O_WRONLY | O_APPEND), path);
  }
  if (!output->file_.is_open()) return output->file_.Error("write");
  output->on_terminal_ = isatty(output->file_.descriptor()) != 0;
  return output;
}

absl::Status Output::OpenDraft(const std::string& path) {
  RemoveDraftOnSignals();
  std::string draft = fs::path(destination_).replace_filename(".kith-XXXXXX");
  file_ = File(mkstemp(draft.data()), path);
  if (!file_.is_open()) return file_.Error("write");
  draft_ = std::move(draft);
  draft_to_remove = draft_.c_str();
  if (!CopyPermissions(destination_, file_.descriptor())) return file_.Error("write");
  return absl::OkStatus();
}

Output::~Output() {
  if (draft_to_remove.exchange(nullptr) != nullptr) unlink(draft_.c_str());
}

absl::Status Output::Write(std::string_view text) {
  if (on_terminal_ && !text.empty()) HideProgressBar();
  return file_.Write(text);
}

absl::Status Output::Commit() {
  KITH_RETURN_IF_ERROR(file_.Close());
  if (draft_.empty()) return absl::OkStatus();
  if (std::rename(draft_.c_str(), destination_.c_str()) != 0) return file_.Error("replace");
  draft_to_remove = nullptr;
  return absl::OkStatus();
}

}  // namespace kith::client
