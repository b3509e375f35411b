"""Writing a figure to a file."""

import warnings
from typing import TYPE_CHECKING, Any

from porkchop.base.errors import warn
from porkchop.base.files import PathLike, check_output, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure, SubFigure

# With no date inside, and fixed SVG ids, the same figure always gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {},
    ".pdf": {"CreationDate": None},
    ".svg": {"Date": None},
}
FIGURE_SUFFIXES = tuple(_METADATA)
# Many journals refuse Matplotlib's default Type 3 fonts.
_SETTINGS: Any = {"svg.hashsalt": "porkchop", "pdf.fonttype": 42}


def save_figure(figure: "Figure | SubFigure", path: PathLike, dpi: float = 150) -> None:
    """Write a PNG, PDF or SVG, by the suffix. If that fails, any earlier file is left whole."""
    import matplotlib as mpl

    suffix = check_output(path, FIGURE_SUFFIXES).suffix.lower()
    with (
        replacing(path) as draft,
        mpl.rc_context(_SETTINGS),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.filterwarnings("always", message="Glyph .* missing from")
        figure.figure.savefig(draft, format=suffix[1:], dpi=dpi, metadata=_METADATA[suffix])
    others = [warning for warning in caught if not str(warning.message).startswith("Glyph ")]
    for warning in others:
        warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
    if len(others) < len(caught):
        warn(
            "The figure's font lacks some letters of a name, which show as boxes. "
            "Add a font that has them to Matplotlib's font.family setting."
        )
