"""One web page that holds a grid's map and all its quantities, and needs no network."""

from __future__ import annotations

import base64
import copy
import html
import json
import math
import zlib
from collections.abc import Iterable
from dataclasses import replace
from importlib import resources
from string import Template

import contourpy
import numpy as np
from matplotlib.colors import Colormap, to_hex

from porkchop.base.aliases import Array, Floats, Json, Levels, Lines, Objective
from porkchop.base.dates import to_seconds
from porkchop.base.errors import require
from porkchop.base.files import PathLike, check_output, replacing
from porkchop.model.own_quantities import read_objective
from porkchop.model.quantities import Q, available, find_quantity, knowing
from porkchop.plots.charts import outlines
from porkchop.plots.charts.captions import heading
from porkchop.plots.charts.chart import Chart, Layer, Mark, has_lobes
from porkchop.plots.charts.grid_chart import GridCharts
from porkchop.plots.charts.parts import nearest_cell, refuse_line
from porkchop.plots.charts.samples import Sample
from porkchop.plots.drawing import style
from porkchop.plots.drawing.contour_map import CREASE, line_looks
from porkchop.search.grid import Grid
from porkchop.search.launch_period import LaunchPeriod
from porkchop.text.values import printable, time_unit, value_texts, with_unit

MOST_BYTES = 12_000_000  # Small enough to send by mail. Plotly itself takes about five million.
MOST_POINTS = 400  # Along a side. A browser contours this many without a long wait.
BAND_DECIMALS = 3  # A thousandth of a band moves no contour visibly.
LARGEST = 2.0**49  # Second differences of whole numbers below this are exact in JavaScript.


def write_html(
    grid: Grid,
    path: PathLike,
    quantity: str | None = None,
    *,
    lines: Lines | None = None,
    minimize: Objective | None = None,
    maximize: Objective | None = None,
    refine: bool = False,
    levels: Levels | None = None,
    cmap: str | Colormap | None = None,
    period: int | LaunchPeriod | None = None,
    title: str | None = None,
) -> None:
    """Write an interactive map of a grid, as one web page that needs no network.

    The page shows what `Grid.plot` draws. You can also zoom, choose another quantity, and point
    at a transfer to read all its values. A large grid is thinned to keep the page under 12 MB,
    but its best transfers are always kept.

    Parameters
    ----------
    grid : Grid
        The result of `sweep`.
    path : str or path
        The file to write.
    quantity : str, optional
        The quantity that the page shows first. `lines`, `levels` and `cmap` apply to it.
    lines, minimize, maximize, refine, levels, cmap, period, title
        As for `Grid.plot`.

    Examples
    --------
    >>> import porkchop as pc
    >>> pc.plots.write_html(pc.sweep("earth", "mars", 2026), "mars.html")
    """
    check_output(path)
    plotly = require("plotly.offline", "html", "An .html page")
    refuse_line(grid, "A page")
    colours, most = style.read_cmap(cmap), MOST_POINTS
    folder = resources.files("porkchop.plots") / "page"
    template, look, script = (
        (folder / f"page.{suffix}").read_text("utf-8") for suffix in ("html", "css", "js")
    )
    parts = {"style": look, "script": script, "plotly": plotly.get_plotlyjs()}
    objective = read_objective(grid.mission, minimize, maximize)
    charts = GridCharts.read(grid, quantity, objective, most=most, refine=refine)
    track = charts.track(period)
    while True:
        chart = charts.chart(lines, levels, track, title)
        own = copy.copy(charts)  # The pointer reads the grid's own transfers, however few.
        own.sample(most, smooth=False)
        described = _describe(charts, own, chart, colours)
        data = json.dumps(described, allow_nan=False)
        # With no "<" in it, nothing in the data can close its script element.
        parts["data"] = data.replace("<", "\\u003c")
        parts["title"] = html.escape(printable(chart.title, 200))
        page = Template(template).substitute(parts).encode()
        if len(page) < MOST_BYTES or most == 2:
            break
        # Rough maps pack less tightly. The data's size goes as the square of the side.
        room = max(0, MOST_BYTES - (len(page) - len(data))) / len(data)
        most = max(2, int(0.95 * min(most, max(charts.drawn.shape)) * math.sqrt(room)))
        charts.sample(most)
    with replacing(path) as draft:
        draft.write_bytes(page)


def _describe(charts: GridCharts, own: GridCharts, chart: Chart, cmap: Colormap | None) -> Json:
    """All that the page's script needs: the map of `charts`, and the values of `own`."""
    grid, cells, first = charts.grid, own.drawn, chart.fill.quantity
    quantities = []
    mission = knowing(grid.mission, charts.question.objective, first)
    for quantity in (find_quantity(name, mission) for name in available(mission)):
        values = cells[quantity]
        layer = chart.fill if quantity is first else charts.fill(quantity)
        sizes = np.abs(layer.levels) if quantity.unsized else np.nan_to_num(values)
        (largest,) = value_texts(quantity, sizes.max(initial=0).reshape(1))
        words = {int(v): layer.level_text(v) for v in layer.levels} if quantity.discrete else None
        about = {"name": quantity.name, "label": quantity.label, "unit": quantity.unit}
        packed = _packed(values, len(largest.partition(".")[2]))
        bands = _bands(layer, cmap if quantity is first else None)
        edges = replace(chart, fill=layer)
        bands |= {"seams": _curves(edges.seams()), "creases": _curves(edges.creases())}
        quantities.append({**about, "words": words, "values": packed, "map": bands})
    shown, whole = (f"{rows:,} × {columns:,}" for rows, columns in (cells.shape, grid.shape))
    track, y_unit = chart.track, None
    if grid.tof_axis is not None:
        unit, days = time_unit(chart.y.max())
        y_unit = {"heading": heading(chart.y_label, unit), "days": days}
    hatched, grey = (
        _curves([] if mask is None else outlines.region(mask))
        for mask in (chart.excluded, chart.unsolved)
    )
    return {
        "first": first.name,
        "assumptions": charts.assumptions([Q.dv_total]),
        "x": _numbers(cells.x),
        "y": _numbers(cells.y),
        "delays": _delays(cells),
        "mapX": _numbers(chart.x),
        "mapY": _numbers(chart.y),
        "yUnit": y_unit,
        "size": f"{whole} transfers" if shown == whole else f"{shown} of {whole} transfers",
        "quantities": quantities,
        "lines": [_lines(chart, *each) for each in line_looks(chart)],
        "marks": [_mark(mark, cells) for mark in chart.marks],
        "excluded": None if chart.excluded is None else _packed(own.excluded.astype(float), 0),
        "excludedLabel": chart.excluded_label,
        "creaseLabel": CREASE["label"],
        "hatched": hatched,
        "unsolved": grey,
        "unsolvedLabel": chart.unsolved_label,
        "track": track and {"x": _numbers(track.x), "y": _numbers(track.y), "label": track.label},
    }


def _delays(cells: Sample) -> Json | None:
    """The seconds from each row's date to its cells' own departures, where those differ."""
    if not cells.pooled:
        return None
    return _packed(cells.mapped(cells.cells.depart) - to_seconds(cells.x)[:, None], 0)


def _mark(mark: Mark, cells: Sample) -> Json:
    x, y = (_numbers(np.array([at])) for at in (mark.x, mark.y))
    cell = nearest_cell((cells.x, cells.y), (mark.x, mark.y))
    return {"x": x, "y": y, "cell": cell, "tag": mark.tag, "label": mark.legend_text}


def _lines(chart: Chart, layer: Layer, look: style.Props, unit: str) -> Json:
    values = chart.traced(layer)
    tracer = contourpy.contour_generator(z=values.T, line_type="Separate")
    return {
        "heading": layer.heading,
        "guide": layer.quantity.kind == "duration",
        "colour": look["color"],
        "dashed": look["linestyle"] != "-",
        "curves": _curves(np.asarray(c) for level in layer.levels for c in tracer.lines(level)),
        "labels": [with_unit(layer.line_text(level), unit, short=True) for level in layer.levels],
        "places": _packed(layer.place(values), BAND_DECIMALS),
    }


def _curves(curves: Iterable[Floats]) -> list[list[int]]:
    """Each as row, column, row, column..., in hundredths of a cell."""
    return [np.rint(100 * curve).astype(int).ravel().tolist() for curve in curves]


def _numbers(axis: Array) -> list[float]:
    """Days as they are, and dates in JavaScript's milliseconds since 1970."""
    if axis.dtype.kind == "M":
        axis = (axis - np.datetime64("1970-01-01")) / np.timedelta64(1, "ms")
    return list(axis.tolist())


def _bands(layer: Layer, cmap: Colormap | None) -> Json:
    """Plotly's contours are evenly spaced, so it gets each cell's place among the levels."""
    quantity, places = layer.quantity, layer.place(layer.values)
    bands = style.band_colours(layer, cmap)
    return {
        "heading": layer.heading,
        "discrete": quantity.discrete,
        "blank": has_lobes(quantity) and ("under" if quantity.highest else "over"),
        "ticks": [layer.level_text(level) for level in layer.levels],
        "labels": []
        if quantity.discrete or layer.crowded
        else [*map(layer.line_text, layer.levels)],
        "colours": [to_hex(bands(band)) for band in range(bands.N)],
        "places": _packed(places, 0 if quantity.discrete else BAND_DECIMALS),
    }


def _packed(values: Floats, decimals: int) -> Json:
    """A map, exact to `decimals` places, in about a byte a cell. page.js unpacks it.

    A smooth map's second differences are small whole numbers. They are coded as 1, 2, 3, 4...
    for 0, -1, 1, -2..., with 0 for NaN, and compressed with their bytes sorted by significance.
    """
    whole = np.rint(values.ravel() * 10.0**decimals)
    known = np.abs(whole) < LARGEST
    bends = np.diff(whole[known].astype(np.int64), 2, prepend=[0, 0])
    codes = np.zeros(whole.size, "<u8")
    codes[known] = 2 * np.abs(bends) + (bends >= 0)
    width = max(1, math.ceil(int(codes.max()).bit_length() / 8))
    planes = codes.view(np.uint8).reshape(-1, 8).T[:width]
    packed = base64.b64encode(zlib.compress(planes.tobytes()))
    return {"decimals": decimals, "bytes": packed.decode()}
