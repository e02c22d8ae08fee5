#include "core/social/load/folder.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/status.h"

namespace kith::social {
namespace {

namespace fs = std::filesystem;

std::string Lower(std::string_view text) { return absl::AsciiStrToLower(std::string(text)); }

bool StripNumber(std::string_view& stem) {
  const size_t underscore = stem.rfind('_');
  if (underscore == std::string_view::npos || !io::ParseInteger(stem.substr(underscore + 1))) {
    return false;
  }
  stem = stem.substr(0, underscore);
  return true;
}

std::optional<std::string> TableOf(fs::path file) {
  if (Lower(file.extension().native()) == ".gz") {
    file.replace_extension();
    std::error_code ignored;
    if (fs::exists(file, ignored)) return std::nullopt;  // It has been unpacked.
  }
  if (Lower(file.extension().native()) != ".csv") return std::nullopt;
  const std::string stem = Lower(file.stem().native());
  std::string_view table = stem;
  if (StripNumber(table) && !StripNumber(table)) return std::nullopt;
  return std::string(table);
}

// A file that cannot be examined gives its error when it is opened.
Folder::File Examine(const fs::path& path) {
  std::error_code ignored;
  return {path, fs::file_size(path, ignored),
          fs::last_write_time(path, ignored).time_since_epoch().count()};
}

}  // namespace

absl::StatusOr<Folder> Folder::List(const std::string& path) {
  Folder folder;
  for (const fs::path& place :
       {fs::path(path), fs::path(path) / "static", fs::path(path) / "dynamic"}) {
    std::error_code error;
    if (place != path && !fs::is_directory(place, error)) continue;
    for (fs::directory_iterator entry(place, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      if (const std::optional<std::string> table = TableOf(entry->path())) {
        folder.tables_[*table].push_back(Examine(entry->path()));
      }
    }
    if (error) {
      return NotFound("{}: cannot be read as a folder: {}", io::Escape(place.native()),
                      error.message());
    }
  }
  for (auto& [table, parts] : folder.tables_) {
    std::sort(parts.begin(), parts.end(),
              [](const File& a, const File& b) { return a.path < b.path; });
  }
  return folder;
}

std::span<const Folder::File> Folder::Parts(std::string_view table) const {
  const auto found = tables_.find(Lower(table));
  return found == tables_.end() ? std::span<const File>() : found->second;
}

absl::Status Folder::File::CheckUnchanged() const {
  const File now = Examine(path);
  if (now.bytes == bytes && now.modified == modified) return absl::OkStatus();
  return absl::AbortedError(io::Escape(path) + ": was truncated or changed while it was read");
}

}  // namespace kith::social
