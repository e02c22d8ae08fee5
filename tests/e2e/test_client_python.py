"""The Python package: its queries, values, errors, life cycle and installation."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import numpy
import pandas
import pytest

import graphs
import harness
from clients import RINGS, SAMPLE, closed_port, succeeded
from harness import BIN, PACKAGE, PATIENCE, ROOT, environment, wait_until

import kith

pytestmark = pytest.mark.filterwarnings("error::kith.NoteWarning")

KITHD = BIN / "kithd"
LEDGER = SAMPLE / "transfers.csv"
RULES = {"time_order": True, "window": "3d", "pass_on": (0.9, 1)}
UTC = timezone.utc
TRIANGLE = {"from": ["a", "b", "c"], "to": ["b", "c", "a"]}


def opened(transfers=None, **options):
    return kith.open(transfers, kithd=KITHD, **options)


def ring_of(frame, **options):
    """The transfers of the frame's only cycle."""
    with opened(frame, **options) as graph:
        (cycle,) = graph.cycles()
    return cycle.transfers


def execute(*command, cwd=None, **variables):
    result = subprocess.run(command, cwd=cwd, env=environment(variables), text=True,
                            capture_output=True, timeout=PATIENCE)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def socket_of(graph):
    return Path(graph._connection.address.removeprefix("unix:"))


@pytest.fixture(scope="module")
def sample():
    with opened(LEDGER, social=SAMPLE / "social") as graph:
        yield graph


@pytest.fixture(scope="module")
def command_line():
    """The lines that the client prints about the sample."""
    with harness.Server("--transfers", LEDGER) as server:
        yield lambda *arguments: succeeded(
            harness.run("kith", "--server", server.address, *arguments)).splitlines()


def test_rings_come_with_their_evidence(sample):
    rings = list(sample.cycles(**RULES))
    assert [list(ring.accounts) for ring in rings] == RINGS
    lines = LEDGER.read_text().splitlines()
    for hop in rings[0].transfers + rings[1].transfers:
        source, target, amount, time = lines[hop.line - 1].split(",")
        assert hop == kith.Transfer(source, target, Decimal(amount), datetime.fromisoformat(time),
                                    None, hop.line, None)


def test_results_become_frames(sample):
    rings = sample.cycles(**RULES)
    assert [list(accounts) for accounts in rings.to_pandas().accounts] == RINGS
    hops = rings.to_pandas("transfers")
    assert list(hops.cycle) == [0] * 4 + [1] * 5
    assert isinstance(hops.amount.sum(), Decimal) and str(hops.time.dt.tz) == "UTC"
    none = sample.cycles(min_amount=1e18).to_pandas("transfers")
    assert none.empty and list(none.columns) == list(hops.columns)
    assert list(sample.cycles(explain=False).to_pandas().columns) == ["length", "accounts"]
    assert sample.betweenness(3).to_pandas().shape == (3, 2)


@pytest.mark.parametrize("arguments, flags", [
    ({"min_length": 2, "max_length": numpy.int64(4)}, "--min-length 2 --max-length 4"),
    ({"ratio": (Decimal("0.9"), 1.1)}, "--ratio 0.9:1.1"),
    ({"pass_on": "0.9:1"}, "--pass-on 0.9:1"),
    ({"time_order": True, "allow_ties": True}, "--time-order --allow-ties"),
    ({"window": timedelta(days=2, hours=12)}, "--window 60h"),
    ({"window": numpy.timedelta64(3, "D")}, "--window 3d"),
    ({"through": "art-dealer"}, "--through art-dealer"),
    ({"since": date(2024, 3, 2)}, "--since 2024-03-02"),
    ({"before": datetime(2024, 3, 9, 2, tzinfo=timezone(timedelta(hours=2)))},
     "--before 2024-03-09"),
    ({"min_amount": 1e3, "max_amount": 50_000}, "--min-amount 1000 --max-amount 50000"),
    ({"exclude": "casino"}, "--exclude casino"),
    ({"exclude_if_known": {"casino", "mill"}}, "--exclude casino --exclude mill")])
def test_rules_and_filters_mean_what_the_flags_do(sample, command_line, arguments, flags):
    count, *lines = command_line("cycles", *flags.split())
    cycles = sample.cycles(**arguments)
    assert [",".join(cycle.accounts) for cycle in cycles] == lines
    assert cycles.count() == int(count) != sample.cycles().count()


def test_bounds_are_the_numbers_that_were_written():
    # The float 0.9 is a little more than nine tenths.
    times = pandas.to_datetime([0, 1, 1_500_000_001])
    with opened(pandas.DataFrame(TRIANGLE | {"amount": [100, 90, 81], "time": times})) as graph:
        assert graph.cycles(pass_on=(0.9, numpy.float32(0.9))).count() == 1
        assert graph.cycles(window=pandas.Timedelta(1_500_000_001)).count() == 1
        assert graph.cycles(window=timedelta(seconds=1.5)).count() == 0


def test_a_limit_says_whether_it_left_cycles_out(sample):
    for limit, truncated in [(1, True), (2, False)]:
        rings = sample.cycles(**RULES, limit=limit)
        assert (len(list(rings)), rings.truncated) == (limit, truncated)


def test_summaries(data):
    with opened(data.rings) as graph:
        cycles = graph.cycles()
        first = next(iter(cycles))
        summary = cycles.summary(top_accounts=2, leaders_per_group=1)
        assert [(row.account, row.cycles) for row in cycles.by_account(None)] == [
            ("c", 2), *((account, 1) for account in "abdef")]
        assert list(cycles.by_group().to_pandas()["size"]) == [6]
    both = {3: 1, 4: 1}
    leader = kith.AccountCycles("c", 2, 1, both, first)
    assert (summary.cycles, summary.by_length, summary.account_count) == (2, both, 6)
    assert summary.accounts == [leader, kith.AccountCycles("a", 1, 1, {3: 1}, first)]
    assert summary.groups == [kith.GroupCycles(1, 2, 6, tuple("abcdef"), both, first, (leader,))]


def test_betweenness_whole_and_in_shards(sample, command_line):
    question = {"weight": "hops", "undirected": True, "exclude": ["mill"]}
    expected = command_line("betweenness", "--weight", "hops", "--undirected", "--exclude", "mill")
    shards = [sample.betweenness_shard(index, 3, **question) for index in range(3)]
    for ranking in sample.betweenness(None, **question), kith.combine_shards(shards):
        assert [f"{row.account},{row.score:.3f}" for row in ranking] == expected
    with pytest.raises(ValueError, match="exactly once"):
        kith.combine_shards(shards[1:])
    with pytest.raises(ValueError, match="different"):
        kith.combine_shards([*shards[:2], sample.betweenness_shard(2, 3)])


def test_betweenness_estimated(sample, command_line):
    expected = command_line("betweenness", "--weight", "inverse", "--error", "0.1")
    assert [f"{row.account},{row.score:.3f},{row.low:.3f},{row.high:.3f}"
            for row in sample.estimate_betweenness(0.1, weight="inverse")] == expected
    with pytest.raises(kith.InvalidArgumentError, match="confidence"):
        sample.estimate_betweenness(0.1, confidence=99)


def test_social_queries_alone_and_in_a_batch(data):
    asked = [("find_path", 1, 4), ("find_path", 1, 5), ("rank_interests", 1, datetime(1985, 1, 1)),
             ("find_similar_pairs", 1, 2, "Norway"), ("rank_central_people", 1, "Chess")]
    expected = [kith.Chain(3, (1, 2, 3, 4)), kith.Chain(None, ()), [kith.Interest("Chess", 2)],
                [kith.SimilarPair(1, 3, 2)], [kith.CentralPerson(2, 1.0, 3, 2, 3)]]
    queries = [getattr(kith.query, name)(*arguments) for name, *arguments in asked]
    with opened(social=data.village) as graph:
        assert [getattr(graph, name)(*arguments) for name, *arguments in asked] == expected
        assert graph.find_path(1, 3, min_replies=1).hops is None
        failed, *answers = graph.batch([kith.query.find_path(1, 99), *queries * 250])
        assert isinstance(failed, kith.NotFoundError) and answers == expected * 250
        assert list(graph.batch([])) == []
        with pytest.raises(TypeError, match="kith.query"):
            list(graph.batch(["query1(1, 4, -1)"]))
        with pytest.raises(kith.FailedPreconditionError, match="transfers"):
            graph.betweenness()
        status = graph.status()
    assert (status.state, status.social.persons, status.ledger) == ("serving", 5, None)


def test_a_frame_keeps_large_integers_and_times():
    ids = [2**63 - 3, 2**63 - 2, 2**63 - 1]
    amounts = [10**30 + 1, Decimal("1E-18"), 0.1, 1]
    times = pandas.to_datetime(["2024-03-01 12:00:00.25", None, "2024-07-01", "2024-07-01"])
    frame = pandas.DataFrame({"from": pandas.array([*ids, None], dtype="Int64"),
                              "to": pandas.Categorical([*ids[1:], ids[0], None]),
                              "amount": amounts, "memo": ['two\nlines, "quoted"', "#", None, ""]},
                             index=times.tz_localize("Europe/Oslo").rename("time"))
    with pytest.warns(kith.NoteWarning, match="missing"):
        hops = ring_of(frame)
    assert [(hop.source, hop.amount, hop.time, hop.line) for hop in hops] == [
        (str(ids[0]), amounts[0], datetime(2024, 3, 1, 11, 0, 0, 250_000, UTC), 2),
        (str(ids[1]), amounts[1], None, 3),
        (str(ids[2]), Decimal("0.1"), datetime(2024, 6, 30, 22, tzinfo=UTC), 4)]


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float32", "Sparse[float64]"])
def test_a_frames_floats_are_their_shortest_decimals(dtype):
    frame = pandas.DataFrame([[1, 2, 0.1, 5], [2, 3, 1.234, 6], [3, 1, 1e20, None]]).astype(dtype)
    assert [(hop.source, hop.amount, hop.time, hop.line) for hop in ring_of(frame)] == [
        ("1", Decimal("0.1"), 5, 2), ("2", Decimal("1.234"), 6, 3), ("3", 10**20, None, 4)]


def test_an_id_that_a_float_has_rounded_is_refused():
    with pytest.raises(kith.LoadError, match=r"E\+15"):
        opened(pandas.DataFrame({"from": [1.0, 2.0**53 + 2], "to": [2, 1]}))


def test_columns_are_chosen_by_a_frames_labels():
    frame = pandas.DataFrame([["b", "a"], ["c", "b"], ["a", "c"]])
    assert ring_of(frame, columns={"source": 1, "target": 0})[0].target == "b"
    frame = pandas.DataFrame({"x, y": TRIANGLE["from"], "z": TRIANGLE["to"], "bank": 7})
    columns = {"source": ["bank", "x, y"], "target": ["bank", "z"], "amount": None}
    assert ring_of(frame, columns=columns)[0].target == "7/b"


def test_a_value_that_cannot_be_written_fails_the_load():
    class Unwritable:
        def __str__(self):
            raise ZeroDivisionError

    frame = pandas.DataFrame({"from": ["a"] * 20_000 + [Unwritable()], "to": "b"})
    with pytest.raises(ZeroDivisionError):
        opened(frame)


def test_reading_flags_and_several_files(tmp_path):
    header = "p;q;sum;day;state;currency\n"
    (tmp_path / "1.csv").write_text(header + "é;b;1,200;01/02/2024;ok;EUR\n", "macroman")
    (tmp_path / "2.csv").write_text(header + "c;b;-2;01/02/2024;ok;EUR\nc;é;3;01/02/2024;ok;EUR\n"
                                    "b;é;4;01/02/2024;no;EUR\nb;c;5;01/02/2024;ok;USD\n",
                                    "macroman")
    with opened(sorted(tmp_path.glob("*.csv")), columns="source=p,target=q,time=day", header=True,
                where={"state": "ok"}, negative="reverse", decimal_mark="comma", exact_ids=True,
                date_order="day-first", time_format="date", encoding="macroman",
                skip_bad_rows=True, threads=1, max_memory="1G") as graph:
        (cycle,) = graph.cycles(min_length=2, asset="EUR")
    assert cycle.transfers[2] == kith.Transfer("é", "b", Decimal("1.2"),
                                               datetime(2024, 2, 1, tzinfo=UTC), "EUR", 2,
                                               str(tmp_path / "1.csv"))


def test_a_note_is_a_warning_at_the_callers_line(sample):
    with pytest.warns(kith.NoteWarning, match="nobody") as caught:
        sample.cycles(exclude_if_known="nobody").to_pandas()
    assert [warning.filename for warning in caught] == [__file__]


def test_errors_say_what_is_wrong(sample, tmp_path):
    bad = graphs.write_ledger(tmp_path / "bad.csv", [("a", "b", 1, 1), ("b", "c", "five", 2)])
    for error, words, attempt in [
            (kith.NotFoundError, "casino", lambda: sample.cycles(through="casin").count()),
            (kith.InvalidArgumentError, "12", lambda: list(sample.cycles(max_length=13))),
            (kith.InvalidArgumentError, "pair", lambda: sample.cycles(pass_on=0.9)),
            (kith.InvalidArgumentError, "limit", lambda: sample.cycles(limit=-1)),
            (kith.InvalidArgumentError, "hops", lambda: sample.betweenness(weight="far")),
            (kith.InvalidArgumentError, "reverse", lambda: opened(bad, negative="flip")),
            (kith.InvalidArgumentError, "nothing to open", opened),
            (kith.LoadError, "bad.csv:3.*five", lambda: opened(bad)),
            (kith.LoadError, "KITH_KITHD", lambda: kith.open(bad, kithd=tmp_path / "absent")),
            (TypeError, "DataFrame", lambda: opened(TRIANGLE)),
            (TypeError, "DataFrame", lambda: opened([("a", "b")]))]:
        with pytest.raises(error, match=words) as caught:
            attempt()
        assert type(pickle.loads(pickle.dumps(caught.value))) is error
    with closed_port() as address, pytest.raises(ConnectionError, match="is kithd running"):
        kith.connect(address).status()


def test_mutual_tls_and_tokens(start_server, data, certificates, tmp_path):
    (tmp_path / "token").write_text("open sesame\n")
    server = start_server("--transfers", data.rings, "--token-file", tmp_path / "token",
                          "--tls-cert", certificates.server_cert, "--tls-key",
                          certificates.server_key, "--tls-client-ca", certificates.ca)
    tls = {"tls_ca": certificates.ca.read_bytes(), "tls_cert": certificates.client_cert,
           "tls_key": certificates.client_key}

    def count(**options):
        with kith.connect(server.address, **options) as graph:
            return graph.cycles().count()

    assert count(**tls, token_file=tmp_path / "token") == 2
    assert count(**tls, token="open sesame", tls_name="localhost") == 2
    with pytest.raises(kith.UnauthenticatedError, match="wants a token"):
        count(**tls)
    with pytest.raises(kith.UnavailableError, match="tls_name"):
        count(**tls, token="open sesame", tls_name="another")
    with pytest.raises(kith.UnavailableError, match="tls_ca"):
        count()


@contextmanager
def interrupted_when(condition):
    """Presses Ctrl-C, and keeps the traceback as a notebook does."""
    def press():
        wait_until(condition)
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    presser = threading.Thread(target=press)
    try:
        with pytest.raises(KeyboardInterrupt) as interruption:
            presser.start()
            yield interruption
    finally:
        presser.join()
        signal.signal(signal.SIGINT, previous)


def test_work_ends_with_its_caller(start_server, data):
    server = start_server("--transfers", data.endless, "--threads", 1)
    progress = []
    with kith.connect(server.address, on_progress=lambda *report: progress.append(report)) as graph:
        endless = graph.cycles(max_length=12, explain=False)
        for cycle in endless:
            assert server.job_kinds() == ["cycles"] and cycle.accounts == ("0", "1", "2")
            break
        wait_until(lambda: not server.job_kinds())
        for work in endless.count, endless.to_pandas, endless.by_group:
            with interrupted_when(server.job_kinds) as interruption:
                work()
            wait_until(lambda: not server.job_kinds())
            assert interruption.traceback
        progress.clear()
        with interrupted_when(lambda: progress):
            endless.count()
        assert all(done <= total for done, total in progress)
    with kith.connect(server.address, timeout=timedelta(milliseconds=50)) as graph:
        with pytest.raises(TimeoutError, match="0.05 s"):
            graph.cycles(max_length=12).count()


def test_ctrl_c_cancels_a_social_query(start_server, data):
    server = start_server("--social", data.long_ring, "--threads", 1)
    wait_until(server.is_idle)
    with kith.connect(server.address) as graph:
        with interrupted_when(lambda: not server.is_idle()):
            graph.rank_central_people(3, "Chess")
        assert wait_until(server.is_idle)


def test_ctrl_c_ends_a_load(tmp_path):
    os.mkfifo(tmp_path / "endless")
    writers = []

    def is_being_read():
        writers.append(open(tmp_path / "endless", "wb", buffering=0))
        return True

    with interrupted_when(is_being_read):
        opened(tmp_path / "endless")
    with writers[0] as writer, pytest.raises(BrokenPipeError):
        writer.write(b"a,b\n")


def test_the_private_server_ends_with_its_graph(data):
    with opened(data.rings) as graph:
        cycles, socket = graph.cycles(), socket_of(graph)
        assert socket.exists()
    assert not socket.parent.exists()
    with pytest.raises(kith.KithError, match="closed"):
        cycles.count()

    graph = opened(data.rings)
    cycles, socket = graph.cycles(), socket_of(graph)
    del graph
    assert cycles.count() == 2
    del cycles
    assert not socket.parent.exists()


def test_the_private_server_ends_with_a_killed_program_despite_its_fork(data):
    program = ("import kith, os, sys\n"
               "graph = kith.open(sys.argv[1])\n"
               "if os.fork(): print(graph._connection.address[5:], flush=True)\n"
               "sys.stdin.read(); os._exit(0)")
    variables = environment({"PYTHONPATH": PACKAGE, "KITH_KITHD": KITHD})
    with subprocess.Popen([sys.executable, "-c", program, data.rings], env=variables, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        socket = Path(parent.stdout.readline().strip())
        assert socket.is_socket()
        parent.kill()
        wait_until(lambda: not socket.parent.exists())


def test_the_stubs_and_the_version_are_current(tmp_path):
    def stubs(folder):
        return {path.relative_to(folder): path.read_text() for path in folder.rglob("*_pb2*")
                if path.suffix != ".pyc"}

    execute(PACKAGE / "generate_stubs.sh", tmp_path, PYTHONPATH="")
    assert stubs(PACKAGE / "kith") == stubs(tmp_path / "kith"), "run generate_stubs.sh"
    assert succeeded(harness.run("kith", "--version")).split() == ["kith", kith.__version__]


def test_a_program_with_stubs_of_its_own_still_runs(tmp_path):
    execute("protoc", f"-I{ROOT / 'proto'}", f"--python_out={tmp_path}",
            *ROOT.glob("proto/kith/v1/*.proto"))
    (tmp_path / "kith" / "v1" / "own.py").write_text("LIMIT = 3")
    program = ("from kith.v1 import own, transfers_pb2, transfers_pb2_grpc\n"
               "print(transfers_pb2.CycleQuery(limit=own.LIMIT))")
    assert "limit: 3" in execute(sys.executable, "-c", program, cwd=tmp_path, PYTHONPATH=PACKAGE)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip_installs_it(tmp_path, source):
    project, python = tmp_path / "project", tmp_path / "venv" / "bin" / "python"
    shutil.copytree(PACKAGE, project / "client" / "python")
    execute(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip",
            tmp_path / "venv")
    pip = [python, "-m", "pip", "--isolated", "--no-cache-dir"]
    offline = ["--no-index", "--no-build-isolation"]
    if source == "wheel":
        execute(*pip, "wheel", *offline, "--no-deps", "-w", tmp_path, project / "client" / "python")
        (requirement,) = tmp_path.glob("kith-*-py3-none-any.whl")
    else:
        git = ["git", "-C", project, "-c", "user.name=Kith", "-c", "user.email=kith@localhost"]
        for command in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]:
            execute(*git, *command)
        requirement = f"git+file://{project}#subdirectory=client/python"
    execute(*pip, "install", *offline, requirement)
    shutil.rmtree(project)

    program = ("import sys; sys.modules['pandas'] = None\n"
               "import kith\n"
               "print(kith.__file__, kith.open(sys.argv[1]).cycles(window='3d').count() > 0)")
    installed, found = execute(python, "-c", program, LEDGER, cwd=tmp_path, PATH=BIN).split()
    assert Path(installed).is_relative_to(tmp_path / "venv") and found == "True"
    if source == "wheel":
        (tmp_path / "typed.py").write_text(
            "import kith\nfrom kith.v1 import transfers_pb2\n"
            "for ring in kith.open('t.csv').cycles(): reveal_type(ring.transfers[0].amount)\n"
            "reveal_type(transfers_pb2.Transfer().line)\n")
        revealed = execute("mypy", "--strict", "--python-executable", python, "typed.py",
                           cwd=tmp_path)
        assert "decimal.Decimal" in revealed and "builtins.int" in revealed
