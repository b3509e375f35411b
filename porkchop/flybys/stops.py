"""What happens at a body between two legs: a flyby or a stay."""

import math
from dataclasses import asdict, dataclass

import numpy as np

from porkchop.base.aliases import Json
from porkchop.flybys.legs import flyby_geometry, leaving_burn
from porkchop.flybys.route import Route
from porkchop.model.transfer import Transfer
from porkchop.text.values import format_date


@dataclass(frozen=True)
class _Stop:
    body: str

    def to_dict(self) -> Json:
        """Every field, ready for JSON."""
        return {name: _plain(value) for name, value in asdict(self).items()}


@dataclass(frozen=True)
class Flyby(_Stop):
    """A gravity assist, in km, km/s and degrees.

    The incoming and outgoing hyperbolas, of excess speeds `vinf_in` and `vinf_out`, together make
    `turn_angle` if they share a periapsis at `radius`. `dv` is the burn there that joins them, and
    `clears` says whether `altitude` is at least `min_altitude`.

    >>> import porkchop as pc
    >>> dates = ["1977-08-20T14:29", "1979-07-09T22:29", "1981-08-26T03:24"]
    >>> flyby = pc.tour(["earth", "jupiter", "saturn"], dates).flybys[0]
    >>> round(flyby.radius, -3), round(flyby.dv, 3), flyby.clears
    (695000.0, 0.037, True)
    """

    date: np.datetime64
    vinf_in: float
    vinf_out: float
    turn_angle: float
    radius: float
    altitude: float
    dv: float
    min_altitude: float
    clears: bool


@dataclass(frozen=True)
class Stay(_Stop):
    """A stop of `duration` days. `dv` is the sum of the burns that begin and end it."""

    arrive: np.datetime64
    depart: np.datetime64
    duration: float
    vinf_in: float
    vinf_out: float
    dv_arrive: float
    dv_depart: float
    dv: float


def stop_between(route: Route, leg: int, incoming: Transfer, outgoing: Transfer) -> Flyby | Stay:
    """The stop at the end of leg number `leg`."""
    name, speeds = incoming.target, (incoming.vinf_arrive, outgoing.vinf_depart)
    past = route.passes[leg]
    if past is None:
        dates = incoming.arrive, outgoing.depart
        days = float((dates[1] - dates[0]) / np.timedelta64(1, "D"))
        burns = incoming.dv_arrive, float(leaving_burn(route, leg + 1, outgoing.c3))
        return Stay(name, *dates, days, *speeds, *burns, sum(burns))
    solved = flyby_geometry(-incoming.impulse_arrive, outgoing.impulse_depart, past.planet.gm)
    turn, radius, burn = solved[:, 0].tolist()
    altitude = radius - past.planet.radius
    hyperbolas = *speeds, math.degrees(turn), radius, altitude, abs(burn)
    return Flyby(
        name, incoming.arrive, *hyperbolas, past.min_altitude, altitude >= past.min_altitude
    )


def _plain(value: object) -> object:
    if isinstance(value, np.datetime64):
        return format_date(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
