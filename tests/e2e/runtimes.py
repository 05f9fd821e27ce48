"""A display and a Wine prefix of the tests' own, shared with the benchmarks."""
import contextlib
import ctypes
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import BUILD, PATIENCE, ROOT, need

QUIET = {"VKD3D_DEBUG": "none", "VKD3D_SHADER_DEBUG": "none", "WINEDEBUG": "-all",
         "DXVK_LOG_LEVEL": "none", "DXVK_LOG_PATH": "none", "VKD3D_SHADER_CACHE_PATH": "0"}
DXVK = os.environ.get("TEST_DXVK")  # the folder of Debian's DXVK, to use in place of wined3d
DXVK32 = os.environ.get("TEST_DXVK32")
DEBIAN_DXGI = Path("/usr/lib/dxvk/wine64/dxgi.dll.so")

# A folder of vkd3d-proton's DLLs, to use in place of Wine's. Each test has its own working folder.
PROTON = os.environ.get("PREDSCOPE_VKD3D_PROTON")
if PROTON:
    PROTON = os.environ["PREDSCOPE_VKD3D_PROTON"] = os.path.abspath(PROTON)


@contextlib.contextmanager
def virtual_display():
    words = [need("Xvfb", "xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
        try:
            yield
        finally:
            server.terminate()


@contextlib.contextmanager
def fixed_addresses():
    """For the processes started meanwhile. Debian's Wine cannot start where the kernel has put its
    heap over the shared user data: see docs/runtimes.md. A container may refuse this call."""
    ask, no_randomising = 0xffffffff, 0x40000
    personality = ctypes.CDLL(None).personality
    before = personality(ctypes.c_ulong(ask))
    personality(ctypes.c_ulong(before | no_randomising))
    try:
        yield
    finally:
        personality(ctypes.c_ulong(before))


def quietly(*words):
    """Wine's services inherit the streams of whatever starts them, so they get none."""
    with fixed_addresses():
        subprocess.run(words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                       stderr=subprocess.DEVNULL, timeout=3 * PATIENCE)


def runs_32_bit_code():
    return subprocess.run([ROOT / "scripts/runs-i386"]).returncode == 0


def set_in_registry(key, name, value):
    quietly("wine", "reg", "add", rf"HKCU\Software\Wine\{key}", "/v", name, "/d", value, "/f")


def override_for_d3d12_programs(library, order):
    for program in [*BUILD.rglob("*12.exe"), *BUILD.rglob("*12-32.exe")]:
        set_in_registry(rf"AppDefaults\{program.name}\DllOverrides", library, order)


def use_dxvk(prefix):
    for library in ("d3d10core", "d3d11", "dxgi"):
        for source, folder in {DXVK: "system32", DXVK32: "syswow64"}.items():
            if source:
                shutil.copy(f"{source}/{library}.dll.so",
                            prefix / f"drive_c/windows/{folder}/{library}.dll")
        set_in_registry("DllOverrides", library, "native")
        # Wine's Direct3D 12 works only with its own DXGI.
        override_for_d3d12_programs(library, "builtin")


def proton_dlls():
    """The file for each library that vkd3d-proton needs."""
    files = {name: Path(PROTON, f"{name}.dll") for name in ("d3d12", "d3d12core", "dxgi")}
    if not files["dxgi"].exists():
        files["dxgi"] = Path(DXVK, "dxgi.dll.so") if DXVK else DEBIAN_DXGI
    for file in files.values():
        if not file.is_file():
            raise FileNotFoundError(
                f"{file} is missing: PREDSCOPE_VKD3D_PROTON names a folder with d3d12.dll and "
                "d3d12core.dll, and DXVK's dxgi.dll is there too or comes from dxvk-wine64")
    return files


def use_proton(prefix):
    for library, file in proton_dlls().items():
        shutil.copy(file, prefix / f"drive_c/windows/system32/{library}.dll")
        if library == "dxgi" and not DXVK:
            set_in_registry("DllOverrides", library, "builtin")  # for wined3d
        override_for_d3d12_programs(library, "native")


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
            if PROTON:
                use_proton(Path(prefix))
            if DXVK or PROTON:
                # Through XRandR, Xvfb has a refresh rate of 0, and DXVK's Present divides by that.
                set_in_registry("X11 Driver", "UseXRandR", "N")
            quietly(server, "-w")  # the display's settings are read when the server starts
            quietly(server, "-p")
            quietly("wine", "wineboot")
            yield Path(prefix)
        finally:
            quietly(server, "-k")
            quietly(server, "-w")
