"""The cost of sizing 10,000 systems, in exact evaluations of them."""

from functools import partial

import numpy as np

import robustqed as rq

from .timing import best_times, verdict


def main() -> None:
    random = np.random.default_rng(1)
    mean = 10 ** random.uniform(0, 6, 10_000)
    demand = rq.GammaPoisson(mean, mean * 10 ** random.uniform(0, 2, mean.size))
    for target in (0.5, 0.1, 0.001):
        capacity = rq.size(demand, p_backlog=target)
        if np.any(rq.exact(demand, capacity).p_backlog > target):
            raise SystemExit("a capacity misses its target")
        times = best_times(
            {"size": partial(rq.size, demand, target), "exact": partial(rq.exact, demand, capacity)}
        )
        verdict(
            f"sizing to P(Q > 0) = {target} / evaluating", times["size"] / times["exact"], most=8
        )
