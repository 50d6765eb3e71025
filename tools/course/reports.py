"""Write the marks, the students' feedback, and the written answers for the marker."""

import csv
import hashlib
import io
import itertools
import re
import shutil
from html import escape
from pathlib import Path

from .errors import CourseError
from .marking import Result

_DIGEST = ".marks.sha256"  # shows that a folder is ours, and whether marks.csv was edited
_HEADER = [
    "student", "set", "automatic", "automatic_max", "written", "written_max", "failed_tests",
    "notes", "file",
]  # fmt: skip
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_NOT_TEXT = re.compile(rf"[\W\d_]|(true|false)$|({_MONTHS})[a-z]*\W*\d+$", re.I)
_STYLE = (
    "body{font:16px/1.5 system-ui,sans-serif;max-width:55em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;width:100%}td:nth-child(2){white-space:nowrap}"
    "td,th{border-bottom:1px solid #bbb;padding:.4em;text-align:left;vertical-align:top}"
    "pre{white-space:pre-wrap;font:inherit;border-left:3px solid #bbb;padding-left:1em}"
)


def check_destination(out: Path, submissions: Path) -> None:
    """Refuse, before any grading, a place where writing would do harm."""
    if out.resolve().is_relative_to(submissions.resolve()):
        raise CourseError(
            f"the marks would go to {out}, inside the submissions; name a folder that holds only "
            "submissions, or another place with --out"
        )
    if submissions.resolve().is_relative_to((out / "feedback").resolve()):
        raise CourseError(f"{submissions} is replaced by each run; move the submissions out of it")
    if out.exists() and not (out / _DIGEST).exists() and (out.is_file() or any(out.iterdir())):
        raise CourseError(f"{out} holds other files; give --out a new or empty folder")
    out.mkdir(parents=True, exist_ok=True)
    (out / _DIGEST).touch()


def write(results: list[Result], out: Path) -> Path | None:
    """Replace the last run's reports. If its marks.csv was edited, keep it, and return where."""
    marks, kept = out / "marks.csv", None
    if marks.exists() and _digest(marks) != (out / _DIGEST).read_text(encoding="ascii"):
        names = (out / f"marks-edited-{number}.csv" for number in itertools.count(1))
        kept = marks.rename(next(name for name in names if not name.exists()))
    marks.write_text(_marks(results), encoding="utf-8-sig", errors="replace", newline="")
    (out / _DIGEST).write_text(_digest(marks), encoding="ascii")
    if (feedback := out / "feedback").exists():
        shutil.rmtree(feedback)
    feedback.mkdir()
    for student, own in itertools.groupby(results, lambda result: result.submission.student):
        _write_page(feedback / f"{student}.html", f"Feedback for {student}", [*map(_feedback, own)])
    _write_page(out / "written-answers.html", "Written answers (for the marker)", _written(results))
    return kept


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _text(value: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula, number or date."""
    return f"'{value}" if _NOT_TEXT.match(value) else value


def _marks(results: list[Result]) -> str:
    text = io.StringIO()
    # Quotes keep a name whole in a spreadsheet that splits at semicolons or spaces too.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_HEADER)
    for result in results:
        problems = result.submission.problems
        writer.writerow(
            [
                _text(result.submission.student),
                problems.name,
                result.points,
                problems.automatic_points,
                result.written,
                problems.written_points,
                " ".join(test.name for test in problems.tests if test.name not in result.passed),
                _text("; ".join(result.notes)),
                _text(result.submission.file),
            ]
        )
    return text.getvalue()


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _feedback(result: Result) -> str:
    problems = result.submission.problems
    written = {"to mark": "still to be marked"}.get(result.written, result.written)
    parts = [
        _tag("h2", problems.title),
        _tag(
            "p",
            f"Tests: {result.points:g} of {problems.automatic_points:g} points. "
            f"Written question ({problems.written_points:g} points): {written}.",
        ),
    ]
    if remarks := result.notes + result.errors[:10]:
        parts += ["<ul>", *(_tag("li", remark) for remark in remarks), "</ul>"]
    if result.submission.cells is not None:
        parts.append("<table><tr><th>Test</th><th>Points</th><th>Result</th></tr>")
        for test in problems.tests:
            passed = test.name in result.passed
            row = (
                f"{test.about} ({test.name})",
                f"{test.points * passed:g} of {test.points:g}",
                "Passed." if passed else result.failures.get(test.name, "Not run."),
            )
            parts.append(f"<tr>{''.join(_tag('td', cell) for cell in row)}</tr>")
        parts.append("</table>")
    return "\n".join(parts)


def _written(results: list[Result]) -> list[str]:
    parts = []
    for problems in {r.submission.problems.name: r.submission.problems for r in results}.values():
        parts.append(_tag("h2", f"{problems.title} ({problems.written_points:g} points)"))
        parts += [_tag("pre", question.notes.replace("**", "")) for question in problems.written]
        for result in results:
            if result.submission.problems is problems and result.text:
                parts += [_tag("h3", result.submission.student), _tag("pre", result.text)]
    return parts


def _write_page(path: Path, title: str, parts: list[str]) -> None:
    head = (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width"><style>{_STYLE}</style>'
    )
    page = "\n".join([head, _tag("title", title), _tag("h1", title), *parts, "</html>\n"])
    path.write_text(page, encoding="utf-8", errors="replace")
