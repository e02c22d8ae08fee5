#pragma once

#include <cstdint>
#include <span>

#include "core/social/network.h"

namespace kith::social {

// A hash of all that the answers depend on, the same on any machine and for any order of rows.
uint64_t Fingerprint(const Network& network, std::span<const int32_t> birthdays);

}  // namespace kith::social
