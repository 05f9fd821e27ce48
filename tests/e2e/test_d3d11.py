"""The Direct3D 10 and 11 backend. The programs judge by what they read back, and the log must
agree."""
import pytest
from harness import record

pytestmark = [pytest.mark.wine, pytest.mark.both_word_sizes]

# For a hidden and a visible result, under FALSE and then TRUE.
SPECIFIED = ["skipped", "executed", "executed", "skipped"]


@pytest.mark.parametrize("how, api, at_least", [("immediate", "d3d11", 19), ("deferred", "d3d11", 18),
                                                ("d3d10", "d3d10", 11)])
def test_every_command_obeys(how, api, at_least):
    capture = record(f"scenes11.exe commands {how}")
    seen = capture.printed()
    assert [outcome for _, outcome in seen] == SPECIFIED * (len(seen) // 4)
    assert len(set(seen)) >= 2 * at_least
    assert capture.log("command, outcome") == seen
    assert set(capture.log("api")) == {(api,)} and capture.rules() == set()


@pytest.mark.parametrize("mode, reason", [("native", "runtime"), ("off", "predication-off")])
@pytest.mark.parametrize("how", ["immediate", "deferred"])
def test_other_modes_leave_commands_alone_and_still_learn(mode, reason, how):
    capture = record(f"scenes11.exe commands {how}", f"--predication={mode}")
    assert capture.log("command, outcome") == capture.printed()
    assert capture.log("expected, reason")[:4] == [
        ("skip", reason), ("run", None), ("run", None), ("skip", reason)]
    assert capture.count("outcome = 'skipped' OR wait_ns > 0") == 0


@pytest.mark.parametrize("scenario, outcomes", [
    ("released_while_set", ["skipped"]), ("mapped_around_draws", ["skipped"] * 4),
    ("nested_lists", ["skipped", "executed"]), ("overflow_in_list", ["skipped", "executed"]),
    ("churn 200", ["executed", "skipped"] * 100)])
def test_scenario(scenario, outcomes):
    capture = record(f"scenes11.exe {scenario}")
    assert [outcome for outcome, in capture.log("outcome")] == outcomes
    assert capture.rules() == set()


def test_one_wait_for_a_result_and_none_without_need():
    waits = record("scenes11.exe one_wait").log("predicate, coalesce(wait_ns, 0) > 0")
    assert waits == [("needed", 1), ("needed", 0), ("needed", 0)]


@pytest.mark.parametrize("policy, reason", [("ready", "hint-not-ready"), ("ignore", "hint-ignored"),
                                            ("wait", None)])
def test_late_hint_by_policy(policy, reason):
    capture = record("scenes11.exe late_hint wrong", f"--hints={policy}")
    assert capture.count("outcome = 'executed'") == int(capture.stdout)
    assert (int(capture.stdout) == 0) == (policy == "wait")
    assert capture.count("expected = 'skip' AND hint") == 12
    assert {logged for logged, in capture.log("reason")} - {None} == {reason} - {None}


@pytest.mark.parametrize("seed", range(1, 7))
@pytest.mark.parametrize("draws", ["triangles", "streams"])
def test_random_calls_agree_with_the_model(draws, seed):
    capture = record(f"random11.exe random_calls {seed} {draws}", *["--timing"][:seed % 2])
    assert capture.log("command, outcome") == capture.printed() != []
    assert capture.value("SELECT count(*) FROM messages WHERE severity = 'error'") == 0


@pytest.mark.parametrize("api", ["d3d10", "d3d11"])
def test_info_queue(api):
    assert record(f"scenes11.exe info_queue {api}").rules() == {"query-end-without-begin",
                                                                "predicate-building"}
