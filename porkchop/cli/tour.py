"""`porkchop tour`: one itinerary, and the options that it shares with `porkchop tours`."""

from functools import partial
from typing import Any

import porkchop as pc
from porkchop.cli import options, parsing
from porkchop.cli.output import print_json, print_text, text_of
from porkchop.cli.saving import saver

stop = partial(options.Option, read=parsing.by_body, kind=list[str], heading="Flybys and stays")

BODIES = options.argument("BODY...", "Two or more, in order. Any may be a file.", kind=list[str])
COSTS = options.MAX_REVS, options.PARKING, options.CAPTURE, *options.MASS
MIN_ALTITUDE = stop("--min-altitude [BODY=]KM", "The lowest flyby. Default: a safe one for each.")
STOPS = MIN_ALTITUDE, stop("--stay-orbit [BODY=]KM", "The orbit of a stay: 400, or mars=400:33000.")
MAX_FLYBY_DV = options.choice("--max-flyby-dv KM/S", "Limit each flyby's burn.", kind=float)
DATES = options.dates(
    "--dates DATE,...",
    "A date for each body (TDB). ARRIVE..DEPART makes that body a stay.",
    kind=list[str],
    required=True,
)
OPTIONS = (
    BODIES,
    DATES,
    *options.SOURCES,
    options.DSM,
    *COSTS,
    *STOPS,
    MAX_FLYBY_DV,
    *options.RESULTS,
)


def command(body: list[str], dates: list[str], json: bool, **asked: Any) -> None:
    """Evaluate one gravity-assist itinerary.

    Gives each flyby's excess speeds, turn, periapsis and burn, and says if one is too low.
    A picture shows the path among the orbits.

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
