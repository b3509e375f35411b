"""A search that solves in full only the runs of cells that might win.

Single precision bounds each run's speeds from below, and the quantities' own formulas turn those
into the least cost that the run can hope for. The most hopeful runs are solved as any tile is, and
then every run whose hope is no worse than the best found. So the answer is the exhaustive one, to
the bit and with the same ties.
"""

import math
from collections.abc import Sequence

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.model.cells import Cells, Solved
from porkchop.model.lattice import TILE_CELLS, Lattice
from porkchop.model.mission import Mission
from porkchop.model.quantities import AnyQuantity, OwnQuantity, Q
from porkchop.model.question import Question, quantity_of
from porkchop.search.winners import Winners, row_bests
from porkchop_kernels.grid.screen import ARRIVAL, C3, SHORT_WAY, bound_tile
from porkchop_kernels.lambert.block import GROUP

LEAST_CELLS, LEAST_WIDTH = (
    1_000_000,
    3 * GROUP,
)  # A smaller search would gain nothing.
MOST_CELLS, TILES_A_THREAD = 2**21, 4  # A tile is large, since Python sees only its runs.
# Each round solves the runs within this share of their group's best hope, if they may still win.
REACHES = 0.0, 0.15, math.inf
MOST_RUNS = 0.5  # Of a tile. With more to solve, whole rows are quicker.


def can_screen(mission: Mission, lattice: Lattice, questions: Sequence[Question]) -> bool:
    direct = list(mission.sheets) == [0] and not mission.lunar
    large = math.prod(lattice.shape) >= LEAST_CELLS and lattice.width >= LEAST_WIDTH
    return direct and large and all(question.objective.worsens for question in questions)


def screened_tiles(lattice: Lattice, threads: int) -> list[slice]:
    count = max(math.prod(lattice.shape) / MOST_CELLS, TILES_A_THREAD * threads * (threads > 1), 1)
    return lattice.cut(math.ceil(len(lattice.rows) / math.ceil(count)))


def screen(cells: Cells, questions: Sequence[Question], groups: Indices) -> list[Winners] | None:
    """For each question, rows' bests that include each group's. None if too many runs might win."""
    runs, groups = Runs(cells), groups - groups.min()
    contests = [Contest(runs, question, groups) for question in questions]
    solved = np.zeros(runs.shape[::-1], bool)
    found = []
    for reach in REACHES:
        wanted = np.logical_or.reduce([contest.open(reach) for contest in contests]) & ~solved
        solved |= wanted
        if np.count_nonzero(solved) > MOST_RUNS * solved.size:
            return None
        row, run = np.nonzero(wanted.T)
        for first in range(0, len(row), TILE_CELLS // GROUP):
            piece = slice(first, first + TILE_CELLS // GROUP)
            left = np.minimum(GROUP * run[piece], cells.shape[1] - GROUP)
            exact = cells.runs(row[piece], left, GROUP)
            found.append([contest.enter(exact, row[piece], left) for contest in contests])
    each_row = np.arange(len(groups))
    return [winners.lowest(each_row) for winners in Winners.each_joined(found)]


class Runs(Cells):
    """A tile's runs, each as one cell with the least speeds and flight time that it may hold.

    `ways` has the least `dv_total` of the arcs of type I and of type II. Like `doubtful`, and like
    the hopes, it has the runs along one axis and the rows along the last.
    """

    def __init__(self, cells: Cells) -> None:
        (height, width), tables = cells.shape, (cells.origins, cells.targets, cells.rows)
        bounds = np.empty((4, -(-width // GROUP), height))
        bound_tile(*tables, width, cells.mission.rules, bounds)
        self.doubtful: Mask = bounds[C3] < 0
        bounds = np.maximum(bounds, 0.0, out=bounds)
        self.ways = bounds[SHORT_WAY:]
        status = np.zeros_like(bounds[C3].T, np.uint8)
        solved = Solved(bounds[C3].T, np.sqrt(bounds[ARRIVAL]).T, status)
        super().__init__(cells.mission, *tables, bounds.shape[1], solved)
        self._values[Q.dv_total] = self.ways.min(axis=0).T

    @property
    def arrive(self) -> Floats:  # type: ignore[override]
        firsts = GROUP * np.arange(self.shape[1])[:, None] + self.rows[:, 1]
        return np.maximum(self.targets[0].take(firsts).T, self.depart)

    def hopes(self, question: Question) -> Floats:
        """The least cost of each run, or of each type in it; infinite if it has none to offer."""
        cost, offered = self._least(question.objective), self.ways < np.inf
        for limit in question.limits:
            quantity, (low, high) = quantity_of(limit), limit.bounds
            if quantity is Q.type:
                offered &= limit.holds(np.array([1, 2]))[:, None, None]
            elif quantity.worsens:
                offered &= self._least(quantity) <= (-low if quantity.highest else high)
        hopes = np.where(offered, self.ways if question.objective is Q.dv_total else cost, np.inf)
        return hopes if question.by_type else hopes.min(axis=0, keepdims=True)

    def _least(self, quantity: AnyQuantity) -> Floats:
        """A mass is NaN only past its launcher's reach. A formula may be NaN just below a run."""
        with np.errstate(all="ignore"):
            cost = quantity.sign * self[quantity].T
        return (
            np.fmax(cost, -np.inf) if isinstance(quantity, OwnQuantity) else np.fmin(cost, np.inf)
        )


class Contest:
    """One question's hopes, and for each type and group the lowest cost found so far."""

    def __init__(self, runs: Runs, question: Question, groups: Indices) -> None:
        self.question, self.groups, self.hopes = question, groups, runs.hopes(question)
        self.lowest = np.full((len(self.hopes), groups.max() + 1), np.finfo(float).max)
        # A doubtful run's hope says nothing of where the best is.
        sure = np.where(runs.doubtful | (self.hopes == -np.inf), np.inf, self.hopes).min(axis=1)
        self.best_hope = self.lowest.copy()
        for best, own in zip(self.best_hope, sure, strict=True):
            np.minimum.at(best, groups, own)

    def open(self, reach: float) -> Mask:
        """The runs that may still hold a group's best, of those within `reach` of its best hope."""
        with np.errstate(all="ignore"):
            bar = np.fmin(self.lowest, self.best_hope + reach * np.abs(self.best_hope))
        return np.asarray((self.hopes <= bar[:, None, self.groups]).any(axis=0))

    def enter(self, exact: Cells, rows: Indices, lefts: Indices) -> Winners:
        """The bests of some solved runs, which begin at these rows and columns of the tile."""
        best = row_bests(exact, self.question)
        best = best._replace(row=rows[best.row], column=lefts[best.row] + best.column)
        places = np.maximum(best.type - 1, 0) * self.lowest.shape[1] + self.groups[best.row]
        np.minimum.at(self.lowest.reshape(-1), places, best.cost)
        return best
