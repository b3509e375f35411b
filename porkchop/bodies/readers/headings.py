"""What the heading of a column means: "om", "Node", "a (km)", "epoch_mjd", "vx [AU/d]"."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple, Self

from porkchop.base.timescales import SCALE_NAMES
from porkchop.bodies.readers.unit_text import (
    DATE_FORMS,
    DAY_COUNTS,
    SIZES,
    TIME_WORDS,
    UNCOMMON_UNITS,
    UNIT,
    Dimension,
    dimension_of,
    unit_words,
)

TIMES = ("tp", "epoch", "time")
CONIC = ("a", "q", "e", "i", "raan", "argp")
ELEMENTS = (*CONIC, "M", "nu", "tp", "epoch")
POSITION, VELOCITY = ("x", "y", "z"), ("vx", "vy", "vz")
VECTORS: dict[str, tuple[str, ...]] = dict.fromkeys(("r", "pos", "position"), POSITION)
VECTORS |= dict.fromkeys(("v", "vel", "velocity"), VELOCITY)
MOTION = (*ELEMENTS, *POSITION, *VELOCITY)
DIMENSIONS: dict[str | None, Dimension] = {
    **dict.fromkeys(("a", "q", *POSITION, "radius", "diameter"), "length"),
    **dict.fromkeys(("i", "raan", "argp", "omega", "M", "nu"), "angle"),
    **dict.fromkeys(VELOCITY, "speed"),
    "gm": "gm",
}

# Headings are compared in lower case, without spaces or punctuation.
_SPELLINGS = {
    "a": "a sma semimajoraxis semimajor",
    "q": "q qr periheliondist periheliondistance periapsisdistance",
    "e": "e ec ecc eccentricity",
    "i": "i in inc incl inclination",
    "raan": "raan om node lan ascendingnode longitudeofascendingnode longitudeoftheascendingnode "
    "ascendingnodelongitude longnode longascnode ascnode longofascnode "
    "rightascensionoftheascendingnode rightascensionofascendingnode",
    "argp": "argp w peri aop argperi argofperihelion argumentofperihelion argumentofperiapsis "
    "perihelionargument argperihelion argperiap argperiapsis argofperiapsis argperic "
    "argumentofperigee argumentofpericenter argumentofpericentre",
    "omega": "omega ω",
    "M": "m ma m0 meananomaly meananom",
    "nu": "nu ν ta trueanomaly",
    "tp": "tp tperi timeofperihelion timeofperihelionpassage periheliontime periheliondate "
    "peritime timeofperiapsis",
    "epoch": "epoch epochosculation epochofosculation",
    "date": "date jd mjd mjd2000 datetime calendardate juliandate",
    "time": "t time timestamp et utc tdb tt tai",
    **{axis: f"{axis} r{axis} pos{axis} position{axis} {axis}pos" for axis in POSITION},
    **{f"v{x}": f"v{x} {x}dot vel{x} velocity{x} {x}vel d{x}dt" for x in POSITION},
    "segment": "segment",
    "full_name": "fullname designationandname",
    "name": "name object objectname body asteroid comet",
    "target": "target targetname objid",
    "number": "number num",
    "designation": "pdes des desig designation principaldesig",
    "label": "spkid id objectid otherdesigs otherdesignations packeddesignation",
    "H": "h absolutemagnitude absolutemagnitudeh",
    "gm": "gm",
    "radius": "radius meanradius equatorialradius",
    "diameter": "diameter",
}
_KEYS = {word: key for key, words in _SPELLINGS.items() for word in words.split()}
# Beside its own spellings, what may follow a name without being a unit: "True anomaly (f)"
_SYMBOLS = {"raan": {"omega", "ω"}, "argp": {"omega", "ω"}, "nu": {"f", "v", "θ"}, "tp": {"t"}}
_WANTED = {
    "a or q": ("a", "q"),
    "e": ("e",),
    "i": ("i",),
    "raan (om, node)": ("raan",),
    "argp (w, peri)": ("argp",),
    "M (ma), nu or tp": ("M", "nu", "tp"),
}
_DATED = (*TIMES, "date")
# UT1 is no scale that we can read. It is listed so that its column is refused, and not overlooked.
_CLOCK_WORDS = {*DAY_COUNTS, *SCALE_NAMES, "ut1"}
_DATE_SUFFIX = re.compile("|".join(sorted({*_CLOCK_WORDS, *DATE_FORMS}, key=len, reverse=True)))
_UNIT_IN_PROSE = re.compile(rf"(?:\bin |[(\[]) *({UNIT})", re.I)
LONGEST_HEADING = 80  # Characters; a longer one names nothing that is known.


class Heading(NamedTuple):
    """A column: its text, what it holds (None if that is not known), and its unit, if given."""

    text: str
    key: str | None
    unit: str = ""

    @property
    def name(self) -> str:
        """Its text up to any bracket."""
        return re.split(r" *[(\[]", self.text)[0]

    @property
    def units(self) -> tuple[str, ...]:
        return unit_words(self.unit)

    def with_unit(self, unit: str) -> Self:
        """With a unit that is given apart from it. If the two differ, the result is no unit."""
        words = unit_words(unit := unit.strip(" ()[]"))
        if not words or not (self.key in DIMENSIONS or self.key in (*TIMES, "e")):
            return self
        if _is_symbol(unit, self.key or ""):
            return self
        sizes = SIZES[DIMENSIONS[self.key]] if self.key in DIMENSIONS else {}
        own, given = (sizes.get("".join(each), each) for each in (self.units, words))
        if own == given:
            return self
        text = f"{self.text} ({unit})" if self.key in ELEMENTS or not dimension_of(unit) else None
        return self._replace(text=text or self.text, unit=f"{self.unit}, {unit}".strip(", "))

    def described(self, prose: str) -> Self:
        """With any unit that its description gives, as in "inclination, in radians"."""
        if self.key in TIMES and not re.search(r"\d\d[-:]\d\d", prose):  # Else it dates the file.
            for group in DAY_COUNTS, _CLOCK_WORDS - DAY_COUNTS - {"et", "z"}:
                words = sorted(group.intersection(unit_words(prose)))
                if len(words) == 1 and group.isdisjoint(self.units):
                    self = self.with_unit(words[0])
        elif self.key in DIMENSIONS and not self.unit:
            units = _UNIT_IN_PROSE.findall(prose) + re.findall(r"[^\s,:=]+$", prose.rstrip(" ."))
            fitting = (
                u for u in units if dimension_of(u) == DIMENSIONS[self.key] or u in UNCOMMON_UNITS
            )
            return self.with_unit(next((unit for unit in fitting if unit != "M"), ""))
        return self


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
        if heading.key == "target":
            return "name" if keys.isdisjoint(("name", "full_name")) else None
        if heading.key == "date":
            return None if "epoch" in keys else "epoch"
        return heading.key

    return [heading._replace(key=settled(heading)) for heading in headings]


def lacking(headings: Sequence[Heading]) -> list[str]:
    """The elements that no column gives."""
    keys = {heading.key for heading in headings}
    return [name for name, choices in _WANTED.items() if keys.isdisjoint(choices)]


def gives_states(headings: Sequence[Heading]) -> bool:
    """Whether the table has positions, and no full set of elements."""
    return {heading.key for heading in headings} >= {*POSITION} and bool(lacking(headings))


def _heading(text: str) -> Heading:
    text = " ".join(unicodedata.normalize("NFKC", text).lstrip("# ").split())
    name, bracketed = re.match(r"([^(\[]*)(.*)", text).groups()  # type: ignore[union-attr]
    words = re.findall(r"[^\W_]+|°", name.casefold())
    key, suffix = _key(words) if len(name) <= LONGEST_HEADING else (None, "")
    if key is None:
        return Heading(text, None)
    # "Eccentricity (e)" and "Mean anomaly (M, deg)" repeat the symbol, which is no unit.
    parts = [part.strip() for part in re.split(r"[()\[\],]", bracketed)]
    units = [part for part in parts if unit_words(part) and not _is_symbol(part, key)]
    return Heading(text, key, ", ".join(filter(None, [suffix, *units])))


def _key(words: list[str]) -> tuple[str | None, str]:
    """The key of the longest name that the words start with, if the rest is a unit; and that."""
    joined = "".join(words)
    for end in range(len(joined), 0, -1):
        if (key := _KEYS.get(name := joined[:end])) is None:
            continue
        rest = joined[end:]
        if key in _DATED:  # These run together, as in "epochMJD_TDB" and "JDTDB".
            found = _DATE_SUFFIX.findall(rest)
            if "".join(found) == rest and not {"d", "z"} & (set(found) - set(words)):
                own = [name] if name in TIME_WORDS - {"jd", "date"} else []
                return key, " ".join(own + found)
        starts = ["".join(words[:count]) for count in range(1, len(words) + 1)]
        if name in starts:
            after = words[starts.index(name) + 1 :]
            after = after[1:] if after and len(name) > 3 and _is_symbol(after[0], key) else after
            if not after or (key in DIMENSIONS and "".join(after) in SIZES[DIMENSIONS[key]]):
                return (key, " ".join(after)) if after != ["d"] else (None, "")
    return None, ""


def _is_symbol(text: str, key: str) -> bool:
    word = "".join(unit_words(text))
    return word not in _CLOCK_WORDS and (_KEYS.get(word) == key or word in _SYMBOLS.get(key, ()))
