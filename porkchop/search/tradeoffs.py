"""The Pareto front of two quantities, among every feasible solution of a lattice."""

from dataclasses import replace

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.base.errors import PorkchopError
from porkchop.base.limits import Limit
from porkchop.model.cells import Cells
from porkchop.model.quantities import AnyQuantity, knowing
from porkchop.model.question import Question, meets
from porkchop.model.table import Tradeoff
from porkchop.model.tradeoff import as_cost, unbeaten
from porkchop.model.transfer import Transfer, Transfers
from porkchop.search.minimise import Search
from porkchop.search.winners import Winners


def find_tradeoff(
    search: Search, question: Question, x: AnyQuantity, y: AnyQuantity
) -> Tradeoff[Transfer]:
    """Within the question's limits and guards. Each tile returns only its own front."""
    if x.name == y.name:
        raise PorkchopError(f"tradeoff takes two different quantities, not {x.name} twice.")
    search = replace(search, mission=knowing(search.mission, x, y))

    def scan(tile: slice) -> list[tuple[Floats, Winners]]:
        return [_unbeaten_arcs(a, tile, question, x, y) for a in search.cells(tile).each_arc()]

    firsts, parts = zip(*(p for each in search.map(scan, "Searching") for p in each), strict=True)
    found = Winners.joined(parts)
    if not found.size:
        raise search.why_none(replace(question, objective=y).within(Limit(x)))
    data = search.columns(found.take(unbeaten(np.concatenate(firsts), found.cost)))
    table = Transfers(data, search.mission.title, "", *data.layout(question, ["type"]))
    return table.tradeoff(x.name, y.name)


def _unbeaten_arcs(
    arcs: Cells, tile: slice, question: Question, x: AnyQuantity, y: AnyQuantity
) -> tuple[Floats, Winners]:
    """Their costs in `x`, and the arcs with their costs in `y`."""
    first, second = (as_cost(quantity, arcs[quantity]) for quantity in (x, y))

    def among(allowed: Mask) -> tuple[Indices, ...]:
        places = unbeaten(np.where(allowed, first, np.nan).ravel(), second.ravel())
        return np.unravel_index(places, arcs.shape)

    rows, columns = among(meets(arcs, question.limits))
    if len(rows) and not meets(arcs.pick(rows, columns), question.guards).all():
        rows, columns = among(meets(arcs, question.guarded.limits))
    cell = rows, columns
    winners = Winners(second[cell], rows + tile.start, columns, arcs.solutions[cell], 0 * rows)
    return first[cell], winners
