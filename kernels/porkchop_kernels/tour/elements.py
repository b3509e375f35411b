"""The outputs of a tour's problem, and their derivatives by finite differences.

Kepler's problem is solved for all points of all stencils in one vectorised batch, which takes less
time than transition matrices would, and gives second derivatives too.
"""

import math
from typing import Any

import numpy as np

from porkchop_kernels.flyby.hyperbolas import half_turn, periapsis_burn, solve_rho
from porkchop_kernels.jit import inline, routine, stage
from porkchop_kernels.kepler.batch import propagate_batch
from porkchop_kernels.tour.problem import (
    COAST,
    FLYBY,
    INPUTS,
    OUTPUTS,
    QUADRATIC,
    Problem,
    Scratch,
)
from porkchop_kernels.vectors import Floats, Vector, dot, norm, put, scale

NUDGE = 3e-6
_UNIT = np.eye(6)
# The centre; then for each input a step up, a step down, and one up with each earlier input.
STENCIL = np.vstack(
    [np.zeros(6), *(step for i, e in enumerate(_UNIT) for step in (e, -e, e + _UNIT[:i]))]
)


@inline
def points_for(inputs: int) -> int:
    """How many of the stencil's points so many inputs take."""
    return (inputs + 1) * (inputs + 2) // 2


@routine
def evaluate(problem: Problem, x: Floats, stencils: bool, scratch: Scratch, z: Floats) -> None:
    """Write the outputs to z. With `stencils`, keep the values that `differentiate` needs."""
    count = _sample(problem, x, stencils, scratch)
    r0, v0, time, r, v, status, mu, _, _ = scratch
    propagate_batch(r0, v0, time, mu, r, v, status[:count])
    _gather(problem, x, stencils, scratch, z)


@stage
def _sample(problem: Problem, x: Floats, stencils: bool, scratch: Scratch) -> int:
    """Evaluate the elements other than coasts, and lay those out. Returns the batch's size."""
    count, u = 0, scratch.inputs
    for e in range(len(problem.elements)):
        element = problem.elements[e]
        inputs = INPUTS[element.kind]
        for point in range(points_for(inputs) if stencils else 1):
            for k in range(inputs):
                u[k] = x[element.inputs[k]] + NUDGE * STENCIL[point, k]
            excess, out = (u[0], u[1], u[2]), scratch.values[e, point]
            if element.kind == COAST:
                r, v = start_of(element, problem.splines, excess, u[3])
                put(scratch.r0, count, r)
                put(scratch.v0, count, v)
                scratch.time[count] = u[4] - u[3]
                count += 1
            elif element.kind == FLYBY:
                out[0], out[1] = _flyby(excess, (u[3], u[4], u[5]), element.factors[0])
            elif element.kind == QUADRATIC:
                out[0] = _quadratic(element, u)
            else:
                out[0] = _spline(element, problem.splines, dot(excess, excess), 0)
    return count


@stage
def _gather(problem: Problem, x: Floats, stencils: bool, scratch: Scratch, z: Floats) -> None:
    for row in range(len(z)):
        z[row] = 0.0
        for k in range(len(x)):
            z[row] += problem.linear[row, k] * x[k]
    values, points = scratch.values, points_for(INPUTS[COAST]) if stencils else 1
    for e in range(len(problem.elements)):
        element = problem.elements[e]
        for point in range(points if element.kind == COAST else 0):
            for k in range(3):
                values[e, point, k] = element.factors[0] * scratch.r[e * points + point, k]
                values[e, point, 3 + k] = element.factors[1] * scratch.v[e * points + point, k]
        for k in range(OUTPUTS[element.kind]):
            z[element.row + k] += values[e, 0, k]


@stage
def differentiate(
    problem: Problem, values: Floats, y: Floats, jacobian: Floats, hessian: Floats
) -> None:
    """The Jacobian of z, and the Hessian of y . z."""
    for k in range(len(hessian)):
        for row in range(len(y)):
            jacobian[row, k] = problem.linear[row, k]
        for j in range(len(hessian)):
            hessian[k, j] = 0.0
    for e in range(len(problem.elements)):
        element, f = problem.elements[e], values[e]
        for i in range(INPUTS[element.kind]):
            up, a = points_for(i), element.inputs[i]
            for k in range(OUTPUTS[element.kind]):
                row = element.row + k
                jacobian[row, a] += (f[up, k] - f[up + 1, k]) / (2 * NUDGE)
                weight, rise = y[row] / NUDGE**2, f[up, k] - f[0, k]
                hessian[a, a] += weight * (rise + f[up + 1, k] - f[0, k])
                for j in range(i):
                    mixed = weight * (f[up + 2 + j, k] - f[points_for(j), k] - rise)
                    hessian[a, element.inputs[j]] += mixed
                    hessian[element.inputs[j], a] += mixed


@routine
def start_of(element: Any, splines: Floats, excess: Vector, date: float) -> tuple[Vector, Vector]:
    """The state from which a coast is flown."""
    return (
        _spline(element, splines, date, 0),
        _spline(element, splines, date, 1),
        _spline(element, splines, date, 2),
    ), (
        _spline(element, splines, date, 3) + excess[0],
        _spline(element, splines, date, 4) + excess[1],
        _spline(element, splines, date, 5) + excess[2],
    )


@inline
def _spline(element: Any, splines: Floats, at: float, k: int) -> float:
    """Component k. Beyond the knots, the nearest piece goes on."""
    place = (at - element.start) / element.spacing
    piece = int(min(place, element.pieces - 1)) if place > 0 else 0
    t, n = at - element.start - piece * element.spacing, element.piece + piece
    cubic = ((splines[n, 0, k] * t + splines[n, 1, k]) * t + splines[n, 2, k]) * t
    return float(cubic + splines[n, 3, k] + element.offset[k])


@inline
def _flyby(v_in: Vector, v_out: Vector, least_rho: float) -> tuple[float, float]:
    a, b = norm(v_in), norm(v_out)
    sine, cosine = half_turn(scale(1.0 / a, v_in), scale(1.0 / b, v_out))
    most = math.asin(1.0 / (1.0 + least_rho * a * a)) + math.asin(1.0 / (1.0 + least_rho * b * b))
    burn = periapsis_burn(a * a, b * b, solve_rho(a * a, b * b, sine, cosine))
    return burn, (2.0 * math.atan2(sine, cosine) - most) * 0.5 * (a + b)


@inline
def _quadratic(element: Any, u: Floats) -> float:
    """The factors are the value, the gradient and the Hessian at `offset`."""
    total = element.factors[0]
    for i in range(4):
        slope = element.factors[1 + i]
        for j in range(4):
            slope += 0.5 * element.factors[5 + 4 * i + j] * (u[j] - element.offset[j])
        total += slope * (u[i] - element.offset[i])
    return float(total)
