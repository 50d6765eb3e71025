"""Estimates of the stationary measures from one long run, with batch-means intervals."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._model.checks import (
    Floats,
    Seed,
    Values,
    generator,
    one_of,
    plain,
    probability,
    require,
    whole_number,
)
from .._model.demand import Demand
from .._model.errors import MethodError
from .._model.measures import MEASURE_NAMES, Measures
from .._model.system import stable_system
from .recursion import reflect

_BLOCK = 2**16  # draws held in memory at a time
_WARM_UP = 20  # these three are in units of the queue's memory
_SHORTEST_RUN = 100
_SHORTEST_BATCH = 50


@dataclass(frozen=True)
class Simulation(Measures):
    """Simulated `Measures`, with confidence intervals.

    Attributes
    ----------
    periods
        The number of periods that were measured, after the warm-up.
    """

    periods: int
    _errors: dict[str, Values] = field(repr=False, compare=False)
    _batches: int = field(repr=False, compare=False)

    def interval(self, measure: str = "mean", confidence: float = 0.95) -> tuple[Values, Values]:
        """The lower and upper end of a confidence interval that allows for autocorrelation.

        The run is cut into batches far longer than the queue's memory. Their spread gives a
        Student interval, on the log scale for moments and the logit scale for probabilities.
        If fewer than five batches saw a backlog, the run says too little, and the interval is
        the measure's whole range.

        Parameters
        ----------
        measure
            ``"mean"``, ``"variance"``, ``"std"``, ``"p_empty"`` or ``"p_backlog"``.
        confidence
            The share of runs in which the interval should hold the true value.
        """
        one_of("measure", measure, MEASURE_NAMES)
        level = (1 + probability("confidence", confidence)) / 2
        margin = special.stdtrit(self._batches - 1, level) * self._errors[measure]
        forth, back = (special.logit, special.expit) if "p_" in measure else (np.log, np.exp)
        with np.errstate(divide="ignore"):
            centre = forth(np.where(np.isfinite(margin), getattr(self, measure), 0.5))
        return plain(back(centre - margin)), plain(back(centre + margin))


def simulate(
    demand: Demand, capacity: ArrayLike, periods: int = 10**6, rng: Seed = None
) -> Simulation:
    """Estimate the stationary measures by running recursion (1).

    A queue with hedge β remembers its past for about 1/β² periods. The run starts empty and
    discards 20 times that many. It must then last 100 times that many. In trials that lasted
    1,000 times that many, 95% intervals held the true mean and P(Q > 0) in 95% of runs, and the
    true variance in 90%. At the shortest length, that fell to 92% for the mean and 82% for the
    variance.

    Parameters
    ----------
    demand
        The law of the demand in a period.
    capacity
        A whole number above the mean demand. Arrays broadcast, and are run independently.
    periods
        How many periods to measure. Memory use does not grow with it.
    rng
        A seed or a ``numpy.random.Generator``. The same seed gives the same result.

    Examples
    --------
    >>> run = rq.simulate(rq.GammaPoisson(85.5, 208), 100, periods=10**5, rng=1)
    >>> low, high = run.interval("mean")
    >>> low < 2.0843 < high
    True
    """
    mu, variance, s = stable_system(demand, capacity, whole=True)
    periods, random = whole_number("periods", periods, least=_SHORTEST_RUN), generator(rng)
    memory = np.maximum(variance / np.where(mu > 0, s - mu, 1) ** 2, 1)
    require(
        periods >= _SHORTEST_RUN * memory,
        lambda m: (
            f"{periods:,} periods are too few for a queue that remembers its past for {m:,.0f}; "
            f"give at least {np.ceil(_SHORTEST_RUN * m):,.0f}, or use rq.exact"
        ),
        memory,
        error=MethodError,
    )
    longest = np.max(memory, initial=1)
    batches = int(np.clip(periods / (_SHORTEST_BATCH * longest), 5, 32))
    lengths = np.diff(np.arange(batches + 1) * periods // batches)

    _, backlog = _run(demand, s, int(_WARM_UP * longest), np.zeros(s.shape), random)
    sums = np.empty((batches, 3, *s.shape))
    for i, length in enumerate(lengths):
        sums[i], backlog = _run(demand, s, length, backlog, random)

    p, mean, square = sums.sum(axis=0) / periods
    var = np.maximum(square - mean**2, 0)
    busy, first, second = np.moveaxis((sums.T / lengths).T, 1, 0)
    informed = (np.count_nonzero(busy, axis=0) >= 5) & (p < 1)

    def relative(series: Floats, size: Values) -> Values:
        error = series.std(axis=0, ddof=1) / np.sqrt(batches)
        otherwise = np.where(variance > 0, np.inf, 0.0)  # steady demand leaves no doubt
        return np.divide(error, size, out=otherwise, where=informed & (size > 0))

    of_variance, of_p = relative(second - 2 * mean * first, var), relative(busy, p * (1 - p))
    errors = (relative(first, mean), of_variance, of_variance / 2, of_p, of_p)
    estimates = plain(mean), plain(var), plain(1 - p), plain(p)
    return Simulation(*estimates, periods, dict(zip(MEASURE_NAMES, errors, strict=True)), batches)


def _run(
    demand: Demand, s: Values, periods: int, backlog: Values, random: np.random.Generator
) -> tuple[Floats, Values]:
    """Advance the queues. Return the sums of 1(Q > 0), Q and Q², and the last backlog."""
    sums = np.zeros((3, *s.shape))
    rows = max(1, _BLOCK // max(s.size, 1))
    for done in range(0, periods, rows):
        q = reflect(demand.sample((min(rows, periods - done), *s.shape), random) - s, backlog)
        sums += [(q > 0).sum(axis=0), q.sum(axis=0), (q * q).sum(axis=0)]
        backlog = q[-1]
    return sums, backlog
