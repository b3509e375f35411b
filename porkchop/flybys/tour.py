"""`tour`: one itinerary, on given dates."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from porkchop.base.dates import to_seconds
from porkchop.base.errors import PorkchopError
from porkchop.bodies.protocol import Body
from porkchop.flybys.chain import Arc, Assist, Chain, Wait
from porkchop.flybys.itinerary import Tour
from porkchop.flybys.legs import Leg, refuse_unflyable, solve_leg
from porkchop.flybys.route import Route, as_list, find_all_bodies, plan_route
from porkchop.flybys.stops import Flyby
from porkchop.model.lattice import Lattice
from porkchop.text.values import display_name, format_date

__all__ = ["Flyby", "Tour", "tour"]

ANY_RHO = 1e-100  # A least periapsis so low that every turn is possible.


def tour(
    bodies: Sequence[Any],
    dates: Any,
    *,
    max_revs: Any = 0,
    revs: Any = None,
    branch: Any = None,
    parking: Any = None,
    capture: Any = None,
    min_altitude: Any = None,
    stay_orbit: Any = None,
    center: Any = None,
    ephemeris: Any = None,
) -> Tour:
    """Evaluate one itinerary: Lambert arcs from body to body, joined by flybys.

    >>> import porkchop as pc
    >>> dates = ["1977-08-20T14:29", "1979-07-09T22:29", "1981-08-26T03:24", "1986-01-24T18:00"]
    >>> voyager = pc.tour(["earth", "jupiter", "saturn", "uranus"], dates)
    >>> round(voyager.c3, 2), [round(flyby.dv, 3) for flyby in voyager.flybys]
    (103.04, [0.037, 0.056])

    dates: one for each body. A pair (arrive, depart) makes that body a stay, not a flyby.
    max_revs: take the arcs of up to so many revolutions that make the cheapest tour, a feasible
        one if there is any. Or `revs` and `branch` pick them. Each is one value, or one a leg.
    parking, capture: the orbits at launch and at the final arrival, as in `sweep`.
    min_altitude: the lowest flyby in km. A lower one is reported, and `feasible` is False.
    stay_orbit: the altitude of a stay's orbit, or (periapsis, apoapsis). Without it a stay costs
        both excess speeds. This and `min_altitude` are one value, or a dict by body.
    center, ephemeris: as in `sweep`.
    """
    found = find_all_bodies(bodies, center, ephemeris)
    times = _read_dates(dates, found)
    route = plan_route(
        found,
        [len(pair) == 2 for pair in times[1:-1]],
        min_altitude=min_altitude,
        stay_orbit=stay_orbit,
        parking=parking,
        capture=capture,
        ephemeris=ephemeris,
        max_revs=max_revs,
        revs=revs,
        branch=branch,
    )
    legs = []
    for number, ends in enumerate(pairwise(found)):
        depart, arrive = np.array(times[number][-1:]), np.array(times[number + 1][:1])
        legs.append(solve_leg(route, number, Lattice.by_arrival(ends, depart, arrive), 1, False))
        refuse_unflyable(route, number, legs[-1])
    path = zip(legs, _best_sheets(route, legs), pairwise(found), strict=True)
    return Tour(route, [leg.transfer(arc, ends) for leg, arc, ends in path])


def _read_dates(dates: Any, bodies: Sequence[Body]) -> list[list[float]]:
    """For each body its time in seconds, or two for a stay."""
    entries = as_list(dates) or []
    if len(entries) != len(bodies):
        raise PorkchopError(
            f"dates must have one date for each of the {len(bodies)} bodies, and has "
            f"{len(entries) if as_list(dates) is not None else 1}. A stay's is a pair "
            "(arrive, depart)."
        )
    times = [to_seconds(entry, "dates").ravel().tolist() for entry in entries]
    events = []
    for place, (seconds, stop) in enumerate(zip(times, bodies, strict=True)):
        if len(seconds) != 1 and not (len(seconds) == 2 and 0 < place < len(bodies) - 1):
            raise PorkchopError(
                f"dates has {len(seconds)} dates for {display_name(stop.name)}. Give one, or a "
                "pair (arrive, depart) for a stay between the ends."
            )
        events += [
            (time, place, f"{format_date(time)} at {display_name(stop.name)}") for time in seconds
        ]
    for (first, here, earlier), (second, there, later) in pairwise(events):
        if second < first or (second == first and here != there):
            raise PorkchopError(f"dates are out of order: {later} must come after {earlier}.")
    return times


def _best_sheets(route: Route, legs: list[Leg]) -> list[Arc]:
    """The cheapest arcs that clear every flyby, or failing that the cheapest."""
    if all(len(leg.sheets) == 1 for leg in legs):
        return [Arc(0, 0, 0)] * len(legs)
    for strict in (True, False):
        joints = [
            Wait(1) if past is None else Assist(past.least_rho if strict else ANY_RHO, math.inf)
            for past in route.passes
        ]
        cost, trace = Chain([leg.arcs for leg in legs], joints, 0, 1, False).best_by_launch()
        if cost[0] < math.inf:
            break
    return trace(0)
