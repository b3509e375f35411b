"""`routes`: the best sequences of flybys between two bodies, and their dates."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from porkchop.base.aliases import (
    Altitudes,
    Amount,
    Capture,
    DateLike,
    Duration,
    LauncherLike,
    Where,
)
from porkchop.base.constants import DAY, planet
from porkchop.base.errors import Message, must_be, refusal, say
from porkchop.base.executors import ExecutorLike, check_executor
from porkchop.base.limits import Limit, as_list, whole_number
from porkchop.base.threads import thread_count
from porkchop.bodies.lookup import BodyLike, EphemerisLike, own_constants
from porkchop.bodies.protocol import Body
from porkchop.flybys.dsm.finalists import best_tours
from porkchop.flybys.dsm.plan import Hop, Hops, route_of
from porkchop.flybys.dsm.planning import make_hop, make_plan, rings_of, year_of
from porkchop.flybys.itinerary import TourTable, layout
from porkchop.flybys.route import (
    DURATION,
    PLANETS,
    ByBody,
    for_stops,
    leg_options,
    read_bodies,
    read_launches,
    read_pass,
    read_tour_limits,
)
from porkchop.model.mission import Mission, Options, find_bodies, is_one_body, read_mission
from porkchop.model.pair import Ring
from porkchop.text.values import counted, display_name, duration_text, limits_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_FLYBYS, MOST_ROUTES = 10, 20_000
# By default, planets between so many times the inner end's distance, and out to the outer end.
INNERMOST, OUTERMOST = 0.6, 1.6
SLOW = 4.0  # Years. A body with a longer period is never met twice running.
YEARS_MORE = 5.0  # By default a tour may last so much longer than the longest direct flight.


@dataclass(eq=False, repr=False)
class Routes(TourTable):
    """The ``Table`` that ``routes`` returns, with the best ``Tour`` of each route and opportunity.

    The best tour comes first. The table has the columns of ``Tours``, and also ``route``.

    Attributes
    ----------
    via
        The names of the bodies that were allowed for flybys.
    searched
        The number of routes searched.
    """

    kind = "routes"

    via: list[str]
    searched: int

    def plot(  # type: ignore[override]
        self, *, ax: Axes | None = None, named: int | None = None, title: str | None = None
    ) -> Axes:
        """Draw cost against duration, and mark the tours on the Pareto front of the two.

        Parameters
        ----------
        ax
            The Matplotlib Axes to draw on. By default a new figure is made.
        named
            The most tours on the front to label.
        title
            A title in place of the default, or ``""`` for none.

        Returns
        -------
        matplotlib.axes.Axes
            The Axes that were drawn on.

        Examples
        --------
        >>> import porkchop as pc
        >>> found = pc.routes("earth", "jupiter", 2011, max_flybys=1, max_duration="5y")
        >>> ax = found.plot()
        """
        from porkchop.plots.routes_chart import plot_routes

        return plot_routes(self, ax, named, title)


def routes(
    origin: BodyLike,
    target: BodyLike,
    depart: DateLike,
    *,
    via: Sequence[BodyLike] | str | None = None,
    max_flybys: int = 4,
    dsm: bool = True,
    max_revs: int = 0,
    parking: Altitudes | None = None,
    capture: Capture | None = None,
    launcher: LauncherLike | None = None,
    isp: Amount | None = None,
    min_altitude: ByBody[Amount | None] = None,
    where: Where | None = None,
    max_c3: Amount | None = None,
    max_vinf_arrive: Amount | None = None,
    max_flyby_dv: Amount | None = None,
    max_duration: Duration | None = None,
    effort: float = 1.0,
    center: str | int | None = None,
    ephemeris: EphemerisLike = None,
    executor: ExecutorLike = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Routes:
    """Find the best routes from one body to another, with their flybys, manoeuvres and dates.

    The tours are the best found, and are not proved to be the best.

    Parameters
    ----------
    origin, target
        The bodies to leave and to reach, as in ``sweep``.
    depart
        The launch dates, as a span ``(first, last)`` of dates or years, one date or one year.
    via
        The bodies allowed for flybys. Each may be used any number of times. The default is the
        planets from 0.6 times the inner end's distance from the Sun, out to the outer end or to 1.6
        times the inner end's distance. From Earth to Saturn these are Venus, Earth, Mars and
        Jupiter. Other moons and small bodies must be named.
    max_flybys
        The most flybys in a route. The default is 4. The most is 10, or as many as give 20,000
        routes. The direct transfer is always tried.
    dsm
        True, the default, allows one deep-space manoeuvre in each leg.
    max_revs
        The most whole revolutions in a leg. The default, 0, leaves the choice to the search, which
        allows 3 between two bodies and 6 in a return to the same body.
    max_duration
        The longest time from launch to final arrival, in days or as text such as ``"12y"``. The
        default is five years more than the longest direct flight that is tried. A note in the
        result gives it.
    parking, capture, launcher, isp
        The orbits at the two ends, and the masses, as in ``tours``.
    min_altitude, where, max_c3, max_vinf_arrive, max_flyby_dv
        The limits, as in ``tours``.
    effort, executor, center, ephemeris, threads, progress
        As in ``tours``. `effort` and `executor` also work without `dsm` here.

    Returns
    -------
    Routes
        A table with the best ``Tour`` of each route and launch opportunity, best first.

    Raises
    ------
    PorkchopError
        If an argument is not valid, or no tour is found within the limits.

    Examples
    --------
    >>> import porkchop as pc
    >>> found = pc.routes("earth", "jupiter", 2011, max_flybys=1, max_duration="5y", parking=200)
    >>> found[0].route
    'EEJ'
    """
    (start, end), options = read_bodies({**locals(), "bodies": [origin, target]})
    thread_count(threads)
    check_executor(executor)
    if (flybys := whole_number(max_flybys)) is None or not 0 <= flybys <= MOST_FLYBYS:
        raise must_be("max_flybys", f"a whole number from 0 to {MOST_FLYBYS}", max_flybys)
    direct, launches = read_mission(start, end, options), read_launches(depart)
    passed = _read_via(start, end, direct, launches.start, options)
    bodies = _distinct([start, end, *passed])
    rings = rings_of(bodies, direct.mu, launches.start)
    choices = _Choices(bodies, rings, end, passed, options)
    every = list(itertools.islice(choices.routes(flybys), MOST_ROUTES + 1))
    if len(every) > MOST_ROUTES:
        many = (
            "There are over {most:,} routes to search. Lower {max_flybys}, or give {via} fewer "
            "bodies."
        )
        raise refusal(many, most=MOST_ROUTES)
    limits, notes = read_tour_limits(route_of(every[0]), options), []
    if limits:
        notes.append(Message(f"Limits: {limits_text(limits)}."))
    if not any(limit.name == DURATION.name and limit.high is not None for limit in limits):
        days = math.ceil((every[0][0].flights[1] + YEARS_MORE * year_of(direct, rings[0])) / DAY)
        limits[Limit(DURATION, None, days)] = say("the default {max_duration}")
        longest = duration_text(days, short=True)
        notes.append(
            say(
                "Tours of up to {time} were tried. Give {max_duration} to change that.",
                time=longest,
            )
        )
    plan = make_plan(rings, every, (launches.start, launches.stop), list(limits), options)
    best = best_tours(plan, bodies, limits, threads, progress, executor)
    names = [each.name for each in passed]
    by = f" by {', '.join(map(display_name, names))}" if names and flybys else ""
    notes.append(Message(f"The best found among {counted(len(every), 'route')}{by}."))
    finding = "best tour of each route and opportunity"
    table = layout(best, direct.title, finding, notes, list(where or ()), mixed=True)
    return Routes(*table, names, len(every))


class _Choices:
    """The hops between some bodies, of which the first is the origin. Each is made once."""

    def __init__(
        self,
        bodies: list[Body],
        rings: list[Ring],
        target: Body,
        passed: list[Body],
        options: Options,
    ) -> None:
        self.bodies, self.rings, self.options = bodies, rings, options
        self.target = self._place(target)
        self.via = [self._place(each) for each in passed]
        stops = [bodies[0], *passed, bodies[0]]
        altitudes = for_stops(options, "min_altitude", stops, [True] * len(passed), "flyby")
        self.passes = dict(zip(self.via, map(read_pass, passed, altitudes), strict=True))
        self.hop = functools.cache(self._hop)

    def routes(self, flybys: int) -> Iterator[Hops]:
        """Those with fewer flybys come first."""
        starts: list[tuple[int, ...]] = [(0,)]
        for _ in range(flybys + 1):
            for start in starts:
                pairs = enumerate(itertools.pairwise([*start, self.target]))
                yield tuple(self.hop(*ends, n == 0, n == len(start) - 1) for n, ends in pairs)
            starts = [(*s, then) for s in starts for then in self.via if self._may_follow(s, then)]

    def _may_follow(self, start: tuple[int, ...], then: int) -> bool:
        """From a slow body, a tour only goes on toward its target."""
        here, year = start[-1], year_of(self.hop(0, self.target, True, True).mission, self.rings[0])
        if self.rings[here].period < SLOW * year:
            return True
        away = [
            abs(math.log(self.rings[n].near / self.rings[self.target].near)) for n in (then, here)
        ]
        return away[0] < away[1] or (then != here and len(start) == 1)

    def _hop(self, origin: int, target: int, first: bool, last: bool) -> Hop:
        ends = self.bodies[origin], self.bodies[target]
        mission = read_mission(*ends, leg_options(self.options, first, last))
        past = None if first else self.passes[origin]
        return make_hop(self.rings, (origin, target), mission, past, None, not mission.max_revs)

    def _place(self, one: Body) -> int:
        return next(n for n, other in enumerate(self.bodies) if _same(one, other))


def _read_via(start: Body, end: Body, direct: Mission, date: float, options: Options) -> list[Body]:
    def read(given: Sequence[object]) -> list[Body]:
        if any(isinstance(one, str) and one.casefold() == direct.center for one in given):
            raise refusal(
                "{via} names the central body, which cannot be used for a flyby. Leave it out."
            )
        return find_bodies(cast(list[BodyLike], [start, *given]), options)[0][1:]

    if (via := options["via"]) is not None:
        return _distinct(read([via] if as_list(via) is None else as_list(via) or []))
    if direct.center != "sun" or not any(planet(each.name) for each in (start, end)):
        return _distinct([each for each in (start, end) if own_constants(each)])
    planets, ends = read(PLANETS), rings_of([start, end], direct.mu, date)
    near, far = min(ring.near for ring in ends), max(ring.far for ring in ends)
    slow, chosen = SLOW * year_of(direct, ends[0]), []
    for each, ring in zip(planets, rings_of(planets, direct.mu, date), strict=True):
        own = next((one for one in (start, end) if is_one_body(one, each)), None)
        within = INNERMOST * near <= ring.near <= max(OUTERMOST * near, far)
        if within and not (own and ring.period > slow):
            chosen.append(own or each)
    return chosen


def _distinct(bodies: list[Body]) -> list[Body]:
    return [
        one for n, one in enumerate(bodies) if not any(_same(one, other) for other in bodies[:n])
    ]


def _same(one: Body, other: Body) -> bool:
    return one is other or (one.name == other.name and is_one_body(one, other))
