#include "core/transfers/load/ledger_tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "core/io/escape.h"
#include "core/io/table/table_file.h"
#include "core/status.h"
#include "core/transfers/load/columns.h"

namespace kith::transfers {
namespace {

using Table = io::TableFile::Table;
using Tables = std::vector<const Table*>;

constexpr size_t kMostTablesShown = 10;

std::string ListNames(const Tables& tables) {
  std::vector<std::string> names;
  for (const Table* table : tables) {
    if (names.size() < kMostTablesShown) names.push_back(io::Quote(table->name));
  }
  return fmt::format("{}{}", fmt::join(names, ", "), tables.size() > names.size() ? ", ..." : "");
}

bool IsDocumentation(const Table& table) {
  const std::string key = io::ColumnKey(table.name.substr(table.name.rfind('/') + 1));
  return key.starts_with("readme") || key.starts_with("licen") || table.name.ends_with(".md");
}

class TablePicker {
 public:
  TablePicker(const LedgerOptions& options, const ColumnRequest& request, const Context& context)
      : options_(options), request_(request), context_(context) {}

  absl::StatusOr<io::TableReader> Open(const Table& table) const {
    KITH_ASSIGN_OR_RETURN(io::TableText text, table.open());
    if (!text.hints.has_header.has_value()) text.hints.has_header = options_.header;
    const auto is_header = [&](const io::Fields& names) { return request_.IsHeader(names); };
    return io::TableReader::Open(std::move(text), options_.read, is_header, context_);
  }

  absl::StatusOr<Tables> Pick(const io::TableFile& file, const std::string& label,
                              std::vector<Note>& notes) const {
    Tables all;
    for (const Table& table : file.tables) all.push_back(&table);
    if (file.kind == io::TableFile::Kind::kText) return all;
    if (!options_.tables.empty()) return Requested(all, label);
    if (all.size() == 1) return all;

    Tables named;    // Their headers name the parties.
    Tables unnamed;  // They have columns that could be taken by position.
    KITH_RETURN_IF_ERROR(Classify(all, named, unnamed));
    const bool is_zip = file.kind == io::TableFile::Kind::kZip;
    const Tables& likeliest = named.empty() ? unnamed : named;
    if (likeliest.empty() || (is_zip && named.empty() && unnamed.size() > 1)) {
      return InvalidArgument(
          "{}: no header names a source and a target in {}; choose with --table "
          "NAME, and name the columns with --columns",
          label, ListNames(all));
    }
    const Tables picked = is_zip ? likeliest : Tables{likeliest[0]};
    Tables others(likeliest.begin() + picked.size(), likeliest.end());
    if (is_zip && !named.empty()) others = unnamed;
    if (!others.empty()) {
      notes.push_back({Note::kTransfers,
                       fmt::format("{}: {} was read, and not {}; --table NAME, once for each, says "
                                   "which to read",
                                   label, ListNames(picked), ListNames(others))});
    }
    return picked;
  }

 private:
  absl::StatusOr<Tables> Requested(const Tables& all, const std::string& label) const {
    Tables picked;
    for (const std::string& name : options_.tables) {
      const auto found = std::ranges::find(all, name, &Table::name);
      if (found == all.end()) {
        return InvalidArgument("{}: --table names {}, but it holds {}", label, io::Quote(name),
                               ListNames(all));
      }
      if (std::ranges::count(picked, *found) == 0) picked.push_back(*found);
    }
    return picked;
  }

  absl::Status Classify(const Tables& all, Tables& named, Tables& unnamed) const {
    for (const Table* table : all) {
      if (IsDocumentation(*table)) continue;
      const absl::StatusOr<io::TableReader> reader = Open(*table);
      if (absl::IsInvalidArgument(reader.status())) continue;  // Empty, or not text.
      KITH_RETURN_IF_ERROR(reader.status());
      const io::Layout& layout = reader->layout();
      if (layout.sample.empty()) continue;
      if (!layout.header.empty() && request_.IsHeader(layout.header)) {
        named.push_back(table);
      } else if (ChooseColumns(layout, request_, options_.time_format).ok()) {
        unnamed.push_back(table);
      }
    }
    return absl::OkStatus();
  }

  const LedgerOptions& options_;
  const ColumnRequest& request_;
  const Context& context_;
};

}  // namespace

absl::Status ForEachLedgerTable(const std::string& path, const LedgerOptions& options,
                                const ColumnRequest& request, const Context& context,
                                std::vector<Note>& notes,
                                absl::FunctionRef<absl::Status(io::TableReader&)> read) {
  KITH_ASSIGN_OR_RETURN(const io::TableFile file, io::OpenTableFile(path, options.read, context));
  const TablePicker picker(options, request, context);
  KITH_ASSIGN_OR_RETURN(const Tables tables, picker.Pick(file, io::FileLabel(path), notes));
  for (const Table* table : tables) {
    KITH_ASSIGN_OR_RETURN(io::TableReader reader, picker.Open(*table));
    KITH_RETURN_IF_ERROR(read(reader));
  }
  return absl::OkStatus();
}

}  // namespace kith::transfers
