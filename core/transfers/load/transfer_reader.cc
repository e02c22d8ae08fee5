#include "core/transfers/load/transfer_reader.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "core/transfers/ledger.h"
#include "core/transfers/spellings.h"

namespace kith::transfers {
namespace {

constexpr size_t kRowsAhead = 12;

}  // namespace

struct TransferReader::Converted {
  io::Integers sources;
  io::Integers targets;
  io::Integers amounts;
  io::Integers times;
};

struct TransferReader::AccountField {
  uint64_t number = 0;
  std::string_view text;  // Empty for a number.

  explicit AccountField(std::string_view id) {
    const std::optional<uint64_t> parsed = ParseNumericId(id);
    number = parsed.value_or(0);
    if (!parsed) text = id;
  }
  bool operator==(const AccountField&) const = default;
};

TransferReader::TransferReader(const RowRules& rules, const RowFindings& none,
                               WorkerTransfers& into)
    : rules_(rules),
      columns_(rules.columns),
      into_(into),
      fields_(rules, none),
      has_amounts_(columns_.amount.ok()),
      has_times_(columns_.time.ok()),
      has_rare_columns_(!columns_.asset.empty() || !columns_.sequence.empty() || columns_.banks ||
                        !none.failures.empty()) {}

void TransferReader::Read(io::Rows& rows) {
  const bool quick = fields_.has_plain_ids() && rules_.conditions.empty();
  Converted integers;
  while (const std::optional<io::RowRun> run = rows.NextRun()) {
    io::ConvertIntegers(*run, columns_.parties[kSource][0], integers.sources);
    io::ConvertIntegers(*run, columns_.parties[kTarget][0], integers.targets);
    if (has_amounts_) io::ConvertIntegers(*run, *columns_.amount, integers.amounts);
    if (has_times_) io::ConvertIntegers(*run, *columns_.time, integers.times);
    if (columns_.time_of_day) integers.times.fill(io::kDeclined);
    for (size_t row = 0; row < std::min(run->size, kRowsAhead); ++row)
      ExpectAccounts(integers, row);
    for (size_t row = 0; row < run->size; ++row) {
      if (row + kRowsAhead < run->size) ExpectAccounts(integers, row + kRowsAhead);
      const uint64_t source = integers.sources[row];
      const uint64_t target = integers.targets[row];
      if (quick && source != io::kDeclined && target != io::kDeclined) {
        Add(source, target, *run, row, integers, rows);
      } else {
        AddDeclined(*run, row, integers, rows);
      }
    }
  }
}

void TransferReader::ExpectAccounts(const Converted& integers, size_t row) const {
  into_.accounts.Expect(integers.sources[row]);
  into_.accounts.Expect(integers.targets[row]);
}

void TransferReader::AddDeclined(const io::RowRun& run, size_t row, const Converted& integers,
                                 io::Rows& rows) {
  const auto parties = fields_.Parties(run[row], rows);
  if (!parties) return;
  const AccountField source((*parties)[kSource]);
  const AccountField target((*parties)[kTarget]);
  if (Add(source, target, run, row, integers, rows)) {
    const std::string_view text = source.text.empty() ? target.text : source.text;
    if (!text.empty()) fields_.found().text_id.Note(run[row].line(), text);
  }
}

template <typename Id>
[[gnu::always_inline]] inline bool TransferReader::Add(const Id& source, const Id& target,
                                                       const io::RowRun& run, size_t row,
                                                       const Converted& integers, io::Rows& rows) {
  RowFindings& found = fields_.found();
  ParsedTransfer& transfer = into_.transfers.Append(
      {.line = rules_.lines_before + run[row].line(), .amount = 1, .time = kNoTime});
  const bool plain_amount =
      !has_amounts_ || found.amounts.StoreInteger(integers.amounts[row], transfer);
  const bool wanted = plain_amount || fields_.Amount(run[row], rows, transfer, into_.wide_amounts);
  if (!wanted || source == target) {
    into_.transfers.RemoveLast();
    found.self_transfers += wanted ? 1 : 0;
    return wanted;
  }
  if (has_times_ && !found.times.StoreInteger(integers.times[row], transfer)) {
    found.times.Store(run[row].line(), fields_.Time(run[row]), transfer);
  }
  const auto number_of = [&](const Id& id) {
    if constexpr (std::is_same_v<Id, AccountField>) {
      return id.text.empty() ? into_.accounts.NumberOf(id.number)
                             : into_.accounts.NumberOf(id.text);
    } else {
      return into_.accounts.NumberOf(id);
    }
  };
  transfer.source = number_of(source);
  transfer.target = number_of(target);
  const bool has_sign = !plain_amount && !fields_.sign().empty();
  if (has_sign || has_rare_columns_) ReadAsset(run[row], has_sign ? fields_.sign() : "");
  if (has_rare_columns_) ReadRareColumns(run[row], transfer);
  if (!plain_amount && fields_.reversed()) std::swap(transfer.source, transfer.target);
  ++into_.count;
  return true;
}

void TransferReader::ReadAsset(io::Row row, std::string_view sign) {
  if (columns_.asset.empty() && sign.empty()) return;
  Details().asset = into_.assets.NumberOf(fields_.Asset(row, sign), into_.assets.size() + 1);
}

void TransferReader::ReadRareColumns(io::Row row, const ParsedTransfer& transfer) {
  if (columns_.symbol && Details().asset >= into_.symbols.size()) {
    into_.symbols.resize(Details().asset + 1);
    into_.symbols.back() = row[*columns_.symbol];
  }
  if (!columns_.sequence.empty()) Details().sequence = fields_.Sequence(row);
  if (columns_.banks) {
    into_.banks.Add(transfer.source, row[(*columns_.banks)[kSource]]);
    into_.banks.Add(transfer.target, row[(*columns_.banks)[kTarget]]);
  }
  fields_.found().failures.Check(row);
}

TransferDetails& TransferReader::Details() {
  into_.details.resize(into_.count + 1, {0, 0});
  return into_.details.back();
}

}  // namespace kith::transfers
