#include "client/transfer_queries.h"

#include <string_view>

#include "core/io/escape.h"
#include "core/io/table/row_splitter.h"
#include "core/io/text_file.h"
#include "core/io/utf8.h"
#include "core/status.h"

namespace kith::client {
namespace {

// Leaves room in a request of 4 MiB for the rest of it.
constexpr size_t kMostFilterBytes = 4'000'000;

// One account a line. A spreadsheet may have put it in quotes, and added empty fields.
absl::Status AddListedAccounts(const std::string& path, v1::TransferFilter& filter) {
  KITH_ASSIGN_OR_RETURN(std::string text, io::ReadTextFile(path, ""));
  const io::TextDecoder decoder;
  io::RowSplitter splitter(',', decoder);
  text += '\n';
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n') + 1);
    rest.remove_prefix(line.size());
    splitter.Split(line);
    const std::string_view name = splitter.filled_count() > 1 ? io::Trim(line) : splitter.row()[0];
    if (name.empty() || name == "#" || line.starts_with("# ")) continue;
    filter.add_exclude_if_known(name.data(), name.size());
  }
  return absl::OkStatus();
}

absl::Status SetRatio(std::string_view flag, const std::string& text,
                      v1::CycleQuery::Ratio& ratio) {
  const size_t colon = text.find(':');
  if (colon == std::string::npos) {
    return InvalidArgument("{} takes LO:HI, such as 0.9:1, not {}", flag, io::Quote(text));
  }
  ratio.set_low(text.substr(0, colon));
  ratio.set_high(text.substr(colon + 1));
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckUtf8(const std::optional<std::string>& text) {
  if (!text || io::IsUtf8(*text)) return absl::OkStatus();
  return InvalidArgument("{} is not UTF-8", io::Quote(*text));
}

absl::Status RequireOneServer(std::string_view command, const Connection& server) {
  if (server.replicas().size() == 1) return absl::OkStatus();
  return InvalidArgument(
      "{} takes one server, since each has a journal of its own, but --server names {} replicas",
      command, server.replicas().size());
}

absl::Status CheckWellFormed(const v1::Cycle& cycle, bool explained) {
  if (cycle.accounts_size() > 0 && (!explained || cycle.transfers_size() == cycle.accounts_size()))
    return absl::OkStatus();
  return absl::InternalError("the server sent a malformed cycle");
}

absl::StatusOr<v1::CycleQuery> MakeQuery(const CyclesOptions& options) {
  for (const auto& text : {options.ratio, options.pass_on, options.window, options.through}) {
    KITH_RETURN_IF_ERROR(CheckUtf8(text));
  }
  v1::CycleQuery query;
  if (options.min_length) query.set_min_length(*options.min_length);
  if (options.max_length) query.set_max_length(*options.max_length);
  query.set_time_order(options.time_order);
  query.set_allow_ties(options.allow_ties);
  if (options.window) query.set_window(*options.window);
  if (options.through) query.set_through(*options.through);
  if (options.limit) query.set_limit(*options.limit);
  if (options.ratio)
    KITH_RETURN_IF_ERROR(SetRatio("--ratio", *options.ratio, *query.mutable_ratio()));
  if (options.pass_on)
    KITH_RETURN_IF_ERROR(SetRatio("--pass-on", *options.pass_on, *query.mutable_pass_on()));
  return query;
}

absl::StatusOr<v1::TransferFilter> MakeFilter(const FilterOptions& options) {
  for (const auto& text :
       {options.since, options.before, options.min_amount, options.max_amount, options.asset}) {
    KITH_RETURN_IF_ERROR(CheckUtf8(text));
  }
  v1::TransferFilter filter;
  if (options.since) filter.set_since(*options.since);
  if (options.before) filter.set_before(*options.before);
  if (options.min_amount) filter.set_min_amount(*options.min_amount);
  if (options.max_amount) filter.set_max_amount(*options.max_amount);
  if (options.asset) filter.set_asset(*options.asset);
  for (const std::string& account : options.exclude) {
    KITH_RETURN_IF_ERROR(CheckUtf8(account));
    filter.add_exclude(account);
  }
  for (const std::string& path : options.exclude_files) {
    KITH_RETURN_IF_ERROR(AddListedAccounts(path, filter));
  }
  if (filter.ByteSizeLong() > kMostFilterBytes) {
    return ResourceExhausted("the accounts to exclude are past the limit of {} MB",
                             kMostFilterBytes / 1'000'000);
  }
  return filter;
}

}  // namespace kith::client
