"""The project's own pytest settings make nbval strict."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from tools.notebooks import CHAPTERS

pytestmark = pytest.mark.slow


def report_on(folder, **notebooks):
    for name, notebook in notebooks.items():
        nbformat.write(notebook, folder / f"{name}.ipynb")
    shutil.copy(CHAPTERS / "conftest.py", folder)
    settings = CHAPTERS.parent / "pyproject.toml"
    command = ["pytest", "-c", settings, "--rootdir", folder, "--color=no", "."]
    return subprocess.run(
        [sys.executable, "-m", *command], cwd=folder, capture_output=True, errors="replace"
    ).stdout


def test_notebooks_share_a_kernel_but_no_names(tmp_path):
    def notebook(code):
        return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code, execution_count=1)])

    report = report_on(
        tmp_path,
        first=notebook("import sys; sys.seen = left = 1"),
        second=notebook("import sys; assert sys.seen and 'left' not in dir()"),
    )
    assert re.search(r"= 2 passed", report), report


def test_a_false_claim_and_one_changed_digit_in_a_stored_table_each_fail(tmp_path):
    notebook = nbformat.read(CHAPTERS / "numerics.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    # 2.113 is the exact mean at capacity 100 in Table 1.
    index, data = next(
        (index, output.data)
        for index, cell in enumerate(cells)
        for output in cell.outputs
        if "2.113" in output.get("data", {}).get("text/markdown", "")
    )
    data["text/markdown"] = data["text/markdown"].replace("2.113", "2.114", 1)
    false = "with claim('Two is one.'):\n    assert 2 == 1"
    notebook.cells = [*cells[: index + 1], nbformat.v4.new_code_cell(false, execution_count=99)]
    report = report_on(tmp_path, changed=notebook)
    assert f"Cell {index}: Cell outputs differ" in report
    assert "stderr" in report.partition(f"Cell {index + 1}: Cell outputs differ")[2]
    assert re.search(rf"\b2 failed, {index} passed", report), report
