"""The figures' shared look. It is set on each artist, never in Matplotlib's global settings."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox, ScaledTranslation

from porkchop.base.characters import escaped
from porkchop.base.errors import must_be, suggestion
from porkchop.plots.charts.captions import broken
from porkchop.plots.charts.chart import Layer, has_lobes

Props: TypeAlias = dict[str, Any]  # An artist's properties, which Matplotlib leaves untyped.

INK = "#1a1a1a"
GREY = "#666666"
# Okabe and Ito's colours, which stay apart under each kind of colour blindness.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
MARKERS = "osD^vP"
SMALL = 8.0  # Points, for labels, notes and legends.
KEY_DROP = 0.72  # Inches from a map down to its legend, past the dates and their label.
KEY_LINE = 0.18  # Inches for each line of a legend.
KEY_LETTER, KEY_HANDLE = 0.063, 0.5  # Inches across, for a letter and for an entry's symbol.
KEY_OVERHANG = 1.3  # Inches by which a legend may be wider than its map.
USUAL_FOOT = 1.2  # Inches under a map. A figure that needs more grows taller.
AS_TYPED: Props = {"parse_math": False, "usetex": False}
LABEL: Props = {"ha": "center", "va": "center", "in_layout": False, **AS_TYPED}
TRACK: Props = {"color": INK, "linewidth": 2.2, "solid_capstyle": "butt"}
VEIL, HATCH = (0.92, 0.92, 0.92, 0.72), "\\\\"  # Over the cells that are ruled out.
SHADE: Props = {"facecolor": VEIL, "hatch": HATCH, "edgecolor": (0.4, 0.4, 0.4, 0.35), "lw": 0.6}


def read_cmap(cmap: str | Colormap | None) -> Colormap | None:
    if cmap is None or isinstance(cmap, Colormap):
        return cmap
    if not isinstance(cmap, str) or cmap not in mpl.colormaps:
        hint = suggestion(str(cmap), mpl.colormaps)
        raise must_be("cmap", "a Matplotlib colour map, such as 'viridis'", cmap, hint)
    return mpl.colormaps[cmap]


def band_colours(layer: Layer, cmap: Colormap | None) -> Colormap:
    """A colour for each band: evenly along the scale, or with its middle at zero."""
    quantity, edges = layer.quantity, layer.bands[1]
    signed = quantity.kind == "signed" and not has_lobes(quantity)
    if cmap is None:  # The pale part of a ColorBrewer scale, on all of which dark labels read.
        ends = (0.58, 0.04) if has_lobes(quantity) and not quantity.highest else (0.04, 0.58)
        ends = (0.2, 0.8) if signed else (0.48, 0.1) if quantity.discrete else ends
        colours = mpl.colormaps["PuOr" if signed else "YlGnBu"](np.linspace(*ends, 32))
        cmap = LinearSegmentedColormap.from_list("porkchop", colours)
    if signed:
        middles = (edges[1:] + edges[:-1]) / 2
        strength = (np.abs(middles) / (np.abs(middles).max() or 1)) ** 0.75
        return ListedColormap(cmap(0.5 + np.sign(middles) * strength / 2))
    return ListedColormap(cmap(np.linspace(0, 1, len(edges) - 1)))


def new_figure(width: float, height: float, bottom: float = 0.8, top: float = 0.6) -> Figure:
    """A figure that `plt.show()` knows of. Fixed margins, in inches, save laying it out twice."""
    from matplotlib import pyplot

    figure = pyplot.figure(figsize=(width, height), layout="none")
    figure.subplots_adjust(1.2 / width, bottom / height, 1 - 0.35 / width, 1 - top / height)
    return figure


def keep_on_page(bar: Axes) -> None:
    """Widen a fixed right margin if long numbers push a colour bar's label off the figure."""
    figure = bar.figure
    if isinstance(figure, Figure) and figure.get_layout_engine() is None:
        box = bar.get_tightbbox() or bar.bbox
        over = (box.x1 + 0.1 * figure.dpi) / figure.bbox.width - 1
        if 0 < over < 0.2 and bar.get_subplotspec():
            figure.subplots_adjust(right=figure.subplotpars.right - over)


def axes_or_new(ax: Axes | None, width: float = 8.0, height: float = 6.2, top: float = 0.6) -> Axes:
    if ax is None:
        return new_figure(width, height, top=top).subplots()
    if not isinstance(ax, Axes):
        raise must_be("ax", "one Matplotlib Axes", ax)
    return ax


def drawable(text: object) -> str:
    """Users' text as a font and an SVG file can hold it. Its line breaks stay."""
    return escaped(str(text), kept="\n")


def finish(ax: Axes, title: str) -> None:
    """Give an Axes its title, tick size and faint grid."""
    if title:
        ax.set_title(drawable(title), loc="center", y=1.0, **AS_TYPED)
    ax.tick_params(labelsize=SMALL + 1)
    ax.grid(True, color=GREY, alpha=0.18, linewidth=0.5)


def mark_look(best: bool) -> Props:
    """A star for the best transfer, or a dot for another."""
    marker, size = ("*", 12) if best else ("o", 5.5)
    return {"marker": marker, "ms": size, "mfc": "white", "mec": INK, "mew": 0.9, "ls": ""}


def key(owner: Axes | Figure, handles: Sequence[Artist], **options: object) -> Legend:
    """A legend on an Axes or a figure, with its entries shown as typed."""
    look: Props = {"fontsize": SMALL, "framealpha": 0.92, "edgecolor": "#cccccc", "fancybox": False}
    look.update(options)
    legend = owner.legend(handles, [""] * len(handles), **look)
    for text, handle in zip(legend.get_texts(), handles, strict=True):
        text.set(text=drawable(handle.get_label()), **AS_TYPED)
    return legend


def key_under(ax: Axes, handles: Sequence[Artist]) -> float:
    """Put a legend under an Axes, where it hides nothing. Returns the inches that it needs."""
    figure = ax.figure.figure
    columns = _columns(handles, ax.bbox.width / figure.dpi + KEY_OVERHANG)
    under = ax.transAxes + ScaledTranslation(0, -KEY_DROP, figure.dpi_scale_trans)
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": under}
    rows = max(map(len, columns))
    blank = Line2D([], [], linestyle="", label="")
    filled = [entry for column in columns for entry in [*column, *[blank] * rows][:rows]]
    key(ax, filled, ncols=len(columns), frameon=False, borderaxespad=0, **place)
    lines = max(sum(len(_lines(handle)) for handle in column) for column in columns)
    return KEY_DROP + KEY_LINE * (lines + 0.7)


def key_below(ax: Axes, handles: Sequence[Artist]) -> None:
    """Put a legend under the only Axes of a figure, and make room for it."""
    make_foot(ax.figure.figure, key_under(ax, handles))


def make_foot(figure: Figure, inches: float) -> None:
    """Leave so much room under a figure's Axes. Beyond the usual room, the figure grows."""
    before, margins = figure.get_figheight(), figure.subplotpars
    height = before + max(0, inches - max(USUAL_FOOT, margins.bottom * before))
    figure.set_figheight(height)
    figure.subplots_adjust(bottom=inches / height, top=1 - (1 - margins.top) * before / height)


def key_within_slot(axes: Sequence[Axes], handles: Sequence[Artist]) -> None:
    """Put a legend under the first of a caller's Axes, which give up the room that it needs."""
    inches, figure = key_under(axes[0], handles), axes[0].figure.figure
    if figure.get_layout_engine() is None:
        slot, frame = axes[0].get_subplotspec(), axes[0].bbox
        spare = frame.y0 if slot is None or slot.is_last_row() else 0.0
        share = np.clip((inches * figure.dpi - spare) / frame.height, 0, 0.6)
        for ax in axes:
            box = ax.get_position(original=True)
            ax.set_position(Bbox.from_extents(box.x0, box.y0 + share * box.height, *box.p1))
            ax.set_in_layout(True)  # A later `tight_layout` still counts it.


def _lines(handle: Artist) -> list[str]:
    return str(handle.get_label()).split("\n")


def _columns(handles: Sequence[Artist], inches: float) -> list[list[Artist]]:
    """Entries in one row if they fit in this width, or else in two columns, or else in one."""

    def width(column: Sequence[Artist]) -> float:
        return KEY_HANDLE + KEY_LETTER * max(len(line) for one in column for line in _lines(one))

    def height(columns: Sequence[Sequence[Artist]]) -> int:
        return max(sum(len(_lines(one)) for one in column) for column in columns)

    pairs = [[[*handles[:n]], [*handles[n:]]] for n in range(1, len(handles))]
    for columns in [[[one] for one in handles], *sorted(pairs, key=height)]:
        if sum(map(width, columns)) <= inches:
            return columns
    most = max(int((inches - KEY_HANDLE) / KEY_LETTER), 20)
    for handle in handles:
        handle.set_label("\n".join(part for line in _lines(handle) for part in broken(line, most)))
    return [[*handles]]
