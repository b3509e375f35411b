"""`porkchop tours`: the best gravity-assist tour of each launch opportunity."""

from typing import Any

import porkchop as pc
from porkchop.cli import options, parsing
from porkchop.cli.output import print_result, print_text, text_of
from porkchop.cli.saving import saver
from porkchop.cli.tour import BODIES, COSTS, MAX_FLYBY_DV, MAX_REVS, STOPS, stop

LIMITS = (
    options.WHERE._replace(
        text="Limit the duration, or a quantity of the launch or the final arrival, such as "
        "dla=-28.5:28.5 or entry_speed=:12. Repeat it for more.",
        read=parsing.constraints,
    ),
    options.choice("--max-c3 C3", "The highest launch energy, in km²/s².", kind=float),
    options.choice(
        "--max-vinf-arrive KM/S", "The highest excess speed at the final arrival.", kind=float
    ),
    MAX_FLYBY_DV,
)
MAX_DURATION = options.choice(
    "--max-duration DAYS", "The longest time from launch to final arrival, in days or as 12y."
)
TRADEOFF = options.TRADEOFF._replace(
    text="In place of the usual result, give the trade-off (Pareto front) between two columns, "
    "such as duration dv_total."
)
LONG_RUNS = (
    options.long_run(
        "--effort N",
        "How thoroughly to search, from 0.01 to 100. Default: 1. 'porkchop tours' takes it "
        "only with --dsm.",
        kind=float,
    ),
    options.SCHEDULER,
    options.THREADS,
)
OPTIONS = (
    BODIES,
    options.REQUIRED_DEPART,
    options.dates(
        "--tof MIN [MAX]",
        "The shortest and longest flight time of a leg, in days or as 2y. Give it once for each "
        "leg. Default: chosen to suit the orbits.",
        lambda legs, flag: [parsing.duration_span(leg, flag) for leg in legs],
        list[str],
    ),
    options.STEP._replace(read=None),
    stop(
        "--stay [BODY=]MIN:MAX",
        "Stay at a body for this range of days, in place of a flyby, such as mars=400:600.",
    ),
    *options.SOURCES,
    options.DSM,
    MAX_REVS,
    *COSTS,
    *STOPS,
    *LIMITS,
    MAX_DURATION,
    TRADEOFF,
    options.REFINE,
    *LONG_RUNS,
    *options.RESULTS,
)


def command(body: list[str], json: bool, **asked: Any) -> None:
    """Search for gravity-assist tours and round trips.

    Tries every combination of dates on a grid, lists the best tour of each launch opportunity, and
    shows the best of all in full. A picture (-o) maps the cost against the launch and final arrival
    dates.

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
