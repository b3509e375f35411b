"""A solved grid of transfers, and the questions that it answers."""

from __future__ import annotations

import copy
import math
import numbers
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from porkchop.base.aliases import (
    Array,
    Dates,
    Floats,
    HasArray,
    Json,
    Levels,
    LimitLike,
    Lines,
    Mask,
    Objective,
)
from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime
from porkchop.base.errors import Message, PorkchopError, say, warn
from porkchop.base.files import PathLike
from porkchop.base.memory import require_memory
from porkchop.model.assign import assigned
from porkchop.model.cells import CHEAPEST, Cells, Solutions, Solved
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Bodies, Mission
from porkchop.model.own_quantities import from_array, read_objective
from porkchop.model.quantities import (
    OwnQuantity,
    Q,
    Quantities,
    arc_objective,
    available,
    find_limited,
    find_quantity,
)
from porkchop.model.question import CLEAR, Question, choose, meets
from porkchop.model.states import recover_bodies
from porkchop.model.table import Tradeoff
from porkchop.model.transfer import Transfer, transfer_between
from porkchop.search.launch_period import LaunchPeriod, find_launch_period
from porkchop.search.minimise import Search
from porkchop.search.outside import ChosenSpans
from porkchop.search.refine import polish
from porkchop.search.shortlist import best_of_all, is_slow
from porkchop.search.tradeoffs import find_tradeoff
from porkchop.text.printout import Printable, Printout
from porkchop.text.values import duration_text, format_date, limits_text, span_text, value_text
from porkchop_kernels.status import OK

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap
    from pandas import DataFrame
    from xarray import Dataset

    from porkchop.plots.explorer import Explorer

Result = TypeVar("Result")


@dataclass
class LimitCache:
    """What depends on a grid's limits. It is computed when first needed, and copies share it."""

    solved: Solved | None = None
    solutions: Solutions | None = None  # Only where they differ from the kernel's own choice.
    mask: Mask | None = None


class Grid(Quantities, Printable):
    """Transfers for many pairs of dates, as ``sweep`` and ``load`` return them.

    There is a row for each departure, and a column for each arrival date or flight time. Each
    quantity is a read-only array, such as ``grid.dla`` or ``grid["dla"]``, which is computed when
    it is first read. ``grid[i, j]`` is the ``Transfer`` of one cell.

    Attributes
    ----------
    provenance
        For a loaded grid, the ``sources`` and ``versions`` that made it. Otherwise it is empty.

    Notes
    -----
    In a cell with no transfer, a float is NaN, a flag is False, ``type`` is 0 and ``revs`` is -1.

    If a cell has several solutions, the arrays hold the one with the lowest ``dv_total``, or the
    highest mass with a launcher, among those within the limits. ``best`` looks at all solutions, so
    ``grid.best("c3").c3`` can be lower than every value of ``grid.c3``.

    Examples
    --------
    >>> import porkchop as pc
    >>> grid = pc.sweep("earth", "mars", ("2026-09-01", "2027-01-29"), tof=(100, 500), step=1)
    >>> grid.c3.shape
    (151, 401)
    >>> round(grid.where(dla=(-28.5, 28.5), type="II").best("c3").c3, 4)
    9.1835
    """

    def __init__(
        self,
        mission: Mission,
        lattice: Lattice,
        solved: Solved | None = None,
        bodies: Bodies | None = None,
        question: Question | None = None,
        chosen: ChosenSpans | None = None,
        *,
        cheapest_only: bool = False,
        threads: int | None = None,
        progress: bool | None = None,
    ) -> None:
        """Solve the lattice, unless `solved` brings its c3, vinf_arrive and status.

        Each cell takes the solution of lowest `dv_total`, or highest mass, that meets the limits
        and stays above the surface. With `cheapest_only`, as in version 1 of a saved grid, the
        limits and the surface are ignored in that choice.
        """
        self.mission, self.lattice, self.cheapest_only = mission, lattice, cheapest_only
        self.question = question or Question.read(mission)
        self.chosen = chosen or ChosenSpans(self.question)
        self.provenance: Json = {}  # What made the file that it was loaded from.
        # A bar that was asked for belongs to the sweep; later work shows one only if it is slow.
        self._search = Search(mission, lattice, bodies, threads, progress and None)
        self._kept = LimitCache()
        self._fields: dict[str, Array] = {}
        self._settle(solved, progress)

    @property
    def shape(self) -> tuple[int, int]:
        """The number of departures, and the number of arrival dates or flight times."""
        return self.lattice.shape

    @property
    def depart(self) -> Dates:
        """The departure date of each row, as datetime64 in TDB."""
        return self["depart"]

    @property
    def arrive(self) -> Dates:
        """The arrival date (TDB) of each column, or of each cell in a grid of flight times."""
        return self["arrive"]

    @property
    def tof_axis(self) -> Floats | None:
        """The flight time of each column in days, or None in a grid of arrival dates."""
        return None if self.lattice.tof is None else self.lattice.tof / DAY

    @property
    def status(self) -> NDArray[np.uint8]:
        """The ``Status`` code of each cell, which is 0 or says why it has no transfer."""
        return self._settled().status

    @property
    def quantities(self) -> list[str]:
        """The names of the quantities that this grid has."""
        return available(self.mission)

    @property
    def mask(self) -> Mask:
        """True for each cell that has a transfer within the limits."""
        if (kept := self._kept).mask is None:
            limits = self.question.limits
            kept.mask = self._fill(lambda cells: meets(cells, limits), np.bool_)
        return kept.mask

    @cached_property
    def bodies(self) -> Bodies | None:
        """The origin and target as bodies, or None if only their saved states are known."""
        lattice = self.lattice
        return self._search.bodies or recover_bodies(self.mission, lattice.origins, lattice.targets)

    def where(self, **limits: LimitLike) -> Grid:
        """Return the same grid with more limits.

        ``mask``, ``best``, ``launch_period`` and ``tradeoff`` then use only the transfers within
        the limits, and ``plot`` hatches the others. Calls can be chained.

        Parameters
        ----------
        **limits
            Each keyword is a quantity, ``depart`` or ``arrive``. Numbers are in that quantity's
            unit, and astropy quantities are converted. A limit is one of:

            - a range with both ends included, as in ``c3=(10, 20)``;
            - a range with None for an open end, as in ``tof=(None, "1y")``;
            - a value or a set of values, as in ``type="II"``, ``type=2`` or ``revs={0, 2}``;
            - a range of right ascension through zero, as in ``rla=(350, 10)``;
            - dates or a year, as in ``depart=("2026-11-01", None)`` or ``arrive=2027``.

        Returns
        -------
        Grid
            A new grid. The original does not change.

        Raises
        ------
        PorkchopError
            If no transfer meets the limits. The message names the limit and the nearest value.

        Examples
        --------
        >>> import porkchop as pc
        >>> grid = pc.sweep("earth", "mars", 2026).where(dla=(-28.5, 28.5), type="I")
        >>> grid.best().type
        1
        """
        return self.asking(where=limits)

    def assign(self, /, **quantities: Objective | HasArray) -> Grid:
        """Return the same grid with quantities of your own, which then work like any other.

        Parameters
        ----------
        **quantities
            Each keyword is a new name. Its value is a formula such as ``"c3 + vinf_arrive**2"``, a
            function such as ``lambda t: t.c3 + t.vinf_arrive**2``, or an array of the grid's shape.
            Each may use the quantities assigned before it.

        Returns
        -------
        Grid
            A new grid. The original does not change.

        Notes
        -----
        An array has no values between the grid's dates, so it cannot be refined. A saved grid keeps
        a formula as a formula, and a function as the array of its values.

        Examples
        --------
        >>> import porkchop as pc
        >>> grid = pc.sweep("earth", "mars", 2026).assign(both="c3 + vinf_arrive**2")
        >>> round(grid.best("both").both, 2)
        15.86
        """

        def of_array(name: str, values: object) -> OwnQuantity:
            return from_array(name, values, self.lattice, self.solutions())

        used = [each.name for q in (self.question, self.chosen.question) for each in q.quantities]
        middle = self.shape[0] // 2
        sample = self.cells(slice(middle, middle + 1))
        return self._with(assigned(self.mission, quantities, used, sample, of_array))

    def asking(
        self, minimize: object = None, where: object = None, maximize: object = None
    ) -> Grid:
        """The same grid, for another objective or with more limits."""
        question = self.question.asking(self.mission, minimize, where, maximize)
        grid = self._with(question.applied_to(self.mission))
        grid.question = question
        if narrower := question.limits != self.question.limits:
            grid._kept = replace(self._kept, mask=None)
            if len(self.mission.solutions) > 1:
                grid._kept, grid._fields, grid.cheapest_only = LimitCache(), {}, False
        if where is not None and not ((narrower and grid._met_in_middle()) or grid.mask.any()):
            raise grid._why_none(question)
        return grid

    def best(
        self,
        name: Objective | None = None,
        *,
        minimize: Objective | None = None,
        maximize: Objective | None = None,
        type: int | str | None = None,
        refine: bool = False,
    ) -> Transfer:
        """Find the best transfer within the grid's limits.

        Every solution of every cell is considered, except those that pass below the central body's
        surface or only follow the origin's own orbit.

        Parameters
        ----------
        name
            The objective, as a quantity's name, a formula or a function. The default is the
            objective of the sweep. Lowest is best, except for a mass or a quantity that the sweep
            maximised.
        minimize, maximize
            In place of `name`, an objective to make lowest or highest.
        type
            Consider only this trajectory type, such as ``2`` or ``"II"``.
        refine
            True improves the result by searching between the grid's dates. The result stays within
            the limits and the grid's spans, and is never worse.

        Returns
        -------
        Transfer
            The best transfer. If it lies on a border of the grid, its ``edge`` names that border.

        Raises
        ------
        PorkchopError
            If no transfer meets the limits.

        Warns
        -----
        PorkchopWarning
            If the grid's dates were chosen for another objective or other limits, and a transfer
            more than 1% better lies outside them.

        Examples
        --------
        >>> import porkchop as pc
        >>> best = pc.sweep("earth", "mars", 2026).best("c3")
        >>> round(best.c3, 1), best.type
        (9.2, 2)
        """
        question = self._for(name, minimize, maximize).asking(self.mission, where={"type": type})
        return self.answer(question, refine)[0]

    def best_per_type(
        self,
        name: Objective | None = None,
        *,
        minimize: Objective | None = None,
        maximize: Objective | None = None,
        refine: bool = False,
    ) -> dict[int, Transfer]:
        """Find the best transfer of each trajectory type.

        Parameters
        ----------
        name, minimize, maximize, refine
            As in ``Grid.best``.

        Returns
        -------
        dict
            The best ``Transfer`` for the number of each type that has one, as ``{1: ..., 2: ...}``.

        Examples
        --------
        >>> import porkchop as pc
        >>> list(pc.sweep("earth", "mars", 2026).best_per_type("c3"))
        [1, 2]
        """
        question = self._for(name, minimize, maximize).each_type
        return {best.type: best for best in self.answer(question, refine)}

    def tradeoff(self, x: str, y: str) -> Tradeoff[Transfer]:
        """Find the trade-off (Pareto front) between two quantities.

        A transfer is on the front if no other is better in one quantity and at least as good in the
        other. Every solution within the limits is considered.

        Parameters
        ----------
        x, y
            Each is a quantity's name, a formula, ``"depart"`` or ``"arrive"``. Lower or earlier is
            better, except for a mass or a quantity that the sweep maximised.

        Returns
        -------
        Table
            The transfers on the front, from the best `x` to the best `y`. Its ``plot`` draws `y`
            against `x`.

        Examples
        --------
        >>> import porkchop as pc
        >>> grid = pc.sweep("earth", "mars", ("2026-09-01", "2027-01-29"), tof=(150, 350), step=50)
        >>> grid.tradeoff("tof", "dv_total")["tof"]
        array([150., 200., 250., 300.])
        """
        first, second = (find_limited(name, self.mission) for name in (x, y))
        return find_tradeoff(self.search(), self.question, first, second)

    def launch_period(
        self,
        days: int = 21,
        minimize: Objective | None = None,
        *,
        maximize: Objective | None = None,
        arrival: Literal["free", "fixed"] = "free",
    ) -> LaunchPeriod:
        """Find the best launch period, which is the run of launch days whose worst day is best.

        Every day meets the grid's limits. If the grid's departures are not one day apart, it is
        solved again on daily dates.

        Parameters
        ----------
        days
            The number of consecutive launch days. The default is 21.
        minimize, maximize
            The objective, as a quantity's name, a formula or a function. The default is the
            objective of the sweep.
        arrival
            With ``"free"``, the default, each day has its own best arrival date. With ``"fixed"``,
            all days share one arrival date.

        Returns
        -------
        LaunchPeriod
            A table with a row for each day.

        Raises
        ------
        PorkchopError
            If no period of this length meets the limits. The message gives the longest that does.

        Examples
        --------
        >>> import porkchop as pc
        >>> grid = pc.sweep("emb", "mars", ("2026-09-01", "2027-01-29"), tof=(100, 500), step=1)
        >>> period = grid.launch_period(days=21, minimize="c3")
        >>> str(period.opens)[:10], str(period.closes)[:10], round(period.worst, 4)
        ('2026-10-20', '2026-11-09', 9.9372)
        """
        question = self._for(None, minimize, maximize)
        search = replace(self.search(question), bodies=self.bodies)
        period = find_launch_period(search, question, days, arrival)
        if better := self.chosen.better_period(search, question, period):
            warn(better)
        return period

    def plot(
        self,
        quantity: str | None = None,
        *,
        lines: Lines | None = None,
        minimize: Objective | None = None,
        maximize: Objective | None = None,
        refine: bool = False,
        ax: Axes | None = None,
        levels: Levels | None = None,
        cmap: str | Colormap | None = None,
        period: int | LaunchPeriod | None = None,
        title: str | None = None,
    ) -> Axes:
        """Draw the porkchop plot, and mark the best transfer of each trajectory type.

        A grid with only one row or column is drawn as a curve.

        Parameters
        ----------
        quantity
            The quantity to draw in colour. The default is the objective of the sweep.
        lines
            The quantities to draw as labelled contour lines. Give their names, a dict from names to
            levels, or ``[]`` for none. By default the flight time is drawn, with the arrival excess
            speed over C3, nothing more over ``dv_total``, and the cost over any other quantity.
        minimize, maximize
            The quantity, formula or function that chooses each cell's solution, the marked
            transfers and the launch period. The default is `quantity` if that is a cost, such as
            C3, a speed or a Δv, and otherwise the objective of the sweep.
        refine
            True marks the transfers of ``best_per_type(refine=True)``, between the grid's dates.
        ax
            The Matplotlib Axes to draw on. By default a new figure is made.
        levels
            The contour levels of `quantity` in increasing order, or their approximate number. The
            default is about 10, chosen to show the region near the minimum.
        cmap
            A Matplotlib colour map or its name. The default depends on the quantity.
        period
            A launch period to draw, as a ``LaunchPeriod`` or a length in days.
        title
            The title, or ``""`` for none. The default is the names of the two bodies.

        Returns
        -------
        matplotlib.axes.Axes
            The Axes that were drawn on.

        Examples
        --------
        >>> import porkchop as pc
        >>> pc.sweep("earth", "mars", 2026).plot("c3", lines=["dla", "tof"]).get_title()
        'Earth to Mars'
        """
        from porkchop.plots.charts.grid_chart import GridCharts
        from porkchop.plots.drawing.contour_map import plot_chart

        objective = read_objective(self.mission, minimize, maximize)
        charts = GridCharts.read(self, quantity, objective, refine=refine)
        chart = charts.chart(lines, levels, charts.track(period), title)
        charts.refuse_blank(chart)
        return plot_chart(chart, ax, cmap)

    def explore(
        self,
        quantity: str | None = None,
        *,
        lines: Lines | None = None,
        minimize: Objective | None = None,
        maximize: Objective | None = None,
        levels: Levels | None = None,
        cmap: str | Colormap | None = None,
        period: int | LaunchPeriod | None = None,
        title: str | None = None,
        show: bool = True,
    ) -> Explorer:
        """Open the plot in a window that solves the visible dates again as you zoom and pan.

        The grid needs at least two points on each axis.

        Parameters
        ----------
        quantity, lines, minimize, maximize, levels, cmap, period, title
            As in ``Grid.plot``.
        show
            True, the default, shows the window. False only prepares it.

        Returns
        -------
        Explorer
            The window, with its ``figure`` and ``ax``, the ``grid`` that it now shows, and the
            selected ``transfer``.

        Examples
        --------
        >>> import porkchop as pc
        >>> grid = pc.sweep("earth", "mars", 2026)
        >>> window = grid.explore("c3")  # doctest: +SKIP
        """
        from porkchop.plots.explorer import Explorer

        objective = read_objective(self.mission, minimize, maximize)
        return Explorer(self, quantity, lines, objective, levels, cmap, period, title, show)

    def save(self, path: PathLike, quantities: Sequence[str] | None = None) -> None:
        """Write the grid to a file.

        Parameters
        ----------
        path
            The file. Its suffix chooses the format: ``.npz``, which ``load`` can read, ``.csv``,
            ``.nc`` or ``.parquet``. The last two need the ``data`` extra.
        quantities
            The names of the quantities to write. The default is all. Leave it out for ``.npz``,
            which always keeps every quantity.

        Raises
        ------
        PorkchopError
            If the file cannot be written. An existing file is then left unchanged.

        Examples
        --------
        >>> import porkchop as pc
        >>> grid = pc.sweep("earth", "mars", 2026)
        >>> grid.save("mars.npz")
        >>> grid.save("mars.csv", quantities=["c3", "dla"])
        """
        from porkchop.io.save import save_grid

        save_grid(self, path, quantities)

    def to_xarray(self, quantities: Sequence[str] | None = None) -> Dataset:
        """Convert the grid to an xarray Dataset. This needs the ``data`` extra.

        Parameters
        ----------
        quantities
            The names of the quantities to include. The default is all.

        Returns
        -------
        xarray.Dataset
            A variable for each quantity on the grid's two axes, with its unit in ``attrs``.

        Examples
        --------
        >>> import porkchop as pc
        >>> grid = pc.sweep("earth", "mars", 2026)
        >>> grid.to_xarray().c3.attrs["units"]
        'km^2/s^2'
        """
        from porkchop.io.fields import grid_to_xarray

        return grid_to_xarray(self, quantities)

    def to_pandas(self, quantities: Sequence[str] | None = None) -> DataFrame:
        """Convert the grid to a pandas DataFrame. This needs the ``data`` extra.

        Parameters
        ----------
        quantities
            The names of the quantities to include. The default is all.

        Returns
        -------
        pandas.DataFrame
            A row for each cell, in order of departure. The units are in ``attrs["units"]``.

        Examples
        --------
        >>> import porkchop as pc
        >>> grid = pc.sweep("earth", "mars", 2026)
        >>> list(grid.to_pandas(["c3", "dla"]))
        ['depart', 'arrive', 'c3', 'dla', 'status', 'feasible']
        """
        from porkchop.io.fields import grid_to_pandas

        return grid_to_pandas(self, quantities)

    def cells(self, tile: slice) -> Cells:
        """Some rows, from which any quantity can be read without storing it for the whole grid."""
        cells = self.lattice.cells(self.mission, tile, solved := self._settled().part(tile))
        return cells if self._solutions is None else cells.on(self._solutions[tile], solved)

    def map(
        self, work: Callable[[Cells, slice], Result], label: str = "Computing"
    ) -> Iterator[Result]:
        """Yield `work(cells, rows)` for each tile in order, on the sweep's threads."""
        self._settled()  # Here, and not on each thread.
        return self._search.map(lambda tile: work(self.cells(tile), tile), label)

    def solutions(self) -> Solutions | None:
        """The solution that each cell's values belong to, if the cells have several."""
        if self._solutions is not None or len(self.mission.solutions) == 1:
            return self._solutions
        return self._fill(lambda cells: cells.solutions, np.int32)

    def search(self, question: Question | None = None) -> Search:
        """The search of this grid, which reuses the stored values where it can.

        Its transfers have the quantities of the `question`, if that is not the grid's own.
        """
        search, limits = self._unmasked(question or self.question), self.question.limits
        if self._chooses_arcs or not limits:
            return search
        return replace(search, mask=self.mask, masked=limits)

    @overload
    def __getitem__(self, key: str) -> Array: ...
    @overload
    def __getitem__(self, key: tuple[int | np.intp, int | np.intp]) -> Transfer: ...
    def __getitem__(self, key: str | tuple[int | np.intp, int | np.intp]) -> Array | Transfer:
        if isinstance(key, tuple):
            if len(key) != 2 or not all(isinstance(index, numbers.Integral) for index in key):
                raise PorkchopError(
                    "grid[i, j] takes two whole numbers and gives one cell. For many cells, slice "
                    "a quantity, as in grid.c3[:5]."
                )
            (row, column), (rows, columns) = key, self.shape
            if not (-rows <= row < rows and -columns <= column < columns):
                raise IndexError(
                    f"There is no cell [{row}, {column}] in a grid of {rows} × {columns}."
                )
            solution = CHEAPEST if self._solutions is None else int(self._solutions[row, column])
            states = self.lattice.states(int(row), int(column) % columns)
            paths = self.lattice.paths_at(self.mission, np.array([row]), np.array([column]))
            return transfer_between(self.mission, self._search.bodies, *states, solution, paths)
        if not isinstance(key, str) or key not in self._fields:
            field = self._compute(key)
            if not key.isidentifier():  # A formula is not kept: the names in it may be given anew.
                return field
            self._fields[key] = field
        return self._fields[key]

    def __getstate__(self) -> Json:
        # The bodies may hold open files, so they stay behind.
        state = {name: value for name, value in vars(self).items() if name != "bodies"}
        return state | {"_search": replace(self._search, bodies=None)}

    def __setstate__(self, state: Json) -> None:
        vars(self).update(state)
        for array in (*self._fields.values(), *(self._kept.solved or ())):
            _frozen(array)

    def __copy__(self) -> Grid:
        twin = object.__new__(Grid)
        vars(twin).update(vars(self))
        return twin

    def printout(self) -> Printout:
        def dates(axis: Floats) -> str:
            return f"{span_text(map(format_date, axis[[0, -1]]))} TDB"

        lines = [("Depart", dates(self.lattice.depart))]
        if (days := self.tof_axis) is None:
            lines.append(("Arrive", dates(self.lattice.second_axis)))
        else:
            lines.append((Q.tof.label, duration_text(days[0], days[-1])))
        if unsolved := np.count_nonzero(self.status != OK):
            lines.append(("No transfer", f"{unsolved:,} cells"))
        if limits := self.question.limits:
            lines.append(("Where", f"{limits_text(limits)} ({self.mask.sum():,} cells)"))
        search, objective = replace(self.search(), quiet=True), self.question.objective
        notes = list(self.chosen.notes)
        if (winner := search.best(self.question)).size:
            best = Transfer(search.columns(winner))
            notes += best.data.cautions()
            value = value_text(objective, best[objective.name])
            when = f"{format_date(best.depart)} to {format_date(best.arrive)}"
            label = f"{objective.superlative.capitalize()} {objective.name}"
            lines.append((label, f"{value}, {when}{', on the edge' if best.edge else ''}"))
        title = f"{self.mission.title}, {self.shape[0]:,} × {self.shape[1]:,} grid"
        return Printout.listing(title, lines, notes)

    def _with(self, mission: Mission) -> Grid:
        """A copy whose mission has different user-defined quantities."""
        grid = copy.copy(self)
        if mission is not self.mission:
            grid.mission, grid._search = mission, replace(self._search, mission=mission)
            changed = {each.name for each in {*mission.own} ^ {*self.mission.own}}
            grid._fields = {k: field for k, field in self._fields.items() if k not in changed}
        return grid

    def _for(self, name: object, minimize: object, maximize: object) -> Question:
        """The grid's question, for the objective that one of these gives."""
        if name is not None:
            if minimize is not None or maximize is not None:
                raise PorkchopError("Give one of name, minimize and maximize, not several.")
            minimize = find_quantity(name, self.mission) if isinstance(name, str) else name
        return self.question.asking(self.mission, minimize, None, maximize)

    @property
    def _chooses_arcs(self) -> bool:
        """Whether a cell may need a different solution from the kernel's own choice."""
        wishes = self.cheapest_only or self.question.limits or self.mission.launcher
        return bool(self.mission.solutions[1:] and wishes)

    @property
    def _solutions(self) -> Solutions | None:
        self._settled()
        return self._kept.solutions

    def _settled(self) -> Solved:
        return self._kept.solved or self._settle(None, self._search.progress)

    def _settle(self, solved: Solved | None, progress: bool | None) -> Solved:
        """Choose each cell's solution, and solve it unless `solved` is given."""
        if self._chooses_arcs:
            wishes = ((), ()) if self.cheapest_only else (self.question.limits, [CLEAR])
            self._require_memory(np.int32)
            fresh = Solved.empty(self.shape)

            def settle(tile: slice) -> Solutions:
                arcs = choose(self._search.cells(tile), arc_objective(self.mission), *wishes)
                for whole, part in zip(fresh.part(tile), arcs.solved, strict=True):
                    np.copyto(whole, part)  # type: ignore[arg-type]
                return arcs.solutions

            self._kept.solutions = _frozen(self._search.fill(settle, np.int32, "Computing"))
            solved = solved or fresh
        self._kept.solved = solved = solved or self._search.solve(progress)
        for array in solved._asdict().values():
            _frozen(array)
        return solved

    def _unmasked(self, question: Question) -> Search:
        search = replace(self._search, mission=question.applied_to(self.mission), quiet=False)
        return search if self._chooses_arcs else replace(search, solved=self._settled())

    def _met_in_middle(self) -> bool:
        """Whether the middle tile has an arc within the limits, so that no more need testing."""
        search = self._unmasked(self.question)
        if len(search.tiles) == 1:
            return False
        cells = search.cells(search.tiles[len(search.tiles) // 2])
        return any(meets(arcs, self.question.limits).any() for arcs in cells.each_arc())

    def _compute(self, name: str) -> Array:
        if isinstance(name, str) and name in {*Solved._fields} & {"status", *self.quantities}:
            stored: Array = getattr(self._settled(), name)
            return stored
        if name == "depart":
            return _frozen(to_datetime(self.lattice.depart))
        if name == "arrive" and self.lattice.tof is None:
            return _frozen(to_datetime(self.lattice.second_axis))
        if name == "arrive":
            return self._fill(lambda cells: to_datetime(cells.arrive), "datetime64[us]")
        quantity = find_quantity(name, self.mission)
        return self._fill(lambda cells: cells[quantity], quantity.dtype)

    def _fill(self, formula: Callable[[Cells], Array], dtype: DTypeLike) -> Array:
        self._require_memory(dtype)
        self._settled()
        return _frozen(self._search.fill(lambda t: formula(self.cells(t)), dtype, "Computing"))

    def _require_memory(self, dtype: DTypeLike) -> None:
        size = math.prod(self.shape) * np.dtype(dtype).itemsize
        advice = say("Use best(), which stores nothing, or sweep with a larger {step}.")
        require_memory(size, "One more quantity of this grid", advice)

    def answer(self, question: Question, refine: bool) -> list[Transfer]:
        """The best transfer, or that of each type."""
        spared = self._kept.mask is None and any(map(is_slow, self.question.limits))
        search = self._unmasked(question) if spared else self.search(question)
        winners = best_of_all(search, question)
        if not winners.size:
            raise self._why_none(question)
        if better := self._better_outside(question, winners.cost.min()):
            warn(better)
        each = [winners.take([index]) for index in range(winners.size)]
        if refine:
            rows = [polish(replace(search, bodies=self.bodies), one, question) for one in each]
        else:
            rows = [search.columns(one) for one in each]
        notes = self.chosen.notes if question.objective is self.chosen.question.objective else ()
        return [Transfer(replace(row, notes=notes)) for row in rows]

    def _better_outside(self, question: Question, lowest: float) -> Message | None:
        if not self.chosen.applies(question := replace(question, by_type=False)):
            return None
        search = replace(
            self._search, mission=question.applied_to(self.mission), bodies=self.bodies
        )
        return self.chosen.better_outside(search, question, lowest)

    def _why_none(self, question: Question) -> PorkchopError:
        error = self.search().why_none(question)
        better = self._better_outside(question, math.inf)
        return PorkchopError(Message(error.message, " ", better)) if better else error


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
