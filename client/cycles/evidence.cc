#include "client/cycles/evidence.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <vector>

#include "client/output/quoting.h"
#include "core/io/escape.h"

namespace kith::client {

std::string PlaceOf(const v1::Transfer& transfer, std::string (*quote)(std::string_view)) {
  if (transfer.position() > 0) return "position " + std::to_string(transfer.position());
  if (transfer.line() == 0) return "checked";
  const std::string line = "line " + std::to_string(transfer.line());
  return transfer.file().empty() ? line : line + " of " + quote(transfer.file());
}

void AppendTransferText(const v1::Transfer& transfer, std::string& text) {
  if (!transfer.amount().empty()) text.append(transfer.amount()).append(" ");
  if (!transfer.asset().empty()) text.append(CsvField(transfer.asset())).append(" ");
  if (!transfer.time().empty()) text.append("at ").append(transfer.time()).append(" ");
  text.append("(").append(PlaceOf(transfer, CsvField)).append(")");
}

void AppendTransferJson(std::string_view from, std::string_view to, const v1::Transfer& transfer,
                        std::string& text) {
  const auto or_null = [](const std::string& value) {
    return value.empty() ? "null" : io::JsonString(value);
  };
  fmt::format_to(std::back_inserter(text), R"({{"from":{},"to":{},"amount":{},"time":{},"line":{})",
                 from, to, or_null(transfer.amount()), or_null(transfer.time()), transfer.line());
  if (!transfer.file().empty()) text += R"(,"file":)" + io::JsonString(transfer.file());
  if (transfer.position() > 0) text += R"(,"position":)" + std::to_string(transfer.position());
  if (!transfer.asset().empty()) text += R"(,"asset":)" + io::JsonString(transfer.asset());
  text += '}';
}

void AppendCycleText(const AccountNames& accounts, const Transfers& transfers, std::string& text) {
  for (int i = 0; i < accounts.size(); ++i)
    text.append(i == 0 ? "" : ",").append(CsvField(accounts[i]));
  for (int hop = 0; hop < transfers.size(); ++hop) {
    text += hop == 0 ? " % " : "; ";
    AppendTransferText(transfers[hop], text);
  }
}

void AppendCycleJson(const AccountNames& accounts, const Transfers& transfers, std::string& text) {
  std::vector<std::string> names;
  for (const std::string& account : accounts) names.push_back(io::JsonString(account));
  text += fmt::format(R"("accounts":[{}],"transfers":[)", fmt::join(names, ","));
  for (int hop = 0; hop < std::min(accounts.size(), transfers.size()); ++hop) {
    if (hop > 0) text += ',';
    AppendTransferJson(names[hop], names[(hop + 1) % names.size()], transfers[hop], text);
  }
  text += ']';
}

}  // namespace kith::client
