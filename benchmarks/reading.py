"""Time `read_counts` on simulated logs against `pandas.read_csv` with `to_datetime`.

Pandas is told the format of the dates, and its time leaves out the counting.
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import robustqed as rq

from .timing import best_times, peak_megabytes

ROWS = 1_000_000
TARGET = 3.0
ISO = "%Y-%m-%d %H:%M:%S"
DAY_FIRST = "%d/%m/%Y %H:%M:%S"


def write_log(path: Path, rows: int, form: str) -> None:
    """A year of arrivals in order of time. Tickets are drawn at random, so some come again."""
    rng = np.random.default_rng(1)
    seconds = np.sort(rng.integers(0, 365 * 86400, rows))
    days, clocks = np.divmod(seconds, 86400)
    day_form, clock_form = form.split()
    day_text = pd.date_range("2023-01-01", periods=365).strftime(day_form + " ")
    clock_text = pd.date_range("2023-01-01", periods=86400, freq="s").strftime(clock_form)
    log = {
        "ticket": rng.integers(10**6, 10**6 + 5 * rows, rows),
        "created": day_text[days] + clock_text[clocks],
        "queue": rng.choice(["sales", "billing", "support"], rows),
    }
    pd.DataFrame(log).to_csv(path, index=False)


def with_pandas(path: Path, form: str) -> pd.DataFrame:
    log = pd.read_csv(path)
    log["created"] = pd.to_datetime(log["created"], format=form)
    return log


def compare(path: Path, name: str, form: str, unique: str | None) -> None:
    ours = partial(rq.read_counts, path, period="1h", unique=unique)
    theirs = partial(with_pandas, path, form)
    log = theirs().drop_duplicates(unique) if unique else theirs()
    expected = log.resample("1h", on="created").size()
    counts = ours()
    if not (counts.index.equals(expected.index) and np.array_equal(counts, expected)):
        raise SystemExit(f"{name}: read_counts and pandas disagree")
    mine, peer = best_times({"ours": ours, "theirs": theirs}, rounds=3).values()
    print(f"{name:<22}{mine:>11.2f} s{peer:>8.2f} s{mine / peer:>7.2f}×")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        print(f"A log of {ROWS:,} rows, counted by the hour (target: at most {TARGET:g}×)")
        print(f"{'':<22}{'read_counts':>13}{'pandas':>10}{'ratio':>8}")
        write_log(path, ROWS, ISO)
        compare(path, "ISO dates", ISO, None)
        compare(path, "ISO dates, unique=", ISO, "ticket")
        write_log(path, ROWS, DAY_FIRST)
        compare(path, "day first", DAY_FIRST, None)

        print(f"\n{'rows':>10}{'µs a row':>12}{'bytes a row':>14}")
        for rows in (ROWS // 4, ROWS, 2 * ROWS):
            write_log(path, rows, ISO)
            run = partial(rq.read_counts, path, period="1h")
            seconds, peak = best_times({"": run}, rounds=3)[""], 1e6 * peak_megabytes(run)
            print(f"{rows:>10,}{1e6 * seconds / rows:>12.2f}{peak / rows:>14.0f}")


if __name__ == "__main__":
    main()
