"""The best transfer of each launch opportunity and type, over years or decades."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError
from porkchop.base.memory import fits
from porkchop.base.threads import map_tiles, thread_count
from porkchop.model.cells import Cells
from porkchop.model.columns import TransferRows
from porkchop.model.lattice import SAME_TIME, Lattice, count_arrival_dates
from porkchop.model.mission import Bodies, Mission, find_bodies, plan
from porkchop.model.pair import Pair
from porkchop.model.quantities import find_quantity
from porkchop.model.question import CLEAR, Constraint, explain_empty, feasible, parse_constraints
from porkchop.model.spans import DATE_BYTES, Extent, check_order, read_extent, read_steps
from porkchop.model.table import Table
from porkchop.model.transfer import Transfer
from porkchop.search.minimise import avoids_surface
from porkchop.search.opportunities import Opportunity
from porkchop.search.refine import refine as polish
from porkchop.search.window_scan import Winner, find_winners
from porkchop.search.years import read_departures

MOST_CELLS = 1e13  # Days of work: more than this is a mistyped step.


def windows(
    origin: Any,
    target: Any,
    depart: Any,
    tof: Any = None,
    *,
    step: Any = None,
    minimize: str | None = None,
    where: Mapping[str, Any] | None = None,
    refine: bool = False,
    max_revs: int = 0,
    revs: int | None = None,
    branch: str | None = None,
    prograde: bool = True,
    parking: Any = None,
    capture: Any = None,
    entry_altitude: Any = None,
    center: Any = None,
    ephemeris: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Table[Transfer]:
    """Find each launch opportunity in a span, and its best transfer of each trajectory type.

    >>> import porkchop as pc
    >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500), minimize="c3")
    >>> [str(row.depart)[:10] for row in table.best(by="opportunity")]
    ['2026-10-31', '2028-11-30', '2031-02-23']

    Rows come in order of `opportunity` (1, 2, ...) and `type`. One is `on_edge` if the span of
    departures or flight times cuts it short.

    depart: a span of dates or of whole years, or an array of dates.
    minimize: by default C3 about the Sun if no burns are given, and otherwise `dv_total`.
    where: limits as for `Grid.where`, such as `{"dla": (-28.5, 28.5)}`.
    refine: polish each row between the grid's points.
    The other options are `sweep`'s. The grid is never stored.
    """
    thread_count(threads)
    bodies = find_bodies(origin, target, center, ephemeris)
    mission = plan(
        *bodies,
        prograde=prograde,
        max_revs=max_revs,
        revs=revs,
        branch=branch,
        parking=parking,
        capture=capture,
        entry_altitude=entry_altitude,
        ephemeris=ephemeris,
    )
    name = find_quantity(mission.objective if minimize is None else minimize, mission).name
    limits = parse_constraints(where, mission)
    lattice = _lattice(mission, bodies, read_departures(depart), tof, step)

    winners = find_winners(mission, bodies, lattice, name, limits, threads, progress)
    # Telling an arc below the surface takes its velocities, so only the winners are asked.
    strict = limits + (CLEAR,) * avoids_surface(limits)
    if winners and not feasible(_pick(mission, lattice, winners), strict).all():
        winners = find_winners(mission, bodies, lattice, name, strict, threads, progress)
    if not winners:
        tiles = (lattice.cells(mission, tile) for tile in lattice.tiles(mission))
        raise PorkchopError(explain_empty(tiles, (*strict, Constraint(name, -np.inf, None))))

    def finish(winner: Winner) -> Transfer:
        cell = winner.row, winner.column
        if refine:
            own_type = Constraint("type", winner.type, winner.type)
            between = _dates_of(lattice, winner.valley)
            best = polish(mission, bodies, lattice, cell, name, (*limits, own_type, between))
        else:
            cells = _pick(mission, lattice, [winner])
            best = Transfer.from_cells(cells, 0, 0, bodies, lattice.edge(*cell))
        if winner.valley.on_edge and not best.edge:
            nearer_end = 0 if 2 * winner.valley.best < len(lattice.rows) else len(lattice.rows) - 1
            best.edge = lattice.edge(nearer_end, -1)
        return best

    found = list(map_tiles(finish, winners, 1, progress and None, "Refining"))
    _, numbers = np.unique([winner.valley.start for winner in winners], return_inverse=True)
    return _table(mission, bodies, found, numbers + 1, name, limits)


def _lattice(mission: Mission, bodies: Bodies, depart: Extent, tof: Any, step: Any) -> Lattice:
    pair = Pair.at(bodies, mission, depart.start)
    second = Extent("tof", *pair.flight_times()) if tof is None else read_extent(tof, "tof")
    check_order(depart, second)
    pair.refuse_staying(second.start)
    # The default step resolves one opportunity, however many the span holds.
    cycle = min(pair.origin.period, pair.synodic_period, depart.stop - depart.start)
    steps = read_steps(step, Extent("depart", 0.0, cycle), second)
    if step is None:
        steps = min(steps[0], max(steps[1], DAY)), steps[1]
    rows, columns = depart.count(steps[0]), second.count(steps[1])
    small = rows * columns <= MOST_CELLS and min(steps) >= SAME_TIME
    if small and fits(DATE_BYTES * (3 * rows + columns)):
        axes = depart.spaced(steps[0]), second.spaced(steps[1])
        if fits(DATE_BYTES * (2 * rows + count_arrival_dates(*axes))):
            return Lattice.by_flight_time(bodies, *axes)
    raise PorkchopError(
        f"A search of {rows:.3g} departures by {columns:.3g} flight times is too large. Give one "
        "larger step for both, and refine the result."
    )


def _pick(mission: Mission, lattice: Lattice, winners: Sequence[Winner]) -> Cells:
    cells = lattice.cells(mission, slice(None))
    return cells.pick([winner.row for winner in winners], [winner.column for winner in winners])


def _dates_of(lattice: Lattice, valley: Opportunity) -> Constraint:
    first, last = lattice.origins[0, [valley.start, valley.stop - 1]]
    return Constraint("depart", float(first), float(last))


def _table(
    mission: Mission,
    bodies: Bodies,
    found: Sequence[Transfer],
    numbers: NDArray[np.intp],
    name: str,
    limits: Sequence[Constraint],
) -> Table[Transfer]:
    starts, ends = np.concatenate([t.states for t in found], axis=2)
    edges = np.array([transfer.edge for transfer in found], object)
    rows = TransferRows(mission, starts, ends, edges, lambda _: bodies, {"opportunity": numbers})
    return rows.table(
        kind="windows",
        title=f"{mission.title}: lowest {name} of each opportunity",
        leading=["opportunity", "type"],
        limits=limits,
        minimize=name,
        summary={"opportunities": int(numbers[-1])},
    )
