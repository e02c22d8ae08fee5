#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/transfers/ledger.h"
#include "core/transfers/load/asset_numbers.h"

namespace kith::transfers {

// How a growing ledger shows and orders its accounts, and groups its assets. An appended row may
// change each of these: a first text id, a second spelling, a second currency. This remembers the
// line on which it did, so that an old row is still answered for as it was then.
//
// One thread may note rows, in order, while others ask.
class Naming {
 public:
  // Linear in the accounts of the ledger as it was loaded.
  explicit Naming(const Ledger& loaded);

  void NoteNewAccount(std::string_view name, uint32_t line);
  void NoteSelfTransfer(std::string_view name, uint32_t line);
  // A row spells an account otherwise than the ledger has it.
  void NoteSpelling(std::string_view known, std::string_view written, Spellings spellings,
                    uint32_t line);
  // Returns a copy of `name` that lasts as long as this.
  std::string_view NoteAsset(std::string_view name, std::string_view symbol, uint32_t line);

  // Each of these is of the ledger that has the rows before `line`.
  bool NumericBefore(uint32_t line) const;
  std::string ShownBefore(std::string_view name, Spellings spellings, uint32_t line) const;
  WrittenAssets AssetsBefore(uint32_t line) const;

  bool HasAsset(std::string_view name) const;
  // Whether ShownBefore can give any account another name.
  bool has_respellings() const;
  // If any row has spelled an account in a second way.
  std::optional<Note> NoteOnSpellings() const;

 private:
  struct Since {
    uint32_t line;
    std::string text;
  };

  void CountOddNames(int64_t more, uint32_t line);

  mutable std::mutex mutex_;
  int64_t odd_names_ = 0;  // Those that are not plain numbers.
  const bool numeric_at_first_;
  std::vector<uint32_t> order_changes_;                  // Lines.
  std::map<std::string, Since, std::less<>> respelled_;  // By plain name, with the earlier one.
  std::optional<Note> spellings_note_;
  std::map<std::string, Since, std::less<>> assets_;  // With their symbols.
};

}  // namespace kith::transfers
