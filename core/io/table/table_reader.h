#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include <optional>
#include <string>
#include <vector>

#include "core/exec/context.h"
#include "core/exec/worker_pool.h"
#include "core/io/load_report.h"
#include "core/io/table/layout.h"
#include "core/io/table/rows.h"
#include "core/io/table/table_text.h"

namespace kith::io {

struct ReadPlan {
  int workers = WorkerCount();             // With one, the rows come in the order of the file.
  size_t block_bytes = size_t{128} << 10;  // A block and its marks stay in a core's own cache.
};

// Reads one file of separated values, once, in parallel and in bounded memory.
class TableReader {
 public:
  // Reads the start of the file and detects its layout. An empty file is an error.
  static absl::StatusOr<TableReader> Open(const std::string& path, const ReadOptions& options,
                                          HeaderTest is_header, const Context& context);
  static absl::StatusOr<TableReader> Open(TableText table, const ReadOptions& options,
                                          HeaderTest is_header, const Context& context);

  const std::string& label() const { return table_.label; }
  const Layout& layout() const { return layout_; }
  const Declarations& declared() const { return table_.declared; }
  // How the file is written: "gzip, separated by commas, header on line 3".
  std::string Describe() const;

  // Calls `read(rows, worker)` for each chunk of rows. Fails with the
  // first bad row of the file, or if bad rows are to be skipped, adds them to `report`.
  absl::Status Read(absl::FunctionRef<void(Rows& rows, int worker)> read, LoadReport& report,
                    const ReadPlan& plan = {});

  // After `Read`.
  const Findings& findings() const { return findings_; }
  uint64_t line_count() const { return line_count_; }
  std::optional<std::string> NoteOnCutEnd() const;

 private:
  TableReader(TableText table, bool skip_bad_rows, const Context& context)
      : table_(std::move(table)), skip_bad_rows_(skip_bad_rows), context_(&context) {}

  absl::Status ReadLayout(HeaderTest is_header);
  void Report(LoadReport& report) const;

  TableText table_;
  Layout layout_;
  bool skip_bad_rows_;
  const Context* context_;
  Findings findings_;
  uint64_t line_count_ = 0;
  bool lacked_last_line_end_ = false;
};

}  // namespace kith::io
