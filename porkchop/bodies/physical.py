"""A body's own GM and radius, which parking orbits, captures and flybys need."""

import math
from dataclasses import replace
from typing import TypeVar

from porkchop.base.aliases import Amount, DateLike, Floats
from porkchop.base.constants import ICRF_POLE, Planet, planet
from porkchop.base.durations import in_units
from porkchop.base.errors import must_be
from porkchop.bodies.naif import NO_ID
from porkchop.bodies.protocol import Body

UNITS = {"gm": "km3/s2", "radius": "km"}

SomeBody = TypeVar("SomeBody", bound=Body)


def read_physical(gm: Amount | None, radius: Amount | None) -> dict[str, float]:
    """The GM and the radius, where given, in km^3/s^2 and km."""
    found = {}
    for name, given in ("gm", gm), ("radius", radius):
        if given is not None:
            value = in_units(given, UNITS[name], name)
            if value.ndim or not 0.0 < value < math.inf:
                raise must_be(name, f"one positive, finite number in {UNITS[name]}", given)
            found[name] = float(value)
    return found


def known_physical(name: str) -> dict[str, float]:
    """The GM and radius of the Sun, a planet or a major moon; empty for any other name."""
    known = planet(name)
    return {"gm": known.gm, "radius": known.radius} if known else {}


def with_own(name: str, known: Planet | None, own: dict[str, float]) -> Planet | None:
    """A body's constants from its `own` values, or None if the GM or the radius is still unknown.

    A `known` planet or moon keeps its pole, id and least flyby altitude. Any other body has the
    ICRF's pole, and may be passed at its surface.
    """
    if known:
        return replace(known, gm=own.get("gm", known.gm), radius=own.get("radius", known.radius))
    if own.keys() != UNITS.keys():
        return None
    return Planet(name, NO_ID, own["gm"], own["radius"], ICRF_POLE, 0.0)


def tabled(constants: Planet | None) -> Planet | None:
    """The built-in constants of the same planet or moon. None for an asteroid of any name."""
    return planet(constants.name) if constants and constants.naif_id != NO_ID else None


def own_values(constants: Planet | None) -> dict[str, float]:
    """The GM and the radius, unless they are the built-in ones."""
    if constants is None or constants == tabled(constants):
        return {}
    return {"gm": constants.gm, "radius": constants.radius}


def copy_with(body: SomeBody, physical: dict[str, float]) -> SomeBody:
    """A copy of one of this package's bodies with these values. The original may be shared."""
    if not physical:
        return body
    twin = object.__new__(type(body))
    vars(twin).update(vars(body), **physical)
    return twin


class BodyWithConstants:
    """A user's own body with a GM or a radius added. Other attributes come from that body."""

    gm: float | None
    radius: float | None

    def __init__(self, body: Body, physical: dict[str, float]) -> None:
        self._body, self.name, self.center = body, body.name, body.center
        vars(self).update({name: getattr(body, name, None) for name in UNITS}, **physical)

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        return self._body.state(dates)

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):  # Unpickling asks before there is a body.
            raise AttributeError(name)
        return getattr(self._body, name)

    def __repr__(self) -> str:
        return repr(self._body)
