import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import robustqed as rq
from robustqed._cli.main import main

SYSTEM = "--mean 85.5 --variance 208"


def output(capsys, command):
    assert main(command.split()) == 0
    return capsys.readouterr().out


def shell(command, **options):
    arguments = [sys.executable, "-m", "robustqed", *command.split()]
    return subprocess.run(arguments, capture_output=True, text=True, **options)


def test_tables(capsys):
    assert "140 of 140" in output(capsys, "tables")
    record = json.loads(output(capsys, "tables --table 2 --json"))
    assert (record["agreeing"], record["cells"][1]["published"]) == (35, 0.462)


def test_tables_fail_on_a_changed_digit_in_the_data_file(tmp_path):
    data = shutil.copytree(Path(rq.__file__).parent, tmp_path / "robustqed") / "paper/tables.csv"
    data.write_text(data.read_text().replace("2.113", "2.112"))
    result = shell("tables", cwd=tmp_path)
    assert result.returncode == 1
    assert "139 of 140" in result.stdout


def test_evaluate(capsys):
    text = output(capsys, f"evaluate {SYSTEM} --capacity 100")
    assert all(word in text for word in ("2.0842796075", "0.8066596052", "robust", "classical"))
    record = json.loads(output(capsys, f"evaluate {SYSTEM} --capacity 100 --method roots --json"))
    assert record["exact"]["mean"] == pytest.approx(2.0842796075)
    assert "exact column alone" in output(capsys, "evaluate --mean 1 --variance 50 --capacity 3")
    assert "1.0000000000" in output(capsys, "evaluate --mean 0 --variance 0 --capacity 0")


@pytest.mark.parametrize(
    "target",
    ["--p-backlog 0.1", "--mean-backlog 1", "--service-level 0.99 --within 0", "--backlog-cost 2"],
)
def test_size_shows_that_the_poisson_rule_falls_short(capsys, target):
    rules = json.loads(output(capsys, f"size {SYSTEM} {target} --json"))["rules"]
    assert rules["exact"]["meets_target"]
    assert not rules["poisson"]["meets_target"]
    assert rules["poisson"]["mean_backlog"] > 1.5 * rules["exact"]["mean_backlog"]
    assert output(capsys, f"size {SYSTEM} {target}").splitlines()[-1].endswith("missed")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"evaluate {SYSTEM} --capacity 80", "least stable capacity is 86"),
        (f"evaluate {SYSTEM} --capacity many", "'many'"),
        (f"size {SYSTEM} --p-backlog 0.1 --mean-backlog 2", "not allowed with"),
        ("", "required"),
    ],
)
def test_a_mistake_is_one_line_and_status_2(command, words):
    result = shell(command)
    assert (result.returncode, result.stdout) == (2, "")
    (line,) = result.stderr.splitlines()
    assert words in line


def test_a_legacy_code_page_does_not_crash():
    result = shell("size --help", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert result.returncode == 0
    assert "--p-backlog" in result.stdout
