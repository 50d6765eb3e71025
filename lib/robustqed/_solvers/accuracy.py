"""The promise that every exact method keeps: nine digits, or an error that says why not."""

from typing import NoReturn

import numpy as np

from .._model.checks import Floats
from .._model.errors import MethodError

TOLERANCE = 1e-9
EPSILON = float(np.finfo(float).eps)


def refuse(method: str, reason: str) -> NoReturn:
    """Say why a method gives no answer, and name the one that does."""
    raise MethodError(f"method {method!r} {reason}; use method 'path', which has no such limit")


def within_limit(method: str, needed: float, limit: int, what: str) -> int:
    """Return the count of terms, nodes or roots that is `needed`, unless it passes the limit."""
    if not needed <= limit:
        refuse(method, f"would need {needed:,.0f} {what} here, and its limit is {limit:,}")
    return int(np.ceil(needed))


def vouched(method: str, values: Floats, errors: Floats) -> Floats:
    """Return the three cumulants if their estimated absolute errors keep the promise."""
    if not np.all(errors < TOLERANCE * values):
        refuse(
            method,
            f"cannot reach a relative accuracy of {TOLERANCE:g} here, "
            "because rounding swamps its sums",
        )
    return values
