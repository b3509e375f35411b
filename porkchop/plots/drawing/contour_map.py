"""Drawing a `Chart` on Matplotlib Axes: as a map, or as a curve if it has one row or column."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, Colormap
from matplotlib.contour import ContourSet
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from porkchop.base.aliases import Floats
from porkchop.plots.charts import outlines
from porkchop.plots.charts.chart import FEW_CELLS, Chart, Layer, has_lobes
from porkchop.plots.charts.seams import ENDS, is_plane, stranded
from porkchop.plots.drawing import placing, style
from porkchop.plots.drawing.contour_labels import LineLabels, frame_without, place_labels
from porkchop.plots.drawing.placing import Arranger, Note, Space, box_sums
from porkchop.plots.drawing.small_print import state_assumptions
from porkchop.plots.drawing.time_axes import coordinates, set_time_axis
from porkchop.text.values import SYMBOLS, duration_text, format_date

OUTLINE: style.Props = {"color": "#17324d", "linewidth": 0.45, "linestyle": "-"}
GUIDE: style.Props = {"color": "#555555", "linewidth": 0.55, "linestyle": (0, (6, 4))}
OVERLAYS: tuple[style.Props, ...] = (
    {"color": "#a8250f", "linewidth": 0.75, "linestyle": "-"},
    {"color": "#5b2a86", "linewidth": 0.85, "linestyle": (0, (6, 1.5, 1, 1.5))},
    {"color": "#1a1a1a", "linewidth": 1.0, "linestyle": (0, (1, 1.5))},
)
CREASE: style.Props = {
    "color": style.INK,
    "linewidth": 0.7,
    "linestyle": (0, (1, 1.6)),
    "label": "Change of branch or revolutions",
}
TRACK_ENDS: style.Props = {"marker": "|", "markevery": [0, -1], "ms": 8, "mew": 1.6}
TAG: style.Props = {
    "fontweight": "bold",
    "path_effects": [withStroke(linewidth=2.2, foreground="w")],
}
BAR: style.Props = {"fraction": 0.08, "pad": 0.025, "aspect": 30}
TRACER: style.Props = {"algorithm": "serial"}  # ContourPy's newest, twice as quick as the default.
VOID = "#dcdcdc"
SPECKS = 1e-3  # A smaller share of unsolved cells could not be seen, and is left out of the legend.
DETAIL = 1500  # Contours keep their shape to a small part of a pixel, on a map this many wide.
SHORT_PATH = 128  # Vertices. A shorter path is left as it is.
NEAREST_MARKS = 7.0  # Points. A dot that is nearer to a better mark is not drawn.
DARK = 0.4  # Under this brightness a band needs a white patch behind its labels.
SHORT_LABEL = 3  # Letters. The margin has room for a colour bar's numbers that are no longer.
DOTTED = 40  # A curve of fewer points shows each one.


def plot_chart(chart: Chart, ax: Axes | None, cmap: str | Colormap | None) -> Axes:
    """Draw a chart with its legend, on a new figure or on the caller's Axes."""
    colours = style.read_cmap(cmap)
    axes = style.axes_or_new(ax)
    handles = draw_chart(axes, chart, colours, key=ax is not None)
    if ax is None and handles:
        style.key_below(axes, handles)
    return axes


def draw_chart(ax: Axes, chart: Chart, cmap: Colormap | None, key: bool) -> list[Artist]:
    """Draw a map or a curve. Returns the handles for its legend."""
    if min(chart.fill.values.shape) == 1:
        return _draw_curve(ax, chart, key)
    return ContourMap(ax, chart, cmap, key=key).handles


def line_looks(chart: Chart) -> Iterator[tuple[Layer, style.Props, str]]:
    """Each layer of lines, with its look and the unit on its labels, if that is short."""
    looks = cycle(OVERLAYS)
    for layer in chart.lines:
        if layer.quantity.kind == "duration":
            yield layer, GUIDE, layer.unit
        else:
            yield layer, next(looks), SYMBOLS.get(layer.unit, "")


class ContourMap:
    """A chart, drawn. To draw another on the same Axes, first `remove` this one.

    The marks' notes are in the legend, which stands under the frame so that it covers nothing.
    `key=False` leaves the legend's `handles` for the caller to show. The colour bar stands
    `beside` these Axes, by default the map's own, and there is none if they are an empty list.
    """

    def __init__(
        self,
        ax: Axes,
        chart: Chart,
        cmap: Colormap | None = None,
        *,
        key: bool = True,
        beside: list[Axes] | None = None,
    ) -> None:
        self.ax, self.chart, self._beside = ax, chart, ax if beside is None else beside
        self.x, self.y = coordinates(chart.x), coordinates(chart.y)
        self.handles: list[Artist] = []
        self._bars: list[Axes] = []
        self._families: list[LineLabels] = []
        self._tags: list[Note] = []
        self._markers: list[Line2D] = []
        self._track: Floats = np.empty((0, 2))
        earlier = set(ax.get_children())
        set_time_axis(ax.xaxis, chart.x, "Departure")
        set_time_axis(ax.yaxis, chart.y, chart.y_label)
        ax.set(xlim=self.x[[0, -1]], ylim=self.y[[0, -1]])

        self._fill(cmap)
        self._shade()
        self._all_lines()
        self._mark()
        if key and self.handles:
            style.key_within_slot([ax, *self._bars], self.handles)
        style.finish(ax, chart.title)
        if chart.assumptions:
            state_assumptions(ax, chart.assumptions)
        Arranger(ax, self._arrange)
        self._artists = [artist for artist in ax.get_children() if artist not in earlier]
        for artist in self._artists:
            if isinstance(artist, ContourSet):
                artist.set_paths([self._simplified(path) for path in artist.get_paths()])

    def remove(self) -> None:
        """Take the map off its Axes, and give back the colour bar's room."""
        if self._bars:
            self._bar.remove()
        for artist in self._artists:
            artist.remove()

    def _simplified(self, path: Path) -> Path:
        """Drop vertices that add nothing. Matplotlib does so for plain lines, but not contours."""
        if len(path) < SHORT_PATH:
            return path
        corner, size = np.array([self.x[0], self.y[0]]), (np.ptp(self.x), np.ptp(self.y))
        fewer = Path((path.vertices - corner) / size * DETAIL, path.codes).cleaned(simplify=True)
        vertices, codes = np.array(fewer.vertices)[:-1], np.array(fewer.codes)[:-1]
        return Path(vertices / DETAIL * size + corner, codes)

    def _bands(self, values: Floats, edges: ArrayLike, **look: Any) -> ContourSet:
        return self.ax.contourf(self.x, self.y, values.T, edges, **look, **TRACER)

    def _fill(self, cmap: Colormap | None) -> None:
        fill, quantity = self.chart.fill, self.chart.fill.quantity
        (values, edges), known = fill.bands, np.isfinite(fill.values)
        bands = style.band_colours(fill, cmap)
        self._backed = bool((bands(np.arange(bands.N))[:, :3] @ (0.3, 0.59, 0.11)).min() < DARK)
        beyond = {"under": (values < edges[0]).any(), "over": (values > edges[-1]).any()}
        if has_lobes(quantity):  # What is worse than every level is left blank.
            worse = "under" if quantity.highest else "over"
            beyond[worse], bands = False, bands.with_extremes(**{worse: (0, 0, 0, 0)})
        extend = ("neither", "min", "max", "both")[beyond["under"] + 2 * beyond["over"]]
        paint: style.Props = {"cmap": bands, "norm": BoundaryNorm(edges, bands.N)}

        lone = known if quantity.discrete else stranded(known)
        drawn: list[ScalarMappable] = []
        if lone.any() or not known.any():
            cells = np.where(lone, values, np.nan).T
            drawn.append(self.ax.pcolormesh(self.x, self.y, cells, rasterized=True, **paint))
        if (known & ~lone).any():
            drawn.append(self._bands(values, edges, extend=extend, **paint))
        if not self._beside:
            return
        self._bar = bar = self.ax.figure.colorbar(drawn[-1], ax=self._beside, extend=extend, **BAR)
        self._bars = [bar.ax]
        ticks = edges[1:] - 0.5 if quantity.discrete else edges
        shown = slice(0, len(fill.levels), 1 + len(ticks) // 18)
        labels = list(map(fill.level_text, fill.levels[shown]))
        bar.set_ticks(list(ticks[shown]), labels=labels)
        bar.set_label(fill.heading, **style.AS_TYPED)
        bar.minorticks_off()
        bar.ax.tick_params(labelsize=style.SMALL + 1)
        bar.ax.set_navigate(False)
        bar.ax.set_title("", y=1.0)  # Or Matplotlib measures every tick to place this title.
        if any(len(label) > SHORT_LABEL for label in labels):
            style.keep_on_page(bar.ax)

    def _patch(self, rings: list[Floats], **look: Any) -> None:
        """Fill closed curves, given in fractions of cells."""
        if rings:
            paths = (Path(outlines.placed(ring, self.x, self.y), closed=True) for ring in rings)
            self.ax.add_artist(PathPatch(Path.make_compound_path(*paths), in_layout=False, **look))

    def _shade(self) -> None:
        unsolved, excluded = self.chart.unsolved, self.chart.excluded
        paper = self.ax.get_facecolor()[:3]
        self._patch(self.chart.seams(), facecolor=paper, linewidth=0, zorder=1.1, gid="seams")
        if unsolved is not None and unsolved.mean() > SPECKS:
            self._patch(outlines.region(unsolved), facecolor=VOID, linewidth=0, zorder=1.15)
            self.handles.append(Patch(label=self.chart.unsolved_label, color=VOID))
        if excluded is not None and excluded.any():
            self._patch(outlines.region(excluded), zorder=1.2, **style.SHADE)
            self.handles.append(Patch(label=self.chart.excluded_label, **style.SHADE))

    def _all_lines(self) -> None:
        if not (fill := self.chart.fill).quantity.discrete:
            thin = {"linewidth": 0.12} if fill.crowded else {}
            self._lines(
                fill, fill.values, OUTLINE | thin | {"zorder": 1.05}, ""
            )  # Under the seams.
        if creases := self.chart.creases():
            gap = np.full((1, 2), np.nan)
            curves = [np.vstack([outlines.placed(c, self.x, self.y), gap]) for c in creases]
            self.handles += self.ax.plot(*np.vstack(curves).T, zorder=1.3, **CREASE)
        for layer, look, unit in line_looks(self.chart):
            if self._lines(layer, self.chart.traced(layer), look, unit):
                self.handles.append(Line2D([], [], label=layer.heading, **look))

    def _lines(self, layer: Layer, values: Floats, look: style.Props, unit: str) -> bool:
        finite = np.isfinite(values)
        known = finite & ~stranded(finite)
        low = values.min(initial=np.inf, where=known)
        high = values.max(initial=-np.inf, where=known)
        levels = layer.levels[(layer.levels > low) & (layer.levels < high)]
        if levels.size:
            colour, x, y = look["color"], self.x, self.y
            if layer.quantity.kind == "duration" and is_plane(x, y, values):
                x, y, values = x[ENDS], y[ENDS], values[ENDS][:, ENDS]  # Its corners say all.
            lines = self.ax.contour(x, y, values.T, levels, colors=colour, **TRACER)
            lines.set(**look | {"facecolor": "none"})
            self._families.append(LineLabels(self.ax, lines, layer, colour, unit, self._backed))
        return bool(levels.size)

    def _mark(self) -> None:
        if self.chart.fill.values.size <= FEW_CELLS:
            x, y = np.meshgrid(self.x, self.y)
            self.ax.plot(x.ravel(), y.ravel(), ".", color=style.GREY, markersize=3)
        if (track := self.chart.track) is not None:
            self._track = np.column_stack([coordinates(track.x), coordinates(track.y)])
            look = style.TRACK | TRACK_ENDS
            self.handles += self.ax.plot(*self._track.T, label=track.label, zorder=4, **look)
        entries: list[Artist] = []
        for mark in self.chart.marks:
            point, look = (
                (float(coordinates(mark.x)), float(coordinates(mark.y))),
                style.mark_look(mark.best),
            )
            self._markers += self.ax.plot(*point, zorder=6.5, **look)
            if mark.note:
                entries.append(Line2D([], [], label=mark.legend_text, **look))
            if mark.tag:
                self._tags.append(Note(self.ax, point, mark.tag))
                self._tags[-1].artist.set(**TAG)
        self.handles[:0] = entries

    def _cells_in(self, space: Space) -> tuple[Floats, Floats]:
        """Where the rows and the columns stand, in points."""
        bottom = np.column_stack([self.x, np.full_like(self.x, self.y[0])])
        side = np.column_stack([np.full_like(self.y, self.x[0]), self.y])
        return space.from_data.transform(bottom)[:, 0], space.from_data.transform(side)[:, 1]

    def _take_marks(self, space: Space) -> None:
        shown = np.empty((0, 2))
        for marker in sorted(self._markers, key=lambda line: line.get_marker() != "*"):
            point = np.asarray(marker.get_xydata())
            at = space.from_data.transform(point)
            marker.set_visible(bool((np.hypot(*(shown - at).T) > NEAREST_MARKS).all()))
            marker.set_clip_on(not space.shows(point))  # Whole, if on the frame.
            if marker.get_visible():
                shown = np.vstack([shown, at])
                space.take_markers(point)
        space.take_markers(self._track, 4)

    def _arrange(self, space: Space) -> None:
        chart, (x, y) = self.chart, self._cells_in(space)
        self._take_marks(space)
        placing.place_notes(space, lambda boxes: np.zeros(len(boxes)), self._tags, None)
        ridge = box_sums(x, y, np.zeros((len(x), len(y))) if chart.ridge is None else chart.ridge)
        holes = place_labels(self._families, space, x, y, ridge)
        frame = frame_without(holes / space.size)
        for family in self._families:
            family.lines.set_clip_path(frame, self.ax.transAxes)


def _draw_curve(ax: Axes, chart: Chart, key: bool) -> list[Artist]:
    """Plot the filled quantity along the axis that varies."""
    along_x = len(chart.x) > 1
    axis, fixed = (chart.x, chart.y[0]) if along_x else (chart.y, chart.x[0])
    names = ("Departure", chart.y_label) if along_x else (chart.y_label, "Departure")
    fill, x, values = chart.fill, coordinates(axis), chart.fill.values.ravel()
    dated = isinstance(fixed, np.datetime64)
    when = format_date(fixed).replace("T", " ") if dated else duration_text(fixed, short=True)
    label = f"{names[1]} {when}"
    set_time_axis(ax.xaxis, axis, names[0])
    dots = "." if np.isfinite(values).sum() < DOTTED else ""
    handles: list[Artist] = [*ax.plot(x, values, color=style.SERIES[0], marker=dots, label=label)]
    ax.set_xlim(*((x[0], x[-1]) if len(x) > 1 else (x[0] - 1, x[0] + 1)))
    ax.set_ylabel(fill.heading, **style.AS_TYPED)
    if has_lobes(fill.quantity):
        low, high, room = fill.levels[0], fill.levels[-1], np.ptp(fill.levels) / 20
        ax.set_ylim((low, high + room) if fill.quantity.highest else (low - room, high))
    elif fill.quantity.discrete or fill.quantity.kind == "circular":
        ax.set_yticks(fill.levels, [fill.level_text(level) for level in fill.levels])
    if chart.excluded is not None:
        where, frame = list(chart.excluded.ravel()), ax.get_xaxis_transform()
        look: style.Props = style.SHADE | {"label": chart.excluded_label, "lw": 0}
        handles.append(ax.fill_between(x, 0, 1, where, transform=frame, **look))
    if chart.track is not None and along_x:
        inside = (axis >= chart.track.x[0]) & (axis <= chart.track.x[-1])
        handles += ax.plot(x[inside], values[inside], label=chart.track.label, **style.TRACK)

    notes = []
    for mark in chart.marks:
        point = float(coordinates(mark.x if along_x else mark.y)), fill.drawn(mark.value)
        ax.plot(*point, zorder=6.5, **style.mark_look(mark.best))
        if mark.note:
            notes.append(Note(ax, point, mark.note, "boxed"))
    dense = np.linspace(x[0], x[-1], 600)
    scenery = np.column_stack([dense, np.interp(dense, x, values)])
    placing.arrange_notes(ax, notes, scenery, style.key(ax, handles) if key else None)
    style.finish(ax, chart.title)
    if chart.assumptions:
        state_assumptions(ax, chart.assumptions)
    return handles
