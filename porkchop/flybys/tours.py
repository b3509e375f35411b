"""`tours`: the best gravity-assist tour of each launch opportunity, by exhaustive search."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

import numpy as np

from porkchop.base.aliases import (
    Altitudes,
    Amount,
    Capture,
    DateLike,
    Dates,
    Duration,
    DurationLike,
    Floats,
    HasArray,
    LauncherLike,
    Levels,
    Where,
)
from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import Message, PorkchopError, arg, refusal, say
from porkchop.base.executors import ExecutorLike, check_executor
from porkchop.base.limits import Limit
from porkchop.base.threads import thread_count
from porkchop.bodies.lookup import BodyLike, EphemerisLike
from porkchop.bodies.protocol import Body
from porkchop.flybys.advice import advice, skipped_resonances
from porkchop.flybys.chain import Chain
from porkchop.flybys.itinerary import Tour, TourTable, layout, warn_of_old_tours
from porkchop.flybys.off_lattice import refine_tour
from porkchop.flybys.route import (
    ByBody,
    ByLeg,
    Route,
    SpanEnd,
    for_stops,
    read_bodies,
    read_route,
    read_tour_limits,
)
from porkchop.flybys.schedule import Schedule, read_schedule, read_spans
from porkchop.flybys.tour_search import TourSearch
from porkchop.model.mission import Options
from porkchop.model.spans import ROUND_STEPS
from porkchop.search.opportunities import opportunities_of
from porkchop.text.values import duration_text, format_date, limits_text, step_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap

QUICK_LOOK = 0.01  # Of the usual work. A larger trial search uses twice the step.
STEPS_PER_ORBIT = 40  # Of the fastest body. With fewer, flybys with no burn fall between dates.


@dataclass(frozen=True, repr=False, eq=False)
class CostMap:
    """The lowest cost of a tour for each launch date and duration, from ``Tours.cost_map``.

    Attributes
    ----------
    depart
        The launch date of each row, in TDB.
    duration
        The duration of each column, in days.
    dv_total
        The lowest total Δv in km/s, of shape ``(departures, durations)``. It is NaN where no tour
        is feasible.
    """

    depart: Dates
    duration: Floats
    dv_total: Floats

    @property
    def arrive(self) -> Dates:
        """The date of the final arrival of each cell, in TDB."""
        return np.asarray(to_datetime(to_seconds(self.depart)[:, None] + self.duration * DAY))

    def __repr__(self) -> str:
        first, last = map(format_date, self.depart[[0, -1]])
        return (
            f"The least dv_total for {len(self.depart):,} departures, {first} to {last}, by "
            f"{len(self.duration):,} durations, {self.duration[0]:g} to {self.duration[-1]:g} days"
        )


@dataclass(eq=False, repr=False)
class Tours(TourTable):
    """The ``Table`` that ``tours`` returns, with the best ``Tour`` of each launch opportunity.

    The best tour comes first. There is a column for each total of a tour, and there are numbered
    columns such as ``leg2_tof``, ``flyby1_altitude`` and ``stay1_dv``.

    Attributes
    ----------
    bodies
        The names of the bodies, in order.
    step
        The spacing of the dates searched, in days.
    tof_spans
        The shortest and longest flight time searched for each leg, in days.
    """

    bodies: list[str]
    step: float
    tof_spans: list[list[float]]
    _lattice: tuple[Schedule, Chain] | None

    def cost_map(self) -> CostMap:
        """Compute the lowest ``dv_total`` for each launch date and duration, within the limits.

        The first call takes many times as long as the search did.

        Returns
        -------
        CostMap
            The costs and their two axes.

        Raises
        ------
        PorkchopError
            If the search used ``dsm`` or a launcher. Such a search has no cost map.

        Examples
        --------
        >>> import porkchop as pc
        >>> tof = [(400, 1000), (500, 1500)]
        >>> found = pc.tours(["earth", "jupiter", "saturn"], 1977, tof, step=20)
        >>> costs = found.cost_map()
        >>> costs.dv_total.shape == (len(costs.depart), len(costs.duration))
        True
        """
        if self._lattice is None:
            raise refusal(
                "Only a search with neither {dsm} nor {launcher} has a map of costs. Draw this one "
                "with plot(), or draw one of its tours."
            )
        schedule, chain = self._lattice
        if "cost_by_duration" not in vars(chain):
            schedule.refuse_too_large(with_map=True)
        cost = chain.cost_by_duration
        depart = to_datetime(schedule.spans[0].spaced(schedule.step))
        days = schedule.durations[: cost.shape[1]]
        return CostMap(np.asarray(depart), days, np.where(np.isinf(cost), np.nan, cost))

    def plot(  # type: ignore[override]
        self,
        *,
        y: Literal["arrive", "duration"] = "arrive",
        ax: Axes | None = None,
        levels: Levels | None = None,
        cmap: str | Colormap | None = None,
        title: str | None = None,
    ) -> Axes:
        """Draw the cost map as a porkchop plot of each launch opportunity.

        There is a panel for each of up to six opportunities that cost at most 1.4 times the best.
        With ``ax``, one map holds them all. The contours are smoothed, and ``cost_map`` has the
        exact numbers. A search with no cost map is drawn as in ``Routes.plot``.

        Parameters
        ----------
        y
            The vertical axis. It is ``"arrive"``, the default, for the date of the final arrival,
            or ``"duration"``.
        ax, levels, cmap, title
            As in ``Grid.plot``.

        Returns
        -------
        matplotlib.axes.Axes
            The Axes that hold the best tour.

        Examples
        --------
        >>> import porkchop as pc
        >>> tof = [(400, 1000), (500, 1500)]
        >>> found = pc.tours(["earth", "jupiter", "saturn"], 1977, tof, step=20)
        >>> ax = found.plot(y="duration")
        """
        if self._lattice is None:
            from porkchop.plots.routes_chart import plot_routes

            return plot_routes(self, ax, None, title)
        from porkchop.plots.tour_map import plot_tours

        return plot_tours(self, y, ax, levels, cmap, title)


def tours(
    bodies: Sequence[BodyLike],
    depart: DateLike,
    tof: Sequence[DurationLike | None] | HasArray | None = None,
    *,
    step: Duration | None = None,
    stay: ByBody[DurationLike | None] = None,
    max_revs: ByLeg[int] = 0,
    dsm: bool = False,
    parking: Altitudes | None = None,
    capture: Capture | None = None,
    launcher: LauncherLike | None = None,
    isp: Amount | None = None,
    stay_orbit: ByBody[Altitudes | None] = None,
    min_altitude: ByBody[Amount | None] = None,
    where: Where | None = None,
    max_c3: Amount | None = None,
    max_vinf_arrive: Amount | None = None,
    max_flyby_dv: Amount | None = None,
    max_duration: Duration | None = None,
    refine: bool = False,
    effort: float = 1.0,
    center: str | int | None = None,
    ephemeris: EphemerisLike = None,
    executor: ExecutorLike = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Tours:
    """Find the best gravity-assist tour of each launch opportunity, for given bodies.

    The best tour has the lowest ``dv_total``, or with a launcher the highest delivered mass. Every
    combination of dates on a grid is considered, and the limits apply during the search.

    Parameters
    ----------
    bodies
        Two or more bodies in order, each given as in ``sweep``.
    depart
        The launch dates, as a span ``(first, last)`` of dates or years, one date or one year.
    tof
        A span ``(shortest, longest)`` of flight times in days for each leg. ``(200, 200)`` fixes a
        leg's flight time. None, for one leg or for all, chooses spans that suit the orbits.
    step
        The spacing of all dates, in days or as text such as ``"6h"``. The default is the finest
        round step that keeps the search quick.
    stay
        A span of days to stay at a body, in place of a flyby. It is one span for all bodies between
        the ends, or a dict by name or by index in `bodies`, such as ``{"mars": (400, 600)}``.
    max_revs
        The most whole revolutions in a leg, as one value or a list with one for each leg. The
        default is 0.
    dsm
        True allows one deep-space manoeuvre in each leg, and resonant returns. The revolutions are
        then chosen too, unless `max_revs` is given. The tours are always refined. They are the best
        found, and are not proved to be the best.
    parking, capture
        The orbits at launch and at the final arrival, in km, as in ``sweep``.
    launcher, isp
        The launcher and the specific impulse in seconds, as in ``sweep``. A search needs both or
        neither.
    stay_orbit
        The orbit of a stay, as an altitude in km or a pair ``(periapsis, apoapsis)``. It is one
        value or a dict, like `stay`. Without it, a stay costs both excess speeds.
    min_altitude
        The lowest flyby altitude in km, as one value or a dict, like `stay`. Each body's default
        clears its terrain, atmosphere or rings.
    where
        Limits as in ``Grid.where``, such as ``{"dla": (-28.5, 28.5)}``. Each adds a column to the
        table. They can apply to:

        - the launch, with ``depart``, ``c3``, ``vinf_depart``, ``dv_depart``, ``dla``, ``rla`` or
          ``launch_mass``;
        - the final arrival, with ``arrive``, ``vinf_arrive``, ``dv_arrive``, ``entry_speed`` (at
          125 km), ``daa``, ``raa``, ``earth_distance``, ``sun_earth_angle`` or ``phase_angle``;
        - the days between them, with ``duration``.
    max_c3
        The highest launch energy, in km²/s².
    max_vinf_arrive
        The highest excess speed at the final arrival, in km/s.
    max_flyby_dv
        The largest burn at each flyby, in km/s.
    max_duration
        The longest time from launch to final arrival, in days or as text such as ``"12y"``.
    refine
        True improves each tour by searching between the grid's dates, within the spans and limits.
        The result is never worse.
    effort
        How thoroughly to search with `dsm`, from 0.01 to 100. The default is 1. A higher number
        searches more finely and more widely, and takes longer.
    executor
        With `dsm`, a ``concurrent.futures.Executor`` or a Dask client to run the work on. Each task
        is one year of launches.
    center, ephemeris, threads, progress
        As in ``sweep``.

    Returns
    -------
    Tours
        A table with the best ``Tour`` of each launch opportunity, best first.

    Raises
    ------
    PorkchopError
        If an argument is not valid, or no tour is feasible. The message names the flyby or the
        limit that rules out the last tour.

    Examples
    --------
    >>> import porkchop as pc
    >>> found = pc.tours(["earth", "jupiter", "saturn"], (1976, 1978), [(400, 1000), (500, 1500)])
    >>> sorted(str(tour.depart)[:4] for tour in found)
    ['1976', '1977', '1978']
    """
    found, options = read_bodies(locals())
    thread_count(threads)
    stays = for_stops(options, "stay", found, [True] * (len(found) - 2), "stay")
    route = read_route(found, [span is not None for span in stays], options)
    limits = read_tour_limits(route, options)
    if route.missions[0].dsm:
        return _with_manoeuvres(route, found, stays, limits, options)
    if effort != 1 or executor is not None:
        exact = (
            "{effort} and {executor} are for a search with {flag}. Without it, use a smaller "
            "{step} to search more finely."
        )
        raise refusal(exact, flag=arg("dsm", True))
    schedule = read_schedule(route, found, stays, options)
    search = _look_further(TourSearch(found, schedule, limits, schedule.work, threads, progress))
    search.refuse_impossible()
    wider: TourSearch | None = search
    while wider:
        search, best = wider, _best_tours(wider, refine)
        # If it costs too much to widen the spans for every tour, it may not for the best of all.
        wider = search.widened(search.spans_for(best)) or search.widened(search.spans_for(best[:1]))
    warn_of_old_tours(found, best)

    schedule = search.schedule
    notes = [f"Limits: {limits_text(limits)}."] if limits else []
    notes += _edge_notes(best, schedule)
    if step is None:
        notes += _step_notes(search, refine)
    notes += [
        *advice(best[0]),
        *skipped_resonances(best[0], [(s.start, s.stop) for s in schedule.flights]),
    ]
    finding = f"best tours at a step of {step_text(schedule.step)}"
    spans = [[span.start / DAY, span.stop / DAY] for span in schedule.flights]
    summary = route.names, schedule.step / DAY, spans
    mapped = None if route.missions[0].isp else (schedule, search.chain)
    table = layout(best, route.title, finding, notes, _limited(limits, options))
    return Tours(*table, *summary, mapped)


def _with_manoeuvres(
    route: Route,
    bodies: list[Body],
    stays: list[object],
    limits: dict[Limit, Message],
    options: Options,
) -> Tours:
    from porkchop.flybys.dsm.finalists import best_tours
    from porkchop.flybys.dsm.planning import plan_of_route

    check_executor(options["executor"])
    given = read_spans(route, bodies, stays, options)
    spans = [(span.start, span.stop) if span else None for span in given]
    plan = plan_of_route(route, bodies, spans, list(limits), options)
    best = best_tours(
        plan, bodies, limits, *(options[name] for name in ("threads", "progress", "executor"))
    )
    notes = [f"Limits: {limits_text(limits)}."] if limits else []
    notes += [note for _, note in _edges(best)]
    flights = [[end / DAY for end in hop.bounds] for hop in plan.routes[0]]
    summary = route.names, plan.step / DAY, flights
    finding = "best tours found with manoeuvres"
    table = layout(best, route.title, finding, notes, _limited(limits, options))
    return Tours(*table, *summary, None)


def _limited(limits: Iterable[Limit], options: Options) -> list[str]:
    return [limit.name for limit in limits if limit.name in (options["where"] or ())]


def _best_tours(search: TourSearch, refine: bool) -> list[Tour]:
    """The best of each launch opportunity, cheapest first."""
    cost, trace = search.chain.best_by_launch()
    first = search.legs[0].lattice
    launches = [each.best for each in opportunities_of(first, cost, search.route.missions[0].mu)]
    if not launches:
        raise search.why_none()
    halfway = first.depart[[0, *((a + b) // 2 for a, b in pairwise(launches)), -1]]
    best = [
        refine_tour(search, trace(launch), span) if refine else search.tour(trace(launch))
        for launch, span in zip(launches, pairwise(halfway), strict=True)
    ]
    return sorted(best, key=lambda tour: tour._cost)


def _look_further(search: TourSearch) -> TourSearch:
    """Add very short flights and those of direct transfers, if a trial finds a best tour there."""
    schedule = search.schedule
    wider = search.widened({leg: (0, times.direct[1]) for leg, times in schedule.chosen.items()})
    if wider is None:
        return search
    step = schedule.step if wider.schedule.work <= QUICK_LOOK else 2 * schedule.step
    look = replace(wider, schedule=replace(wider.schedule, step=step))
    try:
        look.refuse_impossible()
        seen = _best_tours(look, False)
    except PorkchopError:  # Narrow limits may leave nothing on a rough lattice.
        return wider
    return wider if search.spans_for(seen) else search


def _edges(best: list[Tour]) -> Iterator[tuple[SpanEnd, str]]:
    """Each edge, and a sentence on which tours lie on it."""
    by_date = sorted(best, key=lambda tour: tour.depart)
    for edge in dict.fromkeys(edge for tour in by_date for edge in tour._edges):
        days = [format_date(tour.depart, "D") for tour in by_date if edge in tour._edges]
        which = "every tour" if len(days) == len(best) > 1 else ", ".join(days)
        yield edge, f"On the search's edge ({edge.words(best[0].bodies)}): {which}."


def _edge_notes(best: list[Tour], schedule: Schedule) -> list[str]:
    """Which tours lie on each edge, and why a span that we chose reaches no further."""
    notes = []
    for edge, note in _edges(best):
        if edge.leg is not None and edge.leg in schedule.chosen:
            longest = schedule.flights[edge.leg].stop
            why = "{note} Give {tof} to search beyond it."
            if edge.upper and longest >= schedule.chosen[edge.leg].utmost[1]:
                why = (
                    "{note} Flights longer than {time} may cost even less. Give {tof} to search "
                    "them."
                )
            note = say(why, note=note, time=duration_text(longest / DAY, short=True))
        notes.append(note)
    return notes


def _step_notes(search: TourSearch, refine: bool) -> list[str]:
    """A note on what may be missing, if the default step is coarse for the route."""
    enough = search.fastest_orbit / STEPS_PER_ORBIT
    if search.schedule.step <= enough:
        return []
    finer = max(step for step in ROUND_STEPS if step <= max(enough, ROUND_STEPS[0]))
    if refine:
        doubt = (
            "The default step is coarse for this route: opportunities may be missing, and a year "
            "may hold a cheaper tour than the one refined. {finer} would find them, but takes "
            "longer."
        )
    else:
        doubt = (
            "The default step is coarse for this route: the ranking may be wrong, and "
            "opportunities may be missing. {check} improves these tours. {finer} would find the "
            "others, but takes longer."
        )
    return [say(doubt, check=arg("refine", True), finer=arg("step", step_text(finer)))]
