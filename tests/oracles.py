"""Routes to the right answer that share no code with the library, and systems to try it on."""

from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from scipy import linalg, stats

REFERENCE = np.loadtxt(Path(__file__).parent / "data" / "exact.csv", delimiter=",", skiprows=1)


def triple(measures):
    """Mean, variance and P(Q > 0), along the last axis."""
    return np.array([measures.mean, measures.variance, measures.p_backlog], dtype=float).T


def scipy_law(mean, variance):
    if variance == mean:
        return stats.poisson(mean)
    return stats.nbinom(mean**2 / (variance - mean), mean / variance)


def chain_tail(law, capacity, states):
    """P(Q > k) for k < states, from P(Q > k) = P(A − s > k) + Σ_j P(A − s = k − j) P(Q > j)."""
    k = np.arange(states)
    kernel = linalg.toeplitz(law.pmf(capacity + k), law.pmf(capacity - k))
    return linalg.solve(np.eye(states) - kernel, law.sf(capacity + k))


def chain_triple(law, capacity, states=600):
    tail = chain_tail(law, capacity, states)
    mean = tail.sum()
    return np.array([mean, (2 * np.arange(states) + 1) @ tail - mean**2, tail[0]])


def log_uniform(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


@st.composite
def systems(draw, capacity=(1, 1e9), hedge=(1e-3, 6), dispersion=1e4):
    """A mean, variance and capacity, with the hedge and variance/mean in the given ranges."""
    s = round(draw(log_uniform(*capacity)))
    beta = draw(log_uniform(*hedge))
    ratio = 1 + draw(st.just(0.0) | log_uniform(1e-13, dispersion) | log_uniform(0.1, dispersion))
    mean = (2 * s / (np.sqrt(beta**2 * ratio + 4 * s) + beta * np.sqrt(ratio))) ** 2
    return mean, mean * ratio, s


@st.composite
def extreme_systems(draw):
    """Any valid system, out to the edges of double precision."""
    s = round(draw(log_uniform(1, 9e15)))
    load = draw(st.floats(0, 1, exclude_max=True) | log_uniform(1e-320, 0.5))
    mean = min(s * load, np.nextafter(s, 0))
    ratio = draw(st.just(1.0) | log_uniform(1, 1e29))
    return mean, mean * ratio, s
