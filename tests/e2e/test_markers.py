"""PIX's events, in the capture's marker column."""
import pytest
from harness import record


@pytest.mark.parametrize("name", [
    "markers12", pytest.param("markers12.exe", marks=[pytest.mark.wine, pytest.mark.as_32_bit])])
def test_arguments_are_expanded_on_lists_and_queues(name):
    assert record(f"{name} formats").log("marker") == [
        (f"Frame {form} > caf\xe9 at 12.5% 0x100000000",) for form in range(3)]


def test_format_stands_in_when_names_run_short():
    assert record("markers12 countless").log("marker") == [("Object 0",), ("Object %u",)]
