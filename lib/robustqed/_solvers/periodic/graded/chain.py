"""A pass through the periods on graded grids, and the law that a pass leaves unchanged.

A joint law is an array with a row for each score and a column for each node of the backlog's grid.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from ...._model.checks import Floats
from ..limits import extent, refuse
from ..periods import Periods
from .demand import Scores, demands
from .grids import Resolution
from .laws import Waiting, Work
from .outlines import latest, outlines
from .period import Period

KEPT_BYTES = 320e6
_KRYLOV_BYTES = 60e6
_MOST_PASSES, _MOST_STEPS = 6000, 100_000  # in the search for the steady state
_STEP_BYTES = 500_000  # of kept matrices, which cost as much as one step more
_REBUILDING = 20  # a period whose matrices are not kept costs as much as so many steps
_MOST_PERIODS, _CALM_PERIODS = 2000, 30  # in the search for quantiles
_SETTLED = 3e-5  # the distance left to the steady state, at a step of 1


@dataclass(frozen=True)
class Lap:
    """The backlog in each period of one pass.

    Attributes
    ----------
    first
        The joint law before the first period.
    laws
        The law of the backlog before the first period, and after each.
    works
        The work and the capacity that leave each period's backlog.
    measures
        E Q, Var Q and P(Q > 0), by period.
    """

    first: Floats
    laws: list[Waiting]
    works: list[tuple[Work, float]]
    measures: Floats


class Chain:
    """The periods of one cycle, on the grids of one resolution."""

    def __init__(self, periods: Periods, resolution: Resolution) -> None:
        self.periods, self._size = periods, extent(periods)
        self._scores = Scores(periods.correlation, resolution)
        laws = demands(periods.mean, periods.scale, self._scores)
        self._outlines = shapes = outlines(periods, laws, self._size, resolution)
        self._capacity = s = periods.capacity.tolist()
        self._steps = {
            t: Period(shapes[t], periods.leaving(t), laws[t], s[t], shapes[t + 1])
            for t in np.flatnonzero(~periods.idle).tolist()
        }

    def known(self) -> Floats:
        """The joint law of the first fluid level and a stationary score."""
        outline = self._outlines[0]
        return np.outer(self._scores.weights, outline.grid.spread(np.array([outline.level])))

    def lap(self, earlier: Lap | None = None) -> Lap:
        """The one pass from a known backlog, or a pass in the steady state.

        The search for that state begins from an `earlier` result on other grids, if there is one.
        """
        if self.periods.start is not None:
            return self._recorded(self.known())[0]
        # Half as much again is for the coarser result, with which this one will be compared.
        room = KEPT_BYTES - 1.5 * sum(step.nbytes for step in self._steps.values())
        share, effort = room / len(self._steps), len(self._steps)
        for step in self._steps.values():
            if room > 0:
                kept = step.keep(share)
                room, effort = room - kept, effort + kept // _STEP_BYTES
            else:
                effort += _REBUILDING
        guess = self._passed(self.known() if earlier is None else self._regridded(earlier))
        laps = max(self._size.memory / len(self.periods), 1)
        close = _SETTLED * self._scores.resolution.step**3 / laps
        if laps == 1:  # the backlog may have forgotten its start already
            lap, image = self._recorded(guess)
            if np.linalg.norm(image - guess) <= close * np.linalg.norm(guess):
                return lap
            guess = image
        passes = min(max(_MOST_STEPS // effort, 20), _MOST_PASSES)
        return self._recorded(self._steady_state(guess, close, passes))[0]

    def quantiles(self, law: Floats, p: float, close: float) -> Floats:
        """Give each period in turn the least capacity that keeps P(Q > 0) at or below p.

        A cycle goes round until no period's P(Q > 0) has moved by more than `close` for a while.
        In heavy traffic the backlog is then still drifting towards its steady state. So what it
        gained in the last pass is added to the capacities, which makes them balance the demand.
        """
        capacity, count, calm = self.periods.capacity.copy(), len(self.periods), 0
        laps = 2 + _MOST_PERIODS // count if self.periods.start is None else 1
        means = []
        for t in list(range(count)) * laps:
            law = self._scores.move @ law
            if step := self._steps.get(t):
                law = step.thinned(law)
                work, earlier = step.work(law), capacity[t]
                capacity[t] = s = work.isf(p, earlier)
                calm = calm + 1 if s == earlier or abs(work.sf(s) - work.sf(earlier)) < close else 0
                law = step.served(law, s)
            means.append(law.sum(axis=0) @ self._outlines[t + 1].grid.nodes)
            if calm > max(len(self._steps), _CALM_PERIODS):
                break
        if len(means) > count and not self.periods.abandonment and self._size.memory > count:
            shares = self.periods.variance / self.periods.variance.sum()
            capacity += np.round(shares * (means[-1] - means[-1 - count]))
        return capacity.clip(0)

    def _regridded(self, lap: Lap) -> Floats:
        """Roughly, the first joint law of a pass on other grids."""
        outline = lap.laws[0].outline
        law = self._scores.taken_from(
            Scores(self.periods.correlation, outline.resolution), lap.first
        )
        return law @ self._outlines[0].grid.spread(outline.grid.nodes)

    def _recorded(self, first: Floats) -> tuple[Lap, Floats]:
        """A pass from this joint law, and the joint law after it."""
        law, laws, works = first, [Waiting(self._outlines[0], first.sum(axis=0))], {}
        for t, capacity in enumerate(self._capacity):
            law = self._scores.move @ law
            if step := self._steps.get(t):
                law = step.thinned(law)
                works[t], law = (step.work(law), capacity), step.served(law, capacity)
            laws.append(Waiting(self._outlines[t + 1], law.sum(axis=0)))
        rows = {t: (laws[t + 1].mean, laws[t + 1].variance, w.sf(s)) for t, (w, s) in works.items()}
        sources = latest(~self.periods.idle).tolist()
        measures = np.array([rows[t] for t in sources])
        return Lap(first, laws, [works[t] for t in sources], measures), law

    def _passed(self, law: Floats) -> Floats:
        for t, capacity in enumerate(self._capacity):
            law = self._scores.move @ law
            if step := self._steps.get(t):
                law = step.served(step.thinned(law), capacity)
        return law

    def _steady_state(self, guess: Floats, close: float, passes: int) -> Floats:
        """The law x with F x = x, for a pass F, by GMRES. A term holds the total of x at 1."""

        def unsettled(vector: Floats) -> Floats:
            law = vector.reshape(guess.shape)
            return np.ravel(law - self._passed(law) + law.sum() * guess)

        restart = min(int(_KRYLOV_BYTES / guess.nbytes), guess.size, _MOST_PASSES // 4, passes)
        law, failed = gmres(
            LinearOperator((guess.size, guess.size), unsettled, dtype=float),
            guess.ravel(),
            guess.ravel(),
            rtol=close,
            restart=restart,
            maxiter=min(passes // restart, 10),
        )
        if failed:
            refuse("the backlog settles too slowly for its steady state to be found")
        return np.asarray(law.reshape(guess.shape))
