"""The best transfer to each object of a catalogue, ranked."""

import contextlib
import dataclasses
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import DateLike, Floats
from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError
from porkchop.base.executors import check_executor, run_tasks
from porkchop.base.files import PathLike
from porkchop.base.progress import progress_bar
from porkchop.base.threads import thread_count
from porkchop.bodies.catalog import Catalog, read_catalog
from porkchop.bodies.lookup import body
from porkchop.bodies.protocol import Body
from porkchop.model.columns import TransferRows
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Bodies, Mission, plan
from porkchop.model.pair import Pair, Ring
from porkchop.model.quantities import find_quantity
from porkchop.model.question import Constraint, explain_empty, parse_constraints
from porkchop.model.spans import Extent, build_lattice, read_second_axis, round_step
from porkchop.model.table import Table
from porkchop.model.transfer import Transfer
from porkchop.search.survey.checkpoint import INFEASIBLE, PENDING, Checkpoint, digest
from porkchop.search.survey.job import Batch, CellNumbers, Job
from porkchop.search.years import read_departures
from porkchop.text.values import display_name
from porkchop_kernels.kepler.tables import conic_states

BATCH_SOLVES = 1 << 25  # Little for a kill to lose, yet few tasks for a scheduler to track.
FEWEST_BATCHES = 64  # A small survey is cut finer, so that it still spreads over the workers.
FLIGHT_TIMES = 100  # By default. A survey picks the objects; a sweep then finds their dates.
EXPLAINED_CELLS = 1 << 24  # How many are solved again to say why no object is feasible.


@dataclass(frozen=True)
class AnyObject:
    """Stands for the targets while the dates that they all share are laid out."""

    name: str = "any object"
    center: str = "sun"

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        nowhere = np.zeros((*np.shape(dates), 3))
        return nowhere, nowhere


def survey(
    origin: Any,
    catalog: Catalog | PathLike,
    depart: Any,
    arrive: Any = None,
    tof: Any = None,
    *,
    step: Any = None,
    shape: Any = None,
    minimize: str = "dv_total",
    where: Mapping[str, Any] | None = None,
    max_revs: int = 0,
    revs: int | None = None,
    branch: str | None = None,
    prograde: bool = True,
    parking: Any = None,
    capture: Any = None,
    ephemeris: Any = None,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Table[Transfer]:
    """Sweep every object of a catalogue, and rank the objects by their best transfers.

    >>> import porkchop as pc
    >>> large = pc.read_catalog("NEA.txt").where(H=(None, 18))
    >>> table = pc.survey("earth", large, depart=(2026, 2027), tof=(60, 540), step=5)
    >>> table[0].target, round(table[0].dv_total, 2), table.infeasible
    ('(65803) Didymos', 6.33, 0)

    catalog: from `read_catalog`, or the path of a file that it reads.
    depart: a span of dates or of whole years, or an array of dates.
    where: limits on the transfers as for `Grid.where`, such as `{"c3": (None, 20)}`. An object
        that none meets has no row, and is counted in the table's `infeasible`.
    executor: a `concurrent.futures.Executor` or a Dask client, in place of this machine's threads.
    checkpoint: a file that records progress, so that the same call goes on where it stopped.
    The other options are `sweep`'s. No grid is stored.
    """
    thread_count(threads)
    check_executor(executor)
    start = body(origin, center="sun", ephemeris=ephemeris)
    if start.name.casefold() == "sun":
        raise PorkchopError("The origin is the Sun itself. Give a body that goes round it.")
    mission = plan(
        start,
        "a small body",
        prograde=prograde,
        max_revs=max_revs,
        revs=revs,
        branch=branch,
        parking=parking,
        capture=capture,
        ephemeris=ephemeris,
    )
    name = find_quantity(minimize, mission).name
    limits = parse_constraints(where, mission)
    first, second = read_departures(depart), read_second_axis(arrive, tof)
    catalog = _objects(catalog)
    second = second or _flight_times(mission, start, catalog, first)
    job = Job(mission, _lattice(mission, start, first, second, step, shape), name, limits)
    catalog.warn_if_far(job.lattice.targets[0].min(), job.lattice.targets[0].max())

    best = np.full(len(catalog), PENDING, np.int64)
    journal = None if checkpoint is None else Checkpoint(checkpoint, _inputs(job, catalog))
    if journal:
        journal.restore(best)
    _run(job, catalog.elements, best, journal, executor, threads, progress)
    if (best == INFEASIBLE).all():
        raise _nothing_feasible(job, catalog.elements)
    return _table(job, start, catalog, best)


def _objects(catalog: Any) -> Catalog:
    if isinstance(catalog, str | os.PathLike):
        catalog = read_catalog(catalog)
    if not isinstance(catalog, Catalog):
        raise PorkchopError(
            "catalog must come from read_catalog, or be the path of a file of elements, not a "
            f"{type(catalog).__name__}."
        )
    if not len(catalog):
        raise PorkchopError(f"No object of {catalog.source} is left to survey. Widen its filter.")
    return catalog


def _flight_times(mission: Mission, origin: Body, catalog: Catalog, depart: Extent) -> Extent:
    """Those that suit an object of the catalogue's median perihelion and eccentricity."""
    typical, state = np.zeros((1, 6)), np.empty((7, 1))
    typical[0, :2] = np.median(catalog.elements[:, :2], axis=0)
    conic_states(typical, mission.mu, np.zeros(1), state)
    pair = Pair.at((origin, origin), mission, depart.start)
    pair = dataclasses.replace(pair, target=Ring.of(state[:, 0], mission.mu))
    return Extent("tof", *pair.flight_times())


def _lattice(
    mission: Mission, origin: Body, depart: Extent, second: Extent, step: Any, shape: Any
) -> Lattice:
    if step is None and shape is None:
        # A narrow span of flight times must not make years of departures as fine as itself.
        spacing = round_step((second.stop - second.start) / FLIGHT_TIMES)
        leaving = max(spacing, min(depart.default_step(), DAY))
        step = leaving / DAY, spacing / DAY
    lattice = build_lattice((origin, AnyObject()), depart, second, step, shape)
    lattice.read_sky(mission)  # Here, because the workers may lack the ephemeris.
    return lattice


def _inputs(job: Job, catalog: Catalog) -> dict[str, Any]:
    """All that decides each object's best cell. A checkpoint holds it, so it changes with care."""
    mission, lattice = job.mission, job.lattice
    arcs = [mission.prograde, mission.max_revs, mission.revs, mission.branch]
    return {
        "origin": [mission.origin, digest(lattice.origins[1:].round(3))],
        "catalog": [len(catalog), digest(catalog.elements)],
        "depart": digest(lattice.depart),
        "arrive" if lattice.tof is None else "tof": digest(lattice.second_axis),
        "arcs": arcs,
        "parking": mission.parking,
        "capture": mission.capture,
        "minimize": job.minimize,
        "where": sorted(repr((c.name, c.low, c.high, c.among)) for c in job.limits),
    }


def _run(
    job: Job,
    elements: Floats,
    best: CellNumbers,
    journal: Checkpoint | None,
    executor: Any,
    threads: int | None,
    progress: bool | None,
) -> None:
    """Fill in each entry of `best` that is pending."""
    # Compile here, where Ctrl-C can interrupt it and local workers then find it cached.
    job.winners(elements[:1], np.zeros(1, np.int64))["below_surface"]
    pending = best == PENDING
    results = run_tasks(job.best_cells, _batches(job, elements, pending), executor, threads)
    with progress_bar("Surveying", len(best), progress) as advance, contextlib.closing(results):
        advance(len(best) - np.count_nonzero(pending))
        for batch, cells in results:
            best[batch.first : batch.first + len(cells)] = cells
            if journal:
                journal.record(batch.first, cells)
            advance(len(cells))


def _batches(job: Job, elements: Floats, pending: NDArray[np.bool_]) -> Iterator[Batch]:
    together = job.objects_per_tile
    size = min(BATCH_SOLVES // job.solves, len(elements) // FEWEST_BATCHES)
    size = together * max(1, size // together)
    for start, stop in np.flatnonzero(np.diff(pending, prepend=False, append=False)).reshape(-1, 2):
        for first in range(start, stop, size):
            yield Batch(first, elements[first : min(first + size, stop)])


def _nothing_feasible(job: Job, elements: Floats) -> PorkchopError:
    count = min(len(elements), max(1, EXPLAINED_CELLS // math.prod(job.lattice.shape)))
    tiles = (
        job.cells(elements[first : min(first + job.objects_per_tile, count)], tile)
        for first in range(0, count, job.objects_per_tile)
        for tile in job.lattice.tiles(job.mission)
    )
    why = explain_empty(tiles, (*job.strict.limits, Constraint(job.minimize, -math.inf, None)))
    scope = f"Of the first {count:,}: {why[0].lower()}{why[1:]}" if count < len(elements) else why
    return PorkchopError(f"None of the {len(elements):,} objects is within reach. {scope}")


def _table(job: Job, origin: Body, catalog: Catalog, best: CellNumbers) -> Table[Transfer]:
    lattice = job.lattice
    (found,) = np.nonzero(best != INFEASIBLE)
    winners = job.winners(catalog.elements[found], best[found])
    order = np.argsort(winners[job.minimize][:, 0], kind="stable")
    objects = found[order]

    def bodies(index: int) -> Bodies:
        target: Any = catalog.body(index)
        target.warned = True  # The survey has warned of old elements for them all.
        return origin, target

    labels: dict[str, NDArray[Any]] = {"rank": np.arange(1, len(objects) + 1)}
    if "H" in catalog.columns:
        labels["H"] = catalog["H"][objects]
    cells, places = np.unique(best[objects], return_inverse=True)
    edges = np.array([lattice.edge(*divmod(int(cell), lattice.width)) for cell in cells], object)
    rows = TransferRows(
        job.mission,
        lattice.origins[:, winners.rows[order, 0]],
        winners.targets[:, order],
        edges[places],
        bodies,
        labels,
        targets=objects,
        names=catalog.names,
    )
    counts = {
        "objects": len(catalog),
        "infeasible": len(catalog) - len(objects),
        "skipped": len(catalog.skipped),
    }
    notes = []
    if counts["infeasible"]:
        notes.append(f"No feasible transfer: {counts['infeasible']:,} of {len(catalog):,} objects.")
    if catalog.skipped:
        line, _, reason = catalog.skipped[0]
        notes.append(
            f"Rows of {catalog.source} skipped: {len(catalog.skipped):,}, the first at line "
            f"{line} ({reason})."
        )
    return rows.table(
        kind="survey",
        title=f"{display_name(origin.name)} to {catalog.source}: ranked by {job.minimize}",
        leading=["rank", "target", *labels],
        limits=job.limits,
        minimize=job.minimize,
        notes=notes,
        summary=counts,
    )
