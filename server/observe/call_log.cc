#include "server/observe/call_log.h"

#include <google/protobuf/text_format.h>

#include <string>

#include "core/status.h"
#include "server/handlers/messages.h"
#include "server/observe/log.h"

namespace kith::server {
namespace {

std::string Describe(const google::protobuf::Message* request) {
  if (request == nullptr) return "";
  google::protobuf::TextFormat::Printer printer;
  printer.SetSingleLineMode(true);
  printer.SetUseUtf8StringEscaping(true);
  printer.SetHideUnknownFields(true);
  printer.SetTruncateStringFieldLongerThan(200);
  std::string text;
  printer.PrintToString(*request, &text);
  if (!text.empty()) text.pop_back();  // A space follows each field.
  return text;
}

}  // namespace

void CallLog::End(const char* rpc, const google::protobuf::Message* request,
                  const absl::Status& status, double seconds) {
  const std::string code = absl::StatusCodeToString(status.code());
  if (metrics_ != nullptr) metrics_->CountCall(rpc, code, seconds);

  const std::string_view name = rpc;
  if (name == "Append") request = nullptr;  // Its rows belong in the journal, and not in a log.
  const bool slow = seconds >= slow_seconds_ && name != "Watch";
  Level level = slow ? Level::kWarning : Level::kDebug;
  if (absl::IsInternal(status)) level = Level::kError;
  if (IsLogged(level)) {
    Log(level, slow ? "slow query" : "call",
        {{"rpc", rpc},
         {"code", code},
         {"seconds", seconds},
         {"request", Describe(request)},
         {"error", Brief(Message(status))}});
  }
  --in_flight_;
}

}  // namespace kith::server
