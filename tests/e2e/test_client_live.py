"""`kith check`, `kith append` and `kith watch`."""

import gzip
import json
import os
import signal
import time
from contextlib import suppress

import pytest

import harness
import kith as kith_package
from clients import complaint, running_kith, succeeded

BASE = "from,to,amount,date\na,b,100,2024-03-01\nb,c,98,2024-03-02\n"
RULES = ["--time-order", "--pass-on", "0.9:1"]
EVIDENCE = "a,b,c % 100 at 2024-03-01T00:00:00Z (line 2); 98 at 2024-03-02T00:00:00Z (line 3); "


@pytest.fixture
def flags(tmp_path):
    (tmp_path / "base.csv").write_text(BASE)
    return ["--transfers", tmp_path / "base.csv", "--journal", tmp_path / "journal"]


@pytest.fixture
def server(start_server, flags):
    return start_server(*flags)


def position_of(server):
    return server.get_status().journal.position


def feed(client, text):
    client.stdin.write(text)
    client.stdin.flush()


def test_check_lists_as_cycles_does(kith, flags):
    def check(*more):
        return kith("check", "c", "a", *flags[:2], *more)

    payment = ["--amount", "97.5", "--time", "2024-03-03", *RULES]
    assert succeeded(check(*payment, "--explain")) == (
        f"1\n{EVIDENCE}97.5 at 2024-03-03T00:00:00Z (checked)\n")
    assert json.loads(succeeded(check("--format", "json")))["transfers"][2] == {
        "from": "c", "to": "a", "amount": None, "time": None, "line": 0}
    assert succeeded(check("--count")) == "1\n"
    assert "more cycles exist" in check("--limit", 0).stderr
    assert "--amount" in complaint(check("--ratio", "1:2"), 2)
    assert "--time" in complaint(check("--time-order"), 2)
    assert '"b"' in complaint(check("--through", "bb"))


@pytest.mark.parametrize("name, content, reading", [
    ("plain.csv", b"from,to,amount,date\nc,c,1,2024-03-13\nc,a,1097.5,2024-03-03\n", []),
    ("bare.txt", b"c c 1 1710288000\nc a 1097.50 1709424000", []),
    ("excel.csv", "Payer;Payee;Amount;Date\r\nc;c;1,0;13/03/2024\r\nc;a;1.097,50;03/03/2024\r\n"
     .encode("utf-16"), []),
    ("packed.gz", gzip.compress(b"x,y,sum,when,ok\nc,c,1,20240313,1\nq,r,?,?,0\n"
                                b"a,c,-1097.5,20240303,1\n"),
     ["--columns", "source=x,target=y,amount=sum,time=when", "--negative", "reverse",
      "--where", "ok=1", "--time-format", "date"])])
def test_append_reads_what_the_loader_reads(kith, server, tmp_path, name, content, reading):
    (tmp_path / name).write_bytes(content)
    assert succeeded(kith("append", tmp_path / name, *reading, server=server)) == "2\n"
    assert succeeded(kith("watch", "--from", 1, "--no-follow", "--explain", server=server)) == (
        f"2,{EVIDENCE}1097.5 at 2024-03-03T00:00:00Z (position 2)\n")


def test_a_bad_row_is_named_and_so_is_what_was_stored(kith, server, tmp_path):
    text = "id,from,to,amount,date\n1,x,y,5,2024-03-01\n2,x,y,five,2024-03-01\n3,x,y,5,soon\n"
    (tmp_path / "new.csv").write_text(text)
    message = complaint(kith("append", tmp_path / "new.csv", server=server))
    assert "new.csv:3: " in message and message.endswith("nothing was stored")
    message = complaint(kith("append", "-", "--id-column", "id", input=text, server=server))
    assert ":3: " in message
    assert message.endswith(":2 are stored, 1 of them newly, and none after that")
    skipping = kith("append", tmp_path / "new.csv", "--id-column", "id", "--skip-bad-rows",
                    "--format", "json", server=server)
    assert json.loads(skipping.stdout) == {"stored": 0, "skipped": 1, "position": 1}
    assert "left out 2 rows" in skipping.stderr

    changed = "id,from,to,amount,date\n7,x,y,5,2024-03-01\n1,x,y,6,2024-03-01\n"
    message = complaint(kith("append", "-", "--id-column", "id", input=changed, server=server))
    assert ':3: the id "1" belongs to another transfer, at position 1' in message
    unclear = "from,to,amount,date\nx,y,5,01/02/2024\n"
    assert "--date-order" in complaint(kith("append", "-", input=unclear, server=server))
    message = complaint(kith("append", "-", "--id-column", 1, input=BASE, server=server))
    assert "another role" in message
    assert position_of(server) == 1


@pytest.mark.parametrize("reading", [[], ["--encoding", "latin1"]])
def test_rows_of_a_pipe_go_as_they_arrive(server, reading):
    with running_kith(server.address, "watch", *RULES, "--format", "json") as watcher, \
            running_kith(server.address, "append", "-", *reading) as appender:
        harness.wait_until(lambda: server.get_status().journal.watchers)
        feed(appender, "from,to,amount,date\n")
        for position in 1, 2:
            feed(appender, 'c,"a",97,' if position == 1 else '",97,')
            feed(appender, '2024-03-03\nc,"a')  # The start of a row does not hold back another.
            alert = json.loads(watcher.stdout.readline())
            assert (alert["position"], alert["accounts"]) == (position, ["a", "b", "c"])
            assert alert["transfers"][2]["position"] == position
        appender.send_signal(signal.SIGINT)
        assert appender.wait() == 1 and "2 of them newly" in appender.stderr.read()
        assert server.stop() == 0
        assert watcher.wait() == 1 and "--from 3 goes on" in watcher.stderr.read()


def dripped(server, text, *arguments):
    """The exit status and the messages of `append`, given each line after a pause."""
    with running_kith(server.address, "append", "-", *arguments) as appender:
        with suppress(BrokenPipeError):
            for line in text.splitlines(keepends=True):
                time.sleep(0.15)
                os.write(appender.stdin.fileno(), line.encode())
        messages = appender.communicate()[1]
    return appender.returncode, messages


@pytest.mark.parametrize("top", ["account1,account2\n", "Transfers March 2024\nfrom,to\n"])
def test_a_slow_pipe_stores_no_header_or_title(start_server, flags, top):
    server = start_server(*flags[2:])
    assert dripped(server, top + "1,2\n2,3\n")[0] == 0
    assert position_of(server) == 2


@pytest.mark.parametrize("text, advice", [
    ("from,to,amount,date,time\nx,y,5,2024-03-01,\nx,y,5,2024-03-01,10:00\n", "--columns"),
    ("from,to,amount,booking_date\nx,y,5,\nx,y,5,2024-03-01\n", "--columns"),
    ("from,to,amount,date\nx,y,5,\nx,y,5,20240301\n", "--time-format")])
def test_a_slow_pipe_stops_where_its_first_row_misled(server, text, advice):
    status, messages = dripped(server, text)
    # On a busy machine both rows may arrive together, and then they are read as a file's are.
    assert (status, position_of(server)) == ((1, 1) if advice in messages and status else (0, 2))
    if status == 0:
        with kith_package.connect(server.address) as graph:
            (cycle,) = graph.check("y", "x", time="2024-03-02", min_length=2, time_order=True)
        assert cycle.transfers[0].time.hour == (10 if "10:00" in text else 0)


def test_append_speaks_of_what_it_could_not_take_back(kith, server):
    text = "from,to,amount,booked\nx,y,5,2024-03-01\nx,y,12,2024-03-01"
    assert "--columns time=booked" in complaint(kith("append", "-", input=text, server=server))
    assert "--bipartite" in complaint(kith("append", "-", "--bipartite", input=text, server=server))
    cut = kith("append", "-", "--columns", "time=", input=text, server=server)
    assert cut.stdout == "2\n" and "cut short" in cut.stderr


def test_append_outlasts_a_restart_and_stores_each_row_once(start_server, server, flags):
    rows = "".join(f"x,y{number},5,2024-03-01\n" for number in range(30_000))
    with running_kith(server.address, "append", "-") as appender:
        feed(appender, "from,to,amount,date\n" + rows)
        harness.wait_until(lambda: position_of(server))
        server.kill()
        again = start_server(*flags, "--listen", server.address)
        assert appender.communicate(rows) == ("60000\n", "")
    assert position_of(again) == 60_000


def test_append_and_watch_take_one_server_with_a_journal(kith, start_server, server, flags):
    reader = start_server(*flags[:2])
    for command in ["append", "-"], ["watch"]:
        both = ["--server", f"{server.address},{reader.address}"]
        assert "one server" in complaint(kith(*both, *command, input=BASE), 2)
        assert "--journal" in complaint(kith(*command, input=BASE, server=reader))
    assert succeeded(kith(*both, "check", "c", "a")) == "1\na,b,c\n"


def test_status_shows_the_journal_and_a_stopped_one_can_be_queried(kith, server, flags, tmp_path):
    assert succeeded(kith("append", "-", input="c,a,97,2024-03-03\n", server=server)) == "1\n"
    log = tmp_path / "alerts.txt"
    log.write_text("earlier\n")
    with running_kith(server.address, "watch", "--from", "1", "-o", log):
        harness.wait_until(lambda: log.read_text() == "earlier\n1,a,b,c\n")
        harness.wait_until(lambda: "2, 0 rows behind" in kith("status", server=server).stdout)
    status = json.loads(kith("status", "--format", "json", server=server).stdout)
    assert status["journal"]["position"] == 1
    assert "in use" in complaint(kith("cycles", *flags))
    assert server.stop() == 0
    assert succeeded(kith("cycles", *flags)) == "1\na,b,c\n"
