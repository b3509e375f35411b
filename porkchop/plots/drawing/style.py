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
from matplotlib.transforms import ScaledTranslation

from porkchop.base.characters import escaped
from porkchop.base.errors import must_be, suggestion
from porkchop.plots.charts.chart import Layer, has_lobes

Props: TypeAlias = dict[str, Any]  # An artist's properties, which Matplotlib leaves untyped.

INK = "#1a1a1a"
GREY = "#666666"
# Okabe and Ito's colours, which stay apart under each kind of colour blindness.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
MARKERS = "osD^vP"
SMALL = 8.0  # Points, for labels, notes and keys.
KEY_LETTERS = 85  # A key with more takes two columns in place of one row.
KEY_DROP = 0.72  # Inches from a map down to its key, past the dates and their label.
KEY_LINE = 0.17  # Inches for each line of a key.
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
        ax.set_title(drawable(title), loc="center", **AS_TYPED)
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


def key_below(ax: Axes, handles: Sequence[Artist]) -> None:
    """Put a key under the only Axes of a figure, where it hides nothing, and make room for it."""
    figure = ax.figure.figure
    labels = [str(handle.get_label()).split("\n") for handle in handles]
    letters = sum(max(map(len, label)) for label in labels)
    columns = len(labels) if letters <= KEY_LETTERS else 2
    lines = max(map(np.sum, np.array_split([len(label) for label in labels], columns)))
    room = (KEY_DROP + KEY_LINE * (lines + 0.7)) / figure.get_figheight()
    figure.subplots_adjust(bottom=min(room, 0.6))
    under = ax.transAxes + ScaledTranslation(0, -KEY_DROP, figure.dpi_scale_trans)
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": under}
    key(ax, handles, ncols=columns, frameon=False, borderaxespad=0, **place)
