"""A transfer or a tour as a body: where the spacecraft is, from its departure to its arrival."""

import contextlib
import itertools
import pickle
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from porkchop.base.aliases import DateLike, Floats
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import PorkchopError
from porkchop.bodies.bounded import RangeError
from porkchop.model.coast import Coast
from porkchop.model.states import state_table
from porkchop.text.values import display_name, format_date

if TYPE_CHECKING:
    from porkchop.model.transfer import Transfer

SLACK = 1e-3  # Seconds. A date is printed to the millisecond, and may be typed back.


class Phase(NamedTuple):
    """A coast or a stay, with no impulse inside it. `states` takes n seconds, and gives (6, n)."""

    title: str
    start: float
    end: float
    states: Callable[[Floats], Floats]


class Trajectory:
    """A base class that makes a sequence of transfers usable as a `Body`."""

    # Legs are pickled without their bodies. The body of each stay is pickled separately, by the
    # number of the leg that leaves it, so that one which fails affects only its own stay.
    _hosts: Mapping[int, bytes] = {}

    def __getstate__(self) -> dict[str, object]:
        hosts = dict(self._hosts)
        for number, (last, leg) in enumerate(itertools.pairwise(self._legs), 1):
            if number not in hosts and last.arrive < leg.depart and leg.bodies:
                with contextlib.suppress(Exception):  # A user's class may raise any.
                    hosts[number] = pickle.dumps(leg.bodies[0])
        return vars(self) | {"_hosts": hosts}

    @property
    def _legs(self) -> Sequence["Transfer"]:
        raise NotImplementedError

    @property
    def name(self) -> str:
        """The bodies in order, such as "Earth to Mars"."""
        stops = [self._legs[0].origin, *(leg.target for leg in self._legs)]
        return " to ".join(map(display_name, stops))

    @property
    def center(self) -> str:
        """The name of the central body."""
        return self._legs[0].mission.center

    @property
    def mu(self) -> float:
        """The GM of the central body, in km³/s²."""
        return self._legs[0].mission.mu

    @property
    def span(self) -> tuple[np.datetime64, np.datetime64]:
        """The dates of the departure and of the final arrival, in TDB."""
        return self._legs[0].depart, self._legs[-1].arrive

    @property
    def phases(self) -> list[Phase]:
        """Each starts where the one before it ends."""
        phases: list[Phase] = []
        for place, leg in enumerate(self._legs):
            if phases:
                stay = f"Stay at {display_name(leg.origin)}", phases[-1].end, leg.coasts[0].start
                phases.append(Phase(*stay, partial(_at_origin, leg, self._hosts.get(place))))
            for number, coast in enumerate(leg.coasts):
                title = leg.mission.title + (", after the manoeuvre" if number else "")
                along = partial(_along, coast, self.mu)
                if leg.mission.dsm and not leg.dsm:
                    along = partial(_from_both_ends, coast, leg)
                phases.append(Phase(title, coast.start, coast.end, along))
        # Files and users have dates to the microsecond. At a flyby, the stay takes no time.
        dated = (p._replace(start=_as_dated(p.start), end=_as_dated(p.end)) for p in phases)
        return [phase for phase in dated if phase.start < phase.end]

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        """Give the spacecraft's position and velocity on some dates.

        Parameters
        ----------
        dates
            One date or an array of dates, from the departure to the final arrival.

        Returns
        -------
        r : numpy.ndarray
            The position from the central body in km, of shape ``dates.shape + (3,)``.
        v : numpy.ndarray
            The velocity in km/s, of the same shape.

        Raises
        ------
        PorkchopError
            If a date is before the departure or after the final arrival.

        Notes
        -----
        The frame is the J2000 ecliptic about the Sun, and the ICRF about any other body. On the
        date of a flyby or a manoeuvre, the state is the one just after it. During a stay, it is the
        state of the body visited.

        Examples
        --------
        >>> import porkchop as pc
        >>> r, v = pc.transfer("earth", "mars", "2026-10-31", "2027-08-19").state("2027-03-01")
        >>> r.shape
        (3,)
        """
        seconds, phases = to_seconds(dates, "dates"), self.phases
        times = np.clip(seconds.ravel(), phases[0].start, phases[-1].end)
        if (missed := seconds.ravel()[abs(seconds.ravel() - times) > SLACK]).size:
            raise self._not_flying(missed[0])
        numbers = np.searchsorted([phase.start for phase in phases], times, "right") - 1
        states = np.empty((6, len(times)))
        for number in np.unique(numbers).tolist():
            chosen = numbers == number
            states[:, chosen] = phases[number].states(times[chosen])
        shape = (*seconds.shape, 3)
        return states[:3].T.reshape(shape), states[3:].T.reshape(shape)

    def _not_flying(self, seconds: float) -> RangeError:
        first, last = map(format_date, self.span)
        error = RangeError(
            f"{self.name} has no state on {format_date(seconds)}: the flight lasts from {first} "
            f"to {last}. Choose dates in that range."
        )
        error.span = self.span
        return error


def _as_dated(seconds: float) -> float:
    return float(to_seconds(to_datetime(seconds)))


def _along(coast: Coast, mu: float, seconds: Floats) -> Floats:
    from porkchop.twobody.propagation import propagate

    return np.hstack(propagate(coast.r, coast.v, seconds - coast.start, mu, threads=1)).T


def _from_both_ends(coast: Coast, leg: "Transfer", seconds: Floats) -> Floats:
    """A leg whose burn was too small to keep. Its conic misses the target by some tens of metres,
    so it passes evenly into the conic that arrives."""
    leaving = _along(coast, leg.mu, seconds)
    arriving = _along(Coast(coast.end, coast.start, leg.r2, leg.v2), leg.mu, seconds)
    return leaving + (arriving - leaving) * (seconds - coast.start) / (coast.end - coast.start)


def _at_origin(leg: "Transfer", sent: bytes | None, seconds: Floats) -> Floats:
    host = leg.bodies[0] if leg.bodies else None
    if host is None and sent:
        with contextlib.suppress(Exception):  # Its kernel or its class may not be here.
            host = pickle.loads(sent)
    if host is None:
        raise PorkchopError(
            f"The stay at {display_name(leg.origin)} needs that body's states, and the body could "
            "not be sent to this process. Make the tour again with pc.tour, from its dates."
        )
    return state_table(host, seconds)[1:]
