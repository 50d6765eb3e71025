"""Build sample.md, which uses each device of the book once, with the book's own settings."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup

from tools import notebooks
from tools.course.slides.cutting import cut

pytestmark = pytest.mark.slow

ROOT = notebooks.CHAPTERS.parent
CONTENTS = """
format: jb-book
root: chapters/bibliography
parts:
  - caption: Sample
    numbered: 1
    chapters:
      - file: chapters/sample.ipynb
      - file: chapters/glossary
      - glob: chapters/blank*
"""
GLOSSARY = "# Glossary\n\n```{glossary}\ndispersion\n  Variance over mean.\n```\n"


def build(folder, text, setting="", remote=None):
    chapters = folder / "chapters"
    chapters.mkdir()
    for name in ("bibliography.md", "references.bib"):
        shutil.copy(notebooks.CHAPTERS / name, chapters)
    (chapters / "glossary.md").write_text(GLOSSARY, encoding="utf-8")
    for number in range(3):  # Sphinx reads in parallel, as for the book, only from six pages on.
        (chapters / f"blank{number}.md").write_text("# Blank\n", encoding="utf-8")
    (chapters / "sample.md").write_text(text, encoding="utf-8")
    nbformat.write(notebooks.read(chapters / "sample.md"), chapters / "sample.ipynb")
    (folder / "_toc.yml").write_text(CONTENTS, encoding="utf-8")
    lines = (ROOT / "_config.yml").read_text(encoding="utf-8").splitlines()
    lines = [f'  url: "{setting}"' if line.startswith("  url:") else line for line in lines]
    (folder / "_config.yml").write_text("\n".join(lines), encoding="utf-8")
    if remote:
        subprocess.run(["git", "init", "--quiet"], cwd=folder, check=True)
        subprocess.run(["git", "remote", "add", "origin", remote], cwd=folder, check=True)
    result = subprocess.run(
        [
            sys.executable,
            "-c",
            "from jupyter_book.cli.main import main; main()",
            "build",
            "-Wn",
            ".",
        ],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        errors="replace",
    )
    assert result.returncode == 0, result.stdout + result.stderr
    page = folder / "_build/html/chapters/sample.html"
    return BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser")


def words(page, selector):
    return [" ".join(tag.get_text().split()) for tag in page.select(selector)]


def outside_buttons(page):
    return {link["href"] for link in page.select(".article-header-buttons a[href^=http]")}


SAMPLE = Path(__file__).with_name("sample.md").read_text(encoding="utf-8")
# What the extensions of tools/book act on, beyond the devices of the sample.
PROBES = """
The hedge is $h$, and no more.

```{code-cell} ipython3
import ipykernel
import ipywidgets
import psutil

reader, above = psutil.Process().parents()[:2]
print("Read by a worker:", reader.cmdline() == above.cmdline())
print("Transport:", ipykernel.get_connection_info(unpack=True)["transport"])
ipywidgets.IntSlider()
```
"""


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return build(tmp_path_factory.mktemp("book"), SAMPLE + PROBES)


@pytest.mark.skipif(sys.platform == "win32", reason="chapters run one at a time there")
def test_chapters_run_in_parallel_in_kernels_that_cannot_pick_the_same_port(page):
    assert "Read by a worker: True\nTransport: ipc" in page.get_text()


def test_a_page_holds_no_script_that_only_a_live_session_can_use(page):
    assert "IntSlider" in page.get_text()
    scripts = "".join(map(str, page.select("script:not([type='text/x-thebe-config'])"))).lower()
    assert "thebe" not in scripts and "widget-state" not in scripts


def test_a_formula_is_set_in_pieces_that_can_wrap(page):
    (pieces,) = page.select("#equation-sample-eq-load .pieces")
    assert pieces.get_text().count(r"\[") == 3


def test_a_comma_stays_with_the_formula_before_it(page):
    assert r"\(h\)," in words(page, ".unbroken")


def test_a_mark_for_the_slides_reaches_the_deck(page):
    assert any("The idea of the proof stays in view." in slide.body for slide in cut(str(page)))


def test_results_and_equations_keep_the_papers_numbers(page):
    assert words(page, "#theorem-2 > .admonition-title") == ["Theorem 2 (Robust approximation)"]
    assert words(page, ".eqno") == ["(1)#", "(27)#", "(1.1)#"]
    assert words(page, "article p a[href='#theorem-2']") == ["Theorem 2"]
    assert words(page, "article p a[href='#equation-eq-27']") == ["(27)"]


def test_text_quotes_a_cell(page):
    assert any(
        p.startswith("The variance is 2.43 times the mean.") for p in words(page, "article p")
    )


def test_figure_has_number_caption_alt_text_and_folded_code(page):
    assert words(page, "#sample-fig-paths figcaption")[0].startswith("Figure 1.1 Say what to see.")
    assert page.select_one("#sample-fig-paths img")["alt"].startswith("Describe the picture")
    assert any("plt.show()" in code for code in words(page, "details:not([open])"))


def test_claims_are_out_of_sight_and_a_false_one_fails_the_build(page, tmp_path):
    assert "assert" not in page.select_one("article").get_text()
    opening = SAMPLE[: SAMPLE.index("## A result of the paper")]
    with pytest.raises(AssertionError, match="stderr was found in the cell outputs of cell 6"):
        build(tmp_path, opening.replace("variance = 208", "variance = 100"))


def test_each_choice_of_a_question_is_folded_and_needs_no_script(page):
    choices = words(page, ".self-check details:not([open]) > summary")
    assert choices[0] == "No: there is capacity to spare." and len(choices) == 3


def test_table_is_a_table_that_can_scroll(page):
    cells = words(page, ".cell_output .pst-scrollable-table-container td")
    assert cells == ["5", "0.714", "10", "1.429"]


def test_solution_is_folded_and_has_run(page):
    assert words(page, ".solution.dropdown .cell_output") == ["14.422"]


def test_live_figure_has_one_still_with_its_alt_text_and_brings_its_own_script(page):
    (still,) = page.select("#sample-fig-live .live-figure img")
    assert still["src"].endswith(".png") and still["alt"] == "A curve that rises from 0 to 1."
    assert "The area below is 0.20" in page.select_one("#sample-fig-live script").string
    assert not page.select("script[src*='//'], link[href*='//']")


def test_the_download_button_gives_the_plain_notebook_and_the_zip(page, tmp_path_factory):
    links = [link["href"] for link in page.select(".dropdown-download-buttons a")]
    assert links == ["../_sources/chapters/sample.ipynb", "../notebooks.zip"]
    plain = tmp_path_factory.getbasetemp() / "book0/_build/html/chapters" / links[0]
    assert "The variance is 2.43 times" in plain.read_text(encoding="utf-8")


def test_no_address_gives_no_buttons(page):
    assert page.select(".article-header-buttons")
    assert outside_buttons(page) == set()


@pytest.mark.parametrize(
    ("setting", "name"), [("", "OWNER/REMOTE"), ("https://github.com/OWNER/SET", "OWNER/SET")]
)
def test_an_address_gives_binder_and_source_buttons(tmp_path, setting, name):
    no_code = SAMPLE[: SAMPLE.index("```{code-cell}")]
    buttons = outside_buttons(build(tmp_path, no_code, setting, "git@github.com:OWNER/REMOTE.git"))
    assert buttons >= {
        f"https://mybinder.org/v2/gh/{name}/main?urlpath=lab/tree/chapters/sample.ipynb",
        f"https://github.com/{name}/blob/main/chapters/sample.ipynb?plain=1",
        f"https://github.com/{name}",
        f"https://colab.research.google.com/github/{name}/blob/colab-notebooks/sample.ipynb",
    }
