"""Where the capture goes without the launcher, and what a limit on its size does."""
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import LIBRARY, PATIENCE, environment, execute, preloaded, program, settled
from launching import game, windows_line

pytestmark = pytest.mark.foreign


@pytest.fixture(autouse=True)
def folders(own_folder):
    """link/.. is far, and not the working folder."""
    Path("far/inner").mkdir(parents=True)
    Path("link").symlink_to("far/inner")
    Path("sub").mkdir()


def run(*words, output="x.db", **more):
    return execute(*words, env={"LD_PRELOAD": LIBRARY, "PREDSCOPE_OUTPUT": output, **more})


def check_only_capture(path, processes=1):
    assert [str(found) for found in Path().rglob("*.db")] == [path]
    assert settled(path).states() == ["complete"] * processes


def wander(library=None, **options):
    run(program("wanderer"), "sub", library or program("libscenes12.so"), "counts", **options)


@pytest.mark.parametrize("output, path", [
    ("x.db", "x.db"), (None, "predscope.db"), ("link/../x.db", "far/x.db")])
def test_program_that_changes_its_folder(output, path):
    wander(output=output)
    check_only_capture(path)


def test_children_that_start_in_another_folder():
    code = """import os, shlex, sys
words = [sys.argv[1], "frames", "1"]
os.chdir("sub")
os.waitpid(os.posix_spawn(words[0], words, os.environ), 0)
os.system(shlex.join(words))
os.execve(words[0], words, {})"""
    run(sys.executable, "-c", code, program("endings12"))
    check_only_capture("x.db", processes=3)


@pytest.mark.parametrize("shell", ["sh", "bash"])
@pytest.mark.parametrize("setting, path", [("", "x.db"), ("PREDSCOPE_OUTPUT=x.db", "sub/x.db")])
def test_script_that_changes_its_folder(shell, setting, path):
    run(shell, "-c", f'cd sub; {setting} "$0" frames 1', program("endings12"))
    check_only_capture(path)


@pytest.mark.parametrize("name", ["./far/game.so", "{}/link/../game.so"], ids=["relative", "link"])
def test_library_keeps_its_lines(name):
    shutil.copy(program("libscenes12.so"), "far/game.so")
    wander(name.format(Path.cwd()), output=Path("x.db").resolve())
    assert {Path(file or "").name for file, in settled("x.db").log("file")} == {"scenes12.c"}


@pytest.mark.wine
def test_wine_that_starts_in_another_folder():
    run("sh", "-c", 'cd sub; wine "$0" draws', game(), output="link/../x.db")
    check_only_capture("far/x.db")


@pytest.mark.wine
def test_windows_program_that_is_given_a_relative_path():
    Path("play.bat").write_text("@cd far\r\n@set PREDSCOPE_OUTPUT=own.db\r\n@set MOVE_TO=inner\r\n"
                                f"@{windows_line(game())} draws\r\n")
    run("wine", "cmd", "/c", "play.bat")
    assert Path("far/inner/seen").exists()
    check_only_capture("far/own.db")


def limited(blocks, *words):
    return ["sh", "-c", f"ulimit -f {blocks}; exec {shlex.join(map(str, words))}"]


LIMITED = {"MESA_SHADER_CACHE_DISABLE": "true"}


@pytest.mark.parametrize("words", [
    lambda: [program("endings12"), "frames"],
    pytest.param(lambda: ["wine", program("markers12.exe"), "formats"], marks=pytest.mark.wine)],
    ids=["linux", "wine"])
def test_file_size_limit_does_not_kill_the_program(words):
    result = execute(*limited(100, *words()), env=preloaded(**LIMITED))
    assert "File too large" in result.stderr and "carries on unrecorded" in result.stderr


def test_nor_does_the_warning_when_its_log_is_full():
    with open("log", "w") as log:
        os.write(log.fileno(), bytes(100 * 512))
        assert subprocess.run(limited(100, program("endings12"), "frames"), stdout=subprocess.DEVNULL,
                              stderr=log, env=environment(preloaded(**LIMITED)),
                              timeout=PATIENCE).returncode == 0
