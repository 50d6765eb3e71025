"""Measuring time and memory fairly."""

import time
import tracemalloc
from collections.abc import Callable, Mapping

Job = Callable[[], object]
_LEAST_SECONDS = 5


def best_times(jobs: Mapping[str, Job], rounds: int = 5) -> dict[str, float]:
    """The best time of each job in seconds. The jobs take turns, so a busy spell hits them all."""
    best = dict.fromkeys(jobs, float("inf"))
    done, end = 0, time.perf_counter() + _LEAST_SECONDS
    while done < rounds or time.perf_counter() < end:
        done += 1
        for name, job in jobs.items():
            until = time.perf_counter() + 0.005
            while (start := time.perf_counter()) < until:
                job()
                best[name] = min(best[name], time.perf_counter() - start)
    return best


def peak_megabytes(job: Job) -> float:
    """The most memory that Python and NumPy hold at once during the job."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def verdict(claim: str, value: float, *, least: float = 0, most: float = float("inf")) -> None:
    """Print a measured figure beside its goal."""
    goal = f"at least {least:g}" if least else f"at most {most:g}"
    print(f"{claim}: {value:,.2f} (goal {goal}: {'met' if least <= value <= most else 'MISSED'})")
