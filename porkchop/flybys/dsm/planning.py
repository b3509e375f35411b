"""From a call's options to a Plan: the hops of its routes, their flight times, and the step."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from porkchop.base.aliases import Span
from porkchop.base.constants import DAY, YEAR
from porkchop.base.errors import must_be, refusal
from porkchop.base.limits import Limit, as_list
from porkchop.bodies.protocol import Body
from porkchop.flybys.dsm.plan import Hop, Hops, Plan
from porkchop.flybys.route import Pass, Route
from porkchop.model.mission import MOST_DSM_REVS, Mission, Options
from porkchop.model.pair import Pair, Ring
from porkchop.model.spans import read_step
from porkchop.model.states import coverage, state_table

# Default flights last from a share of the Hohmann time, or among the outer planets of the time to
# cover their distance at the launch planet's speed, up to some years, some laps or such crossings.
SHORTEST, SHORTEST_CROSSING, SHORTEST_RETURN = 0.25, 0.8, 0.4
LONGEST_YEARS, LONGEST_LAPS, LONGEST_CROSSING = 3.3, 6.2, 5.6
ROOM = 2.0  # The optimiser may go this many times beyond either end.
USUAL_REVS, RETURN_REVS = 3, 6
STEPS_PER_ORBIT, MOST_DATES = 50, 3000
MOST_EFFORT = 100


def rings_of(bodies: Sequence[Body], mu: float, seconds: float) -> list[Ring]:
    states = (state_table(body, np.clip([seconds], *coverage(body)))[:, 0] for body in bodies)
    return [Ring.of(state, mu) for state in states]


def year_of(mission: Mission, origin: Ring) -> float:
    """The time by which flights are measured: our year, or about a planet the origin's period."""
    return YEAR if mission.center == "sun" else Pair(mission, origin, origin).shorter_period


def make_hop(
    rings: Sequence[Ring],
    ends: tuple[int, int],
    mission: Mission,
    start: Pass | Span | None,
    flights: Span | None = None,
    free_revs: bool = True,
) -> Hop:
    """`start` is the flyby or the stay that it begins with. Left out, `flights` suit its orbits."""
    bounds = flights
    if flights is None or bounds is None:
        flights = _usual_flights(
            Pair(mission, rings[ends[0]], rings[ends[1]]), year_of(mission, rings[0])
        )
        bounds = flights[0] / ROOM, flights[1] * ROOM
    revs = mission.revolutions
    if free_revs:
        lap = min(rings[end].period for end in ends)
        usual = RETURN_REVS if mission.returns else USUAL_REVS
        revs = range(min(max(usual, int(flights[0] / lap) + 2), MOST_DSM_REVS) + 1)
    mission = replace(mission, max_revs=0, revs=None)
    if isinstance(start, Pass):
        return Hop(*ends, mission, revs, flights, bounds, past=start)
    return Hop(*ends, mission, revs, flights, bounds, stay=start)


def plan_of_route(
    route: Route,
    bodies: Sequence[Body],
    spans: Sequence[Span | None],
    limits: Sequence[Limit],
    options: Options,
) -> Plan:
    """`spans` are those of the launch, then of flights and stays in turn."""
    if options.get("branch") is not None:
        raise refusal("A leg with a manoeuvre has no {branch}. Leave it out, or leave {dsm} out.")
    depart, hops = cast(Span, spans[0]), []
    rings, each = rings_of(bodies, route.missions[0].mu, depart[0]), as_list(options["max_revs"])
    for leg, mission in enumerate(route.missions):
        start = (route.passes[leg - 1] or spans[2 * leg]) if leg else None
        free = not (each or mission.max_revs or mission.revs is not None)
        hops.append(make_hop(rings, (leg, leg + 1), mission, start, spans[2 * leg + 1], free))
    return make_plan(rings, [tuple(hops)], depart, limits, options)


def make_plan(
    rings: Sequence[Ring],
    routes: Sequence[Hops],
    depart: Span,
    limits: Sequence[Limit],
    options: Options,
) -> Plan:
    effort = options["effort"]
    if (
        isinstance(effort, bool)
        or not isinstance(effort, numbers.Real)
        or not 0.01 <= float(effort) <= MOST_EFFORT
    ):
        raise must_be("effort", f"a number from 0.01 to {MOST_EFFORT}", effort)
    if listed := next((limit for limit in limits if len(limit.among) > 1), None):
        wrong = "This search needs a range for {name}, not a set of values. Give (low, high)."
        raise refusal(wrong, name=listed.name)
    plan = Plan(rings, routes, depart, 0.0, tuple(limits), float(effort))
    first, last = plan.on("depart")
    plan = replace(plan, depart=(max(first, depart[0]), min(last, depart[1])))
    if plan.depart[0] > plan.depart[1]:
        raise refusal("{where} excludes every date of {depart}. Widen one of them.")
    orbit = min(Pair(plan.mission, ring, ring).shorter_period for ring in rings)
    step = max(orbit / STEPS_PER_ORBIT, plan.longest(False) / MOST_DATES)
    step = min(step, min(hop.flights[1] for hops in routes for hop in hops) / 10) / math.sqrt(
        plan.effort
    )
    return replace(
        plan,
        step=read_step(options.get("step"))
        or (DAY * round(step / DAY) if step > 2 * DAY else step),
    )


def _usual_flights(pair: Pair, year: float) -> Span:
    origin, target, mu = pair.origin, pair.target, pair.mission.mu
    speed = (math.tau * mu / year) ** (1 / 3)
    near, far = max(origin.near, target.near), max(origin.far, target.far)
    low = min(SHORTEST * pair.hohmann(origin.near, target.near), SHORTEST_CROSSING * near / speed)
    laps = LONGEST_LAPS * max(origin.period, target.period)
    high = max(min(LONGEST_YEARS * year, laps), LONGEST_CROSSING * far / speed)
    if pair.mission.returns:
        low = SHORTEST_RETURN * pair.shorter_period
        high = max(high, 1.2 * pair.shorter_period)
    return low, high
