"""How a path's impulse and last velocity change with v1 and t.

The two blocks of the transition matrix that this takes are those of `kepler.transition`. Here both
ends of each arc are known, so its universal functions follow with no root and no trigonometry:

    U_2 = |r0| (1 - F),    U_3 = t - G,    chi = alpha t + r . v - r0 . v0
"""

from porkchop_kernels.dsm.lanes import (
    BODY,
    END,
    JACOBIAN,
    LANES,
    START,
    TIME,
    V1,
    R,
    Record,
    T,
    U,
    V,
    get,
    store,
)
from porkchop_kernels.jit import inline, stage
from porkchop_kernels.vectors import Vector, add, combine, cross, dot, norm, scale

Matrix = tuple[Vector, Vector, Vector]  # By columns.


@stage
def find_slopes(lanes: Record, count: int) -> None:
    """Fill in the Jacobians of each lane's trial."""
    for j in range(min(count, LANES)):
        t, r, v = lanes.trial[T, j], get(lanes.trial, R, j), get(lanes.trial, V, j)
        impulse, r2 = get(lanes.trial, U + 3, j), get(lanes.problem, END, j)
        v2 = add(get(lanes.problem, END + BODY, j), get(lanes.trial, U + 6, j))
        moves, kicks = transition(get(lanes.problem, START, j), get(lanes.trial, V1, j), r, v, t)
        back = transition(r2, v2, r, add(v, impulse), t - lanes.problem[TIME, j])
        _chain(lanes, j, JACOBIAN, back, moves[0], kicks[0])
        _chain(lanes, j, JACOBIAN + 3, back, moves[1], kicks[1])
        _chain(lanes, j, JACOBIAN + 6, back, moves[2], kicks[2])
        # A later impulse leaves the craft behind the second arc, by the impulse times the delay.
        _chain(lanes, j, JACOBIAN + 9, back, scale(-1.0, impulse), (0.0, 0.0, 0.0))


@inline
def transition(r0: Vector, v0: Vector, r: Vector, v: Vector, t: float) -> tuple[Matrix, Matrix]:
    """dr/dv0 and dv/dv0 of the conic that goes from (r0, v0) to (r, v) in the time t."""
    h, start, end = cross(r0, v0), norm(r0), norm(r)
    h = scale(1.0 / dot(h, h), h)
    f, g, g_dot = dot(cross(r, v0), h), dot(cross(r0, r), h), dot(cross(r0, v), h)
    alpha, u2 = 2.0 / start - dot(v0, v0), start * (1.0 - f)
    chi = alpha * t + dot(r, v) - dot(r0, v0)
    c = (chi * u2 - 3.0 * (t - g)) / alpha - t * u2
    dv, pull = combine(1.0, v, -1.0, v0), scale(1.0 / (end * end * end), r)
    drift = combine(u2, combine(1.0, r, -1.0, r0), c, v)
    moves = _dyads(g, drift, v0, scale(-u2, dv), r0)
    return moves, _dyads(g_dot, scale(start, dv), dv, pull, combine(u2, r0, -c, v0))


@inline
def _dyads(k: float, a: Vector, b: Vector, c: Vector, d: Vector) -> Matrix:
    """k I + a b' + c d'."""
    return (
        add((k, 0.0, 0.0), combine(b[0], a, d[0], c)),
        add((0.0, k, 0.0), combine(b[1], a, d[1], c)),
        add((0.0, 0.0, k), combine(b[2], a, d[2], c)),
    )


@inline
def _chain(
    lanes: Record, j: int, row: int, back: tuple[Matrix, Matrix], move: Vector, kick: Vector
) -> None:
    """Store the changes that follow from those of the state before the impulse."""
    (a, b, c), (p, q, s) = back
    x, y, z = cross(b, c), cross(c, a), cross(a, b)
    at_end = scale(1.0 / dot(a, x), (dot(x, move), dot(y, move), dot(z, move)))
    after = add(combine(at_end[0], p, at_end[1], q), combine(at_end[2], s, -1.0, kick))
    store(lanes.trial, row, j, after)
    store(lanes.trial, row + 12, j, at_end)
