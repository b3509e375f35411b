"""The time scales of a pair of orbits: flight times, and the time between opportunities."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from porkchop.base.aliases import Floats, Span
from porkchop.base.constants import DAY, YEAR
from porkchop.base.errors import PorkchopError, arg, refusal
from porkchop.model.mission import Bodies, Mission
from porkchop.model.states import coverage, state_table
from porkchop.text.values import display_name

# Of the Hohmann times between the two periapses and between the two apoapses. For Earth and Mars
# these give the customary 100 to 500 days, which hold the minima of both types.
SHORTEST, LONGEST = 0.43, 1.75
FARTHEST = 4.0  # Periapsis distances. A comet is met on its way past, not at its aphelion.
# Beyond Saturn the cheapest flights outlast any spacecraft. These, 7 to 20 years, hold the ones
# that have been flown: New Horizons took 9.5 years to Pluto, and Voyager 2 took 12 to Neptune.
FLYABLE = 2500 * DAY, 7500 * DAY
INNER_PERIOD = 2 * YEAR  # Planets out to Mars.


@dataclass(frozen=True)
class Ring:
    """The distances, in km, between which a body may be met, and its period in seconds."""

    near: float
    far: float
    period: float

    @classmethod
    def of(cls, state: Floats, mu: float) -> Self:
        """From a column (t, x, y, z, vx, vy, vz) of a state table."""
        r, v = state[1:4], state[4:7]
        distance = math.sqrt(r @ r)
        inverse_a = float(2 / distance - v @ v / mu)
        p = float(distance**2 * (v @ v) - (r @ v) ** 2) / mu
        near = p / (1 + math.sqrt(max(0.0, 1 - p * inverse_a)))
        if inverse_a <= 0:
            return cls(near, max(FARTHEST * near, distance), math.inf)
        far = min(2 / inverse_a - near, max(FARTHEST * near, distance))
        return cls(near, far, math.tau / math.sqrt(mu * inverse_a**3))


def period_of(states: Floats, mu: float) -> float:
    """A body's period in seconds, from its state table. At the centre itself it is infinite."""
    state = states[:, 0] if np.isfinite(states[1, 0]) else states[:, np.isnan(states[1]).argmin()]
    return Ring.of(state, mu).period if state[1:4] @ state[1:4] > 0 else math.inf


@dataclass(frozen=True)
class Pair:
    """An origin's and a target's orbits. All times are in seconds."""

    mission: Mission
    origin: Ring
    target: Ring

    @classmethod
    def at(cls, bodies: Bodies, mission: Mission, seconds: float) -> Self:
        """From the osculating orbits on a date, or the nearest date that each body covers."""
        first, second = (
            state_table(end, np.clip([seconds], *coverage(end)))[:, 0] for end in bodies
        )
        if mission.lunar:  # The burn may be anywhere, so the low orbit's period is irrelevant.
            low = Ring(mission.periapsis, mission.periapsis, math.inf)
            if mission.planet_end == "origin":
                return cls(mission, low, Ring.of(second, mission.mu))
            return cls(mission, Ring.of(first, mission.mu), low)
        return cls(mission, Ring.of(first, mission.mu), Ring.of(second, mission.mu))

    @property
    def synodic_period(self) -> float:
        """Infinite if the two periods are equal."""
        gain = abs(1 / self.origin.period - 1 / self.target.period)
        return 1 / gain if gain else math.inf

    @property
    def shorter_period(self) -> float:
        """The faster body's period; for two open orbits, that of a circle at the nearer."""
        period = min(self.origin.period, self.target.period)
        near = min(self.origin.near, self.target.near)
        return period if period < math.inf else 2 * self.hohmann(near, near)

    @property
    def cycle(self) -> float:
        """The least time between two launch opportunities."""
        return min(self.synodic_period, self.shorter_period)

    @property
    def from_inner_planets(self) -> bool:
        return self.mission.center == "sun" and self.origin.period < INNER_PERIOD

    def flight_times(self) -> Span:
        """The usual span, which suits both lobes of each revolution count allowed."""
        rules = self.mission.rules
        quick = self.hohmann(self.origin.near, self.target.near)
        if self.from_inner_planets and not rules.max_revs and LONGEST * quick > FLYABLE[1]:
            return FLYABLE
        slow = self.hohmann(self.origin.far, self.target.far)
        quick = slow if self.mission.lunar else quick  # Its best is at the moon's apoapsis.
        low, high = (SHORTEST + 1.5 * rules.min_revs) * quick, (LONGEST + 2 * rules.max_revs) * slow
        unit = DAY if low >= 2 * DAY else 3600.0 if low >= 7200 else 60.0 if low >= 120 else 1.0
        grain = unit * 10 ** math.floor(math.log10(low / unit / 2))
        return grain * round(low / grain), grain * round(high / grain)

    def longest_flight(self) -> float:
        """The longest flight that is ever chosen for the user."""
        usual = self.flight_times()[1]
        return max(usual, FLYABLE[1]) if self.from_inner_planets else 4 * usual

    def refuse_staying(self, shortest: float) -> None:
        """Refuse a body's flights to itself if they include the free one, on its own orbit."""
        mission = self.mission
        can_stay = mission.returns and mission.prograde and not mission.revs
        if can_stay and shortest < self.origin.period:
            raise PorkchopError(
                f"origin and target are both {display_name(mission.origin)}, so the cheapest "
                "transfer is to stay. Give another target, or flights longer than its period of "
                f"{self.origin.period / DAY:.4g} days."
            )

    def refuse_unreachable(self) -> None:
        """Refuse a lunar transfer if the moon is not in orbit, or lies below the periapsis."""
        mission = self.mission
        if mission.planet_end == "origin":
            option, moon, ring = "parking", mission.target, self.target
        else:
            option = "capture" if isinstance(mission.capture, tuple) else "entry_altitude"
            moon, ring = mission.origin, self.origin
        if ring.period == math.inf:
            raise PorkchopError(
                f"The {mission.planet_end}, {display_name(mission.center)}, is the central body "
                f"itself, and {display_name(moon)} does not orbit it. Give another centre, or "
                f"give an Orbit as the {mission.planet_end}."
            )
        if mission.periapsis >= ring.far:
            high = (
                "{option} is at an altitude of {given:,.0f} km, but must be below {moon}, at "
                "{most:,.0f} km. Give a lower altitude, or give an Orbit in place of the planet."
            )
            given, most = (r - mission.rules.surface for r in (mission.periapsis, ring.far))
            raise refusal(high, option=arg(option), given=given, moon=display_name(moon), most=most)

    def hohmann(self, r1: float, r2: float) -> float:
        return math.pi * math.sqrt(((r1 + r2) / 2) ** 3 / self.mission.mu)
