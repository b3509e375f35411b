"""The shape of each arc in a tile, and the directions at its ends.

Vectors have their three components along the first axis.
"""

import math
from collections.abc import Callable

import numpy as np

from porkchop.base.aliases import Array, Floats, Mask
from porkchop.base.constants import ECLIPTIC_TO_ICRF, ICRF_POLE, Planet
from porkchop.model.cells import Cells
from porkchop.model.cellwise import (
    Vectors,
    angle_between,
    approach_phase,
    declination,
    least_radius,
    right_ascension,
)
from porkchop.model.coast import cross, dot, norm
from porkchop.model.dsm.layout import ANGLE, CLOSEST, IMPULSE

# If an arc's plane is this near to perpendicular to the origin's, rounding decides what "prograde"
# means, and only the solver's velocities show which way the arc goes.
POLAR = 1e-12
MANY = 0.04  # Of a tile. So many cells take longer to solve one by one than the whole tile does.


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
        count += cells.solutions & ~1
    if cells.mission.dsm:
        np.copyto(count, cells.path[ANGLE] // math.pi, "unsafe", where=cells.manoeuvred)
    return count


def transfer_angle(cells: Cells) -> Floats:
    """Degrees swept about the central body, whole revolutions included."""
    short = angle_between(cells.r1, cells.arriving[0])
    angle = np.where(long_way(cells), 360 - short, short)
    if cells.mission.rules.max_revs:
        angle += 360.0 * (cells.solutions >> 1)
    return _as_flown(cells, cells.blanked(angle), lambda path: np.degrees(path[ANGLE]))


def closest_distance(cells: Cells) -> Floats:
    ends = cells.r1, cells.v1, cells.arriving[0], cells.v2
    least = least_radius(*ends, long_way(cells), cells.solutions > 1, cells.mission.mu)
    return _as_flown(cells, cells.blanked(least), lambda path: path[CLOSEST])


def dv_dsm(cells: Cells) -> Floats:
    return _as_flown(cells, np.where(cells.ok, 0.0, np.nan), lambda path: norm(path[IMPULSE]))


def _as_flown(cells: Cells, ballistic: Floats, of_path: Callable[[Floats], Floats]) -> Floats:
    if not cells.mission.dsm:
        return ballistic
    return np.where(cells.manoeuvred, of_path(cells.path), ballistic)


def below_surface(cells: Cells) -> Mask:
    """Which arcs pass below the surface. Only those of low angular momentum need their velocities.

    If the origin has angular momentum h and speed v, an arc with excess speed w has an angular
    momentum of at least h - r w, and a speed of at most v + w.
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


def dla(cells: Cells) -> Floats:
    return declination(cells.v1, cells.origin_velocity, *_origin_axes(cells))


def rla(cells: Cells) -> Floats:
    return right_ascension(cells.v1, cells.origin_velocity, *_origin_axes(cells)[:2])


def daa(cells: Cells) -> Floats:
    return declination(cells.v2, cells.arriving[1], *_target_axes(cells))


def raa(cells: Cells) -> Floats:
    return right_ascension(cells.v2, cells.arriving[1], *_target_axes(cells)[:2])


def phase_angle(cells: Cells) -> Floats:
    place, velocity = cells.arriving
    return approach_phase(cells.v2, velocity, place, cells.strips(cells.earth_sun[3:]))


def earth_distance(cells: Cells) -> Floats:
    return _seen_from_earth(cells, 0)


def sun_earth_angle(cells: Cells) -> Floats:
    return _seen_from_earth(cells, 1)


def _seen_from_earth(cells: Cells, which: int) -> Floats:
    if cells.mission.planet_end == "target":  # Each arc then ends at a place of its own.
        return cells.blanked(_sight(cells.r2, cells.strips(cells.earth_sun).array())[which])
    return cells.blanked(cells.strips(cells.of_tables(_sights)[which]).array())


def _sights(cells: Cells) -> Floats:
    return _sight(cells.targets[1:4], cells.earth_sun)


def _sight(place: Floats, earth_sun: Floats) -> Floats:
    """A place's distance from Earth, and its angle from the Sun as seen from there."""
    earth, sun = earth_sun[:3], earth_sun[3:]
    distance, angle = norm(place - earth), angle_between(sun - earth, place - earth)
    return np.stack([distance, np.where(distance > 0, angle, np.nan)])


def inclination(cells: Cells) -> Floats:
    """The inclination of each arc to the centre's equator, in degrees."""
    mission = cells.mission
    seconds = cells.depart if mission.planet_end == "target" else cells.arrive
    pole = _equator(mission.center, mission.center_planet, seconds)[2]
    tilt = angle_between(cross(cells.r1, cells.v1), pole)
    return tilt.round(10)  # So that 28.5 does not exceed 28.5.


def _unit(a: Floats) -> Floats:
    return a / np.maximum(norm(a), np.finfo(float).tiny)


def _origin_axes(cells: Cells) -> Floats:
    axes = cells.of_tables(_origin_equators)
    return axes[..., None] if axes.shape[-1] == 1 else axes[..., cells.rows[:, :1]]


def _target_axes(cells: Cells) -> list[Vectors]:
    axes = cells.of_tables(_target_equators)
    return [axis[..., None] if axis.shape[-1] == 1 else cells.strips(axis) for axis in axes]


def _origin_equators(cells: Cells) -> Floats:
    return _equator(cells.mission.center, cells.mission.origin_planet, cells.origins[0])


def _target_equators(cells: Cells) -> Floats:
    return _equator(cells.mission.center, cells.mission.target_planet, cells.targets[0])


def _equator(center: str, known: Planet | None, seconds: Floats) -> Floats:
    """The three axes of a planet's equator of date, with x at its ascending node on the ICRF's.

    Earth, and any body without a known pole, keep the ICRF itself, once for all dates.
    """
    if known is None or known.pole == ICRF_POLE:
        axes = np.eye(3).reshape(3, 3, *[1] * seconds.ndim)
    else:
        axes = np.moveaxis(known.pole.axes(seconds), (-2, -1), (0, 1))
    if center == "sun":  # Not by a matrix product, whose rounding may depend on how many there are.
        terms = (np.multiply.outer(ECLIPTIC_TO_ICRF[k], axes[:, k]) for k in range(3))
        axes = np.swapaxes(sum(terms), 0, 1)
    return np.ascontiguousarray(axes)
