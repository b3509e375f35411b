"""One route as a problem for the optimiser, as `tour.problem` describes it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from porkchop.base.aliases import Floats, Indices, Span
from porkchop.base.limits import Limit
from porkchop.flybys.dsm.plan import SPEEDS, Calendar, Plan, Sketch
from porkchop.flybys.route import AT_ENDS
from porkchop.model.cells import Cells
from porkchop.model.coast import norm
from porkchop.model.dsm.layout import FIELDS
from porkchop.model.mission import MANOEUVRED
from porkchop.model.question import quantity_of
from porkchop_kernels.grid.rules import Burn
from porkchop_kernels.tour.elements import STENCIL
from porkchop_kernels.tour.optimise import Settings, optimise
from porkchop_kernels.tour.problem import COAST, CURVE, ELEMENT, FLYBY, QUADRATIC, TERM, Problem

ROUGH, EXACT = Settings(3e3, 1e-6, 1e-7, 600), Settings(1e5, 1e-6, 1e-12, 600)
# A tour that still drifts after some rounds lies in a flat valley, where any place serves.
FREE_ROUNDS, HELD = 3, Settings(1e11, 1e4, 1e-12, 600)
ACCEPTED_ROUGH, ACCEPTED = 1e-5, 2e-11  # Errors, in units of the origin's orbit.
MODELS_HOLD, SPLINES_HOLD = 1e-3, 5e-9  # After a move of up to this size.
INSIDE = 1e-9  # Limits are aimed at from this far inside, since the optimiser nears them from out.
CLEARANCE = 0.002  # Of a leg's flight time. Its impulse keeps this far from its ends.
NUDGE, REMODELS = 1e-4, 12  # For the quadratic model of a limit.
ANY = -math.inf, math.inf

States: TypeAlias = Callable[[int, float], Floats]  # A body's position and velocity on a date.


class Side(NamedTuple):
    """A limit's upper (1) or lower (-1) end. The miss of both has a corner, which fits no model."""

    limit: Limit
    sign: int

    @classmethod
    def each_of(cls, limit: Limit) -> list["Side"]:
        ends = (1, limit.high), (-1, limit.low)
        return [cls(limit, sign) for sign, end in ends if end is not None]

    def miss(self, values: Floats) -> Floats:
        low, high = self.limit.bounds
        if self.limit.quantity.kind != "circular":
            return values - high if self.sign > 0 else low - values
        half = (high - low) % 360 / 2
        return self.sign * ((values - low - half + 180) % 360 - 180) - half


class RouteProblem:
    """The variables of each leg are its three times and two excess velocities. The last is 1.

    A flyby's date ends one leg and begins the next. `like` sets the scales.
    """

    def __init__(self, plan: Plan, calendar: Calendar, like: Sketch) -> None:
        self.plan, self.calendar, self.hops = plan, calendar, plan.routes[like.route]
        self.length = float(norm(calendar.state(0, like.launch)[:3]))
        self.speed = math.sqrt(plan.mission.mu / self.length)
        self.time, self.epoch = self.length / self.speed, like.launch
        firsts = np.cumsum([0, *(8 + (hop.past is None) for hop in self.hops)])[1:] - 9
        self.times = firsts[:, None] + [0, 4, 8]
        self.excess = firsts[:, None, None] + np.array([[1, 2, 3], [5, 6, 7]])
        self.one = int(self.times[-1, -1]) + 1
        self.scales = np.append(np.ones(self.one), 0.0)
        self.rows: list[Floats] = []
        self.elements: list[np.void] = []
        self.terms: list[tuple[int, int, float, float, float]] = []
        self.splines: list[Floats] = [np.zeros((1, 4, 6))]
        self.modelled: list[tuple[Side, int]] = []  # Each with its element.
        self.constant = 0.0
        for leg in range(len(self.hops)):
            self._add_coasts(leg, like)
        self._add_burns()
        self._add_spans()
        self._add_limits()
        tables = np.array(self.rows), np.array(self.elements), np.array(self.terms, TERM)
        self.problem = Problem(
            *tables, np.ascontiguousarray(np.concatenate(self.splines)), self.scales, len(self.hops)
        )

    def descend(self, sketch: Sketch) -> Sketch:
        """The minimum near a sketch. Its cost is infinite if it could not be made to fly."""
        x, duals, z = self._start(sketch)
        # Limits are first left out, since a model of one is best made near the answer.
        error = optimise(self.problem, x, duals, z, ROUGH)
        for _ in range(REMODELS if self.modelled and error < ACCEPTED_ROUGH else 0):
            before = x.copy()
            self._remodel(x)
            error = optimise(self.problem, x, duals, z, ROUGH)
            if not error < ACCEPTED_ROUGH or self._models_moved(x - before) < MODELS_HOLD:
                break
        return self._sketch(sketch.route, x, self._cost(z) if error < ACCEPTED_ROUGH else math.inf)

    def make_exact(self, sketch: Sketch, states: States) -> Sketch:
        """The same on the bodies' own states, in place of their splines."""
        x, duals, z = self._start(sketch)
        dates = self.times[:, ::2]
        for count in range(REMODELS):
            before = x.copy()
            self._anchor(x, states)
            self._remodel(x)
            error = optimise(self.problem, x, duals, z, EXACT if count < FREE_ROUNDS else HELD)
            still = np.abs((x - before) * self.scales)[dates].max() < SPLINES_HOLD
            if error < ACCEPTED and still and self._models_moved(x - before) < NUDGE:
                return self._sketch(sketch.route, x, self._cost(z))
        return sketch._replace(cost=math.inf)

    def _remodel(self, x: Floats) -> None:
        for side, element in self.modelled:
            self._model(side, self.problem.elements[element], x)

    def _models_moved(self, change: Floats) -> float:
        inputs = self.problem.elements["inputs"][[element for _, element in self.modelled], :4]
        return float(np.abs(change * self.scales)[inputs].max(initial=0.0))

    def _start(self, sketch: Sketch) -> tuple[Floats, Floats, Floats]:
        x = np.ones(self.one + 1)
        x[self.times], x[self.excess] = (
            (sketch.times - self.epoch) / self.time,
            sketch.excess / self.speed,
        )
        return x, np.zeros(len(self.rows)), np.zeros(len(self.rows))

    def _sketch(self, route: int, x: Floats, cost: float) -> Sketch:
        return Sketch(
            route, x[self.times] * self.time + self.epoch, x[self.excess] * self.speed, cost
        )

    def _cost(self, z: Floats) -> float:
        priced = (
            (z[row : row + (size or 1)], size) for row, size, weight, *_ in self.terms if weight
        )
        return self.constant + self.speed * sum(
            math.hypot(*s) if size else s[0] for s, size in priced
        )

    def _outputs(self, *sums: dict[int, float]) -> int:
        """Add outputs, each with a linear part. Returns the row of the first."""
        for factors in sums:
            self.rows.append(np.zeros(self.one + 1))
            self.rows[-1][list(factors)] = list(factors.values())
        return len(self.rows) - len(sums)

    def _element(self, kind: int, row: int, inputs: Sequence[int], *factors: float) -> np.void:
        element: np.void = np.zeros(1, ELEMENT)[0]
        element["kind"], element["row"], element["pieces"], element["spacing"] = kind, row, 1, 1.0
        element["inputs"][: len(inputs)], element["factors"][: len(factors)] = inputs, factors
        self.elements.append(element)
        return element

    def _give_spline(self, element: np.void, start: float, spacing: float, pieces: Floats) -> None:
        element["piece"], element["pieces"] = sum(map(len, self.splines)), len(pieces)
        element["start"], element["spacing"] = start, spacing
        self.splines.append(pieces)

    def _add_coasts(self, leg: int, like: Sketch) -> None:
        hop, row, fixed = self.hops[leg], self._outputs(*[{}] * 6), self.plan.dates is not None
        ends = [
            self.calendar.state(*end)
            for end in zip((hop.origin, hop.target), like.times[leg, ::2], strict=True)
        ]
        radii = np.array([norm(state[:3]) for state in ends]) / self.length
        flight = max(np.ptp(like.times[leg]) / self.time, 1e-6)
        # A gap in position counts as the speed that closes it in a radian of the orbit.
        rate = 1 / min(flight / 2, radii.max() ** 1.5)
        self.scales[self.times[leg, 1]] = 0.05 * rate
        self.scales[self.times[leg, ::2]] = 0.0 if fixed else 0.3 / np.minimum(radii**1.5, flight)
        units = np.repeat([self.length, self.speed], 3)
        for end, (body, sign) in enumerate(((hop.origin, 1), (hop.target, -1))):
            inputs = *self.excess[leg, end], self.times[leg, 2 * end], self.times[leg, 1]
            element = self._element(COAST, row, inputs, sign * rate, sign)
            if fixed:
                element["offset"] = ends[end] / units
                continue
            start, spacing, pieces = self.calendar.splines[body]
            pieces = pieces * (self.time ** np.arange(3.0, -1, -1)[:, None] / units)
            self._give_spline(
                element, (start - self.epoch) / self.time, spacing / self.time, pieces
            )
        self.terms += [
            (row, 3, 0.0, 0.0, 0.0),
            (row + 3, 3, 1.0, 0.0, math.inf if hop.mission.dsm else 0.0),
        ]

    def _add_burns(self) -> None:
        hops, most = self.hops, max(self.plan.most_burn / self.speed - INSIDE, 0.0)
        self._add_launch()
        for leg, hop in enumerate(hops[1:], 1):
            reaching, leaving = self.excess[leg - 1, 1], self.excess[leg, 0]
            if hop.past is None:
                for excess in (reaching, leaving):
                    self._add_burn(excess, hops[leg - 1].mission.rules.arrive)
            elif hop.past.planet is None:
                row = self._outputs(
                    *({a: -1.0, b: 1.0} for a, b in zip(reaching, leaving, strict=True))
                )
                self.terms.append((row, 3, 1.0, 0.0, most))
            else:
                row = self._outputs({}, {})
                self._element(FLYBY, row, [*reaching, *leaving], hop.past.least_rho * self.speed**2)
                self.terms += [(row, 1, 1.0, 0.0, most), (row + 1, 0, 0.0, -math.inf, -INSIDE)]
        self._add_burn(self.excess[-1, 1], hops[-1].mission.rules.arrive)

    def _add_launch(self) -> None:
        mission, excess = self.hops[0].mission, self.excess[0, 0]
        if not (mission.launcher and mission.isp):
            self._add_burn(excess, mission.rules.depart)
            return
        row, curve = self._outputs({}), self.plan.launch_curve
        pieces = curve.pieces * self.speed ** np.arange(5.0, -2, -2)[:, None]
        spacing = curve.spacing / self.speed**2
        self._give_spline(self._element(CURVE, row, excess), 0.0, spacing, pieces)
        self.terms.append((row, 0, 1.0, *ANY))

    def _add_burn(self, excess: Indices, burn: Burn) -> None:
        """The speed at periapsis is the length of the excess velocity with the escape speed."""
        if burn.weight:
            escape = math.sqrt(burn.escape_squared) / self.speed
            row = self._outputs(*({k: 1.0} for k in excess), {self.one: escape})
            self.terms.append((row, 4, 1.0, 0.0, math.inf))
            self.constant -= burn.orbit_speed

    def _add_spans(self) -> None:
        plan, (launch, arrival) = self.plan, self.times[[0, -1], [0, -1]]
        for leg, (hop, (start, burn, end)) in enumerate(zip(self.hops, self.times, strict=True)):
            for near, far, sign in ((start, end, 1), (end, start, -1)):
                weights = {burn: 1.0, near: CLEARANCE - 1, far: -CLEARANCE}
                row = self._outputs(
                    {k: sign * w * 4 * self.scales[burn] for k, w in weights.items()}
                )
                self.terms.append((row, 0, 0.0, 0.0, math.inf))
            if plan.dates is None:
                self._keep_within(hop.bounds, end, start)
                self._keep_within(self.calendar.splines[hop.origin].span, start)
                self._keep_within(self.calendar.splines[hop.target].span, end)
                self._keep_within(hop.stay or ANY, start, self.times[leg - 1, 2])
        if plan.dates is None:
            self._keep_within(plan.depart, launch)
            self._keep_within(plan.on("arrive"), arrival)
            self._keep_within(plan.durations, arrival, launch)

    def _keep_within(self, span: Span, date: int, since: int | None = None) -> None:
        if span != ANY:
            scale = self.scales[date] if since is None else min(self.scales[[date, since]])
            low, high = (np.array(span) - self.epoch * (since is None)) * scale / self.time
            row = self._outputs({date: scale} | ({} if since is None else {since: -scale}))
            self.terms.append((row, 0, 0.0, low, high))

    def _add_limits(self) -> None:
        for end in (0, -1):
            low, high = np.array(self.plan.speeds(end)) / self.speed
            if low or high < math.inf:
                inside = min(INSIDE, (high - low) / 2)
                row = self._outputs(*({k: 1.0} for k in self.excess[end, end]))
                self.terms.append((row, 3, 0.0, low and low + inside, high - inside))
        for limit in self.plan.limits:
            if limit.name in AT_ENDS.keys() - {*SPEEDS, "depart", "arrive"}:
                end, exact = AT_ENDS[limit.name], limit.low == limit.high
                for side in Side.each_of(limit)[: 1 if exact else 2]:
                    row = self._outputs({})
                    self.modelled.append((side, len(self.elements)))
                    self._element(QUADRATIC, row, [*self.excess[end, end], self.times[end, end]])
                    self.terms.append((row, 0, 0.0, 0.0 if exact else -math.inf, 0.0))

    def _model(self, side: Side, element: np.void, x: Floats) -> None:
        """Fit a quadratic to how far a limit is missed, near x, and scale it to a speed."""
        end, at, steps = AT_ENDS[side.limit.name], x[element["inputs"][:4]], STENCIL[:15, :4]
        hop, points = self.hops[end], at + NUDGE * steps
        seconds, body = points[:, 3] * self.time + self.epoch, (hop.origin, hop.target)[end]
        offset = self.problem.elements["offset"][0 if end == 0 else 2 * len(self.hops) - 1]
        states = np.transpose([[t, *self.calendar.state(body, t)] for t in seconds])
        states[1:] += offset[:, None] * np.repeat([self.length, self.speed], 3)[:, None]
        paths = np.zeros((1, FIELDS, len(points), 1))  # Only this end of them is read.
        paths[0, :6, :, 0] = np.tile(states[4:] + self.speed * points[:, :3].T, (2, 1))
        mission = replace(hop.mission, dsm=True)
        cells = Cells.pairs(mission, states, states, MANOEUVRED, paths=lambda: paths)
        miss = np.nan_to_num(side.miss(cells[quantity_of(side.limit)][:, 0]), nan=1.0)
        powers = np.hstack(
            [steps**0, steps, (steps[:, :, None] * steps[:, None]).reshape(-1, 16) / 2]
        )[:, 3:]
        fit = np.linalg.lstsq(powers, miss - miss[0])[0] / NUDGE ** np.repeat([0, 1, 2], [1, 4, 16])
        fit[0] = miss[0]
        element["offset"][:4] = at
        element["factors"] = fit / (np.linalg.norm(fit[1:5]) or 1.0)
        element["factors"][0] += INSIDE * (side.limit.low != side.limit.high)

    def _anchor(self, x: Floats, states: States) -> None:
        """Shift each spline to pass through its body's own state on the date in x."""
        if self.plan.dates is None:
            times = x[self.times[:, ::2]] * self.time + self.epoch
            places = [place for hop in self.hops for place in (hop.origin, hop.target)]
            for n, (place, seconds) in enumerate(zip(places, times.ravel(), strict=True)):
                error = states(place, seconds) - self.calendar.state(place, seconds)
                self.problem.elements["offset"][n] = error / np.repeat([self.length, self.speed], 3)
