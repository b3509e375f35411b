"""The least cost of a tour by launch date and final arrival, as a `Chart`."""

from dataclasses import replace

import numpy as np

from porkchop.base.aliases import Levels
from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import must_be
from porkchop.flybys.tours import Tours
from porkchop.model.quantities import Q
from porkchop.plots.charts.captions import amount, body_name
from porkchop.plots.charts.chart import Chart, Mark, fit_layer
from porkchop.plots.charts.parts import thin
from porkchop.text.values import short_date

MOST_POINTS = 1000  # Along one side: a map of tours spans several opportunities, each narrow.
MARGIN = 10  # Points beyond the first and last arrival that any tour reaches.
CHEAP_SHARE = 0.35  # Levels fit this share of the cells; most dates are between opportunities.


def tours_chart(tours: Tours, y: str, levels: Levels | None, title: str | None) -> Chart:
    """Map the least `dv_total` of a search for tours, and mark the tours in its table.

    `y` is "arrive", the date of final arrival, or "duration". Where no tour is feasible, or the
    cheapest is above the top level, the map is blank.
    """
    if y not in ("arrive", "duration"):
        raise must_be("y", "'arrive' or 'duration'", y)
    costs = tours.cost_map()
    launches, durations = costs.dv_total.shape
    # On the search's lattice, each later launch shifts the same durations one arrival date on.
    shift = int(y == "arrive")
    row, column = divmod(int(np.nanargmin(costs.dv_total)), durations)
    shape = launches, durations + shift * (launches - 1)
    rows, columns = thin(shape, [(row, column + shift * row)], MOST_POINTS)
    index = columns - shift * rows[:, None]
    inside = (index >= 0) & (index < durations)
    values = np.where(inside, costs.dv_total[rows[:, None], index.clip(0, durations - 1)], np.nan)
    reached = np.flatnonzero(np.isfinite(values).any(axis=0))
    part = slice(max(0, reached[0] - MARGIN), reached[-1] + MARGIN + 1)
    columns, index, inside, values = columns[part], index[:, part], inside[:, part], values[:, part]

    cheap = values <= np.nanquantile(values, CHEAP_SHARE)
    fill = fit_layer(Q.dv_total, values, levels, cheap)
    days = costs.duration[0] + tours.step * columns
    lasting = np.where(inside, costs.duration[0] + tours.step * index, np.nan)
    lines = [fit_layer(replace(Q.tof, label="Duration"), lasting, 5)] if shift else []
    marks = []
    for rank, tour in enumerate(tours):
        cost = amount(Q.dv_total, tour.dv_total, 4)
        dates = " to ".join(short_date(end, tour.duration) for end in (tour.depart, tour.arrive))
        note = "" if rank else f"{cost}\n{dates}"  # More notes would hide the narrow lobes.
        marks.append(Mark(tour.depart, tour.arrive if shift else tour.duration, note, rank == 0))
    second = to_datetime(to_seconds(costs.depart[0]) + days * DAY) if shift else days
    label = "Final arrival" if shift else "Duration"
    title = " – ".join(map(body_name, tours.bodies)) if title is None else title
    return Chart(costs.depart[rows], second, label, title, fill, lines, marks)
