#include "core/transfers/load/common_units.h"

#include <algorithm>
#include <set>

#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/status.h"
#include "core/transfers/load/amount_positions.h"

namespace kith::transfers {
namespace {

const FileReading& FileOfLine(std::span<const FileReading> files, uint32_t line) {
  return *(std::ranges::partition_point(
               files, [&](const FileReading& read) { return read.file.lines_before < line; }) -
           1);
}

}  // namespace

CommonUnits::CommonUnits(std::span<const FileReading> files, Ledger& ledger)
    : files_(files), ledger_(ledger) {
  for (const FileReading& file : files) ledger.amounts_status.Update(file.amounts_status);
  if (ledger.amounts_status.ok()) ChooseAmountUnit();
  ledger.times_status = ChooseTimeUnit();
}

// The unit is 1 or finer, unless only a coarser one can hold the largest amounts.
void CommonUnits::ChooseAmountUnit() {
  int finest = INT32_MAX;
  bool exceeds_integers = false;
  for (const FileReading& file : files_) {
    finest = std::min(finest, file.found.amounts.FinestExponent());
    exceeds_integers |= file.found.amounts.exceeds_integers();
  }
  ledger_.amount_decimals = exceeds_integers ? -finest : std::max(-finest, 0);
}

// Files that all hold one kind of number keep it. Dates and Unix times of any unit become dates.
absl::Status CommonUnits::ChooseTimeUnit() {
  const FileReading* dated = nullptr;
  const FileReading* plain = nullptr;
  std::set<int> unix_units;
  for (const FileReading& file : files_) {
    KITH_RETURN_IF_ERROR(file.times_status);
    const TimeColumn& times = file.found.times;
    if (times.has_dates()) dated = &file;
    if (times.unix_decimals()) unix_units.insert(*times.unix_decimals());
    if (times.has_numbers() && !times.unix_decimals()) plain = &file;
  }
  if (dated == nullptr && plain == nullptr && unix_units.empty()) {
    const FileReading& file = files_[0];
    ledger_.lacks_times = true;
    KITH_RETURN_IF_ERROR(io::InFile(file.file.label, file.columns.time.status()));
    if (file.transfers > 0) return FailedPrecondition("{}: every time is blank", file.file.label);
  }
  if (dated != nullptr && plain != nullptr) {
    return FailedPrecondition(
        "the times of {} are dates, and those of {} plain numbers; "
        "--time-format says if they are dates or Unix times",
        dated->file.label, plain->file.label);
  }
  ledger_.times_are_dates = plain == nullptr && (dated != nullptr || unix_units.size() > 1);
  if (plain == nullptr && !ledger_.times_are_dates && !unix_units.empty()) {
    ledger_.unix_decimals = *unix_units.begin();
  }
  for (const FileReading& file : files_) {
    ledger_.time_decimals =
        std::max(ledger_.time_decimals, file.found.times.decimals() + DecimalsGained(file));
  }
  return absl::OkStatus();
}

int CommonUnits::DecimalsGained(const FileReading& file) const {
  return ledger_.times_are_dates ? file.found.times.unix_decimals().value_or(0) : 0;
}

void CommonUnits::Settle(std::span<ParsedTransfer> transfers) {
  while (!transfers.empty()) {
    const FileReading& file = FileOfLine(files_, transfers[0].line);
    const auto end = std::ranges::partition_point(transfers, [&](const ParsedTransfer& transfer) {
      return transfer.line <= file.file.lines_before + file.lines;
    });
    const std::span<ParsedTransfer> own(transfers.begin(), end);
    transfers = transfers.subspan(own.size());
    if (ledger_.times_status.ok()) SettleTimes(file, own);
    if (!ledger_.amounts_status.ok()) continue;
    const int unit_exponent = -ledger_.amount_decimals;
    bool fit = true;
    for (ParsedTransfer& transfer : own) fit &= file.found.amounts.Settle(transfer, unit_exponent);
    if (!fit) needs_wide_amounts_ = true;
  }
}

void CommonUnits::SettleTimes(const FileReading& file, std::span<ParsedTransfer> transfers) {
  const int decimals = ledger_.time_decimals - DecimalsGained(file);
  if (!file.found.times.NeedsSettling(decimals)) return;
  for (ParsedTransfer& transfer : transfers) {
    if (file.found.times.Settle(transfer, decimals)) continue;
    const std::lock_guard lock(mutex_);
    first_time_too_large_ = std::min(first_time_too_large_, transfer.line);
    return;
  }
}

void CommonUnits::Finish(std::span<TransferBlock> blocks, const Context& context) {
  if (first_time_too_large_ != UINT32_MAX) {
    ledger_.times_status = FailedPrecondition(
        "{}: the time is past the limit of 64 bits with the {} decimals that other times need",
        Place(first_time_too_large_), ledger_.time_decimals);
  }
  if (!needs_wide_amounts_ || context.cancelled()) return;
  const int unit_exponent = -ledger_.amount_decimals;
  if (const std::optional<ParsedTransfer> transfer = FirstTooLong(blocks, unit_exponent)) {
    ledger_.amounts_status = FailedPrecondition(
        "{}: the amount is past the limit of {} digits in units of 1e{}, which other amounts need; "
        "loading with --where can leave its row out",
        Place(transfer->line), kMostAmountDigits, unit_exponent);
  } else {
    ledger_.wide_amounts = ReplaceByPositions(blocks, unit_exponent, context);
  }
}

std::string CommonUnits::Place(uint32_t line) const {
  const LedgerFile& file = FileOfLine(files_, line).file;
  return fmt::format("{}:{}", file.label, line - file.lines_before);
}

}  // namespace kith::transfers
