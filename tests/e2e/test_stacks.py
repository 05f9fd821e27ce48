"""Each command has its own stack, and the program does not notice how it was taken."""
import os
from pathlib import Path

import pytest
from harness import execute, preloaded, program, record

PROGRAMS = ["stacks12", pytest.param("stacks12.exe", marks=pytest.mark.wine),
            pytest.param("stacks12.exe", marks=[pytest.mark.wine, pytest.mark.as_32_bit], id="32bit")]


def stacks(capture):
    """The functions on each command's stack, from the innermost out."""
    sites = capture.sql("SELECT site FROM execution JOIN call ON call.id = call ORDER BY execution.id")
    names = {site: [name.split(".")[0] for name, in capture.sql(
        "SELECT function FROM stack WHERE site = ? ORDER BY depth", *site)] for site in set(sites)}
    return [names[site] for site in sites]


def up_to(last, capture):
    return [stack[:stack.index(last)] if last in stack else None for stack in stacks(capture)]


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("slack", [1, 1000], ids=["one stack pointer", "any size"])
def test_frame_of_variable_size(name, slack):
    inners = ["allocates"], ["aligns_and_allocates"], ["borrows_frame_pointer", "allocates_further_up"]
    assert up_to("variable", record(f"{name} variable 20 {slack}")) == [
        [*inner, caller, "take_turns"] for inner in inners for caller in ["shallow", "deep"] * 20]


@pytest.mark.parametrize("name", PROGRAMS)
def test_aligned_frame(name):
    assert up_to("take_turns", record(f"{name} aligned")) == [
        ["aligns", caller] for caller in ["shallow", "deep"] * 16]


def test_caller_that_saves_xmm_registers():
    assert up_to("microsoft", record("stacks12 microsoft")) == [
        ["allocates", caller, "take_turns", "callback"] for caller in ["shallow", "deep"] * 2]


def test_stacks_that_share_an_address():
    assert stacks(record("unwinding12 shrinking_stacks")) == [
        ["draw", "draw_from_the_middle", "coroutine"]] * 3


def test_stack_that_the_compiler_does_not_know_of():
    assert [stack[:2] for stack in stacks(record("unwinding12 switched_stack"))] == \
        [["draw", "draw_on"]] * 2


def test_closed_streams_stay_closed():
    record("unwinding12 streams_stay_closed", env={"MESA_SHADER_CACHE_DISABLE": "true"},
           preexec_fn=lambda: os.closerange(0, 3))


def test_draw_does_not_wait_for_the_loader():
    assert up_to("draw_in_thread", record("unwinding12 loader_is_busy")) == [["draw"]]


@pytest.mark.parametrize("name", ["unwinding12", "unwinding12_own"])
def test_program_does_not_notice_the_unwinder(name):
    capture = record(f"{name} observes")
    assert capture.stdout == execute(program(name), "observes").stdout
    assert [stack[:2] for stack in stacks(capture)] == [
        ["draw", "observes"], ["draw", "draw_until_cancelled"]]


def test_without_libunwind_the_innermost_frame_is_kept():
    Path("libunwind-x86_64.so.8").touch()
    capture = record("stacks12 microsoft", env={"LD_LIBRARY_PATH": Path.cwd()})
    assert stacks(capture) == [["allocates"]] * 4 and capture.stderr.count("install libunwind8") == 1


@pytest.mark.foreign
def test_program_without_a_device_loads_no_unwinder():
    maps = execute("cat", "/proc/self/maps", env=preloaded()).stdout
    assert "libpredscope" in maps and "libunwind" not in maps and "libgcc" not in maps
