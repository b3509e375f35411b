"""A map to zoom, pan and click in, which solves the dates in view again as they change."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.backend_bases import MouseButton, RendererBase
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime
from porkchop.base.errors import PorkchopError, warn
from porkchop.model.quantities import QUANTITIES, roman
from porkchop.model.transfer import Transfer
from porkchop.plots.charts import wording
from porkchop.plots.charts.captions import short_label
from porkchop.plots.charts.chart import Chart
from porkchop.plots.charts.grid_chart import Lines, chart_of
from porkchop.plots.charts.view import MOST_CELLS, Span, grid_in_view, refuse_line
from porkchop.plots.drawing import style
from porkchop.plots.drawing.contour_map import ContourMap
from porkchop.plots.drawing.time_axes import coordinates
from porkchop.plots.paths import plot_transfer
from porkchop.search.grid import Grid
from porkchop_kernels.status import Status

CLICK_PIXELS = 4  # A press and release further apart than this are a drag.
WHEEL_ZOOM = 1.4  # For each notch.
READ_OUT = ("c3", "vinf_arrive", "dv_total")
HINT = "Scroll, or use the toolbar, to zoom and pan. Click for a transfer."


def explore(
    grid: Grid,
    quantity: str | None = None,
    *,
    lines: Lines | None = None,
    minimize: str | None = None,
    levels: ArrayLike | None = None,
    cmap: str | Colormap | None = None,
    period: Any = None,
    title: str | None = None,
    show: bool = True,
) -> "Explorer":
    """Open the map beside a transfer's path. The options are those of `grid.plot`.

    Zooming or panning solves the dates in view at the screen's resolution, the toolbar reads out
    the cell under the pointer, and a click draws its transfer. In a notebook, first run
    `%matplotlib widget`. With `show=False`, `pyplot.show()` is left to the caller.

    >>> import porkchop as pc
    >>> explorer = pc.sweep("earth", "mars", 2026).explore(show=False)
    >>> str(explorer.transfer.depart)[:10]
    '2026-10-31'
    """
    refuse_line(grid, "explore")
    options: dict[str, Any] = {"lines": lines, "minimize": minimize, "levels": levels}
    chart = chart_of(grid, quantity, period=period, title=title, **options)

    def chart_in_view(part: Grid) -> Chart:
        fresh = chart_of(part, quantity, title=title, most=MOST_CELLS, **options)
        return replace(fresh, track=chart.track)

    names = list(dict.fromkeys([quantity or READ_OUT[0], *READ_OUT]))
    explorer = Explorer(grid, chart, chart_in_view, style.colour_map(chart.fill.scale, cmap), names)
    if show:
        if "inline" in pyplot.get_backend():
            warn("This picture is still: to explore, install ipympl and run %matplotlib widget.")
        pyplot.show()
    return explorer


class _Window(Figure):
    """A figure that catches up with its view just before it is drawn.

    Every zoom, pan, resize and toolbar button ends in one draw on every backend, however many
    times it set the limits, so no timer is needed.
    """

    catch_up: Callable[[], None] | None = None

    def draw(self, renderer: RendererBase) -> None:
        if self.catch_up is not None:
            self.catch_up()
        super().draw(renderer)


class Explorer:
    """`grid` is what the map on `ax` now shows, and `transfer` is what is drawn beside it."""

    def __init__(
        self,
        grid: Grid,
        chart: Chart,
        chart_in_view: Callable[[Grid], Chart],
        cmap: Colormap,
        read_out: list[str],
    ) -> None:
        figure = pyplot.figure(FigureClass=_Window, figsize=(12.5, 6.0), layout="none")
        assert isinstance(figure, _Window)
        margins = {"left": 0.085, "right": 0.985, "bottom": 0.16, "top": 0.93, "wspace": 0.24}
        self.figure: Figure = figure
        self.ax, self._side = figure.subplots(1, 2, width_ratios=(1.4, 1), gridspec_kw=margins)
        self.grid = grid
        self.transfer: Transfer | None = None
        self._home, self._chart_in_view = (grid, chart), chart_in_view
        self._cmap, self._names = cmap, read_out
        self._map = ContourMap(self.ax, chart, cmap)
        self._map.colorbar.ax.set_navigate(False)
        self._home_limits = self._limits()
        self._solved: tuple[Any, ...] = (self._home_limits, self._pixels())
        self._pressed_at: tuple[float, float] | None = None
        self._status = figure.text(
            0.008, 0.012, HINT, size=style.SMALL + 1, color=style.GREY, **style.AS_TYPED
        )
        (self._ring,) = self.ax.plot(
            [], [], "o", ms=15, mfc="none", mec=style.SERIES[1], mew=2, zorder=8
        )
        self._side.set_axis_off()
        for best in chart.marks[:1]:
            self._select(float(coordinates(best.x)), float(coordinates(best.y)))

        self.ax.format_coord = self._read_out
        figure.catch_up = self._catch_up  # This also keeps the explorer alive with its window.
        figure.canvas.mpl_connect("button_press_event", self._press)
        figure.canvas.mpl_connect("button_release_event", self._release)
        figure.canvas.mpl_connect("scroll_event", self._scroll)
        if figure.canvas.manager is not None:
            figure.canvas.manager.set_window_title(chart.title)

    def __repr__(self) -> str:
        return f"<Explorer of {wording.plain(self.grid.mission.title, 80)}>"

    def _limits(self) -> tuple[Span, Span]:
        return self.ax.get_xbound(), self.ax.get_ybound()

    def _pixels(self) -> tuple[int, int]:
        return round(self.ax.bbox.width), round(self.ax.bbox.height)

    def _seconds(self, x: ArrayLike, y: ArrayLike) -> tuple[Any, Any]:
        """From the Axes' coordinates to those of the grid's lattice."""
        epoch = -DAY * coordinates(to_datetime(0.0))  # Matplotlib's day zero, in seconds.
        origin = epoch if self.grid.tof_axis is None else 0.0
        return epoch + np.multiply(x, DAY), origin + np.multiply(y, DAY)

    def _catch_up(self) -> None:
        limits, pixels = view = self._limits(), self._pixels()
        if view == self._solved or self._pressed_at is not None:  # A drag stays smooth.
            return
        self._solved = view
        grid, chart = self._home
        status = HINT
        if limits != self._home_limits:
            try:
                grid = grid_in_view(grid, *self._seconds(*limits), pixels)
                chart = self._chart_in_view(grid)
            except PorkchopError as error:
                self._status.set_text(wording.plain(str(error), 170))
                return
            status = f"Solved {grid.shape[0]:,} × {grid.shape[1]:,} transfers for this view."
            if self._home[0].bodies is None:
                status = "These are the saved cells: the bodies are not at hand to solve more."
        self._status.set_text(status)
        if grid is not self.grid:
            self.grid = grid
            self._map.remove()
            self._map = ContourMap(self.ax, chart, self._cmap, limits=False)
            self._map.colorbar.ax.set_navigate(False)

    def _cell(self, x: float, y: float) -> tuple[int, int] | None:
        """The cell nearest to a point, or None if that is off the grid."""
        axes = self.grid.lattice.depart, self.grid.lattice.second_axis
        found = []
        for axis, value in zip(axes, self._seconds(x, y), strict=True):
            if (
                not axis[0] - (axis[1] - axis[0]) / 2
                <= value
                <= axis[-1] + (axis[-1] - axis[-2]) / 2
            ):
                return None
            found.append(int(np.abs(axis - value).argmin()))
        return found[0], found[1]

    def _read_out(self, x: float, y: float) -> str:
        if (cell := self._cell(x, y)) is None:
            return ""
        transfer = self.grid[cell]
        # Dates get as many digits as it takes to tell neighbouring cells apart.
        step = np.diff(self.grid.lattice.depart).min() / DAY
        when = " to ".join(
            wording.date(end, 21 * step) for end in (transfer.depart, transfer.arrive)
        )
        if transfer.status != Status.OK:
            return f"{when}\nNo transfer: {transfer.status.name.lower().replace('_', ' ')}"
        values = [
            f"{short_label(q)} {wording.with_unit(q.text(transfer[q.name]), q.unit)}"
            for q in map(QUANTITIES.__getitem__, self._names)
        ]
        flight = f"{wording.duration(transfer.tof)}, type {roman(transfer.type)}"
        return f"{when}, {flight}\n{', '.join(values)}"

    def _select(self, x: float, y: float) -> None:
        cell = self._cell(x, y)
        if cell is None or self.grid.status[cell] != Status.OK:
            return
        self.transfer = transfer = self.grid[cell]
        height = coordinates(transfer.arrive) if self.grid.tof_axis is None else transfer.tof
        self._ring.set_data([float(coordinates(transfer.depart))], [float(height)])
        self._side.clear()
        self._side.set_axis_on()
        plot_transfer(transfer, ax=self._side)

    def _press(self, event: Any) -> None:
        self._pressed_at = (event.x, event.y) if event.inaxes is self.ax else None

    def _release(self, event: Any) -> None:
        start, self._pressed_at = self._pressed_at, None
        if start is None:
            return
        still = np.hypot(event.x - start[0], event.y - start[1]) <= CLICK_PIXELS
        if still and event.button == MouseButton.LEFT and event.inaxes is self.ax:
            self._select(event.xdata, event.ydata)
        self.figure.canvas.draw_idle()

    def _scroll(self, event: Any) -> None:
        if event.inaxes is not self.ax or event.key:  # With a key held, it is Matplotlib's own.
            return
        if (toolbar := self.figure.canvas.toolbar) is not None:
            toolbar.push_current()  # So that Home and Back undo it.
        factor = WHEEL_ZOOM ** -np.sign(event.step)
        pointer = np.array([[event.xdata], [event.ydata]])
        x, y = pointer + factor * (np.array(self._limits()) - pointer)
        self.ax.set(xlim=x, ylim=y)
        self.figure.canvas.draw_idle()
