"""Random appends, queries, watches, reloads, merges and restarts, against ledger_model.py."""

import random
from contextlib import closing

import pytest

import harness
import kith
from ledger_model import LENGTHS, RULES, as_csv, listed, random_row


class Trial:
    def __init__(self, folder, seed):
        self.rng = random.Random(seed)
        self.folder = folder
        self.made = 0
        self.loaded = [row for row in self.new_rows(12) if row.source != row.target]
        self.appended = []
        self.alerts = {}  # By position and rules.
        (folder / "base.csv").write_text(as_csv(self.loaded))
        self.start()
        self.rules = self.rng.choice(RULES)
        self.watcher = self.graph.watch(**LENGTHS, **self.rules)

    def start(self):
        self.server = harness.Server("--transfers", self.folder / "base.csv", "--journal",
                                     self.folder / "journal", "--threads", self.rng.randint(1, 3),
                                     "--merge-rows", self.rng.choice([0, 1, 7]))
        self.graph = kith.connect(self.server.address, timeout=harness.PATIENCE,
                                  on_note=lambda note: None)

    def close(self):
        self.graph.close()
        assert self.server.stop() == 0

    def new_rows(self, count):
        self.made += count
        return [random_row(self.rng, number) for number in range(self.made - count, self.made)]

    def alerts_from(self, first, rules):
        for position in range(first, len(self.appended) + 1):
            key = position, RULES.index(rules)
            if key not in self.alerts:
                *before, row = self.loaded + self.appended[:position]
                self.alerts[key] = listed([row], before, rules)
            if self.alerts[key]:
                yield position, self.appended[position - 1].id, self.alerts[key]

    def append(self):
        fresh = self.new_rows(self.rng.randint(1, 3))
        batch = fresh + self.rng.sample(self.appended + fresh, 1)
        self.appended += fresh
        assert self.graph.append(batch) == kith.Appended(
            len(fresh), tuple(self.appended.index(row) + 1 for row in batch))

    def append_bad_batch(self):
        first, second = self.new_rows(2)
        spoilt = self.rng.choice([second._replace(amount="-1"), first._replace(amount=1000)])
        with pytest.raises((kith.InvalidArgumentError, kith.AlreadyExistsError), match=":2: "):
            self.graph.append([first, spoilt])

    def check(self):
        (row,), rules = self.new_rows(1), self.rng.choice(RULES)
        found = self.graph.check(row.source, row.target, amount=row.amount, time=row.time,
                                 asset=row.asset, **LENGTHS, **rules)
        assert accounts_of(found) == listed([row], self.loaded + self.appended, rules)

    def list_cycles(self):
        rows, rules = self.loaded + self.appended, self.rng.choice(RULES)
        assert accounts_of(self.graph.cycles(**LENGTHS, **rules)) == listed(rows, rows, rules)

    def compare_with_one_file(self):
        (self.folder / "all.csv").write_text(as_csv(self.loaded + self.appended))
        with kith.open(self.folder / "all.csv", kithd=harness.BIN / "kithd",
                       on_note=lambda note: None) as fresh:
            assert self.graph.betweenness(asset="EUR") == fresh.betweenness(asset="EUR")
            ours, theirs = (graph.status().ledger for graph in (self.graph, fresh))
        assert (ours.accounts, ours.transfers, ours.load.data.fingerprint) == (
            theirs.accounts, theirs.transfers, theirs.load.data.fingerprint)

    def replay(self):
        first, rules = self.rng.randint(1, len(self.appended) + 1), self.rng.choice(RULES)
        alerts = self.graph.watch(from_position=first, follow=False, **LENGTHS, **rules)
        assert list(map(plain, alerts)) == list(self.alerts_from(first, rules))

    def follow(self):
        due = list(self.alerts_from(self.watcher.next_position, self.rules))
        for expected in due[:self.rng.randint(0, 4)]:
            assert plain(next(self.watcher)) == expected

    def reload(self):
        assert not self.server.reload().reload_error

    def restart(self):
        self.graph.close()
        self.rng.choice([self.server.kill, self.server.stop])()
        self.start()
        self.watcher = self.graph.watch(from_position=self.watcher.next_position, **LENGTHS,
                                        **self.rules)


def accounts_of(cycles):
    return [cycle.accounts for cycle in cycles]


def plain(alert):
    return alert.position, alert.id, accounts_of(alert.cycles)


@pytest.mark.parametrize("seed", range(2 if harness.SANITIZED else 6))
def test_a_live_ledger_follows_the_model(tmp_path, seed):
    with closing(Trial(tmp_path, seed)) as trial:
        steps = {trial.append: 10, trial.append_bad_batch: 1, trial.check: 3, trial.list_cycles: 2,
                 trial.compare_with_one_file: 1, trial.replay: 2, trial.follow: 5, trial.reload: 1,
                 trial.restart: 1}
        for step in trial.rng.choices(list(steps), steps.values(), k=130):
            step()
        assert sum(map(bool, trial.alerts.values())) > 20
