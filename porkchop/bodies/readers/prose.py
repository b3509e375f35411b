"""The statements in a line of a title, a comment or a description."""

import re

from porkchop.base.timescales import SCALE_NAMES
from porkchop.bodies.naif import naif_name
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.statements import (
    CENTRES,
    FRAME_WORDS,
    LONGEST_LINE,
    TOPIC_OF,
    Found,
    Statement,
    centre_id,
    keyed,
)
from porkchop.bodies.readers.unit_text import UNCOMMON_UNITS, UNIT, dimension_of

_KEY = "|".join("[ _-]?".join(key) for key in sorted(TOPIC_OF, key=len, reverse=True))
_KEYED = re.compile(rf"(?:^\W*|[;,(] *|  |(?<==)\S+ )({_KEY}) *[:=]", re.IGNORECASE)
_UNITS_AFTER = re.compile(r"(?:,? in |, *)(?=(?:au|km|m|deg|degrees|rad|radians)\b)", re.IGNORECASE)

# "Geocentric distance" and "equatorial radius" say nothing of the elements.
_OF_OTHERS = (
    r"(?! (?:dist|vel|speed|range|radi|diam|bulge|lat|lon|encount|approach|moid|orbits of))"
)
_CENTRE = re.compile(
    rf"\b({'|'.join(CENTRES)}|ssb)\b{_OF_OTHERS}(?! (?:dynamical|coordinate time))"
    r"|\b(\w+)[- ]cent(?:ered|red)\b"
    r"|(?:^\W*|\b(?:elements|states?|positions?|vectors?|coordinates|orbits?|ephemeris)\b"
    r"[\w ,]{0,30}?)\b(?:about|around|cent(?:ered|red) (?:on|at)|relative to|with respect to|"
    r"w\.?r\.?t\.?) (?:the )?"
    r"([a-z-]+(?: system)?(?: barycent(?:er|re))?)(?![\w'])"
    r"|\b(solar[ -]system barycent(?:er|re))"
)
_FRAME = re.compile(rf"(?<!near-)\b(eclip\w*|equator(?:ial)?|icr[fs]|eme2000|gcrf)\b{_OF_OTHERS}")
_OTHER_FRAME = re.compile(
    r"\b(?:b1950|fk4|teme|itrf\w*|ecef|iau_\w+|(?:equinox|equator|ecliptic|true|mean)[ -]of[ -]date"
    r"|(?:body|earth)[- ]fixed|(?:rotating|synodic|galactic) (?:frame|coordinates)"
    r"|(?:invariable|laplace) plane|(?:solar|sun's) equator|equinox (?:of )?[jb]?(?!2000)\d{4})\b"
)
# No digit may come between, for "Date: 2026-02-01 12:00 UTC" is when the file was made.
_SCALE = re.compile(
    r"(?:\b(?:epochs?|times?|dates|m?jd)\b[^\d.;]{0,30}?\b|^\W*(?=\w+\W*$))"
    r"(utc|ut1?|tdb|tt|tdt|tai|gps|tcb|tcg)\b"
)
_UNITS = re.compile(
    r"\b(?:lengths?|distances|positions?|velocit(?:y|ies)|speeds|angles|elements|states|vectors|"
    rf"values|units)\b(?: are| is)?(?: given)?(?: in |:| ?[(\[]) *({UNIT})(?:(?:,| and) ({UNIT}))?"
    r"|(?<!from )(?<!not )(?<!get )\b(radians|(?:(?<=in )|(?<=[(\[]))rad)\b(?! ?/| per)"
)


def in_prose(line: str) -> list[Statement]:
    """Firm ones from any "key: value" in the line, and loose ones from its other words."""
    line = line[:LONGEST_LINE].replace("\t", "  ").rstrip(",; \n")
    prose, *pairs = _KEYED.split(line)
    found: list[Statement] = []
    for key, value in zip(pairs[::2], pairs[1::2], strict=True):
        value, _, rest = value.partition("{")[0].partition(";")
        if "unit" not in key.casefold():  # Such as "frame: ICRF, km and km/s"
            value, *units = _UNITS_AFTER.split(value, maxsplit=1)
            found += keyed("units", "".join(units))
        said = keyed(key, value)
        found, prose = found + said, f"{prose}; {'' if said else value}; {rest}"
    quote = f"it says {tidy(line).lstrip('#!% ')[:80]!r}"
    return found + [Statement(*each, quote, firm=False) for each in _loose(prose.casefold())]


def _loose(words: str) -> Found:
    found: Found = [("frame", None)] if _OTHER_FRAME.search(words) else []
    for names in _CENTRE.findall(words):
        if (code := centre_id("".join(names))) is not None and 0 <= code < 1000:
            found.append(("center", naif_name(code)))
    for name in _FRAME.findall(words):
        found += [("frame", plane) for plane in FRAME_WORDS.get(name, ())]
    found += [("scale", SCALE_NAMES.get(name)) for name in _SCALE.findall(words)]
    units = [unit for units in _UNITS.findall(words) for unit in units]
    tokens = re.findall(rf"(?<![\w/]){UNIT}|\d", words)
    if len(tokens) > 1 and all(map(dimension_of, tokens)):  # A row of units
        units += tokens
    found += [(kind, unit) for unit in units if (kind := dimension_of(unit))]
    return found + [("units", None) for unit in units if unit in UNCOMMON_UNITS]
