"""A transfer or a tour, among the orbits of its bodies."""

import contextlib
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from porkchop.base.aliases import Floats
from porkchop.base.constants import AU, planet
from porkchop.base.errors import PorkchopError
from porkchop.base.quantity import roman
from porkchop.flybys.itinerary import Flyby, Tour
from porkchop.model.coast import swept
from porkchop.model.lunar.ends import CentralBody
from porkchop.model.mission import FLYBY, Mission
from porkchop.model.quantities import AnyQuantity, Q
from porkchop.model.transfer import Transfer
from porkchop.plots.charts.captions import amount, assumptions, body_name, labelled
from porkchop.plots.drawing import style
from porkchop.plots.drawing.conics import conic, plane_of
from porkchop.plots.drawing.scene import (
    PATH,
    DrawnArc,
    DrawnOrbit,
    Scene,
    Spot,
    draw_with_list,
    draw_with_notes,
)
from porkchop.plots.drawing.small_print import state_assumptions
from porkchop.text.values import duration_text, printable, rounded, short_date

MILLIONS = 5e6  # km. Farther from the centre, as about a star, the axes count millions.
MOST_NOTES = 4  # A tour with more events lists them beside its path.
BURN: style.Props = {"marker": "D", "ms": 5.5, "mec": style.INK, "mfc": "white", "ls": ""}


class Event(NamedTuple):
    """A body's state when the craft leaves or reaches it, and the lines of a note that says so.

    `orbit` names the orbit through that state, if it is not the body's own. "" leaves it undrawn.
    A manoeuvre has no `body`, and an event that is not `met` lies off the path.
    """

    body: str | None
    r: Floats
    v: Floats
    lines: Sequence[str]
    orbit: str | None = None
    met: bool = True


def plot_transfer(transfer: Transfer, *, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Draw a transfer's arc, its bodies' orbits, and where both bodies are on both dates."""
    if not np.isfinite(transfer.c3):
        raise PorkchopError(
            f"This transfer has no arc to draw: its status is {transfer.status.name}. "
            "Choose a cell where grid.mask is True."
        )
    mission = transfer.mission
    first = Q.c3 if mission.center == "sun" and mission.parking is None else Q.dv_depart
    start, end = _leaving(transfer, first), _reaching(transfer, _cost(transfer, _arrival(mission)))
    if mission.planet_end == "origin":
        start = start._replace(orbit="Parking orbit")
    elif mission.planet_end == "target":
        end = end._replace(orbit="Capture orbit" if isinstance(mission.capture, tuple) else "")
    if title is None:
        route = f"{body_name(transfer.origin)} to {body_name(transfer.target)}"
        title = f"{route}, type {roman(transfer.type)}, {duration_text(transfer.tof, short=True)}"
        title += ", below the surface" if transfer.below_surface else ""
    events = _told_apart([start, *_manoeuvres(transfer), end])
    return _draw(ax, transfer, [*events, *_other_ends(transfer, events[0], events[-1])], title)


def plot_tour(tour: Tour, *, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Draw a tour's legs among the orbits, with the date of each flyby, stay and manoeuvre."""
    legs, flybys = tour.legs, {flyby.date: flyby for flyby in tour.flybys}
    events = [_leaving(legs[0], Q.c3)]
    for leg, following in zip(legs, [*legs[1:], None], strict=True):
        events += _manoeuvres(leg)
        if flyby := flybys.get(leg.arrive):
            events.append(_passing(leg, flyby))
            continue
        events.append(_reaching(leg, _cost(leg, Q.vinf_arrive)))
        if following is not None:
            events.append(_leaving(following, Q.c3))
    if title is None:
        route = printable(" – ".join(map(body_name, tour.bodies)), 80)
        cost = labelled(Q.dv_total, tour.dv_total)
        title = f"{route}\n{cost}, {duration_text(tour.duration, short=True)}"
    return _draw(ax, tour, _told_apart(events), title)


def assumptions_of(result: Transfer | Tour, burns: bool = True) -> str:
    """The assumptions behind a transfer or a tour, with the files that its bodies came from."""
    legs = result.legs if isinstance(result, Tour) else [result]
    arrivals = {stay.arrive for stay in result.stays} if isinstance(result, Tour) else set()
    stays = [number for number, leg in enumerate(legs) if leg.arrive in arrivals]
    bodies = [body for leg in legs for body in leg.bodies or ()]
    return assumptions([leg.mission for leg in legs], bodies, burns=burns, stays=stays)


def _arrival(mission: Mission) -> AnyQuantity:
    """What is noted at the end of a transfer."""
    if isinstance(mission.capture, tuple):
        return Q.dv_arrive
    if mission.planet_end == "target":
        return Q.entry_speed
    passing = mission.capture == FLYBY or mission.center == "sun" or mission.lunar
    return Q.vinf_arrive if passing else Q.dv_arrive


def _cost(leg: Transfer, cost: AnyQuantity) -> str:
    value = round(leg[cost.name], 6)
    return f"v∞ {amount(cost, value)}" if cost is Q.vinf_arrive else labelled(cost, value)


def _leaving(leg: Transfer, cost: AnyQuantity) -> Event:
    lines = f"Depart {body_name(leg.origin)}", short_date(leg.depart, leg.tof), _cost(leg, cost)
    return Event(leg.origin, leg.r1, leg.origin_velocity, lines)


def _reaching(leg: Transfer, *details: str, verb: str = "Arrive") -> Event:
    lines = f"{verb} {body_name(leg.target)}", short_date(leg.arrive, leg.tof), *details
    return Event(leg.target, leg.r2, leg.target_velocity, lines)


def _passing(leg: Transfer, flyby: Flyby) -> Event:
    if np.isnan(flyby.altitude):  # A body with no mass is passed at any distance.
        detail = _cost(leg, Q.vinf_arrive)
    else:
        detail = f"Altitude {rounded(flyby.altitude)} km" + ("" if flyby.clears else " (too low)")
    return _reaching(leg, detail, f"Δv {flyby.dv:.3f} km/s", verb="Flyby of")


def _manoeuvres(leg: Transfer) -> list[Event]:
    if not (burn := leg.dsm):
        return []
    lines = "Manoeuvre", short_date(burn.date, leg.tof), f"Δv {burn.dv:.3f} km/s"
    return [Event(None, burn.r, burn.impulse, lines)]


def _told_apart(events: list[Event]) -> list[Event]:
    """Orbits are drawn by name, and two ends may share one, as unnamed `Orbit`s do."""
    first, *between, last = events
    if first.body is None or first.body != last.body or planet(first.body):
        return events
    start, end = (f"{printable(first.body, 30)} ({role})" for role in ("origin", "target"))
    return [first._replace(body=start), *between, last._replace(body=end)]


def _other_ends(transfer: Transfer, start: Event, end: Event) -> list[Event]:
    """The target at departure and the origin at arrival, where their ephemerides reach."""
    events = []
    if transfer.bodies is not None:
        origin, target = transfer.bodies
        for body, name, date, when in (
            (target, end.body, transfer.depart, "departure"),
            (origin, start.body, transfer.arrive, "arrival"),
        ):
            if name is None or isinstance(body, CentralBody):
                continue
            with contextlib.suppress(PorkchopError):
                lines = [f"{body_name(name)}\nat {when}"]
                events.append(Event(name, *body.state(date), lines, met=False))
    return events


def _draw(ax: Axes | None, result: Transfer | Tour, events: list[Event], title: str) -> Axes:
    legs = result.legs if isinstance(result, Tour) else [result]
    mission, met = legs[0].mission, [event for event in events if event.met]
    view, labels = _view(mission, met)
    scene = _scene(legs, events, view)
    extras: list[Artist] = [Line2D([], [], label="Transfer", **PATH)]
    if any(leg.dsm for leg in legs):
        extras.append(Line2D([], [], label="Manoeuvre", **BURN))
    crowded = len(met) > MOST_NOTES or (len(legs) > 1 and scene.inner > 0)
    if ax is None and crowded:
        figure = style.new_figure(12.2, 7.2, top=0.75)
        figure.subplots_adjust(left=0.9 / 12.2, right=6.6 / 12.2)
        ax = figure.subplots()
        ax.set(**labels)
        draw_with_list(ax, scene, extras)
        style.finish(ax, title)
        ax.set_title(ax.get_title(), x=0.92, pad=12, **style.AS_TYPED)  # Over the whole figure.
        state_assumptions(figure, assumptions_of(result))
        return ax
    ax = style.axes_or_new(ax, 7.2, 7.4, top=0.95)
    ax.set(**labels)
    draw_with_notes(ax, scene, extras)
    style.finish(ax, title)
    ax.apply_aspect()
    burns = isinstance(result, Tour) or mission.parking is not None or bool(mission.capture)
    state_assumptions(ax, assumptions_of(result, burns))
    return ax


def _scene(legs: Sequence[Transfer], events: list[Event], view: Floats) -> Scene:
    mission = legs[0].mission
    visits = {event.body: event for event in reversed(events) if event.body}
    colours = dict(zip(dict.fromkeys(e.body for e in events if e.body), cycle(style.SERIES)))
    orbits = []
    for name, colour in colours.items():
        visit = visits[name]
        label = body_name(name) if visit.orbit is None else visit.orbit
        orbits.append(DrawnOrbit(conic(visit.r, visit.v, mission.mu) @ view, colour, label))
    spots = []
    for event in events:
        look = BURN
        if event.body:
            colour = colours[event.body]
            size = 4 if event.orbit is not None else 7  # A burn must not hide its planet.
            look = {"marker": "o", "ms": size, "mec": colour, "mfc": colour if event.met else "w"}
        spots.append(Spot(event.r @ view, event.lines, look, event.met))
    known = mission.center_planet.radius if mission.center_planet else 0.0
    radius = None if mission.center == "sun" else known * float(np.linalg.norm(view[:, 0]))
    arcs = [arc for leg in legs for arc in _arcs(leg, view)]
    return Scene(orbits, arcs, spots, body_name(mission.center), radius)


def _arcs(leg: Transfer, view: Floats) -> list[DrawnArc]:
    """A leg's coasts. One of a revolution or more is its whole ellipse."""
    arcs, mu = [], leg.mission.mu
    ends = [*(coast.r for coast in leg.coasts[1:]), leg.r2]
    for (start, end, r, v), reached in zip(leg.coasts, ends, strict=True):
        laps, rest = divmod(float(np.degrees(swept(r, v, reached, end - start, mu))), 360)
        last_turn = conic(r, v, mu, rest) @ view
        whole = conic(r, v, mu) @ view if laps else last_turn
        arcs.append(DrawnArc(whole, whole if laps and rest < 90 else last_turn))
    return arcs


def _view(mission: Mission, events: list[Event]) -> tuple[Floats, dict[str, str]]:
    """The 3 x 2 projection onto the page, and the labels of its axes."""
    if mission.center == "sun":
        return np.eye(3, 2) / AU, {"xlabel": "x (au), J2000 ecliptic", "ylabel": "y (au)"}
    far = max(np.linalg.norm(event.r) for event in events) > MILLIONS
    km, unit = (1e6, "million km") if far else (1e3, "1000 km")
    plane = "transfer" if mission.lunar else "first orbit"
    start = events[-1] if mission.planet_end == "target" else events[0]
    labels = {"xlabel": f"x ({unit}), in the plane of the {plane}", "ylabel": f"y ({unit})"}
    return plane_of(start.r, start.v).T / km, labels
