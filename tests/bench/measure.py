"""Timing a command, and printing a measure."""
import dataclasses
import os
import subprocess
import time
from pathlib import Path

from harness import BUILD, COMMAND, environment

LOAD = [BUILD / "tests/load12", "draws"]
RUN = [COMMAND, "run", "--"]


@dataclasses.dataclass
class Timing:
    seconds: float
    megabytes: float
    output: str


def timed(*words: object, env: dict | None = None) -> Timing:
    with open("output.txt", "w") as output:
        start = time.perf_counter()
        child = subprocess.Popen(list(map(str, words)), env=environment(env), stdout=output,
                                 stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, words)
    return Timing(seconds, usage.ru_maxrss / 1024, Path("output.txt").read_text())


def show(measure: str, figure: str, target: str = "", met: bool = True) -> None:
    verdict = f"({target}: {'met' if met else 'MISSED'})" if target else ""
    print(f"{measure:<44} {figure} {verdict}", flush=True)
