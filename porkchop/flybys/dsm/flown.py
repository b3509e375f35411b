"""The paths that an optimised sketch flies, and the Tour that they make."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.bodies.protocol import Body
from porkchop.flybys.advice import manoeuvres_at_ends
from porkchop.flybys.dsm.plan import Calendar, Plan, Sketch, route_of
from porkchop.flybys.itinerary import NO_BURN, Tour
from porkchop.flybys.route import SpanEnd
from porkchop.model.coast import norm
from porkchop.model.dsm.layout import ANGLE, CLOSEST, IMPULSE, make_paths
from porkchop.model.mission import MANOEUVRED
from porkchop.model.own_orbit import OWN_ORBIT
from porkchop.model.states import state_table
from porkchop.model.transfer import transfer_between
from porkchop_kernels.kepler.batch import propagate_batch

WHOLE = 0.01  # Of a revolution. A resonant return counts as either side of its whole number.
ON_BOUND = 0.01  # Seconds.


def is_valid(plan: Plan, calendar: Calendar, sketch: Sketch) -> bool:
    """Whether every leg has its revolutions, clears the centre, and is not its body's own orbit."""
    hops = plan.routes[sketch.route]
    starts = np.transpose(
        [calendar.state(h.origin, t) for h, t in zip(hops, sketch.times[:, 0], strict=True)]
    )
    ends = np.transpose(
        [calendar.state(h.target, t) for h, t in zip(hops, sketch.times[:, 2], strict=True)]
    )
    paths = _paths(plan, sketch, starts, ends)
    slow = norm(sketch.excess.T).min(axis=0) < OWN_ORBIT * norm(starts[3:])
    return all(
        hop.revs.start - WHOLE <= path[ANGLE] / math.tau <= hop.revs.stop + WHOLE
        and path[CLOSEST] >= hop.mission.rules.surface
        and not (idle and hop.mission.returns)
        for hop, path, idle in zip(hops, paths.T, slow, strict=True)
    )


def fly(plan: Plan, bodies: Sequence[Body], sketch: Sketch) -> Tour:
    """The tour of an exact sketch."""
    hops, (times, edges) = plan.routes[sketch.route], _on_bounds(plan, sketch)
    starts, ends = (
        np.hstack([state_table(bodies[getattr(h, end)], times[n, [k]]) for n, h in enumerate(hops)])
        for end, k in (("origin", 0), ("target", 2))
    )
    times[:, 0], times[:, 2] = starts[0], ends[0]
    paths = _paths(plan, sketch._replace(times=times), starts[1:], ends[1:])
    paths[IMPULSE] *= norm(paths[IMPULSE]) > NO_BURN
    legs = []
    for n, hop in enumerate(hops):
        given = replace(hop.mission, dsm=True), (bodies[hop.origin], bodies[hop.target])
        legs.append(
            transfer_between(
                *given, starts[:, n], ends[:, n], None, MANOEUVRED, paths[None, :, [n]]
            )
        )
        legs[-1].data.planned = True
    tour = Tour(route_of(hops), legs, edges)
    tour.notes += tuple(manoeuvres_at_ends(tour))
    return tour


def _paths(plan: Plan, sketch: Sketch, starts: Floats, ends: Floats) -> Floats:
    """The table of the legs' paths, from their bodies' positions and velocities."""
    (leave, burn, reach), mu = sketch.times.T, plan.mission.mu
    v1, v2 = starts[3:] + sketch.excess[:, 0].T, ends[3:] + sketch.excess[:, 1].T
    r0, v0 = (np.array(np.hstack(pair).T, order="C") for pair in ((starts[:3], ends[:3]), (v1, v2)))
    r, v, status = np.empty_like(r0), np.empty_like(r0), np.empty(len(r0), np.uint8)
    propagate_batch(r0, v0, np.append(burn - leave, burn - reach), np.array([mu]), r, v, status)
    middle = r[: len(burn)].T, v[: len(burn)].T, v[len(burn) :].T
    return make_paths((starts[:3], v1, ends[:3], v2), middle, burn - leave, reach - leave, mu)


def _on_bounds(plan: Plan, sketch: Sketch) -> tuple[Floats, list[SpanEnd]]:
    """The times, with those that lie on a bound put exactly on it; and those ends of the spans."""
    hops, times, edges = plan.routes[sketch.route], sketch.times.copy(), []
    if plan.dates is not None:
        times[:, ::2] = plan.dates.reshape(-1, 2)
        return times, []
    spans = [plan.depart, *[span for hop in hops for span in (hop.stay or (0, 0), hop.bounds)][1:]]
    # Whole microseconds first, or two dates could round apart and pass a limit between them.
    dates = to_seconds(to_datetime(times[:, ::2].flatten()))
    for n, (low, high) in enumerate(spans):
        before = dates[n - 1] if n else 0.0
        for upper, bound in ((False, before + low), (True, before + high)):
            if abs(dates[n] - bound) < ON_BOUND:
                dates[n] = bound
                edges += [SpanEnd(n, upper)] * (high > low)
    for bound in (*plan.on("arrive"), *(dates[0] + plan.durations)):
        dates[-1] = bound if abs(dates[-1] - bound) < ON_BOUND else dates[-1]
    times[:, ::2] = dates.reshape(-1, 2)
    return times, edges
