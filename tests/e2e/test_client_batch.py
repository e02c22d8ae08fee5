"""`kith batch`: query files, answers and errors."""

import gzip
import json

import pytest

import graphs
import harness
from clients import SAMPLE, ask, complaint, running_kith, succeeded

QUERIES = SAMPLE / "queries.txt"
BIG = 2 ** 64 - 1


@pytest.fixture(scope="module")
def sample():
    with harness.Server("--social", SAMPLE / "social") as server:
        yield server


@pytest.fixture(scope="module")
def odd_names(tmp_path_factory):
    folder = graphs.write_network(
        tmp_path_factory.mktemp("odd"), tag=[(10, "Café,_(Paris)"), (11, "=1+\x1b")],
        person=graphs.VILLAGE["person"] + [(BIG, "1970-01-01")], person_knows_person=[(1, BIG)])
    with harness.Server("--social", folder) as server:
        yield server


def test_answers_all_four_queries(kith, sample):
    assert succeeded(kith("batch", QUERIES, server=sample)).splitlines() == [
        "4", "5", "Climbing Jazz Astronomy", "1|9 2|3 1|2", "3 1 2"]


def test_explain_appends_the_evidence(kith, sample):
    queries = ("query1(1, 11, 0)\nquery1(1, 12, -1)\nquery2(2, 1990-01-01)\n"
               "query3(1, 2, Portugal)\nquery4(1, Climbing)\nquery3(1, 0, Portugal)\n")
    assert succeeded(kith("batch", "-", "--explain", server=sample, input=queries)).split("\n") == [
        "5 % path 1-2-5-7-8-11", "-1 % no path", "Climbing Jazz % component sizes 5 5",
        "1|9 % common interest counts 3", "7 % centrality values 1", "", ""]


def test_json_has_a_line_for_each_query(kith, sample):
    queries = ("query2(1, 1990-01-01)\n\nquery3(1, 2, Portugal)\nquery4(1, Climbing)\n"
               "query4(1, Chest)\n")
    result = kith("batch", "-", "--format", "json", server=sample, input=queries)
    interests, pairs, people, failed = map(json.loads, result.stdout.splitlines())
    assert interests == {"line": 1, "query": "query2(1, 1990-01-01)",
                         "interests": [{"tag": "Climbing", "range": 5}]}
    assert (pairs["line"], pairs["pairs"]) == (
        3, [{"first_person": "1", "second_person": "9", "common_interests": 3}])
    assert (people["members"], people["people"]) == (
        4, [{"person": "7", "closeness": 1, "component_size": 4, "distance_sum": 3}])
    assert failed["error"]["code"] == "NOT_FOUND" and "Chess" in failed["error"]["message"]
    assert result.returncode == 1


def test_names_and_ids_stay_text(kith, odd_names):
    queries = f"query1(1, {BIG}, -1)\nquery2(2, 1970-01-01)\n"
    assert succeeded(kith("batch", "-", server=odd_names, input=queries)) == (
        "1\n'=1+\\x1b Café,_(Paris)\n")
    lines = succeeded(kith("batch", "-", "--format", "json", server=odd_names, input=queries))
    path, ranking = map(json.loads, lines.splitlines())
    assert path["path"] == ["1", str(BIG)]
    assert [interest["tag"] for interest in ranking["interests"]] == ["=1+\x1b", "Café,_(Paris)"]


def test_a_failed_query_leaves_an_empty_line_and_the_rest_run(kith, sample, tmp_path):
    file = tmp_path / "q.txt"
    file.write_text("nonsense\nquery1(1, 2, -1)\n# note\nquery4(0, Chess)\nquery2(1, 2023-02-30)\n"
                    "query1(1, 99, 0)\nquery1(1, 5, -1)\nquery4(3, Ches")
    result = kith("batch", file, server=sample)
    assert (result.returncode, result.stdout) == (1, "\n1\n\n\n\n2\n\n")
    *errors, summary = result.stderr.splitlines()
    for error, line, cause in zip(errors, [1, 4, 5, 6, 8],
                                  ["nonsense", "k", "2023-02-30", "99", ")"], strict=True):
        assert error.startswith(f"kith: {file}:{line}: ") and cause in error.split(": ", 2)[2]
    assert summary == "kith: 5 of 7 queries failed"


@pytest.mark.parametrize("from_pipe", [False, True])
@pytest.mark.parametrize("save, flags", [
    (lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"), []),
    (lambda text: text.replace("\n", "\r").encode("cp1252"), []),
    (lambda text: text.encode("utf-16"), []),
    (lambda text: text.encode("utf-16-be"), []),
    (lambda text: gzip.compress(text.encode()), []),
    (lambda text: text.encode("mac_roman"), ["--encoding", "macroman"])])
def test_reads_files_as_people_save_them(kith, odd_names, tmp_path, save, flags, from_pipe):
    saved = save("# Queries\n\nQUERY4( 2,Café,_(Paris) )\nquery1(1, 99, 0)\nquery1(1,1,0) # same")
    file = tmp_path / "q.txt"
    file.write_bytes(saved)
    result = kith("batch", "-" if from_pipe else file, *flags, server=odd_names, text=False,
                  input=saved)
    assert result.stdout == b"1 2\n\n0\n"
    assert b":4: " in result.stderr


def test_a_missing_or_empty_file_is_an_error(kith, sample, tmp_path):
    file = tmp_path / "q.txt"
    assert f"{file}: cannot be read" in complaint(kith("batch", file, server=sample))
    file.write_text("# nothing\n")
    assert f"{file}: is empty" in complaint(kith("batch", file, server=sample))
    assert succeeded(kith("batch", "-", server=sample, input="")) == ""


def test_an_endless_line_is_refused(kith, sample):
    assert "longer than the limit" in complaint(
        kith("batch", "-", server=sample, input="x" * 3_000_000))


@pytest.mark.parametrize("limits", [[], ["--max-streams", "1"]])
def test_a_long_file_keeps_its_order(kith, start_server, data, tmp_path, limits):
    hops = [number * 7 % 23 for number in range(12_000)]
    file = tmp_path / "q.txt"
    file.write_text("".join(f"query1(0, {far}, -1)\n" if far else "bad\n" for far in hops))
    result = kith("batch", file, server=start_server("--social", data.long_ring, *limits))
    assert result.stdout.split("\n")[:-1] == [str(far or "") for far in hops]


def test_answers_each_line_as_it_is_typed_and_keeps_its_data(start_server, tmp_path):
    server = start_server("--social", graphs.write_village(tmp_path))
    with running_kith(server.address, "batch", "-") as batch:
        assert ask(batch, "query1(1, 4, -1)") == "3\n"
        assert ask(batch, "# a comment\nmistake") == "\n"
        graphs.write_network(tmp_path, person_knows_person=[(1, 4)])
        server.reload()
        assert batch.communicate("query1(1, 4, -1)\n" * 9_000)[0] == "3\n" * 9_000


def test_goes_on_after_its_server_is_restarted(start_server, data):
    server = start_server("--social", data.village)
    with running_kith(server.address, "batch", "-") as batch:
        assert ask(batch, "query1(1, 4, -1)") == "3\n"
        server.kill()
        start_server("--social", data.village, "--listen", server.address)
        assert ask(batch, "query1(1, 3, -1)") == "2\n"
