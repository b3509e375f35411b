"""What a figure shows once it is drawn, read from its artists' pixel boxes."""

from itertools import combinations

import numpy as np
from matplotlib.contour import ContourSet
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox


def shown(ax):
    """The visible texts inside the frame, after drawing."""
    ax.figure.draw_without_rendering()
    return [text for text in ax.texts if text.get_visible() and text.get_gid() != "assumptions"]


def words(ax):
    return [text.get_text() for text in shown(ax)]


def key_entries(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def box(text):
    """A text's box with its frame, if it has one, but without a leader line."""
    patch = text.get_bbox_patch()
    return patch.get_window_extent() if patch else Text.get_window_extent(text)


def contours(ax, filled):
    return [c for c in ax.collections if isinstance(c, ContourSet) and c.filled == filled]


def hatching(ax):
    (patch,) = (patch for patch in ax.patches if patch.get_hatch())
    return patch


def inside(path, points):
    """Which points a path of several rings holds, holes apart."""
    starts = (path.codes == Path.MOVETO).nonzero()[0]
    rings = map(Path, np.split(path.vertices, starts[1:]))
    return sum(ring.contains_points(points) for ring in rings) % 2 == 1


def assert_tidy(ax):
    """No text meets another, the key or a lone marker, and none leaves the frame."""
    boxes = [(text.get_text(), box(text)) for text in shown(ax)]
    for name, extent in boxes:
        assert ax.bbox.contains(*extent.p0) and ax.bbox.contains(*extent.p1), name
    if ax.get_legend():
        key = ax.get_legend().get_window_extent()
        frame = ax.bbox if key.overlaps(ax.bbox) else ax.figure.bbox
        assert frame.contains(*key.p0) and frame.contains(*key.p1)
        boxes += [("the key", key), ("the axis label", ax.xaxis.label.get_window_extent())]
    for (first, a), (second, b) in combinations(boxes, 2):
        assert not a.overlaps(b), (first, second)
    for line in ax.lines:
        if len(line.get_xydata()) == 1:
            centre = ax.transData.transform(line.get_xydata()[0])
            radius = 0.4 * line.get_markersize() * ax.figure.dpi / 72
            marker = Bbox([centre - radius, centre + radius])
            assert not [name for name, extent in boxes if extent.overlaps(marker)]


def tick_labels(axis):
    """The labels of the ticks in view, checked not to touch."""
    axis.get_majorticklabels()  # Places and words the ticks.
    low, high = sorted(axis.get_view_interval())
    ticks = axis.get_major_ticks(len(axis.get_majorticklocs()))
    labels = [tick.label1 for tick in ticks if low <= tick.get_loc() <= high]
    for a, b in combinations(labels, 2):
        assert not a.get_window_extent().overlaps(b.get_window_extent()), (a, b)
    return [label.get_text() for label in labels]
