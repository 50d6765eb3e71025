"""The promise of a call centre: a share of the calls answered within seconds.

A period gets the agents that Erlang's model asks for when its rate is Gamma, with the forecast's
mean and spread, plus a hedge in standard deviations of the number of busy agents. The hedge makes
up for what that model leaves out: rounding up, overload that lasts into the next period, and
forecast errors that are not Gamma.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from math import ceil, exp, inf
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d
from scipy.special import exprel

from .._erlang.call_replay import replay_calls
from .._erlang.lattice import AgentLattice, Remembered
from .._erlang.staffing import checked_service_level
from .._erlang.uncertain_rate import Centres, late_share
from .._model.checks import Values
from .._text.wording import percent
from .._time.lengths import length_name
from .._time.units import MINUTE
from .targets import Target

_LOWEST_HEDGE = -2.0
_MEMORY = 6  # handle times over which a queue feels its load
_SLOW = 15 * MINUTE  # of handling and waiting, in which demand and agents may change much
_NOISE = 1e-9  # what rounding leaves of a dispersion, or of an agent


@dataclass(frozen=True)
class AnswerTarget(Target):
    """All but a share of the calls are answered `within` some seconds. Times are in seconds."""

    within: float
    handle_time: float
    patience: float | None
    period: float
    jobs: str = "calls"  # what they are called

    measure = "service_level"
    waits = False
    heading = "In time"
    missing = "calls not answered in time"
    simple_rules = ("Plain Erlang", "Erlang, uncertain rate")

    def __post_init__(self) -> None:
        checked_service_level("service_level", 1 - self.allowance)

    # Sizing

    def capacity(self, mean: Values, spread: Values, hedge: float) -> Values:
        """The calls that whole agents can handle. A period with any demand gets at least one."""
        agents, i = np.zeros(len(mean)), mean > 0
        excess = spread[i] ** 2 / mean[i] - 1
        load, scale = mean[i] / self._rate, excess * (excess > _NOISE) / self._rate
        need = self._lattice.need(load, scale) + hedge * np.sqrt(load * (1 + scale))
        agents[i] = np.maximum(np.ceil(need), 1)
        return agents * self._rate

    def model_hedge(self, mean: Values, spread: Values, alone: bool = False) -> float:
        return 0.0

    def lowest_hedge(self, model: float) -> float:
        return _LOWEST_HEDGE

    # Scoring

    def late(self, demand: Values, capacity: Values, backlog: Values) -> Values:
        """An estimate of what `track` finds, in a time that does not grow with the calls.

        A queue follows the load of the last few handle times, so shorter periods are averaged.
        Calls are late while a queue from before is worked off. The rest meet Erlang A at the rate
        of the *other* calls, with a patience of at most the time that the queue has had to grow.

        In trials near 80% within 20 seconds, it was within about 2 points of the replay. It was
        up to 4 points too hopeful for deadlines of many minutes, and 12 for calls of an hour.
        """
        calls, served = (uniform_filter1d(x * 1.0, self._span).round(9) for x in (demand, capacity))
        total, agents = np.rint(calls * self._span), np.round(served / self._rate, 9)
        share, i = self._steady_share(total, np.floor(agents)), agents % 1 > 0
        share[i] += agents[i] % 1 * (self._steady_share(total[i], np.ceil(agents[i])) - share[i])
        held_up = self._held_up(calls - served, agents * self._in_handle_times[0], backlog > 0)
        return demand * (held_up + (1 - held_up) * share)

    @cached_property
    def _steady_share(self) -> Remembered:
        return Remembered(partial(_steady_share, *self._in_handle_times, self._span * self._rate))

    def _held_up(self, excess: Values, in_time: Values, carries: Values) -> Values:
        """The share of each period for which the queue from before is longer than `in_time`.

        That queue is a fluid, q' = excess − leaving × q, which passes from a period to the next
        only where that one `carries` it. It counts as far as callers would wait out the span,
        since with less patience the steady state holds it already.
        """
        leaving = self._rate / self._in_handle_times[1]  # the rate of hanging up, per period
        stays, (carried,) = exp(-leaving), np.nonzero(carries[:-1])
        added, lengths = excess[carried] * exprel(-leaving), [0.0]
        for kept, more in zip((stays * carries[carried - 1]).tolist(), added.tolist(), strict=True):
            length = lengths[-1] * kept + more
            lengths.append(length if length > 0 else 0.0)
        queue = np.zeros(len(excess))
        queue[carried + 1] = lengths[1:]
        drain = np.maximum(leaving * queue - excess, _NOISE)
        return np.clip((queue - in_time) / drain, 0, 1) * stays**self._span

    def track(
        self, times: pd.DatetimeIndex, demand: Values, capacity: Values, backlog: Values
    ) -> dict[str, Values]:
        """Simulate every call. Each rule meets the same arrivals, handle times and patience."""
        starts = (times - times.min()).total_seconds().to_numpy() / self.handle_time
        counts, agents = np.rint(demand).astype(np.int64), capacity / self._rate
        calls = replay_calls(starts, self._rate, counts, agents, *self._in_handle_times)
        columns = {"late": calls.late, "backlog": calls.waiting}
        return columns if self.patience is None else columns | {"abandoned": calls.abandoned}

    # Naming

    def __str__(self) -> str:
        return f"answer at least {percent(self.goal)} of {self.jobs} {self._deadline}"

    def outcome(self, figure: str, *, past: bool) -> str:
        return f"{figure} of {self.jobs} {'were' if past else 'are'} answered {self._deadline}"

    def keywords(self) -> dict[str, Any]:
        lengths = {"within": self.within, "patience": self.patience}
        given = {name: f"{x:.12g}s" for name, x in lengths.items() if x is not None}
        return {"service_level": self.goal, **given}

    def method(self, hedge: float) -> str:
        model = "Erlang C" if self.patience is None else "Erlang A"
        tuning = (
            f", {'plus' if hedge > 0 else 'less'} a hedge of {abs(hedge):.2f} standard deviations "
            "of the number of busy agents"
        )
        return (
            f"Each period has the agents that {model} needs when the arrival rate is uncertain, "
            f"with a Gamma law that fits the forecast's mean and spread{tuning if hedge else ''}."
        )

    def scope(self) -> list[str]:
        handle_time = (
            "Handle times are assumed, not measured: they are exponential, with a mean of "
            f"{length_name(round(self.handle_time, 6))}."
        )
        patience = "Nobody is assumed to hang up."
        if self.patience is not None:
            patience = (
                "Patience is assumed too, and exponential, with a mean of "
                f"{length_name(self.patience)}. A caller who hangs up counts as not answered, "
                "and does not call again."
            )
        replay = (
            "A track record simulates each counted call at a random time in its period, and "
            "carries the queue into the next. At closing, agents stay until nobody waits."
        )
        caution = (
            "With so long a handle time or deadline, the agents may be too few where demand "
            "changes fast, so go by the track record."
        )
        is_slow = self.handle_time + self.within > _SLOW
        return [handle_time, patience, replay, *([caution] if is_slow else [])]

    @property
    def _rate(self) -> float:
        """The calls that an agent handles in a period, which is its length in handle times."""
        return self.period / self.handle_time

    @property
    def _span(self) -> int:
        """The periods over which a queue feels its load."""
        return ceil(_MEMORY / self._rate)

    @property
    def _in_handle_times(self) -> tuple[float, float]:
        """The deadline, and the patience or infinity."""
        return self.within / self.handle_time, (self.patience or inf) / self.handle_time

    @property
    def _deadline(self) -> str:
        return f"within {length_name(self.within)}" if self.within else "at once"

    @cached_property
    def _lattice(self) -> AgentLattice:
        return AgentLattice(self.goal, *self._in_handle_times)


def _steady_share(
    within: float, patience: float, length: float, calls: Values, agents: Values
) -> Values:
    """The share that is late in the steady state, with so many calls in a span of this length."""
    each, others = np.ones(len(calls)), np.maximum(calls - 1, _NOISE)
    centres = Centres(others / length, 0 * each, min(patience, length) * each)
    return late_share(centres, agents * each, within * each)
