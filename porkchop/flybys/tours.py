"""`tours`: the best gravity-assist tour of each launch opportunity, by exhaustive search."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import PorkchopError
from porkchop.base.threads import thread_count
from porkchop.flybys.chain import Chain
from porkchop.flybys.itinerary import Tour, TourRows
from porkchop.flybys.legs import refuse_unflyable, solve_leg
from porkchop.flybys.limits import Limits
from porkchop.flybys.refine import refine as polish
from porkchop.flybys.route import Route, find_all_bodies, for_stops, plan_route
from porkchop.flybys.schedule import Schedule, read_schedule
from porkchop.flybys.search import Search
from porkchop.model.lattice import SAME_TIME
from porkchop.model.spans import step_text
from porkchop.model.table import Table
from porkchop.search.opportunities import find_opportunities, recurrence_time
from porkchop.text.values import format_date

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class CostMap:
    """`dv_total[i, j]` is the least cost of a tour that leaves on `depart[i]` and lasts
    `duration[j]` days, and NaN where none is feasible."""

    depart: NDArray[np.datetime64]
    duration: Floats
    dv_total: Floats

    @property
    def arrive(self) -> NDArray[np.datetime64]:
        """The date of final arrival of each cell."""
        return np.asarray(to_datetime(to_seconds(self.depart)[:, None] + self.duration * DAY))

    def __repr__(self) -> str:
        first, last = map(format_date, self.depart[[0, -1]])
        return (
            f"The least dv_total for {len(self.depart):,} departures, {first} to {last}, by "
            f"{len(self.duration):,} durations, {self.duration[0]:g} to {self.duration[-1]:g} days"
        )


class Tours(Table[Tour]):
    """A table of Tours, cheapest first, which can also map the whole search."""

    def __init__(self, found: list[Tour], route: Route, schedule: Schedule, chain: Chain) -> None:
        rows = TourRows(sorted(found, key=lambda tour: tour.dv_total))
        edges: dict[str, list[str]] = {}
        for tour in sorted(found, key=lambda tour: tour.depart):
            for edge in tour.edge.split("; ") if tour.edge else ():
                edges.setdefault(edge, []).append(str(tour.depart.astype("datetime64[D]")))
        super().__init__(
            rows,
            kind="tours",
            title=f"{route.title}: best tours at a step of {step_text(schedule.step)}",
            columns=rows.shown(),
            minimize="dv_total",
            notes=[
                f"On the search's edge ({edge}): "
                f"{'every tour' if len(days) == len(found) > 1 else ', '.join(days)}."
                for edge, days in edges.items()
            ],
            summary={
                "bodies": route.names,
                "step": schedule.step / DAY,
                "tof_spans": [[span.start / DAY, span.stop / DAY] for span in schedule.flights],
            },
            units=rows.units(),
        )
        self._route, self._schedule, self._chain = route, schedule, chain

    def cost_map(self) -> CostMap:
        """The least `dv_total` for each launch date and duration, under the search's limits.

        It is worked out when first asked for, and takes many times as long as the search.
        """
        schedule = self._schedule
        if "cost_by_duration" not in vars(self._chain):
            schedule.refuse_too_large(self._route, with_map=True)
        cost = self._chain.cost_by_duration
        seconds = schedule.shortest + schedule.step * np.arange(cost.shape[1])
        depart = to_datetime(schedule.axis(schedule.depart))
        return CostMap(depart, seconds / DAY, np.where(np.isinf(cost), np.nan, cost))

    def plot(self, *args: Any, **options: Any) -> "Axes":
        """Draw the least cost by launch date and final arrival date, and return the Axes."""
        from porkchop.plots.tour_map import plot_tours

        return plot_tours(self, *args, **options)


def tours(
    bodies: Sequence[Any],
    depart: Any,
    tof: Any = None,
    *,
    step: Any = None,
    stay: Any = None,
    max_revs: Any = 0,
    parking: Any = None,
    capture: Any = None,
    stay_orbit: Any = None,
    min_altitude: Any = None,
    max_c3: Any = None,
    max_vinf_arrive: Any = None,
    max_flyby_dv: Any = None,
    max_duration: Any = None,
    refine: bool = False,
    center: Any = None,
    ephemeris: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Tours:
    """Find the tour of lowest `dv_total` in each launch opportunity, and rank them.

    Every combination of dates on the lattice counts, and every limit holds in the search itself.

    >>> import porkchop as pc
    >>> found = pc.tours(["earth", "jupiter", "saturn"], (1976, 1978), [(400, 1000), (500, 1500)])
    >>> sorted(str(tour.depart)[:4] for tour in found)
    ['1976', '1977', '1978']

    depart: a span (first, last) of dates or years, or one of either.
    tof: for each leg a span (shortest, longest) in days, or None for one that suits its orbits.
    step: the spacing of all dates. The default is the finest round one that keeps the search quick.
    stay: a span of days to stay in place of a flyby, as `{"mars": (400, 600)}`.
    max_revs: the most whole revolutions in a leg; one value, or one for each leg.
    parking, capture, stay_orbit, min_altitude: as in `tour`.
    max_c3, max_vinf_arrive, max_flyby_dv, max_duration: limits on the launch energy, the final
        excess speed, each flyby's burn, and the days from launch to final arrival.
    refine: polish each tour's dates off the lattice, within the spans and limits.
    center, ephemeris, threads, progress: as in `sweep`.
    """
    thread_count(threads)
    found = find_all_bodies(bodies, center, ephemeris)
    stays = for_stops(stay, "stay", found, [True] * (len(found) - 2), "stay")
    route = plan_route(
        found,
        [span is not None for span in stays],
        min_altitude=min_altitude,
        stay_orbit=stay_orbit,
        parking=parking,
        capture=capture,
        ephemeris=ephemeris,
        max_revs=max_revs,
    )
    limits = Limits.read(
        max_c3=max_c3,
        max_vinf_arrive=max_vinf_arrive,
        max_flyby_dv=max_flyby_dv,
        max_duration=max_duration,
    )
    schedule = read_schedule(route, found, depart, tof, stays, step)
    if limits.max_duration * DAY + SAME_TIME < schedule.shortest:
        raise PorkchopError(
            f"max_duration is {limits.max_duration:g} days, and the shortest flights and stays add "
            f"up to {schedule.shortest / DAY:g}. Raise it, or let tof start lower."
        )
    schedule.refuse_too_large(route, with_map=max_duration is not None)

    legs = []
    for number, lattice in enumerate(schedule.lattices(found)):
        legs.append(solve_leg(route, number, lattice, threads, None if progress else progress))
        refuse_unflyable(route, number, legs[-1])
    search = Search(route, found, schedule, legs, threads, progress)
    chain = search.chain(limits)
    cost, trace = chain.best_by_launch()
    first = legs[0].lattice
    recurrence = recurrence_time(first.origins, first.targets, route.missions[0].mu)
    launches = [chance.best for chance in find_opportunities(first.depart, cost, recurrence)]
    if not launches:
        raise search.why_none(limits)
    halfway = first.depart[[0, *((a + b) // 2 for a, b in pairwise(launches)), -1]]
    best = [
        polish(search, trace(launch), limits, span) if refine else search.tour(trace(launch))
        for launch, span in zip(launches, pairwise(halfway), strict=True)
    ]
    return Tours(best, route, schedule, chain)
