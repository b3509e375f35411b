"""A tour's checked options: its legs, what happens at each body between them, and its limits."""

import functools
import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Protocol, TypeAlias, TypeVar, cast

from porkchop.base.aliases import HasArray
from porkchop.base.constants import Planet
from porkchop.base.errors import Message, PorkchopError, arg, refusal, shown, suggestion
from porkchop.base.limits import Limit, as_list, read_limit, read_limits
from porkchop.base.quantity import Quantity
from porkchop.bodies.lookup import BodyLike, own_constants
from porkchop.bodies.protocol import Body
from porkchop.model.lunar.ends import as_found
from porkchop.model.mission import (
    Mission,
    Options,
    find_bodies,
    read_altitude,
    read_mission,
    read_orbit,
)
from porkchop.model.quantities import DATES, QUANTITIES, Q, find_limited
from porkchop.model.spans import Extent, read_extent
from porkchop.text.values import counted, display_name, limit_text

DURATION = Quantity("Duration", "days", "duration", name="duration", decimals=1)
FLYBY_DV = Quantity("Largest flyby burn", "km/s", "cost", name="flyby_dv")
# The quantities of the launch and of the final arrival, each with the index of the leg that has it.
END_LEGS = {"origin": 0, "target": -1}
AT_ENDS = {name: END_LEGS[q.end] for name, q in (QUANTITIES | DATES).items() if q.end}
SHORTHANDS: dict[str, Quantity] = {
    "max_c3": Q.c3,
    "max_vinf_arrive": Q.vinf_arrive,
    "max_flyby_dv": FLYBY_DV,
    "max_duration": DURATION,
}

PLANETS = ("mercury", "venus", "earth", "mars", "jupiter", "saturn", "uranus", "neptune")
MOONS = ("io", "europa", "ganymede", "callisto", "enceladus", "tethys", "dione", "rhea", "titan")
INITIALS = {name: name[0].upper() for name in PLANETS} | {"emb": "E"}
INITIALS |= {name: name[:2].title() for name in ("mercury", *MOONS)}

Value = TypeVar("Value", covariant=True)


class Keyed(Protocol[Value]):
    """A dict by name or by place. As a Mapping, it could not have only one kind of key."""

    def items(self) -> Iterable[tuple[str | int, Value]]: ...


ByLeg: TypeAlias = Value | Sequence[Value] | HasArray
ByBody: TypeAlias = Value | Keyed[Value]


class Pass(NamedTuple):
    """A flyby no lower than `min_altitude` km. A body with no GM gives no turn."""

    planet: Planet | None
    min_altitude: float

    @property
    def least_rho(self) -> float:
        """The least periapsis radius over GM, which is all that the kernels need to know."""
        if self.planet is None:
            return math.inf
        return (self.planet.radius + self.min_altitude) / self.planet.gm


@dataclass(frozen=True)
class Route:
    """A Mission for each leg, and between each two a flyby, or None for a stay.

    The orbit of a stay is the `capture` of the leg that arrives there.
    """

    missions: tuple[Mission, ...]
    passes: tuple[Pass | None, ...]

    @property
    def names(self) -> list[str]:
        return [self.missions[0].origin, *(mission.target for mission in self.missions)]

    @property
    def title(self) -> str:
        """Such as "Earth to Jupiter to Saturn"."""
        return " to ".join(map(display_name, self.names))

    @property
    def short(self) -> str:
        """Such as "EVVEJS", "EV-Ceres" or "CaGaGaEu"."""
        words = (
            INITIALS.get(name.casefold()) or f"-{_brief(display_name(name))}-"
            for name in self.names
        )
        return "".join(words).replace("--", "-").strip("-")

    def leg_name(self, leg: int) -> str:
        return f"leg {leg + 1} ({self.missions[leg].title})"


class SpanEnd(NamedTuple):
    """An end of one of a search's spans, which are the launch, then flights and stays in turn."""

    span: int
    upper: bool

    @property
    def leg(self) -> int | None:
        """The leg, if the span is of flight times."""
        return self.span // 2 if self.span % 2 else None

    def words(self, names: Sequence[str]) -> str:
        if self.span == 0:
            return "last departure" if self.upper else "first departure"
        part, name = "stay at" if self.leg is None else "flight to", names[(self.span + 1) // 2]
        return f"{'longest' if self.upper else 'shortest'} {part} {display_name(name)}"


def read_bodies(options: Options) -> tuple[list[Body], Options]:
    """The bodies of a tour, as `find_bodies` gives them."""
    words = as_list(options["bodies"]) or []
    if len(words) < 2:
        raise PorkchopError(
            "bodies must list two or more bodies in the order of the tour, such as "
            f"['earth', 'jupiter', 'saturn'], not {shown(options['bodies'])}."
        )
    bodies, options = find_bodies(cast(list[BodyLike], words), options)
    for pair in pairwise(bodies):
        if as_found(pair, pair, options["ephemeris"]):
            raise PorkchopError(
                f"A tour cannot join {' and '.join(display_name(end.name) for end in pair)}, "
                "since one orbits the other. Use transfer or sweep for that leg, or begin the "
                "tour from an Orbit about the planet."
            )
    return bodies, options


def read_route(bodies: Sequence[Body], stays: Sequence[bool], options: Options) -> Route:
    """Check a tour's options. `stays` says of each body between the ends whether it is one."""
    altitudes = for_stops(options, "min_altitude", bodies, [not stay for stay in stays], "flyby")
    orbits = for_stops(options, "stay_orbit", bodies, stays, "stay")
    last = len(bodies) - 2
    arcs = {name: _for_legs(options, name, last + 1) for name in ("max_revs", "revs", "branch")}
    missions = []
    for leg, ends in enumerate(pairwise(bodies)):
        own = {name: values[leg] for name, values in arcs.items()}
        mission = read_mission(*ends, leg_options(options, leg == 0, leg == last) | own)
        if leg < last and orbits[leg] is not None:
            mission = replace(mission, capture=read_orbit(orbits[leg], "stay_orbit"))
            mission.constants("target", arg("stay_orbit"))
        missions.append(mission)
    passes = [
        None if stay else read_pass(stop, altitude)
        for stop, stay, altitude in zip(bodies[1:-1], stays, altitudes, strict=True)
    ]
    return Route(tuple(missions), tuple(passes))


def leg_options(options: Options, first: bool, last: bool) -> dict[str, object]:
    """Only the first leg is launched, and only the last is captured."""
    others = [*(() if first else ("parking", "launcher", "isp")), *(() if last else ("capture",))]
    return {**options, **dict.fromkeys(others)}


def read_launches(depart: object) -> Extent:
    span = read_extent(depart, "depart")
    if span.points is not None and len(span.points) > 1:
        raise refusal(
            "{depart} must be a span (first, last), one date or a year. A search cannot take a "
            "list of dates, because all legs must use evenly spaced dates."
        )
    return span


def read_tour_limits(route: Route, options: Options) -> dict[Limit, Message]:
    """The limits from the `max_` options and `where`, each with its name as the user gave it.

    Each holds in the search itself, not by filtering results.
    """
    if route.missions[0].launcher and not route.missions[0].isp and "depart" in options:
        raise refusal(
            "A search for tours weighs the launch against later burns, so {launcher} needs {isp} "
            "too, such as {usual}.",
            usual=arg("isp", 320),
        )
    limits = {}
    for name, quantity in SHORTHANDS.items():
        high = read_limit(replace(quantity, name=arg(name)), (None, options[name])).high
        if high is not None and high < 0:
            wrong = "{option} must be 0 or more, not {given}."
            raise refusal(wrong, option=arg(name), given=shown(options[name]))
        if high is not None:
            limits[Limit(quantity, None, high)] = arg(name, high if high % 1 else int(high))
    for limit in read_limits(options["where"], functools.partial(_find_limited, route)):
        limits[limit] = Message(limit_text(limit))
    return limits


def on_leg(limits: Iterable[Limit], route: Route, leg: int) -> list[Limit]:
    """The limits that a leg must meet: the first has the launch's, and the last the arrival's."""
    at_ends = (limit for limit in limits if limit.name in AT_ENDS)
    return [limit for limit in at_ends if AT_ENDS[limit.name] % len(route.missions) == leg]


def on_whole(limits: Iterable[Limit], quantity: Quantity) -> list[Limit]:
    """The limits on `DURATION`, or those on `FLYBY_DV`."""
    return [limit for limit in limits if limit.name == quantity.name]


def for_stops(
    options: Options, name: str, bodies: Sequence[Body], eligible: Sequence[bool], kind: str
) -> list[object]:
    """An option's value, or None, at each body between the ends.

    It is one value for every eligible body, or a dict by name or by place in `bodies`.
    """
    value, places = options[name], [place for place, yes in enumerate(eligible, 1) if yes]
    if value is not None and not isinstance(value, Mapping):
        if not places:
            unused = "{option} is for a {kind} between the ends, and this tour has none."
            raise refusal(unused, option=arg(name), kind=kind)
        value = dict.fromkeys(places, value)
    values: dict[int, object] = dict.fromkeys(range(1, len(bodies) - 1))
    # A place is more particular than a name, so places come last and win.
    for key in sorted(value or (), key=lambda key: isinstance(key, numbers.Integral)):
        matches = [place for place in places if _is_called(bodies[place], place, key)]
        if not matches:
            choices = ", ".join(f"{bodies[place].name!r} (or {place})" for place in places)
            wrong = "{option} names {key!r}, but a {kind} is possible only between the ends: {at}."
            raise refusal(
                wrong, option=arg(name), key=key, kind=kind, at=choices or "this tour has none"
            )
        values.update(dict.fromkeys(matches, value[key]))
    return list(values.values())


def _brief(name: str) -> str:
    """A named asteroid without its numbers, and a comet by its number alone."""
    match = re.fullmatch(r"\(?\d+\)? ([A-Z][a-z][^\d(]*?)(?: \(.*\))?|(\d+[PDI])/.*", name)
    return match[1] or match[2] if match else name


def _is_called(stop: Body, place: int, key: object) -> bool:
    """By its place, its name, or a word of its name: "ryugu" is "162173 Ryugu"."""
    if isinstance(key, numbers.Integral):
        return int(key) == place
    name = stop.name.casefold()
    return str(key).casefold() in (name, *name.split())


def _for_legs(options: Options, name: str, legs: int) -> list[object]:
    values = as_list(options.get(name))
    if values is not None and len(values) != legs:
        wrong = "{option} has {has} for {legs}. Give one for each, or one for all."
        has = counted(len(values), "value")
        raise refusal(wrong, option=arg(name), has=has, legs=counted(legs, "leg"))
    return values or [options.get(name)] * legs


def read_pass(stop: Body, altitude: object) -> Pass:
    constants = own_constants(stop)
    least = None if altitude is None else read_altitude(altitude, "min_altitude")
    if constants is None:
        return Pass(None, math.nan)
    return Pass(constants, constants.min_flyby_altitude if least is None else least)


def _find_limited(route: Route, name: str) -> Quantity:
    if name == DURATION.name:
        return DURATION
    if name in AT_ENDS:
        return find_limited(name, route.missions[AT_ENDS[name]])
    wrong = (
        "{where} cannot limit {name!r} in a search for tours.{hint} It takes the duration, or a "
        "quantity of the launch or the final arrival: {names}. See also {tof} and {max_flyby_dv}."
    )
    hint = "" if name in QUANTITIES else suggestion(str(name), [*AT_ENDS, DURATION.name])
    raise refusal(wrong, name=name, hint=hint, names=", ".join(AT_ENDS))
