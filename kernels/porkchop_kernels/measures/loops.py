"""The formulas over the cells of a tile. Each kernel fills `out` from its formula's `operands`.

An operand is a float, a number for each cell (rows, width), a vector for each row (3, rows, 1), or
a pair (table, starts) in which the vector of cell (i, j) is `table[:, starts[i] + j]`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from porkchop_kernels.jit import kernel, stage
from porkchop_kernels.measures.formulas import (
    angle_between,
    approach_phase,
    declination,
    least_radius,
    right_ascension,
)
from porkchop_kernels.measures.portable import UNFUSED, portable
from porkchop_kernels.vectors import Floats, Integers, Vector

Operands = tuple[Any, ...]


@kernel
def fill_declination(out: Floats, operands: Operands) -> None:
    fill(out, declination, operands)


@kernel
def fill_right_ascension(out: Floats, operands: Operands) -> None:
    fill(out, right_ascension, operands)


@kernel
def fill_angle_between(out: Floats, operands: Operands) -> None:
    fill(out, angle_between, operands)


@kernel
def fill_approach_phase(out: Floats, operands: Operands) -> None:
    fill(out, approach_phase, operands)


@kernel
def fill_least_radius(out: Floats, operands: Operands) -> None:
    fill(out, least_radius, operands)


@stage
def fill(out: Floats, formula: Callable[..., float], operands: Operands) -> None:
    for i in range(out.shape[0]):
        for j in range(out.shape[1]):
            out[i, j] = formula(*_values(operands, i, j))


def _values(operands: Operands, i: int, j: int) -> Operands:
    """Each operand's value in cell (i, j). Their types choose the code, as it is compiled."""
    raise NotImplementedError


@overload(_values, jit_options=UNFUSED, strict=False)  # type: ignore[untyped-decorator]
def _values_by_type(operands: Any, *_: object) -> Callable[..., Operands]:
    if not len(operands):
        return lambda operands, i, j: ()
    if isinstance(operands[0], types.Float):
        return lambda operands, i, j: (operands[0], *_values(operands[1:], i, j))
    read: Callable[..., object] = _in_strip
    if isinstance(operands[0], types.Array):
        read = _of_row if operands[0].ndim == 3 else _of_cell
    return lambda operands, i, j: (read(operands[0], i, j), *_values(operands[1:], i, j))


@portable
def _of_cell(numbers: Floats, i: int, j: int) -> Any:
    return numbers[i, j]


@portable
def _of_row(vectors: Floats, i: int, _: int) -> Vector:
    return vectors[0, i, 0], vectors[1, i, 0], vectors[2, i, 0]


@portable
def _in_strip(strips: tuple[Floats, Integers], i: int, j: int) -> Vector:
    table, starts = strips
    column = np.uintp(starts[i] + j)  # Unsigned, or it would be checked for counting from the end.
    return table[0, column], table[1, column], table[2, column]
