import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from oracles import REFERENCE, chain_triple, extreme_systems, scipy_law, systems, triple

import robustqed as rq

RIVALS = ["spitzer", "pollaczek", "roots", "lagrange"]
METHODS = ["auto", "path", *RIVALS]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("system", [(85.5, 208, 100), (0.6, 0.6, 1), (1, 3, 2), (4.2, 4.2, 7)])
def test_each_method_matches_a_linear_solve(method, system):
    mean, variance, s = system
    expected = chain_triple(scipy_law(mean, variance), s)
    assert_allclose(triple(rq.exact(rq.GammaPoisson(mean, variance), s, method)), expected, 1e-9)


@pytest.mark.parametrize("method", RIVALS)
def test_reference_systems_of_moderate_size(method):
    mean, variance, s = REFERENCE[:, :3].T
    rows = REFERENCE[(s <= 200) & (s - mean > 0.1 * np.sqrt(variance)) & (REFERENCE[:, 5] > 1e-3)]
    assert len(rows) > 30
    result = rq.exact(rq.GammaPoisson(rows[:, 0], rows[:, 1]), rows[:, 2], method)
    assert_allclose(triple(result), rows[:, 3:], rtol=1e-9)


def test_spitzer_in_the_far_tail_of_a_large_poisson_system():
    demand, s = rq.Poisson(666762.3282582), 667430
    assert_allclose(rq.exact(demand, s, "spitzer").mean, 168.12464708322859, rtol=1e-9)


@pytest.mark.parametrize("method", RIVALS)
@settings(max_examples=40)
@given(system=systems(capacity=(1, 300), hedge=(0.3, 12), dispersion=100))
def test_a_method_is_right_or_names_one_that_is(method, system):
    demand, s = rq.GammaPoisson(*system[:2]), system[2]
    try:
        result = rq.exact(demand, s, method)
    except rq.MethodError as error:
        assert "use method 'path'" in str(error)
    else:
        assert_allclose(triple(result), triple(rq.exact(demand, s)), rtol=1e-9)


@pytest.mark.parametrize("method", RIVALS)
@settings(max_examples=25)
@given(system=extreme_systems())
def test_extreme_systems_are_right_or_refused(method, system):
    test_a_method_is_right_or_names_one_that_is.hypothesis.inner_test(method, system)


@pytest.mark.parametrize(
    ("method", "demand", "capacity", "message"),
    [
        ("spitzer", rq.Poisson(99.99), 100, "terms here, and its limit is 1,000,000"),
        ("lagrange", rq.Poisson(99.99), 100, "limit is 20,000,000"),
        ("pollaczek", rq.Poisson(1e9 - 1), 1e9, "limit is 10,000,000"),
        ("roots", rq.Poisson(1e6 - 1e3), 1e6, "limit is 100,000"),
        ("roots", rq.Poisson([40, 5]), 50, "at index 1.*cannot reach a relative accuracy"),
        ("path", rq.Poisson(1), 1e16, r"limit of 2\*\*53"),
        ("roots", rq.Tabulated([0.5, 0, 0.5]), 2, "needs Gamma–Poisson.*use method 'auto'"),
    ],
)
def test_limits_are_stated(method, demand, capacity, message):
    with pytest.raises(rq.MethodError, match=message):
        rq.exact(demand, capacity, method)


@pytest.mark.parametrize("method", METHODS)
def test_zero_demand_gives_an_empty_queue(method):
    assert rq.exact(rq.Poisson(0), 0, method) == rq.Measures(0, 0, 1, 0)
    assert rq.exact(rq.Poisson([0, 0.5]), 1, method).mean == pytest.approx([0, 0.25])


def test_constant_demand_is_stable_at_its_own_level():
    assert rq.exact(rq.Tabulated([0, 0, 1]), 2) == rq.Measures(0, 0, 1, 0)


@pytest.mark.parametrize("method", ["roots", "lagrange"])
@pytest.mark.parametrize("s", [1, 2, 7, 8])
def test_roots_are_those_of_the_polynomial(method, s):
    """With shape 3 and scale b, the zeros solve z^s (1 + b − bz)³ = 1."""
    b = s / 4
    z = np.polynomial.Polynomial([0, 1])
    zeros = (z**s * (1 + b - b * z) ** 3 - 1).roots()
    found = rq.roots(rq.GammaPoisson.from_shape_scale(3, b), s, method)
    inside = zeros[abs(zeros) < 1 - 1e-6]
    assert_allclose(found, inside[np.argsort(np.angle(inside) % (2 * np.pi))], atol=1e-12)


def test_measures_are_frozen_floats():
    m = rq.exact(rq.Poisson(3), 4)
    assert {type(x) for x in (m.mean, m.variance, m.std, m.p_empty, m.p_backlog)} == {float}
    with pytest.raises(dataclasses.FrozenInstanceError):
        m.mean = 0


@pytest.mark.parametrize("function", [rq.exact, rq.precise, rq.simulate, rq.roots, rq.backlog])
@pytest.mark.parametrize(
    ("capacity", "message"),
    [
        (85, "least stable capacity is 86"),
        (100.5, "100.5 is not a whole number.*round it to 101"),
        (-1, "capacity is -1"),
        (np.nan, "capacity is nan"),
        (np.inf, "capacity is inf"),
    ],
)
def test_bad_capacity_is_named(function, capacity, message):
    with pytest.raises(rq.InputError, match=message):
        function(rq.GammaPoisson(85, 208), capacity)


def test_other_mistakes_are_named():
    with pytest.raises(rq.InputError, match=r"demand has shape \(2,\), capacity has shape \(3,\)"):
        rq.exact(rq.Poisson([1, 2]), [3, 4, 5])
    with pytest.raises(rq.InputError, match="'fast'; choose from 'auto'"):
        rq.exact(rq.Poisson(1), 2, method="fast")
    with pytest.raises(rq.InputError, match="give a demand law"):
        rq.exact(85.5, 100)
    with pytest.raises(rq.InputError, match="takes one system"):
        rq.precise(rq.Poisson([1, 2]), 3)
