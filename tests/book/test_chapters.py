"""Rules that hold for every chapter, checked on the sources and the stored notebooks."""

import re
from pathlib import Path

import nbformat
import pytest
import yaml

from tools import notebooks

CHAPTERS = notebooks.CHAPTERS
PAGES = sorted(CHAPTERS.glob("*.md"))
PATH = re.compile(
    r"(?<![\w.:/])/(home|Users|root|tmp|var|usr|opt|work)/|\b[A-Z]:\\\w+\\|site-packages"
)
PAPER_LABEL = r"(?:eq|assumption|corollary|lemma|proposition|remark|theorem)-(\d+)"

every_chapter = pytest.mark.parametrize("source", notebooks.sources(), ids=lambda path: path.stem)


def code_cells(source):
    stored = nbformat.read(source.with_suffix(".ipynb"), as_version=4)
    return [cell for cell in stored.cells if cell.cell_type == "code"]


def test_contents_list_every_page_and_every_notebook():
    contents = yaml.safe_load((CHAPTERS.parent / "_toc.yml").read_text(encoding="utf-8"))
    listed = [entry["file"] for part in contents["parts"] for entry in part["chapters"]]
    executable = notebooks.sources()
    expected = [f"{page.stem}.ipynb" if page in executable else page.stem for page in PAGES]
    assert sorted(Path(name).name for name in [contents["root"], *listed]) == sorted(expected)
    assert {path.with_suffix(".md") for path in CHAPTERS.glob("*.ipynb")} == set(executable)


@every_chapter
def test_notebook_matches_its_source(source):
    assert not notebooks.differences(source), f"run: make notebooks CHAPTERS={source.stem}"


@every_chapter
def test_nbval_compares_every_cell(source):
    """nbval passes a cell that was never run, or that carries one of its marks."""
    cells = code_cells(source)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        marks = " ".join([cell.source, *cell.metadata.get("tags", [])])
        assert not re.search("nbval[-_]|raises-exception|skip-execution", marks, re.I), cell.source


@every_chapter
def test_outputs_hold_no_warning_path_or_dead_widget(source):
    for cell in code_cells(source):
        for output in cell.outputs:
            data = output.get("data", {})
            text = " ".join([output.get("text", ""), *(data[k] for k in data if "text" in k)])
            assert output.output_type != "error", cell.source
            assert output.get("name") != "stderr", text
            assert not re.search(r"\w+Warning\b| at 0x[0-9a-f]+", text), text
            assert not PATH.search(text), text
            assert notebooks.WIDGET not in data and notebooks.LIVE not in text


@every_chapter
def test_figures_have_a_name_a_caption_and_alt_text(source):
    for cell in code_cells(source):
        if any("image/png" in output.get("data", {}) for output in cell.outputs):
            options = cell.metadata.get("mystnb", {})
            assert len(cell.outputs) == 1, f"the caption would repeat:\n{cell.source}"
            assert options.get("figure", {}).get("name"), cell.source
            assert options.get("figure", {}).get("caption", "").strip(), cell.source
            assert options.get("image", {}).get("alt", "").strip(), cell.source


@every_chapter
def test_two_folded_cells_have_something_between_them(source):
    """Otherwise the page shows one "Show the code" bar on top of another."""
    after_a_bar = False
    for cell in nbformat.read(source.with_suffix(".ipynb"), as_version=4).cells:
        tags, outputs = cell.metadata.get("tags", []), cell.get("outputs")
        assert not (after_a_bar and "hide-input" in tags), cell.source
        if outputs or not {"remove-input", "remove-cell"} & set(tags):
            after_a_bar = "hide-input" in tags and not outputs


@every_chapter
def test_jupyterlab_shows_the_papers_numbers_and_no_others(source):
    text = source.read_text(encoding="utf-8")
    assert "numbering: {equation: false}" in notebooks.read(source).cells[0].source
    assert not re.findall(rf"\$\$ *\({PAPER_LABEL}\)", text), "use {math}, with an :enumerator:"
    for options in re.findall(r"(?:^ *:\w+:.*\n)+", text, re.M):
        label = re.findall(rf":label: {PAPER_LABEL}\n", options)
        assert re.findall(r":enumerator: (\S+)", options) == label, options


@every_chapter
def test_every_exercise_has_a_folded_solution(source):
    text = source.read_text(encoding="utf-8")
    exercises = re.findall(r"\{exercise(?:-start)?\}.*\n:label: (\S+)", text)
    folded = re.findall(r"\{solution(?:-start)?\} (\S+)\n(?::.*\n)*?:class: dropdown", text)
    assert len(exercises) == len(re.findall(r"\{exercise(?:-start)?\}", text))
    assert sorted(folded) == sorted(exercises)
