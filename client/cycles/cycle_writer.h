// The output formats of `cycles` and `check`. Memory grows with the ledger, not with the cycles.
#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <memory>

#include "client/options.h"
#include "client/output/output.h"
#include "kith/v1/transfers.pb.h"

namespace kith::client {

class CycleWriter {
 public:
  virtual ~CycleWriter() = default;

  // Takes each response of a FindCycles call in turn. It must hold whole cycles of known accounts.
  virtual absl::Status Add(const v1::FindCyclesResponse& response) = 0;
  virtual absl::Status Finish(uint64_t cycles) = 0;
};

// The one of those below that `options` ask for.
std::unique_ptr<CycleWriter> MakeWriter(const Options& options, Output& output);
// In place of the cycles, for --count.
absl::Status WriteCount(const v1::CycleTotal& total, const Options& options, Output& output);

// The count, then a line of accounts for each cycle.
std::unique_ptr<CycleWriter> MakeTextWriter(Output& output);

// These three need each hop's transfer.
std::unique_ptr<CycleWriter> MakeExplainedTextWriter(Output& output);
std::unique_ptr<CycleWriter> MakeJsonWriter(Output& output);
std::unique_ptr<CycleWriter> MakeDotWriter(Output& output);

}  // namespace kith::client
