"""Starting, reloading and stopping."""

import math
import os
import signal
from pathlib import Path

import pytest
from grpc import StatusCode

import graphs
from calls import (count_cycles, cycles_of, find_cycles, find_path, rank_accounts, ranking_of,
                   start_endless_count, total_of)
from harness import PATIENCE, failure, run, wait_until
from kith.v1.status_pb2 import GetStatusResponse

TRIANGLE = [("x", "y", 1, 1), ("y", "z", 1, 2), ("z", "x", 1, 3)]


@pytest.fixture
def ledger(tmp_path):
    return graphs.write_ledger(tmp_path / "ledger.csv", graphs.RINGS)


@pytest.fixture
def pipe(tmp_path):
    """A ledger whose load lasts until something is written to it."""
    os.mkfifo(tmp_path / "pipe.csv")
    return tmp_path / "pipe.csv"


def test_it_does_not_serve_until_loaded(start_server, pipe):
    server = start_server("--transfers", pipe, ready=False)
    assert server.health() == server.health("kith.v1.TransferService") == "NOT_SERVING"
    assert server.get_status().state == GetStatusResponse.STATE_LOADING
    wait_until(lambda: server.job_kinds() == ["load"])
    assert failure(lambda: count_cycles(server)).code() == StatusCode.UNAVAILABLE

    graphs.write_ledger(pipe, TRIANGLE)
    assert server.wait_for_ready() == server.address
    assert server.health() == server.health("kith.v1.TransferService") == "SERVING"
    assert total_of(count_cycles(server)) == (1, False)


def test_sigterm_ends_a_load_that_is_stuck(start_server, pipe):
    assert start_server("--transfers", pipe, ready=False).stop() == 0


def test_a_bad_file_ends_the_start(data, ledger):
    graphs.write_ledger(ledger, [*TRIANGLE, ("x", "z", "five", 4)])
    result = run("kithd", "--listen", "127.0.0.1:0", "--social", data.long_ring,
                 "--transfers", ledger)
    assert (result.returncode, result.stdout) == (1, "") and "ledger.csv:5" in result.stderr


@pytest.mark.parametrize("flag", ["--listen", "--metrics-listen"])
def test_a_port_in_use_is_named(start_server, ledger, flag):
    taken = start_server("--transfers", ledger).address
    result = run("kithd", "--transfers", ledger, flag, taken, env={"KITH_LISTEN": "127.0.0.1:0"})
    assert result.returncode == 1 and f"{taken}: the port is in use" in result.stderr


@pytest.mark.parametrize("flags", [
    ["--threads", "0"], ["--listen", "127.0.0.1"], ["--listen", "127.0.0.1:70000"],
    ["--simd", "abacus"], ["--log-format", "xml"], ["--tls-cert", "cert.pem"], ["--unheard-of"],
])
def test_wrong_usage_exits_with_2(ledger, flags):
    result = run("kithd", "--transfers", ledger, *flags, env={"KITH_LISTEN": "127.0.0.1:0"})
    assert result.returncode == 2 and flags[0] in result.stderr


def test_it_needs_something_to_serve():
    result = run("kithd", "--listen", "127.0.0.1:0")
    assert result.returncode == 2 and "--social" in result.stderr


def test_every_flag_has_an_environment_variable():
    entries = run("kithd", "--help").stdout.split("\nData:")[1].split("\n  --")[1:]
    assert len(entries) > 20
    for entry in entries:
        assert "KITH_" + entry.split()[0].upper().replace("-", "_") in entry


def test_flags_come_from_the_environment_unless_given(start_server, ledger):
    graphs.write_ledger(ledger, [*TRIANGLE, ("x", "z", "five", 4)])
    settings = {"KITH_TRANSFERS": ledger, "KITH_SKIP_BAD_ROWS": "true", "KITH_THREADS": 3}
    assert start_server(env=settings).get_status().threads == 3
    assert start_server("--threads", 5, env=settings).get_status().threads == 5
    for wrong, status in [({"KITH_SKIP_BAD_ROWS": "false"}, 1), ({"KITH_THREADS": "many"}, 2)]:
        assert run("kithd", "--listen", "127.0.0.1:0", env=settings | wrong).returncode == status


def test_reload_swaps_both_graphs(start_server, ledger, tmp_path):
    network = graphs.write_village(tmp_path / "network")
    server = start_server("--social", network, "--transfers", ledger)
    first = server.get_status().ledger.load.data
    assert ranking_of(rank_accounts(server))[0][0] == "c"

    unchanged = server.reload().ledger.load.data
    assert (unchanged.generation, unchanged.fingerprint) == (2, first.fingerprint)

    graphs.write_ledger(ledger, TRIANGLE)
    graphs.write_network(network, person_knows_person=[(1, 4)])
    assert server.reload().ledger.load.data.fingerprint != first.fingerprint
    assert ranking_of(rank_accounts(server)) == [("x", 1), ("y", 1), ("z", 1)]
    assert (find_path(server).hops, find_path(server).data.generation) == (1, 3)


def start_long_listing(server):
    """On the complete graph of 12: a call with far more left than buffers hold."""
    call = find_cycles(server, max_length=8)
    return call, next(call)


LONG_LISTING_CYCLES = sum(math.perm(12, length) // length for length in range(3, 9))


def test_calls_in_flight_finish_on_the_old_data(start_server, ledger):
    server = start_server("--transfers", graphs.write_ledger(ledger, graphs.complete_ledger(12)))
    call, first = start_long_listing(server)
    graphs.write_ledger(ledger, TRIANGLE)
    assert [job.kind for job in server.reload().jobs] == ["cycles"]
    assert cycles_of(find_cycles(server)) == [("x", "y", "z")]
    for response in call:
        assert response.data == first.data
    assert response.total.cycles == LONG_LISTING_CYCLES


@pytest.mark.parametrize("damage, cause", [
    (Path.unlink, "ledger.csv"),
    (lambda path: path.write_text(""), "empty"),
    (lambda path: graphs.write_ledger(path, [*TRIANGLE, ("x", "z", "five", 4)]), "ledger.csv:5"),
])
def test_a_failed_reload_keeps_the_old_data(start_server, ledger, damage, cause):
    server = start_server("--transfers", ledger)
    damage(ledger)
    status = server.reload()
    assert cause in status.reload_error and status.ledger.load.data.generation == 1
    assert server.health() == "SERVING" and total_of(count_cycles(server)) == (2, False)

    graphs.write_ledger(ledger, TRIANGLE)
    status = server.reload()
    assert (status.reload_error, status.ledger.load.data.generation) == ("", 2)


def test_a_file_truncated_while_it_is_read_fails_the_reload(start_server, ledger):
    rows, whole = 2_000_000, b"10,20,5\n" * 2_000_000
    ledger.write_bytes(whole)
    server = start_server("--transfers", ledger, "--threads", 1)

    def bytes_read():
        return int(Path(f"/proc/{server.process.pid}/io").read_text().split()[1])

    def truncate_during_a_reload():
        """Returns the reload's error; empty if the file had been read by the time it was cut."""
        ledger.write_bytes(whole)
        generation, before = server.get_status().ledger.load.data.generation, bytes_read()
        server.process.send_signal(signal.SIGHUP)
        any(bytes_read() > before + 50_000 for _ in range(200_000))
        os.truncate(ledger, len(whole) // 2)  # At the end of a row, so what is left looks whole.
        wait_until(lambda: (status := server.get_status()).reload_error
                   or status.ledger.load.data.generation > generation)
        assert server.get_status().ledger.transfers == rows
        return server.get_status().reload_error

    assert "ledger.csv" in wait_until(truncate_during_a_reload)


def test_sigterm_lets_calls_finish_and_refuses_new_ones(start_server, ledger):
    graphs.write_ledger(ledger, graphs.complete_ledger(12))
    server = start_server("--transfers", ledger, "--drain-seconds", PATIENCE)
    call, _ = start_long_listing(server)
    server.process.terminate()
    wait_until(lambda: server.health() == "NOT_SERVING")
    assert server.get_status().state == GetStatusResponse.STATE_DRAINING
    assert failure(lambda: count_cycles(server)).code() == StatusCode.UNAVAILABLE
    for response in call:
        pass
    assert response.total.cycles == LONG_LISTING_CYCLES
    assert server.process.wait(PATIENCE) == 0


@pytest.mark.parametrize("drain_seconds, second_signal", [(0.2, False), (10 * PATIENCE, True)])
def test_the_drain_is_bounded(start_server, data, drain_seconds, second_signal):
    server = start_server("--transfers", data.endless, "--drain-seconds", drain_seconds)
    call = start_endless_count(server)
    server.process.terminate()
    if second_signal:
        wait_until(lambda: server.health() == "NOT_SERVING")
        server.process.send_signal(signal.SIGINT)
    assert failure(lambda: call).code() == StatusCode.UNAVAILABLE
    assert server.process.wait(PATIENCE) == 0 and "without waiting" not in server.log()
