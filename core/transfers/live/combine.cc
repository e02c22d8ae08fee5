#include "core/transfers/live/combine.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/exec/parallel.h"
#include "core/graph/radix_sort.h"
#include "core/io/decimal.h"
#include "core/status.h"
#include "core/transfers/load/name_numbers.h"

namespace kith::transfers {
namespace {

// The names with their old numbers, in account order. The first `known` usually are already.
Buffer<NumberedName> InAccountOrder(const Additions& additions, size_t known,
                                    const Context& context) {
  const auto before = [&](const NumberedName& a, const NumberedName& b) {
    return ComesBefore(a.id, b.id, additions.numeric_ids);
  };
  Buffer<NumberedName> names(additions.names.size());
  for (uint32_t i = 0; i < names.size(); ++i) names[i] = {additions.names[i], i};
  const auto rest = std::is_sorted_until(names.begin(), names.begin() + known, before);
  SortNames({rest, names.end()}, additions.numeric_ids, context);
  if (!context.cancelled()) std::inplace_merge(names.begin(), rest, names.end(), before);
  return names;
}

// Gives the amounts of both parts in the units of the whole, or as positions if those pass 64 bits.
class CommonAmounts {
 public:
  CommonAmounts(const Ledger& base, const Additions& additions, Ledger& whole)
      : base_(base), usable_(whole.amounts_status.ok()), decimals_(whole.amount_decimals) {
    if (!usable_) return;
    const int gained = decimals_ - base.amount_decimals;
    bool narrow = !base.wide_amounts;
    if (narrow && gained > 0 && !base.amounts.empty()) {
      narrow = io::InUnitsOf(0, {std::ranges::max(base.amounts), gained}).has_value();
      factor_ = io::InUnitsOf(0, {1, gained}).value_or(0);
    }
    for (size_t i = 0; i < additions.count && narrow; ++i)
      narrow = Narrow(additions.payment(i)).has_value();
    if (!narrow) whole.wide_amounts = wide_ = ListAmounts(additions, gained);
  }

  uint64_t Of(Transfer transfer) const {
    const uint64_t amount = base_.amounts.empty() ? 1 : base_.amounts[transfer];
    if (!wide_) return amount * factor_;
    return positions_[base_.wide_amounts
                          ? amount
                          : std::ranges::lower_bound(distinct_, amount) - distinct_.begin()];
  }
  uint64_t Of(const Payment& payment) const {
    if (!usable_)
      return payment.wide_amount ? static_cast<uint64_t>(*payment.wide_amount != 0)
                                 : payment.amount;
    return wide_ ? wide_->FirstFrom(payment.AmountIn(decimals_)) : *Narrow(payment);
  }

 private:
  std::optional<uint64_t> Narrow(const Payment& payment) const {
    if (payment.wide_amount) return std::nullopt;
    return io::InUnitsOf(-decimals_, {payment.amount, payment.amount_exponent});
  }

  std::shared_ptr<const WideAmounts> ListAmounts(const Additions& additions, int gained) {
    if (!base_.wide_amounts) {
      distinct_ = base_.amounts;
      Buffer<uint64_t> scratch;
      RadixSort(distinct_, scratch, std::identity());
      distinct_.erase(std::unique(distinct_.begin(), distinct_.end()), distinct_.end());
    }
    std::vector<WideInteger> added = {0};
    for (size_t i = 0; i < additions.count; ++i)
      added.push_back(additions.payment(i).AmountIn(decimals_));
    std::ranges::sort(added);

    std::vector<WideInteger> all;
    const auto list = [&](const WideInteger& value) {
      if (all.empty() || all.back() != value) all.push_back(value);
    };
    positions_.resize(base_.wide_amounts ? base_.wide_amounts->size() : distinct_.size());
    all.reserve(positions_.size() + added.size());
    auto next = added.begin();
    for (size_t i = 0; i < positions_.size(); ++i) {
      WideInteger value = base_.wide_amounts ? base_.wide_amounts->Exact(i) : distinct_[i];
      if (gained > 0 && value != 0) value *= PowerOfTen(gained);
      for (; next != added.end() && *next < value; ++next) list(*next);
      list(value);
      positions_[i] = all.size() - 1;
    }
    std::for_each(next, added.end(), list);
    return std::make_shared<const WideAmounts>(std::move(all));
  }

  const Ledger& base_;
  const bool usable_;
  const int decimals_;
  uint64_t factor_ = 1;
  std::shared_ptr<const WideAmounts> wide_;
  Buffer<uint64_t> distinct_;   // The base's amounts, if only the whole is wide.
  Buffer<uint32_t> positions_;  // In the whole's list, for those or for the base's own list.
};

class Combiner {
 public:
  Combiner(const Ledger& base, const Additions& additions, Ledger& whole)
      : base_(base), additions_(additions), whole_(whole), amounts_(base, additions, whole) {}

  absl::Status Fill(const Context& context) {
    const Buffer<NumberedName> order = InAccountOrder(additions_, base_.account_count(), context);
    KITH_RETURN_IF_ERROR(context.status());
    added_ = GroupByKey(order.size(), [&](const auto& add) {
      for (uint32_t i = 0; i < additions_.count; ++i) add(additions_.payment(i).source, i);
    });
    renumbered_.resize(order.size());
    Buffer<uint32_t>& offsets = whole_.payees.offsets;
    for (const auto& [name, old] : order) {
      renumbered_[old] = whole_.accounts.size();
      whole_.accounts.Add(name);
      offsets.push_back(offsets.back() + OldTransfers(old).size() + added_.degree(old));
    }
    MakeRoom(offsets.back());
    ParallelRanges(order.size(), 1024, [&](size_t begin, size_t end, int /*worker*/) {
      Buffer<Source> sources;
      Buffer<Source> scratch;
      for (size_t account = begin; account < end && !context.cancelled(); ++account) {
        ListSources(order[account].number, sources, scratch);
        Transfer at = offsets[account];
        for (const Source& source : sources) Write(source, at++);
      }
    });
    return context.status();
  }

 private:
  // Where a transfer of the whole comes from.
  struct Source {
    Account target;
    uint32_t index : 31;
    uint32_t is_added : 1;
  };

  std::span<const Account> OldTransfers(Account old) const {
    return old < base_.account_count() ? base_.payees[old] : std::span<const Account>();
  }

  void MakeRoom(size_t count) {
    whole_.payees.values.resize(count);
    whole_.lines.resize(count);
    if (additions_.conventions.has_amounts()) whole_.amounts.resize(count);
    if (whole_.asset_names.size() > 1) whole_.assets.resize(count);
    if (!whole_.times_status.ok()) return;
    whole_.times.resize(count);
    if (additions_.conventions.has_sequences()) whole_.sequences.resize(count);
    time_factor_ = SmallPowerOfTen(whole_.time_decimals - base_.time_decimals);
  }

  // By target, and then by line.
  void ListSources(Account old, Buffer<Source>& sources, Buffer<Source>& scratch) const {
    const std::span<const Account> targets = OldTransfers(old);
    sources.resize(targets.size() + added_.degree(old));
    Source* next = sources.data();
    for (const Account& target : targets) {
      *next++ = {renumbered_[target], static_cast<uint32_t>(&target - base_.payees.values.data()),
                 0};
    }
    for (const uint32_t i : added_[old])
      *next++ = {renumbered_[additions_.payment(i).target], i, 1};
    SortByKey(std::span(sources), scratch, [](const Source& source) { return source.target; });
  }

  void Write(const Source& source, Transfer at) const {
    whole_.payees.values[at] = source.target;
    if (source.is_added) {
      Copy(additions_.payment(source.index), at);
    } else {
      Copy(source.index, at);
    }
  }

  void Copy(const Payment& payment, Transfer at) const {
    whole_.lines[at] = payment.line;
    if (!whole_.amounts.empty()) whole_.amounts[at] = amounts_.Of(payment);
    if (!whole_.assets.empty()) whole_.assets[at] = additions_.assets.NumberOf(payment.asset);
    if (!whole_.times.empty()) whole_.times[at] = payment.TimeIn(whole_.time_decimals);
    if (!whole_.sequences.empty()) whole_.sequences[at] = payment.sequence;
  }

  void Copy(Transfer old, Transfer at) const {
    whole_.lines[at] = base_.lines[old];
    if (!whole_.amounts.empty()) whole_.amounts[at] = amounts_.Of(old);
    if (!whole_.assets.empty()) {
      whole_.assets[at] =
          same_assets_ ? base_.assets[old] : additions_.assets.NumberOf(base_.WrittenAsset(old));
    }
    if (!whole_.times.empty()) {
      const int64_t time = base_.times.empty() ? kNoTime : base_.times[old];
      whole_.times[at] = time == kNoTime ? kNoTime : time * time_factor_;
    }
    if (!whole_.sequences.empty())
      whole_.sequences[at] = base_.sequences.empty() ? 0 : base_.sequences[old];
  }

  const Ledger& base_;
  const Additions& additions_;
  Ledger& whole_;
  const CommonAmounts amounts_;
  const bool same_assets_ = !base_.assets.empty() && base_.asset_names == whole_.asset_names;
  int64_t time_factor_ = 1;
  Adjacency<> added_;           // The additions that each account made, by its old number.
  Buffer<Account> renumbered_;  // By old number.
};

}  // namespace

absl::StatusOr<Ledger> Combine(const Ledger& base, const Additions& additions,
                               const Context& context) {
  Ledger whole = {
      .numeric_ids = additions.numeric_ids, .files = base.files, .appended = base.appended};
  additions.conventions.ApplyTo(whole);
  additions.assets.ListIn(whole);
  KITH_RETURN_IF_ERROR(Combiner(base, additions, whole).Fill(context));
  return whole;
}

}  // namespace kith::transfers
