"""Lower bounds on the costs of a block of arcs with no revolutions, from one step of the solver.

A speed may be wrong by its margin times the sum of itself and the escape speed from the centre.
The margin is MARGIN + NEAR_LINE / |sin(transfer angle)|. It is measured and not derived:
benchmarks/screen.py shows how much of it is used. A cell whose geometry is delicate, or whose arc
is a very fast hyperbola, may cost anything, and gets DOUBTFUL.
"""

import math

import numpy as np
from numpy import float32

from porkchop_kernels.grid.cell import excess_squared
from porkchop_kernels.grid.rules import Burn, burn_cost
from porkchop_kernels.jit import inline, stage
from porkchop_kernels.lambert.block import LANES, Ends, Record, pose, velocities, whole_groups
from porkchop_kernels.lambert.time_equation import Real
from porkchop_kernels.screen.tables import MU, POLE, End, Singles, end_at
from porkchop_kernels.vectors import unsigned

MARGIN, NEAR_LINE = 1e-4, 1e-5
FASTEST = 10.0  # Of x. Beyond it, the terms of a step overflow.
ROUNDING = 1e-6  # Of a speed at periapsis.
TYPICAL = 0.1  # An excess speed over the escape speed. Its square's margin is tightest there.
DOUBTFUL = -1.0

# The bounds: on C3, on the square of the arrival speed, and on the two burns together for the arcs
# under and over 180 degrees. Each is infinite if there is no such arc.
C3, ARRIVAL, SHORT_WAY, LONG_WAY = range(4)
BOUNDS = np.dtype([("each", float32, 4 * LANES), ("halved", float32, 2 * LANES)])

Stretch = tuple[int, int, int, int]  # Cells of one row: its origin, first target, first lane, count


@stage
def pose_stretch(narrow: Record, origins: Singles, targets: Singles, stretch: Stretch) -> None:
    """A lane whose flight time is negative gets a time of 0."""
    k, column, lane, count = stretch
    origin, mu = end_at(origins, k), origins[MU, k]
    pole = origins[POLE, k], origins[POLE + 1, k], origins[POLE + 2, k]
    for n in range(whole_groups(count)):
        j, target = unsigned(lane + n), end_at(targets, unsigned(column + n))
        tof = (target.time - origin.time) + (target.later - origin.later)
        narrow.sine[j] = pose(narrow, j, _ends(origin, target), tof, mu, pole)
        narrow.time[j] = float32(0) if tof < 0 else narrow.time[j]


@stage
def bound_speeds(
    narrow: Record, origins: Singles, targets: Singles, stretch: Stretch, bounds: Record
) -> None:
    k, column, lane, count = stretch
    origin, mu = end_at(origins, k), origins[MU, k]
    for n in range(whole_groups(count)):
        j, target = unsigned(lane + n), end_at(targets, unsigned(column + n))
        v1, v2 = velocities(narrow, j, _ends(origin, target), origin.inv_radius, target.inv_radius)
        margin = float32(MARGIN) + float32(NEAR_LINE) / abs(narrow.sine[j])
        leaving, arriving = excess_squared(v1, origin.velocity), excess_squared(v2, target.velocity)
        bounds.each[j] = _lowered(leaving, margin, mu * origin.inv_radius)
        bounds.each[unsigned(LANES + lane + n)] = _lowered(arriving, margin, mu * target.inv_radius)


@stage
def bound_burns(narrow: Record, count: int, burns: tuple[Burn, Burn], bounds: Record) -> None:
    """Complete each lane's bounds, and leave the least of each GROUP at the start of `each`."""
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
    for j in range(2 * LANES):
        bounds.halved[j] = min(bounds.each[2 * j], bounds.each[2 * j + 1])
    for j in range(LANES):
        bounds.each[j] = min(bounds.halved[2 * j], bounds.halved[2 * j + 1])
    for j in range(LANES // 2):
        bounds.halved[j] = min(bounds.each[2 * j], bounds.each[2 * j + 1])
    for j in range(LANES // 4):
        bounds.each[j] = min(bounds.halved[2 * j], bounds.halved[2 * j + 1])


@inline
def cheaper(burn: Burn) -> Burn:
    """In single precision, and lower by more than that rounds away."""
    speed = burn.orbit_speed + ROUNDING * math.sqrt(burn.escape_squared)
    return Burn(float32(burn.escape_squared), float32(speed), float32(burn.weight))  # type: ignore[arg-type]


@inline
def _lowered(square: Real, margin: Real, potential: Real) -> Real:
    """w^2 - 2 margin w (w + escape), or less: 2 w escape <= w^2 / TYPICAL + TYPICAL escape^2."""
    return square - margin * (float32(2 + 1 / TYPICAL) * square + float32(2 * TYPICAL) * potential)


@inline
def _ends(origin: End, target: End) -> Ends:
    return origin.direction, origin.radius, target.direction, target.radius
