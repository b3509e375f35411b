"""What a file says of its centre, frame, time scale and units, wherever it says it.

A statement is firm if it stands under a key, as in a column or in "frame: ICRF". Prose, such as a
title, counts where nothing firm is said. A statement that is not supported raises an error.
Words that may be about something else are ignored, with a warning if they would have mattered.
"""

import re
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from porkchop.base.errors import Message, arg, say
from porkchop.base.timescales import SCALE_NAMES, Scale
from porkchop.bodies.naif import SUN, naif_id, naif_name
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.unit_text import (
    DAY_COUNTS,
    SIZES,
    UNCOMMON_UNITS,
    UNIT,
    Dimension,
    dimension_of,
    unit_words,
)

Found = list[tuple[str, str | None]]  # Topics and their values

BARYCENTRE = 0
USE_EARTH_EQUATOR = (None, BARYCENTRE, 3, SUN, 399)  # About these, "the equator" is Earth's.
LONGEST_LINE = 500  # Characters of a title or a comment that are looked at

_TOPICS = {
    "center": "center centre centername centralbody centerbody centerbodyname coordinatecenter "
    "centerid centrename centralbodyname centralobject refcenter referencecenter referencebody "
    "origincode coordinatesorigincode",
    "frame": "frame refframe referenceframe refsys refplane referenceplane coordinatesystem "
    "coordsys referencesystem coordinateframe coordinatesframe coordframe framename radesys",
    "equinox": "equinox",
    "scale": "timescale timesystem timesys epochscale epochtimescale timestandard",
    "units": "units outputunits lengthunit lengthunits distanceunit distanceunits positionunits "
    "velocityunit velocityunits angleunit angleunits angularunit angularunits speedunits",
    # The centre's own sizes, which count only for elements about an invented one.
    "mu": "mu centermu centremu centergm centregm",
    "center radius": "centerradius centreradius",
    # These have other uses, so count only with a value that we know.
    "center?": "origin location coordinateorigin observer primary attractor",
    "frame?": "plane coordinates axes",
    "scale?": "scale",
    "units?": "unit",
    "format?": "format",
    "kind?": "type orbittype elements elementtype system",
    "flag?": "barycentric isbarycentric",
}
TOPIC_OF = {key: topic for topic, keys in _TOPICS.items() for key in keys.split()}
SIZE_TOPICS = ("mu", "center radius")
CENTRES = {"heliocentric": SUN, "barycentric": BARYCENTRE, "geocentric": 399}
CENTRES |= {"selenocentric": 301, "areocentric": 499, "jovicentric": 599}
# A frame is told by its plane. "icrf" alone names the axes, from which an ecliptic may be turned.
_FRAMES = {
    "ecliptic": "ecliptic ecliptical ecl eclip eclipj2000 eclm mj2000ec",
    "equator": "equator equatorial eq",
    "icrf": "icrf icrf1 icrf2 icrf3 icrs j2000 fk5",
    "equator icrf": "eme2000 gcrf gcrs bcrs equm mj2000eq",
    "": "2000 0 mean and of the at equinox frame plane earth s inertial reference epoch iau iau76 "
    "76 80 1976 axes coordinates system cartesian osculating",
}
FRAME_WORDS = {word: planes.split() for planes, words in _FRAMES.items() for word in words.split()}
_SPELLED_SCALES = {
    "barycentric dynamical time": "tdb",
    "ephemeris time": "tdb",
    "terrestrial time": "tt",
    "international atomic time": "tai",
    "coordinated universal time": "utc",
}
_SIZE = r"(?:diameter|radi(?:us|i)|size|moid)s?"
_OTHERS_UNIT = re.compile(rf"\b{_SIZE}\W+(?:in )?\w+|\w+ (?:for |\()(?:the )?{_SIZE}")
_FOREIGN_FRAME = re.compile(r"(b1950|fk4|teme|itrf\d*|ecef|laplace|invariable|galactic)( plane)?")
# GMAT joins a centre to its axes, as in "SunMJ2000Ec".
_JOINED_FRAME = re.compile(r"\b(\w+?)(mj2000e[cq]|icrf)\b")
_SORCHA = re.compile(r"(b?)(kep|com|cart)")


class Rank(IntEnum):
    """How sure it is that some words describe the table."""

    MENTIONED = 0  # "Visible from the equator"
    HINTED = 1  # "origin: Mars", which is the centre of states, but for elements may be a history
    IN_PROSE = 2  # "Equatorial elements"
    KEYED = 3  # "frame: equatorial"


class Statement(NamedTuple):
    """`quote` is the file's words. A `value` of None is one that is not supported."""

    topic: str
    value: str | None
    quote: str
    rank: Rank = Rank.KEYED

    @property
    def firm(self) -> bool:
        return self.rank is Rank.KEYED


class Setting(NamedTuple):
    """What a table's numbers mean, with None for what it does not say.

    `frame` is "ecliptic" or "equator", both of J2000. `units` has a unit for each dimension.
    `center_quote` is where the centre is said, and `sizes` what is said of its mu and radius.
    """

    center: str | None
    frame: str | None
    scale: Scale
    units: tuple[tuple[Dimension, str], ...]
    center_quote: str
    sizes: tuple[Statement, ...] = ()
    center_is_hinted: bool = False


class Asked(NamedTuple):
    """The arguments `center` and `frame`, for a table that does not say."""

    center: str | None = None
    frame: str | None = None

    @property
    def statements(self) -> list[Statement]:
        """What `frame` says, such as "icrf" or "barycentric ecliptic"."""
        if self.frame is None:
            return []
        found = _frame(self.frame.casefold())
        if ("frame", "icrf") in found and ("frame", "ecliptic") not in found:
            found.append(("frame", "equator"))
        return [Statement(*each, Message(arg("frame", self.frame), " is given")) for each in found]


class StatementError(Exception):
    """Its `Message` says why a table's statements are unsupported or contradictory."""


def is_key(key: str) -> bool:
    """Whether a column or a key of this name may make a statement."""
    return "".join(unit_words(key)) in TOPIC_OF


def keyed(key: str, value: str) -> list[Statement]:
    """The statements of "key: value", or of a cell under that heading."""
    name, *unit = re.split(r"(?<=\w) *(?=[(\[])", key, maxsplit=1)
    topic = TOPIC_OF.get("".join(unit_words(name)), "")
    value = tidy(value[:LONGEST_LINE]).lstrip("\"' ,;").rstrip("\"' ,;.")
    if not topic or not value:
        return []
    if topic in SIZE_TOPICS:
        amount = " ".join([value, *unit]).casefold()
        return [Statement(topic, amount, f"{tidy(key)} is {value[:40]!r}")]
    found = _READERS[topic.rstrip("?")](value.casefold())
    if topic.endswith("?"):
        known = all(each[1] is not None for each in found) and not value.lstrip("-").isdigit()
        if topic in ("frame?", "kind?") and _FOREIGN_FRAME.fullmatch(value.casefold()):
            found = [("frame", None)]
        elif not known or (topic == "center?" and centre_id(value.casefold()) is None):
            return []
    quote = f"{tidy(name)} is {value[:40]!r}"
    rank = Rank.KEYED
    if topic in ("frame", "scale") and re.fullmatch(r"(?!1950|2000)[\d.e+]+", value):
        rank = Rank.MENTIONED  # The number of an image, or a time scale in years
    elif topic == "center?":
        rank = Rank.IN_PROSE if centre_id(value.casefold()) in (BARYCENTRE, SUN) else Rank.HINTED
    return [Statement(*each, quote, rank) for each in found]


def is_understood(statements: list[Statement]) -> bool:
    """Whether each is supported, and any centre is one that NAIF names."""
    return all(
        value is not None and (topic != "center" or naif_id(value) is not None)
        for topic, value, *_ in statements
    )


def resolve(
    statements: Iterable[Statement],
    given: Iterable[Statement] = (),
    about: str | None = None,
    elements: bool = False,
) -> Setting:
    """Combine a file's statements, and those `given` as arguments, into one setting.

    The table is `about` that centre unless it names its own.
    """
    statements, given = _counted(list(statements), elements), list(given)
    for statement in statements + given:
        if statement.value is None:
            advice = _ADVICE[statement.topic]
            raise StatementError(Message(statement.quote, ", which is not supported; ", advice))

    def one(topic: str) -> str | None:
        own = [each for each in statements if each.topic == topic]
        asked = [each for each in given if each.topic == topic]
        top = max([each.rank for each in own] + [Rank.IN_PROSE for _ in asked], default=None)
        return _agreed([each for each in own if each.rank == top] + asked)

    center, scale = one("center"), one("scale") or "tdb"
    kinds: tuple[Dimension, ...] = ("length", "speed", "angle")
    units = tuple((kind, unit) for kind in kinds if (unit := one(kind)))
    frame = _plane(statements, given, center or about, elements and (center or about) == "sun")
    said = [each for each in statements + given if each[:2] == ("center", center)]
    hinted = {each.rank for each in said} == {Rank.HINTED}
    sizes = tuple(each for each in statements if elements and each.topic in SIZE_TOPICS)
    quote = said[0].quote if said else ""
    return Setting(center, frame, SCALE_NAMES[scale], units, quote, sizes, hinted)


def ambiguity_warning(
    statements: list[Statement], usual: dict[str, str], elements: bool
) -> str | None:
    """A warning of the first mention that goes against what is `usual`, where nothing is stated."""
    counted = _counted(statements, elements)
    stated = {each.topic for each in counted if each.firm or each.value != "icrf"}
    # Elements that are only said to be "in the ICRF" may be on its equator.
    axes = [each._replace(value="equator") for each in counted if each.value == "icrf"]
    for each in statements + axes:
        if each.topic in usual and each.topic not in stated:
            taken = each._replace(value=usual[each.topic])
            if _meaning(each) != _meaning(taken) and each.value not in ("icrf", "tt"):
                return (
                    f"{each.quote}, but this may not describe the table, so it is ignored. The "
                    f"table is read as if it had the line {_line(taken)!r}. Add that line if it is "
                    "right, or a corrected one."
                )
    return None


def _counted(statements: list[Statement], elements: bool) -> list[Statement]:
    """A hint is enough where a centre must be named: for states, or beside a centre's mu."""
    needed = not elements or any(each.topic == "mu" for each in statements)
    return [each for each in statements if each.rank >= (Rank.HINTED if needed else Rank.IN_PROSE)]


def _meaning(each: Statement) -> object:
    sizes = next((sizes for kind, sizes in SIZES.items() if kind == each.topic), {})
    return sizes.get("".join(unit_words(each.value or "")), each.value)


def _line(each: Statement) -> str:
    """The comment that makes this statement firmly."""
    key = "units" if each.topic in SIZES else each.topic.replace("scale", "time scale")
    return f"# {key}: {'ICRF equator' if each.value == 'equator' else each.value}"


def _agreed(statements: list[Statement]) -> str | None:
    if not statements:
        return None
    first = statements[0]
    for other in statements:
        if _meaning(other) != _meaning(first):
            line = _line(first)
            both = first.quote if first.quote == other.quote else Message(first.quote, ", but ")
            rest = ", which is ambiguous" if first.quote == other.quote else other.quote
            advice = "keep one" if first.firm and other.firm else f"add a line such as {line!r}"
            raise StatementError(Message(both, rest, "; ", advice))
    return first.value


def _plane(
    statements: list[Statement], given: list[Statement], center: str | None, solar_elements: bool
) -> str | None:
    own = [each for each in statements if each.topic == "frame"]
    asked = [each for each in given if each.topic == "frame"]
    axes = [each for each in own + asked if each.value == "icrf"]
    planes = [each for each in own if each.value != "icrf"]
    if not (counted := [each for each in planes if each.firm]):
        # For states, "frame: ICRF" is the equator. Elements are often on the ecliptic even so.
        implied = [each for each in own if each.value == "icrf" and (each.firm or not planes)]
        counted = [each._replace(value="equator") for each in implied if not solar_elements]
        counted += planes
    counted += [each for each in asked if each.value != "icrf"]
    plane = _agreed(counted)
    if plane is None and (keyed_axes := [each for each in axes if each.firm]):
        advice = say("give {frame=} 'ecliptic' or 'icrf', or add the line '# frame: ecliptic'")
        raise StatementError(
            Message(
                keyed_axes[0].quote,
                ", which does not give the reference plane of the elements; ",
                advice,
            )
        )
    if plane == "equator" and not axes and (center and naif_id(center)) not in USE_EARTH_EQUATOR:
        cause = (
            f", which may be the equator of {center}; write ICRF if you mean Earth's equator of "
            "J2000"
        )
        raise StatementError(Message(counted[0].quote, cause))
    return plane


def centre_id(text: str) -> int | None:
    """Of "Sun", "heliocentric", "Mars barycentre", or Horizons' "500@10" and "Sun (10)"."""
    if bracketed := re.fullmatch(r"[\w -]+\((-?\d{1,10})\)", text):
        return int(bracketed[1])
    text = re.sub(r"^(500)?@|^the | \((body )?cent(er|re)\)$", "", text)
    if re.fullmatch(r"(solar[ _-]?system[ _-]?)?barycent(er|re)", text):
        return BARYCENTRE
    if re.fullmatch(r"earth_moon|earthmoonbarycent(er|re)", text):  # Orekit's and GMAT's
        return naif_id("emb")
    return CENTRES.get(text, naif_id(text))


def _centre(text: str) -> Found:
    code = centre_id(text)
    return [("center", None if "@" in text[1:] and code is None else _name_of(code, text))]


def _name_of(code: int | None, text: str) -> str:
    if code is None:
        return text
    return naif_name(code) if naif_id(naif_name(code)) == code else str(code)


def _frame(text: str) -> Found:
    found: Found = []
    if (joined := _JOINED_FRAME.fullmatch(text)) and centre_id(joined[1]) is not None:
        text = f"{joined[1]}centred {joined[2]}"
    text = re.sub(r"\bicrf[ _-]([123])\b", r"icrf\1", text)
    for word in re.findall(r"[^\W_]+", re.sub(r"[- ]cent(ered|red)\b", "centred", text)):
        if word in FRAME_WORDS:
            found += [("frame", plane) for plane in FRAME_WORDS[word]]
        elif word in CENTRES or word.endswith("centred"):
            found += _centre(word.removesuffix("centred") or word)
        else:
            return [("frame", None)]
    return found or [("frame", None)]


def _equinox(text: str) -> Found:
    year = re.fullmatch(r"(.*?)\bj? ?2000(?:\.0*)?\b(.*)", text)
    rest = "".join(year.groups()).strip() if year else text
    return _frame(rest) if year and rest else [] if year else [("frame", None)]


def _scale(text: str) -> Found:
    text = _SPELLED_SCALES.get(text, text)
    words = [word for word in unit_words(text) if word not in DAY_COUNTS]
    known = {SCALE_NAMES[word] for word in words if word in SCALE_NAMES}
    return [("scale", known.pop() if len(known) == 1 else None)]


def _units(text: str) -> Found:
    """Such as "km, km/s", "positions in au" or Horizons' "KM-S". Other words may stand between."""
    if pair := re.match(r"(km|au)-([sd])\b", text):
        text = f"{pair[1]}, {pair[1]}/{pair[2]}{text[4:]}"
    text = _OTHERS_UNIT.sub("", text)
    words = re.findall(UNIT, text.replace("astronomical unit", "au "))
    found: Found = [(kind, word) for word in words if (kind := dimension_of(word))]
    found += [("scale", SCALE_NAMES[word]) for word in words if word in SCALE_NAMES]
    scaled = re.search(r"\b(10+(?! (sig|dig|dec))|1e\S+|thousands?|millions?)\b", text)
    return [("units", None)] if scaled or not found or UNCOMMON_UNITS & {*words} else found


def _format(text: str) -> Found:
    """Sorcha's and OpenOrb's: KEP, COM or CART, with a B before those about the barycentre."""
    if not (match := _SORCHA.fullmatch(text)):
        return []
    center = naif_name(BARYCENTRE if match[1] else SUN)
    return [("center", center), ("frame", "ecliptic"), ("length", "au"), ("speed", "au/d")]


def _kind(text: str) -> Found:
    """Such as "barycentric elements". Most values of such a key name a class of orbit."""
    match = re.fullmatch(r"(\w+)( (osculating|keplerian|cometary|cartesian|elements|orbit))*", text)
    return _centre(match[1]) if match and match[1] in CENTRES else []


def _flag(text: str) -> Found:
    return _centre("barycentric") if text in ("y", "yes", "t", "true") else []


_READERS = {"center": _centre, "frame": _frame, "equinox": _equinox, "kind": _kind, "flag": _flag}
_READERS |= {"scale": _scale, "units": _units, "format": _format}
_ADVICE = {
    "center": "give states from the centre of a body",
    "frame": "give the ICRF (J2000, EME2000) or the ecliptic of J2000",
    "element": "give the argument of periapsis and the mean anomaly, and describe them so",
    "scale": "give TDB, TT, TAI, UTC, GPS, TCB or TCG",
    "units": "put the unit in each column's heading, as in 'a (km)', 'vx (au/d)' or 'i (rad)'",
}
