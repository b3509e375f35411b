"""Reading bodies into the state tables that the kernel takes."""

import math

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import PorkchopError
from porkchop.bodies.lookup import body, quiet_state, warn_if_old
from porkchop.bodies.protocol import Body
from porkchop.model.lunar.ends import CentralBody
from porkchop.model.mission import Bodies, Mission

DATES_AT_ONCE = 65_536  # Bounds the scratch memory of an ephemeris read, and the wait for Ctrl-C.
SAME_STATE = 1e-9  # Relative. Two reads of one source differ by rounding; two sources, by more.


def state_table(source: Body, seconds: Floats, partial: bool = False) -> Floats:
    """A (7, n) table with rows t, x, y, z, vx, vy, vz.

    Times are rounded to the microsecond, so a date that a user reads back names the same state.
    If `partial`, the states are NaN on dates that the body does not cover.
    """
    first, last = coverage(source) if partial else (-math.inf, math.inf)
    if partial and not (inside := (seconds >= first) & (seconds <= last)).all():
        table = np.full((7, len(seconds)), np.nan)
        table[0], table[:, inside] = seconds, state_table(source, seconds[inside])
        return table
    table = np.empty((7, len(seconds)))
    for start in range(0, len(seconds), DATES_AT_ONCE):
        part = slice(start, start + DATES_AT_ONCE)
        dates = to_datetime(seconds[part])
        r, v = quiet_state(source, dates)
        table[0, part], table[1:4, part], table[4:7, part] = to_seconds(dates), r.T, v.T
    return table


def warn_of_old_elements(bodies: Bodies, origins: Floats, targets: Floats) -> None:
    """Give the warnings that `state_table` holds back, for the state tables of a result."""
    for source, table in zip(bodies, (origins, targets), strict=True):
        warn_if_old(source, table[0])


def coverage(source: Body) -> tuple[float, float]:
    """The first and last time at which a body has states, in seconds; infinite for an orbit."""
    span = getattr(source, "span", None)
    if span is None:
        return -math.inf, math.inf
    first, last = to_seconds(np.array(span))
    return float(first), float(last)


def read_earth_sun(mission: Mission, seconds: Floats) -> Floats:
    """A (6, n) table of Earth's and the Sun's `positions`."""
    distinct, columns = np.unique(seconds, return_inverse=True)
    earth_sun = [positions(name, mission, distinct) for name in ("earth", "sun")]
    return np.concatenate(earth_sun)[:, columns]


def recover_bodies(mission: Mission, origins: Floats, targets: Floats) -> Bodies | None:
    """Look a saved mission's bodies up by name, if that gives the very states that were saved."""
    found: list[Body] = []
    for name, table in ((mission.origin, origins), (mission.target, targets)):
        if name == getattr(mission, mission.planet_end or "", None):
            found.append(CentralBody(name, mission.center))
            continue
        saved = table[:, np.isfinite(table[1])][:, [0, -1]]
        try:
            found.append(body(name, center=mission.center, ephemeris=mission.ephemeris or None))
            fresh = state_table(found[-1], saved[0])
        except (PorkchopError, IndexError):
            return None
        if not np.abs(fresh - saved)[1:4].max() <= SAME_STATE * np.abs(saved[1:4]).max():
            return None
    return found[0], found[1]


def positions(name: str, mission: Mission, seconds: Floats) -> Floats:
    """A planet's positions from the mission's centre, as three rows; NaN with no ephemeris."""
    if name == mission.center:
        return np.zeros((3, len(seconds)))
    for ephemeris in dict.fromkeys([mission.ephemeris or None, None]):
        try:
            return state_table(body(name, center=mission.center, ephemeris=ephemeris), seconds)[1:4]
        except PorkchopError:
            continue
    return np.full((3, len(seconds)), np.nan)
