"""Every question that a server answers."""

from collections.abc import Generator, Iterable
from datetime import date
from typing import TYPE_CHECKING, Any

from . import query
from ._betweenness import (EstimatedAccount, RankedAccount, Shard, Weight, make_estimate,
                           read_estimate, read_shard, weight_name)
from ._connection import Connection
from ._cycles import Bounds, Cycles, make_query
from ._filters import Accounts, make_filter
from ._live import Alerts, Appended, CheckedCycles, NewTransfer, append_all, make_transfer
from ._rows import Rows
from ._social import (Answer, CentralPerson, Chain, Interest, SimilarPair, read_chain,
                      read_interests, read_pairs, read_people, run_batch)
from ._status import Status, read_status
from ._values import (UINT64_MAX, Account, Moment, Number, Span, optional_number, top_count,
                      whole_number)
from .v1 import live_pb2, social_pb2, status_pb2, transfers_pb2

if TYPE_CHECKING:
    import pandas


class Graph:
    """Made by `kith.open` or `kith.connect`. Threads may share one. Ctrl-C cancels any query."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def __repr__(self) -> str:
        return f"<kith.Graph at {self._connection.address}>"

    def __enter__(self) -> "Graph":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Cancels the calls under way, and ends the server if `kith.open` started it."""
        self._connection.close()

    def status(self) -> Status:
        """What the server holds and is doing."""
        return read_status(self._connection.call(
            "StatusService/GetStatus", status_pb2.GetStatusRequest(), status_pb2.GetStatusResponse))

    def cycles(self, *, min_length: int | None = None, max_length: int | None = None,
               ratio: Bounds | None = None, pass_on: Bounds | None = None, time_order: bool = False,
               allow_ties: bool = False, window: Span | None = None, through: Account | None = None,
               limit: int | None = None, explain: bool = True,
               since: Moment | None = None, before: Moment | None = None,
               min_amount: Number | None = None, max_amount: Number | None = None,
               asset: str | None = None, exclude: Accounts = (),
               exclude_if_known: Accounts = ()) -> Cycles:
        """Rings of 3 to 7 accounts, by default, in which one transfer per hop meets all the rules.

        ratio       Bounds (low, high) on each amount over the one before, all the way round.
        pass_on     The same, but not from last to first: each hop may keep a fee.
        time_order  Times increase from some account on; with `allow_ties`, they never decrease.
        window      The most time from first to last: a timedelta, "3d", or the ledger's own unit.
        through     An account that the cycle must contain.
        explain     Whether cycles come with their transfers. Listing is quicker without.

        The rest choose the transfers: since <= time < before, min_amount <= amount <= max_amount,
        one asset, and neither party excluded. An unknown account is an error in `exclude`, and a
        note in `exclude_if_known`.
        """
        rules = make_query(
            min_length=min_length, max_length=max_length, ratio=ratio, pass_on=pass_on,
            time_order=time_order, allow_ties=allow_ties, window=window, through=through,
            limit=limit)
        return Cycles(self._connection, transfers_pb2.FindCyclesRequest(
            query=rules, explain=explain, filter=make_filter(
                since=since, before=before, min_amount=min_amount, max_amount=max_amount,
                asset=asset, exclude=exclude, exclude_if_known=exclude_if_known)))

    def check(self, source: Account, target: Account, *, amount: Number | None = None,
              time: Moment | None = None, asset: str | None = None, sequence: int | None = None,
              min_length: int | None = None, max_length: int | None = None,
              ratio: Bounds | None = None, pass_on: Bounds | None = None, time_order: bool = False,
              allow_ties: bool = False, window: Span | None = None, through: Account | None = None,
              limit: int | None = None, explain: bool = True) -> CheckedCycles:
        """The cycles that a transfer would close, up to 1,000 by default. Rules as `cycles`."""
        rules = make_query(
            min_length=min_length, max_length=max_length, ratio=ratio, pass_on=pass_on,
            time_order=time_order, allow_ties=allow_ties, window=window, through=through,
            limit=limit)
        transfer = NewTransfer(source, target, amount, time, asset, sequence=sequence)
        request = live_pb2.CheckRequest(transfer=make_transfer(transfer), query=rules,
                                        explain=explain)
        response = self._connection.call("LiveService/Check", request, live_pb2.CheckResponse)
        self._connection.report_notes(response.notes)
        return CheckedCycles(response)

    def append(self, transfers: "Iterable[Any] | pandas.DataFrame") -> Appended:
        """Stores transfers durably. Each is a NewTransfer, or a tuple, dict or row of its fields.

        They go in batches of up to 10,000, each stored whole or not at all. Nothing is retried; if
        they have ids, it is safe to call this again after any error.
        """
        return append_all(self._connection, transfers)

    def watch(self, *, from_position: int | None = None, follow: bool = True,
              min_length: int | None = None, max_length: int | None = None,
              ratio: Bounds | None = None, pass_on: Bounds | None = None, time_order: bool = False,
              allow_ties: bool = False, window: Span | None = None, through: Account | None = None,
              limit: int | None = None, explain: bool = True) -> Alerts:
        """An alert for each appended transfer that closed a cycle, with what `check` would list.

        Starts with the next append, or at `from_position`. Without `follow`, it ends at the last
        position that is stored now.
        """
        rules = make_query(
            min_length=min_length, max_length=max_length, ratio=ratio, pass_on=pass_on,
            time_order=time_order, allow_ties=allow_ties, window=window, through=through,
            limit=limit)
        return Alerts(self._connection, live_pb2.WatchRequest(
            query=rules, explain=explain, no_follow=not follow,
            from_position=optional_number("from_position", from_position, UINT64_MAX)))

    def betweenness(self, top: int | None = 100, *, weight: Weight = "amount",
                    undirected: bool = False,
                    since: Moment | None = None, before: Moment | None = None,
                    min_amount: Number | None = None, max_amount: Number | None = None,
                    asset: str | None = None, exclude: Accounts = (),
                    exclude_if_known: Accounts = ()) -> Rows[RankedAccount]:
        """The accounts on the most shortest paths; all if `top` is None. Filters as `cycles`."""
        request = transfers_pb2.RankAccountsRequest(
            top=top_count("top", top), weight=weight_name(weight), undirected=undirected,
            filter=make_filter(since=since, before=before, min_amount=min_amount,
                               max_amount=max_amount, asset=asset, exclude=exclude,
                               exclude_if_known=exclude_if_known))
        with self._connection.job("RankAccounts", request,
                                  transfers_pb2.RankAccountsResponse) as responses:
            return Rows(RankedAccount, (RankedAccount(row.account, row.score)
                                        for response in responses for row in response.ranking))

    def estimate_betweenness(self, error: float, top: int | None = 100, *, confidence: float = 0.99,
                             seed: int = 0, weight: Weight = "amount", undirected: bool = False,
                             since: Moment | None = None, before: Moment | None = None,
                             min_amount: Number | None = None, max_amount: Number | None = None,
                             asset: str | None = None, exclude: Accounts = (),
                             exclude_if_known: Accounts = ()) -> Rows[EstimatedAccount]:
        """As `betweenness`, but far sooner on a large ledger, and with bounds on each score.

        With probability `confidence`, all exact scores lie within their bounds. No bound is further
        from its score than `error` times the number of pairs of accounts.
        """
        request = transfers_pb2.RankAccountsRequest(
            top=top_count("top", top), weight=weight_name(weight), undirected=undirected,
            estimate=make_estimate(error, confidence, seed),
            filter=make_filter(since=since, before=before, min_amount=min_amount,
                               max_amount=max_amount, asset=asset, exclude=exclude,
                               exclude_if_known=exclude_if_known))
        with self._connection.job("RankAccounts", request,
                                  transfers_pb2.RankAccountsResponse) as responses:
            return Rows(EstimatedAccount, (read_estimate(row) for response in responses
                                           for row in response.ranking))

    def betweenness_shard(self, index: int, count: int, *, weight: Weight = "amount",
                          undirected: bool = False,
                          since: Moment | None = None, before: Moment | None = None,
                          min_amount: Number | None = None, max_amount: Number | None = None,
                          asset: str | None = None, exclude: Accounts = (),
                          exclude_if_known: Accounts = ()) -> Shard:
        """Part `index`, from 0, of `count` parts of `betweenness`, for `kith.combine_shards`."""
        request = transfers_pb2.ScoreShardRequest(
            shard_index=whole_number("index", index), shard_count=whole_number("count", count),
            weight=weight_name(weight), undirected=undirected,
            filter=make_filter(since=since, before=before, min_amount=min_amount,
                               max_amount=max_amount, asset=asset, exclude=exclude,
                               exclude_if_known=exclude_if_known))
        with self._connection.job("ScoreShard", request,
                                  transfers_pb2.ScoreShardResponse) as responses:
            return read_shard(request, responses)

    def find_path(self, from_person: int, to_person: int, *, min_replies: int = 0,
                  hops_only: bool = False) -> Chain:
        """A shortest chain of friends who each replied to the other at least so many times."""
        asked = query.find_path(from_person, to_person, min_replies=min_replies,
                                hops_only=hops_only)
        return read_chain(self._connection.call(
            "SocialService/FindPath", asked.find_path, social_pb2.FindPathResponse))

    def rank_interests(self, k: int, born_on_or_after: date | str) -> Rows[Interest]:
        """The k interests with the largest connected groups of people who are young enough."""
        request = query.rank_interests(k, born_on_or_after).rank_interests
        return read_interests(self._connection.call(
            "SocialService/RankInterests", request, social_pb2.RankInterestsResponse))

    def find_similar_pairs(self, k: int, max_hops: int, place: str) -> Rows[SimilarPair]:
        """The k pairs in a place, at most `max_hops` apart, with the most common interests."""
        request = query.find_similar_pairs(k, max_hops, place).find_similar_pairs
        return read_pairs(self._connection.call(
            "SocialService/FindSimilarPairs", request, social_pb2.FindSimilarPairsResponse))

    def rank_central_people(self, k: int, tag: str) -> Rows[CentralPerson]:
        """The k members of the forums with a tag who have the highest closeness among them."""
        request = query.rank_central_people(k, tag).rank_central_people
        return read_people(self._connection.call(
            "SocialService/RankCentralPeople", request, social_pb2.RankCentralPeopleResponse))

    def batch(self, queries: Iterable[query.Query]) -> Generator[Answer, None, None]:
        """Answers many social queries in parallel, lazily and in order.

        A query that fails gives its KithError in place of an answer, and the others still run.
        """
        return run_batch(self._connection, queries)
