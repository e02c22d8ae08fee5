"""What a live ledger must answer, by trying every choice of transfers."""

from collections import defaultdict, namedtuple
from decimal import Decimal

Row = namedtuple("Row", "source target amount time asset id")
RULES = [{}, {"time_order": True}, {"time_order": True, "allow_ties": True, "window": 20},
         {"window": 12}, {"ratio": ("0.5", "2")}, {"pass_on": ("0.4", "1"), "time_order": True}]
LENGTHS = {"min_length": 2, "max_length": 4}


def random_row(rng, number):
    """As `number` grows come new accounts, finer decimals, a first text id and a second asset."""
    accounts = [str(8 + i) for i in range(min(4 + number // 8, 14))] + ["ann"] * (number > 40)
    step = Decimal("0.25") if number > 25 else Decimal(1)
    assets = ["EUR"] + ["JPY"] * (number > 60)
    return Row(rng.choice(accounts), rng.choice(accounts), step * rng.randrange(12),
               number + step * rng.randrange(-15, 15), rng.choice(assets), f"id{number}")


def as_csv(rows):
    return "from,to,amount,time,currency\n" + "".join("%s,%s,%s,%s,%s\n" % row[:5] for row in rows)


def in_ratio(before, after, bounds):
    low, high = map(Decimal, bounds)
    return (before.asset == after.asset and before.amount > 0
            and low * before.amount <= after.amount <= high * before.amount)


def qualifies(chosen, time_order=False, allow_ties=False, window=None, ratio=None, pass_on=None):
    def passes_on(before, after):
        in_order = before.time < after.time or (allow_ties and before.time == after.time)
        return (in_order or not time_order) and (not pass_on or in_ratio(before, after, pass_on))

    pairs = list(zip(chosen, chosen[1:] + chosen[:1]))
    times = [row.time for row in chosen]
    return (sum(not passes_on(*pair) for pair in pairs) <= 1
            and (not ratio or all(in_ratio(*pair, ratio) for pair in pairs))
            and (window is None or max(times) - min(times) <= window))


def rings_of(first, paid_by, rules):
    paths = [[first]] if first.source != first.target else []
    while paths:
        path = paths.pop()
        accounts = [row.source for row in path]
        if path[-1].target == first.source:
            if qualifies(path, **rules):
                yield accounts
        elif len(path) < LENGTHS["max_length"] and path[-1].target not in accounts:
            paths += [[*path, row] for row in paid_by[path[-1].target]]


def listed(firsts, rows, rules):
    """The cycles that have one of `firsts`, and otherwise transfers of `rows`, in order."""
    paid_by = defaultdict(list)
    for row in rows:
        paid_by[row.source].append(row)
    order = int if all((row.source + row.target).isdigit() for row in rows) else str
    cycles = set()
    for first in firsts:
        for accounts in rings_of(first, paid_by, rules):
            start = accounts.index(min(accounts, key=order))
            cycles.add((*accounts[start:], *accounts[:start]))
    return sorted(cycles, key=lambda cycle: (len(cycle), *map(order, cycle)))
