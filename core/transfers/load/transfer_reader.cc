#include "core/transfers/load/transfer_reader.h"

#include <algorithm>
#include <string_view>

#include "core/io/decimal.h"

namespace kith::transfers {
namespace {

constexpr size_t kRowsAhead = 12;

struct AccountField {
  uint64_t number = 0;
  std::string_view text;  // Empty for a number.

  bool operator==(const AccountField&) const = default;
};

// Empty for text that can be an account.
std::string_view Fault(std::string_view id) {
  if (id.empty()) return "is empty";
  if (id[0] == '"' && std::count(id.begin(), id.end(), '"') == 1) {
    return "has a quote that is never closed";
  }
  if (id.size() > 2 && id[1] == '.' && id.find("E+") != std::string_view::npos &&
      io::IsDecimal(id)) {
    return "is an id that a spreadsheet has rounded; export the column as text";
  }
  return "";
}

// For a field that ConvertIntegers declined. Empty if the row is bad.
std::optional<AccountField> ReadAccount(io::Row row, size_t column, io::Rows& rows) {
  const std::string_view text = row[column];
  const std::optional<uint64_t> number = io::ParseInteger(text);
  if (number && (text[0] != '0' || text.size() == 1)) return AccountField{.number = *number};
  const std::string_view fault = Fault(text);
  if (fault.empty()) return AccountField{.text = text};
  rows.Reject(row, column, fault);
  return std::nullopt;
}

uint32_t NumberOf(uint64_t id, AccountIds& accounts) { return accounts.NumberOf(id); }
uint32_t NumberOf(const AccountField& id, AccountIds& accounts) {
  return id.text.empty() ? accounts.NumberOf(id.number) : accounts.NumberOf(id.text);
}

}  // namespace

struct TransferReader::Converted {
  io::Integers sources;
  io::Integers targets;
  io::Integers amounts;
  io::Integers times;
};

void TransferReader::Read(io::Rows& rows) {
  Converted integers;
  while (const std::optional<io::RowRun> run = rows.NextRun()) {
    io::ConvertIntegers(*run, source_column, integers.sources);
    io::ConvertIntegers(*run, target_column, integers.targets);
    if (amounts) io::ConvertIntegers(*run, amounts->column(), integers.amounts);
    if (times) io::ConvertIntegers(*run, times->column(), integers.times);
    for (size_t row = 0; row < std::min(run->size, kRowsAhead); ++row)
      ExpectAccounts(integers, row);
    for (size_t row = 0; row < run->size; ++row) {
      if (row + kRowsAhead < run->size) ExpectAccounts(integers, row + kRowsAhead);
      const uint64_t source = integers.sources[row];
      const uint64_t target = integers.targets[row];
      if (source != io::kDeclined && target != io::kDeclined) {
        Add(source, target, *run, row, integers, rows);
      } else {
        AddDeclined(*run, row, integers, rows);
      }
    }
  }
}

void TransferReader::ExpectAccounts(const Converted& integers, size_t row) const {
  accounts.Expect(integers.sources[row]);
  accounts.Expect(integers.targets[row]);
}

void TransferReader::AddDeclined(const io::RowRun& run, size_t row, const Converted& integers,
                                 io::Rows& rows) {
  const std::optional<AccountField> source = ReadAccount(run[row], source_column, rows);
  if (!source) return;
  const std::optional<AccountField> target = ReadAccount(run[row], target_column, rows);
  if (target && Add(*source, *target, run, row, integers, rows)) {
    const std::string_view text = source->text.empty() ? target->text : source->text;
    if (!text.empty()) text_id.Note(run[row].line(), text);
  }
}

template <typename Id>
[[gnu::always_inline]] inline bool TransferReader::Add(const Id& source, const Id& target,
                                                       const io::RowRun& run, size_t row,
                                                       const Converted& integers, io::Rows& rows) {
  ParsedTransfer& transfer = transfers.Append({.line = run[row].line()});
  const bool sound = !amounts || amounts->Read(run, row, integers.amounts[row], rows, transfer);
  if (!sound || source == target) {
    transfers.RemoveLast();
    self_transfers += sound ? 1 : 0;
    return sound;
  }
  if (times) times->Read(run[row], integers.times[row], transfer);
  transfer.source = NumberOf(source, accounts);
  transfer.target = NumberOf(target, accounts);
  return true;
}

}  // namespace kith::transfers
