"""Growing rough tours by one leg. `prices` says what a label is."""

import math

import numpy as np

from porkchop_kernels.jit import inline, kernel
from porkchop_kernels.tour.prices import (
    COST,
    HOPE,
    IN,
    LAUNCH,
    LEAVE,
    OUT,
    PAID,
    PARENT,
    REACH,
    TURNING,
    Joint,
    Rows,
    at_speed,
    lacking,
    vector,
    velocity,
)
from porkchop_kernels.tour.to_go import cell_of
from porkchop_kernels.vectors import Integers, combine, cross, dot, norm, unit

CRANKS = 12
CRANK_SPARE = 0.125  # Of the spare. Some other crank angle seldom needs more.
CRANK = np.array([(math.cos(a), math.sin(a)) for a in np.arange(CRANKS) * math.tau / CRANKS])


@inline
def _write(grown: Rows, n: int, labels: Rows, parent: int, extra: float, to_go: float) -> None:
    grown[n, COST], grown[n, PAID] = labels[parent, COST] + extra, labels[parent, PAID] + extra
    grown[n, LAUNCH], grown[n, PARENT] = labels[parent, LAUNCH], parent
    grown[n, HOPE] = grown[n, COST] + to_go


@kernel
def fly_arcs(
    labels: Rows,
    firsts: Integers,
    arcs: Rows,
    origin: Rows,
    target: Rows,
    later: Rows,
    joint: Joint,
    grown: Rows,
) -> int:
    """Give each arc the most hopeful label of its date, and return how many labels that makes.

    `labels[firsts[d]:firsts[d + 1]]` are those of the date d, cheapest first. Arcs come in order of
    date. `origin` and `target` are state tables, and `later` is the target's table of costs to go.
    """
    count, date, escape2 = 0, -1, 2.0 / joint.rho
    speeds = np.empty((2, len(labels)))  # Far from the body, and at periapsis.
    for k in range(len(arcs)):
        if arcs[k, LEAVE] != date:
            date = int(arcs[k, LEAVE])
            for n in range(firsts[date], firsts[date + 1]):
                speeds[0, n] = norm(vector(labels, n, IN))
                speeds[1, n] = math.sqrt(speeds[0, n] ** 2 + escape2)
        end, toll = int(arcs[k, REACH]), arcs[k, COST]
        if firsts[date] == firsts[date + 1] or target[0, end] > joint.last:
            continue
        speed, pump = cell_of(vector(arcs, k, IN), velocity(target, end), joint.width)
        least, out = toll + later[end, speed, pump, -1], vector(arcs, k, OUT)
        b2, lever = dot(out, out), 0.5 / (arcs[k, TURNING] * joint.leverage)
        b, periapsis = math.sqrt(b2), math.sqrt(b2 + escape2)
        best, parent, price, to_go = joint.ceiling, -1, 0.0, 0.0
        for n in range(firsts[date], firsts[date + 1]):
            if not labels[n, COST] + least < best:
                break
            a, launch = speeds[0, n], int(labels[n, LAUNCH])
            burn, levered = abs(periapsis - speeds[1, n]), abs(b2 - a * a) * lever
            extra, rest = (
                toll + (levered if levered < burn else burn),
                later[end, speed, pump, launch // joint.run],
            )
            room = min(best - labels[n, COST] - rest, joint.spare - labels[n, PAID]) / joint.caution
            if extra >= room or target[0, end] - target[0, launch] > joint.longest:
                continue
            v_out, used = out, b
            if levered < burn:
                v_out, used = at_speed(velocity(origin, date), out, a)
                extra += used - a
            extra += lacking(vector(labels, n, IN), a, v_out, used, joint)
            if extra < room:
                parent, price, to_go = n, joint.caution * extra, rest
                best = labels[n, COST] + price + rest
        if parent >= 0:
            for column in range(COST):
                grown[count, column] = arcs[k, column]
            _write(grown, count, labels, parent, price, to_go)
            count += 1
    return count


@kernel
def resonate(
    labels: Rows,
    ends: Integers,
    states: Rows,
    later: Rows,
    mu: float,
    period: float,
    joint: Joint,
    grown: Rows,
) -> int:
    """Return to the body on an orbit of this `period`, on the date `ends[d]` for the date d.

    The period fixes the pump angle. The crank angle is free, and as many are tried as `grown` has
    rows for each label. An end of -1 is none. Returns how many labels that makes.
    """
    count, axis = 0, (mu * (period / math.tau) ** 2) ** (1.0 / 3.0)
    for n in range(len(labels)):
        date, launch, v_in = int(labels[n, REACH]), int(labels[n, LAUNCH]), vector(labels, n, IN)
        end = ends[date]
        if end < 0 or states[0, end] > min(joint.last, states[0, launch] + joint.longest):
            continue
        r, body = (states[1, date], states[2, date], states[3, date]), velocity(states, date)
        a, size = norm(v_in), norm(body)
        ahead = (mu * (2.0 / norm(r) - 1.0 / axis) - size * size - a * a) / (2.0 * size)
        if not abs(ahead) < a:
            continue
        along, north, side = unit(body), unit(cross(r, body)), math.sqrt(a * a - ahead * ahead)
        speed, pump = cell_of(combine(ahead, along, side, north), body, joint.width)
        to_go = later[end, speed, pump, launch // joint.run]
        room = min(joint.spare - labels[n, PAID], CRANK_SPARE * joint.spare)
        room = min(room, joint.ceiling - labels[n, COST] - to_go)
        for crank in range(len(grown) // len(labels) if room > 0.0 else 0):
            across = combine(CRANK[crank, 0], cross(along, north), CRANK[crank, 1], north)
            v = combine(ahead, along, side, across)
            extra = joint.caution * lacking(v_in, a, v, a, joint)
            if extra < room:
                grown[count, LEAVE], grown[count, REACH] = date, end
                for k in range(3):
                    grown[count, OUT + k] = grown[count, IN + k] = v[k]
                _write(grown, count, labels, n, extra, to_go)
                count += 1
    return count


@kernel
def thin(labels: Rows, width: float, launches: int, kept: Integers) -> None:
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
