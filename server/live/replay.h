#pragma once

#include <absl/status/status.h>

#include "core/exec/context.h"
#include "core/transfers/live/live_ledger.h"
#include "server/live/journal.h"
#include "server/live/known_ids.h"

namespace kith::server {

// Adds to `ledger` the rows of the journal that it lacks. If given, `ids` gets those of all rows,
// and the folded rows must be in the ledger's files. An error names the row that does not fit them.
absl::Status Replay(const Journal& journal, transfers::LiveLedger& ledger, KnownIds* ids,
                    const Context& context);

}  // namespace kith::server
