"""Render passes, and the commands and state up to ID3D12GraphicsCommandList10, on the double."""
import pytest
from double import DOUBLES, TIMING, check_outcomes, layered, traced

MODES = pytest.mark.parametrize("mode", ["exact", "native", "off"])
PASSES = ["value_from_the_cpu", "value_from_before_the_pass", "barrier_in_the_pass",
          "predicate_across_the_pass", "queries_in_the_pass", "query_across_passes", "suspended",
          "predicate_between_the_parts"]
WORK = {"mesh": ("thread_groups", [24]), "mesh_in_a_pass": ("thread_groups", [24]),
        "rays": ("thread_groups", [30]), "graph": ("thread_groups", [5, 7, None, None]),
        "resolve_region": ("bytes", [64, 24]), "mesh_in_a_bundle": ("thread_groups", [24]),
        "indirect_mesh": ("thread_groups", [29]), "indirect_rays": ("thread_groups", [37])}


@TIMING
@MODES
@pytest.mark.parametrize("runtime, scenario", [
    *[(runtime, scenario) for runtime in DOUBLES for scenario in PASSES],
    ("proton", "bundle_in_the_pass"), ("proton", "resumed_on_a_written_value")])
def test_render_passes(runtime, scenario, mode, flags):
    # A list that resumes a pass cannot tell whether the runtime will read its predicate early.
    check_outcomes(layered(runtime, f"passes12 {scenario}", f"--predication={mode}", *flags), mode,
                   may_be_unknown=(mode, scenario) == ("native", "resumed_on_a_written_value"))


@pytest.mark.parametrize("scenario, marks", [
    ("buffer_made_writable_in_the_pass", [("DrawInstanced", "skip", "skipped")] * 2),
    ("bundle_that_writes_after_a_resolve", [("DrawInstanced", "run", "executed")])])
def test_no_cut_loses_what_only_the_runtime_has(scenario, marks):
    assert layered("proton", f"passes12 {scenario}").printed() == marks


def check_work(runtime, scenario, value, mode, flags):
    capture = layered(runtime, f"newer12 {scenario} {value}", f"--predication={mode}", *flags)
    # No trial can build a mesh shader, a ray or a graph, so what the runtime does is not known.
    check_outcomes(capture, mode, may_be_unknown=mode == "native" and scenario != "resolve_region")
    unit, amounts = WORK[scenario]
    assert capture.log(unit) == [(amount,) for amount in amounts for _ in ("run", "skipped")]


@pytest.mark.parametrize("mode, value, flags", [
    ("exact", "cpu", []), ("exact", "gpu", []), ("exact", "gpu", ["--timing"]),
    ("native", "gpu", []), ("native", "cpu", ["--timing"]),
    ("off", "cpu", []), ("off", "gpu", ["--timing"])], ids=str)
@pytest.mark.parametrize("runtime, scenario", [
    *[("plain", scenario) for scenario in list(WORK)[:5]], *[("proton", name) for name in WORK]])
def test_newer_commands_are_gated_and_logged(runtime, scenario, value, mode, flags):
    check_work(runtime, scenario, value, mode, flags)


@TIMING
def test_bundles_run_where_the_runtime_drops_them(flags):
    check_work("plain", "mesh_in_a_bundle", "gpu", "exact", flags)
    check_outcomes(layered("plain", "passes12 bundle_in_the_pass", *flags))


@TIMING
@MODES
@pytest.mark.parametrize("runtime", DOUBLES)
def test_writes_and_barriers_are_never_skipped(runtime, mode, flags):
    check_outcomes(layered(runtime, "newer12 never_skipped gpu", f"--predication={mode}", *flags),
                   mode)
    calls = [words[1] for words in traced("main") if words[0] == "call"]
    assert calls.count("Barrier") >= 3


SAME_STATE = {"SetPipelineState1": "SetPipelineState", "SetProgram": "SetPipelineState",
              "OMSetFrontAndBackStencilRef": "OMSetStencilRef"}


def set_state(state, method, arguments):
    """Changes the state as Direct3D does."""
    if method.endswith("Root32BitConstant"):
        state[method, arguments[0], int(arguments[2])] = int(arguments[1])
    elif method.endswith("Root32BitConstants"):
        data = bytes.fromhex(arguments[2][1:])
        for i in range(int(arguments[1])):
            state[method[:-1], arguments[0], int(arguments[3]) + i] = int.from_bytes(
                data[4 * i:4 * i + 4], "little")
    elif "Root" in method and not method.endswith("Signature"):
        state[method, arguments[0]] = arguments
    else:
        key = (SAME_STATE.get(method, method),)
        lost = ()
        if method == "SetPipelineState":
            lost = ("RSSetDepthBias", "IASetIndexBufferStripCutValue")
        elif method.endswith("RootSignature") and state.get(key) != (method, arguments):
            lost = (method.removesuffix("Signature"),)
        for name in [name for name in state if name[0].startswith(lost)]:
            del state[name]
        state[key] = method, arguments


def state_at_each_command(queue):
    """The commands of state12.c are those with a 7 or from its buffer. The others are ours."""
    commands, state = [], {}
    for kind, *words in traced(queue):
        if kind == "list":
            state = {}
        elif kind == "call" and "Set" in words[0] and words[0] != "SetPredication":
            set_state(state, words[0], words[1:])
        elif kind == "call" and words[0].startswith(("Draw", "Dispatch", "ExecuteIndirect")):
            if "7" in words or "inputs" in words or words[0] == "DispatchRays":
                commands.append((words, dict(state)))
    return commands


@TIMING
@pytest.mark.parametrize("runtime, scenario, mode", [
    *[(runtime, "across_cuts", mode) for runtime in DOUBLES for mode in ("exact", "native", "off")],
    ("plain", "in_a_bundle", "exact"),
    *[("proton", "in_a_bundle", mode) for mode in ("exact", "native", "off")]])
def test_every_command_finds_all_its_state(runtime, scenario, mode, flags):
    layered(runtime, f"state12 {scenario}", f"--predication={mode}", *flags)
    reference, subject = state_at_each_command("reference"), state_at_each_command("subject")
    assert len(reference) == 6 and len(reference[-1][1]) > 40
    assert [command for command, _ in subject] == [command for command, _ in reference]
    for (_, found), (command, expected) in zip(subject, reference):
        assert {name: found.get(name) for name in expected} == expected, command
