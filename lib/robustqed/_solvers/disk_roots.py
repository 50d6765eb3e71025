"""The zeros of z^s − A(z) in the unit disk, and the measures they give: Appendix B.

Zero k solves z = w_k A(z)^(1/s) with w_k = exp(2πik/s). Zeros k and s − k are conjugate, so only
k = 1, …, s/2 are computed. They are held as u = ln z, which keeps 1 − z accurate near z = 1.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft, special

from .._model import negative_binomial
from .._model.checks import Floats, Values
from .accuracy import EPSILON, refuse, vouched, within_limit

_MOST_ROOTS = 100_000
_MOST_STEPS = 100_000
_MOST_TERMS = 20_000_000
_BLOCK = 2**14


def step(mu: float, b: float, s: int, k: Values, u: Values) -> Values:
    """One step of the iteration (87) for zero k, on u = ln z."""
    return (2j * np.pi * k + negative_binomial.log_pgf(mu, b, special.expm1(u))) / s


def rate(mu: float, b: float, s: int, z: Values) -> Values:
    """The derivative of the map (87) at a zero z: the rate of Remark 2."""
    return mu / s * z / (1 + b * (1 - z))


def by_iteration(mu: float, b: float, s: int) -> tuple[Values, Floats]:
    """The logarithms of the zeros by Lemma 4, and estimates of their errors."""
    within_limit("roots", s, _MOST_ROOTS, "roots")
    k = np.arange(1, s // 2 + 1)
    u = step(mu, b, s, k, np.full(k.size, -np.inf))
    moving = np.arange(k.size)
    for _ in range(_MOST_STEPS):
        if not moving.size:
            return u, 4 * EPSILON * abs(u) / abs(1 - rate(mu, b, s, np.exp(u)))
        old = u[moving]
        u[moving] = new = step(mu, b, s, k[moving], old)
        moving = moving[abs(new - old) > 2 * EPSILON * abs(new)]
    refuse("roots", f"has not converged in {_MOST_STEPS:,} steps")


def coefficients(mu: float, b: float, s: int, order: Values) -> Values:
    """The coefficient of w^l in Lemma 5: P(T = l − 1)/l, for T Gamma–Poisson with mean l·μ/s."""
    return negative_binomial.pmf(order * mu / s, b, order - 1) / order


def by_series(mu: float, b: float, s: int) -> tuple[Values, Floats]:
    """The logarithms of the zeros by Lemma 5, and estimates of their errors.

    The radius of convergence (89) is h(z*)^(−1/s). Since w^s = 1, the coefficients are added up
    by their order modulo s, and one FFT sums the series at every w_k.
    """
    within_limit("lagrange", s, _MOST_ROOTS, "roots")
    if s == 1:
        return np.empty(0, complex), np.empty(0)
    depth = negative_binomial.saddle_depth(mu, b, s, s - mu)
    count = within_limit("lagrange", 2 + 36 * s / depth, _MOST_TERMS, "terms")
    width = s * max(1, min(_BLOCK, count) // s)
    folded = np.zeros(s)
    for start in reversed(range(1, count + 1, width)):  # the smallest terms first
        order = np.arange(start, start + width, dtype=float)
        folded += coefficients(mu, b, s, order).reshape(-1, s).sum(axis=0)
    z = fft.rfft(np.roll(folded, 1))[1:].conj()
    return np.log(z), 4 * EPSILON / abs(z)


FINDERS: dict[str, Callable[[float, float, int], tuple[Values, Floats]]] = {
    "roots": by_iteration,
    "lagrange": by_series,
}


def cumulants(mu: float, b: float, s: int, *, method: str) -> Floats:
    """−ln P(Q = 0), E Q and Var Q, from the factorisation of the pgf in Appendix B.

    The paper gives the first two. The variance is the second derivative of ln Q(e^u) at u = 0.
    """
    u, slack = FINDERS[method](mu, b, s)
    copies = np.where(2 * np.arange(1, u.size + 1) == s, 1, 2)
    q = 1 / special.expm1(-u)  # z/(1 − z)
    of_roots = np.array([-np.log(abs(q)), q.real, -(q * (1 + q)).real])
    slopes = abs(np.array([1 + q, q * (1 + q), q * (1 + q) * (1 + 2 * q)]))

    gap, variance = s - mu, mu * (1 + b)
    half = variance / (2 * gap)
    rest = np.array(
        [
            [negative_binomial.log_pgf(mu, b, -1.0), -np.log(gap), 0, 0],
            [half, gap / 2, -0.5, 0],
            [half**2, 2 * half * (1 + 2 * b) / 3, -variance / 2, (1 - gap**2) / 12],
        ]
    )
    values = rest.sum(axis=1) + (of_roots * copies).sum(axis=1)
    errors = 2 * EPSILON * (1 + abs(rest).sum(axis=1) + abs(of_roots) @ copies)
    return vouched(method, values, errors + (slopes * slack) @ copies)
