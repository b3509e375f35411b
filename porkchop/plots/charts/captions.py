"""Missions, values and headings in the few words that a figure has room for."""

import textwrap
from collections.abc import Collection, Iterable, Sequence
from pathlib import PurePath

from porkchop.base.limits import Limit
from porkchop.base.quantity import Quantity
from porkchop.bodies.physical import tabled
from porkchop.model.mission import FLYBY, Mission
from porkchop.text import values as text

SPELLED = {"d": "days", "h": "hours", "min": "minutes", "yr": "years"}
JOINT = " · "  # Between assumptions. A line that is too long breaks here.


def body_name(name: str) -> str:
    return text.display_name(name, text.LONGEST_NAME)


def mission_title(mission: Mission) -> str:
    """Such as "Earth to Mars", with the arcs allowed if they are not the usual ones."""
    parts = [f"{body_name(mission.origin)} to {body_name(mission.target)}"]
    if count := mission.revs or mission.max_revs:
        parts.append(("" if mission.revs else "up to ") + text.counted(count, "revolution"))
    parts += [mission.branch or "", "" if mission.prograde else "retrograde"]
    parts += ["" if mission.inclination is None else f"inclined {mission.inclination:g}°"]
    parts += ["with a deep-space manoeuvre" if mission.dsm else ""]
    parts += [f"on {mission.launcher.title}" if mission.launcher else ""]
    return ", ".join(filter(None, parts))


def assumptions(
    missions: Mission | Sequence[Mission],
    bodies: Iterable[object] | None = None,
    *,
    burns: bool = True,
    launch: bool = True,
    stays: Collection[int] = (),
) -> str:
    """What a figure's numbers depend on, for one mission or for the legs of a tour.

    `bodies` name the files that their states came from. `burns=False` leaves out what the total
    delta-v counts, for a figure that does not show it, and `launch=False` only the departure.
    `stays` are the legs that end in a stay.

    >>> import porkchop as pc
    >>> assumptions(pc.transfer("earth", "mars", "2026-10-31", "2027-08-19", parking=200).mission)
    'Δv: burn from a 200 km circular orbit + arrival excess speed · Ballistic arcs · ...'
    """
    legs = [missions] if isinstance(missions, Mission) else list(missions)
    first = legs[0]
    parts = [_burns(legs, launch, stays)] if burns else []
    if first.launcher:
        engine = f", then Isp {first.isp:g} s" if first.isp else ""
        parts.append(f"Launcher: {first.launcher.title}{engine}")
    if first.dsm and len(legs) > 1:
        parts.append("Up to one deep-space manoeuvre per leg")
    elif first.dsm:
        parts.append("" if burns else "Up to one deep-space manoeuvre")
    elif first.center == "sun":
        parts.append("No deep-space manoeuvre" if len(legs) > 1 else "Ballistic arcs")
    else:
        parts.append(f"Two-body arcs about {body_name(first.center)}")
    return JOINT.join(filter(None, [*parts, _ephemeris(legs, bodies)]))


def _burns(legs: Sequence[Mission], launch: bool, stays: Collection[int]) -> str:
    """The terms of the total delta-v, or of what follows the launch."""
    first, last = legs[0], legs[-1]
    terms = ["departure excess speed" if first.origin_planet else "departure burn"]
    if first.parking is not None:
        terms = [f"burn from {_orbit(first.parking)}"]
    name, terms = ("Δv", terms) if launch else ("Δv after launch", [])
    if len(stays) < len(legs) - 1:
        terms.append("flyby burns")
    for leg in (legs[number] for number in stays):
        into = f"into and out of {_orbit(leg.capture)}" if isinstance(leg.capture, tuple) else ""
        terms.append(f"{f'burns {into}' if into else 'excess speeds'} at {body_name(leg.target)}")
    terms += ["manoeuvres" if len(legs) > 1 else "deep-space manoeuvre"] * first.dsm
    if isinstance(last.capture, tuple):
        terms.append(f"capture into {_orbit(last.capture)}")
    elif last.planet_end == "target":
        return f"{name}: {' + '.join(terms)}, with entry at {last.entry_altitude:,g} km"
    elif last.capture == FLYBY:
        return f"{name}: {' + '.join(terms)}, with no burn on arrival" if terms else "Flyby"
    else:
        terms.append("arrival excess speed" if last.target_planet else "arrival burn")
    if terms == ["departure excess speed", "arrival excess speed"]:
        return "Δv: sum of excess speeds"
    return f"{name}: {' + '.join(terms)}"


def _orbit(altitudes: float | tuple[float, float]) -> str:
    low, high = altitudes if isinstance(altitudes, tuple) else (altitudes, altitudes)
    size = f"{low:,.10g} km circular" if low == high else f"{low:,.10g} × {high:,.10g} km"
    eight = size.startswith(("8", "11,", "18,", "11 ", "18 "))
    return f"{'an' if eight else 'a'} {size} orbit"


def _ephemeris(legs: Sequence[Mission], bodies: Iterable[object] | None) -> str:
    """The files that the states came from. Without the bodies, only the kernels are known."""
    if bodies:
        files = [file for body in bodies for file in getattr(body, "sources", ())]
    else:
        planets = (tabled(end) for leg in legs for end in (leg.origin_planet, leg.target_planet))
        files = list(legs[0].ephemeris) or ["de440"] * any(planets)
    names = (text.printable(PurePath(file).name, text.LONGEST_NAME) for file in files)
    known = dict.fromkeys("DE440" if n.lower() in ("de440", "de440.bsp") else n for n in names)
    return f"Ephemeris: {', '.join(known)}" if known else ""


def amount(quantity: Quantity, value: float, digits: int = 3) -> str:
    """Such as "9.18 km²/s²"."""
    if quantity.discrete:
        return text.value_text(quantity, value)
    return text.with_unit(text.rounded(value, digits), quantity.unit, short=True)


def labelled(quantity: Quantity, value: float) -> str:
    """Such as "C3 9.18 km²/s²"."""
    joint = " = " if quantity.unsized else " "  # A formula may itself end in a number.
    return f"{text.short_label(quantity)}{joint}{amount(quantity, value)}"


def breach(limit: Limit) -> str:
    """What a limit rules out, such as "flight time > 2500 d" or "DLA outside −20 to 20°"."""
    label = text.short_label(limit.quantity)
    condition = text.limit_text(limit, short=True).removeprefix(label + " ")
    sign, _, bound = condition.partition(" ")
    opposite = {"≤": ">", "≥": "<", "=": "other than"}.get(sign)
    if not limit.quantity.unsized and label[1:2].islower() and not label.startswith("Sun"):
        label = label[0].lower() + label[1:]
    return f"{label} {opposite} {bound}" if opposite else f"{label} outside {condition}"


def broken(line: str, most: int, joints: Sequence[str] = (JOINT, " + ", ", ")) -> list[str]:
    """Lines of about so many letters, broken at the first kind of joint that is enough.

    >>> broken("Δv: departure burn + arrival burn · DE440", 30)
    ['Δv: departure burn +', 'arrival burn · DE440']
    """
    if len(line) <= most or not joints:
        return textwrap.wrap(line, most)
    joint, lines = joints[0], list[str]()
    for part in line.split(joint):
        if lines and len(lines[-1] + joint + part) <= most:
            lines[-1] += joint + part
            continue
        if lines and joint != JOINT:
            lines[-1] += joint.rstrip()
        lines += broken(part, most, joints[1:])
    return lines


def tick_text(value: float) -> str:
    """A round number, with all its digits and a true minus sign."""
    return f"{value:.12g}".replace("-", "−")


def heading(label: str, unit: str) -> str:
    """Such as "Launch energy C3 (km²/s²)", for an axis, a colour bar or a legend."""
    words = label + (f" ({SPELLED.get(unit, unit)})" if unit else "")
    return words.replace(") (", ", ")
