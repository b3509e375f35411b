"""The best feasible cells of a tile: the one reduction behind `best` and every search.

Feasible means solved, within the constraints, and clear of the central body's surface. The last
takes velocities to tell, so it is checked for would-be winners only. Of equal cells the first wins.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.model.cells import Cells
from porkchop.model.question import Constraint, feasible

Mask = NDArray[np.bool_]


def costs(
    cells: Cells, name: str, constraints: Sequence[Constraint] = (), mask: Mask | None = None
) -> Floats:
    """A new array of `name`, infinite where a cell is unsolved, ruled out or not in `mask`."""
    if constraints:
        mask = feasible(cells, constraints) if mask is None else mask & feasible(cells, constraints)
    if mask is not None and not mask.any():
        return np.full(cells.shape, np.inf)
    values = cells[name]
    if values.dtype.kind != "f":
        values = np.where(cells.ok, values, np.inf)
    cost: Floats = np.fmin(values, np.inf)
    if mask is not None:
        np.copyto(cost, np.inf, where=~mask)
    return cost


def best_of_rows(
    cells: Cells,
    name: str,
    constraints: Sequence[Constraint] = (),
    mask: Mask | None = None,
    group: int = 1,
) -> tuple[Floats, NDArray[np.intp]]:
    """The lowest feasible value in each run of `group` rows, and where it is.

    The value is infinite if there is none. The place counts cells from the start of the run, so
    with `group=1` it is the column, and otherwise `divmod(place, width)` gives row and column.
    """
    cost = costs(cells, name, constraints, mask)
    value, place = _lowest(cost, group)
    if not avoids_surface(constraints):
        return value, place
    (runs,) = np.nonzero(value < np.inf)
    row, column = np.divmod(place[runs], cells.shape[1])
    if len(runs) and cells.pick(runs * group + row, column)["below_surface"].any():
        cost[cells["below_surface"]] = np.inf
        return _lowest(cost, group)
    return value, place


def best_of_tile(
    cells: Cells, name: str, constraints: Sequence[Constraint] = (), mask: Mask | None = None
) -> tuple[float, int, int]:
    """The lowest feasible value, infinite if there is none, with its row and column."""
    value, place = best_of_rows(cells, name, constraints, mask, group=cells.shape[0])
    return float(value[0]), *divmod(int(place[0]), cells.shape[1])


def avoids_surface(constraints: Sequence[Constraint]) -> bool:
    """Arcs below the surface are passed over, unless a constraint speaks of them itself."""
    return all(constraint.name != "below_surface" for constraint in constraints)


def _lowest(cost: Floats, group: int) -> tuple[Floats, NDArray[Any]]:
    runs = cost.reshape(-1, group * cost.shape[1])
    place = runs.argmin(axis=1)
    return runs[np.arange(len(runs)), place], place
