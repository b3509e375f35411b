"""The one search: the best feasible arc of each group of a lattice's rows.

Every arc that the mission allows takes part. Feasible means solved, within the question's limits,
and past its guards: clear of the surface, and not the origin's own orbit. The guards are slow to
test and seldom fail, so only would-be winners are tested. Of equal arcs the earliest wins.
A large search is screened first, which changes its time and nothing else.
"""

import bisect
import itertools
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import DTypeLike

from porkchop.base.aliases import Array, Indices, Mask
from porkchop.base.errors import PorkchopError, warn
from porkchop.base.limits import Limit
from porkchop.base.threads import map_tiles, thread_count
from porkchop.model.cells import Cells, Solved
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Bodies, Mission
from porkchop.model.quantities import Q
from porkchop.model.question import LEAVES, Question, explain_empty, meets
from porkchop.model.transfer import Transfer, TransferColumns
from porkchop.search.screen import can_screen, screen, screened_tiles
from porkchop.search.winners import Winners, row_bests
from porkchop.text.values import display_name, exact_text, format_date

Result = TypeVar("Result")

LONGEST_RUN = 8  # Tiles. Their C3 fills two huge pages.
LEAST_RUNS = 32  # Enough to share evenly among threads.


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
        shared = 1 + len(tiles) // LEAST_RUNS if thread_count(self.threads) > 1 else LONGEST_RUN
        run = 1 if slow else min(LONGEST_RUN, shared)
        tops = [tile.start for tile in tiles[::run]]
        runs = [slice(*ends) for ends in itertools.pairwise([*tops, tiles[-1].stop])]
        list(map_tiles(lambda t: self.cells(t).solve(solved.part(t)), runs, self.threads, progress))
        return solved

    def best(self, question: Question, groups: Indices | None = None) -> Winners:
        """The answer in each group of rows that has one: by default, in the whole lattice."""
        together = np.zeros(len(self.lattice.rows), int) if groups is None else groups
        if self._screens([question], together):
            winners = self.scan([question], groups=together)[0].lowest(groups)
            if self.passes(winners, question.guards).all():
                return winners
        return self.guard(question, self.scan([question])[0], groups)

    def passes(self, winners: Winners, limits: Sequence[Limit]) -> Mask:
        return meets(self.arcs(winners), limits)[:, 0] if winners.size else np.empty(0, bool)

    def arcs(self, winners: Winners) -> Cells:
        """The winners as a tile of width 1."""
        cells = self.cells(slice(None)).pick(winners.row, winners.column)
        return cells if len(self.mission.solutions) == 1 else cells.on(winners.solution[:, None])

    def columns(self, winners: Winners) -> TransferColumns:
        cells = winners.row, winners.column
        states, edges = self.lattice.states(*cells), self.lattice.edges(*cells)
        paths = self.lattice.paths_at(self.mission, *cells)
        return TransferColumns(
            self.mission, *states, winners.solution, edges, self.bodies, paths=paths
        )

    def why_none(self, question: Question) -> PorkchopError:
        return PorkchopError(explain_empty(map(self.cells, self.tiles), question))

    def scan(
        self,
        questions: Sequence[Question],
        tiles: Sequence[slice] = (),
        groups: Indices | None = None,
    ) -> list[Winners]:
        """For each question, the best of each row, from shared solves and with no guards.

        With `groups`, a row that does not hold its group's best may have another arc, or none.
        """
        groups = self.each_row if groups is None else groups
        if screened := not tiles and self._screens(questions, groups):
            tiles = screened_tiles(self.lattice, thread_count(self.threads))
        unmasked = [
            replace(q, limits=tuple(limit for limit in q.limits if limit not in self.masked))
            for q in questions
        ]
        # The kernel itself picks the arc of lowest dv_total.
        plain = all(question == Question(Q.dv_total) for question in unmasked)

        def exhaust(tile: slice) -> list[Winners]:
            cells, mask = self.cells(tile), None if self.mask is None else self.mask[tile]
            found = [
                [row_bests(arcs, question, mask) for question in unmasked]
                for arcs in ([cells] if plain else cells.each_arc())
            ]
            bests = Winners.each_joined(found)
            if len(found) > 1:
                bests = [best.lowest(np.arange(cells.shape[0])) for best in bests]
            return [best._replace(row=best.row + tile.start) for best in bests]

        def sift(tile: slice) -> list[Winners]:
            if bests := screen(self.cells(tile), questions, groups[tile]):
                return [best._replace(row=best.row + tile.start) for best in bests]
            return Winners.each_joined(map(exhaust, self.lattice.tiles(self.mission, tile)))

        return Winners.each_joined(self.map(sift if screened else exhaust, "Searching", tiles))

    def _screens(self, questions: Sequence[Question], groups: Indices) -> bool:
        streamed = self.solved is None and self.mask is None
        return streamed and can_screen(self.mission, self.lattice, questions, np.diff(groups).all())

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
