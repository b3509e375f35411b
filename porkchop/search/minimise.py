"""The one search: the best feasible arc of each group of a lattice's rows.

Every arc that the mission allows takes part. Feasible means solved, within the question's limits,
and past its guards: clear of the surface, and not the origin's own orbit. The guards are slow to
test and seldom fail, so only would-be winners are tested. Of equal arcs the earliest wins.
"""

import bisect
import itertools
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from porkchop.base.aliases import Array, Floats, Indices, Mask
from porkchop.base.errors import PorkchopError, warn
from porkchop.base.limits import Limit
from porkchop.base.threads import map_tiles
from porkchop.model.cells import Cells, Sheets, Solved
from porkchop.model.lattice import Lattice
from porkchop.model.mission import MANOEUVRED, Bodies, Mission
from porkchop.model.quantities import Q
from porkchop.model.question import LEAVES, Question, explain_empty, meets
from porkchop.model.transfer import Transfer, TransferColumns
from porkchop.text.values import display_name, exact_text, format_date

Result = TypeVar("Result")

LONGEST_RUN = 8  # Tiles. Their C3 fills two huge pages.
LEAST_RUNS = 32  # Enough to share evenly among threads.


class Winners(NamedTuple):
    """Some arcs of a lattice, and their costs. `type` is 0 unless the question is by type."""

    cost: Floats
    row: Indices
    column: Indices
    sheet: Sheets
    type: Indices

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return parts[0] if len(parts) == 1 else cls(*map(np.concatenate, zip(*parts, strict=True)))

    @property
    def size(self) -> int:
        return len(self.cost)

    @property
    def revs(self) -> Indices:
        return (self.type - 1) // 2

    def take(self, chosen: Indices | Mask | list[int]) -> Self:
        return type(self)(*(values[chosen] for values in self))  # type: ignore[arg-type]

    def lowest(self, groups: Indices | None = None) -> Self:
        """The best of each type in each group, in that order. `groups` is by row."""
        if not self.size:
            return self
        key = self.type if groups is None else self.type + (self.type.max() + 1) * groups[self.row]
        (tied,) = np.nonzero(self.cost == lowest_in_group(self.cost, key))
        tied = tied[np.lexsort((self.column[tied], self.row[tied], key[tied]))]
        return self.take(tied[np.diff(key[tied], prepend=-1) > 0])

    def ranked(self) -> Self:
        return self.take(np.argsort(self.cost, kind="stable"))

    def curve(self, rows: int) -> Floats:
        """The lowest cost of each row; infinite where there is none."""
        lowest = np.full(rows, np.inf)
        np.minimum.at(lowest, self.row, self.cost)
        return lowest


@dataclass(frozen=True, eq=False)
class Search:
    """A lattice to search, whose tiles are solved as they are read unless `solved` holds them.

    `mask` spares the work of the `masked` limits. Unless `quiet`, it warns of a better arc
    that never leaves the origin. One whose `stop` is set raises CancelledError.
    """

    mission: Mission
    lattice: Lattice
    bodies: Bodies | None = None
    threads: int | None = 1
    progress: bool | None = False
    solved: Solved | None = None
    mask: Mask | None = None
    masked: tuple[Limit, ...] = ()
    quiet: bool = True
    stop: threading.Event | None = None

    @cached_property
    def tiles(self) -> list[slice]:
        return self.lattice.tiles(self.mission)

    @property
    def each_row(self) -> Indices:
        """Groups of one row each."""
        return np.arange(len(self.lattice.rows))

    def cells(self, tile: slice) -> Cells:
        if self.stop and self.stop.is_set():
            raise CancelledError
        return self.lattice.cells(self.mission, tile, self.solved and self.solved.part(tile))

    def map(
        self, work: Callable[[slice], Result], label: str, tiles: Sequence[slice] = ()
    ) -> Iterator[Result]:
        """Yield `work(tile)` for each tile in order, from the threads."""
        return map_tiles(work, tiles or self.tiles, self.threads, self.progress, label)

    def fill(self, formula: Callable[[slice], Array], dtype: DTypeLike, label: str) -> Array:
        """An array of the lattice's shape, from `formula(tile)` for each tile."""
        field = np.empty(self.lattice.shape, dtype)
        list(self.map(lambda tile: np.copyto(field[tile], formula(tile)), label))
        return field

    def solve(self, progress: bool | None) -> Solved:
        """Every cell, on the kernel's own choice of arc."""
        solved, tiles = Solved.empty(self.lattice.shape), self.tiles
        # Threads that write to one fresh page of memory wait for each other while it is cleared,
        # so a large grid of direct arcs goes out in runs of tiles, longer than such a page.
        slow = self.mission.rules.max_revs or self.mission.dsm
        run = 1 if slow else min(LONGEST_RUN, 1 + len(tiles) // LEAST_RUNS)
        tops = [tile.start for tile in tiles[::run]]
        runs = [slice(*ends) for ends in itertools.pairwise([*tops, tiles[-1].stop])]
        list(map_tiles(lambda t: self.cells(t).solve(solved.part(t)), runs, self.threads, progress))
        return solved

    def best(self, question: Question, groups: Indices | None = None) -> Winners:
        """The answer in each group of rows that has one: by default, in the whole lattice."""
        return self.guard(question, self.scan([question])[0], groups)

    def passes(self, winners: Winners, limits: Sequence[Limit]) -> Mask:
        return meets(self.arcs(winners), limits)[:, 0] if winners.size else np.empty(0, bool)

    def arcs(self, winners: Winners) -> Cells:
        """The winners as a tile of width 1."""
        cells = self.cells(slice(None)).pick(winners.row, winners.column)
        return cells if len(self.mission.sheets) == 1 else cells.on(winners.sheet[:, None])

    def columns(self, winners: Winners) -> TransferColumns:
        cells = winners.row, winners.column
        states, edges = self.lattice.states(*cells), self.lattice.edges(*cells)
        paths = self.lattice.paths_at(self.mission, *cells)
        return TransferColumns(
            self.mission, *states, winners.sheet, edges, self.bodies, paths=paths
        )

    def why_none(self, question: Question) -> PorkchopError:
        return PorkchopError(explain_empty(map(self.cells, self.tiles), question))

    def scan(self, questions: Sequence[Question], tiles: Sequence[slice] = ()) -> list[Winners]:
        """For each question, the best of each row, from shared solves and with no guards."""
        unmasked = [
            replace(q, limits=tuple(limit for limit in q.limits if limit not in self.masked))
            for q in questions
        ]
        # The kernel itself picks the arc of lowest dv_total.
        plain = all(question == Question(Q.dv_total) for question in unmasked)

        def scan(tile: slice) -> list[Winners]:
            cells, mask = self.cells(tile), None if self.mask is None else self.mask[tile]
            found = [
                [_row_bests(arcs, question, mask) for question in unmasked]
                for arcs in ([cells] if plain else cells.each_arc())
            ]
            bests = [Winners.joined(parts) for parts in zip(*found, strict=True)]
            if len(found) > 1:
                bests = [best.lowest(np.arange(cells.shape[0])) for best in bests]
            return [best._replace(row=best.row + tile.start) for best in bests]

        return list(map(Winners.joined, zip(*self.map(scan, "Searching", tiles), strict=True)))

    def guard(self, question: Question, found: Winners, groups: Indices | None) -> Winners:
        """The best of each group. Rows whose best fails a guard are searched again with care."""
        winners = found.lowest(groups)
        if (passed := self.passes(winners, question.guards)).all():
            return winners
        failed = ~self.passes(found, question.guards)
        if groups is not None:
            failed &= np.isin(groups[found.row], groups[winners.row[~passed]])
        tops = [tile.start for tile in self.tiles]
        again = {bisect.bisect(tops, row) - 1 for row in np.unique(found.row[failed]).tolist()}
        (strict,) = self.scan([question.guarded], [self.tiles[n] for n in sorted(again)])
        sound = Winners.joined([found.take(~failed), strict]).lowest(groups)
        if not (self.quiet or self.mission.returns):
            self._warn_of_staying(question, found.take(failed), sound.cost.min(initial=np.inf))
        return sound

    def _warn_of_staying(self, question: Question, failed: Winners, lowest: float) -> None:
        staying = failed.take((failed.cost < lowest) & ~self.passes(failed, [LEAVES]))
        if staying.size and lowest < np.inf:
            arc = Transfer(self.columns(staying.take([int(staying.cost.argmin())])))
            name, origin = question.objective.name, display_name(self.mission.origin)
            place = f"{origin}'s {'sphere of influence' if self.mission.origin_planet else 'orbit'}"
            warn(
                f"The arc from {format_date(arc.depart)} to {format_date(arc.arrive)}, with {name} "
                f"{exact_text(question.objective, arc[name])}, never leaves {place}. It is not a "
                "transfer, so it and those like it are passed over."
            )


def lowest_in_group(cost: Floats, group: Indices) -> Floats:
    """For each cost, the lowest among those with the same number in `group`."""
    group = group - group.min()
    lowest = np.full(group.max() + 1, np.inf)
    np.minimum.at(lowest, group, cost)
    return np.asarray(lowest[group])


def _row_bests(arcs: Cells, question: Question, mask: Mask | None) -> Winners:
    """The best cell of each row that has one, or of each type in it."""
    cost, sheet = question.costs(arcs), arcs.chosen
    assert isinstance(sheet, int)
    if mask is not None:
        cost = np.where(mask, cost, np.inf)
    found = []
    for number in _types_of(arcs, sheet) if question.by_type else [0]:
        own = np.where(arcs[Q.type] == number, cost, np.inf) if number else cost
        columns, rows = own.argmin(axis=1), np.arange(len(own))
        values = own[rows, columns]
        if not values.max() < np.inf:  # Most tiles have an answer in each row, and no NaN.
            if np.isnan(values).any():
                columns = np.fmin(own, np.inf).argmin(axis=1)
            (rows,) = np.nonzero(own[rows, columns] < np.inf)
            columns, values = columns[rows], own[rows, columns[rows]]
        sheets, types = np.full(len(rows), sheet, np.int32), np.full(len(rows), number)
        found.append(Winners(values, rows, columns, sheets, types))
    return Winners.joined(found)


def _types_of(arcs: Cells, sheet: int) -> list[int]:
    if sheet < MANOEUVRED:
        return [sheet // 2 * 2 + 1, sheet // 2 * 2 + 2]
    return list(np.unique(arcs[Q.type][arcs.ok]).tolist())
