"""Laws on graded grids: the work that a period has before it, and the jobs that it leaves."""

from dataclasses import dataclass

import numpy as np
import scipy  # its subpackages then load on first use, which keeps `import robustqed` quick

from ...._model.checks import Floats, Values
from .grids import Grid, positive
from .outlines import Outline

_PARTS = 4  # of each gap of a grid, in the table of a distribution


def surplus(waiting: Grid, arriving: Grid, capacity: float) -> tuple[Floats, Floats]:
    """Q + A − s, with a row for each demand and a column for each backlog, and each column's width.

    That is the wider of the backlog's own, and the demand's where the column passes through 0.
    """
    over = waiting.nodes - capacity
    widths = np.maximum(waiting.widths, arriving.width_near(0.5 - over))
    return arriving.nodes[:, None] + over, widths


@dataclass(frozen=True)
class Work:
    """The law of Q + A, as a weight for each demand and each backlog."""

    waiting: Grid
    arriving: Grid
    weights: Floats

    def sf(self, k: float) -> float:
        """P(Q + A > k)."""
        return float(np.vdot(positive(*surplus(self.waiting, self.arriving, k)), self.weights))

    def isf(self, p: float, guess: float) -> int:
        """The least whole k with P(Q + A > k) ≤ p. The search begins near the guess."""
        step = float(self.arriving.width_near(np.array(guess)))
        low = high = guess
        while self.sf(high) > p:
            low, high, step = high, high + step, 2 * step
        while low == high or self.sf(low) <= p:
            if not low:
                return 0
            low, high, step = max(low - step, 0), low, 2 * step
        k = round(scipy.optimize.brentq(lambda x: self.sf(x) - p, low, high, xtol=0.25))
        return int(k + (self.sf(k) > p))


@dataclass(frozen=True)
class Waiting:
    """The law of the jobs that wait, as weights on the grid of an outline."""

    outline: Outline
    weights: Floats

    @property
    def mean(self) -> float:
        """The mean number of jobs."""
        return float(self.weights @ self.outline.grid.nodes)

    @property
    def variance(self) -> float:
        """The variance of that number."""
        return float(self.weights @ (self.outline.grid.nodes - self.mean) ** 2)

    @property
    def cut_off(self) -> float:
        """About how many jobs the ends of the grid may have added to the mean or taken from it."""
        nodes = self.outline.grid.nodes
        low = self.weights[0] if nodes[0] and self.outline.variance else 0
        ends = abs(low) + abs(self.weights[-1]) + abs(self.weights[-2])
        return float(ends * (nodes[-1] - nodes[0]))

    def thinned(self, theta: float) -> "Waiting":
        """The law of those that stay."""
        after, matrix = self.outline.thinning(theta)
        return Waiting(after, self.weights @ matrix)

    def served(self, capacity: float) -> "Waiting":
        """The law of those that this capacity leaves."""
        grid, after = self.outline.grid, self.outline.served(capacity, self.outline.unit)
        matrix = after.grid.spread_positive(grid.nodes - capacity, grid.widths)
        return Waiting(after, self.weights @ matrix)


class Tail:
    """The law of max(work − capacity, 0) on all whole numbers, by monotone interpolation."""

    highest, resolution = np.inf, 1e-5

    def __init__(self, work: Work, capacity: float, waiting: Waiting) -> None:
        self.mean, self.variance = max(waiting.mean, 0), max(waiting.variance, 0)
        nodes = waiting.outline.grid.nodes
        places = np.arange(0, nodes.size - 1, 1 / _PARTS)
        k = np.unique(np.interp(places, np.arange(nodes.size), nodes).round())
        sf = np.minimum.accumulate(np.clip([work.sf(capacity + x) for x in k], 0, 1))
        self._ends = nodes[0], nodes[-1]
        self._sf = scipy.interpolate.PchipInterpolator(np.r_[k[:-1], nodes[-1]], np.r_[sf[:-1], 0])

    def sf(self, k: Values) -> Values:
        """P(Q > k)."""
        low, high = self._ends
        return np.where(k < low, 1, np.clip(self._sf(np.clip(k, low, high)), 0, 1) * (k < high))

    def pmf(self, k: Values) -> Values:
        """P(Q = k)."""
        return np.maximum(self.sf(k - 1) - self.sf(k), 0)
