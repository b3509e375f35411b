"""The page of a mission design handbook: four maps of one grid."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import Colormap
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from porkchop.base.errors import PorkchopError
from porkchop.model.quantities import find_quantity
from porkchop.plots.charts.captions import mission_title
from porkchop.plots.charts.grid_chart import Sample
from porkchop.plots.drawing import style
from porkchop.plots.grid_map import draw_chart, refuse_blank
from porkchop.search.grid import Grid

HANDBOOK = ("c3", "vinf_arrive", "dla", "dv_total")
IMPULSES = ("dv_depart", "dv_arrive", "closest_distance", "dv_total")  # With no planet to leave.
PANEL_POINTS = 350
PANEL_INCHES = 5.6, 4.3


def plot_panels(
    grid: Grid,
    quantities: Sequence[str] | None = None,
    *,
    minimize: str | None = None,
    refine: bool = False,
    cmap: str | Colormap | None = None,
    period: Any = None,
    title: str | None = None,
) -> NDArray[Any]:
    """Map C3, arrival speed, DLA and total delta-v, or other `quantities`, on shared axes.

    Every panel marks the same transfers, the best by `minimize`. Returns an array of Axes.

    >>> import porkchop as pc
    >>> pc.plots.plot_panels(pc.sweep("earth", "mars", 2026)).shape
    (2, 2)
    """
    if not isinstance(grid, Grid):
        raise PorkchopError(f"grid must come from pc.sweep, not be a {type(grid).__name__}.")
    mission = grid.mission
    if quantities is None:
        quantities = HANDBOOK if mission.origin_planet or mission.center == "sun" else IMPULSES
    asked = [quantities] if isinstance(quantities, str) else quantities
    names = list(dict.fromkeys(find_quantity(name, mission).name for name in asked))
    if not names:
        raise PorkchopError("quantities is empty. Name at least one, such as 'c3'.")
    sample = Sample(grid, minimize, names, PANEL_POINTS, refine)
    track = sample.track(period)
    guides = ["tof"] if grid.tof_axis is None else []
    charts = [sample.chart(name, guides * (name != "tof"), None, track, "") for name in names]
    refuse_blank(grid, charts[0])
    colours = [style.colour_map(chart.fill.scale, cmap) for chart in charts]

    columns = min(len(names), 2)
    rows = -(-len(names) // columns)
    width, height = 0.9 + columns * PANEL_INCHES[0], 1.7 + rows * PANEL_INCHES[1]
    figure = style.new_figure(width, height)
    margins = {"left": 1.2 / width, "right": 1 - 0.35 / width, "wspace": 0.12, "hspace": 0.12}
    margins |= {"bottom": 1.3 / height, "top": 1 - 0.75 / height}
    is_map = min(grid.shape) > 1
    axes = figure.subplots(
        rows, columns, sharex=True, sharey=is_map, squeeze=False, gridspec_kw=margins
    )
    noted = names.index(sample.objective.name) if sample.objective.name in names else 0
    meanings = [f"{sample.objective.label}: lowest", "Lowest of another type"]
    handles: dict[str, Any] = {
        label: Line2D([], [], label=label, **style.mark_look(best=n == 0))
        for n, label in enumerate(meanings[: len(charts[0].marks)])
    }
    for index, (ax, chart, colour) in enumerate(zip(axes.flat, charts, colours, strict=False)):
        if index != noted:
            bare = [dataclasses.replace(mark, note="") for mark in chart.marks]
            chart = dataclasses.replace(chart, marks=bare)
        handles |= {h.get_label(): h for h in draw_chart(ax, chart, colour, key=False)}
        ax.set_title(f"({chr(97 + index)}) {chart.fill.label}", loc="left", fontsize="medium")
        if index + columns < len(names):
            ax.set_xlabel("")
        else:
            ax.tick_params(labelbottom=True)
        if index % columns and is_map:
            ax.set_ylabel("")
    for spare in axes.flat[len(names) :]:
        spare.set_visible(False)
    heading = mission_title(mission) if title is None else title
    figure.suptitle(heading, y=1 - 0.15 / height, fontsize="x-large", **style.AS_TYPED)
    if handles:
        style.key(
            figure, list(handles.values()), loc="lower center", ncols=2 * columns, frameon=False
        )
    return np.asarray(axes)
