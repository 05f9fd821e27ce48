"""The runtimes that Direct3D 12 scenarios run on, and what they print. See tests/double12."""
from pathlib import Path

import pytest
from harness import execute, program, record

TRACE = Path("trace.txt")
WINE = pytest.param("wine", marks=pytest.mark.wine)
DOUBLES = ["plain", "proton"]
NO_GPU_GATE = {"VKD3D_DISABLE_EXTENSIONS": "VK_EXT_conditional_rendering"}
TIMING = pytest.mark.parametrize("flags", [[], ["--timing"]], ids=["untimed", "timed"])


def variables(runtime, more=None):
    chosen = {"DOUBLE12": runtime, "DOUBLE12_TRACE": TRACE} if runtime in DOUBLES else {}
    return {**chosen, **(more or {})}


def alone(runtime, command_line, env=None, **options):
    """Runs "PROGRAM ARG..." with no layer, on "vkd3d" or on a personality of the double."""
    name, *arguments = command_line.split()
    return execute(program(name), *arguments, env=variables(runtime, env), **options)


def layered(runtime, command_line, *flags, env=None, **options):
    """The same under the layer, where the runtime may be "wine" too."""
    if runtime == "wine":
        command_line = command_line.replace(" ", ".exe ", 1)
    return record(command_line, *flags, env=variables(runtime, env), **options)


def traced(queue=None):
    """The words of each line of the last run's trace. For one queue, without its name."""
    lines = [line.split() for line in TRACE.read_text().splitlines()]
    return [words[1:] for words in lines if words[0] == queue] if queue else lines


def check_outcomes(capture, mode="exact", only="%", may_be_unknown=False):
    """What marks12.h printed must be what the mode promises, and the log must say the same."""
    printed = capture.printed()
    logged = capture.sql("SELECT command, expected, outcome FROM predicated_commands "
                         "WHERE command LIKE ? ORDER BY sequence", only)
    promised = {"exact": {"run": "executed", "skip": "skipped"},
                "off": {"run": "executed", "skip": "executed"}}.get(mode)
    assert printed
    if promised:
        assert printed == [(command, due, promised[due]) for command, due, _ in printed]
    if may_be_unknown and len(logged) == len(printed):
        logged = [(*row[:2], seen[2]) if row[2] == "unknown" else row
                  for row, seen in zip(logged, printed)]
    assert logged == printed
    assert capture.rules() <= ({"runtime-deviates"} if mode == "native" else set())
