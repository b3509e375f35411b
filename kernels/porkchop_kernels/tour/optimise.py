"""From a rough tour down to the nearest minimum of its cost.

Rounds of damped Newton steps on the merit alternate with updates of its multipliers.
"""

import math
from typing import NamedTuple

import numpy as np

from porkchop_kernels.jit import kernel, routine, stage
from porkchop_kernels.tour.elements import STENCIL, differentiate, evaluate
from porkchop_kernels.tour.merit import solve, stiffen, weigh
from porkchop_kernels.tour.model import Model, best_step
from porkchop_kernels.tour.primer import TIMES, place_impulse
from porkchop_kernels.tour.problem import Point, Problem, Scratch
from porkchop_kernels.vectors import Floats

MOST_PENALTY, GROWTH = 1e8, 4.0
MOST_ROUNDS, ROUND_STEPS, MOST_MOVES = 60, 60, 5
CORRECTIONS = 5
LONGEST_STEP = 0.1
LEAST_GAIN, SETTLED = 1e-12, 1e-5
ROUNDING = 1e-14  # A smaller gain cannot be seen in the merit, and is taken on trust.


class _Work(NamedTuple):
    model: Model
    here: Point
    there: Point
    trial: Floats
    least_damping: float


class Settings(NamedTuple):
    """The first penalty, the least damping, the error aimed at, and the most steps."""

    penalty: float
    damping: float
    aim: float
    steps: int


@kernel
def optimise(problem: Problem, x: Floats, duals: Floats, z: Floats, settings: Settings) -> float:
    """Improve x and its multipliers in place, and write its outputs to z.

    Returns the error: by how much an equation or a limit is broken, or a burn has yet to vanish.
    With a least damping over 1 it only removes that error, and moves no impulse.
    """
    penalty, least, aim, steps = settings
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
    matrices = np.zeros((rows, n)), np.zeros((n, n)), np.zeros(n), _point(rows, terms)
    newton = np.zeros((n, n)), np.zeros((n, n)), np.zeros(n + 1, np.int64)
    model = Model(*matrices, *newton, np.zeros(n), np.zeros(n), np.zeros(rows))
    work = _Work(model, _point(rows, terms), _point(rows, terms), np.zeros(n), least)

    error, damping, moves, here = math.inf, max(least, 1.0), MOST_MOVES * (least > 1.0), work.here
    for count in range(MOST_ROUNDS):
        enough = min(max(0.01 * penalty * error * error, LEAST_GAIN), 1e-7)
        most = min(steps, ROUND_STEPS)
        taken, damping = _minimise(problem, x, duals, penalty, damping, enough, most, scratch, work)
        last, error, steps = error, 0.0, steps - taken
        for row in range(rows):
            error = max(abs(here.y[row] - duals[row]) / penalty, error)
            duals[row], z[row] = here.y[row], here.z[row]
        if steps <= 0 or not damping < math.inf:
            return error if damping < math.inf else math.inf
        # The primer is rough at first, and true only when the multipliers have settled.
        moved, due = False, moves < MOST_MOVES and (count == 0 or error < SETTLED)
        for leg in range(problem.legs if due else 0):
            idle = here.stiffness[2 * leg + 1, 0] > 0.0 and problem.terms[2 * leg + 1].high > 0.0
            moved |= idle and place_impulse(problem, leg, x, duals, scratch)
        moves += moved
        if moved:
            error = max(error, 1e-3)
        elif error < aim and taken < most:
            break
        elif error > 0.25 * last and taken < most:
            penalty *= GROWTH if penalty < MOST_PENALTY else 1.0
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
    work: _Work,
) -> tuple[int, float]:
    """Step until one promises less than `enough`. Returns the steps taken, and the damping."""
    model, here, trial = work.model, work.here, work.trial
    terms, gain, taken = problem.terms, math.inf, 0
    for row in range(len(duals)):
        model.end.y[row] = duals[row]
    while True:
        evaluate(problem, x, most > 0, scratch, here.z)
        merit = weigh(terms, duals, penalty, here)
        if gain < enough or taken >= most:
            return taken, damping
        # The y that the last step foresaw is steadier than the true one, which the penalty swings.
        differentiate(problem, scratch.values, model.end.y, model.jacobian, model.curvature)
        taken += 1
        while True:
            if not (merit < math.inf and damping < 1e20):
                return taken, math.inf
            gain = best_step(terms, problem.scales, here.z, duals, penalty, damping, model)
            if gain >= 0.0 and _move(x, model.step, problem.scales, trial) < LONGEST_STEP:
                if gain < ROUNDING:
                    damping = max(damping, 1.0)  # Or noise would move x along a flat valley.
                    break
                got = _follow_bend(problem, duals, penalty, merit, gain, scratch, work)
                if got > 0.0:
                    damping *= 0.25 if got > 0.6 * gain else 1.0 if got > 0.3 * gain else 2.0
                    damping = max(damping, work.least_damping)
                    break
            damping *= 4.0
        for k in range(len(x)):
            x[k] = trial[k]


@routine
def _follow_bend(
    problem: Problem,
    duals: Floats,
    penalty: float,
    merit: float,
    gain: float,
    scratch: Scratch,
    work: _Work,
) -> float:
    """Correct a trial that has left the floor of a curved valley. Returns what it then gains."""
    model, there, trial = work.model, work.there, work.trial
    got = -math.inf
    for attempt in range(CORRECTIONS + 1):
        evaluate(problem, trial, gain < 0.0, scratch, there.z)
        last, got = got, merit - weigh(problem.terms, duals, penalty, there)
        if got > 0.6 * gain or not got > last + 0.05 * gain or attempt == CORRECTIONS:
            break
        for row in range(len(duals)):
            there.z[row] -= model.end.z[row]
        stiffen(problem.terms, model.end, there.z, there.y)
        for k in range(len(trial)):
            model.change[k] = 0.0
        solve(model.factor, model.firsts, model.jacobian, there.y, model.change)
        _move(trial, model.change, problem.scales, trial)
    return got


@stage
def _move(x: Floats, step: Floats, scales: Floats, moved: Floats) -> float:
    """Returns the size of the step, as a speed."""
    size = 0.0
    for k in range(len(x)):
        moved[k] = x[k] + step[k]
        size += (step[k] * scales[k]) ** 2
    return math.sqrt(size)
