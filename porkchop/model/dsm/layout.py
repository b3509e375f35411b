"""Paths with one impulse, as the columns of a table, and what follows from their two coasts."""

import math

import numpy as np

from porkchop.base.aliases import Array, Floats
from porkchop.model.cellwise import least_radius
from porkchop.model.coast import norm, swept

# The velocities at the ends, in km/s. The seconds to the impulse, its place, and the impulse.
V1, V2, DELAY, PLACE, IMPULSE = slice(0, 3), slice(3, 6), 6, slice(7, 10), slice(10, 13)
ANGLE, CLOSEST = 13, 14  # The radians swept, and the least distance from the centre.
FIELDS = 15


def make_paths(
    ends: tuple[Floats, Floats, Floats, Floats],
    middle: tuple[Floats, Floats, Floats],
    delay: Floats,
    time: Floats,
    mu: float,
) -> Floats:
    """The table for (r1, v1, r2, v2), and the position and both velocities at the impulse."""
    (r1, v1, r2, v2), (r, before, after) = ends, middle
    angle, closest = 0.0 * time, norm(r)
    for start, v, end, w, taken in ((r1, v1, r, before, delay), (r, after, r2, v2, time - delay)):
        own = swept(start, v, end, taken, mu)
        least = least_radius(start, v, end, w, own > math.pi, own > math.tau, mu)
        angle, closest = angle + own, np.minimum(closest, least)
    return np.vstack([v1, v2, delay, r, after - before, angle, closest])


def own_paths(tables: Floats, index: Array) -> Floats:
    """From several tables, each cell's path in the one that `index` gives for it."""
    if len(tables) == 1:
        return np.asarray(tables[0])
    return np.asarray(np.take_along_axis(tables, index.clip(0)[None, None], axis=0)[0])
