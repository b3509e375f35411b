"""`porkchop sweep`: solve a grid and save its numbers."""

from typing import Any

from porkchop.cli import options, parsing
from porkchop.cli.output import print_result

OPTIONS = (
    *options.GRID,
    options.output(
        "Write the grid (.npz, which can be read back, .csv, .nc, .parquet) or its best "
        "trajectory (.oem, .bsp, .states.csv). Repeat it for more."
    ),
    options.result(
        "--quantities NAME,...",
        "The quantities to write to a .csv, .nc or .parquet file. Default: all.",
        parsing.quantities,
    ),
    options.JSON,
)


def command(json: bool, **asked: Any) -> None:
    """Solve a grid of transfers and save it.

    Prints the best transfer. A file (-o) holds every cell, and says which cells meet the --where
    limits.

    porkchop sweep earth mars 2026 -o mars.npz
    porkchop sweep earth mars 2026 --launch-period 21 --json
    porkchop sweep mars.npz --quantities c3,dla -o mars.csv
    """
    from porkchop.cli.report import Report, report_tradeoff
    from porkchop.io.save import GRID_WRITERS, TRAJECTORY_WRITERS, check_format, trajectory_format

    if "tradeoff" in asked:
        report_tradeoff(asked, json)
        return
    quantities = asked.pop("quantities", None)
    for path in asked.get("output", ()):
        check_format(path, [*GRID_WRITERS, *TRAJECTORY_WRITERS], quantities)
    report = Report(**asked)
    for path in report.files:
        if trajectory_format(path):
            report.best.save(path)
        else:
            report.grid.save(path, quantities)
    print_result(report, json)
