"""A search's solved legs: from them, the chain under any limits, and the tour along any path."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError
from porkchop.bodies.protocol import Body
from porkchop.flybys.chain import Arc, Assist, Chain, Wait
from porkchop.flybys.itinerary import Tour
from porkchop.flybys.legs import Leg
from porkchop.flybys.limits import BOUNDED, Limits, bounded
from porkchop.flybys.route import Route
from porkchop.flybys.schedule import Schedule
from porkchop.model.lattice import SAME_TIME
from porkchop.text.values import display_name


@dataclass(frozen=True)
class Search:
    """Every arc of every leg on a schedule's lattice."""

    route: Route
    bodies: Sequence[Body]
    schedule: Schedule
    legs: list[Leg]
    threads: int | None
    progress: bool | None

    def chain(self, limits: Limits) -> Chain:
        arcs = [leg.arcs for leg in self.legs]
        for end, excess, most in (
            (0, arcs[0].leaving, limits.max_c3),
            (-1, arcs[-1].arriving, limits.max_vinf_arrive * limits.max_vinf_arrive),
        ):
            if most < math.inf:
                within = np.vecdot(excess, excess) <= most
                arcs[end] = arcs[end]._replace(own=np.where(within, arcs[end].own, np.inf))
        joints = [
            Assist(past.least_rho, limits.max_flyby_dv)
            if past
            else Wait(len(self.schedule.axis(stay)))
            for past, stay in zip(self.route.passes, self.schedule.stays, strict=True)
        ]
        spare = limits.max_duration * DAY - self.schedule.shortest + SAME_TIME
        longest = int(min(spare / self.schedule.step, np.iinfo(np.int64).max / 2))
        return Chain(arcs, joints, longest, self.threads, self.progress)

    def values(self, path: list[Arc]) -> Floats:
        """The launch time and the length of each flight and stay, as in the schedule's spans."""
        steps = np.diff([0, *(date for arc in path for date in (arc.date, arc.date + arc.flight))])
        return np.asarray(self.schedule.bounds()[0] + self.schedule.step * steps)

    def tour(self, path: list[Arc]) -> Tour:
        legs = zip(self.legs, path, pairwise(self.bodies), strict=True)
        edge = self.schedule.edge(self.values(path), self.route)
        return Tour(self.route, [leg.transfer(arc, ends) for leg, arc, ends in legs], edge)

    def why_none(self, limits: Limits) -> PorkchopError:
        """Add the flybys and then the limits one at a time, and name the first that leaves none."""
        free = self.chain(Limits())
        for stop, past in enumerate(self.route.passes):
            start = replace(free, legs=free.legs[: stop + 2], joints=free.joints[: stop + 1])
            if past and np.isinf(start.best_by_launch()[0]).all():
                return PorkchopError(
                    f"No tour is feasible: no flyby of {display_name(past.planet.name)} above "
                    f"{past.min_altitude:,.12g} km can turn {self.route.leg_name(stop)} onto "
                    f"{self.route.leg_name(stop + 1)}. Widen depart or tof, shorten step, raise "
                    "max_revs or lower min_altitude."
                )
        kept: dict[str, float] = {}
        cost, trace = free.best_by_launch()
        for name, most in limits.given().items():
            if np.isinf(cost).all():
                break
            cheapest = self.tour(trace(int(np.argmin(cost))))
            cost, trace = self.chain(Limits(**kept, **{name: most})).best_by_launch()
            if np.isinf(cost).all():
                what, unit = BOUNDED[name]
                others = f" within {' and '.join(kept)}" if kept else ""
                return PorkchopError(
                    f"No tour is feasible: {name}={most:g} removed the last one. The cheapest "
                    f"tour{others} has {what} of {bounded(cheapest, name):.6g} {unit}; raise the "
                    "limit, or widen depart or tof."
                )
            kept[name] = most
        return PorkchopError(
            "No tour is feasible: no stay links an arc in to an arc out. Widen stay or tof."
        )
