"""Choosing the rows and columns of a large map that are worth drawing."""

from collections.abc import Sequence

import numpy as np

from porkchop.base.aliases import Array, Indices
from porkchop.model.cells import Solved
from porkchop.model.lattice import Lattice
from porkchop.search.grid import Grid

MOST_POINTS = 500  # Along one side. A printed figure then has a point every third of a millimetre.


def thin(
    shape: tuple[int, ...], keep: Sequence[Sequence[int]] = (), most: int = MOST_POINTS
) -> tuple[Indices, Indices]:
    """Evenly spaced rows and columns, with the map's edges and those of the cells in `keep`.

    Cells are picked, never averaged, so each one drawn is a real transfer.

    >>> thin((9, 3), keep=[(5, 1)], most=3)
    (array([0, 4, 5, 8]), array([0, 1, 2]))
    """
    kept = np.array(keep, dtype=np.intp).reshape(-1, 2)
    rows, columns = (
        np.union1d(np.linspace(0, size - 1, min(size, most)).round().astype(np.intp), extra)
        for size, extra in zip(shape, kept.T, strict=True)
    )
    return rows, columns


def nearest_cell(axes: Sequence[Array], point: Sequence[np.datetime64 | float]) -> list[int]:
    return [int(np.abs(axis - at).argmin()) for axis, at in zip(axes, point, strict=True)]


def part_of(grid: Grid, rows: Indices, columns: Indices) -> tuple[Lattice, Solved]:
    """The cells where these rows and columns cross, with a table of only their targets."""
    whole, pairs = grid.lattice, grid.lattice.rows[rows]
    starts, window = np.unique(pairs[:, 1], return_inverse=True)
    ends = (starts[:, None] + columns).ravel()
    pairs[:, 1] = window * len(columns)
    tof = None if whole.tof is None else whole.tof[columns]
    sky = None if whole.sky is None else whole.sky[:, ends]
    lattice = Lattice(whole.origins, whole.targets.take(ends, 1), pairs, len(columns), tof, sky)
    return lattice, grid.cells(slice(None)).solved.part(np.ix_(rows, columns))
