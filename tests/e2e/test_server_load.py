"""Fairness, limits and cancellation. These assert on states; tests/bench measures the times."""

import itertools
import os
from pathlib import Path

import pytest
from grpc import StatusCode

from calls import (ALL_LENGTHS, SLOW_RANKING, answers_of, count_cycles, find_cycles, find_path,
                   rank_accounts, ranking_of, run_batch, score_shard, start_endless_count,
                   total_of, transfers)
from harness import PATIENCE, Client, failure, wait_until

MEGABYTE = 1 << 20


def assert_exhausted(call, flag):
    error = failure(call)
    assert error.code() == StatusCode.RESOURCE_EXHAUSTED and flag in error.details()


def wait_for_work(server):
    started = server.cpu_seconds()
    wait_until(lambda: server.cpu_seconds() > started + 0.2)


def test_no_kind_of_work_waits_for_a_slower_one(start_server, data):
    server = start_server("--social", data.long_ring, "--transfers", data.endless, "--threads", 1)
    slow_query = {"rank_central_people": SLOW_RANKING}
    slow = [start_endless_count(server), run_batch(server, [slow_query] * 100),
            server.social.RankCentralPeople.future(SLOW_RANKING)]
    assert find_path(server, timeout=PATIENCE).hops == 3
    assert total_of(count_cycles(server, PATIENCE, max_length=2)) == (780, False)
    assert not any(call.done() for call in slow)


def test_heavy_work_runs_at_a_lower_priority(start_server, data):
    server = start_server("--transfers", data.endless, "--threads", 3, "--worker-nice", 2)
    call = start_endless_count(server)
    own = os.getpriority(os.PRIO_PROCESS, 0)

    def niceness_of_running_threads():
        tasks = Path(f"/proc/{server.process.pid}/task").iterdir()
        fields = [(task / "stat").read_text().rsplit(")", 1)[1].split() for task in tasks]
        return [int(each[16]) for each in fields if each[0] == "R"]

    wait_until(lambda: niceness_of_running_threads() == [min(own + 2, 19)] * 3)
    assert os.getpriority(os.PRIO_PROCESS, server.process.pid) == own and not call.done()


def test_batches_take_turns(start_server, data):
    server = start_server("--social", data.long_ring, "--threads", 1)
    far = {"find_path": {"from_person": 0, "to_person": 50_000, "hops_only": True}}
    long_batch = run_batch(server, [far] * 10_000)
    next(long_batch)
    assert answers_of(run_batch(server, [far]))[0].find_path.hops == 50_000
    [job] = server.get_status().jobs
    assert job.kind == "batch" and 0 < job.progress.done < job.progress.total == 10_000


def test_heavy_jobs_are_capped_and_listed(start_server, data):
    server = start_server("--transfers", data.endless, "--max-jobs", 2)
    running = [start_endless_count(server), start_endless_count(server)]
    assert server.job_kinds() == ["count cycles"] * 2
    for call in (find_cycles, count_cycles, rank_accounts, lambda s: score_shard(s, 0, 1)):
        assert_exhausted(lambda: call(server), "--max-jobs")

    running[0].cancel()
    wait_until(lambda: len(server.job_kinds()) == 1)
    for _ in range(50):  # A job's place is free by the time its client hears that it is over.
        assert total_of(find_cycles(server, limit=1)) == (1, True)


def test_streams_are_capped(start_server, data):
    server = start_server("--social", data.village, "--transfers", data.endless, "--max-streams", 1)
    running = start_endless_count(server)
    assert_exhausted(lambda: run_batch(server, [{}]), "--max-streams")
    assert find_path(server).hops == 3 and not running.done()


def test_the_queue_is_bounded(start_server, data):
    server = start_server("--social", data.long_ring, "--threads", 1, "--max-queue", 2)
    calls = [server.social.RankCentralPeople.future(SLOW_RANKING)]
    wait_for_work(server)
    calls += [server.social.RankCentralPeople.future(SLOW_RANKING) for _ in range(2)]
    wait_until(lambda: server.get_status().queued_queries == 2)
    assert_exhausted(lambda: server.social.RankCentralPeople(SLOW_RANKING), "--max-queue")
    for call in calls:
        call.cancel()
    wait_until(lambda: server.get_status().queued_queries == 0)


def test_a_reader_that_stops_holds_no_thread_and_little_memory(start_server, data):
    server = start_server("--transfers", data.endless, "--threads", 1)
    before = server.get_status().memory_bytes
    call = find_cycles(server, **ALL_LENGTHS)
    next(call)
    wait_until(server.is_idle)
    assert server.get_status().memory_bytes < before + 300 * MEGABYTE
    # Far more than was buffered: the search has resumed.
    assert sum(len(response.accounts) for response in itertools.islice(call, 300)) > 10_000_000


def test_a_batch_that_is_not_read_is_not_computed(start_server, data):
    server = start_server("--social", data.long_ring)
    far = {"find_path": {"from_person": 0, "to_person": 50_000}}  # Each answer has 130 kB.
    call = run_batch(server, [far] * 10_000)
    next(call)
    wait_until(server.is_idle)
    assert server.get_status().jobs[0].progress.done < 2000


def test_a_reader_that_stalls_is_cancelled(start_server, data):
    server = start_server("--transfers", data.endless, "--stall-seconds", 0.3)
    call = find_cycles(server, **ALL_LENGTHS)
    wait_until(lambda: "--stall-seconds" in server.log() and not server.job_kinds())
    assert failure(lambda: call).code() == StatusCode.CANCELLED


@pytest.mark.parametrize("flag, graph, start", [
    ("--social", "long_ring", lambda client: client.social.RankCentralPeople.future(SLOW_RANKING)),
    ("--social", "long_ring",
     lambda client: run_batch(client, [{"rank_central_people": SLOW_RANKING}] * 1000)),
    ("--transfers", "endless", lambda client: count_cycles(client, **ALL_LENGTHS)),
    ("--transfers", "tangle", rank_accounts),
    ("--transfers", "tangle", lambda client: score_shard(client, 0, 1)),
])
def test_work_stops_on_cancel_and_on_disconnect(start_server, data, flag, graph, start):
    server = start_server(flag, getattr(data, graph))
    for disconnect in (False, True):
        client = Client(server.address)
        call = start(client)
        wait_for_work(server)
        assert not call.done()
        client.channel.close() if disconnect else call.cancel()
        stopped_at = server.cpu_seconds()
        wait_until(lambda: server.is_idle() and not server.job_kinds())
        assert server.cpu_seconds() < stopped_at + 3  # It did not just run to its end.


def test_work_stops_at_the_deadline(start_server, data):
    server = start_server("--transfers", data.endless)
    error = failure(lambda: count_cycles(server, timeout=1, **ALL_LENGTHS))
    assert error.code() == StatusCode.DEADLINE_EXCEEDED
    wait_until(lambda: server.is_idle() and not server.job_kinds())


def test_callers_share_one_betweenness_job(start_server, data):
    server = start_server("--transfers", data.tangle, "--max-jobs", 1)
    first, second = rank_accounts(server), rank_accounts(server, top=5)
    next(first), next(second)
    [job] = server.get_status().jobs

    first.cancel()
    done = next(second).progress.done
    progress = next(each.progress for each in second if each.progress.done > done)
    assert progress.done < progress.total
    assert [(each.id, each.kind) for each in server.get_status().jobs] == [(job.id, "betweenness")]


def test_scores_are_kept_for_each_weight(start_server, data):
    server = start_server("--transfers", data.endless, "--max-jobs", 1)
    ranking = ranking_of(rank_accounts(server))
    blocker = start_endless_count(server)
    assert ranking_of(rank_accounts(server, top=3)) == ranking[:3]
    assert_exhausted(lambda: rank_accounts(server, weight=transfers.WEIGHT_HOPS), "--max-jobs")
    blocker.cancel()
