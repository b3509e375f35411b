"""Lambert's problem for one pair of positions: any conic, direction and number of revolutions.

Vectors go in as tuples or arrays of three, in any consistent units, and come out as tuples.
`prograde` is about `normal`, which also fixes the plane of a 180-degree transfer.
"""

import math

from porkchop_kernels.jit import kernel, routine
from porkchop_kernels.lambert.roots import TIME_ROUNDING, find_minimum, find_x
from porkchop_kernels.lambert.time_equation import ordinate, radial_speeds
from porkchop_kernels.lambert.triangle import Triangle, check_inputs, measure
from porkchop_kernels.status import NOT_FINITE, OK, OUTSIDE_DOMAIN
from porkchop_kernels.vectors import NO_VECTOR, Floats, Vector, as_vector, combine, cross, largest

MOST_REVS = 2.0**52  # Beyond it, a double cannot tell one count from the next.


@kernel
def solve_lambert(
    r1: Vector | Floats,
    r2: Vector | Floats,
    tof: float,
    mu: float,
    revs: int,
    long_period: bool,
    prograde: bool,
    normal: Vector | Floats,
) -> tuple[Vector, Vector, int, int]:
    """Solve Lambert's problem: find the orbit from one position to another in a given time.

    Parameters
    ----------
    r1, r2
        The start and end positions, measured from the central body.
    tof
        The flight time.
    mu
        The gravitational parameter of the central body.
    revs
        The number of whole revolutions.
    long_period
        True for the long-period solution, False for the short-period one. It is ignored if `revs`
        is 0.
    prograde
        True to go anticlockwise about `normal`, False to go clockwise.
    normal
        The direction that defines `prograde`, usually ``(0.0, 0.0, 1.0)``. It also sets the plane
        of a 180-degree transfer.

    Returns
    -------
    v1, v2 : tuple
        The velocities at `r1` and `r2`, or NaN if there is no solution.
    status : int
        A ``Status`` code.
    iterations : int
        The number of iterations used.

    Examples
    --------
    >>> r1, r2, z = (7000.0, 0.0, 0.0), (0.0, 9000.0, 0.0), (0.0, 0.0, 1.0)
    >>> v1, v2, status, _ = solve_lambert(r1, r2, 1800.0, 398600.4418, 0, False, True, z)
    >>> round(v1[1], 4), status
    (7.9378, 0)
    """
    triangle, time, status = _pose(r1, r2, tof, mu, prograde, normal)
    if status != OK or revs < 0:
        return NO_VECTOR, NO_VECTOR, status if status != OK else OUTSIDE_DOMAIN, 0
    x, status, iterations = find_x(triangle.shape, time, float(revs), 1.0 if long_period else -1.0)
    if status != OK:
        return NO_VECTOR, NO_VECTOR, status, iterations

    lam, q, _ = triangle.shape
    y = ordinate(x, lam, q)
    radial1, radial2 = radial_speeds(x, lam * y, triangle.above, triangle.below)
    transverse = triangle.sigma * (y + lam * x if lam * x > 0 else q / (y - lam * x))
    gamma = math.sqrt(0.5 * mu) / math.sqrt(triangle.s)
    k1, k2, u1, u2 = gamma / triangle.r1, gamma / triangle.r2, triangle.u1, triangle.u2
    v1 = combine(k1 * radial1, u1, k1 * transverse, cross(triangle.pole, u1))
    v2 = combine(k2 * radial2, u2, k2 * transverse, cross(triangle.pole, u2))
    if not math.isfinite(largest(v1) + largest(v2)):
        return NO_VECTOR, NO_VECTOR, NOT_FINITE, iterations
    return v1, v2, OK, iterations


@kernel
def solve_into(
    v1: Floats,
    v2: Floats,
    r1: Vector,
    r2: Vector,
    tof: float,
    mu: float,
    revs: int,
    long_period: bool,
    prograde: bool,
    normal: Vector,
) -> int:
    """`solve_lambert` in the form cheapest to call from Python: the iterations, or else -1."""
    start, end, status, count = solve_lambert(r1, r2, tof, mu, revs, long_period, prograde, normal)
    v1[0], v1[1], v1[2] = start
    v2[0], v2[1], v2[2] = end
    return count if status == OK else -1


@kernel
def most_revs(
    r1: Vector | Floats,
    r2: Vector | Floats,
    tof: float,
    mu: float,
    prograde: bool,
    normal: Vector | Floats,
) -> tuple[int, int]:
    """Find the largest number of whole revolutions that a flight time allows.

    Parameters
    ----------
    r1, r2, tof, mu, prograde, normal
        As in ``solve_lambert``.

    Returns
    -------
    revs : int
        The number of revolutions, or 0 if the status is not OK.
    status : int
        A ``Status`` code.

    Examples
    --------
    >>> r1, r2, z = (7000.0, 0.0, 0.0), (0.0, 9000.0, 0.0), (0.0, 0.0, 1.0)
    >>> most_revs(r1, r2, 86400.0, 398600.4418, True, z)
    (14, 0)
    """
    triangle, time, status = _pose(r1, r2, tof, mu, prograde, normal)
    if status != OK or not time < MOST_REVS:
        return 0, status if status != OK else NOT_FINITE
    # The least T for M revolutions lies between M pi and (M + 1) pi.
    revs = int(time / math.pi) + 1
    while revs > 0 and time < find_minimum(triangle.shape, float(revs))[1] * (1 - TIME_ROUNDING):
        revs -= 1
    return revs, OK


@kernel
def least_time(
    r1: Vector | Floats,
    r2: Vector | Floats,
    mu: float,
    revs: int,
    prograde: bool,
    normal: Vector | Floats,
) -> tuple[float, int]:
    """Find the shortest flight time that allows a number of whole revolutions.

    Parameters
    ----------
    r1, r2, mu, revs, prograde, normal
        As in ``solve_lambert``.

    Returns
    -------
    tof : float
        The flight time. It is 0 if `revs` is 0.
    status : int
        A ``Status`` code.

    Examples
    --------
    >>> r1, r2, z = (7000.0, 0.0, 0.0), (0.0, 9000.0, 0.0), (0.0, 0.0, 1.0)
    >>> round(least_time(r1, r2, 398600.4418, 1, True, z)[0])
    8116
    """
    triangle, rate, status = _pose(r1, r2, 1.0, mu, prograde, normal)
    if status != OK or revs < 0:
        return math.nan, status if status != OK else OUTSIDE_DOMAIN
    return find_minimum(triangle.shape, float(revs))[1] / rate if revs > 0 else 0.0, OK


@routine
def _pose(
    r1: Vector | Floats,
    r2: Vector | Floats,
    tof: float,
    mu: float,
    prograde: bool,
    normal: Vector | Floats,
) -> tuple[Triangle, float, int]:
    """The triangle, the scaled time T, and a status."""
    start, end = as_vector(r1), as_vector(r2)
    status = check_inputs(start, end, tof, mu)
    triangle, plane_status = measure(start, end, prograde, as_vector(normal))
    time = tof / triangle.s * (math.sqrt(2 * mu) / math.sqrt(triangle.s))
    return triangle, time, status if status != OK else plane_status
