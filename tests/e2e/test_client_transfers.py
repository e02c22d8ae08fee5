"""`kith cycles` and `kith betweenness`: their flags and output formats."""

import csv
import itertools
import json
import os
import subprocess

import pytest

import graphs
import harness
from clients import RING_RULES, RINGS, SAMPLE, complaint, running_kith, succeeded

ODD_NAMES = ["=SUM(1,2)", 'Smith, "J"', "a\x1b[2J\\N&amp;", "b" * 100]


@pytest.fixture(scope="module")
def sample():
    with harness.Server("--transfers", SAMPLE / "transfers.csv") as server:
        yield server


@pytest.fixture(scope="module")
def odd_ring(tmp_path_factory):
    path = tmp_path_factory.mktemp("odd") / "ring.csv"
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([("from", "to", "amount"),
                                    *zip(ODD_NAMES, ODD_NAMES[1:] + ODD_NAMES, "1234")])
    with harness.Server("--transfers", path) as server:
        yield server


def drawn_labels(dot):
    """The texts that Graphviz draws on the boxes, and on the arrows."""
    drawing = json.loads(subprocess.run(["dot", "-Tjson"], input=dot, text=True, check=True,
                                        capture_output=True).stdout)
    return [sorted(step["text"] for item in drawing.get(kind, []) for step in item["_ldraw_"]
                   if "text" in step) for kind in ("objects", "edges")]


def test_finds_the_rings_of_the_sample(kith, sample):
    assert succeeded(kith("cycles", *RING_RULES, server=sample)).splitlines() == [
        "2", *map(",".join, RINGS)]


@pytest.mark.parametrize("flags, cycles", [
    (["--min-length", "2", "--max-length", "2"], ["ada,chloe"]),
    (["--max-length", "3"], ["ada,bakery,mill", "bakery,mill,chloe"]),
    (["--max-length", "3", "--through", "chloe"], ["bakery,mill,chloe"]),
    (["--max-length", "4", "--window", "2d"], [",".join(RINGS[0])]),
    (["--ratio", "1:1"], [])])
def test_each_rule_reaches_the_server(kith, sample, flags, cycles):
    assert succeeded(kith("cycles", *flags, server=sample)).splitlines() == [
        str(len(cycles)), *cycles]
    assert succeeded(kith("cycles", "--count", *flags, server=sample)) == f"{len(cycles)}\n"


def test_limit_says_when_more_exist(kith, sample):
    result = kith("cycles", *RING_RULES, "--limit", 1, server=sample)
    assert (result.returncode, result.stdout) == (0, f"1\n{','.join(RINGS[0])}\n")
    assert result.stderr == "kith: stopped at --limit 1; more cycles exist\n"
    assert succeeded(kith("cycles", *RING_RULES, "--limit", 2, server=sample)).startswith("2\n")
    counted = kith("cycles", "--count", "--limit", 1, "--format", "json", server=sample)
    assert json.loads(counted.stdout) == {"cycles": 1, "truncated": True}


def test_explain_and_json_give_the_transfer_of_each_hop(kith, sample):
    explained = succeeded(kith("cycles", *RING_RULES, "--explain", server=sample)).splitlines()
    assert explained[:2] == ["2", ",".join(RINGS[0]) + " % "
                             "18730 at 2024-03-20T11:58:00Z (line 25); "
                             "18350 at 2024-03-21T08:04:00Z (line 26); "
                             "19500 at 2024-03-19T09:11:00Z (line 23); "
                             "19110 at 2024-03-19T14:26:00Z (line 24)"]

    rows = (SAMPLE / "transfers.csv").read_text().splitlines()
    lines = succeeded(kith("cycles", *RING_RULES, "--format", "json", server=sample)).splitlines()
    for cycle, ring in zip(map(json.loads, lines), RINGS, strict=True):
        assert cycle["accounts"] == [hop["from"] for hop in cycle["transfers"]] == ring
        for hop in cycle["transfers"]:
            assert rows[hop["line"] - 1] == "{from},{to},{amount}.00,{time}".format(**hop)


def test_dot_draws_each_account_and_transfer_once(kith, sample):
    boxes, arrows = drawn_labels(succeeded(kith("cycles", *RING_RULES, "--format", "dot",
                                                server=sample)))
    assert boxes == sorted(set(RINGS[0] + RINGS[1]))
    assert arrows == "18350 18730 19110 19500 44270 45180 46100 47040 48000".split()
    assert drawn_labels(succeeded(kith("cycles", "--ratio", "1:1", "--format", "dot",
                                       server=sample))) == [[], []]


def test_names_stay_text_in_every_format(kith, odd_ring):
    shown = [name.replace("\x1b", "\\x1b") for name in ODD_NAMES]
    fields = ["'" + shown[0], *shown[1:]]

    def output(*arguments):
        return succeeded(kith(*arguments, server=odd_ring)).splitlines()

    assert list(csv.reader(output("cycles"))) == [["1"], fields]
    assert output("cycles", "--explain")[1] == (
        output("cycles")[1] + " % 1 (line 2); 2 (line 3); 3 (line 4); 4 (line 5)")
    assert list(csv.reader(output("betweenness"))) == [[field, "3.000"] for field in fields]
    (cycle,) = map(json.loads, output("cycles", "--format", "json"))
    assert cycle["accounts"] == ODD_NAMES and cycle["transfers"][0]["time"] is None
    assert drawn_labels("\n".join(output("cycles", "--format", "dot")))[0] == shown


def test_lists_every_cycle_of_a_complete_ledger_in_order(kith, start_server, tmp_path):
    ledger = graphs.write_ledger(tmp_path / "complete.csv", graphs.complete_ledger(11))
    cycles = [",".join(map(str, (first, *rest))) for length in range(3, 8) for first in range(11)
              for rest in itertools.permutations(range(first + 1, 11), length - 1)]
    listed = succeeded(kith("cycles", server=start_server("--transfers", ledger)))
    assert listed.splitlines() == [str(len(cycles)), *cycles]


def test_spills_what_does_not_fit_in_memory(kith, start_server, data, tmp_path):
    server = start_server("--transfers", data.endless)
    flags = ["cycles", "--min-length", "12", "--limit", "1200000"]
    assert "TMPDIR" in complaint(kith(*flags, server=server, env={"TMPDIR": tmp_path / "none"}))
    with running_kith(server.address, *flags) as client:
        assert client.stdout.readline() == "1200000\n"
        held = [os.readlink(entry) for entry in os.scandir(f"/proc/{client.pid}/fd")]
        assert any("/kith-" in path and path.endswith("(deleted)") for path in held)
        lines = client.stdout.readlines()
    assert len(set(lines)) == len(lines) == 1_200_000
    assert lines[0] == "0,1,2,3,4,5,6,7,8,9,10,11\n"


def test_betweenness(kith, start_server, tmp_path):
    rows = [(1, 2, 1, 0), (2, 3, 1, 0), (1, 3, 5, 0), (3, 4, 1, 0)]
    server = start_server("--transfers", graphs.write_ledger(tmp_path / "t.csv", rows))
    assert succeeded(kith("betweenness", server=server)) == "2,2.000\n3,2.000\n1,0.000\n4,0.000\n"
    lines = kith("betweenness", "--weight", "hops", "--top", 2, "--format", "json", server=server)
    assert list(map(json.loads, succeeded(lines).splitlines())) == [
        {"rank": 1, "account": "3", "score": 2}, {"rank": 2, "account": "1", "score": 0}]


def test_estimates_have_bounds_that_hold(kith, start_server, tmp_path):
    ledger = graphs.write_ledger(tmp_path / "t.csv", graphs.random_ledger(2000, 9000))
    server = start_server("--transfers", ledger)

    def ranking(*flags):
        question = ["--top", 5000, "--weight", "inverse", "--since", 1000]
        lines = succeeded(kith("betweenness", *question, *flags, server=server)).splitlines()
        return {account: list(map(float, numbers)) for account, *numbers in csv.reader(lines)}

    exact, estimate = ranking(), ranking("--error", 0.05, "--seed", 7)
    most = 0.05 * len(exact) * (len(exact) - 1)
    assert estimate.keys() == exact.keys()
    for account, (score, low, high) in estimate.items():
        assert score - most <= low <= exact[account][0] <= high <= score + most
    assert estimate != ranking("--error", 0.05, "--seed", 8)
    assert estimate != ranking("--error", 0.05, "--seed", 7, "--confidence", 0.5)
    assert ranking("--error", 1e-6) == {account: score * 3 for account, score in exact.items()}


def test_a_small_ledger_is_its_own_estimate(kith, sample):
    line = succeeded(kith("betweenness", "--error", 0.1, "--top", 1, "--format", "json",
                          server=sample))
    assert json.loads(line) == {"rank": 1, "account": "bakery", "score": 90, "low": 90, "high": 90}
    assert "--error" in complaint(kith("betweenness", "--seed", 1, server=sample), 2)
    for bad in "0", "1", "nan", "1%":
        assert "below 1" in complaint(kith("betweenness", "--error", bad, server=sample), 2)


def test_the_servers_refusals_are_passed_on(kith, sample):
    assert '"casino"' in complaint(kith("cycles", "--through", "casin", server=sample))
    assert "ratio" in complaint(kith("cycles", "--ratio", "3:0.2", server=sample), 2)
    assert "--social" in complaint(kith("batch", SAMPLE / "queries.txt", server=sample))
