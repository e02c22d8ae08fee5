#include "core/transfers/live/closing.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/exec/worker_pool.h"
#include "core/status.h"
#include "core/transfers/assets.h"
#include "core/transfers/cycles/cycles.h"
#include "core/transfers/live/combine.h"
#include "core/transfers/live/way_back.h"
#include "core/transfers/query_notes.h"

namespace kith::transfers {
namespace {

// With so many transfers gathered, it is worth seeing whether short cycles fill the limit.
constexpr size_t kManyTransfers = 2048;
// A smaller ledger is searched sooner than other threads could join in.
constexpr size_t kWorthSharing = 1 << 16;

// The payment and the steps, as the ledger was just before the payment.
absl::StatusOr<Ledger> TinyLedger(const LedgerVersion& version, const Payment& payment,
                                  const WayBack& way, std::span<const WayBack::Step> steps,
                                  const Context& context) {
  const Ledger& base = version.base();
  NameTable names;
  std::vector<std::optional<Account>> numbers(way.accounts().size());
  const auto number_of = [&](uint32_t place) {
    if (!numbers[place]) {
      numbers[place] = names.size();
      names.Add(version.naming->ShownBefore(version.recent->NameOf(way.accounts()[place]),
                                            version.conventions.spellings(), payment.line));
    }
    return *numbers[place];
  };
  std::vector<Payment> payments;
  payments.reserve(steps.size() + 1);
  const auto add = [&](Payment each, uint32_t from, uint32_t to) {
    each.source = number_of(from);
    each.target = number_of(to);
    payments.push_back(std::move(each));
  };
  for (const auto& [ends, transfer, delay] : steps) {
    add(transfer < base.transfer_count()
            ? Payment::Of(base, transfer)
            : version.recent->payment(transfer - base.transfer_count()),
        ends[kOut], ends[kIn]);
  }
  add(payment, kIn, kOut);

  WrittenAssets assets = version.naming->AssetsBefore(payment.line);
  assets.emplace(payment.asset, "");
  const auto payment_at = [&](size_t i) -> const Payment& { return payments[i]; };
  return Combine({.files = base.files, .appended = base.appended},
                 {payments.size(), payment_at, names, version.naming->NumericBefore(payment.line),
                  version.conventions, AssetNumbers(std::move(assets))},
                 context);
}

// As ClosingSearch keeps them.
absl::StatusOr<Rules> RulesOn(const LedgerVersion& version, CycleQuery query) {
  const std::optional<std::string> through = std::exchange(query.through, std::nullopt);
  Ledger units;
  version.conventions.ApplyTo(units);
  units.time_decimals = version.base().time_decimals;
  KITH_ASSIGN_OR_RETURN(Rules rules, ResolveRules(units, query));
  if (through) {
    rules.through = version.recent->Find(*through, version.conventions.spellings());
    if (!rules.through) return UnknownName("account", *through, version.base().accounts);
  }
  return rules;
}

// Replaces a symbol by its asset. NOT_FOUND if the ledger names others, but not this one.
absl::Status ResolveAsset(const LedgerVersion& version, std::string& asset) {
  if (asset.empty() || version.naming->HasAsset(asset)) return absl::OkStatus();
  Ledger named;
  for (const auto& [name, symbol] : version.naming->AssetsBefore(UINT32_MAX)) {
    if (name.empty()) continue;
    named.asset_names.Add(name);
    named.asset_symbols.Add(symbol);
  }
  if (named.asset_names.size() == 0) return absl::OkStatus();
  KITH_ASSIGN_OR_RETURN(const uint32_t found, FindAsset(named, asset));
  asset = named.asset_names[found];
  return absl::OkStatus();
}

}  // namespace

absl::Status ClosingSearch::Validate(const LedgerVersion& version, CycleQuery query) {
  if (version.transfers() == 0) {
    query.time_order = false;
    query.window.reset();
  }
  return RulesOn(version, std::move(query)).status();
}

absl::StatusOr<ClosingSearch> ClosingSearch::Prepare(const LedgerVersion& version,
                                                     const CycleQuery& query, bool explain,
                                                     Context& context) {
  ClosingSearch search(version, query, explain, context);
  search.has_no_cycles_ = version.transfers() == 0 || (version.conventions.awaits_times() &&
                                                       (query.time_order || query.window));
  if (search.has_no_cycles_) return search;
  KITH_ASSIGN_OR_RETURN(search.rules_, RulesOn(version, query));
  KITH_ASSIGN_OR_RETURN(search.lists_, BaseLists::Of(version.base(), search.rules_, context));
  return search;
}

void ClosingSearch::Expect(std::span<const TransferRow> rows) const {
  std::array<const TransferRow*, Recent::kRowsAhead> next{};
  const size_t count = std::min(rows.size(), next.size());
  for (size_t i = 0; i < count; ++i) next[i] = &rows[i];
  const Recent::Parties parties = version_.recent->Expect(std::span(next).first(count));
  if (lists_.hops == nullptr) return;
  // A way back arrives at the source, and leaves the target.
  const std::array lists = {&lists_.hops->backward().lists, &lists_.hops->forward().lists};
  const auto for_each_party = [&](const auto& visit) {
    for (const auto& accounts : parties) {
      for (const Way way : {kOut, kIn}) {
        if (accounts[way]) visit(*lists[way], *accounts[way]);
      }
    }
  };
  for_each_party(
      [](const Adjacency<Hop>& hops, Account account) { Prefetch(&hops.offsets[account]); });
  for_each_party([](const Adjacency<Hop>& hops, Account account) {
    const std::span<const Hop> list = hops[account];
    for (const size_t at : {size_t{0}, list.size() / 2, list.size()}) Prefetch(list.data() + at);
  });
}

absl::StatusOr<Closings> ClosingSearch::Run(TransferRow& row, uint64_t position,
                                            VisitCycle visit) const {
  const Conventions& conventions = version_.conventions;
  Closings closings;
  // The time of a self-transfer need not be of the ledger's kind.
  if (has_no_cycles_ || row.source == row.target) return closings;
  KITH_ASSIGN_OR_RETURN(Payment payment, conventions.Read(row));
  const std::optional<Account> source = version_.recent->Find(row.source, conventions.spellings());
  const std::optional<Account> target = version_.recent->Find(row.target, conventions.spellings());
  if (!source || !target || source == target || (rules_.use_amounts() && payment.amount == 0) ||
      (rules_.use_time() && payment.time == kNoTime)) {
    return closings;
  }
  payment.source = *source;
  payment.line = version_.LineOf(position);
  if (conventions.uses_assets()) payment.asset = row.asset;
  if (!conventions.has_times()) payment.time = kNoTime;
  const NearbyTransfers nearby(version_, lists_, rules_, query_.max_length, payment);
  if (!WayBack::HasBothEnds(nearby, *source, *target)) return closings;

  WayBack way(nearby, rules_.time_order, *source, *target);
  for (int shortest = query_.min_length; shortest <= query_.max_length && !closings.truncated;) {
    const int longest = way.Grow(context_) ? way.hops() + 1 : query_.max_length;
    KITH_RETURN_IF_ERROR(context_.status());
    if (longest < shortest || (longest < query_.max_length && way.gathered() < kManyTransfers))
      continue;
    const Buffer<WayBack::Step> steps = way.StepsWithin(longest - 1, rules_.through, context_);
    if (!steps.empty()) {
      std::optional<SerialScope> alone;
      if (steps.size() < kWorthSharing) alone.emplace();
      KITH_ASSIGN_OR_RETURN(const Ledger tiny, TinyLedger(version_, payment, way, steps, context_));
      KITH_RETURN_IF_ERROR(List(tiny, payment, shortest, longest, visit, closings));
    }
    shortest = longest + 1;
  }
  KITH_RETURN_IF_ERROR(context_.status());
  return closings;
}

absl::Status ClosingSearch::List(const Ledger& tiny, const Payment& payment, int min_length,
                                 int max_length, VisitCycle visit, Closings& closings) const {
  const uint64_t limit = query_.limit.value_or(UINT64_MAX);
  CycleQuery query = query_;
  query.min_length = min_length;
  query.max_length = max_length;
  query.through = Shown(payment.source, payment);
  query.limit = limit - closings.cycles;
  // The search takes one such account, so the query's own is tested here.
  std::optional<Account> through;
  if (rules_.through) {
    through = tiny.AccountCalled(Shown(*rules_.through, payment));
    if (!through) return absl::OkStatus();
    query.limit.reset();
  }
  const auto wanted = [&](std::span<const Account> cycle) {
    return !cycle.empty() && (!through || std::ranges::count(cycle, *through) > 0);
  };

  KITH_ASSIGN_OR_RETURN(const auto stream, CycleStream::Open(tiny, query, context_));
  for (bool more = true; more;) {
    KITH_ASSIGN_OR_RETURN(const std::vector<CycleChunk> chunks, stream->Next());
    more = !chunks.empty();
    for (const CycleChunk& chunk : chunks) {
      for (size_t i = 0; i < chunk.size(); ++i) {
        if (!wanted(chunk[i])) continue;
        const std::vector<Transfer> chosen =
            explain_ ? stream->Explain(chunk[i]) : std::vector<Transfer>();
        KITH_RETURN_IF_ERROR(context_.status());
        closings.truncated = closings.cycles == limit || !visit({tiny, chunk[i], chosen});
        if (closings.truncated) return absl::OkStatus();
        ++closings.cycles;
      }
    }
  }
  closings.truncated = stream->truncated();
  if (const std::vector<Account> tied = stream->tied_example(); wanted(tied)) {
    closings.note = NoteOnTies(tiny, tied);
  }
  return absl::OkStatus();
}

std::string ClosingSearch::Shown(Account account, const Payment& payment) const {
  return version_.naming->ShownBefore(version_.recent->NameOf(account),
                                      version_.conventions.spellings(), payment.line);
}

absl::StatusOr<Closings> CheckTransfer(LedgerVersion version, TransferRow& row,
                                       const CycleQuery& query, bool explain, VisitCycle visit,
                                       Context& context) {
  // Now, since a ledger without times would get them from this row.
  if (!version.conventions.has_times())
    KITH_RETURN_IF_ERROR(ClosingSearch::Validate(version, query));
  if (row.amount.empty() && (query.ratio || query.pass_on)) {
    return InvalidArgument("a rule on amounts needs the transfer's amount; give --amount");
  }
  if (row.amount.empty()) row.amount.push_back('0');  // Any ledger has room for that.
  KITH_ASSIGN_OR_RETURN(const Payment payment, version.conventions.Read(row));
  if (row.time.empty() && (query.time_order || query.window)) {
    return InvalidArgument("a rule on time needs the transfer's time; give --time");
  }
  KITH_RETURN_IF_ERROR(version.conventions.Admit(row, payment));
  const absl::Status asset = ResolveAsset(version, row.asset);
  if (!absl::IsNotFound(asset)) KITH_RETURN_IF_ERROR(asset);
  KITH_ASSIGN_OR_RETURN(const ClosingSearch search,
                        ClosingSearch::Prepare(version, query, explain, context));
  KITH_ASSIGN_OR_RETURN(Closings closings, search.Run(row, version.position + 1, visit));
  if (!asset.ok() && (query.ratio || query.pass_on)) closings.note = Message(asset);
  return closings;
}

}  // namespace kith::transfers
