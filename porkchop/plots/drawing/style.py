"""The figures' shared look. It is set on each artist, never in Matplotlib's global settings."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from porkchop.base.aliases import Floats
from porkchop.base.errors import PorkchopError, suggestion
from porkchop.plots.charts.chart import Scale

INK = "#1a1a1a"
GREY = "#666666"
# Okabe and Ito's colours, which stay apart under each kind of colour blindness.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
MARKERS = "osD^vP"
SMALL = 8.0  # Points, for labels, notes and keys.
KEY_LETTERS = 85  # A key with more takes two columns in place of one row.
KEY_DROP = 0.72  # Inches from a map down to its key, past the dates and their label.
KEY_LINE = 0.17  # Inches for each line of a key.
AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}
TRACK: dict[str, Any] = {"color": INK, "linewidth": 2.2, "solid_capstyle": "butt"}
SHADE: dict[str, Any] = {
    "facecolor": (0.92, 0.92, 0.92, 0.72),
    "edgecolor": (0.4, 0.4, 0.4, 0.35),
    "hatch": "\\\\",
}

# The pale part of a ColorBrewer scale, so that dark lines and labels read on all of it.
_SCALES = {
    "cost": ("YlGnBu", 0.58, 0.04),
    "signed": ("PuOr", 0.2, 0.8),
    "category": ("YlGnBu", 0.48, 0.1),
}


def colour_map(scale: Scale, cmap: str | Colormap | None = None) -> Colormap:
    """The caller's colour map, or the one that suits this kind of quantity."""
    if cmap is None:
        name, start, stop = _SCALES.get(scale, ("YlGnBu", 0.04, 0.58))
        colours = mpl.colormaps[name](np.linspace(start, stop, 32))
        return LinearSegmentedColormap.from_list(f"porkchop {scale}", colours)
    if isinstance(cmap, Colormap):
        return cmap
    if not isinstance(cmap, str) or cmap not in mpl.colormaps:
        raise PorkchopError(
            f"cmap must be a Matplotlib colour map or its name, such as 'viridis', not {cmap!r}."
            + suggestion(str(cmap), mpl.colormaps)
        )
    return mpl.colormaps[cmap]


def band_colours(cmap: Colormap, edges: Floats, *, signed: bool) -> Colormap:
    """A colour for each band: evenly along the scale, or with its middle at zero."""
    if signed:
        middles = (edges[1:] + edges[:-1]) / 2
        strength = (np.abs(middles) / (np.abs(middles).max() or 1)) ** 0.75
        return ListedColormap(cmap(0.5 + np.sign(middles) * strength / 2))
    return ListedColormap(cmap(np.linspace(0, 1, len(edges) - 1)))


def new_figure(width: float, height: float, layout: Any = "none") -> Figure:
    """A figure that `plt.show()` and notebooks know of, with its size in inches."""
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout=layout)


def axes_or_new(
    ax: Axes | None, width: float = 8.0, height: float = 6.2, top: float = 0.45
) -> Axes:
    """The caller's Axes, or new ones. Their margins are fixed, which saves laying out twice."""
    if ax is None:
        margins = {"left": 1.2 / width, "right": 1 - 0.35 / width}
        margins |= {"bottom": 0.8 / height, "top": 1 - top / height}
        figure = new_figure(width, height)
        figure.subplots_adjust(**margins)
        return figure.subplots()
    if not isinstance(ax, Axes):
        raise PorkchopError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}.")
    return ax


def finish(ax: Axes, title: str) -> None:
    """Give an Axes its title, tick size and faint grid."""
    if title:
        ax.set_title(title, loc="center", **AS_TYPED)
    ax.tick_params(labelsize=SMALL + 1)
    ax.grid(True, color=GREY, alpha=0.18, linewidth=0.5)


def mark(ax: Axes, point: tuple[float, float], best: bool) -> Line2D:
    """A star for the best transfer, or a dot for another."""
    return ax.plot(*point, zorder=6.5, **mark_look(best))[0]


def mark_look(best: bool) -> dict[str, Any]:
    marker, size = ("*", 12) if best else ("o", 5.5)
    return {"marker": marker, "ms": size, "mfc": "white", "mec": INK, "mew": 0.9, "ls": ""}


def key(owner: Any, handles: list[Any], **options: Any) -> Any:
    """A legend on an Axes or a figure, with its entries shown as typed."""
    look = {"fontsize": SMALL, "framealpha": 0.92, "edgecolor": "#cccccc", "fancybox": False}
    legend = owner.legend(handles, [""] * len(handles), **look | options)
    for text, handle in zip(legend.get_texts(), handles, strict=True):
        text.set(text=handle.get_label(), **AS_TYPED)
    return legend


def key_below(ax: Axes, handles: list[Any]) -> None:
    """Put a key under the only Axes of a figure, where it hides nothing, and make room for it."""
    figure = ax.figure.figure
    labels = [handle.get_label().split("\n") for handle in handles]
    letters = sum(max(map(len, label)) for label in labels)
    columns = len(labels) if letters <= KEY_LETTERS else 2
    lines = max(map(np.sum, np.array_split([len(label) for label in labels], columns)))
    room = (KEY_DROP + KEY_LINE * (lines + 0.7)) / figure.get_figheight()
    figure.subplots_adjust(bottom=min(room, 0.6))
    under = ax.transAxes + ScaledTranslation(0, -KEY_DROP, figure.dpi_scale_trans)
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": under}
    key(ax, handles, ncols=columns, frameon=False, borderaxespad=0, **place)
