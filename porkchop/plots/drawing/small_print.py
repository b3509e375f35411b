"""The small line in which a figure states its assumptions, so that it can be read on its own."""

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from porkchop.plots.charts.captions import broken
from porkchop.plots.drawing import style

SIZE = 7.0  # Points.
LETTER = 0.53  # The usual width of a letter, as a share of the font's size.
LEADING = 1.25  # From one line to the next, likewise.
GAP = 4.0  # Points between the line and the frame.
SQUEEZE = 1.12  # Text that is too long by no more than this is set smaller, not broken.
COLOUR = "#555555"


def state_assumptions(owner: Axes | Figure, assumptions: str) -> Text:
    """Write `captions.assumptions` between an Axes and its title, or at the foot of a figure.

    Call it after setting the title, which it moves up.
    """
    figure = owner.figure
    letters = SQUEEZE * owner.bbox.width * 72 / figure.dpi / (SIZE * LETTER)
    lines = broken(style.drawable(assumptions), max(int(letters), 20))
    on_axes = isinstance(owner, Axes)
    frame = owner.transAxes if isinstance(owner, Axes) else owner.transFigure

    def raised(points: float) -> ScaledTranslation:
        return ScaledTranslation(0, points / 72, figure.dpi_scale_trans)

    look: style.Props = {"ha": "center", "va": "bottom", "size": SIZE, **style.AS_TYPED}
    line = _Fitted(0.5, int(on_axes), "\n".join(lines), color=COLOUR, gid="assumptions", **look)
    line.set(transform=frame + raised(GAP), clip_on=False, in_layout=not on_axes)
    owner.add_artist(line)
    if isinstance(owner, Axes) and lines:
        owner.title.set_transform(frame + raised(2 * GAP + 1 + len(lines) * SIZE * LEADING))
        line.set_in_layout(not owner.get_title())  # A title has kept the room for both.
    return line


class _Fitted(Text):
    """Text that shrinks to its owner's width, which is known only when it is drawn."""

    def draw(self, renderer: RendererBase) -> None:
        self.set_fontsize(SIZE)
        room = (self.axes or self.figure).bbox.width
        for _ in range(3):  # Letters are a whole number of pixels wide, so once may not do.
            if (width := self.get_window_extent(renderer).width) > room:
                self.set_fontsize(0.98 * float(self.get_fontsize()) * room / width)
        super().draw(renderer)
