"""The dates that a search tries: a span for the launch, each flight and each stay, on one step."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self, cast

import numpy as np

from porkchop.base.aliases import Floats, Span
from porkchop.base.constants import DAY, YEAR
from porkchop.base.errors import Message, PorkchopError, refusal, say, shown
from porkchop.base.limits import as_list, read_limit
from porkchop.base.memory import fits, require_memory
from porkchop.bodies.protocol import Body
from porkchop.flybys.chain import GOALS
from porkchop.flybys.route import DURATION, Route, SpanEnd, read_launches
from porkchop.flybys.timed import DATE_LANES
from porkchop.model.lattice import SAME_TIME, Lattice
from porkchop.model.mission import Options
from porkchop.model.pair import FLYABLE, Pair
from porkchop.model.spans import (
    DATE_BYTES,
    LONGEST_FLIGHT,
    ROUND_STEPS,
    Extent,
    read_extent,
    read_step,
)
from porkchop.model.states import coverage
from porkchop.text.values import counted, display_name, step_text
from porkchop_kernels.flyby.bounds import LANES

ARC_BYTES = 128  # Two excess velocities and a cost, twice while they are gathered; a cost to go.

# The default step is the finest round one that keeps within both, which is a moment's work.
USUAL_PAIRS = 3e8
USUAL_ARCS = 4e6

# A leg's default flight times, in Hohmann times. After a flyby they stray further than usual.
SHORTEST, LONGEST = 0.3, 2.5
# Among the outer planets a Hohmann time is decades, and a tour flies hyperbolas. So both ends are
# capped, in times to cover the outer body's distance at the innermost body's orbital speed. Voyager
# 2's legs took from about 0.75 (to Neptune) to 2.3 (to Jupiter).
SHORTEST_CROSSING, LONGEST_CROSSING = 0.5, 5.0
LONGEST_RETURN = 3.0  # In the body's years.


class LegTimes(NamedTuple):
    """A leg's default flight times, in seconds. `assisted` sets the step and the first date of the
    lattice, `direct` is looked at too, and a search may be widened up to `utmost`."""

    assisted: Span
    direct: Span
    utmost: Span


@dataclass(frozen=True)
class Schedule:
    """Spans in seconds, in the order of the tour: the launch, then flights and stays in turn.

    A flyby is a stay of zero. `chosen` has the legs whose flight times the user left to us.
    """

    route: Route
    spans: list[Extent]
    step: float
    chosen: Mapping[int, LegTimes]

    @property
    def flights(self) -> list[Extent]:
        return self.spans[1::2]

    @property
    def shortest(self) -> float:
        """The least duration of a tour."""
        return sum(span.start for span in self.spans[1:])

    @property
    def counts(self) -> Floats:
        """How many values each span has."""
        return np.array([span.count(self.step) for span in self.spans], np.float64)

    @property
    def durations(self) -> Floats:
        """Every duration of a tour, in days."""
        return (self.shortest + self.step * np.arange(1 + (self.counts[1:] - 1).sum())) / DAY

    @property
    def bounds(self) -> Floats:
        """The first and the last value of each span on the lattice, as two rows."""
        return np.array([span.spaced(self.step)[[0, -1]] for span in self.spans]).T

    @property
    def work(self) -> float:
        """The size of the search, as a share of the usual."""
        dates, arcs = self._sizes()
        pairs = (arcs[:-1] * dates[1:] * arcs[1:])[[past is not None for past in self.route.passes]]
        return float(max(pairs.sum() / USUAL_PAIRS, dates @ arcs / USUAL_ARCS))

    def lattices(self, bodies: Sequence[Body]) -> list[Lattice]:
        """A lattice for each leg, whose departures are all the dates that earlier legs reach."""
        step, firsts = self.step, np.cumsum([span.start for span in self.spans])[::2]
        legs = zip(pairwise(bodies), firsts, self._sizes()[0], self.flights, strict=True)
        return [
            Lattice.of(ends, first + step * np.arange(dates), flight.spaced(step), by_tof=True)
            for ends, first, dates, flight in legs
        ]

    def edges(self, values: Floats) -> list[SpanEnd]:
        """The ends of the spans on which these values of them lie."""
        low, high = self.bounds
        near = max(1e-6 * self.step, 2 * SAME_TIME)  # A refined tour stops just short of its bound.
        on_edge = np.flatnonzero((high > low) & (np.minimum(values - low, high - values) < near))
        return [SpanEnd(span, bool(values[span] > low[span] + near)) for span in on_edge.tolist()]

    def widened(self, wanted: Mapping[int, Span], longest: float) -> Self:
        """With these flight times too for `chosen` legs, as far as a tour of `longest` allows.

        Spans grow by whole steps, so that every earlier tour stays on the lattice.
        """
        spans = list(self.spans)
        for leg, (low, high) in wanted.items():
            old, (least, most) = self.flights[leg], self.chosen[leg].utmost
            steps = math.floor((old.start - max(low, least, self.step / 2)) / self.step)
            stop = min(high, most, longest - self.shortest + old.start)
            start = old.start - self.step * max(steps, 0)
            spans[2 * leg + 1] = Extent("tof", start, max(stop, old.stop))
        return replace(self, spans=spans)

    def is_covered(self, bodies: Sequence[Body]) -> bool:
        """Whether each body has states on all of its dates."""
        earliest, latest = np.cumsum(self.bounds, axis=1)
        return all(
            first <= earliest[max(2 * place - 1, 0)] and latest[: 2 * place + 1].max() <= last
            for place, (first, last) in enumerate(map(coverage, bodies))
        )

    def memory(self, timed: bool = False, with_map: bool = False) -> float:
        """The bytes that the search needs. It is `timed` if its duration is limited."""
        dates, arcs = self._sizes()
        size = dates @ (ARC_BYTES * arcs + 2 * DATE_BYTES)
        if timed:
            flybys = [past is not None for past in self.route.passes]
            stays = dates[1:] @ self.counts[2::2]
            size += 4 * (
                LANES * (dates * arcs)[:-1] @ flybys + 2 * DATE_LANES * dates.sum() + 8 * stays
            )
        if with_map:
            durations = 1 + (self.counts[1:] - 1).sum()
            widest = (np.minimum(dates, GOALS + durations) * arcs).max()
            size += 8 * (3 * widest * GOALS + 3 * dates[0] * durations)
        return float(size)

    def refuse_too_large(self, timed: bool = False, with_map: bool = False) -> None:
        """Refuse a search that would not fit in memory, with the step that would."""
        if fits(size := self.memory(timed, with_map)):
            return
        sizes = ((s, replace(self, step=s).memory(timed, with_map)) for s in ROUND_STEPS)
        step = next((s for s, needs in sizes if fits(needs)), None)
        advice = f"A step of {step_text(step)} would fit." if step else "Shorten the spans."
        if any(leg.max_revs for leg in self.route.missions):
            advice = Message(advice, say(" A lower {max_revs} also needs less memory."))
        what = "The map of costs by arrival date" if with_map else "This search"
        require_memory(size, f"{what}, at a step of {step_text(self.step)},", advice)

    def _sizes(self) -> tuple[Floats, Floats]:
        """Each leg's count of departure dates, and of arcs on each."""
        counts, solutions = self.counts, [len(leg.solutions) for leg in self.route.missions]
        return 1 + np.cumsum(counts - 1)[::2], counts[1::2] * solutions


def read_schedule(
    route: Route, bodies: Sequence[Body], stays: Sequence[object], options: Options
) -> Schedule:
    """Check a user's spans and step, and choose those that were left out."""
    given, chosen = read_spans(route, bodies, stays, options), {}
    depart = cast(Extent, given[0])
    if ours := [leg for leg, span in enumerate(given[1::2]) if span is None]:
        legs = zip(pairwise(bodies), route.missions, strict=True)
        pairs = [Pair.at(ends, mission, depart.start) for ends, mission in legs]
        innermost = min(min(pair.origin.far, pair.target.far) for pair in pairs)
        chosen = {leg: _leg_times(pairs[leg], innermost) for leg in ours}
    spans = [span or Extent("tof", *chosen[n // 2].assisted) for n, span in enumerate(given)]
    if step := read_step(options["step"]):
        if step < SAME_TIME:
            raise refusal("{step} must be a microsecond or more, which is the precision of dates.")
        return Schedule(route, spans, step, chosen)
    finest = max(span.default_step for span in spans[1:])
    finest = finest if finest > ROUND_STEPS[0] else depart.default_step
    tried = [Schedule(route, spans, step, chosen) for step in ROUND_STEPS if step >= finest]
    return next((schedule for schedule in tried if schedule.work <= 1), tried[0])


def read_spans(
    route: Route, bodies: Sequence[Body], stays: Sequence[object], options: Options
) -> list[Extent | None]:
    """The launch, then flights and stays in turn. A flight that was left to us is None."""
    spans: list[Extent | None] = [read_launches(options["depart"])]
    for leg, span in enumerate(_list_flights(options["tof"], route)):
        if leg:
            spans.append(_read_stay(stays[leg - 1], bodies[leg]))
        spans.append(None if span is None else _read_flight(span, route.leg_name(leg)))
    if as_list(options["step"]) is not None:
        raise refusal("{step} must be one value, because all legs share one step.")
    return spans


def _list_flights(tof: object, route: Route) -> Sequence[object]:
    legs = len(route.missions)
    spans: Sequence[object] | None = [None] * legs if tof is None else as_list(tof)
    if legs == 1 and spans and len(spans) == 2 and all(as_list(end) is None for end in spans):
        return [spans]
    if spans is None or any(span is not None and as_list(span) is None for span in spans):
        wrong = (
            "{tof} must list a span (shortest, longest) for each of the {legs} legs, such as "
            "{right}. Use None for a leg's default span, or (200, 200) for a fixed flight time."
        )
        raise refusal(wrong, legs=legs, right=[(100, 500)] * legs)
    if len(spans) != legs:
        wrong = "{tof} has {has}, and {title} has {legs}. Give one span for each leg."
        has = counted(len(spans), "span")
        raise refusal(wrong, has=has, title=route.title, legs=counted(legs, "leg"))
    return spans


def _read_flight(span: object, leg: str) -> Extent:
    ends = as_list(span) or []
    try:
        if len(ends) != 2:
            raise refusal("{tof} must be a span (shortest, longest) of days.")
        if (extent := read_extent(ends, "tof")).start < 0:
            raise refusal("{tof} cannot be negative.")
    except PorkchopError as error:
        raise PorkchopError(Message(f"For {leg}: ", error.message)) from None
    return extent


def _read_stay(span: object, stop: Body) -> Extent:
    name = say("{stay} at {body}", body=display_name(stop.name))
    days = read_limit(replace(DURATION, name=name), 0 if span is None else span)
    low, high = (math.nan if end is None else end * DAY for end in (days.low, days.high))
    if days.among or not 0 <= low <= high <= LONGEST_FLIGHT * YEAR:
        wrong = (
            "{name} must be a span (shortest, longest), from 0 days to {n:,} years, not {given}."
        )
        raise refusal(wrong, name=name, n=LONGEST_FLIGHT, given=shown(span))
    return Extent("tof", low, high)


def _leg_times(pair: Pair, innermost: float) -> LegTimes:
    """`innermost` is the distance of the tour's innermost body."""
    mission, origin, target = pair.mission, pair.origin, pair.target
    speed = math.sqrt(mission.mu / innermost)
    quick, slow = pair.hohmann(origin.near, target.near), pair.hohmann(origin.far, target.far)
    nearest, farthest = max(origin.near, target.near) / speed, max(origin.far, target.far) / speed
    low, high = min(SHORTEST * quick, SHORTEST_CROSSING * nearest), LONGEST * slow
    if mission.center == "sun":
        # The cap spares inner planets, whose flights last up to two of the innermost's years.
        high = min(high, max(LONGEST_CROSSING * farthest, 2 * math.tau * innermost / speed))
    if mission.returns:
        low, high = pair.shorter_period, LONGEST_RETURN * pair.shorter_period
    high += mission.max_revs * min(2 * slow, high)
    grain = max(step for step in ROUND_STEPS if step <= max(low / 4, ROUND_STEPS[0]))
    low, high = grain * round(low / grain), grain * math.ceil(high / grain)
    # With no revolution, the only return in less than a year is the body's own orbit.
    least = low if mission.returns and not mission.max_revs else 0.0
    most = max(high, min(pair.longest_flight(), FLYABLE[1]))
    return LegTimes((low, high), pair.flight_times(), (least, most))
