"""Lower bounds on what is left of a tour whose duration is limited.

The limit ties a tour's end to its launch, so the cost from an arc onward depends on the launch
date. Launches are grouped in blocks, and each block has a lane: the least cost of reaching an end
that is allowed for any launch in the block. Flybys are priced from below, in closed form and in
single precision, so that eight pairs or lanes share an instruction.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32, int32
from numpy.typing import NDArray

from porkchop_kernels.flyby.hyperbolas import closest_pass
from porkchop_kernels.jit import inline, kernel, stage
from porkchop_kernels.vectors import Floats, Integers, Vector

Singles = NDArray[np.float32]

LANES = 32  # Of a table with a row for each arc.
# Several times the rounding of single precision, and always applied in the bound's favour.
SLIGHT = float32(2e-6)
NEVER, ZERO, HALF, ONE = float32(math.inf), float32(0), float32(0.5), float32(1)

# The rows of the table of one date's outgoing arcs, after the three of their direction.
SPEED_SQUARED, PERIAPSIS_SPEED, SINE, COSINE = 3, 4, 5, 6
FIELDS = 7


class Ahead(NamedTuple):
    """For each arc of a leg, a lower bound on the cost after it.

    Arc (i, j, s) has the row `strides` · (i, j, s) of `table`, so arcs with the same future share
    one. It arrives on date i + j, and a launch's lane is `newest[i + j] - launch // block`. No tour
    is left to a launch whose lane is beyond the table.
    """

    table: Singles
    strides: tuple[int, int, int]
    newest: Integers
    block: int


@inline
def row_of(ahead: Ahead, i: int, j: int, s: int) -> int:
    return ahead.strides[0] * i + ahead.strides[1] * j + ahead.strides[2] * s


@kernel
def bound_departures(own: Floats, later: Ahead, first: int, stop: int, ahead: Ahead) -> None:
    """Fill in the rows of the dates `first:stop`, on which any arc of the next leg may be taken."""
    for date in range(first, stop):
        _depart(own, later, date, ahead.newest[date], ahead.table[date])


@kernel
def bound_flybys(
    arriving: Floats,
    own: Floats,
    leaving: Floats,
    next_own: Floats,
    later: Ahead,
    first: int,
    stop: int,
    least_rho: float,
    max_burn: float,
    ahead: Ahead,
) -> None:
    """Fill in the rows of the arcs that may be flown, and that reach a flyby on `first:stop`.

    `arriving` and `own` are the incoming leg's, and `leaving`, `next_own` and `later` the next's.
    """
    n, width, solutions = own.shape
    size = next_own.shape[1] * next_own.shape[2]
    outgoing, onward = np.empty((FIELDS, size), float32), np.empty((size, LANES), float32)
    burns = np.empty(size, float32)
    for date in range(first, stop):
        newest = ahead.newest[date]
        count, lanes = _tabulate(
            leaving, next_own, later, date, newest, least_rho, outgoing, onward
        )
        for i in range(max(0, date - width + 1), min(n, date + 1)):
            j = date - i
            in_time = newest - ahead.newest[i] < lanes  # For the last launch before it leaves.
            for s in range(solutions):
                if own[i, j, s] < math.inf:
                    if in_time:
                        v = arriving[i, j, s, 0], arriving[i, j, s, 1], arriving[i, j, s, 2]
                        _floors(v, outgoing, count, least_rho, burns)
                    least = ahead.table[row_of(ahead, i, j, s)]
                    _envelope(burns, count * in_time, max_burn, onward, least)


@inline
def _lower(least: Singles, cost: np.float32, after: Singles, lanes: int) -> None:
    """No cost is negative, so their bits rank as they do. Floats would get a slow masked store."""
    for lane in range(lanes):
        new, old = float32(cost + after[lane]).view(int32), float32(least[lane]).view(int32)
        least[lane] = int32(min(new, old)).view(float32)


@stage
def _depart(own: Floats, later: Ahead, date: int, newest: int, least: Singles) -> None:
    least[:] = NEVER
    for j in range(own.shape[1]):
        shift = later.newest[date + j] - newest
        for s in range(own.shape[2]):
            if own[date, j, s] < math.inf:
                after = later.table[row_of(later, date, j, s), shift:]
                _lower(least, float32(own[date, j, s]), after, min(len(least), len(after)))


@stage
def _tabulate(
    leaving: Floats,
    own: Floats,
    later: Ahead,
    date: int,
    newest: int,
    rho: float,
    outgoing: Singles,
    onward: Singles,
) -> tuple[int, int]:
    """List the arcs that leave on a date and lead to an end. Returns their count and lanes."""
    count = lanes = 0
    for j in range(own.shape[1]):
        shift = later.newest[date + j] - newest
        for s in range(own.shape[2]):
            if not own[date, j, s] < math.inf:
                continue
            after = later.table[row_of(later, date, j, s), shift:]
            used = min(LANES, len(after))
            while used and after[used - 1] == NEVER:
                used -= 1
            if used:
                onward[count] = NEVER
                _lower(onward[count], float32(own[date, j, s]), after, used)
                v = leaving[date, j, s, 0], leaving[date, j, s, 1], leaving[date, j, s, 2]
                u, v2, speed, sine, cosine = closest_pass(v, rho)
                outgoing[0, count], outgoing[1, count], outgoing[2, count] = u
                outgoing[SPEED_SQUARED, count], outgoing[PERIAPSIS_SPEED, count] = v2, speed
                outgoing[SINE, count], outgoing[COSINE, count] = sine, cosine
                count, lanes = count + 1, max(lanes, used)
    return count, lanes


@stage
def _floors(v: Vector, outgoing: Singles, count: int, rho: float, burns: Singles) -> None:
    """For each outgoing arc a lower bound on the burn, which is infinite if the turn is too great.

    It is the greater of the burns at the least radius and at `rho_floor`.
    """
    u, v2, periapsis_speed, sin_bend, cos_bend = closest_pass(v, rho)
    x, y, z, a2 = float32(u[0]), float32(u[1]), float32(u[2]), float32(v2)
    speed, sine, cosine = float32(periapsis_speed), float32(sin_bend), float32(cos_bend)
    for k in range(count):
        p, q, r, b2 = outgoing[0, k], outgoing[1, k], outgoing[2, k], outgoing[SPEED_SQUARED, k]
        chord = np.sqrt((p - x) * (p - x) + (q - y) * (q - y) + (r - z) * (r - z))
        if rho == math.inf:
            burn = chord
        else:
            half = HALF * chord + SLIGHT
            rest = ONE - half if half < ONE else ZERO
            # Both periapsis speeds are scaled by the root of `rest`, to spare a division.
            escape = half * (a2 + b2)
            sum_of_speeds = np.sqrt(a2 * rest + escape) + np.sqrt(b2 * rest + escape)
            burn = abs(b2 - a2) * np.sqrt(rest) / sum_of_speeds
            lowest = abs(outgoing[PERIAPSIS_SPEED, k] - speed)
            burn = burn if burn > lowest else lowest
            greatest_turn = cosine * outgoing[COSINE, k] - sine * outgoing[SINE, k]
            burn = burn if p * x + q * y + r * z + SLIGHT >= greatest_turn else NEVER
        burn = burn * (ONE - SLIGHT) - SLIGHT * speed
        burns[k] = burn if burn > ZERO else ZERO


@stage
def _envelope(burns: Singles, count: int, max_burn: float, onward: Singles, least: Singles) -> None:
    least[:] = NEVER
    for k in range(count):
        if burns[k] <= max_burn and burns[k] < NEVER:
            _lower(least, burns[k], onward[k], len(least))  # A constant would unroll, as scalars.
