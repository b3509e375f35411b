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
    options.argument("DEPART", "The date of departure (TDB)."),
    options.Option("ARRIVE", "The date of arrival."),
    options.dates("--tof DAYS", "The flight time in place of ARRIVE: 292, 2y."),
    *options.SOURCES,
    *options.ARCS,
    *options.BURNS,
    *options.MASS,
    *options.OBJECTIVE,
    *options.RESULTS,
)


def command(origin: str, target: str, json: bool, **asked: Any) -> None:
    """Solve one transfer, on given dates.

    A picture shows the arc among the two bodies' orbits.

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
