"""From a grid to a `Chart`: the arcs that a question picks, and the transfers that answer it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from porkchop.base.aliases import Levels, Lines, Mask
from porkchop.base.errors import PorkchopError, refusal
from porkchop.base.quantity import roman
from porkchop.model.quantities import QUANTITIES, AnyQuantity, Q, find_quantity
from porkchop.model.question import CLEAR, LEAVES, Question, meets
from porkchop.model.table import Table
from porkchop.model.transfer import Transfer
from porkchop.plots.charts.captions import amount, body_name, labelled, mission_title
from porkchop.plots.charts.chart import Chart, Layer, Mark, Track, fit_layer, has_lobes
from porkchop.plots.charts.parts import MOST_POINTS, nearest_cell, part_of, thin
from porkchop.plots.charts.seams import jumps
from porkchop.search.grid import Grid
from porkchop.search.launch_period import LaunchPeriod, find_launch_period
from porkchop.text.values import duration_text, limit_text, short_date

ROOMY_NOTES = 3  # With more lobes than this, notes are cut to two lines.
MOST_MARKS = 12
LINE_LEVELS = 6
GUIDE_LEVELS = 9
LONGEST_DRAWN = 3  # Times the longest flight of any type's best.
PARTNERS = {Q.c3: Q.vinf_arrive, Q.dv_total: None}  # The lines over a fill, if not the cost.


class GridCharts:
    """The charts of one question about a grid. No field is computed for cells that are not drawn.

    `bests` is each type's answer, best first. Their cells are always drawn, as is the best cell of
    each cost `shown`.
    """

    def __init__(
        self,
        grid: Grid,
        question: Question,
        shown: Sequence[AnyQuantity],
        most: int = MOST_POINTS,
        refine: bool = False,
    ) -> None:
        self.grid, self.question, self.shown = grid, question, shown
        objective = question.objective
        self.cost = objective if has_lobes(objective) else QUANTITIES[grid.mission.objective]
        try:
            bests = grid.answer(question.each_type, refine)
        except PorkchopError:
            if grid.search().best(question).size:
                raise
            bests = []  # The map shows why: all of it is hatched or grey.
        self.bests = sorted(bests, key=lambda best: objective.sign * best[objective.name])
        if grid.mission.lunar:  # Its two types are the halves of one lobe.
            first = {best.revs: best for best in reversed(self.bests)}
            self.bests = [best for best in self.bests if best is first[best.revs]]
        self.sample(most)

    @classmethod
    def read(cls, grid: Grid, name: str | None, minimize: object, **sampling: Any) -> Self:
        """The charts of one quantity, and unless told to `minimize` another, of its own best."""
        fill = find_quantity(name, grid.mission) if name else grid.question.objective
        question = grid.question.asking(
            grid.mission, minimize or (fill if has_lobes(fill) else None)
        )
        fill = question.objective if fill.name == question.objective.name else fill
        return cls(grid, question, [fill], **sampling)

    def sample(self, most: int) -> None:
        """Choose about `most` rows and columns to draw, and put each cell on its arc."""
        grid, question = self.grid, self.question
        axes = grid.depart, grid.arrive if grid.tof_axis is None else grid.tof_axis
        keep = [nearest_cell(axes, self.point(best)) for best in self.bests]
        others = [Question(q) for q in self.shown if has_lobes(q) and Question(q) != question]
        if others and max(grid.shape) > most and len(grid.mission.solutions) == 1:
            search = replace(grid.search(), mask=None, masked=(), quiet=True)
            keep += [(w.row[0], w.column[0]) for w in map(search.best, others) if w.size]
        width = self._width()
        rows, columns = thin((grid.shape[0], width), [c for c in keep if c[1] < width], most)
        self.x, self.y = axes[0][rows], axes[1][columns]
        lattice, solved = part_of(grid, rows, columns)
        self.cells = cells = question.arcs(lattice.cells(grid.mission, solved=solved))
        on_arcs = cells.ok & ~cells.manoeuvred if grid.mission.dsm else cells.ok
        # The two types of a lunar transfer join smoothly: there is no ridge at 180 degrees.
        kinds = cells.solutions if grid.mission.lunar else 2 * cells[Q.type] + cells[Q.long_period]
        self._ridge = jumps(np.where(on_arcs, kinds, np.nan))
        self._fitted = meets(cells, [LEAVES])  # The cells that set the levels.
        self._excluded, self._reasons = self._exclusions(cells.ok & ~self._fitted)
        self._cost_layer = self._layer(self.cost)
        if self.bests and not self._cost_layer.holds(self.bests[0][self.cost.name]):
            self._fitted &= ~self._excluded  # Or else only what is ruled out would have colour.
            self._cost_layer = self._layer(self.cost)

    def point(self, transfer: Transfer) -> tuple[np.datetime64, np.datetime64 | float]:
        """Where a transfer lies on the map."""
        return transfer.depart, transfer.arrive if self.grid.tof_axis is None else transfer.tof

    def chart(
        self,
        lines: Lines | None = None,
        levels: Levels | None = None,
        track: Track | None = None,
        title: str | None = None,
        quantity: AnyQuantity | None = None,
    ) -> Chart:
        """The map of one of the quantities `shown`, by default the first."""
        quantity = quantity or self.shown[0]
        fill = self.fill(quantity, levels)
        return Chart(
            self.x,
            self.y,
            "Arrival" if self.grid.tof_axis is None else Q.tof.label,
            mission_title(self.grid.mission) if title is None else title,
            fill,
            [self._overlay(*line, fill) for line in self._lines(lines, fill).items()],
            self._marks(quantity, fill if quantity is self.cost else self._cost_layer),
            cost=None if has_lobes(quantity) else self._cost_layer,
            ridge=self._ridge,
            unsolved=~self.cells.ok,
            excluded=self._excluded if self._reasons else None,
            excluded_label="\n".join(self._reasons),
            track=track,
        )

    def refuse_blank(self, chart: Chart) -> None:
        """Say why a map would show nothing, instead of drawing it."""
        if np.isnan(chart.fill.values).all():
            self.grid.best()  # Raises, with the reason, if no cell has a transfer.
            raise PorkchopError(f"{chart.fill.heading} has no value here. Plot another quantity.")

    def fill(self, quantity: AnyQuantity, levels: Levels | None = None) -> Layer:
        """A cost or a duration has levels of its own. Others are fitted to the cost's lobes."""
        if quantity is self.cost and levels is None:
            return self._cost_layer
        own = has_lobes(quantity) or quantity.kind == "duration"
        return self._layer(quantity, levels, None if own else self._cost_layer.lobes)

    def track(self, period: int | LaunchPeriod | None) -> Track | None:
        """A launch period, given as its table or as a number of days."""
        if period is None:
            return None
        if not isinstance(period, Table):
            # The search for the marks has given this question's warnings already.
            search = replace(self.grid.search(), bodies=self.grid.bodies, quiet=True)
            period = find_launch_period(search, self.question, period, "free")
        if not isinstance(period, LaunchPeriod):
            raise refusal("{period} must be a number of days or a table from grid.launch_period().")
        depart, flight = period["depart"], period["tof"].min()
        opens, closes = (short_date(day, flight) for day in (depart.min(), depart.max()))
        objective = period.data.quantity(period.minimize)
        worst = labelled(objective, period[period.minimize][period.ranking()[-1]])
        second = period["arrive" if self.grid.tof_axis is None else "tof"]
        return Track(depart, second, f"Launch period, {worst} at worst\n{opens} to {closes}")

    def _width(self) -> int:
        """How many columns to draw. Default flight times may run on far past every answer."""
        days, chosen = self.grid.tof_axis, self.grid.chosen
        if days is not None and chosen.flight_times and self.cost is self.question.objective:
            reach = LONGEST_DRAWN * max((best.tof for best in self.bests), default=np.inf)
            if 2 * reach < days[-1]:
                return int(days.searchsorted(reach)) + 1
        return self.grid.shape[1]

    def _layer(
        self, quantity: AnyQuantity, levels: Levels | None = None, focus: Mask | None = None
    ) -> Layer:
        values = np.where(self.cells.ok, self.cells[quantity], np.nan)
        focus = self._fitted if focus is None else self._fitted & focus
        return fit_layer(quantity, values, levels, focus, ridge=self._ridge)

    def _overlay(self, quantity: AnyQuantity, levels: Levels | None, fill: Layer) -> Layer:
        if quantity.discrete:
            steps = "{lines} cannot show {name}, which comes in steps. Give it as {quantity}."
            raise refusal(steps, name=quantity.name)
        if quantity.kind == "duration":
            return self.fill(quantity, GUIDE_LEVELS if levels is None else levels)
        levels = LINE_LEVELS if levels is None else levels
        if not has_lobes(fill.quantity):
            return self.fill(quantity, levels)
        # Outside its lobes they would only crowd along the ridge.
        values = np.where(fill.lobes, self.cells[quantity], np.nan)
        return fit_layer(quantity, values, levels, self._fitted, ridge=self._ridge, spanning=True)

    def _lines(self, lines: Lines | None, fill: Layer) -> dict[AnyQuantity, Levels | None]:
        if lines is None:
            partner = None if fill.crowded else PARTNERS.get(fill.quantity, self.cost)
            if partner is Q.vinf_arrive and self.grid.mission.planet_end == "target":
                partner = Q.entry_speed
            guide = Q.tof if self.grid.tof_axis is None else None
            return {line: None for line in (partner, guide) if line and line is not fill.quantity}
        if not isinstance(lines, Mapping):
            many = isinstance(lines, Iterable) and not isinstance(lines, str)
            return {find_quantity(n, self.grid.mission): None for n in (lines if many else [lines])}
        return {find_quantity(name, self.grid.mission): given for name, given in lines.items()}

    def _exclusions(self, staying: Mask) -> tuple[Mask, list[str]]:
        """The cells that no answer may come from, and the reasons, for the key."""
        cells, mission, limits = self.cells, self.grid.mission, self.question.limits
        excluded, reasons = cells.ok & ~meets(cells, limits), []
        if limits:
            reasons = ["Outside the limits:", *(limit_text(one, short=True) for one in limits)]
        # Arcs through the Sun lie far above any level drawn, so they are not worth a second solve.
        guarded = mission.center != "sun" and CLEAR in self.question.guards
        if guarded and (below := cells[Q.below_surface]).any():
            excluded |= below
            reasons.append("or below the surface" if reasons else "Passes below the surface")
        if staying.any():
            excluded |= staying
            place = "sphere of influence" if mission.origin_planet else "own orbit"
            place = f"{body_name(mission.origin)}'s {'own orbit' if mission.returns else place}"
            reasons.append(f"{'or never' if reasons else 'Never'} leaves {place}")
        return excluded, reasons

    def _marks(self, fill: AnyQuantity, cost: Layer) -> list[Mark]:
        """The best transfer, and the best of each other type that is within the colours."""
        others = [best for best in self.bests[1:] if cost.holds(best[self.cost.name])]
        marked = [*self.bests[:1], *others][:MOST_MARKS]
        brief = len(marked) > ROOMY_NOTES
        return [
            Mark(*self.point(best), self._note(best, brief), best is marked[0], best[fill.name])
            for best in marked
        ]

    def _note(self, transfer: Transfer, brief: bool) -> str:
        objective = self.question.objective
        kind, value = roman(transfer.type), transfer[objective.name]
        depart, arrive = (short_date(d, transfer.tof) for d in (transfer.depart, transfer.arrive))
        edge = " (on the edge)" if transfer.on_edge else ""
        if launcher := transfer.mission.launcher:
            (angle,), name = transfer.data.launch_angle()
            if abs(angle) > launcher.most_dla:
                edge += f"\nIts {name} is outside the launcher's ±{launcher.most_dla:g}°"
            if transfer.dv_dsm:
                edge += "\nIts manoeuvre is placed for Δv, not mass"
        if brief:
            arrive = arrive.removeprefix(depart.partition(" ")[0] + " ")
            return f"{kind}: {amount(objective, value)}{edge}\n{depart} → {arrive}"
        return (
            f"Type {kind}, {duration_text(transfer.tof, short=True)}\n"
            f"{labelled(objective, value)}{edge}\nDepart {depart}\nArrive {arrive}"
        )
