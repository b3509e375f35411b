"""`porkchop transfer`: one transfer, on given dates."""

from typing import Annotated

from porkchop.base.errors import PorkchopError
from porkchop.cli import options
from porkchop.cli.output import print_json, print_text
from porkchop.cli.report import transfer_text
from porkchop.cli.saving import saver

AT_ARRIVAL = ("daa", "raa", "entry_speed", "phase_angle", "sun_earth_angle", "earth_distance")


def command(
    origin: options.Origin,
    target: options.Target,
    depart: Annotated[str, options.argument("DEPART", "The date of departure (TDB).")],
    arrive: Annotated[str | None, options.argument("ARRIVE", "The date of arrival.")] = None,
    *,
    tof: Annotated[
        str | None,
        options.option(
            "--tof", "DAYS", options.DATES, "The flight time in place of ARRIVE: 292, 45min, 2y."
        ),
    ] = None,
    sources: options.Sources,
    arcs: options.Arcs,
    burns: options.Burns,
    output: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Solve one transfer, on given dates.

    A picture shows the arc among the two bodies' orbits.

    porkchop transfer earth mars 2026-10-31 2027-08-19
    porkchop transfer earth mars 2026-10-31 --tof 292 --parking 200 -o arc.png
    """
    if (arrive is None) == (tof is None):
        raise PorkchopError("After the departure date, give either an arrival date or --tof DAYS.")
    save = saver(output)
    from porkchop.search.sweep import transfer

    start, end = sources.bodies(origin, target)
    keywords = sources.keywords() | arcs.keywords() | burns.keywords()
    arc = transfer(start, end, depart, arrive, tof, **keywords)
    save(arc)
    if as_json:
        print_json(arc.to_dict())
    else:
        between_planets = arc.mission.center == "sun" or arc.mission.target_planet is not None
        print_text(transfer_text(arc, [*AT_ARRIVAL * between_planets, "closest_distance"]))
