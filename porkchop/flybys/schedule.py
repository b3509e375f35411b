"""The dates that a search tries: a span for the launch, each flight and each stay, on one step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY, YEAR
from porkchop.base.durations import duration_seconds
from porkchop.base.errors import PorkchopError
from porkchop.base.memory import fits, free_memory, size_text
from porkchop.bodies.protocol import Body
from porkchop.flybys.chain import GOALS
from porkchop.flybys.route import Route, as_list
from porkchop.model.lattice import SAME_TIME, Lattice
from porkchop.model.pair import Pair
from porkchop.model.spans import (
    DATE_BYTES,
    LONGEST_FLIGHT,
    ROUND_STEPS,
    Extent,
    read_steps,
    step_text,
)
from porkchop.search.years import read_departures
from porkchop.text.values import display_name

ARC_BYTES = 128  # Two excess velocities and a cost, twice while they are gathered; a cost to go.

# The default step is the finest round one that keeps within both, which is a moment's work.
USUAL_PAIRS = 3e8
USUAL_ARCS = 4e6

# Default flight times, in Hohmann times. After a flyby they stray further than a direct transfer's.
SHORTEST, LONGEST = 0.3, 2.5
# Among the outer planets a Hohmann time is decades, and a tour flies hyperbolas. So both ends are
# capped, in times to cover the outer body's distance at the innermost body's orbital speed. Voyager
# 2's legs took from about 0.75 (to Neptune) to 2.3 (to Jupiter).
SHORTEST_CROSSING, LONGEST_CROSSING = 0.5, 5.0
LONGEST_RETURN = 3.0  # In the body's years. In less than one, the only arc is its own orbit.


@dataclass(frozen=True)
class Schedule:
    """Spans in seconds. `stays` has one for each body between the ends: zero for a flyby."""

    depart: Extent
    flights: list[Extent]
    stays: list[Extent]
    step: float

    @property
    def spans(self) -> list[Extent]:
        """In the order of the tour: the launch, then flights and stays in turn."""
        later = [span for pair in zip(self.stays, self.flights[1:], strict=True) for span in pair]
        return [self.depart, self.flights[0], *later]

    @property
    def shortest(self) -> float:
        """The least duration of a tour."""
        return sum(span.start for span in self.spans[1:])

    def axis(self, span: Extent) -> Floats:
        return span.spaced(self.step)

    def shapes(self) -> list[tuple[float, float]]:
        """Each leg's counts of departure dates and of flight times."""
        counts = np.array([span.count(self.step) for span in self.spans], np.float64)
        dates = 1 + np.cumsum(counts - 1)
        return list(zip(dates[::2].tolist(), counts[1::2].tolist(), strict=True))

    def lattices(self, bodies: Sequence[Body]) -> list[Lattice]:
        """A lattice for each leg, whose departures are all the dates that earlier legs reach."""
        firsts = np.cumsum([span.start for span in self.spans])[::2]
        legs = zip(pairwise(bodies), firsts, self.shapes(), self.flights, strict=True)
        return [
            Lattice.by_flight_time(ends, first + self.step * np.arange(dates), self.axis(flight))
            for ends, first, (dates, _), flight in legs
        ]

    def bounds(self) -> Floats:
        """The first and the last value of each of `spans` on the lattice, as two rows."""
        return np.array([self.axis(span)[[0, -1]] for span in self.spans]).T

    def edge(self, values: Floats, route: Route) -> str | None:
        """In words, the spans at whose ends these values of `spans` lie."""
        ends = [("first departure", "last departure")]
        for name in map(display_name, route.names[1:]):
            ends += [
                (f"shortest {part} {name}", f"longest {part} {name}")
                for part in ("flight to", "stay at")
            ]
        low, high = self.bounds()
        near = max(1e-6 * self.step, 2 * SAME_TIME)  # A refined tour stops just short of its bound.
        found = [
            ends[k][int(values[k] > low[k] + near)]
            for k in np.flatnonzero((high > low) & (np.minimum(values - low, high - values) < near))
        ]
        return "; ".join(found) or None

    def refuse_too_large(self, route: Route, *, with_map: bool) -> None:
        """Refuse a search that would not fit in memory, with the step that would."""
        size = self._size(route, with_map)
        if fits(size):
            return
        free = free_memory()
        coarser = (s for s in ROUND_STEPS if replace(self, step=s)._size(route, with_map) <= free)
        step = next(coarser, None)
        advice = f"A step of {step_text(step)} would fit." if step else "Shorten the spans."
        if any(leg.max_revs for leg in route.missions):
            advice += " A lower max_revs needs less, too."
        raise PorkchopError(
            f"{'The costs by arrival date' if with_map else 'The legs'} of this search need "
            f"{size_text(size)} of memory at a step of {step_text(self.step)}, and "
            f"{size_text(free)} is free. {advice}"
        )

    def _rows(self, route: Route) -> list[tuple[float, float]]:
        """Each leg's count of departure dates, and of arcs on each."""
        shapes = zip(self.shapes(), route.missions, strict=True)
        return [(dates, width * (1 + 2 * leg.max_revs)) for (dates, width), leg in shapes]

    def _size(self, route: Route, with_map: bool) -> float:
        rows = self._rows(route)
        size = sum(dates * (ARC_BYTES * arcs + 2 * DATE_BYTES) for dates, arcs in rows)
        if with_map:
            durations = 1 + sum(span.count(self.step) - 1 for span in self.spans[1:])
            widest = max(min(dates, GOALS + durations) * arcs for dates, arcs in rows)
            size += 8 * (3 * widest * GOALS + 3 * rows[0][0] * durations)
        return size

    def _is_usual(self, route: Route) -> bool:
        rows = self._rows(route)
        joins = zip(pairwise(rows), route.passes, strict=True)
        pairs = sum(before * dates * after for ((_, before), (dates, after)), past in joins if past)
        return pairs <= USUAL_PAIRS and sum(dates * arcs for dates, arcs in rows) <= USUAL_ARCS


def read_schedule(
    route: Route, bodies: Sequence[Body], depart: Any, tof: Any, stays: Sequence[Any], step: Any
) -> Schedule:
    """Check a user's spans and step, and choose those that were left out."""
    first = _read_launches(depart)
    given = _list_flights(tof, route)
    defaults = (
        _default_flights(route, bodies, first.start) if any(t is None for t in given) else given
    )
    flights = [
        defaults[leg] if span is None else _read_days(span, f"tof for {route.leg_name(leg)}")
        for leg, span in enumerate(given)
    ]
    for leg, flight in enumerate(flights):
        if flight.stop <= 0:
            raise PorkchopError(f"tof for {route.leg_name(leg)} must reach above zero days.")
    waits = [
        _read_days(0 if span is None else span, f"stay at {display_name(stop.name)}")
        for span, stop in zip(stays, bodies[1:-1], strict=True)
    ]
    if step is None:
        finest = max(span.default_step() for span in (*flights, *waits))
        finest = finest if finest > ROUND_STEPS[0] else first.default_step()
        tried = [Schedule(first, flights, waits, s) for s in ROUND_STEPS if s >= finest]
        return next((schedule for schedule in tried if schedule._is_usual(route)), tried[0])
    if as_list(step) is not None:
        raise PorkchopError("step must be one value: legs meet only if their dates share a step.")
    seconds = read_steps(step, first, first)[0]
    if seconds < SAME_TIME:
        raise PorkchopError("step must be a microsecond or more: dates are kept to that.")
    return Schedule(first, flights, waits, seconds)


def _read_launches(depart: Any) -> Extent:
    extent = read_departures(depart)
    if extent.points is not None and len(extent.points) > 1:
        raise PorkchopError(
            "depart must be a span (first, last), one date or a year. A search cannot take a list "
            "of dates, since legs meet only on evenly spaced ones."
        )
    return extent


def _list_flights(tof: Any, route: Route) -> list[Any]:
    legs = len(route.missions)
    spans = [None] * legs if tof is None else as_list(tof)
    if legs == 1 and spans and len(spans) == 2 and all(as_list(end) is None for end in spans):
        return [spans]
    if spans is None or any(span is not None and as_list(span) is None for span in spans):
        raise PorkchopError(
            f"tof must list a span (shortest, longest) for each of the {legs} legs, such as "
            f"{[(100, 500)] * legs}. None takes a leg's default, and (200, 200) fixes it."
        )
    if len(spans) != legs:
        raise PorkchopError(
            f"tof has {len(spans)} span{'s' * (len(spans) != 1)}, and {route.title} has {legs} "
            f"leg{'s' * (legs != 1)}. Give one span for each leg."
        )
    return spans


def _read_days(span: Any, name: str) -> Extent:
    """A span of durations, or one duration."""
    seconds = duration_seconds(span, name)
    if seconds.shape not in ((), (2,)) or not np.isfinite(seconds).all():
        raise PorkchopError(f"{name} must be a span (shortest, longest) of days, not {span!r}.")
    shortest, longest = np.broadcast_to(seconds, 2).tolist()
    if longest > LONGEST_FLIGHT * YEAR:
        raise PorkchopError(f"{name} is in days, and may not exceed {LONGEST_FLIGHT:,} years.")
    if shortest > longest:
        raise PorkchopError(f"{name} is reversed: give ({longest / DAY:g}, {shortest / DAY:g}).")
    if shortest < 0:
        raise PorkchopError(f"{name} cannot be negative, and starts at {shortest / DAY:g} days.")
    return Extent("tof", shortest, longest)


def _default_flights(route: Route, bodies: Sequence[Body], seconds: float) -> list[Any]:
    pairs = [
        Pair.at(ends, mission, seconds)
        for ends, mission in zip(pairwise(bodies), route.missions, strict=True)
    ]
    mu = route.missions[0].mu
    innermost = min(min(pair.origin.far, pair.target.far) for pair in pairs)
    speed = math.sqrt(mu / innermost)
    spans = []
    for pair in pairs:
        near, far = pair.origin.near + pair.target.near, pair.origin.far + pair.target.far
        quick, slow = (math.pi * math.sqrt((axis / 2) ** 3 / mu) for axis in (near, far))
        nearest = max(pair.origin.near, pair.target.near) / speed
        farthest = max(pair.origin.far, pair.target.far) / speed
        low, high = min(SHORTEST * quick, SHORTEST_CROSSING * nearest), LONGEST * slow
        if pair.mission.center == "sun":
            # The cap spares inner planets, whose flights last up to two of the innermost's years.
            high = min(high, max(LONGEST_CROSSING * farthest, 2 * math.tau * innermost / speed))
        if pair.same:
            low, high = pair.shorter_period, LONGEST_RETURN * pair.shorter_period
        high += pair.mission.max_revs * min(2 * slow, high)
        grain = max(step for step in ROUND_STEPS if step <= max(low / 4, ROUND_STEPS[0]))
        spans.append(Extent("tof", grain * round(low / grain), grain * math.ceil(high / grain)))
    return spans
