"""Drawing a `Chart` on Matplotlib Axes."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, Colormap
from matplotlib.contour import ContourSet
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path

from porkchop.base.aliases import Floats
from porkchop.plots.charts.chart import Chart, Field
from porkchop.plots.charts.seams import softened, stranded
from porkchop.plots.drawing import style
from porkchop.plots.drawing.contour_labels import LineLabels, frame_without, place_labels
from porkchop.plots.drawing.placing import Arranger, Note, Space, box_sums, place_key
from porkchop.plots.drawing.time_axes import coordinates, set_time_axis

OUTLINE: dict[str, Any] = {"color": "#17324d", "linewidth": 0.45, "linestyle": "-"}
GUIDE: dict[str, Any] = {"color": "#555555", "linewidth": 0.55, "linestyle": (0, (6, 4))}
OVERLAYS: tuple[dict[str, Any], ...] = (
    {"color": "#a8250f", "linewidth": 0.75, "linestyle": "-"},
    {"color": "#5b2a86", "linewidth": 0.85, "linestyle": (0, (6, 1.5, 1, 1.5))},
    {"color": "#1a1a1a", "linewidth": 1.0, "linestyle": (0, (1, 1.5))},
)
VOID = "#dcdcdc"
SPECKS = 1e-3  # A smaller share of unsolved cells could not be seen, and needs no entry in the key.
FEW_CELLS = 150  # A map of no more shows its cells, since its contours are mostly guesswork.
DETAIL = 1500  # Contours keep their shape to a small part of a pixel, on a map this many wide.
SHORT_PATH = 128  # Vertices. A shorter path is left as it is.
FINE = 100  # Cells a side. On a finer map, lines stop at the ridge, where they would form beads.
LOBE_WORTH = 2.0  # A note goes a long way round rather than hide the rim of a lobe.
DARK = 0.4  # Under this brightness a band needs a white patch behind its labels.


class ContourMap:
    """A chart, drawn. To draw another on the same Axes, first `remove` this one.

    `limits=False` leaves the view where it is, and `key=False` leaves the legend's `handles` for
    the caller to show.
    """

    def __init__(
        self,
        ax: Axes,
        chart: Chart,
        cmap: str | Colormap | None = None,
        *,
        limits: bool = True,
        key: bool = True,
    ) -> None:
        self.ax, self.chart = ax, chart
        self.x, self.y = coordinates(chart.x), coordinates(chart.y)
        self.handles: list[Artist] = []
        self._families: list[LineLabels] = []
        self._notes: list[Note] = []
        self._markers: list[Line2D] = []
        self._backed = False
        earlier = set(ax.get_children())
        set_time_axis(ax.xaxis, chart.x, chart.x_label)
        set_time_axis(ax.yaxis, chart.y, chart.y_label)
        ax.set_autoscale_on(False)
        if limits:
            ax.set(xlim=_ends(self.x), ylim=_ends(self.y))

        self._fill(style.colour_map(chart.fill.scale, cmap))
        if min(chart.fill.values.shape) > 1:
            self._shade()
            self._all_lines()
        self._mark()
        self._key = style.key(ax, self.handles, loc="upper left") if key and self.handles else None
        if self._key is not None:
            self._key.set(zorder=7, in_layout=False)
        style.finish(ax, chart.title)
        Arranger(ax, self._arrange)
        self._artists = [artist for artist in ax.get_children() if artist not in earlier]
        for artist in self._artists:
            if isinstance(artist, ContourSet):
                artist.set_paths([self._simplified(path) for path in artist.get_paths()])

    def remove(self) -> None:
        """Take the map off its Axes, and give back the colour bar's room."""
        self.colorbar.remove()
        for artist in self._artists:
            artist.remove()

    def _simplified(self, path: Path) -> Path:
        """Drop vertices that add nothing. Matplotlib does so for plain lines, but not contours."""
        if len(path) < SHORT_PATH:
            return path
        corner, size = (self.x[0], self.y[0]), (np.ptp(self.x), np.ptp(self.y))
        pixels = Path((path.vertices - np.array(corner)) / size * DETAIL, path.codes)
        fewer = pixels.cleaned(simplify=True)
        return Path(
            np.array(fewer.vertices)[:-1] / DETAIL * size + corner, np.array(fewer.codes)[:-1]
        )

    def _fill(self, cmap: Colormap) -> None:
        field, levels = self.chart.fill, self.chart.fill.levels
        values, known = field.values, np.isfinite(field.values)
        if field.scale == "category":
            edges: Floats = np.arange(-0.5, len(levels), dtype=np.float64)
            values = np.where(known, np.searchsorted(levels, values), np.nan)
            ticks = edges[1:] - 0.5
        else:
            edges = ticks = levels
        bands = style.band_colours(cmap, edges, signed=field.scale == "signed")
        self._backed = bool((bands(np.arange(bands.N))[:, :3] @ (0.3, 0.59, 0.11)).min() < DARK)
        paint: dict[str, Any] = {"cmap": bands, "norm": BoundaryNorm(edges, bands.N)}
        # A cost above the top level is left blank, so that the lobes stand out.
        under = (values < edges[0]).any()
        over = field.scale != "cost" and (values > edges[-1]).any()
        extend = ("neither", "min", "max", "both")[int(under) + 2 * int(over)]
        if field.scale == "cost":
            paint["cmap"] = bands.with_extremes(over=(0, 0, 0, 0))

        contoured = field.scale != "category" and min(values.shape) > 1
        lone = stranded(known) if contoured else known
        mappable: Any = None
        if lone.any():
            cells = np.where(lone, values, np.nan).T
            mappable = self.ax.pcolormesh(
                _edges(self.x), _edges(self.y), cells, rasterized=True, **paint
            )
        if (known & ~lone).any():
            mappable = self.ax.contourf(self.x, self.y, values.T, edges, extend=extend, **paint)
        if mappable is None:
            mappable = ScalarMappable(**paint)
            mappable.axes = self.ax
        self.colorbar = self.ax.figure.colorbar(
            mappable, ax=self.ax, fraction=0.08, pad=0.025, aspect=30, extend=extend
        )
        every = 1 + len(ticks) // 18
        self.colorbar.set_ticks(
            list(ticks[::every]), labels=[field.level_text(v) for v in levels[::every]]
        )
        self.colorbar.set_label(field.heading, **style.AS_TYPED)
        self.colorbar.minorticks_off()
        self.colorbar.ax.tick_params(labelsize=style.SMALL + 1)

    def _shade(self) -> None:
        unsolved, excluded = self.chart.unsolved, self.chart.excluded
        if unsolved is not None and unsolved.mean() > SPECKS:
            self.ax.contourf(self.x, self.y, softened(unsolved).T, [0, 1], colors=VOID, zorder=0.4)
            self.handles.append(Patch(label="No transfer", color=VOID))
        if excluded is None:
            return
        if excluded.any():
            look: dict[str, Any] = {
                "colors": [style.SHADE["facecolor"]],
                "hatches": [style.SHADE["hatch"]],
                "zorder": 1.2,
            }
            shade = self.ax.contourf(self.x, self.y, softened(excluded).T, [0, 1], **look)
            shade.set(edgecolor=style.SHADE["edgecolor"], linewidth=0.6)
        self.handles.append(Patch(label=self.chart.excluded_label, linewidth=0.6, **style.SHADE))

    def _all_lines(self) -> None:
        if self.chart.fill.scale != "category":
            look = OUTLINE | {"linewidth": 0.12} if self.chart.fill.crowded else OUTLINE
            self._lines(self.chart.fill, look, units=False)
        overlays = 0
        for field in self.chart.lines:
            guide = field.scale == "duration"
            look = GUIDE if guide else OVERLAYS[overlays % len(OVERLAYS)]
            overlays += not guide
            if self._lines(field, look, units=guide or field.unit == "deg"):
                self.handles.append(Line2D([], [], label=field.heading, **look))

    def _lines(self, field: Field, look: dict[str, Any], *, units: bool) -> bool:
        values = field.values
        if self.chart.ridge is not None and min(values.shape) > FINE and field.scale != "duration":
            values = np.where(self.chart.ridge, np.nan, values)
        finite = np.isfinite(values)
        known = values[finite & ~stranded(finite)]
        low, high = known.min(initial=np.inf), known.max(initial=-np.inf)
        levels = field.levels[(field.levels > low) & (field.levels < high)]
        if levels.size:
            plural = {
                "colors": [look["color"]],
                "linewidths": look["linewidth"],
                "linestyles": [look["linestyle"]],
            }
            lines = self.ax.contour(self.x, self.y, values.T, levels, **plural)
            self._families.append(
                LineLabels(self.ax, lines, field, look["color"], units=units, backed=self._backed)
            )
            return True
        return False

    def _mark(self) -> None:
        if self.chart.fill.values.size <= FEW_CELLS:
            x, y = np.meshgrid(self.x, self.y)
            self.ax.plot(x.ravel(), y.ravel(), ".", color=style.GREY, markersize=3)
        track = self.chart.track
        if track is not None:
            ends: dict[str, Any] = {
                "marker": "|",
                "markevery": [0, -1],
                "markersize": 8,
                "markeredgewidth": 1.6,
            }
            self.handles += self.ax.plot(
                coordinates(track.x),
                coordinates(track.y),
                label=track.label,
                zorder=4,
                **style.TRACK,
                **ends,
            )
        for mark in self.chart.marks:
            point = (float(coordinates(mark.x)), float(coordinates(mark.y)))
            self._markers.append(style.mark(self.ax, point, mark.best))
            if mark.note:
                self._notes.append(Note(self.ax, point, mark.note, boxed=True))
        for note in self._notes:  # So that each stands on the side of its own lobe.
            note.rivals = [other.point for other in self._notes if other is not note]

    def _arrange(self, space: Space) -> None:
        chart = self.chart
        bottom = np.column_stack([self.x, np.full_like(self.x, self.y[0])])
        side = np.column_stack([np.full_like(self.y, self.x[0]), self.y])
        x, y = space.from_data.transform(bottom)[:, 0], space.from_data.transform(side)[:, 1]
        for marker in self._markers:
            space.take_markers(marker.get_xydata())
            marker.set_clip_on(not space.shows(marker.get_xydata()))  # Whole, if on the frame.
        if chart.track is not None:
            space.take_markers(
                np.column_stack([coordinates(chart.track.x), coordinates(chart.track.y)]), 4
            )

        cost = chart.cost or chart.fill
        depth = 1 - np.searchsorted(cost.levels, cost.values) / (len(cost.levels) + 1)
        hidden = box_sums(x, y, np.where(cost.valley, 0.5 + depth, 0))
        covered = box_sums(x, y, np.ones(depth.shape))

        def clutter(boxes: Floats) -> Floats:
            return LOBE_WORTH * np.sqrt(hidden(boxes) / np.maximum(covered(boxes), 1))

        if self._key is not None and self._key == self.ax.get_legend():
            place_key(self._key, space, clutter)
        for note in self._notes:
            note.place(space, clutter)
        ridge = box_sums(x, y, np.zeros(depth.shape) if chart.ridge is None else chart.ridge)
        holes = place_labels(self._families, space, x, y, ridge)
        frame = frame_without(holes / space.size)
        for family in self._families:
            family.lines.set_clip_path(frame, self.ax.transAxes)


def _ends(axis: Floats) -> tuple[float, float]:
    return (axis[0], axis[-1]) if len(axis) > 1 else (axis[0] - 0.5, axis[0] + 0.5)


def _edges(axis: Floats) -> Floats:
    low, high = _ends(axis)
    return np.concatenate([[low], (axis[1:] + axis[:-1]) / 2, [high]])
