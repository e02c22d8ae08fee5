#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "core/exec/buffer.h"
#include "core/social/tables.h"

namespace kith::social {

// One bit for each person of a network: small enough to stay in the cache.
class PersonSet {
 public:
  explicit PersonSet(size_t persons = 0) : words_(persons / 64 + 1) {}

  bool Contains(Person person) const { return (words_[person / 64] & Bit(person)) != 0; }

  // Whether `person` is new to the set.
  bool Insert(Person person) {
    const bool is_new = !Contains(person);
    words_[person / 64] |= Bit(person);
    return is_new;
  }

  // Empties the set, given all that is in it.
  void Clear(std::span<const Person> contents) {
    if (contents.size() > words_.size() / 8) return words_.assign(words_.size(), 0);
    for (const Person person : contents) words_[person / 64] = 0;
  }

  Buffer<Person> Ascending() const {
    Buffer<Person> persons;
    for (size_t i = 0; i < words_.size(); ++i) {
      for (uint64_t word = words_[i]; word != 0; word &= word - 1) {
        persons.push_back(i * 64 + std::countr_zero(word));
      }
    }
    return persons;
  }

 private:
  static uint64_t Bit(Person person) { return uint64_t{1} << (person % 64); }

  std::vector<uint64_t> words_;
};

}  // namespace kith::social
