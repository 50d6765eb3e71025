"""The fit recovers the correlation of the rates from simulated demand in which it is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import robustqed as rq

pytestmark = pytest.mark.slow


def simulated(mean, variance, r, seed=1):
    """Counts whose Gamma rates are tied by an autoregressive normal score."""
    rng = np.random.default_rng(seed)
    shocks = rng.normal(size=len(mean))
    shocks[1:] *= np.sqrt(1 - r * r)
    z, b = signal.lfilter([1], [1, -r], shocks), variance / mean - 1
    return rng.poisson(stats.gamma.ppf(stats.norm.cdf(z), mean / b, scale=b))


def hourly(weeks, r, scale=1.0, seed=1):
    """A weekly cycle, in which busy hours have the larger variance over mean."""
    times = pd.date_range("2026-01-05", periods=168 * weeks, freq="h")
    wave = 130 + 110 * np.sin(2 * np.pi * (times.hour.to_numpy() - 8) / 24)
    mean = scale * wave / (1 + (times.day_of_week > 4))
    return pd.Series(simulated(mean, mean + mean**1.35, r, seed), times)


def assert_recovered(result, r, widest):
    low, high = result.correlation_interval
    assert high - low < widest
    assert abs(result.correlation - r) < 0.75 * (high - low)  # three standard errors


@pytest.mark.parametrize("r", [-0.5, 0, 0.6, 0.95])
@pytest.mark.parametrize(("mean", "ratio"), [(0.5, 3), (20, 2), (1e6, 1e4)])
def test_thin_and_large_counts(mean, ratio, r):
    means = np.full(30_000, mean)
    assert_recovered(rq.fit(simulated(means, ratio * means, r)), r, 0.12)


@pytest.mark.parametrize(("r", "scale"), [(-0.5, 1), (0, 1), (0.6, 1), (0.6, 0.02)])
def test_a_weekly_cycle(r, scale):
    result = rq.fit(hourly(20, r, scale))
    assert_recovered(result, r, 0.2)
    assert abs(result.autocorrelation) < abs(result.correlation) or r == 0
    assert f"correlation of {result.correlation:z.2f} (" in " ".join(str(result).split())


def test_busy_days_beside_quiet_ones():
    mean = np.tile([4000.0, 100, 4000, 100, 4000, 100, 100], 500)
    days = pd.date_range("2016-01-04", periods=len(mean))
    counts = pd.Series(simulated(mean, mean + 0.04 * mean**2, 0.7), days)
    assert_recovered(rq.fit(counts), 0.7, 0.08)


def test_the_interval_covers_and_two_weeks_leave_no_bias():
    fits = [rq.fit(hourly(2, 0.6, seed=seed)) for seed in range(25)]
    assert sum(f.correlation_interval[0] < 0.6 < f.correlation_interval[1] for f in fits) >= 21
    assert np.mean([f.correlation for f in fits]) == pytest.approx(0.6, abs=0.04)


@pytest.mark.parametrize("closed", [0, np.nan])
def test_a_night_is_not_taken_for_one_period(closed):
    counts = hourly(150, 0.8)
    # Open for two hours a day: half of the successive open periods have a night between them.
    assert_recovered(rq.fit(counts.where(counts.index.hour.isin([12, 13]), closed)), 0.8, 0.15)


@pytest.mark.parametrize("timed", [True, False])
def test_gaps_are_not_closed_up(timed):
    mean = np.full(12_000, 50.0)
    counts = simulated(mean, 5 * mean, -0.7).astype(float)
    counts[np.random.default_rng(2).random(len(counts)) < 0.5] = np.nan
    if timed:
        counts = pd.Series(counts, pd.date_range("2026", periods=len(mean), freq="h")).dropna()
    assert_recovered(rq.fit(counts), -0.7, 0.12)


@pytest.mark.parametrize(
    ("counts", "why"),
    [
        (np.random.default_rng(3).poisson(30, 5000), "do not show that the rates vary"),
        ([12, 31, 9, 22, 40, 17, 25, 8], "too few are neighbours"),
        ([5, None, 60, None] * 100, "too few are neighbours"),
        ([20] * 200 + [900] + [20] * 200, "too uncertain"),
    ],
)
def test_counts_that_cannot_tell_say_so(counts, why):
    result = rq.fit(counts)
    assert (result.correlation, result.correlation_interval) == (None, None)
    assert why in " ".join(str(result).split())


def test_the_law_of_each_period_runs_from_monday_with_closed_periods_empty():
    counts = hourly(6, 0.6)["2026-01-08":]  # from a Thursday
    counts = counts[(counts.index.hour >= 9) & (counts.index.day_of_week < 6)]
    result = rq.fit(counts)
    means = counts.groupby(24 * counts.index.day_of_week + counts.index.hour).mean()
    expected = means.reindex(range(168), fill_value=0).to_numpy()
    assert result.cycle_demand.mean == pytest.approx(expected)
    assert result.cycle_demand.variance == pytest.approx(result.dispersion * expected)
    assert rq.fit(counts[:45]).cycle_demand.mean.shape == (24,)
    assert rq.fit([3, 9, 30]).cycle_demand.mean.tolist() == [14]
