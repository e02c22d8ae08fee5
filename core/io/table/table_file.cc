#include "core/io/table/table_file.h"

#include <memory>
#include <utility>

#include "core/io/escape.h"
#include "core/io/limits.h"
#include "core/io/packed/archives.h"
#include "core/io/packed/workbook.h"
#include "core/io/table/edge_lists.h"
#include "core/status.h"

namespace kith::io {
namespace {

absl::StatusOr<TableText> AsTableText(std::unique_ptr<ByteStream> bytes,
                                      const std::string& encoding) {
  KITH_ASSIGN_OR_RETURN(const std::string_view compression, CompressionOf(*bytes));
  if (!compression.empty()) {
    KITH_ASSIGN_OR_RETURN(bytes, Decompress(std::move(bytes), compression));
  }
  TableText table;
  KITH_ASSIGN_OR_RETURN(table.text, DecodeText(std::move(bytes), encoding));
  if (!compression.empty()) table.text.traits.emplace(table.text.traits.begin(), compression);
  KITH_RETURN_IF_ERROR(RecogniseEdgeList(table));
  return table;
}

// Gives the table that `open()` returns its label, or else its error.
template <typename Open>
TableFile::Table Labelled(std::string_view file, const std::string& name, Open open) {
  const std::string label =
      name.empty() ? std::string(file) : fmt::format("{}[{}]", file, Escape(name));
  return {name, label, [label, open]() -> absl::StatusOr<TableText> {
            absl::StatusOr<TableText> table = open();
            KITH_RETURN_IF_ERROR(InFile(label, table.status()));
            table->label = label;
            return table;
          }};
}

absl::StatusOr<TableFile> SheetsOf(ZipArchive zip, const std::string& label) {
  KITH_ASSIGN_OR_RETURN(const Workbook workbook, Workbook::Open(std::move(zip)));
  TableFile file = {.kind = TableFile::Kind::kWorkbook};
  for (const Workbook::Sheet& sheet : workbook.sheets()) {
    const auto open = [workbook, sheet]() -> absl::StatusOr<TableText> {
      TableText table = {.text = {.decoder = TextDecoder("UTF-8"), .traits = {"a sheet"}},
                         .hints = {.separator = ',', .ragged = true}};
      KITH_ASSIGN_OR_RETURN(table.text.bytes, workbook.Read(sheet));
      return table;
    };
    file.tables.push_back(Labelled(label, sheet.name, open));
  }
  if (file.tables.empty()) return InvalidArgument("is a workbook with no sheet of cells");
  return file;
}

// What archivers and file managers add: "__MACOSX/._a.csv", ".DS_Store".
bool IsHiddenFile(std::string_view path) {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  return name.starts_with('.') || path.starts_with("__MACOSX/") || name == "Thumbs.db";
}

absl::StatusOr<TableFile> FilesOf(const ZipArchive& zip, const std::string& label,
                                  const std::string& encoding) {
  if (zip.Find("xl/workbook.bin") || (zip.Find("mimetype") && zip.Find("content.xml"))) {
    return InvalidArgument("is an .xlsb or OpenDocument file; save it as .xlsx or CSV");
  }
  TableFile file = {.kind = TableFile::Kind::kZip};
  for (const ZipArchive::Entry& entry : zip.entries()) {
    if (IsHiddenFile(entry.path)) continue;
    const auto open = [zip, entry, encoding]() -> absl::StatusOr<TableText> {
      KITH_ASSIGN_OR_RETURN(std::unique_ptr<ByteStream> bytes, zip.Read(entry, kMaxTableBytes));
      return AsTableText(std::move(bytes), encoding);
    };
    file.tables.push_back(Labelled(label, entry.path, open));
  }
  if (file.tables.empty()) return InvalidArgument("is a zip archive with no file in it");
  return file;
}

absl::StatusOr<TableFile> FindTables(const std::string& path, const ReadOptions& options,
                                     const Context& context) {
  const std::string label = FileLabel(path);
  const std::string& encoding = options.encoding;
  KITH_ASSIGN_OR_RETURN(std::unique_ptr<ByteStream> bytes,
                        OpenBytes(path, kMaxTableBytes, context, options.pipe_reads));
  KITH_ASSIGN_OR_RETURN(const bool is_zip, IsZip(*bytes));
  if (!is_zip) {
    const auto held = std::make_shared<std::unique_ptr<ByteStream>>(std::move(bytes));
    const auto open = [held, encoding] { return AsTableText(std::move(*held), encoding); };
    return TableFile{.tables = {Labelled(label, "", open)}};
  }
  KITH_ASSIGN_OR_RETURN(ZipArchive zip, ZipArchive::Open(std::move(bytes), context));
  return IsWorkbook(zip) ? SheetsOf(std::move(zip), label) : FilesOf(zip, label, encoding);
}

}  // namespace

absl::StatusOr<TableFile> OpenTableFile(const std::string& path, const ReadOptions& options,
                                        const Context& context) {
  absl::StatusOr<TableFile> file = FindTables(path, options, context);
  KITH_RETURN_IF_ERROR(InFile(FileLabel(path), file.status()));
  return file;
}

}  // namespace kith::io
