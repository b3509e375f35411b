"""The arcs of every hop on a calendar, and from them the least cost to go after any beginning.

Each pair of bodies is solved once, for all the routes that join them.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices
from porkchop.base.threads import map_tiles
from porkchop.flybys.dsm.plan import Calendar, Hop, Hops, Plan
from porkchop.flybys.dsm.rough_arcs import ArcRequest, rough_arcs
from porkchop.model.mission import Mission
from porkchop_kernels.grid.rules import burn_cost
from porkchop_kernels.tour.labels import resonate
from porkchop_kernels.tour.prices import ARC, COST, IN, LABEL, LAUNCH, REACH, Joint
from porkchop_kernels.tour.to_go import PUMPS, SPEEDS, arrive_for, leave_by

# Of the origin's orbital speed: the most that a tour's mismatches may cost.
SPARE, WIDE_SPARE = 0.1, 0.25
FASTEST = 0.65  # Of the orbital speed: the highest excess speed at a flyby.
BLOCK = 64  # Dates whose arcs are solved together.
RUNS = 4  # Of launch dates, each with its own latest arrival.
MOST_LAPS = 12  # Of a body, in a resonant return.
NEAR_RESONANCE = 0.05  # Of its period.
NO_OBERTH = 1e12  # A rho at which a change of speed costs its own size.

# Arcs from one body to another, from a date on.
Block: TypeAlias = tuple[ArcRequest, int, int, int]
Endings: TypeAlias = frozenset[Hops]


class Network:
    """`slack` multiplies the mismatch that is allowed."""

    def __init__(self, plan: Plan, calendar: Calendar, slack: float, threads: int | None) -> None:
        self.plan, self.calendar, self.dates, self.threads = plan, calendar, calendar.dates, threads
        # For mass, a launcher's steep curve can make large later burns worth their cost.
        wide = plan.thorough or plan.mission.launcher
        self.spare = (WIDE_SPARE if wide else SPARE) * plan.speed * max(slack, 1)
        self.fastest = FASTEST * math.sqrt(slack)
        self.width = max(map(self._fastest_at, range(len(plan.rings)))) / SPEEDS
        self.run = math.ceil(calendar.launches / (RUNS if plan.durations[1] < math.inf else 1))
        endings: dict[Hops, set[Hops]] = defaultdict(set)
        blocks: dict[Hop, dict[Block, None]] = defaultdict(dict)
        for hops in plan.routes:
            for done, hop in enumerate(hops):
                endings[hops[: done + 1]].add(hops[done + 1 :])
                blocks[hop] |= dict.fromkeys(self._blocks(hops[:done], hop, hops[done + 1 :]))
        self.endings = {start: frozenset(own) for start, own in endings.items()}
        wanted = list(dict.fromkeys(block for own in blocks.values() for block in own))
        solved = dict(zip(wanted, map_tiles(self._solve, wanted, threads, False), strict=True))
        self.arcs = {hop: [solved[block] for block in own] for hop, own in blocks.items()}
        self.tables: dict[Endings, Array] = {}
        distinct = list(dict.fromkeys(self.endings.values()))
        for depth in sorted({max(map(len, own)) for own in distinct}):
            level = [own for own in distinct if max(map(len, own)) == depth]
            self.tables |= zip(
                level, list(map_tiles(self._table, level, threads, False)), strict=True
            )

    def to_go(self, hops: Hops) -> Array:
        """The table of costs to go after the beginning of a route."""
        return self.tables[self.endings[hops]]

    def joint(self, hop: Hop) -> Joint:
        rho = min(hop.past.least_rho, NO_OBERTH) if hop.past else NO_OBERTH
        longest, last = (
            span[1] + 2 * self.plan.step for span in (self.plan.durations, self.plan.on("arrive"))
        )
        bounds = self.spare, math.inf, longest, last
        return Joint(rho, not hop.past, hop.mission.dsm, *bounds, self.width, self.run)

    def arrival_cost(self, speed: Floats) -> Floats:
        """The last burn, and a manoeuvre's if the speed is outside its limits."""
        allowed = speed.clip(*self.plan.speeds(-1))
        burn = burn_cost(allowed**2, self.plan.routes[0][-1].mission.rules.arrive)
        beyond = np.abs(speed - allowed)
        return np.where(beyond > self.spare, np.inf, burn + beyond)

    def resonances(self, hop: Hop) -> Iterator[tuple[float, Indices]]:
        """The period of each resonant orbit, and for each date that of the return, or -1."""
        year, seen = self.plan.rings[hop.origin].period, set()
        near = max(self.plan.step, NEAR_RESONANCE * year)
        for laps in range(1, MOST_LAPS + 1) if hop.mission.returns and year < math.inf else ():
            if not hop.flights[0] - near <= laps * year <= hop.flights[1] + near:
                continue
            due = self.dates + np.clip(laps * year, *hop.flights)
            ends = np.searchsorted((self.dates[1:] + self.dates[:-1]) / 2, due)
            ends[np.abs(self.dates[ends] - due) > self.plan.step + 1e-3] = -1
            ends[np.isnan(self.calendar.states[hop.target][1, ends])] = -1
            for own in range(max(hop.revs[0], 1), min(hop.revs[-1] + 1, 2 * laps) + 1):
                if (ratio := Fraction(laps, own)) not in seen:
                    seen.add(ratio)
                    yield year * laps / own, ends

    def _fastest_at(self, body: int) -> float:
        own = math.sqrt(self.plan.mission.mu / self.plan.rings[body].far)
        return self.fastest * max(self.plan.speed, own)

    def _blocks(self, before: Hops, hop: Hop, after: Hops) -> list[Block]:
        """Those of the dates on which a hop can leave, between these others."""
        plan, own, slack = self.plan, hop.mission, self.plan.step / 2 + 1e-3
        is_last = hop.target == plan.routes[0][-1].target and not own.returns
        fastest = (
            self._fastest_at(hop.origin),
            math.inf if is_last else self._fastest_at(hop.target),
        )
        lap = min(plan.rings[body].period for body in (hop.origin, hop.target))
        bare = Mission("", "", own.center, own.mu, returns=own.returns, dsm=own.dsm)
        flights = hop.flights[0] - slack, hop.flights[1] + slack
        ask = ArcRequest(
            bare, hop.revs, flights, fastest, lap if lap < math.inf else 0.0, plan.step
        )
        early, late = np.sum([hop.stay or (0, 0), *(each.length for each in before)], axis=0)
        late = min(late, plan.durations[1] - hop.flights[0] - sum(each.length[0] for each in after))
        span = self.dates[[0, self.calendar.launches - 1]] + [early, late]
        first, last = np.searchsorted(
            self.dates, span + 2 * slack * (len(before) + 1) * np.array([-1, 1])
        )
        firsts = range(first // BLOCK * BLOCK, min(last + 1, len(self.dates)), BLOCK)
        return [(ask, hop.origin, hop.target, date) for date in firsts]

    def _solve(self, block: Block) -> Array:
        (ask, origin, target, first), states = block, self.calendar.states
        return rough_arcs(
            ask, states[origin], states[target], range(len(self.dates))[first:][:BLOCK]
        )

    def _table(self, endings: Endings) -> Array:
        runs = np.arange(0, self.calendar.launches, self.run)
        table = np.full((len(self.dates), SPEEDS, PUMPS, len(runs)), np.inf, np.float32)
        hops = {rest[0] for rest in endings if rest}
        if any(hop.stay for hop in hops):  # Nothing is foreseen past a stay.
            return np.zeros_like(table)
        if not hops:
            joint = self.joint(self.plan.routes[0][-1])
            launch = self.dates[np.minimum(runs + self.run, self.calendar.launches) - 1]
            late = self.dates[:, None] > np.minimum(launch + joint.longest, joint.last)
            ends = self.arrival_cost(self.width * np.arange(SPEEDS + 1.0))
            cost = np.append(np.minimum(ends[:-2], ends[1:-1]), min(ends[-2], self.spare + ends[0]))
            table[...] = np.where(late[:, None], np.inf, cost[:, None])[:, :, None]
            return table
        leaving = table.copy()
        for hop in hops:
            later = self.tables[frozenset(rest[1:] for rest in endings if rest[0] is hop)]
            states, joint = (
                [self.calendar.states[body] for body in (hop.origin, hop.target)],
                self.joint(hop),
            )
            for arcs in (*self.arcs[hop], *self._resonant_arcs(hop, later)):
                leave_by(arcs, states[0], states[1], later, joint, leaving)
        arrive_for(leaving, joint, table)
        return table

    def _resonant_arcs(self, hop: Hop, later: Array) -> Iterator[Array]:
        """One for each resonance, date and bin of speed."""
        labels: Array = np.zeros((len(self.dates), SPEEDS, LABEL), np.float32)
        labels[..., REACH], labels[..., IN] = np.indices(labels.shape[:2])
        labels[..., IN] = self.width * (labels[..., IN] + 0.99)
        labels[..., LAUNCH] = self.calendar.launches - 1
        labels, states = labels.reshape(-1, LABEL), self.calendar.states[hop.origin]
        joint = self.joint(hop)._replace(free=True)
        for period, ends in self.resonances(hop):
            out = np.empty_like(labels)
            count = resonate(labels, ends, states, later, hop.mission.mu, period, joint, out)
            arcs = np.zeros((count, ARC), np.float32)
            arcs[:, :COST] = out[:count, :COST]
            yield arcs
