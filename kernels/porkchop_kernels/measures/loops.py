"""The formulas over the cells of a tile. Each kernel fills `out` from its formula's `operands`.

An operand is a float, a number for each cell, or a vector for each row or for each cell. Vectors
are read where they lie, so those of a flight-time grid stay windows on a table of states.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload

from porkchop_kernels.jit import kernel, stage
from porkchop_kernels.measures.formulas import (
    angle_between,
    declination,
    least_radius,
    phase_angle,
    right_ascension,
)
from porkchop_kernels.measures.portable import UNFUSED, portable
from porkchop_kernels.vectors import Floats, Vector

Operands = tuple[Any, ...]


class RowVectors(NamedTuple):
    """Component k of row i's is `flat[k * component_step + i * row_step]`."""

    flat: Floats
    component_step: int
    row_step: int


class CellVectors(NamedTuple):
    """That of cell (i, j) lies j further on."""

    flat: Floats
    component_step: int
    row_step: int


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
def fill_phase_angle(out: Floats, operands: Operands) -> None:
    fill(out, phase_angle, operands)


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
    if isinstance(operands[0], types.Array):
        return lambda operands, i, j: (operands[0][i, j], *_values(operands[1:], i, j))
    step = int(operands[0].instance_class is CellVectors)
    return lambda operands, i, j: (_vector(operands[0], i, step * j), *_values(operands[1:], i, j))


@portable
def _vector(vectors: RowVectors, i: int, j: int) -> Vector:
    flat, step, row_step = vectors
    first = i * row_step + j
    # Unsigned, or each index would be checked for counting from the end.
    return flat[np.uintp(first)], flat[np.uintp(first + step)], flat[np.uintp(first + 2 * step)]
