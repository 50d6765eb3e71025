"""Find out who handed in which problem set. Nothing here writes to the folder."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .errors import CourseError
from .sources import STAMP, ProblemSet

_LARGEST = 100 * 2**20
_ARCHIVES = (".zip", ".tar", ".gz", ".tgz", ".7z", ".rar")


@dataclass(frozen=True)
class Cell:
    """A cell of a student's notebook. `name` is that of the released cell, if it was one."""

    name: str
    is_code: bool
    source: str


@dataclass
class Submission:
    """One student's work on one set. It has no cells if it is missing or cannot be read."""

    student: str
    problems: ProblemSet
    file: str = ""
    cells: list[Cell] | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _File:
    path: Path  # within the folder
    saved: float
    set_name: str | None
    cells: list[Cell] | None
    fault: str


def find(folder: Path, sets: dict[str, ProblemSet], wanted: list[str]) -> list[Submission]:
    """A submission for each student and each wanted set: by default, each set that anyone did."""
    if not folder.is_dir():
        cure = "unpack it and name the folder" if folder.suffix in _ARCHIVES else "name the folder"
        fault = "is not a folder" if folder.exists() else "does not exist"
        raise CourseError(f"{folder} {fault}; {cure} that holds the students' notebooks")
    files: dict[str, list[_File]] = defaultdict(list)
    for path in _walk(folder):
        inside = path.relative_to(folder)
        if path.is_dir():  # even an empty one stands for a student
            if student := _student_folder(inside.parts, sets):
                files.setdefault(student, [])
        elif path.suffix.lower() in (".ipynb", *_ARCHIVES):
            student = _student_folder(inside.parts[:-1], sets) or _student_file(path.stem, sets)
            files[student].append(_open(path, inside, sets))
    done = {file.set_name for own in files.values() for file in own if file.set_name}
    if not done or not done >= set(wanted):
        lacking = ", ".join(sorted(set(wanted or sets) - done))
        raise CourseError(
            f"{folder} holds no notebook of {lacking}; unpack any archives, and give each student "
            f"a folder or a file, as in {folder / 'NAME' / 'ps1.ipynb'}"
        )
    if len(files) == 1:
        ((student, own),) = files.items()
        names = [file.set_name for file in own if file.set_name]
        if len(names) > len(done):
            raise CourseError(
                f"{folder} seems to hold one student, {student}, with several copies of a set; "
                f"if {folder / student} holds the class, name that folder, or else keep one copy"
            )
    return [
        _choose(student, sets[name], files[student])
        for student in sorted(files, key=str.casefold)
        for name in sorted(set(wanted) or done)
    ]


def _walk(folder: Path) -> Iterator[Path]:
    """All that the folder holds, but for checkpoints and the litter of archives."""
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith((".", "__"))]
        for name in sorted(folders + names):
            if not name.startswith("."):
                yield Path(parent, name)


def _student_folder(parts: tuple[str, ...], sets: dict[str, ProblemSet]) -> str:
    """The outermost folder that is not named after a set."""
    return next((part for part in parts if part.lower() not in sets), "")


def _student_file(stem: str, sets: dict[str, ProblemSet]) -> str:
    """The name of a file, less that of the set: "ada" from ada_ps1 and from ps1-ada."""
    pieces = re.split(_pattern("|".join(sets)), stem, maxsplit=1)
    return next((name for piece in pieces if (name := piece.strip(" _-."))), "unnamed")


def _pattern(names: str) -> str:
    return rf"(?i)(?<![^\W_])(?:{names})(?![^\W_])"


def _open(path: Path, inside: Path, sets: dict[str, ProblemSet]) -> _File:
    """Read a notebook, and tell its set by its stamp, its functions or else its path."""
    named = [name for name in sets if re.search(_pattern(name), str(inside))]
    by_path = named[0] if len(named) == 1 else None
    try:
        if path.suffix.lower() != ".ipynb":
            raise ValueError("it is an archive, which must be unpacked")
        if not path.is_file() or path.stat().st_size > _LARGEST:
            raise ValueError("it is not a file of at most 100 MB")
        stamp, cells = _parse(path.read_bytes())
    except OSError as error:
        return _File(inside, 0, by_path, None, error.strerror or "it cannot be opened")
    except ValueError as error:
        return _File(inside, 0, by_path, None, str(error))
    code = "\n".join(cell.source for cell in cells if cell.is_code)
    defined = set(re.findall(r"^def (\w+)", code, re.M))
    alike = [
        n for n, each in sets.items() if 2 * len(defined & {*each.functions}) > len(each.functions)
    ]
    set_name = stamp if stamp in sets else alike[0] if len(alike) == 1 else by_path
    return _File(inside, path.stat().st_mtime, set_name, cells, "")


def _parse(content: bytes) -> tuple[str, list[Cell]]:
    """Take only what grading needs, so that an editor's stray metadata costs no marks."""
    try:
        notebook = json.loads(content)
        cells = []
        for cell in notebook["cells"]:
            name = (cell.get("metadata", {}).get("nbgrader") or {}).get("grade_id")
            name = name or str(cell.get("id", "")).partition("-")[2]
            cells.append(Cell(str(name), cell["cell_type"] == "code", "".join(cell["source"])))
        return str(notebook.get("metadata", {}).get(STAMP)), cells
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("it is corrupt, or not a notebook") from None


def _choose(student: str, problems: ProblemSet, files: list[_File]) -> Submission:
    """Of several copies, take one that was worked on, and the latest. Say what was passed over."""
    own = [file for file in files if file.set_name == problems.name]
    strays = [file for file in files if file.set_name is None]
    readable = [file for file in own if file.cells is not None]
    faults = [f"cannot read {file.path}: {file.fault}" for file in own + strays if file.fault]
    if not readable:
        if not own:
            faults.insert(0, f"missing: no notebook of {problems.name}")
            faults += [f"{file.path} is not a problem set" for file in strays if not file.fault][:3]
        return Submission(student, problems, notes=faults)

    def rank(file: _File) -> tuple[bool, float]:
        stubs = sum("raise NotImplementedError()" in cell.source for cell in file.cells or [])
        return stubs < len(problems.functions), file.saved

    best = max(readable, key=rank)
    notes = [
        f"marked {best.path}, not {file.path}" for file in readable if file.cells != best.cells
    ]
    notes += [f"cannot read {file.path}: {file.fault}" for file in own if file.fault]
    return Submission(student, problems, str(best.path), best.cells, notes)
