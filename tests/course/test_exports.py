"""From each system's export and roster to the file that it imports. No kernel is started."""

import csv
import io
import sys
from pathlib import Path

import pytest

from tools.course import files

pytestmark = pytest.mark.slow

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Problem Set 1 (501),PS10 (502),Final Score
,,,,,Manual Posting,,
    Points Possible,,,,,100.00,50.00,(read only)
"Aaa, One",11,007,aaa1,S1,,,
"Aaa, One",12,008,aaa2,S1,,,
"Bbb, Two",13,009,bbb,S1,,,
"Ccc, Three",14,010,ccc,S2,,,
"Łłł, Four",15,011,lll,S2,,,
"Student, Test",99,,0a1b,S1,,,
"""
WORKSHEET = """Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade)
Participant 21,One Aaa,Submitted for grading - 2 hours 5 mins late -  - ,,50.00,-
Participant 22,One Aaa,Submitted for grading -  - ,,50.00,"Monday, 1 March 2027, 9:00 AM"
Participant 23,Two Bbb,Submitted for grading -  - ,,50.00,-
Participant 24,Three Ccc,No submission -  - ,,50.00,-
"""
MOODLE = """First name,Last name,ID number,Email address,Assignment: PS1 (Real)
One,Aaa,,aaa@example.org,-
Two,Bbb,,bbb@example.org,-
"""
COLUMN = "Week 1 PS1 [Total Pts: 50 Score] |777"
BLACKBOARD = f"""Last Name\tFirst Name\tUsername\tStudent ID\t{COLUMN}
Aaa\tOne\taaa\t1\tNeeds Grading
Bbb\tTwo\tb_bb\t2\tNeeds Grading
Ccc\tThree\tccc\t3\t
"""


def table(name):
    with Path("out", name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_canvas(grade, notebook, zipped):
    export = {
        "aaaone_11_1000_ps1-1.ipynb": notebook(""),
        "aaaone_11_999_ps1.ipynb": notebook("An earlier answer."),
        "aaaone_11_1001_plot.png": "",
        "aaaone_LATE_12_903_2027_01_ps1.ipynb.json": notebook(""),
        "bbbtwo_13_904_ps1.pdf": "%PDF",
        "łłłfour_15_905_work.zip": zipped({"a/b.ipynb": notebook(""), "a/.DS_Store": ""}),
        "dddfive_16_text.html": "<p>",
    }
    assert len(grade(export)[0]) == 5
    rows, said = grade(export, roster=CANVAS)
    assert {student: (row["automatic"], row["late"]) for student, row in rows.items()} == {
        "aaaone_11": ("40", ""),
        "aaaone_12": ("40", "late"),
        "bbbtwo_13": ("0", ""),
        "cccthree_14": ("0", ""),
        "dddfive_16": ("0", ""),
        "łłłfour_15": ("40", ""),
    }
    assert rows["aaaone_11"]["file"] == "aaaone_11_1000_ps1-1.ipynb"
    assert "could not be marked" in rows["bbbtwo_13"]["check"]
    assert "not in the roster" in rows["dddfive_16"]["check"]
    assert said.splitlines()[-1].startswith("8 files: 3 marked, 1 superseded, 3 not understood, 1")
    assert len(table("files.csv")) == 9
    assert table("gradebook/ps1-canvas.csv") == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Problem Set 1 (501)"],
        ["Points Possible", "", "", "", "", "100"],
        ["Aaa, One", "11", "007", "aaa1", "S1", "80"],
        ["Aaa, One", "12", "008", "aaa2", "S1", "80"],
        ["Łłł, Four", "15", "011", "lll", "S2", "80"],
    ]
    assert "scaled from 50 to 100" in said
    grade(export, "--column", "PS10", roster=CANVAS)
    assert [row[-1] for row in table("gradebook/ps1-canvas.csv")[:3]] == ["PS10 (502)", "50", "40"]


def canvas_roster(*rows):
    return "\n".join(["Student,ID,Section,PS1 (501),PS2 (502)", *rows])


def totals(name="ps1-canvas.csv"):
    return {row[1]: row[-1] for row in table(f"gradebook/{name}")[2:]}


@pytest.mark.parametrize(
    ("path", "name", "needs_roster"),
    [
        ("aaa_one109_question_555_9001_ps1.ipynb", "Aaa, One", False),
        ("o-aaa_zo109_question_555_9001_my_1_2_ps1.ipynb", "O-Aaa, Zoë", False),
        ("aaa2109_question_555_9001_ps1.ipynb", "Aaa2", True),
        ("20231234109_question_555_9001_ps1.ipynb", "20231234", True),
        ("_109_question_555_9001_ps1.ipynb", "李, 明", True),
        ("20231234_109_9009_ps1.ipynb", "20231234", False),
        ("20231234_LATE_109_9009_1_2_ps1.ipynb", "20231234", False),
        ("aaa_2_109_9009_ps1.ipynb", "aaa_2", True),
        ("aaa_109_9009_hw1_question_2_3_ps1.ipynb", "Aaa", False),
    ],
)
def test_canvas_names_give_the_right_id(path, name, needs_roster, grade, notebook):
    export = {path: notebook(""), "bbb_two7_question_555_9002_ps1.ipynb": notebook("", wrong=True)}
    _, said = grade(export)
    assert "runs the name and the ID together" in said
    assert needs_roster or totals() == {"109": "40", "7": "0"}
    others = ['"Bbb, Two",7,S,,', "Aaa,2109,S,,", "Ccc,555,S,,", "Ddd,2,S,,"]
    if name == "Aaa2":  # with "Aaa" 2109 enrolled too, the file could be either's
        others[1] = "Eee,2109,S,,"
    rows, said = grade(export, roster=canvas_roster(f'"{name}",109,S,,', *others))
    assert totals() == {"109": "40", "7": "0"} and len(rows) == 5 and "together" not in said


def test_a_quiz_name_that_fits_two_students_stops_the_run(grade, notebook):
    roster = canvas_roster("Aaa2,109,S,,", "Aaa,2109,S,,")
    _, said = grade({"aaa2109_question_5_6_x.ipynb": notebook()}, roster=roster, status=2)
    assert "could be 2109 or 109" in said


@pytest.mark.parametrize("roster", [None, canvas_roster("Aaa,1,S,N/A,", "Bbb,2,S,N/A,")])
def test_anonymous_marks_follow_their_files_to_the_names(roster, grade, notebook, fill):
    export = {"anon_x1Y2z_71_a.ipynb": notebook(), "LATE_anon_p3Q4r_72_b.ipynb": notebook()}
    rows, said = grade(export, roster=roster)
    assert "export is anonymous" in said and not Path("out/gradebook").exists()
    assert [row["check"] for row in rows.values()] == ["", ""]
    fill("anon_x1Y2z", "ps1", written="3")
    fill("anon_p3Q4r", "ps1", written="4")
    export = {"aaa_1_71_a.ipynb": notebook(), "bbb_LATE_2_72_b.ipynb": notebook()}
    assert list(grade(export, roster=roster)[0]) == ["aaa_1", "bbb_2"]
    assert totals() == {"1": "43", "2": "44"}


def test_an_excused_student_gets_no_number(grade, notebook, fill):
    export = {"aaa_1_71_a.ipynb": notebook(""), "bbb_2_72_b.ipynb": notebook("")}
    grade(export, roster=canvas_roster("Aaa,1,S,EX,", "Bbb,2,S,,EX"))
    fill("aaa_1", "ps1", check="", written="5")
    row = grade(export)[0]["aaa_1"]  # the roster is remembered
    assert (row["total"], totals()) == ("", {"2": "40"}) and "excused" in row["check"]
    later = {"aaa_1_81_a.ipynb": notebook("", "ps2")}
    grade(later, roster=canvas_roster("Aaa,1,S,,", "Bbb,2,S,ex,EX"))
    assert totals() == {"1": "45"}


def test_a_penalty_that_canvas_may_repeat_is_named(grade, notebook, fill):
    export = {"aaa_LATE_1_71_a.ipynb": notebook(""), "bbb_2_72_b.ipynb": notebook("")}
    assert "late policy" not in grade(export)[1]
    fill("aaa_1", "ps1", adjustment="-5")
    fill("bbb_2", "ps1", adjustment="-5")
    assert "on top of your adjustment, for aaa.\n" in grade(export)[1]


def test_a_moodle_draft_is_held_until_its_flag_is_cleared(grade, notebook, fill):
    roster = WORKSHEET.replace("Two Bbb,Submitted for grading", "Two Bbb,Draft (not submitted)")
    export = {"Two Bbb_23_assignsubmission_file/ps1.ipynb": notebook("")}
    for _ in range(2):
        assert "draft" in grade(export, roster=roster)[0]["Two Bbb_23"]["check"]
        assert len(table("gradebook/ps1-moodle.csv")) == 1
    fill("Two Bbb_23", "ps1", check="")
    assert "draft" in grade(export, roster=roster)[0]["Two Bbb_23"]["notes"]
    assert table("gradebook/ps1-moodle.csv")[1][2] == "40"


def test_what_moodle_would_skip_is_named(grade, notebook, fill):
    export = {
        "One Aaa_21_assignsubmission_file/ps1.ipynb": notebook(""),
        "Two Bbb_23_assignsubmission_file/ps1.ipynb": notebook("", wrong=True),
    }
    grade(export, roster=WORKSHEET)
    fill("One Aaa_21", "ps1", adjustment="11")
    rows, said = grade(export, roster=WORKSHEET)
    assert "above its maximum" in rows["One Aaa_21"]["check"]
    assert "grade of 0, so check it for Two Bbb." in said and "a fresh worksheet" in said
    fill("One Aaa_21", "ps1", adjustment="10")
    grade(export, roster=WORKSHEET)
    assert [row[2] for row in table("gradebook/ps1-moodle.csv")[1:]] == ["50", "0"]


@pytest.mark.parametrize("joint", ["/", "_/", "_"])
def test_moodle(joint, grade, notebook):
    export = {
        f"One Aaa_21_assignsubmission_file{joint}ps1.ipynb": notebook(""),
        f"One Aaa_21_assignsubmission_onlinetext{joint}onlinetext.html": "<p>",
        f"One Aaa_22_assignsubmission_file{joint}ps1.ipynb": notebook(""),
        f"Two Bbb_23_assignsubmission_onlinetext{joint}onlinetext.html": "<p>",
    }
    assert list(grade(export)[0]) == ["One Aaa_21", "One Aaa_22", "Two Bbb_23"]
    rows, _ = grade(export, roster=WORKSHEET)
    assert [row["late"] for row in rows.values()] == ["late: 2 hours 5 mins", "", "", ""]
    assert [row[:4] for row in table("gradebook/ps1-moodle.csv")] == [
        ["Identifier", "Full name", "Grade", "Last modified (grade)"],
        ["Participant 21", "One Aaa", "40", "-"],
        ["Participant 22", "One Aaa", "40", "Monday, 1 March 2027, 9:00 AM"],
    ]
    assert "grading worksheet" in grade(export, roster=MOODLE, status=2)[1]
    rows, _ = grade(dict(list(export.items())[:2]), roster=MOODLE)
    assert list(rows) == ["bbb@example.org", "One Aaa_21", "One Aaa_22"]
    assert rows["One Aaa_22"]["check"] == "not in the roster"
    assert not Path("out/gradebook/ps1-moodle.csv").exists()
    assert [row[:2] for row in table("gradebook/ps1-moodle-gradebook.csv")] == [
        ["Email address", "Assignment: PS1 (Real)"],
        ["aaa@example.org", "40"],
    ]


@pytest.mark.parametrize("receipts", [True, False])
@pytest.mark.parametrize("title", ["Week 1 PS1", "gradebook/Week_1"])
def test_blackboard(title, receipts, grade, notebook):
    export = {
        f"{title}_aaa_attempt_2027-02-16-09-00-00_a.ipynb": notebook(""),
        f"{title}_aaa_attempt_2027-02-14-09-00-00_ps1.ipynb": notebook("An earlier answer."),
        f"{title}_b_bb_attempt_2027-02-15-23-59-59_ps1.ipynb": notebook(""),
    }
    if receipts:
        export[f"{title}_b_bb_attempt_2027-02-15-23-59-59.txt"] = "Name: Two Bbb (b_bb)\r\n"
    rows, _ = grade(export, "--due", "2027-02-15", roster=BLACKBOARD)
    assert {student: row["late"] for student, row in rows.items()} == {
        "aaa": "late: 2027-02-16 09:00:00", "b_bb": "", "ccc": ""
    }  # fmt: skip
    assert table("gradebook/ps1-blackboard.csv") == [
        ["Username", COLUMN, "Feedback to Learner", "Feedback Format"],
        ["aaa", "40", "Tests: 40. Written: 0.", "HTML"],
        ["b_bb", "40", "Tests: 40. Written: 0.", "HTML"],
    ]


@pytest.mark.parametrize(
    ("paths", "students"),
    [
        (["Copy of ps1 - A.ipynb", "Copy of ps1 - B.ipynb"], ["A", "B"]),
        (["aaa_ps1.ipynb", "aaa_ps1_final.ipynb", "bbb_ps1.pdf", "syllabus.pdf"], ["aaa", "bbb"]),
        (["new_ps1_work.ipynb", "new_ps1_plot.png", "ps1_figure.png"], ["new"]),
        (["aaa/w_2027_01_ps1.ipynb", "bbb/w_2027_01_ps1.ipynb"], ["aaa", "bbb"]),
        (["class/aaa/ps1.ipynb", "class/bbb/ps1.ipynb"], ["aaa", "bbb"]),
        (["all/aaa_1_5_x.ipynb", "all/bbb_2_6_x.ipynb", "all/readme.txt"], ["aaa_1", "bbb_2"]),
        (["LATE_anon_a1B2c_5_x.ipynb", "anon_d3E4f_6_x.ipynb"], ["anon_a1B2c", "anon_d3E4f"]),
        (["Zoe\u0308/ps1.ipynb", "Zoë\\b.ipynb", "../../bbb/ps1.ipynb"], ["bbb", "Zoë"]),
        ([f"PS1_aaa_attempt_2027-02-14-09-00-0{n}_x.ipynb" for n in (1, 2)], ["aaa"]),
    ],
)
def test_nobody_is_lost_merged_or_split(paths, students, grade, notebook):
    rows, _ = grade({path: notebook() if path.endswith("ipynb") else "" for path in paths})
    assert list(rows) == students


@pytest.mark.parametrize(
    "paths",
    [
        ["Week 1 ps1 - A.ipynb", "Week 1 ps1 - B.ipynb"],
        ["ps1.ipynb", "ps1 (1).ipynb"],
        ["aaa.ipynb", "aaa (1).ipynb"],
        ["One Aaa/ps1.ipynb", "one_aaa_ps1.ipynb"],
        ["aaa_1_5_ps1.ipynb", "aaa_ps1.ipynb"],
        ["a/Aaa_1_assignsubmission_file/x.ipynb", "b/Aaa_2_assignsubmission_file/x.ipynb"],
    ],
)
def test_a_doubt_stops_the_run(paths, grade, notebook):
    _, said = grade({path: notebook() for path in [*paths, "zzz.ipynb"]}, status=2)
    assert all(path in said for path in paths) and "one student or two?" in said
    assert not Path("out").exists()


def test_a_roster_joins_a_file_sent_by_email_and_refuses_a_guess(grade, notebook):
    rows, _ = grade({"bbbtwo_13_9_x.pdf": "", "Two Bbb - ps1.ipynb": notebook()}, roster=CANVAS)
    assert len(rows) == 5 and rows["bbbtwo_13"]["automatic"] == "40"
    assert "could be 11 or 12" in grade({"One Aaa.ipynb": notebook()}, roster=CANVAS, status=2)[1]
    assert "nobody who" in grade({"zzz_1_2_x.ipynb": notebook()}, roster=CANVAS, status=2)[1]


def test_a_students_zip_is_read_within_limits(grade, notebook, zipped, monkeypatch):
    monkeypatch.setattr(files, "_LARGEST", 2000)
    deep = notebook()
    for _ in range(5):
        deep = zipped({"x.zip": deep})
    rows, _ = grade(
        {
            "aaa.zip": zipped({"../../ps1.ipynb": notebook()}),
            "big.zip": zipped({"a.ipynb": " " * 1500, "ps1.ipynb": notebook() + " " * 1500}),
            "cut.zip": zipped({"ps1.ipynb": notebook()})[:-30],
            "deep.zip": deep,
        }
    )
    assert rows["aaa"]["automatic"] == "40"
    for student, note in ("big", "over 100 MB"), ("cut", "damaged"), ("deep", "too deep"):
        assert note in rows[student]["notes"] and rows[student]["check"]
    assert sorted(path.name for path in Path().iterdir()) == ["export.zip", "out"]


def test_a_name_that_the_code_page_lacks(grade, notebook, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw := io.BytesIO(), "cp1252"))
    rows, _ = grade({"Łłł/ps1.ipynb": notebook(), "a:b/ps1.ipynb": notebook()})
    assert rows["Łłł"]["automatic"] == "40" and rb"\u0141" in raw.getvalue()
    assert {path.stem for path in Path("out/feedback").iterdir()} == {"Łłł", "a_b"}
