"""Typed marks, and what the first version left behind. tests/course/version1 is its output."""

import csv
import json
import re
import shutil
import subprocess
import sys
import threading
from html.parser import HTMLParser
from pathlib import Path
from types import SimpleNamespace
from xml.sax.saxutils import escape
from zipfile import ZipFile

import openpyxl
import pytest

from tools.course import imports
from tools.course.kernel import Kernel
from tools.course.marking import mark
from tools.course.prose import render
from tools.course.sources import problem_sets
from tools.course.submissions import find

FIRST = Path(__file__).with_name("version1")
ODS = Path(__file__).parents[1] / "data/reading/plain.ods"
SHEET = Path("out/marks.csv")
COMMENT = '- Good; "clear", and\nnaïve about $\\beta$'


def type_in(typed, path=SHEET, encoding="utf-8", **dialect):
    """Save the sheet as a spreadsheet would, with cells typed into some students' rows."""
    with SHEET.open(encoding="utf-8-sig", newline="") as file:
        rows = [row | typed.get(row["student"], {}) for row in csv.DictReader(file)]
    header = list({name: 0 for row in rows for name in row})
    grid = [header, *([row.get(name, "") for name in header] for row in reversed(rows))]
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in grid:
            book.active.append(row)
        book.save(path)
    elif path.suffix == ".ods":
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        texts = [[escape(c).replace("\n", "</text:p><text:p>") for c in row] for row in grid]
        table = "".join(
            f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in texts
        )
        with ZipFile(ODS) as model, ZipFile(path, "w") as book:
            for name in model.namelist():
                parts = re.split(
                    r"(?s)<table:table-row.*</table:table-row>", model.read(name).decode()
                )
                book.writestr(name, table.join(parts))
    else:
        with path.open("w", encoding=encoding, errors="replace", newline="") as file:
            csv.writer(file, **dialect).writerows(grid)


def page(student):
    return Path(f"out/feedback/{student}.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "saved",
    [
        {},
        {"delimiter": ";", "encoding": "cp1252"},
        {"delimiter": "\t", "encoding": "utf-16", "path": SHEET.with_suffix(".txt")},
        {"path": SHEET.with_suffix(".xlsx")},
        {"path": SHEET.with_suffix(".ods")},
    ],
)
def test_typed_marks_last_however_they_are_saved(saved, grade, notebook):
    export = {f"PS1_{u}_attempt_2027-02-14-09-00-00_x.ipynb": notebook() for u in ("007", "Łłł")}
    grade(export)
    typed = {"written": "7,5", "comment": COMMENT, "adjustment": "-2", "Tutor": "Xxx"}
    type_in({"Łłł": typed, "'007": {"student": "7", "written": "0"}}, **saved)
    for _ in range(2):
        rows, said = grade(export)
        assert [(row["total"], row["check"]) for row in rows.values()] == [("40", ""), ("45.5", "")]
        assert (rows["Łłł"]["comment"], rows["Łłł"]["Tutor"]) == (f"'{COMMENT}", "Xxx")
    assert "still to mark: 0" in said
    assert "Total: 45.5 of 50" in page("Łłł") and "<mi>β</mi>" in page("Łłł")
    assert '"Łłł","45.5"' in Path("out/gradebook/ps1-blackboard.csv").read_text(encoding="utf-8")


def test_a_changed_answer_is_flagged_until_the_flag_is_cleared(grade, notebook):
    grade({"aaa_1_5_ps1.ipynb": notebook()})
    type_in({"aaa_1": {"written": "8/10"}})
    gradebook = Path("out/gradebook/ps1-canvas.csv")
    for _ in range(2):
        rows, _ = grade(export := {"aaa_LATE_1_6_ps1.ipynb": notebook("Another view.")})
        assert rows["aaa_1"]["written"] == "8" and "has changed" in rows["aaa_1"]["check"]
        assert "48" not in gradebook.read_text()
    type_in({"aaa_1": {"check": ""}})
    assert grade(export)[0]["aaa_1"]["check"] == "" and "48" in gradebook.read_text()


@pytest.mark.parametrize("written", ["11", "-1", "07-Oct", "4/5", "see me", "nan"])
def test_what_is_no_mark_is_kept_and_gives_no_total(written, grade, notebook):
    grade(export := {"aaa.ipynb": notebook()})
    type_in({"aaa": {"written": written}})
    row = grade(export)[0]["aaa"]
    assert (row["written"].lstrip("'"), row["total"]) == (written, "")
    assert "no mark from 0 to 10" in row["check"]


def test_typed_rows_outlast_their_submissions(grade, notebook):
    grade(export := {"aaa.ipynb": notebook(), "bbb.ipynb": notebook()})
    type_in({"aaa": {"written": "6"}})
    rows, said = grade({"bbb.ipynb": notebook()})
    assert rows["aaa"]["total"] == "46" and "the earlier row is kept: aaa" in said
    assert grade({"ccc.ipynb": notebook(name="ps2")})[0]["aaa"]["written"] == "6"
    row = grade(export)[0]["aaa"]
    assert (row["total"], row["check"]) == ("46", "")


def test_two_sheets_that_disagree_are_both_kept(grade, notebook):
    grade(export := {"aaa.ipynb": notebook()})
    type_in({"aaa": {"written": "6"}}, SHEET.with_suffix(".xlsx"))
    type_in({"aaa": {"written": "7"}})
    assert "disagree" in grade(export)[1]
    with SHEET.open(encoding="utf-8-sig") as file:
        assert [row["written"] for row in csv.DictReader(file)] == ["7", "6"]


def test_a_workbook_that_is_runs_behind_restores_no_old_points(grade, notebook):
    grade({"aaa.ipynb": notebook(), "bbb.ipynb": notebook()})
    type_in({"aaa": {"written": "6"}}, behind := Path("behind.xlsx"))
    grade({"aaa.ipynb": notebook(wrong=True)})
    behind.rename(SHEET.with_suffix(".xlsx"))
    row = grade({"bbb.ipynb": notebook()})[0]["aaa"]
    assert (row["automatic"], row["written"]) == ("0", "6") and "before the work" in row["check"]


def test_an_open_quotation_mark_stops_the_run(grade, notebook):
    grade(export := {"aaa.ipynb": notebook()})
    SHEET.write_text(text := 'student,set,written\naaa,ps1,"7\nbbb,ps1,8\n')
    assert "quotation mark" in grade(export, status=2)[1] and SHEET.read_text() == text


@pytest.mark.parametrize("answer", ["My own view.", "Another view."])
def test_the_first_versions_marks_open_whole(answer, grade):
    shutil.copytree(FIRST, "out")
    Path("out/marks.sha256").rename("out/.marks.sha256")
    typed = {"written": "7.5", "notes": "Well put", "Late": "2 days", "automatic": "38"}
    type_in({"aaa_11_901": typed, "'007": {"written": "1"}, "bbb_LATE_12_903": {"written": "2"}})
    work = (FIRST / "ps1.json").read_text(encoding="utf-8").replace("My own view.", answer)
    export = {"aaa_11_901_ps1.ipynb": work, "007_ps1.ipynb": ""}
    rows, _ = grade(export | {"bbb_LATE_12_902_ps1.ipynb": "", "bbb_LATE_12_903_ps1-1.ipynb": ""})
    assert {s: row["total"] for s, row in rows.items()} == {
        "'007": "1", "aaa_11": "47.5", "bbb_12": "2"
    }  # fmt: skip
    row = rows["aaa_11"]
    assert (row["earlier_notes"], row["your_late"]) == ("Well put", "'2 days")
    assert row["earlier_automatic"] == "38"
    assert bool(row["check"]) == (answer != "My own view.")


@pytest.mark.slow
def test_the_first_versions_notebooks_earn_their_points_whatever_they_import(tmp_path):
    """Set 1 draws its demand in one call, which its first version allowed."""
    shutil.copy(FIRST / "ps3.json", tmp_path / "aaa_ps3.ipynb")
    work = json.loads((FIRST / "ps1.json").read_bytes())
    cell = next(cell for cell in work["cells"] if cell["id"] == "ps1-log_likelihood")
    cell["source"].insert(0, "%matplotlib inline\nimport absent as ab\nab.set_theme()\n")
    (tmp_path / "aaa_ps1.ipynb").write_text(json.dumps(work))
    results = [mark(one, 60, threading.Event()) for one in find(tmp_path, problem_sets(), [])]
    note = "'import absent as ab' failed here, which cost only what depends on it"
    assert [(r.points, r.notes, r.errors, r.text) for r in results] == [
        (40, [note], [], "My own view."),
        (40, [], [], "My own view."),
    ]


def test_a_failed_import_costs_only_what_depends_on_it(monkeypatch):
    monkeypatch.setattr(sys, "failed_imports", {}, raising=False)
    with pytest.raises(NameError):
        exec(imports.tolerant("misspelt"), {})
    cell = """from __future__ import annotations
from math import absent, pi
import absent, cmath
colours = absent.palette()
try:
    import absent as fast
except ImportError:
    fast = None
def free():
    import absent
    return pi, cmath.pi, fast
def bound():
    return colours
"""
    exec(imports.tolerant(cell), names := {})
    assert names["free"]() == (3.141592653589793, 3.141592653589793, None)
    with pytest.raises(NameError, match="colours"):
        names["bound"]()
    assert list(sys.failed_imports) == ["from math import absent", "import absent"]


def test_the_limits_see_past_a_launcher():
    child = "import time; x = b'x' * 2**26; print(time.process_time(), flush=True); input()"
    launcher = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", launcher], **pipes) as process:
        used = float(process.stdout.readline())
        kernel = Kernel(threading.Event())
        kernel._manager = SimpleNamespace(provisioner=process)
        seconds, memory = kernel._usage()
        process.communicate(b"\n")
    assert memory > 2**26 and seconds > used - 0.03


def test_answers_are_rendered_and_inert():
    html = render(
        "**Bold** $\\frac{a}{b}$ costs $5 or $6. <script>x</script> <img src=x onerror=x>\n\n"
        "[a](javascript:x) ![b](http://example.org/b) <http://example.org> $\\frac{$\n\n"
        "$\\text{<script>x</script>}$ $\\href{javascript:x}{y}$ $\\style{color:red}{z}$\n\n"
        "$$\\text{&lt;img src=x&gt;}$$\n\n\\begin{align}a&=\\text{<b>}\\end{align}"
    )
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(html)
    names = {tag for tag, _ in tags}
    assert {"strong", "mfrac", "mtable"} <= names and "costs $5 or $6" in html
    assert {n for n in names if n[0] != "m"} <= {"blockquote", "p", "strong", "span", "div", "code"}
    assert not {"href", "src", "style", "onerror"} & {name for _, found in tags for name in found}
