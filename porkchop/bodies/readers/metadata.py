"""A table's comments and metadata, which may give its units, centre, frame and time scale."""

import itertools
import re
from collections.abc import Iterator, Mapping
from typing import Any

from porkchop.bodies.readers.headings import Heading, read_headings
from porkchop.bodies.readers.prose import in_prose, of_column
from porkchop.bodies.readers.statements import LONGEST_LINE, Statement, is_key, keyed

PROSE_KEYS = {"comment", "comments", "description", "title", "note", "notes"}
MOST_ENTRIES, DEEPEST = 1000, 5  # YAML's aliases can make a small file's metadata endless.

_CLAUSES = re.compile(r"(?:[;,]| and )(?![^(\[]*[)\]])(?! *in )")
_ABOUT_COLUMN = re.compile(
    r" *(?:(?:units?|columns?) *: *)?(\w[\w -]*?)( *[:=(\[].*| +(?:-|in|is) .*|  .*)", re.IGNORECASE
)


def is_dimension(key: str) -> bool:
    """Whether a key under "units" is for a kind of value, and not for one column."""
    return bool(re.fullmatch("(length|distance|position|speed|velocity|angle)s?", key))


def from_comments(
    headings: list[Heading], lines: list[str]
) -> tuple[list[Heading], list[Statement]]:
    """The headings with the units that lines such as "# i: in radians" give, and the statements."""
    place = {each.name: index for index, each in enumerate(headings) if not is_key(each.name)}
    of_key = {each.key: index for index, each in enumerate(headings) if each.key}

    def column(name: str) -> int | None:
        """By its heading, or by a longer name for the same, as "inclination" is for "i"."""
        key = read_headings([name])[0].key if len(name := name.strip()) > 5 else None
        return place.get(name, of_key.get(key or ""))

    headings, statements = list(headings), []
    for line in dict.fromkeys(lines):
        clauses = _CLAUSES.split(line[:LONGEST_LINE].lstrip("#!%* \t"))
        rest, listed = list[str](), list[int]()
        for clause in clauses:
            match = _ABOUT_COLUMN.fullmatch(clause)
            index = column(match[1] if match else clause)
            listed = [] if index is None else [*listed, index]
            if match and listed:  # With those before it, as in "i, om and w in radians"
                while listed:
                    index = listed.pop()
                    headings[index] = headings[index].described(match[2])
                    statements += of_column(headings[index].key, match[2])
            else:
                rest.append(clause)
        statements += in_prose(line if len(rest) == len(clauses) else ",".join(rest))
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
        if outer.casefold() == "units" and not is_dimension(key):
            headings = [each.with_unit(value) if each.name == key else each for each in headings]
        elif is_key(outer) and (key in ("value", "name", "code") or is_dimension(key)):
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
