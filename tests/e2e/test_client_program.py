"""`kith` as a program: usage, `status`, output files, signals and the terminal."""

import json
import os
import pty
import re
import resource
import signal
import subprocess

import pytest

import harness
from clients import (RING_RULES, SAMPLE, SAMPLE_FLAGS, closed_port, complaint, running_kith,
                     succeeded)
from harness import PATIENCE, wait_until

COUNT_RINGS = ["cycles", "--count", *RING_RULES]
ENDLESS = ["cycles", "--count", "--max-length", "12"]


@pytest.fixture(scope="module")
def sample():
    with harness.Server(*SAMPLE_FLAGS) as server:
        yield server


@pytest.fixture
def endless(start_server, data):
    return start_server("--transfers", data.endless)


@pytest.fixture
def earlier(tmp_path):
    """A good result, which must still be there, and alone in its folder, after the test."""
    file = tmp_path / "result.txt"
    file.write_text("earlier\n")
    yield file
    assert file.read_text() == "earlier\n"
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize("command", [[], ["batch"], ["cycles"], ["betweenness"], ["status"]])
def test_help_has_examples(kith, command):
    assert "Examples:\n  kith " + "".join(command) in succeeded(kith(*command, "--help"))


def test_version(kith, sample):
    assert succeeded(kith("--version")) == f"kith {sample.get_status().version}\n"


@pytest.mark.parametrize("arguments, cause", [
    ([], "name a command"), (["cycle"], "cycle"), (["batch"], "FILE"),
    (["cycles", "--max-length", "13"], "from 2 to 12"), (["cycles", "--limit", "-1"], "--limit"),
    (["cycles", "--ratio", "3"], "LO:HI"), (["cycles", "--through", "\udcff"], "UTF-8"),
    (["betweenness", "--top", "0"], "--top"), (["betweenness", "--weight", "x"], "amount,hops"),
    (["betweenness", "--format", "dot"], "cycles"), (["status", "--timeout", "soon"], "soon"),
    (["status", "--tls-cert", "x"], "--tls-key")])
def test_wrong_usage_exits_with_2(kith, sample, arguments, cause):
    assert cause in complaint(kith(*arguments, server=sample), 2)


def test_options_come_before_or_after_the_command_or_from_variables(kith, sample):
    shared = ["--server", sample.address, "--format", "json"]
    variables = {"KITH_SERVER": sample.address, "KITH_FORMAT": "json", "KITH_COUNT": "true"}
    for result in (kith(*shared, *COUNT_RINGS), kith(*COUNT_RINGS, *shared),
                   kith("cycles", *RING_RULES, env=variables)):
        assert json.loads(succeeded(result))["cycles"] == 2
    assert succeeded(kith(*COUNT_RINGS, "--format", "text", env=variables)) == "2\n"


def test_status_shows_both_graphs(kith, sample):
    text = succeeded(kith("status", "--ready", server=sample))
    for fact in (f"{sample.address}, serving", "12 persons, 16 friendships",
                 "14 accounts, 28 transfers", sample.get_status().simd_target):
        assert fact in text
    status = json.loads(succeeded(kith("status", "--format", "json", server=sample)))
    assert (status["state"], status["social"]["persons"], status["jobs"]) == ("serving", 12, [])
    assert status["ledger"]["fingerprint"] == sample.get_status().ledger.load.data.fingerprint


def test_status_shows_bad_rows_and_a_failed_reload(kith, start_server, tmp_path):
    ledger = tmp_path / "t.csv"
    ledger.write_text("1,2,5\n2,3,five\n3,3,1\n")
    server = start_server("--transfers", ledger, "--skip-bad-rows")
    ledger.unlink()
    server.reload()
    text = succeeded(kith("status", server=server))
    for fact in ("bad rows left out: 1", "t.csv:2", "1 self-transfers", "reload     failed: "):
        assert fact in text


def test_status_ready_fails_while_loading(kith, start_server, tmp_path):
    os.mkfifo(tmp_path / "never.csv")
    server = start_server("--transfers", tmp_path / "never.csv", ready=False)
    assert "loading" in succeeded(kith("status", server=server))
    assert kith("status", "--ready", server=server).returncode == 1


def test_output_replaces_a_file_through_a_link_and_keeps_its_mode(kith, sample, tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    link.symlink_to(file.name)
    assert succeeded(kith(*COUNT_RINGS, "-o", link, server=sample, umask=0o027)) == ""
    assert (file.read_text(), file.stat().st_mode & 0o777) == ("2\n", 0o640)
    file.chmod(0o604)
    succeeded(kith("cycles", "--count", "--ratio", "1:1", "-o", link, server=sample))
    assert (file.read_text(), file.stat().st_mode & 0o777) == ("0\n", 0o604)
    assert link.is_symlink() and sorted(tmp_path.iterdir()) == [file, link]


def test_output_to_standard_output_by_name_appends(kith, sample, tmp_path):
    assert succeeded(kith(*COUNT_RINGS, "-o", "/dev/stdout", server=sample)) == "2\n"
    log = tmp_path / "log"
    log.write_text("first\n")
    with log.open("a") as file:
        kith(*COUNT_RINGS, "-o", "/dev/stdout", server=sample, capture_output=False, stdout=file)
    assert log.read_text() == "first\n2\n"


def test_output_that_cannot_be_written_is_an_error(kith, sample, earlier):
    missing = earlier.parent / "none" / "out"
    assert f"cannot write {missing}" in complaint(kith("cycles", "-o", missing, server=sample))
    assert "directory" in complaint(kith("cycles", "-o", earlier.parent, server=sample))
    assert "File too large" in complaint(kith(
        "cycles", "-o", earlier, server=sample,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))))


def test_a_failure_keeps_the_earlier_output(kith, sample, earlier):
    complaint(kith("cycles", "--through", "nobody", "-o", earlier, server=sample))
    complaint(kith("batch", earlier, "-o", earlier, server=sample), 2)
    assert kith("batch", "-", "-o", earlier, server=sample, input="bad\n").returncode == 1
    with closed_port() as address:
        complaint(kith("--server", address, "batch", SAMPLE / "queries.txt", "-o", earlier))


def test_timeout_stops_the_work(kith, endless, earlier):
    result = kith(*ENDLESS, "--timeout", "200ms", "-o", earlier, server=endless)
    assert complaint(result) == "kith: timed out after 200ms"
    wait_until(lambda: not endless.job_kinds())


def test_ctrl_c_stops_the_work(kith, endless, earlier):
    with running_kith(endless.address, *ENDLESS, "-o", earlier,
                      preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as client:
        wait_until(lambda: "job        count cycles" in kith("status", server=endless).stdout)
        client.send_signal(signal.SIGINT)
        assert client.wait(PATIENCE) == -signal.SIGINT
    wait_until(lambda: not endless.job_kinds())


def test_a_closed_pipe_ends_quietly(endless):
    with running_kith(endless.address, "cycles", "--format", "json") as client:
        assert json.loads(client.stdout.readline())["accounts"] == ["0", "1", "2"]
        client.stdout.close()
        assert (client.wait(PATIENCE), client.stderr.read()) == (-signal.SIGPIPE, "")
    wait_until(lambda: not endless.job_kinds())


def test_long_work_shows_progress_on_a_terminal(start_server, data):
    server = start_server("--transfers", data.tangle)
    screen, terminal = pty.openpty()
    with running_kith(server.address, "betweenness", "--timeout", str(PATIENCE), stderr=terminal,
                      stdout=subprocess.DEVNULL), open(screen, "rb", buffering=0) as shown:
        os.close(terminal)
        text = b""
        while not re.search(rb"\rbetweenness \[[#-]{20}\] \d+%, \w+ left",
                            text.replace(b"\x1b[K", b"")):
            text += shown.read(1000)
