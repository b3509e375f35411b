"""The step that is best for a model of the merit: straight outputs, but the terms as they are.

A step that sees each term's corners and walls ahead does not zigzag across them.
"""

import math
from typing import NamedTuple

from numpy import void
from numpy.typing import NDArray

from porkchop_kernels.jit import stage
from porkchop_kernels.tour.merit import add_terms, factorise, solve, weigh
from porkchop_kernels.tour.problem import Point
from porkchop_kernels.vectors import Floats, Integers

MOST_PASSES, MOST_HALVINGS = 10, 25
ENOUGH = 0.01  # Of the gain so far. A pass that promises less is the last.


class Model(NamedTuple):
    """`curvature` is the Hessian of y . z, and `end` the point that the `step` leads to."""

    jacobian: Floats
    curvature: Floats
    step: Floats
    end: Point
    hessian: Floats
    factor: Floats
    firsts: Integers
    change: Floats
    pull: Floats
    shift: Floats


@stage
def best_step(
    terms: NDArray[void],
    scales: Floats,
    z: Floats,
    duals: Floats,
    rho: float,
    damping: float,
    model: Model,
) -> float:
    """Find the step from the outputs z. Returns its gain, or NaN if there is too little damping."""
    jacobian, curvature, step, end, hessian, factor, firsts, change, pull, shift = model
    n, gain = len(step), 0.0
    for k in range(n):
        step[k] = pull[k] = 0.0  # The pull is the gradient of the model's smooth part.
    for row in range(len(z)):
        end.z[row] = z[row]
    merit = weigh(terms, duals, rho, end)
    for _ in range(MOST_PASSES):
        for i in range(n):
            change[i] = -pull[i]
            for j in range(i + 1):
                hessian[i, j] = curvature[i, j]
        add_terms(terms, end, jacobian, firsts, hessian)
        if not factorise(hessian, scales, damping, firsts, factor):
            return math.nan
        promise = solve(factor, firsts, jacobian, end.y, change)
        slope = bend = 0.0
        for i in range(n):
            hessian[0, i] = damping * scales[i] ** 2 * change[i]
            for j in range(n):
                hessian[0, i] += curvature[i, j] * change[j]
            slope, bend = slope + pull[i] * change[i], bend + hessian[0, i] * change[i]
        for row in range(len(z)):
            shift[row] = 0.0
            for k in range(n):
                shift[row] += jacobian[row, k] * change[k]
        share, gone, got, lower = 1.0, 0.0, 0.0, merit
        for _ in range(MOST_HALVINGS):
            for row in range(len(z)):
                end.z[row] += (share - gone) * shift[row]
            gone, lower = share, weigh(terms, duals, rho, end)
            got = merit - lower - share * (slope + 0.5 * share * bend)
            if got > 0.1 * share * promise or promise < 1e-14:
                break
            share *= 0.5
        for k in range(n):
            step[k], pull[k] = step[k] + gone * change[k], pull[k] + gone * hessian[0, k]
        merit, gain = lower, gain + (max(got, 0.0) if promise > 1e-14 else 0.5 * promise)
        if promise < ENOUGH * gain or abs(got - 0.5 * promise) < ENOUGH * gain or promise < 1e-14:
            break
    return gain
