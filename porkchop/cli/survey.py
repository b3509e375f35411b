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
    options.argument("CATALOG", "A JPL or MPC file of orbits, or a CSV of them."),
    options.source(
        "--filter LIMIT", "Limit a column: H=:22, a=0.8:1.3.", parsing.constraints, list[str]
    ),
    options.source("--name NAME", "The origin, in a file.", lambda name, _: [name]),
    options.FRAME._replace(text="Of the origin's table: 'heliocentric ecliptic'."),
    options.EPHEMERIS,
    options.PERTURBED._replace(text="Add the planets' pull to the origin's elements."),
    options.GM._replace(text="The origin's own GM."),
    options.RADIUS._replace(text="The origin's own radius."),
    options.REQUIRED_DEPART,
    *options.SPANS,
    *options.ARCS,
    options.PARKING,
    options.CAPTURE._replace(text="flyby, or an orbit's altitudes if the file has gm and radius."),
    *options.MASS,
    options.WHERE,
    *options.OBJECTIVE,
    options.TRADEOFF,
    options.REFINE._replace(text="Polish the first 100 rows between grid points."),
    options.long_run("--checkpoint FILE", "Record progress, and go on from it.", kind=Path),
    options.SCHEDULER,
    options.THREADS,
    options.top("Keep only the best N. Default: print 20."),
    *options.RESULTS,
)


def command(origin: str, catalog: str, json: bool, top: int | None = None, **asked: Any) -> None:
    """Rank the objects of a catalogue by their best transfers.

    Sweeps every object and keeps its lowest total delta-v. Files and JSON hold every row unless
    --top is given. A picture shows cost against flight time.

    porkchop survey earth NEA.txt --depart 2026 2027 --filter H=:22
    porkchop survey earth NEA.txt --depart 2026 --capture flyby -o best.csv
    """
    output = asked.pop("output", ())
    checkpoint = asked.get("checkpoint")
    if checkpoint and checkpoint.resolve() in [path.resolve() for path in output]:
        raise PorkchopError(f"--checkpoint and -o both name {checkpoint}. Give each its own file.")
    if "perturbed" in asked and not options.names_a_file(origin):
        raise PorkchopError(
            "In a survey --perturbed is for an origin from a file; the catalogue's objects stay "
            "on conics. Leave it out here, and give it to 'porkchop sweep' for each leading object."
        )
    save, names = saver(output), asked.pop("tradeoff", None)
    objects = pc.read_catalog(catalog).where(**asked.pop("filter", {}))
    (start,) = options.read_bodies([origin], asked)
    with options.cluster(asked) as executor:
        found = pc.survey(start, objects, **asked, executor=executor)
    table = (found.tradeoff(*names) if names else found)[:top]
    save(table)
    print_result(table, json, top or SHOWN_ROWS)
