"""The user's own quantities from functions and arrays, and the objective that a call names."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, cast

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, Mask
from porkchop.base.dates import to_datetime
from porkchop.base.durations import in_units
from porkchop.base.errors import PorkchopError, refusal, shown
from porkchop.base.limits import TIME_SLACK
from porkchop.model.cells import Cells, Solutions
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Mission
from porkchop.model.quantities import (
    DATES,
    AnyQuantity,
    CellQuantity,
    OwnQuantity,
    available,
    before_maximising,
    blank_invalid,
    find_quantity,
    is_tabulated,
)

EACH_ALONE = (
    "A function receives a few transfers at a time, as NumPy arrays. It must return one number "
    "for each transfer, computed only from that transfer's quantities. For anything else, assign "
    "an array to a grid."
)


class CellValues:
    """What a user's function gets: each quantity as an array, by attribute or by name."""

    def __init__(self, cells: Cells, mission: Mission, part: tuple[slice, ...] = ()) -> None:
        self._cells, self._mission, self._part = cells, mission, part
        self._read: list[AnyQuantity] = []

    def __getitem__(self, name: str) -> Array:
        if name in DATES:
            values = np.asarray(to_datetime(self._cells[DATES[name]][self._part]))
        else:
            self._read.append(quantity := find_quantity(name, self._mission))
            values = self._cells[quantity][self._part]
        # A copy, since the search goes on to use these, and "cost += ..." is easy to write.
        return values.copy()

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def __dir__(self) -> list[str]:
        return [*DATES, *available(self._mission)]


@dataclass(frozen=True, eq=False)
class FromFunction:
    """A user's function, which reads the quantities that `mission` had when it was given."""

    function: Callable[[CellValues], object]
    mission: Mission
    name: str
    is_test: bool = False

    def __call__(self, cells: Cells) -> Array:
        values = self.raw(CellValues(cells, self.mission)).astype(np.float64)
        # One that looks at its neighbours, as t.c3 / t.c3.min() does, would vary with the tiles.
        (known,) = np.nonzero((cells.ok & np.isfinite(values)).ravel())
        for place in known[[0, -1]] if len(known) > 1 else ():
            row, column = divmod(int(place), cells.shape[1])
            part = slice(row, row + 1), slice(column, column + 1)
            alone = self.raw(CellValues(cells, self.mission, part))
            if not np.isclose(alone.item(), values[row, column], 1e-6, 1e-9):
                raise self._refusal("gives values that depend on the other transfers")
        return blank_invalid(values, cells, self.is_test)

    def raw(self, given: CellValues) -> Array:
        """Its answer for some cells, of whichever type it gave."""
        shape = given._cells.ok[given._part].shape
        try:
            with np.errstate(all="ignore"):
                answer = self.function(given)
        except PorkchopError:
            raise
        except (TypeError, ValueError) as error:
            raise self._refusal(f"failed ({str(error).rstrip('.')})") from error
        values = np.asarray(answer)
        if values.dtype.kind not in "biuf":
            raise self._refusal(f"gave {shown(answer)}, not numbers")
        if values.shape != shape:
            raise self._refusal(f"gave the shape {values.shape} for {shape} transfers")
        return (
            np.where(np.ma.getmaskarray(answer), np.nan, values) if np.ma.isMA(answer) else values
        )

    def _refusal(self, cause: str) -> PorkchopError:
        return PorkchopError(f"The function for {self.name} {cause}. {EACH_ALONE}")


@dataclass(frozen=True, eq=False)
class FromArray:
    """Values for a lattice's dates, and none between them. With `solutions`, only for those."""

    depart: Floats
    second: Floats
    by_tof: bool
    values: Array
    solutions: Solutions | None

    def __call__(self, cells: Cells) -> Array:
        rows, on_rows = _places(self.depart, cells.depart)
        other = cells.arrive - cells.depart if self.by_tof else cells.arrive
        columns, on_columns = _places(self.second, other)
        known = on_rows & on_columns
        if self.solutions is not None:
            known = known & (self.solutions[rows, columns] == cells.solutions)
        values = np.where(known, self.values[rows, columns], np.nan)
        return blank_invalid(values, cells, self.values.dtype == bool)


def from_function(
    name: str, function: Callable[..., object], mission: Mission, sample: Cells | None = None
) -> OwnQuantity:
    """A `sample` of cells shows at once whether it works, and whether it gives flags."""
    formula, tabulated = FromFunction(function, mission, name), False
    if sample is not None:
        given = CellValues(sample, mission)
        formula = replace(formula, is_test=formula.raw(given).dtype == bool)
        tabulated = any(map(is_tabulated, given._read))
        formula(sample)
    return OwnQuantity.named(name, formula, formula.is_test, tabulated=tabulated)


def from_array(
    name: str, given: object, lattice: Lattice, solutions: Solutions | None
) -> OwnQuantity:
    """One row or one column of values stands for all, and then for every arc too."""
    flags = isinstance(given, np.ndarray) and given.dtype == bool and not np.ma.isMA(given)
    values = np.array(given if flags else in_units(given, "", name))
    rows, columns = lattice.shape
    if values.shape not in ((rows, columns), (rows, 1), (1, columns)):
        raise PorkchopError(
            f"{name} must be a formula, a function, or an array of the grid's shape "
            f"{lattice.shape}, not {values.shape}. For one value per departure, use the shape "
            f"({rows}, 1)."
        )
    solutions = solutions if values.shape == lattice.shape else None
    axes = lattice.depart, lattice.second_axis, lattice.tof is not None
    formula = FromArray(*axes, np.broadcast_to(values, lattice.shape), solutions)
    return OwnQuantity.named(name, formula, flags, tabulated=True)


def read_objective(mission: Mission, minimize: object, maximize: object) -> AnyQuantity | None:
    """The quantity to make best, if one is given. A mass by name is best at its highest."""
    if minimize is not None and maximize is not None:
        raise refusal(
            "Give {minimize} or {maximize}, not both. A formula can combine two quantities."
        )
    given = maximize if minimize is None else minimize
    if given is None or isinstance(given, CellQuantity):
        return given
    quantity = _of_function(given, mission) if callable(given) else find_quantity(given, mission)
    if maximize is None:
        return before_maximising(quantity)
    return quantity if quantity.highest else _maximised(quantity)


def _of_function(function: Callable[..., object], mission: Mission) -> AnyQuantity:
    """It is called "objective", with a number if another has that name."""
    for known in cast(tuple[OwnQuantity, ...], mission.own):
        if getattr(before_maximising(known).formula, "function", None) is function:
            return known
    names = itertools.chain(["objective"], (f"objective{n}" for n in itertools.count(2)))
    name = next(name for name in names if name not in available(mission))
    return from_function(name, function, mission)


@dataclass(frozen=True)
class _Same:
    quantity: AnyQuantity

    def __call__(self, cells: Cells) -> Array:
        return cells[self.quantity]


def _maximised(quantity: AnyQuantity) -> OwnQuantity:
    """The same values under the same name, with the highest as the best."""
    about: dict[str, Any] = {f.name: getattr(quantity, f.name) for f in fields(quantity)}
    about |= {"formula": _Same(quantity), "highest": True, "squared": False, "near": 1.3}
    about |= {"original": quantity, "worsens": False}
    return OwnQuantity(**about)


def _places(axis: Floats, values: Floats) -> tuple[Indices, Mask]:
    places = axis.searchsorted(values - TIME_SLACK).clip(max=len(axis) - 1)
    return places, np.abs(axis[places] - values) <= TIME_SLACK
