"""The arguments and options that the commands share, each defined once."""

import contextlib
import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from inspect import Parameter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeAlias

import typer

import porkchop as pc
from porkchop.base.errors import PorkchopError
from porkchop.cli import parsing
from porkchop.cli.parsing import date_span, duration_span, limits, number_or_text

if TYPE_CHECKING:
    from porkchop.base.executors import ExecutorLike
    from porkchop.bodies.lookup import BodyLike

Keywords: TypeAlias = dict[str, Any]  # Arguments for a call to the library, which checks them.


class Option(NamedTuple):
    """An option or a positional argument, with its `usage` as help shows it.

    Without a metavar it is a switch, and of `--on/--off` the first is the default. A switch whose
    `kind` is bool reaches the command only if it is given. With a metavar of two words an option
    takes up to two values. A `kind` that is a list lets it repeat.
    `read(value, flag)` gives what the library takes.
    """

    usage: str
    text: str
    read: Callable[[Any, str], object] | None = None
    kind: Any = str
    required: bool = False
    heading: str = "Options"

    @property
    def name(self) -> str:
        """The keyword by which a command gets it: `max_revs` for `--max-revs N`."""
        return re.split(r"[ /.]", self.usage)[0].lstrip("-").replace("-", "_").lower()

    def parameter(self) -> Parameter:
        """The same, as Typer reads it from a function's signature."""
        words = self.usage.split()
        flags = [word for word in words if word.startswith("-")]
        metavar = " ".join(words[len(flags) :])
        declare: Callable[..., object] = typer.Option if flags else typer.Argument
        about = declare(*flags, metavar=metavar, help=self.text, rich_help_panel=self.heading)
        optional = metavar or self.kind is bool
        kind, default = (self.kind, None) if optional else (bool, "/" in self.usage)
        annotation = Annotated[kind, about]  # type: ignore[valid-type]
        parameter = Parameter(self.name, Parameter.KEYWORD_ONLY, annotation=annotation)
        return parameter if self.required else parameter.replace(default=default)


# Each makes options that help lists under one heading.
argument = partial(Option, required=True)
source = partial(Option, heading="Bodies")
long_run = partial(Option, heading="Long runs")
dates = partial(Option, heading="Dates")
arcs = partial(Option, heading="Arcs")
burn = partial(Option, heading="Burns")
choice = partial(Option, heading="Choosing")
result = partial(Option, heading="Output")
output = partial(result, "--output -o FILE", kind=list[Path])
top = partial(result, "--top N", read=parsing.row_count, kind=int)

ORIGIN = argument("ORIGIN", "A planet, moon or NAIF id, or a file from JPL or MPC.")
TARGET = argument("TARGET", "The body to reach, given in the same way.")

NAMES = source("--name NAME", "The object to take from a file; two for two files.", kind=list[str])
CENTER = source("--center BODY", "The central body. Default: the Sun, or a moon's own planet.")
EPHEMERIS = source(
    "--ephemeris FILE", "An SPK kernel. Repeat it for more; later ones win.", kind=list[Path]
)
FRAME = source("--frame FRAME", "Of a table that does not say: ecliptic or icrf.")
PERTURBED = source(
    "--perturbed", "Add the planets' pull to a file's elements; not a comet's jets.", kind=bool
)
GM = source("--gm KM3/S2", "A file's own GM, else the target's; two for two.", kind=list[float])
RADIUS = source("--radius KM", "Its radius, in the same way.", kind=list[float])
SOURCES = NAMES, CENTER, FRAME, EPHEMERIS, PERTURBED, GM, RADIUS

DEPART = dates("--depart FIRST [LAST]", "Departure dates (TDB) or years, ends included.", date_span)
REQUIRED_DEPART = DEPART._replace(required=True)
ARRIVE = dates("--arrive FIRST [LAST]", "Arrival dates or years.", date_span)
TOF = dates("--tof MIN [MAX]", "Flight times in days, or as 30min, 6h, 2y.", duration_span)
STEP = dates("--step DAYS", "The spacing of dates, in days or as 10min, 6h.", number_or_text)
SHAPE = dates("--shape N M", "Departures by arrivals, in place of --step.", parsing.grid_shape)
SPANS = ARRIVE, TOF, STEP, SHAPE

MAX_REVS = arcs("--max-revs N", "Allow up to N revolutions.", kind=int)
DSM = arcs("--dsm", "Allow one deep-space manoeuvre in each leg.", kind=bool)
ARCS = (
    MAX_REVS,
    DSM,
    arcs("--revs N", "Only arcs of N revolutions.", kind=int),
    arcs("--branch BRANCH", "Only short-period or long-period arcs."),
    arcs("--prograde/--retrograde", "With the origin's motion (default) or against."),
)

PARKING = burn(
    "--parking KM [KM]",
    "Leave an orbit of this altitude, or of periapsis and apoapsis.",
    parsing.altitudes,
)
CAPTURE = burn(
    "--capture KM [KM]",
    "Arrive in an orbit of this altitude, or of periapsis and apoapsis: 400 33000. Or flyby.",
    parsing.capture_orbit,
)
ENTRY = burn("--entry-altitude KM", "The altitude of the entry speed.", kind=float)
INCLINATION = burn(
    "--inclination DEG",
    "Of the arc between a planet and its moon. Default: the moon's.",
    kind=float,
)
BURNS = PARKING, CAPTURE, ENTRY, INCLINATION

mass = partial(Option, heading="Mass")
LAUNCHER = mass("--launcher NAME", "One that 'porkchop launchers' lists, or a file of C3 and mass.")
ISP = mass("--isp SECONDS", "The specific impulse of the burns after launch.", kind=float)
MASS = LAUNCHER, ISP

WHERE = choice(
    "--where LIMIT",
    "A limit: dla=-28.5:28.5, c3=:20, type=1. Repeat for more.",
    limits,
    list[str],
)
MINIMIZE = choice(
    "--minimize NAME",
    "Quantity to minimise, or a formula: c3, 'dv_total + tof/500'.",
    parsing.quantity,
)
MAXIMIZE = choice("--maximize NAME", "Quantity or formula to maximise.", parsing.quantity)
ASSIGN = choice(
    "--assign NAME=FORMULA",
    "Add a quantity: 'both=c3 + vinf_arrive**2'. Repeat for more.",
    parsing.definitions,
    list[str],
)
OBJECTIVE = MINIMIZE, MAXIMIZE, ASSIGN
SCHEDULER = long_run("--scheduler ADDRESS", "Run on a Dask scheduler's workers.")
TRADEOFF = choice(
    "--tradeoff X Y",
    "Keep what nothing beats on both of two quantities: tof dv_total.",
    parsing.two_names,
)
REFINE = choice("--refine", "Polish the best between grid points.")
QUESTION = WHERE, *OBJECTIVE, TRADEOFF, REFINE

THREADS = Option("--threads N", "Threads. Default: all cores.", kind=int)
JSON = result("--json", "Print JSON in place of a table.")
SAVE = output(
    "Save a table (.csv, .json, .nc, .parquet), a picture (.png, .pdf, .svg), or the best "
    "trajectory (.oem, .bsp, .states.csv)."
)
RESULTS = SAVE, JSON

# What `plot` and `sweep` share: a grid, and the questions put to it.
GRID = (
    ORIGIN._replace(text=f"{ORIGIN.text} Or, alone, a saved grid (.npz)."),
    TARGET._replace(required=False),
    Option("YEAR", "Frame this year's opportunity, in place of --depart. To a moon, or a month."),
    DEPART,
    *SPANS,
    *SOURCES,
    *ARCS,
    *BURNS,
    *MASS,
    THREADS,
    *QUESTION,
    choice("--per-type", "List each type's best."),
    choice("--launch-period DAYS", "The run of launch days whose worst day is best.", kind=int),
    choice("--fixed-arrival", "Give the launch period one arrival date."),
)


def cluster(asked: Keywords) -> contextlib.AbstractContextManager["ExecutorLike"]:
    """The client of the scheduler that `asked` names, which is taken from it; or None."""
    from porkchop.base.executors import dask_client

    address = asked.pop("scheduler", None)
    return contextlib.nullcontext() if address is None else dask_client(address)


def read_bodies(words: Sequence[str], asked: Keywords) -> list["BodyLike"]:
    """The bodies as the library takes them.

    It takes from `asked` the `name`s, for the last files, and `perturbed`, for every file that
    holds a small body's elements. `gm` and `radius` are for the last files too, or for the last
    bodies if the files are too few. `frame` is for every file whose format has none of its own.
    """
    names, perturbed = asked.pop("name", []), asked.pop("perturbed", False)
    files = [place for place, word in enumerate(words) if names_a_file(word)]
    if len(names) > len(files):
        raise PorkchopError(
            f"--name picks one object from one file, but {len(files)} of the bodies "
            f"({', '.join(words)}) are files: drop --name {names[0]}, or give its file."
        )
    named = dict(zip(reversed(files), reversed(names), strict=False))
    read = partial(pc.body, center=asked.get("center"), ephemeris=asked.get("ephemeris"))
    found: dict[int, pc.Body] = {}
    if (frame := asked.pop("frame", None)) is not None:
        from porkchop.bodies.reading import OwnFrameError

        for n in files:
            with contextlib.suppress(OwnFrameError):
                found[n] = read(words[n], named.get(n), frame=frame)
        if not found:  # The library says why of the last.
            read(words[files[-1] if files else -1], frame=frame)
    wanted = (n for n in files if n not in found and (perturbed or n in named))
    found |= {n: read(words[n], named.get(n)) for n in wanted}
    if perturbed:
        from porkchop.bodies.perturbed import why_not_perturbed

        if not files:
            raise PorkchopError(
                f"--perturbed integrates elements from a file, and {' and '.join(words)} "
                f"{'are not files' if words[1:] else 'is not a file'}. Leave it out."
            )
        # If no file will do, the library says why of the last.
        for n in [n for n in files if not why_not_perturbed(found[n])] or files[-1:]:
            found[n] = read(found[n], perturbed=True)
    for constant in ("gm", "radius"):
        values = asked.pop(constant, [])
        if len(values) > len(words):
            raise PorkchopError(f"Give --{constant} at most once for each of {', '.join(words)}.")
        places = files if len(values) <= len(files) else range(len(words))
        for n, value in zip(reversed(places), reversed(values), strict=False):
            found[n] = read(found.get(n, words[n]), **{constant: value})
    return [found.get(place, word) for place, word in enumerate(words)]


def names_a_file(word: str) -> bool:
    """Whether the word is a file or looks like one; the library reports one that is missing."""
    path = Path(word)
    return bool(path.suffix) or len(path.parts) > 1 or os.access(path, os.F_OK)
