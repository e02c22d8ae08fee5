"""The rows of the side-by-side benchmark."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    name: str
    workload: str
    arguments: str  # For `kith`; {folder} is the workload's.
    from_start: bool  # Whether the time includes starting the server and loading.
    by_default: bool = True
    query: str = ""  # The query number, where a social case has only one kind.

    @property
    def social(self) -> bool:
        return self.workload.startswith("social")


def social_cases(workload: str, by_default: bool) -> list[Case]:
    each = [Case(f"{workload}-q{n}", workload, f"batch {{folder}}/q{n}.txt", False, by_default, n)
            for n in "1234"]
    return [*each, Case(f"{workload}-all", workload, "batch {folder}/all.txt", True, by_default)]


RATIO = "cycles --ratio 0.2:3"

CASES = [
    *social_cases("social-100k", by_default=True),
    *social_cases("social-1m", by_default=False),
    *(Case(name, name, RATIO, True) for name in ("cycles-random", "cycles-hubs", "cycles-rings")),
    *(Case(name, name, "betweenness", True)
      for name in ("central-star", "central-dense", "central-skewed", "central-money")),
    Case("rules-none", "cycles-random", "cycles --count", False),
    Case("rules-length-8", "cycles-random", f"{RATIO} --max-length 8 --count", False),
    Case("rules-time-order", "cycles-timed", "cycles --time-order", False),
    Case("rules-window", "cycles-timed", "cycles --window 30d", False),
    Case("rules-all", "cycles-timed", f"{RATIO} --time-order --window 90d", False),
    Case("rules-through", "cycles-random", f"{RATIO} --through {{account}}", False),
    Case("rules-limit", "cycles-complete", "cycles --min-length 10 --max-length 10 --limit 100",
         False),
    Case("size-60m-cycles", "cycles-complete", "cycles", True, by_default=False),
    Case("size-20m-transfers", "cycles-random-20m", RATIO, True, by_default=False),
    Case("size-star-full", "central-star-full", "betweenness", True, by_default=False),
    Case("size-dense-full", "central-dense-full", "betweenness", True, by_default=False),
]
