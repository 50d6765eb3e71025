"""The all-time maximum M of the Gaussian random walk with drift −β and unit variance."""

import numpy as np
from numpy.typing import ArrayLike

from .._model.checks import Floats, Values, positive, require, show
from .._model.errors import MethodError
from .._model.measures import Measures, from_cumulants

_STEP = 0.14
_BLOCK = 512
_LEAST_HEDGE = 1e-100
_FULL_HEDGE = 40.0  # beyond it, exp(−β²/2) is 0 in double precision


def integrals(beta: Values) -> Floats:
    """−ln P(M = 0), E M, Var M and Li_{3/2}(exp(−β²/2))/√(2π), along the first axis.

    These are (24)–(26) with y = t√2, the first integrated by parts. With y = w sinh τ the
    midpoint rule in τ converges geometrically, and resolves the peak of width β at y = 0.
    """
    flat = np.minimum(np.ravel(beta), _FULL_HEDGE)
    result = np.empty((4, flat.size))
    for start in range(0, flat.size, _BLOCK):
        drift = flat[start : start + _BLOCK]
        width = np.minimum(drift, 1)
        tau = np.arange(_STEP / 2, np.arcsinh(9.5 / width.min()), _STEP)[:, None]
        y = width * np.sinh(tau)
        square = drift**2 + y**2
        with np.errstate(over="ignore"):
            weight = _STEP / np.pi * width * np.cosh(tau) * y / np.expm1(square / 2)
        kernels = [np.arctan2(y, drift), y / square, 2 * (drift / square) * (y / square), y]
        result[:, start : start + _BLOCK] = [(weight * kernel).sum(axis=0) for kernel in kernels]
    return result.reshape(4, *np.shape(beta))


def gaussian_walk(hedge: ArrayLike) -> Measures:
    """The measures of the Gaussian random walk's maximum: equations (24)–(26) with σ = 1.

    Parameters
    ----------
    hedge
        The downward drift β of each step, 1e-100 or more. Arrays are fine.

    Examples
    --------
    >>> round(rq.gaussian_walk(1).mean, 6)
    0.126373
    """
    beta = positive("hedge", hedge)
    require(
        beta >= _LEAST_HEDGE,
        lambda x: f"hedge {show(x)} is too small; give {_LEAST_HEDGE:g} or more",
        beta,
        error=MethodError,
    )
    return from_cumulants(*integrals(beta)[:3])
