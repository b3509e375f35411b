"""`porkchop survey`: rank the objects of a catalogue by their best transfers."""

from pathlib import Path
from typing import Any

import porkchop as pc
from porkchop.base.errors import PorkchopError
from porkchop.cli import options, parsing
from porkchop.cli.output import print_result
from porkchop.cli.saving import saver

SHOWN_ROWS = 20

OPTIONS = (
    options.ORIGIN,
    options.argument(
        "CATALOG",
        "The objects to rank: a file of orbits from JPL or the MPC, or a CSV of orbital elements.",
    ),
    options.source(
        "--filter LIMIT",
        "Keep only the objects within a limit on a column of the catalogue, such as H=:22 or "
        "a=0.8:1.3. Repeat it for more.",
        parsing.constraints,
        list[str],
    ),
    options.source(
        "--name NAME", "The object to take from the origin's file.", lambda name, _: [name]
    ),
    options.FRAME._replace(
        text="The centre and frame of the origin's table, if it does not state them, such as "
        "'heliocentric ecliptic'."
    ),
    options.EPHEMERIS,
    options.PERTURBED._replace(
        text="Integrate the origin's orbital elements with the planets' gravity."
    ),
    options.GM._replace(text="The GM of the origin."),
    options.RADIUS._replace(text="The radius of the origin."),
    options.REQUIRED_DEPART,
    *options.SPANS,
    *options.ARCS,
    options.PARKING,
    options.CAPTURE._replace(
        text="'flyby' for no burn at arrival. Or the altitude of an orbit, or its periapsis and "
        "apoapsis altitudes, if every object has gm and radius. Without it, the arrival costs the "
        "excess speed."
    ),
    *options.MASS,
    options.WHERE,
    options.MINIMIZE._replace(
        text="The quantity or formula to minimise and to rank by, such as c3. Default: dv_total, "
        "or with --launcher the highest mass."
    ),
    options.MAXIMIZE,
    options.ASSIGN,
    options.TRADEOFF,
    options.REFINE._replace(
        text="Improve the first 100 rows by searching between the grid's dates."
    ),
    options.long_run(
        "--checkpoint FILE",
        "Record progress in this file. After an interruption, the same command continues from it.",
        kind=Path,
    ),
    options.SCHEDULER,
    options.THREADS,
    options.top("Keep only the best N rows. Default: 20 are printed, and files and JSON have all."),
    *options.RESULTS,
)


def command(origin: str, catalog: str, json: bool, top: int | None = None, **asked: Any) -> None:
    """Rank the objects of a catalogue by their best transfers.

    Searches the dates for every object, and keeps its best transfer. A picture (-o) shows cost
    against flight time.

    porkchop survey earth NEA.txt --depart 2026 2027 --filter H=:22
    porkchop survey earth NEA.txt --depart 2026 --capture flyby -o best.csv
    """
    output = asked.pop("output", ())
    checkpoint = asked.get("checkpoint")
    if checkpoint and checkpoint.resolve() in [path.resolve() for path in output]:
        raise PorkchopError(f"--checkpoint and -o both name {checkpoint}. Give each its own file.")
    if "perturbed" in asked and not options.names_a_file(origin):
        raise PorkchopError(
            "In a survey --perturbed applies only to an origin from a file, not to the "
            "catalogue's objects. Leave it out here, and give it to 'porkchop sweep' for each "
            "object of interest."
        )
    save, names = saver(output), asked.pop("tradeoff", None)
    objects = pc.read_catalog(catalog).where(**asked.pop("filter", {}))
    (start,) = options.read_bodies([origin], asked)
    with options.cluster(asked) as executor:
        found = pc.survey(start, objects, **asked, executor=executor)
    table = (found.tradeoff(*names) if names else found)[:top]
    save(table)
    print_result(table, json, top or SHOWN_ROWS)
