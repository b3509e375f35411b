"""Every quantity of a transfer, defined once. Constraints, plots and exports read this table."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError, suggestion
from porkchop.model import arc_geometry as geometry
from porkchop.model.mission import EXCESS_SPEED, Mission
from porkchop_kernels.grid.rules import Burn, burn_cost

if TYPE_CHECKING:
    from porkchop.model.cells import Cells

NUMERALS = {"M": 1000, "CM": 900, "D": 500, "CD": 400, "C": 100, "XC": 90, "L": 50, "XL": 40,
            "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}  # fmt: skip


@dataclass(frozen=True)
class Quantity:
    """A number that each cell has.

    A `cheap` one needs no velocities, and a `circular` one wraps at 360 degrees. Where a cell has
    no answer a float is NaN, a flag is False, `type` is 0 and `revs` is -1.
    """

    name: str
    label: str
    unit: str
    formula: Callable[["Cells"], NDArray[Any]]
    decimals: int = 3
    dtype: type = np.float64
    cheap: bool = False
    circular: bool = False

    @property
    def discrete(self) -> bool:
        return self.dtype is not np.float64

    def text(self, value: Any) -> str:
        """One value as a reader wants it, without the unit."""
        if self.name == "type":
            return roman(int(value))
        if self.dtype is np.bool_:
            return "yes" if value else "no"
        if self.discrete:
            return str(int(value))
        if math.isnan(value):
            return "-"
        decimals = 5 if self.unit == "days" and value < 10 else self.decimals
        return f"{value:,.{decimals}f}"


def roman(number: int) -> str:
    """A trajectory type as it is written: `roman(2)` is "II"."""
    text = ""
    for numeral, worth in NUMERALS.items():
        count, number = divmod(number, worth)
        text += numeral * count
    return text or "-"


def _dv_depart(cells: "Cells") -> Any:
    burn = cells.mission.rules.depart
    return cells["vinf_depart"] if burn == EXCESS_SPEED else burn_cost(cells["c3"], burn)


def _dv_arrive(cells: "Cells") -> Any:
    burn, vinf = cells.mission.rules.arrive, cells["vinf_arrive"]
    return vinf if burn == EXCESS_SPEED else burn_cost(vinf * vinf, burn)


def _entry_speed(cells: "Cells") -> Any:
    target = cells.mission.constants("target", "entry_speed")
    escape_squared = 2 * target.gm / (target.radius + cells.mission.entry_altitude)
    return burn_cost(cells["vinf_arrive"] ** 2, Burn(escape_squared, 0.0, 1.0))


def _type(cells: "Cells") -> NDArray[np.int16]:
    number = geometry.long_way(cells) + np.int16(1)
    if cells.mission.rules.max_revs:
        number += 2 * cells["revs"]
    return np.multiply(number, cells.ok, out=number)


def _solved(cells: "Cells", values: Floats) -> Floats:
    return np.where(cells.ok, values, np.nan)


def _sun_earth_angle(cells: "Cells") -> Floats:
    earth, sun = cells.sky[:3], cells.sky[3:]
    angle = geometry.angle_between(sun - earth, cells.r2 - earth)
    return np.where(cells["earth_distance"] > 0, angle, np.nan)


def _phase_angle(cells: "Cells") -> Floats:
    # The craft comes from behind its excess velocity, as sunlight comes from behind its own.
    return geometry.angle_between(cells.v2 - cells.target_velocity, cells.r2 - cells.sky[3:])


QUANTITIES = {
    quantity.name: quantity
    for quantity in [
        Quantity("c3", "Launch energy C3", "km²/s²", lambda c: c.solved.c3, cheap=True),
        Quantity(
            "vinf_depart", "Departure excess speed", "km/s", lambda c: np.sqrt(c["c3"]), cheap=True
        ),
        Quantity(
            "vinf_arrive",
            "Arrival excess speed",
            "km/s",
            lambda c: c.solved.vinf_arrive,
            cheap=True,
        ),
        Quantity(
            "tof",
            "Flight time",
            "days",
            lambda c: _solved(c, (c.arrive - c.depart) / DAY),
            decimals=2,
            cheap=True,
        ),
        Quantity("dv_depart", "Departure Δv", "km/s", _dv_depart, cheap=True),
        Quantity("dv_arrive", "Arrival Δv", "km/s", _dv_arrive, cheap=True),
        Quantity(
            "dv_total", "Total Δv", "km/s", lambda c: c["dv_depart"] + c["dv_arrive"], cheap=True
        ),
        Quantity("entry_speed", "Entry speed", "km/s", _entry_speed, cheap=True),
        Quantity(
            "dla",
            "Launch declination (DLA)",
            "deg",
            lambda c: geometry.declination(geometry.departure_asymptote(c)),
            decimals=2,
        ),
        Quantity(
            "rla",
            "Launch right ascension (RLA)",
            "deg",
            lambda c: geometry.right_ascension(geometry.departure_asymptote(c)),
            decimals=2,
            circular=True,
        ),
        Quantity(
            "daa",
            "Arrival declination (DAA)",
            "deg",
            lambda c: geometry.declination(geometry.arrival_asymptote(c)),
            decimals=2,
        ),
        Quantity(
            "raa",
            "Arrival right ascension (RAA)",
            "deg",
            lambda c: geometry.right_ascension(geometry.arrival_asymptote(c)),
            decimals=2,
            circular=True,
        ),
        Quantity("type", "Trajectory type", "", _type, dtype=np.int16, cheap=True),
        Quantity(
            "revs",
            "Whole revolutions",
            "",
            lambda c: np.where(c.ok, c.sheets >> 1, -1).astype(np.int16),
            dtype=np.int16,
            cheap=True,
        ),
        Quantity(
            "long_period",
            "Long-period branch",
            "",
            lambda c: c.ok & (c.sheets & 1 == 1),
            dtype=np.bool_,
            cheap=True,
        ),
        Quantity(
            "transfer_angle",
            "Transfer angle",
            "deg",
            geometry.transfer_angle,
            decimals=2,
            cheap=True,
        ),
        Quantity(
            "closest_distance",
            "Closest distance to the centre",
            "km",
            geometry.closest_distance,
            decimals=0,
        ),
        Quantity(
            "below_surface", "Passes below the surface", "", geometry.below_surface, dtype=np.bool_
        ),
        Quantity(
            "earth_distance",
            "Distance to Earth at arrival",
            "km",
            lambda c: _solved(c, geometry.norm(c.r2 - c.sky[:3])),
            decimals=0,
            cheap=True,
        ),
        Quantity(
            "sun_earth_angle",
            "Sun-Earth-target angle",
            "deg",
            _sun_earth_angle,
            decimals=2,
            cheap=True,
        ),
        Quantity("phase_angle", "Approach phase angle", "deg", _phase_angle, decimals=2),
    ]
}


def find_quantity(name: str, mission: Mission | None = None) -> Quantity:
    """The quantity of that name, or an error that says why there is none for `mission`."""
    if isinstance(name, str) and name in ("depart", "arrive"):
        raise PorkchopError(
            f"{name} is a date, not a quantity: limit it with where, or use 'tof' or 'dv_{name}'."
        )
    if not isinstance(name, str) or name not in QUANTITIES:
        hint = suggestion(str(name), QUANTITIES) or f" Choose from {', '.join(QUANTITIES)}."
        raise PorkchopError(f"There is no quantity {name!r}.{hint}")
    if name == "entry_speed" and mission is not None:
        mission.constants("target", name)
    return QUANTITIES[name]


def available(mission: Mission) -> list[str]:
    """The names of a mission's quantities: all, but for the entry speed at a massless target."""
    return [name for name in QUANTITIES if name != "entry_speed" or mission.target_planet]
