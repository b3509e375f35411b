"""Gauss's method: the ratio eta of the sector that the arc sweeps to the triangle inside it.

    eta = 1 + (m / eta^2) W(m / eta^2 - l),    W(x) = (2g - sin 2g) / sin^3 g,    x = sin^2(g / 2)
    m = mu t^2 / (2 k)^3,    l = (r1 + r2) / (4 k) - 1 / 2,    k = sqrt(r1 r2) cos(theta / 2)

theta is the transfer angle and 2g the change of eccentric anomaly; x is negative on a hyperbola.
Hansen's continued fraction gives the first eta, Gauss's substitution the second, and the secant
rule the rest, since substitution alone diverges on long arcs. Montenbruck and Gill, Satellite
Orbits (2000).

Domain: ellipses and hyperbolas that sweep less than 179.9 degrees.
"""

import math

from porkchop_kernels.classical.geometry import (
    Solution,
    Triangle,
    failed,
    pose,
    segment,
    solved,
    triangle_of,
)
from porkchop_kernels.classical.rows import problem_at, write_solution
from porkchop_kernels.jit import kernel
from porkchop_kernels.status import NOT_CONVERGED, OK, OUTSIDE_DOMAIN
from porkchop_kernels.vectors import (
    NO_VECTOR,
    Floats,
    Vector,
    as_vector,
    combine,
    subtract,
)

# m and l are infinite at 180 degrees, and here the velocity has already lost three digits.
LEAST_COS_HALF = math.cos(math.radians(179.9) / 2)
TOLERANCE = 4e-16  # On eta, relative: the velocity needs all its digits near 180 degrees.
MOST_STEPS = 200  # Bisection alone would need under half of these.


@kernel
def solve_gauss(
    r1: Vector | Floats,
    r2: Vector | Floats,
    tof: float,
    mu: float,
    revs: int,
    long_period: bool,
    prograde: bool,
    normal: Vector | Floats,
) -> Solution:
    """Solve Lambert's problem by Gauss's method, iterating on the sector-to-triangle ratio.

    It covers transfer angles under 179.9 degrees, with ``revs=0``.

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
    >>> round(solve_gauss(r1, r2, 1800.0, 398600.4418, 0, False, True, z)[0][1], 4)
    7.9378
    """
    triangle, status = pose(r1, r2, tof, mu, prograde, normal)
    if status != OK:
        return failed(status, 0)
    if revs != 0 or triangle.cos_half < LEAST_COS_HALF:
        return failed(OUTSIDE_DOMAIN, 0)
    eta, iterations = sector_ratio(*gauss_parameters(triangle, tof, mu))
    if math.isnan(eta):
        return failed(NOT_CONVERGED, iterations)
    # Lagrange's G is t / eta, and 1 - F and 1 - G' are `drop` over r1 and over r2.
    g = tof / eta
    drop = 0.5 * mu * (g / triangle.cos_half) ** 2 / (triangle.radius1 * triangle.radius2)
    chord = subtract(as_vector(r2), as_vector(r1))
    v1 = combine(1.0 / g, chord, drop / g, triangle.unit1)
    return solved(v1, combine(1.0 / g, chord, -drop / g, triangle.unit2), iterations)


@kernel
def each_gauss(given: Floats, out: Floats) -> None:
    """The last three columns of `out` are eta, m and l."""
    for n in range(len(out)):
        r1, r2, tof, mu, revs, long_period, prograde, normal = problem_at(given, n)
        solution = solve_gauss(r1, r2, tof, mu, revs, long_period, prograde, normal)
        write_solution(out, n, solution)
        m, l = gauss_parameters(triangle_of(r1, r2, tof, mu, prograde, normal)[0], tof, mu)
        extras = (sector_ratio(m, l)[0], m, l) if solution[2] == OK else NO_VECTOR
        out[n, -3], out[n, -2], out[n, -1] = extras


@kernel
def gauss_parameters(triangle: Triangle, tof: float, mu: float) -> tuple[float, float]:
    """m and l. The latter is (c / 2k)^2 / (2 + (r1 + r2) / k), which does not cancel."""
    k = triangle.w * triangle.semiperimeter
    l = (0.5 * triangle.chord / k) ** 2 / (2.0 + (triangle.radius1 + triangle.radius2) / k)
    return mu * (0.5 * tof / k) ** 2 / (2.0 * k), l


@kernel
def hansen_ratio(m: float, l: float) -> float:
    """1 + (10 / 11) h / (1 + h / (1 + h / ...)) with h = (11 / 9) m / (l + 5 / 6), summed."""
    h = 11.0 / 9.0 * m / (l + 5.0 / 6.0)
    return 1.0 + 10.0 / 11.0 * 2.0 * h / (1.0 + math.sqrt(1.0 + 4.0 * h))


@kernel
def sector_ratio(m: float, l: float) -> tuple[float, int]:
    """eta, or NaN, and the number of iterations. The root stays in a bracket throughout."""
    low, high = max(1.0, math.sqrt(m / (1.0 + l))), math.inf  # x reaches 1 at the lower bound.
    eta = max(hansen_ratio(m, l), low)
    last_eta, last_excess = math.nan, math.nan
    for iteration in range(1, MOST_STEPS + 1):
        x = m / (eta * eta) - l
        w = 2.0 * segment(4.0 * x * (1.0 - x), 1.0 - 2.0 * x) if x < 1.0 else math.inf
        excess = 1.0 + m / (eta * eta) * w - eta
        low, high = (eta, high) if excess > 0.0 else (low, eta)
        if abs(excess) <= TOLERANCE * eta or high - low <= TOLERANCE * eta:
            return eta, iteration
        step = excess if iteration == 1 else excess * (eta - last_eta) / (last_excess - excess)
        step = math.copysign(max(abs(step), 0.7 * TOLERANCE * eta), step)  # Closes the bracket.
        stalled = abs(excess) > 0.5 * abs(last_excess)
        if stalled or not low < eta + step < min(high, 2.0 * eta):
            step = min(0.5 * (low + high), 2.0 * low) - eta
        last_eta, last_excess, eta = eta, excess, eta + step
    return math.nan, MOST_STEPS
