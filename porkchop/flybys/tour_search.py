"""A search's solved legs: from them, the chain under its limits, and the tour along any path."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from porkchop.base.aliases import Floats, Mask, Span
from porkchop.base.constants import DAY
from porkchop.base.errors import Message, PorkchopError, refusal
from porkchop.base.limits import Limit
from porkchop.base.memory import fits
from porkchop.bodies.protocol import Body
from porkchop.flybys.chain import Arc, Assist, Chain, Wait
from porkchop.flybys.itinerary import Tour, limited_value
from porkchop.flybys.legs import Leg, refuse_unflyable, solve_leg
from porkchop.flybys.route import DURATION, FLYBY_DV, Route, on_leg, on_whole
from porkchop.flybys.schedule import Schedule
from porkchop.model.pair import Ring
from porkchop.text.values import display_name, duration_text, exact_text

NEAR = 1.1  # On a lattice, a cost that falls towards the end of a span may seem least this near it.
WIDER = 2.0  # A span that we chose then reaches this many times further.
MOST_WORK = 8.0  # Of the first search or of the usual one. A widened search may be no larger.


@dataclass(frozen=True)
class TourSearch:
    """Every arc of every leg on a schedule's lattice, solved when first needed.

    `limits` has the words that name each limit, and `work` is that of the search as first laid out.
    """

    bodies: Sequence[Body]
    schedule: Schedule
    limits: Mapping[Limit, Message]
    work: float
    threads: int | None
    progress: bool | None

    @property
    def route(self) -> Route:
        return self.schedule.route

    @cached_property
    def legs(self) -> list[Leg]:
        route, legs, progress = self.route, [], self.progress and None
        for number, lattice in enumerate(self.schedule.lattices(self.bodies)):
            limits = on_leg(self.limits, route, number)
            legs.append(solve_leg(route, number, lattice, limits, self.threads, progress))
            refuse_unflyable(route, number, legs[-1])
        return legs

    @cached_property
    def chain(self) -> Chain:
        return self._chain(self.limits)

    @property
    def fastest_orbit(self) -> float:
        """The shortest period of any of the bodies, in seconds."""
        tables = [self.legs[0].lattice.origins, *(leg.lattice.targets for leg in self.legs)]
        return min(Ring.of(table[:, 0], self.route.missions[0].mu).period for table in tables)

    def values(self, path: list[Arc]) -> Floats:
        """The launch time and the length of each flight and stay, as in the schedule's spans."""
        steps = np.diff([0, *(date for arc in path for date in (arc.date, arc.date + arc.flight))])
        return np.asarray(self.schedule.bounds[0] + self.schedule.step * steps)

    def tour(self, path: list[Arc]) -> Tour:
        legs = zip(self.legs, path, pairwise(self.bodies), strict=True)
        edges = self.schedule.edges(self.values(path))
        return Tour(self.route, [leg.transfer(arc, ends) for leg, arc, ends in legs], edges)

    def widened(self, wanted: Mapping[int, Span]) -> Self | None:
        """The search with more flight times; None if there are no more, or they cost too much."""
        limits = on_whole(self.limits, DURATION)
        longest = DAY * min((limit.bounds[1] for limit in limits), default=math.inf)
        wider = self.schedule.widened(wanted, longest)
        if wider.work > MOST_WORK * max(self.work, 1) or not fits(wider.memory(bool(limits))):
            return None
        grown = (wider.counts > self.schedule.counts).any()
        return replace(self, schedule=wider) if grown and wider.is_covered(self.bodies) else None

    def spans_for(self, tours: Sequence[Tour]) -> dict[int, Span]:
        """Wider flight times, for each span of ours whose end these tours come near."""
        wanted = {}
        for leg in self.schedule.chosen:
            flights = [DAY * tour.legs[leg].tof for tour in tours]
            low, high = self.schedule.bounds[:, 2 * leg + 1].tolist()
            short, long = min(flights) <= NEAR * low, NEAR * max(flights) >= high
            if short or long:
                wanted[leg] = low / WIDER if short else low, high * WIDER if long else high
        return wanted

    def refuse_impossible(self) -> None:
        """Refuse, before any work, a search that is too large or that has no duration allowed."""
        limits = on_whole(self.limits, DURATION)
        self.schedule.refuse_too_large(timed=bool(limits))
        if limits and not self._durations(limits).any():
            wrong = (
                "No tour is feasible: the flights and stays add up to {span} in steps of {step}, "
                "and none of those meets {limit}. Change that limit or {tof}."
            )
            span = duration_text(*self.schedule.durations[[0, -1]])
            step = duration_text(self.schedule.step / DAY)
            raise refusal(wrong, span=span, step=step, limit=self._named(limits))

    def why_none(self) -> PorkchopError:
        """Add the flybys and then the limits one at a time, and name the first that leaves none."""
        free, route, limits = self._chain([]), self.route, list(self.limits)
        for stop, past in enumerate(route.passes):
            start = replace(free, legs=free.legs[: stop + 2], joints=free.joints[: stop + 1])
            if past and past.planet and np.isinf(start.best_by_launch()[0]).all():
                return refusal(
                    "No tour is feasible: no flyby of {body} above {km:,.12g} km can turn {legs}. "
                    "Widen {depart} or {tof}, shorten {step}, raise {max_revs} or lower "
                    "{min_altitude}.",
                    body=display_name(past.planet.name),
                    km=past.min_altitude,
                    legs=f"{route.leg_name(stop)} onto {route.leg_name(stop + 1)}",
                )
        cost, trace = free.best_by_launch()
        for count, limit in enumerate(limits if np.isfinite(cost).any() else ()):
            cheapest = self.tour(trace(int(np.argmin(cost))))
            cost, trace = self._chain(limits[: count + 1]).best_by_launch()
            if np.isinf(cost).all():
                return refusal(
                    "No tour is feasible: {limit} rules out the last one. The cheapest "
                    "tour{others} has {name} = {value}. Relax the limit, or widen {depart} or "
                    "{tof}.",
                    limit=self.limits[limit],
                    others=Message(" within ", self._named(limits[:count])) if count else "",
                    name=limit.name,
                    value=exact_text(limit.quantity, limited_value(cheapest, limit.name)),
                )
        if None not in route.passes:
            return refusal(
                "No tour is feasible: no leg can depart on a date when the previous leg arrives. "
                "Widen {tof}."
            )
        return refusal(
            "No tour is feasible: no allowed stay joins an arrival to a departure. Widen {stay} "
            "or {tof}."
        )

    def _chain(self, limits: Collection[Limit]) -> Chain:
        burn = min((limit.bounds[1] for limit in on_whole(limits, FLYBY_DV)), default=math.inf)
        joints = [
            Assist(past.least_rho, burn) if past else Wait(int(lengths))
            for past, lengths in zip(self.route.passes, self.schedule.counts[2::2], strict=True)
        ]
        timed = on_whole(limits, DURATION)
        arcs = [leg.within(limits) for leg in self.legs]
        durations = self._durations(timed) if timed else None
        return Chain(arcs, joints, durations, self.threads, self.progress)

    def _durations(self, limits: Sequence[Limit]) -> Mask:
        return np.asarray(np.all([each.holds(self.schedule.durations) for each in limits], axis=0))

    def _named(self, limits: Sequence[Limit]) -> Message:
        return Message(*[part for limit in limits for part in (" and ", self.limits[limit])][1:])
