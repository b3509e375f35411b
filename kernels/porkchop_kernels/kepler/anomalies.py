"""Mean (M), eccentric (E) and true (nu) anomaly, on every conic.

    ellipse      M = E - e sin E      tan(nu / 2) = sqrt((1 + e) / (1 - e)) tan(E / 2)
    parabola     M = E + E^3 / 3      tan(nu / 2) = E
    hyperbola    M = e sinh E - E     tan(nu / 2) = sqrt((e + 1) / (e - 1)) tanh(E / 2)

On an ellipse, whole revolutions carry over. The result is NaN for a negative e, and for a true
anomaly that an open orbit never reaches.
"""

import math

import numpy as np

from porkchop_kernels.jit import inline, kernel
from porkchop_kernels.kepler.equation import remove_periods, solve_kepler, time_at
from porkchop_kernels.kepler.universal import universal

NOISE = 4e-15  # An eccentricity or an angle below this is what rounding makes of zero.


@kernel
def eccentric_from_mean(mean: float, e: float) -> float:
    """Solve Kepler's equation for the eccentric anomaly.

    Parameters
    ----------
    mean
        The mean anomaly, in radians.
    e
        The eccentricity.

    Returns
    -------
    float
        The eccentric anomaly, in radians. On a hyperbola it is the hyperbolic anomaly, and on a
        parabola it is tan(nu / 2).

    Examples
    --------
    >>> round(eccentric_from_mean(1.0, 0.5), 4)
    1.4987
    """
    q, alpha, rate = _unit_conic(e)
    rest, periods = remove_periods(alpha, mean / rate)
    if not math.isfinite(q + rest):
        return math.nan
    return solve_kepler(q, 0.0, alpha, rest)[0] + math.tau * periods


@kernel
def mean_from_eccentric(eccentric: float, e: float) -> float:
    """Evaluate Kepler's equation, with no loss of precision near e = 1.

    Parameters
    ----------
    eccentric
        The eccentric anomaly, as from ``eccentric_from_mean``.
    e
        The eccentricity.

    Returns
    -------
    float
        The mean anomaly, in radians.

    Examples
    --------
    >>> round(mean_from_eccentric(1.4987, 0.5), 4)
    1.0
    """
    q, alpha, rate = _unit_conic(e)
    return rate * time_at(q, 0.0, universal(float(eccentric), alpha))


@kernel
def true_from_eccentric(eccentric: float, e: float) -> float:
    """Convert an eccentric anomaly to a true anomaly.

    Parameters
    ----------
    eccentric
        The eccentric anomaly, as from ``eccentric_from_mean``.
    e
        The eccentricity.

    Returns
    -------
    float
        The true anomaly, in radians.

    Examples
    --------
    >>> round(true_from_eccentric(1.5708, 0.5), 4)
    2.0944
    """
    if e == 1.0:
        return 2.0 * math.atan(eccentric)
    stretch = math.sqrt((1.0 + e) / _unit_conic(e)[0])
    if e > 1.0:
        return 2.0 * math.atan(stretch * math.tanh(0.5 * eccentric))
    return _stretch_half_angle(eccentric, stretch)


@kernel
def eccentric_from_true(nu: float, e: float) -> float:
    """Convert a true anomaly to an eccentric anomaly.

    Parameters
    ----------
    nu
        The true anomaly, in radians.
    e
        The eccentricity.

    Returns
    -------
    float
        The eccentric anomaly, as from ``eccentric_from_mean``. It is NaN if an open orbit never
        reaches `nu`.

    Examples
    --------
    >>> round(eccentric_from_true(2.0944, 0.5), 4)
    1.5708
    """
    if math.isnan(p_over_r(nu, e)):
        return math.nan
    if e == 1.0:
        return math.tan(0.5 * nu)
    stretch = math.sqrt(_unit_conic(e)[0] / (1.0 + e))
    if e > 1.0:
        return 2.0 * math.atanh(stretch * math.tan(0.5 * nu))
    return _stretch_half_angle(nu, stretch)


@inline
def p_over_r(nu: float, e: float) -> float:
    """1 + e cos nu, with its digits intact near apoapsis. NaN on an asymptote or beyond it."""
    ratio = (1.0 - e) + 2.0 * e * math.cos(0.5 * nu) ** 2
    slope = math.sqrt(max(e - 1.0, 0.0)) * math.sqrt(e + 1.0)  # Against nu, at the asymptote.
    return ratio if ratio > NOISE * (slope + NOISE) else math.nan


@inline
def _unit_conic(e: float) -> tuple[float, float, float]:
    """q, alpha and M / tau of the conic whose universal anomaly is E."""
    if e == 1.0:
        return 0.5, 0.0, 2.0
    return abs(1.0 - e) if e >= 0.0 else math.nan, math.copysign(1.0, 1.0 - e), 1.0


@inline
def _stretch_half_angle(angle: float, stretch: float) -> float:
    """2 atan(stretch tan(angle / 2)), in the same revolution as the angle."""
    whole: float = math.tau * np.rint(angle / math.tau)
    half = 0.5 * (angle - whole)
    return whole + 2.0 * math.atan2(stretch * math.sin(half), math.cos(half))
