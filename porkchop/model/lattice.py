"""The dates of a grid and the bodies' states on them, laid out for the kernel."""

import enum
import functools
import math
from dataclasses import dataclass, field
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.base.errors import say
from porkchop.base.memory import require_memory
from porkchop.model.cells import Cells, Shared, Solved
from porkchop.model.dsm.layout import FIELDS
from porkchop.model.mission import Bodies, Mission
from porkchop.model.states import read_earth_sun, state_table

TILE_CELLS = 65_536  # Large enough to hide Python's overhead, small enough to stay in the cache.
DSM_TILE_CELLS = 16_384  # Cells with manoeuvres take far longer, and threads must share them.
SAME_TIME = 1e-6  # Seconds. Dates are kept to the microsecond.


class Edge(enum.Flag):
    """The ends of a search's spans on which a transfer lies. A better one may lie beyond."""

    FIRST_DEPARTURE = enum.auto()
    LAST_DEPARTURE = enum.auto()
    FIRST_ARRIVAL = enum.auto()
    LAST_ARRIVAL = enum.auto()
    SHORTEST_FLIGHT = enum.auto()
    LONGEST_FLIGHT = enum.auto()

    @property
    def words(self) -> str | None:
        return " and ".join(str(edge.name).lower().replace("_", " ") for edge in self) or None


Edges: TypeAlias = NDArray[np.uint8]  # The value of an Edge for each transfer.


@dataclass(eq=False, repr=False)
class Lattice:
    """State tables, and which of their columns each cell joins.

    Cell (i, j) leaves from `origins[:, rows[i, 0]]` for `targets[:, rows[i, 1] + j]`. `tof` is the
    second axis in seconds, or None if that axis is the arrival date. `earth_sun` holds Earth's and
    the Sun's positions on the targets' dates, once `read_earth_sun` has been asked for them.
    `paths` keeps each mission's manoeuvres, which are slow to find, and the rows that they are
    known for.
    """

    origins: Floats
    targets: Floats
    rows: NDArray[np.int64]
    width: int
    tof: Floats | None = None
    earth_sun: Floats | None = None
    paths: dict[Mission, tuple[Floats, Mask]] = field(default_factory=dict, init=False)
    shared: Shared = field(default_factory=dict, init=False)  # For `Cells.of_tables`.

    @classmethod
    def of(
        cls, bodies: Bodies, depart: Floats, second: Floats, by_tof: bool, partial: bool = False
    ) -> Self:
        """Every departure with every arrival date, or every flight time; all in seconds.

        Each distinct date is read once. `partial` is as for `state_table`, and is for the target.
        """
        origins = state_table(bodies[0], depart)
        dates, starts = second, np.zeros(len(depart), np.int64)
        if by_tof:
            dates, starts = arrival_dates(origins[0], second)
        if by_tof and not _even_step(second):
            distinct, columns = np.unique(dates, return_inverse=True)
            targets = state_table(bodies[1], distinct, partial).take(columns, axis=1)
        else:
            targets = state_table(bodies[1], dates, partial)
        rows = np.column_stack([np.arange(len(depart), dtype=np.int64), starts])
        return cls(origins, targets, rows, len(second), second if by_tof else None)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.width

    @property
    def depart(self) -> Floats:
        """The first axis, in seconds past J2000."""
        dates: Floats = self.origins[0]
        return dates.take(self.rows[:, 0])

    @property
    def second_axis(self) -> Floats:
        """The flight times or the arrival dates, in seconds."""
        dates: Floats = self.targets[0]
        return dates if self.tof is None else self.tof

    def tiles(self, mission: Mission, within: slice = slice(None)) -> list[slice]:
        """Runs of whole rows, shorter where each cell has many arcs."""
        cells = DSM_TILE_CELLS if mission.dsm else TILE_CELLS
        height = max(1, cells // (self.width * max(1, len(mission.solutions) // 8)))
        return self.cut(height, within)

    def cut(self, height: int, within: slice = slice(None)) -> list[slice]:
        first, stop, _ = within.indices(len(self.rows))
        return [slice(top, min(top + height, stop)) for top in range(first, stop, height)]

    def cells(
        self, mission: Mission, tile: slice = slice(None), solved: Solved | None = None
    ) -> Cells:
        """Some rows, to be solved when they are read."""
        earth_sun = functools.partial(self.read_earth_sun, mission)
        paths = functools.partial(self.read_paths, mission, tile)
        tables = self.origins, self.targets, self.rows[tile], self.width
        cells = Cells(mission, *tables, solved, earth_sun, paths=paths)
        cells.shared = self.shared
        return cells

    def read_paths(self, mission: Mission, rows: slice = slice(None)) -> Floats:
        """`Cells.paths` for some rows. They are found a whole tile at a time, whoever asks."""
        if mission not in self.paths:
            shape = len(mission.revolutions), FIELDS, *self.shape
            advice = say("Use a larger {step}, or leave {dsm} out.")
            require_memory(8 * math.prod(shape), "A grid with manoeuvres", advice)
            self.paths.setdefault(mission, (np.empty(shape), np.zeros(len(self.rows), bool)))
        (table, known), (top, bottom, _) = self.paths[mission], rows.indices(len(self.rows))
        for tile in () if known[rows].all() else self.tiles(mission):
            if top < tile.stop and tile.start < bottom and not known[tile.start]:
                cells = Cells(mission, self.origins, self.targets, self.rows[tile], self.width)
                table[:, :, tile] = cells.paths
                known[tile] = True
        return table[:, :, rows]

    def keep_paths(self, mission: Mission, paths: Floats) -> None:
        self.paths[mission] = paths, np.ones(len(self.rows), bool)

    def paths_at(self, mission: Mission, rows: Indices, columns: Indices) -> Floats | None:
        """The paths of some cells, if the mission has manoeuvres."""
        return self.read_paths(mission)[..., rows, columns] if mission.dsm else None

    def read_earth_sun(self, mission: Mission) -> Floats:
        if self.earth_sun is None:
            self.earth_sun = read_earth_sun(mission, self.targets[0])
        return self.earth_sun

    def states(
        self, rows: Indices | int, columns: Indices | int
    ) -> tuple[Floats, Floats, Floats | None]:
        """The states at the two ends of some cells, and their `earth_sun` if it has been read."""
        starts, ends = self.rows[rows, 0], self.rows[rows, 1] + columns
        earth_sun = None if self.earth_sun is None else self.earth_sun[:, ends]
        return self.origins[:, starts], self.targets[:, ends], earth_sun

    def edges(self, rows: Indices, columns: Indices) -> Edges:
        """The borders that these cells lie on. An axis of one point has none."""
        last_row, last_column = (size - 1 for size in self.shape)
        arrival = self.tof is None
        before, after = (
            np.isnan(self.targets[1, self.rows[rows, 1] + (columns + side).clip(0, last_column)])
            for side in (-1, 1)
        )
        first, last = (columns == 0) & (last_column > 0), (columns == last_column) & (columns > 0)
        lies_on = {
            Edge.FIRST_DEPARTURE: (rows == 0) & (last_row > 0),
            Edge.LAST_DEPARTURE: (rows == last_row) & (rows > 0),
            Edge.FIRST_ARRIVAL: before | (first & arrival),
            Edge.LAST_ARRIVAL: after | (last & arrival),
            Edge.SHORTEST_FLIGHT: first & (not arrival),
            Edge.LONGEST_FLIGHT: last & (not arrival),
        }
        return np.asarray(sum(edge.value * on for edge, on in lies_on.items()), np.uint8)


def arrival_dates(depart: Floats, tof: Floats) -> tuple[Floats, NDArray[np.int64]]:
    """A table of dates, and starts such that `table[starts[i] + j] = depart[i] + tof[j]`."""
    order, added = _runs(depart, tof)
    first = np.cumsum(added) - added
    starts = np.empty(len(depart), np.int64)
    starts[order] = first
    column = np.arange(added.sum()) - np.repeat(first, added)
    return np.repeat(depart[order], added) + tof[column], starts


def count_arrival_dates(depart: Floats, tof: Floats) -> int:
    """The length of that table, without building it."""
    return int(_runs(depart, tof)[1].sum())


def _runs(depart: Floats, tof: Floats) -> tuple[Indices, NDArray[np.int64]]:
    """The order of the rows in the table, and how many columns lie before the next one's start.

    Departures a whole number of flight-time steps apart share their arrival dates, so rows are
    grouped by their phase within that step, and each group's windows overlap.
    """
    added = np.full(len(depart), len(tof), np.int64)
    step = _even_step(tof)
    if not step:
        return np.arange(len(depart)), added
    # Each date was rounded to a microsecond, and to a float, which is coarser centuries away.
    noise = 1.5 * SAME_TIME + 2 * np.spacing(np.abs(depart).max())
    offset = depart - depart[0]
    whole = np.floor((offset + noise) / step)
    phase = offset - whole * step
    by_phase = np.argsort(phase)
    group = np.empty(len(depart), np.int64)
    group[by_phase] = _groups(phase[by_phase], noise)
    order = np.lexsort((whole, group))
    shared = np.diff(group[order]) == 0
    added[:-1][shared] = np.minimum(np.diff(whole[order]), len(tof))[shared]
    return order, added


def _groups(phases: Floats, noise: float) -> NDArray[np.int64]:
    """Number the clusters of rising phases. A slow drift is cut, so that no cluster is wide."""
    opens = np.diff(phases, prepend=-np.inf) > noise
    drift = phases - np.maximum.accumulate(np.where(opens, phases, -np.inf))
    return np.cumsum(opens | (np.diff(drift // (2 * noise), prepend=0) > 0))


def _even_step(tof: Floats) -> float:
    """The step of an evenly spaced axis, or 0."""
    if len(tof) < 2:
        return 0.0
    step = float(tof[-1] - tof[0]) / (len(tof) - 1)
    return step if np.abs(tof - tof[0] - step * np.arange(len(tof))).max() <= SAME_TIME else 0.0
