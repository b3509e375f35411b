"""`porkchop tours`: the best gravity-assist tour of each launch opportunity."""

from typing import Any

import porkchop as pc
from porkchop.cli import options, parsing
from porkchop.cli.output import print_result, print_text, text_of
from porkchop.cli.saving import saver
from porkchop.cli.tour import BODIES, COSTS, MAX_FLYBY_DV, STOPS, stop

LIMITS = (
    options.WHERE._replace(
        text="Limit the launch, final arrival or duration: dla=-28.5:28.5. Repeat it for more.",
        read=parsing.constraints,
    ),
    options.choice("--max-c3 C3", "Limit C3, in km²/s².", kind=float),
    options.choice("--max-vinf-arrive KM/S", "Limit the arrival speed.", kind=float),
    MAX_FLYBY_DV,
    options.choice("--max-duration DAYS", "Limit the whole trip: 900, 12y."),
)
TRADEOFF = options.TRADEOFF._replace(
    text="Keep what nothing beats on both of two: duration dv_total."
)
LONG_RUNS = (
    options.long_run(
        "--effort N", "With manoeuvres, how thoroughly to search. Default: 1.", kind=float
    ),
    options.SCHEDULER,
    options.THREADS,
)
OPTIONS = (
    BODIES,
    options.REQUIRED_DEPART,
    options.dates(
        "--tof MIN [MAX]",
        "Flight days, once for each leg. Default: to suit.",
        lambda legs, flag: [parsing.duration_span(leg, flag) for leg in legs],
        list[str],
    ),
    options.STEP._replace(read=None),
    stop("--stay [BODY=]MIN:MAX", "Stay so many days, in place of a flyby."),
    *options.SOURCES,
    options.DSM,
    *COSTS,
    *STOPS,
    *LIMITS,
    TRADEOFF,
    options.REFINE,
    *LONG_RUNS,
    *options.RESULTS,
)


def command(body: list[str], json: bool, **asked: Any) -> None:
    """Search for gravity-assist tours and round trips.

    Tries every combination of dates, lists the best tour of each launch opportunity, and shows
    the best of all in full. A picture maps the cost by launch and final arrival.

    porkchop tours earth venus mercury --depart 1973 1975
    porkchop tours earth jupiter pluto --depart 2005 2007 --max-duration 10y
    porkchop tours earth mars earth --depart 2026 2035 --stay mars=400:600
    porkchop tours earth venus mars --depart 2028 2032 --where dla=-28.5:28.5
    porkchop tours earth earth jupiter --depart 2011 --parking 200 --dsm
    """
    save, names = saver(asked.pop("output", ())), asked.pop("tradeoff", None)
    bodies = options.read_bodies(body, asked)
    with options.cluster(asked) as executor:
        found = pc.tours(bodies, **asked, executor=executor)
    table = found.tradeoff(*names) if names else found
    save(table)
    print_result(table, json)
    if not (json or names):
        print_text(f"\n{text_of(found[0].printout())}")
