"""Other starts near an optimised tour, each with one leg changed. A descent cannot reach these."""

import math
from collections.abc import Iterator

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.flybys.dsm.plan import Calendar, Hop, Plan, Sketch
from porkchop.flybys.dsm.rough_arcs import ArcRequest, rough_arcs
from porkchop.model.coast import cross, norm
from porkchop_kernels.tour.prices import OUT

TIMES, CRANKS, ARCS = 4, 6, 4  # Tried for the impulse of each lap, for a return, and of others.


def variations(plan: Plan, calendar: Calendar, sketch: Sketch) -> Iterator[Sketch]:
    for leg, hop in enumerate(plan.routes[sketch.route]):
        (start, burn, end), own = sketch.times[leg], sketch.excess[leg]
        lap = min(plan.rings[hop.origin].period, plan.rings[hop.target].period)
        count = TIMES * min(math.ceil((end - start) / lap / 2) or 1, 3) * hop.mission.dsm
        states = [
            np.append(t, calendar.state(body, t))
            for body, t in ((hop.origin, start), (hop.target, end))
        ]
        changes = [(start + (end - start) * (n + 0.5) / count, own) for n in range(count)]
        changes += [(burn, excess) for excess in _other_arcs(hop, states, own)]
        if hop.mission.returns:
            changes += [
                (burn, _cranked(states, own, n * math.tau / CRANKS)) for n in range(1, CRANKS)
            ]
        for time, velocities in changes:
            times, excess = sketch.times.copy(), sketch.excess.copy()
            times[leg, 1], excess[leg] = time, velocities
            yield sketch._replace(times=times, excess=excess)


def _other_arcs(hop: Hop, states: list[Floats], own: Floats) -> Floats:
    """The excess velocities of the arcs on the same dates whose speeds are most like the leg's."""
    flight = states[1][0] - states[0][0]
    ask = ArcRequest(
        hop.mission, hop.revs, (flight - 1, flight + 1), (math.inf, math.inf), 0.0, 0.0
    )
    arcs = rough_arcs(ask, states[0][:, None].copy(), states[1][:, None].copy(), range(1))
    excess = arcs[:, OUT : OUT + 6].reshape(-1, 2, 3).astype(float)
    unlike = np.abs(norm(excess.T) - norm(own.T)[:, None]).sum(axis=0)
    return excess[np.argsort(unlike, kind="stable")[:ARCS]]


def _cranked(states: list[Floats], own: Floats, angle: float) -> Floats:
    """Both excess velocities turned about their bodies' velocities, which keeps the periods."""
    axes = np.transpose([state[4:] / norm(state[4:]) for state in states])
    along = axes * (axes * own.T).sum(axis=0)
    turned = (own.T - along) * math.cos(angle) + cross(axes, own.T) * math.sin(angle)
    return np.transpose(along + turned)
