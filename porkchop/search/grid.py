"""A solved grid of transfers, and the questions that it answers."""

import copy
import itertools
import math
import numbers
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime
from porkchop.base.errors import PorkchopError, suggestion
from porkchop.base.files import PathLike
from porkchop.base.memory import check_field
from porkchop.base.threads import map_tiles
from porkchop.model.cells import Cells, Solved
from porkchop.model.display import Line, as_html, as_text, duration_text
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Bodies, Mission
from porkchop.model.quantities import QUANTITIES, available, find_quantity
from porkchop.model.question import CLEAR, Constraint, explain_empty, feasible, parse_constraints
from porkchop.model.states import recover_bodies
from porkchop.model.transfer import Transfer
from porkchop.search.minimise import avoids_surface, best_of_tile, costs
from porkchop.search.refine import refine as polish
from porkchop.text.values import format_date
from porkchop_kernels.status import OK

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from porkchop.model.table import Table

Result = TypeVar("Result")

LONGEST_RUN = 8  # tiles; their C3 fills two huge pages
LEAST_RUNS = 32  # enough to share evenly among threads


class Grid:
    """Transfers for many dates, with a row for each departure.

    Each quantity is a read-only array, `grid.dla` or `grid["dla"]`, computed when first read.
    `grid[i, j]` is one cell's Transfer.

    >>> import porkchop as pc
    >>> grid = pc.sweep("earth", "mars", ("2026-09-01", "2027-01-29"), tof=(100, 500), step=1)
    >>> grid.c3.shape
    (151, 401)
    >>> round(grid.where(dla=(-28.5, 28.5), type="II").best("c3").c3, 4)
    9.1835
    """

    def __init__(
        self,
        mission: Mission,
        lattice: Lattice,
        solved: Sequence[NDArray[Any]] | None = None,
        *,
        bodies: Bodies | None = None,
        constraints: Sequence[Constraint] = (),
        threads: int | None = None,
        progress: bool | None = None,
    ) -> None:
        """Solve the lattice, unless `solved` brings its c3, vinf_arrive and status."""
        self.mission = mission
        self.lattice = lattice
        self.constraints = tuple(constraints)
        self.provenance: dict[str, Any] = {}  # What made the file that it was loaded from.
        self._bodies = bodies
        self._threads = threads
        # A bar that was asked for belongs to the sweep; later work shows one only if it is slow.
        self._progress = None if progress else progress
        self._tiles = lattice.tiles(mission)
        self._mask: NDArray[np.bool_] | None = None
        self._solved = self._solve(progress) if solved is None else Solved(*solved)
        self._fields = {name: _frozen(array) for name, array in self._solved._asdict().items()}

    @property
    def shape(self) -> tuple[int, int]:
        """(departures, arrivals or flight times)."""
        return self.lattice.shape

    @property
    def origin(self) -> str:
        return self.mission.origin

    @property
    def target(self) -> str:
        return self.mission.target

    @property
    def depart(self) -> NDArray[np.datetime64]:
        """The departure axis, TDB."""
        return self["depart"]

    @property
    def arrive(self) -> NDArray[np.datetime64]:
        """The arrival axis, TDB; in a flight-time grid, the date of each cell."""
        return self["arrive"]

    @property
    def tof_axis(self) -> NDArray[np.float64] | None:
        """The second axis in days if it is the flight time, and None in an arrival grid."""
        return None if self.lattice.tof is None else self.lattice.tof / DAY

    @property
    def status(self) -> NDArray[np.uint8]:
        """Why a cell has no answer, as a code of `Status`; 0 where it has one."""
        return self._solved.status

    @property
    def quantities(self) -> list[str]:
        """The names of the quantities that this grid has."""
        return available(self.mission)

    @property
    def mask(self) -> NDArray[np.bool_]:
        """True where a cell has an answer that meets the constraints."""
        if self._mask is None:
            self._mask = self._fill(lambda cells: feasible(cells, self.constraints), np.bool_)
        return self._mask

    @cached_property
    def bodies(self) -> Bodies | None:
        """The origin and target as bodies, or None if only their saved states are known."""
        lattice = self.lattice
        return self._bodies or recover_bodies(self.mission, lattice.origins, lattice.targets)

    def where(self, **limits: Any) -> Self:
        """The same grid, with `mask`, `best` and `launch_period` held to these limits as well.

        Each limit is a value, a set of values, or a range `(low, high)`, ends included, with None
        for an open end. It may be on any quantity, or on `depart` or `arrive`. A right ascension
        may wrap: `rla=(350, 10)`.
        """
        added = parse_constraints(limits, self.mission)
        narrowed = copy.copy(self)
        narrowed.constraints = (*self.constraints, *added)
        narrowed._mask = None
        if not narrowed.mask.any():
            raise narrowed._nothing_left(narrowed.constraints)
        return narrowed

    def best(
        self, name: str | None = None, *, type: int | str | None = None, refine: bool = False
    ) -> Transfer:
        """The transfer of lowest `name` that meets the constraints and clears the surface.

        `name` defaults to C3 about the Sun if no burns were given, and otherwise to `dv_total`.
        `type` keeps to one trajectory type. `refine` polishes the dates between the grid's points.
        """
        name = self._objective(name)
        extra = parse_constraints({"type": type})
        best = self._best(name, extra, refine)
        if best is None:
            constraints = (*self.constraints, *extra)
            known = Constraint(name, None, None)
            raise self._nothing_left((*constraints, known, *[CLEAR] * avoids_surface(constraints)))
        return best

    def best_per_type(
        self, name: str | None = None, *, refine: bool = False
    ) -> dict[int, Transfer]:
        """The `best` of each trajectory type that has one, as `{1: ..., 2: ...}`."""
        name = self._objective(name)
        counts = self.map(lambda cells, _: np.flatnonzero(np.bincount(cells["type"].ravel())))
        types = sorted({int(number) for present in counts for number in present} - {0})
        found = {n: self._best(name, [Constraint("type", n, n)], refine) for n in types}
        ranked = {number: best for number, best in found.items() if best is not None}
        if not ranked:
            self.best(name)  # Raises, with the reason.
        return ranked

    def launch_period(
        self, days: int = 21, minimize: str | None = None, *, arrival: str = "free"
    ) -> "Table[Transfer]":
        """The run of `days` departure days whose worst value is lowest, with a row a day.

        Each day takes its own best arrival date, or with `arrival="fixed"` all share one.
        """
        from porkchop.search.launch_period import launch_period

        return launch_period(self, days, minimize, arrival=arrival)

    def plot(self, *args: Any, **options: Any) -> "Axes":
        """Draw the porkchop plot of a quantity, and return the Matplotlib Axes."""
        from porkchop.plots.grid_map import plot_grid

        return plot_grid(self, *args, **options)

    def explore(self, *args: Any, **options: Any) -> Any:
        """Open the plot in a window that solves the visible dates again as you zoom and pan."""
        from porkchop.plots.explorer import explore

        return explore(self, *args, **options)

    def save(self, path: PathLike, quantities: Sequence[str] | None = None) -> None:
        """Write the grid in the format that the suffix names. `pc.load` reads a .npz back."""
        from porkchop.io.save import save_grid

        save_grid(self, path, quantities)

    def to_xarray(self, quantities: Sequence[str] | None = None) -> Any:
        """A Dataset with a variable for each quantity."""
        from porkchop.io.frames import grid_to_xarray

        return grid_to_xarray(self, quantities)

    def to_pandas(self, quantities: Sequence[str] | None = None) -> Any:
        """A DataFrame with a row for each cell."""
        from porkchop.io.frames import grid_to_pandas

        return grid_to_pandas(self, quantities)

    def cells(self, tile: slice) -> Cells:
        """Some rows, from which any quantity can be read without storing it for the whole grid."""
        return self.lattice.cells(self.mission, tile, self._solved.part(tile))

    def map(
        self, work: Callable[[Cells, slice], Result], label: str = "Computing"
    ) -> Iterator[Result]:
        """Yield `work(cells, rows)` for each tile in order, on the sweep's threads."""
        return map_tiles(
            lambda tile: work(self.cells(tile), tile),
            self._tiles,
            self._threads,
            self._progress,
            label,
        )

    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: tuple[int, int]) -> Transfer: ...
    def __getitem__(self, key: str | tuple[int, int]) -> Any:
        if isinstance(key, tuple):
            if len(key) != 2 or not all(isinstance(index, numbers.Integral) for index in key):
                raise PorkchopError("grid[i, j] is one cell; for many, slice a field: grid.c3[:5].")
            (row, column), (rows, columns) = key, self.shape
            if not (-rows <= row < rows and -columns <= column < columns):
                raise IndexError(f"There is no cell [{row}, {column}] in {rows} × {columns}.")
            return self._transfer(row % rows, column % columns)
        if not isinstance(key, str) or key not in self._fields:
            self._fields[key] = self._compute(key)
        return self._fields[key]

    def __getattr__(self, name: str) -> Any:
        if name in QUANTITIES:
            return self[name]
        raise AttributeError(f"A Grid has no attribute {name!r}.{suggestion(name, dir(self))}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(self.quantities if "mission" in vars(self) else [])]

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        # The bodies may hold open files, so they stay behind.
        state = {"constraints": self.constraints, "provenance": self.provenance}
        return Grid, (self.mission, self.lattice, self._solved), state

    def __repr__(self) -> str:
        return as_text(*self._summary())

    def _repr_html_(self) -> str:
        return as_html(*self._summary())

    def _solve(self, progress: bool | None) -> Solved:
        solved = Solved.empty(self.shape)

        def solve(tile: slice) -> None:
            self.lattice.cells(self.mission, tile).solve(solved.part(tile))

        # Threads that write to one fresh page of memory wait for each other while it is cleared,
        # so a large grid of direct arcs goes out in runs of tiles, longer than such a page.
        tiles = self._tiles
        run = 1 if self.mission.rules.max_revs else min(LONGEST_RUN, 1 + len(tiles) // LEAST_RUNS)
        tops = [tile.start for tile in tiles[::run]]
        runs = [slice(*ends) for ends in itertools.pairwise([*tops, self.shape[0]])]
        for _ in map_tiles(solve, runs, self._threads, progress):
            pass
        return solved

    def _compute(self, name: str) -> NDArray[Any]:
        lattice = self.lattice
        if name == "depart":
            return _frozen(to_datetime(lattice.depart))
        if name == "arrive" and lattice.tof is None:
            return _frozen(to_datetime(lattice.second_axis))
        if name == "arrive":
            return self._fill(lambda cells: to_datetime(cells.arrive), "datetime64[us]")
        return self._fill(lambda cells: cells[name], find_quantity(name, self.mission).dtype)

    def _fill(self, formula: Callable[[Cells], NDArray[Any]], dtype: Any) -> NDArray[Any]:
        check_field(self.shape, np.dtype(dtype).itemsize)
        field = np.empty(self.shape, dtype)
        for _ in self.map(lambda cells, tile: np.copyto(field[tile], formula(cells))):
            pass
        return _frozen(field)

    def _objective(self, name: str | None) -> str:
        return find_quantity(self.mission.objective if name is None else name, self.mission).name

    def _best(self, name: str, extra: Sequence[Constraint], refine: bool) -> Transfer | None:
        constraints = (*self.constraints, *extra)
        mask = self.mask if self.constraints else None

        def tile_costs(cells: Cells, tile: slice) -> float:
            return float(costs(cells, name, extra, None if mask is None else mask[tile]).min())

        # A tile's lowest cost bounds its feasible best, so few tiles need the surface checked.
        bounds = sorted(
            zip(self.map(tile_costs, "Searching"), range(len(self._tiles)), strict=True)
        )
        lowest = (math.inf, 0, 0)
        for bound, index in bounds:
            if bound == math.inf or bound > lowest[0]:
                break
            tile = self._tiles[index]
            value, row, column = best_of_tile(self.cells(tile), name, constraints)
            lowest = min(lowest, (value, tile.start + row, column))
        value, row, column = lowest
        if value == math.inf:
            return None
        if not refine:
            return self._transfer(row, column, self.lattice.edge(row, column))
        if self.bodies is None:
            raise PorkchopError(
                "refine needs states between the grid's dates, and the bodies that made it "
                "are not at hand. Sweep again from the original files, or leave refine out."
            )
        return polish(self.mission, self.bodies, self.lattice, (row, column), name, constraints)

    def _transfer(self, row: int, column: int, edge: str | None = None) -> Transfer:
        lattice = self.lattice
        start, end = lattice.rows[row] + (0, column)
        states = lattice.origins[:, start], lattice.targets[:, end]
        sky = None if lattice.sky is None else lattice.sky[:, end]
        return Transfer(self.mission, *states, self._bodies, edge, sky)

    def _nothing_left(self, constraints: Sequence[Constraint]) -> PorkchopError:
        return PorkchopError(explain_empty(map(self.cells, self._tiles), constraints))

    def _summary(self) -> tuple[str, list[Line]]:
        def dates(axis: NDArray[np.float64]) -> str:
            return " to ".join(dict.fromkeys(format_date(end) for end in axis[[0, -1]]))

        lines = [("Depart", dates(self.lattice.depart), "TDB")]
        if (days := self.tof_axis) is None:
            lines.append(("Arrive", dates(self.lattice.second_axis), "TDB"))
        else:
            lines.append(("Flight time", *duration_text(days[0], days[-1])))
        if unsolved := np.count_nonzero(self.status != OK):
            lines.append(("No transfer", f"{unsolved:,}", "cells"))
        if self.constraints:
            kept = f"({np.count_nonzero(self.mask):,} cells)"
            lines.append(("Where", ", ".join(map(str, self.constraints)), kept))
        if best := self._best(self.mission.objective, (), refine=False):
            quantity = QUANTITIES[self.mission.objective]
            value = f"{quantity.text(best[quantity.name])} {quantity.unit},"
            when = f"{format_date(best.depart)} to {format_date(best.arrive)}"
            lines.append(
                (f"Lowest {quantity.name}", value, when + ", on the edge" * bool(best.edge))
            )
        return f"{self.mission.title}, {self.shape[0]:,} × {self.shape[1]:,} grid", lines


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
