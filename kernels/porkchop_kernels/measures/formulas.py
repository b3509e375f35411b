"""What is measured of an arc, in degrees and kilometres. Each function is `portable`."""

from typing import Any

import numpy as np

from porkchop_kernels.grid.rules import passes_periapsis
from porkchop_kernels.measures.arctangent import arctangent
from porkchop_kernels.measures.portable import choose, cross, dot, portable, subtract


@portable
def declination(v: Any, body: Any, x: Any, y: Any, z: Any) -> Any:
    """That of a velocity relative to a body's, on the axes x, y and z."""
    excess = subtract(v, body)
    along_x, along_y = dot(excess, x), dot(excess, y)
    return arctangent(dot(excess, z), np.sqrt(along_x * along_x + along_y * along_y))


@portable
def right_ascension(v: Any, body: Any, x: Any, y: Any) -> Any:
    """Likewise, from 0 to 360 degrees."""
    excess = subtract(v, body)
    angle = arctangent(dot(excess, y), dot(excess, x))
    return choose(angle < 0.0, angle + 360.0, angle)


@portable
def angle_between(a: Any, b: Any) -> Any:
    """As accurate near 0 and 180 degrees as anywhere."""
    normal = cross(a, b)
    return arctangent(np.sqrt(dot(normal, normal)), dot(a, b))


@portable
def approach_phase(v: Any, body: Any, r: Any, sun: Any) -> Any:
    """The craft comes from behind its excess velocity, as sunlight comes from behind its own."""
    return angle_between(subtract(v, body), subtract(r, sun))


@portable
def least_radius(r1: Any, v1: Any, r2: Any, v2: Any, long_way: Any, whole: Any, mu: float) -> Any:
    """The periapsis radius p / (1 + e) if an arc passes periapsis, else its nearer end's.

    `whole` says that it makes a whole revolution, and `long_way` that the rest is over 180 degrees.
    """
    start, climb, h, per_mu = np.sqrt(dot(r1, r1)), dot(r1, v1), cross(r1, v1), 1.0 / mu
    p = dot(h, h) * per_mu
    e_start = np.sqrt((p - start) * (p - start) + p * climb * climb * per_mu)
    passes = passes_periapsis(climb, dot(r2, v2), long_way, 2 * whole)
    periapsis = choose(passes, p * start / (start + e_start), np.inf)
    return np.minimum(periapsis, np.minimum(start, np.sqrt(dot(r2, r2))))
