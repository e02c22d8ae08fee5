#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace kith::social {

// The table files in a folder and in its static/ and dynamic/: NAME.csv and NAME_i_j.csv, in any
// letter case, each optionally with .gz.
class Folder {
 public:
  struct File {
    std::string path;
    uintmax_t bytes = 0;
    int64_t modified = 0;

    // An error if it is no longer as it was listed.
    absl::Status CheckUnchanged() const;
  };

  static absl::StatusOr<Folder> List(const std::string& path);

  // In a fixed order. Empty if the table is missing.
  std::span<const File> Parts(std::string_view table) const;

 private:
  std::map<std::string, std::vector<File>> tables_;  // By name in lower case.
};

}  // namespace kith::social
