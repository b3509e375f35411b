"""`porkchop tour`: one itinerary, and the options that it shares with `porkchop tours`."""

from functools import partial
from typing import Any

import porkchop as pc
from porkchop.cli import options, parsing
from porkchop.cli.output import print_json, print_text, text_of
from porkchop.cli.saving import saver

stop = partial(options.Option, read=parsing.by_body, kind=list[str], heading="Flybys and stays")

BODIES = options.argument(
    "BODY...",
    "Two or more bodies, in the order of the tour. Each is a planet, a moon, a NAIF id or a file.",
    kind=list[str],
)
MAX_REVS = options.MAX_REVS._replace(
    text="Allow up to N whole revolutions in each leg. Default: 0, or with manoeuvres, chosen by "
    "the search."
)
COSTS = options.PARKING, options.CAPTURE, *options.MASS
MIN_ALTITUDE = stop(
    "--min-altitude [BODY=]KM",
    "The lowest flyby altitude, for all bodies or for one (venus=500). Default: one that clears "
    "each body's terrain, atmosphere or rings.",
)
STOPS = (
    MIN_ALTITUDE,
    stop(
        "--stay-orbit [BODY=]KM",
        "The altitude of the orbit during a stay (400), or its periapsis and apoapsis altitudes "
        "(mars=400:33000). Without it, a stay costs both excess speeds.",
    ),
)
MAX_FLYBY_DV = options.choice(
    "--max-flyby-dv KM/S", "The largest burn allowed at each flyby.", kind=float
)
DATES = options.dates(
    "--dates DATE,...",
    "One date for each body, in TDB. Two dates, as ARRIVE..DEPART, make that body a stay in place "
    "of a flyby.",
    kind=list[str],
    required=True,
)
OPTIONS = (
    BODIES,
    DATES,
    *options.SOURCES,
    options.DSM,
    MAX_REVS,
    *COSTS,
    *STOPS,
    MAX_FLYBY_DV._replace(text=f"{MAX_FLYBY_DV.text} It needs --dsm."),
    *options.RESULTS,
)


def command(body: list[str], dates: list[str], json: bool, **asked: Any) -> None:
    """Evaluate one gravity-assist tour, on given dates.

    Gives the excess speeds, turn angle, periapsis and burn of each flyby, and says if a flyby is
    too low. A picture (-o) shows the trajectory and the orbits.

    porkchop tour earth jupiter saturn --dates 1977-08-20,1979-07-09,1981-08-26
    porkchop tour earth mars earth --dates 2026-10-31,2027-08-20..2028-09-01,2029-08-01
    porkchop tour earth earth jupiter --dates 2011-08-05,2013-10-09,2016-07-05 --dsm
    """
    save = saver(asked.pop("output", ()))
    entries = [entry.strip().split("..") for entry in ",".join(dates).split(",")]
    bodies = options.read_bodies(body, asked)
    found = pc.tour(bodies, entries, **asked)
    save(found)
    if json:
        print_json(found.to_dict())
    else:
        print_text(text_of(found.printout()))
