"""`porkchop bench`."""

import dataclasses
from pathlib import Path
from typing import Annotated

from porkchop.cli import options
from porkchop.cli.options import option
from porkchop.cli.output import show

WORK = "grid, multi-rev, lambert, kepler, lagrange, gedeon, gauss or shooting"


def command(
    *,
    only: Annotated[
        list[str] | None, option("--only", "NAME", "Options", f"Time {WORK}. Repeat it for more.")
    ] = None,
    compare: Annotated[
        Path | None, option("--compare", "FILE", "Options", "Show what moved since a saved run.")
    ] = None,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Count solves a second on this machine.

    Times grids, batches of Lambert and Kepler problems and the classical methods through the
    public functions, by size and thread count. Close other programs first.

    porkchop bench
    porkchop bench --json > old.json
    porkchop bench --compare old.json
    """
    from porkchop.bench.measure import run_benchmarks
    from porkchop.bench.results import Run

    earlier = Run.read(compare) if compare else None
    show(dataclasses.replace(run_benchmarks(only or (), threads), earlier=earlier), as_json)
