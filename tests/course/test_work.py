"""Work in an unexpected place is run, or held back and shown to the marker."""

import base64
import io
import json
import re
import threading
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tools.course import work
from tools.course.marking import mark
from tools.course.sources import NO_ANSWER, problem_sets
from tools.course.submissions import find
from tools.export import setting_up

pytestmark = pytest.mark.slow

SETS = problem_sets()
MEMO = "North needs a rota that follows the week, and South needs a wider margin. " * 3
TASK = f"def {SETS['ps1'].functions[0]}(counts):\n    return 1\n"


def code(source, *outputs):
    return {"cell_type": "code", "source": source, "outputs": list(outputs)}


def png(pixels):
    Image.fromarray(pixels.astype("uint8")).save(raw := io.BytesIO(), "PNG")
    return base64.b64encode(raw.getvalue()).decode()


def page():
    return Path("out/written-answers.html").read_text(encoding="utf-8")


def exported():
    return len(Path("out/gradebook/ps1-canvas.csv").read_text().splitlines()) - 2


@pytest.mark.parametrize(
    "source",
    [MEMO, "# North needs a rota", f"print('{MEMO}')", f"{TASK}# {MEMO}", f'{TASK}"""{MEMO}"""'],
)
def test_a_memo_in_a_code_cell_is_held_back_and_shown(source, grade, notebook, fill):
    row = grade(export := {"aaa_1_5_x.ipynb": notebook(NO_ANSWER, "ps1", code(source))})[0]["aaa_1"]
    assert (row["written"], row["total"], exported()) == ("to mark", "", 0) and row["check"]
    assert "North needs a rota" in page().partition("<details open>")[2]
    fill("aaa_1", "ps1", written="6")
    assert grade(export)[0]["aaa_1"]["total"] == "46" and exported() == 1
    changed = notebook(NO_ANSWER, "ps1", code(source.replace("North", "East")))
    assert "has changed" in grade({"aaa_1_6_x.ipynb": changed})[0]["aaa_1"]["check"]


def test_a_memo_in_a_file_of_its_own_is_held_back_and_named(grade, notebook):
    rows, _ = grade({"aaa_1_5_x.ipynb": notebook(""), "aaa_1_6_memo.pdf": "%PDF-1.7"})
    assert rows["aaa_1"]["written"] == "to mark" and "aaa_1_6_memo.pdf" in page()


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("solved", [True, False])
def test_what_was_handed_out_is_not_added_work(name, solved, hand_in, tmp_path):
    set_up = [setting_up.first_cell().source]
    path = hand_in(tmp_path / "aaa.ipynb", name, solved=solved, first=set_up)
    cells = json.loads(path.read_bytes())["cells"]
    bare = [{key: cell[key] for key in ("cell_type", "source")} for cell in cells]
    (tmp_path / "bbb.ipynb").write_text(json.dumps({"cells": bare}))
    assert [(work.added(one), work.switched(one)) for one in find(tmp_path, SETS, [])] == [
        ([], {})
    ] * 2


def test_an_answer_that_was_switched_to_markdown_earns_its_points(hand_in, tmp_path):
    path = hand_in(tmp_path / "aaa.ipynb", "ps3")
    notebook = json.loads(path.read_bytes())
    first, second, third = [f"ps3-{name}" for name in SETS["ps3"].functions[:3]]
    cells = {cell["id"]: cell for cell in notebook["cells"]}
    cells[first]["cell_type"], cells[second]["cell_type"] = "markdown", "raw"
    quoted = f"def {third.removeprefix('ps3-')}(): ..."  # an earlier try, which must not be run
    place = notebook["cells"].index(cells[third]) + 1
    notebook["cells"].insert(place, {"cell_type": "markdown", "source": quoted})
    path.write_text(json.dumps(notebook))
    result = mark(*find(tmp_path, SETS, []), 60, threading.Event())
    assert result.points == 40 and result.text == f"{quoted}\n\nMy own view."
    assert ["was run as one" in note for note in result.notes] == [True, True]


def test_experiments_outputs_and_pictures_are_shown_inert(grade, notebook):
    red, attack = png(np.full((30, 40, 3), [255, 0, 0])), "<script>alert(1)</script>"
    more = [
        code(
            f"experiment()  # {attack}",
            {"output_type": "stream", "text": ["mean 3.25\n", attack]},
            {"output_type": "display_data", "data": {"image/png": red}},
            {"output_type": "display_data", "data": {"image/png": '"><img src=x onerror=x>'}},
            {"output_type": "display_data", "data": {"text/html": attack, "image/svg+xml": attack}},
            {"output_type": "error", "ename": "KeyError", "evalue": "\x1b[31m'day'"},
        ),
        code("malformed()", 7),
        {"cell_type": "markdown", "source": "", "attachments": {"a": {"image/png": red}}},
        {"cell_type": "markdown", "source": f"![b](data:image/png;base64,{red})"},
    ]
    assert grade({"aaa.ipynb": notebook("A view.", "ps1", *more)})[0]["aaa"]["automatic"] == "40"
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(html := page())
    assert not {"script", "svg", "a", "iframe"} & {tag for tag, _ in tags} and red not in html
    pictures = [found for tag, found in tags if tag == "img"]
    assert [set(found) for found in pictures] == [{"alt", "src"}] * 3
    for found in pictures:
        raw = base64.b64decode(found["src"].removeprefix("data:image/jpeg;base64,"))
        assert np.allclose(Image.open(io.BytesIO(raw)), [255, 0, 0], atol=3)
    for words in "experiment()", "mean 3.25", "KeyError: &#x27;day", "malformed()", "not shown: 1.":
        assert words in html


def test_a_flood_is_cut_and_hides_no_memo(grade, notebook):
    noise = {"data": {"image/png": png(np.random.default_rng(1).integers(0, 256, (400, 400, 3)))}}
    flood = code("flood()", *[{"text": "<" * 10**5}] * 30, *[noise] * 6)
    grade({"aaa.ipynb": notebook("", "ps1", flood, code(f"# {MEMO}"))})
    html = page()
    assert len(html) < 700_000 and MEMO.strip() in html and "<img" in html
    assert re.search(r"not shown: \d+\. See aaa.ipynb", html)
