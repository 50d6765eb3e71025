"""Show the paper's results and equations under the paper's numbers.

The label gives the number: ``theorem-2`` is Theorem 2 and ``eq-27`` is equation (27), wherever
they stand. Anything else is counted by chapter, as in Theorem 10.1, so the two never look alike.
JupyterLab takes the same number from the option ``:enumerator:``, which Sphinx is taught to accept.
"""

import re
from itertools import count

from sphinx.application import Sphinx
from sphinx.directives.patches import MathDirective
from sphinx.environment import BuildEnvironment
from sphinx.util.typing import ExtensionMetadata
from sphinx_proof.directive import ElementDirective

_PAPER_LABEL = re.compile(
    r"(?:assumption|corollary|lemma|proposition|remark|theorem|equation-eq)-(\d+)"
)


def _renumber(app: Sphinx, env: BuildEnvironment) -> list[str]:
    for kinds in env.toc_fignumbers.values():
        for numbers in kinds.values():
            own = count(1)
            for label, number in numbers.items():
                if match := _PAPER_LABEL.fullmatch(label):
                    numbers[label] = (int(match[1]),)
                elif len(number) > 1:
                    numbers[label] = (*number[:-1], next(own))
    return []


def setup(app: Sphinx) -> ExtensionMetadata:
    for directive in (MathDirective, ElementDirective):
        directive.option_spec["enumerator"] = int
    app.connect("env-get-updated", _renumber, priority=900)  # after Sphinx has counted
    return {"parallel_read_safe": True}
