"""`tour`: one itinerary, on given dates."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import cast

import numpy as np

from porkchop.base.aliases import Altitudes, Amount, Branch, Capture, DateLike, LauncherLike
from porkchop.base.dates import to_seconds
from porkchop.base.errors import arg, refusal, warn
from porkchop.base.limits import as_list
from porkchop.bodies.lookup import BodyLike, EphemerisLike
from porkchop.bodies.protocol import Body
from porkchop.flybys.advice import advice
from porkchop.flybys.chain import Arc, Assist, Chain, Wait
from porkchop.flybys.itinerary import Tour, warn_of_old_tours
from porkchop.flybys.legs import Leg, refuse_unflyable, solve_leg
from porkchop.flybys.route import (
    SHORTHANDS,
    ByBody,
    ByLeg,
    Route,
    read_bodies,
    read_route,
    read_tour_limits,
)
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Options
from porkchop.model.states import state_table
from porkchop.text.values import display_name, format_date

ANY_RHO = 1e-100  # A least periapsis so low that every turn is possible.


def tour(
    bodies: Sequence[BodyLike],
    dates: DateLike,
    *,
    max_revs: ByLeg[int] = 0,
    revs: ByLeg[int | None] = None,
    branch: ByLeg[Branch | None] = None,
    dsm: bool = False,
    parking: Altitudes | None = None,
    capture: Capture | None = None,
    launcher: LauncherLike | None = None,
    isp: Amount | None = None,
    min_altitude: ByBody[Amount | None] = None,
    stay_orbit: ByBody[Altitudes | None] = None,
    max_flyby_dv: Amount | None = None,
    center: str | int | None = None,
    ephemeris: EphemerisLike = None,
) -> Tour:
    """Evaluate one gravity-assist tour, on given dates.

    Parameters
    ----------
    bodies
        Two or more bodies in order, each given as in ``sweep``.
    dates
        One date for each body. A pair ``(arrive, depart)`` makes that body a stay, not a flyby.
    max_revs
        The most whole revolutions in a leg, as one value or a list with one for each leg. The
        default is 0. The solutions with the lowest total cost are taken, and a feasible tour is
        preferred.
    revs, branch
        The exact revolutions and the branch, as in ``sweep``. Each is one value, or a list with one
        for each leg.
    dsm
        True allows one deep-space manoeuvre in each leg, and resonant returns. The revolutions of
        each leg are then chosen too, unless `revs` or `max_revs` is given.
    min_altitude
        The lowest flyby altitude in km, as in ``tours``. A lower flyby is reported, and the tour's
        ``feasible`` is then False.
    max_flyby_dv
        The largest burn allowed at a flyby, in km/s. It needs `dsm`. With 0, no flyby has a burn.
    parking, capture, launcher, isp, stay_orbit, center, ephemeris
        As in ``tours``.

    Returns
    -------
    Tour
        The legs, the flybys and stays, and their costs.

    Raises
    ------
    PorkchopError
        If an argument is not valid, or a leg has no valid transfer on its dates.

    Examples
    --------
    >>> import porkchop as pc
    >>> dates = ["1977-08-20T14:29", "1979-07-09T22:29", "1981-08-26T03:24", "1986-01-24T18:00"]
    >>> voyager = pc.tour(["earth", "jupiter", "saturn", "uranus"], dates)
    >>> round(voyager.c3, 2), [round(flyby.dv, 3) for flyby in voyager.flybys]
    (103.04, [0.037, 0.056])
    """
    found, options = read_bodies(locals())
    times = _read_dates(dates, found)
    route = read_route(found, [len(pair) == 2 for pair in times[1:-1]], options)
    if route.missions[0].dsm:
        flown = _with_manoeuvres(route, found, times, options)
    elif max_flyby_dv is not None:
        raise refusal(
            "On fixed dates, {max_flyby_dv} needs {flag}, so that manoeuvres can replace the "
            "flyby burns.",
            flag=arg("dsm", True),
        )
    else:
        flown = _ballistic(route, found, times)
    warn_of_old_tours(found, [flown])
    return flown


def _with_manoeuvres(
    route: Route, bodies: list[Body], times: list[list[float]], options: Options
) -> Tour:
    from porkchop.flybys.dsm.finalists import best_tours
    from porkchop.flybys.dsm.planning import plan_of_route

    dates = np.array([(before[-1], after[0]) for before, after in pairwise(times)]).ravel()
    spans = [(each, each) for each in np.diff(dates, prepend=0).tolist()]
    burn = dict.fromkeys(["where", *SHORTHANDS]) | {"max_flyby_dv": options["max_flyby_dv"]}
    limits = read_tour_limits(route, burn)
    plan = plan_of_route(route, bodies, spans, list(limits), {**options, "effort": 1})
    for body, seconds in zip(bodies, times, strict=True):
        state_table(body, np.array(seconds))  # Refuses a date that the body does not cover.
    return best_tours(replace(plan, dates=dates, step=0.0), bodies, limits)[0]


def _ballistic(route: Route, bodies: list[Body], times: list[list[float]]) -> Tour:
    # The dates are given, so a launch beyond the launcher's curve is reported, not refused.
    priced = replace(route, missions=(replace(route.missions[0], isp=None), *route.missions[1:]))
    legs = []
    for number, ends in enumerate(pairwise(bodies)):
        depart, arrive = np.array(times[number][-1:]), np.array(times[number + 1][:1])
        lattice = Lattice.of(ends, depart, arrive, by_tof=False)
        leg = solve_leg(route, number, lattice)
        flies = np.isfinite(leg.arcs.own).any()
        legs.append(leg if flies else _solve(priced, number, lattice)._replace(mission=leg.mission))
    path = zip(legs, _best_solutions(route, legs), pairwise(bodies), strict=True)
    flown = Tour(route, [leg.transfer(arc, ends) for leg, arc, ends in path])
    flown.notes += advice(flown)
    return flown


def _solve(route: Route, number: int, lattice: Lattice) -> Leg:
    """The user chose the dates, so an arc that keeps by its origin stands if there is no other."""
    leg = solve_leg(route, number, lattice)
    if np.isfinite(leg.arcs.own).any():
        return leg
    if not leg.mission.returns:
        leg = solve_leg(route, number, lattice, own_orbit=True)
    refuse_unflyable(route, number, leg)
    warn(f"The arc of {route.leg_name(number)} only follows its origin's own orbit.")
    return leg


def _read_dates(dates: DateLike, bodies: Sequence[Body]) -> list[list[float]]:
    """For each body its time in seconds, or two for a stay."""
    entries = as_list(dates)
    if entries is None or len(entries) != len(bodies):
        wrong = (
            "{dates} must have one date for each of the {n} bodies, and has {has}. For a stay, "
            "give a pair (arrive, depart)."
        )
        raise refusal(wrong, n=len(bodies), has=1 if entries is None else len(entries))
    times = [to_seconds(cast(DateLike, entry), arg("dates")).ravel().tolist() for entry in entries]
    events = []
    for place, (seconds, stop) in enumerate(zip(times, bodies, strict=True)):
        if len(seconds) != 1 and not (len(seconds) == 2 and 0 < place < len(bodies) - 1):
            wrong = (
                "{dates} has {has} dates for {body}. Give one, or a pair (arrive, depart) for a "
                "stay between the ends."
            )
            raise refusal(wrong, has=len(seconds), body=display_name(stop.name))
        events += [
            (time, place, f"{format_date(time)} at {display_name(stop.name)}") for time in seconds
        ]
    for (first, here, earlier), (second, there, later) in pairwise(events):
        if second < first or (second == first and here != there):
            wrong = "{dates} are out of order: {later} must come after {earlier}."
            raise refusal(wrong, later=later, earlier=earlier)
    return times


def _best_solutions(route: Route, legs: list[Leg]) -> list[Arc]:
    """The cheapest arcs that clear every flyby, or failing that the cheapest."""
    if all(leg.arcs.own.size == 1 for leg in legs):
        return [Arc(0, 0, 0)] * len(legs)
    for strict in (True, False):
        joints = [
            Assist(past.least_rho if strict or not past.planet else ANY_RHO, math.inf)
            if past
            else Wait(1)
            for past in route.passes
        ]
        cost, trace = Chain([leg.arcs for leg in legs], joints, None, 1, False).best_by_launch()
        if cost[0] < math.inf:
            break
    return trace(0)
