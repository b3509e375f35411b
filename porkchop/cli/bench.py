"""`porkchop bench`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from porkchop.cli.options import JSON, THREADS, Option
from porkchop.cli.output import print_result

WORK = (
    "grid or multi-rev (sweeps with no revolutions, or up to two); lambert, kepler, lagrange, "
    "gedeon, gauss or shooting (batches of two-body problems); best (a sweep and its best "
    "transfer within a limit on DLA); windows (twenty years of Mars); survey (a thousand invented "
    "asteroids); tours (Earth to Neptune by three flybys); or tours-dsm (Earth, Earth, Jupiter "
    "with manoeuvres)"
)
OPTIONS = (
    Option(
        "--only NAME",
        f"Run only this benchmark: {WORK}. Repeat it for more. Default: all but tours-dsm, which "
        "is slow to compile.",
        kind=list[str],
    ),
    Option(
        "--compare FILE", "Show what has changed since a run that was saved with --json.", kind=Path
    ),
    THREADS,
    JSON,
)


def command(json: bool, compare: Path | None = None, **asked: Any) -> None:
    """Measure how many solves a second this machine does.

    Times grids, batches of two-body problems, searches and tours, for several sizes and numbers of
    threads. One solve is one cell of a grid or search, one two-body problem, or one whole search
    for tours. Close other programs first.

    porkchop bench
    porkchop bench --json > old.json
    porkchop bench --compare old.json
    """
    from porkchop.bench.measure import run_benchmarks
    from porkchop.bench.results import Run

    earlier = Run.read(compare) if compare else None
    print_result(replace(run_benchmarks(**asked), earlier=earlier), json)
