"""Open every page of the built book in Chromium, at desktop and phone width.

Fails on raw TeX, a MathJax error, a script error, a broken image or internal link, a formula or
shown code that is cut off, a page that scrolls sideways, a question that the keyboard cannot open,
or a request to any server but the book's own. The module `sliders` then tries each live figure.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from urllib.parse import unquote, urlsplit

from playwright.sync_api import Browser, Page, ViewportSize

from . import plotted, sliders
from .browser import chromium, fenced_page, find_chromium, serve

SCREENS: dict[str, ViewportSize] = {
    "desktop": {"width": 1280, "height": 900},
    "phone": {"width": 375, "height": 740},
}
_BROWSERS = 2  # at once, since each spends much of its time waiting
_INSPECT = Path(__file__).with_name("page.js").read_text(encoding="utf-8")


def pages_of(site: Path) -> list[str]:
    """List the pages, leaving out the theme's templates in folders such as _static."""
    paths = (path.relative_to(site).as_posix() for path in site.rglob("*.html"))
    return sorted(path for path in paths if not path.startswith("_"))


def _visit(page: Page, url: str) -> Iterator[tuple[str, dict[str, list[str]]]]:
    """Load one page, and yield its faults, links and anchors on each screen in turn."""
    events: list[str] = []
    page.on("pageerror", lambda error: events.append(f"script error: {error.message}"))
    page.on(
        "response",
        lambda reply: (
            None if reply.status < 400 else events.append(f"missing file: {_path(reply.url)}")
        ),
    )
    page.goto(url, wait_until="networkidle", timeout=120_000)
    for screen, size in SCREENS.items():
        page.set_viewport_size(size)
        unanswered = list(_answer_a_question(page))
        found: dict[str, list[str]] = page.evaluate(_INSPECT)
        found["faults"] += events + unanswered
        yield screen, found


def _answer_a_question(page: Page) -> Iterable[str]:
    """Go from the first choice of a self-check question to the second by keyboard, and open it."""
    choices = page.locator(".self-check details")
    if choices.count():
        choices.evaluate_all("all => all.forEach((choice) => (choice.open = false))")
        choices.first.locator("summary").focus()
        explanation = choices.nth(1).locator("summary + *")
        was_hidden = explanation.is_hidden()
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        if not (was_hidden and explanation.is_visible()):
            yield "Tab and Enter do not open the answer to a self-check question"


def _path(url: str) -> str:
    path = unquote(urlsplit(url).path)
    return (f"{path}index.html" if path.endswith("/") else path).lstrip("/")


def _broken(links: Iterable[str], site: Path, anchors: dict[str, set[str]]) -> Iterable[str]:
    for link in sorted(links):
        target, anchor = _path(link), unquote(urlsplit(link).fragment)
        if not (site / target).is_file():
            yield f"broken link: {target}"
        elif anchor and target in anchors and anchor not in anchors[target]:
            yield f"broken link: {target}#{anchor}"


@dataclass
class _Findings:
    """One page's faults, each with where it showed, and the page's links and anchors."""

    faults: dict[str, list[str]] = field(default_factory=dict)
    links: set[str] = field(default_factory=set)
    anchors: set[str] = field(default_factory=set)


def _inspect(browser: Browser, site: Path, pages: Iterable[str]) -> dict[str, _Findings]:
    inspected = {}
    with serve(site) as origin:
        for name in pages:
            inspected[name] = findings = _Findings()
            with fenced_page(browser, origin, viewport=SCREENS["desktop"]) as (page, stopped):
                screens = dict(_visit(page, f"{origin}/{name}"))
            outside = [f"request leaves the site: {url}" for url in stopped]
            for screen, found in screens.items():
                for fault in dict.fromkeys(found["faults"] + outside):
                    findings.faults.setdefault(fault, []).append(screen)
                findings.anchors.update(found["anchors"])
                findings.links.update(x for x in found["links"] if x.startswith(f"{origin}/"))
            for fault in sliders.check(browser, site / name, plotted.expected(name)):
                findings.faults[fault] = ["from disk"]
    return inspected


def _inspect_apart(site: Path, pages: list[str]) -> dict[str, _Findings]:
    with chromium() as browser:
        return _inspect(browser, site, pages)


def _lines(site: Path, inspected: dict[str, _Findings]) -> list[str]:
    anchors, lines = {name: findings.anchors for name, findings in inspected.items()}, []
    for name, findings in inspected.items():
        lines += [f"{name} ({', '.join(on)}): {fault}" for fault, on in findings.faults.items()]
        lines += [f"{name}: {fault}" for fault in _broken(findings.links, site, anchors)]
    return sorted(lines)


def check(browser: Browser, site: Path, pages: Iterable[str]) -> list[str]:
    """Return one line for each fault of the given pages."""
    return _lines(site, _inspect(browser, site, pages))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.checks.site", description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, default=Path("_build/html"))
    site = parser.parse_args().site
    if not (pages := pages_of(site)):
        parser.error(f"{site} holds no pages: build the book first")
    find_chromium()
    with ProcessPoolExecutor(_BROWSERS) as pool:
        shares = [pages[first::_BROWSERS] for first in range(_BROWSERS)]
        parts = pool.map(partial(_inspect_apart, site), shares)
        faults = _lines(site, {name: found for part in parts for name, found in part.items()})
    print(*faults, f"{len(pages)} pages at {len(SCREENS)} widths: {len(faults)} faults", sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
