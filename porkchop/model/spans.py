"""From a user's spans, steps and shapes to the two axes of a grid, in seconds."""

import math
import numbers
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY, YEAR
from porkchop.base.dates import to_seconds
from porkchop.base.durations import duration_seconds
from porkchop.base.errors import PorkchopError
from porkchop.base.memory import fits, free_memory, size_text
from porkchop.model.lattice import SAME_TIME, Lattice, count_arrival_dates
from porkchop.model.mission import Bodies
from porkchop.text.values import format_date

CELL_BYTES = 17  # c3, vinf_arrive and status.
DATE_BYTES = 128  # A column of a state table, and the arrays from which it is built.

ROUND_STEPS = [
    *(1e-3, 1e-2, 0.1, 1, 2, 5, 10, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 30, 60, 120, 180, 360, 720)),
    *(DAY * days * 10**power for power in range(7) for days in (1, 2, 5)),
]
LONGEST_FLIGHT = 10_000  # Years. More is a slip, and would soon run off the calendar.
MOST_STEPS = 600  # Along an axis, by default: about a step for each pixel of a plot.
ENOUGH_DAYS = 100  # A span this long draws smoothly in whole days, which make better dates.
FEW_DATES = 20_000  # Reading more than this from an ephemeris outweighs a large grid's solves.


@dataclass(frozen=True)
class Extent:
    """An axis as it was given: a span from `start` to `stop`, or the `points` themselves."""

    name: str
    start: float
    stop: float
    points: Floats | None = None

    def count(self, step: float) -> float:
        """The number of points; a float, because a mistyped step may make it vast."""
        if self.points is not None:
            return len(self.points)
        return float(np.floor((self.stop - self.start + min(SAME_TIME, step / 2)) / step)) + 1

    def spaced(self, step: float) -> Floats:
        if self.points is not None:
            return self.points
        return np.minimum(self.start + step * np.arange(int(self.count(step))), self.stop)

    def default_step(self) -> float:
        length = self.stop - self.start
        step = round_step(length / MOST_STEPS)
        return max(step, DAY) if length >= ENOUGH_DAYS * DAY else step

    def text(self, seconds: float) -> str:
        return f"{seconds / DAY:g}" if self.name == "tof" else format_date(np.float64(seconds))


def read_extent(value: Any, name: str) -> Extent:
    """Read `depart`, `arrive` or `tof`. A tuple or list of two is a span; an array is the axis."""
    if isinstance(value, Extent):
        return value
    seconds = duration_seconds(value, name) if name == "tof" else to_seconds(value, name)
    if seconds.ndim > 1 or not seconds.size or not np.isfinite(seconds).all():
        raise PorkchopError(
            f"{name} must be a span (first, last), one value, or a one-dimensional array of "
            "finite values."
        )
    if name == "tof" and np.abs(seconds).max() > LONGEST_FLIGHT * YEAR:
        raise PorkchopError(f"tof is in days, and may not exceed {LONGEST_FLIGHT:,} years.")
    if name == "tof" and (longest := seconds.max() / DAY) <= 0:
        raise PorkchopError(f"tof must reach above zero, but its longest is {longest:g} days.")
    points = np.array(seconds, ndmin=1)
    extent = Extent(name, float(points[0]), float(points[-1]), points)
    if isinstance(value, tuple | list) and len(points) == 2:
        if extent.start > extent.stop:
            first, last = extent.text(extent.stop), extent.text(extent.start)
            raise PorkchopError(f"The {name} span is reversed: give {first} first, then {last}.")
        return Extent(name, extent.start, extent.stop, points[:1] if np.ptp(points) == 0 else None)
    if (np.diff(points) <= 0).any():
        at = int(np.argmax(np.diff(points) <= 0))
        raise PorkchopError(
            f"The {name} axis must rise, but {extent.text(points[at + 1])} follows "
            f"{extent.text(points[at])}. Sort it and drop repeats."
        )
    return extent


def read_second_axis(arrive: Any, tof: Any) -> Extent | None:
    """Whichever of the two was given, or None for neither."""
    if arrive is not None and tof is not None:
        raise PorkchopError("Give arrive or tof, not both: each fixes the other.")
    if arrive is not None:
        return read_extent(arrive, "arrive")
    return None if tof is None else read_extent(tof, "tof")


def read_steps(step: Any, first: Extent, second: Extent) -> tuple[float, float]:
    """One step or a pair, in seconds; a round default for any that is None."""
    steps = []
    for given, extent in zip(_pair(step, "step"), (first, second), strict=True):
        if given is None:
            steps.append(extent.default_step())
            continue
        seconds = duration_seconds(given, "step")
        if seconds.ndim or not 0 < seconds < math.inf:
            raise PorkchopError(
                f"step must be a positive time, such as 1 (a day), '6h' or '30min', not {given!r}."
            )
        steps.append(float(seconds))
    return steps[0], steps[1]


def round_step(least: float) -> float:
    """The shortest round step of at least so many seconds."""
    return float(next((step for step in ROUND_STEPS if step >= least), least))


def step_text(seconds: float) -> str:
    """A step as a user would type it."""
    for suffix, unit in (("d", DAY), ("h", 3600), ("min", 60)):
        if seconds >= unit:
            return f"{seconds / unit:g}{suffix}"
    return f"{seconds:g}s"


def build_lattice(
    bodies: Bodies, depart: Extent, second: Extent, step: Any = None, shape: Any = None
) -> Lattice:
    """Lay out a grid against arrival date or flight time, if it will fit in memory."""
    if step is not None and shape is not None:
        raise PorkchopError("Give step or shape, not both: each sets the grid's resolution.")
    check_order(depart, second)
    if shape is None:
        axes = _by_step(depart, second, read_steps(step, depart, second))
    else:
        axes = _by_shape(depart, second, shape)
    return (Lattice.by_flight_time if second.name == "tof" else Lattice.by_arrival)(bodies, *axes)


def check_order(depart: Extent, second: Extent) -> None:
    """Refuse a grid in which no cell arrives after it departs."""
    if second.name == "arrive" and second.stop <= depart.start:
        raise PorkchopError(
            f"No arrival is after a departure: arrive ends on {second.text(second.stop)} and "
            f"depart starts on {depart.text(depart.start)}. Swap them, or arrive later."
        )


def _by_step(depart: Extent, second: Extent, steps: tuple[float, float]) -> tuple[Floats, Floats]:
    counts = depart.count(steps[0]), second.count(steps[1])
    size = _size(*counts)
    if fits(size):
        if min(steps) < SAME_TIME:
            raise PorkchopError("step must be a microsecond or more: dates are kept to that.")
        axes = depart.spaced(steps[0]), second.spaced(steps[1])
        size += _table_size(*axes, second)
        if fits(size):
            return axes
    raise _too_large(depart, second, counts, size)


def _by_shape(depart: Extent, second: Extent, shape: Any) -> tuple[Floats, Floats]:
    extents = depart, second
    rows, columns = map(_count, _pair(shape, "shape"), extents)
    size = _size(rows, columns)
    if fits(size):
        first, other = (
            np.linspace(e.start, e.stop, count) if e.points is None else e.points
            for e, count in zip(extents, (rows, columns), strict=True)
        )
        if second.name == "tof" and second.points is None and depart.points is None:
            first = _aligned(first, other)
        size += _table_size(first, other, second)
        if fits(size):
            return first, other
    raise _too_large(depart, second, (rows, columns), size)


def _aligned(depart: Floats, tof: Floats) -> Floats:
    """Move the inner departures onto a fraction of the flight-time step, if that saves much.

    Two steps in no simple ratio give each cell an arrival date of its own. The fraction is no
    longer than the departure step, so no departure moves by more than half of that.
    """
    dates = count_arrival_dates(depart, tof)
    if dates <= FEW_DATES:
        return depart
    step = (tof[-1] - tof[0]) / (len(tof) - 1)
    quantum = step / math.ceil(step * (len(depart) - 1) / (depart[-1] - depart[0]))
    moved = depart[0] + quantum * np.round((depart - depart[0]) / quantum)
    moved[-1] = depart[-1]
    return moved if 2 * count_arrival_dates(moved, tof) < dates else depart


def _pair(value: Any, name: str) -> list[Any]:
    pair = list(value) if isinstance(value, tuple | list) or np.ndim(value) else [value, value]
    if len(pair) != 2:
        raise PorkchopError(f"{name} takes one value, or one for each of two axes, not {value!r}.")
    return pair


def _count(given: Any, extent: Extent) -> int:
    if given is None:
        return int(extent.count(extent.default_step()))
    if isinstance(given, bool) or not isinstance(given, numbers.Integral) or given < 1:
        raise PorkchopError(f"shape takes whole numbers, such as (500, 500), not {given!r}.")
    if extent.points is not None and given != len(extent.points):
        raise PorkchopError(
            f"shape asks for {given} values of {extent.name}, which lists {len(extent.points)}. "
            f"Give {extent.name} as a span (first, last), or None for its place in shape."
        )
    if extent.points is None and given < 2:
        raise PorkchopError(f"shape needs 2 or more points for both ends of {extent.name}.")
    return min(int(given), sys.maxsize)


def _size(rows: float, columns: float) -> float:
    rows, columns = float(rows), float(columns)
    return CELL_BYTES * rows * columns + DATE_BYTES * (2 * rows + columns)


def _table_size(depart: Floats, other: Floats, second: Extent) -> float:
    return DATE_BYTES * count_arrival_dates(depart, other) if second.name == "tof" else 0


def _too_large(
    depart: Extent, second: Extent, counts: tuple[float, float], size: float
) -> PorkchopError:
    free = free_memory()
    # Listed dates may share no arrivals, so that each cell adds one to the table.
    shared = second.name == "arrive" or (depart.points is None and second.points is None)
    advice = "Give fewer dates."
    for step in ROUND_STEPS:
        n, k = depart.count(step), second.count(step)
        if _size(n, k) + DATE_BYTES * (n if shared else n * k) <= free:
            advice = f"A step of {step_text(step)} would fit."
            break
    rows, columns = (f"{n:,.0f}" if n < 1e9 else f"{n:.2g}" for n in counts)
    return PorkchopError(
        f"A grid of {rows} × {columns} cells needs {size_text(size)} of memory, and "
        f"{size_text(free)} is free. {advice}"
    )
