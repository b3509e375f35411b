"""`porkchop windows`: the best transfer of each launch opportunity and type."""

from typing import Any

import porkchop as pc
from porkchop.cli import options
from porkchop.cli.output import print_result
from porkchop.cli.saving import saver

OPTIONS = (
    options.ORIGIN,
    options.TARGET,
    options.REQUIRED_DEPART,
    options.TOF,
    options.STEP,
    *options.SOURCES,
    *options.ARCS,
    *options.BURNS,
    *options.MASS,
    *options.QUESTION,
    options.choice("--best", "List only the best trajectory type of each opportunity."),
    options.THREADS,
    *options.RESULTS,
)


def command(origin: str, target: str, best: bool, json: bool, **asked: Any) -> None:
    """List the launch opportunities over years or decades.

    Gives the best transfer of each opportunity and trajectory type. A picture (-o) shows them
    against departure date.

    porkchop windows earth mars --depart 2026 2045 --best
    porkchop windows earth venus --depart 2028 2035 --where dla=-28.5:28.5
    """
    save = saver(asked.pop("output", ()))
    start, end = options.read_bodies([origin, target], asked)
    names = asked.pop("tradeoff", None)
    table: pc.Table[pc.Window] = pc.windows(start, end, **asked)
    if best:
        table = table.best(by="opportunity")
    table = table.tradeoff(*names) if names else table
    save(table)
    print_result(table, json)
