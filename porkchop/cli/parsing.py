"""From the words of a command line to the values that the library takes."""

import contextlib
import itertools
import re
from collections.abc import Iterator
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeAlias

from porkchop.base.errors import Message, PorkchopError, shown

if TYPE_CHECKING:
    from porkchop.base.aliases import LimitLike

Value: TypeAlias = float | str

JOINER = "\0"  # Joins an option's two words into one value. No argument can contain it.
EXAMPLES = {"--where": "dla=-28.5:28.5, c3=:20 or type=1", "--filter": "H=:22 or a=0.8:1.3"}
# Whether the command may have quantities of the user's own, whose names only the library can check.
OWN_NAMES = ContextVar("own_names", default=False)
CLOCK = re.compile(r"(?<=[T ])\d\d?(:\d\d){1,2}(?!\d)(\.\d+)?([+-]\d\d:\d\d)?")


def number_or_text(word: str, _flag: str = "") -> Value:
    """A number if the word is one; else the word, which may be a duration such as `6h`."""
    try:
        return float(word)
    except ValueError:
        return word


def date_span(value: str, _flag: str) -> str | tuple[str, str]:
    """One date or year, or the first and last of `--depart 2026-09-01 2027-01-29`."""
    first, joined, last = value.partition(JOINER)
    return (first, last) if joined else first


def duration_span(value: str, _flag: str) -> tuple[Value, Value]:
    """The shortest and longest time of `--tof 100 500` or `--tof 30min 2h`. One time is both."""
    words = value.split(JOINER)
    return number_or_text(words[0]), number_or_text(words[-1])


def grid_shape(value: str, flag: str) -> tuple[int, int]:
    """The counts of `--shape 500 500`."""
    try:
        rows, columns = map(int, value.split(JOINER))
    except ValueError:
        wrong = value.replace(JOINER, " ")
        raise PorkchopError(f"{flag} takes two whole numbers (500 500), not {wrong}.") from None
    return rows, columns


def capture_orbit(value: str, flag: str) -> Value | tuple[float, float]:
    """One altitude, two, or `flyby`."""
    return "flyby" if value.lower() == "flyby" else altitudes(value, flag, " or flyby")


def altitudes(value: str, flag: str, other: str = "") -> float | tuple[float, float]:
    """One altitude or two. `other` is what else the flag takes."""
    try:
        periapsis, *apoapsis = map(float, value.split(JOINER))
    except ValueError:
        raise PorkchopError(
            f"{flag} takes an altitude in km (400){',' if other else ' or'} periapsis and "
            f"apoapsis altitudes (400 33000){other}, not {value.replace(JOINER, ' ')!r}."
        ) from None
    return (periapsis, apoapsis[0]) if apoapsis else periapsis


def quantity(word: str, flag: str) -> str:
    """The name of a quantity or a formula, checked."""
    from porkchop.model.formula import Formula
    from porkchop.model.quantities import find_quantity

    with _naming_flag(flag):
        return Formula(word).text if OWN_NAMES.get() else find_quantity(word.strip()).name


def definitions(words: list[str], flag: str) -> dict[str, str]:
    """The formulas of `both=c3+vinf_arrive**2`, by name."""
    found = {}
    for word in words:
        if not (match := re.fullmatch(r"\s*(\w+)\s*=(?!=)(.+)", word, re.DOTALL)):
            raise PorkchopError(
                f"{flag} takes NAME=FORMULA, as 'both=c3 + tof', not {shown(word)}."
            )
        if match[1] in found:
            raise PorkchopError(f"{flag} gives {match[1]} twice: keep one.")
        found[match[1]] = quantity(match[2], flag)
    return found


def two_names(value: str, flag: str) -> list[str]:
    """The columns of `--tradeoff tof dv_total`, or of `tof,dv_total`."""
    names = value.split(JOINER) if JOINER in value else items(value)
    if len(names) != 2:
        raise PorkchopError(f"{flag} takes two quantities (tof dv_total), not {shown(value)}.")
    return [name.strip() for name in names]


def items(value: str) -> list[str]:
    """What lies between the commas, but for those in a formula's brackets."""
    depths = itertools.accumulate((mark == "(") - (mark == ")") for mark in value)
    marks = (
        JOINER if m == "," and not depth else m for m, depth in zip(value, depths, strict=True)
    )
    return "".join(marks).split(JOINER)


@contextlib.contextmanager
def _naming_flag(flag: str) -> Iterator[None]:
    try:
        yield
    except PorkchopError as error:
        raise PorkchopError(Message(f"{flag}: ", error.message)) from None


def quantities(value: str, flag: str) -> list[str]:
    """The names in `c3,dla`. There may be `none` of the lines of a plot."""
    if (flag, value.lower()) == ("--lines", "none"):
        return []
    return [quantity(word, flag) for word in items(value)]


def levels(value: str, flag: str) -> int | list[float]:
    """The count in `--levels 8`, or the levels in `--levels 9,10,12`."""
    try:
        return [float(word) for word in value.split(",")] if "," in value else int(value)
    except ValueError:
        raise PorkchopError(
            f"{flag} takes numbers with commas (9,10,12,15) or a count (8), not {value!r}."
        ) from None


def constraints(conditions: list[str], flag: str = "--where") -> dict[str, "LimitLike"]:
    """The keywords of `where` for conditions such as `dla=-28.5:28.5`, `c3<=20` and `type=1,2`."""
    keywords: dict[str, LimitLike] = {}
    for condition in conditions:
        name, limit = _constraint(condition, flag)
        keywords[name] = _both(name, keywords[name], limit, flag) if name in keywords else limit
    return keywords


def limits(conditions: list[str], flag: str) -> dict[str, "LimitLike"]:
    """The `constraints` on a transfer, each checked here, so that an error names the flag."""
    from porkchop.base.limits import read_limits
    from porkchop.model.quantities import DATES, QUANTITIES, find_limited

    keywords = constraints(conditions, flag)
    ours = {k: v for k, v in keywords.items() if k in QUANTITIES | DATES or not OWN_NAMES.get()}
    with _naming_flag(flag):
        read_limits(ours, find_limited)
    return keywords


def _constraint(condition: str, flag: str) -> tuple[str, "LimitLike"]:
    match = re.fullmatch(r"\s*(\w+)\s*(==?|<=?|>=?)\s*(\S.*?)\s*", condition)
    if not match:
        raise PorkchopError(
            f"Cannot read {flag} {condition!r}: write NAME=LOW:HIGH (either end may be left "
            f"out) or NAME=VALUE, as in {EXAMPLES[flag]}."
        )
    name, relation, text = match.groups()
    if relation[0] == "<":
        return name, (None, number_or_text(text))
    if relation[0] == ">":
        return name, (number_or_text(text), None)
    # The colons in a time of day do not separate the ends.
    masked = CLOCK.sub(lambda clock: clock[0].replace(":", JOINER), text)
    ends = [end.replace(JOINER, ":").strip() for end in re.split(r":|\.\.", masked)]
    if len(ends) > 2:
        raise PorkchopError(f"{flag} {condition!r} has more than two ends: write {name}=LOW:HIGH.")
    if len(ends) == 2:
        return name, tuple(number_or_text(end) if end else None for end in ends)
    values = {number_or_text(value.strip()) for value in text.split(",")}
    return name, values if len(values) > 1 else values.pop()


def _both(name: str, first: object, second: object, flag: str) -> "LimitLike":
    """Join a lower limit and an upper limit that were given apart."""
    if isinstance(first, tuple) and isinstance(second, tuple):
        if first[1] is None and second[0] is None:
            return first[0], second[1]
        if first[0] is None and second[1] is None:
            return second[0], first[1]
    raise PorkchopError(f"{flag} limits {name} twice: give one range, as {name}=LOW:HIGH.")


def by_body(words: list[str], flag: str) -> object:
    """One value from `400` or `400:600`, or a dict from `mars=400` or `2=400`, by place."""
    values: dict[str | int, object] = {}
    for word in words:
        key, _, text = word.rpartition("=")
        ends = tuple(map(number_or_text, text.split(":")))
        values[int(key) if key.isdecimal() else key] = ends if len(ends) > 1 else ends[0]
    if len(values) < len(words) or ("" in values and len(values) > 1):
        raise PorkchopError(f"Give {flag} once for all bodies, or once for each as BODY=VALUE.")
    return values.get("", values)


def row_count(count: int, flag: str) -> int:
    if count < 1:
        raise PorkchopError(f"{flag} must be 1 or more, not {count}.")
    return count
