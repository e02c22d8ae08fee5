// Parses any line of valid UTF-8 as a query.
#include <string>
#include <string_view>

#include "client/batch/query_line.h"
#include "core/io/utf8.h"
#include "core/status.h"
#include "tests/fuzz/require.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using kith::Require;
  const std::string_view line(reinterpret_cast<const char*>(data), size);
  if (!kith::io::IsUtf8(line) || kith::client::HoldsNoQuery(line)) return 0;
  const auto query = kith::client::ParseQueryLine(line);
  if (!query.ok()) {
    Require(absl::IsInvalidArgument(query.status()), "a bad line is INVALID_ARGUMENT");
    kith::RequireSafeToPrint(kith::Message(query.status()));
    return 0;
  }
  const std::string sent = query->SerializeAsString();
  Require(kith::v1::Query().ParseFromString(sent), "the server can decode the query");
  const auto spaced = kith::client::ParseQueryLine(fmt::format(" \t{} ", line));
  Require(spaced.ok() && spaced->SerializeAsString() == sent,
          "space around a line changes nothing");
  return 0;
}
