"""The decorators that compile every kernel, and the disk cache behind them."""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import secrets
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy as np

from porkchop_kernels.pipeline import (
    Adjustment,
    adjusted,
    leave_to_callers,
    promise_no_overlap,
    skip_array_passes,
)

Function = TypeVar("Function", bound=Callable[..., Any])

ROOT = Path(__file__).parent

# "contract" allows fused multiply-adds. The other fast-math flags stay off: they would license
# the removal of NaN checks and the reordering of sums that are written to avoid cancellation.
OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
# Numba's settings that change the machine code, and so must never share a cached file.
SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE")


class CompilerOff(RuntimeError):
    """Numba is switched off, and a kernel cannot run as plain Python."""


def kernel(function: Function) -> Function:
    """Compile a function that Python may call: cached on disk, and free of the GIL."""
    return _entry(function, {})


def kernel_stage(function: Function) -> Function:
    """A `stage` that Python calls. A kernel around it would have LLVM optimise it twice."""
    return _entry(function, {**adjusted(skip_array_passes, promise_no_overlap), "_nrt": False})


def _entry(function: Function, options: dict[str, object]) -> Function:
    if numba.config.DISABLE_JIT:
        return cast(Function, _interpreted(function))
    dispatcher = numba.njit(nogil=True, **options, **OPTIONS)(function)
    # With no source, no writable folder or a Numba that has changed, each process compiles.
    with contextlib.suppress(Exception):
        dispatcher._cache = _Cache(function, dispatcher._cache)
    return cast(Function, dispatcher)


def routine(function: Function) -> Function:
    """Compile a function that only other kernels call. It is cached as a part of them."""
    return _callee(function, leave_to_callers)


def stage(function: Function) -> Function:
    """Like `routine`, for hot loops that allocate nothing and whose arrays never overlap.

    Those promises spare the counting of references, and LLVM's comparison of every pair of arrays
    each time that a vectorised loop starts.
    """
    return _callee(function, leave_to_callers, skip_array_passes, promise_no_overlap, _nrt=False)


def inline(function: Function) -> Function:
    """Like `routine`, but always inlined, so that a loop that calls it can be vectorised."""
    return _callee(function, leave_to_callers, skip_array_passes, forceinline=True)


def _callee(function: Function, *adjustments: Adjustment, **options: bool) -> Function:
    decorate = numba.njit(no_cpython_wrapper=True, **adjusted(*adjustments), **options, **OPTIONS)
    return cast(Function, decorate(function))


def _interpreted(function: Callable[..., object]) -> Callable[..., object]:
    """The simple kernels run as Python too. The others fail, and then say why."""

    @functools.wraps(function)
    def run(*arguments: object, **keywords: object) -> object:
        try:
            with np.errstate(all="ignore"):
                return function(*arguments, **keywords)
        except Exception:
            raise CompilerOff(
                "NUMBA_DISABLE_JIT is set, and porkchop's solver runs only when compiled. "
                "Unset it, or set it to 0."
            ) from None

    return run


class _Cache:
    """A kernel's machine code on disk: a file for each signature and CPU, behind a seal.

    Numba's own cache runs whatever its files hold, misses an edit to a callee in another file, and
    lets two processes swap their files. Here the seal is a hash of the content, its use, and the
    sources and versions that made it. Any failure, of a file or of Numba's private interface,
    costs a compile and no more.
    """

    def __init__(self, function: Callable[..., object], no_cache: object) -> None:
        from numba.core.caching import FunctionCache

        self._no_cache = no_cache
        if function.__closure__:
            raise ValueError("The source does not tell what a closure holds.")
        sources = _fingerprint(function.__module__.split(".")[1])
        self._made_by = sources, numba.__version__, llvmlite.__version__, np.__version__
        self._function = function
        self.cache_path = FunctionCache(function).cache_path

    def __getattr__(self, name: str) -> object:
        return getattr(self._no_cache, name)

    def load_overload(self, *arguments: Any, **_: object) -> object:
        with contextlib.suppress(Exception):
            from numba.core.compiler import CompileResult

            signature, context = arguments
            path = self._path(signature, context.codegen())
            seal, _newline, content = path.read_bytes().partition(b"\n")
            if seal == self._seal(path, content):
                saved_signature, symbols, code = pickle.loads(content)
                if saved_signature == signature:
                    _provide(symbols, context)
                    return CompileResult._rebuild(context, *code)
        _announce_compile()
        return None

    def save_overload(self, *arguments: Any, **_: object) -> None:
        with contextlib.suppress(Exception):
            from numba.core.serialize import dumps

            signature, compiled = arguments
            if compiled.library.has_dynamic_globals:  # Addresses, true only in this process.
                return
            path = self._path(signature, compiled.codegen)
            content = dumps((signature, _outside_symbols(compiled.library), _reduced(compiled)))
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f"{secrets.token_hex(8)}.tmp")
            try:
                draft.write_bytes(self._seal(path, content) + b"\n" + content)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, signature: object, codegen: Any) -> Path:
        """The name leaves out the sources and versions, so that an upgrade replaces the file."""
        code, settings = self._function.__code__, [getattr(numba.config, s, None) for s in SETTINGS]
        use = signature, codegen.magic_tuple(), sys.implementation.cache_tag, settings
        label = hashlib.sha256(repr(use).encode()).hexdigest()[:16]
        return Path(self.cache_path, f"{Path(code.co_filename).stem}.{code.co_name}.{label}.nbc")

    def _seal(self, path: Path, content: bytes) -> bytes:
        return hashlib.sha256(f"{path.name}{self._made_by}".encode() + content).hexdigest().encode()


def _reduced(compiled: Any) -> tuple[object, ...]:
    """Compiled code, less the environments that it never reads: each would import its module."""
    *code, environments = compiled._reduce()
    text = compiled.library.get_llvm_str()
    return *code, tuple(each for each in environments if text.count(each.env_name) != 1)


def _outside_symbols(library: Any) -> list[str]:
    """The functions and variables that compiled code expects to find in its process."""
    module = library._final_module
    declared = (v.name for v in (*module.functions, *module.global_variables) if v.is_declaration)
    return [name for name in declared if not name.startswith("llvm.")]


def _provide(symbols: list[str], context: Any) -> None:
    """Start as little of Numba as defines these symbols. The whole of it imports SciPy's BLAS."""
    from llvmlite.binding import address_of_symbol
    from numba.core.runtime import rtsys

    rtsys.initialize(context)
    if not all(map(address_of_symbol, symbols)):
        context.refresh()


@functools.cache
def _source(part: str) -> bytes:
    """The text of one top-level module or subpackage."""
    paths = [*ROOT.glob(f"{part}.py"), *sorted(ROOT.glob(f"{part}/**/*.py"))]
    if not paths:  # As in a zip. Nothing would then tell one version from the next.
        raise FileNotFoundError(part)
    return b"".join(path.read_bytes() for path in paths)


@functools.cache
def _fingerprint(part: str) -> str:
    """A hash of a top-level module or subpackage, and of all that it imports."""
    parts = [part]
    for known in parts:
        names = re.findall(rb"from porkchop_kernels\.(\w+)", _source(known))
        parts += sorted({name.decode() for name in names} - set(parts))
    return hashlib.sha256(b"".join(map(_source, parts))).hexdigest()


@functools.cache
def _announce_compile() -> None:
    with contextlib.suppress(AttributeError, OSError, ValueError):  # It is missing, or closed.
        if sys.stderr.isatty():
            print("Compiling the solver for this CPU; later runs start at once.", file=sys.stderr)


def _fork_between_compiles() -> None:
    """Make a fork wait for a compile, or the child would wait for a thread that it lacks."""
    from llvmlite.binding.ffi import lib
    from numba.core.compiler_lock import global_compiler_lock

    # The lock that is registered last is taken first, which is Numba's own order.
    for lock in (lib._lock._lock, global_compiler_lock._lock):
        os.register_at_fork(
            before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
        )


with contextlib.suppress(ImportError, AttributeError):  # Windows has no fork.
    _fork_between_compiles()
