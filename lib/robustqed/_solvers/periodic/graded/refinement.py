"""Finer and finer grids, until two of them agree within the tolerance.

Each resolution has steps two thirds as long as the one before. Errors fall with the fourth power of
the step for smooth laws, and with about its square for very skewed ones. So the finer result is
nearer to the truth than to the coarser result, and one and a half times their largest
difference over the periods is taken as its error. Since two results may agree by chance, the
estimate has a floor, which falls with the square of the step. It is an estimate, not a bound.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...._model.checks import Floats
from ...._model.errors import MethodError
from ..limits import extent, refuse
from ..periods import Periods
from .chain import KEPT_BYTES, Chain, Lap
from .demand import score_step
from .grids import DEVIATIONS, Resolution

STEPS = (1.3 / 1.5 ** np.arange(7)).tolist()
_MEAN_SHARE = 5  # a mean backlog may be off by this many times the tolerance, relative
_SAFETY = 1.5
_FLOOR = 1.6e-3 * np.array([3, 20, 1])  # of the errors in E Q, Var Q and P(Q > 0), at a step of 1
_WIDENINGS = 8

_MOST_JOBS = 1e11  # above it, the logarithm of a Poisson probability has too few digits
_MOST_MEMORY = 1e8  # periods
_TYPICAL_NODES = 40
_MOST_SECONDS = 90
_MOST_BYTES = 150e6  # of one period's matrices, and of the result


@dataclass(frozen=True)
class Estimate:
    """A pass, with an estimate of the error in each of its measures."""

    lap: Lap
    errors: Floats
    resolution: Resolution


def refine(
    periods: Periods, tolerance: float, accepted: float = 0, *, means: bool = True
) -> Estimate:
    """The backlog on the coarsest grids that meet the tolerance.

    If none that can be afforded does, the best will do if it meets the wider tolerance `accepted`.
    Without `means`, only P(Q > 0) must meet it.
    """
    coarse, resolution = _whole_lap(periods, Resolution(STEPS[0]), tolerance)
    best, least = None, np.inf
    nodes = np.mean([law.weights.size for law in coarse.laws]) * STEPS[0]
    steps = STEPS[:2] + [step for step in STEPS[2:] if _affordable(periods, step, 0.75 * nodes)]
    for step in steps[1:]:
        try:
            fine, resolution = _whole_lap(
                periods, replace(resolution, step=step), tolerance, coarse
            )
        except MethodError:
            if best is None:
                raise
            break
        sizes = _sizes(periods, fine.measures)
        changes = np.max(abs(fine.measures - coarse.measures) / sizes, axis=0)
        shares = np.maximum(_SAFETY * changes, _FLOOR * step**2)
        reached = max(means * shares[0] / _MEAN_SHARE, shares[2])
        if reached < least:
            best, least = Estimate(fine, shares * sizes, resolution), reached
        hopeless = reached * (steps[-1] / step) ** 6 > max(tolerance, accepted)  # even with luck
        if reached <= tolerance or hopeless:
            break
        coarse = fine
    if best is None or least > max(tolerance, accepted):
        refuse(f"a tolerance of {tolerance:g} would take this cycle too long", rounded_up(least))
    return best


def least_tolerance(periods: Periods) -> float:
    """The least tolerance that is worth trying, or infinity if the cycle is out of reach."""
    steps = affordable_steps(periods)
    return rounded_up(1.5 * _FLOOR[2] * steps[-1] ** 2) if len(steps) > 1 else np.inf


def seconds(periods: Periods, tolerance: float) -> float:
    """About how long the method takes, on the machine that the exact method's cost is set for."""
    too_coarse = sum(_FLOOR[2] * step**2 > tolerance for step in STEPS)
    return sum(_cost(periods, step)[0] for step in STEPS[: max(too_coarse + 1, 2)])


def affordable_steps(periods: Periods) -> list[float]:
    """The steps that are within the limits of time and memory."""
    if obstacle(periods) or periods.idle.all():
        return []
    return [step for step in STEPS if _affordable(periods, step)]


def obstacle(periods: Periods) -> str | None:
    """Why no grid can hold this cycle, if that is so."""
    largest = max(periods.mean.max(), 1 + periods.scale.max(), periods.start or 0)
    if largest > _MOST_JOBS:
        return (
            f"a mean, variance/mean or start of {largest:.3g} is above the limit of {_MOST_JOBS:g}"
        )
    if periods.start is None and (memory := extent(periods).memory) > _MOST_MEMORY:
        return (
            f"the backlog takes {memory:.1g} periods to settle, above a limit of {_MOST_MEMORY:g}"
        )
    return None


def rounded_up(x: float) -> float:
    """Rounded up to one significant digit."""
    unit = 10 ** np.floor(np.log10(x))
    return float(f"{np.ceil(x / unit - 1e-9) * unit:.0e}")


def _affordable(periods: Periods, step: float, nodes: float = _TYPICAL_NODES) -> bool:
    time, space = _cost(periods, step, nodes)
    return time <= _MOST_SECONDS and space <= _MOST_BYTES


def _cost(periods: Periods, step: float, nodes: float = _TYPICAL_NODES) -> tuple[float, float]:
    """The seconds and the bytes that one resolution takes, with so many nodes at a step of 1."""
    r, count, nodes = periods.correlation, np.count_nonzero(~periods.idle), nodes / step
    scores = 2 * DEVIATIONS / score_step(r, Resolution(step)) if r else 1
    matrices = 8 * max(scores, nodes) * nodes**2
    builds = 1
    if periods.start is None and count * 200 * scores * nodes > KEPT_BYTES:  # built in each pass
        builds = 5 if extent(periods).memory < len(periods) / 2 else 10
    build = 1e-7 * nodes**2 + (1e-9 + 5e-11 * scores) * nodes**3
    return count * (7e-4 / step + builds * build), max(
        matrices, 16 * count * nodes**2, 8 * scores**2
    )


def _sizes(periods: Periods, measures: Floats) -> Floats:
    """What the error in each measure is a share of.

    A mean or a variance is judged against itself, unless it is negligible in the cycle. P(Q > 0) is
    judged against 1, unless it is below 10% in every period.
    """
    variance, sizes = periods.variance.max() + 1e-4, np.empty(measures.shape)
    least = 0.1 * measures[:, :2].mean(axis=0).clip(0) + [1e-4 * variance**0.5, 1e-4 * variance]
    sizes[:, :2] = np.maximum(measures[:, :2], least)
    sizes[:, 2] = min(max(10 * measures[:, 2].max(), 1e-3), 1)
    return sizes


def _whole_lap(
    periods: Periods, resolution: Resolution, tolerance: float, earlier: Lap | None = None
) -> tuple[Lap, Resolution]:
    """A pass on grids that are widened until their ends hold nothing that matters."""
    for _ in range(_WIDENINGS):
        lap = Chain(periods, resolution).lap(earlier)
        cut_off = np.mean([law.cut_off for law in lap.laws[1:]])
        if cut_off <= 3 * tolerance * _sizes(periods, lap.measures)[:, 0].mean():
            return lap, resolution
        resolution = replace(resolution, reach=4 * resolution.reach)
    refuse("the backlog spreads too far for any grid")
