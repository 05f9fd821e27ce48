"""The Direct3D 12 backend. The programs judge by what they read back, and the log must agree."""
import pytest
from double import NO_GPU_GATE
from harness import as_json, record
from runtimes import DXVK

BOTH = pytest.mark.parametrize("suffix", [
    "", pytest.param(".exe", marks=pytest.mark.wine),
    pytest.param(".exe", marks=[pytest.mark.wine, pytest.mark.as_32_bit], id="32bit")])

# For the values 0, 1 and 2^32, under EQUAL_ZERO and then NOT_EQUAL_ZERO.
SPECIFIED = ["skipped", "executed", "executed", "skipped", "executed", "skipped"]


@BOTH
@pytest.mark.parametrize("env", [{}, NO_GPU_GATE], ids=["gpu", "no-conditional-rendering"])
@pytest.mark.parametrize("flags", [[], ["--timing"]], ids=str)
def test_every_command_obeys(suffix, env, flags):
    capture = record(f"backend12{suffix} commands", *flags, env=env)
    seen = capture.printed()
    assert len({command for command, _ in seen}) == 12
    assert [outcome for _, outcome in seen[:72]] == SPECIFIED * 12
    assert [outcome for _, outcome in seen[72:]] == ["skipped", "executed", "executed", "executed"]
    assert capture.log("command, outcome") == seen
    assert [value for value, in capture.log("value")[:72]] == [0, 0, 1, 1, 2**32, 2**32] * 12
    assert capture.rules() == set()


@BOTH
@pytest.mark.parametrize("env", [{}, NO_GPU_GATE], ids=["gpu", "no-conditional-rendering"])
def test_native_log_says_what_the_runtime_did(suffix, env):
    capture = record(f"backend12{suffix} commands", "--predication=native", env=env)
    assert capture.log("command, outcome")[:72] == capture.printed()[:72]
    assert capture.count("expected = 'skip' AND outcome = 'executed' AND reason = 'runtime'") > 20
    assert capture.rules() == {"runtime-deviates"}


def test_off_skips_nothing():
    capture = record("backend12 commands", "--predication=off")
    assert {outcome for _, outcome in capture.printed()} == {"executed"}
    assert capture.count("expected = 'skip'") == capture.count("reason = 'predication-off'") == 37


@pytest.mark.parametrize("mode, outcomes", [("exact", ["skipped", "executed"]),
                                            ("native", ["unknown", "unknown"])])
def test_command_that_cannot_be_measured(mode, outcomes):
    capture = record("backend12 copy_tiles", f"--predication={mode}")
    assert capture.log("command, outcome, bytes") == [("CopyTiles", o, 131072) for o in outcomes]


@BOTH
def test_indirect_work_is_read_when_it_runs(suffix):
    assert record(f"backend12{suffix} indirect_arguments").log("vertices") == [(21,), (315,)]


@pytest.mark.parametrize("mode", ["exact", "native"])
def test_threads_resubmission_and_reset(mode):
    assert record("backend12 many_lists", f"--predication={mode}").sql(
        "SELECT vertices, outcome, count(*) FROM predicated_commands GROUP BY 1, 2") == [
        (3, "executed", 500), (3, "skipped", 500), (6, "executed", 250), (6, "skipped", 250)]


@BOTH
@pytest.mark.parametrize("scenario, skipped, executed", [
    ("held_back", 1, 1), ("overwritten_descriptor", 0, 3),
    ("query_across_cuts", 4, 2), ("two_devices", 1, 1), ("churn 50", 150, 0)])
def test_program_sees_no_other_difference(suffix, scenario, skipped, executed):
    capture = record(f"backend12{suffix} {scenario}")
    assert capture.count("outcome = 'skipped'") == skipped
    assert capture.count("outcome = 'executed'") == executed
    assert capture.rules() == set()


def test_descriptor_table_survives_a_cut():
    # Not under Wine 8, whose vkd3d refuses this table with or without the layer.
    assert record("backend12 descriptor_table").count("outcome = 'executed'") == 4


@pytest.mark.wine
def test_frames_follow_present():
    assert [frame for frame, in record("present12.exe presents").log("frame")] == [0, 0, 1, 1, 2, 2]


@BOTH
def test_debug_interface_and_info_queue(suffix):
    assert record(f"debug12{suffix} messages").sql("SELECT sum(count) FROM messages") == [(4,)]


@pytest.mark.parametrize("command_line, env, status", [
    ("debug12 breaks", {}, 133),
    ("rules12 offset_unaligned wrong", {"PREDSCOPE_BREAK": "error"}, 133),
    ("rules12 offset_unaligned wrong", {"PREDSCOPE_BREAK": "invalid-op,offset-unaligned"}, 133),
    ("rules12 never_written wrong", {"PREDSCOPE_BREAK": "error"}, 0)])
def test_breaking_at_the_bad_call(command_line, env, status):
    assert len(record(command_line, env=env, status=status).rules()) == 1


@pytest.mark.wine
def test_doctor_finds_every_case_right_under_exact():
    runtimes = as_json("doctor")["runtimes"]
    assert sorted(runtime["api"] for runtime in runtimes) == ["d3d10", "d3d11", "d3d12", "d3d12"]
    assert sum("DXVK" in runtime["runtime"] for runtime in runtimes) == (2 if DXVK else 0)
    for runtime in runtimes:
        assert runtime["missing"] is None and runtime["driver"]
        exact = [case["exact"] for case in runtime["cases"]]
        assert exact.count("right") >= 17 and "wrong" not in exact
        assert "wrong" in [case["native"] for case in runtime["cases"]]
