"""The exact measures to any number of digits, through mpmath."""

from functools import cache
from typing import Any

import mpmath

from .._model.checks import whole_number
from .._model.demand import Demand
from .._model.errors import MethodError
from .._model.measures import Measures
from .._model.system import gamma_poisson_only, single_system

_GUARD = 10


def precise(demand: Demand, capacity: int, digits: int = 30) -> Measures:
    """The exact measures as mpmath numbers, each correct to `digits` significant digits.

    The mean and variance of the demand are doubles, and are taken at their exact binary values.
    The global precision of mpmath is neither used nor changed.

    Parameters
    ----------
    demand
        One Gamma–Poisson or Poisson law.
    capacity
        A whole number above the mean demand.
    digits
        How many digits to give. The time grows about as their square.

    Examples
    --------
    >>> print(rq.precise(rq.Poisson(0.5), capacity=1, digits=25).p_empty)
    0.8243606353500640734243254
    """
    law = gamma_poisson_only(demand, "rq.precise", "rq.exact")
    mu, variance, s = single_system(law, capacity, "rq.precise")
    digits = whole_number("digits", digits, least=1)
    work, out = mpmath.MPContext(), mpmath.MPContext()
    work.dps, out.dps = digits + _GUARD, digits
    c0, c1, c2 = _cumulants(work, mu, variance, s) if mu > 0 else (0, 0, 0)
    return Measures(*map(out.mpf, (c1, c2, work.exp(-c0), -work.expm1(-c0))))


def _cumulants(mp: Any, mean: float, variance: float, s: int) -> list[Any]:
    """Integrate along the path of steepest descent, in its plain closed form.

    That form cancels, the more so the larger, heavier and more dispersed the system. Extra
    working digits pay for it, so this shares no numerical device with the double-precision code.
    """
    mu = mp.mpf(mean)
    lost = int(2 * mp.log10(s * (variance / mu)) + mp.log10(s / mu) - 2 * mp.log10(1 - mu / s)) + 20
    fine = mpmath.MPContext()
    fine.dps = mp.dps + lost
    mu = fine.mpf(mean)
    b = (variance - mu) / mu
    c = mu / (mu + b * s)

    @cache
    def integrands(angle: Any) -> list[Any]:
        psi = fine.mpf(angle)
        if psi >= fine.pi:
            return [0, 0, 0]
        theta, phi = c * psi, (1 - c) * psi
        if b:
            radius = (1 + 1 / b) * fine.sin(phi) / fine.sin(psi)
            log_pgf = -mu / b * fine.log((1 + b) * fine.sin(theta) / fine.sin(psi))
            bend = (1 - c) * fine.cot(phi)
        else:
            radius = s * psi / (mu * fine.sin(psi))
            log_pgf = mu * (radius * fine.cos(psi) - 1)
            bend = 1 / psi
        log_h = log_pgf - s * fine.log(radius)
        # −d ln h/dψ, as a sum of squares
        slope = s * ((bend - c * fine.cot(theta)) ** 2 + 1) / (bend + (1 - c) * fine.cot(theta))
        if log_h < -1e30:
            return [0, 0, 0]
        weight = slope / fine.expm1(-log_h) / fine.pi
        q = 1 / (radius * fine.expj(theta) - 1)
        return [-weight * x for x in (fine.arg(1 + q), q.imag, (q * (1 + q)).imag)]

    # Panels grow geometrically from the short scale at each end.
    near = mp.mpf(min(1 / fine.sqrt(c * s), s / mu - 1, 1))
    far = mp.mpf(min(c * s, 1))
    rising = [near * 4**i for i in range(int(mp.log(1 / near, 4)) + 1)]
    falling = [mp.pi - far * 4**i for i in range(int(mp.log(1 / far, 4)) + 1)]
    edges = [mp.zero, *rising, *(x for x in reversed(falling) if x < mp.pi), +mp.pi]
    results = []
    for i in range(3):
        # mpmath judges errors in absolute terms, so bring the integral near 1.
        unit = mp.mpf(max(x * integrands(x)[i] for x in rising))
        value, error = mp.quad(
            lambda x, i=i, u=unit: mp.mpf(integrands(x)[i]) / u, edges, error=True
        )
        if not error < value * mp.mpf(10) ** (_GUARD - 2 - mp.dps):
            raise MethodError("rq.precise did not converge on this system; use rq.exact")
        results.append(value * unit)
    return results
