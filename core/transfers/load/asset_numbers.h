#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "core/transfers/ledger.h"

namespace kith::transfers {

struct WorkerTransfers;

// The plain name of each asset that some row has, with its symbol. "" if a row has none.
using WrittenAssets = std::map<std::string, std::string, std::less<>>;

// A ledger's assets. A transfer that names none is in the only asset or, if there are several, in
// one more that has no name.
class AssetNumbers {
 public:
  explicit AssetNumbers(WrittenAssets written);

  // Both take a name of `written`.
  uint32_t NumberOf(std::string_view name) const;
  ImpliedAsset ImpliedBy(std::string_view name) const;

  void ListIn(Ledger& ledger) const;

 private:
  struct Listed {
    uint32_t number = 0;
    std::string symbol;
  };

  std::map<std::string, Listed, std::less<>> assets_;
  bool sign_means_usd_ = false;
};

// Notes in Ledger::implied_assets that the row on `line` has this asset.
void MarkImplied(ImpliedAsset asset, uint32_t line, Buffer<ImpliedAsset>& implied_assets);

// Lists the assets in `ledger`, and gives the workers' details those numbers. Returns the ledger's
// `implied_assets`.
Buffer<ImpliedAsset> NumberAssets(std::span<WorkerTransfers> workers, Ledger& ledger);

}  // namespace kith::transfers
