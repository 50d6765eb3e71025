"""Histories with an outage, a surge, a step or new hours, against the same ones without."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import robustqed as rq

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
WEEK = np.array([1300, 1100, 1000, 1000, 900, 500, 400])


def history(days, freq="D"):
    """Counts from a Monday, open from 08:00 to 18:00 if hourly, and the day of each."""
    rng = np.random.default_rng(days)
    times = pd.date_range("2025-01-06", periods=days * (24 if freq == "h" else 1), freq=freq)
    day = (times - times[0]).days.to_numpy()
    hours = 0.1 * (times.hour >= 8) * (times.hour < 18) if freq == "h" else 1
    mean = WEEK[times.day_of_week] * hours * rng.lognormal(0, 0.05, days)[day]
    return pd.Series(rng.poisson(mean), times), day


def plan(counts, **options):
    return rq.plan(counts, p_backlog=0.1, **options)


def total(counts):
    return plan(counts).table["capacity"].sum()


def words(made):
    return " ".join(str(made).split())


def test_a_dead_day_in_the_first_week_of_the_sample_is_an_outage():
    counts = rq.read_counts(ROOT / "examples" / "simulated_calls.csv")[:"2025-01-19"]
    dead = counts.index.normalize() == "2025-01-09"
    made = plan(counts * ~dead)
    assert made.outages.normalize().tolist() == [pd.Timestamp("2025-01-09")]
    assert made.table["capacity"].sum() == pytest.approx(total(counts), rel=0.06)


@pytest.mark.parametrize("freq", ["D", "h"])
@pytest.mark.parametrize("days", [10, 14, 45])
def test_a_dead_day_is_as_good_as_left_out(days, freq):
    counts, day = history(days, freq)
    for dead in (1, 3, days - 2):
        made, without = plan(counts * (day != dead)), plan(counts[day != dead])
        expected = without.table["capacity"].to_numpy()
        assert made.table["capacity"].to_numpy() == pytest.approx(expected, rel=0.03, abs=1)


def test_a_day_that_is_closed_on_one_weeks_evidence_is_named():
    counts, day = history(10)
    assert "takes Thursday as closed" in words(plan(counts * (day != 3)))


@pytest.mark.parametrize("freq", ["D", "h"])
@pytest.mark.parametrize("days", [10, 14, 24, 120])
def test_one_surge_does_not_set_the_plan(days, freq):
    counts, day = history(days, freq)
    for freak in (3, days - 2):
        assert total(counts * np.where(day == freak, 20, 1)) < 1.12 * total(counts)
    assert "has no like" in words(plan(counts * np.where(day == days - 2, 20, 1)))


def test_surges_that_recur_are_provided_for():
    counts, day = history(210)
    made = plan(counts * np.where(day % 30 == 11, 8, 1))
    assert made.hedge > made.model_hedge + 3
    assert "has no like" not in words(made)


@pytest.mark.parametrize("step", [0.3, 1.5, 3])
@pytest.mark.parametrize("ago", [21, 59])
def test_a_step_is_followed_and_then_costs_nothing(step, ago):
    counts, day = history(210)
    made = plan((counts * np.where(day < 210 - ago, 1, step)).astype(int))
    assert made.table["capacity"].sum() == pytest.approx(step * total(counts), rel=0.08)
    assert "follows the new level" in words(made)


@pytest.mark.parametrize(("hours", "ago"), [(3, 21), (24, 24), (-24, 28)])
def test_moved_days_and_hours_are_followed_within_four_weeks(hours, ago):
    counts, day = history(140, "h")
    made = plan(counts.where(day < 140 - ago, np.roll(counts, hours)))
    expected = np.roll(plan(counts).table["capacity"], hours)
    assert abs(made.table["capacity"] - expected).sum() < 0.08 * expected.sum()
    assert "pattern changed" in words(made)


def test_steady_demand_has_no_change_outage_or_surge():
    for days in (45, 100, 400):
        assert not {"changed", "outage,", "surge"} & set(words(plan(history(days)[0])).split())


@pytest.mark.parametrize("weeks", [1, 2, 8, 30])
def test_thin_bursts_close_no_open_hour(weeks):
    times = pd.date_range("2025-01-06", periods=168 * weeks, freq="h")
    for seed in range(3):
        counts = pd.Series(rq.GammaPoisson(2, 20).sample(len(times), rng=seed), times)
        made = plan(counts)
        assert made.table["capacity"].min() > 0
        assert "times the forecast demand, because" in words(made)


def test_a_first_spring_does_not_set_the_summers_hedge():
    counts, day = history(280)
    season = np.interp(day, [60, 110], [0.05, 1])
    table = plan(counts * 0 + np.random.default_rng(0).poisson(counts * season)).table
    assert table["capacity"].sum() < 1.2 * WEEK.sum()
