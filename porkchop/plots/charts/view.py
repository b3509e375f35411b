"""The grid for the part of a map that is in view."""

import numpy as np

from porkchop.base.errors import PorkchopError
from porkchop.model.lattice import Lattice
from porkchop.model.spans import Extent, build_lattice
from porkchop.model.states import coverage
from porkchop.search.grid import Grid

Span = tuple[float, float]

MOST_CELLS = 1200  # Along a side. Drawing more takes longer than a zoom should.
LEAST_STEP = 1e-3  # Seconds. Matplotlib's day numbers blur dates that are much closer.


def refuse_line(grid: Grid, purpose: str) -> None:
    if min(grid.shape) < 2:
        raise PorkchopError(
            f"{purpose} needs a map, and this grid is {grid.shape[0]} × {grid.shape[1]}. Sweep a "
            "span on both axes, or draw it as a curve with plot."
        )


def grid_in_view(grid: Grid, depart: Span, second: Span, pixels: tuple[int, int]) -> Grid:
    """The same mission over these spans of its axes, in seconds, with a cell for each pixel.

    Without the bodies, it is the part of `grid` that is in view.
    """
    if grid.bodies is None:
        return _cropped(grid, depart, second)
    origin, target = map(coverage, grid.bodies)
    if grid.tof_axis is None:
        name, depart, second = "arrive", _within(depart, origin), _within(second, target)
    else:
        second = _within(second, (0, np.inf))
        depart = _within(_within(depart, origin), (target[0] - second[0], target[1] - second[0]))
        name, second = "tof", _within(second, (0, target[1] - depart[1]))
    shape = [
        int(np.clip(min(count, (high - low) / LEAST_STEP), 2, MOST_CELLS))
        for count, (low, high) in zip(pixels, (depart, second), strict=True)
    ]
    extents = Extent("depart", *depart), Extent(name, *second)
    lattice = build_lattice(grid.bodies, *extents, shape=shape)
    return Grid(
        grid.mission, lattice, bodies=grid.bodies, constraints=grid.constraints, progress=False
    )


def _within(span: Span, bounds: Span) -> Span:
    low, high = max(span[0], bounds[0]), min(span[1], bounds[1])
    if not high - low >= LEAST_STEP:
        raise PorkchopError(
            "There is nothing to solve here: the view is too small, or past the bodies' dates."
        )
    return low, high


def _cropped(grid: Grid, depart: Span, second: Span) -> Grid:
    """The stored cells in view, and one more all round so that the map reaches the frame."""
    whole = grid.lattice
    parts = []
    for axis, span in ((whole.depart, depart), (whole.second_axis, second)):
        start, stop = axis.searchsorted(span)
        start = np.clip(start - 1, 0, len(axis) - 2)
        parts.append(slice(start, np.clip(stop + 1, start + 2, len(axis))))
    rows, columns = parts
    pairs, width = whole.rows[rows], int(columns.stop - columns.start)
    if whole.tof is None:
        sky = None if whole.sky is None else whole.sky[:, columns]
        lattice = Lattice(whole.origins, whole.targets[:, columns].copy(), pairs, width, None, sky)
    else:
        pairs = pairs + np.array([0, columns.start])
        lattice = Lattice(whole.origins, whole.targets, pairs, width, whole.tof[columns], whole.sky)
    solved = grid.cells(slice(None)).solved.part((rows, columns))
    return Grid(grid.mission, lattice, solved, constraints=grid.constraints, progress=False)
