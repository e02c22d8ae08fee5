// Workers read the rows of each file in turn, with their own numbers for accounts and assets, and
// with amounts and times as written. Once all the files are known, the accounts are put in order,
// the units are chosen, and one sort applies both and builds the ledger's arrays.
#include "core/transfers/load/load_ledger.h"

#include <algorithm>
#include <filesystem>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "core/exec/worker_pool.h"
#include "core/io/escape.h"
#include "core/io/limits.h"
#include "core/status.h"
#include "core/transfers/load/alike_accounts.h"
#include "core/transfers/load/asset_numbers.h"
#include "core/transfers/load/common_units.h"
#include "core/transfers/load/fingerprint.h"
#include "core/transfers/load/ledger_notes.h"
#include "core/transfers/load/ledger_tables.h"
#include "core/transfers/load/read_file.h"
#include "core/transfers/load/transfer_sorter.h"

namespace kith::transfers {
namespace {

absl::Status RefuseRepeats(std::span<const std::string> paths) {
  std::set<std::string> seen;
  for (const std::string& path : paths) {
    std::error_code missing;
    const std::string real = std::filesystem::canonical(path, missing);
    if (seen.insert(missing ? path : real).second) continue;
    return InvalidArgument("{}: is given twice, which would double its transfers",
                           io::FileLabel(path));
  }
  return absl::OkStatus();
}

// Such as "bank.zip[march.csv]".
bool IsPartOfFile(std::string_view label) { return label.ends_with(']'); }

bool AreWholeNumbers(const NameTable& names) {
  for (size_t i = 0; i < names.size(); ++i) {
    if (!IsWholeNumber(names[i])) return false;
  }
  return true;
}

class LedgerLoader {
 public:
  LedgerLoader(const LedgerOptions& options, const ColumnRequest& request, const Context& context)
      : options_(options), request_(request), context_(context), workers_(WorkerCount()) {}

  absl::StatusOr<Ledger> Load(std::span<const std::string> paths) && {
    for (const std::string& path : paths) {
      KITH_RETURN_IF_ERROR(
          ForEachLedgerTable(path, options_, request_, context_, ledger_.notes,
                             [&](io::TableReader& table) { return Read(table, paths.size()); }));
    }
    KITH_RETURN_IF_ERROR(CheckConditions());
    KITH_RETURN_IF_ERROR(CheckNotEmpty());
    KITH_ASSIGN_OR_RETURN(const bool merged, NumberAccounts());
    Buffer<ImpliedAsset> implied_assets = NumberAssets(workers_, ledger_);
    KITH_RETURN_IF_ERROR(Arrange());
    if (merged) KITH_RETURN_IF_ERROR(DropSelfTransfers(ledger_, context_));
    ledger_.merged_spellings = merged;
    ledger_.implied_assets = std::move(implied_assets);
    ledger_.appended.file_lines = lines_;
    Report();
    ledger_.fingerprint = Fingerprint(ledger_);
    KITH_RETURN_IF_ERROR(context_.status());
    return std::move(ledger_);
  }

 private:
  absl::Status Read(io::TableReader& table, size_t paths) {
    const bool one_of_several = paths > 1 || IsPartOfFile(table.label());
    KITH_ASSIGN_OR_RETURN(FileReading file,
                          ReadLedgerFile(table, lines_, one_of_several, options_, request_,
                                         workers_, report_, ledger_.notes));
    lines_ += file.lines;
    transfers_ += file.transfers;
    if (lines_ >= io::kMaxLines || transfers_ > kMostItems) {
      return ResourceExhausted("{}: is past the limit of {} transfers or {} lines in a ledger",
                               table.label(), kMostItems, io::kMaxLines - 1);
    }
    layouts_.push_back(table.Describe());
    ledger_.files.push_back(file.file);
    files_.push_back(std::move(file));
    return absl::OkStatus();
  }

  // One export may mark failed rows where another does not, but a --where must apply somewhere.
  absl::Status CheckConditions() {
    for (size_t i = 0; i < options_.where.size(); ++i) {
      const auto applies = [i](const FileReading& file) { return file.where_applies[i].ok(); };
      if (std::ranges::none_of(files_, applies)) return files_[0].where_applies[i];
      for (const FileReading& file : files_) {
        if (applies(file)) continue;
        AddNote(Note{Note::kTransfers,
                     fmt::format("{}; so {} keeps all of this file", Message(file.where_applies[i]),
                                 io::Quote(options_.where[i]))});
      }
    }
    return absl::OkStatus();
  }

  absl::Status CheckNotEmpty() const {
    const auto has_self_transfer = [](const FileReading& file) {
      return file.found.self_transfers > 0;
    };
    if (transfers_ > 0 || std::ranges::any_of(files_, has_self_transfer)) return absl::OkStatus();
    if (report_.bad_rows > 0) {
      return InvalidArgument("every row is bad; the first is {}", report_.first_bad_rows[0]);
    }
    const FileReading& file = files_[0];
    if (file.found.rows_without_party() > 0) {
      return InvalidArgument("{}: every row lacks a party, with {}; --columns names others",
                             file.file.label, file.columns.Describe(file.layout));
    }
    return InvalidArgument("{}: {}", file.file.label,
                           file.found.unwanted_rows > 0 ? "--where or --negative leaves no transfer"
                                                        : "the file is empty of transfers");
  }

  // Returns whether any spellings were merged.
  absl::StatusOr<bool> NumberAccounts() {
    std::vector<AccountIds*> ids;
    for (WorkerTransfers& worker : workers_) ids.push_back(&worker.accounts);
    ledger_.numeric_ids = std::ranges::none_of(
        files_, [](const FileReading& file) { return static_cast<bool>(file.found.text_id); });
    KITH_ASSIGN_OR_RETURN(ledger_.accounts, OrderAccounts(ids, ledger_.numeric_ids, context_));
    if (ledger_.accounts.size() > kMostItems) {
      return ResourceExhausted("the ledger is past the limit of {} accounts", kMostItems);
    }
    if (options_.exact_ids) {
      ledger_.spellings = Spellings::kExact;
      return false;
    }
    if (ledger_.numeric_ids || AreWholeNumbers(ledger_.accounts))
      ledger_.spellings = Spellings::kWholeNumbers;
    Buffer<Account> renumbered;
    if (!ledger_.numeric_ids) {
      KITH_ASSIGN_OR_RETURN(renumbered, MergeSpellings(ledger_, context_));
      AddNote(NoteOnLookAlikes(ledger_.accounts, context_));
      AddNote(NoteOnPlaceholders(ledger_));
    }
    for (size_t i = 0; i < ids.size() && !renumbered.empty(); ++i) {
      for (Account& account : ids[i]->accounts()) account = renumbered[account];
    }
    AddNote(NoteOnBanks(ledger_, files_, request_, workers_));
    return !renumbered.empty();
  }

  std::vector<TransferBlock> TakeBlocks(bool with_details) {
    std::vector<TransferBlock> blocks;
    for (size_t i = 0; i < workers_.size(); ++i) {
      WorkerTransfers& worker = workers_[i];
      worker.details.resize(with_details ? worker.count : 0, {0, 0});
      std::vector<Buffer<ParsedTransfer>> own;
      worker.transfers.MoveBlocksTo(own);
      std::span<TransferDetails> details = worker.details;
      for (Buffer<ParsedTransfer>& transfers : own) {
        const size_t count = with_details ? transfers.size() : 0;
        blocks.push_back({i, std::move(transfers), details.first(count)});
        details = details.subspan(count);
      }
    }
    return blocks;
  }

  absl::Status Arrange() {
    const auto any_file = [&](auto has) {
      return std::ranges::any_of(files_, has, &FileReading::columns);
    };
    const bool has_amounts = any_file([](const Columns& columns) { return columns.amount.ok(); });
    const bool has_sequences =
        any_file([](const Columns& columns) { return !columns.sequence.empty(); });
    const bool has_assets = ledger_.asset_names.size() > 1;
    std::vector<TransferBlock> blocks = TakeBlocks(has_assets || has_sequences);
    TransferSorter sorter(blocks, ledger_.accounts.size());
    CommonUnits units(files_, ledger_);
    const auto settle = [&](TransferBlock& block) {
      const std::span<const Account> accounts = workers_[block.worker].accounts.accounts();
      for (ParsedTransfer& transfer : block.transfers) {
        transfer.source = accounts[transfer.source];
        transfer.target = accounts[transfer.target];
      }
      units.Settle(block.transfers);
    };
    sorter.GroupBlocks(settle, context_);
    units.Finish(blocks, context_);
    if (has_amounts) ledger_.amounts.resize(transfers_);
    if (has_assets) ledger_.assets.resize(transfers_);
    if (ledger_.times_status.ok()) ledger_.times.resize(transfers_);
    if (ledger_.times_status.ok() && has_sequences) ledger_.sequences.resize(transfers_);
    sorter.Fill(ledger_, context_);
    return context_.status();
  }

  void AddNote(std::optional<Note> note) {
    if (note) ledger_.notes.push_back(*std::move(note));
  }

  void Report() {
    AddNotesOnFiles(files_, options_, request_, ledger_);
    std::vector<std::string> lines;
    for (size_t i = 0; i < files_.size(); ++i) {
      const FileReading& file = files_[i];
      ledger_.self_transfers += file.found.self_transfers;
      ledger_.missing_parties += file.found.rows_without_party();
      ledger_.unwanted_rows += file.found.unwanted_rows;
      const bool named = files_.size() > 1 || IsPartOfFile(file.file.label);
      lines.push_back(named ? fmt::format("{}: {}", file.file.label, layouts_[i]) : layouts_[i]);
      lines.push_back("columns: " + file.columns.Describe(file.layout));
    }
    std::ranges::move(report_.notes, std::back_inserter(lines));
    std::ranges::move(DescribeDecisions(ledger_, files_), std::back_inserter(lines));
    report_.notes = std::move(lines);
    ledger_.report = std::move(report_);
  }

  const LedgerOptions& options_;
  const ColumnRequest& request_;
  const Context& context_;
  std::vector<WorkerTransfers> workers_;
  std::vector<FileReading> files_;
  std::vector<std::string> layouts_;  // How each of those is written.
  uint64_t lines_ = 0;
  uint64_t transfers_ = 0;
  io::LoadReport report_;
  Ledger ledger_;
};

}  // namespace

absl::StatusOr<Ledger> LoadLedger(std::span<const std::string> paths, const LedgerOptions& options,
                                  Context& context) {
  if (paths.empty()) return InvalidArgument("a ledger needs a file");
  KITH_RETURN_IF_ERROR(RefuseRepeats(paths));
  KITH_ASSIGN_OR_RETURN(const ColumnRequest request, ColumnRequest::Parse(options.columns));
  return LedgerLoader(options, request, context).Load(paths);
}

}  // namespace kith::transfers
