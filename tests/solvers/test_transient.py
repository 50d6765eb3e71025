import numpy as np
import pytest
from chains import delay_law, transitions
from numpy.testing import assert_allclose
from oracles import scipy_law

import robustqed as rq

DEMAND = rq.GammaPoisson(8.5, 20)
PMF = scipy_law(8.5, 20).pmf(np.arange(120))
K = np.arange(600)


@pytest.mark.parametrize("pmf", [PMF, [0, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.25, 0, 0, 0, 0, 0.25]])
@pytest.mark.parametrize(
    ("capacity", "after", "start"), [(10, 0, 7), (10, 1, 0), (10, 40, 100), (7, 25, 3), (60, 2, 90)]
)
def test_the_law_and_the_delay_match_powers_of_the_transition_matrix(pmf, capacity, after, start):
    law = np.linalg.matrix_power(transitions(pmf, capacity, K.size), after)[start]
    demand = DEMAND if pmf is PMF else rq.Tabulated(pmf)
    q = rq.backlog(demand, capacity, after=after, start=start)
    assert_allclose([q.pmf(K), q.cdf(K)], [law, np.cumsum(law)], atol=1e-12, rtol=0)
    assert_allclose([q.mean(), q.var()], [K @ law, (K - K @ law) ** 2 @ law], atol=1e-9, rtol=1e-11)
    delay = delay_law(law, pmf, capacity)
    assert_allclose(q.service_level(np.arange(delay.size)), np.cumsum(delay), atol=1e-12, rtol=0)
    assert_allclose(q.delay.mean(), np.arange(delay.size) @ delay, atol=1e-10)


@pytest.mark.parametrize(
    ("mean", "variance", "capacity", "after"),
    [(85.5, 208, 100, 100), (1, 50, 4, 1000), (99_000, 1e6, 100_000, 70)],
)
def test_it_arrives_at_the_steady_state(mean, variance, capacity, after):
    demand, k = rq.GammaPoisson(mean, variance), np.arange(20_000)
    late, steady = rq.backlog(demand, capacity, after=after, start=50), rq.backlog(demand, capacity)
    assert_allclose(late.sf(k), steady.sf(k), atol=1e-10, rtol=0)
    assert_allclose(late.service_level([0, 1, 2]), steady.service_level([0, 1, 2]), atol=1e-10)


def test_an_earlier_result_can_be_the_start():
    halfway = rq.backlog(DEMAND, 10, after=4, start=30)
    direct = rq.backlog(DEMAND, 10, after=9, start=30)
    assert_allclose(
        rq.backlog(DEMAND, 10, after=5, start=halfway).pmf(K), direct.pmf(K), atol=1e-14
    )
    steady = rq.backlog(DEMAND, 10)
    expected = steady.pmf(K) @ transitions(PMF, 12, K.size)
    assert_allclose(rq.backlog(DEMAND, 12, after=1, start=steady).pmf(K), expected, atol=1e-14)


def test_a_vast_backlog_moves_like_the_free_walk():
    q = rq.backlog(DEMAND, 10, after=6, start=10**12)
    total = np.arange(200)
    assert_allclose(q.pmf(10**12 - 60 + total), scipy_law(51, 120).pmf(total), atol=1e-14)
    assert q.ppf(0.9) == 10**12 - 60 + scipy_law(51, 120).ppf(0.9)
    assert_allclose([q.var(), q.service_level(10**6)], [120, 0], rtol=1e-10)
    assert abs(q.delay.mean() - 10**11) < 2


def test_demand_that_never_varies():
    drained = rq.backlog(rq.Poisson(0), 3, after=2, start=10)
    assert (drained.pmf(4), drained.ppf(1), drained.service_level()) == (1, 4, 1)
    growing = rq.backlog(rq.Tabulated({5: 1}), 3, after=2, start=10)
    assert (growing.pmf(14), growing.ppf(1), growing.delay.ppf(1)) == (1, 14, 6)
    assert_allclose(growing.delay.pmf([4, 5, 6]), [0.2, 0.6, 0.2])


def test_rare_jobs_still_wait_behind_the_backlog():
    q = rq.backlog(rq.Poisson(1e-25), 3, after=1, start=10)
    assert_allclose(q.delay.pmf([1, 2, 3]), [0, 1, 0], atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rq.backlog(DEMAND, 10, after=-1), "after is -1"),
        (lambda: rq.backlog(DEMAND, 10, after=1.5), "after is 1.5"),
        (lambda: rq.backlog(DEMAND, 10, after=1, start=-2), "start is -2"),
        (lambda: rq.backlog(DEMAND, 10, after=0, start=1e20), "limit of 2"),
        (lambda: rq.backlog(DEMAND, 10, after=10**7), "leave out after"),
        (lambda: rq.backlog(rq.Poisson(1e15), 10, after=1), "sample_path"),
        (lambda: rq.backlog(DEMAND, 10, after=3).isf(1e-12), "at least 1e-09"),
        (lambda: rq.backlog(DEMAND, 0, after=3).service_level(), "no job is ever served"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(rq.RobustQEDError, match=message):
        call()
