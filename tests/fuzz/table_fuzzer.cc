// Reads any bytes as a table, and as a ledger. The input's length chooses the block size.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <string>

#include "core/io/utf8.h"
#include "core/status.h"
#include "core/transfers/load/load_ledger.h"
#include "tests/fuzz/require.h"
#include "tests/unit/io/whole_table.h"

namespace kith {
namespace {

std::string Store(const uint8_t* data, size_t size) {
  static const int file = memfd_create("table", 0);
  Require(ftruncate(file, 0) == 0 && pwrite(file, data, size, 0) == static_cast<ssize_t>(size),
          "the input can be stored");
  return "/proc/self/fd/" + std::to_string(file);
}

void CheckTable(const std::string& path, size_t block_bytes) {
  const io::ReadOptions options = {.skip_bad_rows = true};
  const io::WholeTable whole = io::ReadWholeTable(path, options);
  const io::WholeTable cut = io::ReadWholeTable(path, options, {.block_bytes = block_bytes});
  RequireSafeToPrint(Message(whole.status));
  Require(cut.status == whole.status, "the outcome does not depend on where blocks end");
  if (!whole.status.ok()) return;
  Require(cut.rows == whole.rows && cut.report.first_bad_rows == whole.report.first_bad_rows,
          "the rows do not depend on where blocks end");
  for (const auto& [line, fields] : whole.rows) {
    Require(std::all_of(fields.begin(), fields.end(), io::IsUtf8), "fields are UTF-8");
  }
}

void CheckLedger(const std::string& path) {
  Context context;
  const auto ledger = transfers::LoadLedger(path, {.read = {.skip_bad_rows = true}}, context);
  RequireSafeToPrint(Message(ledger.status()));
  if (!ledger.ok()) return;
  RequireSafeToPrint(Message(ledger->amounts_status));
  RequireSafeToPrint(Message(ledger->times_status));
  for (const std::string& note : ledger->report.notes) RequireSafeToPrint(note);
  for (const std::string& row : ledger->report.first_bad_rows) RequireSafeToPrint(row);
  for (transfers::Account account = 0; account < ledger->account_count(); ++account) {
    Require(ledger->FindAccount(ledger->accounts[account]).value_or(account + 1) == account,
            "accounts are distinct and in order");
    const auto payees = ledger->payees[account];
    Require(std::is_sorted(payees.begin(), payees.end()), "payees are in order");
    Require(std::count(payees.begin(), payees.end(), account) == 0, "self-transfers are left out");
  }
  for (transfers::Transfer transfer = 0; transfer < ledger->transfer_count(); ++transfer) {
    Require(ledger->AmountText(transfer).empty() != ledger->amounts_status.ok() &&
                ledger->TimeText(transfer).empty() != ledger->times_status.ok(),
            "a usable column has a value for each transfer");
  }
}

}  // namespace
}  // namespace kith

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static kith::WorkerPool pool(1);
  const std::string path = kith::Store(data, size);
  pool.Run([&] {
    kith::CheckTable(path, 5 + size % 32);
    kith::CheckLedger(path);
  });
  return 0;
}
