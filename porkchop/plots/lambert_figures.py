"""The two classic figures of Lambert's problem."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from numpy.typing import NDArray

from porkchop.base.constants import AU, DAY
from porkchop.base.durations import duration_seconds, in_units
from porkchop.base.errors import must_be, refusal
from porkchop.model.mission import Options
from porkchop.plots.charts.captions import JOINT, heading
from porkchop.plots.drawing import style
from porkchop.plots.drawing.conics import add_arrow, conic, evenly, frame_square, plane_of
from porkchop.plots.drawing.placing import Note, arrange_notes
from porkchop.plots.drawing.small_print import state_assumptions
from porkchop.text.values import counted, duration_text, rounded, time_unit
from porkchop.twobody.arguments import POLE, Values
from porkchop.twobody.geometry import ellipses, minimum_energy, parabolic_time, triangle
from porkchop.twobody.lambert_problem import lambert_all

USUAL_AXIS = 1.2  # Times the least semi-major axis: the foci stand well apart, and in view.
MOST_REVS = 10


def lambert_geometry(
    r1: Values,
    r2: Values,
    mu: Values,
    *,
    a: Values | None = None,
    tof: Values | None = None,
    max_revs: int = 2,
    prograde: bool = True,
    normal: Values = POLE,
    ax: Sequence[Axes] | None = None,
) -> NDArray[np.object_]:
    """Draw the geometry of Lambert's problem, and flight time against semi-major axis.

    The first figure shows the two ellipses of semi-major axis `a` that join the positions, the
    minimum-energy ellipse, and the vacant focus of each.

    Parameters
    ----------
    r1, r2 : array_like
        The positions at departure and arrival, in km.
    mu : float or str
        The central body's gravitational parameter in km³/s², or its name.
    a : float, optional
        The semi-major axis of the two ellipses, in km. The default is 1.2 times the minimum.
    tof : float or str, optional
        A flight time, in seconds or as text such as ``"4h"``. Its elliptic solutions are marked.
    max_revs : int, default 2
        Draw a curve for each number of whole revolutions up to this, which is at most 10.
    prograde : bool, default True
        Whether the motion is anticlockwise about `normal`.
    normal : array_like, default (0, 0, 1)
        The direction that defines prograde motion.
    ax : pair of matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    numpy.ndarray
        The two Axes.

    Examples
    --------
    >>> import porkchop as pc
    >>> foci, times = pc.plots.lambert_geometry([7000, 0, 0], [-3000, 9000, 0], "earth", tof=16000)
    >>> times.get_ylabel()
    'Flight time (hours)'
    """
    if not isinstance(max_revs, int | np.integer) or not 0 <= max_revs <= MOST_REVS:
        raise must_be("max_revs", f"a whole number from 0 to {MOST_REVS}", max_revs)
    problem = _FocusPair(r1, r2, mu, a, {"prograde": prograde, "normal": normal})
    solutions = None if tof is None else problem.solutions(tof, max_revs)
    if own_figure := ax is None:
        margins = {"left": 0.08, "right": 0.98, "bottom": 0.14, "top": 0.92, "wspace": 0.18}
        ax = style.new_figure(11.0, 5.4).subplots(1, 2, gridspec_kw=margins)
    axes = np.ravel(np.array(ax, dtype=object))
    if len(axes) != 2 or not all(isinstance(each, Axes) for each in axes):
        raise refusal("{ax} must be a pair of Matplotlib Axes, one for each figure.")
    _draw_foci(axes[0], problem)
    _draw_times(axes[1], problem, max_revs, solutions)
    if own_figure:
        state_assumptions(axes[0].figure, problem.assumptions)
    return axes


class _FocusPair:
    """One pair of positions, with its minimum-energy ellipse and the two ellipses to show."""

    def __init__(self, r1: Values, r2: Values, mu: Values, a: Values | None, way: Options) -> None:
        self.least = minimum_energy(r1, r2, mu, **way)
        self.pair = ellipses(r1, r2, USUAL_AXIS * self.least.a if a is None else a, mu, **way)
        if np.ndim(self.pair[0].a):
            raise refusal("This draws one problem: give one {r1}, {r2}, {mu} and {a}.")
        self.r1, self.r2, self.way = in_units(r1, "km", "r1"), in_units(r2, "km", "r2"), way
        # mu may have come as a name or a Quantity. The vis-viva equation gives it as a number.
        speed_squared = self.least.v1 @ self.least.v1
        self.mu = float(speed_squared / (2 / np.linalg.norm(self.r1) - 1 / self.least.a))
        self.unit, self.length = ("au", AU) if self.least.a > 0.1 * AU else ("km", 1.0)

    @property
    def assumptions(self) -> str:
        r1, r2 = (rounded(float(np.linalg.norm(r)) / self.length, 4) for r in (self.r1, self.r2))
        angle = float(triangle(self.r1, self.r2, **self.way).angle)
        parts = f"r₁ = {r1} {self.unit}", f"r₂ = {r2} {self.unit}", f"Transfer angle {angle:.1f}°"
        return JOINT.join([f"Two-body motion, μ = {self.mu:.7g} km³/s²", *parts])

    def solutions(self, tof: Values, max_revs: int) -> tuple[float, list[float]]:
        """The flight time in seconds, and the semi-major axis of each ellipse that takes it."""
        found = lambert_all(self.r1, self.r2, tof, self.mu, max_revs=max_revs, **self.way)
        inverses = [2 / np.linalg.norm(self.r1) - s.v1 @ s.v1 / self.mu for s in found]
        return float(duration_seconds(tof, "tof", 1.0)), [1 / x for x in inverses if x > 0]


def _draw_foci(ax: Axes, problem: _FocusPair) -> None:
    r1, r2, (fast, slow) = problem.r1, problem.r2, problem.pair
    view = plane_of(r1, problem.least.v1).T / problem.length
    angle = triangle(r1, r2, **problem.way).angle
    corners = np.array([(0, 0, 0), r1, r2]) @ view
    ax.fill(*corners.T, facecolor="#f0f0f0", edgecolor=style.GREY, linewidth=0.6, zorder=0)
    for end in corners[1:]:
        radius = 2 * fast.a / problem.length - np.hypot(*end)
        ax.add_patch(Circle(end, radius, fill=False, ec=style.GREY, lw=0.6, ls=":"))
    ax.plot(*corners.T, "o", color=style.INK, markersize=5, zorder=4)
    notes = [Note(ax, at, name) for at, name in zip(corners, ("F", "r₁", "r₂"), strict=True)]

    handles: list[Artist] = []
    scenery = [evenly(corners[[0, 1, 2, 0]], 600)]
    for name, focus, ellipse, colour in (
        ("Faster", "F₁", fast, style.SERIES[0]),
        ("Slower", "F₂", slow, style.SERIES[1]),
        ("Minimum energy", "Fₘ", problem.least, style.SERIES[2]),
    ):
        whole, arc = (conic(r1, ellipse.v1, problem.mu, sweep) @ view for sweep in (None, angle))
        ax.plot(*whole.T, color=colour, linewidth=0.6, linestyle="--")
        label = f"{name}: e = {ellipse.e:.3f}, {duration_text(ellipse.tof / DAY, short=True)}"
        handles += ax.plot(*arc.T, color=colour, lw=1.8, label=label)
        add_arrow(ax, arc, colour)
        ax.plot(*ellipse.focus @ view, "x", color=colour, markersize=6, mew=1.4)
        notes.append(Note(ax, ellipse.focus @ view, focus, colour=colour))
        scenery += [evenly(whole, 600), evenly(arc, 600)]
    drawn = np.vstack(scenery)
    headroom = drawn.max(axis=0) + np.array([0, 0.2 * np.ptp(drawn, axis=0).max()])  # For legend.
    frame_square(ax, np.vstack([drawn, headroom]), margin=0.04)
    ax.set(xlabel=f"Along r₁ ({problem.unit})", ylabel=f"Across r₁ ({problem.unit})")
    arrange_notes(ax, notes, drawn, style.key(ax, handles))
    size = rounded(fast.a / problem.length)
    style.finish(ax, f"Vacant foci for a = {size} {problem.unit}")


def _draw_times(
    ax: Axes, problem: _FocusPair, max_revs: int, solutions: tuple[float, list[float]] | None
) -> None:
    least, (tof, solved) = problem.least, solutions or (0.0, [])
    widest = 1.1 * max(1.8 * least.a, problem.pair[0].a, *(a for a in solved if a < 5 * least.a))
    # Squared spacing follows the curves round their vertical tangent at the least a.
    a = least.a + (widest - least.a) * np.linspace(1e-6, 1, 200) ** 2
    fast, slow = ellipses(problem.r1, problem.r2, a, problem.mu, **problem.way)
    period = 2 * np.pi * np.sqrt(a**3 / problem.mu)
    top = max(1.5 * (least.tof + max(max_revs, 0.5) * period[0]), 1.15 * tof)
    top = max(top, 1.1 * problem.pair[1].tof)
    unit, days = time_unit(top / DAY)
    scale = np.array([problem.length, days * DAY])

    handles: list[Artist] = []
    curves = []
    for revs, dashes in zip(range(max_revs + 1), cycle(["-", "--", "-.", ":"])):
        lower, upper = (np.column_stack([a, e.tof + revs * period]) / scale for e in (fast, slow))
        curves.append(np.vstack([lower[::-1], upper]))
        label = counted(revs, "revolution")
        handles += ax.plot(*curves[-1].T, color=style.INK, linestyle=dashes, lw=1.2, label=label)
    parabola = parabolic_time(problem.r1, problem.r2, problem.mu, **problem.way) / scale[1]
    handles.append(ax.axhline(parabola, color=style.GREY, lw=0.8, ls=":", label="Parabola"))
    ax.axvline(least.a / scale[0], color=style.GREY, linewidth=0.5)
    notes = []
    names = ("Faster", "Slower", "Minimum energy")
    for name, ellipse, colour in zip(names, (*problem.pair, least), style.SERIES, strict=False):
        point = (ellipse.a, ellipse.tof) / scale
        ax.plot(*point, "o", color=colour, markersize=6, zorder=4)
        notes.append(Note(ax, point, name, colour=colour))
    found = np.column_stack([solved, np.full(len(solved), tof)]) / scale
    if solutions:
        label, colour = f"Solutions for {duration_text(tof / DAY, short=True)}", style.SERIES[3]
        ax.axhline(tof / scale[1], color=colour, linewidth=0.9)
        handles += ax.plot(*found.T, "D", color=colour, markersize=5, label=label)
    ax.set(xlim=(0.35 * least.a / scale[0], widest / scale[0]), ylim=(0, top / scale[1]))
    ax.set_xlabel(f"Semi-major axis a ({problem.unit})")
    ax.set_ylabel(heading("Flight time", unit))
    scenery = np.vstack([evenly(curve, 800) for curve in curves])
    arrange_notes(ax, notes, scenery, style.key(ax, handles), markers=found)
    style.finish(ax, "Flight time against semi-major axis")
