"""The layer leaves a Direct3D 10 or 11 program as it is: its lists, its objects' lives, its threads
and the other hookers in it."""
import os
import shutil

import pytest
from harness import Capture, execute, predscope, program, record

pytestmark = [pytest.mark.wine, pytest.mark.both_word_sizes]


def outcomes(capture):
    return [outcome for outcome, in capture.log("outcome")]


@pytest.mark.parametrize("scenario, between", [
    ("stream_appends", "timestamp"), ("stream_appends", "occlusion"), ("stream_appends", "statistics"),
    ("stream_appends", "predicate"), ("stream_kept_by_context", "predicate"),
    ("stream_restored", "predicate"), ("state", "predicate"), ("uploads", "predicate"),
    ("uploads", "occlusion"), ("stream_swapped", "predicate"), ("kept_predicate", "predicate")])
def test_list_gives_the_bytes_that_it_gives_alone(scenario, between):
    alone = execute("wine", program("lists11.exe"), scenario, between).stdout
    capture = record(f"lists11.exe {scenario} {between}")
    assert capture.stdout == alone != "" and capture.rules() == set()
    assert set(outcomes(capture)) == ({"executed"} if between == "predicate" else set())


@pytest.mark.parametrize("scenario, rows", [("stream_counted_around", []),
                                            ("stream_unbound immediate", ["skipped"]),
                                            ("stream_unbound deferred", ["skipped"])])
def test_stream_output_counts_what_shaders_declare(scenario, rows):
    assert outcomes(record(f"lists11.exe {scenario}")) == rows


@pytest.mark.parametrize("draws, megabytes", [(2000, 4), (20000, 32)])
def test_memory_follows_the_commands(draws, megabytes):
    capture = record(f"lists11.exe memory {draws} {megabytes}")
    assert int(capture.stdout) < 2048 * draws and capture.count("outcome = 'executed'") == draws


def test_list_with_no_predicate_is_left_whole():
    assert record("overlaid11.exe whole_list first").rules() == set()


@pytest.mark.parametrize("api", ["d3d11", "d3d10"])
@pytest.mark.parametrize("way", ["patches", "copies", "first", "first-copies"])
def test_beside_an_overlay(way, api):
    capture = record(f"overlaid11.exe frames {way} {api}")
    assert capture.log("frame, api, outcome") == [
        (frame, api, outcome) for frame in range(3) for outcome in ("skipped", "executed")]
    assert capture.rules() == set()


@pytest.mark.parametrize("libraries", ["d3d11", "dxgi", "d3d11,dxgi"])
def test_below_a_dll_that_wraps(libraries):
    shutil.copy(program("lifetime11.exe"), "game.exe")
    for library in libraries.split(","):
        shutil.copy(program("proxy11.dll"), f"{library}.dll")
    overrides = {"WINEDLLOVERRIDES": f"{libraries}=n,b;{os.environ['WINEDLLOVERRIDES']}"}
    result = predscope("run", "-q", "--", "./game.exe", "frames", env=overrides)
    assert "wrapped" in result.stdout and Capture().sql("SELECT api FROM device") == [("d3d11",)]
    assert Capture().log("frame, outcome, function") == [
        (0, "skipped", "frames"), (1, "executed", "frames"), (2, "skipped", "frames")]


def test_copies_with_no_hook_of_ours_left():
    assert record("overlaid11.exe met_twice").log("frame, outcome") == [(1, "skipped"), (1, "executed")]


def test_overlay_sees_no_reference_of_ours():
    assert record("overlaid11.exe counted").rules() == set()


@pytest.mark.parametrize("scenario", ["leaves", "reuses_vtable"])
def test_methods_that_have_left_a_vtable_are_not_called(scenario):
    assert outcomes(record(f"overlaid11.exe {scenario}")) == ["skipped", "executed"]


def test_calls_of_an_overlay_inside_present_count():
    assert outcomes(record("overlaid11.exe clears_at_present first-copies")) == []


@pytest.mark.parametrize("fate, made", [("released", range(8)), ("kept", range(1, 200))])
def test_range_left_open_takes_few_queries(fate, made):
    assert int(record(f"overlaid11.exe open_range first {fate}").stdout) in made


def test_get_data_never_maps():
    assert record("overlaid11.exe get_data_maps_nothing first").log("vertices") == [(6,)]


@pytest.mark.parametrize("flags", [["--hints=ready", "--timing"], ["--predication=off"]], ids=" ".join)
def test_polling_adds_no_submission(flags):
    assert record("overlaid11.exe polls first", *flags).count("expected = 'skip'") == 20


@pytest.mark.parametrize("in_list", ["0", "1", "1 again", "2"])
def test_other_threads_work_while_a_result_is_awaited(in_list):
    assert outcomes(record(f"overlaid11.exe waits_with_no_lock first {in_list}")) == ["skipped"]


@pytest.mark.parametrize("holder", ["device", "device10 d3d10", "dxgi", "unknown", "lock", "context",
                                    "buffer", "query", "chain", "list"])
def test_device_dies_with_its_last_reference(holder):
    capture = record(f"lifetime11.exe last_reference {holder}", "--hints=ignore")
    assert capture.log("expected") == [("skip",)] and capture.states() == ["complete"]


def test_no_count_shows_a_reference_of_ours():
    assert outcomes(record("lifetime11.exe counts")) == ["executed"]


def test_no_count_shows_a_reference_of_ours_to_two_threads():
    assert record("lifetime11.exe counts_at_once").rules() == set()


@pytest.mark.parametrize("how", ["plain", "guarded", "plain d3d10"])
def test_calls_need_no_loader_lock(how):
    assert record(f"lifetime11.exe loader_lock {how}").log("outcome, function") == [
        ("skipped", "loader_lock")]


@pytest.mark.parametrize("how", ["sets", "asks"])
def test_list_is_one_call_on_a_shared_context(how):
    assert outcomes(record(f"lifetime11.exe shared_context {how}")) == ["skipped"] * 20


def test_runtimes_own_copies_are_not_gated():
    assert outcomes(record("lifetime11.exe device_context_of_surface")) == []
