"""A survey's work: the dates that all its objects share, and the search of a batch of them."""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

import porkchop
from porkchop.base.aliases import DateLike, Floats
from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError
from porkchop.base.executors import check_worker
from porkchop.bodies.catalog import Catalog
from porkchop.model.cells import Cells
from porkchop.model.lattice import Edge, Lattice
from porkchop.model.mission import Mission
from porkchop.model.pair import Pair, Ring
from porkchop.model.question import Question
from porkchop.model.request import Request
from porkchop.model.spans import Extent, Spacing, build_lattice, round_step
from porkchop.model.transfer import TransferColumns
from porkchop.search.flight_times import bands
from porkchop.search.minimise import Search
from porkchop.search.screen import MOST_CELLS
from porkchop.search.survey.checkpoint import INFEASIBLE, PENDING, START_AFRESH
from porkchop_kernels.kepler.tables import conic_states

# Each object's best cell, or INFEASIBLE. Cells count row by row, through one band after another.
CellNumbers: TypeAlias = NDArray[np.int64]

MOST_STATES = 2**18  # At once. With uneven flight times each cell has its own.
FLIGHT_TIMES = 100  # In a band, by default. A survey picks the objects; a sweep then finds dates.


@dataclass(frozen=True)
class AnyObject:
    """A placeholder target, used to choose the dates that all the objects share."""

    name: str = "a small body"
    center: str = "sun"
    gm: float | None = None
    radius: float | None = None

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        nowhere = np.zeros((*np.shape(np.asarray(dates)), 3))
        return nowhere, nowhere


class Batch(NamedTuple):
    """Objects that follow one another in the catalogue, from number `first` on.

    `known` is each one's best cell in the first band, or PENDING.
    """

    first: int
    elements: Floats
    known: CellNumbers


@dataclass(frozen=True, eq=False)
class Job:
    """A lattice for each band of flight times, with no target.

    It holds only arrays and options, so it runs anywhere. For a capture orbit, each object's GM and
    radius follow its six elements, and it is searched on its own.
    """

    mission: Mission
    bands: tuple[Lattice, ...]
    question: Question
    version: str = porkchop.__version__

    @cached_property
    def offsets(self) -> list[int]:
        """The number of each band's first cell, and then the number of cells."""
        return [0, *np.cumsum([math.prod(band.shape) for band in self.bands]).tolist()]

    @property
    def solves(self) -> int:
        """How many Lambert problems one object takes."""
        return self.offsets[-1] * len(self.mission.solutions)

    @property
    def captures(self) -> bool:
        return isinstance(self.mission.capture, tuple)

    def mission_to(self, elements: Floats) -> Mission:
        """The mission to the first of these objects."""
        return self.mission.arriving_at(*elements[0, 6:]) if self.captures else self.mission

    def best_cells(self, batch: Batch, stop: threading.Event | None = None) -> CellNumbers:
        """The best cell of each object. Setting `stop` ends the work with an error."""
        check_worker(self.version)
        best, lowest = np.maximum(batch.known, INFEASIBLE), self.costs(batch.elements, batch.known)
        for band, offset in zip(self.bands, self.offsets, strict=False):
            (wanted,) = np.nonzero((batch.known == PENDING) | (offset > 0))
            # Small grids are searched together, to share the cost of each call.
            height, together = len(band.rows), MOST_CELLS // math.prod(band.shape)
            together = min(together, MOST_STATES // band.targets.shape[1])
            together = 1 if self.captures else max(together, 1)
            for start in range(0, len(wanted), together):
                objects = wanted[start : start + together]
                search = self.search(band, batch.elements[objects], stop)
                found = search.best(self.question, search.each_row // height)
                found = found.take(found.cost < lowest[objects[found.row // height]])
                number, row = np.divmod(found.row, height)
                best[objects[number]] = offset + row * band.width + found.column
                lowest[objects[number]] = found.cost
        return best

    def search(
        self, band: Lattice, elements: Floats, stop: threading.Event | None = None
    ) -> Search:
        """One lattice for several objects, whose rows and tables of states lie end to end."""
        count, dates = len(elements), band.targets[0]
        rows = np.tile(band.rows, (count, 1, 1))
        rows[..., 1] += len(dates) * np.arange(count)[:, None]
        states = _states(elements, dates, self.mission.mu)
        earth_sun = np.tile(band.read_earth_sun(self.mission), count)
        stacked = replace(band, targets=states, rows=rows.reshape(-1, 2), earth_sun=earth_sun)
        return Search(self.mission_to(elements), stacked, stop=stop)

    def costs(self, elements: Floats, cells: CellNumbers) -> Floats:
        """The cost of the cell `cells[n]` of each object n; infinite if it is not feasible."""
        if (last := cells.max(initial=INFEASIBLE)) >= self.offsets[-1]:
            raise PorkchopError(
                f"The checkpoint names cell {last:,}, and an object of this survey has only "
                f"{self.offsets[-1]:,}: another survey has written to it. {START_AFRESH}"
            )
        cost, found = np.full(len(cells), np.inf), cells >= 0
        if found.any():
            arcs = self.columns(elements[found], cells[found]).cells
            cost[found] = self.question.guarded.costs(arcs)[:, 0]
        return cost

    def columns(self, elements: Floats, cells: CellNumbers) -> TransferColumns:
        """The transfer in the cell `cells[n]` of each object n."""
        if self.captures and len(cells) > 1 and len(self.mission.solutions) > 1:
            # Which arc is the best depends on the object's own burn.
            return TransferColumns.joined([*map(self.columns, elements[:, None], cells[:, None])])
        starts, ends, earth_sun = (np.empty((rows, len(cells))) for rows in (7, 7, 6))
        edges = np.empty(len(cells), np.uint8)
        for band, first, stop in zip(self.bands, self.offsets, self.offsets[1:], strict=False):
            own = (first <= cells) & (cells < stop)
            row, column = np.divmod(cells[own] - first, band.width)
            starts[:, own], ends[:, own], earth_sun[:, own] = band.states(row, column)
            edges[own] = band.edges(row, column) & ~self._inner_edges(band)
        order = np.argsort(ends[0], kind="stable")
        for same in np.split(order, np.flatnonzero(np.diff(ends[0, order])) + 1):
            ends[:, same] = _states(elements[same], ends[0, same[:1]], self.mission.mu)
        mission, physical = self.mission_to(elements), elements[:, 6:].T if self.captures else None
        arcs = self.question.arcs(Cells.pairs(mission, starts, ends, earth_sun=lambda: earth_sun))
        paths = arcs.paths[..., 0] if self.mission.dsm else None
        return TransferColumns(
            self.mission,
            starts,
            ends,
            earth_sun,
            arcs.solutions[:, 0],
            edges,
            paths=paths,
            physical=physical,
        )

    def _inner_edges(self, band: Lattice) -> np.uint8:
        """The ends of a band that another one continues."""
        starts = [other.second_axis[0] for other in self.bands]
        shorter, longer = (pick(starts) != band.second_axis[0] for pick in (min, max))
        return np.uint8(shorter * Edge.SHORTEST_FLIGHT.value + longer * Edge.LONGEST_FLIGHT.value)


def lay_out(request: Request, catalog: Catalog) -> tuple[Lattice, ...]:
    """The user's own lattice, or one for each band of flight times that a sweep would look at.

    Objects differ too much for any band to be ruled out. The first is the usual span for an object
    of the catalogue's median perihelion and eccentricity.
    """
    pair = _typical_pair(request, catalog)
    depart, spacing = request.depart, request.spacing
    usual = request.second or Extent("tof", *pair.flight_times())
    if spacing == Spacing():
        # A narrow span of flight times must not make years of departures as fine as itself.
        step = round_step((usual.stop - usual.start) / FLIGHT_TIMES)
        depart = replace(depart, step=max(step, min(depart.default_step, DAY)))
        usual = replace(usual, step=step)
    lattices = [build_lattice(request.bodies, depart, usual, spacing)]
    if request.second is None:
        first, axes = lattices[0].depart, _other_bands(pair, usual, lattices[0].second_axis)
        lattices += [Lattice.of(request.bodies, first, tof, True) for tof in axes if len(tof)]
    for lattice in lattices:
        lattice.read_earth_sun(request.mission)  # Here, because the workers may lack the ephemeris.
    return tuple(lattices)


def _other_bands(pair: Pair, usual: Extent, axis: Floats) -> Iterator[Floats]:
    """The flight times that continue the `usual` span's `axis`: all the shorter, then by band."""
    step = float(axis[1] - axis[0]) if len(axis) > 1 else usual.default_step
    short = min(step, max(round_step(usual.start / FLIGHT_TIMES / 2), min(step, DAY)))
    yield np.arange(usual.start - short, min(bands(pair))[0] - short / 2, -short)[::-1]
    for low, high in bands(pair):
        if low >= usual.stop:
            long = step * max(1, round((high - low) / (usual.stop - usual.start)))  # Whole steps.
            axis = np.arange(axis[-1], high + long / 2, long)[1:]
            yield axis


def _typical_pair(request: Request, catalog: Catalog) -> Pair:
    typical, mu = np.zeros((1, 6)), request.mission.mu
    typical[0, :2] = np.median(catalog.elements[:, :2], axis=0)
    pair = Pair.at((request.bodies[0],) * 2, request.mission, request.depart.start)
    return replace(pair, target=Ring.of(_states(typical, np.zeros(1), mu)[:, 0], mu))


def _states(elements: Floats, dates: Floats, mu: float) -> Floats:
    states = np.empty((7, len(elements) * len(dates)))
    conic_states(np.array(elements[:, :6], order="C"), mu, np.array(dates), states)
    return states
