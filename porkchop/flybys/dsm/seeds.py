"""Rough tours along all of a plan's routes, grown a leg at a time.

Each pair of bodies is solved once, routes with a common beginning share its labels, and a label is
dropped once its mismatches are too dear, or its cost is far above that of a whole tour.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices
from porkchop.base.threads import map_tiles
from porkchop.flybys.dsm.plan import Calendar, Hop, Hops, Plan, Sketch
from porkchop.flybys.dsm.rough_arcs import MOST_FLIGHTS, Ask, rough_arcs
from porkchop.flybys.legs import launch_cost
from porkchop.model.coast import norm
from porkchop.model.mission import Mission
from porkchop.model.spans import DATE_BYTES
from porkchop_kernels.grid.rules import burn_cost
from porkchop_kernels.tour import labels as kernel
from porkchop_kernels.tour.labels import (
    ARC,
    COST,
    IN,
    LABEL,
    LAUNCH,
    LEAVE,
    OUT,
    PAID,
    PARENT,
    REACH,
)

# These are shares of the origin's orbital speed, which for Earth is 30 km/s.
SPARE = 0.05  # The most that a tour's mismatches may cost.
MARGIN = 0.07  # Above the cheapest tour with fewer flybys.
BIN = 0.025  # Of the excess velocities that count as one.
LAUNCH_STEP = 0.005
UNLIKE = 0.15  # Seeds whose velocities differ by more are unlike.

FASTEST = 0.65  # Of the orbital speed: the highest excess speed at a flyby.
APART = 12  # Steps. Seeds whose dates differ by more are unlike.
BLOCK = 64  # Dates whose arcs are solved together.
ALL_LABELS, LEAST_LABELS = 1e7, 2e4
ARCS_A_CELL = 3  # Of all sheets, those slow enough to keep.
MOST_LAPS = 12  # Of a body, in a resonant return.
NEAR_RESONANCE = 0.05  # Of its period.
NO_OBERTH = 1e12  # A rho at which a change of speed costs its own size.

Item = TypeVar("Item")
Result = TypeVar("Result")


class Layer(NamedTuple):
    """Labels, in order of date and then of cost, and the layer of their parents.

    A `parked` one is a launch or the end of a stay: any direction, at each of many speeds.
    """

    labels: Array
    before: "Layer | None"
    parked: bool = False


class Tree:
    """`slack` multiplies the bounds, and `count` is the most seeds of a route."""

    def __init__(
        self, plan: Plan, calendar: Calendar, slack: float, count: int, threads: int | None
    ) -> None:
        self.plan, self.calendar, self.threads, self.count = plan, calendar, threads, count
        self.slack, self.dates = slack, calendar.dates
        self.spare = SPARE * plan.speed * slack
        self.arcs: dict[tuple[Ask, int, int, int], Array] = {}
        self.lowest = math.inf
        self.reserve: dict[Hops, float] = defaultdict(lambda: math.inf)  # The least time to go.
        for hops in plan.routes:
            for done in range(1, len(hops) + 1):
                left = sum(hop.flights[0] + (hop.stay or (0,))[0] for hop in hops[done:])
                self.reserve[hops[:done]] = min(self.reserve[hops[:done]], left)

    def seeds(self) -> list[Sketch]:
        """The cheapest unlike rough tours of each route, all in order of cost."""
        routes, found = self.plan.routes, list[Sketch]()
        launch = np.zeros((self.calendar.launches, LABEL), np.float32)
        launch[:, REACH] = launch[:, LAUNCH] = np.arange(len(launch))
        layers: dict[Hops, Layer] = {(): self._park(launch, None, routes[0][0], None)}
        for depth in range(1, max(map(len, routes)) + 1):
            alive = [n for n, hops in enumerate(routes) if hops[:-1][: depth - 1] in layers]
            starts = dict.fromkeys(routes[n][:depth] for n in alive if len(routes[n]) >= depth)
            self._solve([(layers[hops[:-1]], hops[-1]) for hops in starts if not hops[-1].stay])
            ending = [(layers[routes[n][:-1]], n) for n in alive if len(routes[n]) == depth]
            found += itertools.chain(*self._map(lambda each: self._finish(*each), ending))
            self.lowest = min((seed.cost for seed in found), default=math.inf)
            going = dict.fromkeys(routes[n][:depth] for n in alive if len(routes[n]) > depth)
            parents = [(layers[hops[:-1]], hops) for hops in going]
            grown = zip(going, self._map(lambda each: self._fly(*each), parents), strict=True)
            layers = {hops: layer for hops, layer in grown if len(layer.labels)}
        return sorted(found, key=lambda seed: seed.cost)

    def _map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        return list(map_tiles(work, items, self.threads, progress=False))

    def _solve(self, wanted: Sequence[tuple[Layer, Hop]]) -> None:
        """Solve the arcs that these will need, on all threads."""
        keys = dict.fromkeys(key for layer, hop in wanted for key in self._blocks(layer, hop))
        self._map(self._arcs, [key for key in keys if key not in self.arcs])

    def _blocks(self, layer: Layer, hop: Hop) -> list[tuple[Ask, int, int, int]]:
        plan, slack = self.plan, self.plan.step / 2 + 1e-3
        rings = plan.rings[hop.origin], plan.rings[hop.target]
        speeds = (max(plan.speed, math.sqrt(plan.mission.mu / ring.far)) for ring in rings)
        leaving, reaching = (FASTEST * math.sqrt(self.slack) * speed for speed in speeds)
        if hop.target == plan.routes[0][-1].target and not hop.mission.returns:
            reaching = math.inf
        own = hop.mission
        bare = Mission("", "", own.center, own.mu, returns=own.returns, dsm=own.dsm)
        flights = hop.flights[0] - slack, hop.flights[1] + slack
        lap = min(ring.period for ring in rings)
        ask = Ask(
            bare, hop.revs, flights, (leaving, reaching), lap if lap < math.inf else 0.0, plan.step
        )
        blocks = np.unique(layer.labels[:, REACH] // BLOCK).astype(int).tolist()
        return [(ask, hop.origin, hop.target, block) for block in blocks]

    def _arcs(self, key: tuple[Ask, int, int, int]) -> Array:
        if key not in self.arcs:
            ask, origin, target, block = key
            rows, states = range(len(self.dates))[block * BLOCK :][:BLOCK], self.calendar.states
            self.arcs[key] = rough_arcs(ask, states[origin], states[target], rows)
        return self.arcs[key]

    def _fly(self, layer: Layer, hops: Hops) -> Layer:
        """The labels at the end of the last hop."""
        plan, hop = self.plan, hops[-1]
        if hop.stay:
            layer = self._stay(layer, hop, hops[-2])
        rho = min(hop.past.least_rho, NO_OBERTH) if hop.past else NO_OBERTH
        dearest = self.lowest + MARGIN * plan.speed * math.sqrt(plan.effort)
        room = 2 * plan.step - self.reserve[hops]
        latest = plan.durations[1] + room, plan.on("arrive")[1] + room
        joint = kernel.Joint(rho, layer.parked, hop.mission.dsm, self.spare, dearest, *latest)
        labels, states = layer.labels, self.calendar.states[hop.origin]
        firsts, grown = np.searchsorted(labels[:, REACH], np.arange(len(self.dates) + 1)), []
        for arcs in map(self._arcs, self._blocks(layer, hop)):
            out = np.empty((len(arcs), LABEL), np.float32)
            grown.append(out[: kernel.fly_arcs(labels, firsts, arcs, states, joint, out)])
        for period, ends in self._resonances(hop):
            out = np.empty((kernel.CRANKS * len(labels), LABEL), np.float32)
            count = kernel.resonate(labels, ends, states, hop.mission.mu, period, joint, out)
            grown.append(out[:count])
        return Layer(self._thinned(np.concatenate([labels[:0], *grown])), layer)

    def _resonances(self, hop: Hop) -> Iterator[tuple[float, Indices]]:
        """The period of each resonant orbit, and for each date that of the return, or -1."""
        year, seen = self.plan.rings[hop.origin].period, set()
        near = max(self.plan.step, NEAR_RESONANCE * year)
        for laps in range(1, MOST_LAPS + 1) if hop.mission.returns and year < math.inf else ():
            if not hop.flights[0] - near <= laps * year <= hop.flights[1] + near:
                continue
            due = self.dates + np.clip(laps * year, *hop.flights)
            ends = np.searchsorted((self.dates[1:] + self.dates[:-1]) / 2, due)
            ends[np.abs(self.dates[ends] - due) > self.plan.step + 1e-3] = -1
            for own in range(max(hop.revs[0], 1), min(hop.revs[-1] + 1, 2 * laps) + 1):
                if (ratio := Fraction(laps, own)) not in seen:
                    seen.add(ratio)
                    yield year * laps / own, ends

    def _thinned(self, labels: Array) -> Array:
        kept = np.full(2 << len(labels).bit_length(), -1)
        width = BIN * self.plan.speed / math.sqrt(self.plan.effort)
        kernel.thin(labels, width, max(self.calendar.launches // 3, 1), kept)
        kept = kept[kept >= 0]
        if len(kept) > (most := most_labels(self.plan)):
            kept = kept[np.argsort(labels[kept, PAID], kind="stable")[:most]]
        return labels.take(kept[np.lexsort((labels[kept, COST], labels[kept, REACH]))], axis=0)

    def _park(self, labels: Array, before: Layer | None, hop: Hop, last: Hop | None) -> Layer:
        """Each label, leaving at each speed: at launch, or from the orbit that `last` entered."""
        plan = self.plan
        speeds = (
            plan.speed * LAUNCH_STEP * np.arange(0.1, FASTEST * math.sqrt(self.slack) / LAUNCH_STEP)
        )
        if last:
            cost = burn_cost(speeds**2, last.mission.rules.arrive)
        else:
            speeds = np.unique(speeds.clip(*plan.speeds(0)))
            cost = launch_cost(hop.mission, speeds**2)
            speeds, cost = speeds[np.isfinite(cost)], cost[np.isfinite(cost)]
        parked = labels.repeat(len(speeds), axis=0)
        parked[:, IN : IN + 3] = np.tile(speeds, len(labels))[:, None] * [1, 0, 0]
        parked[:, COST] += np.tile(cost, len(labels))
        return Layer(parked[np.lexsort((parked[:, COST], parked[:, REACH]))], before, True)

    def _stay(self, layer: Layer, hop: Hop, last: Hop) -> Layer:
        """For each date, the cheapest way to have arrived and waited until then."""
        assert hop.stay
        labels, slack = layer.labels, self.plan.step / 2 + 1e-3
        cost = labels[:, COST] + burn_cost(
            norm(labels[:, IN : IN + 3].T) ** 2, last.mission.rules.arrive
        )
        order = np.lexsort((cost, labels[:, REACH]))
        best = order[np.diff(labels[order, REACH], prepend=-1) > 0]
        waits = self.dates[:, None] - self.dates[labels[best, REACH].astype(int)]
        allowed = (hop.stay[0] - slack <= waits) & (waits <= hop.stay[1] + slack)
        (dates,) = np.nonzero(allowed.any(axis=1))
        parents = best[np.where(allowed, cost[best], np.inf).argmin(axis=1)[dates]]
        waited = labels[parents]
        waited[:, REACH], waited[:, COST], waited[:, PARENT] = dates, cost[parents], parents
        return self._park(waited, layer, hop, last)

    def _finish(self, before: Layer, route: int) -> list[Sketch]:
        """A route's cheapest unlike tours, from the labels before its last hop."""
        layer = self._fly(before, self.plan.routes[route])
        plan, labels = self.plan, layer.labels
        speed = norm(labels[:, IN : IN + 3].T.astype(float))
        allowed = speed.clip(*plan.speeds(-1))
        burn, beyond = (
            burn_cost(allowed**2, plan.routes[route][-1].mission.rules.arrive),
            np.abs(speed - allowed),
        )
        arrive = self.dates[labels[:, REACH].astype(int)] + 2 * plan.step
        early = arrive < np.maximum(
            self.dates[labels[:, LAUNCH].astype(int)] + plan.durations[0], plan.on("arrive")[0]
        )
        cost = np.where(
            early | (labels[:, PAID] + beyond > self.spare), np.inf, labels[:, COST] + burn + beyond
        )
        order = np.argsort(cost, kind="stable")
        order = order[cost[order] < self.lowest + MARGIN * plan.speed * math.sqrt(plan.effort)]
        if plan.dates is None:
            coarse = (
                labels[order][:, [LAUNCH, LEAVE, REACH]] // (APART / 3)
            ) @ 4096.0 ** np.arange(3)
            order = order[np.sort(np.unique(coarse, return_index=True)[1])]
        legs, cost, seeds = _traced(layer, order), cost[order], []
        while len(cost) and len(seeds) < self.count:
            own = legs[0].astype(float)
            times = self.dates[own[:, [LEAVE, REACH]].astype(int)] @ [[1, 0.5, 0], [0, 0.5, 1]]
            seeds.append(
                Sketch(route, times, own[:, OUT : OUT + 6].reshape(-1, 2, 3), float(cost[0]))
            )
            apart = np.abs(legs[:, :, LEAVE] - own[:, LEAVE]).max(axis=1) > APART
            apart |= (
                np.abs(legs[:, :, OUT:IN] - own[:, OUT:IN]).max(axis=(1, 2)) > UNLIKE * plan.speed
            )
            legs, cost = legs[apart], cost[apart]
        return seeds


def most_labels(plan: Plan) -> int:
    """In one layer. This bounds the memory."""
    return math.ceil(plan.effort * max(ALL_LABELS / len(plan.routes), LEAST_LABELS))


def memory(plan: Plan, season: float) -> float:
    """About the most bytes that a tree takes, for a season of so many seconds."""
    dates = (season + plan.longest(False)) / plan.step
    hops = {(hop.origin, hop.target): hop for route in plan.routes for hop in route}.values()
    flights = [min(np.ptp(hop.flights) / plan.step + 1, MOST_FLIGHTS) for hop in hops]
    arcs = dates * sum(ARCS_A_CELL * count for count in flights)
    labels = min(most_labels(plan), arcs / len(flights)) * (len(plan.routes) + len(plan.routes[-1]))
    return float(4 * (ARC * arcs + LABEL * labels) + DATE_BYTES * dates * len(plan.rings))


def _traced(layer: Layer, ends: Indices) -> Floats:
    """For each of a layer's labels `ends`, its own and its forebears', in the order flown."""
    legs: list[Array] = []
    while layer.before:
        labels = layer.labels[ends]
        legs = legs if layer.parked else [labels, *legs]
        layer, ends = layer.before, labels[:, PARENT].astype(int)
    return np.stack(legs, axis=1)
