"""The best transfer to each object of a catalogue, ranked."""

from __future__ import annotations

import contextlib
import os
import pickle
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, cast

import numpy as np

from porkchop.base.aliases import (
    Altitudes,
    Amount,
    Array,
    Branch,
    Capture,
    DateLike,
    Definitions,
    DurationLike,
    Floats,
    Indices,
    LauncherLike,
    Objective,
    Shape,
    Step,
    Where,
)
from porkchop.base.constants import AU, FAR_YEARS, YEAR
from porkchop.base.dates import to_seconds
from porkchop.base.errors import Message, PorkchopError, arg, refusal, say, warn
from porkchop.base.executors import check_executor, run_tasks
from porkchop.base.files import PathLike
from porkchop.base.progress import progress_bar
from porkchop.base.threads import map_tiles
from porkchop.bodies.catalog import Catalog, read_catalog
from porkchop.bodies.encounters import close_passes
from porkchop.bodies.lookup import BodyLike, EphemerisLike, warn_if_old
from porkchop.bodies.perturbed import FLAG
from porkchop.bodies.physical import own_values
from porkchop.bodies.protocol import Source
from porkchop.bodies.reading import is_in_memory
from porkchop.model.mission import Mission
from porkchop.model.quantities import AnyQuantity, OwnQuantity, Q, before_maximising
from porkchop.model.question import Question, explain_empty
from porkchop.model.request import Request
from porkchop.model.table import Table
from porkchop.model.transfer import Transfer, TransferColumns
from porkchop.search.flight_times import longer_flights
from porkchop.search.screen import MOST_CELLS
from porkchop.search.survey.checkpoint import INFEASIBLE, PENDING, Checkpoint, digest
from porkchop.search.survey.job import AnyObject, Batch, CellNumbers, Job, lay_out
from porkchop.search.survey.leaders import polished
from porkchop.text.values import display_name

if TYPE_CHECKING:
    from distributed import Client

BATCH_SOLVES = 1 << 25  # Small enough to repeat after a kill, large enough to keep tasks few.
FEWEST_BATCHES = 64  # A small survey is cut finer, so that it still spreads over the workers.
FEWEST_QUICK = 8
LEAST_SOLVES = 1 << 16  # But not so fine that each batch is mostly overhead.
ROWS_AT_ONCE = 1 << 14  # Bounds the scratch memory of the ranking.
DISTANT = 10 * AU  # An orbit that reaches so far may be cheapest by a flight of decades.
EXPLAINED_CELLS = 1 << 24  # How many are solved again to say why no object is feasible.
LEADERS = 100  # The rows that are checked for close passes, and that `refine` polishes.
CHECK = say("To check an object, load it with {flag} and sweep it alone.", flag=FLAG)
CLOSE_PASS = Message(
    "close_pass: the object passes this planet between its epoch and the arrival, so its row may "
    "be inaccurate. ",
    CHECK,
)


class _Default(str):
    """A default that can be told from the same text given by the caller."""


DV_TOTAL = _Default("dv_total")


class RankedTransfer(Transfer):
    """A row of a ``Survey``, which is the best ``Transfer`` to one object.

    Attributes
    ----------
    rank
        Its place in the survey, counted from 1.
    H
        The object's absolute magnitude, if the catalogue has that column.
    close_pass
        A planet that the object passes closely between its epoch and the arrival, with the date. It
        is empty if there is none, and ``"not checked"`` after the first 100 rows.
    """

    rank: int
    H: float
    close_pass: str


@dataclass(eq=False, repr=False)
class Survey(Table[RankedTransfer]):
    """The ``Table`` that ``survey`` returns, with a ``RankedTransfer`` for each object, best first.

    Attributes
    ----------
    objects
        The number of objects searched.
    infeasible
        The number of objects with no transfer within the limits. They have no row.
    skipped
        The number of rows in the catalogue's file that could not be read.
    """

    kind = "survey"
    row_type = RankedTransfer

    objects: int
    infeasible: int
    skipped: int


def survey(
    origin: BodyLike,
    catalog: Catalog | Source,
    depart: DateLike,
    arrive: DateLike | None = None,
    tof: DurationLike | None = None,
    *,
    step: Step | None = None,
    shape: Shape | None = None,
    minimize: Objective = DV_TOTAL,
    maximize: Objective | None = None,
    assign: Definitions | None = None,
    where: Where | None = None,
    refine: bool = False,
    max_revs: int = 0,
    revs: int | None = None,
    branch: Branch | None = None,
    prograde: bool = True,
    dsm: bool = False,
    parking: Altitudes | None = None,
    capture: Capture | None = None,
    launcher: LauncherLike | None = None,
    isp: Amount | None = None,
    ephemeris: EphemerisLike = None,
    executor: Executor | Client | None = None,
    checkpoint: PathLike | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Survey:
    """Find the best transfer to each object of a catalogue, and rank the objects.

    No grid is stored, so the catalogue may be very large.

    Parameters
    ----------
    origin
        The body to leave. It may be any body that orbits the Sun.
    catalog
        A ``Catalog``, or a file or a table that ``read_catalog`` can read.
    depart
        A span ``(first, last)`` of dates or years, one year, or an array of dates. A year stands
        for all its days.
    arrive, tof
        The arrival dates, or the flight times in days, as in ``sweep``. By default the flights
        range from very short to very long, around the usual span for the catalogue's median orbit.
    step, shape
        The spacing of the dates, as in ``sweep``. The default is a round step that gives up to
        about 100 flight times in the usual span. Longer default flight times always get longer
        steps.
    minimize, maximize
        The quantity, formula or function that chooses each object's transfer and ranks the objects.
        The default is the lowest ``dv_total``, or the highest mass with a `launcher`.
    where
        Limits on the transfers, such as ``{"c3": (None, 20)}``. See ``Grid.where``. An object with
        no transfer within them has no row.
    refine
        True improves the first 100 rows by searching between the grid's dates, and ranks them
        again.
    capture
        ``"flyby"``, or an orbit as in ``sweep``. An orbit needs the catalogue to have ``gm`` and
        ``radius`` for every object.
    executor
        A ``concurrent.futures.Executor`` or a Dask client to run the work on. It is left open.
        `threads` applies only without one.
    checkpoint
        A file in which to record progress. After an interruption, the same call continues from it.
    max_revs, revs, branch, prograde, dsm
        The solutions that are allowed, as in ``sweep``.
    assign, parking, launcher, isp, ephemeris, threads, progress
        As in ``sweep``.

    Returns
    -------
    Survey
        A table with a row for each object that can be reached, best first.

    Raises
    ------
    PorkchopError
        If an argument is not valid, no object can be reached within the limits, or the checkpoint
        belongs to another survey.

    Examples
    --------
    >>> import porkchop as pc
    >>> large = pc.read_catalog("NEA.txt").where(H=(None, 18))
    >>> table = pc.survey("earth", large, depart=(2026, 2027), tof=(60, 540), step=5)
    >>> table[0].target, round(table[0].dv_total, 2), table.infeasible
    ('(65803) Didymos', 6.33, 0)
    """
    if minimize is DV_TOTAL and not (launcher is None and maximize is None):
        del minimize
    request = Request.read({**locals(), "target": _any_object(capture), "center": "sun"})
    check_executor(executor)
    if isinstance(executor, ProcessPoolExecutor):
        _check_pickles(request.mission)
    catalog = _objects(catalog)
    job = Job(request.mission, lay_out(request, catalog), request.question)
    elements = _elements(job, catalog)
    journal = None if checkpoint is None else Checkpoint(checkpoint, _inputs(job, elements))
    with contextlib.closing(journal) if journal else contextlib.nullcontext():
        scope, first_band = _scope(job), replace(job, bands=job.bands[:1])
        known, best = (_restore(each, elements, journal) for each in (first_band, job))

        # Compile here, where Ctrl-C can interrupt it and local workers then find it cached.
        job.costs(elements[:1], np.zeros(1, np.int64))
        results = run_tasks(job.best_cells, _batches(job, elements, known, best), executor, threads)
        with progress_bar("Surveying", len(best), progress) as advance, contextlib.closing(results):
            advance(np.count_nonzero(best != PENDING))
            for batch, cells in results:
                best[batch.first : batch.first + len(cells)] = cells
                if journal:
                    journal.record(batch.first, cells, scope)
                advance(len(cells))
    if (best == INFEASIBLE).all():
        raise _nothing_feasible(job, elements)
    return _table(request, job, catalog, best, refine)


def _objects(catalog: object) -> Catalog:
    if isinstance(catalog, str | os.PathLike) or is_in_memory(catalog):
        catalog = read_catalog(cast(Source, catalog))
    if not isinstance(catalog, Catalog):
        raise PorkchopError(
            "catalog must come from read_catalog, or be a file or a table of elements, not a "
            f"{type(catalog).__name__}."
        )
    if catalog.center != "sun":
        raise PorkchopError(
            f"A survey needs orbits about the Sun, but {catalog.source} gives orbits about "
            f"{catalog.center}. Use sweep or windows for each body."
        )
    if not len(catalog):
        raise PorkchopError(f"No object of {catalog.source} is left to survey. Widen its filter.")
    return catalog


def _any_object(capture: object) -> AnyObject:
    """A capture orbit needs a GM and radius. These are placeholders for each object's own."""
    return AnyObject() if isinstance(capture, str | None) else AnyObject(gm=1.0, radius=1.0)


def _elements(job: Job, catalog: Catalog) -> Floats:
    """A row for each object, as the job takes them."""
    if not job.captures:
        return catalog.elements
    physical = catalog.physical
    if len(lacking := np.flatnonzero(~(physical > 0).all(axis=1))):
        unknown = (
            "{capture} needs the GM and radius of each object, and they are missing for {count:,} "
            "of {all:,}, such as {first!r}. Filter the catalogue on gm and radius, or give "
            "{passing}."
        )
        first, passing = str(catalog.names[lacking[0]]), arg("capture", "flyby")
        raise refusal(unknown, count=len(lacking), all=len(catalog), first=first, passing=passing)
    return np.hstack([catalog.elements, physical])


def _inputs(job: Job, elements: Floats) -> dict[str, object]:
    """What decides each object's best cell. A checkpoint holds it, so it changes with care."""
    mission, lattice, question = job.mission, job.bands[0], job.question
    own = {} if mission.parking is None else own_values(mission.origin_planet)
    manoeuvres = ["dsm"] if mission.dsm else []
    masses: dict[str, object] = {}
    if launcher := mission.launcher:
        masses = {"launcher": digest(np.array([launcher.c3, launcher.masses])), "isp": mission.isp}
    return {
        "origin": [mission.origin, digest(lattice.origins[1:].round(3)), *own.values()],
        "catalog": [len(elements), digest(elements)],
        "depart": digest(lattice.depart),
        "arrive" if lattice.tof is None else "tof": digest(lattice.second_axis),
        "arcs": [mission.prograde, mission.max_revs, mission.revs, mission.branch, *manoeuvres],
        "parking": mission.parking,
        "capture": mission.capture,
        question.verb: question.objective.name,
        "where": sorted(repr((c.name, c.low, c.high, c.among)) for c in question.limits),
        **masses,
        **({"assign": formulas} if (formulas := _formulas(question.quantities)) else {}),
    }


def _formulas(quantities: Iterable[AnyQuantity]) -> dict[str, str]:
    """The user's own among these and what they read, each with its formula."""
    found: dict[str, str] = {}
    waiting = list(map(before_maximising, quantities))
    while waiting:
        if isinstance(each := waiting.pop(), OwnQuantity) and each.name not in found:
            if not each.text:
                raise refusal(
                    "A {checkpoint} cannot tell whether the function for {name} has changed since "
                    "it was written. Give a formula in text, or leave {checkpoint} out.",
                    name=each.name,
                )
            found[each.name] = each.text
            waiting += each.inputs
    return {name: text for name, text in found.items() if name != text}


def _check_pickles(mission: Mission) -> None:
    for each in mission.own:
        try:
            pickle.dumps(each)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise PorkchopError(
                f"The function for {each.name} cannot be sent to another process. Give a formula "
                "in text, or define the function at the top level of a module."
            ) from None


def _scope(job: Job) -> str:
    """How the search goes beyond the arc of lowest dv_total in each cell of its first band."""
    several = len(job.mission.solutions) > 1 and job.question != Question(Q.dv_total)
    return " ".join(
        [*(["every arc"] if several else []), *(digest(b.second_axis) for b in job.bands[1:])]
    )


def _restore(job: Job, elements: Floats, journal: Checkpoint | None) -> CellNumbers:
    """Each object's best cell in the job's bands, as far as it is known."""
    if journal is None:
        return np.full(len(elements), PENDING, np.int64)
    cells = journal.restore(len(elements), _scope(job))
    # The origin's own orbit once counted as a transfer.
    cells[(cells >= 0) & np.isinf(job.costs(elements, cells))] = PENDING
    return cells


def _batches(job: Job, elements: Floats, known: CellNumbers, best: CellNumbers) -> Iterator[Batch]:
    size = min(BATCH_SOLVES // job.solves, len(elements) // FEWEST_BATCHES)
    least = LEAST_SOLVES
    # Direct transfers are quick, and quicker still when many are screened together.
    if len(job.mission.solutions) == 1:
        least = max(least, min(MOST_CELLS, len(elements) * job.solves // FEWEST_QUICK))
    size = max(1, size, least // job.solves)
    runs = np.flatnonzero(np.diff(best == PENDING, prepend=False, append=False)).reshape(-1, 2)
    for start, stop in runs.tolist():
        for first in range(start, stop, size):
            part = slice(first, min(first + size, stop))
            yield Batch(first, elements[part], known[part])


def _nothing_feasible(job: Job, elements: Floats) -> PorkchopError:
    count = min(len(elements), max(1, EXPLAINED_CELLS // job.offsets[-1]))
    parts = np.split(elements[:count], count if job.captures else 1)
    searches = (job.search(band, part) for part in parts for band in job.bands)
    why = explain_empty((s.cells(tile) for s in searches for tile in s.tiles), job.question)
    scope = f"Of the first {count:,}: {why[0].lower()}{why[1:]}" if count < len(elements) else why
    return PorkchopError(f"None of the {len(elements):,} objects is within reach. {scope}")


def _ranked(job: Job, elements: Floats, best: CellNumbers) -> tuple[Indices, TransferColumns]:
    """The feasible objects, best first, and their transfers."""
    (found,) = np.nonzero(best != INFEASIBLE)
    pieces, costs = [], []
    for part in np.array_split(found, 1 + len(found) // ROWS_AT_ONCE):
        piece = job.columns(elements[part], best[part])
        costs.append(_costs(job, piece))
        pieces.append(replace(piece, earth_sun=None))
    data, order = TransferColumns.joined(pieces), np.argsort(np.concatenate(costs), kind="stable")
    del pieces  # Or the table would be held three times.
    return found[order], data.take(order)


def _costs(job: Job, rows: TransferColumns) -> Floats:
    objective = job.question.objective
    return float(objective.sign) * rows.column(objective.name)


def _refined(
    request: Request, job: Job, catalog: Catalog, objects: Indices, data: TransferColumns
) -> tuple[Indices, TransferColumns]:
    """Refine the first rows and rank them again. No cost rises, so they stay ahead of the rest."""
    leaders = catalog[objects[:LEADERS]]
    elements = _elements(job, leaders)

    def row(n: int) -> TransferColumns:
        bodies = request.bodies[0], leaders.body(n)
        return polished(job, bodies, elements[n : n + 1], data.take(np.array([n])))

    rows = map_tiles(row, range(len(leaders)), 1, request.progress and None, "Refining")
    head = TransferColumns.joined(list(rows))
    order, rest = np.argsort(_costs(job, head), kind="stable"), np.arange(len(head), len(data))
    data = TransferColumns.joined([head.take(order), data.take(rest)])
    return objects[np.concatenate([order, rest])], data


def _table(request: Request, job: Job, catalog: Catalog, best: CellNumbers, refine: bool) -> Survey:
    origin, objective = request.bodies[0], job.question.objective
    objects, data = _ranked(job, _elements(job, catalog), best)
    if refine:
        objects, data = _refined(request, job, catalog, objects, data)
    warn_if_old(origin, data.starts[0])
    epochs = to_seconds(catalog["epoch"][objects])
    _warn_if_old(catalog, data.ends[0] - epochs)
    labels: dict[str, Array] = {"rank": np.arange(1, len(objects) + 1)}
    if "H" in catalog.columns:
        labels["H"] = catalog["H"][objects]
    names, shown = catalog.names[objects], ["rank", "target", *labels]
    passes = close_passes(data.ends[:, :LEADERS], epochs[:LEADERS], data.ends[0, :LEADERS])
    labels["close_pass"] = marks = np.full(len(objects), np.array("not checked", names.dtype))
    marks[:LEADERS] = [str(passes.get(row, "")) for row in range(len(marks[:LEADERS]))]
    data = replace(data, bodies=(origin, catalog), objects=objects, names=names, labels=labels)
    notes, infeasible, skipped = [], len(catalog) - len(objects), catalog.skipped
    if refine:
        which = f"The first {LEADERS} rows are" if len(objects) > LEADERS else "Each row is"
        notes.append(f"{which} refined between the grid's dates.")
    if infeasible:
        notes.append(f"No feasible transfer: {infeasible:,} of {len(catalog):,} objects.")
    if skipped:
        first = f"the first at line {skipped[0].line} ({skipped[0].reason})"
        notes.append(f"Rows of {catalog.source} skipped: {len(skipped):,}, {first}.")
    q, e = catalog.elements[:, :2].T
    if len(job.bands) > 1 and (q * (1 + e) > DISTANT * (1 - e)).any():
        notes.append(longer_flights(max(band.second_axis[-1] for band in job.bands)))
    minimized, columns, said = data.layout(job.question, shown, *notes)
    if passes:
        columns, said = (*columns, "close_pass"), (*said, CLOSE_PASS)
    return Survey(
        data,
        f"{display_name(origin.name)} to {catalog.source}",
        f"ranked by {objective.name}",
        minimized,
        columns,
        said,
        len(catalog),
        infeasible,
        len(skipped),
    )


def _warn_if_old(catalog: Catalog, since_epoch: Floats) -> None:
    if far := np.count_nonzero(np.abs(since_epoch) > FAR_YEARS * YEAR):
        trouble = (
            f"{catalog.source}: the elements of {far:,} of {len(catalog):,} objects are used over "
            f"{FAR_YEARS:g} years from their epoch. The planets' gravity is ignored, so positions "
            "may be wrong by millions of km. "
        )
        warn(Message(trouble, CHECK))
