"""Growing rough tours by one leg. Speeds are in km/s, and dates are places in a calendar.

A label is one way to reach a body: a date, an excess velocity and a cost. Legs are ballistic arcs,
and what a flyby cannot supply is priced, not refused, since a manoeuvre may supply it:

- A change of speed costs a burn at periapsis.
- On a return to the same body, Jacobi's integral gives a lower price. A burn at the far apse changes
  the excess speed from a to b for |b^2 - a^2| / 2w, where w is the craft's speed there in a frame
  that turns with the body.
- A turn beyond the most costs a share of the velocity that is lacking.
"""

import math
from typing import NamedTuple

import numpy as np

from porkchop_kernels.jit import inline, kernel
from porkchop_kernels.vectors import (
    Floats,
    Integers,
    Vector,
    add,
    combine,
    cross,
    dot,
    norm,
    scale,
    subtract,
    unit,
)

# The columns of arcs and of labels, which describe the arc that they came by.
LEAVE, REACH, OUT, IN, COST = 0, 1, 2, 5, 8
TURNING, ARC = 9, 10  # An arc's w, or 0 if it is no return. Its cost is that of a change of plane.
PAID, LAUNCH, PARENT, LABEL = 9, 10, 11, 12  # `PAID` is the cost of the mismatches alone.

SHARE = 0.6  # Of a lacking velocity. Moving the dates and a manoeuvre's leverage save the rest.
CRANKS = 12


class Joint(NamedTuple):
    """What leaving a body may do, and what a new label must stay within.

    `rho` is the least periapsis over GM, and `free` means any direction, as at launch. With no
    `leverage` there are no manoeuvres. `longest` is the time since launch, and `last` a date.
    """

    rho: float
    free: bool
    leverage: bool
    spare: float
    dearest: float
    longest: float
    last: float


@inline
def _vector(table: Floats, n: int, k: int) -> Vector:
    return np.float64(table[n, k]), np.float64(table[n, k + 1]), np.float64(table[n, k + 2])


@inline
def _lacking(v_in: Vector, a: float, v_out: Vector, b: float, joint: Joint) -> float:
    """The price of the turn beyond the most. Chords of unit vectors stand for angles."""
    most = 1.0 / (1.0 + joint.rho * a * a) + 1.0 / (1.0 + joint.rho * b * b)
    beyond = norm(combine(b, v_in, -a, v_out)) / max(a, b) - most * min(a, b)
    return 0.0 if joint.free else SHARE * max(beyond, 0.0)


@inline
def _at_speed(body: Vector, out: Vector, speed: float) -> tuple[Vector, float]:
    """The excess velocity nearest to that size with the same period and crank, and its size."""
    size, whole = norm(body), norm(add(body, out))
    along, used = scale(1.0 / size, body), max(speed, abs(whole - size))
    side = unit(subtract(out, scale(dot(out, along), along)))
    ahead = (whole * whole - size * size - used * used) / (2.0 * size)
    return combine(ahead, along, math.sqrt(max(used * used - ahead * ahead, 0.0)), side), used


@inline
def _write(grown: Floats, count: int, labels: Floats, parent: int, extra: float) -> None:
    grown[count, COST], grown[count, PAID] = (
        labels[parent, COST] + extra,
        labels[parent, PAID] + extra,
    )
    grown[count, LAUNCH], grown[count, PARENT] = labels[parent, LAUNCH], parent


@kernel
def fly_arcs(
    labels: Floats, firsts: Integers, arcs: Floats, states: Floats, joint: Joint, grown: Floats
) -> int:
    """Give each arc the cheapest label of its date, and return how many labels that makes.

    `labels[firsts[d]:firsts[d + 1]]` are those of the date d, cheapest first, and `states` is the
    body's table for the calendar. Arcs come in order of date.
    """
    count, date, escape2 = 0, -1, 2.0 / joint.rho
    slowest = fastest = 0.0
    speeds = np.empty((2, len(labels)))  # Far from the body, and at periapsis.
    for k in range(len(arcs)):
        if arcs[k, LEAVE] != date:
            date, slowest, fastest = int(arcs[k, LEAVE]), math.inf, -math.inf
            for n in range(firsts[date], firsts[date + 1]):
                speeds[0, n] = norm(_vector(labels, n, IN))
                speeds[1, n] = math.sqrt(speeds[0, n] ** 2 + escape2)
                room = min(joint.spare - labels[n, PAID], joint.dearest - labels[n, COST])
                slowest, fastest = (
                    min(slowest, speeds[1, n] - room),
                    max(fastest, speeds[1, n] + room),
                )
        out, reach, toll = _vector(arcs, k, OUT), states[0, int(arcs[k, REACH])], arcs[k, COST]
        b2, w = dot(out, out), arcs[k, TURNING] * joint.leverage
        b, periapsis = math.sqrt(b2), math.sqrt(b2 + escape2)
        if reach > joint.last or not (w or slowest <= periapsis <= fastest):
            continue
        body = states[4, date], states[5, date], states[6, date]
        best, parent, price, lever = joint.dearest, -1, 0.0, 0.5 / w
        for n in range(firsts[date], firsts[date + 1]):
            if labels[n, COST] + toll >= best:
                break
            a, room = speeds[0, n], min(best - labels[n, COST], joint.spare - labels[n, PAID])
            burn, levered = abs(periapsis - speeds[1, n]), abs(b2 - a * a) * lever
            extra = toll + (levered if levered < burn else burn)
            if extra >= room or reach - states[0, int(labels[n, LAUNCH])] > joint.longest:
                continue
            v_out, used = out, b
            if levered < burn:
                v_out, used = _at_speed(body, out, a)
                extra += used - a
            extra += _lacking(_vector(labels, n, IN), a, v_out, used, joint)
            if extra < room:
                best, parent, price = labels[n, COST] + extra, n, extra
        if parent >= 0:
            for column in range(COST):
                grown[count, column] = arcs[k, column]
            _write(grown, count, labels, parent, price)
            count += 1
    return count


@kernel
def resonate(
    labels: Floats,
    ends: Integers,
    states: Floats,
    mu: float,
    period: float,
    joint: Joint,
    grown: Floats,
) -> int:
    """Return to the body on an orbit of this `period`, on the date `ends[d]` for the date d.

    The period fixes the angle between the excess velocity and the body's own. The crank angle about
    that is free, and several are tried. An end of -1 is none. Returns how many labels that makes.
    """
    count, axis = 0, (mu * (period / math.tau) ** 2) ** (1.0 / 3.0)
    for n in range(len(labels)):
        date, v_in = int(labels[n, REACH]), _vector(labels, n, IN)
        reach, launch = states[0, ends[date]], states[0, int(labels[n, LAUNCH])]
        if ends[date] < 0 or reach > min(joint.last, launch + joint.longest):
            continue
        r = states[1, date], states[2, date], states[3, date]
        body = states[4, date], states[5, date], states[6, date]
        a, size = norm(v_in), norm(body)
        ahead = (mu * (2.0 / norm(r) - 1.0 / axis) - size * size - a * a) / (2.0 * size)
        if not abs(ahead) < a:
            continue
        along, north, side = unit(body), unit(cross(r, body)), math.sqrt(a * a - ahead * ahead)
        room = min(
            joint.dearest - labels[n, COST], min(joint.spare - labels[n, PAID], joint.spare / 4)
        )
        for crank in range(CRANKS):
            angle = crank * math.tau / CRANKS
            across = combine(math.cos(angle), cross(along, north), math.sin(angle), north)
            v = combine(ahead, along, side, across)
            extra = _lacking(v_in, a, v, a, joint)
            if extra < room:
                grown[count, LEAVE], grown[count, REACH] = date, ends[date]
                for k in range(3):
                    grown[count, OUT + k] = grown[count, IN + k] = v[k]
                _write(grown, count, labels, n, extra)
                count += 1
    return count


@kernel
def thin(labels: Floats, width: float, launches: int, kept: Integers) -> None:
    """Keep the cheapest label of each date, bin of excess velocity and run of so many launches.

    `kept` is a hash table of their numbers, at first all -1. Its size is a power of two.
    """
    keys = np.empty(len(kept), np.int64)
    for n in range(len(labels)):
        key = int(labels[n, REACH]) * 64 + int(labels[n, LAUNCH]) // launches % 64
        for k in range(3):
            key = key * 1024 + int(labels[n, IN + k] / width + 512.5)
        slot = (key * 0x2545F4914F6CDD1D >> 24) & (len(kept) - 1)
        while kept[slot] >= 0 and keys[slot] != key:
            slot = (slot + 1) & (len(kept) - 1)
        if kept[slot] < 0 or labels[n, COST] < labels[kept[slot], COST]:
            kept[slot], keys[slot] = n, key
