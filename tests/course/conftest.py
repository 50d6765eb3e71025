"""Students' notebooks, and the real commands to release and grade them."""

import csv
import subprocess
import sys

import nbformat
import pytest

from tools.course.release import student_copy
from tools.course.sources import ROOT, problem_sets

SETS = problem_sets()


@pytest.fixture(scope="session")
def course():
    def run(*arguments):
        command = [sys.executable, "-m", "tools.course", *map(str, arguments)]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=900)

    return run


@pytest.fixture(scope="session")
def hand_in():
    """Save a released notebook, by default with the model answers, after some edits.

    `edits` maps a cell's name to its new source, to a pair (old, new) to replace in it, or to None
    to delete it. `first` lists cells to insert after the set-up.
    """

    def save(path, name, *, solved=True, edits=(), first=()):
        notebook, edits, cells = student_copy(SETS[name]), dict(edits), []
        for cell, model in zip(notebook.cells, SETS[name].notebook.cells, strict=True):
            marks = cell.metadata.get("nbgrader", {})
            if solved and marks.get("solution"):
                cell.source = model.source if cell.cell_type == "code" else "My own view."
            edit = edits.pop(marks.get("grade_id"), cell.source)
            if isinstance(edit, tuple):
                assert edit[0] in cell.source
                edit = cell.source.replace(*edit)
            if edit is not None:
                cell.source = edit
                cells.append(cell)
            if marks.get("grade_id") == "setup":
                cells += map(nbformat.v4.new_code_cell, first)
        assert not edits
        notebook.cells = cells
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, path)
        return path

    return save


@pytest.fixture(scope="session")
def read_marks():
    def read(out):
        with (out / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
            return {(row["student"], row["set"]): row for row in csv.DictReader(file)}

    return read
