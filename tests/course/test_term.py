"""One results folder over several weeks. tests/course/version2 is the second release's output."""

import csv
import os
import random
import shutil
from pathlib import Path

import pytest

from tools.course import grading

pytestmark = pytest.mark.slow

HERE = Path(__file__).parent
LAYOUTS = {  # a file's name, and the student's in the sheet
    "canvas": ("{who}_{id}_{upload}_work.ipynb", "{who}_{id}"),
    "moodle": ("{who}_{week}{id}_assignsubmission_file/work.ipynb", "{who}_{week}{id}"),
    "blackboard": ("Work_{who}_attempt_2027-02-1{week}-09-00-00_work.ipynb", "{who}"),
    "folders": ("{who}/work.ipynb", "{who}"),
    "files": ("{who}_{name}.ipynb", "{who}"),
}


def text(path):
    return Path(path).read_text(encoding="utf-8")


def imported(name, out="out"):
    with Path(out, f"gradebook/{name}-canvas.csv").open(encoding="utf-8", newline="") as file:
        return {row[1]: row[-1] for row in list(csv.reader(file))[2:]}


def files_of(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize("options", [(), ("--set", "ps1")])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_stray_notebook_changes_nothing(layout, options, grade, notebook, fill, read_marks):
    def named(who, week, name):
        facts = {"who": who, "id": ord(who[0]), "week": week, "upload": week, "name": name}
        return [pattern.format(**facts) for pattern in LAYOUTS[layout]]

    (a_file, a), (b_file, b) = (named(who, 1, "ps5") for who in ("aaa", "bbb"))
    grade(first := {a_file: notebook("A's view.", "ps5"), b_file: notebook("B's view.", "ps5")})
    fill(a, "ps5", written="7", comment="Clear.")
    fill(b, "ps5", written="8")
    grade(first)
    rows, gradebook = read_marks(Path("out")), files_of("out/gradebook")
    page = text(f"out/feedback/{a}.html")

    (a_file, _), (b_file, late_b) = named("aaa", 2, "ps1"), named("bbb", 2, "ps5")
    for _ in range(2):
        _, said = grade({a_file: notebook(), b_file: notebook("", "ps5", wrong=True)}, *options)
        now = read_marks(Path("out"))
        assert {key: row for key, row in now.items() if key[1] == "ps5"} == rows
        assert gradebook.items() <= files_of("out/gradebook").items()
        assert f"Stray: {b_file}" in said
        assert (
            "stray notebook of ps5" in now[late_b, "ps1"]["notes"] and now[late_b, "ps1"]["check"]
        )
        assert page[page.index("<h2>") :] in text(f"out/feedback/{a}.html")
        assert text("out/written-answers.html").count("B's view.") == 1


def test_marks_typed_a_week_late_reach_their_own_sets_files(grade, notebook, fill):
    roster = "Student,ID,Section,PS1 (501),PS2 (502)\nPoints Possible,,,100,50\nAaa,1,S,,"
    grade({"aaa_1_5_x.ipynb": notebook()}, roster=roster)
    fill("aaa_1", "ps1", written="7", comment="First.")
    grade(second := {"aaa_1_6_x.ipynb": notebook("Later.", "ps2")})
    fill("aaa_1", "ps1", comment="Second.")
    grade(second)
    assert imported("ps1") == {"1": "94"} and "PS1 (501)" in text("out/gradebook/ps1-canvas.csv")
    page = text("out/feedback/aaa_1.html")
    assert [page.count(words) for words in ("Total: 47", "My own", "First.", "Second.")] == [
        1,
        1,
        0,
        1,
    ]


def test_a_corrupt_second_upload_keeps_the_mark_and_is_flagged_once(grade, notebook, fill):
    grade({"aaa_1_5_ps1.ipynb": notebook("")})
    row = grade(export := {"aaa_1_6_ps1.ipynb": "{"})[0]["aaa_1"]
    assert row["total"] == "40" and "cannot read" in row["check"] and not imported("ps1")
    fill("aaa_1", "ps1", check="")
    assert grade(export)[0]["aaa_1"]["check"] == "" and imported("ps1") == {"1": "40"}


def test_a_folder_that_gathers_the_term_has_no_strays(grade, notebook, read_marks):
    export = {f"{who}/ps1.ipynb": notebook() for who in ("aaa", "bbb", "ccc", "ddd")}
    export |= {"aaa/ps2.ipynb": notebook(name="ps2"), "ps3/eee.ipynb": notebook(name="ps3")}
    for _ in range(2):
        assert "6 marked" in grade(export)[1]
    later = {"aaa/ps4.ipynb": notebook(name="ps4"), "bbb/ps4.ipynb": notebook(name="ps4")}
    assert "1 stray" in grade(later | {"bbb/ps1.ipynb": notebook(wrong=True)})[1]
    assert read_marks(Path("out"))["bbb", "ps1"]["automatic"] == "40"


@pytest.mark.parametrize("seed", range(5))
def test_no_typed_mark_is_lost_and_no_total_changes_unflagged(
    seed, grade, notebook, fill, read_marks
):
    """Late, repeated, wrong and missing uploads, for sets in any order, with typing in between."""
    rng, uploads = random.Random(seed), iter(range(100, 999))
    people, sets = {"aaa_1": "1", "bbb_2": "2", "ccc_3": "3", "ddd_4": "4"}, ["ps1", "ps2", "ps5"]
    lines = [f"{who[:3]},{number},S,,," for who, number in people.items()]
    roster = "\n".join(["Student,ID,Section,PS1 (1),PS2 (2),PS5 (5)", *lines])
    exports, typed, expected, rows = {name: {} for name in sets}, {}, {}, {}

    def upload(who, name):
        answer = rng.choice(["", "One view.", "Another view."])
        kind = rng.choice([name, name, name, name, rng.choice(sets), "corrupt"])
        content = "{" if kind == "corrupt" else notebook(answer, kind, wrong=rng.random() < 0.4)
        label = rng.choice([who, who.replace("_", "_LATE_")])
        exports[name][who] = f"{label}_{next(uploads)}_{name}.ipynb", content

    for _ in range(9):
        name = rng.choice(sets)
        for who in rng.sample(sorted(people), rng.randint(1, 3)):
            upload(who, name)
        present = [each for each in exports[name].values() if rng.random() < 0.8]
        grade(dict(present or exports[name].values()), roster=rng.choice([None, roster]))
        before, rows = rows, read_marks(Path("out"))
        for key, row in before.items():  # only a new notebook alters the points that were earned
            if row["file"] and rows[key]["file"] in ("", row["file"]):
                assert [rows[key][c] for c in ("file", "automatic")] == [
                    row["file"],
                    row["automatic"],
                ]
        for key, cells in typed.items():
            assert {column: rows[key][column] for column in cells} == cells
        for key, total in expected.items():  # the totals that were, or could have been, sent
            row = rows[key]
            assert row["check"] or row["written"] == "to mark" or float(row["total"]) == total
        for (who, name), row in rows.items():
            sent = imported(name).get(people[who])
            assert sent in (None, row["total"]) and not (sent and row["check"])
            assert sent or row["check"] or not (row["file"] and row["total"])
        for key in rng.sample(sorted(rows), min(3, len(rows))):
            typed[key] = {"written": str(rng.randint(0, 10)), "comment": f"Seen {next(uploads)}"}
            fill(*key, **typed[key], check="")
            rows[key] |= typed[key] | {"check": ""}
        expected = {
            key: float(row["automatic"]) + float(typed.get(key, {}).get("written", 0))
            for key, row in rows.items()
            if key in typed or (row["file"] and row["total"])
        }


def test_a_run_that_is_stopped_at_any_write_loses_nothing(grade, notebook, fill, monkeypatch):
    grade({"aaa_1_5_x.ipynb": notebook(), "bbb_2_6_x.ipynb": notebook()})
    fill("aaa_1", "ps1", written="7")
    shutil.copytree("out", "start")
    export = {"bbb_2_7_x.ipynb": notebook(name="ps2")}
    grade(export)
    whole, before = files_of("out"), Path("start/marks.csv").read_bytes()
    writes = sum(path.name not in (".gitignore", "marks-edited-1.csv") for path in whole)
    for stop in range(writes):
        shutil.rmtree("out")
        shutil.copytree("start", "out")
        calls = iter(range(writes))

        def fsync(descriptor, calls=calls, stop=stop):
            if next(calls) == stop:
                os.ftruncate(descriptor, 9)
                raise KeyboardInterrupt

        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", fsync)
            grade(export, status=130)
        assert Path("out/marks.csv").read_bytes() in (before, whole[Path("out/marks.csv")])
        grade(export)
        assert whole.items() <= files_of("out").items()


def test_a_run_that_is_stopped_in_a_notebook_writes_nothing(grade, notebook, fill, monkeypatch):
    grade(export := {"aaa_1_5_x.ipynb": notebook()})
    fill("aaa_1", "ps1", written="7")
    before = files_of("out")

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(grading, "mark", interrupt)
    grade(export, status=130)
    assert files_of("out") == before


def install(version, folder):
    shutil.copytree(HERE / version, folder)
    Path(folder, "marks.sha256").rename(Path(folder, ".marks.sha256"))


@pytest.mark.parametrize("out", [None, "_build/assignments/grades", "kept"])
def test_the_second_versions_folder_opens_whole(out, grade, notebook, read_marks):
    install("version2", old := out or "_build/assignments/grades")
    before, folder = read_marks(Path(old)), Path(out or "grades")
    page, gradebook = text(f"{old}/feedback/aaaone_101.html"), imported("ps2", old)
    _, said = grade({"ccc_3_4_x.ipynb": notebook()}, out=out)
    assert ("often deleted" in said) == (out is not None and "_build" in out)
    assert before.items() <= read_marks(folder).items() and imported("ps2", folder) == gradebook
    assert page[page.index("<h2>") :] in text(folder / "feedback/aaaone_101.html")
    assert "A third view." in text(folder / "written-answers.html")
    assert text(folder / ".gitignore") == "*\n"

    export = {  # two of these were sent to the wrong IDs, and aaaone has no file in this run
        "bbb_two102_question_555_9002_ps2.ipynb": notebook("Another view.", "ps2"),
        "20231234_109_9009_ps2.ipynb": notebook("A third view.", "ps2"),
    }
    rows, _ = grade(export, out=out)
    assert imported("ps2", folder) == {"101": "45", "102": "48", "109": "46"}
    assert [row["Tutor"] for row in rows.values()] == ["Xxx", "Xxx", "Xxx", ""]


def test_marks_under_build_are_taken_once_and_whenever_they_are_saved(grade, notebook, fill):
    install("version1", old := "_build/assignments/grades")
    fill("aaa_11_901", "ps1", old, written="7")
    untouched, other = files_of(old), {"ccc_3_4_x.ipynb": notebook(name="ps2")}
    assert grade(other, out=None)[0]["aaa_11_901"]["total"] == "47" and files_of(old) == untouched
    assert "My own view." in text("grades/written-answers.html").partition("aaa_11_901")[2]
    fill("aaa_11_901", "ps1", "grades", written="8")
    assert grade(other, out=None)[0]["aaa_11_901"]["total"] == "48"

    fill("bbb_LATE_12_903", "ps1", old, written="2")
    fill("aaa_11_901", "ps1", old, written="8")
    assert grade(other, out=None)[0]["bbb_LATE_12_903"]["total"] == "2"
    shutil.rmtree("_build")
    row = grade({"aaa_11_901_ps1.ipynb": notebook()}, out=None)[0]["aaa_11"]
    assert (row["total"], row["check"]) == ("48", "")
