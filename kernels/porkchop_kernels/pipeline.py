"""Adjustments to Numba's compiler, through its private interface. Each only saves time."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any

import numba

# Takes the compiler's state and its passes, just before they run on one function.
Adjustment = Callable[[Any, Any], None]

# A Numba that stored into code which was never made would crash, so a later one is not trusted.
LATEST_KNOWN = (0, 68)
# They fuse array expressions, and expand comprehensions and closures, but always walk the code.
ARRAY_PASSES = ("nopython_rewrites", "inline_closure_likes")


@functools.cache
def adjusted(*adjustments: Adjustment) -> dict[str, type]:
    """The option of `njit` that makes these adjustments, or as many as this Numba allows."""
    try:
        from numba.core.compiler import Compiler
    except ImportError:
        return {}

    class Adjusted(Compiler):  # type: ignore[misc]
        def define_pipelines(self) -> Any:
            pipelines = super().define_pipelines()
            for adjust in adjustments:
                with contextlib.suppress(Exception):
                    adjust(self.state, pipelines[0])
            return pipelines

    return {"pipeline_class": Adjusted}


def promise_no_overlap(state: Any, _pipeline: Any) -> None:
    """Say that the function's arrays never overlap."""
    state.flags.noalias = True


def skip_array_passes(_state: Any, pipeline: Any) -> None:
    """Leave out the passes that find nothing to do in code that makes no arrays."""
    pipeline.passes = [each for each in pipeline.passes if each[0].name() not in ARRAY_PASSES]


def leave_to_callers(state: Any, _pipeline: Any) -> None:
    """Make no machine code for the function: each kernel that calls it has a copy of its own.

    Such a function cannot reach Python's objects, so to `print` from it, make it a `kernel`.
    """
    if numba.version_info.short <= LATEST_KNOWN:
        library = state.targetctx.codegen().create_library(state.func_id.func_qualname)
        library._codegen = _WithoutEngine(library._codegen)
        state.library = library


class _WithoutEngine:
    """Numba's code generator, less the steps that hand a module to LLVM's execution engine."""

    def __init__(self, codegen: object) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> object:
        if name in ("_add_module", "_scan_and_fix_unresolved_refs", "set_env"):
            return lambda *_: None
        return getattr(self._codegen, name)
