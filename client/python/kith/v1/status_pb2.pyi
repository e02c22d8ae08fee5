from kith.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GetStatusRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetStatusResponse(_message.Message):
    __slots__ = ["jobs", "journal", "ledger", "memory_bytes", "queued_queries", "reload_error", "simd_target", "social", "state", "threads", "uptime_seconds", "version"]
    class State(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    JOBS_FIELD_NUMBER: _ClassVar[int]
    JOURNAL_FIELD_NUMBER: _ClassVar[int]
    LEDGER_FIELD_NUMBER: _ClassVar[int]
    MEMORY_BYTES_FIELD_NUMBER: _ClassVar[int]
    QUEUED_QUERIES_FIELD_NUMBER: _ClassVar[int]
    RELOAD_ERROR_FIELD_NUMBER: _ClassVar[int]
    SIMD_TARGET_FIELD_NUMBER: _ClassVar[int]
    SOCIAL_FIELD_NUMBER: _ClassVar[int]
    STATE_DRAINING: GetStatusResponse.State
    STATE_FIELD_NUMBER: _ClassVar[int]
    STATE_LOADING: GetStatusResponse.State
    STATE_SERVING: GetStatusResponse.State
    STATE_UNSPECIFIED: GetStatusResponse.State
    THREADS_FIELD_NUMBER: _ClassVar[int]
    UPTIME_SECONDS_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    jobs: _containers.RepeatedCompositeFieldContainer[Job]
    journal: JournalStatus
    ledger: LedgerStatus
    memory_bytes: int
    queued_queries: int
    reload_error: str
    simd_target: str
    social: SocialStatus
    state: GetStatusResponse.State
    threads: int
    uptime_seconds: float
    version: str
    def __init__(self, version: _Optional[str] = ..., simd_target: _Optional[str] = ..., threads: _Optional[int] = ..., state: _Optional[_Union[GetStatusResponse.State, str]] = ..., uptime_seconds: _Optional[float] = ..., memory_bytes: _Optional[int] = ..., social: _Optional[_Union[SocialStatus, _Mapping]] = ..., ledger: _Optional[_Union[LedgerStatus, _Mapping]] = ..., jobs: _Optional[_Iterable[_Union[Job, _Mapping]]] = ..., queued_queries: _Optional[int] = ..., reload_error: _Optional[str] = ..., journal: _Optional[_Union[JournalStatus, _Mapping]] = ...) -> None: ...

class Job(_message.Message):
    __slots__ = ["id", "kind", "progress", "running_seconds"]
    ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    RUNNING_SECONDS_FIELD_NUMBER: _ClassVar[int]
    id: int
    kind: str
    progress: _common_pb2.Progress
    running_seconds: float
    def __init__(self, id: _Optional[int] = ..., kind: _Optional[str] = ..., running_seconds: _Optional[float] = ..., progress: _Optional[_Union[_common_pb2.Progress, _Mapping]] = ...) -> None: ...

class JournalStatus(_message.Message):
    __slots__ = ["folded_position", "merge_error", "merged_position", "merges", "path", "position", "rows_per_second", "watchers"]
    class Watcher(_message.Message):
        __slots__ = ["id", "lag", "next_position", "running_seconds"]
        ID_FIELD_NUMBER: _ClassVar[int]
        LAG_FIELD_NUMBER: _ClassVar[int]
        NEXT_POSITION_FIELD_NUMBER: _ClassVar[int]
        RUNNING_SECONDS_FIELD_NUMBER: _ClassVar[int]
        id: int
        lag: int
        next_position: int
        running_seconds: float
        def __init__(self, id: _Optional[int] = ..., running_seconds: _Optional[float] = ..., next_position: _Optional[int] = ..., lag: _Optional[int] = ...) -> None: ...
    FOLDED_POSITION_FIELD_NUMBER: _ClassVar[int]
    MERGED_POSITION_FIELD_NUMBER: _ClassVar[int]
    MERGES_FIELD_NUMBER: _ClassVar[int]
    MERGE_ERROR_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    ROWS_PER_SECOND_FIELD_NUMBER: _ClassVar[int]
    WATCHERS_FIELD_NUMBER: _ClassVar[int]
    folded_position: int
    merge_error: str
    merged_position: int
    merges: int
    path: str
    position: int
    rows_per_second: float
    watchers: _containers.RepeatedCompositeFieldContainer[JournalStatus.Watcher]
    def __init__(self, path: _Optional[str] = ..., position: _Optional[int] = ..., folded_position: _Optional[int] = ..., merged_position: _Optional[int] = ..., rows_per_second: _Optional[float] = ..., merges: _Optional[int] = ..., merge_error: _Optional[str] = ..., watchers: _Optional[_Iterable[_Union[JournalStatus.Watcher, _Mapping]]] = ...) -> None: ...

class LedgerStatus(_message.Message):
    __slots__ = ["accounts", "assumptions", "load", "missing_parties", "self_transfers", "transfers", "unwanted_rows"]
    ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    ASSUMPTIONS_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    MISSING_PARTIES_FIELD_NUMBER: _ClassVar[int]
    SELF_TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    UNWANTED_ROWS_FIELD_NUMBER: _ClassVar[int]
    accounts: int
    assumptions: _containers.RepeatedScalarFieldContainer[str]
    load: LoadSummary
    missing_parties: int
    self_transfers: int
    transfers: int
    unwanted_rows: int
    def __init__(self, load: _Optional[_Union[LoadSummary, _Mapping]] = ..., accounts: _Optional[int] = ..., transfers: _Optional[int] = ..., self_transfers: _Optional[int] = ..., missing_parties: _Optional[int] = ..., unwanted_rows: _Optional[int] = ..., assumptions: _Optional[_Iterable[str]] = ...) -> None: ...

class LoadSummary(_message.Message):
    __slots__ = ["bad_rows", "data", "first_bad_rows", "load_seconds", "notes", "path"]
    BAD_ROWS_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    FIRST_BAD_ROWS_FIELD_NUMBER: _ClassVar[int]
    LOAD_SECONDS_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    bad_rows: int
    data: _common_pb2.DataVersion
    first_bad_rows: _containers.RepeatedScalarFieldContainer[str]
    load_seconds: float
    notes: _containers.RepeatedScalarFieldContainer[str]
    path: str
    def __init__(self, data: _Optional[_Union[_common_pb2.DataVersion, _Mapping]] = ..., path: _Optional[str] = ..., load_seconds: _Optional[float] = ..., bad_rows: _Optional[int] = ..., first_bad_rows: _Optional[_Iterable[str]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class SocialStatus(_message.Message):
    __slots__ = ["forums", "friendships", "load", "persons", "places", "tags"]
    FORUMS_FIELD_NUMBER: _ClassVar[int]
    FRIENDSHIPS_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    PERSONS_FIELD_NUMBER: _ClassVar[int]
    PLACES_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    forums: int
    friendships: int
    load: LoadSummary
    persons: int
    places: int
    tags: int
    def __init__(self, load: _Optional[_Union[LoadSummary, _Mapping]] = ..., persons: _Optional[int] = ..., friendships: _Optional[int] = ..., tags: _Optional[int] = ..., places: _Optional[int] = ..., forums: _Optional[int] = ...) -> None: ...
