"""Rough tours, and the prices of their mismatches, in km/s. A date is a place in a calendar.

A label is one way to reach a body: a date, an excess velocity and a cost. Legs are ballistic arcs,
and what a flyby cannot supply is priced, not refused, since a manoeuvre may supply it:

- A change of speed costs a burn at periapsis.
- On a return to the same body, Jacobi's integral gives a lower price. A burn at the far apse
  changes the excess speed from a to b for |b^2 - a^2| / 2w, where w is the craft's speed there in a
  frame that turns with the body.
- A turn beyond the most costs a share of the velocity that is lacking.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from porkchop_kernels.jit import inline
from porkchop_kernels.vectors import (
    Vector,
    add,
    combine,
    dot,
    norm,
    scale,
    subtract,
    unit,
)

# The columns of arcs and of labels, which describe the arc that they came by.
LEAVE, REACH, OUT, IN, COST = 0, 1, 2, 5, 8
TURNING, ARC = 9, 10  # An arc's w, or 0 if it is no return. Its cost is that of a change of plane.
# A label's cost of mismatches alone, its launch date, its parent, and its least cost in the end.
PAID, LAUNCH, PARENT, HOPE, LABEL = 9, 10, 11, 12, 13

SHARE = 0.6  # Of a lacking velocity. Moving the dates and a manoeuvre's leverage save the rest.

Rows = NDArray[np.floating[Any]]  # Single precision serves for all but the states.


class Joint(NamedTuple):
    """What leaving a body may do, and what a new label must stay within.

    `rho` is the least periapsis over GM, and `free` means any direction, as at launch. With no
    `leverage` there are no manoeuvres. `longest` is the time since launch, and `last` a date.
    `width` is that of a bin of speed in a table of costs to go, and `run` its count of launch
    dates. `caution` multiplies the prices of mismatches.
    """

    rho: float
    free: bool
    leverage: bool
    spare: float
    ceiling: float
    longest: float
    last: float
    width: float
    run: int
    caution: float = 1.0


@inline
def vector(table: Rows, n: int, k: int) -> Vector:
    return np.float64(table[n, k]), np.float64(table[n, k + 1]), np.float64(table[n, k + 2])


@inline
def lacking(v_in: Vector, a: float, v_out: Vector, b: float, joint: Joint) -> float:
    """The price of the turn beyond the most. Chords of unit vectors stand for angles."""
    most = 1.0 / (1.0 + joint.rho * a * a) + 1.0 / (1.0 + joint.rho * b * b)
    beyond = norm(combine(b, v_in, -a, v_out)) / max(a, b) - most * min(a, b)
    return 0.0 if joint.free else SHARE * max(beyond, 0.0)


@inline
def at_speed(body: Vector, out: Vector, speed: float) -> tuple[Vector, float]:
    """The excess velocity nearest to that size with the same period and crank, and its size."""
    size, whole = norm(body), norm(add(body, out))
    along, used = scale(1.0 / size, body), max(speed, abs(whole - size))
    side = unit(subtract(out, scale(dot(out, along), along)))
    ahead = (whole * whole - size * size - used * used) / (2.0 * size)
    return combine(ahead, along, math.sqrt(max(used * used - ahead * ahead, 0.0)), side), used


@inline
def velocity(states: Rows, date: int) -> Vector:
    return states[4, date], states[5, date], states[6, date]
