"""Grids for numbers of jobs, and probability that is spread over their nodes.

Probability at a point x goes to the nearest nodes, with the weights of Lagrange interpolation, some
of which are negative. Four nodes keep its total and its first three moments, so a queue in heavy
traffic keeps its drift and its variance however coarse the grid. A backlog takes five. Far out it
moves by much less than a gap, and only a stencil that is centred on its node does not damp that.

A node stands for all the numbers around it. So a function with a jump or a kink, such as 1(x > 0)
or max(x, 0), is first averaged over the node's width, with the kernel φ(u)(3 − u²)/2. That kernel
keeps three moments too, and so for a smooth law the errors are of the fourth order in the spacing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...._model.checks import Floats, Values

DEVIATIONS = 5.5  # where a normal tail is cut
_BANDWIDTH = 0.7  # of the kernel, in spacings
_POINT = 1e-3  # the bandwidth of a node that stands for one number


@dataclass(frozen=True)
class Resolution:
    """The steps of all grids, as multiples of one number, and how far the grids reach.

    Attributes
    ----------
    step
        About 1 for the default tolerance.
    reach
        The range of the backlog, as a multiple of its first estimate.
    """

    step: float = 1
    reach: float = 1

    @property
    def spacing(self) -> float:
        """The spacing in the body of a law, in its standard deviations."""
        return 0.45 * self.step

    @property
    def growth(self) -> float:
        """The spacing far from the body, as a share of the distance."""
        return 0.3 * self.step


class Grid:
    """Nodes from `low` to at least `high`, with the `spacing` that is wanted at each.

    A backlog's nodes are whole numbers, since jobs leave one by one. A demand's are so only where
    they are close together, since rounding makes a grid uneven and so less accurate.

    Attributes
    ----------
    widths
        The wider gap beside each node. The first node holds any atom, so it stands for one number.
    """

    def __init__(
        self, low: float, high: float, spacing: Callable[[float], float], *, backlog: bool = True
    ) -> None:
        order, widest_whole = (5, math.inf) if backlog else (4, 2)
        nodes = [node := float(int(low))]
        while node < high or len(nodes) < order:
            gap = spacing(node)
            nodes.append(node := node + gap if gap > widest_whole else (node + max(gap, 1)) // 1)
        self.nodes, self.size = np.array(nodes, float), len(nodes)
        self._gaps = gaps = self.nodes[1:] - self.nodes[:-1]
        self.widths = np.concatenate([[1], np.maximum(gaps[:-1], gaps[1:]), gaps[-1:]])
        self._order = np.arange(order)[:, None]
        stencils = self.nodes[self._order + np.arange(self.size - order + 1)]
        self._scales = 1 / np.prod(stencils[:, None] - stencils + np.eye(order)[..., None], axis=1)
        self._borders = (stencils[order // 2, :-1] + stencils[(order - 1) // 2, 1:]) / 2

    def width_near(self, x: Floats) -> Floats:
        """The widest of the three gaps around each point."""
        widths = np.maximum(self.widths[:-1], self.widths[1:])
        return np.asarray(widths.take(self.nodes[1:-1].searchsorted(x)))

    def spread(self, x: Floats) -> Floats:
        """A row of weights on the nodes for each point."""
        nodes, weights = self._stencils(x.ravel())
        rows = np.zeros(x.size * self.size)
        rows[nodes + np.arange(0, rows.size, self.size)] = weights
        return rows.reshape(*x.shape, self.size)

    def spread_positive(self, x: Floats, widths: Floats, *, atom: bool = True) -> Floats:
        """A row of weights on the nodes for max(x, 0), where each x stands for these widths.

        A wide point near 0 lies partly on the atom. If what follows can tell the `atom` from a
        small backlog, the rest goes to two points clear of it, with the right probability and mean.
        """
        left = _positive_part(x, widths)
        rows = self.spread(left)
        if not atom:
            return rows
        band = _bandwidth(widths)
        split = (band > 2 * self._gaps[0]) & (x > -6 * band) & (x < 2.5 * band)
        if split.any():
            widths, band = (np.broadcast_to(y, x.shape)[split] for y in (widths, band))
            mass, u = positive(x[split], widths), x[split] / band
            first = np.maximum(band * (u + _normal(u) / special.ndtr(u)), 1)  # E(X | X > 0)
            moved = (left[split] - mass * first) / band
            parts = self.spread(np.array([0 * first, first, first + band]))
            rows[split] = np.einsum("ij,ijk->jk", [1 - mass, mass - moved, moved], parts)
        return rows

    def spread_laws(
        self, mean: Floats, std: Floats, pmf: Callable[[Values, Floats], Floats]
    ) -> Floats:
        """A row of weights on the nodes for each of some bell-shaped laws of whole numbers.

        `pmf(i, k)` is proportional to P(k) for law i. The trapezoid rule takes every n-th whole
        number, with n no more than about the law's standard deviation or the grid's gaps under it.
        """
        under = abs(self.nodes[1:] - mean[:, None]) <= 3 * std[:, None]
        stride = np.minimum(1.25 * std, np.where(under, self._gaps, np.inf).min(axis=1))
        stride = np.maximum(np.floor(stride), 1)
        reach = DEVIATIONS * (std + np.minimum(std, 0.7))  # a narrow law is skewed
        below = np.minimum(reach + 1, mean) // stride
        counts = (below + np.ceil(reach / stride) + 1).astype(int)
        law, starts = np.arange(mean.size).repeat(counts), counts.cumsum() - counts
        first = np.floor(mean) - stride * (starts + below)
        k = first.take(law) + stride.take(law) * np.arange(law.size)
        mass, (nodes, weights) = pmf(law, k), self._stencils(k)
        cells, weights = (law * self.size + nodes).ravel(), (weights * mass).ravel()
        rows = np.bincount(cells, weights, mean.size * self.size).reshape(-1, self.size)
        return np.asarray(rows / np.add.reduceat(mass, starts)[:, None])

    def refined(
        self, focus: float, unit: float, growth: float, far: float
    ) -> tuple["Grid", Floats]:
        """A grid that is also graded about a focus, and the matrix that takes a law to it.

        Each node is spread out by the kernel, but never as far as the first node. Beyond `far`
        both the grading and the kernel fade, since the kernel's errors would add up in the tail.
        They fade smoothly, because a jump in the bandwidth leaves a ripple in the law.
        """
        nodes = self.nodes

        fading = np.hypot(1, ((nodes - nodes[0]) / (far - nodes[0])) ** 2)

        def spacing(q: float) -> float:
            i = nodes[1:-1].searchsorted(q, "right")
            gap, wanted = float(self._gaps[i]), math.hypot(unit, fading[i] * growth * (q - focus))
            return gap / max(round(gap / wanted), 1)  # other ratios beat with an even grid

        finer = Grid(nodes[0], nodes[-1], spacing)
        band = _bandwidth(np.maximum(self.widths / fading, 1))
        band = np.minimum(band, _POINT + (nodes - nodes[0]) / 4)

        def kernel(i: Values, k: Floats) -> Floats:
            u = (k - nodes[i]) / band[i]
            return np.asarray(_normal(u) * (3 - u * u))

        return finer, finer.spread_laws(nodes, band, kernel)

    def _stencils(self, x: Floats) -> tuple[Values, Floats]:
        """The nearest nodes for each point, and their weights. Points off the grid are drawn in."""
        x = np.minimum(np.maximum(x, self.nodes[0] - self._gaps[0]), self.nodes[-1])
        first = self._borders.searchsorted(x)
        nodes = first + self._order
        distances = x - self.nodes.take(nodes)
        distances += 1e-30  # so that a point on a node divides by no 0
        weights = self._scales.take(first, axis=1)
        weights *= distances.prod(axis=0)
        weights /= distances
        return nodes, weights


def positive(x: Floats, widths: Floats) -> Floats:
    """1(x > 0) for whole numbers, averaged over these widths."""
    u = (x - 0.5) / _bandwidth(widths)
    return np.asarray(special.ndtr(u) + u * _normal(u) / 2)


def _positive_part(x: Floats, widths: Floats) -> Floats:
    """max(x, 0) for whole numbers, averaged over these widths.

    The term in 1/12 is Euler and Maclaurin's: a sum over whole numbers falls short of the integral.
    """
    band = _bandwidth(widths)
    u, correction = x / band, (widths > 1) * (band / 2 - 1 / (12 * band))
    return np.asarray(x * special.ndtr(u) + _normal(u) * correction)


def _bandwidth(widths: Floats) -> Floats:
    return np.asarray(_BANDWIDTH * np.sqrt(np.maximum(widths * widths - 1, 0)) + _POINT)


def _normal(u: Floats) -> Floats:
    """φ(u), kept clear of underflow, which is slow."""
    return np.asarray(np.exp(np.maximum(-0.5 * u * u, -200)) / (2 * np.pi) ** 0.5)
