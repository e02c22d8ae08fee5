#include "core/transfers/load/field_reader.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "core/io/decimal.h"
#include "core/transfers/spellings.h"

namespace kith::transfers {
namespace {

// Empty for text that can be an account.
std::string_view FaultOfId(std::string_view id) {
  if (id[0] == '"' && std::count(id.begin(), id.end(), '"') == 1) {
    return "has a quote that is never closed";
  }
  if (id.size() > 2 && id[1] == '.' && id.find("E+") != std::string_view::npos &&
      io::IsDecimal(id)) {
    return "is an id that a spreadsheet has rounded; export the column as text";
  }
  return "";
}

// Appends "1/A1". A slash in any part but the last is escaped, so that different parts stay so.
void AppendJoined(io::Row row, const JoinedColumns& columns, std::string& text) {
  for (size_t i = 0; i + 1 < columns.size(); ++i) {
    for (const char byte : row[columns[i]]) {
      if (byte == '/' || byte == '\\') text += '\\';
      text += byte;
    }
    text += '/';
  }
  text += row[columns.back()];
}

// "26", "26.0" or "0x1a".
std::optional<uint64_t> ParseIndex(std::string_view text) {
  if (!text.starts_with("0x")) {
    return IsWholeNumber(text) ? io::ParseInteger(text.substr(0, text.find('.'))) : std::nullopt;
  }
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data() + 2, text.data() + text.size(), value, 16);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

}  // namespace

RowFindings::RowFindings(const RowRules& rules, const io::Layout& layout)
    : amounts(rules.options.decimal_mark),
      times(rules.columns.time_format, rules.options.date_order),
      failures(layout) {}

void RowFindings::Merge(const RowFindings& other) {
  amounts.Merge(other.amounts);
  times.Merge(other.times);
  failures.Merge(other.failures);
  for (const Role party : {kSource, kTarget})
    missing_parties[party].Merge(other.missing_parties[party]);
  missing_sequences.Merge(other.missing_sequences);
  text_id.Merge(other.text_id);
  self_transfers += other.self_transfers;
  unwanted_rows += other.unwanted_rows;
}

FieldReader::FieldReader(const RowRules& rules, RowFindings none)
    : rules_(rules),
      columns_(rules.columns),
      found_(std::move(none)),
      has_plain_ids_(columns_.parties[kSource].size() == 1 &&
                     columns_.parties[kTarget].size() == 1 && !rules.options.bipartite) {}

std::optional<std::array<std::string_view, 2>> FieldReader::Parties(io::Row row, io::Rows& rows) {
  if (!rules_.conditions.AllHold(row)) {
    ++found_.unwanted_rows;
    return std::nullopt;
  }
  const std::optional<std::string_view> source = Party(row, kSource, rows);
  if (!source) return std::nullopt;
  const std::optional<std::string_view> target = Party(row, kTarget, rows);
  if (!target) return std::nullopt;
  return std::array{*source, *target};
}

std::optional<std::string_view> FieldReader::Party(io::Row row, Role party, io::Rows& rows) {
  std::string_view text;
  for (const size_t column : columns_.parties[party]) {
    text = row[column];
    if (rules_.options.exact_ids ? text.empty() : IsMissing(text)) {
      found_.missing_parties[party].Note(row.line(), text);
      return std::nullopt;
    }
    if (const std::string_view fault = FaultOfId(text); !fault.empty()) {
      rows.Reject(row, column, fault);
      return std::nullopt;
    }
  }
  if (!has_plain_ids_) {
    std::string& id = joined_ids_[party];
    id.clear();
    if (rules_.options.bipartite) id.append(kRoleNames[party]).push_back('/');
    AppendJoined(row, columns_.parties[party], id);
    text = id;
  }
  return text;
}

bool FieldReader::Amount(io::Row row, io::Rows& rows, ParsedTransfer& transfer,
                         std::deque<WideInteger>& wide) {
  const std::string_view text = row[*columns_.amount];
  const io::Amount amount = io::ParseAmount(text);
  const Negative meaning = rules_.options.negative;
  std::string_view fault = text.empty() ? "is empty" : found_.amounts.Fault(amount);
  if (fault.empty() && amount.negative && meaning == Negative::kBadRow) {
    fault = "is a negative amount; --negative reverse, absolute or skip says what that means";
  }
  if (!fault.empty()) {
    rows.Reject(row, *columns_.amount, fault);
    return false;
  }
  if (amount.negative && meaning == Negative::kSkip) {
    ++found_.unwanted_rows;
    return false;
  }
  found_.amounts.Store(amount, row.line(), text, transfer, wide);
  sign_ = columns_.assets_from_signs ? amount.currency : "";
  reversed_ = amount.negative && meaning == Negative::kReverse;
  return true;
}

std::string_view FieldReader::Time(io::Row row) {
  const std::string_view text = row[*columns_.time];
  if (!columns_.time_of_day || IsMissing(text)) return text;
  const std::string_view clock = row[*columns_.time_of_day];
  if (IsMissing(clock)) return clock;
  return joined_time_.assign(text).append(" ").append(clock);
}

std::string_view FieldReader::Asset(io::Row row, std::string_view sign) {
  joined_asset_.clear();
  if (!columns_.asset.empty()) AppendJoined(row, columns_.asset, joined_asset_);
  return IsMissing(joined_asset_) ? sign : std::string_view{joined_asset_};
}

// Two columns take 32 bits each. What is not such a number counts as 0.
uint64_t FieldReader::Sequence(io::Row row) {
  const uint64_t most = columns_.sequence.size() == 1 ? UINT64_MAX : UINT32_MAX;
  uint64_t sequence = 0;
  bool complete = true;
  for (const size_t column : columns_.sequence) {
    const std::optional<uint64_t> index = ParseIndex(row[column]);
    const bool usable = index && *index <= most;
    if (!usable && std::exchange(complete, false))
      found_.missing_sequences.Note(row.line(), row[column]);
    sequence = sequence << 32 | (usable ? *index : 0);
  }
  return sequence;
}

}  // namespace kith::transfers
