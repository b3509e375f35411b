"""Classical elements to a state, and back."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.errors import PorkchopError
from porkchop.twobody.aliases import Gm, Numbers, Values
from porkchop.twobody.arguments import Arguments, exactly_one
from porkchop_kernels.kepler.each import each_elements, each_state

BEYOND_ASYMPTOTE = (
    "With e = {e:g} an orbit never reaches nu = {nu:g}: 1 + e cos(nu) must be positive."
)
RECTILINEAR = (
    "v is zero or parallel to r, so the motion has no plane and no elements; use propagate to "
    "follow it."
)


class Elements(NamedTuple):
    """Classical orbital elements, as a named tuple from ``to_elements``.

    Attributes
    ----------
    a
        The semi-major axis, in km. It is negative on a hyperbola and infinite on a parabola.
    e
        The eccentricity.
    i
        The inclination, in degrees.
    raan
        The right ascension of the ascending node, in degrees.
    argp
        The argument of periapsis, in degrees.
    nu
        The true anomaly, in degrees. On an open orbit it is negative before periapsis.
    q
        The periapsis radius, in km.
    """

    a: Numbers
    e: Numbers
    i: Numbers
    raan: Numbers
    argp: Numbers
    nu: Numbers
    q: Numbers


def to_elements(r: Values, v: Values, mu: Gm) -> Elements:
    """Convert a position and velocity to classical orbital elements.

    Parameters
    ----------
    r, v
        The position in km and the velocity in km/s, measured from the central body.
    mu
        The central body's GM in km³/s², or its name, such as "earth".

    Returns
    -------
    Elements
        ``a``, ``e``, ``i``, ``raan``, ``argp``, ``nu`` and ``q``.

    Raises
    ------
    PorkchopError
        If the motion is purely radial. It has no elements, but ``propagate`` can follow it.

    Notes
    -----
    A circular orbit has ``argp = 0``, and ``nu`` is measured from the node. An equatorial orbit has
    ``raan = 0``, and ``argp`` is measured from the x axis in the direction of motion.

    Examples
    --------
    >>> elements = to_elements([0, 7000, 0], [-7, 0, 4], 398600.4418)
    >>> round(elements.e, 4), round(elements.i, 2), elements.raan
    (0.1415, 29.74, 90.0)
    """
    return Elements(*Arguments(r=r, v=v, mu=mu).evaluate(each_elements, "sssssss", RECTILINEAR))


def to_state(
    *,
    a: Values | None = None,
    q: Values | None = None,
    e: Values = 0.0,
    i: Values = 0.0,
    raan: Values = 0.0,
    argp: Values = 0.0,
    nu: Values = 0.0,
    mu: Gm,
) -> tuple[Floats, Floats]:
    """Convert classical orbital elements to a position and velocity.

    Parameters
    ----------
    a, q
        The semi-major axis or the periapsis radius, in km. Give one of the two. `a` is negative for
        a hyperbola, and a parabola needs `q`.
    e
        The eccentricity. The default is 0.
    i, raan, argp
        The inclination, the right ascension of the ascending node and the argument of periapsis, in
        degrees. Each is 0 by default.
    nu
        The true anomaly, in degrees. The default is 0.
    mu
        The central body's GM in km³/s², or its name, such as "earth".

    Returns
    -------
    r, v : array
        The position in km and the velocity in km/s.

    Examples
    --------
    >>> r, v = to_state(a=7000, i=90, nu=90, mu=398600.4418)
    >>> r.round().tolist()
    [0.0, 0.0, 7000.0]
    """
    arguments = with_periapsis(a, q, e=e, i=i, raan=raan, argp=argp, nu=nu, mu=mu)
    r, v = arguments.evaluate(each_state, "vv", BEYOND_ASYMPTOTE)
    return r, v


def with_periapsis(a: Values | None, q: Values | None, **others: object) -> Arguments:
    """Arguments that start with q, whether the caller gave that or a. The others include e."""
    arguments = Arguments(**exactly_one(a=a, q=q), **others)
    if a is None:
        return arguments
    q = periapsis_radius(arguments.given["a"], arguments.given["e"], not arguments.shape)
    return Arguments(q=q, **others)


def periapsis_radius(a: float | Floats, e: float | Floats, check: bool = True) -> float | Floats:
    """a (1 - e). `check` is for single values, and raises an error if they describe no conic."""
    with np.errstate(all="ignore"):
        q = a * (1.0 - e)
    if check and not q > 0.0:
        raise PorkchopError(
            f"a = {a:g} km and e = {e:g} do not describe an orbit: a must be positive for e < 1 "
            "and negative for e > 1, and a parabola needs q in place of a."
        )
    return q
