"""Finding one object among many by its number, name or designation."""

import functools
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np

from porkchop.base.aliases import Indices
from porkchop.base.errors import PorkchopError, fault, refusal
from porkchop.bodies.readers.designations import unpack
from porkchop.bodies.readers.number_text import STRING, Strings

NAMES_LISTED = 8
MAX_NAME = 1000  # Characters. The time to search for a name grows as the square of its length.
NEAR_NAMES = 5000  # The most that are compared with a misspelt name.

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
# 2004 MN4 and 6344 P-L, but not 2705 Wu
_PROVISIONAL = re.compile(r"\(?\d{4} (?:[A-Z]{2}\d*|[a-z]{2}\d*|P-L|T-[123])\)?")
_NUMBERED = re.compile(r"(\d+) (.+)")
_NUMBERED_COMET = re.compile(r"(\d+[pdi])(-[a-z]+)?/(.+?)(-[a-z]{1,2})?")
_COMET = re.compile(r"[pcdxai]/(.+)")


class Names:
    """The names of a file's objects, each with any other labels that it has, joined by tabs."""

    def __init__(self, names: Strings, labels: Strings | None, source: str) -> None:
        self.names, self.labels, self.source = names, labels, source

    @classmethod
    def of(cls, names: list[str], labels: list[str] | None, source: str) -> "Names":
        """The names that repeat are told apart, as "Eros #1" and "Eros #2"."""
        check_name(max(names, key=len, default=""), f"{source} has a name")
        for many in (each for each in labels or () if len(each) > MAX_NAME):
            check_name(max(many.split("\t"), key=len), f"{source} has a name")
        hashes = np.sort(np.fromiter(map(hash, names), np.int64))  # Far quicker than a large set.
        if (hashes[1:] == hashes[:-1]).any():
            taken, counts, used = set(names), Counter(names), Counter[str]()
            for row, name in enumerate(names):
                while counts[name] > 1 and names[row] in taken:
                    used[name] += 1
                    names[row] = f"{name} #{used[name]}"
        return cls(np.array(names, STRING), np.array(labels, STRING) if labels else None, source)

    def take(self, rows: Indices) -> "Names":
        labels = None if self.labels is None else self.labels[rows]
        return Names(self.names[rows], labels, self.source)

    def choose(self, name: object) -> int:
        """The index of the one object that `name` means; None means the only one there is."""
        count = len(self.names)
        if name is None:
            if count == 1:
                return 0
            several = "{file} holds {count:,} objects; pick one with {name=}: {names}."
            names = self._listed(range(count))
            raise refusal(several, file=self.source, count=count, names=names)
        query = tidy(str(name))
        found = self.matches(query)
        if len(found) == 1:
            return found[0]
        if found:
            cause = f"{query!r} matches {len(found):,} objects in {self.source}"
            raise fault("name", f"{cause}: {self._listed(found)}. Give one of these in full")
        hint = self._nearest(_key(query)) or f" It has {self._listed(range(count))}."
        raise PorkchopError(f"No object in {self.source} is called {query[:60]!r}.{hint}")

    def matches(self, query: str) -> list[int]:
        """The indices of the objects that match `query`, by the strictest rule that finds any."""
        check_name(query)
        if exact := np.flatnonzero(self.names == query).tolist():
            return list(exact)
        key = _key(query)
        spaced = re.sub(r"^((?:[a-z]/)?\d{4}) ?([a-z]{1,2}) ?(\d*)$", r"\1 \2\3", key)
        without_brackets = _key(re.sub(r"(?<=.)\(.*\)$", "", query))
        without_type = re.sub(r"^[pcdxai]/", "", spaced)
        readings = [key, spaced, _key(unpack(query) or ""), without_brackets, without_type]
        for each in dict.fromkeys(readings):
            word = max(re.findall(r"\w+", each), key=len, default="")
            rows = self._holding(rf"{word}(?<!\w{word})(?!\w)") if word else []
            if found := [row for row in rows if each in self._keys(row)]:
                return [row for row in found if _key(self.names[row]) == each] or found
        return []

    def _keys(self, row: int) -> set[str]:
        labels = [] if self.labels is None else self.labels[row].split("\t")
        return _aliases(self.names[row]).union(map(_key, labels))

    @functools.cached_property
    def _lines(self) -> str:
        """A line of text for each object: a search of this is far quicker than one by rows."""
        names = self.names if self.labels is None else self.names + "\t" + self.labels
        return _folded("\n".join(names.tolist()))

    def _holding(self, pattern: str) -> list[int]:
        rows, row, position = {}, 0, 0
        for match in re.finditer(pattern, self._lines):
            row += self._lines.count("\n", position, match.start())
            rows[row] = position = match.start()
        return list(rows)

    def _nearest(self, key: str) -> str:
        if not key:
            return ""
        if len(key) > 2 and 0 < len(rows := self._holding(re.escape(key))) <= NAMES_LISTED:
            return f" Did you mean {self._listed(rows)}?"
        many = len(self.names) > NEAR_NAMES
        near = self._holding(re.escape(key[:3]))[:NEAR_NAMES] if many else range(len(self.names))
        row_of = {alias: row for row in near for alias in sorted(self._keys(row))}
        nearest = get_close_matches(key, row_of, n=1, cutoff=0.75)
        return f" Did you mean {self._listed([row_of[nearest[0]]])}?" if nearest else ""

    def _listed(self, rows: Sequence[int]) -> str:
        shown = [repr(self.names[row][:60]) for row in rows[:NAMES_LISTED]]
        return ", ".join([*shown, "and more"] if len(rows) > NAMES_LISTED else shown) or "none"


def check_name(name: str, subject: str = "There is a name") -> None:
    """Refuse a name past the limit."""
    if len(name) > MAX_NAME:
        raise PorkchopError(
            f"{subject} of {len(name):,} characters, {name[:20]!r}...; the limit is {MAX_NAME:,}. "
            "Shorten it."
        )


def tidy(name: str) -> str:
    """A name on one line, without the control characters that a terminal would obey."""
    if not name.isprintable():
        name = "".join(c if c.isprintable() else " " for c in _COLOUR_CODE.sub("", name))
    return " ".join(unicodedata.normalize("NFC", name).split())


def _folded(text: str) -> str:
    """Without letter case, accents or apostrophes, which JPL and the MPC write differently."""
    if not text.isascii():
        text = re.sub("[\u0300-\u036f\u02bb\u2018\u2019]", "", unicodedata.normalize("NFKD", text))
    return text.casefold().replace("_", " ").replace("'", "").replace("`", "")


def _key(text: str) -> str:
    return " ".join(re.sub(r"[()]", " ", _folded(text)).split())


def _aliases(name: str) -> set[str]:
    """The keys of what people call "433 Eros (A898 PA)", "(433) Eros" or "1P/Halley"."""
    plain = re.sub(r" #\d+$", "", name)
    bracketed = re.fullmatch(r"(.*\S) ?\((.+)\)", plain)
    keys = {_key(name), _key(plain)}
    for written in bracketed.groups() if bracketed else [plain]:
        keys.add(part := _key(written))
        if match := _NUMBERED_COMET.fullmatch(part):
            # The MPC writes a fragment's letter after the number, and JPL after the name.
            number, fragment = match[1], match[2] or match[4] or ""
            keys |= {number + fragment, part.partition("/")[2]}
        elif match := _COMET.fullmatch(part):
            keys.add(match[1])
        elif (match := _NUMBERED.fullmatch(part)) and not _PROVISIONAL.fullmatch(written):
            keys.update(match.groups())
    return keys
