"""The porkchop plot."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from porkchop.base.errors import PorkchopError
from porkchop.plots.charts.chart import Chart
from porkchop.plots.charts.grid_chart import Lines, chart_of
from porkchop.plots.drawing import style
from porkchop.plots.drawing.contour_map import ContourMap
from porkchop.plots.drawing.curve import draw_curve
from porkchop.search.grid import Grid


def plot_grid(
    grid: Grid,
    quantity: str | None = None,
    *,
    lines: Lines | None = None,
    minimize: str | None = None,
    refine: bool = False,
    ax: Axes | None = None,
    levels: ArrayLike | None = None,
    cmap: str | Colormap | None = None,
    period: Any = None,
    title: str | None = None,
) -> Axes:
    """Fill one quantity, draw others as labelled `lines`, and mark each type's best transfer.

    `lines` is names, or a dict from names to levels. `minimize` chooses the transfers marked,
    and `refine` polishes them as `best` does. `levels` is a rough count or the levels. `period` is
    a launch period, or its length in days. A grid of one row or column is drawn as a curve.

    >>> import porkchop as pc
    >>> pc.sweep("earth", "mars", 2026).plot("c3", lines=["dla", "tof"]).get_title()
    'Earth to Mars'
    """
    options = {"lines": lines, "minimize": minimize, "levels": levels, "period": period}
    chart = chart_of(grid, quantity, refine=refine, title=title, **options)
    refuse_blank(grid, chart)
    return plot_chart(chart, ax, cmap)


def plot_chart(chart: Chart, ax: Axes | None, cmap: str | Colormap | None) -> Axes:
    """Draw a chart. A new figure has its key underneath; the caller's Axes have it in a corner."""
    colours = style.colour_map(chart.fill.scale, cmap)
    axes = style.axes_or_new(ax)
    handles = draw_chart(axes, chart, colours, key=ax is not None)
    if ax is None and handles:
        style.key_below(axes, handles)
    return axes


def refuse_blank(grid: Grid, chart: Chart) -> None:
    """Say why a map would show nothing, instead of drawing it."""
    if np.isnan(chart.fill.values).all():
        grid.best()  # Raises, with the reason, if no cell has a transfer.
        raise PorkchopError(f"{chart.fill.label} has no value in this grid. Plot another quantity.")


def draw_chart(ax: Axes, chart: Chart, cmap: Colormap, key: bool = True) -> list[Any]:
    """Draw a map, or a curve if it has one row or column. Returns the handles for its key."""
    if min(chart.fill.values.shape) == 1:
        return draw_curve(ax, chart, key)
    return ContourMap(ax, chart, cmap, key=key).handles
