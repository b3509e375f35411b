"""Reducing a long grid, tile by tile, to the best cell of each opportunity and type."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.base.threads import map_tiles
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Bodies, Mission
from porkchop.model.question import Constraint
from porkchop.model.states import coverage
from porkchop.search.minimise import costs
from porkchop.search.opportunities import (
    APART,
    Opportunity,
    find_opportunities,
    recurrence_time,
)

# Limits on these choose a family of arcs, which has opportunities of its own. Any other limit only
# cuts holes in a valley, and must not split it in two.
FAMILY = ("type", "revs", "long_period", "tof", "transfer_angle", "depart", "arrive")
# The cost in whose valleys each quantity is minimised. Flight time or declination has none of its
# own, and takes those of dv_total.
TERRAIN = {
    **dict.fromkeys(["c3", "vinf_depart", "dv_depart"], "c3"),
    **dict.fromkeys(["vinf_arrive", "dv_arrive", "entry_speed"], "vinf_arrive"),
}

# A valley whose bottom lies outside the span counts while it is this near its lowest: 30% more in
# speed. Beyond that the span holds only its flank. The arrival speed alone changes far less.
STILL_OPEN = {"dv_total": 1.3, "vinf_arrive": 1.05, "c3": 1.3**2}
OUTLOOK_ROWS = 50  # Departures solved beyond each end of the span, to see where its slopes lead.

Bests = dict[int, tuple[Floats, NDArray[np.intp]]]  # By type: each row's lowest cost and column.


class Winner(NamedTuple):
    """The best cell of one type in one valley."""

    valley: Opportunity
    type: int
    row: int
    column: int


def find_winners(
    mission: Mission,
    bodies: Bodies,
    lattice: Lattice,
    name: str,
    limits: Sequence[Constraint],
    threads: int | None,
    progress: bool | None,
) -> list[Winner]:
    """The cells of lowest `name` within the limits, in order of opportunity and type."""
    terrain = TERRAIN.get(name, "dv_total")
    family = [limit for limit in limits if limit.name in FAMILY]

    def reduce(tile: slice) -> tuple[Floats, Bests]:
        cells = lattice.cells(mission, tile)
        cost, types = costs(cells, name, limits), cells["type"]
        bests = {}
        for number in range(max(types.min(), 1), types.max() + 1):
            own = np.where(types == number, cost, np.inf)
            columns = own.argmin(axis=1)
            bests[number] = own[np.arange(len(own)), columns], columns
        if terrain != name or len(family) < len(limits):
            cost = costs(cells, terrain, family)
        return cost.min(axis=1), bests

    count, tiles = len(lattice.rows), lattice.tiles(mission)
    height = np.empty(count)
    bests: Bests = {}
    for tile, reduced in zip(tiles, map_tiles(reduce, tiles, threads, progress), strict=True):
        height[tile] = reduced[0]
        for number, best in reduced[1].items():
            if number not in bests:
                bests[number] = np.full(count, np.inf), np.zeros(count, np.intp)
            values, columns = bests[number]
            values[tile], columns[tile] = best

    recurrence = recurrence_time(lattice.origins, lattice.targets, mission.mu)
    (early, before), (late, after) = (
        _outlook(mission, bodies, lattice, terrain, family, side * APART * recurrence.least)
        for side in (-1, 1)
    )
    dates = np.concatenate([early, lattice.depart, late])
    height = np.concatenate([before, height, after])
    valleys = find_opportunities(dates, height, recurrence)
    winners = _best_in(_within(valleys, height, len(early), count, STILL_OPEN[terrain]), bests)
    if winners or not bests:
        return winners
    # The span, or what the limits leave of it, holds only flanks: those are all that there is.
    allowed = np.min([values for values, _ in bests.values()], axis=0)
    return _best_in(find_opportunities(lattice.depart, allowed, recurrence), bests)


def _outlook(
    mission: Mission,
    bodies: Bodies,
    lattice: Lattice,
    terrain: str,
    family: Sequence[Constraint],
    reach: float,
) -> tuple[Floats, Floats]:
    """Dates up to `reach` after the span, or before it if negative, and the lowest cost of each.

    There are only as many as the bodies cover.
    """
    depart, tof, none = lattice.depart, lattice.second_axis, np.empty(0)
    if len(depart) < 2 or not math.isfinite(reach):
        return none, none
    # A multiple of the span's step, so that these rows share their arrival dates as its own do.
    step = (depart[-1] - depart[0]) / (len(depart) - 1)
    step *= math.ceil(abs(reach) / OUTLOOK_ROWS / step)
    offsets = step * np.arange(1, math.ceil(abs(reach) / step) + 1)
    dates = depart[-1] + offsets if reach > 0 else depart[0] - offsets[::-1]
    for body, (shortest, longest) in zip(bodies, [(0.0, 0.0), (tof[0], tof[-1])], strict=True):
        first, last = coverage(body)
        dates = dates[(first <= dates + shortest) & (dates + longest <= last)]
    if not len(dates):
        return none, none
    try:
        beyond = Lattice.by_flight_time(bodies, dates, tof)
    except ValueError:  # A gap in a kernel, or a user's body that ends without saying where.
        return none, none
    tiles = (beyond.cells(mission, tile) for tile in beyond.tiles(mission))
    return dates, np.concatenate([costs(cells, terrain, family).min(axis=1) for cells in tiles])


def _within(
    valleys: Sequence[Opportunity], height: Floats, first: int, count: int, still_open: float
) -> list[Opportunity]:
    """What the `count` dates from index `first` hold of the valleys, counted from there."""
    kept = []
    for valley in valleys:
        start, stop = max(valley.start, first), min(valley.stop, first + count)
        if start < stop:
            best = start + int(height[start:stop].argmin())
            if height[best] <= still_open * height[valley.best]:
                cut = valley.on_edge or best != valley.best
                kept.append(Opportunity(start - first, stop - first, best - first, cut))
    return kept


def _best_in(valleys: Sequence[Opportunity], bests: Bests) -> list[Winner]:
    winners = []
    for valley in valleys:
        for number, (values, columns) in sorted(bests.items()):
            row = valley.start + int(values[valley.start : valley.stop].argmin())
            if values[row] < np.inf:
                winners.append(Winner(valley, number, row, int(columns[row])))
    return winners
