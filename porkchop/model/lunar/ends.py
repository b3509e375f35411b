"""Detect when one end of a transfer orbits the other, and centre both ends on that planet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from porkchop.base.aliases import DateLike, Floats
from porkchop.base.constants import ECLIPTIC_TO_ICRF
from porkchop.base.dates import to_seconds
from porkchop.bodies.lookup import BodyLike, EphemerisLike, body, constants_of, quiet_state
from porkchop.bodies.naif import NO_ID, is_moon, naif_id, naif_name, planet_of, same_body
from porkchop.bodies.protocol import Body, is_body


@dataclass(frozen=True)
class CentralBody:
    """The planet, at rest at the centre. The spacecraft's position differs in each cell."""

    name: str
    center: str
    gm: float | None = None
    radius: float | None = None

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        shape = (*to_seconds(dates, "dates").shape, 3)
        return np.zeros(shape), np.zeros(shape)


class Recentred:
    """A moon's states relative to its planet, where both were given about another centre."""

    def __init__(self, moon: Body, planet: Body, center: str) -> None:
        self.name, self.center, self._pair = moon.name, center, (moon, planet)
        self.gm, self.radius = getattr(moon, "gm", None), getattr(moon, "radius", None)
        self.sources = tuple(file for end in self._pair for file in getattr(end, "sources", ()))
        spans = [end.span for end in self._pair if hasattr(end, "span")]
        self.span = (max(s[0] for s in spans), min(s[1] for s in spans)) if spans else None

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        moon, planet = (np.array(quiet_state(end, dates)) for end in self._pair)
        turn = ECLIPTIC_TO_ICRF if self._pair[0].center == "sun" else np.eye(3)
        r, v = (moon - planet) @ turn.T
        return r, v


def as_given(
    given: Sequence[BodyLike], center: str | int | None, ephemeris: EphemerisLike
) -> list[Body] | None:
    """The two ends, if one is the centre that is asked for, or that the other is given about."""
    for place in (0, 1):
        planet, moon = given[place], given[1 - place]
        about = getattr(moon, "center", None) if center is None else center
        if about is None or same_body(about, "sun") or not _is_called(planet, about):
            continue
        if not _is_called(moon, about):
            return _in_order(place, planet, body(moon, center=about, ephemeris=ephemeris))
    return None


def as_found(
    given: Sequence[BodyLike], found: Sequence[Body], ephemeris: EphemerisLike
) -> list[Body] | None:
    """The two ends, if one of those `found` about another centre is a moon of the other."""
    for place in (0, 1):
        planet, moon, word = found[place], found[1 - place], given[1 - place]
        code = getattr(constants_of(moon) or moon, "naif_id", None) or NO_ID
        if not is_moon(code) or not _is_called(planet, about := naif_name(planet_of(code) or 0)):
            continue
        if isinstance(word, str | int) and naif_id(word) == code:
            return _in_order(place, planet, body(word, center=about, ephemeris=ephemeris))
        return _in_order(place, planet, Recentred(moon, planet, about))
    return None


def _is_called(end: BodyLike, center: str | int) -> bool:
    """Whether an end is this centre. A planet's barycentre counts as the planet."""
    name = end.name if is_body(end) else str(end)
    code = naif_id(name) or NO_ID
    return same_body(name, center) or (1 <= code <= 9 and planet_of(code) == naif_id(center))


def _in_order(place: int, planet: BodyLike, moon: Body) -> list[Body]:
    own = is_body(planet) and same_body(planet.name, moon.center)
    name = planet.name if is_body(planet) and own else moon.center
    constants = getattr(planet, "gm", None), getattr(planet, "radius", None)
    central = CentralBody(name, moon.center, *constants)
    return [moon, central] if place else [central, moon]
