"""The lowest cost of a tour by departure and final arrival: a `Chart` for each opportunity."""

from dataclasses import dataclass, replace

import numpy as np

from porkchop.base.aliases import Floats, Indices, Levels, Mask
from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.flybys.itinerary import Tour
from porkchop.flybys.tours import Tours
from porkchop.model.quantities import Q
from porkchop.plots.charts.captions import amount
from porkchop.plots.charts.chart import Chart, Mark, fit_layer
from porkchop.plots.charts.levels import even_levels
from porkchop.plots.charts.tour_costs import Scale, Surface, lobes_near
from porkchop.text.values import short_date

POINTS = 300  # Along each side of a chart.
MOST_CHARTS = 6
MOST_COST = 1.4  # Times the lowest. An opportunity that costs more has no chart.
USUAL_TOP, HEADROOM = 1.45, 0.25  # Colour reaches so far, and so far over any tour shown.
UNEQUAL = 1.12  # If opportunities differ by more, even levels give each of them contours.
MARGIN = 0.1  # Of the lobes' size, on each side.
CLEARANCE = 0.15  # Of a chart's height, above its tours, if it is to end where the search does.
NOT_SEARCHED = "Beyond the flight times searched"


@dataclass
class _Panel:
    """Some lobes of the cost map, and the tours in them, best first."""

    lobes: Mask
    tours: list[Tour]


class TourCharts:
    """Charts of a search for tours, on one colour scale, in order of date.

    `y` is "arrive", the date of final arrival, or "duration". With `whole`, one chart holds every
    opportunity. `shown` lists the tours that are marked, best first.
    """

    def __init__(self, tours: Tours, y: str, levels: Levels | None, whole: bool) -> None:
        self._tours, self._by_arrival, self._map = tours, y == "arrive", tours.cost_map()
        costs, ranked = self._map.dv_total, list(tours[tours.ranking()])
        cells = {tour: self._cell_of(tour) for tour in ranked}
        lowest = {tour: float(costs[tuple(cell)]) for tour, cell in cells.items()}
        low = min(lowest.values())
        ranked = [tour for tour in ranked if lowest[tour] <= MOST_COST * lowest[ranked[0]]]
        highest = max(lowest[tour] for tour in ranked[:MOST_CHARTS])
        top = max(USUAL_TOP * low, highest + HEADROOM * low)
        if levels is None and highest > UNEQUAL * low:
            levels = even_levels(np.array([np.nanmin(costs), top]), 16).tolist()
        self._fill = fit_layer(Q.dv_total, costs, levels, costs <= top, spanning=True)
        top = max(self._fill.levels[-1], highest + 0.05 * low)  # Given levels may end too low.
        self._cells, self._scales = cells, {tour: Scale(lowest[tour], top) for tour in ranked}

        panels: list[_Panel] = []
        for tour in (tour for tour in ranked if lowest[tour] < top):
            lobes = lobes_near(costs, cells[tour], self._scales[tour])
            if known := next(
                (each for each in panels if whole or (each.lobes & lobes).any()), None
            ):
                known.lobes |= lobes
                known.tours.append(tour)
            elif len(panels) < MOST_CHARTS:
                panels.append(_Panel(lobes, [tour]))
        self.shown = [tour for tour in ranked if any(tour in each.tours for each in panels)]
        panels.sort(key=lambda panel: panel.tours[0].depart)
        self.charts = [self._chart(panel) for panel in panels]

    def _position(self, tour: Tour) -> Floats:
        """A tour's launch and duration, in steps from the map's first."""
        waited = (tour.depart - self._map.depart[0]) / np.timedelta64(1, "D")
        days = np.array([waited, tour.duration - self._map.duration[0]])
        return np.asarray(days / self._tours.step)

    def _cell_of(self, tour: Tour) -> Indices:
        """A tour's own cell, or if it was refined, the cheapest of the nearest that have tours."""
        costs, position = self._map.dv_total, self._position(tour)
        cells = np.argwhere(np.isfinite(costs))
        distance = np.abs(cells - position).max(axis=1)
        near = cells[distance <= (distance.min() + 2 if distance.min() > 1e-3 else 1e-3)]
        return np.asarray(near[costs[tuple(near.T)].argmin()])

    def _chart(self, panel: _Panel) -> Chart:
        costs, step, best = self._map, self._tours.step, panel.tours[0]
        # With the same flybys, the last leg could be only so much longer. Flybys may move a little.
        longest = 0.9 * (best.duration + self._tours.tof_spans[-1][1] - best.legs[-1].tof)
        surface = Surface(
            costs.dv_total,
            panel.lobes,
            self._scales[best],
            np.array([self._cells[tour] for tour in panel.tours]),
            (longest - costs.duration[0]) / step,
            flybys=bool(best.flybys),
        )
        launch, second = self._frame(panel, surface)
        end = second if self._by_arrival else second + launch[:, None]
        values = surface.at(launch[:, None], end)
        start, days = to_seconds(costs.depart[0]), costs.duration[0] + step * second
        unsearched = np.isnan(values)
        lasting = np.where(unsearched, np.nan, costs.duration[0] + step * (end - launch[:, None]))
        return Chart(
            x=np.asarray(to_datetime(start + DAY * step * launch)),
            y=np.asarray(to_datetime(start + DAY * days)) if self._by_arrival else days,
            y_label="Final arrival" if self._by_arrival else "Duration",
            title=_summary(best),
            fill=replace(self._fill, values=values),
            lines=[fit_layer(replace(Q.tof, label="Duration"), lasting, 5)] * self._by_arrival,
            marks=[self._mark(tour) for tour in panel.tours],
            excluded=unsearched if unsearched.any() else None,
            excluded_label=NOT_SEARCHED,
        )

    def _frame(self, panel: _Panel, surface: Surface) -> tuple[Floats, Floats]:
        """The positions to draw along each axis: the lobes with a margin, within the search."""
        launches, durations = self._map.dv_total.shape
        tours = np.array([self._position(tour) for tour in panel.tours])
        launch, second = np.vstack([np.argwhere(panel.lobes), tours]).T
        shear = float(self._by_arrival)
        left, right = _with_margin(launch, 0, launches - 1)
        bottom, top = _with_margin(
            second + shear * launch, shear * left, durations - 1 + shear * right
        )
        across = np.linspace(left, right, POINTS)
        # A lobe that the search cuts off runs out of the frame, as on any porkchop plot.
        cut = (surface.last_duration(across) + shear * across).min()
        highest = (tours[:, 1] + shear * tours[:, 0]).max()
        if cut - highest >= CLEARANCE * (cut - bottom):
            top = min(top, cut)
        return across, np.linspace(bottom, top, POINTS)

    def _mark(self, tour: Tour) -> Mark:
        second = tour.arrive if self._by_arrival else tour.duration
        return Mark(tour.depart, second, "", tour is self.shown[0], tour.dv_total)


def curve_chart(tours: Tours, levels: Levels | None) -> Chart:
    """A search with one departure or one duration, which is drawn as a curve of its own costs."""
    costs, best = tours.cost_map(), tours.best()
    mark = Mark(best.depart, best.duration, _summary(best), True, best.dv_total)
    fill = fit_layer(Q.dv_total, costs.dv_total, levels)
    return Chart(costs.depart, costs.duration, "Duration", "", fill, marks=[mark])


def _with_margin(values: Floats, least: float, most: float) -> tuple[float, float]:
    room = max(MARGIN * np.ptp(values), 1.5)
    return max(values.min() - room, least), min(values.max() + room, most)


def _summary(tour: Tour) -> str:
    dates = " to ".join(short_date(end, tour.duration) for end in (tour.depart, tour.arrive))
    return f"{amount(Q.dv_total, tour.dv_total, 4)}, {dates}"
