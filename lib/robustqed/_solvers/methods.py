"""The exact measures, by the method that the caller picks."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._model.checks import Floats, one_of, place, show
from .._model.demand import Demand
from .._model.errors import MethodError
from .._model.gamma_poisson import GammaPoisson
from .._model.measures import Measures, from_cumulants
from .._model.negative_binomial import scale_of
from .._model.system import (
    LEAST_SERIES_MEAN,
    gamma_poisson_only,
    single_gamma_system,
    stable_system,
)
from . import disk_roots, general_law, path, pollaczek, spitzer
from .accuracy import refuse

_ONE_AT_A_TIME: dict[str, Callable[[float, float, int], Floats]] = {
    "roots": partial(disk_roots.cumulants, method="roots"),
    "lagrange": partial(disk_roots.cumulants, method="lagrange"),
    "spitzer": spitzer.cumulants,
    "pollaczek": pollaczek.cumulants,
}
METHODS = ("auto", "path", *_ONE_AT_A_TIME)


def exact(demand: Demand, capacity: ArrayLike, method: str = "auto") -> Measures:
    """The exact mean, variance and empty probability of the stationary backlog.

    Every method is accurate to 1e-9, relative, or raises an error that names one that is.

    Parameters
    ----------
    demand
        The law of the demand in a period.
    capacity
        A whole number above the mean demand, at most 2**53. Arrays broadcast with the demand.
    method
        ``"auto"``
            The path for Gamma–Poisson and Poisson demand. Any other law is solved by an FFT on
            Pollaczek's circle, within the limit of `backlog`.
        ``"path"``
            The path of steepest descent. Its cost does not grow with the capacity.
        ``"spitzer"``
            Spitzer's series (16)–(18): about 72/β² terms for a hedge β, and at most a million.
        ``"pollaczek"``
            Pollaczek's integrals (20)–(22) on a circle: about 25σ/β nodes, at most ten million.
            For a law that is not Gamma–Poisson, it is the same as ``"auto"``.
        ``"roots"``
            The roots of Appendix B by iteration (Lemma 4), up to a capacity of 100,000.
        ``"lagrange"``
            The same roots by the Bürmann–Lagrange series (Lemma 5): about 72s/β² terms, and at
            most twenty million. Both root methods refuse very light traffic, where their sums
            cancel.

    Raises
    ------
    UnstableError
        If the capacity does not exceed the mean demand.
    MethodError
        If the system is beyond the method's limit or accuracy.

    Examples
    --------
    >>> m = rq.exact(rq.GammaPoisson(mean=85.5, variance=208), capacity=100)
    >>> round(m.mean, 6), round(m.p_empty, 6)
    (2.08428, 0.80666)
    """
    one_of("method", method, METHODS)
    mu, variance, s = stable_system(demand, capacity, whole=True)
    general = not isinstance(demand, GammaPoisson)
    if method not in ("auto", "pollaczek"):
        gamma_poisson_only(demand, f"method {method!r}", "method 'auto'")
    b = scale_of(mu, variance)
    if method in ("auto", "path") and not general:
        return from_cumulants(*path.cumulants(mu, b, s))
    result = np.zeros((*mu.shape, 3))
    for index in map(tuple, np.argwhere(variance > 0)):
        try:
            if general:
                result[index] = general_law.cumulants(demand, int(s[index]))
            elif mu[index] < LEAST_SERIES_MEAN:
                least = f"a mean of {LEAST_SERIES_MEAN:g} or more"
                refuse(method, f"needs {least}, not {show(mu[index])}")
            else:
                result[index] = _ONE_AT_A_TIME[method](mu[index], b[index], int(s[index]))
        except MethodError as error:
            raise MethodError(place(index) + str(error)) from None
    return from_cumulants(*np.moveaxis(result, -1, 0))


def roots(demand: Demand, capacity: int, method: str = "roots") -> NDArray[np.complex128]:
    """The s − 1 zeros of z^s − A(z) inside the unit disk, in the order k = 1, …, s − 1.

    Parameters
    ----------
    demand
        One Gamma–Poisson or Poisson law.
    capacity
        The whole number s, above the mean demand and at most 100,000.
    method
        ``"roots"`` iterates as in Lemma 4, and ``"lagrange"`` sums the series of Lemma 5.
    """
    one_of("method", method, disk_roots.FINDERS)
    mu, b, s = single_gamma_system(demand, capacity, "rq.roots", "rq.exact for the measures")
    upper = np.exp(disk_roots.FINDERS[method](mu, b, s)[0])
    return np.concatenate([upper, upper[: (s - 1) // 2][::-1].conj()])
