"""Formulas that run on NumPy until there is enough work to be worth a compiled loop.

The two give the same bits, so which of them ran never shows in a value.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import as_strided

from porkchop.base.aliases import Array, Floats
from porkchop_kernels.measures import formulas, loops

# Cells in all. NumPy does these in about the time that loading a compiled loop takes, and so a
# single transfer or a plot never waits for the compiler.
WORTH_COMPILING = 300_000
NARROWEST = 8  # Cells in a row. A narrower tile would not fill a vector.


@dataclass
class Cellwise:
    """A formula and its `loop`. On a tile, vectors have the shape (3, rows or 1, width or 1)."""

    formula: Callable[..., Floats]
    loop: Callable[[Floats, loops.Operands], None]
    cells_done: int = 0

    def __call__(self, *operands: Array | float) -> Floats:
        if np.ndim(operands[0]) == 3:
            rows, width = np.broadcast(*operands).shape[1:]
            if width >= NARROWEST:
                self.cells_done += rows * width
                if rows and self.cells_done > WORTH_COMPILING:
                    out = np.empty((rows, width))
                    self.loop(out, tuple(_laid_out(each, rows, width) for each in operands))
                    return out
        with np.errstate(all="ignore"):
            return self.formula(*operands)


def _laid_out(operand: Array | float, rows: int, width: int) -> object:
    """As a loop reads it. Each new type or flag would compile the loop again."""
    if not isinstance(operand, np.ndarray):
        return float(operand)
    if operand.ndim == 2:
        return np.array(np.broadcast_to(operand, (rows, width)), order="C")
    by_cell = operand.shape[2] > 1
    if min(operand.strides) < 0 or (by_cell and operand.strides[2] != operand.itemsize):
        operand = operand.copy()
    steps = [stride // operand.itemsize for stride in operand.strides[:2]]
    steps[1] *= operand.shape[1] > 1
    size = 2 * steps[0] + (rows - 1) * steps[1] + operand.shape[2]
    flat = as_strided(operand, (size,), (operand.itemsize,), writeable=False)
    return (loops.CellVectors if by_cell else loops.RowVectors)(flat, *steps)


declination = Cellwise(formulas.declination, loops.fill_declination)
right_ascension = Cellwise(formulas.right_ascension, loops.fill_right_ascension)
angle_between = Cellwise(formulas.angle_between, loops.fill_angle_between)
phase_angle = Cellwise(formulas.phase_angle, loops.fill_phase_angle)
least_radius = Cellwise(formulas.least_radius, loops.fill_least_radius)
