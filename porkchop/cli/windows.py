"""`porkchop windows`: the best transfer of each launch opportunity and type."""

from typing import Annotated

from porkchop.cli import options
from porkchop.cli.options import CHOICE, option
from porkchop.cli.output import show
from porkchop.cli.saving import saver


def command(
    origin: options.Origin,
    target: options.Target,
    *,
    depart: options.Depart,
    tof: options.Tof = None,
    step: options.Step = None,
    sources: options.Sources,
    arcs: options.ArcOptions,
    burns: options.Burns,
    where: options.Where = None,
    minimize: options.Minimize = None,
    refine: options.Refine = False,
    best: Annotated[bool, option("--best", "", CHOICE, "One row for each opportunity.")] = False,
    threads: options.Threads = None,
    output: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """List the launch opportunities of years or decades.

    Gives the best transfer of each opportunity and trajectory type. A picture is their timeline.

    porkchop windows earth mars --depart 2026 2045 --best
    porkchop windows earth venus --depart 2028 2035 --where dla=-28.5:28.5
    """
    from porkchop.search.windows import windows

    save = saver(output)
    start, end = sources.bodies(origin, target)
    spans = options.Spans(depart, tof=tof, step=step)
    keywords = options.keywords(spans, sources, arcs, burns, where=where, minimize=minimize)
    table = windows(start, end, **keywords, refine=refine, threads=threads)
    if best:
        table = table.best(by="opportunity")
    save(table)
    show(table, as_json)
