"""The best of a whole lattice under limits that are slow to test, such as those on `dla`."""

from dataclasses import replace

import numpy as np

from porkchop.base.limits import Limit
from porkchop.model.quantities import Q
from porkchop.model.question import Question, quantity_of
from porkchop.search.minimise import Search
from porkchop.search.winners import Winners

ROUNDING = 1e-9  # Of a cost. Two kernels may differ in the last digits that they give for an arc.


def is_slow(limit: Limit) -> bool:
    """Whether it needs velocities. `below_surface` changes which arcs count, so it cannot wait."""
    return quantity_of(limit).needs == "velocities" and limit.quantity is not Q.below_surface


def best_of_all(search: Search, question: Question) -> Winners:
    """As `search.best(question)`, but testing the slow limits only in tiles that could win.

    A row's best without those limits is a lower bound on its best with them. Tiles are searched in
    order of that bound, until every bound left is above the best found.
    """
    slow = [limit for limit in question.limits if is_slow(limit) and limit not in search.masked]
    if not slow or question.objective.needs == "velocities" or len(search.tiles) == 1:
        return search.best(question)
    loose = replace(question, limits=tuple(each for each in question.limits if each not in slow))
    floors = search.scan([loose])[0].ranked()
    tile_of = np.searchsorted([tile.start for tile in search.tiles], floors.row, "right") - 1
    waiting, found, batch = np.ones(floors.size, bool), floors.take([]), 1
    while waiting.any():
        numbers = sorted(list(dict.fromkeys(tile_of[waiting].tolist()))[:batch])
        (more,) = search.scan([question], [search.tiles[number] for number in numbers])
        found, batch = Winners.joined([found, more]), 2 * batch
        waiting &= ~np.isin(tile_of, numbers)
        best = replace(search, quiet=True).guard(question, found, None)
        for cost, number in zip(best.cost, best.type, strict=True):
            waiting &= (floors.type != number) | (floors.cost <= cost + ROUNDING * abs(cost))
    return search.guard(question, found, None)
