"""What a search may fly, and the bodies' states for a run of launch dates. No body is kept here,
so all of it can be sent to another machine."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias, cast

import numpy as np

from porkchop.base.aliases import Floats, Span
from porkchop.base.constants import DAY
from porkchop.base.limits import Limit
from porkchop.bodies.protocol import Body
from porkchop.flybys.legs import launch_cost
from porkchop.flybys.route import DURATION, FLYBY_DV, Pass, Route, on_whole
from porkchop.model.launcher import Launcher
from porkchop.model.mission import Mission
from porkchop.model.pair import Ring
from porkchop.model.states import coverage, state_table

KNOTS = 150  # Of a body's spline, in a circular orbit at its least distance.
CURVE_KNOTS = 400
ROAM = 0.3  # Of a season. The optimiser may move a launch this far beyond it.
# Limits on these are limits on the excess speed at an end, each with the speed's power.
SPEEDS = {"c3": (0, 2), "vinf_depart": (0, 1), "vinf_arrive": (-1, 1)}

FEW_ROUTES = 15


@dataclass(frozen=True, eq=False)
class Hop:
    """A leg between two of a plan's bodies. It begins with a flyby, a stay, or else the launch.

    Rough tours try the `flights`, and the optimiser keeps within `bounds`. Times are in seconds.
    """

    origin: int
    target: int
    mission: Mission
    revs: range
    flights: Span
    bounds: Span
    past: Pass | None = None
    stay: Span | None = None

    @property
    def length(self) -> Span:
        """The least and the most time that is tried for it, with its stay."""
        least, most = self.stay or (0.0, 0.0)
        return least + self.flights[0], most + self.flights[1]


Hops: TypeAlias = tuple[Hop, ...]


def route_of(hops: Hops) -> Route:
    return Route(tuple(hop.mission for hop in hops), tuple(hop.past for hop in hops[1:]))


class Sketch(NamedTuple):
    """A tour on route number `route`, rough or optimised.

    For each leg, `times` has its start, its impulse and its end, and `excess` the excess velocities
    at its start and its end. `cost` is in km/s.
    """

    route: int
    times: Floats
    excess: Floats
    cost: float

    @property
    def launch(self) -> float:
        return float(self.times[0, 0])


@dataclass(frozen=True, eq=False)
class Plan:
    """Routes that share their hops, and the limits on all. `dates` fixes every date."""

    rings: Sequence[Ring]
    routes: Sequence[Hops]
    depart: Span
    step: float
    limits: tuple[Limit, ...] = ()
    effort: float = 1.0
    dates: Floats | None = None

    @property
    def thorough(self) -> bool:
        """Whether the routes are few enough to search each as fully as if it were alone."""
        return len(self.routes) <= max(FEW_ROUTES * self.effort, 1)

    @property
    def mission(self) -> Mission:
        """A first leg's, for what all share."""
        return self.routes[0][0].mission

    @cached_property
    def speed(self) -> float:
        """The origin's orbital speed, as a measure of others."""
        origin = self.rings[0]
        return math.sqrt(2 * self.mission.mu / (origin.near + origin.far))

    @cached_property
    def durations(self) -> Span:
        low, high = _within(on_whole(self.limits, DURATION))
        return low * DAY, high * DAY

    @cached_property
    def most_burn(self) -> float:
        """The most that a flyby may burn."""
        return _within(on_whole(self.limits, FLYBY_DV))[1]

    def on(self, name: str) -> Span:
        """What the limits leave of a quantity."""
        return _within([limit for limit in self.limits if limit.name == name])

    def speeds(self, end: int) -> Span:
        """The excess speeds allowed at the launch (0) or the final arrival (-1)."""
        own = [np.maximum(self.on(n), 0) ** (1 / k) for n, (at, k) in SPEEDS.items() if at == end]
        if end == 0 and self.mission.launcher and self.mission.isp:
            own.append(np.sqrt([0, self._most_c3]))
        return max(low for low, _ in own), min(high for _, high in own)

    @cached_property
    def launch_curve(self) -> "Cubics":
        """The cost of a launch against C3, for a search that has a launcher."""
        knots = np.linspace(0, self._most_c3, CURVE_KNOTS)
        return Cubics.through(knots, launch_cost(self.mission, knots)[:, None] * np.eye(6)[0])

    @property
    def _most_c3(self) -> float:
        """A curve that falls to no mass at all is followed nearly to its end."""
        launcher = cast(Launcher, self.mission.launcher)
        return launcher.most_c3 * (1 if launcher.masses[-1] > 0 else 0.99)

    def longest(self, allowed: bool) -> float:
        """The duration of the longest tour that is tried, or else that is allowed."""

        def length(hop: Hop) -> float:
            return (hop.bounds if allowed else hop.flights)[1] + (hop.stay or (0, 0))[1]

        return min(self.durations[1], max(sum(map(length, hops)) for hops in self.routes))


class Cubics(NamedTuple):
    """Six values, such as a body's state, as cubic pieces of equal length, highest power first."""

    start: float
    spacing: float
    pieces: Floats

    @classmethod
    def of(cls, body: Body, span: Span, spacing: float) -> Self:
        first, last = np.clip(span, *coverage(body))
        if not last > first:
            return cls(first, 1.0, np.full((1, 4, 6), np.nan))
        knots = np.linspace(first, last, 4 + math.ceil((last - first) / spacing))
        return cls.through(knots, state_table(body, knots)[1:].T)

    @classmethod
    def through(cls, knots: Floats, values: Floats) -> Self:
        from scipy.interpolate import CubicSpline

        pieces = CubicSpline(knots, values).c.swapaxes(0, 1)
        return cls(knots[0], (knots[-1] - knots[0]) / len(pieces), pieces)

    @property
    def span(self) -> Span:
        return self.start, self.start + self.spacing * len(self.pieces)

    def state(self, seconds: float) -> Floats:
        piece = int(np.clip((seconds - self.start) // self.spacing, 0, len(self.pieces) - 1))
        powers = (seconds - self.start - piece * self.spacing) ** np.arange(3.0, -1, -1)
        return np.asarray(powers @ self.pieces[piece])


@dataclass(frozen=True, eq=False)
class Calendar:
    """A state table for each body, all on the same dates. Tours leave on the first `launches`.

    A plan of fixed dates needs no `splines`.
    """

    states: Sequence[Floats]
    launches: int
    splines: Sequence[Cubics] = ()

    @classmethod
    def of(cls, plan: Plan, bodies: Sequence[Body], season: Span) -> Self:
        if plan.dates is not None:
            return cls([state_table(body, np.unique(plan.dates), True) for body in bodies], 1)
        first, last = season
        launches = max(1, round((last - first) / plan.step))
        last_date = min(last + plan.longest(False), plan.on("arrive")[1])
        dates = first + plan.step * np.arange(launches + 3 + max(last_date - last, 0) // plan.step)
        roam = ROAM * (last - first) + plan.step
        span = max(first - roam, plan.depart[0]), last + roam + plan.longest(True)
        orbits = (math.tau * math.sqrt(ring.near**3 / plan.mission.mu) for ring in plan.rings)
        splines = [
            Cubics.of(body, span, orbit / KNOTS) for body, orbit in zip(bodies, orbits, strict=True)
        ]
        return cls([state_table(body, dates, True) for body in bodies], launches, splines)

    @property
    def dates(self) -> Floats:
        return np.asarray(self.states[0][0])

    def state(self, body: int, seconds: float) -> Floats:
        """Position and velocity: from the spline, or else on one of the fixed dates."""
        if self.splines:
            return self.splines[body].state(seconds)
        return self.states[body][1:, np.abs(self.dates - seconds).argmin()]


def _within(limits: Sequence[Limit]) -> Span:
    lows = [limit.low for limit in limits if limit.low is not None]
    highs = [limit.high for limit in limits if limit.high is not None]
    return max(lows, default=-math.inf), min(highs, default=math.inf)
