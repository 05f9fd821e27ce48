"""A display and a Wine prefix of the tests' own, shared with the benchmarks."""
import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import BUILD, PATIENCE, need

QUIET = {"VKD3D_DEBUG": "none", "VKD3D_SHADER_DEBUG": "none", "WINEDEBUG": "-all",
         "DXVK_LOG_LEVEL": "none"}
DXVK = os.environ.get("TEST_DXVK")  # the folder of Debian's DXVK, to use in place of wined3d


@contextlib.contextmanager
def virtual_display():
    words = [need("Xvfb", "xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
        try:
            yield
        finally:
            server.terminate()


def quietly(*words):
    """Wine's services inherit the streams of whatever starts them, so they get none."""
    subprocess.run(words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                   stderr=subprocess.DEVNULL, timeout=3 * PATIENCE)


def use_dxvk(prefix):
    def override(key, name, value):
        quietly("wine", "reg", "add", rf"HKCU\Software\Wine\{key}", "/v", name, "/d", value)

    # Through XRandR, Xvfb's screen has a refresh rate of 0, and DXVK's Present divides by that.
    override("X11 Driver", "UseXRandR", "N")
    for library in ("d3d10core", "d3d11", "dxgi"):
        shutil.copy(f"{DXVK}/{library}.dll.so", prefix / f"drive_c/windows/system32/{library}.dll")
        override("DllOverrides", library, "native")
        # Wine's Direct3D 12 works only with its own DXGI.
        for program in BUILD.rglob("*12.exe"):
            override(rf"AppDefaults\{program.name}\DllOverrides", library, "builtin")


@contextlib.contextmanager
def wine_prefix():
    server = need("wineserver", "wine")
    with tempfile.TemporaryDirectory(prefix="predscope-wine-") as prefix:
        # Without its debugger, Wine lets a program that crashes end.
        os.environ.update(WINEPREFIX=prefix, WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe=")
        try:
            quietly(need("wine", "wine wine64"), "wineboot")
            if DXVK:
                use_dxvk(Path(prefix))
            quietly(server, "-w")  # the display's settings are read when the server starts
            quietly(server, "-p")
            quietly("wine", "wineboot")
            yield Path(prefix)
        finally:
            quietly(server, "-k")
            quietly(server, "-w")
