"""`porkchop bench`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from porkchop.cli.options import JSON, THREADS, Option
from porkchop.cli.output import print_result

WORK = "grid, multi-rev, lambert, kepler, lagrange, gedeon, gauss or shooting"
OPTIONS = (
    Option("--only NAME", f"Time {WORK}. Repeat it for more.", kind=list[str]),
    Option("--compare FILE", "Show what moved since a saved run.", kind=Path),
    THREADS,
    JSON,
)


def command(json: bool, compare: Path | None = None, **asked: Any) -> None:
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
    print_result(replace(run_benchmarks(**asked), earlier=earlier), json)
