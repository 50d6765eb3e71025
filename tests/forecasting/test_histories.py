"""Kinds of history with a known true mean, each at several sizes, with and without extra noise."""

import holidays
import numpy as np
import pandas as pd
import pytest

import robustqed as rq

pytestmark = pytest.mark.slow

EVERY_DAY, DESK = np.array([1.3, 1.1, 1, 1, 0.9, 0.5, 0.4]), np.array([1.2, 1, 1, 1, 0.8, 0, 0])
# The shape of the week, the level, the noise of a day, and whether days without demand are absent.
SERVICES = [(EVERY_DAY, 450, 0, False), (DESK, 900, 0.04, True), (DESK, 5000, 0.05, False)]
services = pytest.mark.parametrize("service", SERVICES, ids=["poisson", "absent", "zeros"])


def simulate(service, factor, start, end):
    """The counts before `end`, and the true mean of the week from it."""
    week, level, noise, absent = service
    days = pd.date_range(start, pd.Timestamp(end) + pd.Timedelta(days=6))
    rng = np.random.default_rng([level, len(days)])
    mean = pd.Series(level * week[days.day_of_week] * factor(days), days)
    counts = pd.Series(rng.poisson(mean * rng.lognormal(0, noise, len(days))), days)
    return counts[(days < end) & ((mean > 0) | (not absent))], mean[end:]


def forecast(made, truth):
    return made.forecast(truth.index)["mean"].to_numpy()


def words(made):
    return " ".join(str(made).split())


def each(frequency):
    return lambda days: days.isin(pd.date_range("2020", "2027", freq=frequency))


def between(first, last):
    """The dates from one to another, which are written as 1222 for 22 December."""

    def within(days):
        date = 100 * days.month + days.day
        return (date - first) % 1300 <= (last - first) % 1300

    return within


PEAKS = {
    "last working day": each("BME"),
    "first working day": each("BMS"),
    "last day": each("ME"),
    "last Friday": each("LWOM-FRI"),
    "the 28th": lambda days: days.day == 28,
    "end of the quarter": each("BQE"),
}


@pytest.mark.parametrize(
    ("peak", "size", "service"),
    [("last working day", 2, service) for service in SERVICES]
    + [(peak, [1.5, 2, 3][i % 3], SERVICES[i % 3]) for i, peak in enumerate(PEAKS)],
)
def test_a_monthly_peak_is_planned_on_its_day_and_on_no_other(peak, size, service):
    def factor(days):
        return np.where(PEAKS[peak](days), size, 1)

    counts, truth = simulate(service, factor, "2022-05-02", "2025-03-27")
    assert factor(truth.index).max() == size
    assert forecast(rq.plan(counts, 0.1), truth) == pytest.approx(truth, rel=0.08)


@services
@pytest.mark.parametrize(
    ("dates", "depth", "end"),
    [
        ((1222, 102), 0.7, "2026-01-03"),
        ((1222, 102), 0.7, "2026-01-05"),
        ((1219, 104), 0.5, "2026-01-05"),
        ((801, 815), 0.6, "2025-08-18"),
    ],
)
def test_the_plan_after_a_yearly_dip_is_for_ordinary_demand(service, dates, depth, end):
    def factor(days):
        return np.where(between(*dates)(days), depth, 1)

    counts, truth = simulate(service, factor, "2021-03-01", end)
    made = rq.plan(counts, 0.1)
    assert forecast(made, truth) == pytest.approx(truth, rel=0.1)
    assert made.capacity(truth.index).sum() > truth.sum()


@services
@pytest.mark.parametrize(
    ("rise", "end"), [(1.5, "2025-10-20"), (1.5, "2025-06-12"), (3, "2025-09-01")]
)
def test_a_whole_week_that_is_higher_is_followed_and_named(service, rise, end):
    def factor(days):
        return np.where(days >= pd.Timestamp(end) - pd.Timedelta(days=7), rise, 1)

    counts, truth = simulate(service, factor, "2025-01-06", end)
    made = rq.plan(counts, 0.1)
    assert forecast(made, truth).sum() == pytest.approx(truth.sum(), rel=0.1)
    assert "The last week was unusual" in words(made)


@services
def test_a_low_week_is_named_and_an_ordinary_one_is_not(service):
    for fall in (0.6, 1):
        counts, _ = simulate(service, lambda days: 1, "2025-01-06", "2025-10-20")
        made = rq.plan(counts.where(counts.index < "2025-10-13", (fall * counts).round()), 0.1)
        assert ("unusual" in words(made)) == (fall < 1)


@services
@pytest.mark.parametrize("end", ["2025-04-14", "2025-04-18"])
def test_a_desk_that_closed_for_four_easters_is_closed_for_the_fifth(service, end):
    closed = pd.DatetimeIndex(list(holidays.UK(subdiv="ENG", years=range(2021, 2026))))
    counts, truth = simulate(service, lambda days: ~days.isin(closed), "2021-01-04", end)
    made = rq.plan(counts, 0.1, holidays="GB-ENG")
    assert made.capacity("2025-04-18") == 0
    assert forecast(made, truth) == pytest.approx(truth, rel=0.12)
    assert made.outages.empty


@services
@pytest.mark.parametrize(("name", "end"), [("Shutdown", "2025-12-19"), (None, "2025-12-31")])
def test_a_listed_shutdown_gets_no_capacity_and_the_days_around_it_do(service, name, end):
    days = pd.date_range("2022-03-01", "2026-02-01")
    listed = dict.fromkeys(days[between(1222, 102)(days)], name)
    counts, truth = simulate(service, lambda days: ~days.isin(listed), days[0], end)
    made = rq.plan(counts, 0.1, holidays=["US", listed])
    assert ((made.capacity(truth.index) > 0) == (truth > 0)).all()
    assert forecast(made, truth) == pytest.approx(truth, rel=0.12)


@pytest.mark.parametrize(("noise", "growth"), [(0, 0), (0.02, 0), (0.02, 0.1)])
@pytest.mark.parametrize(("frequency", "peak"), [("MS", 12), ("ME", 7), ("W-MON", 12)])
def test_a_busy_month_of_four_years_is_forecast_in_full(frequency, peak, noise, growth):
    times = pd.date_range("2020-01-01", "2025-02-01", freq=frequency)
    years = (times - times[0]).days.to_numpy() / 365
    mean = np.where(times.month == peak, 15_000, 10_000) * (1 + growth) ** years
    rng = np.random.default_rng(peak)
    counts = pd.Series(rng.poisson(mean * rng.lognormal(0, noise, len(times))), times)
    busy = np.flatnonzero((times.year == 2024) & (times.month == peak))
    for end in (busy[len(busy) // 2], busy[-1] + 2):
        assert rq.plan(counts[:end], 0.1).table["mean"].item() == pytest.approx(mean[end], rel=0.05)


@services
@pytest.mark.parametrize("ago", [3, 12, 60])
def test_more_demand_on_one_day_never_gives_a_markedly_smaller_plan(service, ago):
    counts, _ = simulate(service, lambda days: 1, "2025-01-06", "2025-07-14")
    day = counts.index == pd.Timestamp("2025-07-14") - pd.Timedelta(days=ago)
    totals = np.array(
        [
            rq.plan(counts.mask(day, (times * counts).round()), 0.1).table["capacity"].sum()
            for times in (1, 1.3, 2, 4, 5, 20)
        ]
    )
    assert (totals > 0.96 * np.maximum.accumulate(totals)).all()


@services
def test_two_outages_a_week_apart_do_not_lower_their_weekday(service):
    def factor(days):
        return np.where(days.isin(pd.DatetimeIndex(["2025-06-02", "2025-06-09"])), 0.15, 1)

    counts, truth = simulate(service, factor, "2025-01-06", "2025-06-16")
    made = rq.plan(counts, 0.1)
    assert forecast(made, truth) == pytest.approx(truth, rel=0.08)
    assert len(made.outages) == 2


@pytest.mark.parametrize("service", SERVICES[1:])
@pytest.mark.parametrize("once_open", [False, True])
def test_a_stray_job_on_a_closed_day_does_not_staff_it_in_full(service, once_open):
    counts, _ = simulate(service, lambda days: 1, "2025-01-06", "2025-07-14")
    for saturday in pd.date_range("2025-01-11", periods=8 * once_open, freq="7D"):
        counts[saturday] = 500
    counts[pd.Timestamp("2025-07-12")] = 2
    made = rq.plan(counts, 0.1)
    assert made.forecast("2025-07-19")["mean"].item() < 5
    assert made.outages[made.outages > "2025-06"].empty


@pytest.mark.parametrize("last_hour", [8, 11, 16])
def test_a_part_day_is_not_a_quiet_one(last_hour):
    times = pd.date_range("2025-01-06 13:00", f"2025-04-09 {last_hour}:00", freq="h")

    def mean(times):
        return 200 * DESK[times.day_of_week] * np.interp(times.hour, [7, 10, 18], [0, 1, 0])

    table = rq.plan(pd.Series(np.random.default_rng(0).poisson(mean(times)), times), 0.1).table
    assert table.index[0].hour == last_hour + 1
    assert abs(table["mean"] - mean(table.index)).sum() < 0.04 * mean(table.index).sum()
    assert ((table["capacity"] > 0) == (mean(table.index) > 0)).all()


@pytest.mark.parametrize(("mean", "dispersion"), [(0.5, 1), (1, 2), (4, 1), (4, 2), (20, 10)])
def test_thin_counts_are_forecast_without_bias(mean, dispersion):
    days = pd.date_range("2023-01-02", periods=7 * 70)
    counts = pd.Series(rq.GammaPoisson(mean, mean * dispersion).sample(len(days), rng=1), days)
    periods = rq.backtest(counts, 0.1).periods
    assert periods["mean"].sum() == pytest.approx(periods["demand"].sum(), rel=0.08)


def test_dates_that_each_have_a_name_of_their_own_are_learnt_together():
    days = pd.date_range("2023-01-02", "2025-06-08")
    listed = {day: f"Mailing {i}" for i, day in enumerate(days[::-5])}
    counts, truth = simulate(SERVICES[0], lambda x: 1 + 0.5 * x.isin(listed), days[0], "2025-06-02")
    assert forecast(rq.plan(counts, 0.1, holidays=listed), truth) == pytest.approx(truth, rel=0.08)


def test_hours_without_a_count_do_not_lower_the_days_that_have_them():
    times, rng = pd.date_range("2025-01-06", periods=168 * 12, freq="h"), np.random.default_rng(0)
    counts = pd.Series(rng.poisson(100 + 5 * times.hour), times)[rng.random(len(times)) > 0.15]
    table = rq.plan(counts, 0.1).table
    assert table["mean"].sum() == pytest.approx(np.sum(100 + 5 * table.index.hour), rel=0.02)
