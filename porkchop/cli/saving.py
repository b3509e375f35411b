"""`-o` for any result that has `save` and `plot`, checked before the work."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

import porkchop as pc
from porkchop.base.files import check_output
from porkchop.cli.process import import_pyplot
from porkchop.plots.figure_files import FIGURE_SUFFIXES, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Saveable: TypeAlias = "pc.Table[object] | pc.Transfer | pc.Tour"


def saver(paths: Sequence[Path], title: str | None = None) -> Callable[[Saveable], None]:
    """Check where results will go, and return the function that writes one to each path.

    Of a table, a file that holds one trajectory gets the best row.
    """
    if not paths:
        return lambda result: None
    from porkchop.io.save import TABLE_WRITERS, TRAJECTORY_WRITERS, check_format, trajectory_format

    formats = *TABLE_WRITERS, *TRAJECTORY_WRITERS
    checked = [check_output(path, (*formats, *FIGURE_SUFFIXES)) for path in paths]
    pictures = [path for path in checked if path.suffix.lower() in FIGURE_SUFFIXES]
    tables = [path for path in checked if path not in pictures]
    for path in tables:
        check_format(path, formats)

    def save(result: Saveable) -> None:
        save_pictures(lambda: result.plot(title=title), pictures)
        for path in tables:
            if isinstance(result, pc.Table) and trajectory_format(path):
                cast(Saveable, result.best()).save(path)
            else:
                result.save(path)

    return save


def save_pictures(draw: Callable[[], "Axes"], paths: Sequence[Path], display: bool = False) -> None:
    """Draw a figure once and write it to each path. Without `display`, none is looked for."""
    if not paths:
        return
    import_pyplot()
    from matplotlib import pyplot

    if not display:
        pyplot.switch_backend("agg")
    figure = draw().figure.figure
    try:
        for path in paths:
            save_figure(figure, path)
    finally:
        pyplot.close(figure)
