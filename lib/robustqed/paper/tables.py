"""Tables 1–4 of the paper, as printed and as computed.

The printed values in ``tables.csv`` are from Mathijsen, Janssen, van Leeuwaarden and Zwart (2018),
under CC BY 4.0. Three facts that its text leaves out are needed to reproduce them: the mean n
solves n + β n^δ = s; the columns headed √Var Q hold Var^(1/4); and digits are cut off.
"""

import csv
import math
from dataclasses import dataclass
from importlib import resources

import numpy as np

from .._approximations.formulas import classical, robust
from .._model.checks import Values
from .._model.errors import InputError
from .._model.gamma_poisson import GammaPoisson
from .._solvers.methods import exact

__all__ = ["Cell", "Systems", "compare", "computed", "published", "systems"]

_TOLERANCE = 0.001  # one unit of the last printed digit


@dataclass(frozen=True)
class Systems:
    """The systems of the tables' rows. Each field has one entry for each row.

    Attributes
    ----------
    table
        The number of the table.
    hedge
        The hedge β.
    exponent
        The exponent δ.
    capacity
        The capacity s.
    demand
        The Gamma–Poisson laws, with mean n and standard deviation n^δ.
    """

    table: Values
    hedge: Values
    exponent: Values
    capacity: Values
    demand: GammaPoisson


@dataclass(frozen=True)
class Cell:
    """One printed value beside its computed one.

    Attributes
    ----------
    table
        The number of the table.
    capacity
        The capacity that names the row.
    column
        The column, named as in `published`.
    published
        The printed value.
    computed
        The library's value.
    """

    table: int
    capacity: int
    column: str
    published: float
    computed: float

    @property
    def difference(self) -> float:
        """Computed less published."""
        return self.computed - self.published

    @property
    def agrees(self) -> bool:
        """Whether the two are within 0.001."""
        return abs(self.difference) <= _TOLERANCE

    @property
    def truncated(self) -> bool:
        """Whether the printed value is the computed one, cut off after three decimals."""
        return math.floor(1000 * self.computed) == round(1000 * self.published)


def _columns(table: int | None) -> dict[str, Values]:
    if isinstance(table, bool) or table not in (None, 1, 2, 3, 4):
        raise InputError(f"table is {table!r}; give 1, 2, 3 or 4, or None for all of them")
    text = resources.files(__package__).joinpath("tables.csv").read_text(encoding="utf-8")
    rows = [r for r in csv.DictReader(text.splitlines()) if table in (None, int(r["table"]))]
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def systems(table: int | None = None) -> Systems:
    """The five systems of one table, or all twenty."""
    columns = _columns(table)
    s, beta, delta = columns["capacity"].astype(int), columns["beta"], columns["delta"]
    demand = GammaPoisson.for_capacity(s, beta, delta)
    return Systems(columns["table"].astype(int), beta, delta, s, demand)


def published(table: int | None = None) -> dict[str, Values]:
    """The printed values of one table, or of all four, by column.

    The columns are ``rho``, then ``mean_`` and ``spread_`` each with ``exact``, ``classical`` and
    ``robust``. The spread is Var^(1/4), the square root of the standard deviation.
    """
    return {k: v for k, v in _columns(table).items() if k.startswith(("rho", "mean", "spread"))}


def computed(table: int | None = None) -> dict[str, Values]:
    """The columns of `published`, computed, and three more, ``std_``: true standard deviations."""
    rows = systems(table)
    columns = {"rho": rows.demand.mean / rows.capacity}
    for method in (exact, classical, robust):
        m = method(rows.demand, rows.capacity)
        for measure, value in (("mean", m.mean), ("spread", np.sqrt(m.std)), ("std", m.std)):
            columns[f"{measure}_{method.__name__}"] = value
    return columns


def compare(table: int | None = None) -> list[Cell]:
    """Every printed value of one table, or all 140, beside its computed value, row by row.

    Examples
    --------
    >>> sum(cell.agrees for cell in compare())
    140
    """
    rows, theirs, ours = systems(table), published(table), computed(table)
    return [
        Cell(int(number), int(s), column, float(theirs[column][i]), float(ours[column][i]))
        for i, (number, s) in enumerate(zip(rows.table, rows.capacity, strict=True))
        for column in theirs
    ]
