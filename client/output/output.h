#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <string>
#include <string_view>

#include "client/output/file.h"

namespace kith::client {

// Where results go. A regular file is written as a draft beside it, which takes its place on
// `Commit`; after an error or a signal the draft is removed and the file is as it was. Standard
// output, pipes and devices are written directly. At most one may be open at a time.
class Output {
 public:
  // Results that are never complete are written directly, at the end of any file.
  enum class Mode { kReplace, kAppend };

  // "-" is standard output.
  static absl::StatusOr<std::unique_ptr<Output>> Open(const std::string& path,
                                                      Mode mode = Mode::kReplace);
  ~Output();

  // Not buffered: pass large pieces.
  absl::Status Write(std::string_view text);
  absl::Status Commit();

 private:
  Output() = default;
  absl::Status OpenDraft(const std::string& path);

  File file_;
  bool on_terminal_ = false;
  std::string draft_;        // Empty when writing directly.
  std::string destination_;  // What the draft replaces, with symbolic links followed.
};

}  // namespace kith::client
