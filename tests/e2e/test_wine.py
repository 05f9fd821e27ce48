"""The way into a Windows program."""
import os
import shutil
from pathlib import Path

import pytest
from harness import Capture, execute, predscope, preloaded, program, record, refusal

pytestmark = pytest.mark.wine

ARGUMENTS = ["two words", "", 'a "quote"', "back\\slash\\", "żółć ☃", "$HOME;*"]


@pytest.mark.parametrize("wine", [[], ["wine"]], ids=str)
def test_arguments_streams_and_status(wine):
    folder = Path("gry i zabawy – żółć")
    folder.mkdir()
    shutil.copy(program("guest.exe"), folder / "mój program.exe")
    result = predscope("run", "-q", "--", *wine, folder / "mój program.exe", "echo", *ARGUMENTS,
                       input="a line\n", status=42, env={"LC_ALL": "C.UTF-8"})
    assert result.stdout.splitlines() == [f"[{word}]" for word in ARGUMENTS]
    assert result.stderr.startswith("a line\n")


def listing(folder):
    return {path: path.stat().st_mtime_ns for path in Path(folder).rglob("*") if path.is_file()}


def test_folder_and_prefix_stay_as_they_were(prefix):
    Path("game ż").mkdir()
    shutil.copy(program("guest.exe"), "game ż")
    before = listing("game ż"), listing(prefix / "drive_c/windows")
    predscope("run", "-o", "zapis ż.db", "--", "game ż/guest.exe", "loads_late",
              env={"LC_ALL": "C.UTF-8"})
    assert Capture("zapis ż.db").log("outcome") == [("skipped",)]
    assert (listing("game ż"), listing(prefix / "drive_c/windows")) == before
    assert sorted(os.listdir()) == ["game ż", "zapis ż.db"]


def test_child_that_outlives_its_launcher():
    capture = record("guest.exe launches")
    assert capture.log("outcome") == [("skipped",)] and capture.states() == ["complete"]


def test_without_dwarf_sites_are_module_and_offset():
    execute("x86_64-w64-mingw32-strip", "-o", "bare.exe", program("guest.exe"))
    predscope("run", "--", "bare.exe", "loads_late")
    assert Capture().log("function")[0][0].startswith("bare.exe+0x")


def test_no_wine():
    assert "apt install wine" in refusal("run", "--", program("guest.exe"),
                                         env={"PATH": "/nowhere"})


def test_no_display():
    assert "xvfb-run" in refusal("run", "--", program("guest.exe"),
                                 env={"DISPLAY": None, "WAYLAND_DISPLAY": None})


def test_program_for_another_processor():
    image = bytearray(program("guest.exe").read_bytes())
    header = int.from_bytes(image[60:64], "little")
    image[header + 4:header + 6] = b"\x64\xaa"
    Path("arm.exe").write_bytes(image)
    assert "another processor" in refusal("run", "--", "./arm.exe")


@pytest.mark.foreign
def test_preloading_wine_itself_names_the_command_once():
    result = execute("wine", program("guest.exe"), "loads_late", env=preloaded(), status=3)
    assert result.stderr.count("predscope run -- wine") == 1 and os.listdir() == []
