"""A map to zoom, pan and click in, which solves the dates in view again as they change."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseButton, MouseEvent, RendererBase
from matplotlib.colors import Colormap
from matplotlib.figure import Figure

from porkchop.base.aliases import Floats, Levels, Lines, Span
from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime
from porkchop.base.errors import PorkchopError, PorkchopWarning, muffled, warn
from porkchop.base.quantity import roman
from porkchop.model.quantities import Q
from porkchop.model.transfer import Transfer
from porkchop.plots.charts.chart import Chart
from porkchop.plots.charts.grid_chart import GridCharts
from porkchop.plots.charts.parts import MOST_CELLS, grid_in_view, nearest_cell, refuse_line
from porkchop.plots.drawing import style
from porkchop.plots.drawing.contour_map import ContourMap
from porkchop.plots.drawing.time_axes import coordinates
from porkchop.plots.paths import plot_transfer
from porkchop.search.grid import Grid
from porkchop.search.launch_period import LaunchPeriod
from porkchop.text import values as text
from porkchop_kernels.status import Status

CLICK_PIXELS = 4  # A press and release further apart than this are a drag.
WHEEL_ZOOM = 1.4  # For each notch.
READ_OUT = Q.c3, Q.vinf_arrive, Q.dv_total
HINT = "Scroll, or use the toolbar, to zoom and pan. Click for a transfer."
STILL = "This picture is not interactive. To explore it, install ipympl and run %matplotlib widget."
STATUS: style.Props = {"size": style.SMALL + 1, **style.AS_TYPED}
STATUS_INCHES = 0.2
RING: style.Props = {"ms": 15, "mfc": "none", "mew": 2, "zorder": 8}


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
    """The window that `Grid.explore` opens.

    Parameters
    ----------
    grid
        The transfers to explore.
    quantity, lines, minimize, levels, cmap, period, title, show
        As in `Grid.explore`.

    Attributes
    ----------
    figure : matplotlib.figure.Figure
        The whole window.
    ax : matplotlib.axes.Axes
        The map.
    grid : Grid
        The transfers that the map now shows.
    transfer : Transfer or None
        The selected transfer, whose path is drawn beside the map.

    Examples
    --------
    >>> import porkchop as pc
    >>> pc.sweep("earth", "mars", 2026).explore(show=False).transfer.type
    2
    """

    def __init__(
        self,
        grid: Grid,
        quantity: str | None,
        lines: Lines | None,
        minimize: object,
        levels: Levels | None,
        cmap: str | Colormap | None,
        period: int | LaunchPeriod | None,
        title: str | None,
        show: bool,
    ) -> None:
        refuse_line(grid, "explore")
        self._home = charts = GridCharts.read(grid, quantity, minimize)
        self._look = lines, levels, charts.track(period), title
        self._cmap, chart = style.read_cmap(cmap), charts.chart(*self._look)
        figure = pyplot.figure(FigureClass=_Window, figsize=(12.5, 6.6), layout="none")
        assert isinstance(figure, _Window)
        figure.subplots_adjust(left=0.085, right=0.985, bottom=0.23, top=0.9, wspace=0.24)
        axes: list[Axes] = list(figure.subplots(1, 2, width_ratios=(1.4, 1)))
        self.figure: Figure = figure
        self.ax, self._side = axes
        self.grid: Grid = grid
        self.transfer: Transfer | None = None
        usual = (quantity for quantity in READ_OUT if quantity.name in grid.quantities)
        self._shown = dict.fromkeys([chart.fill.quantity, charts.question.objective, *usual])
        foot = self._draw(chart) + STATUS_INCHES
        style.make_foot(figure, max(foot, figure.subplotpars.bottom * figure.get_figheight()))
        self._home_limits = self._limits()
        self._solved = self._home_limits, self._pixels()
        self._pressed_at: tuple[float, float] | None = None
        self._status = figure.text(0.008, 0.012, HINT, color=style.GREY, **STATUS)
        (self._ring,) = self.ax.plot([], [], "o", mec=style.SERIES[1], **RING)
        self._side.set_axis_off()
        if charts.bests:
            self._select(charts.bests[0])

        self.ax.format_coord = self._read_out  # type: ignore[method-assign]
        figure.catch_up = self._catch_up  # This also keeps the explorer alive with its window.
        figure.canvas.callbacks.connect("button_press_event", self._press)
        figure.canvas.callbacks.connect("button_release_event", self._release)
        figure.canvas.callbacks.connect("scroll_event", self._scroll)
        if figure.canvas.manager is not None:
            figure.canvas.manager.set_window_title(text.printable(chart.title))
        if show:
            if "inline" in pyplot.get_backend():
                warn(STILL)
            pyplot.show()

    def __repr__(self) -> str:
        return f"<Explorer of {text.printable(self.grid.mission.title, 80)}>"

    def _draw(self, chart: Chart) -> float:
        """Draw the map, with its legend below. Returns the inches that this needs."""
        self._map = drawn = ContourMap(self.ax, chart, self._cmap, key=False)
        self.ax.legend_ = None
        return style.key_under(self.ax, drawn.handles) if drawn.handles else 0.0

    def _limits(self) -> tuple[Span, Span]:
        return self.ax.get_xlim(), self.ax.get_ylim()

    def _pixels(self) -> tuple[int, int]:
        return round(self.ax.bbox.width), round(self.ax.bbox.height)

    def _seconds(self, *coordinate: float | Span) -> list[Floats]:
        """From the Axes' x and y to those of the grid's lattice."""
        epoch = -DAY * coordinates(to_datetime(0.0))  # Matplotlib's day zero, in seconds.
        x, y = np.multiply(coordinate, DAY)
        return [epoch + x, epoch + y if self.grid.tof_axis is None else y]

    def _catch_up(self) -> None:
        limits, pixels = view = self._limits(), self._pixels()
        if view == self._solved or self._pressed_at is not None:  # A drag stays smooth.
            return
        self._solved = view
        charts, status = self._home, HINT
        if limits != self._home_limits:
            try:
                (left, right), (low, high) = np.sort(self._seconds(*limits))
                grid = grid_in_view(charts.grid, (left, right), (low, high), pixels)
                # The first view has given the warnings, and each zoom would repeat them.
                with muffled("", PorkchopWarning):
                    charts = GridCharts(grid, charts.question, charts.shown, MOST_CELLS)
            except PorkchopError as error:
                self._status.set_text(text.printable(str(error), 170))
                return
            status = f"Solved {grid.shape[0]:,} × {grid.shape[1]:,} transfers for this view."
            if self._home.grid.bodies is None:
                status = (
                    "These are the saved transfers. To solve more, the bodies' files are needed."
                )
        self._status.set_text(status)
        if charts.grid is not self.grid:
            self.grid = charts.grid
            self._map.remove()
            self._draw(charts.chart(*self._look))
            self.ax.set(xlim=limits[0], ylim=limits[1])

    def _transfer_at(self, x: float, y: float) -> Transfer | None:
        """The map's own arc in the cell nearest to a point, or None if that is off the grid."""
        grid, point = self.grid, [float(at) for at in self._seconds(x, y)]
        axes = grid.lattice.depart, grid.lattice.second_axis
        for axis, at in zip(axes, point, strict=True):
            if not 1.5 * axis[0] - axis[1] / 2 <= at <= 1.5 * axis[-1] - axis[-2] / 2:
                return None
        data = grid[nearest_cell(axes, point)].data
        arcs = self._home.question.arcs(data.cells)
        return Transfer(replace(data, solutions=arcs.solutions.flatten()))

    def _read_out(self, x: float, y: float) -> str:
        if (transfer := self._transfer_at(x, y)) is None:
            return ""
        # Dates get as many digits as it takes to tell neighbouring cells apart.
        flight = 21 * np.diff(self.grid.lattice.depart).min() / DAY
        when = " to ".join(text.short_date(d, flight) for d in (transfer.depart, transfer.arrive))
        if transfer.status != Status.OK:
            return f"{when}\nNo transfer: {transfer.status.name.lower().replace('_', ' ')}"
        values = []
        for q in self._shown:
            (number,) = text.value_texts(q, np.array([transfer[q.name]]), commas=True)
            values.append(f"{text.short_label(q)} {text.with_unit(number, q.unit, short=True)}")
        lasts = text.duration_text(transfer.tof, short=True)
        return f"{when}, {lasts}, type {roman(transfer.type)}\n{', '.join(values)}"

    def _select(self, transfer: Transfer | None) -> None:
        if transfer is None or transfer.status != Status.OK:
            return
        self.transfer = transfer
        self._ring.set_data(*([float(coordinates(at))] for at in self._home.point(transfer)))
        self._side.clear()
        self._side.set_axis_on()
        plot_transfer(transfer, ax=self._side)

    def _press(self, event: MouseEvent) -> None:
        self._pressed_at = (event.x, event.y) if event.inaxes is self.ax else None

    def _release(self, event: MouseEvent) -> None:
        start, self._pressed_at = self._pressed_at, None
        if start is None:
            return
        still = np.hypot(event.x - start[0], event.y - start[1]) <= CLICK_PIXELS
        if still and event.button == MouseButton.LEFT and event.inaxes is self.ax:
            self._select(self._transfer_at(event.xdata or 0.0, event.ydata or 0.0))
        self.figure.canvas.draw_idle()

    def _scroll(self, event: MouseEvent) -> None:
        if event.inaxes != self.ax or event.key:  # With a key held, it is Matplotlib's own.
            return
        if (toolbar := self.figure.canvas.toolbar) is not None:
            toolbar.push_current()  # So that Home and Back undo it.
        factor = WHEEL_ZOOM ** -np.sign(event.step)
        pointer = np.array([[event.xdata], [event.ydata]])
        x, y = pointer + factor * (np.array(self._limits()) - pointer)
        self.ax.set(xlim=x, ylim=y)
        self.figure.canvas.draw_idle()
