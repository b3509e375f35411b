"""Lower bounds on a tile's costs, wholly in single precision, for arcs with no revolutions.

The tile is laid out as in `tiles`. Each row is cut into runs of GROUP cells, and each run gets the
least that any of its cells may cost. A cell whose geometry is delicate, or whose arc is a very
fast hyperbola, may cost anything, so its run gets DOUBTFUL.

A speed may be wrong by its margin times the sum of itself and the escape speed from the centre.
The margin is MARGIN + NEAR_LINE / |sin(transfer angle)|. It is measured and not derived:
benchmarks/screen.py shows how much of it is used.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32

from porkchop_kernels.grid.cell import excess_squared, state
from porkchop_kernels.grid.row import INV_RADIUS, RADIUS, columns_in_use, pad, prepare_origin
from porkchop_kernels.grid.rules import Burn, Rules, burn_cost
from porkchop_kernels.jit import inline, kernel, routine, stage
from porkchop_kernels.lambert.block import (
    GROUP,
    LANES,
    NARROW,
    NARROW_BYTES,
    Ends,
    Record,
    aligned,
    pose,
    velocities,
    whole_groups,
)
from porkchop_kernels.lambert.stages import estimate
from porkchop_kernels.lambert.time_equation import Real
from porkchop_kernels.vectors import Floats, Integers, Vector, norm, scale

MARGIN, NEAR_LINE = 1e-4, 2e-6
FASTEST = 10.0  # Of x. Beyond it, the terms of a step overflow.
DOUBTFUL = -1.0
# The bounds: on C3, on the square of the arrival speed, and on the two burns together for the arcs
# under and over 180 degrees. Each is infinite if the run has no such arc.
C3, ARRIVAL, SHORT_WAY, LONG_WAY = range(4)
BOUNDS = np.dtype([("each", float32, 4 * LANES), ("folded", float32, 2 * LANES)])
BOUNDS_BYTES = BOUNDS.itemsize
LATER = INV_RADIUS + 1  # The row of the prepared targets that has the rest of each date.
SIZES = (1e-6, 1e6)  # Between them, products of several lengths fit in single precision.
ROUNDING = 1e-6  # Of a speed at periapsis.
TYPICAL = 0.1  # An excess speed over the escape speed. Its square's margin is tightest there.


class Start(NamedTuple):
    """A row's origin in single precision. Lengths and times are over the tile's unit of length."""

    time: tuple[Real, Real]
    direction: Vector
    radius: Real
    inv_radius: Real
    velocity: Vector
    pole: Vector
    mu: Real


@kernel
def bound_tile(
    origins: Floats, targets: Floats, rows: Integers, width: int, rules: Rules, out: Floats
) -> None:
    """Fill `out`, of shape (4, runs, rows), with the bounds."""
    first, last = columns_in_use(rows, width)
    shrink = 1 / norm(state(origins, rows[0, 0])[1])
    table = np.empty((LATER + 1, last - first + GROUP), float32)
    _prepare(targets, first, last - first, shrink, table)
    narrow, bounds = aligned(NARROW_BYTES).view(NARROW), aligned(BOUNDS_BYTES).view(BOUNDS)
    low, high = rows[:, 0].min(), rows[:, 0].max()
    starts = [_start(origins, k, rules, shrink) for k in range(low, high + 1)]
    _bound(starts, low, rows, width, rules, table, first, narrow[0], bounds[0], out)


@stage
def _prepare(targets: Floats, first: int, count: int, shrink: float, table: Floats) -> None:
    """As `prepare_targets` does, but in the tile's units."""
    for k in range(count):
        t, r, v = state(targets, np.uint64(first + k))  # type: ignore[arg-type]
        length = norm(r)
        table[0, k], table[LATER, k] = _in_two(t * shrink)
        table[RADIUS, k] = _in_range(length * shrink)
        table[INV_RADIUS, k] = (1 / length) * (1 / shrink)
        table[1, k], table[2, k], table[3, k] = scale(1 / length, r)
        table[4, k], table[5, k], table[6, k] = v
    pad(table, count)


@routine
def _bound(
    starts: list[Start],
    low: int,
    rows: Integers,
    width: int,
    rules: Rules,
    table: Floats,
    offset: int,
    narrow: Record,
    bounds: Record,
    out: Floats,
) -> None:
    burns = _cheaper(rules.depart), _cheaper(rules.arrive)
    for i in range(len(rows)):
        start = starts[rows[i, 0] - low]
        for first in range(0, width, LANES):
            count, column = min(LANES, width - first), rows[i, 1] + first - offset
            pose_narrow(narrow, count, start, table, column)
            estimate(narrow, count)
            bound_speeds(narrow, count, start, table, column, bounds)
            bound_burns(narrow, count, burns, bounds)
            fold(bounds)
            for kind in range(4):
                for run in range(whole_groups(count) // GROUP):
                    out[kind, first // GROUP + run, i] = bounds.each[kind * (LANES // GROUP) + run]


@stage
def pose_narrow(narrow: Record, count: int, start: Start, table: Floats, column: int) -> None:
    """A lane with no flight time gets a time of 0. One past the row's end only lowers a bound."""
    for j in range(whole_groups(count)):
        k = np.uint64(column + j)
        tof = (table[0, k] - start.time[0]) + (table[LATER, k] - start.time[1])
        narrow.sine[j] = pose(narrow, j, _ends(start, table, k), tof, start.mu, start.pole)
        narrow.time[j] = float32(0) if tof < 0 else narrow.time[j]


@stage
def bound_speeds(
    narrow: Record, count: int, start: Start, table: Floats, column: int, bounds: Record
) -> None:
    for j in range(whole_groups(count)):
        k = np.uint64(column + j)
        inv_radius, body = table[INV_RADIUS, k], (table[4, k], table[5, k], table[6, k])
        v1, v2 = velocities(narrow, j, _ends(start, table, k), start.inv_radius, inv_radius)
        margin = float32(MARGIN) + float32(NEAR_LINE) / abs(narrow.sine[j])
        leaving, arriving = excess_squared(v1, start.velocity), excess_squared(v2, body)
        bounds.each[C3 * LANES + j] = _lowered(leaving, margin, start.mu * start.inv_radius)
        bounds.each[ARRIVAL * LANES + j] = _lowered(arriving, margin, start.mu * inv_radius)


@stage
def bound_burns(narrow: Record, count: int, burns: tuple[Burn, Burn], bounds: Record) -> None:
    none, doubtful = float32(math.inf), float32(DOUBTFUL)
    for j in range(whole_groups(count)):
        leaving, arriving = bounds.each[C3 * LANES + j], bounds.each[ARRIVAL * LANES + j]
        sure = (narrow.time[j] > 0) & (narrow.trial[j] < float32(FASTEST))
        sure &= abs(leaving + arriving) < none
        leaving, arriving = max(leaving, float32(0)), max(arriving, float32(0))
        total = burn_cost(leaving, burns[0]) + burn_cost(arriving, burns[1])
        other, short = none if narrow.time[j] == 0 else doubtful, narrow.sine[j] > 0
        bounds.each[C3 * LANES + j] = leaving if sure else other
        bounds.each[ARRIVAL * LANES + j] = arriving if sure else other
        bounds.each[SHORT_WAY * LANES + j] = (total if short else none) if sure else other
        bounds.each[LONG_WAY * LANES + j] = (none if short else total) if sure else other


@stage
def fold(bounds: Record) -> None:
    """Leave the least of each run at the start of `each`. Four halvings make a GROUP one."""
    _halve(bounds.each, bounds.folded, 2 * LANES)
    _halve(bounds.folded, bounds.each, LANES)
    _halve(bounds.each, bounds.folded, LANES // 2)
    _halve(bounds.folded, bounds.each, LANES // 4)


@inline
def _halve(values: Floats, least: Floats, count: int) -> None:
    for j in range(count):
        least[j] = min(values[2 * j], values[2 * j + 1])


@inline
def _lowered(square: Real, margin: Real, potential: Real) -> Real:
    """w^2 - 2 margin w (w + escape), or less: 2 w escape <= w^2 / TYPICAL + TYPICAL escape^2."""
    return square - margin * (float32(2 + 1 / TYPICAL) * square + float32(2 * TYPICAL) * potential)


@inline
def _ends(start: Start, table: Floats, k: np.uint64) -> Ends:
    return start.direction, start.radius, (table[1, k], table[2, k], table[3, k]), table[RADIUS, k]


@routine
def _start(origins: Floats, k: int, rules: Rules, shrink: float) -> Start:
    origin = prepare_origin(origins, k, rules)
    radius, mu = _in_range(origin.radius * shrink), rules.mu * shrink
    return Start(
        _in_two(origin.time * shrink),
        _single(origin.direction),
        float32(radius),
        float32(1 / radius),
        _single(origin.velocity),
        _single(origin.pole),
        float32(mu if SIZES[0] ** 2 < mu < SIZES[1] ** 2 else math.nan),
    )


@inline
def _cheaper(burn: Burn) -> Burn:
    """In single precision, and lower by more than that rounds away."""
    speed = burn.orbit_speed + ROUNDING * math.sqrt(burn.escape_squared)
    return Burn(float32(burn.escape_squared), float32(speed), float32(burn.weight))


@inline
def _in_two(time: float) -> tuple[Real, Real]:
    """A date, and how much later it is than that. A flight time is then not lost in rounding."""
    return float32(time), float32(time - float32(time))


@inline
def _single(a: Vector) -> Vector:
    return float32(a[0]), float32(a[1]), float32(a[2])


@inline
def _in_range(length: float) -> float:
    return length if SIZES[0] < length < SIZES[1] else math.nan
