#include "core/io/table/networkx.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/io/limits.h"
#include "core/io/table/row_splitter.h"
#include "core/io/utf8.h"
#include "core/status.h"

namespace kith::io {
namespace {

constexpr size_t kMostAttributes = 64;

struct Edge {
  std::string_view source;
  std::string_view target;
  std::vector<std::pair<std::string_view, std::string_view>> attributes;
};

// Consumes a Python expression, up to a `stop` that is in no string and no bracket.
std::string_view TakeExpression(std::string_view& text, char stop) {
  size_t at = 0;
  char quote = 0;
  for (int depth = 0; at < text.size() && (text[at] != stop || depth > 0 || quote != 0); ++at) {
    const char next = text[at];
    if (quote != 0) {
      if (next == '\\') ++at;
      if (next == quote) quote = 0;
    } else if (next == '\'' || next == '"') {
      quote = next;
    } else {
      depth += next == '(' || next == '[' || next == '{' ? 1 : 0;
      depth -= next == ')' || next == ']' || next == '}' ? 1 : 0;
    }
  }
  const std::string_view expression = text.substr(0, at);
  text.remove_prefix(std::min(at + 1, text.size()));
  return Trim(expression);
}

bool IsPythonString(std::string_view text) {
  return text.size() >= 2 && (text[0] == '\'' || text[0] == '"') && text.back() == text[0];
}

// datetime.datetime(2024, 3, 1, 14, 30) has its parts in this order, and may stop after any.
std::string DateFromArguments(std::string_view arguments) {
  std::string date(TakeExpression(arguments, ','));
  for (const char separator : std::string_view("-- ::.")) {
    const std::string_view part = TakeExpression(arguments, ',');
    if (part.empty() || !absl::ascii_isdigit(part[0])) break;
    date += fmt::format("{}{:0>{}}", separator, part, separator == '.' ? 6 : 2);
  }
  return date;
}

// 2.5, 'text', None, or a call around one: np.float64(2.5), Timestamp('2024-03-01').
std::string PythonValue(std::string_view text) {
  const size_t open = text.find('(');
  if (text.ends_with(')') && open != std::string_view::npos && absl::ascii_isalpha(text[0])) {
    std::string_view arguments = text.substr(open + 1, text.size() - open - 2);
    const bool in_utc = text.find("tzinfo") == std::string_view::npos || text.ends_with(".utc)");
    if (text.starts_with("datetime.date") && in_utc) return DateFromArguments(arguments);
    if (!text.starts_with("datetime.")) text = TakeExpression(arguments, ',');
  }
  if (IsPythonString(text)) return std::string(text.substr(1, text.size() - 2));
  return std::string(text == "None" ? "" : text);
}

std::optional<Edge> ParseEdge(std::string_view line) {
  const size_t open = line.find('{');
  if (open == std::string_view::npos || open == 0 || !line.ends_with('}')) return std::nullopt;
  const char separator = line[open - 1];
  const std::string_view nodes = Trim(line.substr(0, open - 1));
  if (std::string_view(" \t,;|").find(separator) == std::string_view::npos ||
      std::count(nodes.begin(), nodes.end(), separator) != 1) {
    return std::nullopt;
  }
  const size_t cut = nodes.find(separator);
  Edge edge = {nodes.substr(0, cut), nodes.substr(cut + 1)};
  for (std::string_view rest = line.substr(open + 1, line.size() - open - 2); !rest.empty();) {
    const std::string_view key = TakeExpression(rest, ':');
    if (!IsPythonString(key)) return std::nullopt;
    edge.attributes.emplace_back(key.substr(1, key.size() - 2), TakeExpression(rest, ','));
  }
  return edge;
}

// Calls `visit(line)` for the whole lines of `text`, and returns their length.
template <typename Visit>
size_t ForEachWholeLine(std::string_view text, bool ends_file, const Visit& visit) {
  for (size_t at = 0;;) {
    size_t end = std::min(text.find_first_of("\r\n", at), text.size());
    if (at >= text.size() || (end + 1 >= text.size() && !ends_file)) {
      return std::min(at, text.size());
    }
    visit(Trim(text.substr(at, end - at)));
    at = end + (text.substr(end).starts_with("\r\n") ? 2 : 1);
  }
}

class NetworkxStream final : public PieceStream {
 public:
  NetworkxStream(std::unique_ptr<ByteStream> lines, Fields keys)
      : lines_(std::move(lines)), keys_(std::move(keys)) {}

 private:
  bool WouldWait() const override { return between_pieces() && lines_->dry(); }

  absl::StatusOr<bool> MakePiece(std::string& piece) override {
    if (!std::exchange(started_, true)) {
      piece = "source,target";
      for (const std::string& key : keys_) AppendCsvField(key, piece += ',');
      piece += '\n';
    }
    KITH_ASSIGN_OR_RETURN(const std::string_view text, lines_->Peek(kMaxRowBytes));
    const bool ends_file = text.size() < kMaxRowBytes && lines_->all_arrived();
    const size_t length =
        ForEachWholeLine(text, ends_file, [&](std::string_view line) { AppendRow(line, piece); });
    if (length == 0 && !ends_file) return RowTooLong();
    lines_->Skip(length);
    return !ends_file;
  }

  // A line that is no edge becomes a single field, and so a bad row.
  void AppendRow(std::string_view line, std::string& piece) const {
    if (const std::optional<Edge> edge = line.starts_with('#') ? std::nullopt : ParseEdge(line)) {
      AppendCsvField(edge->source, piece);
      AppendCsvField(edge->target, piece += ',');
      for (const std::string& key : keys_) {
        std::string_view value = key == "weight" ? "1" : "";
        for (const auto& [name, text] : edge->attributes) value = name == key ? text : value;
        AppendCsvField(PythonValue(value), piece += ',');
      }
    } else if (!line.starts_with('#')) {
      AppendCsvField(line, piece);
    }
    piece += '\n';
  }

  std::unique_ptr<ByteStream> lines_;
  Fields keys_;
  bool started_ = false;
};

}  // namespace

bool IsNetworkxEdge(std::string_view line) { return ParseEdge(line).has_value(); }

absl::Status SpreadNetworkxAttributes(TableText& table) {
  KITH_ASSIGN_OR_RETURN(const std::string_view start, table.text.bytes->Peek(kMaxRowBytes));
  Fields keys;
  ForEachWholeLine(start, start.size() < kMaxRowBytes, [&](std::string_view line) {
    const Edge edge = ParseEdge(line).value_or(Edge{});
    for (const auto& [key, value] : edge.attributes) {
      const bool known = std::find(keys.begin(), keys.end(), key) != keys.end();
      if (!known && keys.size() < kMostAttributes) keys.emplace_back(key);
    }
  });
  table.text.bytes = std::make_unique<NetworkxStream>(std::move(table.text.bytes), keys);
  table.text.traits.emplace_back("a NetworkX edge list");
  table.hints = {.separator = ',', .has_header = true, .first_line = 0};
  return absl::OkStatus();
}

}  // namespace kith::io
