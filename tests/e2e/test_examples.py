"""The examples, against their own pipeline statistics and pictures."""
import re
from pathlib import Path

import pytest
from harness import Capture, execute, predscope, processes_naming, program, record, wait_until

WINE = pytest.mark.wine
BOTH_WORD_SIZES = pytest.mark.both_word_sizes


def agrees_with_statistics(capture):
    skipped, executed, vertices = map(int, re.findall(r"\d+", capture.stdout))
    assert capture.count("outcome = 'skipped'") == skipped
    assert capture.sql("SELECT count(*), sum(vertices) FROM predicated_commands"
                       " WHERE outcome = 'executed'") == [(executed, vertices)]
    return skipped


@pytest.mark.parametrize("name", ["city12", pytest.param("city12.exe", marks=WINE)])
@pytest.mark.parametrize("mode", ["exact", "native", "off"])
def test_city_12(name, mode):
    capture = record(f"{name} --frames 5", f"--predication={mode}")
    assert (agrees_with_statistics(capture) > 0) == (mode != "off")
    assert capture.rules() == set()


@WINE
@BOTH_WORD_SIZES
@pytest.mark.parametrize("policy", ["distance", "ready", "wait", "ignore"])
def test_city_11(policy):
    capture = record("city11.exe --frames 5", f"--hints={policy}")
    assert agrees_with_statistics(capture) > 0 and capture.rules() == set()
    missed = capture.count("expected = 'skip' AND outcome = 'executed'")
    hidden = capture.count("expected = 'skip' AND hint")
    assert hidden > 0 and missed in {"wait": [0], "ignore": [hidden]}.get(policy, range(hidden + 1))


@WINE
@BOTH_WORD_SIZES
def test_city_11_native_runs_every_hidden_draw():
    capture = record("city11.exe --frames 5", "--predication=native")
    assert agrees_with_statistics(capture) == 0
    assert capture.count("expected = 'skip'") == capture.count("reason = 'runtime'") > 0


def test_city_picture_is_the_same_under_the_layer():
    execute(program("city12"), "--frames", "4", "--image", "plain.ppm")
    record("city12 --frames 4 --image exact.ppm")
    picture = Path("plain.ppm").read_bytes()
    assert Path("exact.ppm").read_bytes() == picture and len(set(picture)) > 20


@WINE
@BOTH_WORD_SIZES
@pytest.mark.parametrize("name, api, word", [("beacon10.exe", "d3d10", "dark"),
                                             ("overflow11.exe", "d3d11", "fit")])
def test_small_example(name, api, word):
    capture = record(name)
    assert 0 < capture.count("outcome = 'skipped'") == capture.stdout.count(word) < capture.count()
    assert set(capture.log("api")) == {(api,)} and capture.rules() == set()


def test_mistakes():
    assert record("mistakes12", "--fail-on=error", status=1).rules() == {
        "resolve-never-issued", "buffer-wrong-state", "offset-unaligned"}


@pytest.mark.parametrize("command_line", ["city12 --frames 3", "backend12 commands"])
@pytest.mark.parametrize("flags", [[], ["--timing"]], ids=str)
def test_no_new_vulkan_validation_message(command_line, flags):
    env = {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation", "VK_LOADER_DEBUG": "layer"}
    name, *arguments = command_line.split()
    runs = execute(program(name), *arguments, env=env), record(command_line, *flags, env=env)
    assert 'Insert instance layer "VK_LAYER_KHRONOS_validation' in runs[1].stderr
    without, under = (set(re.findall(r"Validation \w+: \[ (\S+)", run.stdout + run.stderr))
                      for run in runs)
    assert under <= without


@WINE
def test_demo_starts_its_own_display_and_names_the_page():
    home = Path("home").resolve()
    home.mkdir()
    output = predscope("demo", env={"DISPLAY": None, "WINEPREFIX": None, "HOME": home,
                                    "XDG_CACHE_HOME": None})
    assert output.stdout.count("pipeline statistics") == 2 and output.stderr == ""
    wait_until(lambda: not processes_naming(home))
    assert output.stdout.rstrip().endswith("predscope-demo.html")
    assert Path("predscope-demo.html").exists()
    assert Capture("predscope-demo.db").count("hint") > 0
