"""A vectorised search for the least whole number at which a falling quantity meets its bound."""

from collections.abc import Callable
from itertools import count

import numpy as np

from .._model.checks import LARGEST_WHOLE, Floats, Values
from .._model.errors import MethodError

# Takes the indices of some problems and a capacity for each. Returns whether each meets its
# target, and a score that passes through 0 there and rises about as ln(capacity − origin).
Trial = Callable[[Values, Floats], tuple[Values, Floats]]

_SECANT_STEPS = 8
_LONGEST_STEP = 3.0


def least_whole(trial: Trial, origin: Floats, least: Floats, guess: Floats) -> Floats:
    """The least whole capacity, from `least` upwards, that passes the trial.

    The score only steers, by secant steps. The search ends when it holds a capacity that has
    passed, and one unit fewer has failed or lies below `least`.
    """
    failed, passed = least - 1, np.full(least.shape, np.inf)
    last_x, last_score = np.full(least.shape, np.nan), np.full(least.shape, np.nan)
    active = np.arange(least.size)
    for step in count():
        unsettled = passed[active] - failed[active] > 1
        active, guess = active[unsettled], guess[unsettled]
        if not active.size:
            break
        if np.any(failed[active] >= LARGEST_WHOLE - 1):
            raise MethodError("no capacity below the limit of 2**53 meets the target; relax it")
        highest = np.minimum(passed[active], LARGEST_WHOLE) - 1
        s = np.clip(np.ceil(guess), failed[active] + 1, highest)
        meets, score = trial(active, s)
        passed[active[meets]], failed[active[~meets]] = s[meets], s[~meets]

        low, high, zero = failed[active], passed[active], origin[active]
        with np.errstate(all="ignore"):
            x = np.log(s - zero)
            slope = (score - last_score[active]) / (x - last_x[active])
            move = -score / np.where(slope > 0, slope, 1)
            guess = zero + (s - zero) * np.exp(np.clip(move, -_LONGEST_STEP, _LONGEST_STEP))
        last_x[active], last_score[active] = x, score
        # Where the secant strays or dawdles, halve the bracket, or widen it if it is still open.
        astray = ~((guess >= low - 1) & (guess <= high + 1)) | (step >= _SECANT_STEPS)
        guess = np.where(astray, np.minimum((low + high) / 2, 4 * low - 3 * zero + 4), guess)
    return passed
