"""Run each chapter with other numbers in its ``parameters`` cell, as a reader would.

A chapter must reach its end, with no warning and no "nan". Its claims need not hold. A cell that
the new numbers do not reach is run only once.
"""

import argparse
import ast
import contextlib
import io
import re
import sys
import traceback
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any
from unittest import mock

import matplotlib.pyplot as plt
from IPython.core.formatters import DisplayFormatter

from .. import notebooks
from .repeats import Names

_NAMES = (
    "mean",
    "variance",
    "capacity",
    "hedge",
    "exponent",
    "target",
    "correlation",
    "abandonment",
)
_ROWS = {
    "nearby": (42.0, 130, 50, 0.7, 0.7, 0.05, 0.4, 0.2),
    "poisson": (85.5, 85.5, 100, 1.5, 0.5, 0.2, 0, 0),
    "tiny": (0.6, 1.5, 1, 0.5, 0.55, 0.5, 0.2, 1),
    "small": (3, 4, 5, 1, 0.65, 0.3, -0.3, 0.5),
    "heavy": (99.5, 208, 100, 0.05, 0.6, 0.8, 0.5, 0.02),
    "light": (20, 30, 100, 4, 0.55, 0.001, 0.3, 0.1),
    "bursty": (50, 5000, 100, 0.5, 0.9, 0.1, 0.8, 0.05),
    "large": (10_000, 100_000, 10_400, 2, 0.75, 0.01, 0.3, 0.3),
    "huge": (1e6, 1e8, 1_010_000, 1, 0.8, 0.1, 0.6, 0.1),
}
#: Each system sets those of its numbers that a chapter's ``parameters`` cell names.
SYSTEMS = {system: dict(zip(_NAMES, row, strict=True)) for system, row in _ROWS.items()}


def _steps(source: Path, system: str) -> Iterator[str]:
    """The chapter's cells and the numbers that its text quotes, in order."""
    for cell in notebooks.read(source).cells:
        if cell.cell_type != "code":
            yield from notebooks.quotations(cell)
        elif "parameters" in cell.metadata.get("tags", []):
            code = cell.source
            for name, value in SYSTEMS[system].items():
                code = re.sub(rf"^{name} = .*", f"{name} = {value}", code, flags=re.M)
            if code == cell.source:
                raise ValueError(f"{source.name} must set one of {', '.join(_NAMES)}")
            yield code
        else:
            yield cell.source


def _run(code: str, names: dict[str, Any], draw: bool) -> str:
    """Run one cell as Jupyter would, and return the text that it shows."""
    tree = ast.parse(code)
    last = tree.body[-1] if tree.body else None
    value = last.value if isinstance(last, ast.Expr) and tree.body.pop() else ast.Constant(None)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compile(tree, "<cell>", "exec"), names)
        result = eval(ast.unparse(value), names)
    if draw:
        DisplayFormatter().format(result)  # type: ignore[no-untyped-call]
        for number in plt.get_fignums():
            plt.figure(number).draw_without_rendering()
    plt.close("all")
    return f"{printed.getvalue()} {result!r}"


def run(source: Path, system: str, draw: bool = True) -> tuple[list[str], str]:
    """Return the faults of one chapter under one system, and what its claims said."""
    return _run_systems(source, [system], draw)[0]


def _run_systems(
    source: Path, systems: list[str], draw: bool = True
) -> list[tuple[list[str], str]]:
    names = Names()
    # A chapter names only some of the numbers, so two systems may be the same to it.
    distinct = {tuple(_steps(source, system)): system for system in systems}
    with plt.rc_context():
        return [_run_system(source, system, draw, names) for system in distinct.values()]


def _run_system(source: Path, system: str, draw: bool, names: Names) -> tuple[list[str], str]:
    faults = []
    names.clear()
    names.update(__name__="__main__")
    plt.switch_backend("agg")
    with (
        contextlib.chdir(source.parent),
        contextlib.redirect_stderr(io.StringIO()) as messages,
        warnings.catch_warnings(record=True) as caught,
        mock.patch.object(plt, "show"),
    ):
        warnings.simplefilter("always", RuntimeWarning)
        warnings.simplefilter("always", UserWarning)
        for code in _steps(source, system):
            where = f"{source.stem} ({system}), at {code.partition(chr(10))[0]!r}"
            try:
                if re.search(r"\bnan\b", names.run(code, partial(_run, names=names, draw=draw))):
                    faults.append(f"{where}: shows nan")
            except Exception as error:
                faults.append(f"{where}: {traceback.format_exception_only(error)[-1].strip()}")
                break
            faults += dict.fromkeys(f"{where}: warns that {w.message}" for w in caught)
            caught.clear()
    return faults, messages.getvalue()


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m tools.checks.changed_numbers", description=__doc__
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="chapters; the default is all")
    parser.add_argument("--systems", nargs="+", choices=SYSTEMS, default=list(SYSTEMS))
    parser.add_argument("--claims", action="store_true", help="print the claims that do not hold")
    parser.add_argument("--processes", type=int, default=2)
    args = parser.parse_args()
    sources = notebooks.chosen(parser, args.names)
    count = 0
    with ProcessPoolExecutor(args.processes) as pool:
        chapters = pool.map(partial(_run_systems, systems=args.systems), sources)
        for faults, messages in chain.from_iterable(chapters):
            count += len(faults)
            print(
                *(f"{fault}\n" for fault in faults),
                messages * args.claims,
                sep="",
                end="",
                flush=True,
            )
    print(f"{len(sources)} chapters under {len(args.systems)} systems: {count} faults")
    return bool(count)


if __name__ == "__main__":
    sys.exit(main())
