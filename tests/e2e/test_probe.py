"""What the backend's probes find on each runtime, with no layer around them."""
import os

import pytest
from harness import BUILD, execute, need, program

MODES = {"exact": 0, "native": 1, "off": 2}
WINE = pytest.param(".exe", marks=pytest.mark.wine)
BOTH = pytest.mark.parametrize("suffix", ["", WINE])

# Plain, FORM_PART, FORM_OTHER, both, and FORM_ANY.
GATED, RUNS, UNMEASURED = ["gated"] * 5, ["runs"] * 5, ["unmeasured"] * 5
DRAWS_AND_DISPATCHES = ["DrawInstanced", "DrawIndexedInstanced", "Dispatch"]
UAV_CLEARS = ["ClearUnorderedAccessViewUint", "ClearUnorderedAccessViewFloat"]
COPIES = ["CopyResource", "CopyBufferRegion", "CopyTextureRegion"]
CLEARS = ["ClearRenderTargetView", "ClearDepthStencilView"]
READS = ["reads_64_bits", "latches", "moves_reads"]


def run(suffix, *words, env=None):
    wine = [need("wine", "wine wine64")] if suffix else []
    return execute(*wine, program("probe12" + suffix), *words, env=env)


def findings(mode, suffix="", scenario="behaviour", env=None):
    lines = map(str.split, run(suffix, scenario, MODES[mode], env=env).stdout.splitlines())
    return {name: words if words[1:] else words[0] for name, *words in lines
            if name != "microseconds"}


def measured(found):
    return {name for name, value in found.items() if value not in ("unmeasured", UNMEASURED)}


def like_proton():
    preloads = [os.environ.get("LD_PRELOAD", ""), str(BUILD / "tests/double12/libdouble12.so")]
    return {"DOUBLE12": "proton", "LD_PRELOAD": " ".join(preloads)}


@BOTH
def test_native_measures_every_form(suffix):
    found = findings("native", suffix)
    assert [found[name] for name in DRAWS_AND_DISPATCHES + UAV_CLEARS] == [GATED] * 5
    assert [found[name] for name in COPIES + CLEARS] == [RUNS] * 5
    assert found["ResolveSubresource"] in (GATED, RUNS)  # that is up to the driver
    assert [found[name] for name in READS + ["executes_bundles"]] == ["no"] * 4
    assert found["counts_binary_occlusion"] == "yes"


@BOTH
def test_stubs_are_unmeasured(suffix):
    found = findings("native", suffix)
    assert found["ResolveSubresourceRegion"] == found["DispatchMesh"] == UNMEASURED
    # vkd3d drops an indirect dispatch that has a count buffer.
    assert found["ExecuteIndirect"] == ["gated"] * 3 + ["unmeasured"] * 2


def test_exact_stops_at_a_form_that_is_not_gated():
    exact, native = findings("exact"), findings("native")
    for name in CLEARS + ["CopyTextureRegion"]:
        assert exact[name] == ["runs"] + ["unmeasured"] * 4
    assert measured(exact).isdisjoint(UAV_CLEARS + ["ResolveSubresource"])
    for name in DRAWS_AND_DISPATCHES + READS + ["ExecuteIndirect"]:
        assert exact[name] == native[name]


def test_off_measures_two_things():
    assert measured(findings("off")) == {"executes_bundles", "counts_binary_occlusion"}


def test_nothing_is_gated_without_conditional_rendering():
    found = findings("native", env={"VKD3D_DISABLE_EXTENSIONS": "VK_EXT_conditional_rendering"})
    assert found["Dispatch"] == found["DrawInstanced"] == found["ResolveSubresource"] == RUNS
    assert measured(found).isdisjoint(READS)


def test_runtime_like_vkd3d_proton():
    found = findings("native", env=like_proton())
    assert [found[name] for name in READS + ["executes_bundles"]] == ["yes"] * 4
    assert found["counts_binary_occlusion"] == "no"
    for name in CLEARS:
        plain, _, after_draw, _, shared = found[name]
        assert (plain, after_draw, shared) == ("runs", "gated", "unmeasured")
    assert "ResolveSubresourceRegion" in measured(found)


def test_removed_device_is_given_up():
    assert measured(findings("native", scenario="removed")) == set()


def test_early_waits_are_ignored_by_vkd3d():
    assert run("", "early_waits", 100).stdout.split() == ["ignored"] * 300


@pytest.mark.wine
def test_early_waits_are_kept_by_wine():
    assert run(".exe", "early_waits", 10).stdout.split() == ["kept"] * 30


@pytest.mark.parametrize("words", [["behaviour", MODES["exact"]], ["behaviour", MODES["native"]],
                                   ["early_waits"]], ids=["exact", "native", "early-waits"])
def test_clean_under_synchronization_validation(words):
    result = run("", *words, env={
        "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation", "VK_LOADER_DEBUG": "layer",
        "VK_LAYER_ENABLES": "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT"})
    assert 'Insert instance layer "VK_LAYER_KHRONOS_validation' in result.stderr
    assert "Validation " not in result.stdout + result.stderr
