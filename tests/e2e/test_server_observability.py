"""Status, reflection, metrics and logs."""

import json
import os

import pytest

import graphs
from calls import find_path, social, start_endless_count
from harness import failure, run, wait_until


def test_status_describes_the_server(start_server, data):
    status = start_server("--transfers", data.rings).get_status()
    assert run("kithd", "--version").stdout == f"kithd {status.version}\n"
    assert 1 <= status.threads <= len(os.sched_getaffinity(0))
    assert status.memory_bytes > 0 and status.uptime_seconds > 0
    assert not status.HasField("social") and not status.jobs


def test_each_simd_target_can_be_forced(start_server, data):
    refusal = run("kithd", "--listen", "127.0.0.1:0", "--transfers", data.rings, "--simd", "?")
    for target in refusal.stderr.splitlines()[0].split("it has ")[1].split(", "):
        server = start_server("--transfers", data.rings, "--simd", target.lower())
        assert server.get_status().simd_target == target


def test_reflection_lists_the_services(start_server, data):
    method = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
    list_services = b"\x3a\x00"
    server = start_server("--transfers", data.rings)
    [listing] = server.channel.stream_stream(method)(iter([list_services]))
    for service in (b"SocialService", b"TransferService", b"StatusService"):
        assert b"kith.v1." + service in listing


def test_metrics_count_calls_jobs_data_and_reloads(start_server, data, tmp_path):
    ledger = graphs.write_ledger(tmp_path / "ledger.csv", graphs.complete_ledger(40))
    server = start_server("--social", data.village, "--transfers", ledger,
                          "--metrics-listen", "127.0.0.1:0")
    find_path(server), find_path(server)
    failure(lambda: find_path(server, target=99))
    server.reload()
    ledger.unlink()
    server.reload()
    running = start_endless_count(server)

    expected = {
        'kith_calls_total{code="OK",rpc="FindPath"}': 2,
        'kith_calls_total{code="NOT_FOUND",rpc="FindPath"}': 1,
        'kith_call_seconds_count{code="OK",rpc="FindPath"}': 2,
        'kith_queued_queries{queue="lookups"}': 0,
        'kith_running_jobs{kind="count cycles"}': 1,
        'kith_running_jobs{kind="betweenness"}': 0,
        'kith_graph_size{of="persons"}': 5,
        'kith_graph_size{of="transfers"}': 40 * 39,
        'kith_reloads_total{outcome="success"}': 1,
        'kith_reloads_total{outcome="failure"}': 1,
        "kith_data_generation": 2,
        "kith_serving": 1,
    }
    wait_until(lambda: expected.items() <= server.metrics().items())
    assert server.metrics()["kith_resident_memory_bytes"] > 0

    running.cancel()
    wait_until(lambda: 'kith_calls_total{code="CANCELLED",rpc="CountCycles"}' in server.metrics())


@pytest.mark.parametrize("threshold, logged", [(0, True), (1e9, False)])
def test_slow_queries_are_logged(start_server, data, threshold, logged):
    server = start_server("--social", data.village, "--slow-query-ms", threshold)
    find_path(server)
    server.stop()
    assert ('slow query rpc="FindPath" code="OK"' in server.log()) == logged
    assert ("from_person: 1 to_person: 4" in server.log()) == logged


@pytest.mark.parametrize("log_format", ["text", "json"])
def test_users_text_cannot_forge_a_log_line(start_server, data, log_format):
    server = start_server("--social", data.village, "--log-format", log_format,
                          "--log-level", "debug")
    request = social.RankCentralPeopleRequest(k=1, tag='é"\\\nforged \x1b[2J\u202e')
    failure(lambda: server.social.RankCentralPeople(request))
    server.stop()
    lines = server.log().splitlines()
    assert all(line.isprintable() for line in lines)
    [line] = [line for line in lines if "forged" in line]
    assert "é" in line
    if log_format == "json":
        entries = [json.loads(each) for each in lines]
        assert all({"time", "level", "message"} <= entry.keys() for entry in entries)
        assert json.loads(line)["code"] == "NOT_FOUND" and json.loads(line)["seconds"] > 0
