"""Figures of search results: a timeline, a survey, a launch period, a trade-off."""

from itertools import cycle
from typing import cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from porkchop.base.aliases import Array, Floats, Indices
from porkchop.base.errors import PorkchopError, must_be
from porkchop.base.limits import whole_number
from porkchop.base.quantity import roman
from porkchop.flybys.itinerary import Tour
from porkchop.model.quantities import Q
from porkchop.model.table import Table, Tradeoff
from porkchop.model.transfer import Transfer
from porkchop.plots.charts.captions import JOINT, heading
from porkchop.plots.drawing import style
from porkchop.plots.drawing.placing import Note, arrange_notes
from porkchop.plots.drawing.small_print import state_assumptions
from porkchop.plots.drawing.time_axes import coordinates, set_time_axis
from porkchop.plots.paths import assumptions_of
from porkchop.search.launch_period import LaunchPeriod
from porkchop.search.survey.ranking import Survey
from porkchop.search.windows import Windows
from porkchop.text.values import LONGEST_NAME, counted, printable, rounded, short_date

MOST_NAMED = 40
TRADEOFF_NOTES = 5
CROWD = 500  # More points than this are drawn as a cloud.
FRAMED = 200  # The frame of such a survey holds so many of its best objects.
DENSE = 60  # A trade-off of more rows has small markers.
RING: style.Props = {"ms": 14, "mfc": "none", "mec": style.GREY, "mew": 0.8}
BESIDE: style.Props = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "frameon": False}
BESIDE |= {"labelspacing": 0.8}  # For a legend to the right of its Axes.
FRONT = "Pareto front: nothing is better in both"
AT_EDGE = "At the edge of the dates searched"


def plot_table(
    table: Table[object], name: str | None, ax: Axes | None, named: int | None, title: str | None
) -> Axes:
    """Plot a column: a survey's against flight time, and any other against the departure date."""
    if not len(table):
        raise PorkchopError("The table is empty, so there is nothing to plot.")
    name = name or table.minimize
    kinds = "fiubM" if isinstance(table, Tradeoff) else "fiub"
    if not isinstance(name, str) or table[name].dtype.kind not in kinds:
        raise must_be("quantity", "a column of numbers, such as 'c3'", name)
    read_named(named, 0)
    ax = style.axes_or_new(ax, 8.0, 5.3, top=0.7)
    if isinstance(table, Tradeoff):
        _tradeoff(ax, table, name, TRADEOFF_NOTES if named is None else named)
        style.finish(ax, f"{printable(table.subject, 60)}: trade-off" if title is None else title)
        state_assumptions(ax, table_assumptions(table, table.x, name))
        return ax
    ax.set_ylabel(_heading(table, name), **style.AS_TYPED)
    along, label = ("tof", Q.tof.label) if isinstance(table, Survey) else ("depart", "Departure")
    set_time_axis(ax.xaxis, table[along], label)
    points = np.column_stack([coordinates(table[along]), table[name]])
    if isinstance(table, Survey):
        what = "survey"
        _survey(ax, table, points, 10 if named is None else named, name == table.minimize)
    elif isinstance(table, LaunchPeriod):
        what = "launch period"
        _period(ax, table, points, named or 0, table.data.quantity(name).highest)
    else:
        what = "launch opportunities" if isinstance(table, Windows) else "tours"
        _timeline(ax, table, points, MOST_NAMED if named is None else named)
    style.finish(ax, f"{printable(table.subject, 60)}: {what}" if title is None else title)
    state_assumptions(ax, table_assumptions(table, name))
    return ax


def table_assumptions(table: Table[object], *shown: str) -> str:
    """What the rows assume, with the burns only if they matter to the columns `shown`."""
    row = cast(Transfer | Tour, table[0])
    if isinstance(row, Tour):
        row = max(cast(Table[Tour], table), key=lambda tour: len(tour.legs))
    quantities = map(table.data.quantity, (*shown, table.minimize))
    burns = any(q.unsized or q.name.startswith(("dv_", "delivered")) for q in quantities)
    limits = [note.rstrip(".") for note in table.notes if note.startswith("Limits: ")]
    return JOINT.join([assumptions_of(row, burns), *limits]).replace("<=", "≤").replace(">=", "≥")


def _heading(table: Table[object], name: str) -> str:
    quantity = table.data.quantity(name)
    label = (
        quantity.label.replace("_", " ").capitalize() if quantity.kind == "text" else quantity.label
    )
    return style.drawable(heading(label, table.unit(name)))


def _set_axis(axis: Axis, table: Table[object], name: str) -> None:
    quantity, values = table.data.quantity(name), table[name]
    if values.dtype.kind == "M" or quantity.kind == "duration":
        set_time_axis(axis, values, quantity.label.removesuffix(" date"))
        return
    axis.set_label_text(_heading(table, name), **style.AS_TYPED)
    if values.dtype.kind != "f":
        axis.set_major_locator(MaxNLocator(integer=True))


def _tradeoff(ax: Axes, table: Tradeoff[object], name: str, named: int) -> None:
    """The rows are joined by steps, since there is no transfer between two of them."""
    points = np.column_stack([coordinates(table[each]) for each in (table.x, name)])
    for axis, each in ((ax.xaxis, table.x), (ax.yaxis, name)):
        _set_axis(axis, table, each)
    dense = len(table) > DENSE
    look: style.Props = {"marker": "o", "ms": 2.5 if dense else 5, "lw": 0.8}
    look |= {"color": style.SERIES[0], "drawstyle": "steps-post", "zorder": 3}
    handles: list[Artist] = [*ax.plot(*points.T, label=FRONT, **look)]
    if "edge" in table.fields and (edge := table["edge"].astype(bool)).any():
        band: style.Props = {"ms": 7, "mew": 0, "color": "#f3c98b"}  # Rings would run together.
        handles += ax.plot(*points[edge].T, "o", label=AT_EDGE, **band if dense else RING)
    ax.margins(0.12)
    beaten = np.column_stack(list(map(coordinates, table._among)))
    if name == table.y and len(beaten) > len(table):
        # A few others widen the view. A crowd would shrink the trade-off to a corner of it.
        few = len(beaten) <= MOST_NAMED or len(table) == 1
        if not few:
            ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
        grey: style.Props = {"color": style.GREY, "ms": 5 if few else 3, "mew": 0, "alpha": 0.45}
        handles += ax.plot(
            *beaten.T, "o", label="Other results", rasterized=len(beaten) > CROWD, **grey
        )
    rows = _spread(points, named)
    texts = _row_names(table, rows)
    notes = [Note(ax, at, text, "pointing") for at, text in zip(points[rows], texts, strict=True)]
    if dense:
        ax.plot(*points[rows].T, "o", color=style.SERIES[0], ms=5, zorder=3)
    corners = np.column_stack([points[:, 0].repeat(2)[1:], points[:, 1].repeat(2)[:-1]])
    line = np.linspace(corners[:-1], corners[1:], 2 + 2000 // len(corners))
    arrange_notes(ax, notes, line, style.key(ax, handles), markers=points[:CROWD])


def _spread(points: Floats, count: int) -> Indices:
    """So many of the points of a curve, at even distances along it."""
    if count >= len(points):
        return np.arange(len(points))
    steps = np.nan_to_num(np.diff(points, axis=0, prepend=points[:1]))
    way = np.hypot(*(steps / (np.abs(steps).sum(axis=0) + 1e-300)).T).cumsum()
    return np.unique(np.abs(way - np.linspace(way[-1], 0, count)[:, None]).argmin(axis=1))


def _row_names(table: Table[object], rows: Indices) -> list[str]:
    """What tells rows apart: the target or the route if they have their own, else the launch."""
    for name in {"target", "route"} & {*table.columns}:
        names: Array = table[name][rows]
        return [printable(str(each), LONGEST_NAME) for each in names]
    depart = table["depart"]
    flight = float((table["arrive"] - depart).min() / np.timedelta64(1, "D"))
    return [f"Depart {short_date(date, flight)}" for date in depart[rows]]


def read_named(named: int | None, usual: int) -> int:
    """How many rows to label."""
    if named is not None and whole_number(named) not in range(MOST_NAMED + 1):
        raise must_be("named", f"a whole number up to {MOST_NAMED}", named)
    return usual if named is None else int(named)


def _date_notes(ax: Axes, table: Table[object], points: Floats, rows: Indices) -> list[Note]:
    depart = table["depart"]
    flight = float((table["arrive"] - depart).min() / np.timedelta64(1, "D"))
    return [Note(ax, points[row], short_date(depart[row], flight), "hanging") for row in rows]


def _timeline(ax: Axes, table: Table[object], points: Floats, named: int) -> None:
    rows, groups = table.ranking(), {"Best tour of an opportunity": np.ones(len(table), bool)}
    if isinstance(table, Windows):
        rows = rows[np.sort(np.unique(table["opportunity"][rows], return_index=True)[1])]
        groups = {f"Type {roman(int(n))}": table["type"] == n for n in np.unique(table["type"])}
    handles: list[Artist] = []
    # Every second kind is hollow and larger, so that two of equal cost can both be seen.
    fills: list[style.Props] = [{"ms": 5.5, "zorder": 3}, {"ms": 7.5, "mfc": "none", "mew": 1.3}]
    looks = zip(cycle(style.SERIES), cycle(style.MARKERS), cycle(fills))
    for (label, chosen), (colour, marker, fill) in zip(groups.items(), looks, strict=False):
        handles += ax.plot(*points[chosen].T, marker, color=colour, label=label, **fill)
    if (edge := table["edge"].astype(bool)).any():
        handles += ax.plot(*points[edge].T, "o", label=AT_EDGE, **RING)
    ax.margins(x=0.06, y=0.15)
    if len(points) == 1:
        reach = coordinates(table["arrive"])[0] - points[0, 0]
        ax.set_xlim(points[0, 0] - reach, points[0, 0] + reach)
    low, high = ax.get_ylim()
    ax.set_ylim(low - 0.2 * (high - low), high)  # Room for the dates to hang in.
    notes = _date_notes(ax, table, points, rows[:named])
    arrange_notes(ax, notes, points, style.key(ax, handles), markers=points[:CROWD])


def _period(ax: Axes, table: LaunchPeriod, points: Floats, named: int, highest: bool) -> None:
    each = f"Best transfer of each day ({table.arrival} arrival date)"
    (days,) = ax.plot(*points.T, "o-", color=style.SERIES[0], ms=4.5, label=each)
    worst = (np.fmin if highest else np.fmax).reduce(points[:, 1])
    label = f"{'Lowest' if highest else 'Highest'}: {rounded(worst, 4)}"
    line = ax.axhline(worst, color=style.SERIES[1], ls="--", lw=0.9, label=label)
    ax.set_xlim(points[0, 0] - 1, points[-1, 0] + 1)
    ax.margins(y=0.3)
    notes = _date_notes(ax, table, points, table.ranking()[:named])
    arrange_notes(ax, notes, points, style.key(ax, [days, line]), markers=points)


def _survey(ax: Axes, table: Survey, points: Floats, named: int, ranked: bool) -> None:
    best, others = np.split(table.ranking(), [named])
    crowd, handles = len(table) > CROWD, list[Artist]()
    if len(others):
        size, alpha = (4, 0.55) if crowd else (5, 0.8)
        label = counted(len(others), "other object" if named else "object")
        look: style.Props = {"color": style.SERIES[0], "mew": 0, "ms": size, "alpha": alpha}
        handles += ax.plot(*points[others].T, "o", label=label, rasterized=crowd, **look)
    if len(best):
        label = f"The best {len(best)}" if len(others) else "Best transfer to each object"
        look = {"color": style.SERIES[1], "mec": "white", "mew": 0.5, "ms": 7}
        handles[:0] = ax.plot(*points[best].T, "o", label=label, **look)
    if len(edge := best[table["edge"].astype(bool)[best]]):
        handles += ax.plot(*points[edge].T, "o", label=AT_EDGE, **RING)
    ax.margins(x=0.1, y=0.15)
    framed = points[table.ranking()[:FRAMED]]
    first, last = framed[[0, -1], 1]
    if crowd and ranked and last != first:
        ax.set_ylim(*sorted([first - 0.2 * (last - first), last]))
        ax.set_xlim(0, 1.1 * framed[:, 0].max())
        set_time_axis(ax.xaxis, framed[:, 0], Q.tof.label)
        cloud = handles[bool(len(best))]
        cloud.set_label(f"{cloud.get_label()} (most are off the scale)")
    names = (printable(str(name), LONGEST_NAME) for name in table["target"][best])
    notes = [Note(ax, at, name, "pointing") for at, name in zip(points[best], names, strict=True)]
    arrange_notes(ax, notes, points, style.key(ax, handles))
