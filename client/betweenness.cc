// `kith betweenness`: the accounts that the most shortest paths pass through.
#include <string>

#include "client/commands.h"
#include "client/output/console.h"
#include "client/output/json.h"
#include "client/output/quoting.h"
#include "client/rpc/connection.h"
#include "client/transfer_queries.h"
#include "core/status.h"
#include "kith/v1/transfers.pb.h"

namespace kith::client {

namespace {

using Ranked = v1::RankAccountsResponse::RankedAccount;

v1::RankAccountsRequest RequestFor(const BetweennessOptions& options) {
  v1::RankAccountsRequest request;
  if (options.top) request.set_top(*options.top);
  request.set_weight(options.weight == "hops"      ? v1::WEIGHT_HOPS
                     : options.weight == "inverse" ? v1::WEIGHT_INVERSE
                                                   : v1::WEIGHT_AMOUNT);
  request.set_undirected(options.undirected);
  if (options.error) request.mutable_estimate()->set_error(*options.error);
  if (options.confidence) request.mutable_estimate()->set_confidence(*options.confidence);
  if (options.seed) request.mutable_estimate()->set_seed(*options.seed);
  return request;
}

// A server that knows no estimates sends exact scores, which are their own bounds.
std::string RankingLine(const Ranked& ranked, uint64_t rank, const Options& options) {
  const bool estimated = options.betweenness.error.has_value();
  const double low = ranked.has_low() ? ranked.low() : ranked.score();
  const double high = ranked.has_high() ? ranked.high() : ranked.score();
  if (options.format == Format::kJson) {
    JsonObject json;
    json.Add("rank", rank).Add("account", ranked.account()).Add("score", ranked.score());
    if (estimated) json.Add("low", low).Add("high", high);
    return json.Line();
  }
  return fmt::format("{},{:.3f}{}\n", CsvField(ranked.account()), ranked.score(),
                     estimated ? fmt::format(",{:.3f},{:.3f}", low, high) : "");
}

}  // namespace

absl::Status RunBetweenness(const Options& options, Connection& server, Output& output) {
  v1::RankAccountsRequest request = RequestFor(options.betweenness);
  KITH_ASSIGN_OR_RETURN(*request.mutable_filter(), MakeFilter(options.filter));
  ProgressBar progress("betweenness");
  uint64_t rank = 0;
  KITH_RETURN_IF_ERROR(server.RankAccounts(request, [&](const v1::RankAccountsResponse& response) {
    ShowProgressAndNotes(response, progress);
    std::string text;
    for (const Ranked& ranked : response.ranking()) text += RankingLine(ranked, ++rank, options);
    return output.Write(text);
  }));
  return output.Commit();
}

}  // namespace kith::client
