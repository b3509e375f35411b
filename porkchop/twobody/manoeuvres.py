"""Impulsive manoeuvres, and the phasing of circular orbits."""

from __future__ import annotations

from typing import NamedTuple

from porkchop.base.aliases import DurationLike, Floats
from porkchop.twobody.aliases import Gm, Numbers, Values
from porkchop.twobody.arguments import Arguments
from porkchop.twobody.elements import with_periapsis
from porkchop_kernels.kepler.each import (
    each_apse_rotation,
    each_hohmann,
    each_impulse,
    each_synodic_period,
)


class Hohmann(NamedTuple):
    """A Hohmann transfer, as a named tuple from ``hohmann``.

    Attributes
    ----------
    dv1
        The size of the first impulse, in km/s.
    dv2
        The size of the second impulse, in km/s.
    tof
        The flight time, in seconds.
    lead_angle
        The angle by which the target must lead at departure, in degrees. It is negative if the
        target must be behind.
    wait
        The time until the target is at that angle, in seconds.
    """

    dv1: Numbers
    dv2: Numbers
    tof: Numbers
    lead_angle: Numbers
    wait: Numbers


class AfterImpulse(NamedTuple):
    """The orbit after an impulse, as a named tuple from ``apply_impulse``.

    Attributes
    ----------
    v
        The new velocity, in km/s.
    a
        The new semi-major axis, in km.
    e
        The new eccentricity.
    apse_rotation
        The rotation of the apse line, in degrees. It is measured in the old plane, and is positive
        in the old direction of motion.
    """

    v: Floats
    a: Numbers
    e: Numbers
    apse_rotation: Numbers


def hohmann(radius1: Values, radius2: Values, mu: Gm, phase: Values = 0.0) -> Hohmann:
    """Compute the Hohmann transfer between two circular orbits in one plane.

    Parameters
    ----------
    radius1, radius2
        The radii of the initial and final orbits, in km. Either may be the larger.
    mu
        The central body's GM in km³/s², or its name, such as "earth".
    phase
        The angle by which the target leads now, in degrees. It affects only the waiting time. The
        default is 0.

    Returns
    -------
    Hohmann
        ``dv1``, ``dv2``, ``tof``, ``lead_angle`` and ``wait``.

    Examples
    --------
    >>> transfer = hohmann(149.598023e6, 227.939186e6, 1.327144e11)
    >>> round(transfer.dv1, 3), round(transfer.tof / 86400, 1), round(transfer.lead_angle, 1)
    (2.945, 258.9, 44.3)
    """
    arguments = Arguments(radius1=radius1, radius2=radius2, mu=mu, phase=phase)
    return Hohmann(*arguments.evaluate(each_hohmann, "sssss"))


def synodic_period(period1: DurationLike, period2: DurationLike) -> Numbers:
    """Compute the time after which the angle between two orbiting bodies repeats.

    Parameters
    ----------
    period1, period2
        The two orbital periods, in seconds or as durations such as "365.256d".

    Returns
    -------
    float or array
        The synodic period, in seconds. It is infinite if the periods are equal.

    Examples
    --------
    >>> round(synodic_period("365.256d", "686.98d") / 86400, 1)
    779.9
    """
    return Arguments(period1=period1, period2=period2).evaluate(each_synodic_period, "s")[0]


def apply_impulse(r: Values, v: Values, dv: Values, mu: Gm) -> AfterImpulse:
    """Find the orbit that results from an impulse.

    Parameters
    ----------
    r, v
        The position in km and the velocity in km/s, measured from the central body.
    dv
        The impulse in km/s, a vector in the same frame as `r` and `v`.
    mu
        The central body's GM in km³/s², or its name, such as "earth".

    Returns
    -------
    AfterImpulse
        The new ``v``, ``a`` and ``e``, and the ``apse_rotation``. The apse line of a circular orbit
        is taken to pass through `r`.

    Examples
    --------
    >>> after = apply_impulse([7000, 0, 0], [0, 8, 0], [0.5, 0, 0], 398600.4418)
    >>> round(after.e, 4), round(after.apse_rotation, 2)
    (0.1425, -29.54)
    """
    failure = "v must not be zero or along r, because the orbit then has no plane."
    return AfterImpulse(*Arguments(r=r, v=v, dv=dv, mu=mu).evaluate(each_impulse, "vsss", failure))


def apse_rotation_impulse(
    *, a: Values | None = None, q: Values | None = None, e: Values, angle: Values, mu: Gm
) -> Numbers:
    """Find the single impulse that rotates the apse line and keeps the orbit's shape.

    Parameters
    ----------
    a, q
        The semi-major axis or the periapsis radius, in km. Give one of the two. `a` is negative for
        a hyperbola, and a parabola needs `q`.
    e
        The eccentricity.
    angle
        The rotation, in degrees.
    mu
        The central body's GM in km³/s², or its name, such as "earth".

    Returns
    -------
    float or array
        The size of the impulse in km/s, which is 2 e sqrt(mu / p) sin(angle / 2). It is applied
        along the radius, at a true anomaly of angle / 2.

    Examples
    --------
    >>> round(apse_rotation_impulse(a=10000, e=0.2, angle=60, mu=398600.4418), 4)
    1.2887
    """
    return with_periapsis(a, q, e=e, angle=angle, mu=mu).evaluate(each_apse_rotation, "s")[0]
