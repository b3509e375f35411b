"""Finding a table's centre, frame, time scale and units in a title, comment or description.

"Equatorial" describes the table in "equatorial elements", and not in "an equatorial launch". So a
term is a statement only if the rest of its clause is about the table too. Any other is a mention.
"""

import re
from collections.abc import Iterator

from porkchop.base.timescales import SCALE_NAMES
from porkchop.bodies.naif import naif_name
from porkchop.bodies.names import tidy
from porkchop.bodies.readers.headings import MOTION
from porkchop.bodies.readers.statements import (
    CENTRES,
    FRAME_WORDS,
    LONGEST_LINE,
    TOPIC_OF,
    Found,
    Rank,
    Statement,
    centre_id,
    is_understood,
    keyed,
)
from porkchop.bodies.readers.unit_text import TIME_WORDS, UNCOMMON_UNITS, UNIT, dimension_of

_KEY = "|".join("[ _-]?".join(key) for key in sorted(TOPIC_OF, key=len, reverse=True))
_KEYED = re.compile(rf"(?:^\W*|[;,(] *|  |(?<==)\S+ )({_KEY}) *[:=]", re.IGNORECASE)
_UNITS_AFTER = re.compile(r"(?:,? in |, *)(?=(?:au|km|m|deg|degrees|rad|radians)\b)", re.IGNORECASE)
_REMARK = re.compile(r"(?=[,(]|\. | - )")
# A key's value that has one of these names a frame, centre, scale or unit, if not one that we know.
_TECHNICAL = re.compile(
    r"\b(?:ecl|equ|icr|inertial|fixed|rotating|baryc|[jb]?(?:2000|1950)\b(?! to)|of date|elapsed|"
    r"sidereal|local|ut1|10\^|1e|thousand|million|radii)|centric|cent(?:ered|red)|@",
    re.IGNORECASE,
)
_VAGUE = re.compile(r"standard|default|usual|various|mixed|none|n/a|unknown|decades|years|-*")

# "Geocentric distance" and "equatorial radius" say nothing of the elements.
_OF_OTHERS = (
    r"(?! (?:dist|vel|speed|range|radi|diam|bulge|lat|lon|encount|approach|moid|orbits of|launch|"
    r"flyby|observ|telescope|site|period|dynamical|coordinate time))"
)
_CENTRE = re.compile(
    rf"\b(?:({'|'.join(CENTRES)}|ssb)|(\w+)[- ]cent(?:ered|red)(?! on| at)"
    rf"|(solar[ -]system barycent(?:er|re)))\b{_OF_OTHERS}"
)
_SEEN_FROM = re.compile(
    r"\b(?:about|around|cent(?:ered|red) (?:on|at)|relative to|with respect to|w\.?r\.?t\.?) "
    r"(?:the )?([a-z-]+(?: system)?(?: barycent(?:er|re))?)(?![\w'])"
)
_FRAME = re.compile(rf"(?<!near-)\b(eclip\w*|equator(?:ial)?|icr[fs]|eme2000|gcrf)\b{_OF_OTHERS}")
_OTHER_FRAME = re.compile(
    r"\b(b1950|fk4|teme|itrf\w*|ecef|iau_[a-z]+"
    r"|(?:equinox|equator|ecliptic|true|mean)[ -]of[ -]date"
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
    r"values|units)\b(?: are| is)?(?: given| expressed| measured)?(?: in |:| ?[(\[]) *"
    rf"({UNIT})(?:(?:,| and) ({UNIT}))?"
    r"|(?:[(\[]|\b(?=radians)|\bin )(radians|rad)\b(?! ?/| per)"
)

# These are sums of angles, under a heading that would pass for one of them.
_LONGITUDE = re.compile(r"\W*(?:is )?(?:the )?(mean longitude|longitude of (?:the )?peri\w+)")

_CLAUSE_END = re.compile(r"[;,()\[\]|]|\.(?: |$)| [-\u2013\u2014] ")
_SUBJECT = (
    r"(?:elements?|orbits?|states?|vectors?|positions?|velocit(?:y|ies)|coordinates|ephemeri\w+|"
    r"trajector\w+|angles|lengths?|distances|speeds|values|units|epochs?|times?|dates|data)\b"
)
_OF_TABLE = re.compile(rf"\b(?:{_SUBJECT}|j2000|icr[fs]|heliocentric|au\b)")
_NAMES_TABLE = re.compile(
    r"(?:[ /-][\w.]+){0,3}? (?:elements|orbits|states?|vectors|ephemeris|trajectory)\b"
    r"|(?: ecliptic| equatorial)?(?: j2000)? (?:frame|coordinates)\b"
)
_OF_WHAT = re.compile(
    rf"(.*?\b{_SUBJECT})(?: (?:of|for|from|\w+ed (?:by|with))(?: (?!seen|visible)\S+){{1,6}}?)?"
    r"((?: (?:in|are|is|referred|given|expressed)\b.*)?\W*)"
)
_PREPOSITION = re.compile(r"\b(?:from|for|to|with|into|in|by)\b")
_GOES_ON = re.compile(r"\b(?:of|for|from|at|by|as|with|on|and|not|unless|except|using|\w+ed)\b")
_DENIED = re.compile(
    r"(?:\b(?:not|non|no|never|than|instead of|get|originally)|(?:^\W*|(?<!measur)ed )from)"
    r"(?:[ -](?:in|the|use|an?))*[ -]$"
)
_HEDGED = re.compile(
    r"\b(?:not|no|todo|see|add|if|when|[wsc]h?ould|may|can|will|needs?|wants?|also|that|which)\b"
    r"|\b(?:from|for|to)(?: the)? $"
)
# These have frames of their own, as in "Spin poles (equatorial J2000)".
_OTHER_SUBJECT = re.compile(
    r"\b(?:poles?|spin|radiants?|astrometr\w+|shapes?|launch|ra|dec|sky|galactic plane)\b"
    rf"(?!.*[;.] )(?!.*\b{_SUBJECT})"
)
# The words in which a table is described.
_PLAIN = re.compile(
    rf"{_SUBJECT}|[jb]?\d+|[a-z]|an|the|all|every(?:thing)?|both|these|this|here|below|note|nb|"
    r"is|are|was|were|be(?:en)?|has|have|in|on|of|to|at|and|as|with|wrt|respect|relative|about|"
    r"around|given|expressed|measured|refer(?:s|red|enced)?|listed|stated|us(?:es?|ed|ing)|"
    r"converted|rotated|transformed|precessed|osculating|keplerian|classical|orbital|cometary|"
    r"angular|quantities|parameters|inclinations?|nodes?|anomal(?:y|ies)|semi|major|axis|"
    r"perihelion|julian|calendar|scale|tags?|stamps?|file|table|list|catalog(?:ue)?|columns?|rows|"
    r"asteroids?|comets?|objects?|targets?|bodies|spacecraft|satellites?|initial|final|output|"
    r"cent(?:er|re|ered|red)|barycent(?:er|re)|origin|solar|sun|true|ssb|fk4|vx|vy|vz|xyz"
)


def in_prose(line: str) -> list[Statement]:
    """The statements in a line: from any "key: value" pair, and from its other words."""
    line = line[:LONGEST_LINE].replace("\t", "  ").rstrip(",; \n")
    prose, *pairs = _KEYED.split(line)
    found: list[Statement] = []
    for key, value in zip(pairs[::2], pairs[1::2], strict=True):
        value, _, rest = value.partition("{")[0].partition(";")
        if "unit" not in key.casefold():  # Such as "frame: ICRF, km and km/s"
            value, *units = _UNITS_AFTER.split(value, maxsplit=1)
            found += keyed("units", "".join(units))
        said, remark = _under_key(key, value)
        found, prose = found + said, f"{prose}; {remark}; {rest}"
    quote = f"it says {tidy(line).lstrip('#!% ')[:80]!r}"
    loose = _loose(prose.casefold())
    return found + [Statement(*each, quote, rank) for terms, rank in loose for each in terms]


def of_column(key: str | None, description: str) -> list[Statement]:
    """The centre and frame in the description of an element or an axis, which are the table's."""
    if key not in MOTION:
        return []
    said = [each for each in in_prose(description) if each.topic in ("center", "frame")]
    if key in ("argp", "M") and (other := _LONGITUDE.match(description.casefold())):
        said.append(Statement("element", None, f"the column for {key} is the {other[1]}"))
    return [each._replace(rank=max(each.rank, Rank.IN_PROSE)) for each in said]


def _under_key(key: str, value: str) -> tuple[list[Statement], str]:
    """What the value states, and the part of it that is only a remark."""
    if _VAGUE.fullmatch(value.strip(" .").casefold()):
        return [], ""
    if is_understood(said := keyed(key, value)):
        return said, "" if said else value
    lead, *remark = _REMARK.split(value, maxsplit=1)
    first, rest = keyed(key, lead), "".join(remark)
    if first and is_understood(first) and not _changes_meaning(rest):
        return first, rest
    words = re.findall(UNIT, value.casefold())
    has_unit = any(dimension_of(word) or word in UNCOMMON_UNITS for word in words)
    if len(lead.split()) < 2 or has_unit or _TECHNICAL.search(value):
        return said, ""
    # Such as "Centre: Goddard Space Flight Center", or "Time scale: 10 years"
    return [s._replace(rank=Rank.HINTED if s.value else Rank.MENTIONED) for s in said], value


def _changes_meaning(remark: str) -> bool:
    """As in "ecliptic (of date)", "Earth (surface site)" or "km (thousands)"."""
    words = r"\b(?:of date|1950|true|surface|site|thousands?|millions?|10\^|1e\d)|barycent[er]+\b"
    return bool(re.search(words, remark.casefold()) or _OTHER_FRAME.search(remark.casefold()))


def _loose(words: str) -> Iterator[tuple[Found, Rank]]:
    """What each term in the words would mean, and how surely it is said of the table."""
    for pattern in _OTHER_FRAME, _CENTRE, _SEEN_FROM, _FRAME, _SCALE, _UNITS:
        for match in pattern.finditer(words):
            terms = [term for term in match.groups() if term]
            start = match.start(match.groups().index(terms[0]) + 1)
            start = match.start() if pattern is _SEEN_FROM else start
            before = _CLAUSE_END.split(words[: match.start()])[-1] + words[match.start() : start]
            after = _CLAUSE_END.split(words[match.end() :])[0]
            if _DENIED.search(before):
                continue
            adjective = pattern in (_CENTRE, _FRAME, _OTHER_FRAME)
            before = before.rpartition(": ")[2] if adjective else before
            # Alone in its clause it takes its sense from the line, which may not be of the table.
            adrift = terms[0].startswith(("equator", "rad")) and not re.search(
                r"\w", before + after
            )
            adrift = adrift and not (_is_plain(words) or _OF_TABLE.search(words))
            elsewhere = adrift or _OTHER_SUBJECT.search(words[:start])
            if _is_stated(before, after, adjective) and not elsewhere:
                yield _meaning(pattern, terms), Rank.IN_PROSE
            elif pattern is not _SEEN_FROM or re.search(rf"\b{_SUBJECT}", before):
                yield _meaning(pattern, terms), Rank.MENTIONED
    tokens = re.findall(rf"(?<![\w/]){UNIT}|\d", words)
    if len(tokens) > 1 and all(map(dimension_of, tokens)):  # A row of units
        yield _meaning(_UNITS, tokens), Rank.IN_PROSE


def _meaning(pattern: re.Pattern[str], terms: list[str]) -> Found:
    if pattern is _OTHER_FRAME:
        return [("frame", None)]
    if pattern is _FRAME:
        return [("frame", plane) for plane in FRAME_WORDS.get(terms[0], ())]
    if pattern is _SCALE:
        return [("scale", SCALE_NAMES.get(terms[0]))]
    if pattern is _UNITS:
        found: Found = [(kind, unit) for unit in terms if (kind := dimension_of(unit))]
        return found + [("units", None) for unit in terms if unit in UNCOMMON_UNITS]
    code = centre_id(terms[0])
    return [("center", naif_name(code))] if code is not None and 0 <= code < 1000 else []


def _is_stated(before: str, after: str, adjective: bool) -> bool:
    """Whether a term that has these words on either side, in its clause, describes the table."""
    if _is_plain(before) and _is_plain(after):
        return True  # "Referred to the mean equator of J2000"
    named = _NAMES_TABLE.match(after) if adjective else None
    rest = after[named.end() if named else 0 :]
    if _HEDGED.search(before) or not _is_plain(_GOES_ON.split(rest)[0]):
        return False
    if named and not _PREPOSITION.search(before):
        return True  # "JPL's barycentric osculating elements of some comets"
    parts = _OF_WHAT.fullmatch(before)  # "Orbits of the moons about Mars"
    return bool(parts and _is_plain(" ".join(parts.groups())))


def _is_plain(words: str) -> bool:
    for pattern in _OTHER_FRAME, _CENTRE, _SEEN_FROM, re.compile(r"(?<=ed) from\b"):
        words = pattern.sub(" ", words)
    return all(
        _PLAIN.fullmatch(word) or word in FRAME_WORDS or word in TIME_WORDS or dimension_of(word)
        for word in re.findall(r"[^\W_]+", words)
    )
