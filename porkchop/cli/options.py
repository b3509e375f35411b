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
arcs = partial(Option, heading="Trajectory")
burn = partial(Option, heading="Burns")
choice = partial(Option, heading="Objective and limits")
result = partial(Option, heading="Output")
output = partial(result, "--output -o FILE", kind=list[Path])
top = partial(result, "--top N", read=parsing.row_count, kind=int)

ORIGIN = argument(
    "ORIGIN",
    "The body to leave: a planet, a moon or a NAIF id (put a negative id after --). Or a file: "
    "one from JPL or the MPC, an OEM, or a table of elements or states.",
)
TARGET = argument("TARGET", "The body to reach, given in the same way.")

NAMES = source(
    "--name NAME",
    "The object to take from a file. Repeat it for more files. With fewer names than files, the "
    "names apply to the last files.",
    kind=list[str],
)
CENTER = source(
    "--center BODY", "The central body. Default: the Sun, or the body that the other one orbits."
)
EPHEMERIS = source(
    "--ephemeris FILE",
    "An SPK kernel to read in place of DE440. Repeat it for more; later ones take priority.",
    kind=list[Path],
)
FRAME = source(
    "--frame FRAME",
    "The frame of a table that does not state its own: ecliptic or icrf. Give --center too.",
)
PERTURBED = source(
    "--perturbed",
    "Integrate a file's orbital elements with the planets' gravity. A comet's outgassing is "
    "not included.",
    kind=bool,
)
GM = source(
    "--gm KM3/S2",
    "The GM of the body from a file, or else of the target. Give it twice for two bodies.",
    kind=list[float],
)
RADIUS = source(
    "--radius KM", "The radius of that body, given in the same way as --gm.", kind=list[float]
)
SOURCES = NAMES, CENTER, FRAME, EPHEMERIS, PERTURBED, GM, RADIUS

DEPART = dates(
    "--depart FIRST [LAST]",
    "The first and last departure, or only one. Each is a year (all its days) or a date: "
    "2026-10-31, 2026-10-31T12:00, '31 Oct 2026', 'JD 2461344.5' or 'MJD 61344'. Dates are TDB "
    "unless they name a time zone or scale.",
    date_span,
)
REQUIRED_DEPART = DEPART._replace(required=True)
ARRIVE = dates(
    "--arrive FIRST [LAST]",
    "The first and last arrival, or only one, as dates or years. Give this or --tof, not both.",
    date_span,
)
TOF = dates(
    "--tof MIN [MAX]",
    "The shortest and longest flight time, or only one, in days or as 30min, 6h or 2y. Default: "
    "chosen to include the best transfers.",
    duration_span,
)
STEP = dates(
    "--step DAYS",
    "The spacing of the dates searched, in days or as 10min or 6h. Default: a round step that "
    "suits the dates.",
    number_or_text,
)
SHAPE = dates(
    "--shape N M",
    "The number of departures, and of arrivals or flight times, in place of --step.",
    parsing.grid_shape,
)
SPANS = ARRIVE, TOF, STEP, SHAPE

MAX_REVS = arcs("--max-revs N", "Allow up to N whole revolutions. Default: 0.", kind=int)
DSM = arcs("--dsm", "Allow one deep-space manoeuvre in each leg.", kind=bool)
ARCS = (
    MAX_REVS,
    DSM,
    arcs("--revs N", "Allow only solutions with exactly N whole revolutions.", kind=int),
    arcs(
        "--branch BRANCH",
        "With revolutions, allow only the short-period or the long-period branch. Default: both.",
    ),
    arcs(
        "--prograde/--retrograde",
        "Go round the central body in the same direction as the origin (the default), or in the "
        "opposite direction.",
    ),
)

PARKING = burn(
    "--parking KM [KM]",
    "Depart from a circular orbit at this altitude, or give periapsis and apoapsis altitudes. "
    "Without it, the departure costs the excess speed.",
    parsing.altitudes,
)
CAPTURE = burn(
    "--capture KM [KM]",
    "Arrive in a circular orbit at this altitude, or give periapsis and apoapsis altitudes (400 "
    "33000), or 'flyby' for no burn. Without it, the arrival costs the excess speed.",
    parsing.capture_orbit,
)
ENTRY = burn(
    "--entry-altitude KM", "The altitude at which entry_speed is given. Default: 125.", kind=float
)
INCLINATION = burn(
    "--inclination DEG",
    "Between a planet and its own moon, the inclination of the transfer to the planet's equator. "
    "Default: the plane of the moon's orbit.",
    kind=float,
)
BURNS = PARKING, CAPTURE, ENTRY, INCLINATION

mass = partial(Option, heading="Mass")
LAUNCHER = mass(
    "--launcher NAME",
    "A launcher that 'porkchop launchers' lists, or a file of C3 and mass. It adds the quantity "
    "launch_mass.",
)
ISP = mass(
    "--isp SECONDS",
    "The specific impulse of the burns after launch. With --launcher, it adds the quantity "
    "delivered_mass.",
    kind=float,
)
MASS = LAUNCHER, ISP

WHERE = choice(
    "--where LIMIT",
    "Limit a quantity (such as c3, vinf_arrive, dv_total, tof, dla or type) or a date (depart or "
    "arrive). Give a range with its ends included (dla=-28.5:28.5, tof=30min:2h, "
    "arrive=2027-06-01:2027-09-01), one end (c3=:20 or 'c3<=20'), or values (type=II, type=1,3). "
    "Repeat it for more. The manual lists every quantity.",
    limits,
    list[str],
)
MINIMIZE = choice(
    "--minimize NAME",
    "The quantity or formula to minimise, such as c3 or 'dv_total + tof/500'. Default: with "
    "--launcher, the highest mass; about the Sun with no burns, c3; otherwise dv_total.",
    parsing.quantity,
)
MAXIMIZE = choice(
    "--maximize NAME",
    "The quantity or formula to maximise, in place of --minimize.",
    parsing.quantity,
)
ASSIGN = choice(
    "--assign NAME=FORMULA",
    "Add a quantity that other options can then use, such as 'both=c3 + vinf_arrive**2'. Repeat "
    "it for more.",
    parsing.definitions,
    list[str],
)
OBJECTIVE = MINIMIZE, MAXIMIZE, ASSIGN
SCHEDULER = long_run(
    "--scheduler ADDRESS", "Run on the workers of the Dask scheduler at this address."
)
TRADEOFF = choice(
    "--tradeoff X Y",
    "In place of the usual result, give the trade-off (Pareto front) between two quantities, such "
    "as tof dv_total.",
    parsing.two_names,
)
REFINE = choice("--refine", "Improve the results by searching between the grid's dates.")
QUESTION = WHERE, *OBJECTIVE, TRADEOFF, REFINE

THREADS = Option("--threads N", "The number of threads. Default: one for each core.", kind=int)
JSON = result("--json", "Print JSON in place of a table.")
SAVE = output(
    "Write a file in the format of its suffix: a table (.csv, .json, .nc, .parquet), a picture "
    "(.png, .pdf, .svg), or the best trajectory (.oem, .bsp, .states.csv). Repeat it for more."
)
RESULTS = SAVE, JSON

# What `plot` and `sweep` share: a grid, and the questions put to it.
GRID = (
    ORIGIN._replace(text=f"{ORIGIN.text} Or a saved grid (.npz), with no TARGET."),
    TARGET._replace(required=False),
    Option(
        "YEAR",
        "Choose the dates to show this year's launch opportunity, in place of --depart. Between a "
        "planet and its moon, it may be a month, such as 2030-03.",
    ),
    DEPART._replace(text=f"{DEPART.text} One year alone works like YEAR."),
    *SPANS,
    *SOURCES,
    *ARCS,
    *BURNS,
    *MASS,
    THREADS,
    *QUESTION,
    choice("--per-type", "Also list the best transfer of each trajectory type."),
    choice(
        "--launch-period DAYS",
        "Also find the launch period of this many days whose worst day is best.",
        kind=int,
    ),
    choice(
        "--fixed-arrival",
        "Use one arrival date for the whole launch period. Default: each day has its own.",
    ),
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
            f"There are more --name options than files: {len(files)} of the bodies "
            f"({', '.join(words)}) are files. Leave out --name {names[0]}, or give its file."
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
