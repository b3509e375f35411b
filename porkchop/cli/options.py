"""The arguments and options that the commands share, each defined once.

A command takes one by annotating a parameter with its type. A parameter annotated with a group
(`Sources`, `Spans`, `ArcOptions`, `Burns`) stands for all the group's options. An option whose
metavar has two words takes up to two values, which the functions of `parsing` split.
"""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import typer

from porkchop.base.errors import PorkchopError
from porkchop.cli import parsing

if TYPE_CHECKING:
    from porkchop.bodies.lookup import BodyLike

Keywords: TypeAlias = dict[str, Any]  # Arguments for a call to the library, which checks them.

BODIES, DATES, ARCS, BURNS = "Bodies", "Dates", "Arcs", "Burns"
CHOICE, OUTPUT = "Choosing", "Output"


def option(flags: str, metavar: str | None, panel: str, text: str) -> object:
    """An option with these flags, which help lists under `panel`."""
    return typer.Option(
        *flags.split(), metavar=metavar, help=text, rich_help_panel=panel, show_default=False
    )


def argument(metavar: str, text: str) -> object:
    """A positional argument."""
    return typer.Argument(metavar=metavar, help=text, show_default=False)


def output_option(text: str) -> object:
    """`-o`, with help that says what the command writes."""
    return option("--output -o", "FILE", OUTPUT, text)


def given(**keywords: object) -> Keywords:
    """The keywords that have a value, so that the library's defaults stand for the rest."""
    return {name: value for name, value in keywords.items() if value is not None}


def keywords(*groups: object, **more: object) -> Keywords:
    """The options that were given, in groups or one by one, as the library takes them."""
    values = {name: value for group in groups for name, value in vars(group).items()} | more
    values.pop("name", None)  # `Sources.bodies` reads it.
    return {
        name: parsing.READERS[name](value, f"--{name}") if name in parsing.READERS else value
        for name, value in given(**values).items()
    }


TARGET = argument("TARGET", "The body to reach, given in the same way.")
Origin = Annotated[str, argument("ORIGIN", "A planet, moon or NAIF id, or a file from JPL or MPC.")]
Target = Annotated[str, TARGET]

Center = Annotated[
    str | None, option("--center", "BODY", BODIES, "The central body. Default: the Sun.")
]
Ephemeris = Annotated[
    list[Path] | None,
    option("--ephemeris", "FILE", BODIES, "An SPK kernel. Repeat it for more; later ones win."),
]

DEPART = option("--depart", "FIRST [LAST]", DATES, "Departure dates (TDB) or years, ends included.")
Depart = Annotated[str, DEPART]
Arrive = Annotated[str | None, option("--arrive", "FIRST [LAST]", DATES, "Arrival dates or years.")]
Tof = Annotated[
    str | None, option("--tof", "MIN [MAX]", DATES, "Flight times in days, or as 30min, 6h, 2y.")
]
Step = Annotated[
    str | None, option("--step", "DAYS", DATES, "The spacing of dates, in days or as 10min, 6h.")
]
Shape = Annotated[
    str | None, option("--shape", "N M", DATES, "Departures by arrivals, in place of --step.")
]

MaxRevs = Annotated[int | None, option("--max-revs", "N", ARCS, "Allow up to N revolutions.")]

Parking = Annotated[
    float | None, option("--parking", "KM", BURNS, "Leave a circular orbit of this altitude.")
]
Capture = Annotated[
    str | None,
    option(
        "--capture",
        "KM [KM]",
        BURNS,
        "Arrive in an orbit of this altitude, or of periapsis and apoapsis: 400 33000. Or flyby.",
    ),
]

Where = Annotated[
    list[str] | None,
    option("--where", "LIMIT", CHOICE, "A limit: dla=-28.5:28.5, c3=:20, type=1. Repeat for more."),
]
Minimize = Annotated[
    str | None, option("--minimize", "NAME", CHOICE, "Quantity to minimise: c3, dv_total, tof...")
]
Refine = Annotated[bool, option("--refine", "", CHOICE, "Polish the best between grid points.")]

Threads = Annotated[int | None, option("--threads", "N", "Options", "Threads. Default: all cores.")]
Outputs = Annotated[
    list[Path] | None,
    output_option("Save a table (.csv, .json, .nc) or a picture (.png, .pdf, .svg)."),
]
Json = Annotated[bool, option("--json", "", OUTPUT, "Print JSON in place of a table.")]


@dataclass(frozen=True)
class Sources:
    """Where bodies come from."""

    name: Annotated[
        list[str] | None,
        option("--name", "NAME", BODIES, "The object to take from a file; two for two files."),
    ] = None
    center: Center = None
    ephemeris: Ephemeris = None

    def keywords(self) -> Keywords:
        return keywords(self)

    def bodies(self, *words: str) -> list["BodyLike"]:
        """The bodies as the library takes them. The names go to the last files among `words`."""
        from porkchop.bodies.lookup import body

        names = self.name or []
        files = [place for place, word in enumerate(words) if _names_a_file(word)]
        if len(names) > len(files):
            raise PorkchopError(
                f"--name picks one object from one file, but {len(files)} of the bodies "
                f"({', '.join(words)}) are files: drop --name {names[0]}, or give its file."
            )
        named = dict(zip(reversed(files), reversed(names), strict=False))
        return [
            body(word, named[place], **self.keywords()) if place in named else word
            for place, word in enumerate(words)
        ]


def _names_a_file(word: str) -> bool:
    """Whether the word is a file or looks like one; the library reports one that is missing."""
    path = Path(word)
    return bool(path.suffix) or len(path.parts) > 1 or os.access(path, os.F_OK)


@dataclass(frozen=True)
class Spans:
    """The dates of a grid."""

    depart: Annotated[str | None, DEPART] = None
    arrive: Arrive = None
    tof: Tof = None
    step: Step = None
    shape: Shape = None


@dataclass(frozen=True)
class ArcOptions:
    """Which of Lambert's solutions count."""

    max_revs: MaxRevs = None
    revs: Annotated[int | None, option("--revs", "N", ARCS, "Only arcs of N revolutions.")] = None
    branch: Annotated[
        str | None, option("--branch", "BRANCH", ARCS, "Only short-period or long-period arcs.")
    ] = None
    prograde: Annotated[
        bool,
        option(
            "--prograde/--retrograde", "", ARCS, "With the origin's motion (default) or against."
        ),
    ] = True


@dataclass(frozen=True)
class Burns:
    """What leaving and arriving cost."""

    parking: Parking = None
    capture: Capture = None
    entry_altitude: Annotated[
        float | None, option("--entry-altitude", "KM", BURNS, "The altitude of the entry speed.")
    ] = None
