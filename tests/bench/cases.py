"""The rows of the side-by-side benchmark."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    name: str
    workload: str  # One of make_workload.py, or of REAL_LEDGERS.
    # For `kith`. {folder} is the workload's, {account} its first payer, and {hub} its busiest.
    arguments: str
    from_start: bool  # Whether the time includes starting the server and loading.
    by_default: bool = True
    query: str = ""  # The query number, where a social case has only one kind.
    warm: bool = False  # Whether to time a second call, beside `kith status`.

    @property
    def social(self) -> bool:
        return self.workload.startswith("social")


def social_cases(workload: str, by_default: bool) -> list[Case]:
    each = [Case(f"{workload}-q{n}", workload, f"batch {{folder}}/q{n}.txt", False, by_default, n)
            for n in "1234"]
    return [*each, Case(f"{workload}-all", workload, "batch {folder}/all.txt", True, by_default)]


# Public data, which is not part of the project: these files in the folder given as --data.
REAL_LEDGERS = {
    "mathoverflow": "sx-mathoverflow.txt.gz",
    "email": "email-Eu-core-temporal.txt.gz",
    "epinions": "soc-Epinions1.txt.gz",
    "centra": "erc20-centra.txt.gz",
}

HOUR, DAY = 3600, 86_400
RATIO = "cycles --ratio 0.2:3"
IN_ORDER = "cycles --time-order --window"
ANY_LENGTH = "--min-length 2 --max-length 12"


def history_cases() -> list[Case]:
    rows = [
        ("mathoverflow-hour", "mathoverflow", f"{IN_ORDER} {HOUR} {ANY_LENGTH}"),
        ("mathoverflow-3-days", "mathoverflow", f"{IN_ORDER} {3 * DAY} {ANY_LENGTH}"),
        ("email-day", "email", f"{IN_ORDER} {DAY} {ANY_LENGTH}"),
        ("centra-day", "centra", f"{IN_ORDER} {DAY}"),
        ("centra-week", "centra", f"{IN_ORDER} {7 * DAY}"),
        ("bank-day", "bank-year", f"{IN_ORDER} {DAY}"),
        ("bank-3-days", "bank-year", f"{IN_ORDER} {3 * DAY}"),
        ("shape-hub", "shape-hub", "cycles"),
        ("shape-cliques", "shape-cliques", "cycles --through 129 --min-length 7 --limit 1"),
        ("shape-repeats", "shape-repeats", f"{RATIO} --count"),
        ("shape-layers", "shape-layers", "cycles --max-length 12 --count"),
    ]
    return [*(Case(*row, from_start=False) for row in rows),
            *(Case(f"through-{who}", "bank-year", f"{IN_ORDER} {DAY} --through {{{who}}}", False,
                   warm=True) for who in ("account", "hub"))]


def single_rule_cases() -> list[Case]:
    rows = [
        ("bank-window", "bank-year", f"--window {DAY}"),
        ("bank-long-window", "bank-year", f"--window {3 * DAY}"),
        ("bank-order", "bank-year", "--time-order --max-length 3"),
        ("bank-order-limit", "bank-year", "--time-order --limit 100"),
        ("bank-ratio", "bank-year", "--ratio 0.99:1.01"),
        ("bank-wide-ratio", "bank-year", "--ratio 0.2:3 --max-length 3"),
        ("mathoverflow-window", "mathoverflow", f"--window {DAY}"),
        ("mathoverflow-order", "mathoverflow", "--time-order --max-length 4"),
        ("email-window", "email", f"--window {4 * HOUR}"),
        ("email-order", "email", "--time-order --max-length 4"),
        ("centra-window", "centra", f"--window {DAY}"),
        ("centra-order", "centra", "--time-order --max-length 4"),
        ("centra-ratio", "centra", "--ratio 0.99:1.01"),
    ]
    return [Case(f"alone-{name}", workload, f"cycles --count {rule}", False, by_default=False)
            for name, workload, rule in rows]


CASES = [
    *history_cases(),
    *single_rule_cases(),
    *social_cases("social-100k", by_default=True),
    *social_cases("social-1m", by_default=False),
    *(Case(name, name, RATIO, True) for name in ("cycles-random", "cycles-hubs", "cycles-rings")),
    *(Case(name, name, "betweenness", True)
      for name in ("central-star", "central-dense", "central-skewed", "central-money")),
    *(Case(f"{name}-hops", name, "betweenness --weight hops", False)
      for name in ("mathoverflow", "epinions")),
    *(Case(f"estimate-{weight}", "bank-year", f"betweenness --weight {weight} --error 0.01", False)
      for weight in ("hops", "amount", "inverse")),
    *(Case(f"summary-{name}-{form}", workload, f"{question} {flags}", False, by_default=False)
      for name, workload, question in [("centra", "centra", f"{IN_ORDER} {7 * DAY}"),
                                       ("random", "cycles-random", RATIO),
                                       ("complete", "cycles-complete", "cycles")]
      for form, flags in [("count", "--count"), ("by", "--by account")]),
    Case("rules-none", "cycles-random", "cycles --count", False),
    Case("rules-length-8", "cycles-random", f"{RATIO} --max-length 8 --count", False),
    Case("rules-time-order", "cycles-timed", "cycles --time-order", False),
    Case("rules-window", "cycles-timed", "cycles --window 30d", False),
    Case("rules-all", "cycles-timed", f"{RATIO} --time-order --window 90d", False),
    Case("rules-through", "cycles-random", f"{RATIO} --through {{account}}", False),
    Case("rules-limit", "cycles-complete", "cycles --min-length 10 --max-length 10 --limit 100",
         False),
    Case("size-60m-cycles", "cycles-complete", "cycles", True, by_default=False),
    Case("size-bank-decade", "bank-decade", f"{IN_ORDER} {DAY}", False, by_default=False),
    Case("size-busy-hub", "shape-busy-hub", "cycles", False, by_default=False),
    Case("size-20m-transfers", "cycles-random-20m", RATIO, True, by_default=False),
    Case("size-star-full", "central-star-full", "betweenness", True, by_default=False),
    Case("size-dense-full", "central-dense-full", "betweenness", True, by_default=False),
]
