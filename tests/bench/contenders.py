"""One timed run of Kith or of a peer, which leaves its answers in a file."""

import shlex
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from cases import Case


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mb: float  # The server's, for Kith.
    load_seconds: float = 0
    client_peak_mb: float = 0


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


def first_account(folder: Path) -> str:
    with (folder / "transfers.txt").open() as ledger:
        return ledger.readline().partition(",")[0]


def run_kith(binaries: Path, flags: list[str], case: Case, folder: Path, answers: Path) -> Run:
    """Starts a fresh server for each run, so that no answer can come from an earlier one."""
    data = ["--social", folder] if case.social else ["--transfers", folder / "transfers.txt"]
    account = "" if case.social else first_account(folder)
    arguments = [word.format(folder=folder, account=account) for word in case.arguments.split()]
    command = [binaries / "kithd", "--listen", "127.0.0.1:0", "--log-level", "error", *data, *flags]
    started = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE,
                          text=True) as server:
        try:
            assert server.stdout is not None
            address = server.stdout.readline().removeprefix("ready ").strip()
            if not address:
                raise RuntimeError("kithd did not start")
            ready = time.perf_counter()
            client_peak = run_for_peak_mb(
                [str(binaries / "kith"), "--server", address, *arguments], answers)
            seconds = time.perf_counter() - (started if case.from_start else ready)
            return Run(seconds, peak_mb_of(server.pid), ready - started, client_peak)
        finally:
            server.terminate()


def run_peer(template: str, case: Case, folder: Path, answers: Path) -> Run:
    names = {"folder": folder, "query": case.query, "output": answers,
             "queries": folder / (f"q{case.query}.txt" if case.query else "all.txt"),
             "transfers": folder / "transfers.txt"}
    command = [word for part in shlex.split(template) if (word := part.format(**names))]
    printed = answers.with_suffix(".stdout")
    started = time.perf_counter()
    peak = run_for_peak_mb(command, printed)
    seconds = time.perf_counter() - started
    if not case.social:
        return Run(seconds, peak)
    _label, load_us, query_us, text = printed.read_text().split(",", 3)
    answers.write_text(text)
    return Run(seconds if case.from_start else int(query_us) / 1e6, peak, int(load_us) / 1e6)
