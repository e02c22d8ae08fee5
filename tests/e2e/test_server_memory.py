"""Work that does not fit in memory fails alone: under the budget, and when the system refuses."""

import random
import re
import resource
from pathlib import Path

import pytest

import graphs
from calls import find_cycles
from harness import SANITIZED, failure, run, wait_until

MIB = 1 << 20
PERSONS = 100_000
CONTAINER_SHARE = 10 / 9  # The limit from which kithd would derive a budget.
# A sanitizer's own memory hides the server's, and it cannot run with few addresses.
STEP = (20 if SANITIZED else 7) * MIB

SMALL_QUERY = "query1(1, 2, -1)\n"
COMMANDS = [
    *((["batch", "-"], query) for query in [
        "query1(1, 99999, -1)\n", "query2(2, 1980-01-01)\n", "query3(1000, 2, Bergen)\n",
        "query4(1, Chess)\n"]),
    (["cycles", "--max-length", 4, "--explain"], None),
    (["cycles", "--count", "--max-length", 5, "--time-order", "--window", 1000], None),
    (["betweenness", "--top", 3], None)]


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """A folder with a network and a ledger whose queries are quick, but need megabytes."""
    folder = tmp_path_factory.mktemp("large")
    below = random.Random(1).randrange
    people = range(PERSONS)
    graphs.write_network(folder, person=[(person, "1990-01-01") for person in people],
                         person_knows_person=[(p, below(1 + p // 50)) for p in people],
                         person_hasInterest_tag=[(p, 10 + p % 2) for p in people],
                         person_isLocatedIn_place=[(p, 21) for p in people],
                         forum_hasMember_person=[(40, p) for p in people])
    rings = [(f"account-number-{a}", f"account-number-{a // 3 * 3 + (a + 1) % 3}", 5, a)
             for a in range(210_000)]
    graphs.write_ledger(folder / "ledger.csv", rings + graphs.complete_ledger(14))
    return folder


@pytest.fixture
def link(tmp_path):
    """Points one path at a folder, so that a reload reads another, and returns the flags."""
    def point_at(folder):
        (tmp_path / "data").unlink(missing_ok=True)
        (tmp_path / "data").symlink_to(folder)
        return ["--social", tmp_path / "data", "--transfers", tmp_path / "data" / "ledger.csv",
                "--threads", 2]
    return point_at


@pytest.fixture
def small(tmp_path):
    folder = graphs.write_village(tmp_path / "small")
    graphs.write_ledger(folder / "ledger.csv", graphs.RINGS)
    return folder


def size(server, field):
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.search(field + r":\s+(\d+) kB", status)[1]) << 10


def cap_addresses(server, room):
    """Lets the server map only `room` more bytes, or any number."""
    limit = resource.RLIM_INFINITY if room is None else size(server, "VmSize") + room
    resource.prlimit(server.process.pid, resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))


def ask_all(kith, server):
    return [kith(*command, input=queries, server=server) for command, queries in COMMANDS]


def refusals(results, expected, cause):
    """How many of the commands failed, each naming `cause`. The others must be right."""
    for result, right in zip(results, expected):
        assert right.returncode == 0, right.stderr
        assert cause in result.stderr if result.returncode else result.stdout == right.stdout
    return sum(result.returncode != 0 for result in results)


def test_a_first_load_past_the_budget_names_the_flag(large):
    result = run("kithd", "--listen", "127.0.0.1:0", "--transfers", large / "ledger.csv",
                 env={"KITHD_MAX_MEMORY": "1m"})
    assert (result.returncode, result.stdout) == (1, "")
    assert "does not fit in the server's memory budget (--max-memory 1M)" in result.stderr


def test_reloads_keep_to_any_budget(kith, start_server, link, small, large):
    refused = 0
    for budget in range(12 * MIB, 1024 * MIB, STEP):
        server = start_server(*link(small), "--max-memory", budget, ready=False)
        if not server.process.stdout.readline():
            assert server.process.wait() == 1 and "--max-memory" in server.log()
            continue
        link(large)
        error = server.reload().reload_error
        assert SANITIZED or size(server, "VmHWM") < budget * CONTAINER_SHARE
        if not error:
            break
        refused += 1
        assert "--max-memory" in error
        assert kith("batch", "-", input=SMALL_QUERY, server=server).stdout == "1\n"
        assert kith("cycles", "--count", server=server).stdout == "2\n"
        assert server.stop() == 0
    assert refused > 0 and server.get_status().social.persons == PERSONS


@pytest.mark.parametrize("budget", range(150 * MIB, 170 * MIB, STEP))
def test_queries_keep_to_whatever_is_left_of_the_budget(kith, start_server, link, large, budget):
    # Protobuf may lose a few bytes when it is refused more.
    server = start_server(*link(large), "--max-memory", budget, "--max-jobs", 64,
                          env={"ASAN_OPTIONS": "detect_leaks=0"})
    expected = ask_all(kith, start_server(*link(large)))
    unread = []  # Each of these calls holds megabytes, until there is no room for another.
    while len(server.job_kinds()) == len(unread):
        unread.append(find_cycles(server, min_length=7, max_length=12))
        wait_until(lambda: server.is_idle(0.03))
    assert "memory" in failure(lambda: unread.pop()).details()

    while refusals(ask_all(kith, server), expected, "memory") > 0:
        unread.pop().cancel()
    assert SANITIZED or size(server, "VmHWM") < budget * CONTAINER_SHARE


@pytest.mark.skipif(SANITIZED, reason="a sanitizer needs the whole address space")
@pytest.mark.parametrize("room", [2, 6, 14, 30, 62])
def test_a_reload_that_the_system_refuses_fails_alone(kith, start_server, link, small, large, room):
    server = start_server(*link(small))
    cap_addresses(server, room * MIB)
    link(large)
    error = server.reload().reload_error
    assert "out of memory" in error or (room > 6 and not error)
    assert kith("batch", "-", input=SMALL_QUERY, server=server).returncode == 0
    cap_addresses(server, None)
    assert server.reload().social.persons == PERSONS


@pytest.mark.skipif(SANITIZED, reason="a sanitizer needs the whole address space")
def test_a_query_that_the_system_refuses_fails_alone(kith, start_server, link, large):
    expected = ask_all(kith, start_server(*link(large)))
    server = start_server(*link(large))
    refused = []
    for room in [1, 2, 4, 8, 16, 1024]:
        cap_addresses(server, room * MIB)
        refused.append(refusals(ask_all(kith, server), expected, "out of memory"))
    assert refused[0] > 0 and refused[-1] == 0


def test_appends_stop_while_a_merge_still_fits(kith, start_server, tmp_path):
    server = start_server("--journal", tmp_path / "journal", "--max-memory", "120M")
    rows = "".join(f"{row % 5000},{row % 4999},{row},{row}\n" for row in range(1, 600_000))
    assert "raise --max-memory" in kith("append", "-", input=rows, server=server).stderr
    assert server.get_status().journal.position > 50_000
    assert kith("cycles", "--count", "--max-length", 3, server=server).returncode == 0
