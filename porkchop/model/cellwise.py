"""Formulas that run on NumPy until there is enough work to be worth a compiled loop.

The two give the same bits, so which of them ran never shows in a value.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from porkchop.base.aliases import Array, Floats
from porkchop_kernels.measures import formulas, loops

# Cells in all. NumPy does these in about the time that loading a compiled loop takes, and so a
# single transfer or a plot never waits for the compiler.
WORTH_COMPILING = 300_000
NARROWEST = 8  # Cells in a row. A narrower tile would not fill a vector.


class Strips(NamedTuple):
    """A tile whose cell (i, j) is `table[..., starts[i] + j]`, which a loop reads in place."""

    table: Floats
    starts: NDArray[np.int64]
    width: int

    @property
    def shape(self) -> tuple[int, ...]:
        return *self.table.shape[:-1], len(self.starts), self.width

    def array(self) -> Floats:
        """It has one row if the starts are equal, and is a view if they are evenly spaced."""
        table, starts, width = self
        if len(starts) and (starts == starts[0]).all():
            return table[..., None, starts[0] : starts[0] + width]
        every, steps = sliding_window_view(table, width, axis=-1), np.diff(starts)
        if len(steps) and steps[0] > 0 and (steps == steps[0]).all():
            return every[..., starts[0] : starts[-1] + 1 : steps[0], :]
        return every[..., starts, :]


Vectors: TypeAlias = Floats | Strips
Operand: TypeAlias = Array | Strips | float


@dataclass
class Cellwise:
    """A formula and its `loop`. On a tile, vectors have the shape (3, rows or 1, width or 1)."""

    formula: Callable[..., Floats]
    loop: Callable[[Floats, loops.Operands], None]
    cells_done: int = 0

    def __call__(self, *operands: Operand) -> Floats:
        shapes = [shape for each in operands if len(shape := getattr(each, "shape", ())) == 3]
        rows, width = (max((shape[axis] for shape in shapes), default=0) for axis in (1, 2))
        if width >= NARROWEST and all(map(all, shapes)):
            self.cells_done += rows * width
            if self.cells_done > WORTH_COMPILING:
                out = np.empty((rows, width))
                self.loop(out, tuple(_laid_out(each, rows, width) for each in operands))
                return out
        with np.errstate(all="ignore"):
            return self.formula(*(x.array() if isinstance(x, Strips) else x for x in operands))


def _laid_out(operand: Operand, rows: int, width: int) -> object:
    """As a loop reads it. Each new layout or read-only flag would compile the loop again."""
    if isinstance(operand, Strips):
        return np.require(operand.table, requirements=["C", "W"]), operand.starts.copy()
    if not isinstance(operand, np.ndarray):
        return float(operand)
    if operand.ndim == 3 and operand.shape[2] > 1:
        starts = np.arange(rows) * (width if operand.shape[1] > 1 else 0)
        return _laid_out(Strips(operand.reshape(3, -1), starts, width), rows, width)
    whole = np.empty((3, rows, 1) if operand.ndim == 3 else (rows, width), operand.dtype)
    whole[...] = operand
    return whole


declination = Cellwise(formulas.declination, loops.fill_declination)
right_ascension = Cellwise(formulas.right_ascension, loops.fill_right_ascension)
angle_between = Cellwise(formulas.angle_between, loops.fill_angle_between)
approach_phase = Cellwise(formulas.approach_phase, loops.fill_approach_phase)
least_radius = Cellwise(formulas.least_radius, loops.fill_least_radius)
