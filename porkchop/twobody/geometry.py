"""The geometry of Lambert's problem: what two positions settle before any solver runs.

`prograde` and `normal` choose the way round, as they do for `lambert`.
"""

from typing import NamedTuple, cast

import numpy as np

from porkchop.base.aliases import DurationLike, Floats
from porkchop.base.errors import PorkchopError
from porkchop.twobody.aliases import Counts, Gm, Integers, Numbers, Switches, Values
from porkchop.twobody.arguments import POLE, Arguments, Formula
from porkchop.twobody.reasons import reason
from porkchop_kernels.classical.each import (
    each_ellipse,
    each_least_time,
    each_most_revs,
    each_triangle,
)


class Triangle(NamedTuple):
    """The chord and semiperimeter (km), and the angle that the arc sweeps (degrees)."""

    chord: Numbers
    semiperimeter: Numbers
    angle: Numbers


class Ellipse(NamedTuple):
    """An ellipse through two positions: its a and p (km) and e, the flight time (s), the
    velocities at both ends (km/s) and the position of its vacant focus (km)."""

    a: Numbers
    e: Numbers
    p: Numbers
    tof: Numbers
    v1: Floats
    v2: Floats
    focus: Floats


def triangle(
    r1: Values, r2: Values, *, prograde: Switches = True, normal: Values = POLE
) -> Triangle:
    """The triangle that two positions make with the centre.

    >>> triangle([3, 0, 0], [0, 4, 0])
    Triangle(chord=5.0, semiperimeter=6.0, angle=90.0)
    """
    return Triangle(*_evaluate(each_triangle, "ssss", r1, r2, 1.0, prograde, normal)[:3])


def parabolic_time(
    r1: Values, r2: Values, mu: Gm, *, prograde: Switches = True, normal: Values = POLE
) -> Numbers:
    """The flight time (s) on a parabola. Any shorter flight is a hyperbola, any longer an ellipse.

    >>> round(parabolic_time([7000, 0, 0], [0, 9000, 0], 398600.4418), 1)
    1115.1
    """
    return _evaluate(each_triangle, "ssss", r1, r2, mu, prograde, normal)[3]


def minimum_energy(
    r1: Values, r2: Values, mu: Gm, *, prograde: Switches = True, normal: Values = POLE
) -> Ellipse:
    """The transfer of least energy: a = s / 2, with the vacant focus on the chord.

    >>> ellipse = minimum_energy([3, 0, 0], [0, 4, 0], 1)
    >>> ellipse.a, round(ellipse.p, 6), ellipse.focus[:2].round(6).tolist()
    (3.0, 2.4, [1.2, 2.4])
    """
    return Ellipse(*_evaluate(each_ellipse, "ssssvvv", r1, r2, mu, prograde, normal))


def ellipses(
    r1: Values, r2: Values, a: Values, mu: Gm, *, prograde: Switches = True, normal: Values = POLE
) -> tuple[Ellipse, Ellipse]:
    """The two ellipses of semi-major axis `a` through both positions, the faster one first.

    Their vacant foci lie at 2a - |r1| from r1 and at 2a - |r2| from r2.

    >>> fast, slow = ellipses([3, 0, 0], [0, 4, 0], 4, 1)
    >>> round(fast.e, 4), round(slow.e, 4)
    (0.255, 0.7842)
    """
    fast, slow = (
        Ellipse(*_evaluate(each_ellipse, "ssssvvv", r1, r2, mu, prograde, normal, a=a, slow=slow))
        for slow in (False, True)
    )
    if isinstance(fast.tof, float) and np.isnan(fast.tof):
        least = minimum_energy(r1, r2, mu, prograde=prograde, normal=normal).a
        raise PorkchopError(f"a must be at least {least:.12g} km for an ellipse to join r1 and r2.")
    return fast, slow


def most_revs(
    r1: Values,
    r2: Values,
    tof: DurationLike,
    mu: Gm,
    *,
    prograde: Switches = True,
    normal: Values = POLE,
) -> Counts:
    """The most whole revolutions that `tof` seconds allow. In a batch, a bad problem gives -1.

    >>> most_revs([7000, 0, 0], [0, 9000, 0], 86400, 398600.4418)
    14
    """
    (count,) = _evaluate(each_most_revs, "s", r1, r2, mu, prograde, normal, tof=tof)
    counts = np.nan_to_num(count, nan=-1)
    return cast(Counts, counts.astype(np.int64) if np.ndim(count) else int(count))


def least_time(
    r1: Values,
    r2: Values,
    revs: Integers,
    mu: Gm,
    *,
    prograde: Switches = True,
    normal: Values = POLE,
) -> Numbers:
    """The shortest flight time (s) with `revs` whole revolutions, at which its two branches meet.

    >>> round(least_time([7000, 0, 0], [0, 9000, 0], 1, 398600.4418))
    8116
    """
    return _evaluate(each_least_time, "s", r1, r2, mu, prograde, normal, revs=revs)[0]


def _evaluate(each: Formula, layout: str, *problem: object, **more: object) -> list[Numbers]:
    """As `Arguments.evaluate`, for a kernel whose last answer is a status."""
    given = zip(("r1", "r2", "mu", "prograde", "normal"), problem, strict=True)
    arguments = Arguments(**dict(given), **more)
    *answers, status = arguments.answers(each, layout + "s")
    if arguments.shape:
        for answer in answers:
            answer[status != 0] = np.nan
    elif status:
        raise PorkchopError(reason(int(status)))
    return answers
