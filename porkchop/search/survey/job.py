"""A survey's work on a batch of objects. It holds only arrays and options, so it runs anywhere."""

import dataclasses
import math
import threading
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import porkchop
from porkchop.base.aliases import Floats
from porkchop.base.errors import PorkchopError
from porkchop.model.cells import Cells
from porkchop.model.lattice import TILE_CELLS, Lattice
from porkchop.model.mission import Mission
from porkchop.model.quantities import QUANTITIES
from porkchop.model.question import CLEAR, Constraint
from porkchop.search.minimise import avoids_surface, costs
from porkchop.search.survey.checkpoint import INFEASIBLE
from porkchop_kernels.kepler.tables import conic_states

CellNumbers = NDArray[np.int64]  # row * width + column of each object's best cell, or INFEASIBLE.


class Batch(NamedTuple):
    """Objects that follow one another in the catalogue, from number `first` on."""

    first: int
    elements: Floats


@dataclass(frozen=True, eq=False)
class Job:
    """What all objects share. Of the lattice's targets only the dates count."""

    mission: Mission
    lattice: Lattice
    minimize: str
    limits: tuple[Constraint, ...]
    version: str = porkchop.__version__

    def best_cells(self, batch: Batch, stop: threading.Event | None = None) -> CellNumbers:
        """The best cell of each object. Once `stop` is set, the result means nothing."""
        if self.version != porkchop.__version__:
            raise PorkchopError(
                f"A worker has porkchop {porkchop.__version__} and this machine {self.version}. "
                "Install the same version on all."
            )
        best = self._search(batch.elements, stop)
        if avoids_surface(self.limits):
            # Telling an arc below the surface takes its velocities, so only the winners are asked.
            (found,) = np.nonzero(best != INFEASIBLE)
            if len(found):
                sunk = found[
                    self.winners(batch.elements[found], best[found])["below_surface"][:, 0]
                ]
                best[sunk] = self.strict._search(batch.elements[sunk], stop)
        return best

    @property
    def strict(self) -> "Job":
        """The same job, with the central body's surface among its limits."""
        limits = self.limits + (CLEAR,) * avoids_surface(self.limits)
        return dataclasses.replace(self, limits=limits)

    @property
    def solves(self) -> int:
        """How many Lambert problems one object takes."""
        rules = self.mission.rules
        return math.prod(self.lattice.shape) * (1 + 2 * (rules.max_revs - rules.min_revs))

    @property
    def objects_per_tile(self) -> int:
        """Small grids are solved together, to share the cost of each call."""
        return max(1, TILE_CELLS // self.solves)

    def cells(self, elements: Floats, tile: slice) -> Cells:
        """The rows `tile` of each object's grid, one object after another."""
        targets = self._states(elements, self.lattice.targets[0])
        return self._stacked(targets, self._rows(tile, len(elements)))

    def winners(self, elements: Floats, best: CellNumbers) -> Cells:
        """The cell `best[n]` of each object n, as a tile of width 1 with a target for each."""
        lattice = self.lattice
        row, column = np.divmod(best, lattice.width)
        dates = lattice.rows[row, 1] + column
        ends = np.empty((7, len(best)))
        order = np.argsort(dates, kind="stable")
        for same in np.split(order, np.flatnonzero(np.diff(dates[order])) + 1):
            ends[:, same] = self._states(elements[same], lattice.targets[0, dates[same[:1]]])
        rows = np.column_stack([lattice.rows[row, 0], np.arange(len(best))])
        sky = lambda: lattice.read_sky(self.mission)[:, dates]  # noqa: E731
        return Cells(self.mission, lattice.origins, ends, rows, 1, sky=sky)

    def _search(self, elements: Floats, stop: threading.Event | None) -> CellNumbers:
        lattice, together = self.lattice, self.objects_per_tile
        lowest = np.full(len(elements), np.inf)
        best = np.full(len(elements), INFEASIBLE, np.int64)
        tiles = [(tile.start, self._rows(tile, together)) for tile in lattice.tiles(self.mission)]
        for first in range(0, len(elements), together):
            group = slice(first, first + together)
            targets, count = self._states(elements[group], lattice.targets[0]), len(best[group])
            for top, rows in tiles:
                if stop and stop.is_set():
                    return best
                value, place = self._lowest(self._stacked(targets, rows[:count]), count)
                better = value < lowest[group]
                np.copyto(lowest[group], value, where=better)
                np.copyto(best[group], place + top * lattice.width, where=better)
        return best

    def _lowest(self, cells: Cells, count: int) -> tuple[Floats, NDArray[np.intp]]:
        """The lowest feasible value of each of `count` objects, and its place among their cells."""
        if not self.limits and not QUANTITIES[self.minimize].discrete:
            # Most tiles have every answer, and can spare the pass that clears NaN away.
            value, place = _least(cells[self.minimize], count)
            if not np.isnan(value).any():
                return value, place
        return _least(costs(cells, self.minimize, self.limits), count)

    def _states(self, elements: Floats, dates: Floats) -> Floats:
        states = np.empty((7, len(elements) * len(dates)))
        conic_states(np.array(elements, order="C"), self.mission.mu, np.array(dates), states)
        return states

    def _rows(self, tile: slice, count: int) -> NDArray[np.int64]:
        """The lattice's rows for each of `count` objects whose tables lie end to end."""
        rows = np.tile(self.lattice.rows[tile], (count, 1, 1))
        rows[..., 1] += self.lattice.targets.shape[1] * np.arange(count)[:, None]
        return rows

    def _stacked(self, targets: Floats, rows: NDArray[np.int64]) -> Cells:
        lattice = self.lattice
        sky = lambda: np.tile(lattice.read_sky(self.mission), len(rows))  # noqa: E731
        return Cells(
            self.mission, lattice.origins, targets, rows.reshape(-1, 2), lattice.width, sky=sky
        )


def _least(cost: Floats, count: int) -> tuple[Floats, NDArray[np.intp]]:
    cost = cost.reshape(count, -1)
    place = cost.argmin(axis=1)
    return cost[np.arange(count), place], place
