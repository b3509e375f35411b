"""Orbits, arcs and marked points in a plane, with an inset where their middle is too small."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Rectangle

from porkchop.base.aliases import Floats
from porkchop.plots.drawing import style
from porkchop.plots.drawing.conics import add_arrow, evenly, frame_square
from porkchop.plots.drawing.placing import Note, arrange_notes

WIDEST_ORBIT = 1.6  # Times the path's own width. A wider orbit is left to run out of the frame.
NEIGHBOURS = 2.6  # Times the innermost point's distance: so far do the inner points reach.
CRUSHED, LOST = 0.13, 0.04  # Of the frame's width. So near the centre, several points or one.
INSET = 0.36  # Of the frame's side, for an inset in its corner.
INSET_PAD = 0.025, 0.075  # From the frame to such an inset, without and with its tick labels.
ROW = 13.0  # Points from one row of a list to the next.
DISC = "#e4e9ee"
PATH: style.Props = {"color": style.INK, "linewidth": 1.6, "solid_capstyle": "round"}
SUN: style.Props = {"marker": "o", "ms": 7, "mfc": "#f0c530", "mec": style.INK, "mew": 0.5}


class DrawnOrbit(NamedTuple):
    """A body's orbit. One with no `label` is not drawn."""

    points: Floats
    colour: str
    label: str


class DrawnArc(NamedTuple):
    """A coast, and the part of it that has the arrow."""

    points: Floats
    pointed: Floats


class Spot(NamedTuple):
    """A marked point, and the lines of its note. One that is not `met` lies off the path."""

    point: Floats
    lines: Sequence[str]
    look: style.Props
    met: bool = True


@dataclass(frozen=True)
class Scene:
    """What a path's figure shows. `radius` is that of the `centre`, and None for the Sun."""

    orbits: Sequence[DrawnOrbit]
    arcs: Sequence[DrawnArc]
    spots: Sequence[Spot]
    centre: str
    radius: float | None

    @property
    def path(self) -> Floats:
        """All that must be in view."""
        spots = [spot.point for spot in self.spots]
        return np.vstack([*(evenly(arc.points, 400) for arc in self.arcs), spots, (0, 0)])

    @property
    def extent(self) -> Floats:
        """The path, and the orbits that are small enough to show whole."""
        path = self.path
        widest = WIDEST_ORBIT * np.ptp(path, axis=0).max()
        orbits = (orbit.points for orbit in self.orbits)
        return np.vstack([path, *(each for each in orbits if np.ptp(each, axis=0).max() < widest)])

    @property
    def inner(self) -> float:
        """The half-width of an inset about the centre, or 0 if none is needed."""
        width = np.ptp(self.extent, axis=0).max()
        radii = np.array([np.hypot(*spot.point) for spot in self.spots if spot.met])
        small = radii[radii <= CRUSHED * width]
        if len(small) < 2:
            return float(2.2 * small[0]) if len(small) and small[0] < LOST * width else 0.0
        reach = max(NEIGHBOURS * small.min(), np.sort(small)[1])
        near = small[small <= reach].max()
        # Arcs from one of these points to another, such as a resonant orbit, are shown whole.
        loops = [
            np.abs(arc).max()
            for arc, _ in self.arcs
            if np.hypot(*arc[[0, -1]].T).max() < 1.01 * near
            or (np.allclose(arc[0], arc[-1]) and np.abs(arc).max() < NEIGHBOURS * near)
        ]
        return float(1.15 * min(max([near, *loops]), NEIGHBOURS * near))

    def draw(self, ax: Axes, hidden: float = 0.0, small: bool = False) -> list[Artist]:
        """Returns the legend's handles. Within `hidden` of the centre, an inset has the details."""
        handles: list[Artist] = []
        if self.radius is None:
            look = SUN | {"ms": 2.5} if hidden else SUN
            ax.plot(0, 0, zorder=1.9, **look)
            handles.append(Line2D([], [], ls="", label=self.centre, **SUN))
        else:
            ax.add_patch(Circle((0, 0), self.radius, fc=DISC, ec=style.GREY, lw=0.5))
            ax.plot(0, 0, "+", color=style.GREY, ms=3 if hidden else 6)
            disc: style.Props = {"marker": "o", "ms": 7, "mfc": DISC, "mec": style.GREY, "mew": 0.5}
            handles.append(Line2D([], [], ls="", label=self.centre, **disc))
        for points, colour, label in self.orbits:
            if label:
                handles += ax.plot(*points.T, color=colour, linewidth=0.9, label=label)
        for arc in self.arcs:
            within = np.nanmax(np.abs(arc.points)) < hidden
            thin = 0.7 if within else 1.1 if small or len(self.arcs) > 6 else PATH["linewidth"]
            (line,) = ax.plot(*arc.points.T, **PATH)
            line.set_linewidth(thin)
            if not within:
                add_arrow(ax, _in_view(ax, arc.pointed), style.INK)
        for spot in self.spots:
            crushed = np.abs(spot.point).max() < hidden
            ax.plot(
                *spot.point,
                zorder=3.5 + spot.met,
                **spot.look | {"ms": 2.5} if crushed else spot.look,
            )
        return handles

    def scenery(self) -> Floats:
        """Points along everything drawn, for notes to keep off."""
        arcs = [evenly(arc.points, 900) for arc in self.arcs]
        drawn = [*arcs, *(orbit.points[::6] for orbit in self.orbits)]
        if self.radius:
            across = np.linspace(-self.radius, self.radius, 20)
            drawn.append(np.reshape(np.meshgrid(across, across), (2, -1)).T)
        return np.vstack(drawn)


def draw_with_notes(ax: Axes, scene: Scene, extras: Sequence[Artist]) -> None:
    """Each point has its note beside it. `extras` are more entries for the legend."""
    frame_square(ax, scene.extent, margin=0.16)
    insets = [_corner_inset(ax, scene)] if scene.inner else []
    handles = [*scene.draw(ax, scene.inner), *extras]
    names, texts = [s.lines[0] for s in scene.spots], ["\n".join(s.lines) for s in scene.spots]
    if sum(s.met and np.abs(s.point).max() < scene.inner for s in scene.spots) > 1:
        names = [str(number) for number in range(1, len(names) + 1)]  # The inset has little room.
        texts = [f"{number}. {text}" for number, text in zip(names, texts, strict=True)]
    notes = [
        Note(ax, point, text, "boxed") if met else Note(ax, point, text, colour=style.GREY)
        for (point, _, _, met), text in zip(scene.spots, texts, strict=True)
        if met or np.abs(point).max() > scene.inner
    ]
    for inset in insets:
        _draw_inset(ax, inset, scene, names)
    arrange_notes(ax, notes, scene.scenery(), style.key(ax, handles), [(0, 0)], insets)


def draw_with_list(ax: Axes, scene: Scene, extras: Sequence[Artist]) -> None:
    """The points are numbered, and their notes listed to the right of `ax`, under any inset."""
    frame_square(ax, scene.extent, margin=0.07)
    numbers = [str(n) for n in range(1, len(scene.spots) + 1)]
    height = (len(numbers) + 1) * ROW / (72 * ax.bbox.height / ax.figure.dpi)
    side, top, insets = min(0.88 - height, 0.7), 1.0, []
    if scene.inner and side >= INSET:
        inset, top = ax.inset_axes((1.13, 1 - side, side, side)), 0.89 - side
        inset.set(xlabel=ax.get_xlabel().partition(",")[0], ylabel=ax.get_ylabel())
        _draw_inset(ax, inset, scene, numbers)
    elif scene.inner:
        insets.append(_corner_inset(ax, scene))
        _draw_inset(ax, insets[0], scene, numbers)
    handles = [*scene.draw(ax, scene.inner), *extras]
    notes = [
        Note(ax, spot.point, number, "pointing")
        for spot, number in zip(scene.spots, numbers, strict=True)
        if np.abs(spot.point).max() > scene.inner
    ]
    arrange_notes(ax, notes, scene.scenery(), style.key(ax, handles), [(0, 0)], insets)
    rows = [(number, *spot.lines) for number, spot in zip(numbers, scene.spots, strict=True)]
    _write_list(ax.inset_axes((1.05, 0, 0.9, top), gid="events"), rows)


def _in_view(ax: Axes, points: Floats) -> Floats:
    """The first stretch of a curve that lies in the frame."""
    inside = np.asarray(((points >= ax.viewLim.min) & (points <= ax.viewLim.max)).all(axis=1))
    start = int(inside.argmax())
    return points[start:][np.logical_and.accumulate(inside[start:])]


def _corner_inset(ax: Axes, scene: Scene) -> Axes:
    """Axes in a corner that the path leaves empty. The frame grows until there is one."""
    low, side, path = np.array(ax.viewLim.min), ax.viewLim.width, scene.path
    for growth, corner in product(np.linspace(1, 2, 21), ((1, 1), (1, 0), (0, 0), (0, 1))):
        far = np.array(corner, bool)
        start = np.where(far, low, low - (growth - 1) * side)
        place = np.where(far, 1 - INSET - INSET_PAD[0], INSET_PAD[1])
        apart = np.abs((path - start) / (growth * side) - place - INSET / 2)
        if (apart.max(axis=1) > INSET / 2 + 0.1).all():
            break
    ax.set(xlim=start[0] + [0, growth * side], ylim=start[1] + [0, growth * side])
    return ax.inset_axes((place[0], place[1], INSET, INSET))


def _draw_inset(ax: Axes, inset: Axes, scene: Scene, names: Sequence[str]) -> None:
    """Enlarge the middle of the scene, and outline that part on `ax`."""
    half = scene.inner
    outline: style.Props = {"fill": False, "ec": style.GREY, "lw": 0.6, "ls": "--", "zorder": 3}
    ax.add_patch(Rectangle((-half, -half), 2 * half, 2 * half, **outline))
    inset.set(xlim=(-half, half), ylim=(-half, half), aspect="equal", gid="inset")
    inset.spines[:].set(color=style.GREY, linestyle="--")
    scene.draw(inset, small=True)
    inset.locator_params(nbins=5)
    inset.tick_params(labelsize=style.SMALL - 1, length=2, pad=2)
    for label in (inset.xaxis.label, inset.yaxis.label):
        label.set_fontsize(style.SMALL)
    notes = [
        Note(inset, spot.point, name, "pointing" if name.isdigit() else "plain")
        for spot, name in zip(scene.spots, names, strict=True)
        if np.abs(spot.point).max() <= half
    ]
    arrange_notes(inset, notes, scene.scenery(), markers=[(0, 0)])


def _write_list(ax: Axes, rows: Sequence[Sequence[str]]) -> None:
    """Rows of cells in columns, from the top of `ax`, set smaller if they would not fit."""
    ax.set_axis_off()
    ax.set_navigate(False)
    table = [[*row, *[""] * (max(map(len, rows)) - len(row))] for row in rows]
    letters = np.array([[len(cell) for cell in row] for row in table]).max(axis=0)
    starts = np.append(0, np.cumsum(0.6 * style.SMALL * letters + 10))
    room = np.array(ax.get_position().size) * ax.figure.bbox.size * 72 / ax.figure.dpi
    scale = min(1.1, room[0] / starts[-1], room[1] / (ROW * len(rows)))
    look: style.Props = {"xycoords": "axes fraction", "textcoords": "offset points"}
    for line, row in enumerate(table, 1):
        for start, cell in zip(starts, row, strict=False):
            at = scale * start, scale * (3 - ROW * line)
            ax.annotate(cell, (0, 1), at, size=scale * style.SMALL, **look, **style.AS_TYPED)
