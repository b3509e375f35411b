"""The triangle of Lambert's problem, and the conics through its two outer corners.

c is the chord and s the semiperimeter, and w = +-sqrt(1 - c / s) is negative on the long way round.
A conic of semi-major axis a has z = s / 2a. Two ellipses share each z, and x = +-sqrt(1 - z) tells
them apart: it is negative on the slower one, zero at the least energy, and 1 on the parabola.
Battin, An Introduction to the Mathematics and Methods of Astrodynamics.
"""

import math
from typing import NamedTuple

from porkchop_kernels.jit import inline, kernel, routine
from porkchop_kernels.kepler.elements import eccentricity_vector
from porkchop_kernels.kepler.equation import ROUNDING
from porkchop_kernels.kepler.propagation import in_range
from porkchop_kernels.kepler.universal import universal
from porkchop_kernels.lambert.triangle import check_inputs, transfer_plane
from porkchop_kernels.status import NOT_FINITE, OK, OUTSIDE_DOMAIN
from porkchop_kernels.vectors import (
    NO_VECTOR,
    Floats,
    Vector,
    add,
    as_vector,
    combine,
    cross,
    dot,
    norm,
    scale,
    subtract,
)

Solution = tuple[Vector, Vector, int, int]
"""v1, v2, a status and the number of iterations."""

# The textbook formulas lose about as many digits as the triangle's shortest side is short of s.
LEAST_SIDE = 1e-6
LEAST_TIME = 1e-12  # And its inverse, in `time_unit`s: beyond, x nears -1 or its powers overflow.


class Triangle(NamedTuple):
    """Two positions and the centre. The half-angle is half of the angle that the arc sweeps."""

    radius1: float
    radius2: float
    unit1: Vector
    unit2: Vector
    pole: Vector
    chord: float
    semiperimeter: float
    sin_half: float
    cos_half: float
    w: float


@kernel
def triangle_of(
    r1: Vector | Floats,
    r2: Vector | Floats,
    tof: float,
    mu: float,
    prograde: bool,
    normal: Vector | Floats,
) -> tuple[Triangle, int]:
    """Measure the triangle that two positions make with the central body.

    Parameters
    ----------
    r1, r2, tof, mu, prograde, normal
        As in ``solve_lambert``. `tof` and `mu` are only checked.

    Returns
    -------
    triangle : tuple
        A named tuple for ``ellipse_through``. Its fields include ``radius1``, ``radius2``,
        ``chord`` and ``semiperimeter``.
    status : int
        A ``Status`` code.

    Examples
    --------
    >>> r1, r2, z = (3.0, 0.0, 0.0), (0.0, 4.0, 0.0), (0.0, 0.0, 1.0)
    >>> triangle_of(r1, r2, 1.0, 1.0, True, z)[0].chord
    5.0
    """
    start, end = as_vector(r1), as_vector(r2)
    status = check_inputs(start, end, float(tof), float(mu))
    pole, long_way, plane_status = transfer_plane(start, end, prograde, as_vector(normal))
    radius1, radius2, chord = norm(start), norm(end), norm(subtract(end, start))
    unit1, unit2 = scale(1.0 / radius1, start), scale(1.0 / radius2, end)
    s = 0.5 * (radius1 + radius2 + chord)
    sin_half = 0.5 * norm(subtract(unit2, unit1))
    cos_half = (-0.5 if long_way else 0.5) * norm(add(unit1, unit2))
    w = math.sqrt(radius1 * radius2) * cos_half / s
    triangle = Triangle(radius1, radius2, unit1, unit2, pole, chord, s, sin_half, cos_half, w)
    if status == OK and not (in_range(radius1, mu) and in_range(radius2, mu)):
        status = NOT_FINITE
    return triangle, plane_status if status == OK else status


@routine
def pose(
    r1: Vector | Floats,
    r2: Vector | Floats,
    tof: float,
    mu: float,
    prograde: bool,
    normal: Vector | Floats,
) -> tuple[Triangle, int]:
    """`triangle_of`, with the limits that all the classical methods share."""
    triangle, status = triangle_of(r1, r2, tof, mu, prograde, normal)
    side = min(triangle.radius1, triangle.radius2, triangle.chord) / triangle.semiperimeter
    time = tof / time_unit(triangle, mu)
    if status == OK and not (side >= LEAST_SIDE and LEAST_TIME <= time <= 1.0 / LEAST_TIME):
        status = OUTSIDE_DOMAIN
    return triangle, status


@routine
def segment(z: float, cos: float) -> float:
    """(g - sin g cos g) / sin^3 g, given z = sin^2 g and cos g. For z < 0, read sinh and cosh."""
    root = math.sqrt(abs(z))
    g = math.atan2(root, cos) if z > 0.0 else math.asinh(root)
    if z == 0.0:
        return 2.0 / 3.0 if cos > 0.0 else math.inf
    return 0.5 * universal(2.0 * g / root, z)[3]


@inline
def partner(triangle: Triangle, x: float) -> float:
    """y = sqrt(1 - w^2 z), which is to w^2 z as x is to z."""
    return math.sqrt(triangle.chord / triangle.semiperimeter + (triangle.w * x) ** 2)


@routine
def scaled_time(triangle: Triangle, z: float, x: float) -> float:
    """Lagrange's equation for less than one revolution, in units of `time_unit`.

        sqrt(mu) t = a^1.5 ((alpha - sin alpha) - (beta - sin beta))

    with sin^2(alpha / 2) = z, cos(alpha / 2) = x and sin(beta / 2) = w sqrt(z).
    """
    w = triangle.w
    return segment(z, x) - w**3 * segment(w * w * z, partner(triangle, x))


@inline
def time_unit(triangle: Triangle, mu: float) -> float:
    """sqrt(s^3 / 2 mu)."""
    return triangle.semiperimeter * math.sqrt(0.5 * triangle.semiperimeter / mu)


@inline
def parabolic_time(triangle: Triangle, mu: float) -> float:
    """Euler's equation, 3 sqrt(mu) t = sqrt(2) (s^1.5 -+ (s - c)^1.5)."""
    return time_unit(triangle, mu) * (2.0 / 3.0) * (1.0 - triangle.w**3)


@routine
def velocities(triangle: Triangle, x: float, mu: float) -> tuple[Vector, Vector]:
    """v1 and v2, from their parts along and across the radius, which hold at 180 degrees too.

    Gooding (1990), Celestial Mechanics and Dynamical Astronomy 48, 145.
    """
    r1, r2, c, w = triangle.radius1, triangle.radius2, triangle.chord, triangle.w
    y, gamma = partner(triangle, x), math.sqrt(0.5 * mu * triangle.semiperimeter)
    sigma = 2.0 * math.sqrt(r1 * r2) * triangle.sin_half / c
    more = 1.0 + abs(r1 - r2) / c  # 1 +- rho, with rho = (r1 - r2) / c; their product is sigma^2.
    plus, minus = (more, sigma**2 / more) if r1 > r2 else (sigma**2 / more, more)
    rise1, rise2 = gamma * (w * y * minus - x * plus), gamma * (x * minus - w * y * plus)
    momentum = gamma * sigma * (y + w * x)
    unit1, unit2, pole = triangle.unit1, triangle.unit2, triangle.pole
    return (
        combine(rise1 / r1, unit1, momentum / r1, cross(pole, unit1)),
        combine(rise2 / r2, unit2, momentum / r2, cross(pole, unit2)),
    )


@kernel
def ellipse_through(
    triangle: Triangle, a: float, slow: bool, mu: float
) -> tuple[float, float, float, Vector, Vector, Vector]:
    """Find an ellipse with a given semi-major axis through two positions.

    Parameters
    ----------
    triangle
        The triangle of the two positions, from ``triangle_of``.
    a
        The semi-major axis. If it is less than half of the semiperimeter, the results are NaN.
    slow
        True for the slower of the two ellipses, False for the faster.
    mu
        The gravitational parameter of the central body.

    Returns
    -------
    e, p, tof : float
        The eccentricity, the semi-latus rectum and the flight time.
    v1, v2, focus : tuple
        The velocities at both ends, and the position of the vacant focus.

    Examples
    --------
    >>> r1, r2, z = (3.0, 0.0, 0.0), (0.0, 4.0, 0.0), (0.0, 0.0, 1.0)
    >>> triangle, _ = triangle_of(r1, r2, 1.0, 1.0, True, z)
    >>> round(ellipse_through(triangle, 4.0, False, 1.0)[0], 4)
    0.255
    """
    z = 0.5 * triangle.semiperimeter / a
    if not 0.0 < z <= 1.0 + 4.0 * ROUNDING:
        return math.nan, math.nan, math.nan, NO_VECTOR, NO_VECTOR, NO_VECTOR
    x = (-1.0 if slow else 1.0) * math.sqrt(max(1.0 - z, 0.0))
    v1, v2 = velocities(triangle, x, mu)
    r1 = scale(triangle.radius1, triangle.unit1)
    apse, h = eccentricity_vector(r1, v1, mu), cross(r1, v1)
    tof = time_unit(triangle, mu) * scaled_time(triangle, z, x)
    return norm(apse), dot(h, h) / mu, tof, v1, v2, scale(-2.0 * a, apse)


@inline
def solved(v1: Vector, v2: Vector, iterations: int) -> Solution:
    if not math.isfinite(dot(v1, v1) + dot(v2, v2)):
        return failed(NOT_FINITE, iterations)
    return v1, v2, OK, iterations


@inline
def failed(status: int, iterations: int) -> Solution:
    return NO_VECTOR, NO_VECTOR, status, iterations
