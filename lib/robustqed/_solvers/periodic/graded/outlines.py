"""Where each period's backlog lies, roughly, and the grid that follows from it.

A backlog has fine detail at 0, and around the level of the fluid model, in which demand and
abandonment equal their means. The spacing grows with the distance from the nearer of the two. An
outline only steers the grid: if it is poor, the estimate of the error shows it.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from ...._model.checks import Floats, Values
from ..limits import Extent
from ..periods import Periods
from .demand import Demand
from .grids import DEVIATIONS, Grid, Resolution

_BODY = 3  # standard deviations on each side of the fluid level, with an even grid
_NEXT_PERIOD = 1.5  # a grid may be so much coarser than the demand that meets it
_FINEST = 0.02  # but it need not be finer than this share of the demand that made it


@dataclass(frozen=True)
class Outline:
    """The rough shape of a backlog.

    Attributes
    ----------
    level, variance
        The fluid level, and the variance of what has come and gone since it was last 0.
    remnant
        What would be left of a known first backlog if nothing arrived. Very skewed demand is often
        0, so the law may have a peak there.
    unit
        The spacing at 0.
    tail
        How far above its body the backlog may go.
    body, std
        The top of the law's bell-shaped part, and its standard deviation. That part outlasts the
        fluid level, which reaches 0 when only half of it has been served.
    """

    resolution: Resolution
    level: float
    variance: float
    remnant: float
    unit: float
    tail: float
    body: float
    std: float

    def served(self, capacity: float, unit: float, mean: float = 0, more: float = 0) -> "Outline":
        """The outline after a period whose demand has this mean, and adds `more` variance."""
        level, remnant = max(self.level + mean - capacity, 0), max(self.remnant - capacity, 0)
        variance = max(self.variance + more, 0) if level else 0
        std = math.sqrt(variance) if level else self.std
        body = level + _BODY * std if level else max(self.body + mean - capacity, 0)
        return Outline(self.resolution, level, variance, remnant, unit, self.tail, body, std)

    def thinned(self, theta: float) -> "Outline":
        """The outline after each job has left with probability θ."""
        stay = 1 - theta
        scaled = replace(
            self,
            level=stay * self.level,
            variance=stay * stay * self.variance,
            remnant=stay * self.remnant,
            body=stay * self.body,
            std=stay * self.std,
        )
        return scaled.served(0, stay * self.unit, more=theta * scaled.level)

    @property
    def body_spacing(self) -> float:
        """The spacing in the body: finer than a demand's, since errors add up while it lasts."""
        return self.resolution.spacing * self.std / 2

    @cached_property
    def grid(self) -> Grid:
        """The nodes."""
        unit, growth, std, high = self.unit, self.resolution.growth, self.std, self.body
        if not high:
            return Grid(0, self.tail, lambda q: math.hypot(unit, growth * q))
        low, remnant = high - 2 * _BODY * std, self.remnant or math.inf
        spacing = self.body_spacing
        reach = (DEVIATIONS + 1) * (std + min(std, 0.7)) * math.sqrt(self.resolution.reach)
        return Grid(
            max(self.level - reach, 0),
            high + self.tail,
            lambda q: min(
                math.hypot(unit, growth * q),
                math.hypot(spacing, growth * max(q - high, low - q, 0)),
                math.hypot(spacing / 8, growth * (q - remnant)),
            ),
        )

    def thinning(self, theta: float) -> tuple["Outline", Floats]:
        """The outline of the jobs that stay, and the matrix that takes a law to its grid."""
        after, n = self.thinned(theta), self.grid.nodes
        if theta == 1:
            return after, after.grid.spread(0 * n)
        odds, mean = math.log1p(-theta) - math.log(theta), (1 - theta) * n

        def binomial(i: Values, k: Floats) -> Floats:
            ways = (
                special.gammaln(n[i] + 1) - special.gammaln(k + 1) - special.gammaln(n[i] - k + 1)
            )
            return np.asarray(np.exp(ways + k * odds + n[i] * math.log(theta)))

        return after, after.grid.spread_laws(mean, np.sqrt(theta * mean), binomial)


def outlines(
    periods: Periods, demands: list[Demand], size: Extent, resolution: Resolution
) -> list[Outline]:
    """The outline before the first period, and after each. An idle period leaves it as it is."""
    r, theta, start = periods.correlation, periods.abandonment, periods.start
    units = _units(periods, demands, resolution)
    level = _overload(periods) if start is None else start
    variance = size.variance / (2 * theta) + level if level and start is None else 0
    known = Outline(resolution, level, 0, start or 0, 0, resolution.reach * size.width / 3, 0, 0)
    found = [known.served(0, units[-1], more=variance)]
    covariance = 0.0  # of the backlog with the score
    rows = list(zip(demands, periods.variance.tolist(), periods.capacity.tolist(), strict=True))
    for _ in range(2 if start is None else 1):  # one pass brings the fluid model to its cycle
        found = found[-1:]
        for t, (demand, variance, capacity) in enumerate(rows):
            leaving = periods.leaving(t)
            outline = found[-1].thinned(leaving) if leaving else found[-1]
            covariance *= r * (1 - leaving)
            rate = math.sqrt(variance - demand.mean)
            more = variance + 2 * rate * covariance
            found.append(outline.served(capacity, units[t], demand.mean, more))
            covariance = covariance + rate if found[-1].level else 0
    after = [found[t + 1] for t in latest(~periods.idle)]
    return [after[-1] if start is None else found[0], *after]


def _overload(periods: Periods) -> float:
    """The fluid level at the end of a cycle, if only abandonment keeps it from growing."""
    theta, count = periods.abandonment, len(periods)
    if not theta:
        return 0
    stay = (1 - theta) ** np.arange(count)[::-1]
    return max(float(stay @ (periods.mean - periods.capacity) / (theta * stay.sum())), 0)


def _units(periods: Periods, demands: list[Demand], resolution: Resolution) -> list[float]:
    """The spacing at 0 after each period. It resolves that period's demand, and the next one's.

    A period with much spare capacity clears any small backlog, so it needs no detail there.
    """
    pairs = list(zip(demands, periods.capacity.tolist(), strict=True))
    own = np.array([demand.spacing(max(demand.mean, s)) for demand, s in pairs])
    needed = _NEXT_PERIOD * np.array([demand.spacing(demand.mean) for demand in demands])
    needed = np.maximum(needed, resolution.growth * (periods.capacity - periods.mean) / 2)
    own = own[latest(periods.mean > 0)]
    needed = np.roll(needed[::-1][latest(~periods.idle[::-1])][::-1], -1)
    return list(np.clip(needed, _FINEST * resolution.step**2 * own, own).tolist())


def latest(chosen: Values) -> Values:
    """For each period of a cycle, the latest chosen one up to it, going back round the end."""
    places = np.maximum.accumulate(np.where(chosen, np.arange(chosen.size), -1))
    return np.where(places < 0, places[-1], places)
