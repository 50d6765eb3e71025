"""The project's own pytest settings make nbval strict."""

import re
import subprocess
import sys

import nbformat

from tools.notebooks import CHAPTERS


def test_one_changed_digit_in_a_stored_table_fails(tmp_path):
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
    notebook.cells = cells[: index + 1]
    nbformat.write(notebook, tmp_path / "changed.ipynb")

    settings = CHAPTERS.parent / "pyproject.toml"
    command = ["pytest", "-c", settings, "--rootdir", tmp_path, "--color=no", "changed.ipynb"]
    result = subprocess.run(
        [sys.executable, "-m", *command], cwd=tmp_path, capture_output=True, errors="replace"
    )

    assert result.returncode == 1, result.stdout
    assert f"Cell {index}: Cell outputs differ" in result.stdout
    assert re.search(rf"\b1 failed, {index} passed", result.stdout), result.stdout
