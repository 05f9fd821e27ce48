"""The ways into vkd3d-proton, on its double, and pointing `doctor` at its DLLs."""
import os
import shutil
from pathlib import Path

import pytest
from harness import BUILD, Capture, as_json, execute, need, predscope, preloaded, refusal, settled
from runtimes import DEBIAN_DXGI, PROTON

DOUBLE = BUILD / "tests/programs/proton"
# A folder with vkd3d-proton's Linux build, to use in place of the double.
LIBRARIES = {"LD_LIBRARY_PATH": os.environ.get("TEST_VKD3D_PROTON_ELF", DOUBLE)}

PROGRAMS = pytest.mark.parametrize("name", [
    "entry12-linked", "entry12-dlopen", pytest.param("entry12.exe", marks=pytest.mark.wine)])
WAYS = pytest.mark.parametrize("way", ["create", "factory", "configuration"])


def run(name, *words, flags=()):
    # Away from the double's DLLs, the Windows program loads d3d12.dll.
    path = shutil.copy(DOUBLE / name, ".") if PROTON and name.endswith(".exe") else DOUBLE / name
    result = predscope("run", "-q", *flags, "--", path, *words, env=LIBRARIES)
    assert "passed through" not in result.stderr
    return Capture(result=result)


@PROGRAMS
@WAYS
def test_every_way_to_a_device_is_seen(name, way):
    capture = run(name, "commands", way)
    assert [outcome for _, outcome in capture.printed()] == ["skipped", "executed"] * 5
    assert capture.log("command, outcome") == capture.printed()
    assert set(capture.log("predicate")) == {("wide",)}
    assert all("trials12" in file for file, in capture.log("file"))


def test_native_is_measured_in_the_system_v_convention():
    capture = run("entry12-dlopen", "commands", "create", flags=["--predication=native"])
    assert capture.log("command, outcome") == capture.printed()
    assert ("CopyResource", "skipped") not in capture.printed()


@pytest.mark.parametrize("name", ["entry12-linked", "entry12-dlopen"])
def test_bare_preload(name):
    result = execute(DOUBLE / name, "commands", "factory", env=preloaded(**LIBRARIES))
    assert "predscope" not in result.stderr
    assert settled().count("outcome = 'skipped'") == 5


@PROGRAMS
@WAYS
def test_device_that_comes_back_is_watched_once(name, way):
    assert run(name, "twice", way).log("command, outcome") == [("CopyResource", "skipped")]


@PROGRAMS
@pytest.mark.parametrize("way", ["create", "factory"])
def test_debug_layer_and_its_callback(name, way):
    assert ("heard", "734") in run(name, "debug_layer", way).printed()


def test_work_that_is_pending_at_exit_is_logged():
    assert run("entry12-linked", "exits", "create").log("outcome") == [("skipped",)] * 2


def folder_of(*names):
    """The environment for a folder of DLLs that load, but are no Direct3D."""
    Path("dlls").mkdir()
    for name in names:
        shutil.copy(DOUBLE / "double_core.dll", f"dlls/{name}.dll")
    return {"PREDSCOPE_VKD3D_PROTON": "dlls"}


def test_doctor_refuses_a_folder_that_is_not_there():
    assert "nowhere/d3d12.dll" in refusal("doctor", env={"PREDSCOPE_VKD3D_PROTON": "nowhere"})


@pytest.mark.wine
def test_doctor_refuses_a_folder_without_the_dlls():
    env = folder_of("d3d12", "dxgi")
    assert "dlls/d3d12core.dll" in refusal("doctor", env=env)
    Path("dlls/d3d12core.dll").write_text("text")
    assert "not a 64-bit DLL" in refusal("doctor", env=env)


@pytest.mark.wine
def test_doctor_takes_debians_dxgi_or_says_that_there_is_none():
    env = folder_of("d3d12", "d3d12core")
    if DEBIAN_DXGI.exists():
        assert "vkd3d-proton makes no device" in predscope(
            "doctor", "--api=d3d12", env=env, status=1).stdout
    else:
        assert "apt install dxvk-wine64" in refusal("doctor", env=env)


@pytest.mark.wine
def test_doctor_loads_the_folders_dlls_and_leaves_nothing_behind(prefix):
    def installed():
        return {file.name: file.stat().st_mtime
                for file in (prefix / "drive_c/windows/system32").glob("d*.dll")}

    before = installed()
    Path("tmp").mkdir()
    env = {**folder_of("d3d12", "d3d12core", "dxgi"), "TMPDIR": Path("tmp").resolve()}
    native, proton = as_json("doctor", "--api=d3d12", env=env, status=1)["runtimes"]
    # Debian's Wine starts a second server for another TMPDIR, which writes to the prefix as it ends.
    if list(Path("tmp").glob("wine-*")):
        execute(need("wineserver", "wine"), "-w", env=env)
    assert native["missing"] is None
    assert proton["runtime"] == "vkd3d-proton" and "makes no device" in proton["missing"]
    assert installed() == before and not list(Path("tmp").glob("predscope*"))
