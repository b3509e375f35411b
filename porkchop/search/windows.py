"""The best transfer of each launch opportunity and type, over years or decades."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from porkchop.base.aliases import (
    Altitudes,
    Amount,
    Branch,
    Capture,
    DateLike,
    Definitions,
    DurationLike,
    LauncherLike,
    Objective,
    Step,
    Where,
)
from porkchop.base.constants import DAY
from porkchop.base.limits import Limit
from porkchop.base.threads import map_tiles
from porkchop.bodies.lookup import BodyLike, EphemerisLike
from porkchop.bodies.protocol import Body
from porkchop.model.lattice import Edge
from porkchop.model.quantities import DEPART, Q
from porkchop.model.request import Request
from porkchop.model.spans import Extent, Spacing, build_lattice, round_step
from porkchop.model.states import warn_of_old_elements
from porkchop.model.table import Table
from porkchop.model.transfer import Transfer, TransferColumns
from porkchop.search.flight_times import choose_flight_times
from porkchop.search.minimise import Search
from porkchop.search.opportunities import find_valleys
from porkchop.search.refine import polish
from porkchop.search.steps import resolving_lattice

LUNAR_CELLS, LUNAR_ROWS = 4e6, 20  # A larger lunar search may drop to 20 departures an orbit.


class Window(Transfer):
    """A row of ``Windows``, which is the best ``Transfer`` of one type in one launch opportunity.

    Attributes
    ----------
    opportunity
        The number of its launch opportunity, counted from 1.
    """

    opportunity: int


@dataclass(eq=False, repr=False)
class Windows(Table[Window]):
    """The ``Table`` that ``windows`` returns, with a ``Window`` for each opportunity and type.

    Attributes
    ----------
    opportunities
        The number of launch opportunities found.
    """

    kind = "windows"
    row_type = Window

    opportunities: int


def windows(
    origin: BodyLike,
    target: BodyLike,
    depart: DateLike,
    tof: DurationLike | None = None,
    *,
    step: Step | None = None,
    minimize: Objective | None = None,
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
    entry_altitude: Amount | None = None,
    inclination: Amount | None = None,
    launcher: LauncherLike | None = None,
    isp: Amount | None = None,
    center: str | int | Body | None = None,
    ephemeris: EphemerisLike = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Windows:
    """Find each launch opportunity in a span of dates, and its best transfer of each type.

    The grid is never stored, so the span may be decades long.

    Parameters
    ----------
    origin, target
        The bodies to leave and to reach, as in ``sweep``.
    depart
        A span ``(first, last)`` of dates or years, one year, or an array of dates. A year stands
        for all its days.
    refine
        True improves each row by searching between the grid's dates. The row keeps its trajectory
        type and stays within the limits.
    tof, step
        The flight times and the spacing of the dates, in days, as in ``sweep``.
    minimize, maximize, assign, where
        The objective and the limits, as in ``sweep``.
    max_revs, revs, branch, prograde, dsm, inclination
        The solutions that are allowed, as in ``sweep``.
    parking, capture, entry_altitude, launcher, isp
        The orbits at the two ends, and the masses, as in ``sweep``.
    center, ephemeris, threads, progress
        As in ``sweep``.

    Returns
    -------
    Windows
        A table in order of ``opportunity`` (1, 2, ...) and trajectory ``type``. A row is
        ``on_edge`` if a better transfer may lie outside the departures or flight times searched.

    Raises
    ------
    PorkchopError
        If an argument is not valid, or no transfer meets the limits.

    Notes
    -----
    Between a planet and its own moon, types I and II form one region. An opportunity then has one
    row for each number of revolutions.

    Examples
    --------
    >>> import porkchop as pc
    >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500), minimize="c3")
    >>> [str(row.depart)[:10] for row in table.best(by="opportunity")]
    ['2026-10-31', '2028-11-30', '2031-02-23']
    """
    request = Request.read(locals())
    question, second = request.question, choose_flight_times(request)
    lattice = resolving_lattice(request, resolved(request, second), second, stored=False)
    work = request.threads, request.progress
    search = Search(request.mission, lattice, request.bodies, *work, quiet=False)
    valleys = find_valleys(search, question)
    if not (winners := valleys.winners).size:
        raise search.why_none(question)
    if lunar := request.mission.lunar:  # Its two types are the halves of one lobe.
        winners = winners._replace(type=2 * winners.revs + 1).lowest(valleys.numbers)
    numbers = valleys.numbers[winners.row]
    own = [valleys.opportunities[number] for number in numbers]

    def polished(index: int) -> TransferColumns:
        first, last = search.lattice.depart[[own[index].start, own[index].stop - 1]]
        winner, near = winners.take([index]), question.within(Limit(DEPART, first, last))
        if lunar:
            revs = float(winner.revs.item())
            near = replace(near, by_type=False).within(Limit(Q.revs, revs, revs))
            winner = winner._replace(type=0 * winner.type)
        return polish(search, winner, near)

    data = search.columns(winners)
    if refine:
        rows = map_tiles(polished, range(winners.size), 1, progress and None, "Refining")
        data = TransferColumns.joined(list(rows))
    for index, valley in enumerate(own):
        if valley.on_edge and not data.edges[index] and len(valleys.numbers) > 1:
            early = 2 * valley.best < len(valleys.numbers)
            data.edges[index] = (Edge.FIRST_DEPARTURE if early else Edge.LAST_DEPARTURE).value
    warn_of_old_elements(request.bodies, data.starts, data.ends)
    listed, numbers = np.unique(numbers, return_inverse=True)
    data = replace(data, labels={"opportunity": numbers + 1}, notes=second.notes)
    finding = f"{question.objective.superlative} {question.objective.name} of each opportunity"
    layout = data.layout(question, ["opportunity", "type"])
    return Windows(data, request.mission.title, finding, *layout, len(listed))


def long_search(request: Request, second: Extent) -> Search:
    """A search of a span that may hold many opportunities."""
    bodies, depart = request.bodies, resolved(request, second)
    lattice = build_lattice(bodies, depart, second, request.spacing, stored=False)
    return Search(request.mission, lattice, bodies, request.threads, request.progress)


def resolved(request: Request, second: Extent, most: float = math.inf) -> Extent:
    """The departures, whose default step resolves an opportunity if `most` cells allow."""
    pair, span = request.pair, request.depart
    cycle = min(pair.origin.period, pair.synodic_period, span.stop - span.start)
    step = Extent("depart", 0.0, cycle).default_step
    if request.spacing == Spacing():
        step = min(step, max(second.default_step, DAY))
    cells = (span.stop - span.start) * second.count(second.default_step)  # For a step of a second.
    least = cells / most
    if request.mission.lunar:  # A moon may make a thousand orbits a year, and its costs are smooth.
        least = max(least, min(cells / LUNAR_CELLS, cycle / LUNAR_ROWS))
    return replace(span, step=span.step or max(step, round_step(least)))
