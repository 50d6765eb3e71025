"""Plans and rotas for calls, judged on simulated weeks by a simulation of their own."""

import pickle
import random

import numpy as np
import pandas as pd
import pytest

import robustqed as rq
from robustqed._planning.answer_target import AnswerTarget

pytestmark = pytest.mark.slow

PROMISE = {"service_level": 0.8, "within": "20s", "handle_time": "4min"}
RATE = 7.5  # calls that an agent handles in a half-hour
SHIFTS = ["Mon-Fri 08:00-12:00", "Mon-Fri 10:00-14:00", "Mon-Fri 12:00-16:00"]


def history(size, weeks, seed=0):
    """Half-hours from 08:00 to 16:00 on weekdays, whose rates share a factor for the day."""
    rng, days = np.random.default_rng(seed), pd.bdate_range("2026-01-05", periods=5 * weeks)
    times = days.repeat(16) + pd.to_timedelta(np.tile(480 + 30 * np.arange(16), len(days)), "min")
    shape = 0.6 + 0.6 * np.sin(np.linspace(0, np.pi, 16))
    rates = size * shape * rng.gamma(200, 1 / 200, (len(days), 1))
    return pd.Series(rng.poisson(rng.gamma(300, rates / 300)).ravel(), times)


def in_time(counts, agents, patience=np.inf):
    """The share answered within 20 seconds, by jumps of the chain from one event to the next.

    Unlike the library's replay, this keeps a queue and a count of busy agents, and no free times.
    """
    rng, answered = random.Random(0), 0
    for day, staff in zip(
        *(np.reshape(x, (-1, 16)).tolist() for x in (counts, agents)), strict=True
    ):
        arrivals = [(1800 * (p + rng.random()), True) for p, n in enumerate(day) for _ in range(n)]
        now, busy, queue = 0, 0, []
        for event, is_call in sorted(arrivals + [(1800 * p, False) for p in range(18)]):
            while now < event:
                while queue and busy < staff[min(int(now // 1800), 15)]:
                    busy, answered = busy + 1, answered + (now - queue.pop(0) <= 20)
                ending, leaving = busy / 240, len(queue) / patience
                now = min(now + rng.expovariate(ending + leaving + 1e-12), event)
                if now < event and rng.random() * (ending + leaving) < leaving:
                    queue.pop(rng.randrange(len(queue)))
                elif now < event:
                    busy -= 1
            if is_call:
                queue.append(event)
    return answered / np.sum(counts)


@pytest.mark.parametrize("size", [12, 100])
@pytest.mark.parametrize(("patience", "seconds"), [(None, np.inf), ("3min", 180)])
def test_a_backtest_keeps_the_promise_and_reports_what_another_simulation_finds(
    size, patience, seconds
):
    trial = rq.backtest(history(size, 24), **PROMISE, patience=patience)
    periods = trial.periods
    found = in_time(periods["demand"], periods["people"], seconds)
    assert 0.77 < found < 0.85
    assert trial.service_level == pytest.approx(found, abs=0.025)
    plain = rq.erlang_agents(
        rq.Poisson(periods["mean"]), period="30min", **PROMISE, patience=patience
    )
    assert np.array_equal(periods["poisson_capacity"], RATE * plain)
    assert ("abandoned" in trial.table) == (patience is not None)


@pytest.mark.parametrize("patience", [None, "3min"])
def test_without_a_replay_the_agents_are_those_of_the_gamma_rate(patience):
    plan = rq.plan(history(150, 3), **PROMISE, patience=patience)
    table = plan.table[plan.table["mean"] > 0]
    demand = rq.GammaPoisson(table["mean"], np.maximum(table["spread"] ** 2, table["mean"]))
    exact = rq.erlang_agents(demand, period="30min", **PROMISE, patience=patience)
    assert not plan.tuned
    assert abs(table["people"] - exact).max() <= 1
    assert np.mean(table["people"] != exact) < 0.1
    assert not plan.table["people"][plan.table["mean"] == 0].any()


def test_a_rota_keeps_the_promise_and_one_s_own_is_judged():
    counts = history(60, 21)
    trial = rq.backtest(counts, **PROMISE, shifts=SHIFTS)
    assert 0.77 < in_time(trial.periods["demand"], trial.periods["people"]) < 0.88
    plan = rq.plan(counts, **PROMISE, patience="3min")
    mine = rq.rota(plan, {"Mon-Fri 08:00-16:00": 9})
    found = in_time(counts, np.full(len(counts), 9), 180)
    assert mine.service_level == pytest.approx(found, abs=0.04)


def test_shrinkage_adds_people_and_growth_adds_agents():
    counts = history(150, 12)
    plain, shrunk, grown = (
        rq.plan(counts, **PROMISE, **more).table
        for more in ({}, {"shrinkage": 0.25}, {"growth": 0.5})
    )
    assert np.array_equal(shrunk["people"], np.ceil(plain["people"] / 0.75))
    assert 1.35 < grown["people"].sum() / plain["people"].sum() < 1.5


@pytest.mark.parametrize("minutes", [5, 15, 60])
@pytest.mark.parametrize("patience", [None, 120, 1800])
@pytest.mark.parametrize("load", [5, 60])
def test_the_quick_estimate_is_near_the_replay_whatever_the_period(minutes, patience, load):
    """The load swings slowly about its forecast, so that overloads outlast a period."""
    times = pd.date_range("2026-01-05", periods=1_200_000 // (load * minutes), freq=f"{minutes}min")
    mean = np.full(len(times), load * minutes / 4)
    swing = 1 + 0.12 * np.sin(np.arange(len(times)) * minutes / 47)
    demand = np.random.default_rng(0).poisson(mean * swing)
    target = AnswerTarget(0.2, 20, 240, patience, 60 * minutes)
    capacity = target.capacity(mean, np.sqrt(mean + (0.08 * mean) ** 2), -0.1)
    replayed = times, demand, capacity, rq.replay(demand, capacity)
    gap = target.late(*replayed[1:]).sum() - target.track(*replayed)["late"].sum()
    assert abs(gap) < 0.03 * demand.sum()


def test_a_target_beyond_the_formulas_is_refused_and_slow_work_is_cautioned():
    with pytest.raises(rq.InputError, match="at least 1e-9 from both"):
        rq.plan(history(12, 3), **PROMISE | {"service_level": 1 - 1e-13})
    assert "go by the track record" in AnswerTarget(0.2, 600, 1200, None, 3600).scope()[-1]
    assert "go by the track record" not in AnswerTarget(0.2, 20, 240, None, 3600).scope()[-1]


def test_a_plan_for_calls_can_be_stored():
    made = rq.plan(history(60, 4), **PROMISE)
    assert str(pickle.loads(pickle.dumps(made))) == str(made)
