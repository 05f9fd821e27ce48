"""The report's verdict and range, against the net gain that off and exact runs measure."""
import dataclasses
import math
from collections import Counter
from statistics import median

from harness import as_json, record
from measure import show

FAMILIES = "always_hidden", "drawn_once", "cold_start", "cheap_objects", "costly_proxies"
SEEDS = range(1, 11)
CITY_ROUNDS = 5


@dataclasses.dataclass
class Trial:
    result: str
    low: float
    high: float
    measured: float
    saving_error: float | None

    def has_wrong_sign(self) -> bool:
        return self.result == ("loses" if self.measured > 0 else "pays")

    def is_in_range(self) -> bool:
        return self.low <= self.measured <= self.high


def trial(command_line: str) -> Trial:
    """The queries' cost is taken from the other run, so that the report is not its own witness."""
    off, exact = (record(command_line, "--timing", f"--predication={mode}", output=f"{mode}.db")
                  for mode in ("off", "exact"))
    stated, seen = exact.report()["per_frame"], as_json("diff", off, exact)["per_frame"]
    high, saving = stated["net_range_ns"]["high"], stated["estimated_saved_ns"]
    return Trial(stated["result"], stated["net_range_ns"]["low"], math.inf if high is None else high,
                 seen["measured_saved_ns"] - seen["before"]["query_ns"],
                 saving and saving / seen["measured_saved_ns"] - 1)


def describe(trials: list[Trial]) -> str:
    words = [f"{count} {result}" for result, count in Counter(t.result for t in trials).most_common()]
    words.append(f"{sum(t.is_in_range() for t in trials)} in range")
    words.append(f"{sum(t.has_wrong_sign() for t in trials)} of the wrong sign")
    if errors := [t.saving_error for t in trials if t.saving_error is not None]:
        words.append(f"saving off by {median(errors):+.0%}")
    return ", ".join(words)


def main() -> None:
    everything = []
    for family in FAMILIES:
        trials = [trial(f"payoff12 {family} {seed}") for seed in SEEDS]
        show(f"Verdicts, {family.replace('_', ' ')}", describe(trials))
        everything += trials
    wrong, inside = sum(t.has_wrong_sign() for t in everything), sum(t.is_in_range() for t in everything)
    show("Verdicts with the wrong sign", f"{wrong} of {len(everything)}", "none", not wrong)
    show("Measured gain within the range", f"{inside} of {len(everything)}", "9 of 10",
         inside * 10 >= len(everything) * 9)
    for name in ("city12", "city11.exe"):
        show(f"Verdicts, {name}", describe([trial(f"{name} --frames 30") for _ in range(CITY_ROUNDS)]))
