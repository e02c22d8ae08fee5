#pragma once

#include <bit>
#include <cstdint>
#include <span>

namespace kith::social {

// Division by a constant that is expected to leave no remainder, as one multiplication (Granlund
// and Montgomery, "Division by Invariant Integers using Multiplication", section 9).
class ExactDivisor {
 public:
  explicit ExactDivisor(uint64_t divisor = 0);

  uint64_t divisor() const { return divisor_; }
  // For a multiple of the divisor, the quotient. For other numbers, more than any such quotient.
  uint64_t Quotient(uint64_t number) const { return std::rotr(number * inverse_, shift_); }
  bool Divides(uint64_t number) const { return Quotient(number) <= largest_quotient_; }

 private:
  uint64_t divisor_;
  uint64_t inverse_ = 1;
  uint64_t largest_quotient_ = 0;
  int shift_ = 0;
};

// How many ids there are, and the coarsest grid that they all lie on.
class IdSpread {
 public:
  void Add(std::span<const uint64_t> ids);
  void Merge(const IdSpread& other);

  uint64_t count() const { return count_; }
  // The id's position on the grid; past `last_step()` for an id that is off it.
  uint64_t StepOf(uint64_t id) const { return stride_.Quotient(id - lowest_); }
  uint64_t last_step() const { return count_ == 0 ? 0 : StepOf(highest_); }

 private:
  uint64_t count_ = 0;
  uint64_t lowest_ = UINT64_MAX;
  uint64_t highest_ = 0;
  ExactDivisor stride_;
};

}  // namespace kith::social
