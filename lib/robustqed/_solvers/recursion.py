"""The recursion (1), Q' = max(Q + A − s, 0), run on given or simulated demand."""

import numpy as np
from numpy.typing import ArrayLike

from .._model.checks import (
    LARGEST_WHOLE,
    Seed,
    Values,
    broadcast,
    non_negative,
    require,
    whole_number,
)
from .._model.demand import Demand
from .._model.errors import InputError, MethodError
from .._model.system import check_demand, checked_capacity


def reflect(steps: Values, start: Values) -> Values:
    """The walk with these steps along the first axis, held at 0 from below."""
    walk = start + np.cumsum(steps, axis=0)
    return walk - np.minimum(np.minimum.accumulate(walk, axis=0), 0)


def replay(arrivals: ArrayLike, capacity: ArrayLike, start: ArrayLike = 0) -> Values:
    """The backlog at the end of each period, for demand that is given: recursion (1).

    Parameters
    ----------
    arrivals
        The demand of each period, along the first axis. Further axes hold separate queues.
    capacity
        One number, or one for each period. It need not exceed the mean demand.
    start
        The backlog before the first period.

    Returns
    -------
    numpy.ndarray
        Integers if every input is whole, and floats otherwise.

    Examples
    --------
    >>> rq.replay([7, 6, 2, 9], capacity=5)
    array([2, 3, 0, 4])
    """
    a, s = broadcast(
        arrivals=non_negative("arrivals", arrivals), capacity=non_negative("capacity", capacity)
    )
    if a.ndim == 0:
        raise InputError("arrivals is a single number; give one number for each period")
    first, _ = broadcast(start=non_negative("start", start), queues=np.empty(a.shape[1:]))
    if first.shape != a.shape[1:]:
        raise InputError(f"start has shape {first.shape}; give one number for each queue")
    steps = a - s
    require(
        first + abs(steps).sum(axis=0) <= LARGEST_WHOLE,
        lambda: "the counts add up to more than the limit of 2**53; count in larger units",
        error=MethodError,
    )
    backlog = reflect(steps, first)
    whole = all(np.all(x == np.floor(x)) for x in (a, s, first))
    return backlog.astype(np.int64) if whole else backlog


def sample_path(
    demand: Demand, capacity: ArrayLike, periods: int, rng: Seed = None, start: ArrayLike = 0
) -> Values:
    """Simulate the backlog at the end of each period. The system need not be stable.

    Parameters
    ----------
    demand
        The law of the demand in a period.
    capacity
        A whole number. Arrays broadcast with the demand, and give independent queues.
    periods
        The length of the path, which is the first axis of the result.
    rng
        A seed or a ``numpy.random.Generator``.
    start
        The backlog before the first period.
    """
    check_demand(demand)
    _, s = broadcast(
        demand=np.asarray(demand.mean), capacity=checked_capacity(capacity, whole=True)
    )
    return replay(demand.sample((whole_number("periods", periods, 1), *s.shape), rng), s, start)
