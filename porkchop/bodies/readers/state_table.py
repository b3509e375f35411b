"""Dated states of one body, from whichever format."""

import itertools
import re
from dataclasses import dataclass, field, replace

import numpy as np

from porkchop.base.aliases import Floats, Span
from porkchop.base.constants import planet
from porkchop.base.errors import PorkchopError
from porkchop.bodies.naif import SUN, asteroid_number, naif_name
from porkchop.text.values import format_date

HORIZONS, OEM, PLAIN = "Horizons table", "CCSDS OEM", "table of states"
LARGEST_VALUE = 1e15  # 100 light years in km
# Two states of one date are either side of an impulse if their places agree this well.
SAME_PLACE_KM, SAME_PLACE_FRACTION = 1.0, 1e-6
SAME_TIME = 1e-6  # Seconds; dates are stored in microseconds.
# Signs that the units were read wrongly: a position deep inside the centre, a speed past that
# of escape from the Sun's surface (or, near a planet, from Jupiter's), and rows that are much
# farther apart than their speeds could take them.
DEEPEST_RADII, FASTEST_SOLAR, FASTEST, MOST_STRIDE = 0.1, 700.0, 100.0, 5.0
NEAR_KM, FARTHEST_KM = 1e8, 1e13


@dataclass(frozen=True)
class StateTable:
    """Rising times, and (6, n) ICRF states from the centre: (3, n) if it has positions alone.

    An id is None where the file gives none, as for a small body. Rows outside `usable` serve only
    to interpolate. `label` is another name of the body, and `physical` its GM and radius.
    `degree` is that of the polynomial which the file recommends, or 0.
    """

    source: str
    format: str
    name: str
    naif_id: int | None
    center_name: str
    center_id: int | None
    seconds: Floats
    states: Floats
    usable: Span = (-np.inf, np.inf)
    label: str = ""
    physical: dict[str, float] = field(default_factory=dict)
    degree: int = 0

    @property
    def span(self) -> Span:
        """The first and last times that may be used."""
        first, last = self.seconds[[0, -1]].tolist()
        return max(first, self.usable[0]), min(last, self.usable[1])


Tables = list[list[StateTable]]  # For each body its segments, of which later ones win


def smooth_runs(table: StateTable) -> list[StateTable]:
    """Rows as they came, put in order of time and cut wherever a date has two velocities."""
    rows = np.arange(len(table.seconds))[:: -1 if table.seconds[0] > table.seconds[-1] else 1]
    rows = rows[np.argsort(table.seconds[rows], kind="stable")]
    seconds, states = table.seconds[rows], table.states[:, rows]
    repeated = np.diff(seconds) < SAME_TIME / 2
    keep = np.append(True, ~repeated | np.diff(states).any(axis=0))
    seconds, states = seconds[keep], states[:, keep]
    cuts = np.flatnonzero(np.diff(seconds) < SAME_TIME / 2) + 1
    jumps = np.linalg.norm(states[:3, cuts] - states[:3, cuts - 1], axis=0)
    allowed = SAME_PLACE_KM + SAME_PLACE_FRACTION * np.linalg.norm(states[:3, cuts], axis=0)
    for row in cuts[jumps > allowed][:1]:
        raise PorkchopError(
            f"{table.source} puts {table.name} at two positions on {format_date(seconds[row])}; "
            "give each row its full date and time, and each body its own name."
        )
    ends = itertools.pairwise([0, *cuts.tolist(), len(seconds)])
    return [replace(table, seconds=seconds[a:b], states=states[:, a:b]) for a, b in ends]


def implausible(table: StateTable, trust_speeds: bool = False) -> str | None:
    """Why the numbers cannot be in the units in which they were read, if so."""
    solar = table.center_id in (SUN, 0)
    centre = planet("sun" if solar else table.center_name)
    distance = float(np.median(np.linalg.norm(table.states[:3], axis=0)))
    radii = 1.0 if table.center_id == SUN else DEEPEST_RADII
    if distance > FARTHEST_KM or (centre and distance < radii * centre.radius):
        return f"a distance of {distance:.3g} km from {table.center_name} is not plausible"
    chords, steps = np.linalg.norm(np.diff(table.states[:3]), axis=0), np.diff(table.seconds)
    has_speeds = len(table.states) == 6
    speeds = np.linalg.norm(table.states[3:], axis=0) if has_speeds else chords / steps
    speed = np.median(speeds) if len(speeds) else 0.0
    if speed > (FASTEST_SOLAR if solar or distance > NEAR_KM else FASTEST) and not trust_speeds:
        return f"a speed of {speed:.3g} km/s is not plausible"
    if has_speeds:
        paths = np.maximum(speeds[1:], speeds[:-1]) * steps
        if (chords > MOST_STRIDE * paths).sum() > len(chords) / 2:
            return f"the positions change much faster than a speed of {speed:.3g} km/s allows"
    return None


def name_and_id(text: str) -> tuple[str, int | None]:
    """The name and id in "Mars (499)" or "MARS". A small body, "1 Ceres (A801 AA)", has no id."""
    match = re.fullmatch(r"(.*\S) *\((-?\d{1,10})\)", text)
    if not match:
        known = planet(text)  # Asteroids share the names of moons.
        if known and (known.naif_id % 100 == 99 or known.naif_id == 301):
            return text.casefold(), known.naif_id
        return text, None
    code = int(match[2])
    if (number := asteroid_number(code)) and not match[1].startswith(str(number)):
        return f"{number} {match[1]}", code  # With its number, 52 Europa is not taken for a moon.
    is_named = 0 <= code < 1000 and naif_name(code) != str(code)
    return naif_name(code) if is_named else match[1], code
