#pragma once

#include <cstdint>

#include "core/transfers/ledger.h"

namespace kith::transfers {

// A hash of the accounts and transfers, whatever their order or spelling in the file.
uint64_t Fingerprint(const Ledger& ledger);

}  // namespace kith::transfers
