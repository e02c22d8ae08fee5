#include "core/transfers/cycles/step_code.h"

#include <algorithm>

namespace kith::transfers {
namespace {

constexpr int kMostGradeBits = 12;

// The smallest and the largest amount of a grade.
struct Extent {
  uint64_t least = UINT64_MAX;
  uint64_t most = 0;

  void Add(uint64_t amount) {
    least = std::min(least, amount);
    most = std::max(most, amount);
  }
};

// For each grade, the others that are neither `below(own, other)` nor `above(own, other)`.
template <typename Below, typename Above>
std::vector<Grades> Tabulate(const std::vector<Extent>& extents, const Below& below,
                             const Above& above) {
  const auto size = static_cast<int16_t>(extents.size());
  std::vector<Grades> table;
  Grades range = {0, -1};
  for (const Extent& own : extents) {
    while (range.lowest < size && below(own, extents[range.lowest])) ++range.lowest;
    while (range.highest + 1 < size && !above(own, extents[range.highest + 1])) ++range.highest;
    table.push_back(range);
  }
  return table;
}

bool SomePairHasTwoAmounts(const Ledger& ledger) {
  const Adjacency<Account>& payees = ledger.payees;
  for (Transfer t = 1; t < ledger.transfer_count(); ++t) {
    if (payees.values[t] == payees.values[t - 1] && ledger.amounts[t] != ledger.amounts[t - 1] &&
        !std::binary_search(payees.offsets.begin(), payees.offsets.end(), t)) {
      return true;
    }
  }
  return false;
}

}  // namespace

StepCode::StepCode(const Ledger& ledger, const Rules& rules) {
  if (!rules.ratio) return;
  ChooseScale(ledger);
  TabulateRatio(ledger, *rules.ratio);
}

void StepCode::ChooseScale(const Ledger& ledger) {
  const int spare_bits = 32 - static_cast<int>(std::bit_width(ledger.account_count()));
  const int fields = SomePairHasTwoAmounts(ledger) ? 2 : 1;
  const int grade_bits = std::min(kMostGradeBits, spare_bits / fields);
  account_shift_ = grade_bits * fields;
  lowest_shift_ = account_shift_ - grade_bits;
  grade_mask_ = (uint32_t{1} << grade_bits) - 1;

  Extent all;
  for (const uint64_t amount : ledger.amounts) {
    if (amount > 0) all.Add(amount);
  }
  least_logarithm_ = Logarithm(all.least);
  const uint64_t span = Logarithm(std::max(all.least, all.most)) - least_logarithm_;
  logarithm_shift_ = std::max(0, static_cast<int>(std::bit_width(span)) - grade_bits);
}

void StepCode::TabulateRatio(const Ledger& ledger, const RatioRule& ratio) {
  std::vector<Extent> extents(grade_mask_ + 1);
  for (const uint64_t amount : ledger.amounts) {
    if (amount > 0) extents[GradeOf(amount)].Add(amount);
  }
  // An unused grade copies an amount, so that the extents keep ascending.
  for (size_t grade = 1; grade < extents.size(); ++grade) {
    if (extents[grade].most == 0) extents[grade].Add(extents[grade - 1].most);
  }
  possible_after_ = Tabulate(
      extents, [&](Extent own, Extent next) { return ratio.TooSmall(own.least, next.most); },
      [&](Extent own, Extent next) { return ratio.TooLarge(own.most, next.least); });
  possible_before_ = Tabulate(
      extents, [&](Extent own, Extent before) { return ratio.TooLarge(before.most, own.least); },
      [&](Extent own, Extent before) { return ratio.TooSmall(before.least, own.most); });
  sure_after_ = Tabulate(
      extents, [&](Extent own, Extent next) { return ratio.TooSmall(own.most, next.least); },
      [&](Extent own, Extent next) { return ratio.TooLarge(own.least, next.most); });
}

}  // namespace kith::transfers
