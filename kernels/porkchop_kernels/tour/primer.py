"""Where a leg with no impulse would gain from one.

The multipliers of a leg's position and velocity, carried along it by the transition matrix, are
Lawden's primer vector. An impulse gains where that is longer than 1 (Lion and Handelsman 1968,
AIAA J. 6, 127).
"""

from porkchop_kernels.dsm.slopes import transition
from porkchop_kernels.jit import routine
from porkchop_kernels.kepler.batch import propagate_batch
from porkchop_kernels.tour.elements import start_of
from porkchop_kernels.tour.problem import Problem, Scratch
from porkchop_kernels.vectors import Floats, Vector, combine, dot, norm, put, row

TIMES = 48
INSTANT = 1e-5  # Over which the primer's rate is taken.
LONGER = 1.01  # The impulse moves only for a primer so many times longer than its own.


@routine
def place_impulse(problem: Problem, leg: int, x: Floats, duals: Floats, scratch: Scratch) -> bool:
    """Move a leg's impulse, and its multipliers, to where it gains most. Says whether it moved."""
    forward, backward = problem.elements[2 * leg], problem.elements[2 * leg + 1]
    inputs, first, per_length = forward.inputs, forward.row, forward.factors[0]
    start, end = x[inputs[3]], x[backward.inputs[3]]
    r0, v0 = start_of(forward, problem.splines, (x[inputs[0]], x[inputs[1]], x[inputs[2]]), start)
    starts, speeds, time, r, v, status, mu, _, _ = scratch
    for k in range(2 * TIMES + 1):
        put(starts, k, r0)
        put(speeds, k, v0)
        time[k] = (end - start) * (k // 2 + 0.5) / TIMES + INSTANT * (k % 2)
    time[2 * TIMES] = x[inputs[4]] - start
    propagate_batch(starts, speeds, time, mu, r, v, status[: 2 * TIMES + 1])

    on_r = duals[first] * per_length, duals[first + 1] * per_length, duals[first + 2] * per_length
    on_v = duals[first + 3], duals[first + 4], duals[first + 5]
    enough = LONGER * max(norm(on_v), 1.0)
    best, longest = 0, enough
    for k in range(0, 2 * TIMES, 2):
        length = norm(_primer(scratch, k, on_r, on_v))
        if length > longest:
            best, longest = k, length
    if longest == enough:
        return False
    primer, later = _primer(scratch, best, on_r, on_v), _primer(scratch, best + 1, on_r, on_v)
    per_time = 1.0 / (INSTANT * per_length * longest)
    duals[first], duals[first + 1], duals[first + 2] = combine(per_time, primer, -per_time, later)
    for k in range(3):
        duals[first + 3 + k] = primer[k] / longest
    x[inputs[4]] = start + time[best]
    return True


@routine
def _primer(scratch: Scratch, k: int, on_r: Vector, on_v: Vector) -> Vector:
    r, v, now = scratch.r, scratch.v, 2 * TIMES
    time = scratch.time[now] - scratch.time[k]
    moves, kicks = transition(row(r, k), row(v, k), row(r, now), row(v, now), time)
    return (
        dot(moves[0], on_r) + dot(kicks[0], on_v),
        dot(moves[1], on_r) + dot(kicks[1], on_v),
        dot(moves[2], on_r) + dot(kicks[2], on_v),
    )
