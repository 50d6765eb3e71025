"""The advice in each refusal of a cycle or a simulation, followed. None may change the answer."""

import re
from pathlib import Path

import numpy as np
import pytest

import robustqed as rq
from robustqed._solvers.periodic.graded import refinement

LARGE = rq.GammaPoisson(3e6, 9e10), 3_400_000


def refusal(function, *arguments, **options):
    with pytest.raises(rq.RobustQEDError) as caught:
        function(*arguments, **options)
    return str(caught.value)


def advised_tolerance(message):
    return float(re.search(r"give tolerance=(\S+) ", message)[1])


def test_no_message_advises_other_units_or_periods():
    library = Path(rq.__file__).parent
    for part in "_model", "_solvers", "_sizing":
        for path in (library / part).rglob("*.py"):
            assert not re.search("larger units|longer periods", path.read_text("utf-8")), path


def test_a_tolerance_that_is_out_of_reach_names_one_that_is_met():
    tolerance = advised_tolerance(refusal(rq.cycle, *LARGE, tolerance=1e-8))
    c = rq.cycle(*LARGE, tolerance=tolerance)
    assert abs(c.p_backlog - rq.exact(*LARGE).p_backlog) <= c.error <= tolerance <= 1e-4


def test_a_schedule_takes_the_same_advice():
    tolerance = advised_tolerance(refusal(rq.schedule, LARGE[0], tolerance=1e-8))
    capacity = rq.schedule(LARGE[0], tolerance=tolerance)
    assert capacity == pytest.approx(rq.size(LARGE[0], p_backlog=0.1), rel=1e-4)


def test_a_tolerance_that_turns_out_too_fine_names_the_one_that_was_reached(monkeypatch):
    monkeypatch.setattr(refinement, "STEPS", [2.5, 1.7])
    tolerance = advised_tolerance(refusal(rq.cycle, *LARGE, tolerance=0.007))
    c = rq.cycle(*LARGE, tolerance=tolerance)
    assert abs(c.p_backlog - rq.exact(*LARGE).p_backlog) <= c.error <= tolerance


@pytest.mark.parametrize(
    ("demand", "capacity", "options", "last"),
    [
        (rq.Poisson([9]), 4, {"start": 10**12}, 10**12 + 5 * 100),
        (rq.Poisson([1e12]), 0, {"start": 0}, 1e14),
        (rq.GammaPoisson([1e6], 1.01e6), 0, {"correlation": 1 - 1e-7, "start": 0}, 1e8),
    ],
)
def test_what_is_beyond_both_methods_can_be_simulated(demand, capacity, options, last):
    assert "rq.sample_path" in refusal(rq.cycle, demand, capacity, **options)
    path = rq.sample_path(demand, capacity, 100, 1, cycle=True, **options)
    assert path[-1] == pytest.approx(last, rel=1e-3)


def test_a_short_simulation_names_a_length_and_the_solver():
    day = rq.GammaPoisson([2, 6], [5, 14])
    message = refusal(rq.simulate, day, 6, 400, correlation=0.9)
    least = int(re.search(r"at least ([\d,]+), or use rq\.cycle", message)[1].replace(",", ""))
    low, high = rq.simulate(day, 6, least, 1, correlation=0.9).interval("p_backlog", 0.999)
    truth = rq.cycle(day, 6, 0.9, tolerance=0.002).p_backlog
    assert np.all((low < truth) & (truth < high))


def test_a_backlog_too_wide_for_a_table_is_one_pass_of_a_cycle():
    demand = rq.GammaPoisson(1e9, 1e16)
    assert "rq.cycle with start" in refusal(rq.backlog, demand, 1.1e9, after=1)
    c = rq.cycle(demand, 1.1e9, start=0)
    assert abs(c.p_backlog - demand.sf(1.1e9)) <= c.error


def test_other_demand_is_not_swapped_for_gamma_poisson():
    coin = rq.Tabulated([0.5, 0, 0.5])
    assert "rq.simulate" in refusal(rq.cycle, coin, 2, start=1)
    assert rq.simulate(coin, 2, 10**4, 1, start=1).p_backlog == pytest.approx(0.5, abs=0.02)


def test_too_many_periods_are_the_steady_state_or_a_sample_path():
    demand = rq.GammaPoisson(3, 6)
    message = refusal(rq.backlog, demand, 5, after=600_000)
    assert "leave out after" in message and "rq.sample_path" in message
    steady = rq.backlog(demand, 5).mean()
    assert steady == pytest.approx(rq.backlog(demand, 5, after=500).mean(), rel=1e-6)
    assert rq.sample_path(demand, 5, 600_000, 1).mean() == pytest.approx(steady, rel=0.03)


def test_each_cure_for_an_unstable_cycle_gives_an_answer():
    day = rq.Poisson([4, 8])
    assert "more capacity, some abandonment, or start" in refusal(rq.cycle, day, 6)
    assert rq.cycle(day, 6, start=0).p_backlog[0] == pytest.approx(day.sf(6)[0])
    for capacity, theta in (7, 0), (6, 0.1):
        run = rq.simulate(day, capacity, 40_000, 1, cycle=True, abandonment=theta)
        (low, high), mean = run.interval("mean", 0.999), rq.cycle(day, capacity, 0, theta).mean
        assert np.all((low < mean) & (mean < high))
