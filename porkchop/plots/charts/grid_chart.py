"""From a grid to a `Chart`: the arcs that a question picks, and the transfers that answer it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from porkchop.base.aliases import Array, Indices, Levels, Lines, Mask
from porkchop.base.errors import PorkchopError, refusal
from porkchop.base.quantity import roman
from porkchop.model.quantities import QUANTITIES, AnyQuantity, Q, find_quantity
from porkchop.model.question import CLEAR, LEAVES, Question
from porkchop.model.table import Table
from porkchop.model.transfer import Transfer
from porkchop.plots.charts.captions import (
    JOINT,
    assumptions,
    body_name,
    breach,
    labelled,
    mission_title,
)
from porkchop.plots.charts.chart import FEW_CELLS, Chart, Layer, Mark, Track, fit_layer, has_lobes
from porkchop.plots.charts.parts import MOST_POINTS, nearest_cell
from porkchop.plots.charts.samples import Sample, Window
from porkchop.plots.charts.seams import jumps
from porkchop.search.grid import Grid
from porkchop.search.launch_period import LaunchPeriod, find_launch_period
from porkchop.text.values import duration_text, short_date

MOST_MARKS = 6
SAME_SPOT = 0.02  # Of the map's side. A mark this near to a better one would cover it.
BURNS = Q.dv_total, Q.dv_depart, Q.dv_arrive, Q.delivered_mass  # They depend on the end orbits.
MASSES = Q.launch_mass, Q.delivered_mass
LIGHTEST = 0.4  # Of the highest mass. A year's map need not show less.
MARGIN = 0.1  # Of the dates that a launcher can fly, on each side.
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

    def sample(self, most: int, smooth: bool = True) -> None:
        """Choose about `most` rows and columns to draw. Unless `smooth`, all are the grid's own."""
        grid, question = self.grid, self.question
        axes = grid.depart, grid.arrive if grid.tof_axis is None else grid.tof_axis
        keep = [nearest_cell(axes, self.point(best)) for best in self.bests]
        others = [Question(q) for q in self.shown if has_lobes(q) and Question(q) != question]
        if others and max(grid.shape) > most and len(grid.mission.solutions) == 1:
            search = replace(grid.search(), mask=None, masked=(), quiet=True)
            keep += [(w.row[0], w.column[0]) for w in map(search.best, others) if w.size]
        window = self._window()
        smooth &= len(window[0]) * len(window[1]) > FEW_CELLS
        self.drawn = drawn = Sample.of(grid, question, keep, window, most, smooth)
        self._families, self._ridge = self._find_families()
        self._fitted = drawn.meets([LEAVES])  # The cells that set the levels.
        self.excluded, self._reasons = self._exclusions(drawn.ok & ~self._fitted)
        self._cost_layer = self._layer(self.cost)
        if self.bests and not self._cost_layer.holds(self.bests[0][self.cost.name]):
            self._fitted &= ~self.excluded  # Or else only what is ruled out would have colour.
            self._cost_layer = self._layer(self.cost)
        if grid.mission.dsm and self._ridge is not None:  # Its cost jumps at a whole revolution.
            self._ridge |= jumps(self._cost_layer.place(self._cost_layer.values), 1)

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
        overlays = [self._overlay(*line, fill) for line in self._lines(lines, fill).items()]
        # Unless the colours end first, the end of a launcher's curve needs explaining.
        too_heavy = quantity in MASSES and bool((fill.lobes == np.isfinite(fill.values)).all())
        too_heavy &= bool((self.drawn.ok & ~fill.lobes).any())
        return Chart(
            self.drawn.x,
            self.drawn.y,
            "Arrival" if self.grid.tof_axis is None else Q.tof.label,
            mission_title(self.grid.mission) if title is None else title,
            fill,
            overlays,
            self._marks(quantity, fill if quantity is self.cost else self._cost_layer),
            ridge=self._ridge,
            unsolved=np.isnan(fill.values) if too_heavy else ~self.drawn.ok,
            unsolved_label="No transfer" + " within the launcher's reach" * too_heavy,
            excluded=self.excluded if self._reasons else None,
            excluded_label="Excluded: " + "\nor ".join(self._reasons),
            track=track,
            assumptions=self.assumptions(layer.quantity for layer in overlays),
            families=self._families,
            solutions=self._solutions(),
        )

    def assumptions(self, lines: Iterable[AnyQuantity] = ()) -> str:
        """The line that lets a figure of the quantities `shown`, and of these, stand alone."""
        mission, seen = self.grid.mission, [*self.shown, *self.question.quantities, *lines]
        own_burns = mission.parking is not None or mission.capture is not None
        burns = own_burns or any(q in BURNS or q.name not in QUANTITIES for q in seen)
        launch = not mission.launcher or any(q in (Q.dv_total, Q.dv_depart) for q in seen)
        line = assumptions(mission, self.grid.bodies, burns=burns, launch=launch)
        if days := self.drawn.pooled:
            return f"Best departure of each {duration_text(days, short=True)}{JOINT}{line}"
        return line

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

    def _find_families(self) -> tuple[Array | None, Mask | None]:
        """A number for each cell's type and branch, and the cells at which those change."""
        cells, mission = self.drawn.cells, self.grid.mission
        if self.drawn.pooled:
            return None, None
        # The two types of a lunar transfer join smoothly: there is no ridge at 180 degrees.
        if mission.lunar:
            kinds = cells.solutions
        else:
            kinds = 2 * (cells[Q.type] - 1).clip(0)
            kinds += cells[Q.long_period] if mission.rules.max_revs else 0
        on_arcs = cells.ok & ~cells.manoeuvred if mission.dsm else cells.ok
        ridge = jumps(kinds if on_arcs.all() else np.where(on_arcs, kinds, np.nan))
        return (np.where(on_arcs, 2 * kinds, 1) if mission.dsm else kinds), ridge

    def _solutions(self) -> Array | None:
        mission = self.grid.mission
        several = len(mission.solutions) > 1 and not (mission.dsm or self.drawn.pooled)
        return self.drawn.cells.solutions if several else None

    def _window(self) -> Window:
        """The rows and columns to draw. A small launcher may reach few of a year's dates."""
        grid, width = self.grid, self._width()
        if not (grid.chosen.year and self.shown[0] in MASSES):
            return range(grid.shape[0]), range(width)
        masses = grid[self.shown[0].name][:, :width]
        rows, columns = np.nonzero(masses >= LIGHTEST * np.fmax.reduce(masses, None))
        return _around(rows, grid.shape[0]), _around(columns, width)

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
        focus = self._fitted if focus is None else self._fitted & focus
        return fit_layer(quantity, self.drawn[quantity], levels, focus)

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
        values = np.where(fill.lobes, self.drawn[quantity], np.nan)
        return fit_layer(quantity, values, levels, self._fitted, spanning=True)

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
        """The cells that no answer may come from, and what is true of them, for the legend."""
        drawn, mission, limits = self.drawn, self.grid.mission, self.question.limits
        excluded, reasons = drawn.ok & ~drawn.meets(limits), list(map(breach, limits))
        # Arcs through the Sun lie far above any level drawn, so they are not worth a second solve.
        guarded = mission.center != "sun" and CLEAR in self.question.guards
        if guarded and (below := drawn[Q.below_surface] == 1).any():
            excluded |= below
            reasons.append("passes below the surface")
        if staying.any():
            excluded |= staying
            place = "sphere of influence" if mission.origin_planet else "own orbit"
            place = f"{body_name(mission.origin)}'s {'own orbit' if mission.returns else place}"
            reasons.append(f"never leaves {place}")
        return excluded, reasons

    def _marks(self, fill: AnyQuantity, cost: Layer) -> list[Mark]:
        """The best transfer, and the best of each other type that has a coloured spot to itself."""
        marked = self.bests[:1]
        for best in self.bests[1:]:
            if cost.holds(best[self.cost.name]) and not any(self._near(best, m) for m in marked):
                marked.append(best)
        return [self._mark(best, fill, len(marked) > 1) for best in marked[:MOST_MARKS]]

    def _near(self, first: Transfer, second: Transfer) -> bool:
        sides = zip(
            self.point(first), self.point(second), (self.drawn.x, self.drawn.y), strict=True
        )
        return all(np.ptp(np.array(pair)) < SAME_SPOT * np.ptp(axis) for *pair, axis in sides)

    def _mark(self, transfer: Transfer, fill: AnyQuantity, tagged: bool) -> Mark:
        objective, kind = self.question.objective, roman(transfer.type)
        value = labelled(objective, transfer[objective.name])
        flight = duration_text(transfer.tof, short=True)
        depart, arrive = (short_date(d, transfer.tof) for d in (transfer.depart, transfer.arrive))
        value += " (on the edge)" if transfer.on_edge else ""
        cautions = ""
        if launcher := transfer.mission.launcher:
            (angle,), name = transfer.data.launch_angle()
            if abs(angle) > launcher.most_dla:
                cautions += f"\nIts {name} is outside the launcher's ±{launcher.most_dla:g}°"
            if transfer.dv_dsm:
                cautions += "\nIts manoeuvre is placed for Δv, not mass"
        note = f"Type {kind}, {flight}\n{value}{cautions}\nDepart {depart}\nArrive {arrive}"
        until = arrive.removeprefix(depart.partition(" ")[0] + " ")
        best = transfer is self.bests[0]
        which = f"Best, type {kind}" if best else f"Best of type {kind}"
        entry = f"{which}: {value}, {depart} to {until} ({flight}){cautions}"
        return Mark(*self.point(transfer), note, best, transfer[fill.name], kind * tagged, entry)


def _around(wanted: Indices, size: int) -> range:
    """The part of an axis that holds the `wanted` indices, with a margin; or all, if none is."""
    if not len(wanted):
        return range(size)
    margin = 1 + int(MARGIN * np.ptp(wanted))
    return range(max(wanted.min() - margin, 0), min(wanted.max() + 1 + margin, size))
