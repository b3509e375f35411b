"""A small body whose elements are integrated under the gravity of the Sun and the planets."""

import functools
import math
import re
from typing import NamedTuple, cast

import numpy as np

from porkchop.base.aliases import Floats, Span
from porkchop.base.constants import ECLIPTIC_TO_ICRF, PLANETS, YEAR
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import PorkchopError, arg, refusal, warn
from porkchop.bodies.attractors import (
    BLOCK,
    GMS,
    NAMES,
    RADII,
    Attractors,
    fitted_records,
    is_attractor,
)
from porkchop.bodies.bounded import BoundedBody, RangeError, rotated
from porkchop.bodies.orbit import Orbit
from porkchop.bodies.protocol import Body
from porkchop.bodies.spk.kernel import Kernel
from porkchop.text.printout import legible
from porkchop.text.values import display_name, format_date
from porkchop_kernels.nbody.collocation import (
    ARRIVED,
    HIT,
    RECORD_WIDTH,
    integrate,
    recorded_states,
)

FLAG = arg("perturbed", True)
LEFT_OUT = (
    "comet outgassing, radiation pressure, the Yarkovsky effect, other asteroids, and the "
    "planets' oblateness"
)
COMET = re.compile(r"\(?\d+[PDI]\b|[PCDX]/")  # Such as 67P/Churyumov-Gerasimenko or C/2012 S1.
SAME_GM = 1e-6  # Relative. Published values of the Sun's GM differ by less.
MOST_STEPS = 4096  # In a block. A pass takes about a hundred, so only a satellite needs more.
LOOK_AHEAD = 50 * YEAR  # How far from the epoch `span` looks for an impact.
MARGIN = 1.0  # Seconds. Both steps that meet on a date exist before one of them is chosen.


class Endpoint(NamedTuple):
    """One end of what has been integrated: t, x, y, z, vx, vy, vz, and any reason to stop there."""

    state: Floats
    stop_reason: str | None = None

    @property
    def time(self) -> float:
        return float(self.state[0])


class Steps(NamedTuple):
    """The steps so far, in order of time, and the time at which each starts."""

    first: Endpoint
    last: Endpoint
    records: Floats
    starts: Floats


class PerturbedBody(BoundedBody):
    """A body that has the state of `orbit` at its `epoch`, and feels the planets from then on.

    It is integrated outwards from the epoch a whole block at a time, as dates are asked for, so a
    state never depends on earlier requests. The steps are replaced and never changed: threads may
    repeat each other's work, but need no lock.
    """

    def __init__(self, orbit: Orbit, attractors: Attractors, limits: Span) -> None:
        self.name, self.center, self.orbit, self.epoch = orbit.name, "sun", orbit, orbit.epoch
        self.sources = (*getattr(orbit, "sources", ()), *attractors.sources)
        self._attractors, self._limits = attractors, limits

    @functools.cached_property
    def coverage(self) -> tuple[Span, ...]:  # type: ignore[override]
        """The ephemeris's span, cut short by an impact within `LOOK_AHEAD` of the epoch."""
        epoch = float(to_seconds(self.epoch))
        steps = self._reaching(epoch - LOOK_AHEAD, epoch + LOOK_AHEAD)
        first, last = (
            end.time if end.stop_reason and abs(end.time - epoch) <= LOOK_AHEAD else limit
            for end, limit in zip(steps[:2], self._limits, strict=True)
        )
        return ((first, last),)

    def checked_states(self, seconds: Floats) -> Floats:
        if seconds.size and self._limits[0] <= seconds.min() <= seconds.max() <= self._limits[1]:
            return self.icrf_states(seconds)  # With no need to look ahead.
        return super().checked_states(seconds)

    def icrf_states(self, seconds: Floats) -> Floats:
        earliest, latest = float(seconds.min()), float(seconds.max())
        steps = self._reaching(earliest, latest)
        for end, time, sense in (steps.first, earliest, -1), (steps.last, latest, 1):
            if end.stop_reason and sense * (time - end.time) > 1e-5:  # Dates are rounded.
                raise self._stopped(end, time)
        rows = np.maximum(steps.starts.searchsorted(seconds, "right") - 1, 0)
        states = np.empty((6, len(seconds)))
        recorded_states(steps.records, rows, np.array(seconds), states)
        return states

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_steps"}

    def __repr__(self) -> str:
        return legible(
            f"<Body {self.name} about sun, from {' and '.join(self.sources)}, integrated from "
            f"{format_date(self.epoch)} under the Sun with relativity, the planets and the Moon. "
            f"Left out: {LEFT_OUT}>"
        )

    @functools.cached_property
    def _steps(self) -> Steps:
        state = rotated(ECLIPTIC_TO_ICRF, np.append(self.orbit.r, self.orbit.v))
        end = Endpoint(np.append(to_seconds(self.epoch), state))
        return Steps(end, end, np.empty((0, RECORD_WIDTH)), np.empty(0))

    def _reaching(self, earliest: float, latest: float) -> Steps:
        """The steps, grown to hold these times unless something stops them."""
        steps = self._steps
        first, before = self._advance(steps.first, earliest - MARGIN, -1)
        last, after = self._advance(steps.last, latest + MARGIN, 1)
        if before or after:
            records = np.concatenate([*(b[::-1] for b in before[::-1]), steps.records, *after])
            steps = self._steps = Steps(first, last, records, records[:, 0] - abs(records[:, 1]))
        return steps

    def _advance(self, end: Endpoint, goal: float, sense: int) -> tuple[Endpoint, list[Floats]]:
        """Whole blocks of steps from one end: forwards if `sense` is 1, backwards if -1."""
        (low, high), blocks = self._limits, []
        while not end.stop_reason and sense * (min(max(goal, low), high) - end.time) > 0:
            number = sense * math.floor(sense * end.time / BLOCK)
            ends = [min(max(n * BLOCK, low), high) for n in (number, number + sense)]
            planets = fitted_records(self._attractors, min(ends), max(ends))
            state, records = end.state.copy(), np.empty((MOST_STEPS, RECORD_WIDTH))
            count, outcome, attractor = integrate(state, ends[1], planets, GMS, RADII, records)
            end = Endpoint(
                state, None if outcome == ARRIVED else _stop_reason(outcome, attractor, sense)
            )
            blocks.append(records[:count].copy())
        return end, blocks

    def _stopped(self, end: Endpoint, time: float) -> PorkchopError:
        later = time > end.time
        error = RangeError(
            f"{self.name} has no state on {format_date(time)}: under the planets' gravity it "
            f"{end.stop_reason} on {format_date(end.time, 'm')}. Choose "
            f"{'earlier' if later else 'later'} dates."
        )
        first, last = self.coverage[0]
        first, last = (first, end.time) if later else (end.time, last)
        error.span = to_datetime(first), to_datetime(last)
        return error


def perturb(found: Body, kernels: tuple[Kernel, ...]) -> Body:
    """The body that starts on this orbit, among the planets of these kernels or else of DE440."""
    if isinstance(found, PerturbedBody) and not kernels:
        return found
    orbit = cast(Orbit, found.orbit if isinstance(found, PerturbedBody) else found)
    if cause := why_not_perturbed(orbit):
        raise refusal(
            "{flag} integrates the elements of a small body about the Sun, and {body} {cause}. "
            "Leave it out.",
            flag=FLAG,
            body=display_name(orbit.name),
            cause=cause,
        )
    attractors, epoch = Attractors.of(kernels), float(to_seconds(orbit.epoch))
    limits = attractors.span_around(epoch)
    if limits is None:
        raise refusal(
            "The elements of {body} are for {epoch}, and the planetary ephemeris in {files} does "
            "not cover that date. Give {ephemeris=} a kernel that does, such as DE441, or leave "
            "out {flag}.",
            body=orbit.name,
            epoch=format_date(epoch, "D"),
            files=" and ".join(attractors.sources),
            flag=FLAG,
        )
    position = ECLIPTIC_TO_ICRF @ orbit.r
    centres = [np.zeros(3), *(b.icrf_states(np.array([epoch]))[:3, 0] for b in attractors.bodies)]
    for inside in np.flatnonzero(np.linalg.norm(position - centres, axis=1) <= RADII):
        raise refusal(
            "{body} is inside {planet} at its epoch, {epoch}, so it cannot be integrated. Check "
            "its elements, or leave out {flag}.",
            body=orbit.name,
            planet=_with_article(NAMES[inside]),
            epoch=format_date(epoch),
            flag=FLAG,
        )
    body = PerturbedBody(orbit, attractors, limits)
    if COMET.match(body.name):
        warn(
            f"{body.name} is a comet, and the integration ignores its outgassing, which can move "
            "it by thousands of km in each orbit. A Horizons table or SPK kernel includes this "
            "effect."
        )
    return body


def why_not_perturbed(found: Body) -> str | None:
    """Why a body cannot be integrated, as words to follow its name; None if it can be."""
    if not isinstance(found, Orbit):
        return "already has an ephemeris"
    if found.center != "sun":
        return f"orbits {_with_article(found.center)}"
    if is_attractor(found.name):
        return "is one of the perturbing bodies"
    if not math.isclose(found.mu, PLANETS["sun"].gm, rel_tol=SAME_GM):
        return f"has a mu of {found.mu:g}, which is not the Sun's GM"
    return None


def _stop_reason(outcome: int, attractor: int, sense: int) -> str:
    name = _with_article(NAMES[attractor])
    if outcome == HIT:
        return f"hits {name}" if sense > 0 else f"leaves the surface of {name}"
    return f"orbits {name} too closely to be followed, and the integration ends"


def _with_article(name: str) -> str:
    return f"the {display_name(name)}" if name in ("sun", "moon") else display_name(name)
