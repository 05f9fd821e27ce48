import contextlib
import os

import pytest

pytest.register_assert_rewrite("double", "fixed", "harness", "launching")

from harness import Windows, record  # noqa: E402
from runtimes import (PROTON, QUIET, fixed_addresses, proton_dlls, runs_32_bit_code,  # noqa: E402
                      virtual_display, wine_prefix)

os.environ.update(QUIET)


def pytest_sessionstart():
    try:
        if PROTON:
            proton_dlls()
    except FileNotFoundError as error:
        pytest.exit(str(error), returncode=2)


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_word_sizes"):
        metafunc.parametrize("bits", [64, 32], indirect=True, ids="{}bit".format)


@pytest.fixture(autouse=True)
def bits(request, monkeypatch):
    usual = 32 if request.node.get_closest_marker("as_32_bit") else 64
    monkeypatch.setattr(Windows, "bits", getattr(request, "param", usual))
    if Windows.bits == 32:
        request.getfixturevalue("wine32")
    return Windows.bits


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    uses_wine = request.node.get_closest_marker("wine")
    if uses_wine:
        request.getfixturevalue("prefix")
    with fixed_addresses() if uses_wine else contextlib.nullcontext():
        yield


@pytest.fixture
def own_dxgi(own_folder, monkeypatch):
    """For a Direct3D 12 program that a test builds, which the prefix does not know to keep from DXVK."""
    monkeypatch.setenv("WINEDLLOVERRIDES", os.environ.get("WINEDLLOVERRIDES", "") + ";dxgi=b")


@pytest.fixture(scope="session")
def display():
    with virtual_display():
        yield


@pytest.fixture(scope="session")
def prefix(display):
    with wine_prefix() as folder:
        yield folder


@pytest.fixture(scope="session")
def wine32(prefix):
    """For a test that runs a 32-bit program. Only the kernel is an excuse."""
    if not runs_32_bit_code():
        pytest.skip("this kernel runs no 32-bit code: see scripts/emulate-i386")
    assert (prefix / "drive_c/windows/syswow64/kernel32.dll").exists(), "scripts/install-packages wine32"


@pytest.fixture(scope="session")
def shared(tmp_path_factory):
    """Like record, but runs each command line once. Tests must not change what it gives."""
    made = {}

    def capture(*words):
        key = Windows.bits, words
        if key not in made:
            made[key] = record(*words, output=tmp_path_factory.mktemp("shared") / "shared.db")
        return made[key]

    return capture
