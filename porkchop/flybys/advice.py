"""Notes on a tour with no manoeuvres, where its cost suggests that it lacks one."""

from collections.abc import Iterable

import numpy as np

from porkchop.base.aliases import Span
from porkchop.base.errors import Message, arg, say
from porkchop.flybys.itinerary import Tour
from porkchop.model.coast import norm
from porkchop.model.pair import Ring

# Shares of the speed of the body that a leg leaves. For Earth they are 0.3 and 18 km/s.
LARGE_BURN, LARGE_EXCESS = 0.01, 0.6


def advice(tour: Tour) -> tuple[Message, ...]:
    """One note, or none."""
    first = tour.legs[0]
    speed = float(norm(first.origin_velocity))
    if not tour.flybys:
        return ()
    if tour.vinf_depart > LARGE_EXCESS * speed:
        sign = "So high a C3"
    elif not tour.feasible or max(flyby.dv for flyby in tour.flybys) > LARGE_BURN * speed:
        sign = "So large a burn at a flyby" if tour.feasible else "So low a flyby"
    else:
        return ()
    lacks = "{sign} suggests a missing manoeuvre or revolution: {flag} finds both."
    return (say(lacks, sign=sign, flag=arg("dsm", True)),)


def skipped_resonances(tour: Tour, flights: Iterable[Span]) -> list[Message]:
    """A note if a search's flight times, in seconds, hold a return after whole years."""
    for leg, span in zip(tour.legs, flights, strict=True):
        period = Ring.of(leg.data.starts[:, 0], leg.mission.mu).period
        if leg.mission.returns and np.floor(span[1] / period) >= max(span[0] / period, 1):
            skipped = "Resonant returns, after whole orbits, were skipped: {flag} includes them."
            return [say(skipped, flag=arg("dsm", True))]
    return []
