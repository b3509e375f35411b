"""From a user's spans, steps and shapes to the two axes of a grid, in seconds."""

import math
import sys
from dataclasses import dataclass, replace
from typing import Self, cast

import numpy as np

from porkchop.base.aliases import DateLike, Floats
from porkchop.base.constants import DAY, YEAR
from porkchop.base.dates import to_seconds
from porkchop.base.durations import duration_seconds
from porkchop.base.errors import arg, example, fault, must_be, refusal, shown
from porkchop.base.limits import as_pair, read_year, whole_number, whole_years
from porkchop.base.memory import fits, free_memory, require_memory
from porkchop.model.lattice import SAME_TIME, Lattice, count_arrival_dates
from porkchop.model.mission import Bodies
from porkchop.text.values import format_date, step_text

CELL_BYTES = 17  # c3, vinf_arrive and status.
DATE_BYTES = 128  # A column of a state table, and the arrays from which it is built.

ROUND_STEPS = [
    *(1e-3, 1e-2, 0.1, 1, 2, 5, 10, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 30, 60, 120, 180, 360, 720)),
    *(DAY * days * 10**power for power in range(7) for days in (1, 2, 5)),
]
LONGEST_FLIGHT = 10_000  # Years. More is a mistake, and would overflow the dates.
MOST_STEPS = 600  # Along an axis, by default: about a step for each pixel of a plot.
ENOUGH_DAYS = 100  # A span this long draws smoothly in whole days, which make better dates.
FEW_DATES = 20_000  # Reading more than this from an ephemeris outweighs a large grid's solves.
MOST_CELLS = 1e13  # Days of work: more than this is a mistyped step.


@dataclass(frozen=True)
class Extent:
    """An axis: a span from `start` to `stop`, or the `points` themselves.

    `step` replaces the default step. A span that is `chosen` for the user may run past the dates
    that the target covers, and has `notes` if better transfers may lie beyond it.
    """

    name: str
    start: float
    stop: float
    points: Floats | None = None
    step: float | None = None
    chosen: bool = False
    years: bool = False  # An end was given as a year.
    notes: tuple[str, ...] = ()

    @property
    def default_step(self) -> float:
        length = self.stop - self.start
        step = round_step(length / MOST_STEPS)
        return self.step or (max(step, DAY) if length >= ENOUGH_DAYS * DAY else step)

    def count(self, step: float) -> float:
        """The number of points; a float, because a mistyped step may make it vast."""
        if self.points is not None:
            return len(self.points)
        return float(np.floor((self.stop - self.start + min(SAME_TIME, step / 2)) / step)) + 1

    def spaced(self, step: float) -> Floats:
        if self.points is not None:
            return self.points
        return np.minimum(self.start + step * np.arange(int(self.count(step))), self.stop)

    def holds(self, seconds: float) -> bool:
        return self.start <= seconds <= self.stop

    def text(self, seconds: float) -> str:
        return f"{seconds / DAY:g}" if self.name == "tof" else format_date(seconds)


@dataclass(frozen=True)
class Spacing:
    """The user's steps in seconds, or numbers of points, for two axes. None is the default."""

    steps: tuple[float | None, ...] = (None, None)
    shape: tuple[int | None, ...] | None = None

    @classmethod
    def read(cls, step: object, shape: object) -> Self:
        if step is not None and shape is not None:
            raise refusal("Give {step} or {shape}, not both: each sets the grid's resolution.")
        steps = tuple(map(read_step, _pair(step, "step")))
        return cls(steps, None if shape is None else tuple(map(_count, _pair(shape, "shape"))))


def read_extent(value: object, name: str) -> Extent:
    """Read `depart`, `arrive` or `tof`. A tuple or list of two is a span; an array is the axis.

    A year, alone or as an end of a span, stands for all of its days.
    """
    is_tof = name == "tof"
    spanned = isinstance(value, tuple | list) or (read_year(value) and not is_tof)
    pair = as_pair(value) if spanned else []
    if len(pair) == 2 and not is_tof:
        value = whole_years(pair)
    seconds = duration_seconds(value, name) if is_tof else to_seconds(cast(DateLike, value), name)
    if seconds.ndim > 1 or not seconds.size or not np.isfinite(seconds).all():
        forms = "a span (first, last), one value, or a one-dimensional array of finite values"
        raise fault(name, f"must be {forms}")
    if is_tof and np.abs(seconds).max() > LONGEST_FLIGHT * YEAR:
        raise fault(name, f"is in days, and may not exceed {LONGEST_FLIGHT:,} years")
    if is_tof and (longest := seconds.max() / DAY) <= 0:
        raise fault(
            name, f"must include a positive flight time, but the longest is {longest:g} days"
        )
    points = np.array(seconds, ndmin=1)
    extent = Extent(name, float(points[0]), float(points[-1]), points)
    if len(pair) == len(points) == 2:
        if extent.start > extent.stop:
            reverse = "The {axis} span is reversed: give {a} first, then {b}."
            first, last = extent.text(extent.stop), extent.text(extent.start)
            raise refusal(reverse, axis=arg(name), a=first, b=last)
        years = not is_tof and any(map(read_year, pair))
        return replace(extent, points=points[:1] if np.ptp(points) == 0 else None, years=years)
    if (falls := np.diff(points) <= 0).any():
        earlier, later = map(extent.text, points[falls.argmax() :][:2])
        unsorted = (
            "The {axis} values must increase, but {b} follows {a}. Sort them and remove repeats."
        )
        raise refusal(unsorted, axis=arg(name), a=earlier, b=later)
    return extent


def read_step(given: object) -> float | None:
    """In seconds."""
    if given is None:
        return None
    seconds = duration_seconds(given, "step")
    if seconds.ndim or not 0 < seconds < math.inf:
        raise must_be("step", "a positive time, such as 1 (a day), '6h' or '30min'", given)
    return float(seconds)


def spans_of(lattice: Lattice) -> tuple[Extent, Extent]:
    """The spans of a lattice's two axes."""
    name = "arrive" if lattice.tof is None else "tof"
    return Extent("depart", *lattice.depart[[0, -1]]), Extent(name, *lattice.second_axis[[0, -1]])


def round_step(least: float) -> float:
    """The shortest round step of at least so many seconds."""
    return float(next((step for step in ROUND_STEPS if step >= least), least))


def build_lattice(
    bodies: Bodies, depart: Extent, second: Extent, spacing: Spacing, stored: bool = True
) -> Lattice:
    """Lay out a grid against arrival date or flight time, if it and any `stored` cells will fit."""
    by_tof, extents = second.name == "tof", (depart, second)
    if not by_tof and second.stop <= depart.start:
        swapped = (
            "No arrival is after a departure: {arrive} ends on {last} and {depart} starts on "
            "{first}. Swap them, or arrive later."
        )
        raise refusal(swapped, last=second.text(second.stop), first=depart.text(depart.start))
    steps = [step or axis.default_step for step, axis in zip(spacing.steps, extents, strict=True)]
    counts = list(map(_points, spacing.shape or (None, None), extents, steps))
    _check_size(depart, second, counts, 0, stored)
    if min(steps) < SAME_TIME:
        raise refusal("{step} must be a microsecond or more, which is the precision of dates.")
    if spacing.shape is None:
        first, other = map(Extent.spaced, extents, steps)
    else:
        first, other = (
            np.linspace(axis.start, axis.stop, int(count)) if axis.points is None else axis.points
            for axis, count in zip(extents, counts, strict=True)
        )
        if by_tof and second.points is None and depart.points is None:
            first = _aligned(first, other)
    if by_tof:
        _check_size(depart, second, counts, count_arrival_dates(first, other), stored)
    return Lattice.of(bodies, first, other, by_tof, second.chosen)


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


def _pair(value: object, name: str) -> list[object]:
    if len(pair := as_pair(value)) != 2:
        raise fault(name, f"takes one value, or one for each of two axes, not {shown(value)}")
    return pair


def _count(given: object) -> int | None:
    if given is not None and (whole_number(given) or 0) < 1:
        wrong = "{shape} takes whole numbers, such as {right}, not {given}."
        raise refusal(wrong, right=example("shape", (500, 500)), given=shown(given))
    return whole_number(given)


def _points(count: int | None, extent: Extent, step: float) -> float:
    """The number of points on an axis."""
    if count is None:
        return float(extent.count(step))
    if extent.points is not None and count != len(extent.points):
        listed = (
            "{shape} asks for {count} values of {axis}, which lists {has}. Give {axis} as a span "
            "(first, last), or None for its place in {shape}."
        )
        raise refusal(listed, count=count, axis=arg(extent.name), has=len(extent.points))
    if extent.points is None and count < 2:
        ends = "{shape} needs 2 or more points to include both ends of {axis}."
        raise refusal(ends, axis=arg(extent.name))
    return float(min(count, sys.maxsize))


def _check_size(
    depart: Extent, second: Extent, counts: list[float], dates: int, stored: bool
) -> None:
    def size(rows: float, columns: float, dates: float) -> float:
        return CELL_BYTES * stored * rows * columns + DATE_BYTES * (2 * rows + columns + dates)

    needed = size(counts[0], counts[1], dates)
    if fits(needed) and math.prod(counts) <= MOST_CELLS:
        return
    rows, columns = (f"{n:,.0f}" if n < 1e9 else f"{n:.2g}" for n in counts)
    if not stored:
        large = (
            "A search of {rows} departures by {columns} flight times is too large. Give one larger "
            "{step} for both, and refine the result."
        )
        raise refusal(large, rows=rows, columns=columns)
    # Listed dates may share no arrivals, so that each cell adds one to the table.
    shared = second.name == "arrive" or (depart.points is None and second.points is None)
    free, advice = free_memory(), "Give fewer dates."
    for step in ROUND_STEPS:
        n, k = depart.count(step), second.count(step)
        if size(n, k, n if shared else n * k) <= free:
            advice = f"A step of {step_text(step)} would fit."
            break
    require_memory(needed, f"A grid of {rows} × {columns} cells", advice)
