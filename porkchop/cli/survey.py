"""`porkchop survey`: rank the objects of a catalogue by their best transfers."""

import contextlib
from pathlib import Path
from typing import Annotated

from porkchop.base.errors import PorkchopError
from porkchop.cli import options, parsing
from porkchop.cli.options import BODIES, BURNS, OUTPUT, argument, option
from porkchop.cli.output import show
from porkchop.cli.saving import saver

RUNNING = "Long runs"
SHOWN_ROWS = 20


def command(
    origin: options.Origin,
    catalog: Annotated[str, argument("CATALOG", "A JPL or MPC file of orbits, or a CSV of them.")],
    *,
    filters: Annotated[
        list[str] | None, option("--filter", "LIMIT", BODIES, "Limit a column: H=:22, a=0.8:1.3.")
    ] = None,
    name: Annotated[str | None, option("--name", "NAME", BODIES, "The origin, in a file.")] = None,
    ephemeris: options.Ephemeris = None,
    depart: options.Depart,
    arrive: options.Arrive = None,
    tof: options.Tof = None,
    step: options.Step = None,
    shape: options.Shape = None,
    arcs: options.ArcOptions,
    parking: options.Parking = None,
    capture: Annotated[
        str | None, option("--capture", "flyby", BURNS, "Fly past, and pay nothing to arrive.")
    ] = None,
    where: options.Where = None,
    minimize: options.Minimize = None,
    checkpoint: Annotated[
        Path | None, option("--checkpoint", "FILE", RUNNING, "Record progress, and go on from it.")
    ] = None,
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", RUNNING, "Run on a Dask scheduler's workers.")
    ] = None,
    threads: options.Threads = None,
    top: Annotated[
        int | None, option("--top", "N", OUTPUT, "Keep only the best N. Default: print 20.")
    ] = None,
    output: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Rank the objects of a catalogue by their best transfers.

    Sweeps every object and keeps its lowest total delta-v. Files and JSON hold every row unless
    --top is given. A picture shows cost against flight time.

    porkchop survey earth NEA.txt --depart 2026 2027 --filter H=:22
    porkchop survey earth NEA.txt --depart 2026 --capture flyby -o best.csv
    """
    if top is not None and top < 1:
        raise PorkchopError(f"--top must be 1 or more, not {top}.")
    if checkpoint and checkpoint.resolve() in [path.resolve() for path in output or ()]:
        raise PorkchopError(f"--checkpoint and -o both name {checkpoint}. Give each its own file.")
    from porkchop.base.executors import dask_client
    from porkchop.bodies.catalog import read_catalog
    from porkchop.search.survey.ranking import survey

    save = saver(output)
    sources = options.Sources([name] if name else None, ephemeris=ephemeris)
    groups = options.Spans(depart, arrive, tof, step, shape), options.Burns(parking, capture)
    keywords = options.keywords(
        *groups, sources, arcs, where=where, minimize=minimize, threads=threads
    )
    objects = read_catalog(catalog).where(**parsing.constraints(filters, "--filter"))
    (start,) = sources.bodies(origin)
    with contextlib.nullcontext() if scheduler is None else dask_client(scheduler) as executor:
        table = survey(start, objects, **keywords, executor=executor, checkpoint=checkpoint)[:top]
    save(table)
    show(table, as_json, top or SHOWN_ROWS)
