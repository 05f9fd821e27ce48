"""The saving that one audited run measures, against off and exact runs; and what the audit costs."""
from statistics import median

from harness import COMMAND, Capture, as_json, program
from measure import show, timed

ROUNDS = 9
RUNS = {"off": ["--timing", "--predication=off"], "exact": ["--timing"], "audit": ["--audit"]}


def trial(name: str, seed: int) -> tuple[float, bool, float]:
    """The error of the saving, whether its interval holds the other figure, and the cost."""
    seconds = {}
    for mode in list(RUNS)[seed % len(RUNS):] + list(RUNS)[:seed % len(RUNS)]:
        seeded = [f"--audit-seed={seed}"] if mode == "audit" else []
        seconds[mode] = timed(COMMAND, "run", "-q", "-o", f"{mode}.db", *RUNS[mode], *seeded, "--",
                              program(name)).seconds
    seen = as_json("diff", "off.db", "exact.db")["per_frame"]["measured_saved_ns"]
    stated = Capture("audit.db").report()["per_frame"]
    interval = stated["measured_saved_interval_ns"]
    return (stated["measured_saved_ns"] / seen - 1, interval["low"] <= seen <= interval["high"],
            seconds["audit"] / seconds["exact"])


def main() -> None:
    for name in ("city12", "city11.exe"):
        errors, inside, costs = zip(*(trial(name, seed) for seed in range(ROUNDS)))
        show(f"Audit's saving against diff's, {name}",
             f"{median(errors):+.1%} ({min(errors):+.0%} to {max(errors):+.0%}), {sum(inside)} of"
             f" {ROUNDS} in the interval", "within 10%", abs(median(errors)) <= 0.1)
        show(f"--audit against --timing, {name}",
             f"{median(costs):.2f} ({min(costs):.2f} to {max(costs):.2f})", "1.25",
             median(costs) <= 1.25)
