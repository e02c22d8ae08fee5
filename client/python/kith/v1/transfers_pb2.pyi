from kith.v1 import common_pb2 as _common_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
WEIGHT_AMOUNT: Weight
WEIGHT_HOPS: Weight
WEIGHT_INVERSE: Weight
WEIGHT_UNSPECIFIED: Weight

class CountCyclesRequest(_message.Message):
    __slots__ = ["filter", "query"]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    filter: TransferFilter
    query: CycleQuery
    def __init__(self, query: _Optional[_Union[CycleQuery, _Mapping]] = ..., filter: _Optional[_Union[TransferFilter, _Mapping]] = ...) -> None: ...

class CountCyclesResponse(_message.Message):
    __slots__ = ["data", "notes", "progress", "total"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    data: _common_pb2.DataVersion
    notes: _containers.RepeatedScalarFieldContainer[str]
    progress: _common_pb2.Progress
    total: CycleTotal
    def __init__(self, data: _Optional[_Union[_common_pb2.DataVersion, _Mapping]] = ..., progress: _Optional[_Union[_common_pb2.Progress, _Mapping]] = ..., total: _Optional[_Union[CycleTotal, _Mapping]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class CycleQuery(_message.Message):
    __slots__ = ["allow_ties", "limit", "max_length", "min_length", "pass_on", "ratio", "through", "time_order", "window"]
    class Ratio(_message.Message):
        __slots__ = ["high", "low"]
        HIGH_FIELD_NUMBER: _ClassVar[int]
        LOW_FIELD_NUMBER: _ClassVar[int]
        high: str
        low: str
        def __init__(self, low: _Optional[str] = ..., high: _Optional[str] = ...) -> None: ...
    ALLOW_TIES_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    MAX_LENGTH_FIELD_NUMBER: _ClassVar[int]
    MIN_LENGTH_FIELD_NUMBER: _ClassVar[int]
    PASS_ON_FIELD_NUMBER: _ClassVar[int]
    RATIO_FIELD_NUMBER: _ClassVar[int]
    THROUGH_FIELD_NUMBER: _ClassVar[int]
    TIME_ORDER_FIELD_NUMBER: _ClassVar[int]
    WINDOW_FIELD_NUMBER: _ClassVar[int]
    allow_ties: bool
    limit: int
    max_length: int
    min_length: int
    pass_on: CycleQuery.Ratio
    ratio: CycleQuery.Ratio
    through: str
    time_order: bool
    window: str
    def __init__(self, min_length: _Optional[int] = ..., max_length: _Optional[int] = ..., ratio: _Optional[_Union[CycleQuery.Ratio, _Mapping]] = ..., time_order: bool = ..., window: _Optional[str] = ..., through: _Optional[str] = ..., limit: _Optional[int] = ..., pass_on: _Optional[_Union[CycleQuery.Ratio, _Mapping]] = ..., allow_ties: bool = ...) -> None: ...

class CycleTally(_message.Message):
    __slots__ = ["by_length", "cycles", "example"]
    class Example(_message.Message):
        __slots__ = ["accounts", "transfers"]
        ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
        TRANSFERS_FIELD_NUMBER: _ClassVar[int]
        accounts: _containers.RepeatedScalarFieldContainer[str]
        transfers: _containers.RepeatedCompositeFieldContainer[Transfer]
        def __init__(self, accounts: _Optional[_Iterable[str]] = ..., transfers: _Optional[_Iterable[_Union[Transfer, _Mapping]]] = ...) -> None: ...
    class OfLength(_message.Message):
        __slots__ = ["cycles", "length"]
        CYCLES_FIELD_NUMBER: _ClassVar[int]
        LENGTH_FIELD_NUMBER: _ClassVar[int]
        cycles: int
        length: int
        def __init__(self, length: _Optional[int] = ..., cycles: _Optional[int] = ...) -> None: ...
    BY_LENGTH_FIELD_NUMBER: _ClassVar[int]
    CYCLES_FIELD_NUMBER: _ClassVar[int]
    EXAMPLE_FIELD_NUMBER: _ClassVar[int]
    by_length: _containers.RepeatedCompositeFieldContainer[CycleTally.OfLength]
    cycles: int
    example: CycleTally.Example
    def __init__(self, cycles: _Optional[int] = ..., by_length: _Optional[_Iterable[_Union[CycleTally.OfLength, _Mapping]]] = ..., example: _Optional[_Union[CycleTally.Example, _Mapping]] = ...) -> None: ...

class CycleTotal(_message.Message):
    __slots__ = ["cycles", "truncated"]
    CYCLES_FIELD_NUMBER: _ClassVar[int]
    TRUNCATED_FIELD_NUMBER: _ClassVar[int]
    cycles: int
    truncated: bool
    def __init__(self, cycles: _Optional[int] = ..., truncated: bool = ...) -> None: ...

class Estimate(_message.Message):
    __slots__ = ["confidence", "error", "seed"]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    confidence: float
    error: float
    seed: int
    def __init__(self, error: _Optional[float] = ..., confidence: _Optional[float] = ..., seed: _Optional[int] = ...) -> None: ...

class FindCyclesRequest(_message.Message):
    __slots__ = ["explain", "filter", "query"]
    EXPLAIN_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    explain: bool
    filter: TransferFilter
    query: CycleQuery
    def __init__(self, query: _Optional[_Union[CycleQuery, _Mapping]] = ..., explain: bool = ..., filter: _Optional[_Union[TransferFilter, _Mapping]] = ...) -> None: ...

class FindCyclesResponse(_message.Message):
    __slots__ = ["accounts", "data", "length", "new_accounts", "notes", "progress", "total", "transfers"]
    ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    LENGTH_FIELD_NUMBER: _ClassVar[int]
    NEW_ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    TRANSFERS_FIELD_NUMBER: _ClassVar[int]
    accounts: _containers.RepeatedScalarFieldContainer[int]
    data: _common_pb2.DataVersion
    length: int
    new_accounts: _containers.RepeatedScalarFieldContainer[str]
    notes: _containers.RepeatedScalarFieldContainer[str]
    progress: _common_pb2.Progress
    total: CycleTotal
    transfers: _containers.RepeatedCompositeFieldContainer[Transfer]
    def __init__(self, data: _Optional[_Union[_common_pb2.DataVersion, _Mapping]] = ..., progress: _Optional[_Union[_common_pb2.Progress, _Mapping]] = ..., new_accounts: _Optional[_Iterable[str]] = ..., length: _Optional[int] = ..., accounts: _Optional[_Iterable[int]] = ..., transfers: _Optional[_Iterable[_Union[Transfer, _Mapping]]] = ..., total: _Optional[_Union[CycleTotal, _Mapping]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class RankAccountsRequest(_message.Message):
    __slots__ = ["estimate", "filter", "top", "undirected", "weight"]
    ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    TOP_FIELD_NUMBER: _ClassVar[int]
    UNDIRECTED_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    estimate: Estimate
    filter: TransferFilter
    top: int
    undirected: bool
    weight: Weight
    def __init__(self, top: _Optional[int] = ..., weight: _Optional[_Union[Weight, str]] = ..., filter: _Optional[_Union[TransferFilter, _Mapping]] = ..., undirected: bool = ..., estimate: _Optional[_Union[Estimate, _Mapping]] = ...) -> None: ...

class RankAccountsResponse(_message.Message):
    __slots__ = ["data", "notes", "progress", "ranking"]
    class RankedAccount(_message.Message):
        __slots__ = ["account", "high", "low", "score"]
        ACCOUNT_FIELD_NUMBER: _ClassVar[int]
        HIGH_FIELD_NUMBER: _ClassVar[int]
        LOW_FIELD_NUMBER: _ClassVar[int]
        SCORE_FIELD_NUMBER: _ClassVar[int]
        account: str
        high: float
        low: float
        score: float
        def __init__(self, account: _Optional[str] = ..., score: _Optional[float] = ..., low: _Optional[float] = ..., high: _Optional[float] = ...) -> None: ...
    DATA_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    RANKING_FIELD_NUMBER: _ClassVar[int]
    data: _common_pb2.DataVersion
    notes: _containers.RepeatedScalarFieldContainer[str]
    progress: _common_pb2.Progress
    ranking: _containers.RepeatedCompositeFieldContainer[RankAccountsResponse.RankedAccount]
    def __init__(self, data: _Optional[_Union[_common_pb2.DataVersion, _Mapping]] = ..., progress: _Optional[_Union[_common_pb2.Progress, _Mapping]] = ..., ranking: _Optional[_Iterable[_Union[RankAccountsResponse.RankedAccount, _Mapping]]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class ScoreShardRequest(_message.Message):
    __slots__ = ["filter", "shard_count", "shard_index", "undirected", "weight"]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    SHARD_COUNT_FIELD_NUMBER: _ClassVar[int]
    SHARD_INDEX_FIELD_NUMBER: _ClassVar[int]
    UNDIRECTED_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    filter: TransferFilter
    shard_count: int
    shard_index: int
    undirected: bool
    weight: Weight
    def __init__(self, shard_index: _Optional[int] = ..., shard_count: _Optional[int] = ..., weight: _Optional[_Union[Weight, str]] = ..., filter: _Optional[_Union[TransferFilter, _Mapping]] = ..., undirected: bool = ...) -> None: ...

class ScoreShardResponse(_message.Message):
    __slots__ = ["accounts", "data", "notes", "progress", "scores"]
    ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    SCORES_FIELD_NUMBER: _ClassVar[int]
    accounts: _containers.RepeatedScalarFieldContainer[str]
    data: _common_pb2.DataVersion
    notes: _containers.RepeatedScalarFieldContainer[str]
    progress: _common_pb2.Progress
    scores: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, data: _Optional[_Union[_common_pb2.DataVersion, _Mapping]] = ..., progress: _Optional[_Union[_common_pb2.Progress, _Mapping]] = ..., accounts: _Optional[_Iterable[str]] = ..., scores: _Optional[_Iterable[float]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class SummarizeCyclesRequest(_message.Message):
    __slots__ = ["explain", "filter", "leaders_per_group", "query", "top_accounts", "top_groups"]
    EXPLAIN_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    LEADERS_PER_GROUP_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    TOP_ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    TOP_GROUPS_FIELD_NUMBER: _ClassVar[int]
    explain: bool
    filter: TransferFilter
    leaders_per_group: int
    query: CycleQuery
    top_accounts: int
    top_groups: int
    def __init__(self, query: _Optional[_Union[CycleQuery, _Mapping]] = ..., filter: _Optional[_Union[TransferFilter, _Mapping]] = ..., top_accounts: _Optional[int] = ..., top_groups: _Optional[int] = ..., leaders_per_group: _Optional[int] = ..., explain: bool = ...) -> None: ...

class SummarizeCyclesResponse(_message.Message):
    __slots__ = ["accounts", "data", "groups", "leaders", "notes", "progress", "total"]
    class Account(_message.Message):
        __slots__ = ["account", "group", "tally"]
        ACCOUNT_FIELD_NUMBER: _ClassVar[int]
        GROUP_FIELD_NUMBER: _ClassVar[int]
        TALLY_FIELD_NUMBER: _ClassVar[int]
        account: str
        group: int
        tally: CycleTally
        def __init__(self, account: _Optional[str] = ..., tally: _Optional[_Union[CycleTally, _Mapping]] = ..., group: _Optional[int] = ...) -> None: ...
    class Group(_message.Message):
        __slots__ = ["accounts", "rank", "size", "tally"]
        ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
        RANK_FIELD_NUMBER: _ClassVar[int]
        SIZE_FIELD_NUMBER: _ClassVar[int]
        TALLY_FIELD_NUMBER: _ClassVar[int]
        accounts: _containers.RepeatedScalarFieldContainer[str]
        rank: int
        size: int
        tally: CycleTally
        def __init__(self, rank: _Optional[int] = ..., size: _Optional[int] = ..., accounts: _Optional[_Iterable[str]] = ..., tally: _Optional[_Union[CycleTally, _Mapping]] = ...) -> None: ...
    class Total(_message.Message):
        __slots__ = ["accounts", "groups", "tally"]
        ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
        GROUPS_FIELD_NUMBER: _ClassVar[int]
        TALLY_FIELD_NUMBER: _ClassVar[int]
        accounts: int
        groups: int
        tally: CycleTally
        def __init__(self, tally: _Optional[_Union[CycleTally, _Mapping]] = ..., accounts: _Optional[int] = ..., groups: _Optional[int] = ...) -> None: ...
    ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    GROUPS_FIELD_NUMBER: _ClassVar[int]
    LEADERS_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    accounts: _containers.RepeatedCompositeFieldContainer[SummarizeCyclesResponse.Account]
    data: _common_pb2.DataVersion
    groups: _containers.RepeatedCompositeFieldContainer[SummarizeCyclesResponse.Group]
    leaders: _containers.RepeatedCompositeFieldContainer[SummarizeCyclesResponse.Account]
    notes: _containers.RepeatedScalarFieldContainer[str]
    progress: _common_pb2.Progress
    total: SummarizeCyclesResponse.Total
    def __init__(self, data: _Optional[_Union[_common_pb2.DataVersion, _Mapping]] = ..., progress: _Optional[_Union[_common_pb2.Progress, _Mapping]] = ..., accounts: _Optional[_Iterable[_Union[SummarizeCyclesResponse.Account, _Mapping]]] = ..., groups: _Optional[_Iterable[_Union[SummarizeCyclesResponse.Group, _Mapping]]] = ..., leaders: _Optional[_Iterable[_Union[SummarizeCyclesResponse.Account, _Mapping]]] = ..., total: _Optional[_Union[SummarizeCyclesResponse.Total, _Mapping]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class Transfer(_message.Message):
    __slots__ = ["amount", "asset", "file", "line", "position", "time"]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    amount: str
    asset: str
    file: str
    line: int
    position: int
    time: str
    def __init__(self, amount: _Optional[str] = ..., time: _Optional[str] = ..., line: _Optional[int] = ..., file: _Optional[str] = ..., asset: _Optional[str] = ..., position: _Optional[int] = ...) -> None: ...

class TransferFilter(_message.Message):
    __slots__ = ["asset", "before", "exclude", "exclude_if_known", "max_amount", "min_amount", "since"]
    ASSET_FIELD_NUMBER: _ClassVar[int]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    EXCLUDE_FIELD_NUMBER: _ClassVar[int]
    EXCLUDE_IF_KNOWN_FIELD_NUMBER: _ClassVar[int]
    MAX_AMOUNT_FIELD_NUMBER: _ClassVar[int]
    MIN_AMOUNT_FIELD_NUMBER: _ClassVar[int]
    SINCE_FIELD_NUMBER: _ClassVar[int]
    asset: str
    before: str
    exclude: _containers.RepeatedScalarFieldContainer[str]
    exclude_if_known: _containers.RepeatedScalarFieldContainer[str]
    max_amount: str
    min_amount: str
    since: str
    def __init__(self, since: _Optional[str] = ..., before: _Optional[str] = ..., min_amount: _Optional[str] = ..., max_amount: _Optional[str] = ..., asset: _Optional[str] = ..., exclude: _Optional[_Iterable[str]] = ..., exclude_if_known: _Optional[_Iterable[str]] = ...) -> None: ...

class Weight(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
