"""Figures of search results: a timeline of windows or tours, a survey, a launch period."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from porkchop.base.aliases import Floats
from porkchop.base.errors import PorkchopError
from porkchop.model.quantities import QUANTITIES, roman
from porkchop.model.table import Table
from porkchop.plots.charts import wording
from porkchop.plots.drawing import style
from porkchop.plots.drawing.placing import Note, arrange_notes
from porkchop.plots.drawing.time_axes import coordinates, set_time_axis

NAMED = {"survey": 10, "launch_period": 0}  # Other tables date each opportunity, room permitting.
MOST_NAMED = 40
CROWD = 500  # A survey of more objects is drawn as a cloud, up to its median.


def plot_table(
    table: Table[Any],
    quantity: str | None = None,
    *,
    ax: Axes | None = None,
    named: int | None = None,
    title: str | None = None,
) -> Axes:
    """Plot a column, by default the one minimised, and label the `named` best rows.

    A survey is drawn against flight time, and any other table against the departure date.

    >>> import porkchop as pc
    >>> table = pc.windows("earth", "mars", depart=("2026-01-01", "2036-01-01"), tof=(100, 500))
    >>> table.plot().get_ylabel()
    'Launch energy C3 (km²/s²)'
    """
    if not len(table):
        raise PorkchopError("The table is empty, so there is nothing to plot.")
    name = quantity or table.minimize
    if not isinstance(name, str) or table[name].dtype.kind not in "fiub":
        raise PorkchopError(f"quantity must be a column of numbers, such as 'c3', not {name!r}.")
    named = NAMED.get(table.kind, MOST_NAMED) if named is None else named
    if not isinstance(named, int | np.integer) or not 0 <= named <= MOST_NAMED:
        raise PorkchopError(f"named must be a whole number up to {MOST_NAMED}, not {named!r}.")
    ax = style.axes_or_new(ax, 8.0, 5.0)
    label = QUANTITIES[name].label if name in QUANTITIES else name.replace("_", " ")
    ax.set_ylabel(wording.heading(label, table.unit(name)), **style.AS_TYPED)
    draw = {"survey": _survey, "launch_period": _period}.get(table.kind, _timeline)
    draw(ax, table, table[name].astype(np.float64), named)
    style.finish(ax, _title(table) if title is None else title)
    return ax


def _title(table: Table[Any]) -> str:
    route = table.title.rsplit(": ", 1)[0]
    kind = {"windows": "launch windows", "launch_period": "launch period"}.get(table.kind)
    return f"{wording.plain(route, 60)}: {kind or table.kind}"


def _ranked(table: Table[Any]) -> Any:
    return np.argsort(table[table.minimize], kind="stable")


def _dated(ax: Axes, table: Table[Any]) -> Floats:
    set_time_axis(ax.xaxis, table["depart"], "Departure")
    return coordinates(table["depart"])


def _date_notes(ax: Axes, table: Table[Any], points: Floats, rows: Any) -> list[Note]:
    depart = table["depart"]
    flight = float((table["arrive"] - depart).min() / np.timedelta64(1, "D"))
    return [Note(ax, points[row], wording.date(depart[row], flight), hanging=True) for row in rows]


def _timeline(ax: Axes, table: Table[Any], values: Floats, named: int) -> None:
    points, rows = np.column_stack([_dated(ax, table), values]), _ranked(table)
    handles: list[Any] = []
    if table.kind == "windows":
        rows = rows[np.sort(np.unique(table["opportunity"][rows], return_index=True)[1])]
        types = table["type"]
        groups = {f"Type {roman(int(n))}": types == n for n in np.unique(types)}
    else:
        groups = {"Best tour of an opportunity": np.ones(len(table), dtype=bool)}
    for (label, chosen), colour, marker in zip(
        groups.items(), cycle(style.SERIES), cycle(style.MARKERS)
    ):
        handles += ax.plot(*points[chosen].T, marker, color=colour, ms=5.5, label=label, zorder=3)
    edge = table["on_edge" if table.kind == "windows" else "edge"].astype(bool)
    if edge.any():
        ring: dict[str, Any] = {"ms": 11, "mfc": "none", "mec": style.GREY, "mew": 0.7}
        handles += ax.plot(*points[edge].T, "o", label="On the search's edge", **ring)
    ax.margins(x=0.06, y=0.15)
    if len(points) == 1:
        reach = coordinates(table["arrive"])[0] - points[0, 0]
        ax.set_xlim(points[0, 0] - reach, points[0, 0] + reach)
    low, high = ax.get_ylim()
    ax.set_ylim(low - 0.2 * (high - low), high)  # Room for the dates to hang in.
    notes = _date_notes(ax, table, points, rows[:named])
    arrange_notes(ax, notes, points, style.key(ax, handles), markers=points[:CROWD])


def _period(ax: Axes, table: Table[Any], values: Floats, named: int) -> None:
    points = np.column_stack([_dated(ax, table), values])
    each = f"Each day's transfer, with {table.summary['arrival']} arrival date"
    handles: list[Any] = ax.plot(*points.T, "o-", color=style.SERIES[0], ms=4.5, label=each)
    highest = np.fmax.reduce(values)
    label = f"Highest: {wording.rounded(highest, 4)}"
    handles.append(ax.axhline(highest, color=style.SERIES[1], ls="--", lw=0.9, label=label))
    ax.set_xlim(points[0, 0] - 1, points[-1, 0] + 1)
    ax.margins(y=0.3)
    notes = _date_notes(ax, table, points, _ranked(table)[:named])
    arrange_notes(ax, notes, points, style.key(ax, handles), markers=points)


def _survey(ax: Axes, table: Table[Any], values: Floats, named: int) -> None:
    points, best = np.column_stack([table["tof"], values]), _ranked(table)[:named]
    set_time_axis(ax.xaxis, table["tof"], QUANTITIES["tof"].label)
    crowd = len(table) > CROWD
    dots: dict[str, Any] = (
        {"ms": 2.2, "alpha": 0.45, "rasterized": True} if crowd else {"ms": 4.5, "alpha": 0.8}
    )
    (cloud,) = ax.plot(*points.T, "o", color=style.SERIES[0], mew=0, **dots)
    ax.margins(x=0.06, y=0.15)
    cloud.set_label(f"Best transfer to each of {len(table):,} objects")
    if crowd and np.array_equal(values, table[table.minimize]) and np.median(values) > values.min():
        low, top = values.min(), np.median(values)
        ax.set_ylim(low - 0.2 * (top - low), top)
        cloud.set_label(f"Best transfer to each object: the cheaper half of {len(table):,}")
    ax.plot(*points[best].T, "o", color=style.SERIES[1], mec="white", mew=0.5, ms=6)
    names = table[best]["target"] if named else []
    notes = [
        Note(ax, points[row], wording.plain(str(n)), pointing=True)
        for row, n in zip(best, names, strict=True)
    ]
    arrange_notes(ax, notes, points, style.key(ax, [cloud]))
