"""Two-body propagation, and Lagrange's coefficients."""

from __future__ import annotations

from typing import Literal, NamedTuple, overload

import numpy as np

from porkchop.base.aliases import Array, DurationLike, Floats
from porkchop.twobody.aliases import Gm, Numbers, Values
from porkchop.twobody.arguments import Arguments, exactly_one
from porkchop_kernels.kepler.batch import propagate_batch
from porkchop_kernels.kepler.each import each_by_angle, each_by_time
from porkchop_kernels.kepler.equation import MOST_PERIODS
from porkchop_kernels.kepler.matrices import propagate_batch_with_matrix

NO_STATE = (
    "There is no finite state at dt = {dt:g} s: the body is then at the centre, or has made over "
    f"{MOST_PERIODS:g} revolutions, or the numbers overflow. Try another dt."
)
NO_TURN = (
    "This orbit never turns through dnu = {dnu:g} degrees: it is an open orbit that escapes "
    "first, or its motion is purely radial. Give dt instead."
)


class Coefficients(NamedTuple):
    """Lagrange's coefficients, as a named tuple from ``f_and_g``.

    The new state is ``r = f r0 + g v0`` and ``v = f_dot r0 + g_dot v0``.

    Attributes
    ----------
    f
        The coefficient F, which has no unit.
    g
        The coefficient G, in seconds.
    f_dot
        The rate of change of F, in 1/s.
    g_dot
        The rate of change of G, which has no unit.
    """

    f: Numbers
    g: Numbers
    f_dot: Numbers
    g_dot: Numbers


# fmt: off
@overload
def propagate(
    r: Values, v: Values, dt: DurationLike, mu: Gm, *,
    stm: Literal[False] = False, status: Literal[False] = False, threads: int | None = None,
) -> tuple[Floats, Floats]: ...
@overload
def propagate(
    r: Values, v: Values, dt: DurationLike, mu: Gm, *,
    stm: bool = False, status: bool = False, threads: int | None = None,
) -> tuple[Array, ...]: ...
# fmt: on
def propagate(
    r: Values,
    v: Values,
    dt: DurationLike,
    mu: Gm,
    *,
    stm: bool = False,
    status: bool = False,
    threads: int | None = None,
) -> tuple[Array, ...]:
    """Propagate a position and velocity along their two-body orbit, on any conic.

    `r`, `v`, `dt` and `mu` broadcast, with vectors along the last axis. Units and limits are those
    of ``porkchop.twobody``.

    Parameters
    ----------
    r, v
        The position in km and the velocity in km/s, measured from the central body.
    dt
        The time in seconds, or a duration such as "1h". It may be negative.
    mu
        The central body's GM in km³/s², or its name, such as "earth".
    stm
        If True, also return the state transition matrix. The default is False.
    status
        If True, also return the ``Status`` codes. The default is False.
    threads
        The number of threads for a batch. The default is every core. The results do not depend on
        it.

    Returns
    -------
    r, v : array
        The position in km and the velocity in km/s after `dt`. In a batch, an invalid problem gives
        NaN.
    matrix : array
        Only with ``stm=True``. Element ``[i, j]`` of this 6 x 6 matrix is the derivative of
        component i of the new ``(r, v)`` with respect to component j of the old.
    codes : array
        Only with ``status=True``. The ``Status`` code of each problem.

    Raises
    ------
    PorkchopError
        If a single problem has no answer.

    Notes
    -----
    A body that falls straight into the centre comes back out along the same line, as it would on a
    very thin ellipse. Rounding error along the orbit grows in proportion to the number of
    revolutions, which may be at most 10¹⁴.

    Examples
    --------
    >>> r, v = propagate([8000, 1000, 0], [-0.5, -0.5, 0], 3600, 398600.4418)
    >>> r.round(3).tolist()
    [3212.323, 69.527, 0.0]
    """
    arguments = Arguments(r=r, v=v, dt=dt, mu=mu)
    tails = [(3,), (3,), (6, 6)] if stm else [(3,), (3,)]
    outputs: list[Array] = [np.empty((arguments.size, *tail)) for tail in tails]
    outputs.append(np.empty(arguments.size, np.uint8))
    batch = propagate_batch_with_matrix if stm else propagate_batch
    *results, codes = arguments.run(batch, outputs, threads)
    if not arguments.shape and codes:
        raise arguments.refusal(NO_STATE)
    return (*results, codes) if status else tuple(results)


def f_and_g(
    r: Values, v: Values, mu: Gm, *, dt: DurationLike | None = None, dnu: Values | None = None
) -> Coefficients:
    """Compute Lagrange's coefficients after a given time or change of true anomaly.

    Parameters
    ----------
    r, v
        The position in km and the velocity in km/s, measured from the central body.
    mu
        The central body's GM in km³/s², or its name, such as "earth".
    dt, dnu
        The time in seconds, or the change of true anomaly in degrees. Give one of the two.

    Returns
    -------
    Coefficients
        ``f``, ``g``, ``f_dot`` and ``g_dot``.

    Examples
    --------
    >>> f, g, f_dot, g_dot = f_and_g([7000, 0, 0], [0, 8, 0], 398600.4418, dnu=60)
    >>> round(f, 4), round(g, 1)
    (0.5292, 802.0)
    """
    arguments = Arguments(r=r, v=v, **exactly_one(dt=dt, dnu=dnu), mu=mu)
    each, failure = (each_by_time, NO_STATE) if dnu is None else (each_by_angle, NO_TURN)
    return Coefficients(*arguments.evaluate(each, "ssss", failure))
