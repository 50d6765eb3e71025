"""Graded grids, against the exact method, closed forms and simulation."""

import pickle
import re

import numpy as np
import pytest
from scipy import stats

import robustqed as rq
from robustqed._solvers.periodic import methods
from robustqed._solvers.periodic.graded import chain, refinement
from robustqed._solvers.periodic.graded.grids import Grid, Resolution
from robustqed._solvers.periodic.periods import checked_periods

MILLIONS = rq.GammaPoisson(np.array([2.0, 2.1, 2.1, 2.1, 2.1, 1.4, 1.1]) * 1e6, 1.4e11)


def on_grids(demand, capacity, correlation=0, abandonment=0, start=None, tolerance=0.002):
    """What `cycle` would give if the exact method were too slow."""
    periods = checked_periods("test", demand, capacity, correlation, abandonment, start)
    return rq.Cycle(periods, refinement.refine(periods, tolerance))


def random_system(seed):
    """Periods are closed, Poisson, very skewed or overloaded at random."""
    rng = np.random.default_rng(seed)
    count, level = [1, 3, 7][seed % 3], 10 ** rng.uniform(-0.5, 2.3)
    mean = level * rng.lognormal(0, 0.5, count)
    mean[1:] *= rng.random(count - 1) > 0.2
    variance = mean * rng.choice([1, 1.3, 3, 9])
    capacity = [mean + 1.5 * variance**0.5, mean.mean() + variance.mean() ** 0.5][seed % 2]
    r, theta = rng.choice([-0.7, 0, 0.3, 0.7]), rng.choice([0, 0, 0.1, 0.5, 1])
    start = [None, None, 0, int(10 * level)][rng.integers(4)]
    return rq.GammaPoisson(mean, variance), np.ceil(capacity), r, theta, start


@pytest.mark.parametrize("seed", range(36))
def test_the_estimate_covers_the_true_error(seed):
    system = random_system(seed)
    exact, c = rq.cycle(*system, tolerance=1e-8), on_grids(*system)
    assert exact.error <= 1e-8 < c.error <= 0.002
    assert np.all(abs(c.p_backlog - exact.p_backlog) <= c.error)
    assert np.all(abs(c.mean - exact.mean) <= c.mean_error)
    assert np.all(abs(c.std - exact.std) <= c.std_error)
    assert c.mean.mean() == pytest.approx(exact.mean.mean(), rel=0.01, abs=1e-5)
    assert c.abandoned == pytest.approx(exact.abandoned, rel=0.01, abs=1e-6)
    assert c.service_level([0, 1, 4]) == pytest.approx(exact.service_level([0, 1, 4]), abs=0.002)
    law, k = c.distribution(-1), np.arange(-1, 2 * exact.distribution(-1).isf(1e-6) + 9)
    assert law.sf(k) == pytest.approx(exact.distribution(-1).sf(k), abs=0.004)
    assert law.pmf(k).min() >= 0
    assert law.pmf(k).sum() == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("tolerance", [0.02, 2e-4, 7e-5])
def test_a_tolerance_is_met(tolerance):
    system = rq.GammaPoisson([300, 500, 200], [900, 2500, 700]), [350, 540, 250], 0.6
    c = on_grids(*system, tolerance=tolerance)
    assert abs(c.p_backlog - rq.cycle(*system).p_backlog).max() <= c.error <= tolerance


@pytest.mark.parametrize(
    ("variance", "capacity"), [(1e7, 10_001_000), (1e12, 11e6), (2e13, 10.3e6), (4e14, 3e7)]
)
def test_millions_in_one_period_are_the_papers_model(variance, capacity):
    demand = rq.GammaPoisson(1e7, variance)
    c, exact = rq.cycle(demand, capacity), rq.exact(demand, capacity)
    assert abs(c.p_backlog - exact.p_backlog) <= c.error <= 0.002
    assert abs(c.mean - exact.mean) <= c.mean_error <= 0.01 * c.mean


def test_millions_with_abandonment_1_are_a_loss_system():
    c, mean = rq.cycle(MILLIONS, 2_200_000, 0.9, 1), MILLIONS.mean
    law = stats.nbinom(mean**2 / (1.4e11 - mean), mean / 1.4e11)
    assert c.p_backlog == pytest.approx(law.sf(2_200_000), abs=c.error)
    assert c.distribution(1).ppf(0.95) == pytest.approx(law.ppf(0.95)[1] - 2.2e6, rel=0.005)


@pytest.mark.parametrize(
    ("capacity", "options"),
    [
        (2_140_000, {"correlation": 0.8}),
        (1_900_000, {"correlation": -0.6, "abandonment": 0.1}),
        (2_400_000, {"correlation": 0.97, "abandonment": 0.02, "start": 3_000_000}),
    ],
)
def test_a_week_of_millions_agrees_with_simulation(capacity, options):
    c = rq.cycle(MILLIONS, capacity, **options)
    run = rq.simulate(MILLIONS, capacity, 300_000, 1, **options)
    for name, error in [("mean", c.mean_error), ("p_backlog", c.error)]:
        low, high = run.interval(name, 0.9999)
        assert np.all((low - error <= getattr(c, name)) & (getattr(c, name) <= high + error))
    assert run.mean.mean() == pytest.approx(c.mean.mean(), rel=0.05)


def test_a_backlog_that_builds_by_day_and_drains_by_night():
    mean = np.array([0, 0, 0, 0, 0, 0, 900, 1500, 1200, 600])
    system = rq.GammaPoisson(mean, 4 * mean), 470, 0.5
    c, exact = on_grids(*system), rq.cycle(*system)
    assert c.p_backlog == pytest.approx(exact.p_backlog, abs=c.error)
    assert np.all(abs(c.mean - exact.mean) <= c.mean_error)


def test_jobs_that_leave_in_a_closed_period_hardly_ever_all_leave():
    mean = np.array([2e6, 1.4e6, 0])
    c = rq.cycle(rq.GammaPoisson(mean, 7e4 * mean), 1.25 * mean, -0.5, 0.2)
    assert c.p_backlog[2] == pytest.approx(c.p_backlog[1], abs=c.error)
    assert c.mean[2] == pytest.approx(0.8 * c.mean[1], rel=1e-4)


def test_periods_with_no_demand_and_no_capacity_keep_the_backlog():
    mean = np.array([0, 0, 2e6, 3e6, 0])
    c = rq.cycle(rq.GammaPoisson(mean, 1e4 * mean), 1.1 * mean, 0.9)
    assert c.p_backlog[[0, 1, 4]].tolist() == [c.p_backlog[3]] * 3
    assert c.distribution(0).sf(1000) == c.distribution(3).sf(1000)


@pytest.mark.parametrize("room", [1, 6e5])
def test_matrices_that_do_not_fit_are_packed_or_built_again(monkeypatch, room):
    kept = rq.cycle(MILLIONS, 2_200_000, 0.8)
    monkeypatch.setattr(chain, "KEPT_BYTES", room)
    precision = 1e-9 if room == 1 else 2.0**-23  # packed entries are single
    assert rq.cycle(MILLIONS, 2_200_000, 0.8).mean == pytest.approx(kept.mean, rel=precision)


@pytest.mark.parametrize("backlog", [True, False])
def test_spreading_a_point_keeps_three_moments(backlog):
    grid, x = Grid(0, 1e4, lambda q: 0.3 * q, backlog=backlog), np.geomspace(0.5, 9e3, 50)
    powers = np.arange(4)
    assert grid.spread(x) @ grid.nodes[:, None] ** powers == pytest.approx(x[:, None] ** powers)


def test_only_right_digits_are_printed():
    c, fine = (rq.cycle(MILLIONS, 2_200_000, 0.8, tolerance=x) for x in (None, 2e-4))
    shown = re.findall(r"\d[\d,]*\.?\d*", repr(c))[1:]
    truths = fine.mean.min(), fine.mean.max(), 0, fine.p_backlog.min(), fine.p_backlog.max()
    for text, truth in zip(shown, truths, strict=False):
        digits = text.replace(",", "")
        decimals = len(digits.partition(".")[2]) or len(digits.rstrip("0")) - len(digits)
        assert abs(float(digits) - truth) <= 10.0**-decimals
    assert float(shown[-1]) >= c.error
    assert shown[0] in repr(c.distribution(c.mean.argmin()))


def test_a_result_can_be_stored():
    c = rq.cycle(MILLIONS, 2_200_000, 0.8)
    assert pickle.loads(pickle.dumps(c)).service_level(1) == c.service_level(1)


def test_a_backlog_that_drains_past_almost_no_demand_leaves_no_gaps():
    mean = np.repeat([0.1, 14], [18, 12])
    system = rq.GammaPoisson(mean, 8 * mean**2 / (1 + mean) + mean), 6
    lap = chain.Chain(checked_periods("test", *system, 0, 0, None), Resolution(0.58)).lap()
    assert lap.measures[:, 2] == pytest.approx(rq.cycle(*system).p_backlog, abs=0.001)


WAVE = 150 * (1 + 0.97 * np.sin(np.arange(24) * np.pi / 12))
BURSTS = np.array([6, 3.5, 2.7, 2.7, 0, 3.7, 1.9])


@pytest.mark.parametrize(
    ("mean", "dispersion", "capacity", "start", "step", "error"),
    [
        pytest.param(WAVE, 10, 170, None, 1.3, 0.004, id="drains on the coarsest grid"),
        pytest.param([700, 0], 1.3, 329, 0, 0.58, 0.0004, id="closes after an overload"),
        pytest.param(BURSTS, 31, 4, None, 0.87, 0.002, id="mostly no demand"),
    ],
)
def test_no_ripples_reach_the_chance_of_a_backlog(mean, dispersion, capacity, start, step, error):
    system = rq.GammaPoisson(mean, np.multiply(dispersion, mean)), capacity, 0, 0, start
    lap = chain.Chain(checked_periods("test", *system), Resolution(step)).lap()
    assert lap.measures[:, 2] == pytest.approx(rq.cycle(*system).p_backlog, abs=error)


def test_a_day_of_strong_runs_and_constant_capacity_agrees_with_simulation():
    system = rq.GammaPoisson(1e4 * WAVE, 3e8 * WAVE), 1_900_000
    c, run = rq.cycle(*system, 0.97), rq.simulate(*system, 500_000, 1, correlation=0.97)
    low, high = run.interval("p_backlog", 0.9999)
    assert c.error <= 0.002
    assert np.all((low - c.error <= c.p_backlog) & (c.p_backlog <= high + c.error))


def test_a_cycle_with_few_nodes_may_use_finer_grids_than_a_typical_one(monkeypatch):
    periods = checked_periods("test", MILLIONS, 2_600_000, 0, 0, None)
    monkeypatch.setattr(refinement, "_MOST_BYTES", 1e6)
    finest = refinement.affordable_steps(periods)[-1]
    assert refinement.refine(periods, 5e-4).resolution.step < finest


def test_a_search_from_a_coarser_result_finds_the_same_steady_state():
    periods = checked_periods("test", MILLIONS, 2_200_000, 0.8, 0, None)
    coarse, fine = chain.Chain(periods, Resolution(1.3)).lap(), chain.Chain(periods, Resolution())
    assert fine.lap(coarse).measures[:, ::2] == pytest.approx(fine.lap().measures[:, ::2], rel=1e-3)


def test_a_schedule_in_heavy_traffic_is_close_to_its_target():
    capacity = rq.schedule(MILLIONS, 0.9, 0.8)
    c = rq.cycle(MILLIONS, capacity, 0.8)
    assert np.all((c.p_backlog > 0.895) & (c.p_backlog <= 0.9))


def test_with_no_tolerance_the_best_affordable_grids_will_do(monkeypatch):
    system = rq.GammaPoisson([300, 500, 200], [900, 2500, 700]), [350, 540, 250], 0.6
    exact = rq.cycle(*system)
    monkeypatch.setattr(methods, "exact_seconds", lambda _: 300)
    monkeypatch.setattr(refinement, "STEPS", [2.0, 1.3])
    c = rq.cycle(*system)
    assert c.error > 0.002
    assert c.p_backlog == pytest.approx(exact.p_backlog, abs=c.error)
    assert rq.cycle(*system, tolerance=0.002).error <= 1e-8


def test_with_no_tolerance_minutes_of_work_are_refused_and_the_advice_works(monkeypatch):
    system = rq.Poisson([3, 5]), 6
    exact = rq.cycle(*system)
    monkeypatch.setattr(methods, "exact_seconds", lambda _: 300)
    monkeypatch.setattr(refinement, "STEPS", [])
    with pytest.raises(rq.MethodError, match="give tolerance=1e-08"):
        rq.cycle(*system)
    assert rq.cycle(*system, tolerance=1e-8).mean.tolist() == exact.mean.tolist()


def test_wide_nodes_leave_the_mean_backlog_of_whole_numbers():
    grid, law = Grid(0, 400, lambda _: 1), stats.norm(0, 30)
    wide, whole = np.arange(-300.0, 301, 3), np.arange(301)
    rows = grid.spread_positive(wide, np.full(wide.size, 3.0))
    assert 3 * law.pdf(wide) @ rows @ grid.nodes == pytest.approx(law.pdf(whole) @ whole, abs=2e-4)
