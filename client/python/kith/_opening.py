"""The two ways to a Graph: a server that is running, or a private one for some data."""

import io
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import grpc

from ._connection import Connection, OnNote
from ._errors import InvalidArgumentError, warn_of
from ._frame_source import FrameSource, is_frame
from ._graph import Graph
from ._private_server import OnProgress, PrivateServer, find_kithd
from ._values import FilePath, text_of

if TYPE_CHECKING:
    import pandas

Column = str | int
Columns = str | Mapping[str, Column | list[Column] | tuple[Column, ...] | None]


def connect(address: str = "127.0.0.1:50051", *, tls: bool = False,
            tls_ca: FilePath | bytes | None = None, tls_cert: FilePath | bytes | None = None,
            tls_key: FilePath | bytes | None = None, tls_name: str | None = None,
            token: str | None = None, token_file: FilePath | None = None,
            timeout: float | timedelta | None = None, on_note: OnNote = warn_of,
            on_progress: OnProgress | None = None) -> Graph:
    """The graph of the kithd at HOST:PORT, which is first contacted by the first query.

    Any `tls` argument turns TLS on. Certificates and keys are paths, or PEM as bytes. `timeout`
    limits each call, in seconds. `on_note(text)` replaces the NoteWarning, and
    `on_progress(done, total)` is called a few times a second during long work.
    """
    if (tls_cert is None) != (tls_key is None):
        raise InvalidArgumentError("tls_cert and tls_key go together")
    credentials = None
    if tls or any(option is not None for option in (tls_ca, tls_cert, tls_name)):
        credentials = grpc.ssl_channel_credentials(_pem("tls_ca", tls_ca, b"CERTIFICATE"),
                                                   _pem("tls_key", tls_key, b"PRIVATE KEY"),
                                                   _pem("tls_cert", tls_cert, b"CERTIFICATE"))
    return Graph(Connection(address, credentials=credentials, tls_name=tls_name,
                            token=_token(token, token_file), timeout=_seconds(timeout),
                            on_note=on_note, on_progress=on_progress))


def open(transfers: "FilePath | Iterable[FilePath] | pandas.DataFrame | None" = None, *,
         social: FilePath | None = None, journal: FilePath | None = None,
         columns: Columns | None = None,
         header: bool | None = None, table: str | Iterable[str] = (),
         where: str | Iterable[str] | Mapping[str, object] = (), exact_ids: bool = False,
         bipartite: bool = False, negative: Literal["reverse", "absolute", "skip"] | None = None,
         decimal_mark: Literal["point", "comma"] | None = None,
         date_order: Literal["day-first", "month-first"] | None = None,
         time_format: Literal["number", "date", "unix", "unix-ms"] | None = None,
         encoding: str | None = None, skip_bad_rows: bool = False, threads: int | None = None,
         max_memory: int | str | None = None, kithd: FilePath | None = None,
         timeout: float | timedelta | None = None, on_note: OnNote = warn_of,
         on_progress: OnProgress | None = None) -> Graph:
    """Loads a ledger, a social network or both into a kithd that only this user can reach.

    That server ends when the graph is closed, or this process ends. The program is `kithd`, or else
    the variable KITH_KITHD, or else on the PATH. From `social` to `max_memory`, the arguments are
    its flags of the same names. The last three are as for `connect`.
    """
    frame = FrameSource(transfers) if is_frame(transfers) else None
    files = ["-"] if frame else _paths(transfers)
    if not files and social is None and journal is None:
        raise InvalidArgumentError("nothing to open: pass transfers or social, or a journal")
    if frame:
        header, encoding = frame.has_header, "utf-8"
    if isinstance(where, Mapping):
        where = [f"{column}={text_of(value)}" for column, value in where.items()]
    flags = _flags(
        transfers=files, social=_paths(social), journal=_paths(journal),
        columns=_columns_text(columns, frame),
        header={True: "yes", False: "no"}[header] if isinstance(header, bool) else header,
        table=table, where=where, exact_ids=exact_ids, bipartite=bipartite, negative=negative,
        decimal_mark=decimal_mark, date_order=date_order, time_format=time_format,
        encoding=encoding, skip_bad_rows=skip_bad_rows, threads=threads, max_memory=max_memory)
    server = PrivateServer(find_kithd(kithd), flags, frame.chunks() if frame else (), on_progress)
    return Graph(Connection(server.address, server=server, timeout=_seconds(timeout),
                            on_note=on_note, on_progress=on_progress))


def _flags(**settings: object) -> list[str]:
    """True is a switch, None and False are left out, and a collection repeats its flag."""
    flags = []
    for name, setting in settings.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(setting, Iterable) and not isinstance(setting, str):
            flags += [f"{flag}={value}" for value in setting]
        elif setting is True:
            flags.append(flag)
        elif setting is not None and setting is not False:
            flags.append(f"{flag}={setting}")
    return flags


def _paths(given: FilePath | Iterable[FilePath] | None) -> list[str]:
    if given is None:
        return []
    paths = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    holds_rows = isinstance(given, Mapping | io.IOBase)  # These also iterate over text.
    if holds_rows or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise TypeError("the data must be a path, several paths, or one pandas DataFrame")
    return [os.path.expanduser(path) for path in paths]


def _columns_text(columns: Columns | None, frame: FrameSource | None) -> str | None:
    """{"source": ["Bank", "Account"], "asset": None} is "source=Bank+Account,asset="."""
    def name(column: object) -> str:
        if isinstance(column, list | tuple):
            return "+".join(map(name, column))
        # A frame's label may be a number, or hold a comma.
        return "" if column is None else str(frame and frame.position_of(column) or column)

    if not isinstance(columns, Mapping):
        return columns
    return ",".join(f"{role}={name(column)}" for role, column in columns.items()) or None


def _pem(name: str, given: FilePath | bytes | None, kind: bytes) -> bytes | None:
    if given is None:
        return None
    pem = given if isinstance(given, bytes) else Path(given).expanduser().read_bytes()
    if kind + b"-----" not in pem:
        raise InvalidArgumentError(f"{name} holds no {kind.decode()} in PEM format")
    return pem


def _token(token: str | None, file: FilePath | None) -> str | None:
    if file is not None:
        if token is not None:
            raise InvalidArgumentError("pass token or token_file, not both")
        token = Path(file).expanduser().read_text("utf-8-sig", errors="replace")
    if token is None:
        return None
    token = token.strip()
    if not (token and token.isascii() and token.isprintable()):
        raise InvalidArgumentError("a token must be one line of printable ASCII")
    return token


def _seconds(timeout: float | timedelta | None) -> float | None:
    return timeout.total_seconds() if isinstance(timeout, timedelta) else timeout
