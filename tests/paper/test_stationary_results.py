"""Section 2.1 and Appendix B, each formula as the book states it, against SciPy and mpmath."""

from functools import cache

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

import robustqed as rq
from robustqed.paper import stationary

SYSTEMS = [(85.5, 208, 100), (3, 6, 5), (2.5, 2.5, 4), (0.4, 0.9, 1), (6, 30, 12)]
MIXED = [system for system in SYSTEMS if system[1] > system[0]]
STATES = np.arange(500)

every_system = pytest.mark.parametrize(("mean", "variance", "s"), SYSTEMS)
every_mixture = pytest.mark.parametrize(("mean", "variance", "s"), MIXED)


def law(mean, variance):
    if variance == mean:
        return stats.poisson(mean)
    return stats.nbinom(mean**2 / (variance - mean), mean / variance)


def pgf(mean, variance, z):
    b = variance / mean - 1
    return (1 + b * (1 - z)) ** (-mean / b) if b else np.exp(mean * (z - 1))


@cache
def solved(mean, variance, s):
    """P(Q = i), from the balance equations of the chain."""
    moves = law(mean, variance).pmf(STATES - STATES[:, None] + s)
    moves[:, 0] = law(mean, variance).cdf(s - STATES)
    balance = moves.T - np.eye(STATES.size)
    balance[0] = 1
    return np.linalg.solve(balance, STATES == 0)


def measures(mean, variance, s):
    """E Q, Var Q and P(Q = 0), to compare with."""
    p = solved(mean, variance, s)
    return pytest.approx([p @ STATES, p @ STATES**2 - (p @ STATES) ** 2, p[0]], rel=1e-8)


def pollaczek(mean, variance, s, radius, kernel):
    z = radius * np.exp(2j * np.pi * np.arange(4096) / 4096)
    a = pgf(mean, variance, z)
    slope = a * mean / (1 + (variance / mean - 1) * (1 - z))
    return np.mean(kernel(z) * (s * z**s - z * slope) / (z**s - a)).real


@every_mixture
def test_assumption_3_the_pgf_is_finite_up_to_one_plus_one_over_b(mean, variance, s):
    demand = rq.GammaPoisson(mean, variance)
    radius = 1 + 1 / demand.scale
    ratio = np.exp(-np.diff(law(mean, variance).logpmf([1e6, 1e6 + 1])))
    assert ratio == pytest.approx(radius, rel=1e-4)
    assert 1 < stationary.real_zero(demand, s) < radius
    with pytest.raises(rq.InputError, match="infinite"):
        demand.pgf(1.001 * radius)


@every_system
def test_the_real_zero_solves_its_equation_and_sets_the_decay(mean, variance, s):
    top = min(variance / (variance - mean + 1e-9), 10) - 1e-3
    zero = optimize.brentq(lambda z: np.log(pgf(mean, variance, z)) - s * np.log(z), 1.001, top)
    assert stationary.real_zero(rq.GammaPoisson(mean, variance), s) == pytest.approx(zero, 1e-10)
    p, far = solved(mean, variance, s), int(18 / np.log(zero))
    assert p[far] / p[far + 1] == pytest.approx(zero, rel=1e-3)


def test_equation_15_takes_the_positive_part_of_the_whole_sum():
    w, j = 0.7, np.arange(2000)
    means = [law(3 * k, 6 * k).pmf(j) @ w ** np.maximum(j - 5 * k, 0) for k in range(1, 150)]
    value = np.exp(((np.array(means) - 1) / np.arange(1, 150)).sum())
    assert value == pytest.approx(solved(3, 6, 5) @ w**STATES, rel=1e-10)


@every_system
def test_equations_16_to_18_spitzers_series(mean, variance, s):
    terms = stationary.spitzer_terms(rq.GammaPoisson(mean, variance), s, 400)
    sums = [terms.mean.sum(), terms.variance.sum(), np.exp(-terms.probability.sum())]
    assert sums == measures(mean, variance, s)
    p = law(3 * mean, 3 * variance).pmf(3 * s + STATES[1:])
    third = [p @ STATES[1:] ** power / 3 for power in (0, 1, 2)]
    assert [series[2] for series in terms] == pytest.approx(third, rel=1e-10)


@every_system
def test_equations_19_to_22_pollaczeks_integrals(mean, variance, s):
    radius = np.sqrt(stationary.real_zero(rq.GammaPoisson(mean, variance), s))
    first, second, empty, whole = (
        pollaczek(mean, variance, s, radius, kernel)
        for kernel in (
            lambda z: 1 / (1 - z),
            lambda z: -z / (1 - z) ** 2,
            lambda z: np.log(z / (z - 1)),
            lambda z: np.log((0.7 - z) / (1 - z)),
        )
    )
    assert [first, second, np.exp(empty)] == measures(mean, variance, s)
    assert np.exp(whole) == pytest.approx(solved(mean, variance, s) @ 0.7**STATES, rel=1e-9)


def test_equation_20_fails_on_a_circle_past_the_real_zero():
    zero = stationary.real_zero(rq.GammaPoisson(3, 6), 5)
    value = pollaczek(3, 6, 5, zero + 0.05, lambda z: 1 / (1 - z))
    assert value == pytest.approx(solved(3, 6, 5) @ STATES - 1 / (zero - 1))
    assert value < 0


@every_system
def test_appendix_b_the_factorisation_and_its_three_measures(mean, variance, s):
    z, gap, w = rq.roots(rq.GammaPoisson(mean, variance), s), s - mean, 0.95
    value = gap * (w - 1) / (w**s - pgf(mean, variance, w)) * np.prod((w - z) / (1 - z))
    assert value == pytest.approx(solved(mean, variance, s) @ w**STATES)
    third = law(mean, variance).stats("s") * variance**1.5
    rest = (variance / (2 * gap)) ** 2 + third / (3 * gap) - variance / 2 + (1 - gap**2) / 12
    assert [
        variance / (2 * gap) - (s - 1 + mean) / 2 + np.sum(1 / (1 - z)).real,
        rest - np.sum(z / (1 - z) ** 2).real,
        gap / pgf(mean, variance, 0) * np.prod(z / (z - 1)).real,
    ] == measures(mean, variance, s)


def test_lemma_4_finds_the_zeros_of_the_polynomial():
    # With a = 3 and b = 1, z^5 = A(z) is the polynomial equation z^5 (2 − z)³ = 1.
    zeros = np.roots([-1, 6, -12, 8, 0, 0, 0, 0, -1])
    inside = zeros[abs(zeros) < 0.999]
    expected = inside[np.argsort(np.angle(inside) % (2 * np.pi))]
    assert stationary.iterates(rq.GammaPoisson(3, 6), 5, 40)[-1] == pytest.approx(expected, 1e-12)


@every_system
def test_lemma_4_each_step_is_87_and_contracts_by_the_utilisation(mean, variance, s):
    demand = rq.GammaPoisson(mean, variance)
    path = stationary.iterates(demand, s, 8)
    w = np.exp(2j * np.pi * np.arange(1, s) / s)
    assert not path[0].any()
    assert path[1:] == pytest.approx(w * pgf(mean / s, variance / s, path[:-1]), rel=1e-12)
    errors = abs(path - rq.roots(demand, s))
    assert np.all(errors[1:] <= mean / s * errors[:-1])


@every_system
def test_remark_2_the_rate_is_what_late_steps_show(mean, variance, s):
    demand = rq.GammaPoisson(mean, variance)
    errors = abs(stationary.iterates(demand, s, 80) - rq.roots(demand, s))
    late, k = (errors < 1e-7).argmax(axis=0), np.arange(s - 1)
    rates = stationary.convergence_rates(demand, s)
    assert rates == pytest.approx(errors[late + 1, k] / errors[late, k], rel=1e-5)
    assert np.all(np.diff(rates[: s // 2]) < 0)  # slowest next to z = 1


@every_mixture
def test_lemma_5_the_coefficients_hold_gamma_functions(mean, variance, s):
    demand = rq.GammaPoisson(mean, variance)
    b, alpha, m = demand.scale, demand.shape / s, np.arange(1, 40)
    ratio = special.gamma(m * alpha + m - 1) / special.gamma(m * alpha) / special.factorial(m)
    expected = ratio * (b + 1) / b * (b / (b + 1) ** (alpha + 1)) ** m
    assert stationary.series_coefficients(demand, s, 39) == pytest.approx(expected, rel=1e-11)


@every_system
def test_lemma_5_the_series_sums_to_the_zeros(mean, variance, s):
    demand = rq.GammaPoisson(mean, variance)
    series = np.polynomial.Polynomial([0, *stationary.series_coefficients(demand, s, 8000)])
    z = series(np.exp(2j * np.pi * np.arange(s) / s))
    assert z == pytest.approx([1, *rq.roots(demand, s)], rel=1e-11)


@every_mixture
def test_equation_89_is_the_radius_of_convergence(mean, variance, s):
    demand, b, rho = rq.GammaPoisson(mean, variance), variance / mean - 1, mean / s
    radius = stationary.series_radius(demand, s)
    assert 1 / radius == pytest.approx(((b + rho) / (b + 1)) ** (rho / b + 1) * rho ** (-rho / b))
    alpha, m = mpmath.mpf(rho / b), 10**6
    ratio = mpmath.gammaprod([m * alpha + m - 1], [m + 1, m * alpha])
    scaled = ratio * (radius * b / (b + 1) ** (alpha + 1)) ** m * m**1.5
    assert scaled == pytest.approx(mpmath.sqrt(alpha / (2 * np.pi * (alpha + 1) ** 3)), rel=1e-4)


def test_remark_3_the_radius_falls_to_1_with_dispersion_and_with_utilisation():
    radii = np.array(
        [
            [stationary.series_radius(rq.GammaPoisson(m, m * (1 + b)), 100) for b in (0, 1, 9, 1e6)]
            for m in (30, 70, 90, 99.99)
        ]
    )
    assert np.all(np.diff(radii, axis=0) < 0)
    assert np.all(np.diff(radii, axis=1) < 0)
    assert np.all(radii > 1)
    assert max(*radii[-1], *radii[:, -1]) < 1 + 1e-6


@given(st.integers(1, 300), st.floats(1e-6, 0.999), st.floats(1, 1e4))
def test_every_piece_is_in_range_for_any_stable_system(s, utilisation, dispersion):
    demand = rq.GammaPoisson(s * utilisation, s * utilisation * dispersion)
    assert np.all(np.array(stationary.spitzer_terms(demand, s, 200)) >= 0)
    assert 1 < stationary.series_radius(demand, s) <= stationary.real_zero(demand, s)
    assert np.all(abs(stationary.iterates(demand, s, 5)) < 1)
    assert np.all(stationary.convergence_rates(demand, s) < utilisation)
    assert 0 < stationary.series_coefficients(demand, s, 50).sum() <= 1 + 1e-12


COUNTED = [stationary.spitzer_terms, stationary.iterates, stationary.series_coefficients]
PLAIN = [stationary.real_zero, stationary.convergence_rates, stationary.series_radius]


@pytest.mark.parametrize("function", COUNTED + PLAIN)
@pytest.mark.parametrize(
    ("demand", "capacity", "message"),
    [
        (rq.Poisson(5), 5, "least stable capacity is 6"),
        (rq.Poisson(5), 6.5, "not a whole number"),
        (rq.Poisson([1, 2]), 5, "one system"),
        (rq.Poisson(0), 5, "mean is 0"),
        (rq.Tabulated([0.5, 0.5]), 5, "needs Gamma–Poisson"),
        (3.0, 5, "give a demand law"),
    ],
)
def test_a_bad_system_is_named(function, demand, capacity, message):
    with pytest.raises(rq.RobustQEDError, match=message):
        function(demand, capacity, *[3] * (function in COUNTED))


@pytest.mark.parametrize("function", COUNTED)
@pytest.mark.parametrize(("count", "message"), [(-1, "is -1"), (2.5, "is 2.5"), (1e9, "limit")])
def test_a_bad_count_is_named(function, count, message):
    with pytest.raises(rq.RobustQEDError, match=message):
        function(rq.Poisson(3), 5, count)
