"""What the README and the tutorial tell a new user to type works as it is written."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from robustqed._cli.main import main

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")
TUTORIAL = (ROOT / "chapters" / "tutorial.md").read_text(encoding="utf-8")


def test_the_example_prints_what_its_comments_say(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    assert len(code.splitlines()) == 5
    exec(code, {})
    assert capsys.readouterr().out.split() == re.findall(r"# (\S+)", code)


@pytest.mark.parametrize(
    "command", sorted(set(re.findall(r"^robustqed (.+)$", README + TUTORIAL, re.MULTILINE)))
)
def test_each_command_runs(command, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(command)) == 0
    assert capsys.readouterr().out
    assert all(Path(name).stat().st_size for name in re.findall(r"--(?:out|report) (\S+)", command))


def test_links_and_the_figure_exist():
    targets = re.findall(r"\]\((?!https:)([^)]+)\)", README)
    assert any(target.endswith(".png") for target in targets)
    assert [target for target in targets if not (ROOT / target).exists()] == []
