"""Axes of dates and of durations that read well from seconds to centuries."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib import dates
from matplotlib.axis import Axis, YAxis
from matplotlib.ticker import Formatter, FuncFormatter, Locator, MaxNLocator
from numpy.typing import ArrayLike

from porkchop.base.aliases import Array, Floats
from porkchop.plots.charts.captions import heading, tick_text
from porkchop.text.values import short_date, time_unit

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
TICK_GAPS = 44, 26  # The least distance between ticks, across and up, in points.

# NumPy's unit, its length in days, and the multiples of it that make round steps. Matplotlib's
# own date ticks do not know how long the axis is, and put the 29th beside the 1st.
_STEPS = (
    ("s", 1 / 86400, (1, 2, 5, 10, 15, 30)),
    ("m", 1 / 1440, (1, 2, 5, 10, 15, 30)),
    ("h", 1 / 24, (1, 2, 3, 6, 12)),
    ("D", 1.0, (1, 2, 5, 10, 15)),
    ("M", 30.4, (1, 2, 3, 6)),
    ("Y", 365.25, (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000)),
)


def coordinates(values: ArrayLike) -> Floats:
    """Dates as Matplotlib's day numbers; durations in days are unchanged."""
    array = np.asarray(values)
    if array.dtype.kind == "M":
        array = dates.date2num(array)  # type: ignore[no-untyped-call]
    return np.asarray(array, dtype=np.float64)


def set_time_axis(axis: Axis, values: Array, label: str) -> None:
    """Tick and label `axis` for these dates, or for these durations in days."""
    if values.dtype.kind == "M":
        axis.axis_date()
        axis.set_major_locator(RoomyLocator(_calendar_ticks))
        axis.set_major_formatter(CalendarFormatter())
        axis.set_label_text(f"{label} date (TDB)", parse_math=False)
    else:
        unit, size = time_unit(float(values.max()))
        axis.set_major_locator(RoomyLocator(partial(_duration_ticks, size)))
        axis.set_major_formatter(FuncFormatter(lambda days, _: tick_text(days / size)))
        axis.set_label_text(heading(label, unit), parse_math=False)


class RoomyLocator(Locator):
    """Ticks from `ticks(low, high, room)`, given an axis's ends and how many steps fit between."""

    def __init__(self, ticks: Callable[[float, float, int], Sequence[float]]) -> None:
        self.ticks = ticks

    def __call__(self) -> Sequence[float]:
        axis = self.axis
        assert isinstance(axis, Axis)
        low, high = sorted(axis.get_view_interval())
        points = np.array(axis.axes.bbox.size) * 72 / axis.axes.figure.dpi
        room = np.clip(points / TICK_GAPS, 2, 14)[int(isinstance(axis, YAxis))]
        return self.ticks(low, high, int(room))


def _moment(day: float) -> np.datetime64:
    epoch = np.datetime64(str(dates.get_epoch()))  # type: ignore[no-untyped-call]
    moment: np.datetime64 = epoch + np.timedelta64(round(day * 86400), "s")
    return moment


def _duration_ticks(size: float, low: float, high: float, room: int) -> list[float]:
    """At round numbers of a unit that is `size` days long."""
    ticks = MaxNLocator(room, steps=[1, 2, 5, 10]).tick_values(low / size, high / size)
    return [tick * size for tick in ticks]


def _calendar_ticks(low: float, high: float, room: int) -> list[float]:
    """At the finest round step of the calendar that leaves room for their labels."""
    least = (high - low) / room
    steps = [(unit, n, n * days) for unit, days, multiples in _STEPS for n in multiples]
    index = next((i for i, step in enumerate(steps) if step[2] >= least), len(steps) - 1)
    ticks = _every(*steps[index][:2], low, high)
    if len(ticks) < 2 and index:
        ticks = _every(*steps[index - 1][:2], low, high)
    return ticks


def _every(unit: str, count: int, low: float, high: float) -> list[float]:
    first, last = (_moment(day).astype(f"datetime64[{unit}]") for day in (low, high))
    moments = np.arange(first, last + np.timedelta64(1, unit))  # type: ignore[call-overload]
    if unit == "D" and count > 1:
        day = (moments - moments.astype("datetime64[M]")).astype(int) + 1
        on_step = ((day == 1) | (day % count == 0)) & (day < 30)
        chosen = moments[on_step] if count > 2 else moments[(day % 2 == 1) & (day < 31)]
    else:
        chosen = moments[(moments.astype(int) + (1970 if unit == "Y" else 0)) % count == 0]
    slack = 1e-9 * (high - low)
    return [tick for tick in coordinates(chosen) if low - slack <= tick <= high + slack]


class CalendarFormatter(Formatter):
    """Short tick labels, with the year or the day added at the first and wherever it changes."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return short_date(_moment(x), 0)

    def format_ticks(self, values: list[float]) -> list[str]:
        moments = np.array([_moment(value) for value in values], dtype="datetime64[s]")
        unit = next(u for u in "YMDms" if (moments == moments.astype(f"datetime64[{u}]")).all())
        upright = isinstance(self.axis, YAxis)
        labels, previous = [], ""
        for moment in moments:
            day, clock = str(moment).split("T")
            year, month, number = day.rsplit("-", 2)
            month = MONTHS[int(month) - 1]
            short, context = {
                "Y": (year, ""),
                "M": (month, year),
                "D": (f"{month} {int(number)}", year),
                "m": (clock[:5], day),
                "s": (clock, day),
            }[unit]
            if context == previous:
                labels.append(short)
            elif upright:
                labels.append(context + (" " if unit in "MD" else "\n") + short)
            else:
                labels.append(f"{short}\n{context}")
            previous = context
        if unit in "ms" and not upright and len(labels) > 1 and "\n" in labels[1]:
            labels[0] = labels[0].partition("\n")[0]  # Two whole dates do not fit side by side.
        return labels
