"""From the best cost of each departure date to distinct launch opportunities.

The cost curve has many local minima: one on each side of the 180-degree ridge, one a month from
the Moon's pull on Earth, and one wherever the span ends on a slope. But an opportunity cannot recur
sooner than a known time. So a minimum is an opportunity if no cheaper date lies within most of that
time. This rule alone would hide Mercury's poor opportunities, which lie close to its good ones. So
a narrower minimum also counts if it is the best of its synodic period, or if that period would
otherwise have no opportunity.
"""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.model.lattice import Lattice
from porkchop.model.question import Question
from porkchop.model.states import coverage
from porkchop.search.minimise import Search
from porkchop.search.winners import Winners

FLOOR = 0.25  # Of the least recurrence time: a minimum is the cheapest date within this distance.
APART = 0.6  # Of a recurrence time. Over a half, so that a dip midway between two does not count.
SKIPPED = 1.5  # Synodic periods. A gap this long between opportunities has room for another.

# A dip near an end of the span may be only the slope of a valley beyond it. It counts if it is as
# deep as some whole opportunity, or among this share of the cheapest dates.
OPEN_SHARE = 0.25

# The Moon moves Earth by 12 m/s either way, nearly 2% of a low C3 from crest to trough. If the cost
# at an end of the span is this close to the best, the true best may well lie beyond.
RIPPLE = 0.02

MARGIN_ROWS = 50  # Departures solved beyond each end of the span, to see where its slopes lead.


class Recurrence(NamedTuple):
    """The least time between two opportunities, and the synodic period."""

    least: float
    synodic: float


class Opportunity(NamedTuple):
    """Indices of departure dates: a valley `start:stop`, from crest to crest, and its lowest."""

    start: int
    stop: int
    best: int
    on_edge: bool  # An end of the span cuts it, so that a better date may lie outside.


class Valleys:
    """The opportunities of a lattice. `rows` has the best arc of each row and type.

    `numbers` gives each row's opportunity, or -1.
    """

    def __init__(self, lattice: Lattice, opportunities: list[Opportunity], rows: Winners) -> None:
        self.opportunities, self.rows = opportunities, rows
        self.numbers = np.full(len(lattice.rows), -1)
        for number, valley in enumerate(opportunities):
            self.numbers[valley.start : valley.stop] = number

    @cached_property
    def winners(self) -> Winners:
        """In order of opportunity and type."""
        return self.rows.take(self.numbers[self.rows.row] >= 0).lowest(self.numbers)


def find_valleys(search: Search, question: Question) -> Valleys:
    """Solve the lattice once, and keep a few numbers for each departure."""
    lattice, shaping, count = search.lattice, question.valleys, len(search.lattice.rows)
    recurrence = recurrence_time(lattice.origins, lattice.targets, search.mission.mu)
    reach = APART * recurrence.least
    (early, before), (late, after) = (_margin(search, shaping, side * reach) for side in (-1, 1))
    dates = np.concatenate([early, lattice.depart, late])

    def divide(rows: Winners, shape: Winners) -> Valleys:
        curve, allowed = np.concatenate([before, shape.curve(count), after]), rows.curve(count)
        whole = find_opportunities(dates, curve, recurrence)
        kept = _within(whole, curve, len(early), count, shaping)
        valleys = Valleys(lattice, kept, rows)
        if not valleys.winners.size:
            # No minimum lies within the dates and limits, so take the best of what is left.
            return Valleys(lattice, find_opportunities(lattice.depart, allowed, recurrence), rows)
        if valleys.numbers[best := int(allowed.argmin())] >= 0:
            return valleys
        # The best of all is listed even if it lies only on the slope of a valley.
        start = max([0, *(valley.stop for valley in kept if valley.stop <= best)])
        stop = min([count, *(valley.start for valley in kept if valley.start > best)])
        return Valleys(lattice, sorted([*kept, Opportunity(start, stop, best, True)]), rows)

    questions = [question.each_type] if shaping == question else [question.each_type, shaping]
    found = search.scan(questions)
    valleys = divide(found[0], found[-1])
    # Arcs that fail a guard seldom matter: only if one wins, or is the bottom of a valley.
    bottoms = found[-1]._replace(type=np.zeros_like(found[-1].type)).lowest(valleys.numbers + 1)
    if search.passes(Winners.joined([valleys.winners, bottoms]), question.guards).all():
        return valleys
    found = [search.guard(*each, search.each_row) for each in zip(questions, found, strict=True)]
    return divide(found[0], found[-1])


def opportunities_of(lattice: Lattice, cost: Floats, mu: float) -> list[Opportunity]:
    """The opportunities in a cost for each departure, without searching beyond the lattice."""
    recurrence = recurrence_time(lattice.origins, lattice.targets, mu)
    return find_opportunities(lattice.depart, cost, recurrence)


def find_opportunities(dates: Floats, cost: Floats, recurrence: Recurrence) -> list[Opportunity]:
    """The opportunities in order of date; none if no date is feasible.

    `dates` rise, in the unit of `recurrence`. `cost` is NaN or infinite where nothing is feasible.
    """
    cost = np.where(np.isnan(cost), np.inf, cost)
    dips = _dips(dates, cost, recurrence)
    if not dips:
        return []
    crests = [a + 1 + int(np.argmax(cost[a + 1 : b + 1])) for a, b in pairwise(dips)]
    bounds = [0, *crests, len(cost)]
    reach = FLOOR * recurrence.least
    whole = [cost[i] for i in dips if dates[0] + reach <= dates[i] <= dates[-1] - reach]
    ceiling = max([np.quantile(cost, OPEN_SHARE, method="lower"), *whole])
    found = []
    for (start, stop), best in zip(pairwise(bounds), dips, strict=True):
        ends = [end for end in (0, len(cost) - 1) if start <= end < stop]
        on_edge = any(cost[end] <= cost[best] + RIPPLE * abs(cost[best]) for end in ends)
        if cost[best] <= ceiling:
            found.append(Opportunity(start, stop, best, on_edge))
    return found


def recurrence_time(origin: Floats, target: Floats, mu: float) -> Recurrence:
    """In seconds, from the bodies' state tables.

    The least time is the synodic period, or the origin's own if shorter: a target on an eccentric
    or inclined orbit can have an opportunity each time that the origin passes the same point.
    """
    own, other = _frequency(origin, mu), _frequency(target, mu)
    year, synodic = (1 / rate if rate else math.inf for rate in (own, abs(own - other)))
    return Recurrence(min(year, synodic), synodic)


def _frequency(states: Floats, mu: float) -> float:
    """Revolutions a second, by the vis-viva equation; zero on an open orbit or at the centre."""
    r, v = np.linalg.norm(states[1:4], axis=0), np.linalg.norm(states[4:7], axis=0)
    known = 2 / r[r > 0] - v[r > 0] ** 2 / mu
    inverse_a = max(float(np.median(known)), 0.0) if len(known) else 0.0
    return math.sqrt(mu * inverse_a**3) / math.tau


def _dips(dates: Floats, cost: Floats, recurrence: Recurrence) -> list[int]:
    """The bottoms of the valleys; of equal dates, the first."""
    padded = np.concatenate([[np.inf], cost, [np.inf]])
    local = np.flatnonzero((cost < padded[:-2]) & (cost <= padded[2:]))
    bottoms = local[_lowest_within(FLOOR * recurrence.least, local, dates, cost)]
    wide = _lowest_within(APART * recurrence.least, bottoms, dates, cost)
    places = np.arange(len(bottoms))
    alone = _lowest_within(APART * recurrence.synodic, places, dates[bottoms], cost[bottoms])
    kept = wide | alone
    for a, b in pairwise(np.flatnonzero(kept)):
        if b - a > 1 and dates[bottoms[b]] - dates[bottoms[a]] > SKIPPED * recurrence.synodic:
            kept[a + 1 + cost[bottoms[a + 1 : b]].argmin()] = True
    return [int(index) for index in bottoms[kept]]


def _lowest_within(reach: float, tried: Indices, dates: Floats, cost: Floats) -> Mask:
    """Which of the `tried` dates are the cheapest within `reach` either side."""
    starts = np.searchsorted(dates, dates[tried] - reach)
    stops = np.searchsorted(dates, dates[tried] + reach, side="right")
    lowest = [a + np.argmin(cost[a:b]) for a, b in zip(starts, stops, strict=True)]
    return np.equal(lowest, tried)


def _margin(search: Search, question: Question, reach: float) -> tuple[Floats, Floats]:
    """Dates up to `reach` after the span, or before it if negative, and the lowest cost of each.

    Dates that the bodies do not cover are left out.
    """
    lattice, bodies, none = search.lattice, search.bodies, np.empty(0)
    depart, second, by_tof = lattice.depart, lattice.second_axis, lattice.tof is not None
    if bodies is None or len(depart) < 2 or not math.isfinite(reach):
        return none, none
    # A multiple of the span's step, so that these rows share their arrival dates as its own do.
    step = (depart[-1] - depart[0]) / (len(depart) - 1)
    step *= math.ceil(abs(reach) / MARGIN_ROWS / step)
    offsets = step * np.arange(1, math.ceil(abs(reach) / step) + 1)
    dates = depart[-1] + offsets if reach > 0 else depart[0] - offsets[::-1]
    flights = second[[0, -1]] if by_tof else (0.0, 0.0)
    for body, (shortest, longest) in zip(bodies, [(0.0, 0.0), flights], strict=True):
        first, last = coverage(body)
        dates = dates[(first <= dates + shortest) & (dates + longest <= last)]
    if not len(dates):
        return none, none
    try:
        beyond = Search(search.mission, Lattice.of(bodies, dates, second, by_tof))
    except ValueError:  # A gap in a kernel, or a user's body that ends without saying where.
        return none, none
    return dates, beyond.best(question, beyond.each_row).curve(len(dates))


def _within(
    valleys: list[Opportunity], curve: Floats, first: int, count: int, shaping: Question
) -> list[Opportunity]:
    """The parts of the valleys within `count` dates from index `first`, indexed from `first`.

    A valley whose bottom lies outside counts while those dates come near to its lowest cost.
    """
    kept = []
    for valley in valleys:
        start, stop = max(valley.start, first), min(valley.stop, first + count)
        if start < stop:
            best = start + int(curve[start:stop].argmin())
            lowest = curve[valley.best]
            if curve[best] <= lowest + (shaping.objective.near - 1) * abs(lowest):
                cut = valley.on_edge or best != valley.best
                kept.append(Opportunity(start - first, stop - first, best - first, cut))
    return kept
