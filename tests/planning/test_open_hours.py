"""Work that arrives when nobody is in: outside the open hours or the shifts, or on a closed day."""

import numpy as np
import pandas as pd
import pytest
from desks import FOUR_HOURS, OPEN, SHIFTS, future, is_open, mean_of, served, tickets

import robustqed as rq

pytestmark = pytest.mark.slow


def words(result):
    return " ".join(str(result).split())


@pytest.fixture(scope="module")
def histories():
    return [tickets(26, seed) for seed in range(12)]


@pytest.mark.parametrize("shifts", [None, SHIFTS])
@pytest.mark.parametrize("target", [{"p_backlog": 0.2}, FOUR_HOURS])
def test_the_promise_holds_on_new_demand(histories, target, shifts):
    coming, scores = future(40), []
    for counts in histories[: 4 if shifts else None]:  # a rota is slower to find
        made = rq.plan(counts, **target, open_hours=OPEN, rate="4/h")
        capacity = (rq.rota(made, shifts) if shifts else made).capacity(coming.index)
        assert ((capacity > 0) == is_open(coming.index)).all()
        scores.append(served(coming, capacity, is_open(coming.index), within=4))
    in_backlog, on_time = np.mean(scores, 0)
    assert 0.12 < in_backlog < 0.23 if "p_backlog" in target else 0.88 < on_time < 0.99


def test_a_long_deadline_leaves_room_for_an_error_in_the_level():
    coming, levels = future(60, level=600), []
    for seed in range(6):
        made = rq.plan(tickets(26, seed, 600), service_level=0.9, within="1d", open_hours=OPEN)
        levels.append(served(coming, made.capacity(coming.index), is_open(coming.index), 10)[1])
    assert np.mean(levels) > 0.9


def test_the_report_says_how_much_waits(histories):
    counts = histories[0]
    made = rq.plan(counts, 0.1, open_hours=OPEN)
    table, text = made.table, words(made)
    truth = mean_of(table.index)
    share = table["mean"][~is_open(table.index)].sum() / table["mean"].sum()
    assert share == pytest.approx(truth[~is_open(table.index)].sum() / truth.sum(), abs=0.02)
    assert f"({share:.0%}) arrives while closed, and waits for the next opening" in text
    assert f"takes on the {counts['2025-12-19 18:00':].sum()} since the last closing" in text


def test_the_weekend_that_has_been_counted_is_planned_for(histories):
    counts = histories[0].copy()
    before = rq.plan(counts, 0.1, open_hours=OPEN).table["capacity"]
    counts.iloc[-30] += 40
    more = rq.plan(counts, 0.1, open_hours=OPEN).table["capacity"] - before
    assert more["2025-12-22 08:00"] == pytest.approx(40, abs=4)


def test_a_backlog_includes_the_weekend(histories):
    weekend = histories[0]["2025-12-19 18:00":].sum()
    none, more = (rq.plan(histories[0], 0.1, open_hours=OPEN, backlog=x) for x in (0, weekend + 70))
    assert (more.table["capacity"] - none.table["capacity"]).sum() == 70


def test_the_backtest_scores_open_time(histories):
    counts = histories[0]
    counts = counts.where(counts.index < "2025-12-19", 0)  # so that every ticket gets its turn
    tried = rq.backtest(counts, **FOUR_HOURS, open_hours=OPEN, warm_up=22)
    periods = tried.periods
    week = rq.plan(counts[:"2025-11-30"], **FOUR_HOURS, open_hours=OPEN).table["capacity"]
    assert periods["capacity"][week.index].tolist() == week.tolist()
    assert periods["open"].tolist() == is_open(periods.index).tolist()
    scores = served(periods["demand"], periods["capacity"], periods["open"], within=4)
    assert (tried.p_backlog, tried.service_level) == pytest.approx(scores)


def test_one_old_saturday_ticket_does_not_block_a_weekday_rota():
    counts = tickets(26)
    counts[~is_open(counts.index)] = 0
    without = rq.rota(rq.plan(counts, 0.1), SHIFTS, rate="4/h")
    counts["2025-07-05 11:00"] = counts["2025-12-13 11:00"] = 1
    assert rq.rota(rq.plan(counts, 0.1), SHIFTS, rate="4/h").hours == pytest.approx(
        without.hours, abs=16
    )


def test_hours_without_a_shift_count_as_closed(histories):
    declared, implied = (
        rq.rota(rq.plan(histories[0], **FOUR_HOURS, open_hours=x), SHIFTS, rate="4/h")
        for x in (OPEN, None)
    )
    assert implied.hours == pytest.approx(declared.hours, rel=0.03)
    assert "arrives with no shift at work, and waits" in words(implied)


def test_a_deadline_runs_on_through_open_hours_without_a_shift(histories):
    made = rq.plan(histories[0], service_level=0.9, within="2h", open_hours=OPEN, rate="4/h")
    rota, coming = rq.rota(made, {"Mon-Fri 08:00-12:00": 20}), future(40)
    _, on_time = served(coming, rota.capacity(coming.index), is_open(coming.index), within=2)
    assert rota.service_level == pytest.approx(on_time, abs=0.04)
    assert "No shift is at work at 12:00-18:00 on Monday" in words(rota)


@pytest.mark.parametrize("daily", [False, True])
def test_a_closed_day_has_nobody_and_its_work_waits(histories, daily):
    counts = histories[0].resample("D").sum() if daily else histories[0]
    usual, shut = (rq.plan(counts, 0.1, open_hours=OPEN, closed=x) for x in (None, ["2025-12-24"]))
    before, after = (x.table["capacity"].resample("D").sum() for x in (usual, shut))
    assert after["2025-12-24"] == 0
    assert after["2025-12-25"] - before["2025-12-25"] == pytest.approx(200, rel=0.3)
    rota = rq.rota(shut, "Mon-Fri" if daily else SHIFTS, rate="4/h")
    assert rota.table.sum(axis=1).eq(0).tolist() == [False, False, True, False, False]
    assert rota.hours == 8 * rota.table.sum().sum()
    assert rota.capacity("2025-12-24 11:00") == 0
    assert "Nobody works on Wed 2025-12-24" in words(rota)


def test_a_pattern_leaves_out_a_holiday_that_has_no_work():
    days = pd.date_range("2022-01-03", "2025-12-21")
    works = (days.day_of_week < 5) & ~((days.month == 12) & (days.day == 25))
    counts = pd.Series(np.random.default_rng(1).poisson(300 * works), days)
    christmases = {f"{year}-12-25": "Christmas" for year in range(2022, 2026)}
    table = rq.rota(rq.plan(counts, 0.1, holidays=christmases), "Mon-Fri", rate=20).table
    assert table["Mon-Fri"].eq(0).tolist() == [False, False, False, True, False]


def test_a_daily_plan_runs_on_to_the_next_opening(histories):
    table = rq.plan(histories[0][:"2025-12-19"], 0.1, open_hours=OPEN, horizon="1d").table
    assert set(table.index[table["capacity"] > 0].strftime("%a %d")) == {"Mon 22"}


def test_several_open_hours_and_part_of_a_period(histories):
    hours = ["Mon-Fri 08:30-18:00", "Sat 09:00-13:00"]
    table = rq.plan(histories[0], 0.1, open_hours=hours, rate="4/h").table
    assert (table["capacity"] > 0).sum() == 5 * 10 + 4
    assert table.equals(rq.plan(histories[0], 0.1, open_hours=", ".join(hours), rate="4/h").table)
    first = table.loc["2025-12-23 08:00"]
    assert first["people"] == np.ceil(first["capacity"] / 2)


def test_only_a_rota_that_can_never_keep_up_is_refused(histories):
    made = rq.plan(histories[0], 0.1, open_hours=OPEN, rate="4/h")
    with pytest.raises(rq.UnstableError, match="no shift is at work in the open hours"):
        rq.rota(made, "20:00-04:00")
    with pytest.raises(rq.UnstableError, match="never keep up: it does 800 jobs a week"):
        rq.rota(made, {SHIFTS[0]: 5})
    with pytest.raises(rq.UnstableError, match="raise max_people"):
        rq.rota(made, SHIFTS, max_people=5)


@pytest.mark.parametrize(
    ("period", "options", "message"),
    [
        ("h", {"open_hours": "9-5"}, "open_hours '9-5' would last 20 hours"),
        ("h", {"open_hours": []}, "never opens"),
        ("h", {"open_hours": 9}, "open_hours is 9"),
        ("h", {"closed": "soon"}, "closed has 'soon'"),
        ("W", {"open_hours": OPEN}, "a period is 1 week"),
        ("W", {"closed": "2025-12-24"}, "a period is 1 week"),
    ],
)
def test_a_mistake_is_named(period, options, message):
    with pytest.raises(rq.InputError, match=message):
        rq.plan(tickets(4).resample(period).sum(), 0.1, **options)
