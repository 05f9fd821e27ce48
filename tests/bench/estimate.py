"""The report's estimate of time saved, against what `diff` measures between off and exact."""
from statistics import median

from harness import as_json, record
from measure import show

ROUNDS = 3


def error(command_line: str) -> float:
    off, exact = (record(command_line, "--timing", "--hints=wait", f"--predication={mode}",
                         output=f"{mode}.db") for mode in ("off", "exact"))
    estimated = exact.report()["time"]["estimated_saved_ns"]
    return estimated / as_json("diff", off, exact)["measured_saved_ns"] - 1


def main() -> None:
    # Its object covers the same pixels whether or not its proxy was visible.
    even = median(error(f"scenes12 object {'1100' * 10} 1 5000") for _ in range(ROUNDS))
    show("Estimate's error, even cost", f"{even:+.1%}", "within 15%", abs(even) <= 0.15)
    for name in ("city12", "city11.exe"):
        show(f"Estimate's error, {name}",
             f"{median(error(f'{name} --frames 10') for _ in range(ROUNDS)):+.1%}")
