"""Results that are lists of records, and their way into pandas."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, TypeVar

from .v1 import common_pb2

if TYPE_CHECKING:
    import pandas

Row = TypeVar("Row")


@dataclass(frozen=True, slots=True)
class DataVersion:
    """Which data answered. Equal content has an equal fingerprint, on any server."""

    generation: int
    fingerprint: str
    position: int = 0  # Of the last appended row that it has.


def read_version(data: common_pb2.DataVersion) -> DataVersion:
    return DataVersion(data.generation, data.fingerprint, data.position)


class Rows(list[Row]):
    """A list of dataclasses of one type."""

    def __init__(self, row_type: type[Row], rows: Iterable[Row] = ()) -> None:
        super().__init__(rows)
        self._columns = field_names(row_type)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each element, and a column for each field."""
        return make_frame({name: [getattr(row, name) for row in self] for name in self._columns})


def field_names(row_type: Any) -> list[str]:
    return [field.name for field in fields(row_type)]


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: install python3-pandas, or pandas with pip",
                          name="pandas") from error
    return pandas


def make_frame(columns: Mapping[str, Sequence[object]]) -> "pandas.DataFrame":
    pandas = import_pandas()

    def series(values: Sequence[object]) -> Any:
        # pandas would round integers beside a missing value to floats.
        keep = not values or {int, type(None)} <= set(map(type, values))
        return pandas.Series(values, dtype=object if keep else None)

    return pandas.DataFrame({name: series(values) for name, values in columns.items()})
