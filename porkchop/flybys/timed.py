"""A chain's best tours when their duration is limited: bounds backward, then a beam forward.

Every launch has its own allowed ends, so no one cost to go serves them all. One backward pass gives
lower bounds for blocks of launches instead. Each launch then follows its few most promising paths,
at their exact costs, and tries again with more until none that it let go could have been cheaper.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.base.progress import progress_bar
from porkchop.base.threads import map_tiles
from porkchop_kernels.flyby.beam import NO_FLYBY, Paths, extend_paths
from porkchop_kernels.flyby.bounds import LANES, Ahead, bound_departures, bound_flybys
from porkchop_kernels.vectors import Integers

DATE_LANES = 16 * LANES  # The most in a table with a row for each date, where they cost little.
FIRST_BEAM, WIDER = 2, 4  # Paths kept for each launch, and their growth from try to try.
TILE_WORK = 2**22  # Pairs of arcs or paths in a tile, so that Ctrl-C never waits long.


class Step(NamedTuple):
    """A leg's arcs and the flyby before them, if any. A stay is a leg that costs nothing."""

    leaving: Floats
    arriving: Floats
    own: Floats
    least_rho: float = NO_FLYBY
    max_burn: float = math.inf


@dataclass(frozen=True)
class TimedChain:
    """Steps, and which indices of duration are allowed, up to the longest that is."""

    steps: Sequence[Step]
    durations: Mask
    threads: int | None
    progress: bool | None

    @property
    def launches(self) -> int:
        return len(self.steps[0].own)

    def best_by_launch(self) -> tuple[Floats, Indices]:
        """Each launch's least cost, and in each step the flat index of its tour's arc."""
        best = np.full(self.launches, np.inf)
        arcs = np.zeros((self.launches, len(self.steps)), np.intp)
        doubtful, beam, bounds = np.arange(self.launches), FIRST_BEAM, self._bounds()
        widest = max(step.own[0].size for step in self.steps)
        with progress_bar("Following tours", self.launches, self.progress) as advance:
            while len(doubtful):
                size = max(1, TILE_WORK // (8 * beam * widest))
                tiles = np.split(doubtful, range(size, len(doubtful), size))
                follow = functools.partial(self._follow, bounds, beam, best, arcs)
                left = np.concatenate([*map_tiles(follow, tiles, self.threads, progress=False)])
                advance(len(doubtful) - len(left))
                doubtful, beam = left, WIDER * beam
        return best, arcs

    def _follow(
        self, bounds: list[Ahead], beam: int, best: Floats, arcs: Indices, launches: Indices
    ) -> Indices:
        """Improve these launches' `best` and `arcs`, and return those that may still improve."""
        count, ceilings = len(launches), best[launches]
        let_go, history = np.full(count, np.inf), []
        paths, dates, arriving = _paths(count, 1, 0.0), launches[:, None], np.zeros((count, 1, 3))
        for step, ahead in zip(self.steps, bounds, strict=True):
            longer = _paths(count, min(beam, len(ahead.table)), np.inf)
            ends, leg = (paths, dates.copy(), arriving), (step.leaving, step.own)
            flyby = step.least_rho, step.max_burn
            extend_paths(launches, ceilings, *ends, *leg, *flyby, ahead, longer, let_go)
            i, j, s = np.unravel_index(longer.arc, step.own.shape)
            paths, dates, arriving = longer, i + j, step.arriving[i, j, s]
            history.append(longer)
        (gained,) = np.nonzero(paths.cost[:, 0] < ceilings)
        best[launches[gained]] = paths.cost[gained, 0]
        path: Integers = np.zeros_like(gained)
        for number, each in reversed(list(enumerate(history))):
            arcs[launches[gained], number], path = each.arc[gained, path], each.parent[gained, path]
        return launches[let_go < best[launches]]

    def _bounds(self) -> list[Ahead]:
        """What lies ahead of each step. After the last it is exact, with a lane for each launch."""
        end = np.where(self.durations, np.float32(0), np.float32(np.inf))[None]
        bounds = [Ahead(end, (0, 0, 0), np.arange(self._dates(len(self.steps) - 1)), 1)]
        later, numbers = self._ends(), range(len(self.steps) - 1)
        with progress_bar("Joining legs", sum(map(self._dates, numbers)), self.progress) as advance:
            for number in reversed(numbers):
                step, following = self.steps[number : number + 2]
                ahead, dates = self._empty(number), self._dates(number)
                incoming = step.own[0].size if self._ends_in_flyby(number) else LANES
                size = max(1, TILE_WORK // (incoming * following.own[0].size))
                tiles = [range(dates)[first : first + size] for first in range(0, dates, size)]
                bound = functools.partial(_bound, step, following, later, ahead)
                for done in map_tiles(bound, tiles, self.threads, progress=False):
                    advance(done)
                bounds.append(later := ahead)
        return bounds[::-1]

    def _ends(self) -> Ahead:
        """Nothing more to pay on the dates that end a tour of any of a block's launches."""
        ends = self._empty(len(self.steps) - 1)
        # By the duration of a tour from the block's first launch. Any beyond the list is too long.
        allowed = np.convolve([*self.durations, False], np.ones(self._block)) > 0
        cost = np.where(allowed, np.float32(0), np.float32(np.inf))
        newest = np.arange(len(ends.table)) - self._block * ends.newest
        longest = newest[:, None] + self._block * np.arange(ends.table.shape[1])
        cost.take(longest, mode="clip", out=ends.table)
        return ends

    def _empty(self, number: int) -> Ahead:
        """A table for the end of a step: by arc before a flyby, and otherwise by date."""
        own, dates = self.steps[number].own, self._dates(number)
        newest = np.arange(dates).clip(max=self.launches - 1) // self._block
        if self._ends_in_flyby(number):
            shape, strides = (own.size, LANES), (own[0].size, own.shape[2], 1)
        else:
            shape, strides = (dates, 1 + math.ceil(self._reach(number) / self._block)), (1, 1, 0)
        return Ahead(np.empty(shape, np.float32), strides, newest, self._block)

    @cached_property
    def _block(self) -> int:
        """The fewest launches in a block with which every table has lanes enough."""
        lanes = [LANES if self._ends_in_flyby(n) else DATE_LANES for n in range(len(self.steps))]
        return max(1, *(math.ceil(self._reach(n) / (most - 1)) for n, most in enumerate(lanes)))

    def _reach(self, number: int) -> int:
        """How far apart the launches can be of tours that end this step on one date."""
        return min(self._dates(number) - self.launches, len(self.durations) - 1, self.launches - 1)

    def _dates(self, number: int) -> int:
        """On how many dates a step can end."""
        return int(sum(self.steps[number].own.shape[:2])) - 1

    def _ends_in_flyby(self, number: int) -> bool:
        return any(step.least_rho != NO_FLYBY for step in self.steps[number + 1 : number + 2])


def _bound(step: Step, following: Step, later: Ahead, ahead: Ahead, dates: range) -> int:
    if following.least_rho == NO_FLYBY:
        bound_departures(following.own, later, dates.start, dates.stop, ahead)
    else:
        legs = step.arriving, step.own, following.leaving, following.own
        flyby = following.least_rho, following.max_burn
        bound_flybys(*legs, later, dates.start, dates.stop, *flyby, ahead)
    return len(dates)


def _paths(launches: int, beam: int, cost: float) -> Paths:
    promise, spent = np.full((2, launches, beam), cost)
    arc, parent = np.zeros((2, launches, beam), np.intp)
    return Paths(promise, spent, arc, parent)
