"""The four kinds of target, each as a quantity that falls with capacity, and a bound on it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .._approximations.walk import integrals
from .._model.checks import Floats, Values, positive, probability, require, show, whole_number
from .._model.errors import InputError
from .._model.measures import Measures

_LEAST_BOUND = 1e-100


@dataclass(frozen=True)
class Target:
    """A checked target: `name` is its keyword, and `bound` what the quantity must not exceed."""

    name: str
    bound: Values
    within: int

    def quantity(self, measures: Callable[[Floats], Measures], mu: Floats, s: Floats) -> Values:
        """The quantity at capacity s, from the three measures alone."""
        m = measures(s)
        if self.name == "p_backlog":
            return m.p_backlog
        if self.name == "mean_backlog":
            return m.mean
        if self.name == "backlog_cost":
            # E Q is convex in s, so the cost is least where one more unit first fails to pay.
            return m.mean - measures(s + 1).mean
        # The late share is (E(Q − ks)⁺ − E(Q − ks − s)⁺)/μ. Take a backlog to be exponential.
        decay = s * m.p_backlog / np.maximum(m.mean, 1e-300)
        return m.mean * np.exp(-self.within * decay) * -np.expm1(-decay) / mu

    def log_hedge(self, quantity: Values, mu: Floats, sigma: Floats) -> Floats:
        """Roughly, ln β of the Gaussian walk with this quantity: a scale that suits secants."""
        log_beta, c0, c1, slope = _walk_curves()
        with np.errstate(divide="ignore"):
            if self.name == "p_backlog":
                value, curve = -np.log1p(-quantity), c0
            elif self.name == "backlog_cost":
                value, curve = np.maximum(quantity, 0), slope
            else:
                value, curve = quantity * (mu if self.name == "service_level" else 1) / sigma, c1
            return np.interp(-np.log(value), curve, log_beta)  # type: ignore[no-any-return]


@cache
def _walk_curves() -> tuple[Floats, ...]:
    """ln β, and against it the negative logarithms of −ln P(M = 0), E M and −d E M/dβ."""
    log_beta = np.linspace(-20, 3.4, 480)
    c0, c1 = -np.log(integrals(np.exp(log_beta))[:2])
    return log_beta, c0, c1, c1 + log_beta - np.log(np.gradient(c1, log_beta))


def checked_target(within: int | None, **options: ArrayLike | None) -> Target:
    """Find the one target among the caller's keywords."""
    given = {name: value for name, value in options.items() if value is not None}
    if len(given) != 1:
        cause = f"{' and '.join(given)} were given together" if given else "no target was given"
        raise InputError(f"{cause}; give exactly one of {', '.join(options)}")
    ((name, value),) = given.items()
    if within is not None and name != "service_level":
        raise InputError(f"within has no meaning for {name}; drop it, or give service_level")
    x = (probability if name in ("p_backlog", "service_level") else positive)(name, value)
    require(
        (x >= _LEAST_BOUND) & (x <= 1 / _LEAST_BOUND),
        lambda v: f"{name} is {show(v)}; give a number between 1e-100 and 1e100",
        x,
    )
    bound = 1 - x if name == "service_level" else 1 / x if name == "backlog_cost" else x
    return Target(name, bound, whole_number("within", 0 if within is None else within))
