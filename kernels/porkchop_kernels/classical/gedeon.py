"""Gedeon's method: Newton's iteration on z = s / 2a, with w = +-sqrt(1 - c / s).

    T(z) = k L(z) - w^3 L(w^2 z) + (M + (1 - k) / 2) pi / z^1.5
    L(z) = (asin sqrt(z) - sqrt(z (1 - z))) / z^1.5
    z dT/dz = k / sqrt(1 - z) - w^3 / sqrt(1 - w^2 z) - 3 T / 2

T is the time in units of sqrt(s^3 / 2 mu), M the number of revolutions, and k is -1 beyond the
minimum-energy time and otherwise 1. z is positive on an ellipse, zero on the parabola and negative
on a hyperbola. Gedeon (1965), "A practical note on the use of Lambert's equation", AIAA Journal
3, 149.

Domain: every conic, either way round, any number of revolutions.

The iterate is stored as x = k sqrt(1 - z), which keeps its digits where z is near 1 and orders both
values of k in one bracket. A Newton step that leaves the bracket gives way to bisection.
"""

import math

from porkchop_kernels.classical.geometry import (
    Solution,
    Triangle,
    failed,
    partner,
    pose,
    scaled_time,
    solved,
    time_unit,
    velocities,
)
from porkchop_kernels.classical.rows import problem_at, write_solution
from porkchop_kernels.jit import inline, kernel, routine
from porkchop_kernels.status import NOT_CONVERGED, OK, OUTSIDE_DOMAIN, TOO_MANY_REVS
from porkchop_kernels.vectors import (
    Floats,
    Vector,
)

TOLERANCE = 1e-13  # On the last step in x; convergence is quadratic, so the error is far less.
NEAR_PARABOLA = 1e-6  # Below this |z| the formula for the slope cancels, and its limit serves.
MOST_STEPS = 150  # Bisection alone would need under half of these.


@kernel
def solve_gedeon(
    r1: Vector | Floats,
    r2: Vector | Floats,
    tof: float,
    mu: float,
    revs: int,
    long_period: bool,
    prograde: bool,
    normal: Vector | Floats,
) -> Solution:
    """Solve Lambert's problem by Gedeon's method, with Newton iterations on z = s / 2a.

    It covers every conic and any number of revolutions.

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
    >>> round(solve_gedeon(r1, r2, 1800.0, 398600.4418, 0, False, True, z)[0][1], 4)
    7.9378
    """
    triangle, status = pose(r1, r2, tof, mu, prograde, normal)
    if status != OK:
        return failed(status, 0)
    if revs < 0:
        return failed(OUTSIDE_DOMAIN, 0)
    time = tof / time_unit(triangle, mu)
    low, high, rising = -1.0, 1.0 + 2.0 / time, False  # No hyperbola takes longer than 2 / x.
    if revs > 0:
        fastest = _fastest(triangle, revs)
        if time < _time_and_slope(triangle, fastest, revs)[0]:
            return failed(TOO_MANY_REVS, 0)
        low, high, rising = (fastest, 1.0, True) if long_period else (-1.0, fastest, False)
    x = _guess(triangle, time, revs, rising)
    for iteration in range(1, MOST_STEPS + 1):
        x = x if low < x < high else 0.5 * (low + high)
        reached, slope = _time_and_slope(triangle, x, revs)
        low, high = (low, x) if (reached > time) == rising else (x, high)
        z_step = (time - reached) / slope
        after = math.copysign(math.sqrt(x * x - z_step), x)
        tolerance = TOLERANCE * (abs(x) + 0.01)
        if abs(after - x) <= tolerance or high - low <= tolerance:
            v1, v2 = velocities(triangle, after if low <= after <= high else x, mu)
            return solved(v1, v2, iteration)
        x = after
    return failed(NOT_CONVERGED, MOST_STEPS)


@kernel
def each_gedeon(given: Floats, out: Floats) -> None:
    for n in range(len(out)):
        write_solution(out, n, solve_gedeon(*problem_at(given, n)))


@routine
def _time_and_slope(triangle: Triangle, x: float, revs: int) -> tuple[float, float]:
    """T and dT/dz."""
    z, w = (1.0 - x) * (1.0 + x), triangle.w
    time = scaled_time(triangle, z, x)
    if revs > 0:
        time += revs * math.pi / (z * math.sqrt(z))
    elif abs(z) < NEAR_PARABOLA and x > 0.0:
        return time, 0.2 * (1.0 - w**5)
    return time, (1.0 / x - w**3 / partner(triangle, x) - 1.5 * time) / z


@inline
def _fastest(triangle: Triangle, revs: int) -> float:
    """The x at which that many revolutions take least time, by bisection on the slope's sign."""
    low, high = 0.0, 1.0
    while high - low > TOLERANCE * high:
        x = 0.5 * (low + high)
        low, high = (x, high) if _time_and_slope(triangle, x, revs)[1] > 0.0 else (low, x)
    return high


@inline
def _guess(triangle: Triangle, time: float, revs: int, rising: bool) -> float:
    """A first x, from how T behaves at z = 1 (dT/dx = -2), at the parabola, and as z nears 0."""
    if rising:
        return math.sqrt(1.0 - (revs * math.pi / time) ** (2.0 / 3.0))
    least_energy, parabolic = (
        _time_and_slope(triangle, 0.0, revs)[0],
        scaled_time(triangle, 0.0, 1.0),
    )
    late, turns = time - least_energy, (revs + 1) * math.pi
    if late >= 0.0:
        return -min(0.5 * late, math.sqrt(1.0 - (turns / (late + turns)) ** (2.0 / 3.0)))
    return parabolic / time if time < parabolic else late / (parabolic - least_energy)
