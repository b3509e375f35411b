"""Tours by cost and duration: a colour for each route, and a shape for each launch year."""

from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from porkchop.base.constants import DAY, YEAR
from porkchop.base.errors import PorkchopError
from porkchop.flybys.itinerary import TourTable
from porkchop.flybys.route import INITIALS
from porkchop.plots.charts.captions import JOINT, body_name, heading
from porkchop.plots.drawing import style
from porkchop.plots.drawing.placing import Note, arrange_notes
from porkchop.plots.drawing.small_print import state_assumptions
from porkchop.plots.tables import BESIDE, CROWD, read_named, table_assumptions
from porkchop.text.values import printable

NAMED, LONGEST = 8, 36  # Tours, and letters of a route.
# Markers, with the sizes at which they look equally large.
SHAPES = {
    "o": 7,
    "s": 6.3,
    "^": 8,
    "D": 5.8,
    "v": 8,
    "P": 8,
    "X": 8,
    "<": 8,
    ">": 8,
    "p": 8,
}
OTHERS = "#aab0b7"


def plot_routes(table: TourTable, ax: Axes | None, named: int | None, title: str | None) -> Axes:
    """Steps join the Pareto front of cost and duration, and its best tours are named."""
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
        key = max(1.6, 0.8 + 0.085 * min(max(map(len, routes)), LONGEST))  # Inches.
        ax = style.axes_or_new(None, 6.7 + key, 5.8, top=0.85)
        ax.figure.figure.subplots_adjust(right=6.7 / (6.7 + key))
    ax.set_xlabel(heading("Duration", "years" if in_years else "days"))
    ax.set_ylabel(heading(table.data.quantity(name).label, table.unit(name)))
    leading = list(dict.fromkeys([*routes[front[:count]], *routes]))[: len(style.SERIES)]
    colours = dict(zip(leading, cycle(style.SERIES), strict=False))
    shapes = dict(zip(np.unique(years), cycle(SHAPES)))
    for route, year in dict.fromkeys(zip(routes[::-1], years[::-1], strict=True)):
        colour, size, layer = (colours[route], 1, 3) if route in colours else (OTHERS, 0.8, 2)
        own = points[(routes == route) & (years == year)]
        shape = shapes[year]
        ax.plot(
            *own.T, shape, color=colour, ms=size * SHAPES[shape], mec="w", mew=0.4, zorder=layer
        )
    edge = points[front[::-1]]
    (steps,) = ax.step(
        *edge.T, "o-", where="post", color=style.INK, lw=0.8, ms=13, mfc="none", mew=0.7
    )
    steps.set_label("Pareto front")

    handles: list[Artist] = [
        steps,
        *(
            Patch(label=printable(route, LONGEST), color=colour)
            for route, colour in colours.items()
        ),
    ]
    if len(set(routes)) > len(colours):
        handles.append(Patch(label="Other routes", color=OTHERS))
    for shape in dict.fromkeys(shapes.values()):
        same = [str(year) for year in shapes if shapes[year] == shape]
        label = ", ".join(same if len(same) < 3 else [*same[:2], "..."])
        look: style.Props = {"ls": "", "marker": shape, "ms": SHAPES[shape], "mew": 0}
        handles.append(Line2D([], [], color=style.INK, label=f"Launch {label}", **look))
    ax.margins(x=0.08, y=0.12)
    notes = [
        Note(ax, points[n], f"{printable(routes[n], LONGEST)} {years[n]}", "pointing")
        for n in (front[:count] if len(table) > count else range(len(table)))
    ]
    style.key(ax, handles, handlelength=1.5, **BESIDE)
    corners = np.column_stack([edge[:, 0].repeat(2)[1:], edge[:, 1].repeat(2)[:-1]])
    line = np.linspace(corners[:-1], corners[1:], 20).reshape(-1, 2)
    arrange_notes(ax, notes, np.vstack([points, line]), markers=points[:CROWD])
    style.finish(ax, f"{printable(table.subject, 60)}: best tours" if title is None else title)
    notes_above = table_assumptions(table, name), _initials(table)
    state_assumptions(ax, JOINT.join(filter(None, notes_above)))
    return ax


def _initials(table: TourTable) -> str:
    """Such as "E Earth, V Venus", for the letters in the routes' names."""
    bodies = dict.fromkeys(body.casefold() for tour in table for body in tour.bodies)
    return ", ".join(f"{INITIALS[body]} {body_name(body)}" for body in bodies if body in INITIALS)
