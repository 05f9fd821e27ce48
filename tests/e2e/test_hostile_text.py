"""A name from the program stays text in every output. programs/names.h has the name."""
import csv
import io
import json
import re
from xml.etree import ElementTree

import pytest
from harness import as_json, predscope, record

CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]")


@pytest.fixture(params=["scenes12", pytest.param("scenes11.exe", marks=pytest.mark.wine)])
def capture(request, shared):
    return shared(f"{request.param} hostile_names")


def output(capture, *words):
    return predscope(*words, capture, status=None).stdout


def test_capture_has_it_whole(capture):
    (name, marker), = set(capture.log("predicate, marker"))
    assert name == marker and name.startswith("=1+1") and "\n::error" in name
    assert name.endswith("\ufffd")


def test_terminal_outputs(capture):
    for text in (capture.stderr, output(capture, "report"), output(capture, "log"),
                 output(capture, "check"), output(capture, "check", "--format=github")):
        assert "=1+1" in text and not CONTROLS.search(text) and "\n::error::" not in text


def test_json_outputs(capture):
    name = capture.log("predicate")[0][0]
    assert capture.report()["predicates"][0]["predicate"] == name
    assert name in as_json("check", capture, status=None)["messages"][0]["text"]
    assert json.loads(output(capture, "log", "--format=jsonl").split("\n")[0])["marker"] == name
    for words in (["export"], ["check", "--format=sarif"], ["diff", "--format=json", capture]):
        assert "=1+1" in str(json.loads(output(capture, *words)))


def test_spreadsheet_gets_no_formula(capture):
    rows = list(csv.DictReader(io.StringIO(output(capture, "log", "--format=csv"))))
    assert len(rows) == capture.count() and rows[0]["predicate"].startswith("'=1+1 \"q\"")


def test_junit(capture):
    tree = ElementTree.fromstring(output(capture, "check", "--format=junit", "--fail-on=warning"))
    assert "</script><img" in tree.find(".//failure").get("message") and tree.find(".//img") is None


def test_long_name_is_cut():
    capture = record("scenes12 long_name")
    assert capture.log("predicate") == [("€" * 1024,)] and capture.rules() == {"offset-unaligned"}
