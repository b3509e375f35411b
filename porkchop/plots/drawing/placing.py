"""Finding room for text inside an Axes.

Room depends on the Axes' final size and limits, which a layout engine, a resized window or a zoom
may change. So text is placed as the figure is drawn. Boxes are rows of (left, bottom, right, top),
in points from the Axes' lower left corner.
"""

from collections.abc import Callable, Sequence
from typing import Final, Literal, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.legend import Legend
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Affine2D, Transform
from numpy.typing import ArrayLike

from porkchop.base.aliases import Floats, Mask
from porkchop.plots.drawing import style

MARGIN = 2.0  # Points kept clear around each piece of text.
MARKER_RADIUS = 6.0
NOTE_PADDING = 3.0
FULL = 100  # A box over this many points of scenery has a clutter of 1.
GAPS = (0, 8, 16, 26, 38, 52, 68, 86, 106, 124, 142, 165, 195, 235)  # From a marker to its note.
CORNERS: Final = ("upper left", "lower right", "upper right", "lower left")
LEADER: style.Props = {"arrowstyle": "-", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 4}

Kind = Literal["plain", "boxed", "hanging", "pointing"]
# For each box, how much it would hide: from 0, nothing, to about 1.
Clutter = Callable[[Floats], Floats]


def boxes_around(centres: ArrayLike, half_size: ArrayLike) -> Floats:
    middle = np.reshape(centres, (-1, 2))
    return np.hstack([middle - half_size, middle + half_size])


def overlaps(boxes: Floats, others: Floats) -> Mask:
    """Whether each of `boxes` (rows) meets each of `others` (columns)."""
    a, b = boxes.T[:, :, None], others.T[:, None, :]
    return np.asarray((a[0] < b[2]) & (b[0] < a[2]) & (a[1] < b[3]) & (b[1] < a[3]))


def crossings(start: Floats, ends: Floats, lines: Floats) -> Mask:
    """Whether the line from `start` to each of `ends` crosses any of `lines`, pairs of points."""

    def side(origin: Floats, tip: Floats, point: Floats) -> Floats:
        u, v = tip - origin, point - origin
        return np.asarray(u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0])

    end, a, b = ends[:, None], lines[:, 0], lines[:, 1]
    apart = side(start, end, a) * side(start, end, b) < 0
    return np.asarray((apart & (side(a, b, start) * side(a, b, end) < 0)).any(axis=1))


class Space:
    """An Axes' frame, and the boxes and leader lines already in it."""

    def __init__(self, ax: Axes, renderer: RendererBase) -> None:
        self.ax, self.renderer = ax, renderer
        self.from_pixels = Affine2D().translate(*-ax.bbox.p0).scale(72 / ax.figure.dpi)
        self.from_data = cast(Transform, (ax.transData + self.from_pixels).frozen())
        self.size: Floats = self.from_pixels.transform(ax.bbox.p1)
        self.taken: Floats = np.empty((0, 4))
        self.leaders: Floats = np.empty((0, 2, 2))

    def size_of(self, text: Text) -> Floats:
        """Width and height of a text, without any leader line."""
        text.set_visible(True)
        box = Text.get_window_extent(text, self.renderer)
        return np.array(box.transformed(self.from_pixels).size)

    def shows(self, point: ArrayLike) -> bool:
        """Whether a data point is in the frame or on it."""
        at = self.from_data.transform(np.ravel(point))
        return bool(((at > -1) & (at < self.size + 1)).all())

    def is_free(self, boxes: Floats) -> Mask:
        inside = (boxes[:, :2] >= 0).all(axis=1) & (boxes[:, 2:] <= self.size).all(axis=1)
        return np.asarray(inside & ~overlaps(boxes, self.taken).any(axis=1))

    def take(self, boxes: Floats) -> None:
        self.taken = np.vstack([self.taken, boxes])

    def take_markers(self, points: ArrayLike, radius: float = MARKER_RADIUS) -> None:
        self.take(boxes_around(self.from_data.transform(np.reshape(points, (-1, 2))), radius))


def box_sums(x: Floats, y: Floats, weights: Floats | Mask) -> Clutter:
    """A function that sums the `weights`, given at increasing `x` and `y`, inside each box."""
    table = np.zeros((len(x) + 1, len(y) + 1))
    table[1:, 1:] = weights
    for axis in (0, 1):
        np.cumsum(table, axis, out=table)

    def total(boxes: Floats) -> Floats:
        left, right = np.searchsorted(x, boxes[:, ::2].T)
        low, high = np.searchsorted(y, boxes[:, 1::2].T)
        sums = table[right, high] - table[left, high] - table[right, low] + table[left, low]
        return np.asarray(np.maximum(sums, 0))

    return total


class Arranger(Artist):
    """Calls `arrange` before the rest of an Axes is drawn, if its size or limits have changed."""

    zorder = -1e9

    def __init__(self, ax: Axes, arrange: Callable[[Space], None]) -> None:
        super().__init__()
        self._ax, self._arrange = ax, arrange
        self._view: tuple[float, ...] = ()
        self.set_in_layout(False)
        ax.add_artist(self)

    def draw(self, renderer: RendererBase) -> None:
        space = Space(self._ax, renderer)
        view = (*space.size.round(1), *self._ax.viewLim.extents)
        if view != self._view:
            self._view = view
            self._arrange(space)


class Note:
    """Text about a point, joined to it by a leader line when it has to stand further off.

    A "hanging" note reads upward, and stands under its point if it can. A "pointing" one always has
    a leader, as a "boxed" one does.
    """

    def __init__(
        self, ax: Axes, point: ArrayLike, text: str, kind: Kind = "plain", colour: str = style.INK
    ) -> None:
        boxed = kind == "boxed"
        self.hanging, self.pointing = kind == "hanging", boxed or kind == "pointing"
        self.point = np.asarray(point, dtype=np.float64)
        self.rivals: Sequence[Floats] = ()  # Other notes' points, to stand away from.
        self.wordings = list(dict.fromkeys([text, text.partition("\n")[0]]))
        frame = {"boxstyle": f"square,pad={NOTE_PADDING / style.SMALL}", "linewidth": 0.5}
        self.padding = NOTE_PADDING if boxed else 0.0
        self.artist: Annotation = ax.annotate(
            text,
            tuple(self.point),
            (0, 0),
            textcoords="offset points",
            multialignment="left",
            fontsize=style.SMALL,
            color=colour,
            rotation=90 * self.hanging,
            bbox=frame | {"facecolor": "white", "edgecolor": style.GREY} if boxed else None,
            arrowprops=LEADER | {"color": colour},
            annotation_clip=False,
            zorder=6,
            **style.LABEL,
        )

    def place(self, space: Space, clutter: Clutter) -> None:
        """Stand near the point, hiding little; failing that say less; failing that, nothing."""
        anchor = space.from_data.transform(self.point)
        for text in self.wordings if space.shows(self.point) else ():
            self.artist.set_text(text)
            half = space.size_of(self.artist) / 2 + self.padding + MARGIN
            small = half.prod() * 4 < space.size.prod() / 12
            if small and self._settle(space, clutter, anchor, half):
                return
        self.artist.set_visible(False)

    def _settle(self, space: Space, clutter: Clutter, anchor: Floats, half: Floats) -> bool:
        turn = np.linspace(0, 2 * np.pi, 32, endpoint=False)
        rays = np.column_stack([np.cos(turn), np.sin(turn)])
        with np.errstate(divide="ignore"):
            touching = ((half + MARKER_RADIUS + 0.1) / np.abs(rays)).min(axis=1)
        gaps = np.array(GAPS[self.pointing :])
        centres = (anchor + rays * (touching + gaps[:, None])[..., None]).reshape(-1, 2)
        boxes = boxes_around(centres, half)
        gap = np.repeat(gaps, len(rays))

        along = np.linspace(0, 1, 24)[:, None]
        leaders = anchor + along * (centres - anchor)[:, None]
        others = space.taken[~overlaps(boxes_around(anchor, 0.1), space.taken)[0]]
        hits = overlaps(boxes_around(leaders, 1.0), others)
        met = np.asarray(hits.reshape(len(boxes), len(along), len(others)).any(axis=1))
        is_text = (others[:, 2:] - others[:, :2]).max(axis=1) > 2.5 * MARKER_RADIUS
        cost = gap / 320 + clutter(boxes) + 0.7 * met.any(axis=1) + 2 * met[:, is_text].any(axis=1)
        cost += 2 * crossings(anchor, centres, space.leaders)
        cost += np.hypot(*(centres - anchor).T) / 2000  # Side on is nearer than corner on.
        for rival in self.rivals:
            toward = space.from_data.transform(rival) - anchor
            facing = rays @ toward / (np.hypot(*toward) or 1)
            cost += 0.5 * np.tile(facing.clip(0), len(gaps)) / len(self.rivals)
        cost += self.hanging * np.tile(1 + rays[:, 1], len(gaps))
        cost[~space.is_free(boxes)] = np.inf
        best = int(cost.argmin())
        if np.isinf(cost[best]):
            return False
        self.artist.xyann = tuple(centres[best] - anchor)
        assert self.artist.arrow_patch is not None
        self.artist.arrow_patch.set_visible(bool(gap[best]))
        space.take(np.vstack([boxes[best], boxes_around(leaders[best], 1.5)]))
        space.leaders = np.vstack([space.leaders, [[anchor, centres[best]]]])
        return True


def place_notes(space: Space, clutter: Clutter, notes: Sequence[Note], key: Legend | None) -> None:
    """Move the key to the corner where it hides least, then place the notes."""
    if key is not None and key is space.ax.get_legend():
        boxes = np.empty((len(CORNERS), 4))
        for index in range(len(CORNERS)):
            key.set_loc(CORNERS[index])
            box = key.get_window_extent(space.renderer)
            boxes[index] = box.transformed(space.from_pixels).extents
        covers = overlaps(boxes, space.taken).any(axis=1)
        best = int((clutter(boxes).round(2) + 10 * covers).argmin())
        key.set_loc(CORNERS[best])
        space.take(boxes[best] + MARGIN * np.array([-1, -1, 1, 1]))
    for note in notes:
        note.place(space, clutter)


def arrange_notes(
    ax: Axes,
    notes: Sequence[Note],
    scenery: ArrayLike,
    legend: Legend | None = None,
    markers: ArrayLike = (),
    insets: Sequence[Axes] = (),
) -> None:
    """Keep notes and a legend off each other, `markers` and `insets`, and try to for `scenery`."""

    def arrange(space: Space) -> None:
        space.take_markers([note.point for note in notes])
        space.take_markers(markers, 4)
        for inset in insets:
            box = inset.get_tightbbox(space.renderer) or inset.bbox
            space.take(np.array(box.transformed(space.from_pixels).extents))
        x, y = space.from_data.transform(np.reshape(scenery, (-1, 2))).T
        edges = [np.linspace(0, side, 129) for side in space.size]
        across, up = ((e[1:] + e[:-1]) / 2 for e in edges)
        hidden = box_sums(across, up, np.histogram2d(x, y, edges)[0])
        place_notes(space, lambda boxes: np.sqrt(hidden(boxes) / FULL), notes, legend)

    Arranger(ax, arrange)
