"""What is flown, whatever the dates: the bodies' names, the arcs allowed and the burns paid."""

import dataclasses
import math
import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from porkchop.base.constants import Planet, planet
from porkchop.base.durations import in_units
from porkchop.base.errors import PorkchopError, warn
from porkchop.bodies.lookup import body, constants_of
from porkchop.bodies.naif import SUN, is_moon, naif_name, planet_of
from porkchop.bodies.protocol import Body
from porkchop.text.values import display_name
from porkchop_kernels.grid.rules import Burn, Rules

BRANCHES = ("short-period", "long-period")
FLYBY = "flyby"
ENTRY_ALTITUDE = 125.0  # km: the usual entry interface at Mars, and close to Earth's 122.
MOST_REVS = 10_000  # Two years in low Earth orbit. Each count costs two solves in every cell.
SAME_MU = 1e-9  # Sources differ by less than this in the Sun's GM.

EXCESS_SPEED = Burn(0.0, 0.0, 1.0)
FREE = Burn(0.0, 0.0, 0.0)

Bodies = tuple[Body, Body]


@dataclass(frozen=True)
class Mission:
    """The checked options of a sweep. With state tables, it determines every quantity.

    `origin_planet` and `target_planet` name the ends' rows in the table of constants, and are
    None for a body that has none. Altitudes are in km; `capture` is (periapsis, apoapsis).
    """

    origin: str
    target: str
    center: str
    mu: float
    prograde: bool = True
    max_revs: int = 0
    revs: int | None = None
    branch: str | None = None
    parking: float | None = None
    capture: tuple[float, float] | str | None = None
    entry_altitude: float = ENTRY_ALTITUDE
    origin_planet: str | None = None
    target_planet: str | None = None
    ephemeris: tuple[str, ...] = ()

    @cached_property
    def rules(self) -> Rules:
        """The mission as the kernel reads it."""
        depart = arrive = EXCESS_SPEED
        if self.parking is not None:
            depart = _burn(self.constants("origin", "parking"), self.parking, self.parking)
        if self.capture == FLYBY:
            arrive = FREE
        elif isinstance(self.capture, tuple):
            arrive = _burn(self.constants("target", "capture"), *self.capture)
        least, most = (0, self.max_revs) if self.revs is None else (self.revs, self.revs)
        short, long = (self.branch in (None, branch) for branch in BRANCHES)
        return Rules(float(self.mu), self.prograde, least, most, short, long, depart, arrive)

    @property
    def objective(self) -> str:
        """What to minimise unless told: C3 about the Sun with no burns given, else the delta-v."""
        bare = self.center == "sun" and self.parking is None and self.capture is None
        return "c3" if bare else "dv_total"

    @property
    def title(self) -> str:
        """Such as "Earth to Mars"."""
        return f"{display_name(self.origin)} to {display_name(self.target)}"

    def constants(self, end: str, purpose: str) -> Planet:
        """GM, radius and pole of the "origin" or "target", or an error that names `purpose`."""
        known = planet(getattr(self, f"{end}_planet") or "")
        if known is None:
            raise PorkchopError(
                f"{purpose} needs the GM and radius of {getattr(self, end)!r}, which are known "
                "only for planets and major moons. Leave it out, and use the excess speed."
            )
        return known

    def to_dict(self) -> dict[str, Any]:
        """The fields, ready for JSON."""
        fields = dataclasses.asdict(self)
        return {key: list(v) if isinstance(v, tuple) else v for key, v in fields.items()}

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        values: dict[str, Any] = {
            key: tuple(v) if isinstance(v, list) else v for key, v in fields.items()
        }
        return cls(**values)


def find_bodies(origin: Any, target: Any, center: Any = None, ephemeris: Any = None) -> Bodies:
    """Both ends about one centre: `center`, else that of an end that has its own, else the Sun."""
    if center is None:
        center = next((end.center for end in (origin, target) if _is_body(end)), None)
    first = body(origin, center=center, ephemeris=ephemeris)
    bodies = first, body(target, center=first.center, ephemeris=ephemeris)
    for role, end in zip(("origin", "target"), bodies, strict=True):
        if end.name.casefold() == end.center:
            raise PorkchopError(
                f"The {role}, {display_name(end.name)}, is the central body itself. Give a body "
                "or an Orbit that goes round it."
            )
    return bodies


def plan(
    origin: Body,
    target: Body | str,
    *,
    prograde: bool = True,
    max_revs: int = 0,
    revs: int | None = None,
    branch: str | None = None,
    parking: Any = None,
    capture: Any = None,
    entry_altitude: Any = None,
    ephemeris: Any = None,
) -> Mission:
    """Check a user's options. A `target` that is only a name stands for any small body."""
    if not isinstance(prograde, bool | np.bool_):
        raise PorkchopError(f"prograde must be True or False, not {prograde!r}.")
    max_revs = _count(max_revs, "max_revs")
    revs = None if revs is None else _count(revs, "revs")
    if revs is not None and max_revs:
        raise PorkchopError(
            "Give revs, for exactly that many revolutions, or max_revs, for the cheapest of up to "
            "that many, but not both."
        )
    if branch is not None and not (isinstance(branch, str) and branch in BRANCHES):
        raise PorkchopError(f"branch must be 'short-period' or 'long-period', not {branch!r}.")
    if branch is not None and not (revs or max_revs):
        raise PorkchopError("branch picks among multi-revolution arcs: give revs=1 or more too.")
    mission = Mission(
        origin=origin.name,
        target=target if isinstance(target, str) else target.name,
        center=origin.center,
        mu=_central_mu(origin, target),
        prograde=bool(prograde),
        max_revs=max_revs,
        revs=revs,
        branch=branch,
        parking=None if parking is None else _altitude(parking, "parking"),
        capture=_capture(capture),
        entry_altitude=(
            ENTRY_ALTITUDE
            if entry_altitude is None
            else _altitude(entry_altitude, "entry_altitude")
        ),
        origin_planet=_planet_name(origin),
        target_planet=None if isinstance(target, str) else _planet_name(target),
        ephemeris=_paths(ephemeris),
    )
    if entry_altitude is not None:
        mission.constants("target", "entry_altitude")
    _ = mission.rules  # Refuses a burn at a body of unknown GM.
    _warn_of_missing_gravity(mission)
    return mission


def _is_body(end: Any) -> bool:
    return hasattr(end, "state") and hasattr(end, "center")


def _burn(at: Planet, periapsis: float, apoapsis: float) -> Burn:
    """One impulse at periapsis, between a hyperbola and the orbit with these altitudes."""
    low, high = at.radius + periapsis, at.radius + apoapsis
    escape_squared = 2 * at.gm / low
    return Burn(escape_squared, math.sqrt(escape_squared * high / (low + high)), 1.0)


def _central_mu(origin: Body, target: Body | str) -> float:
    """An Orbit's own mu, so that the arc and the orbits obey one law; else the centre's GM."""
    own = [float(end.mu) for end in (origin, target) if hasattr(end, "mu")]
    if own and not math.isclose(own[0], own[-1], rel_tol=SAME_MU):
        raise PorkchopError(
            f"The origin's mu is {own[0]!r} and the target's is {own[1]!r}. Give both orbits the "
            "same mu."
        )
    if own:
        return own[0]
    center = planet(origin.center)
    if center is None:
        raise PorkchopError(
            f"The GM of the center {origin.center!r} is not known. Use the Sun, a planet or a "
            "major moon, or give Orbits with their own mu."
        )
    return center.gm


def _planet_name(end: Body) -> str | None:
    return end.name if constants_of(end) else None


def _primary(end: Planet) -> str:
    """The name of the body that a planet or moon goes round."""
    host = planet_of(end.naif_id) if is_moon(end.naif_id) else None
    return naif_name(host or SUN)


def _goes_round(end: Planet, center: str) -> bool:
    return planet(center) is planet(_primary(end))


def _warn_of_missing_gravity(mission: Mission) -> None:
    """An arc feels only the centre, so it says little of an end that goes round something else."""
    for name in (mission.origin_planet, mission.target_planet):
        end = planet(name or "")
        if name and end and end.naif_id != SUN and not _goes_round(end, mission.center):
            primary = _primary(end)
            stand_in = display_name(primary if mission.center == "sun" else mission.center)
            warn(
                f"{mission.title} is solved about center={mission.center!r}, and leaves out the "
                f"gravity of {primary!r}, which {name!r} goes round. Give center={primary!r} and "
                f"ends that go round it, or make {stand_in} the end."
            )
            return


def _count(value: Any, name: str) -> int:
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not whole or not 0 <= value <= MOST_REVS:
        raise PorkchopError(f"{name} must be a whole number from 0 to {MOST_REVS}, not {value!r}.")
    return int(value)


def _altitude(value: Any, name: str) -> float:
    km = None if isinstance(value, bool) else in_units(value, "km", name)
    if km is None or km.ndim or not 0 <= km < math.inf:
        raise PorkchopError(f"{name} must be one altitude of 0 km or more, not {value!r}.")
    return float(km)


def _capture(value: Any) -> tuple[float, float] | str | None:
    if value is None:
        return None
    if isinstance(value, str) and value.casefold() == FLYBY:
        return FLYBY
    ends = list(value) if isinstance(value, tuple | list) or np.ndim(value) else [value]
    if isinstance(value, str) or len(ends) not in (1, 2):
        raise PorkchopError(
            "capture must be an altitude in km, a pair (periapsis, apoapsis) of altitudes, or "
            f"'flyby', not {value!r}."
        )
    low, high = _altitude(ends[0], "capture"), _altitude(ends[-1], "capture")
    if low > high:
        raise PorkchopError(f"capture lists the periapsis first: give ({high:g}, {low:g}).")
    return low, high


def _paths(ephemeris: Any) -> tuple[str, ...]:
    if ephemeris is None:
        return ()
    paths = [ephemeris] if isinstance(ephemeris, str | os.PathLike) else ephemeris
    return tuple(os.fspath(path) for path in paths)
