#include "core/transfers/load/asset_numbers.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "core/transfers/assets.h"
#include "core/transfers/load/transfer_reader.h"

namespace kith::transfers {
namespace {

WrittenAssets ListAssets(std::span<WorkerTransfers> workers) {
  WrittenAssets assets;
  for (const WorkerTransfers& worker : workers) {
    for (const auto& [name, number] : worker.assets.List()) {
      std::string& symbol = assets[PlainAssetName(name)];
      if (number < worker.symbols.size()) symbol = std::max(symbol, worker.symbols[number]);
    }
  }
  for (WorkerTransfers& worker : workers) {
    if (assets.empty()) break;
    worker.details.resize(worker.count, {0, 0});
    if (std::ranges::count(worker.details, 0, &TransferDetails::asset) > 0) assets.try_emplace("");
  }
  return assets;
}

// "$5" beside "5 USD" is the same money, unless the ledger has another currency with that sign.
bool SignMeansUsd(const WrittenAssets& assets) {
  constexpr std::array kOthers = {"ARS", "AUD", "C$",  "CAD", "CLP", "COP", "HKD",
                                  "MX$", "MXN", "NZD", "S$",  "SGD", "TWD"};
  return assets.contains("USD") &&
         std::ranges::none_of(kOthers, [&](const char* name) { return assets.contains(name); });
}

}  // namespace

AssetNumbers::AssetNumbers(WrittenAssets written) : sign_means_usd_(SignMeansUsd(written)) {
  if (sign_means_usd_) written.erase("$");
  if (written.size() <= 2) written.erase("");
  for (auto& [name, symbol] : written) {
    assets_.emplace_hint(assets_.end(), name,
                         Listed{static_cast<uint32_t>(assets_.size()), std::move(symbol)});
  }
}

uint32_t AssetNumbers::NumberOf(std::string_view name) const {
  if (assets_.size() < 2) return 0;
  return assets_.find(ImpliedBy(name) == ImpliedAsset::kByDollarSign ? "USD" : name)->second.number;
}

ImpliedAsset AssetNumbers::ImpliedBy(std::string_view name) const {
  if (name.empty() && assets_.size() == 1) return ImpliedAsset::kOnlyOne;
  return name == "$" && sign_means_usd_ ? ImpliedAsset::kByDollarSign : ImpliedAsset::kNo;
}

void AssetNumbers::ListIn(Ledger& ledger) const {
  for (const auto& [name, asset] : assets_) {
    ledger.asset_names.Add(name);
    ledger.asset_symbols.Add(asset.symbol);
  }
}

void MarkImplied(ImpliedAsset asset, uint32_t line, Buffer<ImpliedAsset>& implied_assets) {
  if (asset == ImpliedAsset::kNo) return;
  if (line >= implied_assets.size()) implied_assets.resize(size_t{line} + 1, ImpliedAsset::kNo);
  implied_assets[line] = asset;
}

Buffer<ImpliedAsset> NumberAssets(std::span<WorkerTransfers> workers, Ledger& ledger) {
  const AssetNumbers assets(ListAssets(workers));
  assets.ListIn(ledger);
  Buffer<ImpliedAsset> implied_assets;
  for (WorkerTransfers& worker : workers) {
    // A row without an asset has the number 0 in either numbering.
    std::vector<std::pair<uint32_t, ImpliedAsset>> meanings = {{0, assets.ImpliedBy("")}};
    for (const auto& [name, number] : worker.assets.List()) {
      const std::string plain = PlainAssetName(name);
      meanings.emplace_back(assets.NumberOf(plain), assets.ImpliedBy(plain));
    }
    for (size_t i = 0; i < worker.details.size(); ++i) {
      const auto [number, implied] = meanings[worker.details[i].asset];
      worker.details[i].asset = number;
      if (implied != ImpliedAsset::kNo)
        MarkImplied(implied, worker.transfers[i].line, implied_assets);
    }
  }
  return implied_assets;
}

}  // namespace kith::transfers
