// The search is bound by memory, so all that its inner loops need of an arc is packed in 32 bits:
// the account that it leads to and, in the bits left over, its amount on a coarse scale. The scale
// settles nearly every ratio test. The few that it leaves open are decided on the exact amounts.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "core/transfers/cycles/rules.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// From the top: the account, the grade of the arc's smallest amount, and that of its largest. One
// grade serves as both if no pair has two amounts. Steps sort by account.
using Step = uint32_t;

// Both ends are included.
struct Grades {
  int16_t lowest;
  int16_t highest;

  bool Overlap(Grades other) const { return (lowest <= other.highest) & (other.lowest <= highest); }
  bool Contain(Grades other) const { return (lowest <= other.lowest) & (other.highest <= highest); }
};

class StepCode {
 public:
  // Without a ratio there is one grade, and every step may follow every other.
  StepCode(const Ledger& ledger, const Rules& rules);

  // Under a ratio, the amounts must be positive ones from the ledger.
  Step Encode(Account account, uint64_t smallest, uint64_t largest) const {
    return LeastStepTo(account) | GradeOf(smallest) << lowest_shift_ | GradeOf(largest);
  }
  Step LeastStepTo(Account account) const { return account << account_shift_; }
  Step Redirect(Step step, Account account) const {
    return LeastStepTo(account) | (step & (LeastStepTo(1) - 1));
  }
  Account AccountOf(Step step) const { return step >> account_shift_; }
  Grades GradesOf(Step step) const {
    return {static_cast<int16_t>(step >> lowest_shift_ & grade_mask_),
            static_cast<int16_t>(step & grade_mask_)};
  }

  // Gives the grades that a step's neighbour must overlap, for some of their amounts to be in
  // ratio. A small value, so that a loop can keep it in registers.
  struct Windows {
    const Grades* table;
    int lowest_shift;
    uint32_t grade_mask;

    Grades operator()(Step step) const {
      return {table[step >> lowest_shift & grade_mask].lowest, table[step & grade_mask].highest};
    }
  };
  Windows Possible(bool before) const {
    return {(before ? possible_before_ : possible_after_).data(), lowest_shift_, grade_mask_};
  }
  Grades PossibleAfter(Step step) const { return Possible(/*before=*/false)(step); }
  Grades PossibleBefore(Step step) const { return Possible(/*before=*/true)(step); }

  // Whether all the amounts of two steps are in ratio.
  bool SurelyInRatio(Step previous, Step next) const {
    const Grades own = GradesOf(previous);
    return Grades{sure_after_[own.highest].lowest, sure_after_[own.lowest].highest}.Contain(
        GradesOf(next));
  }

  int account_shift() const { return account_shift_; }
  int lowest_shift() const { return lowest_shift_; }
  uint32_t grade_mask() const { return grade_mask_; }

 private:
  // The bits of a double grow with its logarithm, near enough.
  static uint64_t Logarithm(uint64_t amount) {
    return std::bit_cast<uint64_t>(static_cast<double>(amount));
  }
  uint32_t GradeOf(uint64_t amount) const {
    return (Logarithm(amount) - least_logarithm_) >> logarithm_shift_ & grade_mask_;
  }

  void ChooseScale(const Ledger& ledger);
  void TabulateRatio(const Ledger& ledger, const RatioRule& ratio);

  int account_shift_ = 0;
  int lowest_shift_ = 0;
  uint32_t grade_mask_ = 0;
  uint64_t least_logarithm_ = 0;
  int logarithm_shift_ = 0;
  // For each grade.
  std::vector<Grades> possible_after_ = {{0, 0}};
  std::vector<Grades> possible_before_ = {{0, 0}};
  std::vector<Grades> sure_after_ = {{0, 0}};
};

}  // namespace kith::transfers
