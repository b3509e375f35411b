"""The shape of each arc in a tile, and the directions at its ends.

Vectors have their three components along the first axis.
"""

import math
from collections.abc import Callable

import numpy as np

from porkchop.base.aliases import Array, Floats, Mask
from porkchop.base.constants import ECLIPTIC_TO_ICRF, ICRF_POLE, Planet
from porkchop.model.cells import Cells
from porkchop.model.coast import cross, dot, least_radius, norm
from porkchop.model.dsm.layout import ANGLE, CLOSEST, IMPULSE

# An arc's plane this near to square with the origin's leaves "prograde" to rounding, and only the
# solver knows which way it went.
POLAR = 1e-12
MANY = 0.25  # Of a tile. So many cells take longer to solve one by one than the whole tile does.


def angle_between(a: Floats, b: Floats) -> Floats:
    """In degrees, and as accurate near 0 and 180 as anywhere."""
    return np.degrees(np.arctan2(norm(cross(a, b)), dot(a, b)))


def long_way(cells: Cells) -> Mask:
    """Whether an arc's last, partial revolution exceeds 180 degrees.

    A prograde arc does if the target lies behind the origin, which takes no velocities to tell.
    """
    if cells.mission.lunar:  # It does if it passes its apoapsis.
        outbound = cells.mission.planet_end == "origin"
        return dot(cells.r2, cells.v2) < 0 if outbound else dot(cells.r1, cells.v1) > 0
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


def half_turns(cells: Cells) -> Array:
    """How many whole half revolutions are swept."""
    count = long_way(cells).astype(np.int16)
    if cells.mission.rules.max_revs:
        count += cells.sheets & ~1
    if cells.mission.dsm:
        np.copyto(count, cells.path[ANGLE] // math.pi, "unsafe", where=cells.manoeuvred)
    return count


def transfer_angle(cells: Cells) -> Floats:
    """Degrees swept about the central body, whole revolutions included."""
    short = angle_between(cells.r1, cells.r2)
    whole = 360.0 * (cells.sheets >> 1)
    angle = np.where(cells.ok, np.where(long_way(cells), 360 - short, short) + whole, np.nan)
    return _as_flown(cells, angle, lambda path: np.degrees(path[ANGLE]))


def closest_distance(cells: Cells) -> Floats:
    ends = cells.r1, cells.v1, cells.r2, cells.v2
    least = least_radius(*ends, long_way(cells), cells.sheets > 1, cells.mission.mu)
    return _as_flown(cells, np.where(cells.ok, least, np.nan), lambda path: path[CLOSEST])


def dv_dsm(cells: Cells) -> Floats:
    return _as_flown(cells, np.where(cells.ok, 0.0, np.nan), lambda path: norm(path[IMPULSE]))


def _as_flown(cells: Cells, ballistic: Floats, of_path: Callable[[Floats], Floats]) -> Floats:
    if not cells.mission.dsm:
        return ballistic
    return np.where(cells.manoeuvred, of_path(cells.path), ballistic)


def below_surface(cells: Cells) -> Mask:
    """Only an arc that sheds much of the origin's angular momentum needs its velocities read.

    One with excess speed w has at least h - r w of it, and a speed of at most v + w.
    """
    if cells.mission.lunar:
        return np.zeros(cells.shape, bool)
    surface, mu, r = cells.mission.rules.surface, cells.mission.mu, norm(cells.r1)
    with np.errstate(divide="ignore", invalid="ignore"):
        fall = np.sqrt(2 * mu * surface * np.maximum(1 - surface / r, 0))
        spare = norm(cross(cells.r1, cells.origin_velocity)) - fall
        safe = (spare - surface * norm(cells.origin_velocity)) / (r + surface)
    doubtful = (cells.solved.c3 >= np.maximum(safe, 0) ** 2) | (norm(cells.r2) < surface)
    if cells.mission.dsm or doubtful.mean() > MANY:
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


def inclination(cells: Cells) -> Floats:
    """That of each arc to the centre's equator, in degrees."""
    mission = cells.mission
    seconds = cells.depart if mission.planet_end == "target" else cells.arrive
    normal = _on_equator(cross(cells.r1, cells.v1), mission.center, mission.center_planet, seconds)
    return np.asarray(90 - declination(normal).round(10))  # So that 28.5 does not exceed 28.5.


def declination(a: Floats) -> Floats:
    angle: Floats = np.arctan2(a[2], np.hypot(a[0], a[1]))
    return np.degrees(angle)


def right_ascension(a: Floats) -> Floats:
    """From 0 to 360 degrees."""
    angle: Floats = np.degrees(np.arctan2(a[1], a[0]))
    return np.where(angle < 0, angle + 360, angle)


def _unit(a: Floats) -> Floats:
    return a / np.maximum(norm(a), np.finfo(float).tiny)


def _on_equator(a: Floats, center: str, known: Planet | None, seconds: Floats) -> Floats:
    """Turn a vector to a planet's equator of date, with x at its ascending node on the ICRF's.

    Earth, and any body without a known pole, keep the ICRF itself.
    """
    if center == "sun":
        a = np.einsum("jk,k...->j...", ECLIPTIC_TO_ICRF, a)
    if known is None or known.pole == ICRF_POLE:
        return a
    axes = np.moveaxis(known.pole.axes(seconds), (-2, -1), (0, 1))
    return np.stack([dot(axis, a) for axis in axes])
