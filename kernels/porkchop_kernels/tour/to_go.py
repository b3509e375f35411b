"""About the least that the rest of a tour can cost, worked out backward from its end.

A table is indexed by the date, the excess speed, the pump angle between the excess velocity and the
body's own, and a run of launch dates, which sets the latest arrival. It leaves out the crank angle,
so it is hopeful. But speed and pump fix the orbit's energy, as on Tisserand's graph, and so it
rules out most labels.
"""

import math

import numpy as np

from porkchop_kernels.jit import inline, kernel
from porkchop_kernels.tour.prices import (
    COST,
    IN,
    LEAVE,
    OUT,
    REACH,
    SHARE,
    TURNING,
    Joint,
    Rows,
    at_speed,
    vector,
    velocity,
)
from porkchop_kernels.vectors import Vector, dot

SPEEDS, PUMPS = 40, 12


@inline
def cell_of(excess: Vector, body: Vector, width: float) -> tuple[int, int]:
    """The bins of speed, each `width` wide, and of pump, to within four degrees."""
    squared, ahead = dot(excess, excess), dot(excess, body) / math.sqrt(dot(body, body))
    side = math.sqrt(max(squared - ahead * ahead, 1e-30))
    pump = 0.5 * PUMPS * (1.0 - ahead / (abs(ahead) + side))
    return int(min(math.sqrt(squared) / width, SPEEDS - 1)), int(min(pump, PUMPS - 1))


@kernel
def leave_by(
    arcs: Rows, origin: Rows, target: Rows, later: Rows, joint: Joint, leaving: Rows
) -> None:
    """Lower the table of ways to leave a body, by arcs to another whose own table is `later`."""
    runs = later.shape[3]
    for k in range(len(arcs)):
        date, reach, out = int(arcs[k, LEAVE]), int(arcs[k, REACH]), vector(arcs, k, OUT)
        speed, pump = cell_of(vector(arcs, k, IN), velocity(target, reach), joint.width)
        if not later[reach, speed, pump, runs - 1] < math.inf:
            continue
        body, b2 = velocity(origin, date), dot(out, out)
        w = arcs[k, TURNING] * joint.leverage
        # A manoeuvre at the far apse lets it leave more slowly, or faster.
        reach2, own = 2.0 * w * joint.spare, int(math.sqrt(b2) / joint.width)
        first = int(math.sqrt(max(b2 - reach2, 0.0)) / joint.width)
        for n in range(first, min(int(math.sqrt(b2 + reach2) / joint.width), own + SPEEDS) + 1):
            v, price = out, np.float64(arcs[k, COST])
            if n != own:
                v, a = at_speed(body, out, (n + 0.5) * joint.width)
                price += abs(b2 - a * a) / (2.0 * w)
            i, j = cell_of(v, body, joint.width)
            for run in range(runs):
                total = later[reach, speed, pump, run] + price
                leaving[date, i, j, run] = min(leaving[date, i, j, run], total)


@kernel
def arrive_for(leaving: Rows, joint: Joint, arriving: Rows) -> None:
    """From the ways to leave a body, lower the table of ways to arrive there for a flyby."""
    runs, turned = leaving.shape[3], np.empty(leaving.shape[2:], np.float32)
    for date in range(len(leaving)):
        for i in range(SPEEDS):
            b, found = (i + 0.5) * joint.width, False
            most = 2.0 * math.asin(1.0 / (1.0 + joint.rho * (b - 0.5 * joint.width) ** 2))
            turned.fill(math.inf)
            for j in range(PUMPS):
                if leaving[date, i, j, runs - 1] < math.inf:
                    found = True
                    for pump in range(PUMPS):
                        price = SHARE * b * max((abs(pump - j) - 1) * math.pi / PUMPS - most, 0.0)
                        for run in range(runs):
                            total = leaving[date, i, j, run] + price
                            turned[pump, run] = min(turned[pump, run], total)
            for speed in range(SPEEDS if found else 0):
                a = b + joint.width * (speed - i - np.sign(speed - i))
                price = abs(math.sqrt(a * a + 2.0 / joint.rho) - math.sqrt(b * b + 2.0 / joint.rho))
                for pump in range(PUMPS if price <= joint.spare else 0):
                    for run in range(runs):
                        total = turned[pump, run] + price
                        arriving[date, speed, pump, run] = min(
                            arriving[date, speed, pump, run], total
                        )
