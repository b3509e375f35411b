"""One step of each lane's descent.

The cost is a sum of three lengths s = sqrt(u . u + c), each of a vector u with a Jacobian J. The
constant c includes a rounding, which shrinks as the descent goes on. The Hessian is taken as

    S + sum of J' (I - (y u' + u y') / 2s) J / s

where y tends to u / s, the primer vector. Letting y lag keeps steps sound where a length nears zero
(Andersen, Christiansen, Conn and Overton 2000, SIAM J. Sci. Comput. 22, 243). S, the part that
comes of the change in J, is built up by symmetric rank-one updates.
"""

import math

from porkchop_kernels.dsm.lanes import (
    BALLISTIC,
    END,
    ESCAPE,
    FAILED,
    JACOBIAN,
    LANES,
    ROUNDING,
    RUNNING,
    SETTLED,
    START,
    TIME,
    TRIAL,
    V1,
    WEIGHT,
    Four,
    Jacobian,
    Record,
    Square,
    T,
    U,
    dot4,
    get,
    get4,
    get_jacobian,
    get_square,
    plus,
    store,
    store4,
)
from porkchop_kernels.jit import inline, stage
from porkchop_kernels.vectors import Floats, Vector, add, combine, dot, scale

# All of these are shares of the cost.
LAST_ROUNDING = 2e-5
GAIN_LEFT = 5e-10  # Twice what Newton's method still expects, when a descent ends.
NEAR = 0.1  # Of the rounding. When so little gain is left, the rounding shrinks.
SHRINK = 0.15
FADED = 1e-3  # A smaller impulse that gains nothing is on its way to zero.

LONGEST_STEP = 0.4  # In units of speed, or of the flight time.
LEAST_DAMPING = 0.05
ZERO = (0.0, 0.0, 0.0, 0.0)
IDENTITY = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), (0.0, 0.0, 0.0))


@stage
def learn(lanes: Record, count: int) -> None:
    """Update y and S from each lane's trial, and keep the trial if it is the better."""
    for j in range(min(count, LANES)):
        s, new = _lengths(lanes, lanes.best, j), _lengths(lanes, lanes.trial, j)
        weights, step = _weights(lanes, j), get4(lanes.step, 0, j)
        first, better = lanes.steps[j] == 0, dot(weights, new) < dot(weights, s)
        lanes.better[j] = better | first
        damping = lanes.damping[j]
        damping = 0.25 * damping if better else max(4.0 * damping, LEAST_DAMPING)
        lanes.damping[j] = 0.0 if first else damping
        _update_dual(lanes, j, 0, IDENTITY, s[0], new[0], better)
        change = _change(lanes, j, 3, JACOBIAN, s[1], new[1], better)
        change = plus(change, weights[2], _change(lanes, j, 6, JACOBIAN + 12, s[2], new[2], better))
        a, b, c, d = get_square(lanes.curvature, j)
        change = plus(change, -1.0, (dot4(a, step), dot4(b, step), dot4(c, step), dot4(d, step)))
        along = dot4(change, step)
        sound = (along * along > 1e-4 * dot4(change, change) * dot4(step, step)) & ~first
        change, k = (change, 1.0 / along) if sound else (ZERO, 0.0)
        store4(lanes.curvature, 0, j, plus(a, k * change[0], change))
        store4(lanes.curvature, 4, j, plus(b, k * change[1], change))
        store4(lanes.curvature, 8, j, plus(c, k * change[2], change))
        store4(lanes.curvature, 12, j, plus(d, k * change[3], change))
    for row in range(TRIAL):
        for j in range(min(count, LANES)):
            old, trial = lanes.best[row, j], lanes.trial[row, j]
            lanes.best[row, j] = trial if lanes.better[j] else old


@stage
def propose(lanes: Record, count: int) -> None:
    """Set each lane's next trial, and its outcome."""
    for j in range(min(count, LANES)):
        s, weights = _lengths(lanes, lanes.best, j), _weights(lanes, j)
        model = ZERO, get_square(lanes.curvature, j)
        model = _add_length(model, lanes, j, 0, IDENTITY, s[0], weights[0])
        model = _add_length(model, lanes, j, 3, get_jacobian(lanes.best, JACOBIAN, j), s[1], 1.0)
        last = get_jacobian(lanes.best, JACOBIAN + 12, j)
        gradient, hessian = _add_length(model, lanes, j, 6, last, s[2], weights[2])
        step = _solve(hessian, lanes.damping[j], gradient)

        t, time, cost = lanes.best[T, j], lanes.problem[TIME, j], dot(weights, s)
        size = math.sqrt(dot(step[:3], step[:3]) + (step[3] / time) ** 2)
        room = t if step[3] < 0.0 else time - t
        share = min(1.0, LONGEST_STEP / size, 0.7 * room / abs(step[3]))
        store4(lanes.step, 0, j, plus(ZERO, share, step))
        store4(lanes.trial, V1, j, plus(get4(lanes.best, V1, j), share, step))

        gain, rounding = -dot4(gradient, step), lanes.problem[ROUNDING, j]
        sharp = rounding <= 1.5 * LAST_ROUNDING * cost
        finer = max(SHRINK * rounding, LAST_ROUNDING * cost)
        lanes.problem[ROUNDING, j] = finer if (gain < NEAR * rounding) & ~sharp else rounding
        faded = (cost > lanes.problem[BALLISTIC, j]) & (s[1] < FADED * cost)
        outcome = SETTLED if sharp & (gain < GAIN_LEFT * cost) else RUNNING
        lanes.outcome[j] = FAILED if faded | (not gain < math.inf) else outcome
        lanes.steps[j] += 1.0


@inline
def _weights(lanes: Record, j: int) -> Vector:
    return lanes.problem[START + WEIGHT, j], 1.0, lanes.problem[END + WEIGHT, j]


@inline
def _lengths(lanes: Record, path: Floats, j: int) -> Vector:
    a, b, c = get(path, U, j), get(path, U + 3, j), get(path, U + 6, j)
    rounded = lanes.problem[ROUNDING, j] ** 2
    return (
        math.sqrt(dot(a, a) + lanes.problem[START + ESCAPE, j] + rounded),
        math.sqrt(dot(b, b) + rounded),
        math.sqrt(dot(c, c) + lanes.problem[END + ESCAPE, j] + rounded),
    )


@inline
def _onto(jacobian: Jacobian, y: Vector) -> Four:
    """J' y."""
    return dot(jacobian[0], y), dot(jacobian[1], y), dot(jacobian[2], y), dot(jacobian[3], y)


@inline
def _update_dual(
    lanes: Record, j: int, k: int, jacobian: Jacobian, s: float, new: float, better: bool
) -> Vector:
    """Newton's step for y s = u, for the vector in row k. A first trial takes y = u / s."""
    step, u, old = get4(lanes.step, 0, j), get(lanes.best, U + k, j), get(lanes.duals, k, j)
    du = combine(step[0], jacobian[0], step[1], jacobian[1])
    du = add(du, combine(step[2], jacobian[2], step[3], jacobian[3]))
    y = combine(1.0 / s, add(u, du), -dot(u, du) / (s * s), old)
    y, size = (get(lanes.trial, U + k, j), new) if lanes.steps[j] == 0 else (y, 1.0)
    y = scale(1.0 / max(size, math.sqrt(dot(y, y))), y)
    store(lanes.duals, k, j, y if better | (lanes.steps[j] == 0) else old)
    return y


@inline
def _change(lanes: Record, j: int, k: int, row: int, s: float, new: float, better: bool) -> Four:
    """The change in J' y from the best to the trial."""
    jacobian = get_jacobian(lanes.best, row, j)
    y = _update_dual(lanes, j, k, jacobian, s, new, better)
    return plus(_onto(get_jacobian(lanes.trial, row, j), y), -1.0, _onto(jacobian, y))


@inline
def _add_length(
    model: tuple[Four, Square],
    lanes: Record,
    j: int,
    k: int,
    jacobian: Jacobian,
    s: float,
    weight: float,
) -> tuple[Four, Square]:
    """The gradient and the Hessian with one more length in them."""
    gradient, (a, b, c, d) = model
    per_s = 1.0 / s
    p = _onto(jacobian, scale(per_s, get(lanes.best, U + k, j)))
    q, bend = _onto(jacobian, scale(0.5, get(lanes.duals, k, j))), weight * per_s
    return plus(gradient, weight, p), (
        plus(a, bend, plus(plus(_onto(jacobian, jacobian[0]), -p[0], q), -q[0], p)),
        plus(b, bend, plus(plus(_onto(jacobian, jacobian[1]), -p[1], q), -q[1], p)),
        plus(c, bend, plus(plus(_onto(jacobian, jacobian[2]), -p[2], q), -q[2], p)),
        plus(d, bend, plus(plus(_onto(jacobian, jacobian[3]), -p[3], q), -q[3], p)),
    )


@inline
def _solve(hessian: Square, damping: float, g: Four) -> Four:
    """Newton's step, by elimination. Each pivot is made positive, so the step goes downhill."""
    a, b, c, d = hessian
    pa = 1.0 / (abs(a[0]) + damping)
    b, c, d = plus(b, -a[1] * pa, a), plus(c, -a[2] * pa, a), plus(d, -a[3] * pa, a)
    g1, g2, g3 = g[1] - a[1] * pa * g[0], g[2] - a[2] * pa * g[0], g[3] - a[3] * pa * g[0]
    pb = 1.0 / (abs(b[1]) + damping)
    c, d = plus(c, -b[2] * pb, b), plus(d, -b[3] * pb, b)
    g2, g3 = g2 - b[2] * pb * g1, g3 - b[3] * pb * g1
    pc = 1.0 / (abs(c[2]) + damping)
    x3 = -(g3 - c[3] * pc * g2) / (abs(d[3] - c[3] * pc * c[3]) + 0.01 * damping)
    x2 = -(g2 + c[3] * x3) * pc
    x1 = -(g1 + b[2] * x2 + b[3] * x3) * pb
    return -(g[0] + a[1] * x1 + a[2] * x2 + a[3] * x3) * pa, x1, x2, x3
