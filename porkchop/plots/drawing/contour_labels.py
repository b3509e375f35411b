"""Labels along contour lines: on straight, roomy stretches, off the ridge and each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.path import Path

from porkchop.base.aliases import Floats
from porkchop.plots.charts.chart import Layer
from porkchop.plots.drawing import style
from porkchop.plots.drawing.placing import MARGIN, Clutter, Space, boxes_around
from porkchop.text.values import with_unit

STRIDE = 2.0  # Points between the places tried along a line.
STRAIGHT = 0.94  # The least ratio of chord to arc under a label.
REPEAT_DISTANCE = 130.0  # Points between two labels of one level.
COPIES = 2  # Of each level's label, at most.
GAP, SIGN_GAP = 2.0, 4.5  # Points from a label to its line, and more where that may seem a sign.
TAIL = 9.0  # Points of line beyond each end of a label. A shorter stub would read as a minus sign.
_CORNERS = np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)])  # Clockwise, so that they cut holes.
_PROBES = np.array([(along, across) for along in (-1, 0, 1) for across in (-1, 1)])


class _Places(NamedTuple):
    """Where one level's label could stand: centres, unit tangents, boxes and merits."""

    centres: Floats
    tangents: Floats
    boxes: Floats
    merit: Floats
    half: Floats


class LineLabels:
    """The labels of one layer's contours."""

    def __init__(
        self, ax: Axes, lines: ContourSet, layer: Layer, colour: str, unit: str, backed: bool
    ) -> None:
        self.lines, self.layer, self.guide = lines, layer, layer.quantity.kind == "duration"
        look: style.Props = style.LABEL | {"size": style.SMALL - 0.5, "color": colour, "zorder": 5}
        if backed:
            look["bbox"] = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.8}
        self._gap = SIGN_GAP if layer.levels[0] < 0 else GAP
        words = (with_unit(layer.line_text(level), unit, short=True) for level in lines.levels)
        copies = range(1 if self.guide else COPIES)
        self.texts = [[ax.text(0, 0, one, visible=False, **look) for _ in copies] for one in words]

    def places(self, index: int, space: Space, x: Floats, y: Floats, ridge: Clutter) -> _Places:
        """The valid places for level `index`, on a map whose cells stand at `x` and `y` points."""
        self.texts[index][0].set_rotation(0)
        half = space.size_of(self.texts[index][0]) / 2 + (self._gap, 0)
        pieces = self.lines.get_paths()[index].to_polygons(closed_only=False)
        stretches = [_stretches(space.from_data.transform(p), half[0], space.size) for p in pieces]
        start, middle, end = np.concatenate([np.empty((3, 0, 2)), *stretches], axis=1)
        chord = np.hypot(*(end - start).T)
        straight = chord >= STRAIGHT * 2 * half[0]
        tangents = (end - start)[straight] / chord[straight, None]
        tangents[tangents[:, 0] < 0] *= -1
        centres = (middle / 2 + (start + end) / 4)[straight]
        extent = np.abs(tangents) * half[0] + np.abs(tangents[:, ::-1]) * half[1]
        boxes = boxes_around(centres, extent + MARGIN / 2)

        # Under the label the field must stay short of the levels on either side.
        probes = _spread(centres, tangents, _PROBES * (half - (self._gap - 1.5, 0)) * (1, 0.8))
        under = _interpolated(self.layer.values, x, y, probes)
        levels = self.layer.levels
        at = int(np.searchsorted(levels, np.asarray(self.lines.levels)[index]))
        padded = np.pad(levels, 1, "reflect", reflect_type="odd")
        below, above = padded[[at, at + 2]] if len(levels) > 1 else (-np.inf, np.inf)
        crowding = np.ptp(under, axis=1) / (above - below)
        roomy = (under.min(axis=1) > below) & (under.max(axis=1) < above)
        # And the line must pass under it only once, which it does not at the tip of a lobe.
        higher = under > levels[at]
        roomy &= (higher[:, ::2] != higher[:, 1::2]).all(axis=1)
        on_ridge = ridge(boxes) > 0
        valid = roomy & (self.guide | ~on_ridge)

        merit = 8 * chord[straight] / (2 * half[0]) + 0.4 * tangents[:, 0] - crowding
        if (
            self.guide
        ):  # Straight, parallel lines: label them in a column, off the ridge if possible.
            merit = centres[:, 0] / 20 - 1000 * on_ridge
        return _Places(centres[valid], tangents[valid], boxes[valid], merit[valid], half)


def place_labels(
    families: Sequence[LineLabels], space: Space, x: Floats, y: Floats, ridge: Clutter
) -> Floats:
    """Give each level one label, then more where there is room. Returns the labels' corners."""
    levels = [
        (texts, family.places(index, space, x, y, ridge))
        for family in families
        for index, texts in enumerate(family.texts)
    ]
    levels.sort(key=lambda level: len(level[1].merit))  # Those with least choice go first.
    to_data = space.from_data.inverted()
    corners = []
    for turn in range(COPIES):
        for texts, places in levels:
            if turn >= len(texts):
                continue
            free = space.is_free(places.boxes + 3 * turn * np.array([-1, -1, 1, 1]))
            merit = np.where(free, places.merit, -np.inf)
            texts[turn].set_visible(bool(np.isfinite(merit).any()))
            if not texts[turn].get_visible():
                continue
            best = int(merit.argmax())
            centre, tangent = places.centres[best], places.tangents[best]
            angle = np.degrees(np.arctan2(tangent[1], tangent[0]))
            texts[turn].set(position=to_data.transform(centre), rotation=angle)
            space.take(places.boxes[best])
            places.merit[np.hypot(*(places.centres - centre).T) < REPEAT_DISTANCE] = -np.inf
            corners.append(_spread(centre[None], tangent[None], _CORNERS * places.half)[0])
    return np.reshape(corners, (-1, 4, 2))


def frame_without(holes: Floats) -> Path:
    """The unit square less these clockwise quadrilaterals, to clip lines out from under labels."""
    rings = [np.array([(0, 0), (1, 0), (1, 1), (0, 1)]), *holes]
    return Path.make_compound_path(*(Path([*ring, ring[0]], closed=True) for ring in rings))


def _stretches(line: Floats, reach: float, frame: Floats) -> Floats:
    """The start, middle and end of stretches `2 reach` long, all along a line: shape (3, n, 2)."""
    distance = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
    stride = max(STRIDE, distance[-1] / 5000)  # A deep zoom makes a line miles long.
    at = np.arange(reach + TAIL, distance[-1] - reach - TAIL, stride)
    at = at + np.array([[-reach], [0], [reach]])
    points = np.stack([np.interp(at, distance, side) for side in line.T], axis=-1)
    return points[:, ((points[1] > 0) & (points[1] < frame)).all(axis=1)]


def _spread(centres: Floats, tangents: Floats, offsets: Floats) -> Floats:
    """Points at `offsets` (along, across) from each centre: shape (centres, offsets, 2)."""
    normals = tangents[:, ::-1] * (-1, 1)
    return centres[:, None] + offsets[:, :1] * tangents[:, None] + offsets[:, 1:] * normals[:, None]


def _interpolated(values: Floats, x: Floats, y: Floats, points: Floats) -> Floats:
    """Bilinear values at `points`, on a map whose cells stand at increasing `x` and `y`."""
    (i, u), (j, v) = (
        np.divmod(np.interp(at, axis, np.arange(len(axis))) * (1 - 1e-12), 1)
        for axis, at in ((x, points[..., 0]), (y, points[..., 1]))
    )
    i, j = i.astype(np.intp), j.astype(np.intp)
    low, high = ((1 - u) * values[i, k] + u * values[i + 1, k] for k in (j, j + 1))
    return np.asarray((1 - v) * low + v * high)
