"""The double by itself: it is as strict as it says, and the scenarios are right with no layer."""
import pytest
from double import DOUBLES, alone, traced


def outcomes(command_line, runtime="proton"):
    return [line.split()[2] for line in alone(runtime, command_line).stdout.splitlines()]


@pytest.mark.parametrize("runtime", DOUBLES)
def test_close_fails_for_a_pass(runtime):
    complaints = alone(runtime, "passes12 illegal_in_a_pass").stderr
    assert "CopyBufferRegion is inside a render pass" in complaints
    assert "Close is inside a render pass" in complaints


@pytest.mark.parametrize("between, complaint", [
    ("list", "a list comes between"), ("copy", "CopyBufferRegion comes between"),
    ("submission", "ends with a pass suspended")])
def test_suspended_pass_must_resume_at_once(between, complaint):
    alone("plain", "passes12 illegal_suspension")
    assert complaint in alone("plain", f"passes12 illegal_suspension {between}", status=5).stderr


@pytest.mark.parametrize("form, in_place", [
    ("transition", True), ("enhanced", True), ("enhanced global", True),
    ("combined_state", False), ("earlier_list", False), ("upload_heap", False)])
def test_proton_reads_early_without_the_exact_barrier(form, in_place):
    assert outcomes(f"values12 {form}") == ["executed" if in_place else "skipped", "skipped"] * 2


def test_plain_reads_32_bits():
    assert outcomes("values12 transition", "plain") == ["skipped"] * 4


@pytest.mark.parametrize("lead_up, skipped", [("pd", 4), ("dp", 4), ("p", 0), ("pdb", 0)])
def test_proton_skips_only_the_clear_of_a_bound_target_after_a_draw(lead_up, skipped):
    seen = outcomes(f"clears12 clears {lead_up}")
    assert seen[:8].count("skipped") == seen.count("skipped") == skipped


@pytest.mark.parametrize("runtime", DOUBLES)
@pytest.mark.parametrize("scenario, gated", [("mesh", True), ("rays", False), ("graph", False)])
def test_which_newer_commands_are_gated(runtime, scenario, gated):
    seen = outcomes(f"newer12 {scenario}", runtime)
    assert "executed" in seen and ("skipped" in seen) == gated


def test_trace_names_what_reaches_a_queue():
    alone("proton", "fences12 relayed")
    assert traced("middle") == [["Wait", "first", "1"], ["Signal", "second", "1"]]
    assert ["call", "SetPredication", "written", "0", "0"] in traced("main")
