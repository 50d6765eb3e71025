"""`cycle`, and what it returns."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..._model.checks import Values, non_negative, plain, require, show, whole_number
from ..._model.demand import Demand
from ..._model.errors import InputError
from ..._text.digits import right_digits
from ..backlog_table import BacklogTable
from ..discrete import Discrete
from .chain import Lap, allowance
from .graded.laws import Tail
from .graded.refinement import Estimate, rounded_up
from .joint import Joint
from .methods import checked_tolerance, solved
from .periods import Periods, checked_periods
from .service import ExactQueue, Queue, service_level
from .thinning import Thinning

_RESOLUTION = 1e-10


class PeriodBacklog(Discrete):
    """The law of the backlog at the end of one period, as `Cycle.distribution` returns it.

    It has the same methods as `Backlog`, from ``pmf`` to ``std``. By the exact method, a
    probability is accurate to 1e-8, relative, or 1e-11, absolute. On graded grids, ``sf`` and
    ``cdf`` are interpolated, with errors of up to about twice the tolerance, and the level of a
    quantile must be at least 1e-5 away from 0 and 1.
    """

    def __init__(self, table: BacklogTable | Tail, shown: tuple[str, str] | None = None) -> None:
        self._shown = shown
        self._table, self._highest, self._resolution = table, table.highest, table.resolution

    def _pmf(self, k: Values) -> Values:
        return self._table.pmf(k)

    def _sf(self, k: Values) -> Values:
        return self._table.sf(k)

    def mean(self) -> float:
        """E Q."""
        return self._table.mean

    def var(self) -> float:
        """Var Q."""
        return self._table.variance

    def __repr__(self) -> str:
        if self._shown is None:
            return super().__repr__()
        return "<PeriodBacklog: mean {}, standard deviation {}>".format(*self._shown)


class Cycle:
    """The backlog Q at the end of each period, before any job leaves, as `cycle` returns it.

    Attributes
    ----------
    mean
        E Q. Like the next four, it is a read-only array, by period.
    variance
        Var Q.
    std
        The standard deviation of Q.
    p_empty
        P(Q = 0).
    p_backlog
        P(Q > 0).
    abandoned
        The jobs that leave after the periods, θ Σ E Q, as a share of the cycle's demand. In one
        pass, those of `start` count among them. It is 0 for zero demand.
    error
        An estimate of the largest error in any period's P(Q > 0). It is 1e-8 or less if the exact
        method was used.
    mean_error, std_error
        Estimates of the errors in `mean` and in `std`, by period.
    """

    def __init__(self, periods: Periods, solution: Lap | Estimate) -> None:
        self._periods, self._solution = periods, solution
        if isinstance(solution, Lap):
            measures = solution.measures
        else:
            measures = np.insert(solution.lap.measures, 2, 1 - solution.lap.measures[:, 2], axis=1)
        measures = np.clip(measures, 0, [np.inf, np.inf, 1, 1])
        errors = allowance(measures) if isinstance(solution, Lap) else solution.errors
        self.mean, self.variance, self.p_empty, self.p_backlog = map(plain, measures.T)
        self.std = plain(np.sqrt(self.variance))
        self.error, self.mean_error = float(errors[:, -1].max()), plain(errors[:, 0])
        self.std_error = plain(errors[:, 1] / np.maximum(self.std, np.sqrt(errors[:, 1])))
        demand = periods.mean.sum()
        self.abandoned = float(periods.abandonment * self.mean.sum() / demand) if demand else 0.0

    def distribution(self, period: int) -> PeriodBacklog:
        """The whole law of the backlog at the end of a period. The first period is 0."""
        t, count = whole_number("period", period, -len(self._periods)), len(self._periods)
        if t >= count:
            raise InputError(f"period is {t}, but the cycle has {count}; give 0 to {count - 1}")
        if isinstance(self._solution, Estimate):
            lap = self._solution.lap
            shown = self._mean_shown(t), right_digits(self.std[t], self.std_error[t])
            return PeriodBacklog(Tail(*lap.works[t], lap.laws[1:][t]), shown)
        law = self._solution.laws[t]
        highest = law.end - 1.0 if law.rows.size == 1 and not self._periods.mean[t] else np.inf
        pmf = np.maximum(law.rows[0], 0)
        return PeriodBacklog(BacklogTable(pmf, law.offset, highest, _RESOLUTION))

    def service_level(self, within: ArrayLike = 0) -> Values:
        """The share of the cycle's demand that is served at most `within` periods late.

        Jobs are served in order of arrival, and one that leaves is never served. With
        ``within=0`` it is the share served in the period of arrival. Jobs that still wait at the
        end of one pass meet the cycle's capacities again. It is 1 for zero demand.
        """
        k = non_negative("within", within)
        require(
            k == np.floor(k), lambda v: f"within is {show(v)}; give a whole number of periods", k
        )
        laws = self._queues()
        levels = [service_level(self._periods, laws, int(late)) for late in np.ravel(k)]
        return plain(np.reshape(levels, k.shape))

    def _queues(self) -> Sequence[Queue]:
        """The law of the backlog before the first period, and after each."""
        if isinstance(self._solution, Estimate):
            return self._solution.lap.laws
        laws, start = self._solution.laws, self._periods.start
        first = laws[-1] if start is None else Joint(start, np.ones((1, 1)))
        thin = Thinning(self._periods.abandonment)
        return [ExactQueue(law, thin) for law in (first, *laws)]

    def _mean_shown(self, t: Values) -> str:
        return right_digits(self.mean[t], self.mean_error[t])

    def __repr__(self) -> str:
        if isinstance(self._solution, Estimate):
            means = map(self._mean_shown, (self.mean.argmin(), self.mean.argmax()))
            shares = (right_digits(p, self.error) for p in np.sort(self.p_backlog)[[0, -1]])
            return (
                f"<Cycle of {self.mean.size}: mean backlog {' to '.join(means)}, "
                f"P(Q > 0) {' to '.join(shares)}, within about {rounded_up(self.error):g}>"
            )
        return (
            f"<Cycle of {self.mean.size}: mean backlog {self.mean.min():.4g} to "
            f"{self.mean.max():.4g}, P(Q > 0) {self.p_backlog.min():.4g} to "
            f"{self.p_backlog.max():.4g}>"
        )


def cycle(
    demand: Demand,
    capacity: ArrayLike,
    correlation: float | None = 0,
    abandonment: float = 0,
    start: int | None = None,
    tolerance: float | None = None,
) -> Cycle:
    """The backlog in each period of a cycle, with correlated rates and abandonment.

    Period t has Gamma–Poisson demand A_t and capacity s_t, and ends with the backlog::

        Q_t = max(Binomial(Q_{t−1}, 1 − θ) + A_t − s_t, 0).

    Its rate is the quantile Φ(Z_t) of its Gamma distribution, for standard normal scores with::

        Z_t = r Z_{t−1} + √(1 − r²) ε_t.

    One period with r = θ = 0 is the paper's model, and θ = 1 is a loss system. A period may be
    closed, empty or overloaded.

    Two methods carry the joint law of the normal score and the backlog from period to period, and
    both find the steady state with GMRES in heavy traffic. Their accuracy is tested, not proved.

    The *exact method* keeps every whole number, with the trapezoid rule in the score and an FFT in
    the backlog. It refines each period's grid until two rules agree, and cuts each law by
    Chernoff's bound. Results are accurate to 1e-8, relative, or 1e-11, absolute. Its time grows
    with the counts. Its limits are a correlation of ±0.99, a mean of 1e6, a variance/mean of 1e4,
    and a size that would take it some minutes.

    *Graded grids* keep some tens of values of the backlog, further apart the longer it is, so
    their time hardly grows with the counts. They are refined until two resolutions agree within
    the tolerance, and `Cycle.error` comes from their difference. The limits are a mean, a
    variance/mean and a start of 1e11, a backlog that settles within about 1e8 periods, and a
    minute or two for one resolution.

    Parameters
    ----------
    demand
        A `GammaPoisson` or `Poisson` with a law for each period, or one law for all.
    capacity
        A whole number for each period, or one for all.
    correlation
        r, the correlation of one period's normal score with the next. That of the counts is
        smaller, since Poisson noise dilutes it. None, which a `Fit` may hold, stands for 0.
    abandonment
        θ, the probability that a waiting job leaves before the next period.
    start
        The backlog before the first period, none of which leaves first, for one pass through the
        cycle. Leave it out for the steady state of a cycle that repeats for ever.
    tolerance
        The error allowed in each period's P(Q > 0), from 1e-8 to 0.1. Each mean may be off by five
        times that share of itself, or of a tenth of the average mean if that is more. The
        quicker method that can meet it is used. Leave it out for the exact method where that is
        predicted to take a few seconds at most, and for 0.002 otherwise. A cycle too long
        for that gets the least error within the limits, which is at most 0.02.

    Raises
    ------
    UnstableError
        If there is no steady state: no job leaves, and total capacity does not exceed total demand.
    MethodError
        At once, if the cycle or the tolerance is beyond the limits; or later, if the accuracy
        cannot be confirmed.

    Examples
    --------
    >>> day = rq.GammaPoisson(mean=[20, 60, 40], variance=[50, 200, 120])
    >>> c = rq.cycle(day, capacity=[30, 65, 55], correlation=0.5)
    >>> c.p_backlog.round(3)
    array([0.188, 0.378, 0.223])
    >>> round(c.service_level(), 3), c.distribution(1).ppf(0.95)
    (0.905, 29.0)
    >>> week = rq.GammaPoisson(mean=[2e6] * 5 + [1e6] * 2, variance=1e11)
    >>> rq.cycle(week, capacity=2_200_000, correlation=0.8)
    <Cycle of 7: mean backlog 49,000 to 262,000, P(Q > 0) 0.05 to 0.35, within about 0.0008>
    """
    periods = checked_periods("rq.cycle", demand, capacity, correlation, abandonment, start)
    return Cycle(periods, solved(periods, checked_tolerance(tolerance)))
