"""A tile of lunar transfers: the call of its kernel, and the spacecraft's state at the planet."""

import math

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Array, Floats
from porkchop.model.coast import cross, dot, norm
from porkchop.model.mission import Mission
from porkchop_kernels.grid.rules import Burn, Rules
from porkchop_kernels.lunar.tiles import Way, solve_lunar_tile


def solve_lunar(
    mission: Mission,
    origins: Floats,
    targets: Floats,
    rows: NDArray[np.int64],
    rules: Rules,
    *outputs: Array,
) -> None:
    """Solve a lunar tile. The arguments after `mission` are those of the Lambert kernels."""
    outbound, tilt = mission.planet_end == "origin", mission.inclination
    way = Way(outbound, mission.periapsis, math.nan if tilt is None else math.radians(tilt))
    dates = (targets if outbound else origins)[0]
    poles = np.zeros((len(dates), 3))
    if tilt is not None and len(rows):
        first, width = (rows[:, 1], outputs[0].shape[1]) if outbound else (rows[:, 0], 1)
        used = slice(first.min(), first.max() + width)
        poles[used] = mission.constants("center", "").pole.axes(dates[used])[:, 2]
    solve_lunar_tile(origins, targets, rows, rules, way, poles, *outputs)


def periapsis(velocity: Floats, r: Floats, v: Floats) -> Floats:
    """The place of the periapsis that has this `velocity`, on the conic through r and v."""
    return cross(velocity, cross(r, v)) / dot(velocity, velocity)


def on_orbit(velocity: Floats, burn: Burn) -> Floats:
    """The velocity that a tangential burn leaves from or ends at. With no burn it is the same."""
    return velocity * (burn.orbit_speed / norm(velocity) if burn.weight else 1.0)
