"""Calling a kernel: check and broadcast the user's arguments, then reshape the results."""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from porkchop.base.aliases import Array, Branch, Floats
from porkchop.base.constants import PLANETS, planet
from porkchop.base.durations import duration_seconds, in_units
from porkchop.base.errors import PorkchopError, fault, must_be, shown, suggestion
from porkchop.base.threads import map_tiles
from porkchop.twobody.aliases import Numbers
from porkchop.twobody.aliases import Values as Values
from porkchop_kernels.kepler.propagation import MOST_MU, MOST_RADIUS

Formula = Callable[[Floats, Floats], None]  # Fills a table of answers from one of arguments.

MOST_PROBLEMS = 200_000_000  # In one call. Their answers alone fill 10 GB.
MOST_REVS = 2**30  # A count and its branch must fit the 32 bits that grids keep for them.
TILE = 32_768  # Problems that a thread takes at a time: milliseconds of work.
SHARED_TILE = 2048  # Only the classical methods take threads, and they need microseconds each.
POLE = (0.0, 0.0, 1.0)
BRANCHES: tuple[Branch, Branch] = ("short-period", "long-period")
OVERFLOW = "The arguments are too large or too small to compute with; change their units."


class Parameter(NamedTuple):
    """How to read an argument, and what a single problem requires of it besides being finite."""

    read: Callable[[object, str], Array]
    vector: bool = False
    requirement: str = ""
    is_valid: Callable[[Array], object] = lambda _: True


def _in(unit: str) -> Callable[[object, str], Floats]:
    return lambda value, name: in_units(value, unit, name)


def _seconds(value: object, name: str) -> Floats:
    if type(value) is np.ndarray and value.dtype == np.float64:
        return value
    return duration_seconds(value, name, 1.0)


def _gm(value: object, name: str) -> Floats:
    if not isinstance(value, str):
        return in_units(value, "km3/s2", name)
    if found := planet(value):
        return np.array(found.gm)
    raise must_be(name, "a number in km3/s2 or a body's name", value, suggestion(value, PLANETS))


def _direction(value: object, name: str) -> Floats:
    bare = getattr(value, "value", value) if hasattr(value, "to_value") else value
    return in_units(bare, "", name)


def _count(value: object, name: str) -> Array:
    counts = in_units(value, "", name)
    wrong = ~((counts >= 0) & (counts < MOST_REVS) & (counts == np.floor(counts)))
    if wrong.any():
        requirement = f"a whole number from 0 to {MOST_REVS - 1}"
        raise fault(name, f"must be {requirement}, not {counts[wrong][0]:g}")
    return counts.astype(np.int64)


def _flag(value: object, name: str) -> Array:
    flags = _array(value)
    if flags.dtype != bool and not (flags.dtype.kind in "iu" and np.isin(flags, (0, 1)).all()):
        raise must_be(name, "True or False", value)
    return flags.astype(bool, copy=False)


def _is_long_period(value: object, name: str) -> Array:
    names = _array(value).astype(str)
    long = names == BRANCHES[1]
    if (wrong := ~long & (names != BRANCHES[0])).any():
        raise must_be(name, "'short-period' or 'long-period'", str(names[wrong][0]))
    return np.asarray(long)


def _array(value: object) -> Array:
    try:
        return np.asarray(value)
    except ValueError:  # Ragged: one object, which no reader accepts.
        return np.array(shown(value))


def _positive(read: Callable[[object, str], Floats]) -> Parameter:
    return Parameter(read, requirement="positive", is_valid=lambda value: value > 0)


PARAMETERS = {
    name: kind
    for names, kind in (
        ("r r1 r2", Parameter(_in("km"), True, "a position away from the centre", np.any)),
        ("v dv", Parameter(_in("km/s"), True)),
        ("normal", Parameter(_direction, True, "a direction", np.any)),
        ("q radius1 radius2", _positive(_in("km"))),
        ("a", Parameter(_in("km"), requirement="nonzero", is_valid=np.any)),
        ("e", Parameter(_in(""), requirement="zero or more", is_valid=lambda value: value >= 0)),
        ("i raan argp nu M E dnu angle phase", Parameter(_in("deg"))),
        ("dt", Parameter(_seconds)),
        ("tof period1 period2", _positive(_seconds)),
        ("mu", _positive(_gm)),
        ("revs max_revs", Parameter(_count)),
        ("branch", Parameter(_is_long_period)),
        ("prograde slow", Parameter(_flag)),
    )
    for name in names.split()
}


class Arguments:
    """The arguments of one call, read by their names' kinds and broadcast together.

    `flat` holds each as a C-contiguous, read-only array whose first axis is `size`, or 1 where
    one value serves every problem. One problem alone, of shape (), is checked at once; in a batch,
    a bad number is left for the kernel to turn into NaN.
    """

    def __init__(self, **given: object) -> None:
        self.given = {name: PARAMETERS[name].read(value, name) for name, value in given.items()}
        shapes = {name: _batch_shape(name, array) for name, array in self.given.items()}
        self.shape = _broadcast(shapes)
        self.size = math.prod(self.shape)
        if self.size > MOST_PROBLEMS:
            raise PorkchopError(
                f"The arguments broadcast to {self.shape}, which is {self.size:,} problems; "
                f"one call takes at most {MOST_PROBLEMS:,}, so split it."
            )
        if not self.shape:
            for name, array in self.given.items():
                kind, finite = PARAMETERS[name], np.isfinite(array).all()
                if not (finite and kind.is_valid(array)):
                    requirement = kind.requirement if finite else "finite"
                    raise fault(name, f"must be {requirement}, not {array.tolist()}")
        self.flat = [self._flatten(self.given[name], shape) for name, shape in shapes.items()]

    def run(
        self,
        batch: Callable[..., object],
        outputs: list[Array],
        threads: int | None,
        size: int = TILE,
    ) -> list[Array]:
        """Call `batch(*arguments, *outputs)` on tiles of `size`, and shape the outputs."""

        def work(first: int) -> None:
            tile = slice(first, first + size)
            inputs = [array if len(array) == 1 else array[tile] for array in self.flat]
            batch(*inputs, *[array[tile] for array in outputs])

        if 0 < self.size <= size and threads is None:
            batch(*self.flat, *outputs)
        else:
            list(map_tiles(work, range(0, self.size, size), threads, progress=False))
        return [array.reshape(self.shape + array.shape[1:]) for array in outputs]

    def answers(self, each: Formula, layout: str, threads: int | None = 1) -> list[Any]:
        """Run a kernel on a table that has one row of arguments for each problem.

        `layout` has a letter for each answer: "s" for a scalar, "v" for a vector. A single problem
        gives floats for its scalars.
        """

        def batch(*arrays: Array) -> None:
            *inputs, out = arrays
            parts = [array.reshape(len(array), -1) for array in inputs]
            given = np.empty((len(out), sum(part.shape[1] for part in parts)))
            rows = [np.broadcast_to(part, (len(out), part.shape[1])) for part in parts]
            each(np.concatenate(rows, axis=1, out=given), out)

        ends = list(itertools.accumulate(3 if letter == "v" else 1 for letter in layout))
        tile = TILE if threads == 1 else SHARED_TILE
        (table,) = self.run(batch, [np.empty((self.size, ends[-1]))], threads, tile)
        parts = (
            table[..., end - 3 : end] if letter == "v" else table[..., end - 1]
            for letter, end in zip(layout, ends, strict=True)
        )
        return [part.copy() if part.ndim else float(part) for part in parts]

    def evaluate(self, each: Formula, layout: str, failure: str = OVERFLOW) -> list[Numbers]:
        """`answers`, but a single problem raises `failure` if any of them is NaN."""
        answers = self.answers(each, layout)
        if not self.shape and np.isnan(np.hstack(answers)).any():
            raise self.refusal(failure)
        return answers

    def refusal(self, failure: str) -> PorkchopError:
        """The error for a single problem: `failure`, unless its scale is out of range."""
        if "r" in self.given:
            check_scale(math.hypot(*self.given["r"]), float(self.given["mu"]))
        return PorkchopError(failure.format(**self.given))

    def _flatten(self, array: Array, shape: tuple[int, ...]) -> Array:
        tail = array.shape[len(shape) :]
        if shape != self.shape and math.prod(shape) != 1:
            array = np.broadcast_to(array, self.shape + tail)
        flat = np.ascontiguousarray(array).reshape(-1, *tail)
        if not flat.flags.aligned:
            flat = flat.copy()
        flat.flags.writeable = False  # On our view only.
        return flat


def one(**given: object) -> list[Any]:
    """Checked arguments of a call that takes no batch: floats, and arrays for vectors."""
    arguments = Arguments(**given)
    for name, array in arguments.given.items():
        if _batch_shape(name, array):
            what = "one vector" if PARAMETERS[name].vector else "one value"
            raise fault(name, f"must be {what} here, not an array of {array.shape}")
    return [array.copy() if array.ndim else array.item() for array in arguments.given.values()]


def exactly_one(**options: object) -> dict[str, object]:
    """The one of these alternative arguments that is not None, under its name."""
    chosen = {name: value for name, value in options.items() if value is not None}
    if len(chosen) != 1:
        found = f", not {' and '.join(chosen)}" if chosen else ""
        raise PorkchopError(f"Give one of {' or '.join(options)}{found}.")
    return chosen


def check_scale(radius: float, mu: float) -> None:
    """Raise an error if the radius or mu is outside the range of the Kepler kernels."""
    if not (1 / MOST_RADIUS <= radius <= MOST_RADIUS and 1 / MOST_MU <= mu <= MOST_MU):
        raise PorkchopError(
            f"A radius must be between {1 / MOST_RADIUS:g} and {MOST_RADIUS:g} km and mu between "
            f"{1 / MOST_MU:g} and {MOST_MU:g}, not {radius:g} and {mu:g}."
        )


def _batch_shape(name: str, array: Array) -> tuple[int, ...]:
    if not PARAMETERS[name].vector:
        return array.shape
    if array.shape[-1:] != (3,):
        raise fault(name, f"must have shape (3,) or (..., 3), not {array.shape}")
    return array.shape[:-1]


def _broadcast(shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    batches = {name: shape for name, shape in shapes.items() if shape}
    try:
        return np.broadcast_shapes(*batches.values()) if batches else ()
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in batches.items())
        raise PorkchopError(
            f"The arguments do not broadcast together; without the vectors' last axis their "
            f"shapes are {listed}."
        ) from None
