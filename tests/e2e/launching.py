"""What the tests of launching share: a game, and the proof that it was recorded."""
from pathlib import Path

from harness import Capture, line_after, program


def game(bits=None):
    return program("launcher11.exe", bits)


def windows_line(path, *words):
    return " ".join([f'"Z:{Path(path).resolve()}"'.replace("/", "\\"), *words])


def seen():
    """What each game found: its pixel, word size, GAME variable, and whether it had ours."""
    return [tuple(line.split()) for line in Path("seen").read_text().splitlines()]


def check_skipped(games=1):
    line = line_after("launcher11.c", "the hidden draw")
    assert [pixel for pixel, *_ in seen()] == ["black"] * games
    assert Capture().log("outcome, function, line") == [("skipped", "draws", line)] * games
