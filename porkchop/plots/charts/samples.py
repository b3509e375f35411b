"""The transfers that a map draws, each on the solution that a question picks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, Mask
from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime
from porkchop.base.limits import Limit
from porkchop.model.cells import Cells
from porkchop.model.lattice import Lattice
from porkchop.model.pair import period_of
from porkchop.model.quantities import AnyQuantity
from porkchop.model.question import Question, meets
from porkchop.plots.charts.parts import finer, part_of, thin
from porkchop.search.grid import Grid
from porkchop.search.steps import ALIASING

# Of the origin, across a map. The lobes of more are too thin to draw. A planet's are fewer than its
# orbits, since they wait for the target.
MOST_ORBITS, MOST_YEARS = 50, 100
GROUPS = 48  # Of departures, across a map of more orbits than that.
GROUP_ORBITS = 8  # At least. The steps fall at other points of each orbit, and some near its best.
GROUP_COLUMNS = 120

Window = tuple[range, range]  # Of rows and of columns.


@dataclass(frozen=True)
class Sample:
    """Cells on the axes `x` and `y`, as a `Chart` has them.

    If `pooled` is not zero, each cell is the best of the departures in that many days around its
    `x`, and `cells` is one long column.
    """

    x: Array
    y: Array
    cells: Cells
    pooled: float = 0.0

    @classmethod
    def of(
        cls,
        grid: Grid,
        question: Question,
        keep: Sequence[tuple[int, int]],
        window: Window,
        most: int,
        smooth: bool,
    ) -> Self:
        """About `most` of the rows and columns in a window on a grid.

        The cells in `keep` are among them. To be `smooth`, a coarse grid is solved more finely.
        """
        whole = grid.lattice
        period, depart = period_of(whole.origins, grid.mission.mu), whole.depart
        corner, shape = [side.start for side in window], tuple(map(len, window))
        kept = [
            (i - corner[0], j - corner[1]) for i, j in keep if i in window[0] and j in window[1]
        ]
        orbits = MOST_YEARS if grid.mission.center == "sun" else MOST_ORBITS
        many = np.ptp(depart) > orbits * period and shape[1] > 1
        if many and np.diff(depart).max() <= period / ALIASING:
            columns = corner[1] + thin(shape, kept, min(most, GROUP_COLUMNS))[1]
            count = min(most, GROUPS, int(np.ptp(depart) / period / GROUP_ORBITS))
            return cls._pooled(grid, question, columns, count)
        rows, columns = map(np.add, corner, thin(shape, kept, most))
        if smooth and (lattice := finer(grid, rows, columns, most)):
            cells = lattice.cells(grid.mission)
            return cls(to_datetime(lattice.depart), _second(lattice), question.arcs(cells))
        lattice, solved = part_of(grid, rows, columns)
        cells = question.arcs(lattice.cells(grid.mission, solved=solved))
        return cls(grid.depart[rows], _second(whole, columns), cells)

    @classmethod
    def _pooled(cls, grid: Grid, question: Question, columns: Indices, count: int) -> Self:
        """Every few rows of such a grid would show a false pattern. Its best ones do not."""
        depart = grid.lattice.depart
        middles = np.linspace(depart[0], depart[-1], count)
        days = (middles[1] - middles[0]) / DAY
        starts = depart.searchsorted(middles - days * DAY / 2).clip(0)
        size = int(np.diff(starts, append=len(depart)).max())
        best = []
        for start in np.minimum(starts, len(depart) - size):
            lattice, solved = part_of(grid, np.arange(start, start + size), columns)
            cells = question.arcs(lattice.cells(grid.mission, solved=solved))
            free, held = Question(question.objective), question.guarded
            costs = [np.fmin(each.costs(cells), np.inf) for each in (free, held)]
            best.append(start + np.lexsort(costs, axis=0)[0])
        picked = grid.cells(slice(None)).pick(np.concatenate(best), np.tile(columns, count))
        cells = question.arcs(picked)
        return cls(to_datetime(middles), _second(grid.lattice, columns), cells, days)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.x), len(self.y)

    @property
    def ok(self) -> Mask:
        return self.mapped(self.cells.ok)

    def mapped(self, values: Array) -> Array:
        """An array of the `cells`, with a row for each `x`."""
        return values.reshape(self.shape)

    def __getitem__(self, quantity: AnyQuantity) -> Floats:
        """A quantity, with NaN where there is no transfer."""
        return self.mapped(self.cells.blanked(self.cells[quantity])).astype(float, copy=False)

    def meets(self, limits: Sequence[Limit]) -> Mask:
        return self.mapped(meets(self.cells, limits))


def _second(lattice: Lattice, columns: Indices | slice = slice(None)) -> Array:
    """Arrival dates, or flight times in days."""
    seconds = lattice.second_axis[columns]
    return to_datetime(seconds) if lattice.tof is None else seconds / DAY
