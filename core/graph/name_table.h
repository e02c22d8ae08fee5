#pragma once

#include <absl/status/status.h>

#include <cstddef>
#include <string>
#include <string_view>

#include "core/exec/buffer.h"
#include "core/exec/prefetch.h"

namespace kith {

// A list of names in one block of text.
class NameTable {
 public:
  void Add(std::string_view name) {
    text_.append(name);
    ends_.push_back(text_.size());
  }

  size_t size() const { return ends_.size() - 1; }
  std::string_view operator[](size_t index) const {
    return {text_.data() + ends_[index], ends_[index + 1] - ends_[index]};
  }

  // Announces a look at that name, so that the cache misses of many overlap.
  void Expect(size_t index) const { Prefetch(&ends_[index]); }

  bool operator==(const NameTable&) const = default;

 private:
  std::string text_;
  Buffer<size_t> ends_ = {0};
};

// NOT_FOUND for a `kind` of thing ("tag") called `name`, suggesting up to three of `known` that
// are spelled nearly the same. Linear in the size of `known`.
absl::Status UnknownName(std::string_view kind, std::string_view name, const NameTable& known);

}  // namespace kith
