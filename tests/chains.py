"""The backlog as a Markov chain, solved and run in ways that share no code with the library."""

from collections import deque

import numpy as np


def transitions(pmf, capacity, states):
    """The transition matrix. A jump beyond the last state ends there."""
    matrix = np.zeros((states, states))
    for q, row in enumerate(matrix):
        np.add.at(row, np.clip(q + np.arange(len(pmf)) - capacity, 0, states - 1), pmf)
    return matrix


def stationary(pmf, capacity, states):
    """The stationary law by removing states. Nothing is subtracted, so tails keep their digits."""
    p = transitions(pmf, capacity, states)
    for k in range(states - 1, 0, -1):
        into, out = slice(max(k - len(pmf), 0), k), slice(max(k - capacity, 0), k)
        p[into, k] /= p[k, out].sum()
        p[into, out] += np.outer(p[into, k], p[k, out])
    law = np.ones(states)
    for k in range(1, states):
        law[k] = law[:k] @ p[:k, k]
    return law / law.sum()


def upper_tail(pmf):
    return np.append(np.cumsum(pmf[:0:-1])[::-1], 0)


def delays(arrivals, capacity):
    """The delay of every job, from a line of jobs that each carry their period of arrival."""
    line, waits = deque(), []
    for period, count in enumerate(arrivals):
        line.extend([period] * count)
        waits += [period - line.popleft() for _ in range(min(capacity, len(line)))]
    return np.array(waits)


def delay_law(backlog_pmf, demand_pmf, capacity):
    """The law of a job's delay, by counting every job behind every backlog."""
    jobs = np.zeros((len(backlog_pmf) + len(demand_pmf)) // capacity + 1)
    for count, weight in enumerate(demand_pmf):
        for place in range(count):
            np.add.at(jobs, (np.arange(len(backlog_pmf)) + place) // capacity, weight * backlog_pmf)
    return jobs / jobs.sum()
