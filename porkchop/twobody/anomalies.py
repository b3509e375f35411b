"""Kepler's equation, and the conversions among mean (M), eccentric (E) and true (nu) anomaly.

All three are in degrees on every conic. On a hyperbola E is the hyperbolic anomaly, and on a
parabola it is tan(nu / 2) radians. On an ellipse whole revolutions carry over.
"""

from __future__ import annotations

from porkchop.twobody.aliases import Numbers, Values
from porkchop.twobody.arguments import Arguments, exactly_one
from porkchop.twobody.elements import BEYOND_ASYMPTOTE
from porkchop_kernels.kepler.each import each_from_eccentric, each_from_mean, each_from_true

M_TOO_LARGE = "M = {M:g} is too large to give an accurate position; subtract whole revolutions."
E_TOO_LARGE = "E = {E:g} is too large: the mean anomaly overflows. Give a smaller value."

# From each anomaly: the kernel, the two anomalies that it gives, and why it can fail.
_CONVERSIONS = {
    "M": (each_from_mean, ("E", "nu"), M_TOO_LARGE),
    "E": (each_from_eccentric, ("M", "nu"), E_TOO_LARGE),
    "nu": (each_from_true, ("M", "E"), BEYOND_ASYMPTOTE),
}


def eccentric_anomaly(*, e: Values, M: Values | None = None, nu: Values | None = None) -> Numbers:
    """Compute the eccentric anomaly from the mean anomaly or the true anomaly.

    Parameters
    ----------
    e
        The eccentricity.
    M, nu
        The mean anomaly or the true anomaly, in degrees. Give one of the two.

    Returns
    -------
    float or array
        The eccentric anomaly, in degrees.

    Notes
    -----
    On a hyperbola the result is the hyperbolic anomaly. On a parabola it is D = tan(nu / 2), and M
    = D + D³ / 3. All of these are converted from radians to degrees. On an ellipse whole
    revolutions are kept, so ``M=400`` gives a result above 360.

    Examples
    --------
    >>> round(eccentric_anomaly(e=0.5, M=90), 4)
    115.7936
    """
    return _convert("E", e, M=M, nu=nu)


def true_anomaly(*, e: Values, M: Values | None = None, E: Values | None = None) -> Numbers:
    """Compute the true anomaly from the mean anomaly or the eccentric anomaly.

    Parameters
    ----------
    e
        The eccentricity.
    M, E
        The mean anomaly or the eccentric anomaly, in degrees. Give one of the two. See
        ``eccentric_anomaly`` for their meaning on an open orbit.

    Returns
    -------
    float or array
        The true anomaly, in degrees.

    Examples
    --------
    >>> round(true_anomaly(e=0.5, E=90), 4)
    120.0
    """
    return _convert("nu", e, M=M, E=E)


def mean_anomaly(*, e: Values, nu: Values | None = None, E: Values | None = None) -> Numbers:
    """Compute the mean anomaly from the true anomaly or the eccentric anomaly.

    Parameters
    ----------
    e
        The eccentricity.
    nu, E
        The true anomaly or the eccentric anomaly, in degrees. Give one of the two. See
        ``eccentric_anomaly`` for the meaning of `E` on an open orbit.

    Returns
    -------
    float or array
        The mean anomaly, in degrees.

    Examples
    --------
    >>> round(mean_anomaly(e=0.5, nu=120), 4)
    61.3521
    """
    return _convert("M", e, nu=nu, E=E)


def _convert(wanted: str, e: Values, **options: Values | None) -> Numbers:
    known = exactly_one(**options)
    each, names, failure = _CONVERSIONS[next(iter(known))]
    return Arguments(**known, e=e).evaluate(each, "ss", failure)[names.index(wanted)]
