// The cycles that one transfer closes: those that qualify with it chosen for its hop.
//
// The few transfers that could lead from its target back to its source (way_back.h) are copied,
// with it, into a tiny ledger in which it is the source's only payment. The ordinary search
// (cycles.h) through that source then applies the exact rules, and gives the order and the
// evidence.
//
// Cost. Under a window, most transfers are ruled out by two binary searches, and the rest take time
// linear in the transfers that lie within the window and a few hops. Without one, that can be much
// of the ledger, unless short cycles fill the limit first.
#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "core/exec/context.h"
#include "core/transfers/cycles/cycle_query.h"
#include "core/transfers/live/live_ledger.h"
#include "core/transfers/live/nearby.h"

namespace kith::transfers {

// Valid only while it is being visited.
struct ClosedCycle {
  const Ledger& ledger;  // The tiny one, which the rest refer to.
  std::span<const Account> accounts;
  std::span<const Transfer> transfers;  // Element i leaves account i. Empty unless asked for.
};

// Called for each cycle in the usual order. Returns false to refuse it, which ends the search.
using VisitCycle = absl::FunctionRef<bool(const ClosedCycle&)>;

struct Closings {
  uint64_t cycles = 0;
  bool truncated = false;  // Whether the limit or the visitor left any out.
  std::string note;        // On an unknown asset, or a cycle that only a tie kept out.
};

// Answers for any number of transfers. The version and the context must outlive it.
class ClosingSearch {
 public:
  // Whether the query suits the ledger, or may yet if that is empty. Takes little time.
  static absl::Status Validate(const LedgerVersion& version, CycleQuery query);

  // The query has passed that for this version or an earlier one. The first call for a base may
  // have to build its lists.
  static absl::StatusOr<ClosingSearch> Prepare(const LedgerVersion& version,
                                               const CycleQuery& query, bool explain,
                                               Context& context);

  // As Recent::Expect, for rows that Run will be given next.
  void Expect(std::span<const TransferRow> rows) const;

  // For the row that was stored at `position`, in the ledger as it was just before. For a row that
  // is not stored, the version's conventions must have admitted it, and the position is the next.
  absl::StatusOr<Closings> Run(TransferRow& row, uint64_t position, VisitCycle visit) const;

 private:
  ClosingSearch(const LedgerVersion& version, CycleQuery query, bool explain, Context& context)
      : version_(version), query_(std::move(query)), explain_(explain), context_(context) {}

  absl::Status List(const Ledger& tiny, const Payment& payment, int min_length, int max_length,
                    VisitCycle visit, Closings& closings) const;
  std::string Shown(Account account, const Payment& payment) const;

  const LedgerVersion& version_;
  CycleQuery query_;
  bool explain_;
  Context& context_;
  bool has_no_cycles_ = false;  // If so, the next two are not set.
  // With the window in the units of the base, and `through` as the version numbers it.
  Rules rules_;
  BaseLists lists_;
};

// The cycles that `row` would close if it were appended. It needs an amount or a time only if a
// rule does. A symbol may stand for its asset.
absl::StatusOr<Closings> CheckTransfer(LedgerVersion version, TransferRow& row,
                                       const CycleQuery& query, bool explain, VisitCycle visit,
                                       Context& context);

}  // namespace kith::transfers
