"""A short seeded pass of libFuzzer over each parser, starting from real input."""
import shutil
from pathlib import Path

import pytest
from harness import BUILD, LIBRARY, Capture, execute, preloaded, program


def fuzz(target, seed, runs):
    Path("corpus").mkdir()
    Path("corpus/seed").write_bytes(seed)
    result = execute(BUILD / f"tests/fuzz/fuzz-{target}", "-seed=1", f"-runs={runs}", "corpus")
    assert f"Done {runs} runs" in result.stderr and len(list(Path("corpus").iterdir())) > 5


def test_journal():
    # With no command beside it, the library leaves its journal for the next one to finish.
    env = preloaded(LD_PRELOAD=shutil.copy(LIBRARY, Path.cwd()), PATH="/nowhere")
    execute(program("mistakes12"), env=env)
    segment, = Path("predscope.db.journals").iterdir()
    seed = segment.read_bytes().rstrip(b"\0") + bytes(16)
    assert Capture().report()["errors"] == 3
    fuzz("journal", seed.replace(b"/mistakes12", b"/absent-one"), 10_000)


def test_suppressions():
    fuzz("suppressions", b'# a\ninvalid-* function="dr?w" file=a.c\n', 10_000)


@pytest.mark.wine
def test_pe_headers():
    fuzz("pe", program("predscope-start.exe").read_bytes(), 10_000)
