"""Ask a Kith server about a ledger of transfers or a social network.

    with kith.open(transfers="ledger.csv") as graph:      # or kith.connect("host:port")
        rings = graph.cycles(time_order=True, window="3d", pass_on=(0.9, 1)).to_pandas()
"""

import pkgutil

# This package hides a program's own `kith` folder of generated stubs. Keep what else is in it.
__path__ = pkgutil.extend_path(__path__, __name__)

from . import query
from ._betweenness import EstimatedAccount, RankedAccount, Shard, combine_shards
from ._cycles import Cycles
from ._errors import (AlreadyExistsError, DeadlineExceededError, FailedPreconditionError,
                      InvalidArgumentError, KithError, LoadError, NoteWarning, NotFoundError,
                      PermissionDeniedError, ResourceExhaustedError, UnauthenticatedError,
                      UnavailableError)
from ._evidence import Cycle, Transfer
from ._filters import read_accounts
from ._graph import Graph
from ._live import Alert, Alerts, Appended, CheckedCycles, NewTransfer
from ._opening import connect, open as open
from ._rows import DataVersion, Rows
from ._social import Answer, CentralPerson, Chain, Interest, SimilarPair
from ._status import Job, JournalStatus, LedgerStatus, Load, SocialStatus, Status, Watcher
from ._summaries import AccountCycles, GroupCycles, Summary

__version__ = "0.2.0"

# Without `open`, so that `from kith import *` leaves Python's own alone.
__all__ = [
    "AccountCycles", "Alert", "Alerts", "AlreadyExistsError", "Answer", "Appended", "CentralPerson",
    "Chain", "CheckedCycles", "Cycle", "Cycles", "DataVersion", "DeadlineExceededError",
    "EstimatedAccount", "FailedPreconditionError", "Graph", "GroupCycles", "Interest",
    "InvalidArgumentError", "Job", "JournalStatus", "KithError", "LedgerStatus", "Load",
    "LoadError", "NewTransfer", "NotFoundError", "NoteWarning", "PermissionDeniedError",
    "RankedAccount", "ResourceExhaustedError", "Rows", "Shard", "SimilarPair", "SocialStatus",
    "Status", "Summary", "Transfer", "UnauthenticatedError", "UnavailableError", "Watcher",
    "combine_shards", "connect", "query", "read_accounts",
]
