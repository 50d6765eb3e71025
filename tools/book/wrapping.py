"""Let a displayed formula wrap on a narrow screen, wherever its source starts a new line.

MathJax never breaks a line. So each line of the source is set as a formula of its own, and the
page lets them flow like words: in one row where they fit, and in several where they do not.
Within a sentence, a formula stays on one line with the stop or comma after it.
"""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.math import get_node_equation_number
from sphinx.util.typing import ExtensionMetadata
from sphinx.writers.html5 import HTML5Translator

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|[{}]")
_DEPTH = {"{": 1, r"\left": 1, r"\begin": 1, "}": -1, r"\right": -1, r"\end": -1}
_STOPPED = re.compile(r'<span class="math[^>]*>[^<]*</span>[.,;:?]')  # a formula and its stop


def pieces(formula: str) -> list[str]:
    """Cut a formula at each line break that is outside all braces, brackets and environments."""
    found: list[str] = []
    depth = 0
    for line in filter(str.strip, formula.splitlines()):
        if depth or (found and line.lstrip()[0] in "{^_"):  # an argument of the line before
            found[-1] += f"\n{line}"
        else:
            found.append(line)
        depth += sum(_DEPTH.get(token, 0) for token in _TOKEN.findall(line))
    return found


def _write(writer: HTML5Translator, node: nodes.math_block) -> None:
    writer.body.append(writer.starttag(node, "div", CLASS="math notranslate nohighlight"))
    if node["number"]:
        writer.body.append(f'<span class="eqno">({get_node_equation_number(writer, node)})')
        writer.add_permalink_ref(node, "Link to this equation")
        writer.body.append("</span>")
    # The empty groups keep the space round a sign that begins or ends a piece.
    row = r" {}\]\[{} ".join(map(writer.encode, pieces(node.astext())))
    writer.body.append(rf'<div class="pieces">\[{row}\]</div></div>' + "\n")
    raise nodes.SkipNode


def _keep_stops(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if "body" in context:
        context["body"] = _STOPPED.sub(r'<span class="unbroken">\g<0></span>', context["body"])


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_node(nodes.math_block, override=True, html=(_write, None))
    app.connect("html-page-context", _keep_stops)
    return {"parallel_read_safe": True}
