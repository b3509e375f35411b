"""What a launcher lifts to each C3: the curves that come with the package, and users' own."""

import contextlib
import csv
import functools
import itertools
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Self, cast

import numpy as np
from numpy.typing import ArrayLike

from porkchop.base.aliases import Floats
from porkchop.base.durations import in_units
from porkchop.base.errors import arg, fault, must_be, refusal, say, shown, suggestion
from porkchop.base.limits import as_list
from porkchop.model.launcher_file import read_points
from porkchop.text.values import LONGEST_NAME, counted, printable

STANDARD_GRAVITY = 9.80665e-3  # km/s², exact. Times a specific impulse, it gives the exhaust speed.
CAPE_LATITUDE = 28.5  # Degrees. A launch to a steeper asymptote gains less from Earth's spin.
HIGHEST_C3 = 1000.0  # km²/s². No launcher comes near, so a table beyond it has other units.
UNNAMED = "your launcher"

NOT_FOR_MASS = say(
    "Manoeuvres are optimised for the lowest dv_total, not for mass. A tour of the two bodies "
    "with {isp} optimises them for mass, and may deliver more."
)
FAR_FROM_MASS = say(
    "Manoeuvres are optimised for the lowest dv_total, not for mass, so the delivered mass may be "
    "far too low. Give {low} to come close to the best mass, or use a tour of the two bodies with "
    "{isp}.",
    low=arg("parking", 200),
)


@dataclass(frozen=True)
class Launcher:
    """The `masses` in kg that it lifts to each `c3`, for declinations within `most_dla` degrees."""

    name: str
    c3: tuple[float, ...]
    masses: tuple[float, ...]
    most_dla: float = 90.0
    source: str = ""

    @classmethod
    def through(cls, name: str, points: Floats) -> Self:
        """From rows of C3 and mass in any order, which are checked."""
        c3, masses = np.unique(points, axis=0).T
        if cause := _why_no_curve(c3, masses):
            raise fault("launcher", cause if name == UNNAMED else f"{name} {cause}")
        return cls(name, tuple(c3.tolist()), tuple(masses.tolist()))

    @property
    def most_c3(self) -> float:
        return self.c3[-1]

    @property
    def title(self) -> str:
        return printable(self.name, LONGEST_NAME)

    def mass(self, c3: ArrayLike) -> Floats:
        """The mass in kg: NaN past the last point, and before the first, that point's own.

        Between the points it is the monotone cubic of Fritsch and Butland (1984).
        """
        return _curve(self.c3, self.masses)(np.maximum(c3, self.c3[0]))

    def cautions(self, c3: Floats, dla: Floats, angle: str = "DLA") -> list[str]:
        """A sentence for each way in which some of these launches lie outside its curve."""
        outside = {
            f"{angle} is outside ±{self.most_dla:g}°, the range in which the curve of "
            f"{self.title} is valid, so the true mass is lower.": (np.abs(dla) > self.most_dla)
            & (c3 <= self.most_c3),
            f"C3 is over {self.most_c3:g} km²/s², where the curve of {self.title} ends, so the "
            "mass is unknown.": c3 > self.most_c3,
            f"C3 is under {self.c3[0]:g} km²/s², where the curve of {self.title} starts, so the "
            "mass at that first point is used.": c3 < self.c3[0],
        }
        return [
            f"In {counted(int(rows.sum()), 'row')} the {text}" if rows.size > 1 else f"The {text}"
            for text, rows in outside.items()
            if rows.any()
        ]


def mass_after(mass: Floats, dv: Floats, isp: float) -> Floats:
    """The rocket equation: what is left after burns of `dv` km/s, with `isp` in seconds."""
    return mass * np.exp(dv / (-STANDARD_GRAVITY * isp))


@functools.cache
def listed_launchers() -> dict[str, Launcher]:
    """The launchers in launchers.csv, by name."""
    lines = (resources.files("porkchop.model") / "launchers.csv").read_text("utf-8").splitlines()
    launchers = {}
    for name, rows in itertools.groupby(csv.reader(lines[1:]), lambda row: row[0]):
        _, c3, masses, sources = zip(*rows, strict=True)
        points = tuple(map(float, c3)), tuple(map(float, masses))
        launchers[name] = Launcher(name, *points, CAPE_LATITUDE, sources[0])
    return launchers


def read_launcher(given: object) -> Launcher:
    """A listed launcher by its name, or the user's own from a file or from arrays."""
    if isinstance(given, Launcher):
        return given
    if not isinstance(given, str | os.PathLike):
        return Launcher.through(UNNAMED, _points(given))
    text, listed = str(given), listed_launchers()
    if isinstance(given, str):
        if (name := "-".join(text.casefold().replace("_", " ").split())) in listed:
            return listed[name]
        if not (Path(text).suffix or os.sep in text or os.path.lexists(text)) or "\0" in text:
            unknown = (
                "There is no {launcher} {name}.{near} Give a file of C3 and mass, or one of {all}."
            )
            near = suggestion(name, listed)
            raise refusal(unknown, name=shown(text), near=near, all=", ".join(listed))
    return Launcher.through(Path(text).name, read_points(text))


def read_isp(given: object) -> float:
    seconds = None if isinstance(given, bool) else in_units(given, "s", "isp")
    if seconds is None or seconds.ndim or not 10 <= seconds <= 100_000:
        raise must_be("isp", "a specific impulse from 10 to 100,000 seconds, such as 320", given)
    return float(seconds)


def _points(given: object) -> Floats:
    """Rows of C3 and mass, from the two arrays, from such rows, or from a dict or a table."""
    keys = {str(key).casefold(): key for key in getattr(given, "keys", list)()}
    if "c3" in keys and (mass := keys.get("mass") or keys.get("mass_kg")):
        given = [cast(Mapping[str, object], given)[key] for key in (keys["c3"], mass)]
    elif isinstance(given, Mapping):
        given = [list(given), list(given.values())]
    parts = as_list(given) if isinstance(given, list | tuple) else as_list(np.asarray(given))
    rows = [as_list(part) or [] for part in parts or ()]
    readings = []  # Two points fit both layouts, but make a curve in only one.
    for pairs in (zip(*rows, strict=True), rows):
        with contextlib.suppress(ValueError):
            c3, masses = zip(*pairs, strict=True)
            columns = in_units(c3, "km2/s2", "launcher"), in_units(masses, "kg", "launcher")
            if columns[0].ndim == columns[1].ndim == 1:
                readings.append(np.column_stack(columns))
    if not readings:
        forms = "a name, a file, or arrays (c3, mass) of one length, in km²/s² and kg"
        raise must_be("launcher", forms, given)
    return min(readings, key=lambda points: bool(_why_no_curve(*np.unique(points, axis=0).T)))


def _why_no_curve(c3: Floats, masses: Floats) -> str | None:
    if len(c3) < 2:
        return "needs two or more points of C3 and mass"
    if not np.isfinite([c3, masses]).all() or masses.min() < 0 or not masses.any():
        return "needs a finite C3 and a mass of 0 kg or more at each point, and some mass above 0"
    if (far := np.abs(c3).max()) > HIGHEST_C3:
        return f"has a C3 of {far:g}: give C3 first, in km²/s², and then the mass in kg"
    if len(twice := c3[1:][np.diff(c3) == 0]):
        return f"has two masses at a C3 of {twice[0]:g}: keep one"
    if len(rising := c3[1:][np.diff(masses) > 0]):
        return f"gains mass at a C3 of {rising[0]:g}: the mass must fall as C3 rises"
    return None


@functools.lru_cache
def _curve(c3: tuple[float, ...], masses: tuple[float, ...]) -> Callable[[Floats], Floats]:
    from scipy.interpolate import PchipInterpolator

    curve: Callable[[Floats], Floats] = PchipInterpolator(c3, masses, extrapolate=False)
    return curve
