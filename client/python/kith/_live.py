"""A ledger that grows: checking a transfer, appending transfers, and watching for cycles."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._connection import Connection
from ._errors import InvalidArgumentError, KithError
from ._evidence import Cycle, read_cycle
from ._frame_source import is_frame
from ._rows import Rows, field_names
from ._values import UINT64_MAX, Account, Moment, Number, optional_number, text_of
from .v1 import live_pb2

if TYPE_CHECKING:
    import pandas

_BATCH_ROWS = 10_000
_BATCH_BYTES = 2 << 20


@dataclass(frozen=True, slots=True)
class NewTransfer:
    """A transfer to append. One whose `id` is stored already is skipped."""

    source: Account
    target: Account
    amount: Number | None = None
    time: Moment | None = None
    asset: str | None = None
    id: str | int | None = None
    sequence: int | None = None  # Orders transfers of equal time.


@dataclass(frozen=True, slots=True)
class Appended:
    stored: int  # How many were new.
    positions: tuple[int, ...]  # Of each transfer; its earlier one, if it was skipped.


@dataclass(frozen=True, slots=True)
class Alert:
    """The cycles that the transfer at `position` closed."""

    position: int
    id: str | None
    cycles: tuple[Cycle, ...]
    truncated: bool  # Whether the limit left any out.


class CheckedCycles(Rows[Cycle]):
    """The cycles that a transfer would close."""

    def __init__(self, response: live_pb2.CheckResponse) -> None:
        super().__init__(Cycle, map(_read_cycle, response.cycles))
        self.truncated = response.truncated  # Whether the limit left any out.


class Alerts(Iterator[Alert]):
    """Waits for each alert in turn. Close it, or leave its `with` block, to end the call."""

    def __init__(self, connection: Connection, request: live_pb2.WatchRequest) -> None:
        _require_one_server(connection)
        self._connection = connection
        self._calls: list[Any] = []
        self._closed = False
        self._responses: Generator[live_pb2.WatchResponse, None, None] = connection.stream(
            "LiveService/Watch", request, live_pb2.WatchResponse, self._calls)
        self._unread: deque[live_pb2.WatchResponse.Alert] = deque()
        self._read_response()  # From here on, no append is missed.

    @property
    def next_position(self) -> int:
        """As `from_position`, it resumes after the alerts that were returned."""
        return self._unread[0].position if self._unread else self._sent_up_to

    def __next__(self) -> Alert:
        while not self._unread:
            try:
                self._read_response()
            except KithError:
                if self._closed:
                    raise StopIteration from None
                raise
        alert = self._unread.popleft()
        return Alert(alert.position, alert.id or None, tuple(map(_read_cycle, alert.cycles)),
                     alert.truncated)

    def __enter__(self) -> "Alerts":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """May come from another thread, and then ends a wait for the next alert."""
        self._closed = True
        self._calls[0].cancel()
        with suppress(ValueError):  # That other thread is inside the generator.
            self._responses.close()

    def _read_response(self) -> None:
        response = next(self._responses)
        self._unread += response.alerts
        self._sent_up_to = response.next_position
        self._connection.report_notes(response.notes)


def make_transfer(transfer: NewTransfer) -> live_pb2.NewTransfer:
    def text(value: object) -> str:
        return "" if _is_missing(value) else text_of(value)

    sequence = None if _is_missing(transfer.sequence) else transfer.sequence
    if isinstance(sequence, float) and text_of(sequence).isdigit():
        sequence = int(sequence)  # pandas turns a column of integers with a gap into floats.
    for name in "source", "target", "id":
        value = getattr(transfer, name)
        if isinstance(value, float) and "E" in text_of(value):
            raise InvalidArgumentError(f"the {name} {value!r} is a float that may be a rounded id")
    return live_pb2.NewTransfer(
        source=text(transfer.source), target=text(transfer.target), amount=text(transfer.amount),
        time=text(transfer.time), asset=text(transfer.asset), id=text(transfer.id),
        sequence=optional_number("sequence", sequence, UINT64_MAX))


def append_all(connection: Connection, transfers: "Iterable[Any] | pandas.DataFrame") -> Appended:
    _require_one_server(connection)
    stored = 0
    positions: list[int] = []
    try:
        for batch in _batches(transfers):
            response = connection.call("LiveService/Append", batch, live_pb2.AppendResponse)
            stored += response.stored
            positions += response.positions
    except (KithError, TypeError) as error:
        if not positions:
            raise
        raise type(error)(f"{error}; the first {len(positions)} transfers are stored") from None
    except BaseException as error:
        error.add_note(f"the first {len(positions)} transfers are stored")
        raise
    return Appended(stored, tuple(positions))


def _require_one_server(connection: Connection) -> None:
    if "," in connection.address:
        raise InvalidArgumentError("append and watch take one server, since each has a journal of "
                                   f"its own, but the address is a list: {connection.address}")


def _is_missing(value: object) -> bool:
    """None, or a value such as NaN, NaT or pandas.NA, which does not equal itself."""
    return value is None or str(value == value) != "True"


def _batches(transfers: Any) -> Iterator[live_pb2.AppendRequest]:
    """At least one. An error names a transfer as `transfers:N`, counted from 1."""
    batch: list[live_pb2.NewTransfer] = []
    size = 0
    for number, given in enumerate(_frame_rows(transfers) if is_frame(transfers) else transfers, 1):
        if len(batch) == _BATCH_ROWS or size > _BATCH_BYTES:
            yield live_pb2.AppendRequest(transfers=batch, file="transfers")
            batch, size = [], 0
        batch.append(make_transfer(_as_transfer(given)))
        batch[-1].line = number
        size += batch[-1].ByteSize()
    yield live_pb2.AppendRequest(transfers=batch, file="transfers")


def _as_transfer(given: object) -> NewTransfer:
    if isinstance(given, NewTransfer):
        return given
    if isinstance(given, Mapping):
        return NewTransfer(**given)
    if isinstance(given, tuple | list):
        return NewTransfer(*given)
    raise TypeError(f"each transfer must be a NewTransfer, a tuple or a dict, not {given!r}")


def _frame_rows(frame: "pandas.DataFrame") -> Iterator[dict[str, object]]:
    """Column by column, since a whole row would be cast to one type, and integers rounded."""
    known = field_names(NewTransfer)
    if unknown := [name for name in frame.columns if name not in known]:
        raise InvalidArgumentError(f"the frame's columns must be among {known}; rename or drop "
                                   f"{unknown}")
    columns = [[None if missing else value for value, missing in zip(column.array, column.isna())]
               for _, column in frame.items()]
    return (dict(zip(frame.columns, row)) for row in zip(*columns))


def _read_cycle(cycle: live_pb2.Cycle) -> Cycle:
    return read_cycle(cycle.accounts, cycle.transfers)
