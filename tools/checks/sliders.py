"""Use the live figures of a built page as a reader would, and compare them with the library.

The page is opened from disk. Every slider is moved through all its stops by keyboard, and then
by touch. At each stop a point that `plotted` computes afresh must be in the drawing.
"""

import gzip
import json
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Locator, Page

from .browser import fenced_page

#: From the sliders' values, by name, to the label of a line and a point (x, y) of it.
Expectation = Callable[..., tuple[str, float, float]]

MOST_BYTES = 600_000  # that live figures may add to a page, gzipped
_NEAR = 0.15  # points; places are rounded to a tenth
_OWN_SCRIPTS = re.compile(rb'<script type="application/json">\{"drawing".*?</script></div>', re.S)
_READ = """(figure, label) => {
  const group = [...figure.querySelectorAll("[data-label]")].find((g) => g.dataset.label === label);
  if (!group) return null;
  const clip = group.querySelector("[clip-path]").getAttribute("clip-path").slice(4, -1);
  const box = figure.querySelector(`${clip} rect`);
  const line = group.querySelector(":scope > path")?.getAttribute("d").match(/[-\\d.]+/g) ?? [];
  const numbers = (element, names) => names.map((name) => element[name].baseVal.value);
  const markers = [...group.querySelectorAll("use")].flatMap((use) => numbers(use, ["x", "y"]));
  return {
    axes: group.dataset.axes,
    box: numbers(box, ["x", "y", "width", "height"]),
    places: [...line.map(Number), ...markers],
  };
}"""
_STOPS = """(figure) => Object.fromEntries([...figure.querySelectorAll("input[type=range]")].map(
  (input) => [input.name, input.getAttribute("aria-valuetext")]))"""


def _value(stop: str) -> float | str:
    try:
        return float(stop.replace(",", ""))
    except ValueError:
        return stop


def _compare(figure: Locator, expect: Expectation) -> Iterator[str]:
    """Look for the library's point in the drawing, at the sliders' present values."""
    stops = figure.evaluate(_STOPS)
    label, *point = expect(**{name: _value(stop) for name, stop in stops.items()})
    if not (drawn := figure.evaluate(_READ, label)):
        yield f"nothing is labelled {label!r}"
        return
    shares = []
    for value, (scale, *limits) in zip(point, json.loads(drawn["axes"]), strict=True):
        low, high, at = np.log([*limits, value]) if scale == "log" else (*limits, value)
        shares.append((at - low) / (high - low))
    left, top, width, height = drawn["box"]
    place = left + width * shares[0], top + height * (1 - shares[1])
    if not (abs(np.reshape(drawn["places"], (-1, 2)) - place) < _NEAR).all(axis=1).any():
        yield f"at {stops}, {label!r} misses the library's point ({point[0]:.6g}, {point[1]:.6g})"


def _use(figure: Locator, expect: Expectation) -> Iterator[str]:
    sliders, drawing = figure.locator("input[type=range]").all(), figure.locator("svg").first
    if not sliders or not drawing.is_visible() or figure.locator("img").is_visible():
        yield "no drawing with sliders took the place of the still"
        return
    for slider in sliders:
        name, last = slider.get_attribute("name"), int(slider.get_attribute("max") or 0)
        pictures = []
        for key in ["Home", *["ArrowRight"] * last]:
            slider.press(key)
            pictures.append(drawing.inner_html())
            yield from _compare(figure, expect)
        if slider.input_value() != str(last) or pictures[0] == pictures[-1]:
            yield f"the keyboard does not change the drawing through the slider {name!r}"
        slider.tap()  # in the middle, where it then stays for the other sliders
        if last > 1 and slider.input_value() == str(last):
            yield f"a touch does not move the slider {name!r}"
        yield from _compare(figure, expect)


def _stills(page: Page, when: str) -> Iterator[str]:
    for figure in page.locator(".live-figure").all():
        if not figure.locator("img").is_visible() or figure.locator("input:visible").count():
            yield f"{when}, a live figure is not replaced by its still"


def check(browser: Browser, file: Path, expected: Mapping[str, Expectation]) -> list[str]:
    """Return the faults of a page's live figures. `expected` goes by the figures' names."""
    html, address = file.read_bytes(), file.resolve().as_uri()
    if not expected and b'class="live-figure"' not in html:
        return []
    faults = []
    added = len(gzip.compress(html)) - len(gzip.compress(_OWN_SCRIPTS.sub(b"</div>", html)))
    if added > MOST_BYTES:
        faults.append(f"live figures add {added:,} bytes gzipped, above {MOST_BYTES:,}")
    phone = {"viewport": {"width": 375, "height": 740}, "has_touch": True, "color_scheme": "dark"}
    with fenced_page(browser, address, **phone) as (page, stopped):
        page.on("pageerror", lambda error: faults.append(f"script error: {error.message}"))
        page.route("**/mathjax/**", lambda route: route.fulfill())  # slow, and no figure needs it
        page.goto(address, timeout=120_000)
        names = page.locator(".live-figure").evaluate_all(
            "figures => figures.map((figure) => figure.closest('[id]')?.id)"
        )
        faults += [f"{name} is not a live figure" for name in expected if name not in names]
        for name in names:
            if name in expected:
                found = _use(page.locator(f"#{name} .live-figure"), expected[name])
                faults += [f"{name}: {fault}" for fault in dict.fromkeys(found)]
            else:
                faults.append(f"{name} has no point to compare in tools/checks/plotted.py")
        page.emulate_media(media="print")
        faults += _stills(page, "in print")
    faults += [f"request leaves the site: {url}" for url in stopped]
    with fenced_page(browser, address, java_script_enabled=False) as (page, _):
        page.goto(address, timeout=120_000)
        faults += _stills(page, "without scripts")
    return faults
