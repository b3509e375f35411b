"""The launch opportunities of a lattice, and the best arc of each type in each."""

import math
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats, Indices
from porkchop.model.lattice import Lattice
from porkchop.model.question import Question
from porkchop.model.states import coverage
from porkchop.search.minimise import Search, Winners
from porkchop.search.opportunities import (
    APART,
    Opportunity,
    Recurrence,
    find_opportunities,
    recurrence_time,
)

OUTLOOK_ROWS = 50  # Departures solved beyond each end of the span, to see where its slopes lead.


class Valleys(NamedTuple):
    """`numbers` gives each row's opportunity, or -1. `rows` has the best of each row and type."""

    opportunities: list[Opportunity]
    numbers: Indices
    rows: Winners

    @classmethod
    def of(cls, opportunities: list[Opportunity], count: int, rows: Winners) -> "Valleys":
        numbers = np.full(count, -1)
        for number, valley in enumerate(opportunities):
            numbers[valley.start : valley.stop] = number
        return cls(opportunities, numbers, rows)

    @property
    def winners(self) -> Winners:
        """In order of opportunity and type."""
        return self.rows.take(self.numbers[self.rows.row] >= 0).lowest(self.numbers)


def find_valleys(search: Search, question: Question) -> Valleys:
    """Solve the lattice once, and keep a few numbers for each departure."""
    lattice, shaping = search.lattice, question.valleys
    questions = [question.each_type] if shaping == question else [question.each_type, shaping]
    recurrence = recurrence_time(lattice.origins, lattice.targets, search.mission.mu)
    outlook = [_outlook(search, shaping, side * APART * recurrence.least) for side in (-1, 1)]
    found = search.scan(questions)
    valleys = _divide(lattice, found, outlook, recurrence, shaping)
    # Arcs that fail a guard seldom matter: only if one wins, or is the bottom of a valley.
    bottoms = found[-1]._replace(type=np.zeros_like(found[-1].type)).lowest(valleys.numbers + 1)
    if search.passes(Winners.joined([valleys.winners, bottoms]), question.guards).all():
        return valleys
    found = [search.guard(*each, search.each_row) for each in zip(questions, found, strict=True)]
    return _divide(lattice, found, outlook, recurrence, shaping)


def _divide(
    lattice: Lattice,
    found: list[Winners],
    outlook: list[tuple[Floats, Floats]],
    recurrence: Recurrence,
    shaping: Question,
) -> Valleys:
    """`found` has the best of each row and type first, and last the best for `shaping`."""
    count, ((early, before), (late, after)) = len(lattice.rows), outlook
    curve = np.concatenate([before, found[-1].curve(count), after])
    whole = find_opportunities(np.concatenate([early, lattice.depart, late]), curve, recurrence)
    kept, allowed = _within(whole, curve, len(early), count, shaping), found[0].curve(count)
    valleys = Valleys.of(kept, count, found[0])
    if not valleys.winners.size:
        # No minimum lies within the dates and limits, so take the best of what is left.
        return Valleys.of(find_opportunities(lattice.depart, allowed, recurrence), count, found[0])
    if valleys.numbers[best := int(allowed.argmin())] < 0:
        # The best of all is listed even if it lies on the mere flank of a valley.
        start = max([0, *(valley.stop for valley in kept if valley.stop <= best)])
        stop = min([count, *(valley.start for valley in kept if valley.start > best)])
        kept = sorted(
            [*kept, Opportunity(start, stop, best, True)], key=lambda valley: valley.start
        )
    return Valleys.of(kept, count, found[0])


def _outlook(search: Search, question: Question, reach: float) -> tuple[Floats, Floats]:
    """Dates up to `reach` after the span, or before it if negative, and the lowest cost of each.

    There are only as many as the bodies cover.
    """
    lattice, bodies, none = search.lattice, search.bodies, np.empty(0)
    depart, second, by_tof = lattice.depart, lattice.second_axis, lattice.tof is not None
    if bodies is None or len(depart) < 2 or not math.isfinite(reach):
        return none, none
    # A multiple of the span's step, so that these rows share their arrival dates as its own do.
    step = (depart[-1] - depart[0]) / (len(depart) - 1)
    step *= math.ceil(abs(reach) / OUTLOOK_ROWS / step)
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
    """What the `count` dates from index `first` hold of the valleys, counted from there.

    A valley whose bottom lies outside counts while those dates come near to its lowest cost.
    """
    kept = []
    for valley in valleys:
        start, stop = max(valley.start, first), min(valley.stop, first + count)
        if start < stop:
            best = start + int(curve[start:stop].argmin())
            if curve[best] <= shaping.objective.near * curve[valley.best]:
                cut = valley.on_edge or best != valley.best
                kept.append(Opportunity(start - first, stop - first, best - first, cut))
    return kept
