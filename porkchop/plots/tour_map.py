"""A search for tours, as a porkchop plot of each launch opportunity."""

from dataclasses import replace

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.lines import Line2D

from porkchop.base.aliases import Levels
from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError, must_be
from porkchop.flybys.tours import Tours
from porkchop.plots.charts.captions import JOINT, body_name
from porkchop.plots.charts.chart import Chart
from porkchop.plots.charts.tour_chart import TourCharts, curve_chart
from porkchop.plots.drawing import style
from porkchop.plots.drawing.contour_map import ContourMap, plot_chart
from porkchop.plots.drawing.small_print import state_assumptions
from porkchop.plots.tables import table_assumptions
from porkchop.text.values import counted, printable, step_text

PANEL_INCHES = 4.1, 3.5


def plot_tours(
    tours: Tours,
    y: str,
    ax: Axes | None,
    levels: Levels | None,
    cmap: str | Colormap | None,
    title: str | None,
) -> Axes:
    """Draw a panel for each of the best opportunities, and return the Axes of the best of all.

    The caller's own Axes get one map that holds them all.
    """
    if y not in ("arrive", "duration"):
        raise must_be("y", "'arrive' or 'duration'", y)
    if not len(tours):
        raise PorkchopError("The table is empty, so there is nothing to plot.")
    colours, notes = style.read_cmap(cmap), [table_assumptions(tours, "dv_total")]
    title = printable(" – ".join(map(body_name, tours.bodies)), 70) if title is None else title
    if 1 in tours.cost_map().dv_total.shape:
        curve = replace(curve_chart(tours, levels), title=title, assumptions=notes[0])
        return plot_chart(curve, ax, colours)
    source = TourCharts(tours, y, levels, whole=ax is not None)
    notes.append(f"Contours smoothed from a step of {step_text(DAY * tours.step)}")
    if hidden := len(tours) - len(source.shown):
        kind = "more expensive opportunity", "more expensive opportunities"
        notes.append(f"Not shown: {counted(hidden, *kind)}")
    if len(source.charts) > 1:
        return _draw_panels(source.charts, colours, title, JOINT.join(notes))
    (chart,), axes = source.charts, style.axes_or_new(ax, top=0.8)
    drawn = ContourMap(
        axes, replace(chart, title=title, assumptions=JOINT.join(notes)), colours, key=False
    )
    handles = [*_marks([chart], f"Best tour: {chart.title}"), *drawn.handles]
    if ax is None:
        style.key_below(axes, handles)
    else:
        style.key(axes, handles, loc="best")
    return axes


def _draw_panels(charts: list[Chart], colours: Colormap | None, title: str, notes: str) -> Axes:
    columns = 2 if len(charts) in (2, 4) else 3
    rows = -(-len(charts) // columns)
    width, height = 1.4 + columns * PANEL_INCHES[0], 1.7 + rows * PANEL_INCHES[1]
    figure = style.new_figure(width, height, 1.45, 0.85)
    figure.subplots_adjust(left=1.25 / width, right=1 - 0.2 / width, wspace=0.37, hspace=0.34)
    axes = [figure.add_subplot(rows, columns, n + 1) for n in range(len(charts))]
    handles = {h.get_label(): h for h in _marks(charts, "Best tour")}
    for n, (ax, chart) in enumerate(zip(axes, charts, strict=True)):
        beside = axes if ax is axes[-1] else []
        drawn = ContourMap(ax, replace(chart, title=""), colours, key=False, beside=beside)
        for handle in drawn.handles:  # Each panel's lines of duration carry their own unit.
            handle.set_label(str(handle.get_label()).partition(" (")[0])
            handles[handle.get_label()] = handle
        ax.set_title(f"({chr(ord('a') + n)}) {chart.title}", size=style.SMALL + 1)
        if n + columns < len(charts):
            ax.set_xlabel("")
        if n % columns:
            ax.set_ylabel("")
    figure.suptitle(style.drawable(title), y=1 - 0.15 / height, size="x-large", **style.AS_TYPED)
    place = {"loc": "lower center", "bbox_to_anchor": (0.5, 0.3 / height), "frameon": False}
    style.key(figure, [*handles.values()], ncols=len(handles), **place)
    state_assumptions(figure, notes)
    return next(ax for ax, chart in zip(axes, charts, strict=True) if chart.marks[0].best)


def _marks(charts: list[Chart], best: str) -> list[Artist]:
    """The legend's entries for the star and any dots."""
    labels = {True: best, False: "Best of another launch opportunity"}
    kinds = {mark.best for chart in charts for mark in chart.marks}
    return [
        Line2D([], [], label=label, **style.mark_look(kind))
        for kind, label in labels.items()
        if kind in kinds
    ]
