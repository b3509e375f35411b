"""The run of launch days whose worst day is best."""

import math
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError
from porkchop.base.memory import check_field
from porkchop.base.threads import map_tiles
from porkchop.model.columns import TransferRows
from porkchop.model.lattice import TILE_CELLS, Lattice
from porkchop.model.quantities import find_quantity
from porkchop.model.question import CLEAR, TIME_SLACK
from porkchop.model.spans import Extent, build_lattice
from porkchop.model.table import Table
from porkchop.model.transfer import Transfer
from porkchop.search.grid import Grid
from porkchop.search.minimise import avoids_surface, best_of_rows, costs
from porkchop.text.values import format_date

Indices = NDArray[np.intp]


def launch_period(
    grid: Grid, days: int = 21, minimize: str | None = None, *, arrival: str = "free"
) -> Table[Transfer]:
    """The `days` daily launch dates whose worst value of `minimize` is lowest, with a row a day.

    >>> import porkchop as pc
    >>> grid = pc.sweep("emb", "mars", ("2026-09-01", "2027-01-29"), tof=(100, 500), step=1)
    >>> period = grid.launch_period(days=21, minimize="c3")
    >>> str(period.opens)[:10], str(period.closes)[:10], round(period.worst, 4)
    ('2026-10-20', '2026-11-09', 9.9372)

    With `arrival="free"` each day takes its own best arrival date; with "fixed" all share one.
    Every day meets the grid's constraints. A grid that lacks the dates is solved again on them.
    """
    name = find_quantity(grid.mission.objective if minimize is None else minimize, grid.mission)
    if isinstance(days, bool) or not isinstance(days, numbers.Integral) or days < 1:
        raise PorkchopError(f"days must be a whole number of launch days, 1 or more, not {days!r}.")
    if not isinstance(arrival, str) or arrival not in ("free", "fixed"):
        raise PorkchopError(
            f"arrival must be 'free', for each day's best, or 'fixed', for one date for all, not "
            f"{arrival!r}. To choose that date, use where(arrive=...)."
        )
    days, fixed, notes = int(days), arrival == "fixed", []
    if days > (room := _room(grid.lattice.depart)):
        raise PorkchopError(
            f"days is {days}, and the grid's departures cover only {room}. Sweep a longer span, "
            "or ask for fewer days."
        )
    if _first_rows(grid.lattice.depart, days) is None or (fixed and _shift(grid.lattice) is None):
        grid = _daily(grid, fixed)
        notes.append("The grid's dates are not a day apart, so it was solved again on daily ones.")

    cost, columns = _costs(grid, name.name, fixed)
    shift = (_shift(grid.lattice) or 0) if fixed else 0
    found = _lowest_run(cost, grid.lattice.depart, days, shift)
    if found is None:
        grid.best(name.name)  # Raises if not even one day is feasible, with the reason.
        raise _too_long(grid, cost, days, shift, fixed)
    rows, places = found
    picked = places if fixed else columns[rows]

    lattice = grid.lattice
    starts, ends = lattice.rows[rows, 0], lattice.rows[rows, 1] + picked
    edges = [lattice.edge(row, column) for row, column in zip(rows, picked, strict=True)]
    bodies = grid.bodies
    transfers = TransferRows(
        grid.mission,
        lattice.origins[:, starts],
        lattice.targets[:, ends],
        np.array(edges, object),
        lambda _: bodies,
        labels={"day": np.arange(1, days + 1)},
        sky=None if lattice.sky is None else lattice.sky[:, ends],
    )
    worst = float(cost[rows, places].max())
    opens, closes = transfers.column("depart")[[0, -1]]
    value = f"{name.text(worst)} {name.unit}".rstrip()
    notes.insert(0, f"Worst {name.name}: {value}, with a {arrival} arrival date.")
    return transfers.table(
        kind="launch_period",
        title=(
            f"{grid.mission.title}: {days}-day launch period, {format_date(opens)} to "
            f"{format_date(closes)}"
        ),
        leading=["day", "type"],
        limits=grid.constraints,
        minimize=name.name,
        notes=notes,
        summary={"worst": worst, "opens": opens, "closes": closes, "arrival": arrival},
    )


def _room(depart: Floats) -> int:
    """How many daily dates the span holds."""
    return int((depart[-1] - depart[0] + TIME_SLACK) // DAY) + 1


def _rows_at(depart: Floats, dates: Floats) -> Indices:
    return np.searchsorted(depart, dates - TIME_SLACK)


def _first_rows(depart: Floats, days: int) -> Indices | None:
    """The rows on which a period could open, or None if some row has none a day after it."""
    later = depart[depart + DAY <= depart[-1] + TIME_SLACK] + DAY
    if days > 1 and np.abs(depart[_rows_at(depart, later)] - later).max() > TIME_SLACK:
        return None
    return np.flatnonzero(depart + (days - 1) * DAY <= depart[-1] + TIME_SLACK)


def _shift(lattice: Lattice) -> int | None:
    """By how many columns one arrival date moves back each day, if by a whole number."""
    tof = lattice.tof
    if tof is None:
        return 0
    shift = int(_rows_at(tof, tof[:1] + DAY)[0])
    if shift == len(tof) or np.abs(tof[shift:] - tof[:-shift] - DAY).max() > TIME_SLACK:
        return None
    return shift


def _daily(grid: Grid, fixed: bool) -> Grid:
    """The same spans, with departures a day apart and, if need be, flight times to match."""
    if grid.bodies is None:
        raise PorkchopError(
            "A launch period needs dates a day apart, which this grid lacks, and the bodies that "
            "it was made from are not at hand. Sweep again with step=1."
        )
    depart, axis = grid.lattice.depart, grid.lattice.second_axis
    name = "arrive" if grid.lattice.tof is None else "tof"
    second, step = Extent(name, axis[0], axis[-1], axis), None
    if fixed and _shift(grid.lattice) is None:
        if axis[-1] - axis[0] < DAY:
            raise PorkchopError(
                "One arrival date for all takes flight times that differ by days, and this grid's "
                "do not. Sweep a wider tof."
            )
        second = Extent(name, axis[0], axis[-1])
        step = 1 / math.ceil(DAY * (len(axis) - 1) / (axis[-1] - axis[0]))
    lattice = build_lattice(grid.bodies, Extent("depart", *depart[[0, -1]]), second, (1, step))
    return Grid(grid.mission, lattice, bodies=grid.bodies, constraints=grid.constraints)


def _costs(grid: Grid, name: str, fixed: bool) -> tuple[Floats, Indices]:
    """Every cell's cost for a fixed arrival; else a single column of each row's best, and where."""
    limits = grid.constraints
    if not fixed:
        bests = list(grid.map(lambda cells, _: best_of_rows(cells, name, limits), "Searching"))
        values, columns = map(np.concatenate, zip(*bests, strict=True))
        return values[:, None], columns
    check_field(grid.shape, 8)
    cost = np.empty(grid.shape)
    limits += (CLEAR,) * avoids_surface(limits)
    for _ in grid.map(lambda cells, tile: np.copyto(cost[tile], costs(cells, name, limits))):
        pass
    return cost, np.empty(0, np.intp)


def _lowest_run(
    cost: Floats, depart: Floats, days: int, shift: int
) -> tuple[Indices, Indices] | None:
    """The rows and columns of the run whose highest cost is lowest; of equals, the earliest.

    Each day's cell is `shift` columns before the last day's.
    """
    first, width = _first_rows(depart, days), cost.shape[1] - (days - 1) * shift
    if first is None or width < 1:
        return None
    offsets = shift * np.arange(days)[::-1]

    def lowest(opening: Indices) -> tuple[float, int, int]:
        worst = np.full((len(opening), width), -np.inf)
        for day, offset in enumerate(offsets):
            rows = _rows_at(depart, depart[opening] + day * DAY)
            np.maximum(worst, cost[rows, offset : offset + width], out=worst)
        row, column = divmod(int(worst.argmin()), width)
        return worst[row, column], opening[row], column

    tiles: list[Any] = np.array_split(first, min(len(first), 1 + len(first) * width // TILE_CELLS))
    value, row, column = min(map_tiles(lowest, tiles, threads=1, label="Searching"))
    if value == np.inf:
        return None
    return _rows_at(depart, depart[row] + DAY * np.arange(days)), column + offsets


def _too_long(grid: Grid, cost: Floats, days: int, shift: int, fixed: bool) -> PorkchopError:
    possible, impossible = 1, days
    while impossible - possible > 1:
        middle = (possible + impossible) // 2
        if _lowest_run(cost, grid.lattice.depart, middle, shift) is None:
            impossible = middle
        else:
            possible = middle
    limits = f" with {' and '.join(map(str, grid.constraints))}" if grid.constraints else ""
    return PorkchopError(
        f"No {days} days in a row have a transfer{limits}{' on one arrival date' * fixed}: the "
        f"longest period has {possible}. Ask for days={possible}, or widen the search."
    )
