"""From a bare year to the spans that frame its launch opportunity, for the question asked.

The opportunity and its best transfers are those that `windows` finds. A coarse map around each of
them then gives the outline of its lobe.
"""

import contextlib
import math
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from porkchop.base.aliases import Floats, Mask, Span
from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError, refusal, warn
from porkchop.bodies.physical import tabled
from porkchop.model.cells import Cells
from porkchop.model.lattice import Lattice
from porkchop.model.question import Question
from porkchop.model.request import Request
from porkchop.model.spans import ROUND_STEPS, Extent, Spacing, round_step
from porkchop.model.states import coverage
from porkchop.search.flight_times import FAR, choose_flight_times
from porkchop.search.minimise import Search
from porkchop.search.opportunities import Valleys, find_valleys
from porkchop.search.windows import long_search, resolved
from porkchop.search.winners import Winners, lowest_in_group
from porkchop.text.values import format_date

POINTS = 150  # In a coarse map: departures in an orbit of the faster body, and flight times.
MOST_ORBITS = 12  # Moons and satellites have many chances a year, and only its first are searched.
MOON_ORBITS, MOON_CELLS = 14, 6e5  # In the map of a lunar transfer. The Moon makes 13.4 a year.
REACH = 0.45  # Of the time between chances: how far before and after the year a lobe may lie.
# The frame holds what costs this share of the origin's orbital speed more than the best does.
# From Earth that is 2 km/s, or for Mars a C3 up to about 25.
DEPTH = 0.07
TAIL = 0.22  # Of the origin's period: how far from its minimum a long, low lobe is followed.
NEARBY = 5  # Steps of a coarse map, within which its own lowest cell stands for a minimum.
MOST_STEPS = 1500  # Along an axis, to which it is divided so as to pass through every minimum.
SCAN_CELLS, SWEEP_CELLS = 2e6, 2e7  # At most, in the search for a frame and in a span of years.
SLIMMER = 0.6  # A frame by flight time is chosen if it needs less than this share of the height.
_FOR_PICTURE = ContextVar("for_picture", default=False)
MARGIN = 0.1  # Of the frame, on each side.


@dataclass(frozen=True)
class Lobes:
    """The best transfer of each type in a year's opportunity, cheapest first."""

    search: Search
    flights: Extent
    winners: Winners
    room: Span  # The departures that the frame may take, without those of other opportunities.
    of_the_year: bool = False  # Its valley's bottom is in the year, wherever its winners are.

    @cached_property
    def arcs(self) -> Cells:
        return self.search.arcs(self.winners)


@contextlib.contextmanager
def for_picture() -> Iterator[None]:
    """Let a year take the axis that draws best. A program relies on a year's arrival axis."""
    token = _FOR_PICTURE.set(True)
    try:
        yield
    finally:
        _FOR_PICTURE.reset(token)


def choose_frame(request: Request) -> tuple[Extent, Extent]:
    """The user's own spans, and ours for any that were left to us.

    A year is framed by arrival date. It is framed by flight time if the cost falls for decades,
    because its minima then lie outside any frame, or `for_picture` if a small body's lobes lie
    along one flight time, and would be a thin diagonal band in an empty frame.
    """
    if request.whole:
        return _frame_moon(request)
    if request.year is None:
        second = choose_flight_times(request)
        span = resolved(request, second, SWEEP_CELLS) if request.depart.years else request.depart
        return span, second
    lobes = find_lobes(request)
    arcs, second = lobes.arcs, lobes.flights
    dates, speed = arcs.depart[:, 0], _speeds(request.question, arcs)[:, 0]
    in_year = (request.depart.start <= dates) & (dates < request.depart.stop + DAY)
    near = speed <= speed[0] + _depth(lobes.search.lattice) / 3
    if not (lobes.of_the_year or in_year[near].any()):
        which = "next" if dates[0] > request.depart.start else "one before"
        warn(
            f"{request.mission.title} has no launch opportunity in {request.year}; this is the "
            f"{which}, in {format_date(dates[0])[:7]}."
        )
    # A lobe that costs far more than its twin would only make the frame coarse.
    (shown,) = np.nonzero(speed <= FAR * lowest_in_group(speed, lobes.winners.revs))
    spans = np.array([_outline(request, lobes, index) for index in np.union1d(shown, [0])])
    depart, arrive, flight = (_padded(spans[:, axis]) for axis in range(3))
    (first, last), covered = map(coverage, request.bodies)
    minima = np.hstack([arcs.depart, arcs.arrive, arcs.arrive - arcs.depart]).T
    anchors = minima if request.spacing == Spacing() else ((), (), ())
    if second.chosen and (not second.notes or arrive[1] > covered[1]):
        framed = _rounded("arrive", arrive, covered, anchors[1])
        within_states = covered[0] <= depart[0] and depart[1] + flight[1] + 2 * DAY <= covered[1]
        slim = _FOR_PICTURE.get() and flight[0] > 0 and np.ptp(flight) < SLIMMER * np.ptp(arrive)
        if slim and within_states and not tabled(request.mission.target_planet):
            framed = _rounded("tof", flight, (0.0, math.inf), anchors[2])
        second = replace(framed, notes=second.notes)
    elif second.name == "tof" and not second.chosen:
        within = max(first, covered[0] - second.start), min(last, covered[1] - second.stop)
        if min(within[1], depart[1]) > max(within[0], depart[0]):
            first, last = within  # Otherwise the sweep will name the dates that are missing.
    room = max(first, lobes.room[0]), min(last, lobes.room[1])
    return _rounded("depart", depart, room, anchors[0]), second


def _frame_moon(request: Request) -> tuple[Extent, Extent]:
    """All of a year or a month, or as many orbits of a quick moon as a map can show."""
    span, notes = request.depart, []
    last = span.start + MOON_ORBITS * request.pair.shorter_period
    if last < span.stop and not (request.second and request.second.name == "arrive"):
        span = _rounded("depart", (span.start, last), (span.start, span.stop))
        notes.append(f"Only the first {MOON_ORBITS} orbits were searched. Give dates for others.")
    request = replace(request, depart=span)
    second = choose_flight_times(request)
    return resolved(request, second, MOON_CELLS), replace(second, notes=(*second.notes, *notes))


def find_lobes(request: Request) -> Lobes:
    """Those of the year's best opportunity, or else of the next one.

    The flight times are the year's own, as in `windows`, unless a lobe lies in another year.
    """
    reach, (start, stop) = REACH * request.pair.cycle, _year(request)

    def flights_between(first: float, last: float) -> Extent:
        span = _rounded("depart", (first, last), coverage(request.bodies[0]))
        return choose_flight_times(replace(request, depart=span, spacing=Spacing()))

    lobes = _scan(request, flights_between(start, stop - min(DAY, reach)))
    dates = lobes.arcs.depart
    given = request.second or lobes.flights.points is not None  # Or listed in a limit.
    if given or (start <= dates.min() and dates.max() < stop):
        return lobes
    flights = flights_between(dates.min() - reach / 4, dates.max() + reach / 4)
    return lobes if flights == lobes.flights else _scan(request, flights)


def _scan(request: Request, flights: Extent) -> Lobes:
    """If the cost only rises or falls, as toward a passing comet, the cheapest date stands in."""
    pair, question, (start, stop) = request.pair, request.question, _year(request)
    returns = pair.target.period < math.inf  # A body on an open orbit offers no next chance.
    wait = min(1.2 * pair.synodic_period, 3 * pair.shorter_period) * returns
    second, covered, fallback = replace(flights, chosen=True), coverage(request.bodies[0]), None
    for end in dict.fromkeys([stop, stop + wait]):
        span = start - pair.cycle, end + pair.cycle
        scan = replace(request, depart=_rounded("depart", span, covered), spacing=Spacing())
        axes = resolved(scan, second, SCAN_CELLS), second
        first, flown = (replace(a, step=a.default_step * request.mission.stride) for a in axes)
        search = long_search(replace(scan, depart=first), flown)
        valleys, dates = find_valleys(search, question), search.lattice.depart
        in_year = (start <= dates) & (dates < stop)
        winners = _of_the_year(question, search, valleys, in_year)
        # An objective that rewards long flights may move every winner out of its valley's year.
        by_bottom = _first_whole(valleys, valleys.winners.ranked(), in_year)
        winners = winners if winners.size else by_bottom
        if not winners.size and end > stop:
            winners = _first_whole(valleys, valleys.winners, dates >= stop)
        rows = valleys.rows
        if winners.size:
            own = np.isin(valleys.numbers, valleys.numbers[winners.row])
            # Other numbers of revolutions bring their best of these opportunities or of the year.
            others = rows.take(~np.isin(rows.revs, winners.revs) & (own | in_year)[rows.row])
            winners = Winners.joined([winners, others.lowest()])
            own[winners.row] = True
            room = dates[own][0], dates[own][-1]
            return Lobes(search, flights, winners.ranked(), room, bool(own[by_bottom.row].any()))
        rows, reach = rows.take(in_year[rows.row]), REACH * pair.cycle
        if rows.size and not fallback:
            near = np.abs(dates[rows.row] - dates[rows.row[rows.cost.argmin()]]) <= reach
            room = start, min(stop + reach, dates[-1])
            fallback = Lobes(search, flights, rows.take(near).lowest().ranked(), room)
    if fallback:
        return fallback
    if search.best(Question(question.valleys.objective)).size:
        raise long_search(request, second).why_none(question)
    raise _no_transfer(request)


def _no_transfer(request: Request) -> PorkchopError:
    none = (
        "{title} has no transfer that leaves in {year} and arrives on the dates asked for or "
        "covered. Give {depart} and {tof} as spans."
    )
    return refusal(none, title=request.mission.title, year=request.year)


def _year(request: Request) -> Span:
    """The departures of the year that are searched."""
    pair, start, stop = request.pair, request.depart.start, request.depart.stop + DAY
    pair.refuse_staying(0.0)
    if (second := request.second) and second.name == "arrive" and second.stop <= start:
        raise _no_transfer(request)
    for end, later in zip(request.bodies, (0.0, pair.flight_times()[1]), strict=True):
        first, last = coverage(end)
        if last <= start or first >= stop + later:
            raise PorkchopError(
                f"There is no departure in {request.year}: the states of {end.name} cover "
                f"{format_date(first)} to {format_date(last)}. Give a year in that range."
            )
    start = max(start, coverage(request.bodies[0])[0])
    return start, min(stop, start + MOST_ORBITS * pair.shorter_period)


def _of_the_year(question: Question, search: Search, valleys: Valleys, in_year: Mask) -> Winners:
    """For each number of revolutions, the winners of its cheapest opportunity in the year.

    An opportunity belongs to the year in which its best transfer leaves. A year with none takes
    one whose other lobe leaves in it, if that is nearly as good.
    """
    winners, last = valleys.winners, len(in_year) - 1
    # A lobe that falls all the way to an end of the scan has no minimum to show.
    winners = winners.take(in_year[winners.row] | ~np.isin(winners.row, [0, last]))
    if not winners.size:
        return winners
    revs, number = winners.revs, valleys.numbers[winners.row]
    same = (revs == revs[:, None]) & (number == number[:, None])
    rival = np.where(same, winners.cost, np.inf).argmin(axis=1)  # The better lobe of the two.
    speed = _speeds(question, search.arcs(winners))[:, 0]
    near = speed <= speed[rival] + _depth(search.lattice) / 3
    before, after = (valleys.numbers[(winners.row + side).clip(0, last)] for side in (-1, 1))
    leaves = in_year[winners.row] & (before == after)  # Not on the crest that ends its valley.
    for claims in (leaves & (rival == np.arange(winners.size)), leaves & near):
        order = np.flatnonzero(claims)[np.argsort(winners.cost[claims], kind="stable")]
        if len(order):
            break
    claimed = order[np.unique(revs[order], return_index=True)[1]]
    # Each comes with the best of its whole opportunity, which may have other revolutions.
    leaders = np.where(number == number[claimed, None], winners.cost, np.inf).argmin(axis=1)
    return winners.take(same[[*claimed, *leaders]].any(axis=0))


def _first_whole(valleys: Valleys, winners: Winners, rows: Mask) -> Winners:
    """Of these winners, those of the first whole opportunity whose bottom is among the `rows`."""
    numbers = valleys.numbers[winners.row]
    whole = [n for n in numbers if rows[(v := valleys.opportunities[n]).best] and not v.on_edge]
    return winners.take(np.isin(numbers, whole[:1]))


def _speeds(question: Question, arcs: Cells) -> Floats:
    """The cost whose valleys are the opportunities, as a speed."""
    cost = question.valleys.costs(arcs)
    return np.fmin(np.sqrt(cost) if question.valleys.objective.squared else cost, np.inf)


def _depth(lattice: Lattice) -> float:
    return DEPTH * float(np.linalg.norm(lattice.origins[4:], axis=0).mean())


def _outline(request: Request, lobes: Lobes, index: int) -> Floats:
    """The least and greatest departure, arrival and flight time in a lobe, each with a step."""
    leave, reach = lobes.arcs.depart.flat[index], lobes.arcs.arrive.flat[index]
    tail = TAIL * request.pair.origin.period
    lattice, step, stride = _map_around(request, lobes, leave, tail)
    shaping = request.question.valleys.of_type(lobes.winners.type[index])
    cells = shaping.arcs(lattice.cells(request.mission))
    speed, own = _speeds(shaping, cells), _speeds(request.question, lobes.arcs)[:, 0]
    depart, arrive = np.broadcast_arrays(cells.depart, cells.arrive)
    away = np.hypot((depart - leave) / step, (arrive - reach) / stride)
    order = np.lexsort((away.ravel(), np.where(away <= NEARBY, speed, np.inf).ravel()))
    bottom, depth = np.unravel_index(order[0], cells.shape), _depth(lattice)
    floor = speed <= max(own.min() + depth, own[index] + depth / 3)
    floor &= np.abs(depart - depart[bottom]) < tail - step / 2
    floor[bottom] = True
    for side in (0, 1, 0):  # Leave out whatever an empty row or column parts from the bottom.
        run = np.cumsum(~floor.any(axis=1 - side))
        floor &= np.expand_dims(run == run[bottom[side]], 1 - side)
    held = np.column_stack([[leave, reach], [depart[floor], arrive[floor]]])
    held = np.vstack([held, held[1] - held[0]])
    return np.column_stack([held.min(axis=1), held.max(axis=1), [step, stride, stride]])


def _map_around(
    request: Request, lobes: Lobes, date: float, tail: float
) -> tuple[Lattice, float, float]:
    """A coarse lattice of the departures within `tail` of a date, and the steps of its axes."""
    pair, second, span = request.pair, lobes.flights, lobes.search.lattice.depart[[0, -1]]
    points = POINTS // request.mission.stride
    step = min(pair.shorter_period, np.ptp(span)) / points
    first = max(_year(request)[0] - REACH * pair.cycle, span[0])
    ends = np.clip(date + (tail + NEARBY * step) * np.array([-1, 1]), *span) - first
    depart = first + step * np.arange(math.ceil(ends[0] / step), math.floor(ends[1] / step) + 1)
    stride = (second.stop - second.start) / points or step
    if by_tof := second.name == "tof":
        stride = step * max(1, round(stride / step))
    axis = replace(second, points=None).spaced(stride)
    return Lattice.of(request.bodies, depart, axis, by_tof, partial=True), step, stride


def _padded(outlines: Floats) -> Span:
    first, last = outlines[:, 0].min(), outlines[:, 1].max()
    margin = max(MARGIN * (last - first), 2 * outlines[:, 2].max())
    return float(first - margin), float(last + margin)


def _rounded(name: str, span: Span, limits: Span, anchors: Floats | tuple[()] = ()) -> Extent:
    """The span widened to midnights, or to round times if it is short, but kept within limits.

    Its default steps then pass through the first of the `anchors`, and if they can, through all.
    """
    grain = min(DAY, round_step((span[1] - span[0]) / 50))
    noon = 0.0 if name == "tof" else DAY / 2  # Dates count from noon.
    first, last = ((end + noon) / grain for end in span)
    lowest, highest = ((end + noon) / grain for end in limits)
    ticks = max(math.floor(first), np.ceil(lowest)), min(math.ceil(last), np.floor(highest))
    extent = Extent(name, float(ticks[0] * grain - noon), float(ticks[1] * grain - noon))
    dates = np.asarray(anchors)
    if not len(dates) or not extent.holds(dates[0]):
        return extent
    usual, finest = extent.default_step, (extent.stop - extent.start) / MOST_STEPS
    steps = (step for step in ROUND_STEPS[::-1] if finest <= step <= usual)
    step = next((step for step in steps if not ((dates - dates[0]) % step).any()), usual)
    return replace(extent, start=dates[0] - (dates[0] - extent.start) // step * step, step=step)
