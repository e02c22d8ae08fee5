#!/usr/bin/python3
"""Keeps a kithd on loopback under mixed load for a fixed time, and checks every answer.

Callers send queries, cancel them, let them expire, send malformed requests and get killed, while
the server reloads back and forth between two versions of its data and one that is broken. Each
answer must equal what a quiet server gave for the data that the answer names. Meanwhile rings of
two new accounts, which change no such answer, are appended, checked, watched for and counted. In a
run of a minute or more, the server's memory must also stay flat. Binaries come from KITH_BIN or
build/bin.
"""

import argparse
import random
import statistics
import subprocess
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

import grpc

import calls
import graphs
import harness
import kith

PERSONS, TAGS, ACCOUNTS, CALLERS = 3000, 20, 1000, 4
PAIRS = {"min_length": 2, "max_length": 2}
Code = grpc.StatusCode


def write_version(folder, seed):
    below = random.Random(seed).randrange

    def links(count, sources, targets):
        return [(below(sources), below(targets)) for _ in range(count)]

    graphs.write_network(
        folder, person=[(person, f"{1980 + below(20)}-06-01") for person in range(PERSONS)],
        tag=[(tag, f"tag{tag}") for tag in range(TAGS)],
        person_knows_person=links(4 * PERSONS, PERSONS, PERSONS),
        person_hasInterest_tag=links(4 * PERSONS, PERSONS, TAGS),
        person_isLocatedIn_place=[(person, 21) for person in range(0, PERSONS, 10)],
        forum_hasMember_person=links(5 * PERSONS, TAGS, PERSONS),
        forum_hasTag_tag=[(tag, tag) for tag in range(TAGS)])
    graphs.write_ledger(folder / "ledger.csv", graphs.random_ledger(ACCOUNTS, 8 * ACCOUNTS, seed))
    return folder


def social_query(rng):
    k = rng.randint(1, 20)
    return calls.social.Query(**rng.choice([
        {"find_path": {"from_person": rng.randrange(PERSONS), "to_person": rng.randrange(PERSONS)}},
        {"rank_interests": {"k": k, "born_on_or_after": f"{1980 + rng.randrange(20)}-01-01"}},
        {"find_similar_pairs": {"k": k, "max_hops": rng.randint(1, 4), "place": "Norway"}},
        {"rank_central_people": {"k": k, "tag": f"tag{rng.randrange(TAGS)}"}}]))


def make_questions(rng):
    """Functions from a client to the generation of the data that answered, and the answer."""
    def unary(query):
        def ask(client):
            kind = query.WhichOneof("kind")
            response = getattr(client.social, kind.title().replace("_", ""))(getattr(query, kind))
            generation = response.data.generation
            response.ClearField("data")
            return generation, response
        return ask

    def streamed(start, decode, *arguments, **options):
        def ask(client):
            responses = list(start(client, *arguments, **options))
            assert all(response.data == responses[0].data for response in responses)
            return responses[0].data.generation, decode(responses)
        return ask

    def scores_of(responses):
        return [score for response in responses for score in response.scores if score]

    queries = [social_query(rng) for _ in range(40)]
    return [
        *map(unary, queries),
        streamed(calls.run_batch, calls.answers_of, queries, [{}], queries[::-1]),
        streamed(calls.find_cycles, calls.cycles_of, max_length=5),
        streamed(calls.find_cycles, calls.cycles_of, explain=True, time_order=True, limit=500),
        streamed(calls.count_cycles, calls.total_of, ratio={"low": "0.5", "high": "2"}),
        streamed(calls.rank_accounts, calls.ranking_of),
        streamed(calls.rank_accounts, calls.ranking_of, weight=calls.transfers.WEIGHT_HOPS),
        streamed(calls.score_shard, scores_of, 1, 4),
    ]


class Soak:
    def __init__(self, server, current, versions, seed):
        self.server, self.current, self.versions = server, current, versions
        self.questions = make_questions(random.Random(seed))
        self.stop = threading.Event()
        self.memory = []
        self.expected = {}
        self.loaded = {}  # The version of each generation.
        for version in versions:
            self.switch_to(version)
            for question in self.questions:
                self.expected[question, version] = question(server)[1]

    def switch_to(self, version):
        self.current.unlink()
        self.current.symlink_to(version)
        self.loaded[self.server.get_status().social.load.data.generation + 1] = version
        status = self.server.reload()
        assert bool(status.reload_error) != version.exists(), status.reload_error
        return status

    def check_answer(self, client, rng):
        question = rng.choice(self.questions)
        generation, answer = question(client)
        assert answer == self.expected[question, self.loaded[generation]], f"wrong answer: {answer}"

    def cancel(self, client, rng):
        call = rng.choice([
            lambda: calls.find_cycles(client, **calls.ALL_LENGTHS),
            lambda: calls.count_cycles(client, **calls.ALL_LENGTHS),
            lambda: calls.rank_accounts(client),
            lambda: calls.score_shard(client, 0, 1),
            lambda: calls.run_batch(client, [social_query(rng)] * 2000)])()
        time.sleep(rng.random() * 0.03)
        call.cancel()

    def expire(self, client, rng):
        timeout = rng.random() * 0.03
        error = harness.failure(lambda: calls.count_cycles(client, timeout, **calls.ALL_LENGTHS))
        if error.code() != Code.DEADLINE_EXCEEDED:
            raise error

    def send_garbage(self, client, rng):
        method = rng.choice(["SocialService/FindPath", "SocialService/RankInterests",
                             "SocialService/RunBatch", "TransferService/FindCycles",
                             "TransferService/RankAccounts", "TransferService/ScoreShard",
                             "LiveService/Check", "LiveService/Append", "LiveService/Watch"])
        garbage = b"\x07" + rng.randbytes(rng.randrange(200))  # No field has number 0.
        error = harness.failure(
            lambda: client.channel.stream_stream("/kith.v1." + method)(iter([garbage])))
        assert error.code() == Code.INVALID_ARGUMENT, error

    def kill_client(self, client, rng):
        command = [harness.BIN / "kith", "--server", self.server.address, "cycles",
                   "--max-length", "12", *rng.choice([[], ["--count"]])]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                              env=harness.environment()) as process:
            time.sleep(rng.random() * 0.15)
            process.kill()

    def keep_calling(self, rng):
        client, done = harness.Client(self.server.address), Counter()
        actions = {self.check_answer: 84, self.cancel: 6, self.expire: 3, self.send_garbage: 5,
                   self.kill_client: 2}
        while not self.stop.is_set():
            [action] = rng.choices(list(actions), actions.values())
            try:
                action(client, rng)
                done[action.__name__] += 1
            except grpc.RpcError as error:
                if "--max-jobs" not in error.details():
                    raise
                done["refused"] += 1
        client.channel.close()
        return done

    def keep_reloading(self, rng):
        missing = self.current.with_name("missing")
        while not self.stop.wait(rng.random()):
            self.memory.append(self.switch_to(rng.choice([*self.versions, missing])).memory_bytes)
        return Counter(reload=len(self.memory))

    def keep_appending(self, rng):
        rings = 0
        with kith.connect(self.server.address) as graph, graph.watch(**PAIRS) as alerts:
            while not self.stop.wait(rng.random() * 0.05):
                a, b = str(ACCOUNTS + 2 * rings), str(ACCOUNTS + 2 * rings + 1)
                rows = [kith.NewTransfer(a, b, 5, 1, id=a), kith.NewTransfer(b, a, 5, 2, id=b)]
                graph.append(rows[:1])
                assert [cycle.accounts for cycle in graph.check(b, a, **PAIRS)] == [(a, b)]
                rings += 1
                assert graph.append(rows) == kith.Appended(1, (2 * rings - 1, 2 * rings))
                alert = next(alerts)
                assert (alert.position, alert.cycles[0].accounts) == (2 * rings, (a, b))
                with suppress(kith.ResourceExhaustedError):  # By --max-jobs.
                    assert graph.cycles(through=a, **PAIRS).count() == 1
        return Counter(append=2 * rings, merge=self.server.get_status().journal.merges)

    def run(self, seconds, seed):
        loops = [self.keep_reloading, self.keep_appending] + [self.keep_calling] * CALLERS
        with ThreadPoolExecutor(len(loops)) as pool:
            running = [pool.submit(loop, random.Random(f"{seed} {number}"))
                       for number, loop in enumerate(loops)]
            try:
                wait(running, seconds, FIRST_EXCEPTION)
            finally:
                self.stop.set()
        return sum((loop.result() for loop in running), Counter())


def check_memory(samples):
    """The first quarter of the run is for threads and caches to reach their working size."""
    quarter = len(samples) // 4
    medians = [statistics.median(samples[i * quarter:(i + 1) * quarter]) / 1e6 for i in range(4)]
    print("median memory in each quarter, MB:", *(f"{each:.0f}" for each in medians))
    assert medians[3] <= 1.1 * medians[1], "memory grew"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        versions = [write_version(Path(folder, str(i)), args.seed + i) for i in range(2)]
        current = Path(folder, "current")
        current.symlink_to(versions[0])
        with harness.Server("--social", current, "--transfers", current / "ledger.csv",
                            "--journal", Path(folder, "journal"),
                            "--metrics-listen", "127.0.0.1:0") as server:
            soak = Soak(server, current, versions, args.seed)
            done = soak.run(args.seconds, args.seed)
            print(*(f"{name}={count}" for name, count in sorted(done.items())))
            harness.wait_until(lambda: server.is_idle() and not server.job_kinds())
            assert not any('code="INTERNAL"' in name for name in server.metrics())
    if args.seconds >= 60:
        check_memory(soak.memory)


if __name__ == "__main__":
    main()
