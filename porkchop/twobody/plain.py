"""The short way to the solver for one Lambert problem in plain numbers.

Reading units, shapes and types costs a hundred times the solve. Whatever is not plain, or has no
answer, is left to the general path, which words the errors.
"""

import functools
from typing import Any

import numba
import numpy as np

from porkchop.base.aliases import Floats
from porkchop.twobody.arguments import BRANCHES, MOST_REVS, POLE
from porkchop_kernels.lambert.solver import solve_into

_NUMBERS = frozenset({float, int, np.float64})
_ARRAY, _FLOAT, _empty = np.ndarray, np.dtype(float), np.empty  # Each look-up counts here.


def solve_plain(
    r1: Any, r2: Any, tof: Any, mu: Any, revs: Any, branch: Any, prograde: Any, normal: Any
) -> tuple[Floats, Floats, int] | None:
    """v1, v2 and the iterations; or None."""
    if not (
        type(tof) in _NUMBERS
        and type(mu) in _NUMBERS
        and type(prograde) is bool
        and type(revs) is int
        and 0 <= revs < MOST_REVS
        and type(branch) is str
        and branch in BRANCHES
    ):
        return None
    start, end, pole = _vector(r1), _vector(r2), POLE if normal is POLE else _vector(normal)
    if start is None or end is None or pole is None:
        return None
    v1, v2 = _empty(3), _empty(3)
    try:
        count = _entry()(v1, v2, start, end, tof, mu, revs, branch == BRANCHES[1], prograde, pole)
    except (OverflowError, TypeError):  # an integer beyond any float
        return None
    return (v1, v2, count) if count >= 0 else None


def _vector(value: Any) -> tuple[float, float, float] | None:
    kind = type(value)
    if kind is _ARRAY:
        if value.ndim != 1 or len(value) != 3:
            return None
        if value.dtype is _FLOAT:
            return tuple(value.tolist())
        return _vector(value.tolist()) if value.dtype.kind in "fi" else None
    if (kind is not list and kind is not tuple) or len(value) != 3:
        return None
    x, y, z = value
    plain = type(x) in _NUMBERS and type(y) in _NUMBERS and type(z) in _NUMBERS
    return (x, y, z) if plain else None


@functools.cache
def _entry() -> Any:
    """The compiled function itself, which converts integers and skips Numba's look at the types."""
    if numba.config.DISABLE_JIT:
        return solve_into
    real, flag = numba.float64, numba.boolean
    array, vector = real[::1], numba.types.UniTuple(real, 3)
    signature = array, array, vector, vector, real, real, numba.int64, flag, flag, vector
    return solve_into.compile(signature)  # type: ignore[attr-defined]
