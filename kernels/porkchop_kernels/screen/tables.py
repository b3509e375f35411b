"""States in single precision. Lengths and times are multiplied by `shrink`, so speeds stay."""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32
from numpy.typing import NDArray

from porkchop_kernels.grid.cell import state
from porkchop_kernels.grid.row import INV_RADIUS, RADIUS, pad, prepare_origin
from porkchop_kernels.grid.rules import Rules
from porkchop_kernels.jit import inline, kernel_stage
from porkchop_kernels.lambert.block import GROUP
from porkchop_kernels.lambert.time_equation import Real
from porkchop_kernels.vectors import Floats, Vector, dot, norm, scale, unsigned

Singles = NDArray[np.float32]
Units = tuple[float, float]  # The date from which times count, and `shrink`.

# Rows beyond those of `prepare_targets`: what the date in row 0 has lost to rounding, and in a
# table of origins the pole, the hypotenuse of its speed and the escape speed, and mu.
LATER, POLE, SPEED, MU = INV_RADIUS + 1, INV_RADIUS + 2, INV_RADIUS + 5, INV_RADIUS + 6
SIZES = (1e-6, 1e6)  # Between them, products of several lengths fit in single precision.


class End(NamedTuple):
    time: Real
    later: Real
    direction: Vector
    radius: Real
    inv_radius: Real
    velocity: Vector


@inline
def end_at(table: Singles, k: int) -> End:
    time, direction, velocity = state(table, k)  # type: ignore[arg-type]
    return End(time, table[LATER, k], direction, table[RADIUS, k], table[INV_RADIUS, k], velocity)


@kernel_stage
def narrow_origins(origins: Floats, first: int, units: Units, rules: Rules, table: Singles) -> None:
    narrow_states(origins, first, units, table)
    mu = rules.mu * units[1]
    for k in range(table.shape[1] - GROUP):
        origin = prepare_origin(origins, first + k, rules)
        table[POLE, k], table[POLE + 1, k], table[POLE + 2, k] = origin.pole
        squared = dot(origin.velocity, origin.velocity) + 2 * rules.mu * origin.inv_radius
        table[SPEED, k] = math.sqrt(squared)
        table[MU, k] = mu if SIZES[0] ** 2 < mu < SIZES[1] ** 2 else math.nan


@kernel_stage
def narrow_states(states: Floats, first: int, units: Units, table: Singles) -> None:
    """Fill `table` from the column `first` on. Its last GROUP columns are padding."""
    count, (epoch, shrink) = table.shape[1] - GROUP, units
    for k in range(count):
        t, r, v = state(states, unsigned(first + k))
        time, length = (t - epoch) * shrink, norm(r)
        table[0, k], table[LATER, k] = time, time - float32(time)
        table[RADIUS, k] = length * shrink if SIZES[0] < length * shrink < SIZES[1] else math.nan
        table[INV_RADIUS, k] = (1 / length) * (1 / shrink)
        table[1, k], table[2, k], table[3, k] = scale(1 / length, r)
        table[4, k], table[5, k], table[6, k] = v
    pad(table, count)
