"""Write the students' copies, and the notebooks with solutions that they are made from."""

import copy
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors  # type: ignore[import-untyped]

from .sources import NO_ANSWER, ProblemSet


def student_copy(problems: ProblemSet) -> NotebookNode:
    """The notebook as `nbgrader generate_assignment` would release it."""
    notebook: NotebookNode = copy.deepcopy(problems.notebook)
    resources: dict[str, Any] = {}
    for step in (
        preprocessors.LockCells(),
        preprocessors.ClearSolutions(text_stub=NO_ANSWER),
        preprocessors.ClearHiddenTests(),
        preprocessors.ComputeChecksums(),
        preprocessors.CheckCellMetadata(),
    ):
        notebook, resources = step.preprocess(notebook, resources)
    return notebook


def release(sets: dict[str, ProblemSet], out: Path) -> list[Path]:
    """Write `out`/source and `out`/release in nbgrader's layout. Return the students' copies."""
    notebooks = {name: (each.notebook, student_copy(each)) for name, each in sets.items()}
    written = []
    for name, versions in notebooks.items():
        for folder, notebook in zip(("source", "release"), versions, strict=True):
            path = out / folder / name / f"{name}.ipynb"
            path.parent.mkdir(parents=True, exist_ok=True)
            text = nbformat.writes(notebook)
            path.write_text(text + "\n", encoding="utf-8", newline="\n")
        written.append(path)
    return written
