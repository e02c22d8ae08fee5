// Workers read rows with their own account numbers, and amounts and times as written. Once the
// whole file is known, the accounts are ranked, the conventions are decided, and one sort applies
// them and builds the ledger's arrays.
#include "core/transfers/load/load_ledger.h"

#include <algorithm>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "core/exec/worker_pool.h"
#include "core/io/escape.h"
#include "core/io/table/table_reader.h"
#include "core/status.h"
#include "core/transfers/load/columns.h"
#include "core/transfers/load/fingerprint.h"
#include "core/transfers/load/transfer_reader.h"
#include "core/transfers/load/transfer_sorter.h"

namespace kith::transfers {
namespace {

constexpr size_t kMostItems = INT32_MAX;

absl::StatusOr<io::DecimalMark> ParseDecimalMark(const std::string& name) {
  if (name.empty()) return io::DecimalMark::kUnknown;
  if (name == "point") return io::DecimalMark::kPoint;
  if (name == "comma") return io::DecimalMark::kComma;
  return InvalidArgument("--decimal-mark is point or comma, not {}", io::Quote(name));
}

absl::StatusOr<io::DateOrder> ParseDateOrder(const std::string& name) {
  if (name.empty()) return io::DateOrder::kUnknown;
  if (name == "day-first") return io::DateOrder::kDayFirst;
  if (name == "month-first") return io::DateOrder::kMonthFirst;
  return InvalidArgument("--date-order is day-first or month-first, not {}", io::Quote(name));
}

// Applies an AmountColumn's or a TimeColumn's decisions, from any thread, and keeps the first
// transfer that does not fit.
template <typename Column>
class Settler {
 public:
  Settler(const std::optional<Column>& column, const absl::Status& status)
      : column_(status.ok() && column ? &*column : nullptr) {}

  void Settle(std::span<ParsedTransfer> transfers) {
    if (column_ == nullptr) return;
    for (ParsedTransfer& transfer : transfers) {
      if (column_->Settle(transfer)) continue;
      const std::lock_guard lock(mutex_);
      if (!misfit_ || transfer.line < misfit_->line) misfit_ = transfer;
      return;  // The block is still in the order of its lines.
    }
  }

  absl::Status status(const std::string& file) const {
    return misfit_ ? column_->TooLarge(file, *misfit_) : absl::OkStatus();
  }

 private:
  const Column* column_;
  std::mutex mutex_;
  std::optional<ParsedTransfer> misfit_;
};

class LedgerLoader {
 public:
  LedgerLoader(io::TableReader table, const LedgerOptions& options, const Context& context)
      : table_(std::move(table)), options_(options), context_(context), readers_(WorkerCount()) {}

  absl::StatusOr<Ledger> Load(const Columns& columns) && {
    KITH_RETURN_IF_ERROR(ReadRows(columns));
    KITH_RETURN_IF_ERROR(DecideConventions());
    KITH_RETURN_IF_ERROR(Arrange());
    DescribeColumns();
    ledger_.fingerprint = Fingerprint(ledger_);
    return std::move(ledger_);
  }

 private:
  absl::Status ReadRows(const Columns& columns) {
    KITH_ASSIGN_OR_RETURN(const io::DecimalMark mark, ParseDecimalMark(options_.decimal_mark));
    KITH_ASSIGN_OR_RETURN(const io::DateOrder order, ParseDateOrder(options_.date_order));
    if (columns.amount.ok()) amounts_.emplace(*columns.amount, mark);
    if (columns.time.ok()) times_.emplace(*columns.time, columns.time_of_day, order);
    ledger_.amounts_status = io::InFile(table_.label(), columns.amount.status());
    ledger_.times_status = io::InFile(table_.label(), columns.time.status());
    ledger_.report.notes = {table_.Describe(), "columns: " + columns.Describe(table_.layout())};

    for (TransferReader& reader : readers_) {
      reader = {columns.source, columns.target, amounts_, times_};
    }
    KITH_RETURN_IF_ERROR(table_.Read(
        [&](io::Rows& rows, int worker) { readers_[worker].Read(rows); }, ledger_.report));
    io::Example text_id;
    for (const TransferReader& reader : readers_) {
      if (amounts_) amounts_->Merge(*reader.amounts);
      if (times_) times_->Merge(*reader.times);
      ledger_.self_transfers += reader.self_transfers;
      text_id.Merge(reader.text_id);
    }
    ledger_.numeric_ids = !text_id;
    ledger_.report.notes.push_back(text_id
                                       ? fmt::format("account ids are text, such as {} on line {}",
                                                     io::Quote(text_id.text), text_id.line)
                                       : "account ids are numbers");
    return absl::OkStatus();
  }

  absl::Status DecideConventions() {
    if (times_) ledger_.times_status = times_->Decide(table_.label());
    if (!amounts_) return absl::OkStatus();
    absl::Status status = amounts_->Decide(table_.label(), table_.layout().separator);
    if (absl::IsInvalidArgument(status) && !options_.read.skip_bad_rows) return status;
    if (!status.ok()) ledger_.amounts_status = FailedPrecondition("{}", Message(status));
    return absl::OkStatus();
  }

  absl::Status Arrange() {
    std::vector<AccountIds*> accounts;
    std::vector<Buffer<ParsedTransfer>> blocks;
    std::vector<const AccountIds*> accounts_of_block;
    for (TransferReader& reader : readers_) {
      accounts.push_back(&reader.accounts);
      reader.transfers.MoveBlocksTo(blocks);
      accounts_of_block.resize(blocks.size(), &reader.accounts);
    }
    ledger_.accounts = RankAccounts(accounts, ledger_.numeric_ids);
    TransferSorter sorter(std::move(blocks), ledger_.accounts.size());
    KITH_RETURN_IF_ERROR(CheckCounts(sorter.transfer_count()));

    Settler amounts(amounts_, ledger_.amounts_status);
    Settler times(times_, ledger_.times_status);
    const auto settle = [&](size_t block, std::span<ParsedTransfer> transfers) {
      const std::span<const uint32_t> ranks = accounts_of_block[block]->ranks();
      for (ParsedTransfer& transfer : transfers) {
        transfer.source = ranks[transfer.source];
        transfer.target = ranks[transfer.target];
      }
      amounts.Settle(transfers);
      times.Settle(transfers);
    };
    sorter.GroupBlocks(settle, context_);
    ledger_.amounts_status.Update(amounts.status(table_.label()));
    ledger_.times_status.Update(times.status(table_.label()));
    if (amounts_) ledger_.amounts.resize(sorter.transfer_count());
    if (ledger_.times_status.ok()) ledger_.times.resize(sorter.transfer_count());
    sorter.Fill(ledger_, context_);
    return context_.status();
  }

  absl::Status CheckCounts(size_t transfers) const {
    if (transfers == 0 && ledger_.self_transfers == 0) {
      const std::vector<std::string>& bad = ledger_.report.first_bad_rows;
      if (!bad.empty()) return InvalidArgument("every row is bad; the first is {}", bad[0]);
      return InvalidArgument("{}: the file is empty of transfers", table_.label());
    }
    if (std::max(transfers, ledger_.accounts.size()) > kMostItems) {
      return ResourceExhausted("{}: is past the limit of {} transfers or accounts", table_.label(),
                               kMostItems);
    }
    return absl::OkStatus();
  }

  void DescribeColumns() {
    std::vector<std::string>& notes = ledger_.report.notes;
    if (ledger_.amounts_status.ok()) {
      ledger_.amount_decimals = amounts_->decimals();
      amounts_->AddNotes(notes);
    } else if (amounts_) {
      notes.push_back(fmt::format("amounts are unusable: {}", Message(ledger_.amounts_status)));
    }
    if (ledger_.times_status.ok()) {
      ledger_.time_decimals = times_->decimals();
      ledger_.times_are_dates = times_->are_dates();
      times_->AddNotes(notes);
    } else if (times_) {
      notes.push_back(fmt::format("times are unusable: {}", Message(ledger_.times_status)));
    }
  }

  io::TableReader table_;
  const LedgerOptions& options_;
  const Context& context_;
  std::vector<TransferReader> readers_;
  std::optional<AmountColumn> amounts_;  // What all the readers found.
  std::optional<TimeColumn> times_;
  Ledger ledger_;
};

}  // namespace

absl::StatusOr<Ledger> LoadLedger(const std::string& path, const LedgerOptions& options,
                                  Context& context) {
  KITH_ASSIGN_OR_RETURN(const ColumnChooser chooser, ColumnChooser::Parse(options.columns));
  const auto is_header = [&](const io::Fields& names) { return chooser.IsHeader(names); };
  KITH_ASSIGN_OR_RETURN(io::TableReader table,
                        io::TableReader::Open(path, options.read, is_header, context));
  const io::Layout& layout = table.layout();
  if (layout.header.empty() && layout.sample.empty()) {
    return InvalidArgument("{}: the file is empty of transfers", table.label());
  }
  const absl::StatusOr<Columns> columns = chooser.Choose(layout);
  KITH_RETURN_IF_ERROR(
      io::InFile(fmt::format("{}:{}", table.label(), layout.first_line()), columns.status()));
  return LedgerLoader(std::move(table), options, context).Load(*columns);
}

}  // namespace kith::transfers
