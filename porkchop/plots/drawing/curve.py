"""A chart of one row or one column, which has no contours, drawn as a curve."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from porkchop.plots.charts.chart import Chart
from porkchop.plots.charts.layer import has_lobes
from porkchop.plots.drawing import style
from porkchop.plots.drawing.placing import Note, arrange_notes
from porkchop.plots.drawing.time_axes import coordinates, set_time_axis
from porkchop.text.values import duration_text, format_date

DOTTED = 40  # With fewer points than this, each one is shown.


def draw_curve(ax: Axes, chart: Chart, key: bool = True) -> list[Artist]:
    """Plot the filled quantity along the axis that varies. Returns the handles for its key."""
    along_x = len(chart.x) > 1
    axis, fixed = (chart.x, chart.y[0]) if along_x else (chart.y, chart.x[0])
    names = ("Departure", chart.y_label) if along_x else (chart.y_label, "Departure")
    fill, x, values = chart.fill, coordinates(axis), chart.fill.values.ravel()
    dated = isinstance(fixed, np.datetime64)
    when = format_date(fixed).replace("T", " ") if dated else duration_text(fixed, short=True)
    label = f"{names[1]} {when}"
    set_time_axis(ax.xaxis, axis, names[0])
    dots = "." if np.isfinite(values).sum() < DOTTED else ""
    handles: list[Artist] = [*ax.plot(x, values, color=style.SERIES[0], marker=dots, label=label)]
    ax.set_xlim(*((x[0], x[-1]) if len(x) > 1 else (x[0] - 1, x[0] + 1)))
    ax.set_ylabel(fill.heading, **style.AS_TYPED)
    if has_lobes(fill.quantity):
        low, high, room = fill.levels[0], fill.levels[-1], np.ptp(fill.levels) / 20
        ax.set_ylim((low, high + room) if fill.quantity.highest else (low - room, high))
    elif fill.quantity.discrete or fill.quantity.kind == "circular":
        ax.set_yticks(fill.levels, [fill.level_text(level) for level in fill.levels])
    if chart.excluded is not None:
        where, frame = list(chart.excluded.ravel()), ax.get_xaxis_transform()
        look: style.Props = style.SHADE | {"label": chart.excluded_label, "lw": 0}
        handles.append(ax.fill_between(x, 0, 1, where, transform=frame, **look))
    if chart.track is not None and along_x:
        inside = (axis >= chart.track.x[0]) & (axis <= chart.track.x[-1])
        handles += ax.plot(x[inside], values[inside], label=chart.track.label, **style.TRACK)

    notes = []
    for mark in chart.marks:
        point = float(coordinates(mark.x if along_x else mark.y)), fill.drawn(mark.value)
        ax.plot(*point, zorder=6.5, **style.mark_look(mark.best))
        if mark.note:
            notes.append(Note(ax, point, mark.note, boxed=True))
    dense = np.linspace(x[0], x[-1], 600)
    scenery = np.column_stack([dense, np.interp(dense, x, values)])
    arrange_notes(ax, notes, scenery, style.key(ax, handles) if key else None)
    style.finish(ax, chart.title)
    return handles
