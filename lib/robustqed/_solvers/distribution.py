"""The whole distribution of the backlog, and of a job's delay."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._model.checks import Values, non_negative, plain, require, show, whole_number
from .._model.demand import Demand
from .._model.errors import InputError
from .._model.system import check_demand, checked_capacity, single_system
from .backlog_table import BacklogTable
from .discrete import Discrete
from .ladder import Ladder, can_queue, largest_demand
from .stationary import StationaryTable
from .transient import advance


class Delay(Discrete):
    """The law of the number of periods by which a job is late: see `Backlog.delay`.

    It has the methods of a frozen ``scipy.stats`` distribution.
    """

    def __init__(self, before: BacklogTable, after: BacklogTable, mean: float, s: int) -> None:
        self._before, self._after, self._demand, self._s = before, after, mean, s
        self._highest = max(float(np.ceil(after.highest / s)), 0.0) if mean else 0.0
        self._resolution = after.resolution

    def _sf(self, k: Values) -> Values:
        if not self._demand:
            return np.zeros(np.shape(k))
        # Of the jobs left at the end of a period, all but the first ks are still there k periods
        # later. Take away those of them that came in earlier periods.
        late = self._after.excess(k * self._s) - self._before.excess((k + 1) * self._s)
        return np.clip(late / self._demand, 0, 1)

    def _pmf(self, k: Values) -> Values:
        return np.maximum(np.where(k > 0, self._sf(np.maximum(k - 1, 0)), 1) - self._sf(k), 0)

    @cached_property
    def _moments(self) -> tuple[float, float]:
        first = max(float(self.median()) - 1, 0.0)
        while first and self._sf(np.float64(first)) < 1 - 1e-15:
            first //= 2
        last = first + 1
        while self._sf(np.float64(last)) > 1e-17 * self._sf(np.float64(0)):
            last *= 2
        k = np.arange(first, last + 1)
        pmf = self._pmf(k)
        mean = float(k @ pmf)
        return mean, float((k - mean) ** 2 @ pmf)

    def mean(self) -> float:
        """The mean delay. In the steady state it is E Q / E A, by Little's law."""
        return self._moments[0]

    def var(self) -> float:
        """The variance of the delay."""
        return self._moments[1]

    def __repr__(self) -> str:
        return f"<Delay: mean {self.mean():.6g}, standard deviation {self.std():.6g}>"


class Backlog(Discrete):
    """The law of the backlog Q at the end of a period, as `backlog` returns it.

    It has the methods of a frozen ``scipy.stats`` distribution.
    """

    def __init__(self, table: BacklogTable, demand: Demand, s: int, *, steady: bool) -> None:
        self._table, self._demand, self._s, self._steady = table, demand, s, steady
        self._highest, self._resolution = table.highest, table.resolution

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

    @cached_property
    def delay(self) -> Delay:
        """The law of a job's delay in periods, when jobs are served in order of arrival.

        The job is a typical one among those that arrive in the next period, and so find this
        backlog ahead of them. Its delay is 0 if it is served in that period.
        """
        table, demand, s = self._table, self._demand, self._s
        if demand.mean and not s:
            raise InputError("capacity is 0, so no job is ever served; give 1 or more for a delay")
        return Delay(table, table if self._steady else advance(table, demand, s, 1), demand.mean, s)

    def service_level(self, within: ArrayLike = 0) -> Values:
        """The share of demand that is served, in order of arrival, at most `within` periods late.

        With ``within=0`` it is the share served in the period of arrival. It is 1 for zero demand.
        """
        k = non_negative("within", within)
        require(
            k == np.floor(k), lambda v: f"within is {show(v)}; give a whole number of periods", k
        )
        return plain(np.asarray(self.delay.cdf(k)))

    def __repr__(self) -> str:
        return f"<Backlog: mean {self.mean():.6g}, standard deviation {self.std():.6g}>"


def backlog(
    demand: Demand, capacity: int, *, after: int | None = None, start: int | Backlog | None = None
) -> Backlog:
    """The whole distribution of the backlog: in the steady state, or after some periods.

    In the steady state, tail probabilities keep about nine digits, down to 1e-290. Time and
    memory grow about as σ/β, for demand with standard deviation σ and a hedge β. The limit is
    2**24 points: about σ/β = 400,000, or variance/mean = 100,000, or a table that reaches four
    million above the capacity.

    After some periods, probabilities are accurate to 1e-10, absolute. Each period costs one
    convolution, and the limit is 500,000 periods and 1e9 for periods × values of the backlog.

    Parameters
    ----------
    demand
        One law for the demand in a period.
    capacity
        A whole number. For the steady state, it must exceed the mean demand.
    after
        The number of periods that have passed. Leave it out for the steady state.
    start
        The backlog before the first of those periods: a whole number, 0 unless given, or the
        result of an earlier call.

    Raises
    ------
    UnstableError
        If there is no steady state.
    MethodError
        At once, if the system is beyond the limit.

    Examples
    --------
    >>> demand = rq.GammaPoisson(mean=85.5, variance=208)
    >>> q = backlog(demand, capacity=100)
    >>> round(q.mean(), 6), q.ppf(0.99), round(q.service_level(), 4)
    (2.08428, 29.0, 0.9756)
    >>> round(backlog(demand, 100, after=10, start=200).mean(), 1)
    57.4
    """
    check_demand(demand)
    if np.ndim(demand.mean) or np.ndim(checked_capacity(capacity, whole=True)):
        raise InputError("rq.backlog takes one system, not an array of them; call it in a loop")
    if after is not None:
        s = int(capacity)
        table = advance(_first_table(start), demand, s, whole_number("after", after))
        return Backlog(table, demand, s, steady=False)
    if start is not None:
        raise InputError("start has no effect on the steady state; drop it, or give after as well")
    _, _, s = single_system(demand, capacity, "rq.backlog")
    if can_queue(demand, s):
        table = StationaryTable(Ladder(demand, s, _instead(demand)))
    else:
        table = BacklogTable(np.ones(1), highest=np.inf if largest_demand(demand) > s else 0.0)
    return Backlog(table, demand, s, steady=True)


def _first_table(start: int | Backlog | None) -> BacklogTable:
    if isinstance(start, Backlog):
        return start._table
    first = whole_number("start", 0 if start is None else start)
    return BacklogTable(np.ones(1), first, float(first))


def _instead(demand: Demand) -> str:
    if largest_demand(demand) == np.inf:
        return "rq.exact for the mean, the variance and P(Q > 0)"
    return "rq.classical in heavy traffic, or count in larger units"
