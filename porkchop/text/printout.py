"""The layout of every result: a title, columns and notes, for a terminal or a notebook."""

import abc
import html
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from porkchop.base.aliases import Array
from porkchop.base.characters import encodable, is_terminal
from porkchop.base.quantity import Quantity
from porkchop.text.values import printable, value_texts


def legible(text: str) -> str:
    """One line that `print` can write, whatever it holds and whatever the output's encoding."""
    return encodable(printable(text), sys.stdout)


@dataclass(frozen=True)
class Column:
    """Texts under a name and a unit. One with no name is a mark, which follows its row at once."""

    name: str
    unit: str
    texts: Sequence[str]
    numeric: bool = False  # Numbers are aligned to the right.
    spare: int = 0  # As for a Quantity.

    @classmethod
    def of(cls, name: str, quantity: Quantity, values: Array) -> Self:
        numeric = values.dtype.kind in "fiu" and quantity.kind != "numeral"
        unit = "" if quantity.kind == "date" else quantity.unit
        return cls(name, unit, value_texts(quantity, values), numeric, quantity.spare)


@dataclass(frozen=True)
class Printout:
    """A table, or without a `header` a list of labelled values. Users' text stays text in it."""

    title: str
    columns: Sequence[Column]
    notes: Sequence[str] = ()
    header: bool = True

    @classmethod
    def listing(
        cls, title: str, lines: Iterable[tuple[str, str]], notes: Sequence[str] = ()
    ) -> Self:
        labels, values = zip(*lines, strict=True)
        return cls(title, [Column("label", "", labels), Column("value", "", values)], notes, False)

    def text(self) -> str:
        """To fit a terminal: wrap the names, narrow the gaps, then drop `spare` columns."""
        room = shutil.get_terminal_size().columns if is_terminal(sys.stdout) else sys.maxsize
        spare = sorted((c for c in self.columns if c.spare), key=lambda column: column.spare)
        layouts = (
            (count, self._lines([c for c in self.columns if c not in spare[:count]], folded, gap))
            for count in range(len(spare) + 1)
            for folded, gap in ((False, 2), (True, 2), (True, 1))
        )
        for count, lines in layouts:  # noqa: B007
            if max(map(len, lines)) <= room:
                break
        notes = list(self.notes)
        if count:
            notes.append(f"Widen the terminal to see {', '.join(c.name for c in spare[:count])}.")
        title, *notes = (
            textwrap.fill(legible(text), room, subsequent_indent="  ", break_on_hyphens=False)
            for text in (self.title, *notes)
        )
        return "\n".join(filter(None, [title, *lines, *notes]))

    def html(self) -> str:
        """The CSS classes stop MathJax from reading dollar signs in a name as mathematics."""

        def tag(name: str, text: str, style: str = "") -> str:
            return f"<{name}{style}>{html.escape(printable(text))}</{name}>"

        align = "" if self.header else ' style="text-align:left"'
        head = "".join(f"<th>{tag('div', c.name)}{tag('small', c.unit)}</th>" for c in self.columns)
        rows = [f"<thead><tr>{head}</tr></thead>"] if self.header else []
        for row in zip(*(column.texts for column in self.columns), strict=True):
            rows.append(f"<tr>{''.join(tag('td', text, align) for text in row)}</tr>")
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{tag("b", self.title)}</p>'
            f"<table>{''.join(rows)}</table>{''.join(tag('p', note) for note in self.notes)}</div>"
        )

    def _lines(self, columns: Sequence[Column], folded: bool, gap: int) -> list[str]:
        blocks: list[list[str]] = []
        for column in columns:
            first, joint, rest = column.name.partition("_")
            name = [first + joint, rest] if folded and joint else ["", column.name]
            head = list(map(legible, [*name, column.unit])) if self.header else []
            texts = list(map(legible, column.texts))
            width = max(map(len, [*head, *texts]))
            if self.header:
                head.append("-" * width if column.name else "")
            align = str.rjust if column.numeric else str.ljust
            space = " " * gap if column.name and (blocks or not self.header) else ""
            blocks.append([space + align(text, width) for text in (*head, *texts)])
        return ["".join(line).rstrip() for line in zip(*blocks, strict=True)]


class Printable(abc.ABC):
    """Something that prints its `printout`, as HTML in a notebook."""

    @abc.abstractmethod
    def printout(self) -> Printout: ...

    def __repr__(self) -> str:
        return self.printout().text()

    def _repr_html_(self) -> str:
        return self.printout().html()
