"""`porkchop plot`: the porkchop plot, as a picture, a page or a window."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from porkchop.base.errors import PorkchopError, require
from porkchop.base.files import check_output
from porkchop.cli import options, parsing
from porkchop.cli.grids import Questions, Request
from porkchop.cli.output import show
from porkchop.cli.report import Report
from porkchop.cli.saving import save_pictures

PICTURE = "Picture"
PAGE = ".html"
LONGEST_NAME = 40  # Letters of a body's name that go into a file's.


@dataclass(frozen=True)
class Look:
    """What the picture shows."""

    quantity: Annotated[
        str | None,
        options.option("--quantity", "NAME", PICTURE, "What fills the map: c3, dv_total, dla..."),
    ] = None
    lines: Annotated[
        str | None,
        options.option("--lines", "NAME,...", PICTURE, "What to draw as labelled lines, or none."),
    ] = None
    levels: Annotated[
        str | None,
        options.option("--levels", "LEVEL,...", PICTURE, "The levels (9,10,12,15), or a count."),
    ] = None
    cmap: Annotated[
        str | None, options.option("--cmap", "NAME", PICTURE, "A Matplotlib colour map.")
    ] = None
    title: Annotated[str | None, options.option("--title", "TEXT", PICTURE, "The title.")] = None
    panels: Annotated[
        bool,
        options.option("--panels", None, PICTURE, "Four maps: C3, arrival speed, DLA and total."),
    ] = False

    def keywords(self) -> dict[str, Any]:
        """The options of `plot_grid` or `plot_panels`, checked as far as can be with no grid."""
        if self.panels and (self.quantity or self.lines or self.levels):
            raise PorkchopError(
                "--panels draws its own four maps: leave out --quantity, --lines and --levels."
            )
        lines = None
        if self.lines is not None:
            lines = (
                []
                if self.lines.lower() == "none"
                else parsing.quantity_names(self.lines, "--lines")
            )
        return options.given(
            quantity=self.quantity and parsing.quantity_name(self.quantity, "--quantity"),
            lines=lines,
            levels=self.levels and parsing.levels(self.levels),
            cmap=self.cmap,
            title=self.title,
        )


def command(
    *,
    request: Request,
    questions: Questions,
    look: Look,
    output: Annotated[
        list[Path] | None,
        options.output_option(
            "Write .png, .pdf, .svg, or an .html page to explore. Default: ORIGIN-TARGET-YEAR.png."
        ),
    ] = None,
    window: Annotated[
        bool,
        options.option("--show", None, options.OUTPUT, "Open a window to zoom, pan and click in."),
    ] = False,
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
    paths = _checked(output or [], look, window)
    questions.check()
    keywords = look.keywords()
    from porkchop.plots.charts.grid_chart import COSTS

    report = questions.answer(request.grid(), look.quantity if look.quantity in COSTS else None)
    if not look.panels and report.minimize in COSTS:
        keywords.setdefault("quantity", report.minimize)
    keywords |= options.given(minimize=report.minimize, period=report.period)
    if not paths and not window:
        paths = [_default_path(request, report)]

    pages = [path for path in paths if path.suffix.lower() == PAGE]
    pictures = [path for path in paths if path not in pages]

    def draw() -> Any:
        from porkchop.plots.panels import plot_panels

        if look.panels:
            return plot_panels(report.grid, **keywords, refine=questions.refine).flat[0].figure
        return report.grid.plot(**keywords, refine=questions.refine).figure

    # A window and a page refuse some grids that a picture takes, so they come first.
    if window and look.panels:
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


def _checked(paths: list[Path], look: Look, window: bool) -> list[Path]:
    from porkchop.plots.figure_files import FIGURE_SUFFIXES

    for path in paths or [Path("porkchop.png")] * (not window):
        if check_output(path, (*FIGURE_SUFFIXES, PAGE)).suffix.lower() == PAGE:
            require("plotly", "html", "An .html page")
            if look.panels:
                raise PorkchopError("A page switches among quantities itself: leave out --panels.")
    if window:
        _check_display()
    return paths


def _default_path(request: Request, report: Report) -> Path:
    """Such as earth-mars-2026.png, in the current folder whatever the bodies are called."""
    if request.target is None:
        return Path(f"{Path(request.origin).stem}.png")
    best = report.best
    names = [name.lower()[:LONGEST_NAME] for name in (best.origin, best.target)]
    words = re.findall(r"[^\W_]+", " ".join([*names, str(best.depart.astype("datetime64[Y]"))]))
    return Path(f"{'-'.join(words)}.png")


def _check_display() -> None:
    import matplotlib as mpl
    from matplotlib.backends.registry import BackendFilter, backend_registry

    registry: Any = backend_registry
    if mpl.get_backend().lower() in registry.list_builtin(BackendFilter.NON_INTERACTIVE):
        raise PorkchopError(
            "--show needs a display, and Tk or Qt (pip install PySide6). Without them, "
            "-o map.html writes a page to explore."
        )
