"""`lambert` and `lambert_all`: the arcs that join two positions in a given time."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_args

import numba
import numpy as np

from porkchop.base.aliases import Array, DurationLike, Floats
from porkchop.base.errors import PorkchopError, arg, must_be, refusal, suggestion
from porkchop.twobody.aliases import (
    Branches,
    BranchLike,
    Counts,
    Gm,
    Integers,
    Method,
    Numbers,
    Statuses,
    Switches,
    Values,
)
from porkchop.twobody.arguments import BRANCHES, MOST_REVS, POLE, Arguments, one
from porkchop.twobody.geometry import least_time, most_revs
from porkchop.twobody.reasons import reason
from porkchop_kernels.lambert.batch import solve_batch, solve_batch_multi
from porkchop_kernels.lambert.solver import solve_into
from porkchop_kernels.status import Status

METHODS: tuple[Method, ...] = get_args(Method)
MOST_LISTED_REVS = 100_000  # For lambert_all, whose list of objects then fills about 100 MB.
_NUMBERS = frozenset({float, int, np.float64})
# Bound once, because looking up an enum member takes a tenth as long as a solve.
_OK, _ARRAY, _FLOAT, _empty = Status.OK, np.ndarray, np.dtype(float), np.empty


@dataclass(slots=True, eq=False, repr=False)
class LambertSolution:
    """A solution of Lambert's problem, from ``lambert`` or ``lambert_all``.

    For a batch of problems, every attribute is an array.

    Attributes
    ----------
    v1
        The velocity at the start, in km/s. It is NaN wherever ``status`` is not ``Status.OK``.
    v2
        The velocity at the end, in km/s.
    status
        ``Status.OK``, or the reason why there is no solution.
    revs
        The number of whole revolutions that was requested.
    branch
        The branch that was requested. With no revolutions, both give the same solution.
    iterations
        The number of iterations used.
    ratio
        The sector-to-triangle ratio with ``method="gauss"``, and otherwise None.
    m
        Gauss's parameter m with ``method="gauss"``, and otherwise None.
    l
        Gauss's parameter l with ``method="gauss"``, and otherwise None.
    """

    v1: Floats
    v2: Floats
    status: Statuses
    revs: Counts
    branch: Branches
    iterations: Counts
    ratio: Numbers | None = None
    m: Numbers | None = None
    l: Numbers | None = None

    def __repr__(self) -> str:
        if self.v1.ndim > 1:
            solved = np.count_nonzero(self.status == Status.OK)
            return f"<LambertSolution of shape {self.status.shape}: {solved:,} solved>"
        v1, v2 = (", ".join(f"{x + 0.0:.6g}" for x in v) for v in (self.v1, self.v2))
        turns = f"revs {self.revs}, {self.branch}, " if self.revs else ""
        return f"<LambertSolution {turns}v1 [{v1}], v2 [{v2}]>"


# To a type checker each field is both a value and an array, which nothing can be built from.
_solution: Callable[..., LambertSolution] = LambertSolution


def lambert(
    r1: Values,
    r2: Values,
    tof: DurationLike,
    mu: Gm,
    revs: Integers = 0,
    branch: BranchLike = "short-period",
    prograde: Switches = True,
    *,
    normal: Values = POLE,
    method: Method | None = None,
    threads: int | None = None,
) -> LambertSolution:
    """Solve Lambert's problem: find the orbit from one position to another in a given time.

    All arguments except `method` and `threads` broadcast, with vectors along the last axis. Units
    and limits are those of ``porkchop.twobody``.

    Parameters
    ----------
    r1, r2
        The start and end positions in km, measured from the central body.
    tof
        The flight time in seconds, or a duration such as "30min".
    mu
        The central body's GM in km³/s², or its name, such as "earth".
    revs
        The number of whole revolutions, under 2³⁰. The default is 0.
    branch
        "short-period" (the default) or "long-period". There are two solutions when `revs` is 1 or
        more, and this chooses one.
    prograde
        True (the default) to go anticlockwise about `normal`, which may be the long way round.
        False to go clockwise.
    normal
        The direction that defines `prograde`. The default is +z. When the positions are exactly
        opposite, it also sets the plane: give the departure orbit's ``r × v`` to stay in that
        orbit's plane.
    method
        None (the default) for the fastest and most accurate solver, which covers every problem. The
        classical methods are for teaching and for cross-checks:

        - "lagrange" bisects on the semi-major axis. It covers ellipses with ``revs=0``.
        - "gedeon" uses Newton's method on z = s / 2a. It covers every conic and any `revs`.
        - "gauss" iterates on the sector-to-triangle ratio. It covers transfer angles under
          179.9 degrees with ``revs=0``.
        - "shooting" corrects v1 with the state transition matrix. It covers transfer angles
          from 0.01 to 359.99 degrees with ``revs=0``.
    threads
        The number of threads for a batch. The default is every core. The results do not depend on
        it.

    Returns
    -------
    LambertSolution
        The velocities ``v1`` and ``v2``, in km/s. In a batch, a problem with no solution has NaN
        velocities, and its ``status`` gives the reason.

    Raises
    ------
    PorkchopError
        If a single problem has no solution, or is outside the domain of `method`.

    Examples
    --------
    >>> arc = lambert([10000, 0, 0], [8000, -5000, 0], 7200, 398600.4418)
    >>> arc.v1.round(6).tolist()
    [0.365913, 5.822881, 0.0]
    """
    if method is None and threads is None:
        arc = _solve_plain(r1, r2, tof, mu, revs, branch, prograde, normal)
        if arc is not None:
            return arc
    arguments = Arguments(
        r1=r1, r2=r2, tof=tof, mu=mu, revs=revs, branch=branch, prograde=prograde, normal=normal
    )
    v1, v2, status, iterations, *extras = _solve(arguments, method, threads)
    counts, long_period = arguments.given["revs"], arguments.given["branch"]
    if arguments.shape:
        names = np.array(BRANCHES, dtype=object)[long_period.astype(np.intp), ...]
        fields = (np.broadcast_to(array, arguments.shape) for array in (counts, names))
        return _solution(v1, v2, status, *fields, iterations, *extras)
    if status == Status.TOO_MANY_REVS:
        most = most_revs(r1, r2, tof, mu, prograde=prograde, normal=normal)
        needed = least_time(r1, r2, revs, mu, prograde=prograde, normal=normal)
        short = "{asked} needs a tof of at least {needed:.10g} s; {t:.10g} s allows at most {most}."
        asked, fits, t = arg("revs", int(counts)), arg("revs", most), arguments.given["tof"]
        raise refusal(short, asked=asked, needed=needed, t=t, most=fits)
    if status != Status.OK:
        raise PorkchopError(reason(int(status), method))
    branch = BRANCHES[int(long_period)]
    return _solution(v1, v2, Status.OK, int(counts), branch, int(iterations), *extras)


def lambert_all(
    r1: Values,
    r2: Values,
    tof: DurationLike,
    mu: Gm,
    max_revs: int | None = None,
    prograde: bool = True,
    *,
    normal: Values = POLE,
    method: Method | None = None,
) -> list[LambertSolution]:
    """Find every solution of one Lambert problem, in one direction of motion.

    Parameters
    ----------
    r1, r2, tof, mu
        As in ``lambert``, but for a single problem and not a batch.
    max_revs
        The largest number of revolutions to include. The default is all that `tof` allows.
    prograde, normal, method
        As in ``lambert``.

    Returns
    -------
    list of LambertSolution
        The direct solution, then the short-period and long-period solutions for each number of
        revolutions.

    Raises
    ------
    PorkchopError
        If there is no solution, or if the list would go beyond 100,000 revolutions.

    Examples
    --------
    >>> arcs = lambert_all([7000, 0, 0], [0, 9000, 0], 10000, 398600.4418)
    >>> [(arc.revs, arc.branch) for arc in arcs]
    [(0, 'short-period'), (1, 'short-period'), (1, 'long-period')]
    """
    *problem, prograde, normal = one(r1=r1, r2=r2, tof=tof, mu=mu, prograde=prograde, normal=normal)
    r1, r2, tof, mu = problem
    direct = lambert(r1, r2, tof, mu, prograde=prograde, normal=normal, method=method)
    most = int(most_revs(r1, r2, tof, mu, prograde=prograde, normal=normal))
    if max_revs is not None:
        most = min(most, *one(max_revs=max_revs))
    if most > MOST_LISTED_REVS:
        many = (
            "There are solutions with up to {most:,} revolutions, and lambert_all lists at most "
            "{listed:,}; give {max_revs}, or pass an array of revs to lambert."
        )
        raise refusal(many, most=most, listed=MOST_LISTED_REVS)
    if most == 0:
        return [direct]
    counts = np.arange(1, most + 1)[:, None]
    arcs = lambert(r1, r2, tof, mu, counts, BRANCHES, prograde, normal=normal, method=method)
    # At the least time itself, rounding decides whether the last count has its arcs.
    for status in set(np.unique(arcs.status).tolist()) - {Status.OK, Status.TOO_MANY_REVS}:
        raise PorkchopError(reason(status, method))
    return [direct] + [
        _solution(
            arcs.v1[i, j], arcs.v2[i, j], Status.OK, i + 1, BRANCHES[j], int(arcs.iterations[i, j])
        )
        for i, j in np.argwhere(arcs.status == Status.OK).tolist()
    ]


def _solve(arguments: Arguments, method: Method | None, threads: int | None) -> list[Any]:
    """v1, v2, the statuses and the iterations, then whatever else the method reports."""
    if method is None:
        batch = solve_batch_multi if arguments.given["revs"].any() else solve_batch
        size = arguments.size
        outputs: list[Array] = [*np.empty((2, size, 3))]  # One allocation is cheaper to fill.
        outputs += [np.empty(size, np.uint8), np.empty(size, np.int32)]
        return arguments.run(batch, outputs, threads)
    if not isinstance(method, str) or method not in METHODS:
        hint = suggestion(str(method), METHODS)
        raise must_be("method", f"None or one of {', '.join(METHODS)}", method, hint)
    module = importlib.import_module(f"porkchop_kernels.classical.{method}")
    each, layout = getattr(module, f"each_{method}"), "vvsssss" if method == "gauss" else "vvss"
    v1, v2, status, iterations, *extras = arguments.answers(each, layout, threads)
    return [v1, v2, np.asarray(status, np.uint8), np.asarray(iterations, np.int32), *extras]


def _solve_plain(
    r1: Any, r2: Any, tof: Any, mu: Any, revs: Any, branch: Any, prograde: Any, normal: Any
) -> LambertSolution | None:
    """The fast path, for one problem given in plain numbers.

    Reading units, shapes and types costs a hundred times the solve. Whatever is not plain, or has
    no answer, is left to the general path, which raises the errors.
    """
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
    return _solution(v1, v2, _OK, revs, branch, count) if count >= 0 else None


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
    """The compiled function itself, which converts integers and skips Numba's type dispatch."""
    if numba.config.DISABLE_JIT:
        return solve_into
    real, flag = numba.float64, numba.boolean
    array, vector = real[::1], numba.types.UniTuple(real, 3)
    signature = array, array, vector, vector, real, real, numba.int64, flag, flag, vector
    return solve_into.compile(signature)  # type: ignore[attr-defined]
