"""The cheapest path with an impulse, for every cell of some rows.

A search from many starts is made at a row's ends, and wherever the problem has changed enough since
the last. The gaps are then halved again and again, and each new cell starts from the two that
enclose it. Last, wherever neighbours lie in different minima each tries the other's, until none
gains. So a row's costs are continuous, and depend on nothing outside that row.
"""

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.model.coast import norm
from porkchop.model.dsm.guesses import from_afar, from_ballistic, lowest
from porkchop.model.dsm.paths import DELAY, FIELDS, IMPULSE, V1, V2
from porkchop.model.dsm.problems import COLD, WARM, Guesses, Problems
from porkchop_kernels.grid.rules import Rules

SEARCH_EVERY = 0.4  # Radians of the target's motion, or twice the relative change of flight time.
TEST_EVERY = 0.06  # The same, among ballistic cells, for a start from the ballistic arc.
GAIN = 1e-6  # Of the cost. Less is no gain.
AT_ONCE = 256  # Cells searched from many starts, to bound the memory.


def cheapest_paths(starts: Floats, ends: Floats, v1: Floats, v2: Floats, rules: Rules) -> Floats:
    """The table of paths for a tile, from the states at its ends and its ballistic velocities.

    It is NaN for a cell where none is cheaper than the ballistic arc.
    """
    shape = v1.shape[1:]
    flat = (
        np.broadcast_to(a, (len(a), *shape)).reshape(len(a), -1) for a in (starts, ends, v1, v2)
    )
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        rows = _Rows(Problems.of(*flat, rules=rules), shape[1])
        left, right = rows.search_some()
        while len(left):
            left, right = rows.halve(left, right)
        rows.compare_neighbours()
    return rows.paths.reshape(FIELDS, *shape)


class _Rows:
    def __init__(self, problems: Problems, width: int) -> None:
        self.problems, start, end = problems, problems.starts, problems.ends
        self.paths = np.full((FIELDS, len(problems.angle)), np.nan)
        self.cost = problems.ballistic.copy()
        self.backwards, self.sheet = np.zeros(len(self.cost), bool), np.zeros(len(self.cost), int)
        self.time = end[0] - start[0]
        self.posed = (self.time > 0) & np.isfinite(problems.angle)
        self.linked = self.posed & np.roll(self.posed, 1)  # To the cell before.
        self.linked[::width] = False
        motion = norm(end[1:4] - np.roll(end[1:4], 1, axis=1)) / norm(end[1:4])
        change = np.maximum(motion, 2 * (1 - np.roll(self.time, 1) / self.time))
        self.change = np.where(self.linked, change, 0).reshape(-1, width).cumsum(axis=1).ravel()

    def search_some(self) -> tuple[Indices, Indices]:
        """Returns the ends of the gaps that are left."""
        due = np.diff(self.change // SEARCH_EVERY, prepend=0) > 0
        (cells,) = np.nonzero(self.posed & (due | ~self.linked | ~np.roll(self.linked, -1)))
        self._search(cells)
        gap = self.linked[cells[1:]] & (np.diff(cells) > 1)
        return cells[:-1][gap], cells[1:][gap]

    def halve(self, left: Indices, right: Indices) -> tuple[Indices, Indices]:
        """Solve the middle of each gap, and return the gaps that are left."""
        cells, alike = (left + right) // 2, self._are_alike(left, right)
        before, after = self._from(left, cells), self._from(right, cells)
        k = (self.time[cells] - self.time[left]) / (self.time[right] - self.time[left])
        v1, v2, delay = (a + k * (b - a) for a, b in zip(before[1:4], after[1:4], strict=True))
        between = before._replace(v1=v1, v2=v2, delay=delay)
        self._follow(Guesses.joined([between.take(alike), before.take(~alike), after.take(~alike)]))
        wide = self.change[right] - self.change[left] > TEST_EVERY
        self._keep(
            from_ballistic(self.problems, cells[wide & np.isnan(self.paths[0, cells])]), COLD
        )
        # A cost that stands above those on both sides is a ridge, which a manoeuvre may cut.
        sides = self.cost[left], self.cost[right]
        ridge = self.cost[cells] > np.maximum(*sides) * (1 + 1e-3)
        self._search(cells[ridge])
        left, right = np.concatenate([left, cells]), np.concatenate([cells, right])
        return left[right - left > 1], right[right - left > 1]

    def compare_neighbours(self) -> None:
        (right,) = np.nonzero(self.linked)
        right = right[~self._are_alike(right - 1, right)]
        sources, cells = np.concatenate([right - 1, right]), np.concatenate([right, right - 1])
        while len(cells):
            gained = self._follow(self._from(sources, cells))
            back, on = gained[self.linked[gained]], gained[np.roll(self.linked, -1)[gained]]
            sources, cells = np.concatenate([back, on]), np.concatenate([back - 1, on + 1])

    def _are_alike(self, left: Indices, right: Indices) -> Mask:
        """Whether two cells' paths seem to lie in one minimum."""
        a, b = self.paths.take(left, axis=1), self.paths.take(right, axis=1)
        apart = self.change[right] - self.change[left]
        delays = np.abs(a[DELAY] / self.time[left] - b[DELAY] / self.time[right])
        speeds = norm(a[V1] - b[V1]) / norm(a[V1]) + norm(a[IMPULSE] - b[IMPULSE]) / norm(a[V1])
        same = (self.sheet[left] == self.sheet[right]) & (delays < apart) & (speeds < apart)
        return np.asarray(same)

    def _from(self, sources: Indices, cells: Indices) -> Guesses:
        paths = self.paths[: DELAY + 1].take(sources, axis=1)
        delay = np.minimum(paths[DELAY], paths[DELAY] * self.time[cells] / self.time[sources])
        flown = self.backwards[sources], self.sheet[sources]
        return Guesses(cells, paths[V1], paths[V2], delay, *flown)

    def _search(self, cells: Indices) -> None:
        rules = self.problems.rules
        for first in range(0, len(cells), AT_ONCE):
            some = cells[first : first + AT_ONCE]
            guesses = [from_ballistic(self.problems, some)]
            if rules.short_period and rules.long_period:  # Other starts belong to no branch.
                guesses.append(from_afar(self.problems, some))
            self._keep(Guesses.joined(guesses), COLD)

    def _follow(self, guesses: Guesses) -> Indices:
        return self._keep(guesses.take(np.isfinite(guesses.delay)), WARM)

    def _keep(self, guesses: Guesses, rounding: float) -> Indices:
        """Descend from each guess, keep what gains, and return the cells that did."""
        if not len(guesses.cell):
            return guesses.cell
        ended, paths, cost = self.problems.descend(self.problems.oriented(guesses), rounding)
        best = lowest(cost, ended.cell)
        best = best[cost[best] < self.cost[ended.cell[best]] * (1 - GAIN)]
        cells = ended.cell[best]
        self.paths[:, cells], self.cost[cells] = paths[:, best], cost[best]
        self.backwards[cells], self.sheet[cells] = ended.backwards[best], ended.sheet[best]
        return cells
