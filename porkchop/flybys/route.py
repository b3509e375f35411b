"""A tour's checked options: its legs, and what happens at each body between them."""

import math
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from porkchop.base.constants import Planet
from porkchop.base.durations import in_units
from porkchop.base.errors import PorkchopError
from porkchop.bodies.lookup import constants_of
from porkchop.bodies.orbit import Orbit
from porkchop.bodies.protocol import Body
from porkchop.model.mission import Mission, find_bodies, plan
from porkchop.text.values import display_name


@dataclass(frozen=True)
class Pass:
    """A flyby of a planet or moon, no lower than `min_altitude` km."""

    planet: Planet
    min_altitude: float

    @property
    def least_rho(self) -> float:
        """The least periapsis radius over GM, which is all that the kernels need to know."""
        return (self.planet.radius + self.min_altitude) / self.planet.gm


@dataclass(frozen=True)
class Route:
    """A Mission for each leg, and between each two a flyby, or None for a stay.

    The orbit of a stay is the `capture` of the leg that arrives there. `returns` says of each leg
    whether it ends at the body where it began.
    """

    missions: tuple[Mission, ...]
    passes: tuple[Pass | None, ...]
    returns: tuple[bool, ...]

    @property
    def names(self) -> list[str]:
        return [self.missions[0].origin, *(mission.target for mission in self.missions)]

    @property
    def title(self) -> str:
        """Such as "Earth to Jupiter to Saturn"."""
        return " to ".join(map(display_name, self.names))

    def leg_name(self, leg: int) -> str:
        return f"leg {leg + 1} ({self.missions[leg].title})"


def find_all_bodies(given: Any, center: Any, ephemeris: Any) -> list[Body]:
    """The bodies of a tour, all about one centre."""
    words = as_list(given)
    if words is None or len(words) < 2:
        raise PorkchopError(
            "bodies must list two or more bodies in the order of the tour, such as "
            f"['earth', 'jupiter', 'saturn'], not {given!r}."
        )
    if center is None:
        center = next((word.center for word in words if isinstance(word, Body)), None)
    bodies = [words[0]]
    for word in words[1:]:
        bodies[-1:] = find_bodies(bodies[-1], word, center, ephemeris)
    return bodies


def plan_route(
    bodies: Sequence[Body],
    stays: Sequence[bool],
    *,
    min_altitude: Any,
    stay_orbit: Any,
    parking: Any,
    capture: Any,
    ephemeris: Any,
    **arcs: Any,
) -> Route:
    """Check a tour's options. Each of `arcs` (max_revs, revs, branch) is for all legs or each."""
    altitudes = for_stops(min_altitude, "min_altitude", bodies, [not s for s in stays], "flyby")
    orbits = for_stops(stay_orbit, "stay_orbit", bodies, stays, "stay")
    by_leg = {name: _for_legs(value, name, len(bodies) - 1) for name, value in arcs.items()}
    missions = []
    for leg, ends in enumerate(pairwise(bodies)):
        options = {name: values[leg] for name, values in by_leg.items()}
        options["parking"] = None if leg else parking
        if leg < len(orbits) and orbits[leg] is not None:
            options["capture"] = _stay_orbit(orbits[leg], *ends)
        elif leg == len(orbits):
            options["capture"] = capture
        missions.append(plan(*ends, ephemeris=ephemeris, **options))
    passes = [
        None if stay else _pass(stop, altitude)
        for stop, stay, altitude in zip(bodies[1:-1], stays, altitudes, strict=True)
    ]
    returns = (_is_one_body(*ends) for ends in pairwise(bodies))
    return Route(tuple(missions), tuple(passes), tuple(returns))


def for_stops(
    value: Any, name: str, bodies: Sequence[Body], eligible: Sequence[bool], kind: str
) -> list[Any]:
    """An option's value, or None, at each body between the ends.

    It is one value for every eligible body, or a dict by name or by place in `bodies`.
    """
    places = [place for place, yes in enumerate(eligible, 1) if yes]
    if value is not None and not isinstance(value, Mapping):
        if not places:
            raise PorkchopError(f"{name} is for a {kind} between the ends, and this tour has none.")
        value = dict.fromkeys(places, value)
    values = dict.fromkeys(range(1, len(bodies) - 1))
    # A place is more particular than a name, so places come last and win.
    for key in sorted(value or (), key=lambda key: isinstance(key, numbers.Integral)):
        matches = [place for place in places if _is_called(bodies[place], place, key)]
        if not matches:
            choices = ", ".join(f"{bodies[place].name!r} (or {place})" for place in places)
            raise PorkchopError(
                f"{name} names {key!r}, but a {kind} is possible only at a body between the ends: "
                f"{choices or 'this tour has none'}."
            )
        values.update(dict.fromkeys(matches, value[key]))
    return list(values.values())


def as_list(value: Any) -> list[Any] | None:
    """The items of a list, a tuple or an array of any kind; None for a single value."""
    return list(value) if isinstance(value, list | tuple) or np.ndim(value) else None


def amount(value: Any, unit: str, name: str) -> float:
    """One number that is not negative, in `unit`."""
    number = in_units(value, unit, name)
    if number.ndim or not number >= 0:
        raise PorkchopError(f"{name} must be one number of 0 {unit} or more, not {value!r}.")
    return float(number)


def _is_called(stop: Body, place: int, key: Any) -> bool:
    """By its place, its name, or a word of its name: "ryugu" is "162173 Ryugu"."""
    if isinstance(key, numbers.Integral):
        return int(key) == place
    name = stop.name.casefold()
    return str(key).casefold() in (name, *name.split())


def _is_one_body(first: Body, second: Body) -> bool:
    """Earth and its barycentre count as one. Orbits often share a name, so their states decide."""
    if isinstance(first, Orbit) and isinstance(second, Orbit):
        return np.array_equal(first.state(first.epoch), second.state(first.epoch))
    one, other = constants_of(first), constants_of(second)
    return one.gm == other.gm if one and other else first.name == second.name


def _for_legs(value: Any, name: str, legs: int) -> list[Any]:
    values = as_list(value)
    if values is not None and len(values) != legs:
        raise PorkchopError(
            f"{name} has {len(values)} values for {legs} legs. Give one for each, or one for all."
        )
    return values or [value] * legs


def _stay_orbit(orbit: Any, origin: Body, stop: Body) -> Any:
    """The checks are those of a capture orbit, under this option's own name."""
    try:
        capture = None if isinstance(orbit, str) else plan(origin, stop, capture=orbit).capture
    except PorkchopError as error:
        cause = str(error).replace("capture", "stay_orbit").replace(", or 'flyby'", "")
        raise PorkchopError(cause) from None
    if capture is None:
        raise PorkchopError(f"stay_orbit must be an altitude in km or a pair, not {orbit!r}.")
    return capture


def _pass(stop: Body, altitude: Any) -> Pass:
    constants = constants_of(stop)
    if constants is None:
        raise PorkchopError(
            f"A flyby of {stop.name!r} needs its GM and radius, which are known only for planets "
            "and major moons. Let it begin or end the tour, or make it a stay."
        )
    if altitude is None:
        return Pass(constants, constants.min_flyby_altitude)
    km = amount(altitude, "km", "min_altitude")
    if km == math.inf:
        raise PorkchopError("min_altitude must be finite, or no flyby could turn at all.")
    return Pass(constants, km)
