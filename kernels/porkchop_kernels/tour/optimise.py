"""From a rough tour down to the nearest minimum of its cost.

Rounds of damped Newton steps on the merit alternate with updates of its multipliers.
"""

import math
from typing import NamedTuple

import numpy as np

from porkchop_kernels.jit import kernel, routine, stage
from porkchop_kernels.tour.elements import STENCIL, differentiate, evaluate
from porkchop_kernels.tour.merit import add_terms, descend, factorise, weigh
from porkchop_kernels.tour.primer import TIMES, place_impulse
from porkchop_kernels.tour.problem import Point, Problem, Scratch
from porkchop_kernels.vectors import Floats, Integers

MOST_PENALTY, GROWTH = 1e8, 4.0
MOST_ROUNDS, ROUND_STEPS, MOST_MOVES = 60, 60, 12
LEAST_DAMPING, LONGEST_STEP = 1e-6, 0.1
ROUNDING = 1e-14  # A smaller gain cannot be seen in the merit, and is taken on trust.


class _Newton(NamedTuple):
    jacobian: Floats
    hessian: Floats
    factor: Floats
    firsts: Integers
    step: Floats
    trial: Floats
    here: Point
    there: Point
    straight: Point


@kernel
def optimise(
    problem: Problem, x: Floats, duals: Floats, z: Floats, penalty: float, aim: float, steps: int
) -> float:
    """Improve x and its multipliers in place, and write its outputs to z.

    Returns the error: by how much an equation or a limit is broken, or a burn has yet to vanish.
    It stops when that is under `aim`, or after so many steps.
    """
    n, rows, terms = len(x), len(z), len(problem.terms)
    batch = max(len(STENCIL) * 2 * problem.legs, 2 * TIMES + 1)
    r0, v0, r, v = (
        np.zeros((batch, 3)),
        np.zeros((batch, 3)),
        np.zeros((batch, 3)),
        np.zeros((batch, 3)),
    )
    values, status = np.zeros((len(problem.elements), len(STENCIL), 6)), np.zeros(batch, np.uint8)
    scratch = Scratch(r0, v0, np.zeros(batch), r, v, status, np.ones(1), values, np.zeros(6))
    points = _point(rows, terms), _point(rows, terms), _point(rows, terms)
    matrices = np.zeros((rows, n)), np.zeros((n, n)), np.zeros((n, n))
    work = _Newton(*matrices, np.zeros(n + 1, np.int64), np.zeros(n), np.zeros(n), *points)

    error, damping, moves, here = math.inf, 1.0, 0, work.here
    for _ in range(MOST_ROUNDS):
        enough = min(1e-7, 0.01 * penalty * error * error)
        most = min(steps, ROUND_STEPS)
        taken, damping = _minimise(problem, x, duals, penalty, damping, enough, most, scratch, work)
        last, error, steps = error, 0.0, steps - taken
        for row in range(rows):
            error = max(abs(here.y[row] - duals[row]) / penalty, error)
            duals[row], z[row] = here.y[row], here.z[row]
        if steps <= 0 or not damping < math.inf:
            return error if damping < math.inf else math.inf
        moved = False
        for leg in range(problem.legs if moves < MOST_MOVES else 0):
            idle = here.stiffness[2 * leg + 1, 0] > 0.0 and problem.terms[2 * leg + 1].high > 0.0
            moved |= idle and place_impulse(problem, leg, x, duals, scratch)
        moves += moved
        if moved:
            error = max(error, 1e-4)
        elif taken < most and error < aim:
            break
        elif taken < most and error > 0.25 * last:
            penalty = min(GROWTH * penalty, MOST_PENALTY)
    return error


@routine
def _point(rows: int, terms: int) -> Point:
    return Point(np.zeros(rows), np.zeros(rows), np.zeros(rows), np.zeros((terms, 2)))


@routine
def _minimise(
    problem: Problem,
    x: Floats,
    duals: Floats,
    penalty: float,
    damping: float,
    enough: float,
    most: int,
    scratch: Scratch,
    work: _Newton,
) -> tuple[int, float]:
    """Step until one promises less than `enough`. Returns the steps taken, and the damping."""
    jacobian, hessian, factor, firsts, step, trial, here, there, straight = work
    terms, gain, taken = problem.terms, math.inf, 0
    while True:
        evaluate(problem, x, most > 0, scratch, here.z)
        merit = weigh(terms, duals, penalty, here)
        if gain < max(enough, ROUNDING) or taken >= most:
            return taken, damping
        differentiate(problem, scratch.values, here.y, jacobian, hessian)
        add_terms(terms, here, jacobian, firsts, hessian)
        taken += 1
        while True:
            if not (merit < math.inf and damping < 1e20):
                return taken, math.inf
            if factorise(hessian, problem.scales, damping, firsts, factor):
                gain = descend(factor, firsts, jacobian, here.y, step)
                if _move(x, step, problem.scales, trial) < LONGEST_STEP:
                    if gain < ROUNDING:
                        damping = max(damping, 1.0)  # Or noise would move x along a flat valley.
                        break
                    evaluate(problem, trial, most < 0, scratch, there.z)
                    got = merit - weigh(terms, duals, penalty, there)
                    if got < 0.3 * gain:  # The valley bends: step back to its floor.
                        _predict(here.z, jacobian, step, straight.z)
                        weigh(terms, duals, penalty, straight)
                        for row in range(len(duals)):
                            there.y[row] -= straight.y[row]
                        descend(factor, firsts, jacobian, there.y, step)
                        _move(trial, step, problem.scales, trial)
                        evaluate(problem, trial, most < 0, scratch, there.z)
                        got = merit - weigh(terms, duals, penalty, there)
                    if got > 0.0:
                        damping *= 0.25 if got > 0.3 * gain else 1.0 if got > 0.1 * gain else 2.0
                        damping = max(damping, LEAST_DAMPING)
                        break
            damping *= 4.0
        for k in range(len(x)):
            x[k] = trial[k]


@stage
def _move(x: Floats, step: Floats, scales: Floats, moved: Floats) -> float:
    """Returns the size of the step, as a speed."""
    size = 0.0
    for k in range(len(x)):
        moved[k] = x[k] + step[k]
        size += (step[k] * scales[k]) ** 2
    return math.sqrt(size)


@stage
def _predict(z: Floats, jacobian: Floats, step: Floats, predicted: Floats) -> None:
    for row in range(len(z)):
        predicted[row] = z[row]
        for k in range(len(step)):
            predicted[row] += jacobian[row, k] * step[k]
