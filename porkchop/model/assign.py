"""Giving names to the user's own quantities, which a mission then has like any other."""

import keyword
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import cast

from porkchop.base.errors import PorkchopError, must_be, shown
from porkchop.model.cells import Cells
from porkchop.model.formula import CONSTANTS, FUNCTIONS
from porkchop.model.mission import Mission
from porkchop.model.own_quantities import from_function
from porkchop.model.quantities import OwnQuantity, from_formula
from porkchop.model.transfer import DSM_VECTORS, LABELS, Transfer

# Beside a transfer's attributes, these are a grid's, or columns of tables and files.
OTHERS = """answer asking assign best best_per_type cells cheapest_only chosen close_pass data day
    explore feasible files grid lattice launch_period map mask maximize minimize mission notes
    opportunity provenance quantities question rank row search self shape solutions to_pandas
    to_xarray tof_axis tradeoff where"""
TAKEN = {*OTHERS.split(), *LABELS, *DSM_VECTORS, *FUNCTIONS, *CONSTANTS}


def assigned(
    mission: Mission,
    definitions: object,
    used: Collection[str] = (),
    sample: Cells | None = None,
    of_array: Callable[[str, object], OwnQuantity] | None = None,
) -> Mission:
    """The mission with more quantities, each of which may read those before it.

    A name may be given again, unless it is `used` or a formula reads it. Only a grid has a `sample`
    of cells, and a way to make a quantity `of_array`.
    """
    if definitions is not None and not isinstance(definitions, Mapping):
        raise must_be("assign", "a dict such as {'both': 'c3 + vinf_arrive**2'}", definitions)
    for name, given in (definitions or {}).items():
        _check_name(name)
        if isinstance(given, str):
            quantity = from_formula(given, mission, name)
        elif callable(given):
            quantity = from_function(name, given, mission, sample)
        elif of_array:
            quantity = of_array(name, given)
        else:
            raise PorkchopError(
                f"{name} must be a formula or a function, not {shown(given)}. An array needs a "
                "grid: give it to grid.assign."
            )
        kept = [other for other in cast(list[OwnQuantity], mission.own) if other.name != name]
        if name in used or any(name == x.name for q in (*kept, quantity) for x in q.inputs):
            raise PorkchopError(
                f"{name} cannot be assigned again, since a formula, a limit or the objective uses "
                "it. Choose another name."
            )
        mission = replace(mission, own=(*kept, quantity))
    return mission


def _check_name(name: object) -> None:
    word = name if isinstance(name, str) else ""
    if not word.isidentifier() or word[0] == "_" or word != unicodedata.normalize("NFKC", word):
        raise PorkchopError(
            f"{shown(name)} is not a valid name for a quantity: use letters, digits and _, and "
            "start with a letter."
        )
    if word in TAKEN or keyword.iskeyword(word) or hasattr(Transfer, word):
        raise PorkchopError(f"The name {name!r} is taken. Choose another, such as 'my_{name}'.")
