import mpmath
import pytest
from numpy.testing import assert_allclose
from oracles import REFERENCE, triple

import robustqed as rq


@pytest.mark.parametrize("row", REFERENCE[[1, 18, 84, 116, 119]])
def test_reference_systems(row):
    result = rq.precise(rq.GammaPoisson(*row[:2]), row[2], digits=17)
    assert_allclose(triple(result), row[3:], rtol=1e-15)


@pytest.mark.parametrize("digits", [5, 60])
def test_geometric_demand_to_any_number_of_digits(digits):
    """For shape 1, the backlog is geometric: P(Q > k) = r^(k + s + 1), where 1/r solves h = 1."""
    before = mpmath.mp.dps
    result = rq.precise(rq.GammaPoisson.from_shape_scale(1, 2), 3, digits)
    assert mpmath.mp.dps == before
    with mpmath.workdps(digits + 30):
        r = 1 / mpmath.findroot(lambda z: z**3 * (3 - 2 * z) - 1, 1.25)
        mean = r**4 / (1 - r)
        variance = mean * (1 + r) / (1 - r) - mean**2
        expected = {"mean": mean, "variance": variance, "std": variance**0.5, "p_backlog": r**4}
        for name, value in expected.items():
            assert abs(mpmath.mpf(getattr(result, name)) / value - 1) < 10.0**-digits


def test_values_below_the_range_of_a_double():
    mean = 1e-200
    result = rq.precise(rq.Poisson(mean), 1, digits=10)
    assert float(result.mean / mean / mean) == pytest.approx(0.5, rel=1e-10)


def test_zero_demand_and_bad_digits():
    assert rq.precise(rq.Poisson(0), 1) == rq.Measures(0, 0, 1, 0)
    with pytest.raises(rq.InputError, match="digits is 0"):
        rq.precise(rq.Poisson(1), 2, digits=0)
