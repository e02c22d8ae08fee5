// How the transfers behind a cycle are worded.
#pragma once

#include <string>
#include <string_view>

#include "kith/v1/transfers.pb.h"

namespace kith::client {

// "line 2 of april.csv", "position 7" for a transfer that was appended, or "checked".
std::string PlaceOf(const v1::Transfer& transfer, std::string (*quote)(std::string_view file));

// All of these append to `text`.
// 490 EUR at 2024-03-11T09:02:00Z (line 2 of april.csv)
void AppendTransferText(const v1::Transfer& transfer, std::string& text);

// {"from":"a","to":"b","amount":"5","time":null,"line":2}, given `from` and `to` as JSON strings.
void AppendTransferJson(std::string_view from, std::string_view to, const v1::Transfer& transfer,
                        std::string& text);

using AccountNames = google::protobuf::RepeatedPtrField<std::string>;
using Transfers = google::protobuf::RepeatedPtrField<v1::Transfer>;

// a,b,c % 500 at ... (line 15); 490 at ... (position 12)
void AppendCycleText(const AccountNames& accounts, const Transfers& transfers, std::string& text);

// "accounts":["a","b"],"transfers":[...]
void AppendCycleJson(const AccountNames& accounts, const Transfers& transfers, std::string& text);

}  // namespace kith::client
