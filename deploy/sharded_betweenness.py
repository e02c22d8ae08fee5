#!/usr/bin/python3
"""Split one exact betweenness job over Kith replicas, on Dask. Prints `account,score` lines."""

import argparse
import logging
import random
import re
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import distributed

import kith

SHARDS_PER_REPLICA = 4
STATUS_TIMEOUT_SECONDS = 5
FIRST_PAUSE_SECONDS = 0.05
LONGEST_PAUSE_SECONDS = 2.0
PAUSE_AFTER_FAILURE_SECONDS = 0.5


class JobError(Exception):
    pass


class ReplicaBusy(Exception):
    """A replica has no room for a shard now, but will when its other work ends."""


@dataclass(frozen=True)
class Replicas:
    """Where the replicas are, and how to be let in."""

    addresses: list[str]
    tls_ca: bytes | None
    tls_key: bytes | None
    tls_cert: bytes | None
    token: str | None = field(repr=False)

    def connect(self, address: str, timeout: float | None = None) -> kith.Graph:
        # Every shard has the same notes, so the driver prints those of the first.
        return kith.connect(address, tls_ca=self.tls_ca, tls_key=self.tls_key,
                            tls_cert=self.tls_cert, token=self.token, timeout=timeout,
                            on_note=lambda note: None)

    def serving(self) -> dict[str, kith.Status]:
        """The status of each replica that is serving a ledger. There is at least one."""
        statuses, problems = {}, []
        for address in self.addresses:
            try:
                with self.connect(address, STATUS_TIMEOUT_SECONDS) as graph:
                    status = graph.status()
            except kith.KithError as error:
                problems.append(f"{address}: {error}")
                continue
            if status.state == "serving" and status.ledger:
                statuses[address] = status
            else:
                problems.append(f"{address}: is not serving a ledger")
        if not statuses:
            raise JobError("no replica can take the job: " + "; ".join(problems))
        return statuses


@dataclass(frozen=True)
class Job:
    replicas: Replicas
    fingerprint: str
    version: str  # Another may split the sources differently.
    question: dict[str, Any]  # The weight, the direction and the filters.
    shard_count: int


def common_value(values: dict[str, str], what: str) -> str:
    """The one value that all replicas have, given each one's by its address."""
    if len(set(values.values())) > 1:
        raise JobError(f"the replicas have different {what}: " + ", ".join(
            f"{address} has {value}" for address, value in values.items()))
    return next(iter(values.values()))


def plan_job(replicas: Replicas, question: dict[str, Any], shard_count: int) -> Job:
    statuses = replicas.serving().items()
    fingerprints = {address: status.ledger.load.data.fingerprint
                    for address, status in statuses if status.ledger}
    versions = {address: status.version for address, status in statuses}
    return Job(replicas, common_value(fingerprints, "data"), common_value(versions, "versions"),
               question, shard_count)


def is_busy(refusal: kith.KithError, address: str, replicas: Replicas) -> bool:
    """A shard that is refused memory while it runs alone will never fit."""
    if not isinstance(refusal, kith.ResourceExhaustedError):
        return False
    if "try again later" in str(refusal):
        return True
    status = replicas.serving().get(address)
    return bool(status and status.jobs)


def try_shard(shard: int, job: Job) -> kith.Shard:
    """One attempt, on the least busy replica. Only shard 0 returns the accounts' names."""
    statuses = job.replicas.serving()
    # Shards that start together see the same loads, so each breaks ties in its own way.
    turn = shard % len(statuses)
    candidates = list(statuses)[turn:] + list(statuses)[:turn]
    address = min(candidates, key=lambda candidate: len(statuses[candidate].jobs))
    if statuses[address].version != job.version:
        raise JobError(f"{address} runs another version than the job started on")

    try:
        with job.replicas.connect(address) as graph:
            scored = graph.betweenness_shard(shard, job.shard_count, **job.question)
    except kith.KithError as error:
        if is_busy(error, address, job.replicas):
            raise ReplicaBusy from None
        raise JobError(f"{address}: {error}") from None
    if scored.data.fingerprint != job.fingerprint:
        raise JobError(f"{address} holds different data than the job started on")
    return scored if shard == 0 else replace(scored, accounts=())


def score_shard(shard: int, job: Job) -> kith.Shard:
    """Waits for as long as the replicas are busy. After a failure, Dask calls this again."""
    pause = FIRST_PAUSE_SECONDS
    while True:
        try:
            return try_shard(shard, job)
        except ReplicaBusy:
            # Shards that were refused together must not come back together.
            time.sleep(random.uniform(pause / 2, pause))
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS)
        except JobError:
            time.sleep(PAUSE_AFTER_FAILURE_SECONDS)
            raise


def run(job: Job, dask: Any) -> Iterator[kith.Shard]:
    """The shards in order, which makes the rounding of their sum the same on every run."""
    futures = dask.map(score_shard, range(job.shard_count), job=job, pure=False,
                       retries=2 * len(job.replicas.addresses))
    for note in futures[0].result().notes:
        print(f"sharded_betweenness: note: {note}", file=sys.stderr)
    while futures:
        yield futures.pop(0).result()


def csv_field(name: str) -> str:
    """As `kith` prints a name: no control characters, no formula, and quoted where needed."""
    text = re.sub("[\0-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]",
                  lambda control: ascii(control[0])[1:-1], name)
    if re.match("[' ]*[-=+@]", text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search('[,;"%]|^ | $', text) else text


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("replicas", nargs="+", metavar="HOST:PORT")
    parser.add_argument("--top", type=positive, default=100, help="how many accounts to print")
    parser.add_argument("--weight", choices=["amount", "hops", "inverse"], default="amount")
    parser.add_argument("--undirected", action="store_true", help="as for kith")
    for flag in ["--since", "--before", "--min-amount", "--max-amount", "--asset"]:
        parser.add_argument(flag, help="as for kith")
    parser.add_argument("--exclude", action="append", default=[], metavar="ACCOUNT",
                        help="as for kith")
    parser.add_argument("--shards", type=positive,
                        help=f"{SHARDS_PER_REPLICA} for each replica by default")
    parser.add_argument("--scheduler", metavar="ADDRESS",
                        help="a Dask scheduler; by default, one is started on loopback")
    for flag in ["--exclude-file", "--tls-ca", "--tls-key", "--tls-cert", "--token-file"]:
        parser.add_argument(flag, type=Path, metavar="FILE", help="as for kith")
    return parser.parse_args()


def question_of(args: argparse.Namespace) -> dict[str, Any]:
    names = ["weight", "undirected", "since", "before", "min_amount", "max_amount", "asset",
             "exclude"]
    listed = kith.read_accounts(args.exclude_file) if args.exclude_file else []
    return {name: getattr(args, name) for name in names} | {"exclude_if_known": listed}


def rank_on_replicas(args: argparse.Namespace) -> list[kith.RankedAccount]:
    ca, key, cert = (path and path.read_bytes()
                     for path in (args.tls_ca, args.tls_key, args.tls_cert))
    token = args.token_file and args.token_file.read_text("utf-8-sig").strip()
    replicas = Replicas(args.replicas, ca, key, cert, token)
    job = plan_job(replicas, question_of(args),
                   args.shards or SHARDS_PER_REPLICA * len(args.replicas))
    with ExitStack() as stack:
        # The tasks only wait for replicas, so a thread for each replica is enough.
        scheduler = args.scheduler or stack.enter_context(distributed.LocalCluster(
            n_workers=1, threads_per_worker=len(args.replicas), processes=False, protocol="tcp",
            host="127.0.0.1", dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0", silence_logs=logging.ERROR))
        dask = stack.enter_context(distributed.Client(scheduler))
        ranking = kith.combine_shards(run(job, dask), args.top)
    return ranking


if __name__ == "__main__":
    # When Dask closes, asyncio may report its abandoned timers as errors.
    logging.getLogger("asyncio").setLevel(logging.CRITICAL)
    try:
        for ranked in rank_on_replicas(parse_arguments()):
            print(f"{csv_field(ranked.account)},{ranked.score:.3f}")
    except (JobError, kith.KithError, OSError) as failure:
        sys.exit(f"sharded_betweenness: {failure}")
