"""What the docs show works, and what is installed runs."""
import re
import shutil
from pathlib import Path

import pytest
import yaml
from harness import BUILD, COMMAND, ROOT, Capture, execute, predscope, program


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)


def test_rules_page_is_current():
    assert (ROOT / "docs/rules.md").read_text().endswith(predscope("rules", "--format=markdown").stdout)


def test_sql_recipes(shared):
    kinds, lines, changes = blocks("capture-format.md", "sql")
    capture = shared("scenes12 object 0011 1 5")
    assert capture.sql(kinds) == [(0, 30, 0)]
    assert [row[1:] for row in capture.sql(lines)] == [("DrawInstanced", 2)]
    assert capture.sql(changes) == [("tested", 8, 2)]


@pytest.mark.parametrize("job, artifact", [(0, "game.html"), (1, "findings.xml")])
def test_ci_job_fails_on_mistakes_and_leaves_its_artifacts(job, artifact):
    parsed = yaml.safe_load(blocks("ci.md", "yaml")[job])
    steps = (parsed["predication"]["script"] if job else
             [step.get("run", "") for step in parsed["jobs"]["predication"]["steps"]])
    Path("build").mkdir()
    Path("build/game").symlink_to(program("mistakes12"))
    assert [predscope(*step.split()[1:], status=None).returncode
            for step in steps if step.startswith("predscope")] == [0, 0, 1]
    assert "offset-unaligned" in Path(artifact).read_text()


@pytest.mark.parametrize("words, offered", [
    (["re"], "report"), (["run", "--hints"], "--hints="), (["run", "--hints", "=", "i"], "ignore"),
    (["log", "--format", "="], "text csv jsonl"), (["rules", "no-"], "no-device")])
def test_completion(words, offered):
    script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
              ' _predscope "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
    assert execute("bash", "-c", script, ROOT / "packaging/completion.bash", COMMAND,
                   *words).stdout.strip() == offered


@pytest.mark.wine
def test_installed_tree_works_wherever_it_is_moved():
    execute("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", Path("staged").resolve())
    prefix = Path(shutil.move(next(Path("staged").rglob("bin")).parent, "a prefix")).resolve()
    command = prefix / "bin/predscope"
    assert execute(command, "--version").stdout.startswith("predscope ")
    assert "\\-\\-max\\-loss" in (prefix / "share/man/man1/predscope.1").read_text()
    for name, api in (("mistakes12", "d3d12"), ("beacon10.exe", "d3d10")):
        execute(command, "run", "--", next(prefix.rglob(name)))
        assert set(Capture().log("api")) == {(api,)}
