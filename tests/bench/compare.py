#!/usr/bin/python3
"""Time Kith and any peer programs in turn, check that they agree, and print median ratios.

    compare.py [CASE ...] [--peer CASES NAME COMMAND ...] [--variant=FLAGS ...] [--baseline BIN]

CASE and CASES are patterns such as 'central-*'. In a peer's COMMAND:

    {transfers} {output}        the ledger to read, and the file to write the result to
    {folder} {queries} {query}  the social tables, the query file, and its query number if any

In a social case, or one that is timed after loading, the peer instead prints
LABEL,LOAD_US,QUERY_US, and then its answers. One that answers a somewhat different question prints
none, and is only timed.
"""

import argparse
import filecmp
import math
import shlex
import sys
import tempfile
from collections.abc import Callable
from dataclasses import astuple
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from statistics import median

from cases import CASES, REAL_LEDGERS, Case
from contenders import Run, run_kith, run_peer, run_status, workload_folder

HERE = Path(__file__).resolve().parent
KITH = "Kith"

Contender = Callable[[Case, Path, Path], Run]


def data_for(case: Case, work: Path, seed: int, real: Path) -> Path:
    """A social network's folder, or a ledger's file."""
    name = case.workload
    if name in REAL_LEDGERS:
        return real / REAL_LEDGERS[name]
    folder = workload_folder(name, work, seed)
    return folder if case.social else folder / "transfers.txt"


def same_score(ours: str, theirs: str) -> bool:
    """The last decimal depends on the order of summation."""
    (account, score), (other_account, other_score) = ours.split(",")[:2], theirs.split(",")[:2]
    return account == other_account and math.isclose(float(score), float(other_score),
                                                     rel_tol=1e-11, abs_tol=0.0011)


def agree(case: Case, ours: Path, theirs: Path) -> bool:
    if case.arguments.startswith("cycles"):
        return filecmp.cmp(ours, theirs, shallow=False)
    lines, others = ([line.strip() for line in path.read_text().rstrip().split("\n")]
                     for path in (ours, theirs))
    if case.social:
        return lines == others
    return len(lines) == len(others) and all(map(same_score, lines, others))


def measure(case: Case, data: Path, contenders: dict[str, Contender],
            runs: int) -> dict[str, Run]:
    """Each contender's medians. They take turns, so that drift affects all alike."""
    results: dict[str, list[Run]] = {name: [] for name in contenders}
    for _ in range(runs):
        with tempfile.TemporaryDirectory() as scratch:
            ours, theirs = Path(scratch, "kith.txt"), Path(scratch, "peer.txt")
            for name, contender in contenders.items():
                theirs.unlink(missing_ok=True)
                results[name].append(contender(case, data, ours if name == KITH else theirs))
                compared = name != KITH and (case.from_start or theirs.exists())
                if compared and not agree(case, ours, theirs):
                    raise RuntimeError(f"{name} and Kith disagree on {case.name}")
    return {name: Run(*(median(values) for values in zip(*map(astuple, all_runs))))
            for name, all_runs in results.items()}


def table_row(case: Case, medians: dict[str, Run]) -> str:
    kith = medians[KITH]
    peers = "; ".join(
        f"{name} {run.seconds:.3f} s, {run.peak_mb:.0f} MB: {run.seconds / kith.seconds:.2f}×"
        for name, run in medians.items() if name != KITH)
    return (f"| {case.name} | {kith.seconds:.3f} s | {kith.load_seconds:.3f} s "
            f"| {kith.peak_mb:.0f} MB | {kith.client_peak_mb:.0f} MB | {peers} |")


def draw_chart(ratios: dict[str, float], path: Path) -> None:
    from matplotlib.figure import Figure  # Only the chart needs matplotlib.

    figure = Figure(figsize=(7, 0.3 * len(ratios) + 0.9), dpi=110, layout="constrained")
    axes = figure.subplots()
    axes.bar_label(axes.barh(list(ratios), list(ratios.values()), color="#2b6cb0"), fmt="%.1f×",
                   padding=3)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.invert_yaxis()
    axes.margins(x=0.1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_xlabel("Times as fast as the fastest peer")
    figure.savefig(path)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="cases: " + " ".join(case.name for case in CASES))
    parser.add_argument("patterns", nargs="*", metavar="CASE",
                        help="default: all but social-1m-*, alone-*, summary-* and size-*")
    parser.add_argument("--peer", nargs=3, action="append", default=[],
                        metavar=("CASES", "NAME", "COMMAND"))
    parser.add_argument("--bin", type=Path, default=HERE.parent.parent / "build" / "bin")
    parser.add_argument("--variant", action="append", default=[], metavar="FLAGS",
                        help="also time kithd with these flags: --variant='--threads 1'")
    parser.add_argument("--baseline", type=Path, metavar="BIN",
                        help="also time the binaries of another build")
    parser.add_argument("--data", type=Path, metavar="DIR",
                        help="has " + ", ".join(REAL_LEDGERS.values())
                        + "; without it, their cases are left out")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--work", type=Path, default=Path(tempfile.gettempdir(), "kith-workloads"))
    parser.add_argument("--chart", type=Path, help="draw the ratios into this image")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    cases = [case for case in CASES if any(fnmatch(case.name, p) for p in args.patterns)
             or (case.by_default and not args.patterns)]
    cases = [case for case in cases if args.data or case.workload not in REAL_LEDGERS]
    if not cases:
        raise RuntimeError("no case matches, or it needs --data; --help lists them")
    print("| Case | Kith | Loading | Server peak | Client peak | Others |\n" + "|---" * 6 + "|")
    ratios: dict[str, float] = {}
    for case in cases:
        peers: dict[str, Contender] = {name: partial(run_peer, command)
                                       for pattern, name, command in args.peer
                                       if fnmatch(case.name, pattern)}
        ours: dict[str, Contender] = {flags or KITH: partial(run_kith, args.bin, shlex.split(flags))
                                      for flags in ["", *args.variant]}
        if args.baseline:
            ours["baseline"] = partial(run_kith, args.baseline, [])
        if case.warm:
            ours["kith status"] = partial(run_status, args.bin)
        data = data_for(case, args.work, args.seed, args.data)
        medians = measure(case, data, ours | peers, args.runs)
        print(table_row(case, medians), flush=True)
        if peers:
            ratios[case.name] = min(medians[name].seconds for name in peers) / medians[KITH].seconds
    if args.chart:
        draw_chart(ratios, args.chart)


if __name__ == "__main__":
    try:
        main()
    except RuntimeError as error:
        sys.exit(f"compare.py: {error}")
