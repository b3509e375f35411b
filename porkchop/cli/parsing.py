"""From the words of a command line to the values that the library takes."""

import re
from typing import Any

from porkchop.base.errors import PorkchopError
from porkchop.cli.flags import PAIR

JOINER = "\0"  # Joins an option's two words into one value. No argument can contain it.
EXAMPLES = {"--where": "dla=-28.5:28.5, c3=:20 or type=1", "--filter": "H=:22 or a=0.8:1.3"}
CLOCK = re.compile(r"(?<=[T ])\d\d?(:\d\d){1,2}(?!\d)(\.\d+)?([+-]\d\d:\d\d)?")


def number_or_text(word: str) -> float | str:
    """A number if the word is one; else the word, which may be a duration such as `6h`."""
    try:
        return float(word)
    except ValueError:
        return word


def two_words(value: str, option: str, example: str) -> tuple[str, str]:
    """The values of an option that takes two."""
    first, joined, second = value.partition(JOINER)
    if not joined:
        raise PorkchopError(f"{option} takes two values, as in {option} {example}.")
    return first, second


def date_span(value: str, option: str) -> tuple[str, str]:
    """The first and last date of `--depart 2026-09-01 2027-01-29`."""
    return two_words(value, option, "2026-09-01 2027-01-29")


def duration_span(value: str, option: str) -> tuple[float | str, float | str]:
    """The shortest and longest time of `--tof 100 500` or `--tof 30min 2h`."""
    shortest, longest = two_words(value, option, "100 500")
    return number_or_text(shortest), number_or_text(longest)


def grid_shape(value: str) -> tuple[int, int]:
    """The counts of `--shape 500 500`."""
    rows, columns = two_words(value, "--shape", "500 500")
    try:
        return int(rows), int(columns)
    except ValueError:
        raise PorkchopError(f"--shape takes two whole numbers, not {rows} {columns}.") from None


def capture_orbit(value: str) -> float | tuple[float, float] | str:
    """One altitude, two, or `flyby`."""
    if value.lower() == "flyby":
        return "flyby"
    try:
        periapsis, *apoapsis = map(float, value.split(JOINER))
    except ValueError:
        raise PorkchopError(
            f"--capture takes an altitude in km (400), periapsis and apoapsis altitudes "
            f"(400 33000) or flyby, not {value.replace(JOINER, ' ')!r}."
        ) from None
    return (periapsis, apoapsis[0]) if apoapsis else periapsis


def quantity_name(word: str, flag: str) -> str:
    """The name of a quantity, checked."""
    from porkchop.model.quantities import find_quantity

    try:
        return find_quantity(word.strip()).name
    except PorkchopError as error:
        raise PorkchopError(f"{flag}: {error}") from None


def quantity_names(value: str, flag: str) -> list[str]:
    """The names in `c3,dla`."""
    return [quantity_name(word, flag) for word in value.split(",")]


def levels(value: str) -> int | list[float]:
    """The count in `--levels 8`, or the levels in `--levels 9,10,12`."""
    try:
        return [float(word) for word in value.split(",")] if "," in value else int(value)
    except ValueError:
        raise PorkchopError(
            f"--levels takes numbers with commas (9,10,12,15) or a count (8), not {value!r}."
        ) from None


def constraints(conditions: list[str] | None, flag: str = "--where") -> dict[str, Any]:
    """The keywords of `where` for conditions such as `dla=-28.5:28.5`, `c3<=20` and `type=1,2`."""
    keywords: dict[str, Any] = {}
    for condition in conditions or ():
        name, limit = _constraint(condition, flag)
        keywords[name] = _both(name, keywords[name], limit, flag) if name in keywords else limit
    return keywords


def limits(conditions: list[str] | None) -> dict[str, Any]:
    """The `constraints` of `--where`, each checked, so that a fault is laid at that flag."""
    from porkchop.model.question import parse_constraints

    keywords = constraints(conditions)
    try:
        parse_constraints(keywords)
    except PorkchopError as error:
        raise PorkchopError("--where: " + PAIR.sub(r"\1:\2", str(error))) from None
    return keywords


def _constraint(condition: str, flag: str) -> tuple[str, Any]:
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


def _both(name: str, first: Any, second: Any, flag: str) -> tuple[Any, Any]:
    """Join a lower limit and an upper limit that were given apart."""
    if isinstance(first, tuple) and isinstance(second, tuple):
        if first[1] is None and second[0] is None:
            return first[0], second[1]
        if first[0] is None and second[1] is None:
            return second[0], first[1]
    raise PorkchopError(f"{flag} limits {name} twice: give one range, as {name}=LOW:HIGH.")
