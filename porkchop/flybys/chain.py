"""Dynamic programming over a chain of solved legs. Nothing here knows a date or a body.

Every axis has the same step, so dates are indices: an arc that leaves on date i with flight time j
arrives on date i + j, and a stay of length k that begins on date d ends on date d + k. The index
of a tour's duration is that of its last date less that of its first.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from porkchop.base.aliases import Floats, Indices, Mask
from porkchop.base.progress import progress_bar
from porkchop.base.threads import map_tiles
from porkchop.flybys.timed import Step, TimedChain
from porkchop_kernels.flyby.join import join_legs

GOALS = 32  # Arrival dates searched at once: more share more flybys, but need more memory.
TILE_PAIRS = 2**20  # Pairs of arcs in a tile, so that Ctrl-C never waits long.


class LegArcs(NamedTuple):
    """A leg's arcs, indexed (departure date, flight time, solution)."""

    leaving: Floats  # Excess velocities, on a last axis of three.
    arriving: Floats
    own: Floats  # The leg's burns other than at flybys; infinite for an arc that may not be flown.


class Assist(NamedTuple):
    """A flyby between two legs."""

    least_rho: float  # The least periapsis radius over the body's GM; infinite if it has none.
    max_burn: float


class Wait(NamedTuple):
    """A stay between two legs."""

    lengths: int  # How many lengths of stay there are to choose from.


class Arc(NamedTuple):
    """One arc of a leg."""

    date: int
    flight: int
    solution: int


class _Stage(NamedTuple):
    """For a leg's arcs that leave on the dates `rows`, the least cost from there to each goal."""

    rows: range
    cost: Floats
    choice: NDArray[np.int32] | None = None  # Before a flyby, the next leg's best arc.


@dataclass(frozen=True)
class Chain:
    """Legs, what joins each to the next, and which indices of duration are allowed, if not all."""

    legs: list[LegArcs]
    joints: list[Assist | Wait]
    durations: Mask | None = None
    threads: int | None = None
    progress: bool | None = None

    @property
    def launches(self) -> int:
        """How many launch dates there are."""
        return len(self.legs[0].own)

    @property
    def slack(self) -> int:
        """The index of the longest duration on the lattice."""
        return self._slack_before(len(self.legs))

    def best_by_launch(self) -> tuple[Floats, Callable[[int], list[Arc]]]:
        """Each launch date's least cost, and a function that gives the arcs of its tour."""
        if self.durations is not None and not self.durations.all():
            return self._best_in_time(self.durations)
        with progress_bar("Joining legs", self._pairs(), self.progress) as advance:
            arrivals = range(self.launches + self.slack)
            stages = list(self._stages(range(self.launches), arrivals, False, advance))[::-1]
        return stages[0].cost.min(axis=(1, 2, 3)), lambda launch: self._trace(stages, launch)

    @cached_property
    def cost_by_duration(self) -> Floats:
        """The least cost for each launch date and each duration up to the longest allowed."""
        allowed = np.ones(self.slack + 1, bool) if self.durations is None else self.durations
        longest = int(np.flatnonzero(allowed)[-1])
        costs = np.full((self.launches, longest + 1), np.inf)
        dates = range(self.launches + longest)
        starts = dates[::GOALS]
        with progress_bar("Joining legs", len(starts), self.progress) as advance:
            for start in starts:
                arrivals = dates[start : start + GOALS]
                launches = range(max(0, start - longest), min(self.launches, arrivals.stop))
                for stage in self._stages(launches, arrivals, True):
                    first = stage  # Later legs' costs are let go as soon as they are used.
                duration = np.array(arrivals) - np.array(first.rows)[:, None]
                row, goal = np.nonzero((duration >= 0) & (duration <= longest))
                best = first.cost.min(axis=(1, 2))
                costs[first.rows.start + row, duration[row, goal]] = best[row, goal]
                advance()
        costs[:, ~allowed[: longest + 1]] = np.inf
        return costs

    def _best_in_time(self, durations: Mask) -> tuple[Floats, Callable[[int], list[Arc]]]:
        steps, places = [Step(*self.legs[0])], [0]
        for joint, (before, leg) in zip(self.joints, pairwise(self.legs), strict=True):
            if isinstance(joint, Wait):
                shape = sum(before.own.shape[:2]) - 1, joint.lengths, 1
                still = np.zeros((*shape, 3))
                steps += [Step(still, still, np.zeros(shape)), Step(*leg)]
            else:
                steps.append(Step(*leg, *joint))
            places.append(len(steps) - 1)
        allowed = np.trim_zeros(durations, "b")
        cost, arcs = TimedChain(steps, allowed, self.threads, self.progress).best_by_launch()

        def trace(launch: int) -> list[Arc]:
            flown = (np.unravel_index(arcs[launch, n], steps[n].own.shape) for n in places)
            return [Arc(*map(int, arc)) for arc in flown]

        return cost, trace

    def _stages(
        self,
        launches: range,
        arrivals: range,
        each_arrival: bool,
        advance: Callable[[int], None] = lambda pairs: None,
    ) -> Iterator[_Stage]:
        """The legs' stages, last first, for tours between these launch and arrival dates."""

        def rows(leg: int) -> range:
            before = self._slack_before(leg)
            first = max(launches.start, arrivals.start - (self.slack - before))
            return range(first, min(launches.stop + before, arrivals.stop))

        stage = _arrive(self.legs[-1], rows(len(self.legs) - 1), arrivals, each_arrival)
        yield stage
        for leg, joint in reversed(list(enumerate(self.joints))):
            if isinstance(joint, Wait):
                stage = _wait(self.legs[leg], rows(leg), joint, stage)
            else:
                stage = self._fly_by(leg, rows(leg), joint, stage, advance)
            yield stage

    def _fly_by(
        self, leg: int, rows: range, assist: Assist, later: _Stage, advance: Callable[[int], None]
    ) -> _Stage:
        arriving, own = _part(self.legs[leg].arriving, rows), _part(self.legs[leg].own, rows)
        dates, goals = len(later.rows), later.cost.shape[-1]
        leaving = _part(self.legs[leg + 1].leaving, later.rows).reshape(dates, -1, 3)
        onward = later.cost.reshape(dates, -1, goals)
        cost, choice = np.full((*own.shape, goals), np.inf), np.zeros(own.shape, np.int32)
        pairs: int = own[0].size * leaving.shape[1]
        size = max(1, TILE_PAIRS // pairs)

        def join(start: int) -> int:  # Tiles hold different dates, so they write different arcs.
            tile, date = slice(start, start + size), later.rows.start + start - rows.start
            join_legs(arriving, own, leaving[tile], onward[tile], date, *assist, cost, choice)
            return pairs * len(leaving[tile])

        for done in map_tiles(join, range(0, dates, size), self.threads, progress=False):
            advance(done)
        return _Stage(rows, cost, choice)

    def _trace(self, stages: list[_Stage], launch: int) -> list[Arc]:
        """Follow the best choices forward from one launch date."""
        path = [_cheapest(stages[0], launch, 1)]
        for joint, stage, later in zip(self.joints, stages, stages[1:], strict=False):
            arc = path[-1]
            date = arc.date + arc.flight
            if isinstance(joint, Wait):
                path.append(_cheapest(later, date, joint.lengths))
            else:
                assert stage.choice is not None
                choice = stage.choice[arc]
                path.append(Arc(date, *divmod(int(choice), later.cost.shape[2])))
        return path

    def _slack_before(self, leg: int) -> int:
        """How many steps later than launch, beyond the least, this leg can leave."""
        flights: int = sum(arcs.own.shape[1] - 1 for arcs in self.legs[:leg])
        return flights + sum(j.lengths - 1 for j in self.joints[:leg] if isinstance(j, Wait))

    def _pairs(self) -> int:
        meetings = zip(self.joints, pairwise(self.legs), strict=True)
        flybys = (legs for joint, legs in meetings if isinstance(joint, Assist))
        return sum(incoming.own[0].size * outgoing.own.size for incoming, outgoing in flybys)


def _part(array: Floats, rows: range) -> Floats:
    return array[rows.start : rows.stop]


def _arrival_dates(rows: range, own: Floats) -> Indices:
    return np.array(rows, np.intp)[:, None] + np.arange(own.shape[1])


def _arrive(leg: LegArcs, rows: range, arrivals: range, each_arrival: bool) -> _Stage:
    """The last leg: an arc reaches a goal at its own cost, or not at all."""
    own = _part(leg.own, rows)
    if not each_arrival:
        return _Stage(rows, own[..., None])
    date = _arrival_dates(rows, own)[:, :, None, None]
    return _Stage(rows, np.where(date == np.array(arrivals), own[..., None], np.inf))


def _wait(leg: LegArcs, rows: range, stay: Wait, later: _Stage) -> _Stage:
    """A leg before a stay: its arcs are followed by the cheapest departure within reach."""
    own = _part(leg.own, rows)
    dates = len(rows) + own.shape[1] + stay.lengths - 2
    leaving = np.full((dates, later.cost.shape[-1]), np.inf)
    first = later.rows.start - rows.start
    leaving[first : first + len(later.rows)] = later.cost.min(axis=(1, 2))
    onward = sliding_window_view(leaving, stay.lengths, axis=0).min(axis=-1)
    return _Stage(rows, own[..., None] + onward[_arrival_dates(rows, own) - rows.start, None])


def _cheapest(stage: _Stage, date: int, lengths: int) -> Arc:
    """The best arc that leaves on one of `lengths` dates from `date` on."""
    cost = stage.cost[date : date + lengths, :, :, 0]
    later, flight, solution = np.unravel_index(np.argmin(cost), cost.shape)
    return Arc(date + int(later), int(flight), int(solution))
