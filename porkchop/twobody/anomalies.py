"""Kepler's equation, and the conversions among mean (M), eccentric (E) and true (nu) anomaly.

All three are in degrees on every conic. On a hyperbola E is the hyperbolic anomaly, and on a
parabola it is tan(nu / 2) radians. On an ellipse whole revolutions carry over.
"""

from porkchop.twobody.aliases import Numbers, Values
from porkchop.twobody.arguments import Arguments, exactly_one
from porkchop.twobody.elements import BEYOND_ASYMPTOTE
from porkchop_kernels.kepler.each import each_from_eccentric, each_from_mean, each_from_true

# From each anomaly: the kernel, the two anomalies that it gives, and why it can fail.
_CONVERSIONS = {
    "M": (each_from_mean, ("E", "nu"), "M = {M:g} is too large to place a body on its orbit."),
    "E": (each_from_eccentric, ("M", "nu"), "E = {E:g} is too large: the mean anomaly overflows."),
    "nu": (each_from_true, ("M", "E"), BEYOND_ASYMPTOTE),
}


def eccentric_anomaly(*, e: Values, M: Values | None = None, nu: Values | None = None) -> Numbers:
    """The eccentric or hyperbolic anomaly from `M`, by Kepler's equation, or from `nu`.

    >>> round(eccentric_anomaly(e=0.5, M=90), 4)
    115.7936
    """
    return _convert("E", e, M=M, nu=nu)


def true_anomaly(*, e: Values, M: Values | None = None, E: Values | None = None) -> Numbers:
    """The true anomaly from the mean anomaly `M`, or from the eccentric anomaly `E`.

    >>> round(true_anomaly(e=0.5, E=90), 4)
    120.0
    """
    return _convert("nu", e, M=M, E=E)


def mean_anomaly(*, e: Values, nu: Values | None = None, E: Values | None = None) -> Numbers:
    """The mean anomaly from the true anomaly `nu`, or from the eccentric anomaly `E`.

    >>> round(mean_anomaly(e=0.5, nu=120), 4)
    61.3521
    """
    return _convert("M", e, nu=nu, E=E)


def _convert(wanted: str, e: Values, **options: Values | None) -> Numbers:
    known = exactly_one(**options)
    each, names, failure = _CONVERSIONS[next(iter(known))]
    return Arguments(**known, e=e).evaluate(each, "ss", failure)[names.index(wanted)]
