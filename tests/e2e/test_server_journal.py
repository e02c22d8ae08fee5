"""The journal: crashes, failing disks, its format, and what operators do with it."""

import errno
import itertools
import os
import random
import re
import resource
import shutil
import sqlite3
import subprocess
import threading
import time
from contextlib import closing
from pathlib import Path

import pytest

import harness
import kith
from clients import complaint, succeeded

FIXTURES = Path(__file__).parent / "journals"
FAULTY_CALLS = ["posix/io/rw/pwrite", "posix/io/sync/fdatasync", "posix/io/sync/fsync"]


def connect(server):
    return kith.connect(server.address, timeout=harness.PATIENCE)


def stored_ids(journal):
    with closing(sqlite3.connect(journal / "journal.db")) as database:
        return dict(database.execute("SELECT position, id FROM transfers ORDER BY position"))


class FaultyServer(harness.Server):
    """libfiu can make its writes and syncs fail."""

    def __init__(self, folder):
        self._control = folder / "fiu"
        libraries = sorted(Path("/usr/lib").glob("**/fiu/fiu_*_preload.so"), reverse=True)
        assert len(libraries) == 2, "fiu-utils is not installed"
        super().__init__("--journal", folder / "journal", env={
            "LD_PRELOAD": " ".join(map(str, libraries)), "FIU_CTRL_FIFO": self._control})

    def command(self, text):
        with open(f"{self._control}-{self.process.pid}.in", "w") as pipe:
            pipe.write(text + "\n")
        with open(f"{self._control}-{self.process.pid}.out") as pipe:
            assert pipe.readline() == "0\n", text


class Writer:
    """Appends batches, and sends one again until it is acknowledged."""

    def __init__(self, name):
        self.rng = random.Random(name)
        self.ids = (f"{name}-{number}" for number in itertools.count())
        self.batch = []
        self.acknowledged = {}  # Each id by its position.
        self.failures = 0

    def run(self, graph):
        while True:
            self.batch = self.batch or [
                kith.NewTransfer(*self.rng.choices(range(50), k=2), 5, id=next(self.ids))
                for _ in range(self.rng.choice([1, 3, 70]))]
            try:
                positions = graph.append(self.batch).positions
            except kith.KithError as error:
                if "nothing was stored" not in str(error):
                    return
                self.failures += 1
                continue
            self.acknowledged |= zip(positions, (row.id for row in self.batch))
            self.batch = []


def test_no_crash_or_fault_loses_or_doubles_a_row(tmp_path):
    rng, writers = random.Random(1), [Writer("a"), Writer("b")]
    for crash in range(25 if harness.SANITIZED else 300):
        if rng.random() < 0.2:  # While it starts, and recovers from the last crash.
            with subprocess.Popen([harness.BIN / "kithd", "--listen", "127.0.0.1:0", "--journal",
                                   tmp_path / "journal"], env=harness.environment(),
                                  stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as early:
                time.sleep(rng.random() * 0.05)
                early.kill()
        faults = rng.sample(FAULTY_CALLS, 2) if crash % 5 == 0 else []  # libfiu starts slowly.
        server = (FaultyServer(tmp_path) if faults else
                  harness.Server("--journal", tmp_path / "journal", "--merge-rows", 200))
        with server, connect(server) as graph:
            position = graph.status().journal.position
            assert all(max(writer.acknowledged, default=0) <= position for writer in writers)
            for call in faults:
                server.command(f"enable_random name={call},probability=0.2,"
                               f"failinfo={rng.choice([errno.EIO, errno.ENOSPC])}")
            threads = [threading.Thread(target=writer.run, args=[graph]) for writer in writers]
            for thread in threads:
                thread.start()
            time.sleep(rng.random() * 0.02)
            server.kill()
            for thread in threads:
                thread.join()

    with harness.Server("--journal", tmp_path / "journal") as server:
        ledger, stored = server.get_status().ledger, stored_ids(tmp_path / "journal")
    assert list(stored) == list(range(1, ledger.transfers + ledger.self_transfers + 1))
    assert len(set(stored.values())) == len(stored)
    unanswered = set(stored.values())
    for writer in writers:
        assert writer.acknowledged and writer.failures
        assert writer.acknowledged.items() <= stored.items()
        last = {row.id for row in writer.batch}
        assert last <= unanswered or not last & unanswered
        unanswered -= {*writer.acknowledged.values(), *last}
    assert not unanswered


@pytest.mark.parametrize("call", FAULTY_CALLS[:2])
def test_a_batch_that_did_not_reach_the_disk_is_refused_for_good(tmp_path, call):
    with FaultyServer(tmp_path) as server, connect(server) as graph:
        graph.append([("a", "b", 5)])
        server.command(f"enable name={call},failinfo={errno.EIO}")
        with pytest.raises(kith.KithError, match="nothing was stored"):
            graph.append([("b", "c", 5), ("c", "d", 5)])
        assert graph.status().ledger.transfers == 1
        server.kill()
    with harness.Server("--journal", tmp_path / "journal") as server, connect(server) as graph:
        assert graph.append([("b", "a", 5)]).positions == (2,)


def test_a_full_disk_fails_the_append_and_nothing_else(start_server, tmp_path):
    server = start_server("--journal", tmp_path / "journal")
    rows = [kith.NewTransfer("c", f"payee-{number}", 5, id=number) for number in range(9000)]
    with connect(server) as graph, graph.watch(min_length=2) as alerts:
        graph.append([("a", "b", 5)])
        _, most = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (100_000, most))
        with pytest.raises(kith.ResourceExhaustedError, match="nothing was stored"):
            graph.append(rows)
        assert len(graph.check("b", "a", min_length=2)) == 1 and len(graph.betweenness()) == 2
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (most, most))
        assert graph.append([*rows, ("b", "a", 5)]).stored == 9001
        assert next(alerts).position == 9002


def refusal(folder, *flags):
    result = harness.run("kithd", "--listen", "127.0.0.1:0", "--journal", folder, *flags)
    assert (result.returncode, result.stdout) == (1, "")
    return result.stderr


def test_a_folder_that_cannot_be_the_journal_is_refused(start_server, tmp_path):
    server = start_server("--journal", tmp_path / "journal")
    assert "in use by another server" in refusal(tmp_path / "journal")
    assert server.stop() == 0
    file = tmp_path / "journal" / "journal.db"
    for change, cause in [("PRAGMA user_version = 2", "use a newer kithd"),
                          ("PRAGMA application_id = 7", "not a journal")]:
        with closing(sqlite3.connect(file)) as database:
            database.execute(change)
        before = file.read_bytes()
        assert cause in refusal(tmp_path / "journal")
        assert file.read_bytes() == before
    file.write_text("from,to\n" * 100)
    assert "not a database" in refusal(tmp_path / "journal")
    assert "as a folder" in refusal(file)


def test_files_that_the_journal_does_not_fit_fail_the_reload_alone(start_server, tmp_path):
    ledger = tmp_path / "t.csv"
    ledger.write_text("from,to,amount,time\na,b,5,2024-03-01\n")
    server = start_server("--transfers", ledger, "--journal", tmp_path / "journal")
    with connect(server) as graph:
        graph.append([("b", "c", 5, "2024-03-02")])
        ledger.write_text("from,to,amount,time\na,b,5,17\n")
        assert "the journal's row 1" in server.reload().reload_error
        ledger.write_text("from,to,amount,time\nx,b,5,2024-03-01\n")
        assert server.reload().ledger.transfers == 2
        assert [str(cycle) for cycle in graph.check("c", "x")] == ["b -> c -> x"]


@pytest.mark.parametrize("fixture", sorted(os.listdir(FIXTURES)))
def test_the_journals_of_every_release_open(start_server, kith, tmp_path, fixture):
    shutil.copytree(FIXTURES / fixture, tmp_path, dirs_exist_ok=True)
    server = start_server("--journal", tmp_path)
    alerts = kith("watch", "--from", 1, "--no-follow", "--time-order", "--pass-on", "0.9:1",
                  "--explain", server=server)
    assert alerts.stdout == (tmp_path / "alerts.txt").read_text()
    assert succeeded(kith("append", tmp_path / "rows.csv", "--id-column", "id",
                          server=server)) == "0\n"


def documented(heading):
    """The first commands under that heading of the manual."""
    text = (harness.ROOT / "docs" / "live-ledger.md").read_text().partition(f"# {heading}\n")[2]
    return re.search(r"(^    .*\n)+", text, re.M)[0]


def test_backing_up_and_folding_as_the_manual_says(start_server, kith, tmp_path):
    def run(heading):
        subprocess.run(["bash", "-ec", documented(heading)], cwd=tmp_path, check=True)

    def state(server):
        cycles = kith("cycles", "--time-order", "--pass-on", "0.9:1", server=server).stdout
        status = server.get_status()
        return cycles, status.ledger.load.data.fingerprint, status.journal.position

    rows = [FIXTURES / "format-1" / "rows.csv", "--id-column", "id"]
    server = start_server("--journal", tmp_path / "journal")
    count = int(succeeded(kith("append", *rows, server=server)))
    before = state(server)
    assert before[0].startswith("2\n")
    run("Backing up")
    restored = start_server("--journal", tmp_path / "backup")
    assert state(restored) == before and restored.stop() == 0

    assert server.stop() == 0
    run("Folding")
    folded = ["--transfers", tmp_path / "folded-1.csv", "--journal", tmp_path / "journal"]
    server = start_server(*folded)
    assert state(server) == before
    assert succeeded(kith("append", *rows, server=server)) == "0\n"
    assert f"from {count + 1} on" in complaint(kith("watch", "--from", count, server=server))

    assert server.stop() == 0
    doubling = start_server(*folded[:3], tmp_path / "backup")
    assert "count twice" in doubling.log() and "count twice" not in server.log()
    with pytest.raises(subprocess.CalledProcessError):
        run("Folding")  # The file is there already.
    for misreading in [], [*folded[:2], "--columns", "source=1,target=2,amount=amount"], \
            [*folded[:2], "--columns", "amount=position"], [*folded[:2], "--columns", "time="]:
        assert "marked as folded" in refusal(tmp_path / "journal", *misreading)
    run("Reclaiming space")
    assert "marked as folded" in refusal(tmp_path / "journal")
    server = start_server(*folded)
    assert state(server) == before and len(stored_ids(tmp_path / "journal")) < count / 2
    with connect(server) as graph:
        assert graph.append([("a", "b", 5)]).positions == (count + 1,)
