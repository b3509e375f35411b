"""Detect arcs that only follow the origin's own orbit. They cost little, but are not transfers."""

import math

import numpy as np

from porkchop.base.aliases import Floats, Mask
from porkchop.bodies.physical import tabled
from porkchop.model.arc_geometry import dv_dsm
from porkchop.model.cells import Cells
from porkchop.model.coast import cross, dot, norm
from porkchop.model.dsm.layout import DELAY
from porkchop.model.states import positions

# Degrees along its orbit: two days for Earth. A body met again this close to where it was left is
# in resonance, and every plane through it serves. Lambert's problem picks one by the few thousand
# kilometres of perturbation in the chord, and so gives excess velocities that mean nothing.
SAME_PLACE = 2.0

# Of the body's own speed: 0.3 km/s for Earth. A slower arc back to the same body is that body's own
# orbit. Both ends of a return lie in that orbit's plane, so a faster excess across it comes of
# perturbations alone, which tilt the arc at will when the ends are opposite.
OWN_ORBIT = 0.01

ROUNDING = 1e-9  # Of the origin's speed. A phasing manoeuvre of a millimetre a second is far more.
PATH_POINTS = 32  # At which an arc is compared with the origin's sphere of influence.


def is_own_orbit(cells: Cells) -> Mask:
    """The arcs that never leave the origin, or that return to it on no orbit of their own."""
    if cells.mission.lunar:
        return np.zeros(cells.shape, bool)
    c3, vinf_arrive, _ = cells.solved
    idle = c3 + vinf_arrive**2 < (ROUNDING * norm(cells.origin_velocity)) ** 2
    if not cells.mission.returns:
        return idle | stays_in_sphere(cells)
    own = resonant(cells) | np.logical_or(*riding_or_tilted(cells))
    if cells.mission.dsm:  # Such a path chooses its own plane, wherever its ends lie.
        moves = np.maximum(np.maximum(np.sqrt(c3), vinf_arrive), dv_dsm(cells))
        own = np.where(cells.manoeuvred, moves < OWN_ORBIT * norm(cells.origin_velocity), own)
    return idle | (cells.ok & own)


def resonant(cells: Cells) -> Mask:
    """Which returns end where they began."""
    return norm(cells.r2 - cells.r1) < math.radians(SAME_PLACE) * norm(cells.r1)


def riding_or_tilted(cells: Cells) -> tuple[Mask, Mask]:
    """Which returns ride along on the body's own orbit, and which are tilted out of its plane."""
    pole = cross(cells.r1, cells.origin_velocity)
    across = (dot(cells.v1, pole) / norm(pole)) ** 2
    slow = (OWN_ORBIT * norm(cells.origin_velocity)) ** 2
    return cells.solved.c3 - across < slow, across > slow


def stays_in_sphere(cells: Cells) -> Mask:
    """Which arcs lie wholly within the sphere of influence of their origin."""
    mission, origin = cells.mission, cells.mission.origin_planet
    # No planet comes so near, and a moon is warned of.
    if origin is None or tabled(mission.target_planet):
        return np.zeros(cells.shape, bool)
    share = (origin.gm / mission.mu) ** 0.4  # Laplace's, of the distance.

    def flown(r: Floats, v: Floats, seconds: Floats) -> Floats:
        from porkchop.twobody.propagation import propagate

        r, v = np.moveaxis(r, 0, -1), np.moveaxis(v, 0, -1)
        return np.moveaxis(propagate(r, v, seconds, mission.mu, threads=1)[0], -1, 0)

    def inside(few: Cells, points: Floats, seconds: Floats) -> Mask:
        if tabled(origin):
            body = positions(mission.origin, mission, seconds.ravel()).reshape(points.shape)
        else:  # No ephemeris knows it by name.
            body = flown(few.r1, few.origin_velocity, seconds - few.depart)
        return np.asarray((norm(points - body) < share * norm(few.r1)).all(axis=1, keepdims=True))

    def all_the_way(few: Cells) -> Mask:
        times = (few.arrive - few.depart) * np.arange(1, PATH_POINTS) / PATH_POINTS
        path = flown(few.r1, few.v1, times)
        if mission.dsm:
            after = few.manoeuvred & (times > few.path[DELAY])
            path = np.where(after, flown(few.r2, few.v2, few.depart + times - few.arrive), path)
        return inside(few, path, few.depart + times)

    # A probe drifts off at about its excess speed for a radian of the orbit, so most soon leave.
    distance = norm(cells.r1)
    drift = np.minimum(cells.arrive - cells.depart, distance / norm(cells.origin_velocity))
    slow = cells.solved.c3 * drift**2 < (3 * share * distance) ** 2
    return cells.narrowed(cells.narrowed(slow, lambda c: inside(c, c.r2, c.arrive)), all_the_way)
