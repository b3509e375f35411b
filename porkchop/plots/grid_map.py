"""The porkchop plot."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Colormap

from porkchop.base.aliases import Levels, Lines
from porkchop.base.errors import PorkchopError
from porkchop.plots.charts.chart import Chart
from porkchop.plots.charts.grid_chart import GridCharts, read_fill
from porkchop.plots.drawing import style
from porkchop.plots.drawing.contour_map import ContourMap
from porkchop.plots.drawing.curve import draw_curve
from porkchop.search.grid import Grid
from porkchop.search.launch_period import LaunchPeriod


def plot_grid(
    grid: Grid,
    quantity: str | None = None,
    *,
    lines: Lines | None = None,
    minimize: str | None = None,
    refine: bool = False,
    ax: Axes | None = None,
    levels: Levels | None = None,
    cmap: str | Colormap | None = None,
    period: int | LaunchPeriod | None = None,
    title: str | None = None,
) -> Axes:
    """Draw what `Grid.plot` describes."""
    fill, question = read_fill(grid, quantity, minimize)
    charts = GridCharts(grid, question, [fill], refine=refine)
    chart = charts.chart(fill, lines, levels, charts.track(period), title)
    refuse_blank(grid, chart)
    return plot_chart(chart, ax, cmap)


def plot_chart(chart: Chart, ax: Axes | None, cmap: str | Colormap | None) -> Axes:
    """Draw a chart. A new figure has its key underneath; the caller's Axes have it in a corner."""
    colours = style.read_cmap(cmap)
    axes = style.axes_or_new(ax)
    handles = draw_chart(axes, chart, colours, key=ax is not None)
    if ax is None and handles:
        style.key_below(axes, handles)
    return axes


def refuse_blank(grid: Grid, chart: Chart) -> None:
    """Say why a map would show nothing, instead of drawing it."""
    if np.isnan(chart.fill.values).all():
        grid.best()  # Raises, with the reason, if no cell has a transfer.
        raise PorkchopError(f"{chart.fill.heading} has no value here. Plot another quantity.")


def draw_chart(ax: Axes, chart: Chart, cmap: Colormap | None, key: bool) -> list[Artist]:
    """Draw a map, or a curve if it has one row or column. Returns the handles for its key."""
    if min(chart.fill.values.shape) == 1:
        return draw_curve(ax, chart, key)
    return ContourMap(ax, chart, cmap, key=key).handles
