"""`porkchop sweep`: solve a grid and save its numbers."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from porkchop.cli import options, parsing
from porkchop.cli.grids import GridSource, Questions
from porkchop.cli.options import OUTPUT, option, output_option
from porkchop.cli.output import show


def command(
    *,
    source: GridSource,
    questions: Questions,
    output: Annotated[
        list[Path] | None, output_option("Save the grid: .npz (can be read back), .csv or .nc.")
    ] = None,
    quantities: Annotated[
        str | None, option("--quantities", "NAME,...", OUTPUT, "For a .csv or .nc. Default: all.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Solve a grid of transfers and save it.

    Prints the best transfer. A file holds every cell, and says which meet the --where limits.

    porkchop sweep earth mars 2026 -o mars.npz
    porkchop sweep earth mars 2026 --launch-period 21 --json
    porkchop sweep mars.npz --quantities c3,dla -o mars.csv
    """
    from porkchop.io.save import check_grid_output

    paths = output or []
    names = None if quantities is None else parsing.quantity_names(quantities, "--quantities")
    for path in paths:
        check_grid_output(path, names)
    report = questions.answer(source)
    for path in paths:
        report.grid.save(path, names)
    show(replace(report, files=paths), as_json)
