"""`porkchop launchers`: the curves of mass against C3, and where they come from."""

from pathlib import Path
from typing import TYPE_CHECKING

from porkchop.base.files import check_output
from porkchop.cli import options
from porkchop.cli.output import print_json, print_text, text_of
from porkchop.cli.saving import save_pictures
from porkchop.plots.figure_files import FIGURE_SUFFIXES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from porkchop.model.launcher import Launcher
    from porkchop.text.printout import Printout

SHOWN_C3 = (0.0, 10.0, 30.0, 60.0)
OPTIONS = (
    options.Option(
        "NAME...",
        "The launchers to list, as names or as files of C3 and mass. Default: all built-in ones.",
        kind=list[str],
    ),
    options.output("Draw mass against C3 in a .png, .pdf or .svg file. Repeat it for more."),
    options.JSON,
)


def command(json: bool, name: list[str] | None = None, output: list[Path] | None = None) -> None:
    """List the launchers, with their masses and sources.

    The masses are planning figures, not guaranteed performance. --json gives every point of each
    curve.

    porkchop launchers
    porkchop launchers vulcan-vc4 falcon-heavy-recovery -o launchers.png
    """
    from porkchop.model.launcher import listed_launchers, read_launcher

    paths = [check_output(path, FIGURE_SUFFIXES) for path in output or ()]
    launchers = list(map(read_launcher, name or listed_launchers()))

    def draw() -> "Axes":
        from porkchop.plots.launchers import plot_launchers

        return plot_launchers(launchers)

    save_pictures(draw, paths)
    if json:
        print_json({"launchers": [vars(launcher) for launcher in launchers]})
    else:
        print_text("\n".join([text_of(_printout(launchers)), *(f"Wrote {p}" for p in paths)]))


def _printout(launchers: "list[Launcher]") -> "Printout":
    import numpy as np

    from porkchop.base.quantity import Quantity
    from porkchop.model.launcher import CAPE_LATITUDE
    from porkchop.text.printout import Column, Printout

    mass = Quantity("Mass", "kg", "number", decimals=0)
    masses = np.array([launcher.mass(SHOWN_C3) for launcher in launchers]).T
    sources = list(dict.fromkeys(each.source for each in launchers if each.source))
    numbers = {source: str(number) for number, source in enumerate(sources, 1)}
    columns = [
        Column("launcher", "", [each.title for each in launchers]),
        *(Column.of(f"C3 {c3:g}", mass, row) for c3, row in zip(SHOWN_C3, masses, strict=True)),
        Column("last C3", "km²/s²", [f"{each.most_c3:g}" for each in launchers], numeric=True),
        Column("source", "", [numbers.get(each.source, "-") for each in launchers]),
    ]
    notes = [f"{number}: {source}." for source, number in numbers.items()]
    if sources:
        notes.append(f"Planning figures, for launch declinations within ±{CAPE_LATITUDE}°.")
    return Printout("Launch mass", columns, notes)
