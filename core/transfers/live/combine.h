#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include "core/exec/context.h"
#include "core/graph/name_table.h"
#include "core/transfers/ledger.h"
#include "core/transfers/live/conventions.h"
#include "core/transfers/live/payment.h"
#include "core/transfers/load/asset_numbers.h"

namespace kith::transfers {

// Payments to add to a ledger, and what holds for the two together.
struct Additions {
  size_t count;
  absl::FunctionRef<const Payment&(size_t)> payment;  // Each pair's in the order of their lines.
  // By the payments' numbers for the accounts, of which the ledger's are the first.
  const NameTable& names;
  bool numeric_ids;
  const Conventions& conventions;
  const AssetNumbers& assets;
};

// The accounts and transfers that loading them all would give, with the base's files and no more
// of the account of its load. Linear, but for sorting what is new. Runs in parallel.
absl::StatusOr<Ledger> Combine(const Ledger& base, const Additions& additions,
                               const Context& context);

}  // namespace kith::transfers
