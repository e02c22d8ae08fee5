// RankAccounts and ScoreShard.
#include "core/transfers/betweenness/betweenness.h"

#include <utility>
#include <vector>

#include "server/api_limits.h"
#include "server/handlers/ledger_call.h"
#include "server/handlers/transfers.h"

namespace kith::server {
namespace {

using transfers::Account;
using transfers::Weight;

constexpr int kDefaultTop = 100;

absl::StatusOr<Weight> ToWeight(v1::Weight weight) {
  if (weight == v1::WEIGHT_HOPS) return Weight::kHops;
  if (weight == v1::WEIGHT_AMOUNT || weight == v1::WEIGHT_UNSPECIFIED) return Weight::kAmount;
  return InvalidArgument("this server does not know weight {}", static_cast<int>(weight));
}

// Sends one more page of a list of `count` scores, from position `next` on. `add(response, i)`
// appends entry i and returns the length of its account's name.
template <typename Response, typename Add>
void SendPage(Stream& stream, Response response, size_t& next, size_t count, const Add& add) {
  constexpr size_t kBytesBesidesName = 16;
  for (size_t bytes = 0; next < count && bytes < kUsualMessageBytes; ++next) {
    bytes += add(response, next) + kBytesBesidesName;
  }
  if (next < count) {
    stream.Send(response.SerializeAsString());
  } else {
    stream.SendLast(response.SerializeAsString());
  }
}

// Ranks known scores at the first step, and sends a page at each.
struct RankingSender {
  std::shared_ptr<const LoadedLedger> data;
  SharedScores::Scores scores;
  size_t top = 0;
  std::shared_ptr<Stream> stream;
  std::vector<Account> ranking;
  size_t next = 0;

  absl::Status Step() {
    if (next == 0) ranking = transfers::RankAccounts(*scores, top);
    v1::RankAccountsResponse page;
    *page.mutable_data() = data->version;
    page.mutable_progress()->set_done(1);
    page.mutable_progress()->set_total(1);
    SendPage(*stream, std::move(page), next, ranking.size(), [&](auto& response, size_t i) {
      auto& entry = *response.add_ranking();
      entry.set_account(std::string(data->ledger.accounts[ranking[i]]));
      entry.set_score((*scores)[ranking[i]]);
      return entry.account().size();
    });
    return absl::OkStatus();
  }
};

// Computes a shard at the first step, and sends a page at each.
struct ShardSender {
  LedgerCall call;
  transfers::BetweennessQuery query;
  std::vector<double> scores;
  size_t next = 0;

  absl::Status Step() {
    const transfers::Ledger& ledger = call.data->ledger;
    if (next == 0) {
      KITH_ASSIGN_OR_RETURN(scores, Betweenness(ledger, query, call.job->context));
    }
    SendPage(*call.stream, call.NewResponse<v1::ScoreShardResponse>(), next, scores.size(),
             [&](auto& response, size_t account) {
               response.add_accounts(std::string(ledger.accounts[account]));
               response.add_scores(scores[account]);
               return ledger.accounts[account].size();
             });
    return absl::OkStatus();
  }
};

}  // namespace

absl::Status RankAccounts(Engine& engine, const v1::RankAccountsRequest& request,
                          const std::shared_ptr<Stream>& stream) {
  const int top = request.has_top() ? request.top() : kDefaultTop;
  if (top < 1) return InvalidArgument("top must be at least 1, not {}", top);
  KITH_ASSIGN_OR_RETURN(const Weight weight, ToWeight(request.weight()));
  KITH_ASSIGN_OR_RETURN(const auto data, engine.PinLedger());

  const auto compute = [data, weight](Context& context) {
    return Betweenness(data->ledger, {.weight = weight}, context);
  };
  const auto receive = [&engine, data, top, stream](const auto& scores) {
    if (!scores.ok()) return stream->Finish(scores.status());
    auto sender = std::make_shared<RankingSender>(
        RankingSender{data, *scores, static_cast<size_t>(top), stream});
    Produce(stream, engine.searches.pool(), [sender] { return sender->Step(); });
  };
  SharedScores& shared =
      weight == Weight::kHops ? data->betweenness_by_hops : data->betweenness_by_amount;
  const SharedScores::Ticket ticket = shared.Join(engine.jobs, compute, receive);
  if (ticket.job) {
    // `data` keeps `shared` alive.
    stream->OnEnd([&engine, data, &shared, ticket] { shared.Leave(engine.jobs, ticket); });
    ReportProgress<v1::RankAccountsResponse>(*stream, data->version, ticket.job);
  }
  return absl::OkStatus();
}

absl::Status ScoreShard(Engine& engine, const v1::ScoreShardRequest& request,
                        const std::shared_ptr<Stream>& stream) {
  const transfers::Shard shard{request.shard_index(), request.shard_count()};
  if (shard.index >= shard.count) {
    return InvalidArgument("shard_index ({}) must be less than shard_count ({})", shard.index,
                           shard.count);
  }
  KITH_ASSIGN_OR_RETURN(const Weight weight, ToWeight(request.weight()));
  KITH_ASSIGN_OR_RETURN(const LedgerCall call, StartLedgerCall<v1::ScoreShardResponse>(
                                                   engine, JobKind::kBetweennessShard, stream));
  auto sender = std::make_shared<ShardSender>(ShardSender{call, {weight, shard}});
  Produce(stream, *call.job->pool, [sender] { return sender->Step(); });
  return absl::OkStatus();
}

}  // namespace kith::server
