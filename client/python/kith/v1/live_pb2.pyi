from kith.v1 import common_pb2 as _common_pb2
from kith.v1 import transfers_pb2 as _transfers_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class AppendRequest(_message.Message):
    __slots__ = ["file", "transfers"]
    FILE_FIELD_NUMBER: _ClassVar[int]
    TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    file: str
    transfers: _containers.RepeatedCompositeFieldContainer[NewTransfer]
    def __init__(self, transfers: _Optional[_Iterable[_Union[NewTransfer, _Mapping]]] = ..., file: _Optional[str] = ...) -> None: ...

class AppendResponse(_message.Message):
    __slots__ = ["last_position", "positions", "stored"]
    LAST_POSITION_FIELD_NUMBER: _ClassVar[int]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    STORED_FIELD_NUMBER: _ClassVar[int]
    last_position: int
    positions: _containers.RepeatedScalarFieldContainer[int]
    stored: int
    def __init__(self, stored: _Optional[int] = ..., positions: _Optional[_Iterable[int]] = ..., last_position: _Optional[int] = ...) -> None: ...

class CheckRequest(_message.Message):
    __slots__ = ["explain", "query", "transfer"]
    EXPLAIN_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    TRANSFER_FIELD_NUMBER: _ClassVar[int]
    explain: bool
    query: _transfers_pb2.CycleQuery
    transfer: NewTransfer
    def __init__(self, transfer: _Optional[_Union[NewTransfer, _Mapping]] = ..., query: _Optional[_Union[_transfers_pb2.CycleQuery, _Mapping]] = ..., explain: bool = ...) -> None: ...

class CheckResponse(_message.Message):
    __slots__ = ["cycles", "data", "notes", "truncated"]
    CYCLES_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    TRUNCATED_FIELD_NUMBER: _ClassVar[int]
    cycles: _containers.RepeatedCompositeFieldContainer[Cycle]
    data: _common_pb2.DataVersion
    notes: _containers.RepeatedScalarFieldContainer[str]
    truncated: bool
    def __init__(self, data: _Optional[_Union[_common_pb2.DataVersion, _Mapping]] = ..., cycles: _Optional[_Iterable[_Union[Cycle, _Mapping]]] = ..., truncated: bool = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class Cycle(_message.Message):
    __slots__ = ["accounts", "transfers"]
    ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    accounts: _containers.RepeatedScalarFieldContainer[str]
    transfers: _containers.RepeatedCompositeFieldContainer[_transfers_pb2.Transfer]
    def __init__(self, accounts: _Optional[_Iterable[str]] = ..., transfers: _Optional[_Iterable[_Union[_transfers_pb2.Transfer, _Mapping]]] = ...) -> None: ...

class NewTransfer(_message.Message):
    __slots__ = ["amount", "asset", "id", "line", "sequence", "source", "symbol", "target", "time"]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    amount: str
    asset: str
    id: str
    line: int
    sequence: int
    source: str
    symbol: str
    target: str
    time: str
    def __init__(self, source: _Optional[str] = ..., target: _Optional[str] = ..., amount: _Optional[str] = ..., time: _Optional[str] = ..., asset: _Optional[str] = ..., symbol: _Optional[str] = ..., sequence: _Optional[int] = ..., id: _Optional[str] = ..., line: _Optional[int] = ...) -> None: ...

class WatchRequest(_message.Message):
    __slots__ = ["explain", "from_position", "no_follow", "query"]
    EXPLAIN_FIELD_NUMBER: _ClassVar[int]
    FROM_POSITION_FIELD_NUMBER: _ClassVar[int]
    NO_FOLLOW_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    explain: bool
    from_position: int
    no_follow: bool
    query: _transfers_pb2.CycleQuery
    def __init__(self, query: _Optional[_Union[_transfers_pb2.CycleQuery, _Mapping]] = ..., explain: bool = ..., from_position: _Optional[int] = ..., no_follow: bool = ...) -> None: ...

class WatchResponse(_message.Message):
    __slots__ = ["alerts", "next_position", "notes"]
    class Alert(_message.Message):
        __slots__ = ["cycles", "id", "position", "truncated"]
        CYCLES_FIELD_NUMBER: _ClassVar[int]
        ID_FIELD_NUMBER: _ClassVar[int]
        POSITION_FIELD_NUMBER: _ClassVar[int]
        TRUNCATED_FIELD_NUMBER: _ClassVar[int]
        cycles: _containers.RepeatedCompositeFieldContainer[Cycle]
        id: str
        position: int
        truncated: bool
        def __init__(self, position: _Optional[int] = ..., id: _Optional[str] = ..., cycles: _Optional[_Iterable[_Union[Cycle, _Mapping]]] = ..., truncated: bool = ...) -> None: ...
    ALERTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_POSITION_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    alerts: _containers.RepeatedCompositeFieldContainer[WatchResponse.Alert]
    next_position: int
    notes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, alerts: _Optional[_Iterable[_Union[WatchResponse.Alert, _Mapping]]] = ..., next_position: _Optional[int] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...
