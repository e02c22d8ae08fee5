"""A cycle, and the transfers that make it one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from .v1 import transfers_pb2


@dataclass(frozen=True, slots=True)
class Transfer:
    """One row of the ledger. What the ledger lacks is None."""

    source: str
    target: str
    amount: Decimal | None
    time: datetime | int | Decimal | None  # In UTC, or the number that the ledger has.
    asset: str | None  # Only if the ledger has several.
    line: int  # From 1. A DataFrame's row is `frame.iloc[line - 2]`.
    file: str | None  # Only if the ledger has several.
    # An appended row is on the line of its position, in "journal"; a checked one is on line 0.


@dataclass(frozen=True, slots=True)
class Cycle:
    """`accounts[i]` pays the next by `transfers[i]`. The lowest account comes first."""

    accounts: tuple[str, ...]
    transfers: tuple[Transfer, ...]  # Empty with `explain=False`.

    def __str__(self) -> str:
        return " -> ".join(self.accounts)


def read_cycle(accounts: Sequence[str], transfers: Iterable[transfers_pb2.Transfer]) -> Cycle:
    return Cycle(tuple(accounts), tuple(
        Transfer(accounts[hop], accounts[(hop + 1) % len(accounts)],
                 Decimal(transfer.amount) if transfer.amount else None, _read_time(transfer.time),
                 transfer.asset or None, transfer.line, transfer.file or None)
        for hop, transfer in enumerate(transfers)))


def _read_time(text: str) -> datetime | int | Decimal | None:
    if not text:
        return None
    if text.endswith("Z"):
        return datetime.fromisoformat(text)
    return int(text) if text.lstrip("-").isdigit() else Decimal(text)
