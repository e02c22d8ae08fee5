#include "core/graph/name_table.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <set>
#include <utility>

#include "core/status.h"

namespace kith {
namespace {

constexpr size_t kMostSuggestions = 3;
constexpr size_t kMostEdits = 3;
constexpr size_t kLongestCompared = 100;

char Fold(char letter) { return letter == ' ' ? '_' : absl::ascii_tolower(letter); }

// The edit distance, ignoring letter case, or anything above `bound` if it exceeds that.
size_t EditDistance(std::string_view typed, std::string_view known, size_t bound) {
  if (typed.size() > known.size() + bound || known.size() > typed.size() + bound) return bound + 1;
  std::array<size_t, kLongestCompared + 1> row;
  std::iota(row.begin(), row.begin() + typed.size() + 1, 0);
  for (const char letter : known) {
    size_t diagonal = row[0]++;
    size_t least = row[0];
    for (size_t i = 1; i <= typed.size(); ++i) {
      const size_t replaced = diagonal + (Fold(typed[i - 1]) == Fold(letter) ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
      least = std::min(least, row[i]);
    }
    if (least > bound) return least;
  }
  return row[typed.size()];
}

}  // namespace

absl::Status UnknownName(std::string_view kind, std::string_view name, const NameTable& known) {
  if (name.size() > kLongestCompared) {
    return NotFound("there is no {} with that name of {} bytes", kind, name.size());
  }
  size_t bound = std::min(kMostEdits, 1 + name.size() / 4);
  std::set<std::pair<size_t, std::string_view>> nearest;
  for (size_t i = 0; i < known.size(); ++i) {
    const size_t distance = EditDistance(name, known[i], bound);
    if (distance > bound) continue;
    nearest.emplace(distance, known[i]);
    if (nearest.size() > kMostSuggestions) nearest.erase(std::prev(nearest.end()));
    if (nearest.size() == kMostSuggestions) bound = nearest.rbegin()->first;
  }
  std::string suggestions;
  for (const auto& [distance, near] : nearest) {
    suggestions += fmt::format("{}\"{}\"", suggestions.empty() ? "; nearest: " : ", ", near);
  }
  return NotFound("there is no {} \"{}\"{}", kind, name, suggestions);
}

}  // namespace kith
