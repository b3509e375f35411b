"""Polishing a tour's dates off the lattice, by sequential quadratic programming.

The best flyby usually burns nothing, where the size of the burn has a corner that stalls a search.
So each burn gets a variable of its own, held above both its signed value and the opposite, and
everything that the optimiser sees is smooth.
"""

import functools
import math
import warnings
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import DAY
from porkchop.flybys.chain import Arc
from porkchop.flybys.itinerary import Tour
from porkchop.flybys.legs import arcs_of, flyby_geometry
from porkchop.flybys.limits import Limits
from porkchop.flybys.search import Search
from porkchop.model.cells import Cells
from porkchop.model.states import state_table
from porkchop.model.transfer import Transfer

NUDGE = 1e-4  # Of the step, for central differences: far above rounding, far below curvature.
MARGIN = 1e-7  # Limits are aimed at from this far inside, since the optimiser nears them from out.
TOLERANCE = 1e-11  # km/s.
MOST_STEPS = 200
BARRED = 1e6  # Stands for the cost of an arc that may not be flown, and turns a step back.


class _Trial(NamedTuple):
    """Several sets of dates, one in each column."""

    cost: Floats  # All burns but the flybys'.
    burns: Floats  # Signed, with a row for each flyby.
    room: Floats  # A row for each limit, negative where it is broken.


def refine(search: Search, path: list[Arc], limits: Limits, launches: tuple[float, float]) -> Tour:
    """The best tour near `path`, on its sheets and within the spans and limits; never a worse.

    It leaves within the span `launches`, so that it cannot become another opportunity's tour.
    """
    from scipy.optimize import minimize

    problem = _Problem(search, path, limits, launches)
    best = search.tour(path)
    count = len(problem.free)
    if count:
        burns = [flyby.dv for flyby in best.flybys]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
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
    transfers = [Transfer.from_cells(cells, 0, 0, ends) for cells, ends in legs]
    found = Tour(search.route, transfers, search.schedule.edge(values, search.route))
    return found if found.dv_total < best.dv_total and limits.allow(found) else best


class _Problem:
    """The variables are moves from the lattice point, in steps, then a bound on each flyby's burn.

    `best` holds the cheapest values seen that break no limit, whatever the optimiser ends on.
    """

    def __init__(
        self, search: Search, path: list[Arc], limits: Limits, launches: tuple[float, float]
    ) -> None:
        self.search, self.limits = search, limits
        self.sheets = [leg.sheets[arc.sheet] for leg, arc in zip(search.legs, path, strict=True)]
        self.start = self.best = search.values(path)
        self.lowest = math.inf
        self.bounds = search.schedule.bounds()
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
        rows = np.repeat(np.arange(values.shape[1]), 2).reshape(-1, 2)
        legs = zip(self.sheets, pairwise(self.search.bodies), times, strict=True)
        return [
            Cells(sheet, state_table(origin, depart), state_table(target, arrive), rows, 1)
            for sheet, (origin, target), (depart, arrive) in legs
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
        route, limits = self.search.route, self.limits
        cells = self.cells(values)
        arcs = [arcs_of(route, leg, solved) for leg, solved in enumerate(cells)]
        burns, room = [], []
        for past, (incoming, outgoing) in zip(route.passes, pairwise(arcs), strict=True):
            if past:
                _, rho, burn = flyby_geometry(incoming.arriving, outgoing.leaving, 1.0)
                burns.append(burn)
                room.append(1 - past.least_rho / rho)
        bounded = {
            "max_c3": [cells[0]["c3"][:, 0]],
            "max_vinf_arrive": [cells[-1]["vinf_arrive"][:, 0]],
            "max_flyby_dv": [sign * burn for burn in burns for sign in (1, -1)],
            "max_duration": [values[1:].sum(axis=0) / DAY],
        }
        room += [most - row for name, most in limits.given().items() for row in bounded[name]]
        cost = np.sum([leg.own[:, 0] for leg in arcs], axis=0)
        return _Trial(cost, *(np.reshape(rows, (-1, values.shape[1])) for rows in (burns, room)))
