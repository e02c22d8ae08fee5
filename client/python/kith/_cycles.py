"""A search for cycles: listed lazily, counted, or summed up."""

from collections.abc import Generator
from contextlib import closing
from typing import TYPE_CHECKING, Literal

from ._connection import Connection
from ._errors import InvalidArgumentError
from ._evidence import Cycle, Transfer, read_cycle
from ._rows import Rows, import_pandas, make_frame
from ._summaries import AccountCycles, GroupCycles, Summary, read_summary
from ._values import (UINT64_MAX, Account, Number, Span, optional_number, optional_text, span_text,
                      text_of, top_count)
from .v1 import transfers_pb2

if TYPE_CHECKING:
    import pandas

Bounds = tuple[Number, Number] | str


def make_query(*, min_length: int | None, max_length: int | None, ratio: Bounds | None,
               pass_on: Bounds | None, time_order: bool, allow_ties: bool, window: Span | None,
               through: Account | None, limit: int | None) -> transfers_pb2.CycleQuery:
    return transfers_pb2.CycleQuery(
        min_length=optional_number("min_length", min_length),
        max_length=optional_number("max_length", max_length),
        ratio=_make_ratio("ratio", ratio), pass_on=_make_ratio("pass_on", pass_on),
        time_order=time_order, allow_ties=allow_ties, window=span_text(window),
        through=optional_text(through), limit=optional_number("limit", limit, UINT64_MAX))


def _make_ratio(name: str, bounds: Bounds | None) -> transfers_pb2.CycleQuery.Ratio | None:
    """From (0.9, 1) or "0.9:1"."""
    if bounds is None:
        return None
    try:
        low, high = bounds.split(":") if isinstance(bounds, str) else bounds
    except (TypeError, ValueError):
        raise InvalidArgumentError(f"{name} must be a pair (low, high), not {bounds!r}") from None
    return transfers_pb2.CycleQuery.Ratio(low=text_of(low), high=text_of(high))


class Cycles:
    """A question that has not been asked yet. Each iteration, and each method, asks it anew."""

    def __init__(self, connection: Connection, request: transfers_pb2.FindCyclesRequest) -> None:
        self._connection = connection
        self._request = request
        # Whether `limit` left cycles out. None until a listing or a count has reached its end.
        self.truncated: bool | None = None

    def __repr__(self) -> str:
        return "<kith.Cycles: iterate, or call to_pandas, count, by_account or by_group>"

    def __iter__(self) -> Generator[Cycle, None, None]:
        """By length, then account by account. The search keeps pace, and ends with the iterator."""
        names: list[str] = []  # Each comes once, and cycles refer to it by position.
        with self._connection.job("FindCycles", self._request,
                                  transfers_pb2.FindCyclesResponse) as responses:
            for response in responses:
                names += response.new_accounts
                accounts = [names[position] for position in response.accounts]
                transfers, length = list(response.transfers), response.length
                for at in range(0, len(accounts), length or 1):
                    yield read_cycle(accounts[at:at + length], transfers[at:at + length])
                if response.HasField("total"):
                    self.truncated = response.total.truncated

    def count(self) -> int:
        """Counted in the server, which is far quicker than listing."""
        request = transfers_pb2.CountCyclesRequest(query=self._request.query,
                                                   filter=self._request.filter)
        with self._connection.job("CountCycles", request,
                                  transfers_pb2.CountCyclesResponse) as responses:
            (total,) = [response.total for response in responses if response.HasField("total")]
        self.truncated = total.truncated
        return total.cycles

    def summary(self, *, top_accounts: int | None = 100, top_groups: int | None = 100,
                leaders_per_group: int | None = 0) -> Summary:
        """The totals, and the leading accounts and groups, from one search. None means all."""
        request = transfers_pb2.SummarizeCyclesRequest(
            query=self._request.query, filter=self._request.filter, explain=self._request.explain,
            top_accounts=top_count("top_accounts", top_accounts),
            top_groups=top_count("top_groups", top_groups),
            leaders_per_group=top_count("leaders_per_group", leaders_per_group))
        with self._connection.job("SummarizeCycles", request,
                                  transfers_pb2.SummarizeCyclesResponse) as responses:
            return read_summary(responses)

    def by_account(self, top: int | None = 100) -> Rows[AccountCycles]:
        """The accounts that lie on the most cycles. None means all."""
        return self.summary(top_accounts=top, top_groups=0).accounts

    def by_group(self, top: int | None = 100) -> Rows[GroupCycles]:
        """The sets of accounts that cycles link together, most cycles first. None means all."""
        return self.summary(top_accounts=0, top_groups=top).groups

    def to_pandas(self, rows: Literal["cycles", "transfers"] = "cycles") -> "pandas.DataFrame":
        """A row for each cycle, or for each of their transfers, with its cycle's number from 0."""
        if rows not in ("cycles", "transfers"):
            raise InvalidArgumentError(f'rows must be "cycles" or "transfers", not {rows!r}')
        if rows == "transfers" and not self._request.explain:
            raise InvalidArgumentError("with explain=False there are no transfers")
        import_pandas()  # Fail before the search, not after it.
        with closing(iter(self)) as search:
            cycles = list(search)
        return _transfer_frame(cycles) if rows == "transfers" else self._cycle_frame(cycles)

    def _cycle_frame(self, cycles: list[Cycle]) -> "pandas.DataFrame":
        columns: dict[str, list[object]] = {"length": [len(cycle.accounts) for cycle in cycles],
                                            "accounts": [cycle.accounts for cycle in cycles]}
        if self._request.explain:
            for field in ("amount", "time", "line"):
                columns[field + "s"] = [tuple(getattr(hop, field) for hop in cycle.transfers)
                                        for cycle in cycles]
        return make_frame(columns)


def _transfer_frame(cycles: list[Cycle]) -> "pandas.DataFrame":
    frame = Rows(Transfer, (hop for cycle in cycles for hop in cycle.transfers)).to_pandas()
    frame.insert(0, "cycle", [at for at, cycle in enumerate(cycles) for _ in cycle.transfers])
    return frame
