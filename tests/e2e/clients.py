"""What the tests of the client and of deploy/ share."""

import socket
import subprocess
from contextlib import contextmanager

from harness import BIN, ROOT, environment

SAMPLE = ROOT / "deploy" / "sample"
SAMPLE_FLAGS = ["--social", SAMPLE / "social", "--transfers", SAMPLE / "transfers.csv"]
RING_RULES = ["--ratio", "0.9:1.1", "--time-order", "--window", "3d"]
RINGS = [["car-wash", "offshore-trust", "casino", "shell-imports"],
         ["art-dealer", "offshore-trust", "casino", "shell-imports", "consultancy"]]


def succeeded(result):
    """The output of a run that must have had nothing to complain of."""
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    return result.stdout


def complaint(result, exit_status=1):
    """The one line on standard error of a run that must have failed without output."""
    assert (result.returncode, result.stdout) == (exit_status, ""), result.stderr
    (line,) = result.stderr.splitlines()
    return line


@contextmanager
def running_kith(address, *arguments, **options):
    """A client in the background, with a pipe for each standard stream that `options` leaves."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([BIN / "kith", "--server", address, *arguments], text=True,
                          env=environment(), **(pipes | options)) as process:
        try:
            yield process
        finally:
            process.kill()


def ask(batch, line):
    """Types a line to a running `kith batch -`, and waits for its answer."""
    batch.stdin.write(line + "\n")
    batch.stdin.flush()
    return batch.stdout.readline()


@contextmanager
def closed_port():
    """A loopback address that is ours, and on which nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield "%s:%d" % reserved.getsockname()
