"""Every quantity of a transfer, defined once. Searches, limits, plots and exports read these."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import (
    TYPE_CHECKING,
    Any,
    Generic,
    Literal,
    Self,
    SupportsIndex,
    TypeAlias,
    TypeVar,
    cast,
    overload,
)

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Array, Floats
from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError, refusal, suggestion
from porkchop.base.quantity import Kind, Quantity
from porkchop.model import arc_geometry as arc
from porkchop.model.cells import Cells
from porkchop.model.formula import Formula
from porkchop.model.launcher import mass_after
from porkchop.model.mission import EXCESS_SPEED, Mission, orbit_burn
from porkchop.text.values import LONGEST_NAME, printable
from porkchop_kernels.grid.rules import Burn, burn_cost

Number = TypeVar("Number")
Stored = TypeVar("Stored", bound=np.generic)

QUANTITIES: dict[str, "AnyQuantity"] = {}


@dataclass(eq=False)
class CellQuantity(Quantity, Generic[Number, Stored]):
    """A quantity that `formula` gives for each cell: a number on a Transfer, an array on a Grid.

    Attributes
    ----------
    meaning
        What it is, in a sentence. With the unit, this is its text in `help` and the reference.
    needs
        What it cannot be computed without.
    valley
        The cost whose minima mark the launch opportunities when this quantity is the objective.
    near
        A value up to this many times the lowest counts as near the best.
    squared
        Whether it is the square of a speed.
    family
        Whether a limit on it selects transfers that have launch opportunities of their own. Any
        other limit only removes transfers within an opportunity.
    end
        The end that it describes, if only one. A tour then has it too, from its first or last leg.
    hyperbola
        Whether it describes the hyperbola at that end. A lunar transfer has none at its planet.
    worsens
        Whether it depends only on C3, the arrival speed and the dates, and never improves as
        either speed or the flight time grows. A search can then bound it.
    """

    formula: Callable[[Cells], Array]
    _: KW_ONLY
    meaning: str = ""
    needs: Literal["velocities", "target_gm", "dsm", "launcher", "isp"] | None = None
    valley: str = "dv_total"
    near: float = 1.3
    squared: bool = False
    family: bool = False
    end: Literal["origin", "target"] | None = None
    hyperbola: bool = False
    worsens: bool = False

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.__doc__ = f"{self.meaning} The unit is {self.unit}." if self.unit else self.meaning
        QUANTITIES[name] = self

    @overload
    def __get__(self, result: None, owner: type) -> Self: ...
    @overload
    def __get__(self, result: "OneTransfer", owner: type) -> Number: ...
    @overload
    def __get__(self, result: "Quantities", owner: type) -> NDArray[Stored]: ...
    def __get__(self, result: Any, owner: type) -> object:
        return self if result is None else result[self.name]

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        if isinstance(self, OwnQuantity):
            return super().__reduce_ex__(protocol)
        return find_limited, (self.name,)  # A row's formula cannot be sent to another process.


AnyQuantity: TypeAlias = CellQuantity[Any, Any]
Real: TypeAlias = CellQuantity[float, np.float64]
Whole: TypeAlias = CellQuantity[int, np.int16]
Flag: TypeAlias = CellQuantity[bool, np.bool_]


@dataclass(eq=False, kw_only=True)
class OwnQuantity(CellQuantity[Any, Any]):
    """One that the user defined. From a formula, it has its `text` and the `inputs` that it reads.

    One that is `tabulated` has values only on one grid's dates. One that is being maximised is
    a copy of the `original` quantity, whose highest value is the best.
    """

    text: str = ""
    inputs: tuple[AnyQuantity, ...] = ()
    tabulated: bool = False
    original: AnyQuantity | None = None

    @classmethod
    def named(
        cls, name: str, formula: Callable[[Cells], Array], is_test: bool, **more: Any
    ) -> Self:
        label, symbol = printable(name, 2 * LONGEST_NAME), printable(name, LONGEST_NAME)
        kind: Kind = "flag" if is_test else "cost"
        return cls(label, "", kind, formula, name=name, symbol=symbol, unsized=True, **more)


@dataclass(frozen=True)
class FromFormula:
    formula: Formula
    inputs: Mapping[str, AnyQuantity]

    def __call__(self, cells: Cells) -> Array:
        values = self.formula({name: cells[each] for name, each in self.inputs.items()})
        return blank_invalid(values, cells, self.formula.is_test)


def blank_invalid(values: Floats, cells: Cells, is_test: bool) -> Array:
    """A user's values, with NaN or False where there is no answer or no finite value."""
    known = np.isfinite(values)
    known &= cells.ok
    if is_test:
        return np.asarray(known & (values != 0))
    return values if known.all() else np.where(known, values, np.nan)


def _impulse(energy: Floats, burn: Burn) -> Floats:
    """A tall ellipse about a planet may be faster at its periapsis than the arc to a moon is."""
    change: Floats = burn_cost(energy, burn)
    return np.abs(change, out=change)


def _dv_depart(cells: Cells) -> Floats:
    burn = cells.mission.rules.depart
    return cells[Q.vinf_depart] if burn == EXCESS_SPEED else _impulse(cells.solved.c3, burn)


def _dv_arrive(cells: Cells) -> Floats:
    burn, vinf = cells.mission.rules.arrive, cells.solved.vinf_arrive
    if cells.own_targets and isinstance(orbit := cells.mission.capture, tuple):
        return _impulse(vinf * vinf, orbit_burn(*cells.own_targets, *orbit))
    return vinf if burn == EXCESS_SPEED else _impulse(vinf * vinf, burn)


def _entry_speed(cells: Cells) -> Floats:
    target = cells.mission.constants("target", "entry_speed")
    gm, radius = cells.own_targets or (target.gm, target.radius)
    escape_squared = 2 * gm / (radius + cells.mission.entry_altitude)
    if cells.mission.planet_end == "target":  # The stored speed is that at periapsis.
        escape_squared -= 2 * gm / cells.mission.periapsis
    return np.sqrt(cells.solved.vinf_arrive**2 + escape_squared)


def _dv_total(cells: Cells) -> Floats:
    ends: Floats = cells[Q.dv_depart] + cells[Q.dv_arrive]
    return ends + cells[Q.dv_dsm] if cells.mission.dsm else ends


def _launch_mass(cells: Cells) -> Floats:
    assert cells.mission.launcher
    return cells.mission.launcher.mass(cells.solved.c3)


def _delivered_mass(cells: Cells) -> Floats:
    """The launcher pays for the departure."""
    assert cells.mission.isp
    burns = cells[Q.dv_arrive] + cells[Q.dv_dsm] if cells.mission.dsm else cells[Q.dv_arrive]
    return mass_after(cells[Q.launch_mass], burns, cells.mission.isp)


def _type(cells: Cells) -> NDArray[np.int16]:
    return (arc.half_turns(cells) + np.int16(1)) * cells.ok


def _revs(cells: Cells) -> NDArray[np.int16]:
    whole = arc.half_turns(cells) >> 1 if cells.mission.dsm else cells.solutions >> 1
    return np.where(cells.ok, whole, -1).astype(np.int16)


def _tof(cells: Cells) -> Floats:
    days = cells.arrive - cells.depart
    days /= DAY
    return cells.blanked(days)


class Quantities:
    """The table of quantities. Each row is an attribute of every Grid and Transfer."""

    # fmt: off
    c3 = Real(
        "Launch energy C3", "km²/s²", "cost", lambda c: c.solved.c3, symbol="C3", valley="c3",
        near=1.3**2, squared=True, spare=5, end="origin", worsens=True,
        meaning="The launch energy, which is the square of the departure excess speed.")
    vinf_depart = Real(
        "Departure excess speed", "km/s", "cost", lambda c: np.sqrt(c.solved.c3), valley="c3",
        end="origin", hyperbola=True, worsens=True,
        meaning="The hyperbolic excess speed at departure.")
    # This one changes little with the dates, so only 5% more counts as near.
    vinf_arrive = Real(
        "Arrival excess speed", "km/s", "cost", lambda c: c.solved.vinf_arrive,
        valley="vinf_arrive", near=1.05, spare=3, end="target", hyperbola=True, worsens=True,
        meaning="The hyperbolic excess speed at arrival.")
    tof = Real(
        "Flight time", "days", "duration", _tof, decimals=1, family=True, worsens=True,
        meaning="The flight time.")
    dv_depart = Real(
        "Departure Δv", "km/s", "cost", _dv_depart, valley="c3", spare=7, end="origin",
        worsens=True,
        meaning="The burn from the parking orbit, or without one the departure excess speed.")
    dv_arrive = Real(
        "Arrival Δv", "km/s", "cost", _dv_arrive, valley="vinf_arrive", spare=6, end="target",
        worsens=True,
        meaning="The burn into the capture orbit, or without one the arrival excess "
                "speed. A flyby has 0.")
    dv_dsm = Real(
        "Deep-space Δv", "km/s", "cost", arc.dv_dsm, needs="dsm", spare=4,
        meaning="The size of the deep-space manoeuvre, or 0 if there is none.")
    dv_total = Real(
        "Total Δv", "km/s", "cost", _dv_total, worsens=True,
        meaning="The sum of the departure, deep-space and arrival Δv.")
    launch_mass = Real(
        "Launch mass", "kg", "cost", _launch_mass, decimals=1, highest=True, needs="launcher",
        valley="c3", spare=8, end="origin", worsens=True,
        meaning="The mass that the launcher lifts to this C3. It needs ``launcher``.")
    delivered_mass = Real(
        "Delivered mass", "kg", "cost", _delivered_mass, decimals=1, highest=True, needs="isp",
        worsens=True,
        meaning="The mass left after all burns that follow launch. It needs ``launcher`` "
                "and ``isp``.")
    entry_speed = Real(
        "Entry speed", "km/s", "cost", _entry_speed, needs="target_gm", valley="vinf_arrive",
        end="target", worsens=True,
        meaning="The inertial speed on the arrival hyperbola at the entry altitude.")
    dla = Real(
        "Launch declination (DLA)", "deg", "signed", arc.dla, symbol="DLA", decimals=2,
        needs="velocities", spare=2, end="origin", hyperbola=True,
        meaning="The declination of the excess velocity at departure.")
    rla = Real(
        "Launch right ascension (RLA)", "deg", "circular", arc.rla, symbol="RLA", decimals=2,
        needs="velocities", end="origin", hyperbola=True,
        meaning="The right ascension of the excess velocity at departure, from 0 to 360.")
    daa = Real(
        "Arrival declination (DAA)", "deg", "signed", arc.daa, symbol="DAA", decimals=2,
        needs="velocities", end="target", hyperbola=True,
        meaning="The declination of the excess velocity at arrival.")
    raa = Real(
        "Arrival right ascension (RAA)", "deg", "circular", arc.raa, symbol="RAA", decimals=2,
        needs="velocities", end="target", hyperbola=True,
        meaning="The right ascension of the excess velocity at arrival, from 0 to 360.")
    type = Whole(
        "Trajectory type", "", "numeral", _type, family=True,
        meaning="The trajectory type. It is 1 (I) under 180 degrees, 2 (II) under 360, "
                "and so on.")
    revs = Whole(
        "Whole revolutions", "", "count", _revs, family=True,
        meaning="The number of whole revolutions about the central body.")
    long_period = Flag(
        "Long-period branch", "", "flag", lambda c: c.ok & (c.solutions & 1 == 1), family=True,
        meaning="True on the long-period branch of a multi-revolution transfer.")
    transfer_angle = Real(
        "Transfer angle", "deg", "number", arc.transfer_angle, decimals=2, family=True,
        meaning="The angle travelled about the central body, including whole revolutions.")
    closest_distance = Real(
        "Closest distance to the centre", "km", "number", arc.closest_distance, decimals=0,
        needs="velocities",
        meaning="The smallest distance from the centre of the central body during the flight.")
    below_surface = Flag(
        "Passes below the surface", "", "flag", arc.below_surface, needs="velocities",
        meaning="True if the transfer passes below the central body's equatorial radius.")
    earth_distance = Real(
        "Distance to Earth at arrival", "km", "number", arc.earth_distance, decimals=0,
        end="target",
        meaning="The distance from Earth's centre to the target at arrival.")
    sun_earth_angle = Real(
        "Sun-Earth-target angle", "deg", "number", arc.sun_earth_angle, decimals=2, end="target",
        meaning="The angle between the Sun and the target at arrival, seen from Earth.")
    phase_angle = Real(
        "Approach phase angle", "deg", "number", arc.phase_angle, decimals=2, needs="velocities",
        end="target", hyperbola=True,
        meaning="The angle between the Sun and the approaching spacecraft, seen from the "
                "target.")
    # fmt: on

    mission: Mission

    @property
    def origin(self) -> str:
        """The name of the body of departure."""
        return self.mission.origin

    @property
    def target(self) -> str:
        """The name of the body of arrival."""
        return self.mission.target

    def __dir__(self) -> list[str]:
        lacking = QUANTITIES.keys() - available(self.mission)
        own = filter(str.isidentifier, available(self.mission))
        return list({*super().__dir__(), *own} - lacking)

    if not TYPE_CHECKING:  # A type checker that saw this would accept any name.

        def __getattr__(self, name):
            own = [each.name for each in getattr(vars(self).get("mission"), "own", ())]
            if name in own:
                return self[name]
            hint = suggestion(name, [*dir(self.__class__), *own])
            raise AttributeError(f"A {self.__class__.__name__} has no attribute {name!r}.{hint}")


class OneTransfer(Quantities):
    """On this, each quantity is a number."""


Q = Quantities
# Dates may be limited too, in seconds past J2000.
DEPART = Real("Departure date", "TDB", "date", lambda c: np.broadcast_to(c.depart, c.shape),
              name="depart", symbol="Depart", family=True, end="origin")  # fmt: skip
ARRIVE = Real("Arrival date", "TDB", "date", lambda c: np.broadcast_to(c.arrive, c.shape),
              name="arrive", symbol="Arrive", family=True, spare=1, end="target",
              worsens=True)  # fmt: skip
DATES = {"depart": DEPART, "arrive": ARRIVE}


def find_quantity(name: object, mission: Mission | None = None) -> AnyQuantity:
    """The quantity of a name or a formula, or an error that says why `mission` has none."""
    own = {each.name: cast(AnyQuantity, each) for each in (mission.own if mission else ())}
    if isinstance(name, str) and name in own:
        return own[name]
    if isinstance(name, str) and name.strip() and not name.isidentifier():
        quantity = from_formula(name, mission)
        text = quantity.name
        return find_quantity(text, mission) if text in own or text.isidentifier() else quantity
    if callable(name):
        raise PorkchopError("A function needs a name here: give it one with assign, and use that.")
    if isinstance(name, str) and name in DATES:
        dated = (
            "{date} is a date, not a quantity: limit it with {where}, or use 'tof' or 'dv_{date}'."
        )
        raise refusal(dated, date=name)
    if not isinstance(name, str) or name not in QUANTITIES:
        names = [*QUANTITIES, *filter(str.isidentifier, own)]
        hint = suggestion(str(name), names) or f" Choose from {', '.join(names)}."
        raise PorkchopError(f"There is no quantity {name!r}.{hint}")
    if mission is not None and QUANTITIES[name].needs == "target_gm":
        mission.constants("target", name)
    if mission is not None and QUANTITIES[name].needs in ("launcher", "isp"):
        if not mission.launcher and name == "launch_mass":
            raise refusal("{name} needs a launcher: give {launcher=} to the search.", name=name)
        if not mission.isp and name == "delivered_mass":
            raise refusal("{name} needs {launcher=} and {isp=}, given to the search.", name=name)
    if mission is not None and _stays_bound(QUANTITIES[name], mission):
        outbound = mission.planet_end == "origin"
        others = "'c3' or 'dv_depart'" if outbound else "'entry_speed' or 'dv_arrive'"
        raise PorkchopError(
            f"{mission.title} has no {name}: the transfer orbits the planet, so there is no "
            f"hyperbola at that end. Use {others}."
        )
    return QUANTITIES[name]


def _stays_bound(quantity: AnyQuantity, mission: Mission) -> bool:
    return quantity.hyperbola and quantity.end == mission.planet_end


def find_limited(name: str, mission: Mission | None = None) -> AnyQuantity:
    """What a limit may be on: a quantity or a date."""
    return DATES.get(str(name)) or find_quantity(name, mission)


def from_formula(text: str, mission: Mission | None, name: str = "") -> OwnQuantity:
    """Without a `name`, the formula is its own."""
    formula = Formula(text)
    inputs = {word: before_maximising(find_quantity(word, mission)) for word in formula.names}
    read = tuple(inputs.values())
    valleys = {each.valley for each in read if each.kind == "cost"}
    return OwnQuantity.named(
        name or formula.text,
        FromFormula(formula, inputs),
        formula.is_test,
        text=formula.text,
        inputs=read,
        tabulated=any(map(is_tabulated, read)),
        needs="velocities" if any(each.needs == "velocities" for each in read) else None,
        worsens=formula.rises and all(map(_rises_from_zero, read)),
        valley=valleys.pop() if len(valleys) == 1 else "dv_total",
    )


def before_maximising(quantity: AnyQuantity) -> AnyQuantity:
    """The quantity as it was before `maximize` made its highest value the best."""
    return getattr(quantity, "original", None) or quantity


def _rises_from_zero(quantity: AnyQuantity) -> bool:
    """A square or a product rises with its inputs only if they are never negative."""
    least = quantity.formula.formula.least if isinstance(quantity.formula, FromFormula) else 0.0
    return quantity.worsens and not quantity.highest and least is not None and least >= 0


def is_tabulated(quantity: Quantity) -> bool:
    return isinstance(quantity, OwnQuantity) and quantity.tabulated


def knowing(mission: Mission, *quantities: Quantity) -> Mission:
    """The mission with these user-defined quantities, which replace any of the same name."""
    named = {each.name: each for each in (*mission.own, *quantities)}
    own = tuple(each for each in named.values() if isinstance(each, OwnQuantity))
    return mission if own == mission.own else replace(mission, own=own)


def masses(mission: Mission) -> list[AnyQuantity]:
    """The mass quantities that the mission has."""
    return [q for q in (Q.launch_mass, Q.delivered_mass) if q.name in available(mission)]


def arc_objective(mission: Mission) -> AnyQuantity:
    """The quantity that chooses a cell's solution, where it has several."""
    return QUANTITIES[mission.objective] if mission.launcher else Q.dv_total


def available(mission: Mission) -> list[str]:
    """The names of a mission's quantities. `dv_dsm` is 0 with no manoeuvres, and is not listed."""
    lacks = {"target_gm": not mission.target_planet, "dsm": not mission.dsm}
    lacks |= {"launcher": not mission.launcher, "isp": not mission.isp}
    names = [name for name, q in QUANTITIES.items() if not lacks.get(q.needs or "")]
    names = [name for name in names if not _stays_bound(QUANTITIES[name], mission)]
    return list(dict.fromkeys([*names, *(each.name for each in mission.own)]))
