"""Notes on a tour that seems to lack a manoeuvre, or has one in place of a burn at a planet."""

from collections.abc import Iterable, Iterator

import numpy as np

from porkchop.base.aliases import Span
from porkchop.base.dates import to_seconds
from porkchop.base.errors import Message, arg, say
from porkchop.flybys.itinerary import Tour
from porkchop.model.coast import norm
from porkchop.model.pair import Ring
from porkchop.model.states import state_table
from porkchop.text.values import display_name

# Shares of the speed of the body that a leg leaves. For Earth they are 0.3 and 18 km/s.
LARGE_BURN, LARGE_EXCESS = 0.01, 0.6


def advice(tour: Tour) -> tuple[Message, ...]:
    """One note, or none."""
    first = tour.legs[0]
    speed = float(norm(first.origin_velocity))
    if not tour.flybys:
        return ()
    if tour.vinf_depart > LARGE_EXCESS * speed:
        sign = "Such a high C3"
    elif not tour.feasible or max(flyby.dv for flyby in tour.flybys) > LARGE_BURN * speed:
        sign = "Such a large burn at a flyby" if tour.feasible else "Such a low flyby"
    else:
        return ()
    lacks = "{sign} suggests a missing manoeuvre or revolution. {flag} searches for both."
    return (say(lacks, sign=sign, flag=arg("dsm", True)),)


def skipped_resonances(tour: Tour, flights: Iterable[Span]) -> list[Message]:
    """A note if a search's flight times, in seconds, hold a return after whole years."""
    for leg, span in zip(tour.legs, flights, strict=True):
        period = Ring.of(leg.data.starts[:, 0], leg.mission.mu).period
        if leg.mission.returns and np.floor(span[1] / period) >= max(span[0] / period, 1):
            skipped = (
                "Resonant returns, which take a whole number of the body's orbits, were skipped. "
                "{flag} includes them."
            )
            return [say(skipped, flag=arg("dsm", True))]
    return []


def manoeuvres_at_ends(tour: Tour) -> Iterator[Message]:
    """With no orbit at an end, a large manoeuvre near its body replaces the burn there."""
    for end, option in ((0, "parking"), (-1, "capture")):
        leg = tour.legs[end]
        planet = (leg.mission.origin_planet, leg.mission.target_planet)[end]
        if not (leg.dsm and leg.bodies and planet and getattr(leg.mission, option) is None):
            continue
        body = state_table(leg.bodies[end], to_seconds([leg.dsm.date]), True)[1:, 0]
        sphere = norm(body[:3]) * (planet.gm / leg.mu) ** 0.4  # Laplace's.
        if norm(leg.dsm.r - body[:3]) < sphere and leg.dsm.dv > LARGE_BURN * norm(body[3:]):
            yield say(
                "The manoeuvre near {body} takes the place of a burn at that body. Give {option} "
                "to get the cost of that burn.",
                body=display_name(leg.bodies[end].name),
                option=arg(option),
            )
