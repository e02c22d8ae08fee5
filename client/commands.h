// The commands. Each writes its results to `output`, and commits it once they are complete.
#pragma once

#include <absl/status/status.h>

#include "client/options.h"
#include "client/output/output.h"

namespace kith::client {

class Connection;

// A query that fails is reported and the rest still run; the status then says how many failed.
absl::Status RunBatch(const Options& options, Connection& server, Output& output);

absl::Status RunCycles(const Options& options, Connection& server, Output& output);

absl::Status RunBetweenness(const Options& options, Connection& server, Output& output);

absl::Status RunCheck(const Options& options, Connection& server, Output& output);

// An error says which rows were stored before it.
absl::Status RunAppend(const Options& options, Connection& server, Output& output);

// Writes each alert as it comes. An error says where to go on from.
absl::Status RunWatch(const Options& options, Connection& server, Output& output);

// Asks each replica in turn.
absl::Status RunStatus(const Options& options, Connection& server, Output& output);

}  // namespace kith::client
