import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from oracles import REFERENCE, extreme_systems, systems, triple

import robustqed as rq


def test_every_reference_system_alone_and_in_one_array():
    mean, variance, capacity = REFERENCE[:, :3].T
    together = rq.exact(rq.GammaPoisson(mean, variance), capacity)
    alone = [triple(rq.exact(rq.GammaPoisson(m, v), s)) for m, v, s in REFERENCE[:, :3]]
    assert_allclose(triple(together), REFERENCE[:, 3:], rtol=1e-12)
    assert_allclose(alone, REFERENCE[:, 3:], rtol=1e-12)


@settings(max_examples=20)
@given(systems())
def test_random_systems_match_multiple_precision(system):
    demand, s = rq.GammaPoisson(*system[:2]), system[2]
    assert_allclose(triple(rq.exact(demand, s)), triple(rq.precise(demand, s, 14)), rtol=1e-12)


@pytest.mark.parametrize("mean", [1e-200, 1e-70, 1e-20, 1e-3, 0.5, 1 - 1e-12])
@pytest.mark.parametrize("dispersion", [1, 1 + 1e-13, 2, 1e4, 1e20])
def test_capacity_one_has_a_closed_form(mean, dispersion):
    variance = mean * dispersion
    with mpmath.workdps(500):
        m, v = mpmath.mpf(mean), mpmath.mpf(variance)
        no_arrival = (m / v) ** (m * m / (v - m)) if v > m else mpmath.exp(-m)
        expected = [float((v + m * m - m) / (2 * (1 - m))), float(1 - (1 - m) / no_arrival)]
    result = rq.exact(rq.GammaPoisson(mean, variance), 1)
    assert_allclose([result.mean, result.p_backlog], expected, rtol=1e-12)


@pytest.mark.parametrize(("mean", "capacity"), [(0.3, 1), (85.5, 100), (1e9 - 1e5, 1e9)])
def test_continuous_into_poisson(mean, capacity):
    near = rq.exact(rq.GammaPoisson(mean, mean * (1 + 1e-13)), capacity)
    assert_allclose(triple(near), triple(rq.exact(rq.Poisson(mean), capacity)), rtol=1e-11)


@settings(max_examples=300)
@given(extreme_systems())
def test_any_valid_system_gives_sound_numbers(system):
    m = rq.exact(rq.GammaPoisson(*system[:2]), system[2])
    assert 0 <= m.p_backlog <= 1
    assert m.p_empty + m.p_backlog == pytest.approx(1)
    assert m.p_backlog <= m.mean * (1 + 1e-12) + 1e-300 < np.inf  # a backlog is at least 1
    assert 0 <= m.variance < np.inf


@given(systems())
def test_more_capacity_means_less_backlog(system):
    values = triple(rq.exact(rq.GammaPoisson(*system[:2]), system[2] + np.arange(4)))
    assert np.all(np.diff(values, axis=0) < 0)


def test_arrays_keep_their_shape_and_order_across_blocks():
    rows = REFERENCE[np.random.default_rng(0).integers(120, size=(2, 20_000))]
    result = rq.exact(rq.GammaPoisson(rows[..., 0], rows[..., 1]), rows[..., 2])
    assert_allclose(result.mean, rows[..., 3], rtol=1e-12)
    assert rq.exact(rq.Poisson([]), 3).mean.shape == (0,)
