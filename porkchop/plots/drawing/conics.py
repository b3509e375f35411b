"""Points along a conic, for drawing. They go by angle, so they need no Kepler's equation."""

import numpy as np
from matplotlib.axes import Axes

from porkchop.base.aliases import Floats

POINTS = 721
FARTHEST = 1e3  # Times the starting distance. An open orbit is cut there, far outside the frame.


def plane_of(r: Floats, v: Floats) -> Floats:
    """Two rows: the unit vector along `r`, and the one a right angle on in the sense of motion."""
    axes = np.array([r, np.cross(np.cross(r, v), r)])
    lengths = np.linalg.norm(axes, axis=1, keepdims=True)
    return np.asarray(axes / np.where(lengths > 0, lengths, 1))


def conic(r: Floats, v: Floats, mu: float, degrees: float | None = None) -> Floats:
    """Positions on the orbit of a state, for `degrees` onward from it or else all the way round."""
    h = np.cross(r, v)
    eccentricity = np.cross(v, h) / mu - r / np.linalg.norm(r)
    first, last = (-180.0, 180.0) if degrees is None else (0.0, degrees)
    angle = np.radians(np.linspace(first, last, POINTS))
    directions = np.column_stack([np.cos(angle), np.sin(angle)]) @ plane_of(r, v)
    closeness = 1 + directions @ eccentricity
    in_reach = closeness * FARTHEST * np.linalg.norm(r) > h @ h / mu
    return np.asarray(directions * (h @ h / mu / np.where(in_reach, closeness, np.nan))[:, None])


def evenly(path: Floats, count: int) -> Floats:
    """`count` points at equal distances along a path in the plane."""
    known = path[np.isfinite(path).all(axis=1)]
    if len(known) < 2:
        return known
    distance = np.append(0, np.cumsum(np.hypot(*np.diff(known, axis=0).T)))
    at = np.linspace(0, distance[-1], count)
    return np.column_stack([np.interp(at, distance, side) for side in known.T])


def add_arrow(ax: Axes, path: Floats, colour: str) -> None:
    """An arrowhead halfway along a path."""
    points = evenly(path, 201)
    if len(points) > 1:
        dx, dy = points[101] - points[99]
        heading = np.degrees(np.arctan2(dy, dx))
        ax.plot(*points[100], marker=(3, 0, heading - 90), markersize=8, color=colour, mew=0)


def frame_square(ax: Axes, points: Floats, margin: float) -> None:
    """Show all these points at equal scales, with `margin` as a share of their extent."""
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    middle, sides = (low + high) / 2, np.array([-1, 1]) * (0.5 + margin) * (high - low).max()
    ax.set(xlim=middle[0] + sides, ylim=middle[1] + sides, aspect="equal")
