"""The parts of a grid that get drawn: a sample, a finer copy, or what is in view."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, Span
from porkchop.base.errors import PorkchopError, PorkchopWarning, muffled
from porkchop.model.cells import Solved
from porkchop.model.lattice import SAME_TIME, Lattice, count_arrival_dates
from porkchop.model.quantities import is_tabulated
from porkchop.model.spans import FEW_DATES, Extent, Spacing, build_lattice
from porkchop.model.states import coverage
from porkchop.search.grid import Grid

MOST_POINTS = 400  # Along a side. A printed figure then has three points to a millimetre.
MOST_CELLS = 1200  # The same, in a window. Drawing more takes longer than a zoom should.
LEEWAY = 1.25  # A side may have this many times the points asked for, if that keeps it even.
MOST_ARCS = 3e6  # That are solved only to draw smoother curves.
LEAST_STEP = 1e-3  # Seconds. Matplotlib's day numbers blur dates that are much closer.


def thin(
    shape: tuple[int, ...], keep: Sequence[tuple[int, int]] = (), most: int = MOST_POINTS
) -> tuple[Indices, Indices]:
    """Evenly spaced rows and columns, with the map's edges and those of the cells in `keep`.

    Cells are picked, never averaged, so each one drawn is a real transfer.

    >>> thin((9, 3), keep=[(5, 1)], most=3)
    (array([0, 4, 5, 8]), array([0, 1, 2]))
    """
    kept = np.array(keep, dtype=np.intp).reshape(-1, 2)
    rows, columns = (
        np.union1d(np.linspace(0, size - 1, most).round().astype(np.intp), extra)
        if size > LEEWAY * most
        else np.arange(size)
        for size, extra in zip(shape, kept.T, strict=True)
    )
    return rows, columns


def nearest_cell(axes: Sequence[Array], point: Sequence[np.datetime64 | float]) -> tuple[int, int]:
    return int(np.abs(axes[0] - point[0]).argmin()), int(np.abs(axes[1] - point[1]).argmin())


def part_of(grid: Grid, rows: Indices, columns: Indices) -> tuple[Lattice, Solved]:
    """The cells where these rows and columns cross, with a table of only their targets."""
    whole, pairs = grid.lattice, grid.lattice.rows[rows]
    starts, window = np.unique(pairs[:, 1], return_inverse=True)
    ends = (starts[:, None] + columns).ravel()
    pairs[:, 1] = window * len(columns)
    tof = None if whole.tof is None else whole.tof[columns]
    earth_sun = None if whole.earth_sun is None else whole.earth_sun[:, ends]
    lattice = Lattice(
        whole.origins, whole.targets.take(ends, 1), pairs, len(columns), tof, earth_sun
    )
    if (paths := whole.paths_at(grid.mission, *np.ix_(rows, columns))) is not None:
        lattice.keep_paths(grid.mission, paths)
    return lattice, grid.cells(slice(None)).solved.part(np.ix_(rows, columns))


def finer(grid: Grid, rows: Indices, columns: Indices, most: int) -> Lattice | None:
    """These rows and columns with more between them, up to `most` a side, for smooth curves.

    None if there is no room for more, or if they cannot be solved quickly.
    """
    mission, whole = grid.mission, grid.lattice
    most = min(most, int(np.sqrt(MOST_ARCS / len(mission.solutions))))
    axes = whole.depart[rows], whole.second_axis[columns]
    depart, second = (_divided(axis, most) for axis in axes)
    if len(depart) * len(second) == len(rows) * len(columns) or min(map(len, axes)) < 2:
        return None
    by_tof = whole.tof is not None
    if by_tof and count_arrival_dates(depart, second) > 2 * FEW_DATES:
        return None
    if mission.dsm or any(map(is_tabulated, mission.own)) or grid.bodies is None:
        return None
    try:
        with muffled("", PorkchopWarning):  # The sweep has given them.
            return Lattice.of(grid.bodies, depart, second, by_tof, partial=True)
    except ValueError:  # A body has no states between the grid's dates.
        return None


def _divided(axis: Floats, most: int) -> Floats:
    """An evenly spaced axis with each step cut into equal parts. Any other is left as it is."""
    steps = np.diff(axis)
    if not len(steps) or np.ptp(steps) > 4 * SAME_TIME:
        return axis
    parts = max(1, int(min(LEEWAY * most / len(steps), steps[0] / LEAST_STEP)))
    return np.interp(np.arange(len(steps) * parts + 1) / parts, np.arange(len(axis)), axis)


def refuse_line(grid: Grid, purpose: str) -> None:
    if min(grid.shape) < 2:
        raise PorkchopError(
            f"{purpose} needs a map, and this grid is {grid.shape[0]} × {grid.shape[1]}. Sweep a "
            "span on both axes, or draw it as a curve with plot."
        )


def grid_in_view(grid: Grid, depart: Span, second: Span, pixels: tuple[int, int]) -> Grid:
    """The same question over these spans of its axes, in seconds, with a cell for each pixel.

    Without the bodies, or with an assigned array, it is the part of `grid` that is in view.
    """
    threads = grid.search().threads
    asked = partial(Grid, grid.mission, question=grid.question, threads=threads, progress=False)
    if grid.bodies is None or any(map(is_tabulated, grid.mission.own)):
        inside = _around(grid.lattice.depart, depart), _around(grid.lattice.second_axis, second)
        return asked(*part_of(grid, *inside), cheapest_only=grid.cheapest_only)
    origin, target = map(coverage, grid.bodies)
    if grid.tof_axis is None:
        name, depart, second = "arrive", _within(depart, origin), _within(second, target)
    else:
        second = _within(second, (0, np.inf))
        depart = _within(_within(depart, origin), (target[0] - second[0], target[1] - second[0]))
        name, second = "tof", _within(second, (0, target[1] - depart[0]))
    rows, columns = (
        int(np.clip(min(count, (high - low) / LEAST_STEP), 2, MOST_CELLS))
        for count, (low, high) in zip(pixels, (depart, second), strict=True)
    )
    extents = Extent("depart", *depart), Extent(name, *second, chosen=True)
    lattice = build_lattice(grid.bodies, *extents, Spacing(shape=(rows, columns)))
    return asked(lattice, bodies=grid.bodies)


def _within(span: Span, bounds: Span) -> Span:
    low, high = max(span[0], bounds[0]), min(span[1], bounds[1])
    if not high - low >= LEAST_STEP:
        raise PorkchopError(
            "There is nothing to solve here: the view is too small, or past the bodies' dates."
        )
    return low, high


def _around(axis: Floats, span: Span) -> Indices:
    """The points in view, and one more at each end so that the map reaches the frame."""
    start, stop = axis.searchsorted(span)
    start = np.clip(start - 1, 0, len(axis) - 2)
    return np.arange(start, np.clip(stop + 1, start + 2, len(axis)), dtype=np.intp)
