"""Refining a search's best transfer between the points of its lattice."""

from dataclasses import replace

import numpy as np

from porkchop.base.aliases import Floats, Indices
from porkchop.base.errors import refusal
from porkchop.model.lattice import Lattice
from porkchop.model.question import Question
from porkchop.model.transfer import TransferColumns
from porkchop.search.minimise import Search
from porkchop.search.winners import Winners

# Small grids are used in place of gradients: the best point often lies on a limit's border or
# beside the 180-degree ridge, where a gradient misleads.
PATCH = np.linspace(-1, 1, 33)
SHRINK = 0.4  # Slow enough to follow a slanted valley or border as it comes into focus.
FINEST = 1e-6  # Of the grid's step. The cost is then flat to rounding at a smooth minimum.
LEAST_REACH = 1e-4  # Seconds: a patch's points stay more than a microsecond apart.
MOST_PATCHES = 200


def polish(search: Search, winner: Winners, question: Question) -> TransferColumns:
    """Zoom in on one winner, within the lattice's spans, and keep only what is better."""
    lattice, bodies = search.lattice, search.bodies
    if bodies is None:
        raise refusal(
            "{refine} needs states between the grid's dates, and the files of its bodies are not "
            "available. Sweep again from the original files, or leave {refine} out."
        )
    if question.tabulated:
        raise refusal(
            "{refine} needs values between the grid's dates, and an assigned array has none. "
            "Assign a formula, or leave {refine} out."
        )
    if number := winner.type.item():
        question = question.of_type(number)
    axes, start = (lattice.depart, lattice.second_axis), (winner.row.item(), winner.column.item())
    point = [axis[index] for axis, index in zip(axes, start, strict=True)]
    reach = list(map(_spacing, axes, start))
    scale, best = 1.0, search
    for _ in range(MOST_PATCHES):
        if scale < FINEST or scale * max(reach) < LEAST_REACH:
            break
        depart, second = (
            np.unique(np.clip(middle + scale * width * PATCH, axis[0], axis[-1]))
            for middle, width, axis in zip(point, reach, axes, strict=True)
        )
        near = Lattice.of(bodies, depart, second, lattice.tof is not None, partial=True)
        patch = Search(search.mission, near, bodies)
        found, travelled = patch.best(question), 0.0
        if found.size and found.cost < winner.cost:
            winner, best = found, patch
            last, point = point, [depart[found.row.item()], second[found.column.item()]]
            travelled = max(abs(a - b) / w for a, b, w in zip(point, last, reach, strict=True) if w)
        # A best point near the patch's border means that the minimum is further on.
        scale = min(1.0, 2 * scale) if travelled > scale / 2 else SHRINK * scale
    row, column = map(_place, axes, point, start)
    return replace(best.columns(winner), earth_sun=None, edges=lattice.edges(row, column))


def _spacing(axis: Floats, index: int) -> float:
    return float(np.diff(axis[max(index - 1, 0) : index + 2]).max(initial=0.0))


def _place(axis: Floats, value: float, index: int) -> Indices:
    """The end of the axis that a polished value lies on, or else an inner point near `index`."""
    if value in axis[[0, -1]]:
        return np.searchsorted(axis, [value])
    return np.clip([index], 1, len(axis) - 2)
