"""`make evaluate`: its scores, its rivals, its folders, and the table that the book shows."""

import numpy as np
import pandas as pd
import pytest

from tools.evaluate.__main__ import BOOK, METHODS, evaluate, main
from tools.evaluate.scores import hindsight_spare, score, serve
from tools.evaluate.series import PUBLIC
from tools.evaluate.trials import PLANS, RIVALS, trial

WEEK = np.array([130, 110, 100, 100, 90, 40, 20])


def simulated(weeks=22):
    days = pd.date_range("2025-01-06", periods=7 * weeks, name="date")
    return pd.Series(np.random.default_rng(1).poisson(np.tile(WEEK, weeks)), days, name="calls")


def test_scores_of_a_small_trial():
    periods = pd.DataFrame(
        {
            "demand": [12, 8, 0, 20],
            "mean": [10, 10, 0, 10],
            "spread": [1, 1, 0, 1],
            "capacity": [11, 11, 0, 19],
            "backlog": [1, 0, 0, 1],
            "open": [True, True, False, True],
            "week": [1, 1, 2, 2],
        }
    )
    found = score(periods, takes_backlog=False)
    expected = {"error": 14 / 40, "in_backlog": 2 / 3, "spare": 1 / 40, "late": 2 / 40}
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_hindsight_finds_the_quantile_when_no_backlog_is_carried_over():
    demand = np.random.default_rng(1).permutation(1000) + 10_000
    periods = pd.DataFrame({"demand": demand, "mean": 10_500, "spread": 300, "open": True})
    # One period in ten is above 10,899. Its excess is small, so little of it lasts.
    assert hindsight_spare(periods, False) == pytest.approx(400 / 10_500, rel=0.03)


def test_a_daily_plan_takes_on_what_waits_in_its_first_open_period():
    demand, planned = np.array([5, 9, 1, 4, 6, 0]), np.array([5, 5, 0, 3, 5, 2])
    capacity, backlog = serve(demand, planned, pd.Index([0, 0, 1, 1, 1, 2]))
    assert capacity.tolist() == [5, 5, 0, 8, 5, 4]
    assert backlog.tolist() == [0, 4, 5, 1, 2, 0]


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("rival", RIVALS)
def test_a_rival_finds_the_week_and_never_looks_ahead(rival, plan):
    counts = simulated()
    stepped = counts.where(counts.index < counts.index[-14], 3 * counts)
    before, after = (trial(x, "US", plan, rival) for x in (counts, stepped))
    assert before["mean"].to_numpy().reshape(-1, 7).mean(0) == pytest.approx(WEEK, rel=0.2)
    unaware = -14 + PLANS[plan]
    columns = ["mean", "spread", "capacity"]
    pd.testing.assert_frame_equal(before[columns][:unaware], after[columns][:unaware])
    assert after["mean"].iloc[-7:].sum() > 1.2 * before["mean"].iloc[-7:].sum()


def test_a_folder_is_scored_and_a_file_that_cannot_be_is_named(tmp_path, capsys):
    counts = simulated()
    counts.to_csv(tmp_path / "my-plain.csv")
    counts.to_frame().assign(mails=2 * counts).to_csv(tmp_path / "two.csv")
    counts[:20].to_csv(tmp_path / "my-short.csv")
    (tmp_path / "series.toml").write_text(
        '["my-mails"]\nfile = "two.csv"\ncount = "mails"\nholidays = "US"\nheld_out = true'
    )
    saved = tmp_path / "scores.txt"
    chosen = ["--only", "my-", "--plan", "weekly", "--method", "robustqed"]
    assert main([str(tmp_path), *chosen, "--save", str(saved)]) == 1
    printed = capsys.readouterr()
    assert "my-short.csv is not scored: a trial needs 20 weeks, and there are 3" in printed.err
    assert "my-mails *" in printed.out
    assert pd.read_csv(saved)["series"].tolist() == ["my-mails", "my-plain.csv"]

    dearer = pd.read_csv(saved)
    dearer.assign(spare=dearer["spare"] * [2, 8]).to_csv(saved)
    main([str(tmp_path), *chosen, "--against", str(saved)])
    earlier = next(line for line in capsys.readouterr().out.splitlines() if "earlier" in line)
    assert earlier.split()[-4:] == ["1.000", "0.250", "1.000", "1.000"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("[a", "not valid TOML"),
        ("[a]\ncount = 1", 'no file for "a"'),
        ('[a]\nfile = "a.csv"\ncolumn = 1', "unknown key column"),
        ('["Bank calls"]\nfile = "a.csv"', 'two series are called "Bank calls"'),
    ],
)
def test_faulty_settings_are_explained(tmp_path, capsys, settings, message):
    (tmp_path / "series.toml").write_text(settings)
    with pytest.raises(SystemExit):
        main([str(tmp_path)])
    assert message in capsys.readouterr().err


STALE = "run: python -m tools.evaluate --save examples/evaluation.csv"


def test_the_books_table_has_every_public_series():
    stored = pd.read_csv(BOOK)[["series", "held_out", "plan", "method"]].to_numpy().tolist()
    expected = [[s.name, s.held_out, p, m] for s in PUBLIC for p in PLANS for m in METHODS]
    assert stored == expected, STALE


@pytest.mark.slow
@pytest.mark.parametrize(("name", "plan"), [("Bank calls", "daily"), ("US births", "weekly")])
def test_the_books_table_is_current(name, plan):
    """The ARIMA is left out, since its optimiser stops elsewhere on another computer."""
    series = next(series for series in PUBLIC if series.name == name)
    fresh = evaluate(series, [plan], ["robustqed", "naive"])
    stored = fresh[["series", "plan", "method"]].merge(pd.read_csv(BOOK))
    numbers = fresh.select_dtypes(float).columns
    assert fresh[numbers].to_numpy() == pytest.approx(stored[numbers].to_numpy(), abs=1e-4), STALE
