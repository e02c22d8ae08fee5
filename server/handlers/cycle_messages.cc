#include "server/handlers/cycle_messages.h"

#include <algorithm>
#include <string>
#include <string_view>

namespace kith::server {

transfers::CycleQuery ToQuery(const v1::CycleQuery& request) {
  transfers::CycleQuery query;
  if (request.has_min_length()) query.max_length = std::max(query.max_length, request.min_length());
  if (request.has_max_length()) query.min_length = std::min(query.min_length, request.max_length());
  if (request.has_min_length()) query.min_length = request.min_length();
  if (request.has_max_length()) query.max_length = request.max_length();
  if (request.has_ratio()) query.ratio = {request.ratio().low(), request.ratio().high()};
  if (request.has_pass_on()) query.pass_on = {request.pass_on().low(), request.pass_on().high()};
  query.time_order = request.time_order();
  query.allow_ties = request.allow_ties();
  if (request.has_window()) query.window = request.window();
  if (request.has_through()) query.through = request.through();
  if (request.has_limit()) query.limit = request.limit();
  return query;
}

void DescribeTransfer(const transfers::Ledger& ledger, transfers::Transfer chosen,
                      v1::Transfer& transfer) {
  transfer.set_amount(ledger.AmountText(chosen));
  transfer.set_time(ledger.TimeText(chosen));
  const transfers::Origin origin = ledger.OriginOf(chosen);
  transfer.set_line(origin.line);
  if (origin.position > 0) {
    transfer.set_position(origin.position);
    transfer.set_line(origin.position);
    transfer.set_file("journal");
  }
  if (!origin.file.empty()) transfer.set_file(std::string(origin.file));
  if (const std::string_view asset = ledger.AssetText(chosen); !asset.empty())
    transfer.set_asset(std::string(asset));
}

}  // namespace kith::server
