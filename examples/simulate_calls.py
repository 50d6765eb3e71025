"""Make simulated_calls.csv: a year of hourly calls to a help desk that does not exist.

The desk opens from 08:00 to 18:00 on weekdays and until 13:00 on Saturdays. Its demand grows,
has busy spells that last for days, and is all but lost on one day of outage.
"""

from pathlib import Path

import numpy as np
import pandas as pd

BY_WEEKDAY = np.array([1.25, 1.05, 1.0, 0.95, 0.9, 0.45])
BY_HOUR = np.array([55, 100, 125, 115, 85, 90, 105, 95, 75, 45])  # from 08:00


def simulate() -> pd.Series:
    """The calls in each open hour."""
    rng = np.random.default_rng(2018)
    hours = pd.date_range("2025-01-06", periods=52 * 168, freq="h", name="time")
    closing = np.array([18, 18, 18, 18, 18, 13, 0])[hours.day_of_week]
    hours = hours[(hours.hour >= 8) & (hours.hour < closing)]
    day = (hours - hours[0]).days.to_numpy()

    spell = rng.normal(0, 0.07, day[-1] + 1)
    for i in range(1, len(spell)):
        spell[i] += 0.5 * spell[i - 1]
    level = np.exp(0.001 * day + spell[day]) * np.where(day == 66, 0.03, 1)
    mean = level * BY_WEEKDAY[hours.day_of_week] * BY_HOUR[hours.hour - 8]
    return pd.Series(rng.poisson(rng.gamma(mean / 1.5, 1.5)), hours, name="simulated_calls")


if __name__ == "__main__":
    path = Path(__file__).with_name("simulated_calls.csv")
    simulate().to_csv(path, date_format="%Y-%m-%d %H:%M", lineterminator="\n")
