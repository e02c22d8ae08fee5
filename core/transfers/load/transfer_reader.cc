#include "core/transfers/load/transfer_reader.h"

#include <algorithm>
#include <string_view>

#include "core/io/decimal.h"

namespace kith::transfers {
namespace {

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

bool ReadText(io::Row row, size_t column, io::Rows& rows, AccountField& field) {
  field = {.text = row[column]};
  const std::string_view fault = Fault(field.text);
  if (!fault.empty()) rows.Reject(row, column, fault);
  return fault.empty();
}

[[gnu::always_inline]] inline bool ReadAccount(io::Row row, size_t column, io::Rows& rows,
                                               AccountField& field) {
  return row.ReadCanonicalInteger(column, field.number) || ReadText(row, column, rows, field);
}

void Assign(const AccountField& field, AccountIds& accounts, uint32_t& number) {
  if (field.text.empty()) {
    accounts.Assign(field.number, number);
  } else {
    accounts.Assign(field.text, number);
  }
}

}  // namespace

void TransferReader::Read(io::Rows& rows) {
  rows.ForEach([&](io::Row row) {
    AccountField source;
    AccountField target;
    if (!ReadAccount(row, source_column, rows, source)) return;
    if (!ReadAccount(row, target_column, rows, target)) return;
    ParsedTransfer parsed = {.line = row.line()};
    if (amounts && !amounts->Read(row, rows, parsed)) return;
    numeric_ids &= source.text.empty() && target.text.empty();
    if (source == target) {
      ++self_transfers;
      return;
    }
    if (times) times->Read(row, parsed);
    ParsedTransfer& stored = transfers.Append(parsed);
    Assign(source, accounts, stored.source);
    Assign(target, accounts, stored.target);
  });
  accounts.Flush();
}

}  // namespace kith::transfers
