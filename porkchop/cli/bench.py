"""`porkchop bench`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from porkchop.cli.options import JSON, THREADS, Option
from porkchop.cli.output import print_result

WORK = (
    "grid, multi-rev, lambert, kepler, lagrange, gedeon, gauss, shooting, best, windows, survey, "
    "tours or (only if named) tours-dsm"
)
OPTIONS = (
    Option("--only NAME", f"Time {WORK}. Repeat it for more.", kind=list[str]),
    Option("--compare FILE", "Show what moved since a saved run.", kind=Path),
    THREADS,
    JSON,
)


def command(json: bool, compare: Path | None = None, **asked: Any) -> None:
    """Count solves a second on this machine.

    Times grids, batches of Lambert and Kepler problems, the classical methods, searches and tours
    through the public functions, by size and thread count. A search's solves are its cells, and
    a whole search for tours is one. Close other programs first.

    porkchop bench
    porkchop bench --json > old.json
    porkchop bench --compare old.json
    """
    from porkchop.bench.measure import run_benchmarks
    from porkchop.bench.results import Run

    earlier = Run.read(compare) if compare else None
    print_result(replace(run_benchmarks(**asked), earlier=earlier), json)
