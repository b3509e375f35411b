"""States carried along their conics."""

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
    f"{MOST_PERIODS:g} revolutions, or its numbers overflow."
)
NO_TURN = (
    "This orbit never turns through dnu = {dnu:g} degrees: it is open and leaves before that, or "
    "it runs along its radius. Give dt."
)


class Coefficients(NamedTuple):
    """Lagrange's coefficients: r = f r0 + g v0, and v = f_dot r0 + g_dot v0."""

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
    """Position (km) and velocity (km/s) after `dt` seconds of two-body motion, on any conic.

    `mu` is in km^3/s^2, or a body's name. The arguments broadcast, with vectors along the last
    axis. `stm=True` adds the 6 x 6 state transition matrix, d(r, v) / d(r0, v0). A single bad
    state raises an error. In a batch it gives NaN, and `status=True` adds an array of `Status`
    codes that say why.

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
    """Lagrange's coefficients after `dt` seconds, or after `dnu` degrees of true anomaly.

    >>> f, g, f_dot, g_dot = f_and_g([7000, 0, 0], [0, 8, 0], 398600.4418, dnu=60)
    >>> round(f, 4), round(g, 1)
    (0.5292, 802.0)
    """
    arguments = Arguments(r=r, v=v, **exactly_one(dt=dt, dnu=dnu), mu=mu)
    each, failure = (each_by_time, NO_STATE) if dnu is None else (each_by_angle, NO_TURN)
    return Coefficients(*arguments.evaluate(each, "ssss", failure))
