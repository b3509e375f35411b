"""From a bare year to the spans that frame its launch opportunity, by solving coarse grids."""

import math
import numbers
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY
from porkchop.base.dates import to_seconds
from porkchop.base.errors import PorkchopError, warn
from porkchop.bodies.protocol import Body
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Bodies, Mission
from porkchop.model.pair import Pair
from porkchop.model.spans import Extent, round_step
from porkchop.model.states import coverage
from porkchop.search.minimise import costs
from porkchop.text.values import format_date

STEPS_PER_ORBIT = 150  # Of the faster body: enough to land several departures in any lobe.
FLIGHT_TIMES = 150
MOST_ORBITS = 12  # Moons and satellites have many chances a year, and only its first are searched.
# A date opens an opportunity if none is cheaper within this share of the synodic period, or of
# the faster body's own if that is less: an eccentric target can offer a chance in each of those.
REACH = 0.45
# The frame holds what costs this share of the origin's orbital speed more than the best does.
# From Earth that is 2 km/s, or for Mars a C3 up to about 25.
DEPTH = 0.07
TAIL = 0.22  # Of the origin's period: how far from its minimum a long, low lobe is followed.
MARGIN = 0.1  # Of the frame, on each side.
WIDENINGS = 6

Span = tuple[float, float]


@dataclass(frozen=True)
class Map:
    """A coarse grid: its dates in seconds, its cost as a speed, and its trajectory types."""

    depart: Floats
    arrive: Floats
    cost: Floats
    type: NDArray[Any]
    speed: float  # The origin's, along its orbit.

    @classmethod
    def solve(cls, mission: Mission, lattice: Lattice) -> "Map":
        cells = lattice.cells(mission, slice(None))
        name = "vinf_depart" if mission.objective == "c3" else mission.objective
        cost = costs(cells, name)
        cost[cells["below_surface"]] = np.inf
        speed = float(np.linalg.norm(lattice.origins[4:], axis=0).mean())
        return cls(cells["depart"], cells["arrive"], cost, cells["type"], speed)

    def rows(self, chosen: slice) -> "Map":
        return Map(
            self.depart[chosen],
            self.arrive[chosen],
            self.cost[chosen],
            self.type[chosen],
            self.speed,
        )

    def minima(self) -> list[tuple[int, int]]:
        """The lowest cell, then the lowest on the other side of its 180-degree ridge."""
        best = int(self.cost.argmin())
        number = self.type.flat[best]
        other = np.where(self.type == (number + 1 if number % 2 else number - 1), self.cost, np.inf)
        places = [best, int(other.argmin())] if other.min() < np.inf else [best]
        return [divmod(place, self.cost.shape[1]) for place in places]

    def best_dates(self) -> list[float]:
        """The departure of the lowest cell, then the other lobe's if that is nearly as good."""
        best, *others = self.minima()
        level = self.cost[best] + DEPTH * self.speed / 3
        rivals = [c for c in others if self.cost[c] <= level and 0 < c[0] < len(self.cost) - 1]
        return [float(self.depart[cell]) for cell in (best, *rivals)]


@dataclass(frozen=True)
class Covered:
    """A body whose states are NaN, not an error, on dates that it does not cover."""

    body: Body
    name: str = ""
    center: str = ""

    def state(self, dates: Any) -> tuple[Floats, Floats]:
        first, last = coverage(self.body)
        seconds = to_seconds(dates)
        inside = (seconds >= first) & (seconds <= last)
        r, v = np.full((2, len(dates), 3), np.nan)
        if inside.any():
            r[inside], v[inside] = self.body.state(dates[inside])
        return r, v


def read_year(depart: Any) -> int | None:
    """The year that `depart` is, as 2026 or "2026"; None if it is anything else."""
    if isinstance(depart, str):
        text = depart.strip()
        return int(text) if len(text) == 4 and text.isdecimal() else None
    whole = isinstance(depart, numbers.Integral) and not isinstance(depart, bool)
    return int(depart) if whole and 1000 <= depart <= 9999 else None


def frame_year(
    mission: Mission, bodies: Bodies, year: int, second: Extent | None = None
) -> tuple[Extent, Extent]:
    """Spans of departure and arrival around the year's best opportunity, or else the next one.

    A `second` axis that the user gave is searched in place of the default, and kept. A remote
    target is framed by flight time, because its lobes' minima lie decades out.
    """
    start, new_year = (float(to_seconds(np.datetime64(n - 1970, "Y"))) for n in (year, year + 1))
    pair = Pair.at(bodies, mission, start)
    _check_coverage(bodies, year, start, new_year, pair)
    if second is None and pair.remote:
        second = Extent("tof", *pair.flight_times())
    reach = REACH * min(pair.synodic_period, pair.shorter_period)
    start = max(start, coverage(bodies[0])[0])
    stop = min(new_year, start + MOST_ORBITS * pair.shorter_period)
    returns = pair.target.period < math.inf  # A body on an open orbit offers no next chance.
    wait = min(1.2 * pair.synodic_period, 3 * pair.shorter_period) * returns
    survey = _survey(pair, bodies, (start - reach, stop + wait + reach), second)
    for valley, last_resort in _candidates(survey, (start, stop), reach):
        depart, arrive = _outline(valley, TAIL * pair.origin.period)
        if second is None and not last_resort:
            depart, arrive, valley = _clear_edges(mission, bodies, depart, arrive)
        # Widening may have shown it to be the mere flank of an earlier opportunity.
        if last_resort or max(valley.best_dates()) >= start:
            break
    else:
        raise PorkchopError(
            f"{mission.title} has no transfer that leaves in {year} and arrives on the dates "
            "asked for or covered. Give depart and tof as spans."
        )
    if min(valley.best_dates()) >= new_year:
        month = format_date(valley.best_dates()[0])[:7]
        warn(f"{mission.title} has no launch opportunity in {year}; this is the next, in {month}.")
    second = second or Extent("arrive", *_rounded(arrive, coverage(bodies[1])))
    first, last = coverage(bodies[0])
    if second.name == "tof":
        covered = coverage(bodies[1])
        first, last = max(first, covered[0] - second.start), min(last, covered[1] - second.stop)
        if min(last, depart[1]) <= max(first, depart[0]):
            first, last = coverage(bodies[0])  # The sweep will name the dates that are missing.
    return Extent("depart", *_rounded(depart, (first, last))), second


def _check_coverage(bodies: Bodies, year: int, start: float, stop: float, pair: Pair) -> None:
    pair.refuse_staying(0.0)
    for end, later in zip(bodies, (0.0, pair.flight_times()[1]), strict=True):
        first, last = coverage(end)
        if last <= start or first >= stop + later:
            raise PorkchopError(
                f"There is no departure in {year}: the states of {end.name} cover "
                f"{format_date(first)} to {format_date(last)}. Give a year in that range."
            )


def _survey(pair: Pair, bodies: Bodies, span: Span, second: Extent | None) -> Map:
    """Every departure in `span` that the bodies cover."""
    first, last = np.clip(span, *coverage(bodies[0]))
    step = min(pair.shorter_period, last - first) / STEPS_PER_ORBIT
    depart = np.arange(first, last, step)
    covered = bodies[0], Covered(bodies[1])
    if second is not None and second.name == "arrive":
        arrive = np.linspace(second.start, second.stop, FLIGHT_TIMES)
        return Map.solve(pair.mission, Lattice.by_arrival(covered, depart, arrive))
    low, high = pair.flight_times() if second is None else (second.start, second.stop)
    high = max(low, min(high, coverage(bodies[1])[1] - first))
    stride = step * max(1, round((high - low) / FLIGHT_TIMES / step))
    tof = low + stride * np.arange((high - low) // stride + 1)
    return Map.solve(pair.mission, Lattice.by_flight_time(covered, depart, tof))


def _candidates(survey: Map, span: Span, reach: float) -> Iterator[tuple[Map, bool]]:
    """The rows around each opportunity in `span`, best first, then around each later one.

    Last, and marked so, come those around the cheapest date in `span`: the cost may only rise or
    fall, as toward a passing comet or the end of a table.
    """
    dates, curve = survey.depart[:, 0], survey.cost.min(axis=1)
    starts, stops = np.searchsorted(dates, [dates - reach, dates + reach])
    padded = np.pad(curve, 1, constant_values=np.inf)
    (dips,) = np.nonzero((curve < padded[:-2]) & (curve <= padded[2:]))
    valleys = [survey.rows(slice(starts[i], stops[i])) for i in dips]
    found = [(i, v) for i, v in zip(dips, valleys, strict=True) if curve[i] <= v.cost.min()]
    for _, valley in sorted(found, key=lambda each: curve[each[0]]):
        if any(span[0] <= date < span[1] for date in valley.best_dates()):
            yield valley, False
    for i, valley in found:
        if dates[i] >= span[1] and padded[i + 2] < np.inf:
            yield valley, False
    first, last = np.searchsorted(dates, span)
    if curve[first:last].min(initial=np.inf) < np.inf:
        best = first + curve[first:last].argmin()
        yield survey.rows(slice(max(starts[best], first), stops[best])), True


def _outline(valley: Map, tail: float) -> tuple[Span, Span]:
    """The departures and arrivals that hold the floor of both lobes."""
    shown = np.zeros(valley.cost.shape, bool)
    depth = DEPTH * valley.speed
    for cell in valley.minima():
        level = max(valley.cost.min() + depth, valley.cost[cell] + depth / 3)
        near = np.abs(valley.depart - valley.depart[cell]) <= tail
        shown |= _joined(near & (valley.cost <= level) & (valley.type == valley.type[cell]), cell)
    step = float(np.diff(valley.depart[:, 0]).max(initial=0.0))
    stride = float(np.diff(valley.arrive[0]).max(initial=step))
    return _padded(valley.depart[shown], step), _padded(valley.arrive[shown], stride)


def _joined(low: NDArray[np.bool_], cell: tuple[int, int]) -> NDArray[np.bool_]:
    """`low`, without whatever an empty row or column parts from `cell`."""
    for axis in (0, 1, 0):
        run = np.cumsum(~low.any(axis=1 - axis))
        low = low & np.expand_dims(run == run[cell[axis]], 1 - axis)
    return low


def _padded(dates: Floats, step: float) -> Span:
    margin = max(MARGIN * np.ptp(dates), 2 * step)
    return float(dates.min() - margin), float(dates.max() + margin)


def _clear_edges(
    mission: Mission, bodies: Bodies, depart: Span, arrive: Span
) -> tuple[Span, Span, Map]:
    """Widen each side on which a lobe's minimum lies, if that brings the minimum inside.

    The frame's corners hold flights longer and shorter than any that were surveyed.
    """
    limits = np.array([coverage(end) for end in bodies])
    tried = []
    spans = np.clip([depart, arrive], limits[:, :1], limits[:, 1:])
    for _ in range(WIDENINGS + 1):
        axes = np.linspace(spans[:, 0], spans[:, 1], FLIGHT_TIMES, axis=1)
        frame = Map.solve(mission, Lattice.by_arrival(bodies, axes[0], axes[1]))
        tried.append((tuple(spans[0]), tuple(spans[1]), frame))
        place = np.array(frame.minima()) / (FLIGHT_TIMES - 1)
        near = np.column_stack([place.min(axis=0) < MARGIN / 3, place.max(axis=0) > 1 - MARGIN / 3])
        near &= spans != limits
        if not near.any():
            return tried[-1]
        growth = near * [-1, 1] * np.diff(spans) / 4
        spans = np.clip(spans + growth, limits[:, :1], limits[:, 1:])
    return tried[0]


def _rounded(span: Span, limits: Span) -> Span:
    """The span widened to midnights, or to round times if it is short, but kept within limits."""
    grain = min(DAY, round_step((span[1] - span[0]) / 50))
    noon = DAY / 2  # Seconds count from noon.
    first, last = ((end + noon) / grain for end in span)
    lowest, highest = ((end + noon) / grain for end in limits)
    ticks = max(math.floor(first), np.ceil(lowest)), min(math.ceil(last), np.floor(highest))
    return float(ticks[0] * grain - noon), float(ticks[1] * grain - noon)
