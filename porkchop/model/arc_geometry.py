"""The shape of each arc in a tile, and the directions at its ends.

Vectors have their three components along the first axis.
"""

import numpy as np

from porkchop.base.aliases import Floats, Mask
from porkchop.base.constants import ECLIPTIC_TO_ICRF, ICRF_POLE, planet
from porkchop.model.cells import Cells
from porkchop_kernels.grid.rules import passes_periapsis

# An arc's plane this near to square with the origin's leaves "prograde" to rounding, and only the
# solver knows which way it went.
POLAR = 1e-12
MANY = 0.25  # Of a tile. So many cells take longer to solve one by one than the whole tile does.


def dot(a: Floats, b: Floats) -> Floats:
    product: Floats = np.einsum("k...,k...->...", a, b)
    return product


def cross(a: Floats, b: Floats) -> Floats:
    return np.stack([a[i] * b[j] - a[j] * b[i] for i, j in ((1, 2), (2, 0), (0, 1))])


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def angle_between(a: Floats, b: Floats) -> Floats:
    """In degrees, and as accurate near 0 and 180 as anywhere."""
    return np.degrees(np.arctan2(norm(cross(a, b)), dot(a, b)))


def long_way(cells: Cells) -> Mask:
    """Whether an arc's last, partial revolution exceeds 180 degrees.

    A prograde arc does if the target lies behind the origin, which takes no velocities to tell.
    """
    ahead = cross(cross(cells.r1, cells.origin_velocity), cells.r1)
    lead = dot(ahead, cells.r2)
    long = lead < 0 if cells.mission.prograde else lead > 0
    reach = np.fmax.reduce(np.abs(cells.r2[:, :, [0, -1]]), axis=None)
    doubtful = np.abs(lead, out=lead) <= POLAR * reach * norm(ahead)
    if doubtful.any():
        few = cells.pick(*np.nonzero(doubtful))
        sine = dot(cross(few.r1, few.r2), _unit(cross(few.r1, few.v1)))
        long[doubtful] = (sine < -POLAR * norm(few.r1) * norm(few.r2))[:, 0]
    return long


def transfer_angle(cells: Cells) -> Floats:
    """Degrees swept about the central body, whole revolutions included."""
    short = angle_between(cells.r1, cells.r2)
    whole = 360.0 * (cells.sheets >> 1)
    return np.where(cells.ok, np.where(long_way(cells), 360 - short, short) + whole, np.nan)


def closest_distance(cells: Cells) -> Floats:
    """The periapsis radius p / (1 + e) if the arc passes periapsis, else its nearer end's."""
    mu, r1, r2 = cells.mission.mu, norm(cells.r1), norm(cells.r2)
    h = norm(cross(cells.r1, cells.v1))
    climb1, climb2 = dot(cells.r1, cells.v1), dot(cells.r2, cells.v2)
    passes = passes_periapsis(climb1, climb2, long_way(cells), cells.sheets)
    with np.errstate(divide="ignore", invalid="ignore"):
        e = np.hypot(h * h / (mu * r1) - 1, h * climb1 / (mu * r1))
    periapsis = np.where(passes, h * h / (mu * (1 + e)), np.inf)
    return np.where(cells.ok, np.minimum(periapsis, np.minimum(r1, r2)), np.nan)


def below_surface(cells: Cells) -> Mask:
    """Only an arc that sheds much of the origin's angular momentum needs its velocities read.

    One with excess speed w has at least h - r w of it, and a speed of at most v + w.
    """
    surface, mu, r = cells.mission.rules.surface, cells.mission.mu, norm(cells.r1)
    with np.errstate(divide="ignore", invalid="ignore"):
        fall = np.sqrt(2 * mu * surface * np.maximum(1 - surface / r, 0))
        spare = norm(cross(cells.r1, cells.origin_velocity)) - fall
        safe = (spare - surface * norm(cells.origin_velocity)) / (r + surface)
    doubtful = (cells.solved.c3 >= np.maximum(safe, 0) ** 2) | (norm(cells.r2) < surface)
    if doubtful.mean() > MANY:
        return closest_distance(cells) < surface
    return cells.narrowed(doubtful, lambda few: closest_distance(few) < surface)


def departure_asymptote(cells: Cells) -> Floats:
    """The excess velocity at departure, on the origin's equator."""
    excess = cells.impulse_depart
    return _on_equator(excess, cells.mission.center, cells.mission.origin_planet, cells.depart)


def arrival_asymptote(cells: Cells) -> Floats:
    """The excess velocity at arrival, on the target's equator."""
    excess = cells.v2 - cells.target_velocity
    return _on_equator(excess, cells.mission.center, cells.mission.target_planet, cells.arrive)


def declination(a: Floats) -> Floats:
    angle: Floats = np.arctan2(a[2], np.hypot(a[0], a[1]))
    return np.degrees(angle)


def right_ascension(a: Floats) -> Floats:
    """From 0 to 360 degrees."""
    angle: Floats = np.degrees(np.arctan2(a[1], a[0]))
    return np.where(angle < 0, angle + 360, angle)


def _unit(a: Floats) -> Floats:
    return a / np.maximum(norm(a), np.finfo(float).tiny)


def _on_equator(a: Floats, center: str, name: str | None, seconds: Floats) -> Floats:
    """Turn a vector to a planet's equator of date, with x at its ascending node on the ICRF's.

    Earth, and any body without a known pole, keep the ICRF itself.
    """
    if center == "sun":
        a = np.einsum("jk,k...->j...", ECLIPTIC_TO_ICRF, a)
    known = planet(name or "")
    if known is None or known.pole is ICRF_POLE:
        return a
    axes = np.moveaxis(known.pole.axes(seconds), (-2, -1), (0, 1))
    return np.stack([dot(axis, a) for axis in axes])
