"""What stands around a table, in comments or under keys: its columns' units, and its statements."""

import itertools
import re
from collections.abc import Iterator, Mapping
from typing import Any

from porkchop.bodies.readers.headings import Heading
from porkchop.bodies.readers.statements import LONGEST_LINE, Statement, in_prose, is_key, keyed

PROSE_KEYS = {"comment", "comments", "description", "title", "note", "notes"}
MOST_ENTRIES, DEEPEST = 1000, 5  # YAML's aliases can make a small file's metadata endless.

_CLAUSES = re.compile(r"(?:[;,]| and )(?![^(\[]*[)\]])(?! *in )")
_ABOUT_COLUMN = re.compile(
    r" *(?:(?:units?|columns?) *: *)?(\w+)( *[:=(\[].*| +(?:-|in|is) .*|  .*)"
)
_DIMENSION = re.compile("(length|distance|position|speed|velocity|angle)s?")


def from_comments(
    headings: list[Heading], lines: list[str]
) -> tuple[list[Heading], list[Statement]]:
    """The headings with the units that lines such as "# i: in radians" give, and the statements."""
    place = {each.name: index for index, each in enumerate(headings) if not is_key(each.name)}
    headings, statements = list(headings), []
    for line in dict.fromkeys(lines):
        rest, listed = list[str](), list[int]()
        for clause in _CLAUSES.split(line[:LONGEST_LINE].lstrip("#!%* \t")):
            match = _ABOUT_COLUMN.fullmatch(clause)
            if match and match[1] in place:  # With those listed before it: "i, om and w in rad"
                for index in (*listed, place[match[1]]):
                    headings[index] = headings[index].described(match[2])
                listed = []
                continue
            listed = [*listed, place[clause.strip()]] if clause.strip() in place else []
            rest.append(clause)
        said = in_prose(line)
        if len(rest) < len(_CLAUSES.split(line[:LONGEST_LINE])):  # One column's unit is not all's.
            said = [each for each in said if each.topic in ("center", "frame")]
            said += in_prose(",".join(rest))
        statements += said
    return headings, statements


def from_metadata(
    headings: list[Heading], metadata: Mapping[Any, Any]
) -> tuple[list[Heading], list[Statement]]:
    """The same from nested entries, such as {"frame": "ICRF", "units": {"a": "km"}}."""
    lines, statements = [], []
    for path, value in itertools.islice(_entries((), metadata), MOST_ENTRIES):
        outer, key = ("", "", *path)[-2:]
        if value is None:
            continue
        if outer.casefold() == "units" and not _DIMENSION.fullmatch(key):
            headings = [each.with_unit(value) if each.name == key else each for each in headings]
        elif is_key(outer) and (key in ("value", "name", "code") or _DIMENSION.fullmatch(key)):
            statements += keyed(outer, value)
        elif key.casefold() in PROSE_KEYS:
            lines += value.splitlines()
        else:
            statements += keyed(key, value)
    headings, in_comments = from_comments(headings, lines[:MOST_ENTRIES])
    return headings, statements + in_comments


def _entries(
    path: tuple[str, ...], value: object, depth: int = 0
) -> Iterator[tuple[tuple[str, ...], str | None]]:
    """Each value as text, with the keys that lead to it; None for what holds others."""
    if not isinstance(value, Mapping | list | tuple):
        yield path, None if value is None else str(value)
        return
    yield path, None
    if depth < DEEPEST:
        items = value.items() if isinstance(value, Mapping) else ((None, each) for each in value)
        for key, each in items:
            if key != "__serialized_columns__":
                yield from _entries(path if key is None else (*path, str(key)), each, depth + 1)
