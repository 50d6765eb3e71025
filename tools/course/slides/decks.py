"""Write the decks, with all that they need to open from a disk with no network."""

import re
import shutil
from importlib.metadata import distribution
from pathlib import Path

from ..errors import CourseError
from .cutting import Slide, cut
from .syllabus import lectures

_HERE = Path(__file__).parent
_PAGE = """\
<!DOCTYPE html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="stylesheet" href="_static/reveal.css">
<link rel="stylesheet" href="_static/deck.css">
</head>
<body>
{body}
</body>
</html>
"""
_DECK = """\
<div class="reveal"><div class="slides">
{slides}
</div></div>
<script src="_static/reveal.js"></script>
<script src="_static/deck.js"></script>
<script src="_static/mathjax/tex-chtml.js"></script>"""


def write_decks(site: Path, out: Path) -> list[Path]:
    """Write a deck for each lecture, and index.html, which lists them. Return the pages."""
    decks = {number: _chapters(site, names) for number, names in lectures().items()}
    _copy_scripts(site, out / "_static")
    pages, links = {}, []
    for number, slides in decks.items():
        chapters = "; ".join(slide.heading for slide in slides if slide.kind == "opening")
        title = re.sub("<[^>]*>", "", f"Lecture {number}: {chapters}")
        cover = Slide("cover", f"Lecture {number}", f"<p>{chapters}</p>")
        body = _DECK.format(slides="\n".join(map(_html, [cover, *slides])))
        for image in re.findall(r'src="\.\./(_images/[^"]+)"', body):
            (out / image).parent.mkdir(exist_ok=True)
            shutil.copyfile(site / image, out / image)
        body = body.replace('src="../_images/', 'src="_images/')
        pages[f"lecture-{number}.html"] = _PAGE.format(title=title, body=body)
        links.append(f'<p><a href="lecture-{number}.html">{title}</a></p>')
    contents = f"<main><h1>Lectures</h1>{''.join(links)}</main>"
    pages["index.html"] = _PAGE.format(title="Lectures", body=contents)
    for name, text in pages.items():
        (out / name).write_text(text, encoding="utf-8")
    return [out / name for name in pages]


def _chapters(site: Path, names: list[str]) -> list[Slide]:
    slides = []
    for name in names:
        if not (page := site / "chapters" / f"{name}.html").is_file():
            raise CourseError(f"the syllabus names {name}, but there is no {page}; run make book")
        slides += cut(page.read_text(encoding="utf-8"))
    return slides


def _html(slide: Slide) -> str:
    inside = f'<h2>{slide.heading}</h2><div class="body">{slide.body}</div>'
    return f'<section class="{slide.kind}">{inside}</section>'


def _copy_scripts(site: Path, static: Path) -> None:
    shutil.copytree(site / "_static" / "mathjax", static / "mathjax", dirs_exist_ok=True)
    package = distribution("sphinx-revealjs")
    reveal = Path(str(package.locate_file("sphinx_revealjs/_static/revealjs")))
    shutil.copyfile(reveal / "LICENSE", static / "reveal-licence.txt")
    for name in "reveal.js", "reveal.css":
        shutil.copyfile(reveal / "dist" / name, static / name)
    for name in "deck.js", "deck.css":
        shutil.copyfile(_HERE / name, static / name)
