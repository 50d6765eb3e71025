"""Quadrature rules along the path of steepest descent, shared between systems.

The angle ψ runs from 0 to π. With x² = ψ²/(π² − ψ²) and x = w sinh t, the integrands are even
in t and analytic in the strip |Im t| < π/4, so midpoints in t converge geometrically. Equal steps
in t crowd the nodes at both ends: near ψ = 0 in heavy traffic, and near ψ = π for a small shape.

The width w is a power of 2, so that few rules serve all systems, and all that depends on ψ alone
is computed once. Euler's product for the sine gives

    −ln(sin ψ / ψ) = ln(1 + x²) + Σ_k (ζ(2k) − 1)/k · (ψ/π)^(2k),

whose series gains a factor of 4 or more with each term, all the way to ψ = π.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from .._model.checks import Floats, Values

_STEP = 0.14
_DEPTH = 36.0  # the rule ends where the integrand has fallen by exp(−36)


class Rule(NamedTuple):
    """The nodes of one rule. Each slope is a derivative in t times the quadrature weight."""

    half_angle: Floats  # ψ/2
    x2: Floats
    x2_slope: Floats
    orders: Floats  # 2k
    series: Floats  # the terms of the series above, nodes by orders
    series_slope: Floats


def choose(c: Values, s: Values, depth: Values) -> tuple[Values, Values]:
    """The exponent of w and the number of nodes, for c = a/(a + s) and depth = −ln h(z*)."""
    size = c * s
    # Near ψ = 0, ln h = −depth − size·ψ²/2: the scales are the pole h = 1 and the bell itself.
    width = np.sqrt(1 / (size / (2 * depth) + size / 4 + 1)) / np.pi
    exponent = np.floor(np.log2(width) + 0.25)
    # Two bounds on the fall of ln h: size·ψ²/2, and s·ln(1 + c(2 − c)x²), which holds up to π.
    bell = 2 * _DEPTH / np.pi**2
    reach = np.minimum(
        bell / np.maximum(size - bell, 1e-200), np.expm1(_DEPTH / (s + 1)) / (c * (2 - c))
    )
    nodes = 4 * np.ceil(np.arcsinh(np.sqrt(reach) / 2**exponent) / (4 * _STEP))
    return exponent, nodes


@lru_cache(maxsize=1024)
def rule(exponent: int, nodes: int) -> Rule:
    """The rule with w = 2**exponent and this many nodes."""
    t = (np.arange(nodes) + 0.5) * _STEP
    x2 = (2.0**exponent * np.sinh(t)) ** 2
    log_slope = 2 * _STEP / np.pi / np.tanh(t)
    fraction = x2 / (1 + x2)  # (ψ/π)²
    k = np.arange(1.0, 2 + _DEPTH / np.log(4 / fraction[-1]))
    series = special.zetac(2 * k) / k * fraction[:, None] ** k
    series_slope = series * k * (log_slope / (1 + x2))[:, None]
    return Rule(np.pi / 2 * np.sqrt(fraction), x2, x2 * log_slope, 2 * k, series, series_slope)
