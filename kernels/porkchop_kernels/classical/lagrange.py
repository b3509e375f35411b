"""Lagrange's method: bisection on the semi-major axis in his time equation.

    sqrt(mu) t = a^1.5 ((alpha - sin alpha) - (beta - sin beta))
    sin^2(alpha / 2) = s / 2a,    sin^2(beta / 2) = (s - c) / 2a

beta is negative on the long way round. Beyond the minimum-energy time alpha exceeds pi, and the
time rises with a; short of it the time falls with a, toward the parabola's. Battin, An
Introduction to the Mathematics and Methods of Astrodynamics.

Domain: ellipses of less than one revolution.
"""

import math

from porkchop_kernels.classical.geometry import (
    Solution,
    failed,
    parabolic_time,
    pose,
    scaled_time,
    solved,
    time_unit,
    velocities,
)
from porkchop_kernels.classical.rows import problem_at, write_solution
from porkchop_kernels.jit import kernel
from porkchop_kernels.status import OK, OUTSIDE_DOMAIN
from porkchop_kernels.vectors import (
    Floats,
    Vector,
)

# The unknown is a / a_min - 1, so that no digits are lost near a_min. Outside this range a differs
# from a_min, or the ellipse from a parabola, by less than rounding.
LEAST_EXCESS, MOST_EXCESS = 1e-34, 1e17
BISECTIONS = 60  # Of the logarithm, whose range of 117 this brings to 1e-16.


@kernel
def solve_lagrange(
    r1: Vector | Floats,
    r2: Vector | Floats,
    tof: float,
    mu: float,
    revs: int,
    long_period: bool,
    prograde: bool,
    normal: Vector | Floats,
) -> Solution:
    """Solve Lambert's problem by Lagrange's method, with bisection on the semi-major axis.

    It covers ellipses, with ``revs=0``. Each bisection counts as an iteration.

    Parameters
    ----------
    r1, r2, tof, mu, revs, long_period, prograde, normal
        As in ``solve_lambert``.

    Returns
    -------
    tuple
        ``(v1, v2, status, iterations)``, as from ``solve_lambert``.

    Examples
    --------
    >>> r1, r2, z = (7000.0, 0.0, 0.0), (0.0, 9000.0, 0.0), (0.0, 0.0, 1.0)
    >>> round(solve_lagrange(r1, r2, 1800.0, 398600.4418, 0, False, True, z)[0][1], 4)
    7.9378
    """
    triangle, status = pose(r1, r2, tof, mu, prograde, normal)
    if status != OK:
        return failed(status, 0)
    if revs != 0 or tof <= parabolic_time(triangle, mu):
        return failed(OUTSIDE_DOMAIN, 0)
    time = tof / time_unit(triangle, mu)
    side = -1.0 if time > scaled_time(triangle, 1.0, 0.0) else 1.0
    low, high, x = LEAST_EXCESS, MOST_EXCESS, 0.0
    bisections = 0
    while bisections < BISECTIONS and low < math.sqrt(low * high) < high:
        excess = math.sqrt(low * high)
        z = 1.0 / (1.0 + excess)
        x = side * math.sqrt(excess * z)
        if side * (scaled_time(triangle, z, x) - time) > 0.0:
            low = excess
        else:
            high = excess
        bisections += 1
    v1, v2 = velocities(triangle, x, mu)
    return solved(v1, v2, bisections)


@kernel
def each_lagrange(given: Floats, out: Floats) -> None:
    for n in range(len(out)):
        write_solution(out, n, solve_lagrange(*problem_at(given, n)))
