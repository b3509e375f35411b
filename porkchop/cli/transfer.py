"""`porkchop transfer`: one transfer, on given dates."""

from typing import Annotated

from porkchop.base.errors import PorkchopError
from porkchop.cli import options
from porkchop.cli.options import DATES, argument, option
from porkchop.cli.output import print_json, print_text, text_of
from porkchop.cli.saving import saver

AT_ARRIVAL = ("daa", "raa", "entry_speed", "phase_angle", "sun_earth_angle", "earth_distance")


def command(
    origin: options.Origin,
    target: options.Target,
    depart: Annotated[str, argument("DEPART", "The date of departure (TDB).")],
    arrive: Annotated[str | None, argument("ARRIVE", "The date of arrival.")] = None,
    *,
    tof: Annotated[
        str | None, option("--tof", "DAYS", DATES, "The flight time in place of ARRIVE: 292, 2y.")
    ] = None,
    sources: options.Sources,
    arcs: options.ArcOptions,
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
    from porkchop.cli.report import with_quantities
    from porkchop.search.single import transfer

    start, end = sources.bodies(origin, target)
    arc = transfer(start, end, depart, arrive, tof, **options.keywords(sources, arcs, burns))
    save(arc)
    if as_json:
        print_json(arc.to_dict())
    else:
        at_planet = arc.mission.center == "sun" or arc.mission.target_planet is not None
        more = AT_ARRIVAL if at_planet else ()
        print_text(text_of(with_quantities(arc, [*more, "closest_distance"])))
