"""A tile of transfers, solved when it is first read."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from porkchop.base.aliases import Floats
from porkchop.model.mission import Mission
from porkchop.model.quantities import find_quantity
from porkchop.model.states import read_sky
from porkchop_kernels.grid.tiles import solve_tile, solve_tile_multi
from porkchop_kernels.status import OK


class Solved(NamedTuple):
    """What every solve writes, and all that a grid stores: 17 bytes a cell."""

    c3: Floats
    vinf_arrive: Floats
    status: NDArray[np.uint8]

    @classmethod
    def empty(cls, shape: tuple[int, int]) -> "Solved":
        # One allocation: malloc then keeps it for the next grid, whose pages need no clearing.
        size = shape[0] * shape[1]
        memory = np.empty(17 * size, np.uint8)
        c3, vinf_arrive = memory[: 16 * size].view(np.float64).reshape(2, *shape)
        return cls(c3, vinf_arrive, memory[16 * size :].reshape(shape))

    def part(self, index: Any) -> "Solved":
        return Solved(self.c3[index], self.vinf_arrive[index], self.status[index])


class Arcs(NamedTuple):
    """What a solve writes if asked: v1 and v2, and 2 * revs + long_period."""

    velocities: Floats
    sheets: NDArray[np.int32]

    @classmethod
    def empty(cls, shape: tuple[int, int]) -> "Arcs":
        return cls(np.empty((6, *shape)), np.empty(shape, np.int32))


NO_ARCS = Arcs.empty((0, 0))


class Cells:
    """`cells[name]` is any quantity, "status", or "depart" or "arrive" in seconds past J2000.

    Cell (i, j) leaves from `origins[:, rows[i, 0]]` for `targets[:, rows[i, 1] + j]`. Quantities
    have the shape (rows, width); vectors have their three components first and broadcast to it.
    `solved` spares a solve, and `sky` gives the table of `read_sky` for all of `targets`.
    """

    def __init__(
        self,
        mission: Mission,
        origins: Floats,
        targets: Floats,
        rows: NDArray[np.int64],
        width: int,
        solved: Solved | None = None,
        sky: Callable[[], Floats] | None = None,
    ) -> None:
        self.mission = mission
        self.origins = origins
        self.targets = targets
        self.rows = np.ascontiguousarray(rows, np.int64)
        self.shape = len(rows), width
        self._solved = solved
        self._sky = sky
        self._values: dict[str, NDArray[Any]] = {}

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name == "status":
            return self.solved.status
        if name in ("depart", "arrive"):
            return np.broadcast_to(getattr(self, name), self.shape)
        if name not in self._values:
            self._values[name] = find_quantity(name, self.mission).formula(self)
        return self._values[name]

    def pick(self, rows: ArrayLike, columns: ArrayLike) -> "Cells":
        """The cells (rows[n], columns[n]), as a tile of width 1."""
        starts, ends = self.rows[np.ravel(rows)].T
        ends = ends + np.ravel(columns)
        # Tables of their own: the kernel prepares every column between the first and last in use.
        tables = self.origins.take(starts, axis=1), self.targets.take(ends, axis=1)
        pairs = np.arange(len(starts)).repeat(2).reshape(-1, 2)
        whole = self._sky
        return Cells(self.mission, *tables, pairs, 1, sky=whole and (lambda: whole()[:, ends]))

    def solve(self, into: Solved, arcs: Arcs = NO_ARCS) -> Solved:
        """Run the kernel, which writes in place."""
        rules = self.mission.rules
        kernel = solve_tile_multi if rules.max_revs else solve_tile
        kernel(self.origins, self.targets, self.rows, rules, *into, *arcs)
        return into

    @property
    def solved(self) -> Solved:
        if self._solved is None:
            self._solved = self.solve(Solved.empty(self.shape))
        return self._solved

    @cached_property
    def ok(self) -> NDArray[np.bool_]:
        """Which cells have an answer."""
        return np.equal(self.solved.status, OK)

    @property
    def sheets(self) -> NDArray[np.int32]:
        """2 * revs + long_period. It means nothing where there is no answer."""
        if not self.mission.rules.max_revs:
            return np.broadcast_to(np.int32(0), self.shape)
        return self._arcs.sheets

    @property
    def v1(self) -> Floats:
        return self._arcs.velocities[:3]

    @property
    def v2(self) -> Floats:
        return self._arcs.velocities[3:]

    @property
    def depart(self) -> Floats:
        return self._at_departure[0, ...]

    @property
    def r1(self) -> Floats:
        return self._at_departure[1:4]

    @property
    def origin_velocity(self) -> Floats:
        return self._at_departure[4:7]

    @cached_property
    def arrive(self) -> Floats:
        return self._at_arrival(self.targets[0])

    @cached_property
    def r2(self) -> Floats:
        return self._at_arrival(self.targets[1:4])

    @cached_property
    def target_velocity(self) -> Floats:
        return self._at_arrival(self.targets[4:7])

    @cached_property
    def sky(self) -> Floats:
        """Earth's position at arrival, then the Sun's."""
        if self._sky is not None:
            return self._at_arrival(self._sky())
        return read_sky(self.mission, self.arrive.ravel()).reshape(6, *self.arrive.shape)

    @cached_property
    def _at_departure(self) -> Floats:
        return self.origins[:, self.rows[:, :1]]

    def _at_arrival(self, table: Floats) -> Floats:
        return windows(table, self.rows[:, 1], self.shape[1])

    @cached_property
    def _arcs(self) -> Arcs:
        arcs = Arcs.empty(self.shape)
        self._solved = self.solve(Solved.empty(self.shape), arcs)
        return arcs


def windows(table: Floats, starts: NDArray[np.int64], width: int) -> Floats:
    """`table[..., starts[i] + j]` for each i and j < width; one row, if the starts are equal."""
    if len(starts) and (starts == starts[0]).all():
        return table[..., None, starts[0] : starts[0] + width]
    every, steps = sliding_window_view(table, width, axis=-1), np.diff(starts)
    if len(steps) and steps[0] > 0 and (steps == steps[0]).all():  # a view, in place of a copy
        return every[..., starts[0] : starts[-1] + 1 : steps[0], :]
    return every[..., starts, :]
