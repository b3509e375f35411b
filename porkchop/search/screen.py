"""A search that solves in full only the runs of cells that might win.

Single precision bounds each run's speeds from below, and the quantities' own formulas turn those
into the least cost that the run can hope for. The most hopeful runs are solved as any tile is, and
then every run whose hope is no worse than the best found. So the answer is the exhaustive one, to
the bit and with the same ties.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.model.cells import Cells
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Mission
from porkchop.model.quantities import Q
from porkchop.model.question import Question, quantity_of
from porkchop.search.runs import Runs, key_of
from porkchop.search.winners import Winners, row_bests
from porkchop_kernels.lambert.block import GROUP

LEAST_CELLS, LEAST_WIDTH = 1_000_000, 3 * GROUP  # A smaller search would gain nothing.
MOST_CELLS, TILES_A_THREAD = 2**23, 4  # A tile is large, since Python sees few of its runs.
# Shares of a group's best hope. Without limits the best lies within the first; with them, it
# mostly lies within the second.
CLOSE, WIDE = 0.002, 0.15
FEW_RUNS = 2000  # So few are solved at once, in about the time that choosing among them takes.
MOST_RUNS = 0.5  # Of a tile. With more to solve, whole rows are quicker.


def can_screen(
    mission: Mission, lattice: Lattice, questions: Sequence[Question], each_row: bool | np.bool_
) -> bool:
    """A limit that bounds cannot see leaves most runs open, if `each_row` must have its best."""
    direct = list(mission.solutions) == [0] and not mission.lunar
    large = math.prod(lattice.shape) >= LEAST_CELLS and lattice.width >= LEAST_WIDTH
    limited = (quantity_of(limit) for question in questions for limit in question.limits)
    blind = each_row and not all(each.worsens or each is Q.type for each in limited)
    return direct and large and not blind and all(q.objective.worsens for q in questions)


def screened_tiles(lattice: Lattice, threads: int) -> list[slice]:
    count = max(math.prod(lattice.shape) / MOST_CELLS, TILES_A_THREAD * threads * (threads > 1), 1)
    return lattice.cut(math.ceil(len(lattice.rows) / math.ceil(count)))


def screen(cells: Cells, questions: Sequence[Question], groups: Indices) -> list[Winners] | None:
    """For each question, rows' bests that include each group's. None if too many runs might win."""
    key, *others = {key_of(question.objective) for question in questions}
    limited = [limit.quantity is Q.type for question in questions for limit in question.limits]
    by_type = any(limited) or any(question.by_type for question in questions)
    reach = CLOSE if all(limited) else WIDE
    if key is None or others or (reach == WIDE and (key != "total" or np.diff(groups).all())):
        key, reach = "total", math.inf
    groups, rows = groups - groups.min(), np.arange(len(groups))
    found: list[list[Winners]] = []
    while len(rows):  # Again, with no run left out, for any group whose best may have been.
        some = cells.runs(rows, np.zeros_like(rows), cells.shape[1]) if found else cells
        runs = Runs.near_best(some, key, groups[rows], by_type, reach)
        contests = [Contest(runs, question, groups[rows]) for question in questions]
        reaches = [0.0, math.inf] if reach == CLOSE else [0.0, WIDE, math.inf]
        if not _play(runs, contests, reaches, MOST_RUNS * math.prod(cells.shape) / GROUP):
            return None
        bests = [Winners.joined(contest.found) for contest in contests]
        found.append([best._replace(row=rows[best.row]) for best in bests])
        doubted = np.any([contest.doubted() for contest in contests], axis=0)
        rows, reach = rows[doubted[groups[rows]]], math.inf
    return [best.lowest(np.arange(len(groups))) for best in Winners.each_joined(found)]


class Contest:
    """One question's hopes, and for each type and group the `lowest` cost among those `found`."""

    def __init__(self, runs: Runs, question: Question, groups: Indices) -> None:
        self.runs, self.question, self.groups = runs, question, groups[runs.rows]
        self.hopes, self.found = runs.hopes(question), [Winners.none()]
        self.lowest = np.full((len(self.hopes), runs.bars.shape[1]), np.inf)

    def open(self, reach: float) -> Mask:
        """The runs that may still hold a group's best, of those within `reach` of its best hope."""
        bars = self.lowest
        if reach < math.inf:
            bars = np.fmin(bars, self._best_hopes + reach * np.abs(self._best_hopes))
        hopeful = (self.hopes <= bars.take(self.groups, axis=1)) & (self.hopes < np.inf)
        return np.asarray(hopeful.any(axis=0))

    def enter(self, exact: Cells, numbers: Indices, types: Indices | None) -> None:
        """Take the bests of some solved runs."""
        if types is not None and self.question.by_type:  # That spares finding each cell's type.
            best = row_bests(exact, replace(self.question, by_type=False))
            best = best._replace(type=types[best.row])
        else:
            best = row_bests(exact, self.question)
        own = numbers[best.row]
        places = np.maximum(best.type - 1, 0) * self.lowest.shape[1] + self.groups[own]
        np.minimum.at(self.lowest.reshape(-1), places, best.cost)
        columns = self.runs.lefts[own] + best.column
        self.found.append(best._replace(row=self.runs.rows[own], column=columns))

    def doubted(self) -> Mask:
        """The groups in which a run that was left out might match the best."""
        floors = self.runs.floors(self.question)
        return np.asarray(((floors <= self.lowest) & (floors < np.inf)).any(axis=0))

    @cached_property
    def _best_hopes(self) -> Floats:
        """A doubtful run's hope says nothing of where the best is."""
        sure = np.where(self.runs.doubtful | (self.hopes == -np.inf), np.inf, self.hopes)
        best = np.full_like(self.lowest, np.finfo(np.float32).max)
        for least, own in zip(best, sure, strict=True):
            np.minimum.at(least, self.groups, own)
        return best


def _play(runs: Runs, contests: Sequence[Contest], reaches: Sequence[float], most: float) -> bool:
    """Solve the open runs, the most hopeful first. False if there are over `most`."""
    solved = np.zeros(len(runs.rows), bool)
    for reach in reaches if len(solved) > FEW_RUNS else [math.inf]:
        wanted = np.any([contest.open(reach) for contest in contests], axis=0) & ~solved
        solved |= wanted
        if np.count_nonzero(solved) > most:
            return False
        for piece in runs.solved(wanted):
            for contest in contests:
                contest.enter(*piece)
    return True
