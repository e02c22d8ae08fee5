"""Check, Append and Watch in the server: limits, tokens, status and shutting down."""

import threading
from datetime import datetime, timezone
from decimal import Decimal

import grpc
import pandas
import pytest

import calls
import graphs
import harness
import kith
from kith.v1 import live_pb2, live_pb2_grpc


def connect(server, **options):
    return kith.connect(server.address, timeout=harness.PATIENCE, **options)


@pytest.fixture
def live(start_server, tmp_path):
    return lambda *flags: start_server("--journal", tmp_path / "journal", *flags)


def test_none_waits_for_a_heavy_job_and_that_sees_one_version(live, data):
    server = live("--transfers", data.endless, "--max-jobs", 1, "--merge-rows", 1)
    listing = calls.find_cycles(server, **calls.ALL_LENGTHS)
    version = next(listing).data
    with connect(server) as graph, graph.watch(limit=5) as alerts:
        graph.append([(0, "new", 5, 1), ("new", 1, 5, 2)])
        checked, alert = graph.check("new", 1), next(alerts)
        assert (len(checked), checked.truncated) == (1000, True)
        assert (alert.position, alert.truncated) == (2, True)
        assert [cycle.accounts for cycle in alert.cycles] == [each.accounts for each in checked[:5]]
        harness.wait_until(lambda: graph.status().journal.merged_position == 2)
    assert all(next(listing).data == version for _ in range(50))
    listing.cancel()


def test_an_answer_is_cut_to_fit_a_message(start_server, data):
    with connect(start_server("--transfers", data.endless)) as graph:
        checked = graph.check(0, 1, limit=10**9, explain=False)
    assert checked.truncated and len(checked) > 50_000


def test_a_watcher_that_does_not_read_only_falls_behind(live, data):
    server = live("--transfers", data.endless, "--metrics-listen", "127.0.0.1:0")
    request = live_pb2.WatchRequest(explain=True, query={"max_length": 4})
    stalled = live_pb2_grpc.LiveServiceStub(server.channel).Watch(request)
    assert next(stalled).next_position == 1
    with connect(server) as graph:
        assert graph.append([(0, 1, 5, 1)] * 5000).stored == 5000
        harness.wait_until(server.is_idle)
        (watcher,) = graph.status().journal.watchers
    assert watcher.lag == 5001 - watcher.next_position > 4000
    metrics = server.metrics()
    assert metrics[f'kith_watcher_lag_rows{{watcher="{watcher.id}"}}'] == watcher.lag
    assert (metrics["kith_journal_position"], metrics["kith_unmerged_rows"]) == (5000, 5000)
    positions = []
    while len(positions) < watcher.next_position + 20:
        positions += [alert.position for alert in next(stalled).alerts]
    assert positions == list(range(1, len(positions) + 1))
    stalled.cancel()
    harness.wait_until(lambda: not server.get_status().journal.watchers)


def test_shutting_down_ends_watchers_without_waiting_for_them(live, data):
    server = live("--transfers", data.endless, "--drain-seconds", 1000, "--stall-seconds", 1000)
    request = live_pb2.WatchRequest(explain=True, query={"max_length": 4})
    stalled = live_pb2_grpc.LiveServiceStub(server.channel).Watch(request)
    next(stalled)
    with connect(server) as graph:
        graph.append([(0, 1, 5, 1)] * 5000)
        harness.wait_until(server.is_idle)
        alerts = graph.watch()
        server.process.terminate()
        with pytest.raises(kith.UnavailableError, match="shutting down"):
            next(alerts)
    assert server.process.wait(harness.PATIENCE) == 0


def test_a_watcher_gets_past_rows_from_before_the_ledger_had_dates(live):
    with connect(live()) as graph, graph.watch(time_order=True) as alerts:
        graph.append([("a", "a", 5, 0), ("x", "y", 5)])
        harness.wait_until(lambda: not graph.status().journal.watchers[0].lag)
        graph.append([(a, b, 5, f"2024-03-0{day}") for a, b, day in ["ab1", "bc2", "ca3"]])
        assert next(alerts).position == next(graph.watch(from_position=1)).position == 5
        threading.Timer(0.05, alerts.close).start()
        assert list(alerts) == []


def test_check_takes_a_symbol_for_its_token(start_server, tmp_path):
    usdt, weth = "0x" + "a" * 40, "0x" + "b" * 40
    (tmp_path / "t.csv").write_text("from,to,amount,token_address,TokenSymbol\n"
                                    f"a,b,5,{usdt},USDT\nb,c,5,{usdt},USDT\nx,y,5,{weth},WETH\n")
    notes = []
    with connect(start_server("--transfers", tmp_path / "t.csv"), on_note=notes.append) as graph:
        assert [len(graph.check("c", "a", amount=5, asset=asset, ratio=(1, 1)))
                for asset in (usdt, "usdt", "WETH", "USDX")] == [1, 1, 0, 0]
    assert sum('no asset "USDX"' in note for note in notes) == 1


def test_a_readers_token_cannot_append(live, tmp_path):
    for name in "reader", "writer":
        (tmp_path / name).write_text(name + "\n")
    server = live("--token-file", tmp_path / "reader")
    with connect(server, token="reader") as graph:
        with pytest.raises(kith.PermissionDeniedError, match="--append-token-file"):
            graph.append([("a", "b")])
    assert server.stop() == 0

    server = live("--token-file", tmp_path / "reader", "--append-token-file", tmp_path / "writer")
    for token, error in ("reader", kith.PermissionDeniedError), (None, kith.UnauthenticatedError):
        with connect(server, token=token) as graph, pytest.raises(error):
            graph.append([("a", "b")])
    with connect(server, token="writer") as writer, connect(server, token="reader") as reader:
        assert writer.append([("a", "b")]).positions == (1,)
        assert writer.check("b", "a", min_length=2) == reader.check("b", "a", min_length=2) != []
    same = harness.run("kithd", "--listen", "127.0.0.1:0", "--journal", tmp_path / "other",
                       "--token-file", tmp_path / "reader",
                       "--append-token-file", tmp_path / "reader")
    assert same.returncode == 1 and "every reader could write" in same.stderr


def test_bad_requests_are_refused_whole(live, data):
    server = live("--transfers", data.rings)
    stub = live_pb2_grpc.LiveServiceStub(server.channel)
    good = {"source": "a", "target": "b", "amount": "1"}
    long = good | {"id": "x" * 2**20}
    for call, cause in [
            (lambda: stub.Append(live_pb2.AppendRequest(transfers=[good, {}])), "transfer 2: "),
            (lambda: stub.Append(live_pb2.AppendRequest(transfers=[good] * 100_001)), "100000"),
            (lambda: stub.Append(live_pb2.AppendRequest(transfers=[long])), "MiB"),
            (lambda: stub.Check(live_pb2.CheckRequest()), "source is missing"),
            (lambda: stub.Watch(live_pb2.WatchRequest(from_position=0)), "start at 1"),
            (lambda: stub.Watch(live_pb2.WatchRequest(query={"window": "soon"})), "soon")]:
        error = harness.failure(call)
        assert error.code() == grpc.StatusCode.INVALID_ARGUMENT and cause in error.details()
    assert server.get_status().journal.position == 0


def test_appended_assets_count_only_if_the_servers_columns_allow(live, tmp_path):
    ledger = graphs.write_ledger(tmp_path / "t.csv", [("a", "b", 5, 1)])
    with connect(live("--transfers", ledger, "--columns", "asset=")) as graph:
        graph.append([("b", "c", 5, 2, "EUR"), ("c", "a", 5, 3, "JPY")])
        assert graph.cycles(ratio=(1, 1)).count() == 1


def test_python_appends_a_frame_to_a_private_server(tmp_path):
    times = pandas.to_datetime(["2024-03-01", "2024-03-02", "2024-03-03"])
    frame = pandas.DataFrame({"source": [1, 2, 3], "target": [2, 3, 1], "time": times,
                              "amount": [10.1, 10, 9.9], "id": [2**60, 2**60 + 1, 2**60 + 2]})
    with kith.open(journal=tmp_path / "journal", kithd=harness.BIN / "kithd") as graph:
        with graph.watch(time_order=True, window="3d") as alerts:
            assert [graph.append(frame).stored for _ in range(2)] == [3, 0]
            alert = next(alerts)
        assert (alert.position, alert.id, alerts.next_position) == (3, str(2**60 + 2), 4)
        assert alert.cycles[0].transfers[0] == kith.Transfer(
            "1", "2", Decimal("10.1"), datetime(2024, 3, 1, tzinfo=timezone.utc), None, 1,
            "journal")
        with pytest.raises(kith.InvalidArgumentError, match="rename or drop"):
            graph.append(frame.assign(currency="EUR"))
        with pytest.raises(kith.InvalidArgumentError, match="10001: .*first 10000 .* are stored"):
            graph.append([(1, 2, 5)] * 10_000 + [(1, 2, "five")])
        gaps = [{"source": 1, "target": 2, "amount": 5, "id": float("nan"), "sequence": 1.0}] * 2
        assert graph.append(gaps).stored == 2
    with pytest.raises(kith.InvalidArgumentError, match="one server"):
        kith.connect("ipv4:127.0.0.1:1,127.0.0.1:2").append([])
