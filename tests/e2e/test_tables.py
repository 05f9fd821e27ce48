"""Text tables fit the terminal, and keep what identifies a row."""
import fcntl
import os
import struct
import subprocess
import termios

import pytest
from fixed import fixed, runs, thing
from harness import COMMAND, PATIENCE, environment, predscope

LONG = "deferred_lighting_pass_with_cascaded_shadows"


def named(function, file):
    capture = fixed(thing(*runs(3, 1), line=12345))
    capture.sql("UPDATE stack SET function = ?, file = ?", function, file)
    return capture


def first_row(text):
    return text.split("Call site")[1].splitlines()[1]


@pytest.mark.parametrize("function, file, kept", [
    ("draw", f"/src/{LONG}.cpp", ":12345 "), (LONG, "/src/a.c", "a.c:12345 deferred"),
    (f"{LONG}.exe+0x1cd8", None, "+0x1cd8 "), (f"{LONG}::Water::draw", "a.c", "Water::draw ")])
def test_number_is_never_cut(function, file, kept):
    row = first_row(predscope("report", named(function, file), env={"COLUMNS": None}).stdout)
    assert kept in row and len(row) <= 80


def test_every_length_of_name_keeps_its_line():
    for length in range(15, 40):
        capture = named("draw_it", "x" * length + ".c")
        for words in (["report"], ["diff", capture]):
            assert ":12345 " in predscope(*words, capture, env={"COLUMNS": None}).stdout


def test_wide_terminal():
    capture = named(LONG, f"{LONG}.cpp")
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 50, 200, 0, 0))
    subprocess.run([COMMAND, "report", "--top=1", capture], stdout=theirs, check=True, timeout=PATIENCE,
                   env=environment({"COLUMNS": None}))
    os.close(theirs)
    with open(ours, errors="replace") as screen:
        row = next(text for text in screen if ":12345" in text)
    assert row.startswith(f"{LONG}.cpp:12345 {LONG} ")
    assert first_row(predscope("report", capture, env={"COLUMNS": 200}).stdout) == row.rstrip("\n")
