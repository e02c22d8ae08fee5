#include "client/cycles/cycle_writer.h"

#include "client/output/json.h"

namespace kith::client {

std::unique_ptr<CycleWriter> MakeWriter(const Options& options, Output& output) {
  if (options.format == Format::kJson) return MakeJsonWriter(output);
  if (options.format == Format::kDot) return MakeDotWriter(output);
  return options.explain ? MakeExplainedTextWriter(output) : MakeTextWriter(output);
}

absl::Status WriteCount(const v1::CycleTotal& total, const Options& options, Output& output) {
  return output.Write(
      options.format == Format::kJson
          ? JsonObject().Add("cycles", total.cycles()).Add("truncated", total.truncated()).Line()
          : fmt::format("{}\n", total.cycles()));
}

}  // namespace kith::client
