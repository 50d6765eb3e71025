import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import triple

import robustqed as rq


def by_spitzer(beta):
    """Spitzer's series for normal steps, which is quick for a large drift."""
    c0 = c1 = c2 = 0
    for k in range(1, 3 + int(80 / beta**2)):
        x = beta * mpmath.sqrt(k)
        tail, density = mpmath.ncdf(-x), mpmath.npdf(x)
        c0 += tail / k
        c1 += (density - x * tail) / mpmath.sqrt(k)
        c2 += (1 + x * x) * tail - x * density
    return c1, c2, -mpmath.expm1(-c0)


def by_quadrature(beta):
    """Equations (24)–(26) as they stand."""
    half, edges = beta**2 / 2, [0, *(beta * 4**i for i in range(10)), mpmath.inf]
    c0 = mpmath.quad(lambda t: mpmath.log(-mpmath.expm1(-half - t * t)) / (half + t * t), edges)
    c1, c2 = (
        mpmath.quad(lambda t, n=n: t * t / (half + t * t) ** n / mpmath.expm1(half + t * t), edges)
        for n in (1, 2)
    )
    unit = mpmath.sqrt(2) / mpmath.pi
    return unit * c1, unit * beta * c2, -mpmath.expm1(unit * beta / 2 * c0)


def test_accurate_from_tiny_to_vast_drift():
    hedges = [1e-4, 3e-3, 0.1, 0.7, 1, 2.5, 6, 15, 30]
    with mpmath.workdps(25):
        expected = [(by_spitzer if b >= 1 else by_quadrature)(mpmath.mpf(b)) for b in hedges]
    expected = np.array(expected, dtype=float)
    assert_allclose(triple(rq.gaussian_walk(hedges)), expected, rtol=1e-12)
    assert_allclose([triple(rq.gaussian_walk(b)) for b in hedges], expected, rtol=1e-12)


def test_extreme_drifts():
    small = rq.gaussian_walk(1e-100)
    assert_allclose([small.mean, small.std, small.p_empty], [5e99, 5e99, 2**0.5 * 1e-100], 1e-12)
    assert rq.gaussian_walk(1e300) == rq.Measures(0, 0, 1, 0)


@pytest.mark.parametrize("hedge", [0, -1, np.nan, np.inf, 1e-200])
def test_bad_hedge_is_named(hedge):
    with pytest.raises(rq.RobustQEDError, match=r"hedge.*give"):
        rq.gaussian_walk(hedge)
