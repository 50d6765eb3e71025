"""Section 2 of the paper: the recursion, the assumptions, Lemma 1 and Corollary 1."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

import robustqed as rq

SIZES = 10.0 ** np.arange(2, 9)


def distance_to_normal(demand):
    """The greatest gap between the cdf of the scaled demand and the standard normal cdf."""
    k = np.unique(np.floor(demand.mean + demand.std * np.linspace(-4, 4, 801)))
    normal = stats.norm.cdf(k, demand.mean, demand.std)
    return max(abs(demand.cdf(k) - normal).max(), abs(demand.cdf(k - 1) - normal).max())


def lognormal_mixture(n, exponent):
    spread = np.log1p((n ** (2 * exponent) - n) / n**2)
    return rq.mixed_poisson(stats.lognorm(np.sqrt(spread), scale=n * np.exp(-spread / 2)))


@pytest.mark.parametrize("periods", [1, 2, 5])
def test_equation_2_the_backlog_after_k_periods_is_the_maximum_of_k_steps(periods):
    arrivals = np.array(list(product([0, 2, 3, 7], repeat=periods))).T  # every outcome, once
    backlog = rq.replay(arrivals, 4)[-1]
    walk = np.vstack([np.zeros(arrivals.shape[1]), np.cumsum(arrivals - 4, axis=0)])
    assert sorted(backlog) == sorted(walk.max(axis=0))
    assert sorted(backlog) != sorted(walk[:-1].max(axis=0))  # the text's range, one step short


def test_equation_3_the_stationary_backlog_is_the_all_time_maximum():
    steps = stats.nbinom(3, 0.5).rvs((200, 20_000), random_state=1) - 5
    peaks = np.maximum(steps.cumsum(axis=0).max(axis=0), 0)
    error = peaks.mean() - rq.exact(rq.GammaPoisson(3, 6), 5).mean
    assert abs(error) < 3 * stats.sem(peaks)


@pytest.mark.parametrize("exponent", [0.6, 0.8])
def test_assumption_1_holds_for_the_papers_scaling(exponent):
    demand = rq.GammaPoisson.scaled(SIZES, exponent)
    utilisation = SIZES / (SIZES + 1.5 * demand.std)
    assert demand.std == pytest.approx(SIZES**exponent)
    assert demand.dispersion == pytest.approx(SIZES ** (2 * exponent - 1))
    shortfall = 1.5 - (1 - utilisation) * demand.mean / demand.std
    assert np.all((shortfall > 0) & (shortfall < 1.5**2 * SIZES ** (exponent - 1)))


def test_assumption_1_does_not_follow_from_rule_5_if_the_spread_keeps_up_with_the_mean():
    demand = rq.GammaPoisson.scaled(SIZES, 1)
    utilisation = SIZES / (SIZES + demand.std)
    assert (1 - utilisation) * demand.mean / demand.std == pytest.approx(0.5)


@pytest.mark.parametrize("slack", [0, 0.25, 0.5, 0.75])
def test_assumption_2_needs_only_a_remainder_below_the_standard_deviation(slack):
    demand = rq.GammaPoisson.from_shape_scale(SIZES, SIZES)
    capacity = demand.mean + demand.std + demand.std**slack
    error = abs((1 - demand.mean / capacity) * np.sqrt(demand.shape) - 1)
    assert np.all(error < 2 * SIZES**-0.5 + demand.std ** (slack - 1))
    assert error[-1] < 2e-3


@pytest.mark.parametrize(("a", "b"), [(0.7, 4.0), (60.0, 1.4)])
def test_equations_8_to_12_mixing_over_the_gamma_prior(a, b):
    prior, demand = stats.gamma(a, scale=b), rq.GammaPoisson.from_shape_scale(a, b)
    limits = {"ub": prior.isf(1e-17), "epsabs": 0}
    for z in (0.9, 1.02):
        mixed = prior.expect(lambda rate, z=z: np.exp(rate * (z - 1)), **limits)
        assert demand.pgf(z) == pytest.approx(mixed, rel=1e-7)
    assert demand.mean == pytest.approx(prior.mean())
    assert demand.variance == pytest.approx(prior.var() + prior.mean())
    k = np.arange(200)
    assert demand.pmf(k) == pytest.approx(stats.nbinom(a, 1 / (1 + b)).pmf(k), rel=1e-10)


def test_lemma_1_a_lognormal_mixture_tends_to_the_normal():
    sizes = np.array([100, 1000, 10_000])
    distances = [distance_to_normal(lognormal_mixture(n, 0.8)) for n in sizes]
    assert np.polyfit(np.log(sizes), np.log(distances), 1)[0] == pytest.approx(-0.2, abs=0.03)


def test_lemma_1_needs_a_prior_that_tends_to_the_normal():
    demand = rq.GammaPoisson.from_shape_scale(1, 1e6)  # an exponential prior
    assert distance_to_normal(demand) == pytest.approx(stats.norm.cdf(-1), abs=3e-3)


@pytest.mark.parametrize("exponent", [0.6, 0.8])
def test_corollary_1_the_distance_to_the_normal_follows_the_edgeworth_term(exponent):
    for n in SIZES[2:]:
        demand = rq.GammaPoisson.scaled(n, exponent)
        skewness = stats.nbinom(demand.shape, 1 / (1 + demand.scale)).stats("s")
        leading = (skewness / 6 + 1 / (2 * demand.std)) * stats.norm.pdf(0)
        assert distance_to_normal(demand) == pytest.approx(leading, rel=0.01)


def test_equation_13_the_characteristic_function_of_the_scaled_prior():
    a, b, t = 400.0, 3.0, 1.5
    prior, sigma = stats.gamma(a, scale=b), np.sqrt(a * b * (b + 1))
    x = np.linspace(*prior.interval(1 - 1e-14), 4001)
    value = np.trapezoid(np.exp(1j * t * (x - a * b) / sigma) * prior.pdf(x), x)
    remainder = np.log(value) + b * t**2 / (2 * (b + 1))
    assert abs(remainder) < t**3 / (3 * np.sqrt(a))
