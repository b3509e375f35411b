"""Writing a figure to a file."""

import contextlib
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from porkchop.base.errors import muffled, warn
from porkchop.base.files import PathLike, check_output, replacing
from porkchop.base.threads import wait_at_fork

if TYPE_CHECKING:
    from matplotlib.figure import Figure, SubFigure

# With no date inside, and fixed SVG ids, the same figure always gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    ".pdf": {"CreationDate": None},
    ".svg": {"Date": None},
}
FIGURE_SUFFIXES = (".png", *_METADATA)
# Many journals refuse Matplotlib's default Type 3 fonts.
_SETTINGS: dict[str, Any] = {".pdf": {"pdf.fonttype": 42}, ".svg": {"svg.hashsalt": "porkchop"}}
_saving = wait_at_fork(threading.RLock())


def save_figure(figure: "Figure | SubFigure", path: PathLike, dpi: float = 150) -> None:
    """Save a figure as PNG, PDF or SVG.

    If saving fails, an existing file is not changed. The same figure always gives the same file.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure, such as ``grid.plot().figure``.
    path : str or path
        The file to write. Its suffix sets the format.
    dpi : float, default 150
        Dots per inch, for a PNG.

    Examples
    --------
    >>> import porkchop as pc
    >>> pc.plots.save_figure(pc.sweep("earth", "mars", 2026).plot().figure, "mars.pdf")
    """
    from porkchop.plots.png_file import png_bytes

    suffix = check_output(path, FIGURE_SUFFIXES).suffix.lower()
    with (
        replacing(path) as draft,
        _turn_to_save(suffix),
        muffled("Glyph .* missing from|Matplotlib currently does not support") as missing,
    ):
        if suffix == ".png":
            draft.write_bytes(png_bytes(figure.figure, dpi))
        else:
            figure.figure.savefig(draft, format=suffix[1:], dpi=dpi, metadata=_METADATA[suffix])
    if missing:
        warn(
            "The figure's font lacks some letters of a name, which show as boxes. "
            "Add a font that has them to Matplotlib's font.family setting."
        )


@contextlib.contextmanager
def _turn_to_save(suffix: str) -> Iterator[None]:
    """Matplotlib takes these settings only globally, so threads take turns.

    `rc_context` would put back every setting, and so undo what another thread set meanwhile.
    """
    from matplotlib import rcParams

    settings = _SETTINGS.get(suffix, {})
    with _saving:
        before = {name: rcParams[name] for name in settings}
        try:
            rcParams.update(settings)
            yield
        finally:
            rcParams.update(before)
