"""Betweenness: whole, estimated, or in shards that several replicas compute."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from ._errors import InvalidArgumentError
from ._rows import DataVersion, Rows, read_version
from ._values import UINT64_MAX, top_count, whole_number
from .v1 import transfers_pb2

Weight = Literal["amount", "hops", "inverse"]


@dataclass(frozen=True, slots=True)
class RankedAccount:
    account: str
    score: float


@dataclass(frozen=True, slots=True)
class EstimatedAccount:
    account: str
    score: float
    low: float  # Bounds on the exact score.
    high: float


@dataclass(frozen=True, slots=True)
class Shard:
    """The part of every account's score that comes from paths starting in one shard."""

    index: int
    count: int
    data: DataVersion
    notes: tuple[str, ...]
    accounts: Sequence[str] = field(repr=False)  # In account order, the same in every shard.
    scores: Sequence[float] = field(repr=False)


def weight_name(weight: Weight) -> str:
    """As the enum in transfers.proto spells it."""
    if weight not in get_args(Weight):
        raise InvalidArgumentError(f'weight must be "amount", "hops" or "inverse", not {weight!r}')
    return f"WEIGHT_{weight.upper()}"


def make_estimate(error: float, confidence: float, seed: int) -> transfers_pb2.Estimate:
    return transfers_pb2.Estimate(error=float(error), confidence=float(confidence),
                                  seed=whole_number("seed", seed, UINT64_MAX))


def read_estimate(row: transfers_pb2.RankAccountsResponse.RankedAccount) -> EstimatedAccount:
    """A server that knows no estimates sends exact scores, which are their own bounds."""
    bounds = (row.low, row.high) if row.HasField("low") else (row.score, row.score)
    return EstimatedAccount(row.account, row.score, *bounds)


def read_shard(request: transfers_pb2.ScoreShardRequest,
               responses: Iterable[transfers_pb2.ScoreShardResponse]) -> Shard:
    accounts: list[str] = []
    notes: list[str] = []
    scores = array("d")
    for response in responses:
        accounts += response.accounts
        notes += response.notes
        scores.extend(response.scores)
    return Shard(request.shard_index, request.shard_count, read_version(response.data),
                 tuple(notes), accounts, scores)


def combine_shards(shards: Iterable[Shard], top: int | None = 100) -> Rows[RankedAccount]:
    """What `Graph.betweenness` gives, from all the shards of one request.

    Holds one shard at a time, and reads only the first one's `accounts`. The order of the shards
    decides the rounding.
    """
    shards = iter(shards)
    first = next(shards, None)
    if first is None:
        raise InvalidArgumentError("there are no shards to combine")
    totals, indices = first.scores, [first.index]
    for shard in shards:
        if (shard.data.fingerprint, shard.count, len(shard.scores)) != (
                first.data.fingerprint, first.count, len(totals)):
            raise InvalidArgumentError("the shards come from different data or requests")
        totals = [total + score for total, score in zip(totals, shard.scores)]
        indices.append(shard.index)
    if sorted(indices) != list(range(first.count)):
        raise InvalidArgumentError(f"each of the {first.count} shards is needed exactly once")
    return Rows(RankedAccount, (RankedAccount(first.accounts[account], totals[account])
                                for account in _rank(totals, top_count("top", top))))


def _rank(scores: Sequence[float], top: int) -> list[int]:
    """The server's rule: scores that differ only by rounding error go in account order."""
    by_score = sorted(range(len(scores)), key=lambda account: -scores[account])
    ranking: list[int] = []
    while len(ranking) < min(top, len(scores)):
        end = len(ranking)
        best = scores[by_score[end]]
        while end < len(scores) and scores[by_score[end]] >= best - min(1e-12 * (best + 1), 0.25):
            end += 1
        ranking += sorted(by_score[len(ranking):end])
    return ranking[:top]
