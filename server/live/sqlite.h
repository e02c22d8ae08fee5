// As much of SQLite as the journal needs, with owners for its handles and a Status for its errors.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace kith::server {

// Parameters and columns count from 0.
class Statement {
 public:
  void Bind(int parameter, int64_t number);
  // Empty text is NULL. It must last until the statement has run.
  void Bind(int parameter, std::string_view text);

  // Runs it up to its next row, and says whether there is one. After the last, or an error, it
  // starts again.
  absl::StatusOr<bool> Step();
  // Starts it again before its last row.
  void Reset();

  int64_t Number(int column) const;
  std::string_view Text(int column) const;  // Valid until the next step.

 private:
  friend class Database;
  explicit Statement(sqlite3_stmt* handle);

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

// For one thread at a time. An error is RESOURCE_EXHAUSTED if the disk is full, and else ABORTED.
class Database {
 public:
  static absl::StatusOr<Database> Open(const std::string& path);

  absl::Status Run(const std::string& statements);
  // It must not outlive the database.
  absl::StatusOr<Statement> Prepare(const std::string& statement);
  // The one value of a query's first row; 0 for NULL.
  absl::StatusOr<int64_t> Number(const std::string& query);

 private:
  explicit Database(sqlite3* handle);

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace kith::server
