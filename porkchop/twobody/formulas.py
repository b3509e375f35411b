"""Applying a kernel's formula to every problem of a call."""

import math
from collections.abc import Callable
from typing import cast

import numpy as np

from porkchop.base.aliases import Array, Floats
from porkchop.base.errors import PorkchopError
from porkchop.twobody.aliases import Numbers
from porkchop.twobody.arguments import TILE, Arguments
from porkchop_kernels.kepler.propagation import MOST_MU, MOST_RADIUS

Formula = Callable[[Floats, Floats], None]  # Fills a table of answers from one of arguments.

OVERFLOW = "The arguments are too large or too small to compute with; change their units."

SHARED_TILE = 2048  # Only the classical methods take threads, and they need microseconds each.

_WIDTHS = {"s": 1, "v": 3}


def evaluate(each: Formula, arguments: Arguments, layout: str, failure: str) -> list[Numbers]:
    """The answers of a kernel that works on tables, in the shape of the arguments.

    `layout` has a letter for each answer: "s" for a scalar, "v" for a vector. A single problem
    gives floats for its scalars, or raises `failure` if any answer is NaN.
    """
    table = answer_table(each, arguments, layout)
    if not arguments.shape and np.isnan(table).any():
        raise refusal(arguments, failure)
    return split_answers(table, arguments.shape, layout)


def refusal(arguments: Arguments, failure: str) -> PorkchopError:
    """The error for a single problem with no answer: `failure`, unless its scale is the cause."""
    given = arguments.given
    if "r" in given:
        check_scale(math.hypot(*given["r"]), float(given["mu"]))
    return PorkchopError(failure.format(**given))


def check_scale(radius: float, mu: float) -> None:
    """Refuse a scale that the Kepler kernels would."""
    if not (1 / MOST_RADIUS <= radius <= MOST_RADIUS and 1 / MOST_MU <= mu <= MOST_MU):
        raise PorkchopError(
            f"A radius must be between {1 / MOST_RADIUS:g} and {MOST_RADIUS:g} km and mu between "
            f"{1 / MOST_MU:g} and {MOST_MU:g}, not {radius:g} and {mu:g}."
        )


def answer_table(
    each: Formula, arguments: Arguments, layout: str, threads: int | None = 1
) -> Floats:
    """A row of answers for each problem, from a row of its arguments side by side."""

    def batch(*arrays: Array) -> None:
        *inputs, out = arrays
        parts = [array.reshape(len(array), -1) for array in inputs]
        given = np.empty((len(out), sum(part.shape[1] for part in parts)))
        rows = [np.broadcast_to(part, (len(out), part.shape[1])) for part in parts]
        each(np.concatenate(rows, axis=1, out=given), out)

    table = np.empty((arguments.size, sum(_WIDTHS[letter] for letter in layout)))
    arguments.run(batch, [table], threads, TILE if threads == 1 else SHARED_TILE)
    return table


def split_answers(table: Floats, shape: tuple[int, ...], layout: str) -> list[Numbers]:
    ends = np.cumsum([_WIDTHS[letter] for letter in layout])
    parts = np.split(table.reshape(*shape, ends[-1]), ends[:-1], axis=-1)
    answers = [part if part.shape[-1] == 3 else part[..., 0] for part in parts]
    return [cast(Numbers, each.copy() if each.ndim else float(each)) for each in answers]
