"""A tile of transfers between a periapsis about a planet and a moon.

The tables, rows and outputs are those of `grid.tiles`. Of the planet's table only the times are
read. The craft has no hyperbola there, so on the way out `c3` is that of its conic about the
planet, and on the way back `arrival` is its speed at periapsis.
"""

import math
from typing import NamedTuple

import numpy as np

from porkchop_kernels.grid.cell import State, allows, excess_squared, state
from porkchop_kernels.grid.rules import Rules, burn_cost
from porkchop_kernels.jit import inline, kernel
from porkchop_kernels.lambert.block import LANES
from porkchop_kernels.lunar.climb import solve_climb, solve_direct
from porkchop_kernels.status import (
    NO_FLIGHT_TIME,
    NOT_FINITE,
    OK,
    OUTSIDE_DOMAIN,
    PLANE_UNDEFINED,
    TOO_MANY_REVS,
)
from porkchop_kernels.vectors import (
    NO_VECTOR,
    Floats,
    Integers,
    Vector,
    combine,
    cross,
    dot,
    norm,
    scale,
)


class Way(NamedTuple):
    """Which way the craft goes, and how it passes the planet."""

    outbound: bool
    periapsis: float  # A radius.
    inclination: float  # Radians to the planet's equator, or NaN for the plane of the moon's orbit.


@kernel
def solve_lunar_tile(
    origins: Floats,
    targets: Floats,
    rows: Integers,
    rules: Rules,
    way: Way,
    poles: Floats,
    c3: Floats,
    arrival: Floats,
    status: Integers,
    arcs: Floats,
    solutions: Integers,
) -> None:
    """`poles[n]` is the planet's, on the date of the moon's column n."""
    width, moons = c3.shape[1], targets if way.outbound else origins
    times, ks, xs, spare = np.zeros(LANES), np.zeros(LANES), np.zeros(LANES), np.zeros(LANES)
    for i in range(len(rows)):
        for first in range(0, width, LANES):
            start, end, count = rows[i, 0], rows[i, 1] + first, min(LANES, width - first)
            for lane in range(count):
                r = norm(state(moons, end + lane if way.outbound else start)[1])
                s, time = (r + way.periapsis) / 2, targets[0, end + lane] - origins[0, start]
                times[lane] = time * math.sqrt(rules.mu / s) / s
                ks[lane] = math.sqrt(max(r - way.periapsis, 0.0) / (2 * s))
            if rules.min_revs == 0:
                solve_direct(times, ks, xs, spare, count)
            for lane in range(count):
                j, n = first + lane, end + lane if way.outbound else start
                moon, pole = state(moons, n), (poles[n, 0], poles[n, 1], poles[n, 2])
                ahead = _heading(moon, pole, rules.prograde, way)
                climb = times[lane], ks[lane], xs[lane]
                there, speed, solution, status[i, j] = _cheapest(moon, ahead, climb, rules, way)
                excess = excess_squared(there, moon[2])
                c3[i, j], arrival[i, j] = _ends(excess, speed, rules.mu, way)
                if len(solutions):
                    low = _at_periapsis(there, ahead, speed, rules.mu / way.periapsis)
                    v1, v2 = (low, there) if way.outbound else (there, low)
                    arcs[0, i, j], arcs[1, i, j], arcs[2, i, j] = v1
                    arcs[3, i, j], arcs[4, i, j], arcs[5, i, j] = v2
                    solutions[i, j] = solution


@inline
def _at_periapsis(there: Vector, ahead: Vector, speed: float, circular_squared: float) -> Vector:
    """A conic's velocity is mu / h along the motion, plus a constant vector along this one."""
    constant = combine(1.0, there, -circular_squared / speed, ahead)
    return scale(speed / norm(constant), constant)


@inline
def _heading(moon: State, pole: Vector, prograde: bool, way: Way) -> Vector:
    """The unit vector at the moon that is level and along the craft's motion; NaN if none is.

    Two planes of one inclination pass through the moon. The cheaper heads north if the moon does.
    """
    _, r, v = moon
    if math.isnan(way.inclination):
        along = cross(cross(r, v), r)
        return scale((1.0 if prograde else -1.0) / norm(along), along)
    up = scale(1 / norm(r), r)
    east = cross(pole, up)  # It and north are as long as the cosine of the moon's declination.
    north, level, cosine = cross(up, east), dot(east, east), math.cos(way.inclination)
    spare = math.sin(way.inclination) ** 2 - dot(pole, up) ** 2
    if not spare > -1e-24:  # Rounding must not lift a moon out of the equator.
        return NO_VECTOR
    climb = math.copysign(math.sqrt(max(spare, 0.0)), dot(north, v))
    return combine(cosine / level, east, climb / level, north)


@inline
def _cheapest(
    moon: State, ahead: Vector, climb: Vector, rules: Rules, way: Way
) -> tuple[Vector, float, int, int]:
    """The velocity at the moon, the speed at periapsis, the solution and a status.

    `climb` is T and k of the time equation, and the x of the arc with no revolutions.
    """
    time, k, direct = climb
    r, p, mu = norm(moon[1]), way.periapsis, rules.mu
    if time <= 0:
        return NO_VECTOR, math.nan, 0, NO_FLIGHT_TIME
    if not p < r < math.inf:
        return NO_VECTOR, math.nan, 0, OUTSIDE_DOMAIN if r <= p else NOT_FINITE
    if not math.isfinite(dot(ahead, ahead)):
        return NO_VECTOR, math.nan, 0, PLANE_UNDEFINED
    s = (r + p) / 2
    outward = (1.0 if way.outbound else -1.0) * math.sqrt(2 * mu * (r - p)) / r
    best, lowest = (NO_VECTOR, math.nan, 0, TOO_MANY_REVS), math.inf
    for solution in range(2 * rules.min_revs, 2 * rules.max_revs + 2):
        if not allows(rules, solution):
            continue
        x = solve_climb(time, k, solution // 2, solution % 2 == 1) if solution else direct
        if math.isnan(x):
            break
        speed = math.sqrt(mu * (2 / p + (x * x - 1) / s))
        there = combine(x * outward / r, moon[1], speed * p / r, ahead)
        c3, arrival = _ends(excess_squared(there, moon[2]), speed, mu, way)
        cost = abs(burn_cost(c3, rules.depart)) + abs(burn_cost(arrival**2, rules.arrive))
        if cost < lowest:
            best, lowest = (there, speed, solution, OK), cost
    return best


@inline
def _ends(at_moon: float, speed: float, mu: float, way: Way) -> tuple[float, float]:
    """`c3` and `arrival`, from the squared excess speed at the moon and the speed at periapsis."""
    if way.outbound:
        return speed * speed - 2 * mu / way.periapsis, math.sqrt(at_moon)
    return at_moon, speed
