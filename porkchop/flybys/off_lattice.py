"""Refining a tour's dates between lattice points, by sequential quadratic programming.

The best flyby usually burns nothing, where the size of the burn has a corner that stalls a search.
So each burn gets a variable of its own, held above both its signed value and the opposite, and
everything that the optimiser sees is smooth.
"""

import functools
import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats, Span
from porkchop.base.constants import DAY
from porkchop.base.errors import muffled
from porkchop.base.limits import Limit
from porkchop.flybys.chain import Arc
from porkchop.flybys.itinerary import Tour, limited_value
from porkchop.flybys.legs import arcs_of, flyby_geometry
from porkchop.flybys.route import DURATION, FLYBY_DV, on_leg, on_whole
from porkchop.flybys.tour_search import TourSearch
from porkchop.model.cells import Cells
from porkchop.model.question import quantity_of
from porkchop.model.states import state_table
from porkchop.model.transfer import transfer_between

NUDGE = 1e-4  # Of the step, for central differences: far above rounding, far below curvature.
MARGIN = 1e-7  # Limits are aimed at from this far inside, since the optimiser nears them from out.
TOLERANCE = 1e-11  # km/s.
LARGE = 1e4  # A limit above this, in its own unit, would swamp the others.
MOST_STEPS = 200
BARRED = 1e6  # Stands for the cost of an arc that may not be flown, and turns a step back.


class _Trial(NamedTuple):
    """Several sets of dates, one in each column."""

    cost: Floats  # All burns but the flybys'.
    burns: Floats  # Signed, with a row for each flyby.
    room: Floats  # A row for each limit, negative where it is broken.


def refine_tour(search: TourSearch, path: list[Arc], launches: Span) -> Tour:
    """The best tour near `path`, with the same solutions, within the spans and limits. Never worse.

    It leaves within the span `launches`, so that it cannot become another opportunity's tour.
    """
    from scipy.optimize import minimize

    problem = _Descent(search, path, launches)
    best = search.tour(path)
    count = len(problem.free)
    if count:
        burns = [flyby.dv for flyby in best.flybys]
        with muffled("Values in x were outside bounds"):
            minimize(
                problem.objective,
                np.concatenate([np.zeros(count), burns]),
                method="SLSQP",
                jac=True,
                bounds=[*problem.reach, *[(0, None)] * len(burns)],
                constraints={"type": "ineq", "fun": problem.constraints, "jac": problem.slopes},
                options={"maxiter": MOST_STEPS, "ftol": TOLERANCE},
            )
    values = problem.best
    legs = zip(problem.cells(values[:, None]), pairwise(search.bodies), strict=True)
    transfers = [
        transfer_between(arc.mission, ends, arc.origins, arc.targets, solution=arc.solutions.item())
        for arc, ends in legs
    ]
    found = Tour(search.route, transfers, search.schedule.edges(values))
    allowed = all(each.holds(np.array(limited_value(found, each.name))) for each in search.limits)
    return found if found._cost < best._cost and found.feasible and allowed else best


class _Descent:
    """The variables are moves from the lattice point, in steps, then a bound on each flyby's burn.

    `best` holds the cheapest values seen that break no limit, whatever the optimiser ends on.
    """

    def __init__(self, search: TourSearch, path: list[Arc], launches: Span) -> None:
        self.search, self.path = search, path
        self.start = self.best = search.values(path)
        self.lowest = math.inf
        self.bounds = search.schedule.bounds
        self.bounds[:, 0] = launches
        self.free = np.flatnonzero(self.bounds[1] > self.bounds[0])
        self.reach = ((self.bounds - self.start) / search.schedule.step).T[self.free].tolist()
        self._near = functools.lru_cache(maxsize=1)(self._value_and_slope)

    def objective(self, x: Floats) -> tuple[float, Floats]:
        value, slope, ceilings = self._at(x)
        return value.cost + ceilings.sum(), np.concatenate([slope.cost, np.ones(len(ceilings))])

    def constraints(self, x: Floats) -> Floats:
        value, _, ceilings = self._at(x)
        return np.concatenate([ceilings - value.burns, ceilings + value.burns, value.room - MARGIN])

    def slopes(self, x: Floats) -> Floats:
        _, slope, ceilings = self._at(x)
        own, none = np.eye(len(ceilings)), np.zeros((len(slope.room), len(ceilings)))
        return np.block([[-slope.burns, own], [slope.burns, own], [slope.room, none]])

    def cells(self, values: Floats) -> list[Cells]:
        """Each leg's arcs for columns of values of the schedule's spans."""
        times = np.cumsum(values, axis=0).reshape(-1, 2, values.shape[1])
        legs = zip(self.search.route.missions, pairwise(self.search.bodies), times, strict=True)
        return [
            Cells.pairs(
                leg, state_table(origin, t1), state_table(target, t2), leg.solutions[arc.solution]
            )
            for arc, (leg, (origin, target), (t1, t2)) in zip(self.path, legs, strict=True)
        ]

    def _at(self, x: Floats) -> tuple[_Trial, _Trial, Floats]:
        return *self._near(tuple(x[: len(self.free)])), x[len(self.free) :]

    def _value_and_slope(self, moves: tuple[float, ...]) -> tuple[_Trial, _Trial]:
        """One batch gives the point and, within the spans, both its neighbours on each axis."""
        count, step = len(moves), self.search.schedule.step
        nudges = NUDGE * np.hstack([np.zeros((count, 1)), np.eye(count), -np.eye(count)])
        values = np.repeat(self.start[:, None], 2 * count + 1, axis=1)
        values[self.free] += step * (np.array(moves)[:, None] + nudges)
        values = values.clip(*self.bounds[:, :, None])
        trial = self._try(values)
        total = trial.cost[0] + np.abs(trial.burns[:, 0]).sum()
        if total < self.lowest and (trial.room[:, 0] >= 0).all():
            self.lowest, self.best = total, values[:, 0]

        def across(rows: Floats) -> Floats:
            return rows[..., 1 : count + 1] - rows[..., count + 1 :]

        apart = across(values[self.free]).diagonal() / step
        parts = [np.nan_to_num(part, nan=BARRED, posinf=BARRED, neginf=-BARRED) for part in trial]
        return _Trial(*(p[..., 0] for p in parts)), _Trial(*(across(p) / apart for p in parts))

    def _try(self, values: Floats) -> _Trial:
        route, limits = self.search.route, self.search.limits
        cells = self.cells(values)
        arcs = [arcs_of(route, leg, solved) for leg, solved in enumerate(cells)]
        burns, room = [], []
        for past, (incoming, outgoing) in zip(route.passes, pairwise(arcs), strict=True):
            if past and past.planet is None:
                burns.append(np.linalg.norm(outgoing.leaving - incoming.arriving, axis=-1)[:, 0])
            elif past:
                _, rho, burn = flyby_geometry(incoming.arriving, outgoing.leaving, 1.0)
                burns.append(burn)
                room.append(1 - past.least_rho / rho)
        for leg, solved in enumerate(cells):
            at_ends = on_leg(limits, route, leg)
            room += [_room(limit, solved[quantity_of(limit)][:, 0]) for limit in at_ends]
        for limit in on_whole(limits, FLYBY_DV):
            room += [_room(limit, sign * burn) for burn in burns for sign in (1, -1)]
        room += [_room(limit, values[1:].sum(axis=0) / DAY) for limit in on_whole(limits, DURATION)]
        cost = np.sum([leg.own[:, 0] for leg in arcs], axis=0)
        return _Trial(cost, *(np.reshape(rows, (-1, values.shape[1])) for rows in (burns, room)))


def _room(limit: Limit, values: Floats) -> Floats:
    """How far inside a limit values lie. Dates and distances are scaled down, to weigh alike."""
    return -limit.miss(values) / max(abs(limit.low or 0) / LARGE, abs(limit.high or 0) / LARGE, 1)
