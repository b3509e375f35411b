"""Which of a cell's solutions are allowed, and what each costs."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

# Times the cost of an arc below the surface: it then loses to any other, and keeps its digits.
SUNK = 2.0**200


class Burn(NamedTuple):
    """An impulse at the periapsis of a hyperbola, to or from a closed orbit."""

    escape_squared: float  # 2 GM / r there; 0 leaves the bare excess speed
    orbit_speed: float  # of the closed orbit there
    weight: float  # 0 for a flyby, which is free; else 1


class Rules(NamedTuple):
    """A cell holds the allowed solution whose two burns cost least; if it can, above `surface`."""

    mu: float
    prograde: bool  # with the origin's own angular momentum
    min_revs: int
    max_revs: int
    short_period: bool
    long_period: bool
    depart: Burn
    arrive: Burn
    surface: float = 0.0  # the central body's radius


def burn_cost(vinf_squared: Any, burn: Burn) -> Any:
    """weight (sqrt(vinf^2 + escape^2) - orbit speed), in a kernel or on NumPy arrays."""
    return burn.weight * (np.sqrt(vinf_squared + burn.escape_squared) - burn.orbit_speed)


def passes_periapsis(climb1: Any, climb2: Any, long_way: Any, solution: Any) -> Any:
    """From r . v at each end. An arc that rises, or falls, at both passes both apses or neither."""
    return (
        (solution > 1)
        | ((climb1 < 0) & (climb2 >= 0))
        | (((climb1 < 0) == (climb2 < 0)) & long_way)
    )


def periapsis_below(surface: float, mu: float, r: Any, climb: Any, speed_squared: Any) -> Any:
    """Whether a conic has speed to spare at `surface`, beyond what its angular momentum takes.

    It is given by one point above that: its radius, r . v and v . v.
    """
    momentum_squared = r * r * speed_squared - climb * climb
    return r * momentum_squared < surface * (r * surface * speed_squared + 2 * mu * (r - surface))


for _function in (burn_cost, passes_periapsis, periapsis_below):
    register_jitable(forceinline=True, error_model="numpy")(_function)
