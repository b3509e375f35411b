"""Tours by cost and duration: a colour for each route, and a shape for each launch year."""

from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from porkchop.base.constants import DAY, YEAR
from porkchop.base.errors import PorkchopError
from porkchop.flybys.itinerary import TourTable
from porkchop.plots.charts.captions import heading
from porkchop.plots.drawing import style
from porkchop.plots.drawing.placing import Note, arrange_notes
from porkchop.plots.tables import read_named
from porkchop.text.values import printable

NAMED, LONGEST = 8, 36  # Tours, and letters of a route.
SHAPES = "osD^vP<X>*"  # By the last digit of the year.


def plot_routes(table: TourTable, ax: Axes | None, named: int | None, title: str | None) -> Axes:
    """The tours that nothing beats on both are joined by steps, and the best of those are named."""
    if not len(table):
        raise PorkchopError("The table is empty, so there is nothing to plot.")
    count, name = read_named(named, NAMED), table.minimize
    table = table[table.ranking()]
    in_years = table["duration"].max() > 2 * YEAR / DAY
    points = np.column_stack([table["duration"] * (DAY / YEAR if in_years else 1), table[name]])
    routes = np.array([tour.route for tour in table])
    years = table["depart"].astype("M8[Y]").astype(int) + 1970
    (front,) = np.nonzero(np.isin(table[name], table.tradeoff("duration", name)[name]))

    if ax is None:
        key = max(1.8, 0.8 + 0.085 * min(max(map(len, routes)), LONGEST))  # Inches.
        ax = style.axes_or_new(None, 6.7 + key, 5.5)
        ax.figure.figure.subplots_adjust(right=6.7 / (6.7 + key))
    ax.set_xlabel(heading("Duration", "years" if in_years else "days"))
    ax.set_ylabel(heading(table.data.quantity(name).label, table.unit(name)))
    leading = list(dict.fromkeys([*routes[front[:count]], *routes]))[: len(style.SERIES)]
    colours = dict(zip(leading, cycle(style.SERIES), strict=False))
    for route, year in dict.fromkeys(zip(routes[::-1], years[::-1], strict=True)):
        colour, size, layer = (colours[route], 6, 3) if route in colours else ("#b9bec4", 4, 2)
        own = points[(routes == route) & (years == year)]
        ax.plot(*own.T, SHAPES[year % 10], color=colour, ms=size, mew=0, zorder=layer)
    edge = points[front[::-1]]
    (steps,) = ax.step(
        *edge.T, "o-", where="post", color=style.INK, lw=0.8, ms=11, mfc="none", mew=0.7
    )
    steps.set_label("Unbeaten on both")

    def sample(label: str, colour: str, shape: str = "o") -> Artist:
        return Line2D([], [], ls="", marker=shape, color=colour, mew=0, ms=6, label=label)

    handles = [
        steps,
        *(sample(printable(route, LONGEST), colour) for route, colour in colours.items()),
    ]
    handles += [sample("Other routes", "#b9bec4")] * (len(set(routes)) > len(colours))
    for digit in dict.fromkeys(np.sort(years) % 10):
        same = np.unique(years[years % 10 == digit])
        label = ", ".join(map(str, same[:2])) + ", ..." * (len(same) > 2)
        handles.append(sample(label, style.GREY, SHAPES[digit]))
    ax.margins(x=0.06, y=0.12)
    notes = [
        Note(ax, points[n], f"{printable(routes[n], LONGEST)} {years[n]}", "pointing")
        for n in front[:count]
    ]
    style.key(ax, handles, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    corners = np.column_stack([edge[:, 0].repeat(2)[1:], edge[:, 1].repeat(2)[:-1]])
    line = np.linspace(corners[:-1], corners[1:], 20).reshape(-1, 2)
    arrange_notes(ax, notes, np.vstack([points, line]))
    style.finish(ax, f"{printable(table.subject, 60)}: best tours" if title is None else title)
    return ax
