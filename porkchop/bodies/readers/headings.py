"""What the heading of a column of elements means: "om", "Node", "a (km)", "epoch_mjd"."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

# Headings are compared in lower case, without spaces or punctuation.
_SPELLINGS = {
    "a": "a sma semimajoraxis semimajor",
    "q": "q qr periheliondist periheliondistance periapsisdistance",
    "e": "e ec ecc eccentricity",
    "i": "i in inc incl inclination",
    "raan": "raan om node lan ascendingnode longitudeofascendingnode longitudeoftheascendingnode "
    "ascendingnodelongitude longnode longascnode",
    "argp": "argp w peri aop argperi argofperihelion argumentofperihelion argumentofperiapsis "
    "perihelionargument argperihelion",
    "omega": "omega ω",
    "M": "m ma m0 meananomaly meananom",
    "nu": "nu ν ta trueanomaly",
    "tp": "tp tperi timeofperihelion timeofperihelionpassage periheliontime periheliondate",
    "epoch": "epoch epochosculation epochofosculation",
    "date": "date jd mjd jdtdb",
    "full_name": "fullname designationandname",
    "name": "name object objectname target body asteroid comet",
    "number": "number num",
    "designation": "pdes des desig designation principaldesig",
    "label": "spkid id otherdesigs otherdesignations",
    "H": "h absolutemagnitude",
    "gm": "gm",
    "radius": "radius meanradius equatorialradius",
    "diameter": "diameter",
    "equinox": "equinox",
    "center": "center centre",
    "frame": "frame",
}
_KEYS = {word: key for key, words in _SPELLINGS.items() for word in words.split()}

LENGTH_UNITS = {"au": 149_597_870_700.0, "km": 1e3, "m": 1.0}  # in metres
GM_UNITS = {"km3s2": 1.0, "m3s2": 1e-9}  # in km^3/s^2
ANGLE_UNITS = {"deg": "deg", "degree": "deg", "degrees": "deg", "°": "deg", "d": "deg"}
ANGLE_UNITS |= dict.fromkeys(("rad", "radian", "radians"), "rad")
TIME_UNITS = {"jd", "jed", "mjd", "cal", "tdb", "tt", "et", "tai", "utc", "ut", "iso", "date", "d"}
TIME_UNITS |= {"yyyy", "mm", "dd"}
_UNITS = {*LENGTH_UNITS, *ANGLE_UNITS, *TIME_UNITS, "km3", "m3", "s2"} - {"d"}


class Heading(NamedTuple):
    """A column: its text, what it holds (None if that is not known), and the words of its unit."""

    text: str
    key: str | None
    units: tuple[str, ...]


def read_headings(texts: Sequence[str]) -> list[Heading]:
    """The meaning of each heading in a row. Some depend on the others."""
    headings = [_heading(text) for text in texts]
    keys = {heading.key for heading in headings}
    omegas = sum(heading.key == "omega" for heading in headings)
    capitals = all(each.text[0].isupper() for each in headings if each.key in ("a", "e"))

    def settled(heading: Heading) -> str | None:
        if heading.key == "omega":
            if "raan" in keys or "argp" in keys:
                return "argp" if "raan" in keys else "raan"
            return None if omegas < 2 else "raan" if heading.text[0].isupper() else "argp"
        if re.match(r"Q\b", heading.text) and "a" in keys and not capitals:
            return None  # the aphelion
        if heading.key == "date":
            return None if "epoch" in keys else "epoch"
        return heading.key

    return [heading._replace(key=settled(heading)) for heading in headings]


def unit_words(text: str) -> tuple[str, ...]:
    """The words of a unit, as in "[deg]" or "(JD, TDB)"."""
    return tuple(re.findall(r"[^\W_]+|°", text.casefold()))


def _heading(text: str) -> Heading:
    text = " ".join(unicodedata.normalize("NFKC", text).lstrip("# ").split())
    name, bracketed = re.match(r"([^(\[]*)(.*)", text).groups()  # type: ignore[union-attr]
    words, units = list(unit_words(name)), list(unit_words(bracketed))
    while len(words) > 1 and words[-1] in _UNITS:
        units.insert(0, words.pop())
    if words == ["mjd"]:
        units.append("mjd")
    key = _KEYS.get("".join(words))
    # "Eccentricity (e)" repeats the symbol, which is no unit.
    units = [unit for unit in units if unit in _UNITS or _KEYS.get(unit) not in (key, "omega")]
    return Heading(text, key, tuple(units))
