"""Spitzer's series (16)–(18), whose terms have closed forms for Gamma–Poisson demand."""

import numpy as np

from .._model import negative_binomial
from .._model.checks import Floats, Values
from .accuracy import EPSILON, vouched, within_limit

_MOST_TERMS = 1_000_000


def terms(mu: float, b: float, s: float, k: Values) -> tuple[Floats, Floats]:
    """P(X > 0), E X⁺ and E (X⁺)², each over k, for X = k periods' demand less their capacity.

    Also returns an estimate of their rounding errors. The total demand T is Gamma–Poisson with
    mean m = kμ, and E[(T − m) f(T)] = E[(m + bT)(f(T + 1) − f(T))] for any f. That reduces its
    partial moments to one tail probability and one point probability.
    """
    m, gap = k * mu, k * (s - mu)
    tail = negative_binomial.tail(m, b, k * s, upper=True)
    edge = (m + b * k * s) * negative_binomial.pmf(m, b, k * s)
    square = (m * (1 + b) + gap**2) * tail
    values = np.array([tail, edge - gap * tail, square + edge * (1 + b - gap)])
    sizes = np.array([tail, edge + gap * tail, square + edge * (1 + b + gap)])
    # Rounding m moves a tail by about gap/(1 + b) units in its last place.
    return values / k, sizes / k * EPSILON * (32 + 2 * gap / (1 + b))


def cumulants(mu: float, b: float, s: int) -> Floats:
    """−ln P(Q = 0), E Q and Var Q. Term k falls like h(z*)^k, which sets the number of terms."""
    depth = negative_binomial.saddle_depth(mu, b, s, s - mu)
    count = within_limit("spitzer", 2 + 36 / depth, _MOST_TERMS, "terms")
    values, errors = terms(mu, b, s, np.arange(1.0, count + 1))
    remainder = abs(values[:, -1]) * (1 + 1 / depth)
    return vouched("spitzer", values.sum(axis=1), errors.sum(axis=1) + remainder)
