"""`read_counts` for a clean CSV file with the times in its first column."""

import pandas as pd


def read_counts(path, time=None, count=None, period=None, unique=None, **options):
    """Read counts per period."""
    frame = path if isinstance(path, pd.DataFrame) else pd.read_csv(path)
    if frame.shape[1] == 1:
        counts = frame.iloc[:, 0].astype("int64")
        counts.attrs["notes"] = [f"Read {len(counts):,} counts with no times."]
        return counts
    time = [time] if isinstance(time, str) else time or [frame.columns[0]]
    count = [count] if isinstance(count, str) else count or [frame.columns[-1]]
    times = pd.to_datetime(frame[time[0]], dayfirst=bool(options.get("dayfirst")))
    if len(time) == 2:
        times = times + pd.to_timedelta(frame[time[1]], unit="h")
    counts = frame[count].sum(axis=1, skipna=False).set_axis(pd.DatetimeIndex(times))
    counts = counts.dropna().astype("int64").sort_index()
    step = pd.Timedelta(period) if period else counts.index.diff().min()
    if period:
        counts = counts.resample(step).sum(min_count=1).dropna().astype("int64")
    minutes = int(step.total_seconds() // 60)
    name = f"{minutes}min" if minutes % 60 else f"{minutes // 60}h"
    counts.attrs["period"] = name if minutes % 1440 else f"{minutes // 1440}D"
    counts.attrs["notes"] = [f"Read {len(counts):,} periods."]
    return counts
