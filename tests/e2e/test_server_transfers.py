"""The transfer RPCs, through the generated Python client."""

import itertools
from collections import Counter

import pytest
from grpc import StatusCode

import graphs
from calls import (count_cycles, cycles_of, find_cycles, rank_accounts, ranking_of, score_shard,
                   total_of, transfers)
from harness import Server, failure

SHORT, LONG = ("a", "b", "c"), ("c", "d", "e", "f")


@pytest.fixture(scope="module")
def rings(data):
    with Server("--transfers", data.rings) as server:
        yield server


@pytest.mark.parametrize("query, expected, truncated", [
    ({}, [SHORT, LONG], False),
    ({"min_length": 4}, [LONG], False),
    ({"min_length": 8}, [], False),
    ({"max_length": 3}, [SHORT], False),
    ({"max_length": 2}, [], False),
    ({"ratio": {"low": "0.2", "high": "3"}}, [SHORT], False),
    ({"time_order": True}, [SHORT], False),
    ({"window": "3"}, [LONG], False),
    ({"through": "e"}, [LONG], False),
    ({"limit": 0}, [], True),
    ({"limit": 1}, [SHORT], True),
    ({"limit": 2}, [SHORT, LONG], False),
])
def test_each_rule_reaches_the_search(rings, query, expected, truncated):
    responses = list(find_cycles(rings, **query))
    assert cycles_of(responses) == expected
    assert [response.HasField("total") for response in responses].count(True) == 1
    assert total_of(responses) == (len(expected), truncated)
    assert total_of(count_cycles(rings, **query)) == (len(expected), truncated)


def test_evidence_comes_only_on_request(rings):
    def evidence(explain):
        return [(float(hop.amount), hop.time, hop.line)
                for response in find_cycles(rings, explain, max_length=3)
                for hop in response.transfers]

    assert evidence(True) == [(100.5, "1", 2), (90, "2", 3), (80, "30", 4)]
    assert evidence(False) == []


@pytest.mark.parametrize("explain", [False, True])
def test_many_cycles_arrive_in_order_with_each_name_once(start_server, tmp_path, explain):
    ledger = graphs.write_ledger(tmp_path / "ledger.csv", graphs.complete_ledger(10))
    responses = list(find_cycles(start_server("--transfers", ledger), explain))
    assert cycles_of(responses) == [cycle for length in range(3, 8)
                                    for cycle in itertools.permutations("0123456789", length)
                                    if cycle[0] == min(cycle)]
    assert sum(len(response.new_accounts) for response in responses) == 10
    assert all(len(each.transfers) == explain * len(each.accounts) for each in responses)


def test_long_names_stay_within_the_message_limit(start_server, tmp_path):
    names = [f"{number:04}" + "x" * 900 for number in range(6000)]
    triangles = list(zip(*[iter(names)] * 3))
    rows = [(ring[i - 1], ring[i], 1, 1) for ring in triangles for i in range(3)]
    server = start_server("--transfers", graphs.write_ledger(tmp_path / "ledger.csv", rows))
    assert cycles_of(find_cycles(server)) == triangles
    assert ranking_of(rank_accounts(server, top=2**31 - 1)) == [(name, 1) for name in names]
    assert [name for page in score_shard(server, 0, 1) for name in page.accounts] == names


def test_ranking_follows_top_and_weight(start_server, tmp_path):
    rows = [("a", "b", 1, 0), ("b", "c", 1, 0), ("a", "c", 5, 0)]
    server = start_server("--transfers", graphs.write_ledger(tmp_path / "ledger.csv", rows))
    assert ranking_of(rank_accounts(server)) == [("b", 1), ("a", 0), ("c", 0)]
    assert ranking_of(rank_accounts(server, top=2, weight=transfers.WEIGHT_HOPS)) == [
        ("a", 0), ("b", 0)]


def test_shards_add_up_to_the_whole(start_server, tmp_path):
    ledger = graphs.write_ledger(tmp_path / "ledger.csv", graphs.random_ledger(300, 1200))
    server = start_server("--transfers", ledger)
    totals = Counter()
    for index in range(3):
        for page in score_shard(server, index, 3):
            totals.update(dict(zip(page.accounts, page.scores)))
    assert dict(totals) == pytest.approx(dict(ranking_of(rank_accounts(server, top=300))))
    assert len(ranking_of(rank_accounts(server))) == 100


def test_status_and_responses_name_the_same_data(rings):
    loaded = rings.get_status().ledger
    assert (loaded.accounts, loaded.transfers, loaded.self_transfers) == (6, 7, 1)
    assert any("from" in note for note in loaded.load.notes)
    for response in itertools.chain(find_cycles(rings), count_cycles(rings), rank_accounts(rings),
                                    score_shard(rings, 0, 2)):
        assert response.data == loaded.load.data


def test_status_reports_skipped_rows(start_server, tmp_path):
    ledger = graphs.write_ledger(tmp_path / "ledger.csv", [*graphs.RINGS, ("a", "c", "five", 1)])
    load = start_server("--transfers", ledger, "--skip-bad-rows").get_status().ledger.load
    assert load.bad_rows == 1 and "ledger.csv:10" in load.first_bad_rows[0]


@pytest.mark.parametrize("call, cause", [
    (lambda server: find_cycles(server, max_length=13), "13"),
    (lambda server: find_cycles(server, min_length=5, max_length=4), "5"),
    (lambda server: count_cycles(server, ratio={"low": "half", "high": "3"}), "half"),
    (lambda server: rank_accounts(server, top=0), "top"),
    (lambda server: rank_accounts(server, weight=9), "weight"),
    (lambda server: score_shard(server, 2, 2), "shard_index"),
    (lambda server: score_shard(server, 0, 0), "shard_count"),
])
def test_bad_arguments_are_named(rings, call, cause):
    error = failure(lambda: call(rings))
    assert error.code() == StatusCode.INVALID_ARGUMENT and cause in error.details()


def test_an_unknown_account_is_not_found(rings):
    assert failure(lambda: find_cycles(rings, through="zz")).code() == StatusCode.NOT_FOUND
