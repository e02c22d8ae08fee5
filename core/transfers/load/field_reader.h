// What the fields of a ledger's row mean.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "core/io/example.h"
#include "core/io/table/rows.h"
#include "core/transfers/load/amount_column.h"
#include "core/transfers/load/columns.h"
#include "core/transfers/load/parsed_transfer.h"
#include "core/transfers/load/row_conditions.h"
#include "core/transfers/load/time_column.h"

namespace kith::transfers {

// How to read the rows of one file.
struct RowRules {
  const LedgerOptions& options;
  Columns columns;
  RowConditions conditions;
  uint32_t lines_before = 0;  // In the earlier files.
};

// What some rows of one file showed.
struct RowFindings {
  RowFindings(const RowRules& rules, const io::Layout& layout);
  void Merge(const RowFindings& other);
  uint64_t rows_without_party() const {
    return missing_parties[kSource].count + missing_parties[kTarget].count;
  }

  AmountColumn amounts;
  TimeColumn times;
  FailureMarks failures;
  std::array<io::Tally, 2> missing_parties;  // By Role. A row counts once.
  io::Tally missing_sequences;
  io::Example text_id;
  uint64_t self_transfers = 0;
  uint64_t unwanted_rows = 0;
};

// Reads the fields of one worker's rows. A text that it returns lasts until it reads that field of
// another row. Functions that give nothing, or false, do so for a row that is bad or unwanted, and
// have reported it.
class FieldReader {
 public:
  FieldReader(const RowRules& rules, RowFindings none);

  RowFindings& found() { return found_; }
  const RowFindings& found() const { return found_; }
  // Whether each id is one field, as it stands.
  bool has_plain_ids() const { return has_plain_ids_; }

  // Tests the conditions too. By Role.
  std::optional<std::array<std::string_view, 2>> Parties(io::Row row, io::Rows& rows);

  // A mantissa past 64 bits goes to `wide`, which must outlive the transfer.
  bool Amount(io::Row row, io::Rows& rows, ParsedTransfer& transfer, std::deque<WideInteger>& wide);
  // What the last amount said besides its value: an asset, and whether the target paid the source.
  std::string_view sign() const { return sign_; }
  bool reversed() const { return reversed_; }

  std::string_view Time(io::Row row);
  // The sign in the amount counts where no column names the asset.
  std::string_view Asset(io::Row row, std::string_view sign);
  uint64_t Sequence(io::Row row);

 private:
  std::optional<std::string_view> Party(io::Row row, Role party, io::Rows& rows);

  const RowRules& rules_;
  const Columns& columns_;
  RowFindings found_;
  const bool has_plain_ids_;
  std::string_view sign_;
  bool reversed_ = false;
  std::array<std::string, 2> joined_ids_;
  std::string joined_time_;
  std::string joined_asset_;
};

}  // namespace kith::transfers
