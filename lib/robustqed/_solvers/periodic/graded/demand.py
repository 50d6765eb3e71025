"""The grid of normal scores, and a period's demand given its score.

The scores lie on an even grid, whose step is about the standard deviation √(1 − r²) of one score
given the last. Everything is smooth on that scale but the effect of demand on the backlog, which
has a kink. So the demand at a node is not that of the node's score alone. It is an average over the
scores nearby, with the weights by which a smooth function is interpolated from that node. This is
product integration.
"""

import math

import numpy as np
from scipy import special

from ...._model.checks import Floats, Values
from ...._model.rates import rate_at
from .grids import DEVIATIONS, Grid, Resolution

_MARGIN = 3  # scores are interpolated from the ends of their step, and so many nodes on each side
_RESOLVED = 0.95  # a step that resolves the next score, in its standard deviations
_POWERS = np.arange(2 * _MARGIN + 2)
_LAGRANGE = np.linalg.inv(np.vander(_POWERS - float(_MARGIN), increasing=True))
_GAUSS = 0.5 + np.array([[-1], [1]]) / 12**0.5  # the two-point rule from 0 to 1
_NO_DEMAND = Grid(0, 0, lambda _: 1, backlog=False), np.eye(1, 4)


def score_step(r: float, resolution: Resolution) -> float:
    """The distance between neighbouring scores.

    Once it is below the standard deviation of one score given the last, its error falls with about
    its eighth power. So from there on it shrinks only with the cube root of the other steps.
    """
    share = 1.1 * resolution.step
    share = max(share, _RESOLVED * (share / _RESOLVED) ** (1 / 3))
    return min(share * math.sqrt(1 - r * r), 0.75 * resolution.step)


class Scores:
    """The grid of scores. A law has a row for each, or a single row if there is no correlation.

    Attributes
    ----------
    nodes
        The scores, with a margin at both ends that serves only for interpolation.
    weights
        The stationary law of the rows.
    move
        The probability of each row, after that of each column.
    """

    def __init__(self, r: float, resolution: Resolution) -> None:
        self.correlation, self.resolution, step = r, resolution, score_step(r, resolution)
        bottom = -DEVIATIONS + (r > 0)  # low rates do less harm, unless high ones follow
        self.nodes = step * np.arange(bottom // step - _MARGIN, DEVIATIONS / step + 1 + _MARGIN)
        self._rows = z = self.nodes[_MARGIN:-_MARGIN] if r else np.zeros(1)
        move = np.exp(-0.5 * np.minimum(np.subtract.outer(z, r * z) ** 2 / (1 - r * r), 400))
        weights = np.exp(-z * z / 2)
        self.weights, self.move = weights / weights.sum(), move / move.sum(axis=0)

    def taken_from(self, other: "Scores", law: Floats) -> Floats:
        """A joint law from another grid, by interpolating the backlog's law given the score."""
        given = [np.interp(self._rows, other._rows, column) for column in law.T / other.weights]
        joint = np.transpose(given * self.weights)
        return np.asarray(joint / joint.sum())

    def rule(self, rates: Floats, breaks: Floats) -> tuple[Floats, Floats]:
        """Many rates, and for each row of a law a row of weights on them.

        `rates` are those at the nodes. Gauss's rule is applied between each two neighbours among
        these and the `breaks`. A rate is interpolated by its cube root, which is nearly linear.
        """
        places = np.arange(rates.size - 2 * _MARGIN)
        edges = np.concatenate([places, np.interp(breaks, rates[_MARGIN:-_MARGIN], places)])
        edges.sort()
        lengths = edges[1:] - edges[:-1]
        kept = lengths > 1e-9
        lengths = lengths[kept]
        x, lengths = (edges[:-1][kept] + _GAUSS * lengths).ravel(), np.concatenate([lengths] * 2)
        cell, basis = x.astype(int), np.zeros((x.size, rates.size))
        first = cell + np.arange(0, basis.size, rates.size)
        basis.put(first[:, None] + _POWERS, np.vander(x - cell, _POWERS.size, True) @ _LAGRANGE)
        if self.correlation:
            weights = basis[:, _MARGIN:-_MARGIN].T * lengths
        else:
            weights = np.exp(-0.5 * (basis @ self.nodes)[None] ** 2) * lengths
        roots = np.maximum(basis @ np.cbrt(rates), 1e-30)
        return roots * roots * roots, weights / weights.sum(axis=1, keepdims=True)


class Demand:
    """One period's Gamma–Poisson demand, with this mean, scale b and rate at each score.

    Attributes
    ----------
    blur
        The widest gap between nodes of the backlog that this demand smooths over. A very skewed
        demand is mostly near 0, so it smooths much less than its variance suggests.
    """

    def __init__(self, mean: float, scale: float, rates: Floats, scores: Scores) -> None:
        self.mean, self._scale, self._rates, self._scores = mean, scale, rates, scores
        # The variance that counts lies between the whole, and what the last score leaves of it.
        dispersion = 1 + scale * math.sqrt(1 - scores.correlation**2)
        self._spacing = scores.resolution.spacing * math.sqrt(dispersion)
        shape = mean / (1 + scale)
        self.blur = scores.resolution.step * math.sqrt(mean * (1 + scale)) * min(shape, 1)
        self._growth = scores.resolution.growth

    def spacing(self, jobs: float) -> float:
        """The spacing that resolves the law near this number of jobs, even if it is very skewed."""
        return min(self._spacing * math.sqrt(jobs), self._growth * jobs)

    def table(self, capacity: float, unit: float, central: float) -> tuple[Grid, Floats]:
        """A grid of demands, with a spacing of `unit` at the capacity, and their law by score.

        The spacing at the mean is at most `central`.
        If the demand does not depend on the score, the law has one row for all.
        """
        if not self.mean:
            return _NO_DEMAND
        low, high = float(self._rates[_MARGIN]), float(self._rates[-1 - _MARGIN])
        growth, share = self._growth, min(central / self.spacing(self.mean), 1)
        grid = Grid(
            max(low - DEVIATIONS * math.sqrt(low), 0),
            high + DEVIATIONS * (math.sqrt(high) + 0.7),
            lambda a: min(share * self.spacing(a), math.hypot(unit, growth * (a - capacity))),
            backlog=False,
        )
        if self._scale:
            # Poisson noise blurs what is finer than 1 in √a, so one break will do for that.
            roots = np.floor(np.sqrt(grid.nodes))
            breaks = grid.nodes[1:][roots[1:] > roots[:-1]]
            rates, weights = self._scores.rule(self._rates, breaks)
        else:
            rates, weights = np.array([self.mean]), np.ones((1, 1))
        logs = np.log(rates)

        def poisson(i: Values, k: Floats) -> Floats:
            return np.asarray(np.exp(k * logs.take(i) - rates.take(i) - special.gammaln(k + 1)))

        return grid, weights @ grid.spread_laws(rates, np.sqrt(rates), poisson)


def demands(mean: Floats, scale: Floats, scores: Scores) -> list[Demand]:
    """The demand of each period."""
    rates = rate_at(mean[:, None], (mean * (1 + scale))[:, None], scores.nodes)
    return [Demand(*law, scores) for law in zip(mean.tolist(), scale.tolist(), rates, strict=True)]
