"""Rough tours along all of a plan's routes, grown a leg at a time.

Routes with a common beginning share its labels. A label is dropped if its mismatches cost too much,
if its estimated total is far above a known tour's, or if too many others have lower estimates.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices
from porkchop.base.threads import map_tiles
from porkchop.flybys.dsm.network import RUNS, Network
from porkchop.flybys.dsm.plan import Hop, Hops, Plan, Sketch
from porkchop.flybys.dsm.rough_arcs import MOST_FLIGHTS
from porkchop.flybys.legs import launch_cost
from porkchop.model.coast import norm
from porkchop.model.spans import DATE_BYTES
from porkchop_kernels.grid.rules import burn_cost
from porkchop_kernels.tour.labels import CRANKS, fly_arcs, resonate, thin
from porkchop_kernels.tour.prices import (
    ARC,
    COST,
    HOPE,
    IN,
    LABEL,
    LAUNCH,
    LEAVE,
    OUT,
    PAID,
    PARENT,
    REACH,
)
from porkchop_kernels.tour.to_go import PUMPS, SPEEDS

# These are shares of the origin's orbital speed, which for Earth is 30 km/s.
MARGIN = 0.07  # Above the cheapest tour with as few flybys.
BIN = 0.025  # Of the excess velocities that count as one.
LAUNCH_STEP = 0.005
UNLIKE = 0.15  # Seeds whose velocities differ by more are unlike.

APART, APART_SHARE = 12, 0.13  # Seeds are unlike if so many steps apart, or this share of a period.
ALL_LABELS, LEAST_LABELS, MOST_LABELS = 4e6, 1e4, 3e5  # Of all routes together, and of a layer.
CAUTIONS = 1.0, 2.5
ARCS_A_CELL = 3  # The typical number of a cell's solutions that are slow enough to keep.

Item = TypeVar("Item")
Result = TypeVar("Result")


class Labels(NamedTuple):
    """Labels, in order of date and then of cost, and the layer of their parents.

    A `parked` one is a launch or the end of a stay: any direction, at each of many speeds.
    """

    labels: Array
    before: "Labels | None"
    parked: bool = False


def find_seeds(network: Network, count: int) -> list[Sketch]:
    """The rough tours of all routes, cheapest first.

    An arc keeps one parent, so an estimate that is too low can hide a better tour. A second tree
    therefore raises the estimated cost of mismatches.
    """
    found = (seed for caution in CAUTIONS for seed in Tree(network, count, caution).seeds())
    distinct = {(seed.route, seed.excess.tobytes()): seed for seed in found}
    return sorted(distinct.values(), key=lambda seed: seed.cost)


class Tree:
    """`count` is the most seeds of a route, and `caution` multiplies the prices of mismatches."""

    def __init__(self, network: Network, count: int, caution: float) -> None:
        self.caution = caution
        self.network, self.count, self.ceiling = network, count, math.inf
        self.plan, self.calendar, self.dates = network.plan, network.calendar, network.dates

    def seeds(self) -> list[Sketch]:
        """The cheapest unlike rough tours of each route."""
        routes, found = self.plan.routes, list[Sketch]()
        launch = np.zeros((self.calendar.launches, LABEL), np.float32)
        launch[:, REACH] = launch[:, LAUNCH] = np.arange(len(launch))
        layers: dict[Hops, Labels] = {(): self._park(launch, None, routes[0][0], None)}
        for depth in range(1, max(map(len, routes)) + 1):
            alive = [n for n, hops in enumerate(routes) if hops[:-1][: depth - 1] in layers]
            ending = [(layers[routes[n][:-1]], n) for n in alive if len(routes[n]) == depth]
            found += itertools.chain(*self._map(lambda each: self._finish(*each), ending))
            lowest = min((seed.cost for seed in found), default=math.inf)
            if not self.plan.thorough:
                self.ceiling = lowest + MARGIN * self.plan.speed * math.sqrt(self.plan.effort)
            going = dict.fromkeys(routes[n][:depth] for n in alive if len(routes[n]) > depth)
            parents = [(layers[hops[:-1]], hops) for hops in going]
            grown = zip(going, self._map(lambda each: self._fly(*each), parents), strict=True)
            layers = {hops: layer for hops, layer in grown if len(layer.labels)}
        return found

    def _map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        return list(map_tiles(work, items, self.network.threads, progress=False))

    def _fly(self, layer: Labels, hops: Hops) -> Labels:
        """The labels at the end of the last hop."""
        network, hop = self.network, hops[-1]
        if hop.stay:
            layer = self._stay(layer, hop, hops[-2])
        labels, later = layer.labels, network.to_go(hops)
        joint = network.joint(hop)._replace(ceiling=self.ceiling, caution=self.caution)
        origin, target = (self.calendar.states[body] for body in (hop.origin, hop.target))
        firsts = np.searchsorted(labels[:, REACH], np.arange(len(self.dates) + 1))

        def extended(arcs: Array) -> Array:
            out = np.empty((len(arcs), LABEL), np.float32)
            return out[: fly_arcs(labels, firsts, arcs, origin, target, later, joint, out)]

        # Several routes already share the threads among them.
        grown = list((map if self.plan.routes[1:] else self._map)(extended, network.arcs[hop]))
        for period, ends in network.resonances(hop):
            out = np.empty((CRANKS * len(labels), LABEL), np.float32)
            count = resonate(labels, ends, origin, later, hop.mission.mu, period, joint, out)
            grown.append(out[:count].copy())
        return Labels(self._thinned(np.concatenate([labels[:0], *grown])), layer)

    def _thinned(self, labels: Array) -> Array:
        kept, most = np.full(2 << len(labels).bit_length(), -1), most_labels(self.plan)
        width = BIN * self.plan.speed / math.sqrt(self.plan.effort)
        thin(labels, width, math.ceil(self.calendar.launches / RUNS), kept)
        kept = kept[kept >= 0]
        if len(kept) > most:
            kept = kept[labels[kept, HOPE] <= np.partition(labels[kept, HOPE], most)[most]]
        return labels.take(kept[np.lexsort((labels[kept, COST], labels[kept, REACH]))], axis=0)

    def _park(self, labels: Array, before: Labels | None, hop: Hop, last: Hop | None) -> Labels:
        """Each label, leaving at each speed: at launch, or from the orbit that `last` entered."""
        plan = self.plan
        speeds = plan.speed * LAUNCH_STEP * np.arange(0.1, self.network.fastest / LAUNCH_STEP)
        if last:
            cost = burn_cost(speeds**2, last.mission.rules.arrive)
        else:
            speeds = np.unique(speeds.clip(*plan.speeds(0)))
            cost = launch_cost(hop.mission, speeds**2)
            speeds, cost = speeds[np.isfinite(cost)], cost[np.isfinite(cost)]
        parked = labels.repeat(len(speeds), axis=0)
        parked[:, IN : IN + 3] = np.tile(speeds, len(labels))[:, None] * [1, 0, 0]
        parked[:, COST] += np.tile(cost, len(labels))
        return Labels(parked[np.lexsort((parked[:, COST], parked[:, REACH]))], before, True)

    def _stay(self, layer: Labels, hop: Hop, last: Hop) -> Labels:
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

    def _finish(self, before: Labels, route: int) -> list[Sketch]:
        """A route's cheapest unlike tours, from the labels before its last hop."""
        layer = self._fly(before, self.plan.routes[route])
        plan, labels = self.plan, layer.labels
        cost = labels[:, COST] + self.network.arrival_cost(
            norm(labels[:, IN : IN + 3].T.astype(float))
        )
        launch, arrive = self.dates[labels[:, [LAUNCH, REACH]].T.astype(int)]
        earliest = np.maximum(launch + plan.durations[0], plan.on("arrive")[0])
        cost[arrive + 2 * plan.step < earliest] = np.inf
        order = np.argsort(cost, kind="stable")
        order = order[cost[order] < self.ceiling]
        if plan.dates is None:
            coarse = (
                labels[order][:, [LAUNCH, LEAVE, REACH]] // (APART / 3)
            ) @ 4096.0 ** np.arange(3)
            order = order[np.sort(np.unique(coarse, return_index=True)[1])]
        cost -= labels[:, PAID] * (1 - 1 / self.caution)
        legs, cost, seeds = _traced(layer, order), cost[order], list[Sketch]()
        periods = np.array([plan.rings[hop.origin].period for hop in plan.routes[route]])
        steps = np.clip(APART_SHARE * periods / (plan.step or math.inf), APART / 2, 5 * APART)
        while len(cost) and len(seeds) < self.count:
            own = legs[0].astype(float)
            times = self.dates[own[:, [LEAVE, REACH]].astype(int)] @ [[1, 0.5, 0], [0, 0.5, 1]]
            seeds.append(
                Sketch(route, times, own[:, OUT : OUT + 6].reshape(-1, 2, 3), float(cost[0]))
            )
            apart = (np.abs(legs[:, :, LEAVE] - own[:, LEAVE]) > steps).any(axis=1)
            apart |= (
                np.abs(legs[:, :, OUT:IN] - own[:, OUT:IN]).max(axis=(1, 2)) > UNLIKE * plan.speed
            )
            legs, cost = legs[apart], cost[apart]
        return seeds


def most_labels(plan: Plan) -> int:
    """In one layer. This bounds the memory."""
    return math.ceil(
        plan.effort * min(max(ALL_LABELS / len(plan.routes), LEAST_LABELS), MOST_LABELS)
    )


def memory(plan: Plan, season: float) -> float:
    """About the most bytes that a tree takes, for a season of so many seconds."""
    dates = (season + plan.longest(False)) / plan.step
    hops = {(hop.origin, hop.target): hop for route in plan.routes for hop in route}.values()
    flights = [min(np.ptp(hop.flights) / plan.step + 1, MOST_FLIGHTS) for hop in hops]
    arcs = dates * sum(ARCS_A_CELL * count for count in flights)
    labels = min(most_labels(plan), arcs / len(flights)) * (len(plan.routes) + len(plan.routes[-1]))
    tables = (
        dates
        * SPEEDS
        * PUMPS
        * RUNS
        * len(plan.routes[-1])
        * (len(plan.rings) if plan.routes[1:] else 1)
    )
    return float(4 * (ARC * arcs + LABEL * labels + tables) + DATE_BYTES * dates * len(plan.rings))


def _traced(layer: Labels, ends: Indices) -> Floats:
    """For each of a layer's labels `ends`, its own and its ancestors', in the order flown."""
    legs: list[Array] = []
    while layer.before:
        labels = layer.labels[ends]
        legs = legs if layer.parked else [labels, *legs]
        layer, ends = layer.before, labels[:, PARENT].astype(int)
    return np.stack(legs, axis=1)
