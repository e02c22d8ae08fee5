#!/usr/bin/python3
"""Time the live ledger: nine tenths of bank-year are loaded, and the rest is appended.

All searches are under --time-order --window 1d. The parts are:

    bulk      `kith append` of the rest until a `kith watch` has looked at it all, against loading
    latency   checks against an empty RPC; one append to its alert against that plus one disk sync;
              and the same at 10,000 rows a second, with a merge for every 100,000
    restart   with all of bank-year in the journal
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

from contenders import peak_mb_of, workload_folder

HERE = Path(__file__).resolve().parent
RULES = ["--time-order", "--window", "1d"]


@dataclass(frozen=True)
class Server:
    client: list[str]
    address: str
    start_seconds: float
    pid: int

    def run(self, *arguments: object) -> str:
        return subprocess.run([*self.client, *map(str, arguments)], check=True, text=True,
                              stdout=subprocess.PIPE).stdout

    def status(self) -> Any:
        return json.loads(self.run("status", "--format", "json"))

    def wait_for_watcher(self) -> None:
        while [watcher["lag"] for watcher in self.status()["journal"]["watchers"]] != [0]:
            time.sleep(0.005)


@contextmanager
def serving(build: Path, *flags: object) -> Iterator[Server]:
    command = [build / "bin" / "kithd", "--listen", "127.0.0.1:0", "--log-level", "error", *flags]
    started = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE,
                          text=True) as server:
        try:
            assert server.stdout is not None
            address = server.stdout.readline().split()[1]
            yield Server([str(build / "bin" / "kith"), "--server", address], address,
                         time.perf_counter() - started, server.pid)
        finally:
            server.terminate()


def split(ledger: Path, folder: Path) -> None:
    header, *rows = ledger.read_text().splitlines(keepends=True)
    cut = len(rows) * 9 // 10
    (folder / "base.csv").write_text(header + "".join(rows[:cut]))
    (folder / "rest.csv").write_text(header + "".join(rows[cut:]))


def time_bulk(build: Path, folder: Path, runs: int) -> None:
    loads, appends = [], []
    for run in range(runs):
        with serving(build, "--transfers", folder / "base.csv",
                     "--journal", folder / f"bulk-{run}") as server:
            ledger = server.status()["ledger"]
            loads.append(ledger["load_seconds"] / ledger["transfers"])
            with subprocess.Popen([*server.client, "watch", *RULES],
                                  stdout=subprocess.DEVNULL) as watcher:
                server.wait_for_watcher()
                started = time.perf_counter()
                rows = int(server.run("append", folder / "rest.csv"))
                server.wait_for_watcher()
                appends.append((time.perf_counter() - started) / rows)
                watcher.terminate()
    print(f"| A row, appended and watched | {1e6 * median(appends):.2f} µs "
          f"| loaded: {1e6 * median(loads):.3f} µs | {median(appends) / median(loads):.1f}× |")


def time_latency(build: Path, folder: Path, seconds: float) -> None:
    with serving(build, "--transfers", folder / "base.csv", "--journal", folder / "latency",
                 "--merge-rows", 100_000) as server:
        printed = subprocess.run(
            [build / "tests" / "bench" / "live_latency", server.address, folder / "rest.csv",
             folder / "synced", str(seconds)], check=True, text=True, stdout=subprocess.PIPE).stdout
        merges = server.status()["journal"]["merges"]
    us = {name: float(value) for name, value in map(str.split, printed.splitlines())}
    print(f"| Check, median | {us['check']:.0f} µs; p99 {us['check_p99']:.0f} µs "
          f"| an empty RPC: {us['empty']:.0f} µs | {us['check'] / us['empty']:.1f}× |")
    print(f"| One append to its alert, median | {us['alert']:.0f} µs | an empty RPC and a sync: "
          f"{us['empty_and_sync']:.0f} µs | {us['alert'] / us['empty_and_sync']:.1f}× |")
    print(f"| The same at 10,000 rows a second, through {merges} merges | median "
          f"{us['loaded'] / 1e3:.1f} ms, p99 {us['loaded_p99'] / 1e3:.1f} ms, p99.9 "
          f"{us['loaded_p99.9'] / 1e3:.1f} ms | | |")


def time_restart(build: Path, folder: Path, ledger: Path) -> None:
    with serving(build, "--journal", folder / "restart") as server:
        rows = int(server.run("append", ledger))
    with serving(build, "--journal", folder / "restart") as server:
        size = (folder / "restart" / "journal.db").stat().st_size
        print(f"| Restart with {rows:,} rows, {size >> 20} MB, in the journal "
              f"| {server.start_seconds:.1f} s, {peak_mb_of(server.pid):.0f} MB at the peak | | |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["bulk", "latency", "restart"])
    parser.add_argument("--build", type=Path, default=HERE.parent.parent / "build")
    parser.add_argument("--runs", type=int, default=5, help="of the bulk part")
    parser.add_argument("--seconds", type=float, default=35, help="at 10,000 rows a second")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--work", type=Path, default=Path(tempfile.gettempdir(), "kith-workloads"),
                        help="for the workload and the journals; it must be on a real disk")
    args = parser.parse_args()
    if unknown := set(args.parts) - {"bulk", "latency", "restart"}:
        sys.exit(f"live.py: there is no part {unknown.pop()}")
    ledger = workload_folder("bank-year", args.work, args.seed) / "transfers.txt"
    print("| Measure | Kith | Against | Ratio |\n|---|---|---|--:|")
    with tempfile.TemporaryDirectory(dir=args.work) as scratch:
        split(ledger, Path(scratch))
        if "bulk" in args.parts:
            time_bulk(args.build, Path(scratch), args.runs)
        if "latency" in args.parts:
            time_latency(args.build, Path(scratch), args.seconds)
        if "restart" in args.parts:
            time_restart(args.build, Path(scratch), ledger)


if __name__ == "__main__":
    main()
