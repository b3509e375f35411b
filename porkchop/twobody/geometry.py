"""The geometry of Lambert's problem, which follows from the two positions alone."""

from __future__ import annotations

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
    """The triangle of two positions and the central body, as a named tuple from ``triangle``.

    Attributes
    ----------
    chord
        The distance between the two positions, in km.
    semiperimeter
        Half of the sum of the three sides, in km.
    angle
        The transfer angle, from 0 to 360 degrees.
    """

    chord: Numbers
    semiperimeter: Numbers
    angle: Numbers


class Ellipse(NamedTuple):
    """An ellipse through two positions, as a named tuple from ``minimum_energy`` or ``ellipses``.

    Attributes
    ----------
    a
        The semi-major axis, in km.
    e
        The eccentricity.
    p
        The semi-latus rectum, in km.
    tof
        The flight time, in seconds.
    v1
        The velocity at the first position, in km/s.
    v2
        The velocity at the second position, in km/s.
    focus
        The position of the vacant focus, in km.
    """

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
    """Measure the triangle that two positions make with the central body.

    Parameters
    ----------
    r1, r2
        The start and end positions in km, measured from the central body.
    prograde, normal
        The direction of motion, as in ``lambert``. The default is anticlockwise about +z.

    Returns
    -------
    Triangle
        The ``chord``, the ``semiperimeter`` and the transfer ``angle``.

    Examples
    --------
    >>> triangle([3, 0, 0], [0, 4, 0])
    Triangle(chord=5.0, semiperimeter=6.0, angle=90.0)
    """
    return Triangle(*_evaluate(each_triangle, "ssss", r1, r2, 1.0, prograde, normal)[:3])


def parabolic_time(
    r1: Values, r2: Values, mu: Gm, *, prograde: Switches = True, normal: Values = POLE
) -> Numbers:
    """Compute the flight time on the parabola between two positions.

    Parameters
    ----------
    r1, r2
        The start and end positions in km, measured from the central body.
    mu
        The central body's GM in km³/s², or its name, such as "earth".
    prograde, normal
        The direction of motion, as in ``lambert``. The default is anticlockwise about +z.

    Returns
    -------
    float or array
        The time in seconds. A shorter flight is a hyperbola, and a longer one is an ellipse.

    Examples
    --------
    >>> round(parabolic_time([7000, 0, 0], [0, 9000, 0], 398600.4418), 1)
    1115.1
    """
    return _evaluate(each_triangle, "ssss", r1, r2, mu, prograde, normal)[3]


def minimum_energy(
    r1: Values, r2: Values, mu: Gm, *, prograde: Switches = True, normal: Values = POLE
) -> Ellipse:
    """Find the minimum-energy transfer between two positions.

    Parameters
    ----------
    r1, r2
        The start and end positions in km, measured from the central body.
    mu
        The central body's GM in km³/s², or its name, such as "earth".
    prograde, normal
        The direction of motion, as in ``lambert``. The default is anticlockwise about +z.

    Returns
    -------
    Ellipse
        Its semi-major axis is half of the semiperimeter, and its vacant focus is on the chord.

    Examples
    --------
    >>> ellipse = minimum_energy([3, 0, 0], [0, 4, 0], 1)
    >>> ellipse.a, round(ellipse.p, 6), ellipse.focus[:2].round(6).tolist()
    (3.0, 2.4, [1.2, 2.4])
    """
    return Ellipse(*_evaluate(each_ellipse, "ssssvvv", r1, r2, mu, prograde, normal))


def ellipses(
    r1: Values, r2: Values, a: Values, mu: Gm, *, prograde: Switches = True, normal: Values = POLE
) -> tuple[Ellipse, Ellipse]:
    """Find the two ellipses with a given semi-major axis through two positions.

    Parameters
    ----------
    r1, r2
        The start and end positions in km, measured from the central body.
    a
        The semi-major axis in km. It must be at least that of the minimum-energy transfer.
    mu
        The central body's GM in km³/s², or its name, such as "earth".
    prograde, normal
        The direction of motion, as in ``lambert``. The default is anticlockwise about +z.

    Returns
    -------
    fast, slow : Ellipse
        The two ellipses, the faster one first. Each vacant focus is ``2a - |r1|`` from `r1` and
        ``2a - |r2|`` from `r2`.

    Examples
    --------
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
    """Find the largest number of whole revolutions that a flight time allows.

    Parameters
    ----------
    r1, r2
        The start and end positions in km, measured from the central body.
    tof
        The flight time, in seconds.
    mu
        The central body's GM in km³/s², or its name, such as "earth".
    prograde, normal
        The direction of motion, as in ``lambert``. The default is anticlockwise about +z.

    Returns
    -------
    int or array
        The number of revolutions. In a batch, an invalid problem gives -1.

    Examples
    --------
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
    """Find the shortest flight time that allows a number of whole revolutions.

    Parameters
    ----------
    r1, r2
        The start and end positions in km, measured from the central body.
    revs
        The number of whole revolutions.
    mu
        The central body's GM in km³/s², or its name, such as "earth".
    prograde, normal
        The direction of motion, as in ``lambert``. The default is anticlockwise about +z.

    Returns
    -------
    float or array
        The time in seconds. At this time the short-period and long-period solutions are the same.

    Examples
    --------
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
