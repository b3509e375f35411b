"""`porkchop plot`: the porkchop plot, as a picture, a page or a window."""

import contextlib
import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import porkchop as pc
from porkchop.base.errors import PorkchopError, arg, refusal, require
from porkchop.base.files import check_output
from porkchop.cli import options, parsing
from porkchop.cli.output import print_result
from porkchop.cli.process import prepare_for_window
from porkchop.cli.saving import save_pictures
from porkchop.plots.figure_files import FIGURE_SUFFIXES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PAGE = ".html"

picture = partial(options.Option, heading="Picture")
LOOKS = (
    picture(
        "--quantity NAME",
        "The quantity to draw in colour, such as c3 or dla. A cost also becomes the default for "
        "--minimize. Default: the quantity that is minimised.",
        parsing.quantity,
    ),
    picture(
        "--lines NAME,...",
        "The quantities to draw as labelled contour lines, or 'none'. An .html page ignores this.",
        parsing.quantities,
    ),
    picture(
        "--levels LEVEL,...",
        "The contour levels of the colours (9,10,12,15), or their approximate number (8).",
        parsing.levels,
    ),
    picture("--cmap NAME", "The name of a Matplotlib colour map."),
    picture("--title TEXT", "The title. Default: the names of the two bodies."),
)
OPTIONS = (
    *options.GRID,
    *LOOKS,
    picture(
        "--panels",
        "Draw four maps on shared axes: C3, arrival excess speed, DLA and total delta-v.",
    ),
    options.output(
        "Write a picture (.png, .pdf, .svg) or an interactive page (.html). Repeat it for more. "
        "The default is a name such as earth-mars-2026.png, or tradeoff.png with --tradeoff."
    ),
    options.result(
        "--show",
        "Open a window that solves the visible dates again as you zoom. No file is written unless "
        "you give -o.",
    ),
    options.JSON,
)


def command(panels: bool, show: bool, json: bool, **asked: Any) -> None:
    """Draw a porkchop plot and print its best transfer.

    Give a year to see its launch opportunity, or give the dates with --depart.

    porkchop plot earth mars 2026
    porkchop plot earth mars --depart 2026-09-01 2027-01-29 --tof 100 500
    porkchop plot earth mars 2026 --where dla=-28.5:28.5 --launch-period 21
    porkchop plot earth NEA.txt 2030 --name Apophis --perturbed -o apophis.html
    porkchop plot earth mars 2028 --capture 400 --launcher vulcan-vc4 --isp 320
    porkchop plot earth mars 2028 --tradeoff tof dv_total
    porkchop plot saved.npz --panels -o page.pdf
    """
    from porkchop.cli.report import Report
    from porkchop.search.framing import for_picture

    if "tradeoff" in asked:
        _draw_tradeoff(asked | {"panels": panels or None, "show": show or None}, json)
        return
    for path in asked.get("output", [] if show else [Path("porkchop.png")]):
        if check_output(path, (*FIGURE_SUFFIXES, PAGE)).suffix.lower() == PAGE:
            require("plotly", "html", "An .html page")
            if panels:
                raise PorkchopError(
                    "An .html page has its own menu of quantities. Leave out --panels."
                )
    if show:
        _check_display()
        prepare_for_window()
    looks = {look.name: asked.pop(look.name) for look in LOOKS if look.name in asked}
    if panels and looks.keys() & {"quantity", "lines", "levels"}:
        raise PorkchopError(
            "--panels draws its own four maps: leave out --quantity, --lines and --levels."
        )
    with contextlib.nullcontext() if json else for_picture():  # JSON is read by programs.
        report = Report(**asked, shown=looks.get("quantity"))
    grid, objective = report.grid, report.grid.question.objective
    if not panels and objective.kind == "cost":
        looks.setdefault("quantity", objective.name)
    looks[grid.question.verb] = objective.name
    if report.period is not None:
        looks["period"] = report.period
    if not report.files and not show:
        report.files = [_default_path(asked, report.best)]

    def draw() -> "Axes":
        if not panels:
            return grid.plot(**looks, refine=asked["refine"])
        return cast("Axes", pc.plots.plot_panels(grid, **looks, refine=asked["refine"]).flat[0])

    # A window and a page refuse some grids that a picture takes, so they come first.
    if show and panels:
        draw()
    elif show:
        grid.explore(**looks, show=False)
    pages = [path for path in report.files if path.suffix.lower() == PAGE]
    for path in pages:
        pc.plots.write_html(grid, path, **looks, refine=asked["refine"])
    save_pictures(draw, [path for path in report.files if path not in pages], display=show)
    print_result(report, json)
    if show:
        from matplotlib import pyplot

        pyplot.show()


def _draw_tradeoff(asked: options.Keywords, json: bool) -> None:
    from porkchop.cli.report import report_tradeoff

    title = asked.pop("title", None)
    for name in ("panels", "show", *(look.name for look in LOOKS)):
        if asked.pop(name, None) is not None:
            raise refusal("{tradeoff} draws a curve, not a map: leave out {flag}.", flag=arg(name))
    for path in asked.setdefault("output", [Path("tradeoff.png")]):
        check_output(path, FIGURE_SUFFIXES)
    report_tradeoff(asked, json, title)


def _default_path(asked: options.Keywords, best: "pc.Transfer") -> Path:
    """Such as earth-mars-2026.png, in the current folder whatever the bodies are called."""
    from porkchop.text.values import LONGEST_NAME

    if "target" not in asked:
        return Path(f"{Path(asked['origin']).stem}.png")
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
