"""From a grid to a `Chart`: the cells worth drawing, their fields, and the transfers to mark."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from porkchop.base.aliases import Mask
from porkchop.base.errors import PorkchopError
from porkchop.model.cells import Cells
from porkchop.model.quantities import QUANTITIES, Quantity, find_quantity, roman
from porkchop.model.question import feasible
from porkchop.model.transfer import Transfer
from porkchop.plots.charts import wording
from porkchop.plots.charts.captions import (
    amount,
    limit_text,
    mission_title,
    period_text,
    value_text,
)
from porkchop.plots.charts.chart import Chart, Field, Mark, Scale, Track, fit_field
from porkchop.plots.charts.seams import jumps
from porkchop.plots.charts.thinning import MOST_POINTS, Indices, thin
from porkchop.search.grid import Grid
from porkchop.search.minimise import avoids_surface, best_of_tile, costs

Lines = str | Iterable[str] | Mapping[str, ArrayLike | None]
Cell = tuple[int, int]

COSTS = ("c3", "vinf_depart", "vinf_arrive", "dv_depart", "dv_arrive", "dv_total", "entry_speed")
SIGNED = ("dla", "daa")
FLIP = 30.0  # Degrees. Across the ridge the arc's plane turns over, and its asymptotes jump.
ROOMY_NOTES = 3  # With more lobes than this, notes are cut to two lines.
MOST_MARKS = 12
LINE_LEVELS = 6
GUIDE_LEVELS = 9


def chart_of(
    grid: Grid,
    quantity: str | None = None,
    *,
    lines: Lines | None = None,
    minimize: str | None = None,
    refine: bool = False,
    levels: ArrayLike | None = None,
    period: Any = None,
    title: str | None = None,
    most: int = MOST_POINTS,
) -> Chart:
    """What `plot_grid` draws, on about `most` points a side at most."""
    name = find_quantity(quantity or grid.mission.objective, grid.mission).name
    sample = Sample(grid, minimize or (name if name in COSTS else None), [name], most, refine)
    return sample.chart(name, lines, levels, sample.track(period), title)


class Sample:
    """The cells of a grid that get drawn. No field is computed or stored for all the others.

    They include each type's best transfer by `minimize`, and the lowest cell of each cost shown.
    """

    def __init__(
        self,
        grid: Grid,
        minimize: str | None,
        shown: Iterable[str],
        most: int = MOST_POINTS,
        refine: bool = False,
    ) -> None:
        self.grid, self._refine = grid, refine
        self.objective = find_quantity(minimize or grid.mission.objective, grid.mission)
        self.cost = self.objective.name if self.objective.name in COSTS else grid.mission.objective
        self.bests = _best_of_each_type(grid, self.objective.name)
        thinned = max(grid.shape) > most
        lowest = [_lowest(grid, name) for name in shown if name in COSTS and thinned]
        self.rows, self.columns = thin(grid.shape, [*self.bests, *lowest], most)
        self.cells = _cells_at(grid, self.rows, self.columns)
        sheet = 2 * self.cells["type"] + self.cells["long_period"]
        self.ridge = jumps(np.where(self.cells.ok, sheet, np.nan))
        self._cost_field = self._field(self.cost)
        self.valley = self._cost_field.valley
        self.x = grid.depart[self.rows]
        self.y = (grid.arrive if grid.tof_axis is None else grid.tof_axis)[self.columns]

    def chart(
        self,
        name: str,
        lines: Lines | None = None,
        levels: ArrayLike | None = None,
        track: Track | None = None,
        title: str | None = None,
    ) -> Chart:
        grid = self.grid
        focus = None if name in (*COSTS, "tof") else self.valley
        fill = self._field(name, levels=levels, focus=focus)
        overlays = [self._overlay(*line, fill) for line in self._lines(lines, name, fill).items()]
        excluded, reasons = self._excluded()
        return Chart(
            self.x,
            self.y,
            fill,
            overlays,
            self._marks(fill.valley if name == self.cost else self.valley),
            cost=None if name in COSTS else self._cost_field,
            ridge=self.ridge,
            unsolved=~self.cells.ok,
            excluded=excluded,
            excluded_label=reasons,
            track=track,
            y_label="Arrival" if grid.tof_axis is None else QUANTITIES["tof"].label,
            title=mission_title(grid.mission) if title is None else title,
        )

    def track(self, period: Any) -> Track | None:
        """A launch period, given as its table or as a number of days."""
        if period is None:
            return None
        if not hasattr(period, "kind"):
            period = self.grid.launch_period(days=period, minimize=self.objective.name)
        if period.kind != "launch_period":
            raise PorkchopError(
                "period must be a number of days or a table from grid.launch_period(), "
                f"not a table of {period.kind}."
            )
        return Track(
            period["depart"],
            period["arrive" if self.grid.tof_axis is None else "tof"],
            period_text(period),
        )

    def _field(self, name: str, hidden: Mask | None = None, **fit: Any) -> Field:
        quantity = find_quantity(name, self.grid.mission)
        shown = self.cells.ok if hidden is None else self.cells.ok & ~hidden
        values = np.where(shown, self.cells[name], np.nan)
        if quantity.unit == "deg" and min(values.shape) > 1:
            values[self.ridge & jumps(values, FLIP)] = np.nan
        field = fit_field(values, quantity.label, quantity.unit, _scale(quantity), **fit)
        return dataclasses.replace(field, spell=quantity.text) if quantity.discrete else field

    def _overlay(self, name: str, levels: ArrayLike | None, fill: Field) -> Field:
        if find_quantity(name).discrete:
            raise PorkchopError(
                f"lines cannot show {name}, which has no values in between to contour. "
                "Make it the filled quantity."
            )
        if name == "tof":
            return self._field(name, levels=GUIDE_LEVELS if levels is None else levels)
        levels = LINE_LEVELS if levels is None else levels
        if fill.scale == "cost":  # Outside its valley they would only crowd along the ridge.
            return self._field(name, ~fill.valley, levels=levels, spanning=True)
        return self._field(name, levels=levels, focus=None if name in COSTS else self.valley)

    def _lines(self, lines: Lines | None, name: str, fill: Field) -> Mapping[str, ArrayLike | None]:
        if lines is None:
            partner = {"c3": "vinf_arrive", "dv_total": None}.get(name, self.cost)
            usual = [
                None if fill.crowded else partner,
                "tof" if self.grid.tof_axis is None else None,
            ]
            return {line: None for line in usual if line and line != name}
        if isinstance(lines, Mapping):
            return lines
        names = lines if isinstance(lines, Iterable) and not isinstance(lines, str) else [lines]
        return {find_quantity(line).name: None for line in names}

    def _excluded(self) -> tuple[Mask | None, str]:
        grid, cells = self.grid, self.cells
        excluded = cells.ok & ~feasible(cells, grid.constraints)
        limits = [limit_text(limit) for limit in grid.constraints]
        reasons = ["Outside the limits:", *limits] if limits else []
        # Arcs through the Sun lie far above any level drawn, so they are not worth a second solve.
        if grid.mission.center != "sun" and avoids_surface(grid.constraints):
            below = cells["below_surface"]
            excluded |= below
            if below.any():
                reasons.append("or below the surface" if limits else "Passes below the surface")
        return excluded if reasons else None, "\n".join(reasons)

    def _marks(self, valley: Mask) -> list[Mark]:
        """The best transfer, and the best of each other type that has a lobe in view."""
        cells = [
            (i, j)
            for n, (i, j) in enumerate(self.bests)
            if n == 0 or valley[self.rows.searchsorted(i), self.columns.searchsorted(j)]
        ][:MOST_MARKS]
        return [self._mark(cell, len(cells) > ROOMY_NOTES, cell == cells[0]) for cell in cells]

    def _mark(self, cell: Cell, brief: bool, best: bool) -> Mark:
        grid, (row, column) = self.grid, cell
        transfer, edge = grid[cell], grid.lattice.edge(row, column)
        x, y = grid.depart[row], self.y[self.columns.searchsorted(column)]
        if self._refine:
            transfer = grid.best(self.objective.name, type=transfer.type, refine=True)
            x, y = transfer.depart, transfer.arrive if grid.tof_axis is None else transfer.tof
            edge = transfer.edge
        return Mark(x, y, self._note(transfer, bool(edge), brief), best)

    def _note(self, transfer: Transfer, on_edge: bool, brief: bool) -> str:
        kind, value = roman(transfer.type), transfer[self.objective.name]
        depart, arrive = (wording.date(d, transfer.tof) for d in (transfer.depart, transfer.arrive))
        edge = " (on the edge)" * on_edge
        if brief:
            arrive = arrive.removeprefix(depart.partition(" ")[0] + " ")
            return f"{kind}: {amount(self.objective, value)}{edge}\n{depart} → {arrive}"
        return (
            f"Type {kind}, {wording.duration(transfer.tof)}\n"
            f"{value_text(self.objective, value)}{edge}\nDepart {depart}\nArrive {arrive}"
        )


def _scale(quantity: Quantity) -> Scale:
    if quantity.discrete:
        return "category"
    if quantity.circular:
        return "circular"
    if quantity.unit == "days":
        return "duration"
    return "cost" if quantity.name in COSTS else "signed" if quantity.name in SIGNED else "even"


def _best_of_each_type(grid: Grid, name: str) -> list[Cell]:
    """Each type's best feasible cell, cheapest first, in one pass over the grid."""

    def bests(cells: Cells, tile: slice) -> list[tuple[float, int, int, int]]:
        types = cells["type"]
        present = np.flatnonzero(np.bincount(types.ravel())[1:]) + 1
        found = [(n, *best_of_tile(cells, name, grid.constraints, types == n)) for n in present]
        return [(value, tile.start + i, j, int(n)) for n, value, i, j in found if value < np.inf]

    chosen: dict[int, Cell] = {}
    for _, row, column, number in sorted(b for tile in grid.map(bests, "Drawing") for b in tile):
        chosen.setdefault(number, (row, column))
    return list(chosen.values())


def _lowest(grid: Grid, name: str) -> Cell:
    def lowest(cells: Cells, tile: slice) -> tuple[float, int, int]:
        cost = costs(cells, name)
        row, column = divmod(int(cost.argmin()), cells.shape[1])
        return cost[row, column], tile.start + row, column

    return min(grid.map(lowest, "Drawing"))[1:]


def _cells_at(grid: Grid, rows: Indices, columns: Indices) -> Cells:
    """The cells where these rows and columns cross, with a table of only their targets."""
    lattice, mission = grid.lattice, grid.mission
    chosen = lattice.rows[rows]
    starts, window = np.unique(chosen[:, 1], return_inverse=True)
    ends = (starts[:, None] + columns).ravel()
    chosen[:, 1] = window * len(columns)
    return Cells(
        mission,
        lattice.origins,
        lattice.targets.take(ends, axis=1),
        chosen,
        len(columns),
        grid.cells(slice(None)).solved.part(np.ix_(rows, columns)),
        lambda: lattice.read_sky(mission)[:, ends],
    )
