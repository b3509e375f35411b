"""A mission, apart from its dates: the bodies' names, the solutions allowed and the burns."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, cast, get_args

import numpy as np

from porkchop.base.aliases import Branch
from porkchop.base.constants import Planet, planet
from porkchop.base.durations import in_units
from porkchop.base.errors import PorkchopError, arg, example, must_be, refusal, say, warn
from porkchop.base.files import PathLike
from porkchop.base.limits import as_list, whole_number
from porkchop.base.quantity import Quantity
from porkchop.bodies.lookup import (
    BodyLike,
    body,
    constants_of,
    is_source,
    own_constants,
    quiet_state,
)
from porkchop.bodies.naif import SUN, is_moon, naif_id, naif_name, planet_of
from porkchop.bodies.physical import read_physical, tabled, with_own
from porkchop.bodies.protocol import Body, is_body
from porkchop.model.launcher import Launcher, read_isp, read_launcher
from porkchop.model.lunar.ends import CentralBody, as_found, as_given
from porkchop.text.values import display_name
from porkchop_kernels.grid.rules import Burn, Rules

BRANCHES: tuple[Branch, ...] = get_args(Branch)
FLYBY: Literal["flyby"] = "flyby"
ENTRY_ALTITUDE = 125.0  # km: the usual entry interface at Mars, and close to Earth's 122.
PARKING_ALTITUDE = 200.0  # km: where a transfer from a planet to its moon starts, unless told.
MOST_REVS = 10_000  # Two years in low Earth orbit. Each count costs two solves in every cell.
MOST_DSM_REVS = 20  # With manoeuvres, each count is a search of its own in every cell.
MANOEUVRED = 1 << 16  # Added to a solution's number if it has a manoeuvre.
SAME_MU = 1e-9  # Sources differ by less than this in the Sun's GM.

EXCESS_SPEED = Burn(0.0, 0.0, 1.0)
FREE = Burn(0.0, 0.0, 0.0)

Role: TypeAlias = Literal["origin", "target", "center"]
Bodies: TypeAlias = tuple[Body, Body]
Options: TypeAlias = Mapping[str, Any]  # A call's arguments by name, before they are checked.


@dataclass(frozen=True)
class Mission:
    """The checked options of a sweep. With state tables, it determines every quantity.

    `origin_planet`, `target_planet` and `center_planet` are those bodies' constants, their own or
    the table's, and are None for a body that has none. `returns` says that the two ends are one
    body. Altitudes are in km, and a pair of them is (periapsis, apoapsis). In a lunar transfer,
    which is one between a planet and its own moon, `planet_end` says which end is the centre.
    """

    origin: str
    target: str
    center: str
    mu: float
    prograde: bool = True
    max_revs: int = 0
    revs: int | None = None
    branch: Branch | None = None
    parking: float | tuple[float, float] | None = None
    capture: tuple[float, float] | Literal["flyby"] | None = None
    entry_altitude: float = ENTRY_ALTITUDE
    origin_planet: Planet | None = None
    target_planet: Planet | None = None
    center_planet: Planet | None = None
    ephemeris: tuple[str, ...] = ()
    returns: bool = False
    planet_end: Literal["origin", "target"] | None = None
    inclination: float | None = None
    dsm: bool = False
    launcher: Launcher | None = None
    isp: float | None = None  # Seconds, for every burn that follows launch.
    own: tuple[Quantity, ...] = field(default=(), compare=False)  # The user's. They change no arc.

    @cached_property
    def rules(self) -> Rules:
        """The mission as the kernel reads it."""
        depart = arrive = EXCESS_SPEED
        if self.parking is not None:
            orbit = read_orbit(self.parking, "parking")
            depart = self._burn_at("origin", "parking", orbit)
        if self.capture == FLYBY:
            arrive = FREE
        elif isinstance(self.capture, tuple):
            arrive = self._burn_at("target", "capture", self.capture)
        if self.planet_end == "target":  # Cells then hold the speed at periapsis itself.
            arrive = FREE if arrive == EXCESS_SPEED else arrive._replace(escape_squared=0.0)
        least, most = (0, self.max_revs) if self.revs is None else (self.revs, self.revs)
        short, long = (self.branch in (None, branch) for branch in BRANCHES)
        surface = self.center_planet.radius if self.center_planet else 0.0
        return Rules(self.mu, self.prograde, least, most, short, long, depart, arrive, surface)

    @cached_property
    def solutions(self) -> list[int]:
        """The Lambert solutions allowed, each numbered 2 * revs + long_period.

        After them come the paths with a manoeuvre, each numbered MANOEUVRED + 2 * revs.
        """
        rules = self.rules
        numbers = range(2 * rules.min_revs, 2 * rules.max_revs + 2)
        allowed = rules.short_period, rules.long_period
        arcs = [
            solution
            for solution in numbers
            if solution == 0 or (solution > 1 and allowed[solution % 2])
        ]
        return arcs + [MANOEUVRED + solution for solution in numbers[::2] if self.dsm]

    @property
    def revolutions(self) -> range:
        """The counts of whole revolutions that it allows."""
        return range(self.rules.min_revs, self.rules.max_revs + 1)

    @property
    def stride(self) -> int:
        """How much coarser a trial search may be. Manoeuvres are slow, and smooth the costs."""
        return 3 if self.dsm else 1

    def ballistic(self, revs: int) -> "Mission":
        """The same with no manoeuvre, and exactly so many revolutions."""
        branch = self.branch if revs else None
        return replace(self, dsm=False, max_revs=0, revs=revs or None, branch=branch)

    @property
    def lunar(self) -> bool:
        return self.planet_end is not None

    @property
    def periapsis(self) -> float:
        """The radius at which a lunar transfer leaves its planet, or comes back to it."""
        orbit = self.parking if self.planet_end == "origin" else self.capture
        if orbit is None or orbit == FLYBY:
            orbit = self.entry_altitude
        return self.rules.surface + (orbit[0] if isinstance(orbit, tuple) else orbit)

    @property
    def launched(self) -> bool:
        """Whether it leaves a body that has gravity, so that C3 means something."""
        return self.origin_planet is not None or self.center == "sun"

    @property
    def objective(self) -> str:
        """The default objective: mass; or C3 about the Sun with no burns; or total delta-v."""
        # Toward a moon C3 is negative, and a curve that starts at 0 gives every date one mass.
        if self.launcher:
            flat = self.planet_end == "origin" and self.launcher.c3[0] >= 0
            if not flat or (self.isp and self.capture != FLYBY):
                return "delivered_mass" if self.isp else "launch_mass"
        bare = self.center == "sun" and self.parking is None and self.capture is None
        return "c3" if bare and not self.dsm else "dv_total"

    @property
    def title(self) -> str:
        """Such as "Earth to Mars"."""
        return f"{display_name(self.origin)} to {display_name(self.target)}"

    def arriving_at(self, gm: float, radius: float) -> "Mission":
        """The same, to a small body with these constants."""
        own = {"gm": float(gm), "radius": float(radius)}
        return replace(self, target_planet=with_own(self.target, None, own))

    def constants(self, end: Role, purpose: str) -> Planet:
        """GM, radius and pole of an end or of the centre, or an error that names `purpose`."""
        known: Planet | None = getattr(self, f"{end}_planet")
        if known:
            return known
        unknown = (
            "{purpose} needs the GM and radius of {body!r}. Give that body {gm=} and {radius=}, "
            "or leave {purpose} out and use the excess speed."
        )
        raise refusal(unknown, purpose=purpose, body=getattr(self, end))

    def _burn_at(self, end: Role, option: str, orbit: tuple[float, float]) -> Burn:
        at = self.constants(end, arg(option))
        # At the centre, the orbit must obey the same law as the arc.
        gm = self.mu if end == self.planet_end else at.gm
        return Burn(*map(float, orbit_burn(gm, at.radius, *orbit)))


def find_bodies(given: Sequence[BodyLike], options: Options) -> tuple[list[Body], Options]:
    """Bodies about one centre: the one asked for, else that of any that has its own, else the Sun.

    The options come back with `ephemeris` as a tuple, since an iterator can be read only once.
    """
    center, ephemeris = _center_and_kernels(options)
    if center is None:
        objects = (end for end in given if not isinstance(end, str))  # A protocol is slow to test.
        center = next((end.center for end in objects if is_body(end)), None)
    bodies: list[Body] = []
    for end in given:
        if isinstance(end, str) and planet(end) and not ephemeris:
            _refuse_invented(end, [*bodies, *given])
        bodies.append(body(end, center=bodies[0].center if bodies else center, ephemeris=ephemeris))
        if bodies[-1].name.casefold() == bodies[-1].center:
            raise PorkchopError(
                f"The {'target' if bodies[1:] else 'origin'}, {display_name(bodies[-1].name)}, is "
                "the central body itself. Give a body that orbits it, or an Orbit about it."
            )
    return bodies, {**options, "ephemeris": ephemeris}


def _refuse_invented(name: str, others: Sequence[BodyLike]) -> None:
    """Refuse to mix a named solar-system body with bodies about an invented centre."""
    for other in others:
        if isinstance(about := getattr(other, "center", None), str) and naif_id(about) is None:
            raise PorkchopError(
                f"{getattr(other, 'name', 'A body')} orbits {about!r}, and {name} does not. Give "
                f"every body as a file or an Orbit about {about!r}."
            )


def find_ends(options: Options) -> tuple[list[Body], Options]:
    """As `find_bodies`, for a transfer. If one end orbits the other, the other is the centre."""
    given, (center, ephemeris) = (
        (options["origin"], options["target"]),
        _center_and_kernels(options),
    )
    options = {**options, "ephemeris": ephemeris}
    if center is None and all(is_source(end, ()) for end in given):  # Each may name its own centre.
        given = body(given[0], ephemeris=ephemeris), body(given[1], ephemeris=ephemeris)
    if ends := as_given(given, center, ephemeris):
        return ends, options
    ends, _ = find_bodies(given, options)
    return (center is None and as_found(given, ends, ephemeris)) or ends, options


def _center_and_kernels(options: Options) -> tuple[str | int | None, tuple[PathLike, ...] | None]:
    center, ephemeris = options.get("center"), options.get("ephemeris")
    if ephemeris is not None:
        many = isinstance(ephemeris, Iterable) and not isinstance(ephemeris, str)
        ephemeris = tuple(ephemeris) if many else (ephemeris,)
    return getattr(center, "name", center), ephemeris


def read_mission(origin: Body, target: Body, options: Options) -> Mission:
    """The mission between two bodies, with these options."""
    ends = {"origin": origin, "target": target}
    at_center = next((role for role, end in ends.items() if isinstance(end, CentralBody)), None)
    central = ends[at_center] if at_center else options.get("center")
    if not hasattr(central, "gm"):
        central = getattr(origin, "central", None) or getattr(target, "central", None)
    own = read_physical(getattr(central, "gm", None), getattr(central, "radius", None))
    center = with_own(origin.center, planet(origin.center), own)
    bare = Mission(
        origin=origin.name,
        target=target.name,
        center=origin.center,
        mu=_central_mu(origin, target, center),
        origin_planet=own_constants(origin),
        target_planet=own_constants(target),
        center_planet=center,
        returns=is_one_body(origin, target),
        planet_end=cast(Literal["origin", "target"] | None, at_center),
    )
    return with_options(bare, options)


def with_options(bare: Mission, options: Options) -> Mission:
    """Check the options that a Mission holds. Those that are left out take their defaults."""
    revs, branch, parking, entry = map(options.get, ("revs", "branch", "parking", "entry_altitude"))
    prograde, dsm = _switch(options, "prograde", True), _switch(options, "dsm", False)
    max_revs = _count(options.get("max_revs", 0), "max_revs")
    revs = None if revs is None else _count(revs, "revs")
    if revs is not None and max_revs:
        raise refusal(
            "Give {revs}, for exactly that many revolutions, or {max_revs}, for up to that many, "
            "but not both."
        )
    if dsm and max(revs or 0, max_revs) > MOST_DSM_REVS:
        many = "{dsm} allows at most {most} revolutions. Ask for fewer, or leave {dsm} out."
        raise refusal(many, most=MOST_DSM_REVS)
    if branch is not None and not (isinstance(branch, str) and branch in BRANCHES):
        raise must_be("branch", "'short-period' or 'long-period'", branch)
    if branch is not None and not (revs or max_revs):
        alone = "{branch} applies only to multi-revolution transfers. Also give {one} or more."
        raise refusal(alone, one=arg("revs", 1))
    mission = replace(
        bare,
        prograde=prograde,
        max_revs=max_revs,
        revs=revs,
        branch=options.get("branch"),
        parking=_parking(parking),
        capture=_capture(options.get("capture")),
        entry_altitude=ENTRY_ALTITUDE if entry is None else read_altitude(entry, "entry_altitude"),
        ephemeris=tuple(map(os.fspath, options.get("ephemeris") or ())),
        dsm=dsm,
    )
    mission = _with_lunar_options(mission, options)
    if entry is not None:
        mission.constants("target", arg("entry_altitude"))
    _ = mission.rules  # Refuses a burn at a body of unknown GM.
    _warn_of_missing_gravity(mission)
    return _with_launcher(mission, options.get("launcher"), options.get("isp"))


def _with_lunar_options(mission: Mission, options: Options) -> Mission:
    given, end = options.get("inclination"), mission.planet_end
    if end is None:
        if given is not None:
            other = (
                "{inclination} is for a transfer between a planet and its own moon, and {title} "
                "about {about} is not one. Leave it out, or limit 'dla' with {where}."
            )
            raise refusal(other, title=mission.title, about=display_name(mission.center))
        return mission
    if mission.center_planet is None:
        unknown = "{title} needs the GM and radius of {body!r}. Give that body {gm=} and {radius=}."
        raise refusal(unknown, title=mission.title, body=getattr(mission, end))
    if mission.dsm:
        raise refusal(
            "A transfer between a planet and its own moon cannot have a deep-space manoeuvre. "
            "Leave {dsm} out."
        )
    if (
        end == "target"
        and isinstance(mission.capture, tuple)
        and mission.entry_altitude != ENTRY_ALTITUDE
    ):
        raise refusal(
            "A return from a moon ends either in the {capture} orbit or at {entry_altitude}. Give "
            "only one of them."
        )
    if given is not None:
        degrees = None if isinstance(given, bool) else in_units(given, "deg", "inclination")
        if degrees is None or degrees.ndim or not 0 <= degrees <= 180:
            raise must_be("inclination", "one angle from 0 to 180 degrees", given)
        if not mission.prograde:
            both = "Give {inclination} or {backward}, not both: over 90 degrees is retrograde."
            raise refusal(both, backward=arg("prograde", False))
        mission = replace(mission, inclination=float(degrees))
    if end == "origin" and mission.parking is None:
        mission = replace(mission, parking=PARKING_ALTITUDE)
    return mission


def read_altitude(value: object, name: str) -> float:
    km = None if isinstance(value, bool) else in_units(value, "km", name)
    if km is None or km.ndim or not 0 <= km < math.inf:
        raise must_be(name, "one altitude of 0 km or more", value)
    return float(km)


def read_orbit(value: object, name: str, other: str = "") -> tuple[float, float]:
    """Periapsis and apoapsis altitudes, from one or a pair. `other` is what else `name` takes."""
    ends = as_list(value) or [value]
    if isinstance(value, str) or len(ends) > 2:
        raise must_be(
            name, f"an altitude in km or a pair (periapsis, apoapsis) of altitudes{other}", value
        )
    low, high = read_altitude(ends[0], name), read_altitude(ends[-1], name)
    if low > high:
        wrong = "{option} must have the periapsis first: give {right}."
        raise refusal(wrong, option=arg(name), right=example(name, tuple(ends[::-1])))
    return low, high


def _parking(value: object) -> float | tuple[float, float] | None:
    """A circle is one altitude, as saved grids and checkpoints have it."""
    if value is None:
        return None
    low, high = read_orbit(value, "parking")
    return low if low == high else (low, high)


def _with_launcher(mission: Mission, given: object, isp: object) -> Mission:
    if given is None:
        if isp is not None:
            raise refusal("{isp} needs a mass to start from: give {launcher} too.")
        return mission
    launcher, origin = read_launcher(given), display_name(mission.origin)
    at_earth = planet(mission.origin) in (planet("earth"), planet("emb"))
    if launcher.source and not at_earth:
        elsewhere = "{name} launches from Earth, not {origin}. Give {launcher} a table of your own."
        raise refusal(elsewhere, name=launcher.name, origin=origin)
    if not mission.launched:
        raise refusal("{launcher} needs a body to launch from, and {end} is an orbit.", end=origin)
    return replace(mission, launcher=launcher, isp=None if isp is None else read_isp(isp))


def _capture(value: object) -> tuple[float, float] | Literal["flyby"] | None:
    if isinstance(value, str) and value.casefold() == FLYBY:
        return FLYBY
    return None if value is None else read_orbit(value, "capture", ", or 'flyby'")


def _switch(options: Options, name: str, default: bool) -> bool:
    if not isinstance(value := options.get(name, default), bool | np.bool_):
        raise must_be(name, "True or False", value)
    return bool(value)


def _count(value: object, name: str) -> int:
    if (count := whole_number(value)) is not None and 0 <= count <= MOST_REVS:
        return count
    raise must_be(name, f"a whole number from 0 to {MOST_REVS}", value)


def is_one_body(first: Body, second: Body) -> bool:
    """Earth and its barycentre count as one. Others often share a name, so that is not enough."""
    if hasattr(first, "epoch") and hasattr(second, "epoch"):
        return np.array_equal(quiet_state(first, first.epoch), quiet_state(second, first.epoch))
    if (one := constants_of(first)) and (other := constants_of(second)):
        return one.gm == other.gm
    files = [getattr(end, "sources", None) or id(end) for end in (first, second)]
    return first.name == second.name and files[0] == files[1]


def orbit_burn(gm: Any, radius: Any, periapsis: float, apoapsis: float) -> Burn:
    """One impulse at periapsis, between a hyperbola and the orbit with these altitudes.

    The body's GM and radius may be arrays.
    """
    low, high = radius + periapsis, radius + apoapsis
    escape_squared = 2 * gm / low
    return Burn(escape_squared, np.sqrt(escape_squared * high / (low + high)), 1.0)


def _central_mu(origin: Body, target: Body, center: Planet | None) -> float:
    """An Orbit's own mu, so that the arc and the orbits obey one law; else the centre's GM.

    A GM that was given to the centre itself comes first: a heavy moon's mu has its own in it too.
    """
    if center and center.gm != getattr(tabled(center), "gm", None):
        return center.gm
    own = [float(end.mu) for end in (origin, target) if hasattr(end, "mu")]
    if own and not math.isclose(own[0], own[-1], rel_tol=SAME_MU):
        raise PorkchopError(
            f"The origin's mu is {own[0]!r} and the target's is {own[1]!r}. Give both orbits the "
            "same mu."
        )
    if own:
        return own[0]
    if center is None:
        raise PorkchopError(
            f"The GM of the central body {origin.center!r} is not known. Use the Sun, a planet or "
            "a major moon, or give Orbits with their own mu."
        )
    return center.gm


def _warn_of_missing_gravity(mission: Mission) -> None:
    """Warn if an end orbits another body than the centre, whose gravity is the only one used."""
    if mission.lunar:
        return
    ends = (mission.origin, mission.origin_planet), (mission.target, mission.target_planet)
    for name, constants in ends:
        end = tabled(constants)
        if end is None or end.naif_id == SUN:
            continue
        primary = naif_name((is_moon(end.naif_id) and planet_of(end.naif_id)) or SUN)
        if planet(mission.center) is not planet(primary):
            missing = say(
                "{title} is solved about {given}, and ignores the gravity of {primary!r}, which "
                "{end!r} orbits. Give {right} and two bodies that orbit it, or use {other} in "
                "place of {end!r}.",
                title=mission.title,
                given=arg("center", mission.center),
                primary=primary,
                end=name,
                right=arg("center", primary),
                other=display_name(primary if mission.center == "sun" else mission.center),
            )
            warn(missing)
            return
