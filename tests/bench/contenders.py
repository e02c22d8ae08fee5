"""One timed run of Kith or of a peer, which leaves its answers in a file."""

import shlex
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from cases import Case


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mb: float  # The server's, for Kith.
    load_seconds: float = 0
    client_peak_mb: float = 0


def workload_folder(name: str, work: Path, seed: int) -> Path:
    """Made on first use."""
    folder = work / (name if seed == 1 else f"{name}@{seed}")
    if not (folder / ".complete").exists():
        maker = Path(__file__).with_name("make_workload.py")
        subprocess.run([sys.executable, maker, name, folder, f"--seed={seed}"], check=True)
        (folder / ".complete").touch()
    return folder


def run_for_peak_mb(command: list[str], stdout: Path) -> float:
    """GNU time reports the command's own peak; a direct child's would include this process's."""
    report = stdout.with_suffix(".peak")
    with stdout.open("wb") as out:
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", str(report), *command],
                              stdout=out, stderr=subprocess.PIPE, text=True, errors="replace")
    if done.returncode != 0:
        raise RuntimeError(f"{shlex.join(command)} failed: {done.stderr[-500:]}")
    return int(report.read_text()) / 1024


def peak_mb_of(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def payers(ledger: Path) -> dict[str, str]:
    """The first, and the busiest among the first rows, of a generated ledger."""
    with ledger.open() as rows:
        ids = [row.partition(",")[0] for row in islice(rows, 100_000) if row[0].isdigit()]
    return {"account": ids[0], "hub": Counter(ids).most_common(1)[0][0]}


def run_kith(binaries: Path, flags: list[str], case: Case, data: Path, answers: Path) -> Run:
    """Starts a fresh server for each run, so that no answer can come from an earlier one."""
    names = payers(data) if "--through {" in case.arguments else {}
    arguments = [word.format(folder=data, **names) for word in case.arguments.split()]
    command = [binaries / "kithd", "--listen", "127.0.0.1:0", "--log-level", "error",
               "--social" if case.social else "--transfers", data, *flags]
    started = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE,
                          text=True) as server:
        try:
            assert server.stdout is not None
            address = server.stdout.readline().removeprefix("ready ").strip()
            if not address:
                raise RuntimeError("kithd did not start")
            ready = time.perf_counter()
            for _ in range(2 if case.warm else 1):
                asked = time.perf_counter()
                client_peak = run_for_peak_mb(
                    [str(binaries / "kith"), "--server", address, *arguments], answers)
            seconds = time.perf_counter() - (started if case.from_start else asked)
            return Run(seconds, peak_mb_of(server.pid), ready - started, client_peak)
        finally:
            server.terminate()


def run_status(binaries: Path, case: Case, data: Path, _answers: Path) -> Run:
    """What any call costs. It has no answers to compare."""
    with tempfile.TemporaryDirectory() as scratch:
        return run_kith(binaries, [], replace(case, arguments="status"), data, Path(scratch, "out"))


def run_peer(template: str, case: Case, data: Path, answers: Path) -> Run:
    names = {"folder": data, "transfers": data, "query": case.query, "output": answers,
             "queries": data / (f"q{case.query}.txt" if case.query else "all.txt")}
    command = [word for part in shlex.split(template) if (word := part.format(**names))]
    printed = answers.with_suffix(".stdout")
    started = time.perf_counter()
    peak = run_for_peak_mb(command, printed)
    seconds = time.perf_counter() - started
    if case.from_start and not case.social:
        return Run(seconds, peak)
    _label, load_us, query_us, text = printed.read_text().split(",", 3)
    if text.strip():
        answers.write_text(text)
    return Run(seconds if case.from_start else int(query_us) / 1e6, peak, int(load_us) / 1e6)
