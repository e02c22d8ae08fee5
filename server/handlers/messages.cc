#include "server/handlers/messages.h"

#include <algorithm>

#include "core/io/escape.h"
#include "core/status.h"

namespace kith::server {

absl::Status ParseRequest(const std::string& bytes, google::protobuf::Message& request) {
  if (request.ParseFromString(bytes)) return absl::OkStatus();
  return InvalidArgument("the request is not a valid {}", request.GetTypeName());
}

std::string Brief(std::string_view text) {
  constexpr size_t kMostBytes = 1500;  // Escaping makes one byte at most four.
  return io::Escape(text.substr(0, kMostBytes)) + (text.size() > kMostBytes ? "..." : "");
}

v1::Progress ProgressOf(const Context& context) {
  v1::Progress progress;
  progress.set_total(context.work_total());
  progress.set_done(std::min(context.work_done(), progress.total()));
  return progress;
}

}  // namespace kith::server
