"""`porkchop routes`: the best sequences of flybys between two bodies."""

from typing import Any

import porkchop as pc
from porkchop.cli import options
from porkchop.cli.output import print_result, print_text, text_of
from porkchop.cli.saving import saver
from porkchop.cli.tour import COSTS, MIN_ALTITUDE, stop
from porkchop.cli.tours import LIMITS, LONG_RUNS, TRADEOFF

SHOWN_ROWS = 20

OPTIONS = (
    options.ORIGIN,
    options.TARGET,
    options.REQUIRED_DEPART,
    stop("--via BODY,...", "The bodies that may be passed. Default: to suit.", read=None),
    stop("--max-flybys N", "The most flybys in a route. Default: 4.", read=None, kind=int),
    MIN_ALTITUDE,
    *options.SOURCES,
    options.arcs("--dsm/--no-dsm", "With a manoeuvre in each leg (default) or without."),
    *COSTS,
    *LIMITS,
    TRADEOFF,
    *LONG_RUNS,
    options.top("Keep only the best N. Default: print 20."),
    *options.RESULTS,
)


def command(origin: str, target: str, json: bool, top: int | None = None, **asked: Any) -> None:
    """Find the best routes, by any flybys, and their dates.

    Lists the best tour of each route and launch opportunity, and shows the best of all in full.
    A picture shows cost against duration.

    porkchop routes earth jupiter --depart 2029 --parking 200 --max-flybys 3
    porkchop routes earth saturn --depart 2030 2039 --max-duration 9y -o routes.png
    """
    save, names = saver(asked.pop("output", ())), asked.pop("tradeoff", None)
    via = [word.strip() for word in ",".join(asked.pop("via", ())).split(",") if word.strip()]
    *passed, start, end = options.read_bodies([*via, origin, target], asked)
    with options.cluster(asked) as executor:
        found = pc.routes(start, end, via=passed or None, **asked, executor=executor)
    table = (found.tradeoff(*names) if names else found)[:top]
    save(table)
    print_result(table, json, top or SHOWN_ROWS)
    if not (json or names):
        print_text(f"\n{text_of(found[0].printout())}")
