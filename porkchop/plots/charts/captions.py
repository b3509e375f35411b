"""Missions, values and headings in the few words that a figure has room for."""

from porkchop.base.quantity import Quantity
from porkchop.model.mission import Mission
from porkchop.text import values as text

SPELLED = {"d": "days", "h": "hours", "min": "minutes", "yr": "years"}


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


def amount(quantity: Quantity, value: float, digits: int = 3) -> str:
    """Such as "9.18 km²/s²"."""
    if quantity.discrete:
        return text.value_text(quantity, value)
    return text.with_unit(text.rounded(value, digits), quantity.unit, short=True)


def labelled(quantity: Quantity, value: float) -> str:
    """Such as "C3 9.18 km²/s²"."""
    joint = " = " if quantity.unsized else " "  # A formula may itself end in a number.
    return f"{text.short_label(quantity)}{joint}{amount(quantity, value)}"


def tick_text(value: float) -> str:
    """A round number, with all its digits and a true minus sign."""
    return f"{value:.12g}".replace("-", "−")


def heading(label: str, unit: str) -> str:
    """Such as "Launch energy C3 (km²/s²)", for an axis, a colour bar or a key."""
    words = label + (f" ({SPELLED.get(unit, unit)})" if unit else "")
    return words.replace(") (", ", ")
