"""The page of a mission design handbook: four maps of one grid."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import Colormap
from numpy.typing import NDArray

from porkchop.base.aliases import Objective
from porkchop.base.errors import refusal
from porkchop.model.quantities import find_quantity
from porkchop.plots.charts.captions import mission_title
from porkchop.plots.charts.grid_chart import GridCharts
from porkchop.plots.drawing import style
from porkchop.plots.drawing.contour_map import draw_chart
from porkchop.plots.drawing.small_print import state_assumptions
from porkchop.search.grid import Grid
from porkchop.search.launch_period import LaunchPeriod

HANDBOOK = ("c3", "vinf_arrive", "dla", "dv_total")
IMPULSES = ("dv_depart", "dv_arrive", "closest_distance", "dv_total")  # With no planet to leave.
LUNAR = {  # By the end that is the planet.
    "origin": ("c3", "vinf_arrive", "transfer_angle", "dv_total"),
    "target": ("c3", "entry_speed", "transfer_angle", "dv_total"),
}
PANEL_INCHES = 5.6, 4.3


def plot_panels(
    grid: Grid,
    quantities: Sequence[str] | None = None,
    *,
    minimize: Objective | None = None,
    maximize: Objective | None = None,
    refine: bool = False,
    cmap: str | Colormap | None = None,
    period: int | LaunchPeriod | None = None,
    title: str | None = None,
) -> NDArray[np.object_]:
    """Map C3, arrival speed, DLA and total delta-v, or other `quantities`, on shared axes.

    Every panel shows the same solutions and marks the same transfers.

    Parameters
    ----------
    grid : Grid
        The result of `sweep`.
    quantities : list of str, optional
        One quantity for each panel. By default, a mass or your own objective takes the place of
        the total delta-v.
    minimize, maximize, refine, cmap, period, title
        As for `Grid.plot`.

    Returns
    -------
    numpy.ndarray of matplotlib.axes.Axes
        The panels, in two columns.

    Examples
    --------
    >>> import porkchop as pc
    >>> pc.plots.plot_panels(pc.sweep("earth", "mars", 2026)).shape
    (2, 2)
    """
    if not isinstance(grid, Grid):
        wrong = "{grid} must be a Grid from pc.sweep, not a {kind}."
        raise refusal(wrong, kind=type(grid).__name__)
    mission = grid.mission
    if quantities is None:
        usual = HANDBOOK if mission.launched else IMPULSES
        quantities = LUNAR[mission.planet_end] if mission.planet_end else usual
        if mission.launcher or grid.question.objective in mission.own:
            quantities = list(dict.fromkeys([*quantities[:-1], grid.question.objective.name]))
    asked = [quantities] if isinstance(quantities, str) else quantities
    fills = list(dict.fromkeys(find_quantity(name, mission) for name in asked))
    if not fills:
        raise refusal("{quantities} is empty. Name at least one, such as 'c3'.")
    question = grid.question.asking(mission, minimize or None, None, maximize)
    fills = [question.objective if q.name == question.objective.name else q for q in fills]
    colours = style.read_cmap(cmap)
    source = GridCharts(grid, question, fills, refine=refine)
    track = source.track(period)
    guides = {"tof"} if grid.tof_axis is None else set()
    charts = [source.chart(guides - {fill.name}, None, track, "", fill) for fill in fills]
    source.refuse_blank(charts[0])

    columns = min(len(fills), 2)
    rows = -(-len(fills) // columns)
    width, height = 0.9 + columns * PANEL_INCHES[0], 1.7 + rows * PANEL_INCHES[1]
    figure, is_map = style.new_figure(width, height, 1.3, 0.75), min(grid.shape) > 1
    figure.subplots_adjust(wspace=0.12, hspace=0.12)
    axes = figure.subplots(rows, columns, sharex=True, sharey=is_map, squeeze=False)
    objective = question.objective
    noted = fills.index(objective) if objective in fills else 0
    handles: dict[object, Artist] = {}
    for index, (ax, chart) in enumerate(zip(axes.flat, charts, strict=False)):
        chart = replace(chart, assumptions="")
        if index != noted:
            chart = replace(chart, marks=[mark._replace(note="") for mark in chart.marks])
        own = {h.get_label(): h for h in draw_chart(ax, chart, colours, key=False)}
        handles = own | handles if index == noted else handles | own
        name = f"({chr(97 + index)}) {fills[index].label}"
        ax.set_title(name, loc="left", fontsize="medium", y=1.0, **style.AS_TYPED)
        if index + columns < len(fills):
            ax.set_xlabel("")
        else:
            ax.tick_params(labelbottom=True)
        if index % columns and is_map:
            ax.set_ylabel("")
    for spare in axes.flat[len(fills) :]:
        spare.set_visible(False)
    if handles:
        entries, across = [*handles.values()], min(columns + 1, len(handles))
        place = {"loc": "lower center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 2.2}
        legend = style.key(
            figure, entries, ncols=1 if columns == 1 else across, frameon=False, **place
        )
        style.make_foot(figure, style.KEY_DROP + legend.get_window_extent().y1 / figure.dpi + 0.1)
    heading = style.drawable(mission_title(mission) if title is None else title)
    top = 1 - 0.15 / figure.get_figheight()
    figure.suptitle(heading, y=top, fontsize="x-large", **style.AS_TYPED)
    state_assumptions(figure, source.assumptions())
    return np.asarray(axes)
