"""The cheapest path with an impulse, for every cell of a tile.

A search from many starts is made at the tile's corners, and wherever the problem has changed enough
since the last. The gaps are then halved again and again, first along those rows and then between
them, and each new cell starts from the two that enclose it. Last, wherever neighbours lie in
different minima each tries the other's, until none gains. So the costs are continuous.
"""

from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.model.coast import norm
from porkchop.model.dsm.guesses import from_ballistic, from_other_orbits, lowest
from porkchop.model.dsm.layout import DELAY, FIELDS, V1, V2
from porkchop.model.dsm.problems import COLD, WARM, Guesses, Problems
from porkchop_kernels.grid.rules import Rules

SEARCH_EVERY = 0.4  # Radians of the ends' motion, or twice the relative change of flight time.
TEST_EVERY = 0.06  # The same, among ballistic cells, for a start from the ballistic arc.
GAIN = 1e-6  # Of the cost. A smaller gain is ignored.
NEWS = 1e-4  # Of the cost. A smaller gain is not offered to the neighbours.
RIDGE = 1e-3  # Of the cost. A cell so far above both sides is on a ridge, which an impulse may cut.
STEP = 5e-4  # Of the cost. Where it jumps by half as much, neighbours may be in different minima.
AT_ONCE = 256  # Cells searched from many starts, to bound the memory.


class Axis(NamedTuple):
    """A direction in a tile whose cells lie in one long row, `stride` apart.

    A cell is `linked` if it and the one before are both posed. `change` sums how much the problem
    changes along the axis.
    """

    stride: int
    linked: Mask
    change: Floats

    def every(self, interval: float) -> Mask:
        """The ends of each linked run, and cells so far apart between them."""
        count = self.change // interval
        return np.asarray(~self.linked | ~self.leads_on | (count != np.roll(count, self.stride)))

    @property
    def leads_on(self) -> Mask:
        return np.roll(self.linked, -self.stride)

    def gaps(self, known: Mask) -> tuple[Indices, Indices]:
        """The pairs of known cells that have only unknown ones between them."""
        order = np.arange(len(known)).reshape(-1, self.stride).T.ravel()
        cells = order[known[order]]
        gap = self.linked[cells[1:]] & (np.diff(cells) > self.stride)
        return cells[:-1][gap], cells[1:][gap]


def cheapest_paths(starts: Floats, ends: Floats, v1: Floats, v2: Floats, rules: Rules) -> Floats:
    """The table of paths for a tile, from the states at its ends and its ballistic velocities.

    It is NaN for a cell where none is cheaper than the ballistic arc.
    """
    shape = v1.shape[1:]
    flat = [
        np.broadcast_to(a, (len(a), *shape)).reshape(len(a), -1) for a in (starts, ends, v1, v2)
    ]
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        tile = _Tile(Problems.of(flat[0], flat[1], flat[2], flat[3], rules), shape)
        tile.solve()
    return tile.paths.reshape(FIELDS, *shape)


class _Tile:
    def __init__(self, problems: Problems, shape: tuple[int, ...]) -> None:
        self.problems, self.shape = problems, shape
        self.paths = np.full((FIELDS, len(problems.angle)), np.nan)
        self.cost = problems.ballistic.copy()
        self.backwards, self.solution = (
            np.zeros(len(self.cost), bool),
            np.zeros(len(self.cost), int),
        )
        self.curvature = np.zeros((16, len(self.cost)))
        self.time = problems.ends[0] - problems.starts[0]
        self.posed = problems.posed
        self.along, self.down = self._axis(1), self._axis(0)

    def solve(self) -> None:
        along, down, width = self.along, self.down, self.shape[1]
        change = np.diff(down.change.reshape(self.shape), axis=0, prepend=0).max(axis=1).cumsum()
        leading = np.diff(change // SEARCH_EVERY, prepend=-1) > 0
        leading[-1] = True
        rows = self.posed & leading.repeat(width)
        self._search(np.flatnonzero(anchors := rows & along.every(SEARCH_EVERY)))
        self._fill(along, *along.gaps(anchors), rows)
        self._compare_neighbours([along], rows)
        # Cells that are not posed bound a gap too, and have no path to offer.
        left, right = down._replace(linked=np.ones_like(rows)).gaps(leading.repeat(width))
        self._fill(down, left, right, along.every(TEST_EVERY))
        self._compare_neighbours([along, down], self.posed)

    def _axis(self, axis: int) -> Axis:
        stride = 1 if axis else self.shape[1]
        linked = self.posed & np.roll(self.posed, stride)
        linked.reshape(self.shape).swapaxes(0, axis)[0] = False
        change = 2 * np.abs(1 - np.roll(self.time, stride) / self.time)
        for r in (self.problems.starts[1:4], self.problems.ends[1:4]):
            change = np.maximum(change, norm(r - np.roll(r, stride, axis=1)) / norm(r))
        change = np.where(linked, np.minimum(change, SEARCH_EVERY), 0).reshape(self.shape)
        return Axis(stride, linked, change.cumsum(axis=axis).ravel())

    def _fill(self, axis: Axis, left: Indices, right: Indices, tested: Mask) -> None:
        """Solve the middle of each gap, and then the gaps that are left."""
        while len(left):
            cells = left + (right - left) // (2 * axis.stride) * axis.stride
            posed = self.posed[cells]
            self._solve_between(axis, left[posed], cells[posed], right[posed], tested)
            left, right = np.concatenate([left, cells]), np.concatenate([cells, right])
            left, right = left[right - left > axis.stride], right[right - left > axis.stride]

    def _solve_between(
        self, axis: Axis, left: Indices, cells: Indices, right: Indices, tested: Mask
    ) -> None:
        alike = self._are_alike(axis, left, right)
        before, after = (self._from(side[alike], cells[alike]) for side in (left, right))
        k = ((cells - left) / (right - left))[alike]
        v1, v2, delay = (a + k * (b - a) for a, b in zip(before[1:4], after[1:4], strict=True))
        apart = [self._from(side[~alike], cells[~alike]) for side in (left, right)]
        self._keep(Guesses.joined([before._replace(v1=v1, v2=v2, delay=delay), *apart]), WARM)
        wide = tested[cells] & (axis.change[right] - axis.change[left] > TEST_EVERY)
        unchanged = cells[wide & np.isnan(self.paths[0, cells])]
        if len(unchanged):
            self._keep(from_ballistic(self.problems, unchanged), COLD)
        sides = np.maximum(self.cost[left], self.cost[right])
        self._search(cells[~alike & (self.cost[cells] > sides * (1 + RIDGE))])

    def _compare_neighbours(self, axes: list[Axis], among: Mask) -> None:
        changed = among & np.isfinite(self.paths[0])
        while changed.any():
            sources, cells = [], []
            for axis in axes:
                (right,) = np.nonzero(axis.linked & (changed | np.roll(changed, axis.stride)))
                alike = self._are_alike(axis, right - axis.stride, right)
                right = right[~(alike & self._is_smooth(axis, right))]
                for source, cell in ((right - axis.stride, right), (right, right - axis.stride)):
                    sources.append(source[changed[source]])
                    cells.append(cell[changed[source]])
            guesses = self._from(np.concatenate(sources), np.concatenate(cells))
            before = self.cost.copy()
            self._keep(guesses, WARM)
            changed = self.cost < before * (1 - NEWS)

    def _are_alike(self, axis: Axis, left: Indices, right: Indices) -> Mask:
        """Whether two cells' paths seem to lie in one minimum."""
        a, b = (self.paths[: DELAY + 1].take(side, axis=1) for side in (left, right))
        apart = axis.change[right] - axis.change[left]
        delays = np.abs(a[DELAY] / self.time[left] - b[DELAY] / self.time[right])
        speeds = (norm(a[V1] - b[V1]) + norm(a[V2] - b[V2])) / norm(a[V1])
        turning = 2 * np.minimum(apart, TEST_EVERY)  # Both velocities turn as their ends move.
        same = (
            (self.solution[left] == self.solution[right])
            & (delays < apart)
            & (speeds < apart + turning)
        )
        return np.asarray(same)

    def _is_smooth(self, axis: Axis, right: Indices) -> Mask:
        """Whether the cost has no step just before these cells, by its third difference."""
        a, b, c, d = (self.cost.take(right + n * axis.stride, mode="clip") for n in range(-2, 2))
        return np.asarray(np.abs(d - a - 3 * (c - b)) < STEP * c)

    def _from(self, sources: Indices, cells: Indices) -> Guesses:
        """The paths of the `sources` that have one, as guesses for other cells."""
        useful = np.isfinite(self.paths[0, sources])
        sources, cells = sources[useful], cells[useful]
        paths = self.paths[: DELAY + 1].take(sources, axis=1)
        delay = np.minimum(paths[DELAY], paths[DELAY] * self.time[cells] / self.time[sources])
        flown = (
            self.backwards[sources],
            self.solution[sources],
            self.curvature.take(sources, axis=1),
        )
        return Guesses(cells, paths[V1], paths[V2], delay, *flown)

    def _search(self, cells: Indices) -> None:
        rules = self.problems.rules
        for first in range(0, len(cells), AT_ONCE):
            some = cells[first : first + AT_ONCE]
            guesses = [from_ballistic(self.problems, some)]
            if rules.short_period and rules.long_period:  # Other starts belong to no branch.
                guesses.append(from_other_orbits(self.problems, some))
            self._keep(Guesses.joined(guesses), COLD)

    def _keep(self, guesses: Guesses, rounding: float) -> None:
        """Descend from each guess, and keep what gains."""
        if not len(guesses.cell):
            return
        ended, paths, cost = self.problems.descend(self.problems.oriented(guesses), rounding)
        best = lowest(cost, ended.cell)
        best = best[cost[best] < self.cost[ended.cell[best]] * (1 - GAIN)]
        cells = ended.cell[best]
        self.paths[:, cells], self.cost[cells] = paths[:, best], cost[best]
        self.backwards[cells], self.solution[cells] = ended.backwards[best], ended.solution[best]
        self.curvature[:, cells] = ended.curvature[:, best]
