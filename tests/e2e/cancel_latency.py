#!/usr/bin/python3
"""Measures how long kithd goes on computing after a call is cancelled, for each kernel.

Each call is cancelled at several moments. The time runs from the client's cancel to the start of
the first 10 ms in which the server uses under 1 ms of processor time. Prints a Markdown table.
Binaries come from KITH_BIN or build/bin.
"""

import argparse
import json
import statistics
import time
from pathlib import Path

import calls
import harness

MOMENTS = (0.02, 0.05, 0.1, 0.2, 0.4)  # Seconds after the start of the call.


def seconds_until_idle(server):
    start = quiet_since = time.perf_counter()
    used = server.cpu_seconds()
    while (now := time.perf_counter()) < quiet_since + 0.01:
        time.sleep(0.001)
        if server.cpu_seconds() > used + 0.001:
            quiet_since, used = now, server.cpu_seconds()
    return quiet_since - start


def print_row(server, name, start):
    delays = []
    for moment in MOMENTS:
        call = start()
        time.sleep(moment)
        was_busy = not server.is_idle(0.01)
        call.cancel()
        delay = 1000 * seconds_until_idle(server)
        if was_busy:
            delays.append(delay)
    figures = f"{statistics.median(delays):.0f} | {max(delays):.0f}" if delays else " | "
    print(f"| {name} | {len(delays)} | {figures} |", flush=True)


def social_work(server, folder):
    def first_name(number):
        line = (folder / f"q{number}.txt").read_text().splitlines()[0]
        return line.split(", ", 2 if number == 3 else 1)[-1][:-1]

    def batch(query):
        request = calls.social.RunBatchRequest(queries=[query] * 10_000)
        return lambda: server.social.RunBatch(iter([request] * 100))

    ends = (folder / "q1.txt").read_text().split("(")[1].split(",")[:2]
    path = {"from_person": int(ends[0]), "to_person": int(ends[1]), "hops_only": True}
    pairs = {"k": 100_000, "max_hops": 2, "place": first_name(3)}
    people = {"k": 100_000, "tag": first_name(4)}
    return {
        "query 1, batch": batch({"find_path": path}),
        "query 2, batch": batch({"rank_interests": {"k": 1, "born_on_or_after": "1985-01-01"}}),
        "query 3, batch": batch({"find_similar_pairs": pairs}),
        "query 4, batch": batch({"rank_central_people": people}),
    }


def ledger_work(server):
    ratio = {"low": "0.2", "high": "3"}
    return {
        "cycles": lambda: calls.find_cycles(server, min_length=12, ratio=ratio),
        "count cycles": lambda: calls.count_cycles(server, **calls.ALL_LENGTHS),
        "betweenness": lambda: calls.rank_accounts(server),
        "betweenness by hops": lambda: calls.rank_accounts(
            server, weight=calls.transfers.WEIGHT_HOPS),
        "estimate": lambda: calls.rank_accounts(server, estimate={"error": 0.003}),
    }


def cycle_work(server, queries):
    return {query: lambda query=query: calls.find_cycles(server, **json.loads(query))
            for query in queries}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--social", type=Path, help="a social workload of make_workload.py")
    parser.add_argument("--transfers", type=Path, help="a ledger")
    parser.add_argument("--cycles", action="append", metavar="JSON",
                        help='list these instead: {"time_order": true, "window": "86400"}')
    args = parser.parse_args()
    print("| Work | Cancelled while busy | Median, ms | Slowest, ms |\n|---|--:|--:|--:|")
    if args.social:
        with harness.Server("--social", args.social) as server:
            for name, start in social_work(server, args.social).items():
                print_row(server, name, start)
    if args.transfers:
        with harness.Server("--transfers", args.transfers) as server:
            work = cycle_work(server, args.cycles) if args.cycles else ledger_work(server)
            for name, start in work.items():
                print_row(server, name, start)


if __name__ == "__main__":
    main()
