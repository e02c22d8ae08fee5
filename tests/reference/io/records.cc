#include "tests/reference/io/records.h"

#include <algorithm>
#include <optional>
#include <sstream>

#include "core/io/utf8.h"

namespace kith::io::reference {
namespace {

std::string WithLineFeeds(std::string text) {
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] != '\n') text[i] = '\n';
  }
  return text.ends_with('\n') ? text : text + '\n';
}

// Moves `at` to the end of the field, if it is a well-formed quoted one.
std::optional<std::string> TakeQuoted(const std::string& text, char separator, size_t& at) {
  if (text[at] != '"') return std::nullopt;
  std::string field;
  for (size_t i = at + 1; i < text.size(); ++i) {
    if (text[i] != '"' || text[++i] == '"') {
      field += text[i];
      continue;
    }
    while (text[i] == ' ' && separator != ' ') ++i;
    if (text[i] == '\r') ++i;
    if (text[i] != separator && text[i] != '\n') break;
    at = i;
    return field;
  }
  return std::nullopt;
}

std::string TakeField(const std::string& text, char separator, size_t& at) {
  if (std::optional<std::string> quoted = TakeQuoted(text, separator, at)) return *quoted;
  std::string field;
  while (text[at] != separator && text[at] != '\n') field += text[at++];
  return field;
}

bool SwallowsRows(const std::string& row, char separator, size_t fields) {
  std::istringstream lines(row);
  for (std::string line; std::getline(lines, line);) {
    const size_t separators = std::count(line.begin(), line.end(), separator);
    if (separators + 1 != fields && !Trim(line).empty()) return false;
  }
  return std::count(row.begin(), row.end(), '\n') > 1;
}

}  // namespace

Records SplitRecords(const std::string& raw, char separator) {
  const std::string text = WithLineFeeds(raw);
  Records records;
  uint32_t line = 1;
  for (size_t at = 0; at < text.size();) {
    const size_t start = at;
    std::vector<std::string>& fields = records[line];
    do {
      while (text[at] == ' ') ++at;
      const bool trailing_space = separator == ' ' && (text[at] == '\n' || text[at] == '\r');
      const std::string field = TakeField(text, separator, at);
      if (!trailing_space) fields.emplace_back(Trim(field));
    } while (text[at++] != '\n');
    const std::string row = text.substr(start, at - start);
    if (fields.size() > 1 && SwallowsRows(row, separator, fields.size())) fields = {row};
    line += std::count(row.begin(), row.end(), '\n');
  }
  return records;
}

}  // namespace kith::io::reference
