"""`porkchop windows`: the best transfer of each launch opportunity and type."""

from typing import Annotated

from porkchop.cli import options, parsing
from porkchop.cli.output import show
from porkchop.cli.saving import saver

Departures = Annotated[
    str, options.option("--depart", "FIRST LAST", options.DATES, "Departure dates (TDB), or years.")
]


def command(
    origin: options.Origin,
    target: options.Target,
    *,
    depart: Departures,
    tof: options.Tof = None,
    step: options.Step = None,
    sources: options.Sources,
    arcs: options.Arcs,
    burns: options.Burns,
    where: options.Where = None,
    minimize: options.Minimize = None,
    refine: options.Refine = False,
    best: Annotated[
        bool, options.option("--best", None, options.CHOICE, "Only each opportunity's best type.")
    ] = False,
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
    table = windows(
        start,
        end,
        **options.Spans(depart=depart, tof=tof, step=step).keywords(),
        **sources.keywords(),
        **arcs.keywords(),
        **burns.keywords(),
        where=parsing.limits(where),
        minimize=minimize and parsing.quantity_name(minimize, "--minimize"),
        refine=refine,
        threads=threads,
    )
    if best:
        table = table.best(by="opportunity")
    save(table)
    show(table, as_json)
