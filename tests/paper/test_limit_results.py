"""Section 3 and Appendix A: Theorem 1, its corollaries, and the steps of its proof."""

import numpy as np
import pytest
from scipy import integrate, stats

import robustqed as rq
from robustqed.paper import limits

DEMAND = rq.GammaPoisson(85.5, 208)
SKEWED = rq.GammaPoisson(3, 60)


def family(root, law=rq.GammaPoisson):
    """Mean root⁴, standard deviation root³, and a hedge of exactly 1."""
    return law(root**4, root**6), root**4 + root**3


def errors(root, law):
    demand, s = family(root, law)
    queue, walk = rq.exact(demand, s), rq.gaussian_walk(1)
    scaled = [queue.p_empty, queue.mean / root**3, queue.variance / root**6]
    gaps = np.abs(np.subtract(scaled, [walk.p_empty, walk.mean, walk.variance]))
    return np.array([limits.walk_distance(demand, s), *gaps])


@pytest.mark.parametrize("hedge", [0.01, 0.3, 1, 3])
def test_the_walks_tail_has_the_measures_of_corollary_3(hedge):
    walk = rq.gaussian_walk(hedge)
    x = np.linspace(0, 1, 20_001) ** 3 * (10 + 20 / hedge)
    tail = limits.walk_tail(hedge, x)
    second = walk.variance + walk.mean**2
    assert tail[0] == pytest.approx(walk.p_backlog, abs=1e-12)
    assert integrate.simpson(tail, x=x) == pytest.approx(walk.mean, rel=1e-8)
    assert integrate.simpson(2 * x * tail, x=x) == pytest.approx(second, rel=1e-8)
    assert (tail <= np.exp(-2 * hedge * x)).all()


def test_the_walks_tail_at_the_extremes():
    assert limits.walk_tail(1e300, [0, 1e308]).tolist() == [0, 0]
    assert limits.walk_tail(1e-300, 5) == pytest.approx(1, abs=1e-10)
    assert limits.walk_tail(1, [[0], [1]]).shape == (2, 1)


@pytest.mark.parametrize(("demand", "s"), [(DEMAND, 100), (SKEWED, 9), (rq.Poisson(1), 2)])
def test_walk_distance_against_a_search_over_a_fine_grid(demand, s):
    jobs = np.concatenate([np.arange(0, 400, 0.25), np.arange(1, 400) - 1e-9])
    limit = limits.walk_tail(rq.hedge(demand, s), jobs / demand.std)
    expected = abs(rq.backlog(demand, s).sf(jobs) - limit).max()
    assert limits.walk_distance(demand, s) == pytest.approx(expected, abs=1e-8)


def test_the_lognormal_mixture_has_the_moments_of_its_prior():
    demand = limits.lognormal_mixture(85.5, 208)
    assert (demand.mean, demand.variance) == pytest.approx((85.5, 208))
    third = (np.arange(1000) - 85.5) ** 3 @ demand.pmf(np.arange(1000))
    ratio = (208 - 85.5) / 85.5**2
    assert third == pytest.approx(3 * 208 - 2 * 85.5 + (ratio + 3) * ratio**2 * 85.5**3)


@pytest.mark.parametrize("law", [rq.GammaPoisson, limits.lognormal_mixture])
def test_theorem_1_all_four_errors_halve_with_the_skewness(law):
    np.testing.assert_allclose(errors(20, law) / errors(10, law), 0.5, atol=0.13)


def test_theorem_1_needs_its_fourth_moment():
    """A surge of L standard deviations, once in L³ periods, adds 1/(3β) to the scaled variance."""
    demand, s = family(3)
    size = 300
    pmf = demand.pmf(np.arange(81 + 27 * size + 1)).copy()
    pmf[-1] += size**-3.0
    surged = rq.exact(rq.Tabulated(pmf / pmf.sum()), s)
    assert (surged.variance - rq.exact(demand, s).variance) / 27**2 == pytest.approx(1 / 3, 0.02)


@pytest.mark.parametrize("demand", [DEMAND, SKEWED, rq.GammaPoisson(1e4, 1e6)])
def test_corollary_2_the_fourth_moment_is_bounded(demand):
    law = stats.nbinom(demand.shape, 1 / (1 + demand.scale))
    fourth = 3 + 6 / demand.shape + 1 / demand.variance
    assert 3 + law.stats("k") == pytest.approx(fourth)
    assert limits.positive_moment(demand, 4) < fourth


def test_corollary_2_holds_far_out():
    demand, s = family(5000)
    queue, walk = rq.exact(demand, s), rq.gaussian_walk(1)
    assert queue.p_empty == pytest.approx(walk.p_empty, rel=1e-4)
    assert queue.mean / demand.std == pytest.approx(walk.mean, rel=1e-3)
    assert queue.variance / demand.variance == pytest.approx(walk.variance, rel=1e-3)


@pytest.mark.parametrize("hedge", [0.2, 1, 2.5])
def test_corollary_3_agrees_with_spitzers_series(hedge):
    k = np.arange(1, 3000)
    d = hedge * np.sqrt(k)
    tail, density = stats.norm.sf(d), stats.norm.pdf(d)
    result = rq.classical(DEMAND, 85.5 + hedge * DEMAND.std)
    assert result.p_empty == pytest.approx(np.exp(-(tail / k).sum()), rel=1e-10)
    assert result.mean == pytest.approx(DEMAND.std * ((density - d * tail) / k**0.5).sum(), 1e-10)
    assert result.variance == pytest.approx(208 * ((1 + d * d) * tail - d * density).sum(), 1e-10)


@pytest.mark.parametrize("real_part", [-0.3, -1, -1.7])
def test_equation_23_needs_a_logarithm(real_part):
    def integrand(y):
        z = real_part + 1j * y
        return -(np.log(1 - np.exp(z + z * z / 2)) / z**2).real / np.pi

    assert integrate.quad(integrand, 0, 12)[0] == pytest.approx(rq.gaussian_walk(1).mean)


@pytest.mark.parametrize("demand", [DEMAND, SKEWED, rq.GammaPoisson(1e4, 1e6)])
def test_lemma_1_the_characteristic_functions_are_close(demand):
    t = np.linspace(0.01, 6, 300)
    of_demand = demand.pgf(np.exp(1j * t / demand.std))
    of_rate = (1 - 1j * demand.scale * t / demand.std) ** -demand.shape
    assert (abs(of_demand - of_rate) <= t**2 / (2 * demand.dispersion)).all()


@pytest.mark.parametrize("root", [2, 4, 8])
def test_lemma_3_large_steps_contribute_little(root):
    demand, s = family(root)
    counts = np.arange(demand.mean + 60 * demand.std)
    step, p = (counts - s) / demand.std, demand.pmf(counts)
    assert (step @ p, step**2 @ p) == pytest.approx((-1, 2))
    for cut in (0.5, 1, 3, 10):
        assert (step * (step > cut)) @ p <= 2 / cut


def test_proposition_3_the_law_converges_and_late_steps_do_not_matter():
    distances = [limits.walk_distance(*family(root)) for root in (2, 4, 8, 16)]
    assert (np.diff(distances) < 0).all()
    assert distances[-1] < 0.006
    jobs = np.arange(2000)
    for root in (2, 4):
        late = rq.backlog(*family(root)).sf(jobs) - rq.backlog(*family(root), after=40).sf(jobs)
        assert abs(late).max() <= 4 / 40


@pytest.mark.parametrize(("demand", "s"), [(DEMAND, 100), (DEMAND, 87), (SKEWED, 9), family(8)])
def test_proposition_4_the_bounds_62_67_and_76_hold(demand, s):
    k, x = np.geomspace(1, 1e5, 40).round()[:, None], np.linspace(0, 150, 61)
    tail, bound = limits.sum_tail(demand, s, k, x), limits.nagaev_bound(demand, s, k, x)
    assert (tail <= bound).all()
    assert (tail[:, :1] <= 1 / (k * rq.hedge(demand, s) ** 2)).all()
    for order in (3, 4):
        assert (bound <= limits.moment_bound(demand, s, k, x, order)).all()


def test_the_bounds_by_hand():
    coin = rq.Tabulated([0.5, 0, 0.5])  # mean 1 and variance 1, so capacity 2 is a hedge of 1
    constant = 27 * np.e**3
    assert limits.nagaev_bound(coin, 2, 2, 0) == pytest.approx(constant / 8 + 2 * 0.5)
    assert limits.nagaev_bound(coin, 2, 4, 4) == pytest.approx(constant / 16**3)
    assert limits.moment_bound(coin, 2, 4, 2) == pytest.approx(constant / 9**3 + 4 * 0.5 / 8)


def test_sum_tail_against_a_convolution():
    pmf = stats.nbinom(DEMAND.shape, 85.5 / 208).pmf(np.arange(500))
    total = np.convolve(np.convolve(pmf, pmf), pmf)
    above = np.arange(total.size) > 300 + 1.5 * DEMAND.std
    assert limits.sum_tail(DEMAND, 100, 3, 1.5) == pytest.approx(total @ above)


@pytest.mark.parametrize("order", [1, 2, 3, 4, 9])
def test_equation_86_is_the_limit_of_the_moments(order):
    limit = limits.normal_positive_moment(order)
    assert limit == pytest.approx(stats.norm.expect(lambda x: x**order, lb=0))
    gaps = [abs(limits.positive_moment(family(root)[0], order) - limit) for root in (10, 20)]
    assert gaps[1] < 0.55 * gaps[0]


@pytest.mark.parametrize("demand", [SKEWED, rq.GammaPoisson(0.01, 1)])
def test_positive_moment_against_scipy(demand):
    counts = np.arange(20_000)
    pmf = stats.nbinom(demand.shape, 1 / (1 + demand.scale)).pmf(counts)
    expected = np.maximum((counts - demand.mean) / demand.std, 0) ** 4 @ pmf
    assert limits.positive_moment(demand, 4) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: limits.walk_tail(0, 1), rq.InputError, "hedge is 0"),
        (lambda: limits.walk_tail([1, 2], 1), rq.InputError, "one at a time"),
        (lambda: limits.walk_tail(1, -1), rq.InputError, "level is -1"),
        (lambda: limits.walk_distance(DEMAND, 99.5), rq.InputError, "not a whole number"),
        (lambda: limits.walk_distance(rq.Poisson(0), 1), rq.InputError, "variance is 0"),
        (lambda: limits.lognormal_mixture(5, 5), rq.InputError, "give more than 5"),
        (lambda: limits.positive_moment(3, 3), rq.InputError, "give a demand law"),
        (lambda: limits.positive_moment(rq.Poisson(1e15), 3), rq.MethodError, "above the limit"),
        (lambda: limits.normal_positive_moment(500), rq.MethodError, "at most 20"),
        (lambda: limits.sum_tail(DEMAND, 100, 1.5, 0), rq.InputError, "steps is 1.5"),
        (lambda: limits.sum_tail(rq.Tabulated([0.5, 0.5]), 1, 1, 0), rq.MethodError, "Gamma"),
        (lambda: limits.nagaev_bound(DEMAND, 80, 1, 0), rq.UnstableError, "capacity is 86"),
    ],
)
def test_bad_input_names_the_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()
