"""Functions that run both on NumPy's arrays and on a kernel's floats, with the same bits.

They use only operations that IEEE 754 rounds correctly, and multiply-adds are never fused. A
vector is anything that has three components to index.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba.extending import overload, register_jitable

from porkchop_kernels.jit import Function
from porkchop_kernels.vectors import cross as _cross
from porkchop_kernels.vectors import dot as _dot
from porkchop_kernels.vectors import subtract as _subtract

UNFUSED = {"forceinline": True, "error_model": "numpy", "fastmath": False, "_nrt": False}


def portable(function: Function) -> Function:
    """Leave a function as it is for Python, and let kernels call it too."""
    return cast(Function, register_jitable(**UNFUSED)(function))


def _from_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    return portable(getattr(function, "py_func", function))


cross, dot, subtract = map(_from_kernel, (_cross, _dot, _subtract))


def choose(condition: Any, if_true: Any, if_false: Any) -> Any:
    return np.where(condition, if_true, if_false)


@overload(choose, jit_options=UNFUSED, strict=False)  # type: ignore[untyped-decorator]
def _choose_one(*_: object) -> Callable[..., Any]:
    return lambda condition, if_true, if_false: if_true if condition else if_false
