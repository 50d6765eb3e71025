"""The hedge and scale of a system: the plain ones, and the robust ones of Section 5."""

import numpy as np
from numpy.typing import ArrayLike

from .._model.checks import Values, plain
from .._model.demand import Demand
from .._model.negative_binomial import saddle_offset, scale_of
from .._model.system import gamma_poisson_only, stable_system


def gamma_system(demand: Demand, capacity: ArrayLike, name: str) -> tuple[Values, Values, Values]:
    """The checked μ, b and s of a stable Gamma–Poisson system, whose capacity may be fractional."""
    law = gamma_poisson_only(demand, name, "rq.classical or rq.exact")
    mu, variance, s = stable_system(law, capacity, whole=False)
    return mu, scale_of(mu, variance), s


def quotient(top: Values, bottom: Values) -> Values:
    """top/bottom, and infinity where zero demand makes the bottom 0."""
    with np.errstate(over="ignore"):
        return np.divide(top, bottom, out=np.full(np.shape(bottom), np.inf), where=bottom > 0)[()]


def robust_pair(mu: Values, b: Values, s: Values) -> tuple[Values, Values]:
    """β_n of (28) and σ̃_n of (50), for mu > 0."""
    level = b + mu / s
    beta = (s - mu) / (1 + b) * np.sqrt(level) / np.sqrt(mu)
    return beta, s * level / (1 + b) * np.sqrt(level) / np.sqrt(mu)


def hedge(demand: Demand, capacity: ArrayLike) -> Values:
    """The spare capacity in standard deviations of demand: β = (s − μ)/σ, from (5).

    It is infinite for demand that never varies.
    """
    mu, variance, s = stable_system(demand, capacity, whole=False)
    return plain(quotient(s - mu, np.sqrt(variance)))


def saddle_point(demand: Demand, capacity: ArrayLike) -> Values:
    """The z above 1 where A(z) z^(−s) is least: equation (32). Infinite for zero demand."""
    mu, b, s = gamma_system(demand, capacity, "rq.saddle_point")
    with np.errstate(all="ignore"):
        return plain(np.where(mu > 0, 1 + saddle_offset(mu, b, s), np.inf))


def robust_hedge(demand: Demand, capacity: ArrayLike) -> Values:
    """The robust hedge β_n of equation (28). Infinite for zero demand."""
    mu, b, s = gamma_system(demand, capacity, "rq.robust_hedge")
    with np.errstate(invalid="ignore"):
        return plain(np.where(mu > 0, robust_pair(mu, b, s)[0], np.inf))


def robust_scale(demand: Demand, capacity: ArrayLike) -> Values:
    """The robust scale σ̃_n of equation (50). It is 0 for zero demand."""
    mu, b, s = gamma_system(demand, capacity, "rq.robust_scale")
    with np.errstate(invalid="ignore"):
        return plain(np.where(mu > 0, robust_pair(mu, b, s)[1], 0.0))
