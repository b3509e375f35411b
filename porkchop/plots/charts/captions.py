"""Missions, quantities and constraints in the few words that a figure has room for."""

from typing import Any

from porkchop.model.mission import Mission
from porkchop.model.quantities import QUANTITIES, Quantity
from porkchop.model.question import Constraint
from porkchop.plots.charts import wording


def mission_title(mission: Mission) -> str:
    """Such as "Earth to Mars", with the arcs allowed if they are not the usual ones."""
    parts = [f"{wording.proper(mission.origin)} to {wording.proper(mission.target)}"]
    if count := mission.revs or mission.max_revs:
        parts.append(f"{'' if mission.revs else 'up to '}{count} revolution{'s' * (count > 1)}")
    parts += [mission.branch or "", "" if mission.prograde else "retrograde"]
    return ", ".join(filter(None, parts))


def short_label(quantity: Quantity) -> str:
    """The abbreviation that a quantity's label ends with, such as C3 or DLA, or else the label."""
    last = quantity.label.rpartition(" ")[2].strip("()")
    return last if last == quantity.name.upper() else quantity.label


def amount(quantity: Quantity, value: float) -> str:
    """Such as "9.18 km²/s²"."""
    text = quantity.text(value) if quantity.discrete else wording.rounded(value)
    return wording.with_unit(text, quantity.unit)


def value_text(quantity: Quantity, value: float) -> str:
    """Such as "C3 9.18 km²/s²"."""
    return f"{short_label(quantity)} {amount(quantity, value)}"


def period_text(period: Any) -> str:
    """A launch period's dates and its worst value, on two lines."""
    depart, flight = period["depart"], float(period["tof"].min())
    opens, closes = (wording.date(moment, flight) for moment in (depart.min(), depart.max()))
    worst = value_text(QUANTITIES[period.minimize], period[period.minimize].max())
    return f"Launch period, {worst} at worst\n{opens} to {closes}"


def limit_text(limit: Constraint) -> str:
    """Such as "DLA −28.5 to 28.5°"."""
    quantity = QUANTITIES.get(limit.name)
    text = str(limit).removeprefix(limit.name).replace(" from", "").replace(" deg", "°")
    text = text.replace("<=", "≤").replace(">=", "≥").replace(" -", " −")
    return (short_label(quantity) if quantity else limit.name.capitalize()) + text
