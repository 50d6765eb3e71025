"""The plain notebook of sample.md, which uses each device of the book once."""

import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from bs4 import BeautifulSoup
from docutils import nodes
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from sphinx.errors import ExtensionError

from tools import notebooks
from tools.export.blocks import blocks
from tools.export.inline import inline
from tools.export.page import Page

pytestmark = pytest.mark.slow

ROOT = notebooks.CHAPTERS.parent
SITE = "https://owner.github.io/NAME"
CONTENTS = """
format: jb-book
root: chapters/bibliography
parts:
  - numbered: 1
    chapters: [{file: chapters/sample.ipynb}, {file: chapters/glossary}]
"""
GLOSSARY = "# Glossary\n\n```{glossary}\ndispersion\n  Variance over mean.\n\nload\n  Work.\n```\n"
READER = MarkdownIt("gfm-like", {"linkify": False}).use(dollarmath_plugin)


def stored_sample():
    """The sample as `make notebooks` would store it, with made-up outputs."""
    notebook = notebooks.read(ROOT / "tests/book/sample.md")
    for cell in notebook.cells:
        if quoted := notebooks.quotations(cell):
            result = {"data": {"text/plain": "'2.43'"}}
            cell.metadata[notebooks.QUOTED] = [{"expression": e, "result": result} for e in quoted]
        if "parameters" in cell.metadata.get("tags", []):
            cell.metadata.tags.append("remove-cell")  # as on the front page
        if "mystnb" in cell.metadata:
            cell.outputs = [nbformat.v4.new_output("display_data", {"image/png": "AAAA"})]
    return notebook


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    book = tmp_path_factory.mktemp("book")
    (chapters := book / "chapters").mkdir()
    for name in ("bibliography.md", "references.bib"):
        shutil.copy(notebooks.CHAPTERS / name, chapters)
    (chapters / "glossary.md").write_text(GLOSSARY, encoding="utf-8")
    nbformat.write(stored_sample(), chapters / "sample.ipynb")
    (book / "_toc.yml").write_text(CONTENTS, encoding="utf-8")
    config = (ROOT / "_config.yml").read_text(encoding="utf-8")
    config = re.sub(r"\n  url: .*", "\n  url: https://github.com/OWNER/NAME", config)
    (book / "_config.yml").write_text(config, encoding="utf-8")
    code = "import sys, tools.export.__main__ as m; m.export(*map(m.Path, sys.argv[1:]))"
    subprocess.run([sys.executable, "-c", code, book, book / "_build"], cwd=ROOT, check=True)
    with zipfile.ZipFile(book / "_build/out/notebooks.zip") as packed:
        return {Path(name).name: packed.read(name) for name in packed.namelist()}


@pytest.fixture(scope="module")
def notebook(archive):
    return nbformat.reads(archive["sample.ipynb"].decode(), 4)


@pytest.fixture(scope="module")
def page(notebook):
    cells = (READER.render(cell.source) for cell in notebook.cells if cell.cell_type == "markdown")
    return BeautifulSoup("".join(cells), "html.parser")


def words(page, selector):
    return [" ".join(tag.get_text().split()) for tag in page.select(selector)]


def test_the_zip_holds_all_that_its_requirements_name(archive):
    wheel, *others = archive["requirements.txt"].decode().split()
    assert re.fullmatch(r"\./(robustqed-.*\.whl)\[explorers\]", wheel)[1] in archive
    assert others == ["jupyterlab"] and b"sample.ipynb" in archive["README.txt"]


def test_it_is_valid_and_unpaired_and_shows_no_markup_or_label(notebook, page):
    nbformat.validate(notebook)
    assert "jupytext" not in notebook.metadata
    assert not re.search(r"\{[a-z:]+\}`|:::|\[\^|\*\*|eq-27|sample-|numbering:", page.get_text())


def test_numbers_are_those_of_the_site(page):
    assert re.findall(r"\\tag\{(.*?)\}", str(page)) == ["1", "27", "1.1"]
    assert words(page, "h1") == ["1. A title with no maths in it"]
    assert "Theorem 2 (Robust approximation)" in words(page, "blockquote strong")
    assert "Exercise 1.1 (A short title)" in words(page, "h3")
    text = " ".join(words(page, "p"))
    assert "Theorem 2 is (27); see Figure 1.1, Exercise 1.1 and Bibliography." in text
    assert "The variance is 2.43 times the mean.1 That" in text
    assert "allows. 1 A remark on a misprint" in text
    assert r"Figure 1.1. Say what to see. Maths such as \beta = 1 works here." in text


def test_a_formula_in_a_box_stays_on_one_line(notebook):
    lines = [line for cell in notebook.cells for line in cell.source.splitlines()]
    assert {line.count("$$") for line in lines} == {0, 2}


def test_each_link_has_a_target(page):
    links = {link["href"] for link in page.select("a[href]")}
    inside = {link[1:] for link in links if link.startswith("#")}
    assert len(inside) == 4 and inside == {anchor["id"] for anchor in page.select("a[id]")}
    assert f"{SITE}/chapters/glossary.html#term-dispersion" in links
    assert all(link.startswith(("#", "https://")) for link in links)


def test_without_a_site_links_lead_to_other_notebooks_or_nowhere():
    files = {"chapters/model": "model.ipynb", "chapters/api": "api.md"}
    page = Page.__new__(Page)
    page.docname, page.site = "chapters/sample", None
    page.app = SimpleNamespace(env=SimpleNamespace(all_docs=files, doc2path=files.get))
    links = [nodes.reference("", "it", refuri=uri) for uri in ("model.html#eq", "api.html#size")]
    assert [page.inline([link]) for link in links] == ["[it](model.ipynb)", "it"]


def test_the_terms_and_works_that_it_mentions_come_with_it(page):
    glossary, works = (words(part, "li") for part in page.select("h2 + ul")[-2:])
    assert glossary == ["dispersion. Variance over mean."]
    assert len(works) == 3 and sum(work.count("Robust heavy-traffic") for work in works) == 1


def test_answers_proofs_and_solutions_are_folded(notebook, page):
    folded = " ".join(words(page, "details:not([open]) > p"))
    assert all(text in folded for text in ("Right.", "No.", "Folded text", "Words, then cells"))
    assert "(c) Only if demand is overdispersed." in words(page, "blockquote > p")
    (heading,) = (c for c in notebook.cells if c.metadata.get("jp-MarkdownHeadingCollapsed"))
    assert heading.source == "#### Solution"
    assert notebook.metadata.colab.collapsed_sections == [heading.metadata.id]


def test_all_the_code_is_there_with_its_outputs_and_checks_are_folded(notebook):
    first, *cells = (cell for cell in notebook.cells if cell.cell_type == "code")
    stored = [cell for cell in stored_sample().cells if cell.cell_type == "code"]
    for cell, source in zip(cells, stored, strict=True):
        hidden = bool({"hide-input", "remove-input"} & set(source.metadata.get("tags", [])))
        assert re.fullmatch("# @title .*\n" * hidden + re.escape(source.source), cell.source)
        assert (cell.metadata.get("cellView") == "form") == ("jupyter" in cell.metadata) == hidden
        assert [out.data for out in cell.outputs] == [out.data for out in source.outputs]
    assert first is notebook.cells[0] and f"{SITE}/robustqed-" in first.source


def test_the_reader_is_told_that_the_text_keeps_the_books_numbers(notebook):
    place = next(n for n, cell in enumerate(notebook.cells) if cell.metadata.get("tags"))
    assert "stay those of the book" in notebook.cells[place + 1].source


@pytest.mark.parametrize("text", [r"$5 and $6", "a*b*c_d_ `e`", r"[1](2) \(x\) <b> &amp; | ~~x~~"])
def test_text_is_never_read_as_markup(text):
    shown = BeautifulSoup(READER.render(inline([nodes.Text(text)], None)), "html.parser")
    assert shown.get_text().strip() == text


def test_an_unknown_construct_is_an_error():
    with pytest.raises(ExtensionError, match="no form for this image node"):
        inline([nodes.image(uri="a.png")], None)
    with pytest.raises(ExtensionError, match="no form for this container node"):
        list(blocks([nodes.container(classes=["sd-tab-set"])], None))
