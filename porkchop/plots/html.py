"""One web page that holds a grid's map and all its quantities, and needs no network."""

import base64
import html
import json
import math
import zlib
from importlib import resources
from string import Template
from typing import Any

import numpy as np
from matplotlib.colors import Colormap, to_hex
from numpy.typing import ArrayLike, NDArray

from porkchop.base.errors import require
from porkchop.base.files import PathLike, check_output, replacing
from porkchop.model.quantities import QUANTITIES, find_quantity
from porkchop.plots.charts import wording
from porkchop.plots.charts.chart import Chart, Field
from porkchop.plots.charts.grid_chart import COSTS, Sample
from porkchop.plots.charts.view import refuse_line
from porkchop.plots.drawing import style
from porkchop.search.grid import Grid

MOST_BYTES = 12_000_000  # Small enough to send by mail. Plotly itself takes about five million.
MOST_POINTS = 400  # Along a side. A browser contours this many without a long wait.
BAND_DECIMALS = 3  # A thousandth of a band moves no contour visibly.
LARGEST = 2.0**49  # Second differences of whole numbers below this are exact in JavaScript.


def write_html(
    grid: Grid,
    path: PathLike,
    quantity: str | None = None,
    *,
    minimize: str | None = None,
    levels: ArrayLike | None = None,
    cmap: str | Colormap | None = None,
    period: Any = None,
    title: str | None = None,
) -> None:
    """Write a page on which to hover, switch the quantity, zoom, and click for a transfer.

    It opens on `quantity`, to which `levels` and `cmap` apply; the options are those of
    `grid.plot`. A large grid is thinned, keeping its best cells, so the page stays under 12 MB.
    """
    check_output(path)
    plotly = require("plotly.offline", "html", "An .html page")
    refuse_line(grid, "A page")
    first = find_quantity(quantity or grid.mission.objective, grid.mission).name
    folder = resources.files("porkchop.plots") / "page"
    template, look, script = (
        (folder / f"page.{suffix}").read_text("utf-8") for suffix in ("html", "css", "js")
    )
    parts = {"style": look, "script": script, "plotly": plotly.get_plotlyjs()}
    most = MOST_POINTS
    while True:
        sample = Sample(grid, minimize or (first if first in COSTS else None), [first], most)
        chart = sample.chart(first, (), levels, sample.track(period), title)
        # With no "<" in it, nothing in the data can close its script element.
        data = json.dumps(_describe(sample, chart, first, cmap), allow_nan=False)
        text = Template(template).substitute(
            parts,
            title=html.escape(wording.plain(chart.title, 200)),
            data=data.replace("<", "\\u003c"),
        )
        page = text.encode()
        if len(page) < MOST_BYTES or most == 2:
            break
        # Rough maps pack less tightly. The data's size goes as the square of the side.
        room = max(0, MOST_BYTES - (len(page) - len(data))) / len(data)
        most = max(2, int(0.95 * min(most, max(sample.cells.shape)) * math.sqrt(room)))
    with replacing(path) as draft:
        draft.write_bytes(page)


def _describe(sample: Sample, chart: Chart, first: str, cmap: Any) -> dict[str, Any]:
    """All that the page's script needs."""
    grid, cells = sample.grid, sample.cells
    quantities = []
    for name in grid.quantities:
        quantity = QUANTITIES[name]
        values = np.where(cells.ok, cells[name], np.nan)
        known = values[np.isfinite(values)]
        decimals = len(quantity.text(known.max(initial=0)).partition(".")[2])
        words = {int(v): quantity.text(v) for v in np.unique(known)} if quantity.discrete else None
        field = chart.fill if name == first else sample.chart(name, ()).fill
        quantities.append(
            {
                "name": name,
                "label": quantity.label,
                "unit": quantity.unit,
                "words": words,
                "values": _packed(values, decimals),
                "map": _bands(field, cmap if name == first else None),
            }
        )
    shown, whole = (f"{rows:,} × {columns:,}" for rows, columns in (cells.shape, grid.shape))
    track, excluded = chart.track, chart.excluded
    return {
        "first": first,
        "x": _numbers(chart.x),
        "y": _numbers(chart.y),
        "yUnit": None if grid.tof_axis is None else _time_axis(chart),
        "size": f"{whole} transfers" if shown == whole else f"{shown} of {whole} transfers",
        "quantities": quantities,
        "marks": [
            [int(chart.x.searchsorted(m.x)), int(chart.y.searchsorted(m.y))] for m in chart.marks
        ],
        "excluded": None if excluded is None else _packed(excluded.astype(np.float64), 0),
        "excludedLabel": chart.excluded_label,
        "track": track and {"x": _numbers(track.x), "y": _numbers(track.y), "label": track.label},
    }


def _time_axis(chart: Chart) -> dict[str, Any]:
    unit, days = wording.time_unit(float(chart.y.max()))
    return {"heading": wording.heading(chart.y_label, unit), "days": days}


def _numbers(axis: NDArray[Any]) -> Any:
    """Days as they are, and dates in JavaScript's milliseconds since 1970."""
    if axis.dtype.kind == "M":
        axis = (axis - np.datetime64("1970-01-01")) / np.timedelta64(1, "ms")
    return axis.tolist()


def _bands(field: Field, cmap: str | Colormap | None) -> dict[str, Any]:
    """Plotly's contours are evenly spaced, so it gets each cell's place among the levels."""
    levels, category = field.levels, field.scale == "category"
    if category:
        places = np.where(np.isnan(field.values), np.nan, levels.searchsorted(field.values))
        edges = np.arange(max(len(levels), 1) + 1.0)
    else:
        edges = levels
        beyond = np.concatenate(
            [[2 * levels[0] - levels[1]], levels, [2 * levels[-1] - levels[-2]]]
        )
        places = np.interp(field.values, beyond, np.arange(len(beyond)) - 1.0)
    bands = style.band_colours(
        style.colour_map(field.scale, cmap), edges, signed=field.scale == "signed"
    )
    return {
        "heading": field.heading,
        "scale": field.scale,
        "ticks": [field.level_text(level) for level in levels],
        "colours": [to_hex(bands(band)) for band in range(bands.N)],
        "places": _packed(places, 0 if category else BAND_DECIMALS),
    }


def _packed(values: NDArray[Any], decimals: int) -> dict[str, Any]:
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
    return {
        "decimals": decimals,
        "bytes": base64.b64encode(zlib.compress(planes.tobytes())).decode(),
    }
