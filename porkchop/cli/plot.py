"""`porkchop plot`: the porkchop plot, as a picture, a page or a window."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

from porkchop.base.errors import PorkchopError, require
from porkchop.base.files import check_output
from porkchop.cli import options
from porkchop.cli.grids import GridSource, Questions
from porkchop.cli.options import OUTPUT, option, output_option
from porkchop.cli.output import show
from porkchop.cli.saving import save_pictures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from porkchop.model.transfer import Transfer

PICTURE = "Picture"
PAGE = ".html"


@dataclass(frozen=True)
class Picture:
    """What the picture shows."""

    quantity: Annotated[
        str | None, option("--quantity", "NAME", PICTURE, "What fills the map: c3, dla...")
    ] = None
    lines: Annotated[
        str | None, option("--lines", "NAME,...", PICTURE, "What to draw as lines, or none.")
    ] = None
    levels: Annotated[
        str | None, option("--levels", "LEVEL,...", PICTURE, "The levels (9,10,12,15), or a count.")
    ] = None
    cmap: Annotated[str | None, option("--cmap", "NAME", PICTURE, "A Matplotlib colormap.")] = None
    title: Annotated[str | None, option("--title", "TEXT", PICTURE, "The title.")] = None


def command(
    *,
    source: GridSource,
    questions: Questions,
    picture: Picture,
    panels: Annotated[
        bool, option("--panels", "", PICTURE, "Four maps: C3, arrival speed, DLA and total.")
    ] = False,
    output: Annotated[
        list[Path] | None,
        output_option("Write .png, .pdf, .svg or an .html page. Default: ORIGIN-TARGET-YEAR.png."),
    ] = None,
    window: Annotated[bool, option("--show", "", OUTPUT, "Open a window to zoom in.")] = False,
    as_json: options.Json = False,
) -> None:
    """Draw a porkchop plot and print its best transfer.

    Give a year to have its opportunity framed, or give the dates yourself.

    porkchop plot earth mars 2026
    porkchop plot earth mars --depart 2026-09-01 2027-01-29 --tof 100 500
    porkchop plot earth mars 2026 --where dla=-28.5:28.5 --launch-period 21
    porkchop plot earth NEA.txt 2029 --name Apophis -o apophis.html
    porkchop plot saved.npz --panels -o page.pdf
    """
    from porkchop.model.quantities import QUANTITIES

    paths = _checked(output or [], panels, window)
    if panels and (picture.quantity or picture.lines or picture.levels):
        raise PorkchopError(
            "--panels draws its own four maps: leave out --quantity, --lines and --levels."
        )
    keywords = options.keywords(picture)
    drawn = QUANTITIES.get(keywords.get("quantity", ""))
    report = questions.answer(source, drawn.name if drawn and drawn.kind == "cost" else None)
    objective = report.grid.question.objective
    if not panels and objective.kind == "cost":
        keywords.setdefault("quantity", objective.name)
    keywords |= options.given(minimize=objective.name, period=report.period)
    if not paths and not window:
        paths = [_default_path(source, report.best)]

    pages = [path for path in paths if path.suffix.lower() == PAGE]
    pictures = [path for path in paths if path not in pages]

    def draw() -> "Axes":
        from porkchop.plots.panels import plot_panels

        if not panels:
            return report.grid.plot(**keywords, refine=questions.refine)
        return cast("Axes", plot_panels(report.grid, **keywords, refine=questions.refine).flat[0])

    # A window and a page refuse some grids that a picture takes, so they come first.
    if window and panels:
        draw()
    elif window:
        report.grid.explore(**keywords, show=False)
    for path in pages:
        from porkchop.plots.html import write_html

        # A page has no lines: its pointer reads out every quantity.
        write_html(report.grid, path, **{k: v for k, v in keywords.items() if k != "lines"})
    save_pictures(draw, pictures, display=window)
    show(replace(report, files=paths), as_json)
    if window:
        from matplotlib import pyplot

        pyplot.show()


def _checked(paths: list[Path], panels: bool, window: bool) -> list[Path]:
    from porkchop.plots.figure_files import FIGURE_SUFFIXES

    for path in paths or [Path("porkchop.png")] * (not window):
        if check_output(path, (*FIGURE_SUFFIXES, PAGE)).suffix.lower() == PAGE:
            require("plotly", "html", "An .html page")
            if panels:
                raise PorkchopError("A page switches among quantities itself: leave out --panels.")
    if window:
        _check_display()
    return paths


def _default_path(source: GridSource, best: "Transfer") -> Path:
    """Such as earth-mars-2026.png, in the current folder whatever the bodies are called."""
    from porkchop.text.values import LONGEST_NAME

    if source.target is None:
        return Path(f"{Path(source.origin).stem}.png")
    names = [name.lower()[:LONGEST_NAME] for name in (best.origin, best.target)]
    words = re.findall(r"[^\W_]+", " ".join([*names, str(best.depart.astype("datetime64[Y]"))]))
    return Path(f"{'-'.join(words)}.png")


def _check_display() -> None:
    import matplotlib as mpl
    from matplotlib.backends.registry import BackendFilter, backend_registry

    blind = backend_registry.list_builtin(BackendFilter.NON_INTERACTIVE)  # type: ignore[no-untyped-call]
    if mpl.get_backend().lower() in blind:
        raise PorkchopError(
            "--show needs a display, and Tk or Qt (pip install PySide6). Without them, "
            "-o map.html writes a page to explore."
        )
