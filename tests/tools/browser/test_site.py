"""Each check of the site catches its fault, on small pages made for the purpose."""

import re
import shutil
import socket
from importlib.metadata import distribution

import psutil
import pytest
from PIL import Image

from tools.checks import browser, site

MATHJAX = '<script defer src="_static/mathjax/tex-chtml.js"></script>'

CHOICE = "<details><summary{}>Yes</summary><p>No.</p></details>"
QUESTION = f'<div class="self-check">{CHOICE}{CHOICE}</div>'


@pytest.fixture(scope="module")
def faults_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    mathjax = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static")
    shutil.copytree(mathjax, folder / "_static")
    Image.new("RGB", (4, 4)).save(folder / "sound.png")
    (folder / "corrupt.png").write_text("no picture")

    with browser.chromium() as chromium:

        def faults_of(body):
            head = '<!doctype html><meta charset="utf-8"><link rel="icon" href="sound.png">'
            (folder / "page.html").write_text(f"{head}<body>{body}</body>", encoding="utf-8")
            return site.check(chromium, folder, site.pages_of(folder))

        yield faults_of


def test_a_sound_page_passes(faults_of):
    assert not faults_of(
        MATHJAX + r'<p id="here">\(\beta^2\) costs $5 or $6. <code>$\beta$</code></p>'
        '<img src="sound.png"><a href="page.html#here">here</a>'
        '<div style="overflow-x: auto"><div style="width: 900px">wide</div></div>'
        + QUESTION.format("", "")
    )


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ("<p>the hedge $x^2$</p>", "raw TeX"),
        ("<p>a share $1 - p$ of the days</p>", "raw TeX"),
        (r"<p>\(x\) with no MathJax</p>", "raw TeX"),
        (r"<details><summary>Proof</summary>\frac{1}{2}</details>", "raw TeX"),
        (MATHJAX + r"\(x^2^3\)", "MathJax error: Double exponent"),
        (MATHJAX + r"\(\nosuchcommand\)", r"MathJax error: unknown command \nosuchcommand"),
        ('<img src="absent.png">', "broken image: absent.png"),
        ('<details><img loading="lazy" src="corrupt.png"></details>', "broken image: corrupt.png"),
        ('<a href="absent.html">on</a>', "broken link: absent.html"),
        ('<a href="page.html#absent">on</a>', "broken link: page.html#absent"),
        ('<link rel="stylesheet" href="absent.css">', "missing file: absent.css"),
        (QUESTION.format("", ' tabindex="-1"'), "do not open the answer"),
        (
            f'<div class="cell_input"><pre style="overflow: auto">{"x" * 170}',
            "phone): code cut off",
        ),
        (f'<div class="highlight"><pre style="overflow: auto">{"x" * 170}', "code cut off"),
        ("<script>absent()</script>", "script error"),
        ('<div style="width: 600px">wide</div>', "(phone): scrolls sideways"),
        ('<div style="width: 2000px">wider</div>', "(desktop): scrolls sideways"),
    ],
)
def test_a_fault_is_named(faults_of, body, fault):
    assert any(fault in line for line in faults_of(body))


@pytest.mark.parametrize(
    "body",
    [
        '<script src="http://SERVER/script.js"></script>',
        "<script>fetch('http://SERVER/data').catch(() => {})</script>",
        "<script>new WebSocket('ws://SERVER/socket')</script>",
    ],
)
def test_a_request_to_another_server_is_named_and_never_sent(faults_of, body):
    with socket.create_server(("127.0.0.1", 0)) as other:
        server = f"127.0.0.1:{other.getsockname()[1]}"
        (fault,) = faults_of(body.replace("SERVER", server))
        assert "request leaves the site" in fault
        assert server in fault
        other.setblocking(False)
        with pytest.raises(BlockingIOError):
            other.accept()


def test_a_wrong_browser_setting_is_explained(monkeypatch):
    monkeypatch.setenv("CHROMIUM", "no-such-browser")
    with pytest.raises(SystemExit, match=r"'no-such-browser'.*set CHROMIUM"):
        browser.find_chromium()


def test_the_browser_keeps_off_every_feature_that_playwright_turns_off(faults_of):
    commands = (" ".join(child.cmdline()) for child in psutil.Process().children(recursive=True))
    command = next(words for words in commands if "--remote-debugging-pipe" in words)
    *_, theirs, ours = re.findall(r"--disable-features=(\S+)", command)
    assert set(theirs.split(",")) <= set(ours.split(","))
