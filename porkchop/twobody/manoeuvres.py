"""Impulsive manoeuvres, and the phasing of circular orbits."""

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
    """The sizes of the impulses (km/s), the flight time (s), the angle by which the target must
    lead at departure (degrees; negative if it must trail) and the wait until it does (s)."""

    dv1: Numbers
    dv2: Numbers
    tof: Numbers
    lead_angle: Numbers
    wait: Numbers


class AfterImpulse(NamedTuple):
    """The new velocity (km/s), a (km) and e, and the turn of the apse line (degrees)."""

    v: Floats
    a: Numbers
    e: Numbers
    apse_rotation: Numbers


def hohmann(radius1: Values, radius2: Values, mu: Gm, phase: Values = 0.0) -> Hohmann:
    """The Hohmann transfer between two circular orbits in one plane, outward or inward.

    `phase` is the angle by which the target leads now, from which the wait is counted.

    >>> transfer = hohmann(149.598023e6, 227.939186e6, 1.327144e11)
    >>> round(transfer.dv1, 3), round(transfer.tof / 86400, 1), round(transfer.lead_angle, 1)
    (2.945, 258.9, 44.3)
    """
    arguments = Arguments(radius1=radius1, radius2=radius2, mu=mu, phase=phase)
    return Hohmann(*arguments.evaluate(each_hohmann, "sssss"))


def synodic_period(period1: DurationLike, period2: DurationLike) -> Numbers:
    """The seconds in which the angle between two bodies repeats; infinite for equal periods.

    >>> round(synodic_period("365.256d", "686.98d") / 86400, 1)
    779.9
    """
    return Arguments(period1=period1, period2=period2).evaluate(each_synodic_period, "s")[0]


def apply_impulse(r: Values, v: Values, dv: Values, mu: Gm) -> AfterImpulse:
    """What the impulse `dv`, a vector in the frame of `r` and `v`, does to an orbit.

    The turn of the apse line is measured in the old plane, positive with the old motion. A
    circle's apse line is taken to pass through the burn.

    >>> after = apply_impulse([7000, 0, 0], [0, 8, 0], [0.5, 0, 0], 398600.4418)
    >>> round(after.e, 4), round(after.apse_rotation, 2)
    (0.1425, -29.54)
    """
    failure = "v must not be zero or along r: the apse line turns in the plane that they span."
    return AfterImpulse(*Arguments(r=r, v=v, dv=dv, mu=mu).evaluate(each_impulse, "vsss", failure))


def apse_rotation_impulse(
    *, a: Values | None = None, q: Values | None = None, e: Values, angle: Values, mu: Gm
) -> Numbers:
    """The one impulse (km/s) that turns the apse line by `angle` and keeps the orbit's shape.

    It is 2 e sqrt(mu / p) sin(angle / 2), along the radius, at a true anomaly of angle / 2.

    >>> round(apse_rotation_impulse(a=10000, e=0.2, angle=60, mu=398600.4418), 4)
    1.2887
    """
    return with_periapsis(a, q, e=e, angle=angle, mu=mu).evaluate(each_apse_rotation, "s")[0]
