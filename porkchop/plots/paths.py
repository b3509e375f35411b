"""A transfer or a tour, among the orbits of its bodies."""

import contextlib
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from porkchop.base.aliases import Floats
from porkchop.base.constants import AU, planet
from porkchop.base.errors import PorkchopError
from porkchop.base.quantity import roman
from porkchop.model.coast import swept
from porkchop.model.lunar.ends import CentralBody
from porkchop.model.mission import FLYBY, Mission
from porkchop.model.quantities import AnyQuantity, Q
from porkchop.model.transfer import Transfer
from porkchop.plots.charts.captions import amount, body_name, labelled
from porkchop.plots.drawing import style
from porkchop.plots.drawing.conics import add_arrow, conic, evenly, frame_square, plane_of
from porkchop.plots.drawing.placing import Note, arrange_notes
from porkchop.text.values import duration_text, printable, rounded, short_date

if TYPE_CHECKING:
    from porkchop.flybys.itinerary import Tour

WIDEST_ORBIT = 1.6  # Times the path's own width. A wider orbit is left to run out of the frame.
MILLIONS = 5e6  # km. Farther from the centre, as about a star, the axes count millions.


class Event(NamedTuple):
    """A body's state when the craft leaves or reaches it, and the note that says so.

    `orbit` names the orbit through that state, if it is not the body's own. "" leaves it undrawn.
    """

    body: str
    r: Floats
    v: Floats
    note: str
    orbit: str | None = None


def plot_transfer(transfer: Transfer, *, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Draw a transfer's arc, its bodies' orbits, and where both bodies are on both dates."""
    if not np.isfinite(transfer.c3):
        raise PorkchopError(
            f"This transfer has no arc to draw: its status is {transfer.status.name}. "
            "Choose a cell where grid.mask is True."
        )
    mission = transfer.mission
    first = Q.c3 if mission.center == "sun" and mission.parking is None else Q.dv_depart
    events = [_leaving(transfer, first), _reaching(transfer, _cost(transfer, _arrival(mission)))]
    if mission.planet_end == "origin":
        events[0] = events[0]._replace(orbit="Parking orbit")
    elif mission.planet_end == "target":
        captured = isinstance(mission.capture, tuple)
        events[1] = events[1]._replace(orbit="Capture orbit" if captured else "")
    if title is None:
        route = " to ".join(body_name(event.body) for event in events)
        title = f"{route}, type {roman(transfer.type)}, {duration_text(transfer.tof, short=True)}"
        title += ", below the surface" if transfer.below_surface else ""
    events = _told_apart(events)
    return _draw(ax, [transfer], events, _other_ends(transfer, *events), title)


def plot_tour(tour: "Tour", *, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Draw a tour's legs among the orbits, with the date of each flyby and stay."""
    legs, flybys = tour.legs, {flyby.date: flyby for flyby in tour.flybys}
    events = [_leaving(legs[0], Q.c3)]
    for leg, following in zip(legs, [*legs[1:], None], strict=True):
        if flyby := flybys.get(leg.arrive):
            detail = f"Altitude {rounded(flyby.altitude)} km"
            if np.isnan(flyby.altitude):  # A body with no mass is passed at any distance.
                detail = _cost(leg, Q.vinf_arrive)
            detail += "" if flyby.clears else " (too low)"
            events.append(_reaching(leg, f"{detail}\nΔv {flyby.dv:.3f} km/s", "Flyby of"))
            continue
        events.append(_reaching(leg, _cost(leg, Q.vinf_arrive)))
        if following is not None:
            events.append(_leaving(following, Q.c3))
    if title is None:
        route = "–".join(map(body_name, tour.bodies))
        cost = labelled(Q.dv_total, tour.dv_total)
        title = f"{printable(route, 70)}\n{cost}, {duration_text(tour.duration, short=True)}"
    return _draw(ax, legs, _told_apart(events), [], title)


def _arrival(mission: Mission) -> AnyQuantity:
    """What is noted at the end of a transfer."""
    if isinstance(mission.capture, tuple):
        return Q.dv_arrive
    if mission.planet_end == "target":
        return Q.entry_speed
    passing = mission.capture == FLYBY or mission.center == "sun" or mission.lunar
    return Q.vinf_arrive if passing else Q.dv_arrive


def _cost(leg: Transfer, cost: AnyQuantity) -> str:
    value = leg[cost.name]
    return f"v∞ {amount(cost, value)}" if cost is Q.vinf_arrive else labelled(cost, value)


def _leaving(leg: Transfer, cost: AnyQuantity) -> Event:
    note = f"Depart {body_name(leg.origin)}\n{short_date(leg.depart, leg.tof)}\n{_cost(leg, cost)}"
    return Event(leg.origin, leg.r1, leg.origin_velocity, note)


def _reaching(leg: Transfer, detail: str, verb: str = "Arrive") -> Event:
    note = f"{verb} {body_name(leg.target)}\n{short_date(leg.arrive, leg.tof)}\n{detail}"
    return Event(leg.target, leg.r2, leg.target_velocity, note)


def _told_apart(events: list[Event]) -> list[Event]:
    """Orbits are drawn by name, and two ends may share one, as unnamed `Orbit`s do."""
    first, *between, last = events
    if first.body != last.body or planet(first.body):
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
            if isinstance(body, CentralBody):
                continue
            with contextlib.suppress(PorkchopError):
                note = f"{body_name(name)}\nat {when}"
                events.append(Event(name, *body.state(date), note))
    return events


def _draw(
    ax: Axes | None, legs: Sequence[Transfer], events: list[Event], ghosts: list[Event], title: str
) -> Axes:
    ax = style.axes_or_new(ax, 7.0, 7.0, top=0.7)
    mission = legs[0].mission
    view = _set_view(ax, mission, events)
    visits = {event.body: event for event in reversed(events)}
    colours = dict(zip(dict.fromkeys(e.body for e in events), cycle(style.SERIES)))
    orbits = {name: conic(visits[name].r, visits[name].v, mission.mu) @ view for name in colours}
    handles: list[Artist] = []
    for name, orbit in orbits.items():
        if label := body_name(name) if visits[name].orbit is None else visits[name].orbit:
            handles += ax.plot(*orbit.T, color=colours[name], linewidth=0.9, label=label)

    arcs = []
    for leg in legs:
        ends = [*(coast.r for coast in leg.coasts[1:]), leg.r2]
        for (start, end, r, v), reached in zip(leg.coasts, ends, strict=True):
            angle = swept(r, v, reached, end - start, mission.mu)
            laps, rest = divmod(float(np.degrees(angle)), 360)
            last_turn = conic(r, v, mission.mu, rest) @ view
            arcs.append(conic(r, v, mission.mu) @ view if laps else last_turn)
            ax.plot(*arcs[-1].T, color=style.INK, linewidth=1.6, solid_capstyle="round")
            add_arrow(ax, arcs[-1] if laps and rest < 90 else last_turn, style.INK)
    handles.append(Line2D([], [], color=style.INK, linewidth=1.6, label="Transfer"))

    notes: list[Note] = []
    for event in (*events, *ghosts):
        met, colour, point = len(notes) < len(events), colours[event.body], event.r @ view
        fill, ink = (colour, style.INK) if met else ("white", style.GREY)
        size = 3 if event.orbit is not None else 7 if met else 6  # A burn must not hide its planet.
        ax.plot(*point, "o", ms=size, mec=colour, mfc=fill, zorder=4)
        notes.append(Note(ax, point, event.note, "boxed" if met else "plain", ink))
    for leg in legs:
        if burn := leg.dsm:
            ax.plot(*burn.r @ view, "D", ms=6, mec=style.INK, mfc="white", zorder=4)
            note = f"Manoeuvre\n{short_date(burn.date, leg.tof)}\nΔv {burn.dv:.3f} km/s"
            notes.append(Note(ax, burn.r @ view, note, "boxed", style.INK))

    path = np.vstack([*arcs, [note.point for note in notes], (0, 0)])
    widest = WIDEST_ORBIT * np.ptp(path, axis=0).max()
    whole = [orbit for orbit in orbits.values() if np.ptp(orbit, axis=0).max() < widest]
    frame_square(ax, np.vstack([path, *whole]), margin=0.16)
    scenery = [evenly(arc, 900) for arc in arcs] + [orbit[::6] for orbit in orbits.values()]
    arrange_notes(ax, notes, np.vstack(scenery), style.key(ax, handles))
    style.finish(ax, title)
    return ax


def _set_view(ax: Axes, mission: Mission, events: list[Event]) -> Floats:
    """Label the axes and draw the central body. Returns the 3 x 2 projection onto the page."""
    if mission.center == "sun":
        ax.set(xlabel="x (au), J2000 ecliptic", ylabel="y (au)")
        ax.plot(0, 0, "o", markersize=7, mfc="#f0c530", mec=style.INK, mew=0.5, zorder=1.9)
        return np.eye(3, 2) / AU
    far = max(np.linalg.norm(event.r) for event in events) > MILLIONS
    km, unit = (1e6, "million km") if far else (1e3, "1000 km")
    plane = "transfer" if mission.lunar else "first orbit"
    ax.set(xlabel=f"x ({unit}), in the plane of the {plane}", ylabel=f"y ({unit})")
    if known := mission.center_planet:
        ax.add_patch(Circle((0, 0), known.radius / km, fc="#e4e9ee", ec=style.GREY, lw=0.5))
    ax.plot(0, 0, "+", color=style.GREY)
    start = events[-1] if mission.planet_end == "target" else events[0]
    return plane_of(start.r, start.v).T / km
