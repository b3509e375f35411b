"""The run of launch days whose worst day is best."""

import bisect
import functools
import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from porkchop.base.aliases import Floats, Indices
from porkchop.base.constants import DAY
from porkchop.base.errors import arg, must_be, refusal, say
from porkchop.base.limits import TIME_SLACK, whole_number
from porkchop.base.memory import require_memory
from porkchop.base.threads import map_tiles
from porkchop.model.lattice import TILE_CELLS, Lattice
from porkchop.model.question import Question
from porkchop.model.spans import Spacing, build_lattice, spans_of
from porkchop.model.table import Table
from porkchop.model.transfer import Transfer
from porkchop.search.minimise import Search
from porkchop.search.winners import Winners
from porkchop.text.values import counted, format_date, limits_text, value_text


class LaunchDay(Transfer):
    """A row of a ``LaunchPeriod``, which is the ``Transfer`` of one launch day.

    Attributes
    ----------
    day
        The number of the day in the period, counted from 1.
    """

    day: int


@dataclass(eq=False, repr=False)
class LaunchPeriod(Table[LaunchDay]):
    """The ``Table`` that ``Grid.launch_period`` returns, with a ``LaunchDay`` for each day.

    Attributes
    ----------
    worst
        The worst value of the objective on any of the days, in that quantity's unit.
    opens
        The first launch date, in TDB.
    closes
        The last launch date, in TDB.
    arrival
        ``"free"`` if each day has its own arrival date, or ``"fixed"`` if all days share one.
    """

    kind = "launch_period"
    row_type = LaunchDay

    worst: float
    opens: np.datetime64
    closes: np.datetime64
    arrival: Literal["free", "fixed"]


def find_launch_period(
    search: Search, question: Question, length: object, arrival: Literal["free", "fixed"]
) -> LaunchPeriod:
    """The period of `length` days. Each day takes its own best arrival date, or all share one."""
    if (days := whole_number(length) or 0) < 1:
        raise must_be("days", "a whole number of launch days, 1 or more", length)
    if not isinstance(arrival, str) or arrival not in ("free", "fixed"):
        choices = "'free' (each day has its own arrival date) or 'fixed' (all days share one)"
        raise must_be("arrival", choices, arrival, " To choose that date, use where(arrive=...).")
    search = replace(search, mission=question.applied_to(search.mission))
    fixed, notes, lattice = arrival == "fixed", [], search.lattice
    if days > (room := int((lattice.depart[-1] - lattice.depart[0] + TIME_SLACK) // DAY) + 1):
        long = (
            "{days} is {count}, and the grid's departures cover only {room}. Sweep a longer span, "
            "or ask for fewer days."
        )
        raise refusal(long, count=days, room=counted(room, "day"))
    if _first_rows(lattice.depart, days) is None or (fixed and _shift(lattice) is None):
        if question.tabulated:
            sparse = (
                "A launch period needs dates a day apart, and an assigned array has values only "
                "on this grid's dates. Assign a formula, or sweep again with {daily}."
            )
            raise refusal(sparse, daily=arg("step", 1))
        lattice = _daily(search, fixed)
        search = replace(search, lattice=lattice, solved=None, mask=None, masked=())
        notes.append("The grid's dates are not a day apart, so it was solved again on daily dates.")

    daily = search.best(question, search.each_row)
    if not daily.size:
        raise search.why_none(question)
    cost = _every_cost(search, question) if fixed else daily.curve(len(lattice.rows))[:, None]
    shift = (_shift(lattice) or 0) if fixed else 0
    run = functools.partial(_lowest_run, cost, lattice.depart, shift)
    if (found := run(days)) is None:
        longest = bisect.bisect_left(range(1, days), True, key=lambda fewer: run(fewer) is None)
        which = f" with {limits_text(question.limits, ' and ')}" if question.limits else ""
        which += " on one arrival date" if fixed else ""
        none = (
            "No {count} days in a row have a transfer{which}: the longest period has {longest}. "
            "Ask for {fewer}, or widen the search."
        )
        most, fewer = counted(longest, "day"), arg("days", longest)
        raise refusal(none, count=days, which=which, longest=most, fewer=fewer)
    rows, columns = found
    winners = daily.take(np.searchsorted(daily.row, rows))
    if fixed:
        solutions = question.arcs(search.cells(slice(None)).pick(rows, columns)).solutions[:, 0]
        winners = Winners(cost[rows, columns], rows, columns, solutions, winners.type)

    data = replace(search.columns(winners), labels={"day": np.arange(1, days + 1)})
    objective, (opens, closes) = question.objective, data.column("depart")[[0, -1]]
    worst = objective.sign * float(winners.cost.max())
    note = f"Worst {objective.name}: {value_text(objective, worst)}, with a {arrival} arrival date."
    finding = f"{days}-day launch period, {format_date(opens)} to {format_date(closes)}"
    layout = data.layout(question, ["day", "type"], note, *notes)
    return LaunchPeriod(data, search.mission.title, finding, *layout, worst, opens, closes, arrival)


def _rows_at(depart: Floats, dates: Floats) -> Indices:
    return np.searchsorted(depart, dates - TIME_SLACK)


def _first_rows(depart: Floats, days: int) -> Indices | None:
    """The rows on which a period could open, or None if some row has none a day after it."""
    later = depart[depart + DAY <= depart[-1] + TIME_SLACK] + DAY
    if days > 1 and np.abs(depart[_rows_at(depart, later)] - later).max() > TIME_SLACK:
        return None
    return np.flatnonzero(depart + (days - 1) * DAY <= depart[-1] + TIME_SLACK)


def _shift(lattice: Lattice) -> int | None:
    """How many columns a fixed arrival date moves each day, or None if not a whole number."""
    tof = lattice.tof
    if tof is None:
        return 0
    shift = int(_rows_at(tof, tof[:1] + DAY)[0])
    if shift == len(tof) or np.abs(tof[shift:] - tof[:-shift] - DAY).max() > TIME_SLACK:
        return None
    return shift


def _daily(search: Search, fixed: bool) -> Lattice:
    """The same spans, with departures a day apart and, if need be, flight times to match."""
    if search.bodies is None:
        lacking = (
            "A launch period needs dates a day apart. This grid has a different step, and the "
            "files of its bodies are not available. Sweep again with {daily}."
        )
        raise refusal(lacking, daily=arg("step", 1))
    (depart, second), axis = spans_of(search.lattice), search.lattice.second_axis
    second = replace(second, points=axis, chosen=True)
    if fixed and _shift(search.lattice) is None:
        if axis[-1] - axis[0] < DAY:
            raise refusal(
                "A fixed arrival date needs flight times that differ by days, and this grid's "
                "span less than one day. Sweep a wider {tof}."
            )
        step = DAY / math.ceil(DAY * (len(axis) - 1) / (axis[-1] - axis[0]))
        second = replace(second, points=None, step=step)
    return build_lattice(search.bodies, replace(depart, step=DAY), second, Spacing())


def _every_cost(search: Search, question: Question) -> Floats:
    """The cost of each cell's best feasible arc."""
    size = 8 * math.prod(search.lattice.shape)
    require_memory(size, "A fixed arrival date", say("Sweep with a larger {step}."))

    def lowest(tile: slice) -> Floats:
        costs = map(question.guarded.costs, search.cells(tile).each_arc())
        return functools.reduce(np.fmin, costs, np.array(np.inf))

    return search.fill(lowest, np.float64, "Searching")


def _lowest_run(
    cost: Floats, depart: Floats, shift: int, days: int
) -> tuple[Indices, Indices] | None:
    """The rows and columns of the run whose highest cost is lowest. The earliest wins a tie.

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

    tiles = np.array_split(first, min(len(first), 1 + len(first) * width // TILE_CELLS))
    value, row, column = min(map_tiles(lowest, tiles, threads=1, label="Searching"))
    if value == np.inf:
        return None
    return _rows_at(depart, depart[row] + DAY * np.arange(days)), column + offsets
