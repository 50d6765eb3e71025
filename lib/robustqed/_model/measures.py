"""The result of every method: three measures of the stationary backlog."""

from dataclasses import dataclass

import numpy as np

from .checks import Values, plain

MEASURE_NAMES = ("mean", "variance", "std", "p_empty", "p_backlog")


@dataclass(frozen=True)
class Measures:
    """Measures of the stationary backlog Q: floats for one system, read-only arrays for several.

    Attributes
    ----------
    mean
        E Q.
    variance
        Var Q.
    p_empty
        P(Q = 0).
    p_backlog
        P(Q > 0). It is computed apart from `p_empty`, so it keeps its digits when it is tiny.
    """

    mean: Values
    variance: Values
    p_empty: Values
    p_backlog: Values

    @property
    def std(self) -> Values:
        """The standard deviation of Q."""
        return plain(np.sqrt(self.variance))


def from_cumulants(c0: Values, c1: Values, c2: Values) -> Measures:
    """Build the measures from c0 = −ln P(Q = 0), c1 = E Q and c2 = Var Q."""
    return Measures(plain(c1), plain(c2), plain(np.exp(-c0)), plain(-np.expm1(-c0)))
