#include "client/cycles/summary.h"

#include <fmt/format.h>

#include <string>
#include <utility>
#include <vector>

#include "client/cycles/evidence.h"
#include "client/output/quoting.h"
#include "client/transfer_queries.h"
#include "core/io/escape.h"
#include "core/status.h"

namespace kith::client {
namespace {

// Words the rows of a summary. A group's line stays open until all its accounts have come.
class SummaryLines {
 public:
  explicit SummaryLines(const Options& options)
      : json_(options.format == Format::kJson), explain_(options.explain) {}

  std::string Of(const v1::SummarizeCyclesResponse& response) {
    for (const auto& row : response.accounts()) Add(row);
    for (const auto& row : response.groups()) Add(row);
    return std::exchange(text_, {});
  }

 private:
  void Add(const v1::SummarizeCyclesResponse::Account& row) {
    ++rank_;
    text_ += json_ ? fmt::format(R"({{"rank":{},"account":{},"group":{})", rank_,
                                 io::JsonString(row.account()), row.group())
                   : fmt::format("{},{}", CsvField(row.account()), row.tally().cycles());
    EndLine(row.tally());
  }

  void Add(const v1::SummarizeCyclesResponse::Group& row) {
    if (members_left_ == 0) {
      members_left_ = row.size();
      group_tally_ = row.tally();
      text_ += json_ ? fmt::format(R"({{"rank":{},"accounts":[)", row.rank())
                     : fmt::format("{},", group_tally_.cycles());
    }
    for (const std::string& account : row.accounts()) {
      text_ += json_ ? io::JsonString(account) : CsvField(account);
      if (--members_left_ > 0) text_ += ',';
    }
    if (members_left_ > 0) return;
    if (json_) text_ += ']';
    EndLine(group_tally_);
  }

  void EndLine(const v1::CycleTally& tally) {
    if (json_) {
      AddJson(tally);
    } else if (explain_ && tally.example().accounts_size() > 0) {
      text_ += " % ";
      AppendCycleText(tally.example().accounts(), tally.example().transfers(), text_);
    }
    text_ += '\n';
  }

  void AddJson(const v1::CycleTally& tally) {
    std::vector<std::string> counts;
    for (const auto& count : tally.by_length())
      counts.push_back(fmt::format(R"("{}":{})", count.length(), count.cycles()));
    text_ += fmt::format(R"(,"cycles":{},"by_length":{{{}}},"example":{{)", tally.cycles(),
                         fmt::join(counts, ","));
    AppendCycleJson(tally.example().accounts(), tally.example().transfers(), text_);
    text_ += "}}";
  }

  const bool json_;
  const bool explain_;
  std::string text_;
  uint64_t rank_ = 0;
  uint32_t members_left_ = 0;
  v1::CycleTally group_tally_;
};

}  // namespace

absl::Status WriteSummary(const v1::CycleQuery& query, const Options& options, Connection& server,
                          Output& output) {
  v1::SummarizeCyclesRequest request;
  *request.mutable_query() = query;
  KITH_ASSIGN_OR_RETURN(*request.mutable_filter(), MakeFilter(options.filter));
  if (options.cycles.top) {
    request.set_top_accounts(*options.cycles.top);
    request.set_top_groups(*options.cycles.top);
  }
  if (options.cycles.by == SummaryBy::kAccount) request.set_top_groups(0);
  if (options.cycles.by == SummaryBy::kGroup) request.set_top_accounts(0);
  request.set_explain(options.explain || options.format == Format::kJson);
  ProgressBar progress("cycles");
  SummaryLines lines(options);
  return server.SummarizeCycles(request, [&](const v1::SummarizeCyclesResponse& response) {
    ShowProgressAndNotes(response, progress);
    return output.Write(lines.Of(response));
  });
}

}  // namespace kith::client
