"""A tour as a problem in many variables x, in units in which mu is 1.

Some outputs z follow from x: a linear part, plus the `elements`, each a smooth function of a few
variables. The cost is a sum of `terms`, each of one output s or of the length s of several:

    weight * s,    subject to  low <= s <= high

So a burn is a length with a weight of 1, and an equation is a length with a `high` of 0. A leg is
flown forward from its start and backward from its end, to the time of its impulse. There the
positions must agree, and the velocities differ by the impulse. No Lambert arc is solved, so a
resonant return, or one on the far side of the orbit, is no special case.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from porkchop_kernels.vectors import Floats

# The kinds of element, with their inputs and outputs.
COAST = 0  # Excess velocity, date, time of the impulse -> position and velocity there.
FLYBY = 1  # Excess velocities in and out -> signed burn, and the turn beyond the most, as a speed.
QUADRATIC = 2  # Four variables -> a polynomial of the second degree in them.
CURVE = 3  # Excess velocity -> a spline in its square.
INPUTS, OUTPUTS = (5, 6, 4, 3), (6, 2, 1, 1)

ELEMENT = np.dtype(
    [
        ("kind", np.int64),
        ("row", np.int64),  # Of its first output.
        ("inputs", np.int64, 6),
        # Its spline: where the pieces begin in `splines`, how many there are, and their knots.
        ("piece", np.int64),
        ("pieces", np.int64),
        ("start", np.float64),
        ("spacing", np.float64),
        ("offset", np.float64, 6),  # Added to a coast's spline; taken from a quadratic's inputs.
        ("factors", np.float64, 21),  # Of a coast's outputs; a flyby's least rho; coefficients.
    ]
)
TERM = np.dtype(
    [
        ("row", np.int64),
        ("size", np.int64),  # The outputs in a length, or 0 for one signed output.
        ("weight", np.float64),
        ("low", np.float64),
        ("high", np.float64),
    ]
)


class Problem(NamedTuple):
    """Leg n has the elements 2n (forward) and 2n + 1, and the terms 2n (position) and 2n + 1.

    `linear` has a row for each output. `splines` is (pieces, 4, 6), highest power first. `scales`
    turns a change in each variable into a speed, and is 0 for a variable that is fixed.
    """

    linear: Floats
    elements: NDArray[np.void]
    terms: NDArray[np.void]
    splines: Floats
    scales: Floats
    legs: int


class Point(NamedTuple):
    """The outputs, and what the terms make of them. `merit.py` says how."""

    z: Floats
    y: Floats
    direction: Floats
    stiffness: Floats


class Scratch(NamedTuple):
    """A batch of Kepler problems, and the elements' values on their stencils."""

    r0: Floats
    v0: Floats
    time: Floats
    r: Floats
    v: Floats
    status: NDArray[np.uint8]
    mu: Floats
    values: Floats
    inputs: Floats
