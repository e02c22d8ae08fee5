"""What a server holds and is doing. status.proto describes the fields."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

from ._rows import DataVersion, read_version
from .v1 import status_pb2

State = Literal["loading", "serving", "draining", "unknown"]

_STATES: dict[int, State] = {status_pb2.GetStatusResponse.STATE_LOADING: "loading",
                             status_pb2.GetStatusResponse.STATE_SERVING: "serving",
                             status_pb2.GetStatusResponse.STATE_DRAINING: "draining"}


@dataclass(frozen=True, slots=True)
class Load:
    data: DataVersion
    path: str
    duration: timedelta
    bad_rows: int
    first_bad_rows: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SocialStatus:
    load: Load
    persons: int
    friendships: int
    tags: int
    places: int
    forums: int


@dataclass(frozen=True, slots=True)
class LedgerStatus:
    load: Load
    accounts: int
    transfers: int
    self_transfers: int
    missing_parties: int
    unwanted_rows: int
    assumptions: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Job:
    id: int
    kind: str
    running: timedelta
    done: int
    total: int


@dataclass(frozen=True, slots=True)
class Watcher:
    id: int
    running: timedelta
    next_position: int
    lag: int


@dataclass(frozen=True, slots=True)
class JournalStatus:
    path: str
    position: int
    folded_position: int
    merged_position: int
    rows_per_second: float
    merges: int
    merge_error: str | None
    watchers: tuple[Watcher, ...]


@dataclass(frozen=True, slots=True)
class Status:
    version: str
    simd_target: str
    threads: int
    state: State
    uptime: timedelta
    memory_bytes: int
    social: SocialStatus | None
    ledger: LedgerStatus | None
    jobs: tuple[Job, ...]
    queued_queries: int
    reload_error: str | None
    journal: JournalStatus | None = None


def read_status(status: status_pb2.GetStatusResponse) -> Status:
    jobs = (Job(job.id, job.kind, timedelta(seconds=job.running_seconds), job.progress.done,
                job.progress.total) for job in status.jobs)
    return Status(status.version, status.simd_target, status.threads,
                  _STATES.get(status.state, "unknown"), timedelta(seconds=status.uptime_seconds),
                  status.memory_bytes,
                  _read_social(status.social) if status.HasField("social") else None,
                  _read_ledger(status.ledger) if status.HasField("ledger") else None,
                  tuple(jobs), status.queued_queries, status.reload_error or None,
                  _read_journal(status.journal) if status.HasField("journal") else None)


def _read_journal(journal: status_pb2.JournalStatus) -> JournalStatus:
    watchers = (Watcher(each.id, timedelta(seconds=each.running_seconds), each.next_position,
                        each.lag) for each in journal.watchers)
    return JournalStatus(journal.path, journal.position, journal.folded_position,
                         journal.merged_position, journal.rows_per_second, journal.merges,
                         journal.merge_error or None, tuple(watchers))


def _read_social(social: status_pb2.SocialStatus) -> SocialStatus:
    return SocialStatus(_read_load(social.load), social.persons, social.friendships, social.tags,
                        social.places, social.forums)


def _read_ledger(ledger: status_pb2.LedgerStatus) -> LedgerStatus:
    return LedgerStatus(_read_load(ledger.load), ledger.accounts, ledger.transfers,
                        ledger.self_transfers, ledger.missing_parties, ledger.unwanted_rows,
                        tuple(ledger.assumptions))


def _read_load(load: status_pb2.LoadSummary) -> Load:
    return Load(read_version(load.data), load.path, timedelta(seconds=load.load_seconds),
                load.bad_rows, tuple(load.first_bad_rows), tuple(load.notes))
