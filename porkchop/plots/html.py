"""One web page that holds a grid's map and all its quantities, and needs no network."""

import base64
import html
import json
import math
import zlib
from importlib import resources
from string import Template

import numpy as np
from matplotlib.colors import Colormap, to_hex

from porkchop.base.aliases import Array, Floats, Json, Levels, Objective
from porkchop.base.errors import require
from porkchop.base.files import PathLike, check_output, replacing
from porkchop.model.own_quantities import read_objective
from porkchop.model.quantities import available, find_quantity, knowing
from porkchop.plots.charts.captions import heading
from porkchop.plots.charts.chart import Chart, Layer, has_lobes
from porkchop.plots.charts.grid_chart import GridCharts
from porkchop.plots.charts.parts import nearest_cell, refuse_line
from porkchop.plots.drawing import style
from porkchop.search.grid import Grid
from porkchop.search.launch_period import LaunchPeriod
from porkchop.text.values import printable, time_unit, value_texts

MOST_BYTES = 12_000_000  # Small enough to send by mail. Plotly itself takes about five million.
MOST_POINTS = 400  # Along a side. A browser contours this many without a long wait.
BAND_DECIMALS = 3  # A thousandth of a band moves no contour visibly.
LARGEST = 2.0**49  # Second differences of whole numbers below this are exact in JavaScript.


def write_html(
    grid: Grid,
    path: PathLike,
    quantity: str | None = None,
    *,
    minimize: Objective | None = None,
    maximize: Objective | None = None,
    levels: Levels | None = None,
    cmap: str | Colormap | None = None,
    period: int | LaunchPeriod | None = None,
    title: str | None = None,
) -> None:
    """Write a page on which to hover, switch the quantity, zoom, and click for a transfer.

    It opens on `quantity`, to which `levels` and `cmap` apply; the options are those of
    `grid.plot`. A large grid is thinned, keeping its best cells, so the page stays under 12 MB.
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
    charts = GridCharts.read(grid, quantity, objective, most=most)
    track = charts.track(period)
    while True:
        chart = charts.chart((), levels, track, title)
        data = json.dumps(_describe(charts, chart, colours), allow_nan=False)
        # With no "<" in it, nothing in the data can close its script element.
        parts["data"] = data.replace("<", "\\u003c")
        parts["title"] = html.escape(printable(chart.title, 200))
        page = Template(template).substitute(parts).encode()
        if len(page) < MOST_BYTES or most == 2:
            break
        # Rough maps pack less tightly. The data's size goes as the square of the side.
        room = max(0, MOST_BYTES - (len(page) - len(data))) / len(data)
        most = max(2, int(0.95 * min(most, max(charts.cells.shape)) * math.sqrt(room)))
        charts.sample(most)
    with replacing(path) as draft:
        draft.write_bytes(page)


def _describe(charts: GridCharts, chart: Chart, cmap: Colormap | None) -> Json:
    """All that the page's script needs."""
    grid, cells, first = charts.grid, charts.cells, chart.fill.quantity
    quantities = []
    mission = knowing(grid.mission, charts.question.objective, first)
    for quantity in (find_quantity(name, mission) for name in available(mission)):
        values = np.where(cells.ok, cells[quantity], np.nan)
        layer = chart.fill if quantity is first else charts.fill(quantity)
        sizes = np.abs(layer.levels) if quantity.unsized else np.nan_to_num(values)
        (largest,) = value_texts(quantity, sizes.max(initial=0).reshape(1))
        words = {int(v): layer.level_text(v) for v in layer.levels} if quantity.discrete else None
        about = {"name": quantity.name, "label": quantity.label, "unit": quantity.unit}
        packed = _packed(values, len(largest.partition(".")[2]))
        bands = _bands(layer, cmap if quantity is first else None)
        quantities.append({**about, "words": words, "values": packed, "map": bands})
    shown, whole = (f"{rows:,} × {columns:,}" for rows, columns in (cells.shape, grid.shape))
    track, excluded, y_unit = chart.track, chart.excluded, None
    if grid.tof_axis is not None:
        unit, days = time_unit(chart.y.max())
        y_unit = {"heading": heading(chart.y_label, unit), "days": days}
    return {
        "first": first.name,
        "x": _numbers(chart.x),
        "y": _numbers(chart.y),
        "yUnit": y_unit,
        "size": f"{whole} transfers" if shown == whole else f"{shown} of {whole} transfers",
        "quantities": quantities,
        "marks": [nearest_cell((chart.x, chart.y), (mark.x, mark.y)) for mark in chart.marks],
        "excluded": None if excluded is None else _packed(excluded.astype(np.float64), 0),
        "excludedLabel": chart.excluded_label,
        "track": track and {"x": _numbers(track.x), "y": _numbers(track.y), "label": track.label},
    }


def _numbers(axis: Array) -> list[float]:
    """Days as they are, and dates in JavaScript's milliseconds since 1970."""
    if axis.dtype.kind == "M":
        axis = (axis - np.datetime64("1970-01-01")) / np.timedelta64(1, "ms")
    return list(axis.tolist())


def _bands(layer: Layer, cmap: Colormap | None) -> Json:
    """Plotly's contours are evenly spaced, so it gets each cell's place among the levels."""
    quantity, (places, edges) = layer.quantity, layer.bands
    if not quantity.discrete:
        beyond = np.pad(edges, 1, "reflect", reflect_type="odd")
        places = np.interp(places, beyond, np.arange(len(beyond)) - 1.0)
    bands = style.band_colours(layer, cmap)
    return {
        "heading": layer.heading,
        "discrete": quantity.discrete,
        "blank": has_lobes(quantity) and ("under" if quantity.highest else "over"),
        "ticks": [layer.level_text(level) for level in layer.levels],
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
