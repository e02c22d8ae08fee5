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
  if (weight == v1::WEIGHT_INVERSE) return Weight::kInverse;
  if (weight == v1::WEIGHT_AMOUNT || weight == v1::WEIGHT_UNSPECIFIED) return Weight::kAmount;
  return InvalidArgument("this server does not know weight {}", static_cast<int>(weight));
}

absl::StatusOr<transfers::Guarantee> ToGuarantee(const v1::Estimate& estimate) {
  transfers::Guarantee guarantee = {.error = estimate.error(), .seed = estimate.seed()};
  if (estimate.has_confidence()) guarantee.confidence = estimate.confidence();
  KITH_RETURN_IF_ERROR(Validate(guarantee));
  return guarantee;
}

// The accounts that the filter leaves without transfers are kUnranked.
absl::StatusOr<transfers::Scores> FilteredScores(const std::shared_ptr<const LoadedLedger>& data,
                                                 const ScoresKey& key, transfers::Shard shard,
                                                 Context& context) {
  KITH_ASSIGN_OR_RETURN(const auto ledger, FilteredLedger(data, key.filter, context));
  transfers::Scores scores;
  if (key.estimate) {
    KITH_ASSIGN_OR_RETURN(scores, EstimateBetweenness(*ledger, key.query, *key.estimate, context));
  } else {
    KITH_ASSIGN_OR_RETURN(scores.values, Betweenness(*ledger, key.query, context, shard));
  }
  if (ledger->transfer_count() < data->ledger.transfer_count())
    MarkUnranked(*ledger, scores.values);
  return scores;
}

// Sends one more page of a list of `count` scores, from position `next` on. `add(response, i)`
// appends entry i and returns the length of its account's name.
template <typename Response, typename Add>
void SendPage(Stream& stream, Response response, size_t& next, size_t count, const Add& add) {
  constexpr size_t kBytesBesidesName = 34;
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
  ScoresKey key;
  SharedScores::Scores scores;
  size_t top = 0;
  std::shared_ptr<Stream> stream;
  std::vector<Account> ranking;
  size_t next = 0;

  absl::Status Step() {
    v1::RankAccountsResponse page;
    if (next == 0) {
      ranking = transfers::TopAccounts(scores->values, top);
      AddNotes(NotesFor(data->ledger, key.filter, key.query), page);
    }
    *page.mutable_data() = data->version;
    page.mutable_progress()->set_done(1);
    page.mutable_progress()->set_total(1);
    SendPage(*stream, std::move(page), next, ranking.size(), [&](auto& response, size_t i) {
      auto& entry = *response.add_ranking();
      entry.set_account(std::string(data->ledger.accounts[ranking[i]]));
      entry.set_score(scores->values[ranking[i]]);
      if (key.estimate) {
        entry.set_low(scores->lows.empty() ? entry.score() : scores->lows[ranking[i]]);
        entry.set_high(scores->highs.empty() ? entry.score() : scores->highs[ranking[i]]);
      }
      return entry.account().size();
    });
    return absl::OkStatus();
  }
};

// Computes a shard at the first step, and sends a page at each.
struct ShardSender {
  LedgerCall call;
  transfers::BetweennessQuery query;
  transfers::Shard shard;
  std::vector<double> scores;
  size_t next = 0;

  absl::Status Step() {
    const transfers::Ledger& ledger = call.data->ledger;
    const bool is_first = next == 0;
    if (is_first) {
      KITH_ASSIGN_OR_RETURN(transfers::Scores part, FilteredScores(call.data, {query, call.filter},
                                                                   shard, call.job->context));
      scores = std::move(part.values);
    }
    auto page = call.NewResponse<v1::ScoreShardResponse>();
    if (is_first) AddNotes(call.NotesOn(query), page);
    SendPage(*call.stream, std::move(page), next, scores.size(),
             [&](auto& response, size_t account) -> size_t {
               if (scores[account] == transfers::kUnranked) return 0;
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
  ScoresKey key = {{weight, request.undirected()}, ToFilter(request.filter())};
  if (request.has_estimate()) {
    KITH_ASSIGN_OR_RETURN(key.estimate, ToGuarantee(request.estimate()));
  }
  KITH_ASSIGN_OR_RETURN(const auto data, engine.PinLedger());
  const std::shared_ptr<SharedScores> shared = data->scores[key];

  // The cache may drop `shared` while it is in use, so the job and the call each keep it alive.
  const auto compute = [shared, data, key](Context& context) {
    return FilteredScores(data, key, {}, context);
  };
  const auto receive = [&engine, data, key, top, stream](const auto& scores) {
    if (!scores.ok()) return stream->Finish(scores.status());
    auto sender = std::make_shared<RankingSender>(
        RankingSender{data, key, *scores, static_cast<size_t>(top), stream});
    Produce(stream, engine.searches.pool(), [sender] { return sender->Step(); });
  };
  const SharedScores::Ticket ticket = shared->Join(engine.jobs, compute, receive);
  if (ticket.job) {
    stream->OnEnd([&engine, shared, ticket] { shared->Leave(engine.jobs, ticket); });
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
  KITH_ASSIGN_OR_RETURN(const LedgerCall call,
                        StartLedgerCall<v1::ScoreShardResponse>(engine, JobKind::kBetweennessShard,
                                                                request.filter(), stream));
  auto sender =
      std::make_shared<ShardSender>(ShardSender{call, {weight, request.undirected()}, shard});
  Produce(stream, *call.job->pool, [sender] { return sender->Step(); });
  return absl::OkStatus();
}

}  // namespace kith::server
