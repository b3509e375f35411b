"""Polishing a grid's best cell between its points."""

from collections.abc import Sequence

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Bodies, Mission
from porkchop.model.question import Constraint
from porkchop.model.transfer import Transfer
from porkchop.search.minimise import best_of_tile

# Patches are solved, not differentiated: the best point often lies on a constraint's border or
# beside the 180-degree ridge, where a gradient misleads.
PATCH = np.linspace(-1, 1, 33)
SHRINK = 0.4  # Slow enough to follow a slanted valley or border as it comes into focus.
FINEST = 1e-6  # Of the grid's step. The cost is then flat to rounding at a smooth minimum.
LEAST_REACH = 1e-4  # Seconds: a patch's points stay more than a microsecond apart.
MOST_PATCHES = 200


def refine(
    mission: Mission,
    bodies: Bodies,
    lattice: Lattice,
    start: tuple[int, int],
    name: str,
    constraints: Sequence[Constraint],
) -> Transfer:
    """Zoom in on the cell `start`, within the lattice's spans, and keep only what is better."""
    axes = lattice.depart, lattice.second_axis
    build = Lattice.by_arrival if lattice.tof is None else Lattice.by_flight_time
    point = [axis[index] for axis, index in zip(axes, start, strict=True)]
    reach = [_spacing(axis, index) for axis, index in zip(axes, start, strict=True)]
    cells = lattice.cells(mission, slice(None)).pick(*start)
    lowest, best = float(cells[name].item()), Transfer.from_cells(cells, 0, 0, bodies)
    scale = 1.0
    for _ in range(MOST_PATCHES):
        if scale < FINEST or scale * max(reach) < LEAST_REACH:
            break
        near = [
            np.unique(np.clip(middle + scale * width * PATCH, axis[0], axis[-1]))
            for middle, width, axis in zip(point, reach, axes, strict=True)
        ]
        cells = build(bodies, near[0], near[1]).cells(mission, slice(None))
        value, row, column = best_of_tile(cells, name, constraints)
        travelled = 0.0
        if value < lowest:
            lowest, best = value, Transfer.from_cells(cells, row, column, bodies)
            last, point = point, [near[0][row], near[1][column]]
            travelled = max(abs(a - b) / w for a, b, w in zip(point, last, reach, strict=True) if w)
        # A winner far out in the patch is still on its way down.
        scale = min(1.0, 2 * scale) if travelled > scale / 2 else SHRINK * scale
    row, column = (
        0 if at == axis[0] else len(axis) - 1 if at == axis[-1] else -1
        for at, axis in zip(point, axes, strict=True)
    )
    best.edge = lattice.edge(row, column)
    return best


def _spacing(axis: Floats, index: int) -> float:
    return float(np.diff(axis[max(index - 1, 0) : index + 2]).max(initial=0.0))
