"""`porkchop transfer`: one transfer, on given dates."""

import math
from typing import Any

import porkchop as pc
from porkchop.base.errors import PorkchopError
from porkchop.cli import options
from porkchop.cli.output import print_json, print_text, text_of
from porkchop.cli.saving import saver

AT_ARRIVAL = ("daa", "raa", "entry_speed", "phase_angle", "sun_earth_angle", "earth_distance")
OPTIONS = (
    options.ORIGIN,
    options.TARGET,
    options.argument(
        "DEPART",
        "The departure date, such as 2026-10-31, 2026-10-31T12:00 or 'JD 2461344.5'. It is TDB "
        "unless it names a time zone or scale.",
    ),
    options.Option("ARRIVE", "The arrival date. Give this or --tof."),
    options.dates(
        "--tof DAYS", "The flight time, in days or as 45min, 6h or 2y, in place of ARRIVE."
    ),
    *options.SOURCES,
    *options.ARCS,
    *options.BURNS,
    *options.MASS,
    options.MINIMIZE._replace(
        text="The quantity or formula that chooses among several solutions, such as c3. Default: "
        "dv_total, or with --launcher the highest mass."
    ),
    options.MAXIMIZE,
    options.ASSIGN,
    *options.RESULTS,
)


def command(origin: str, target: str, json: bool, **asked: Any) -> None:
    """Solve one transfer, on given dates.

    A picture (-o) shows the transfer and the orbits of the two bodies.

    porkchop transfer earth mars 2026-10-31 2027-08-19
    porkchop transfer earth mars 2026-10-31 --tof 292 --parking 200 -o arc.png
    """
    if ("arrive" in asked) == ("tof" in asked):
        raise PorkchopError("After the departure date, give either an arrival date or --tof DAYS.")
    save = saver(asked.pop("output", ()))
    from porkchop.cli.report import with_quantities

    start, end = options.read_bodies([origin, target], asked)
    arc = pc.transfer(start, end, **asked)
    save(arc)
    if json:
        notes = arc.data.cautions()
        print_json(arc.to_dict() | ({"notes": notes} if notes else {}))
    else:
        at_planet = arc.mission.center == "sun" or arc.mission.target_planet is not None
        more = [name for name in AT_ARRIVAL if at_planet and _has_value(arc, name)]
        print_text(text_of(with_quantities(arc, [*more, "closest_distance"])))


def _has_value(arc: "pc.Transfer", name: str) -> bool:
    """An invented system has no Sun or Earth to measure from."""
    return name in arc.data.fields and not math.isnan(arc[name])
