// The names that real exports give to the columns of a ledger.
#pragma once

#include <string_view>

namespace kith::transfers {

enum Role { kSource, kTarget, kAmount, kTime };

// How surely a name stands for a role. A column with a better fit beats one with a worse.
enum class Fit {
  kNone,
  kLoose,  // "sender_name", "amount_paid", "value_date".
  kPlain,  // "sender", "amount", "date".
  kExact,  // "sender_account".
};

Fit FitOfName(std::string_view name, Role role);

// Whether the name is "Account" or the like, which says nothing of the direction.
bool IsBareAccountName(std::string_view name);

// Whether the name is "From Bank" or the like, which gives that to the column after it.
bool IsBankName(std::string_view name, Role role);

}  // namespace kith::transfers
