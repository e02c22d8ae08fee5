// What to tell the person who asked a query, besides its answer.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/transfers/betweenness/betweenness.h"
#include "core/transfers/cycles/cycle_query.h"
#include "core/transfers/filter.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// The notes that bear on a query. `ledger` is as it was loaded, without the filter.
std::vector<std::string> NotesFor(const Ledger& ledger, const Filter& filter,
                                  const CycleQuery& query);
std::vector<std::string> NotesFor(const Ledger& ledger, const Filter& filter,
                                  const BetweennessQuery& query);

// For a cycle that only equal times kept out of an answer.
std::string NoteOnTies(const Ledger& ledger, std::span<const Account> cycle);

// For the cycles that one transfer closes, which take no filter.
std::vector<std::string> NotesOnClosing(const Ledger& ledger, const CycleQuery& query);

}  // namespace kith::transfers
