"""The one style of every figure in the library and the book."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import MappingProxyType
from typing import Any

import matplotlib as mpl
from cycler import cycler

__all__ = ["COLOURS", "LINES", "styled", "use_style"]

# Hues from the palette of Okabe and Ito, which colour-blind readers can tell apart. Each role has
# its own dashes too, so that colour is never the only cue.
_ROLES: dict[str, tuple[str, Any]] = {
    "exact": ("#000000", "-"),
    "classical": ("#E69F00", "--"),
    "robust": ("#0072B2", "-."),
    "refined": ("#009E73", (0, (1, 1))),
    "poisson": ("#CC79A7", (0, (5, 1.5, 1, 1.5, 1, 1.5))),
    "simulated": ("#56B4E9", "-"),
    "capacity": ("#D55E00", (0, (7, 2))),
    "guide": ("#767676", ":"),
}

#: The colour of each role: ``"exact"``, ``"classical"``, ``"robust"``, ``"refined"``,
#: ``"poisson"``, ``"simulated"``, ``"capacity"``, and ``"guide"`` for limits and targets.
COLOURS: Mapping[str, str] = MappingProxyType({role: pen[0] for role, pen in _ROLES.items()})

#: Colour and dashes of each role, as keywords: ``ax.plot(x, y, **LINES["robust"])``.
LINES: Mapping[str, Mapping[str, Any]] = MappingProxyType(
    {role: {"color": colour, "linestyle": dashes} for role, (colour, dashes) in _ROLES.items()}
)

_CYCLE = ["robust", "capacity", "refined", "classical", "poisson", "simulated", "exact"]

# Large type on a narrow figure stays legible when a phone shrinks it. The white ground is opaque,
# so the picture reads the same on a dark page.
_SETTINGS: dict[Any, Any] = {
    "figure.figsize": (5.6, 3.6),
    "figure.dpi": 150,
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "font.family": "DejaVu Sans",
    "font.size": 11.5,
    "axes.facecolor": "white",
    "axes.titlesize": "medium",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=[COLOURS[role] for role in _CYCLE]),
    "grid.color": "#E6E6E6",
    "lines.linewidth": 2.0,
    "lines.markersize": 5.5,
    "legend.fontsize": 10.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "legend.handlelength": 2.4,
    "image.cmap": "cividis",
}


def use_style() -> None:
    """Draw every later Matplotlib figure in the book's style."""
    mpl.rcParams.update(_SETTINGS)


@contextmanager
def styled() -> Iterator[None]:
    """Apply the book's style inside a ``with`` block or a decorated function, and nowhere else.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> with styled():
    ...     figure = Figure()
    >>> float(figure.get_figwidth())
    5.6
    """
    with mpl.rc_context(_SETTINGS):
        yield
