"""The usual ways to solve this queue. Each returns the mean, the variance and P(Q > 0)."""

import numpy as np
from numpy.typing import NDArray
from quantecon import gth_solve
from scipy import linalg, stats

Triple = NDArray[np.float64]


def _parameters(mean: float, variance: float) -> tuple[float, float]:
    return mean**2 / (variance - mean), mean / variance


def _from_tail(tail: NDArray[np.float64]) -> Triple:
    mean = tail.sum()
    return np.array([mean, (2 * np.arange(tail.size) + 1) @ tail - mean**2, tail[0]])


def gth(mean: float, variance: float, capacity: int, states: int) -> Triple:
    """QuantEcon's elimination on the Markov chain, cut at this many states."""
    law, k = _parameters(mean, variance), np.arange(states)
    step = stats.nbinom.pmf(capacity + np.arange(1 - states, states), *law)
    chain = linalg.toeplitz(step[states - 1 :: -1], step[states - 1 :])
    chain[:, 0] = stats.nbinom.cdf(capacity - k, *law)
    chain[:, -1] += 1 - chain.sum(axis=1)
    pmf = gth_solve(chain, overwrite=True)
    return _from_tail(np.cumsum(pmf[:0:-1])[::-1])


def toeplitz(mean: float, variance: float, capacity: int, states: int) -> Triple:
    """Levinson's recursion on P(Q > k) = P(A − s > k) + Σ_j P(A − s = k − j) P(Q > j)."""
    law = _parameters(mean, variance)
    step = stats.nbinom.pmf(capacity + np.arange(1 - states, states), *law)
    beyond = stats.nbinom.sf(capacity + states - 1, *law)
    overshoot = np.cumsum(np.append(step[states:], beyond)[::-1])[::-1]
    step[states - 1] -= 1
    return _from_tail(
        linalg.solve_toeplitz((-step[states - 1 :], -step[states - 1 :: -1]), overshoot)
    )
