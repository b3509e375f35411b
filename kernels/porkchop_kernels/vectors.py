"""Three-vectors as tuples, which live in registers and never allocate."""

import math
from typing import Any

import numpy as np
from numba import float64
from numba.extending import intrinsic
from numpy.typing import NDArray

from porkchop_kernels.jit import inline

Vector = tuple[float, float, float]
Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]

NO_VECTOR: Vector = (math.nan, math.nan, math.nan)


@inline
def as_vector(a: Vector | Floats) -> Vector:
    """In double precision; NaN if there are not three components, since no index is checked."""
    if len(a) != 3:
        return NO_VECTOR
    return np.float64(a[0]), np.float64(a[1]), np.float64(a[2])


@inline
def put(out: Floats, i: int, a: Vector) -> None:
    """Write a vector to row i of an (n, 3) array."""
    out[i, 0], out[i, 1], out[i, 2] = a


@inline
def row(a: Floats, i: int) -> Vector:
    """Row i of an (n, 3) array. A single row stands for all, which is how batches broadcast."""
    k = i if len(a) > 1 else 0
    return a[k, 0], a[k, 1], a[k, 2]


@inline
def item(a: NDArray[Any], i: int) -> Any:
    """Element i of an array, with the broadcasting of `row`."""
    return a[i if len(a) > 1 else 0]


@inline
def unsigned(index: int) -> int:
    """An index that spares a loop Numba's test for counting from the end."""
    return np.uint64(index)  # type: ignore[return-value]


@inline
def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inline
def subtract(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline
def scale(k: float, a: Vector) -> Vector:
    return k * a[0], k * a[1], k * a[2]


@inline
def combine(j: float, a: Vector, k: float, b: Vector) -> Vector:
    """j a + k b."""
    return j * a[0] + k * b[0], j * a[1] + k * b[1], j * a[2] + k * b[2]


@inline
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@inline
def unit(a: Vector) -> Vector:
    return scale(1 / norm(a), a)


@inline
def largest(a: Vector) -> float:
    """The size of the largest component, or NaN if any is NaN or infinite."""
    return max(abs(a[0]), abs(a[1]), abs(a[2])) + (0 * a[0] + 0 * a[1] + 0 * a[2])


@inline
def exact_cross(a: Vector, b: Vector) -> Vector:
    """The cross product, good to the last digit or two even for vectors nearly in line."""
    return (
        _determinant(a[1], a[2], b[1], b[2]),
        _determinant(a[2], a[0], b[2], b[0]),
        _determinant(a[0], a[1], b[0], b[1]),
    )


@inline
def _determinant(a: float, b: float, c: float, d: float) -> float:
    """a d - b c by Kahan's method, which recovers the rounding error of one product."""
    product = b * c
    return float(_fma(a, d, -product) + _fma(-b, c, product))


def _define_fma(_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c with one rounding. LLVM does it in software on a CPU that lacks the instruction."""

    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    return float64(float64, float64, float64), generate


_fma = intrinsic(_define_fma)
