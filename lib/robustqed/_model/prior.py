"""A SciPy distribution, checked, cut off and replaced by finitely many weighted rates."""

from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss

from .checks import Floats, Values, show
from .errors import InputError

_NODES, _WEIGHTS = leggauss(16)
_MOST_SPLITS = 20_000  # panels that may be split at a time


def checked_moments(prior: Any) -> tuple[float, float]:
    """The mean and variance of one frozen distribution on the numbers from 0 upwards."""
    frozen = hasattr(prior, "dist") or getattr(prior, "numargs", None) == 0
    if not (frozen and all(hasattr(prior, name) for name in ("support", "stats", "sf"))):
        raise InputError(
            f"prior is {prior!r:.60}; give a frozen scipy.stats distribution of one variable, "
            "such as scipy.stats.lognorm(0.2, scale=100)"
        )
    lowest = prior.support()[0]
    if np.ndim(lowest):
        raise InputError(f"prior holds an array of shape {lowest.shape}; give one distribution")
    if np.isnan(lowest):
        raise InputError("SciPy finds the prior's parameters invalid; check their signs and ranges")
    if lowest < 0:
        raise InputError(
            f"prior reaches down to {show(lowest)}, but a Poisson rate cannot be negative; "
            "give a prior on 0 and above, such as scipy.stats.lognorm or truncnorm"
        )
    mean, variance = map(float, prior.stats(moments="mv"))
    if not (0 <= mean < np.inf and 0 <= variance < np.inf):
        raise InputError(
            "prior has no finite variance, so the mean backlog is infinite at every capacity; "
            "give a prior with a lighter tail, or truncate it"
        )
    return mean, variance


def upper_cut(prior: Any, mean: float, std: float, tail: float, limit: float) -> float:
    """A rate that the prior exceeds with probability `tail` or less: infinite if past `limit`.

    SciPy's own `isf` will not do: many laws work it out from 1 − tail, which rounds to 1.
    """
    lowest, highest = map(float, prior.support())
    if _listed(prior) and highest <= limit:
        return highest

    def is_beyond(rate: float) -> bool:
        left = prior.sf(rate)
        if rate >= highest or 1e-14 <= left <= tail:
            return True
        # Here sf may be rounding noise from 1 − cdf, so the density has the last word.
        discrete = hasattr(prior, "pmf")
        density = prior.pmf(lowest + np.ceil(rate - lowest)) if discrete else prior.pdf(rate)
        return bool(left < 1e-14 and (0 < left <= tail or density * (rate - mean) <= tail))

    low, high = mean, min(mean + max(std, 1e-15 * mean), highest)
    while high <= limit and not is_beyond(high) and high > low:
        low, high = high, min(2 * high - mean, highest)
    high = min(high, limit)
    if mean > limit or (std > 0 and not is_beyond(high)):
        return np.inf
    if high == highest:
        return high
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (low, middle) if is_beyond(middle) else (middle, high)
    return high


def atoms(prior: Any, mean: float, std: float, cut: float) -> tuple[Floats, Floats]:
    """Rising rates up to `cut`, with weights that integrate Poisson probabilities to 1e-12."""
    lowest = float(prior.support()[0])
    if law := _listed(prior):
        rates, weights = law.xk + (lowest - law.xk[0]), law.pk
    elif hasattr(prior, "pmf"):
        rates = lowest + np.arange(np.floor(cut - lowest) + 1)
        weights = prior.pmf(rates)
    else:
        rates, weights = _quadrature(prior, _edges(lowest, mean, std, cut), mean)
    order = np.argsort(rates)
    order = order[(weights[order] > 0) & (rates[order] <= cut)]
    return np.asarray(rates[order], float), np.asarray(weights[order], float)


def _listed(prior: Any) -> Any:
    """The law behind a prior made by scipy.stats.rv_discrete(values=...), and otherwise None."""
    law = getattr(prior, "dist", prior)
    return law if hasattr(law, "xk") else None


def _edges(lowest: float, mean: float, std: float, cut: float) -> Floats:
    """Panels narrow enough for the prior's body, and for a Poisson law, whose width is √rate."""
    poisson = np.arange(np.sqrt(lowest), np.sqrt(cut), 2.0) ** 2
    body = mean + std * np.sinh(np.arange(-24, 25) / 4)
    return np.unique(np.clip(np.concatenate([[lowest, cut], poisson, body]), lowest, cut))


def _quadrature(prior: Any, edges: Floats, mean: float) -> tuple[Floats, Floats]:
    """Gauss–Legendre panels, split until each holds the mass that the cdf gives it.

    Around a jump or a pole of the density that never happens. There the panels shrink until it
    no longer matters where in them the mass lies, and the cdf says how much there is.
    """
    left, right = edges[:-1], edges[1:]
    found: list[tuple[Values, Values]] = []
    while left.size:
        half = (right - left)[:, None] / 2
        rates = left[:, None] + half * (1 + _NODES)
        weights = np.nan_to_num(prior.pdf(rates), posinf=0) * half * _WEIGHTS
        total = weights.sum(axis=1)
        mass = np.where(
            left < mean, prior.cdf(right) - prior.cdf(left), prior.sf(left) - prior.sf(right)
        )
        wrong = abs(total - mass) > 1e-14 + 1e-12 * mass
        if not found and abs(total.sum() - 1) < 1e-13:  # the panels are right, and the cdf is rough
            wrong = abs(total - mass) > 1e-7
        split = wrong & (right - left > 1e-9 * right + 1e-16 * mean)
        split &= np.count_nonzero(split) <= _MOST_SPLITS
        weights[wrong & (total == 0)] = _WEIGHTS
        weights[wrong] *= (mass[wrong] / weights[wrong].sum(axis=1))[:, None]
        found.append((rates[~split].ravel(), weights[~split].ravel()))
        middle = left[split] + 0.47 * (right - left)[split]  # off centre, where a jump could hide
        left, right = np.append(left[split], middle), np.append(middle, right[split])
    rates, weights = map(np.concatenate, zip(*found, strict=True))
    return rates, weights
