"""A tile of transfers, solved when it is first read."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Array, Floats, Indices, Mask
from porkchop.base.memo import memoised
from porkchop.model.cellwise import Strips, Vectors
from porkchop.model.coast import dot, norm
from porkchop.model.dsm.layout import IMPULSE, V1, V2, own_paths
from porkchop.model.lunar.arcs import on_orbit, periapsis, solve_lunar
from porkchop.model.mission import FLYBY, MANOEUVRED, Mission
from porkchop.model.states import read_earth_sun
from porkchop_kernels.grid.rules import burn_cost
from porkchop_kernels.grid.tiles import solve_tile
from porkchop_kernels.status import OK, Status

Solutions: TypeAlias = NDArray[np.int32]  # Each cell's, numbered as in Mission.solutions.
Shared: TypeAlias = dict[Callable[["Cells"], Floats], Floats]
SPARSE = 3  # With this many target states for each one used, copying the used ones is quicker.
CHEAPEST = -1  # Asks for the solution of lowest dv_total, above the surface if there is one.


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

    def part(self, index: slice | tuple[slice | Indices, ...]) -> "Solved":
        return Solved(self.c3[index], self.vinf_arrive[index], self.status[index])


class Velocities(NamedTuple):
    """What a solve writes if asked: v1 and v2, and which solution they belong to."""

    ends: Floats
    solutions: Solutions

    @classmethod
    def empty(cls, shape: tuple[int, int]) -> "Velocities":
        return cls(np.empty((6, *shape)), np.empty(shape, np.int32))


NO_VELOCITIES = Velocities.empty((0, 0))


class Computed(Protocol):
    @property
    def formula(self) -> Callable[["Cells"], Array]: ...


class Cells:
    """Transfers in rows and columns. `cells[quantity]` is an array of the shape (rows, width).

    Cell (i, j) leaves from `origins[:, rows[i, 0]]` for `targets[:, rows[i, 1] + j]`, on the arc
    that `solutions` gives for it or for all. Vectors have their three components first. `solved`
    spares a solve, `earth_sun` gives the table of `read_earth_sun` for all of `targets`, and
    `paths` spares the search for manoeuvres. Where a lunar transfer meets its planet, the place is
    the arc's periapsis, and the body's velocity is that of the parking or capture orbit there.
    """

    def __init__(
        self,
        mission: Mission,
        origins: Floats,
        targets: Floats,
        rows: NDArray[np.int64],
        width: int,
        solved: Solved | None = None,
        earth_sun: Callable[[], Floats] | None = None,
        solutions: int | Solutions = CHEAPEST,
        paths: Callable[[], Floats] | None = None,
    ) -> None:
        self.mission = mission
        self.origins = origins
        self.targets = targets
        self.rows = np.ascontiguousarray(rows, np.int64)
        self.shape = len(rows), width
        self.chosen = solutions if len(mission.solutions) > 1 else mission.solutions[0]
        self._solved = solved
        self._earth_sun = earth_sun or (lambda: read_earth_sun(mission, targets[0]))
        self._paths = paths
        self.shared: Shared = {}
        self._values: dict[Computed, Array] = {}
        # Each row's own GM and radius at arrival, where the rows go to different bodies.
        self.own_targets: tuple[Floats, Floats] | None = None

    @classmethod
    def pairs(
        cls,
        mission: Mission,
        starts: Floats,
        ends: Floats,
        solutions: int | Solutions = CHEAPEST,
        earth_sun: Callable[[], Floats] | None = None,
        solved: Solved | None = None,
        paths: Callable[[], Floats] | None = None,
    ) -> "Cells":
        """A tile of width 1, whose row n goes from `starts[:, n]` to `ends[:, n]`."""
        rows = np.arange(starts.shape[1]).repeat(2).reshape(-1, 2)
        solutions = solutions if isinstance(solutions, int) else solutions.reshape(-1, 1)
        starts, ends = np.array(starts, order="C"), np.array(ends, order="C")
        return cls(mission, starts, ends, rows, 1, solved, earth_sun, solutions, paths)

    def __getitem__(self, quantity: Computed) -> Array:
        if quantity not in self._values:
            self._values[quantity] = quantity.formula(self)
        return self._values[quantity]

    def know(self, quantity: Computed, values: Array) -> None:
        """Take these values in place of a quantity's formula."""
        self._values[quantity] = values

    def on(self, solutions: int | Solutions, solved: Solved | None = None) -> "Cells":
        """The same cells, with other solutions."""
        tables = self.origins, self.targets, self.rows, self.shape[1]
        other = Cells(self.mission, *tables, solved, self._earth_sun, solutions, lambda: self.paths)
        other.shared = self.shared
        return other

    def each_arc(self) -> Iterator["Cells"]:
        """The cells for the first solution, and then for each other that some cell has."""
        solutions, too_many = self.mission.solutions, False
        yield (arcs := self if len(solutions) == 1 else self.on(solutions[0]))
        for solution in solutions[1:]:
            # Flights too short for one solution are too short for more revolutions.
            if solution >= MANOEUVRED or not too_many:
                # If the last solution's velocities were read, these will be too: solve only once.
                wanted, arcs = "_velocities" in vars(arcs), self.on(solution)
                if wanted:
                    arcs.find_velocities()
                if not (too_many := not arcs.ok.any()):
                    yield arcs

    def runs(
        self, rows: Indices, columns: Indices, width: int, solved: Solved | None = None
    ) -> "Cells":
        """The `width` cells from each (rows[n], columns[n]), as a tile of their own."""
        moved = np.column_stack([self.rows[rows, 0], self.rows[rows, 1] + columns])
        if solved or len(rows) * width * SPARSE > self.targets.shape[1]:
            some = Cells(
                self.mission, self.origins, self.targets, moved, width, solved, self._earth_sun
            )
            some.shared = self.shared
            return some
        ends = (moved[:, 1:] + np.arange(width)).ravel()  # A table of their own, as in `pick`.
        moved[:, 1], targets = width * np.arange(len(rows)), self.targets.take(ends, axis=1)
        return Cells(
            self.mission,
            self.origins,
            targets,
            moved,
            width,
            earth_sun=lambda: self._earth_sun()[:, ends],
        )

    def pick(self, rows: Indices, columns: Indices) -> "Cells":
        """The cells (rows[n], columns[n]), as a tile of width 1."""
        starts, ends = self.rows[rows, 0], self.rows[rows, 1] + columns
        # Tables of their own: the kernel prepares every column between the first and last in use.
        tables = self.origins.take(starts, axis=1), self.targets.take(ends, axis=1)
        solutions = self.chosen if isinstance(self.chosen, int) else self.chosen[rows, columns]
        solved = self._solved and self._solved.part((rows[:, None], columns[:, None]))
        earth_sun, paths = (
            lambda: self._earth_sun()[:, ends],
            lambda: self.paths[..., rows, columns, None],
        )
        few = Cells.pairs(self.mission, *tables, solutions, earth_sun, solved, paths)
        if known := vars(self).get("_velocities"):
            few._velocities = Velocities(*(each[..., rows, columns, None] for each in known))
        return few

    def find_velocities(self) -> Velocities:
        """Solve with velocities. Call it before reading `solved`, so that one solve gives both."""
        return self._velocities

    def narrowed(self, doubtful: Mask, test: Callable[["Cells"], Mask]) -> Mask:
        """Which of the `doubtful` cells pass a test that would be slow to make of them all."""
        if doubtful.any():
            doubtful[doubtful] = test(self.pick(*np.nonzero(doubtful)))[:, 0]
        return doubtful

    def solve(self, into: Solved, velocities: Velocities = NO_VELOCITIES) -> Solved:
        """Run the kernel, which writes in place."""
        rules, solution = self.mission.rules, self.chosen
        if not isinstance(solution, int):
            for one in np.unique(solution).tolist():
                self._overwrite(into, velocities, solution == one, one)
        elif solution >= MANOEUVRED:
            self._copy_paths(into, velocities, solution)
        else:
            if solution != CHEAPEST and len(self.mission.solutions) > 1:
                revs, long = solution // 2, solution % 2 == 1
                rules = rules._replace(
                    min_revs=revs, max_revs=revs, short_period=not long, long_period=long
                )
            kernel: Callable[..., object] = solve_tile
            if self.mission.lunar:
                kernel = partial(solve_lunar, self.mission)
            kernel(self.origins, self.targets, self.rows, rules, *into, *velocities)
            if solution == CHEAPEST and self.mission.dsm:
                self._take_cheaper_paths(into, velocities)
        return into

    def _overwrite(self, into: Solved, velocities: Velocities, where: Mask, solution: int) -> None:
        """Give some cells one solution. Only their rows and span of columns are solved."""
        (rows,), (columns,) = np.nonzero(where.any(axis=1)), np.nonzero(where.any(axis=0))
        if not len(rows):
            return
        left, right = columns[0], columns[-1] + 1
        box = ..., slice(None) if len(rows) == len(where) else rows, slice(left, right)
        tables = self.origins, self.targets, self.rows[rows] + [0, left], int(right - left)
        some = Cells(self.mission, *tables, solutions=solution, paths=lambda: self.paths[box])
        more: list[Array] = [*some._velocities] if len(velocities.solutions) else []
        outputs: list[Array] = [*into, *velocities]
        for whole, part in zip(outputs, [*some.solved, *more], strict=False):
            np.copyto(kept := whole[box], cast(Array, part), where=where[box])
            whole[box] = kept  # Free, unless that was a copy.

    def _copy_paths(self, into: Solved, velocities: Velocities, solution: int) -> None:
        path = self.paths[self.mission.revolutions.index((solution - MANOEUVRED) // 2)]
        excess = path[V1] - self.origin_velocity
        into.c3[...], into.vinf_arrive[...] = (
            dot(excess, excess),
            norm(path[V2] - self.target_velocity),
        )
        into.status[...] = np.where(np.isnan(path[0]), Status.TOO_MANY_REVS, OK)
        if len(velocities.solutions):
            velocities.ends[...], velocities.solutions[...] = path[:6], solution

    def _take_cheaper_paths(self, into: Solved, velocities: Velocities) -> None:
        def cost(solved: Solved) -> Floats:
            rules = self.mission.rules
            burns = (
                burn_cost(solved.c3, rules.depart),
                burn_cost(solved.vinf_arrive**2, rules.arrive),
            )
            return np.asarray(sum(burns))

        lowest = np.fmin(cost(into), np.inf)
        for revs, path in zip(self.mission.revolutions, self.paths, strict=True):
            solution = MANOEUVRED + 2 * revs
            own = cost(self.on(solution).solved) + norm(path[IMPULSE])
            self._overwrite(into, velocities, own < lowest, solution)
            lowest = np.fmin(lowest, own)

    @memoised
    def paths(self) -> Floats:
        """For each count of revolutions, a table of the cells' cheapest paths with a manoeuvre.

        A path is NaN unless it costs less than the arcs with as many revolutions.
        """
        if self._paths:
            return self._paths()
        from porkchop.model.dsm.tile import cheapest_paths

        width, found = self.shape[1], []
        states = self._at_departure, self._at_arrival(self.targets)
        for revs in self.mission.revolutions:
            arcs = Cells(self.mission.ballistic(revs), self.origins, self.targets, self.rows, width)
            found.append(cheapest_paths(*states, arcs.v1, arcs.v2, arcs.mission.rules))
        return np.stack(found)

    @memoised
    def manoeuvred(self) -> Mask:
        """Which cells have a manoeuvre, and so follow one of `paths`."""
        return self.ok & (self.solutions >= MANOEUVRED)

    @memoised
    def path(self) -> Floats:
        """The table of each cell's own path. It is valid only where `manoeuvred`."""
        return own_paths(
            self.paths, (self.solutions - MANOEUVRED) // 2 - self.mission.rules.min_revs
        )

    @property
    def solved(self) -> Solved:
        if self._solved is None:
            self._solved = self.solve(Solved.empty(self.shape))
        return self._solved

    @memoised
    def ok(self) -> Mask:
        """Which cells have an answer."""
        return np.equal(self.solved.status, OK)

    @memoised
    def solutions(self) -> Solutions:
        """The number of each cell's solution. It is valid only where there is an answer."""
        if np.any(self.chosen == CHEAPEST):
            return self._velocities.solutions
        return np.broadcast_to(np.asarray(self.chosen, np.int32), self.shape)

    @property
    def v1(self) -> Floats:
        return self._velocities.ends[:3]

    @property
    def v2(self) -> Floats:
        return self._velocities.ends[3:]

    @property
    def impulse_depart(self) -> Floats:
        return self.v1 - self.origin_velocity

    @property
    def impulse_arrive(self) -> Floats:
        free = self.mission.capture == FLYBY
        return np.zeros_like(self.v2) if free else self.target_velocity - self.v2

    @property
    def depart(self) -> Floats:
        return self._at_departure[0, ...]

    @property
    def r1(self) -> Floats:
        if self.mission.planet_end == "origin":
            return periapsis(self.v1, self.r2, self.v2)
        return self._at_departure[1:4]

    @property
    def origin_velocity(self) -> Floats:
        if self.mission.planet_end == "origin":
            return on_orbit(self.v1, self.mission.rules.depart)
        return self._at_departure[4:7]

    @memoised
    def arrive(self) -> Floats:
        return self._at_arrival(self.targets[0])

    @memoised
    def r2(self) -> Floats:
        if self.mission.planet_end == "target":
            return periapsis(self.v2, self.r1, self.v1)
        return self._at_arrival(self.targets[1:4])

    @memoised
    def target_velocity(self) -> Floats:
        if self.mission.planet_end == "target":
            return on_orbit(self.v2, self.mission.rules.arrive)
        return self._at_arrival(self.targets[4:7])

    @property
    def earth_sun(self) -> Floats:
        """Earth's position and then the Sun's, for each column of `targets`."""
        return self.of_tables(_read_earth_sun)

    @property
    def arriving(self) -> tuple[Vectors, Vectors]:
        """`r2` and `target_velocity`, with no copy for each cell."""
        if self.mission.planet_end == "target":
            return self.r2, self.target_velocity
        return self.strips(self.targets[1:4]), self.strips(self.targets[4:7])

    def strips(self, table: Floats) -> Strips:
        """The cells' parts of a table that has a column for each of `targets`."""
        return Strips(table, self.rows[:, 1], self.shape[1])

    def of_tables(self, formula: Callable[["Cells"], Floats]) -> Floats:
        """What a formula makes of the whole tables of states. A lattice's tiles share it."""
        if formula not in self.shared:
            self.shared[formula] = formula(self)
        return self.shared[formula]

    def blanked(self, values: Floats) -> Floats:
        """The values, with NaN where there is no answer."""
        whole = values.shape == self.shape and self.ok.all()
        return values if whole else np.where(self.ok, values, np.nan)

    @memoised
    def _at_departure(self) -> Floats:
        return self.origins[:, self.rows[:, :1]]

    def _at_arrival(self, table: Floats) -> Floats:
        return self.strips(table).array()

    @memoised
    def _velocities(self) -> Velocities:
        velocities = Velocities.empty(self.shape)
        self._solved = self.solve(Solved.empty(self.shape), velocities)
        return velocities


def _read_earth_sun(cells: Cells) -> Floats:
    return np.ascontiguousarray(cells._earth_sun())
