"""The augmented Lagrangian of a tour's problem, and Newton's equations for it.

With multipliers l and a penalty rho, each term g(s) is replaced by its Moreau envelope,

    min over p of  g(p) + rho (s - p)^2 / 2,    with s taken of z + l / rho

which has no corner and no wall. Its gradient y is the next l, and as l settles, limits are met and
needless burns vanish exactly (Rockafellar 1976, Math. Oper. Res. 1, 97).
"""

import math

from numpy import void
from numpy.typing import NDArray

from porkchop_kernels.jit import stage
from porkchop_kernels.tour.problem import Point
from porkchop_kernels.vectors import Floats, Integers


@stage
def weigh(terms: NDArray[void], duals: Floats, rho: float, point: Point) -> float:
    """The merit of `point.z`. Fills in y, and each term's curvature along its output and across."""
    merit = 0.0
    for n in range(len(terms)):
        term, squares = terms[n], 0.0
        for row in range(term.row, term.row + max(term.size, 1)):
            point.direction[row] = point.z[row] + duals[row] / rho
            squares += point.direction[row] ** 2
        s = math.sqrt(squares) if term.size else point.direction[term.row]
        free = s - term.weight / rho
        p = min(max(free, term.low), term.high)
        slope, along = rho * (s - p), 0.0 if p == free else rho
        merit += term.weight * p + 0.5 * slope * (s - p) + 0.0 * s
        point.stiffness[n, 0], point.stiffness[n, 1] = (
            along,
            slope / s if term.size and p else along,
        )
        for row in range(term.row, term.row + max(term.size, 1)):
            point.direction[row] = point.direction[row] / s if s else 1.0
            point.y[row] = slope * point.direction[row]
    return merit


@stage
def stiffen(terms: NDArray[void], point: Point, shift: Floats, change: Floats) -> None:
    """The change in y for a small shift of the outputs."""
    for n in range(len(terms)):
        first, stop, ahead = terms[n].row, terms[n].row + max(terms[n].size, 1), 0.0
        along, across = point.stiffness[n, 0], point.stiffness[n, 1]
        for row in range(first, stop):
            ahead += point.direction[row] * shift[row]
        for row in range(first, stop):
            change[row] = across * shift[row] + (along - across) * ahead * point.direction[row]


@stage
def add_terms(
    terms: NDArray[void], point: Point, jacobian: Floats, used: Integers, hessian: Floats
) -> None:
    """Add the terms' own curvature to the Hessian. `used` is scratch."""
    for n in range(len(terms)):
        first, stop, count = terms[n].row, terms[n].row + max(terms[n].size, 1), 0
        along, across = point.stiffness[n, 0], point.stiffness[n, 1]
        for k in range(len(hessian) if along or across else 0):
            used[count], size = k, 0.0
            for row in range(first, stop):
                size += abs(jacobian[row, k])
            count += size > 0.0
        for i in range(count):
            for j in range(i + 1):
                a = b = both = 0.0
                for row in range(first, stop):
                    p, q = jacobian[row, used[i]], jacobian[row, used[j]]
                    a, b = a + point.direction[row] * p, b + point.direction[row] * q
                    both += p * q
                hessian[used[i], used[j]] += across * both + (along - across) * a * b


@stage
def factorise(
    hessian: Floats, scales: Floats, damping: float, firsts: Integers, factor: Floats
) -> bool:
    """Cholesky's factor of the damped Hessian's lower half, if it is positive definite.

    Each row is worked on from its first entry, `firsts`, since a leg touches only its neighbours.
    A fixed variable gets an infinite pivot, and so no step.
    """
    for i in range(len(scales)):
        first = 0
        while first < i and hessian[i, first] == 0.0:
            first += 1
        firsts[i] = first
        for j in range(first, i + 1):
            total = hessian[i, j]
            for k in range(max(first, firsts[j]), j):
                total -= factor[i, k] * factor[j, k]
            if j < i:
                factor[i, j] = total / factor[j, j]
            elif not scales[i]:
                factor[i, i] = math.inf
            elif total + damping * scales[i] ** 2 > 0.0:
                factor[i, i] = math.sqrt(total + damping * scales[i] ** 2)
            else:
                return False
    return True


@stage
def solve(factor: Floats, firsts: Integers, jacobian: Floats, y: Floats, step: Floats) -> float:
    """Turn `step` into H^-1 (step - J' y). Returns the gain that this promises to first order."""
    gain = 0.0
    for i in range(len(step)):
        total = step[i]
        for row in range(len(y)):
            total -= jacobian[row, i] * y[row]
        for k in range(firsts[i], i):
            total -= factor[i, k] * step[k]
        step[i] = total / factor[i, i]
        gain += step[i] ** 2
    for i in range(len(step) - 1, -1, -1):
        step[i] /= factor[i, i]
        for k in range(firsts[i], i):
            step[k] -= factor[i, k] * step[i]
    return gain
