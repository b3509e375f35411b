"""`porkchop routes`: the best sequences of flybys between two bodies."""

from typing import Any

import porkchop as pc
from porkchop.cli import options
from porkchop.cli.output import print_result, print_text, text_of
from porkchop.cli.saving import saver
from porkchop.cli.tour import COSTS, MAX_REVS, MIN_ALTITUDE, stop
from porkchop.cli.tours import LIMITS, LONG_RUNS, MAX_DURATION, TRADEOFF

SHOWN_ROWS = 20

OPTIONS = (
    options.ORIGIN,
    options.TARGET,
    options.REQUIRED_DEPART,
    stop(
        "--via BODY,...",
        "The bodies allowed for flybys. Default: the planets near or between the origin and the "
        "target.",
        read=None,
    ),
    stop(
        "--max-flybys N",
        "The most flybys in a route. Default: 4, and at most 10.",
        read=None,
        kind=int,
    ),
    MIN_ALTITUDE,
    *options.SOURCES,
    options.arcs(
        "--dsm/--no-dsm", "Allow one deep-space manoeuvre in each leg (the default), or none."
    ),
    MAX_REVS._replace(
        text="Allow up to N whole revolutions in each leg. Default: 3, or 6 in a return to the "
        "same body."
    ),
    *COSTS,
    *LIMITS,
    MAX_DURATION._replace(
        text=f"{MAX_DURATION.text} Default: five years more than the longest direct flight tried."
    ),
    TRADEOFF,
    *LONG_RUNS,
    options.top("Keep only the best N rows. Default: 20 are printed, and files and JSON have all."),
    *options.RESULTS,
)


def command(origin: str, target: str, json: bool, top: int | None = None, **asked: Any) -> None:
    """Find the best sequences of flybys, and their dates.

    Lists the best tour found for each route and launch opportunity, and shows the best of all in
    full. A picture (-o) shows cost against duration.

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
