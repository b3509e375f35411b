"""A bound on the two excess speeds together that needs no solve, since it holds for any conic.

With u1 and u2 the directions of the ends, an arc's velocities v1 and v2 have no part along
n = u1 x u2, and equal parts along g = u2 - u1. So for bodies with velocities V1 and V2,

    (|v1 - V1| + |v2 - V2|)^2 >= (|V1 . n| + |V2 . n|)^2 / n^2 + ((V1 - V2) . g)^2 / g^2
"""

import math

import numpy as np
from numpy import float32

from porkchop_kernels.grid.rules import Rules
from porkchop_kernels.jit import inline, stage
from porkchop_kernels.lambert.block import LANES, Record, whole_groups
from porkchop_kernels.lambert.time_equation import Real
from porkchop_kernels.screen.tables import End, Singles, end_at
from porkchop_kernels.vectors import cross, dot, subtract, unsigned

# A byte for each cell, which can also be read eight at a time. Two arrays may not overlap.
PASSED = np.dtype(
    {"names": ["cells", "eights"], "formats": [f"{LANES}u1", f"{LANES // 8}u8"], "offsets": [0, 0]}
)
IN_LINE = 1e-5  # Of n^2. Rounding then turns n by under 1e-4 radians.
SPARE = 3e-3  # Of the speeds: well over what that turn can move.


@inline
def fastest(cost: float, rules: Rules, speed: Real) -> Real:
    """The most that the excess speeds can add up to, if their two burns cost no more than this.

    The burns' square roots add up to at least that of the summed speeds (Minkowski's inequality).
    """
    total = cost + rules.depart.orbit_speed + rules.arrive.orbit_speed
    escape = math.sqrt(rules.depart.escape_squared) + math.sqrt(rules.arrive.escape_squared)
    return float32((1 + SPARE) * math.sqrt(total * total - escape * escape) + SPARE * speed)


@stage
def sift(origin: End, targets: Singles, column: int, count: int, most: Real, out: Record) -> None:
    """Write 0 for each cell whose excess speeds surely add up to over `most`, and otherwise 1."""
    for j in range(whole_groups(count)):
        target = end_at(targets, unsigned(column + j))
        n, g = (
            cross(origin.direction, target.direction),
            subtract(target.direction, origin.direction),
        )
        across = abs(dot(origin.velocity, n)) + abs(dot(target.velocity, n))
        along, n2, g2 = dot(subtract(origin.velocity, target.velocity), g), dot(n, n), dot(g, g)
        over = across * across * g2 + along * along * n2 > most * most * n2 * g2
        out.cells[j] = not (over & (n2 > float32(IN_LINE)))
