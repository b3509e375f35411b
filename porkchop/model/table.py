"""The result of a search: a sequence of transfers or tours that prints, exports and plots."""

import dataclasses
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, Self, TypeVar, cast, overload

import numpy as np

from porkchop.base.aliases import Array, Indices, Json
from porkchop.base.errors import PorkchopError, suggestion
from porkchop.base.files import PathLike
from porkchop.base.quantity import Quantity
from porkchop.model.tradeoff import as_cost, unbeaten
from porkchop.text.printout import Column, Printable, Printout
from porkchop.text.values import format_date

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

SHOWN_ROWS = 50  # A longer table prints its head: twenty years of windows fit, a survey does not.
HEADINGS = {"opportunity": "no."}

Row = TypeVar("Row", covariant=True)


class Columns(Protocol):
    """How results are kept. A row is an object made from columns of length one."""

    def __len__(self) -> int: ...

    def take(self, indices: Indices) -> Self: ...

    @property
    def fields(self) -> list[str]:
        """The names that have one number, date or text in each row."""

    def column(self, name: str) -> Array:
        """The values of one field; raises KeyError if there is no such field."""

    def quantity(self, name: str) -> Quantity:
        """What a field is."""

    def records(self) -> list[Json]:
        """Every row, ready for JSON."""


@dataclass(eq=False, repr=False)
class Table(Printable, Sequence[Row]):
    """The transfers or tours that a search found.

    `table[0]` is a row, `table["c3"]` a column, and a slice, mask or array of indices another
    table. Each search has a subclass, whose own attributes are also in `summary`.

    >>> import porkchop as pc
    >>> table = pc.windows("earth", "mars", depart=("2026-01-01", "2031-12-31"), tof=(100, 500))
    >>> table.best(by="opportunity")["c3"].round(1)
    array([9.2, 9. , 8.2])
    """

    kind: ClassVar[str]
    row_type: ClassVar[Any]  # Makes a row from columns of length one.

    data: Columns
    subject: str  # Such as "Earth to Mars".
    finding: str  # Such as "lowest c3 of each opportunity".
    minimize: str
    columns: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def title(self) -> str:
        return f"{self.subject}: {self.finding}" if self.finding else self.subject

    @property
    def summary(self) -> Json:
        """What the search found about the whole."""
        own = dataclasses.fields(self)[len(dataclasses.fields(Table)) :]
        return {f.name: getattr(self, f.name) for f in own if not f.name.startswith("_")}

    @property
    def fields(self) -> list[str]:
        """The names of the columns that export; `columns` are the ones that print."""
        return list(dict.fromkeys([*self.data.fields, *self.columns]))

    def __len__(self) -> int:
        return len(self.data)

    @overload
    def __getitem__(self, key: int | np.integer[Any]) -> Row: ...
    @overload
    def __getitem__(self, key: str) -> Array: ...
    @overload
    def __getitem__(self, key: slice | list[int] | list[bool] | Array) -> Self: ...
    def __getitem__(self, key: Any) -> Row | Array | Self:
        if isinstance(key, str):
            try:
                return self.data.column(key)
            except KeyError:
                hint = suggestion(key, self.fields) or f" It has {', '.join(self.fields)}."
                raise PorkchopError(f"The table has no column {key!r}.{hint}") from None
        if not isinstance(key, numbers.Integral):
            return dataclasses.replace(self, data=self.data.take(np.arange(len(self))[key]))
        if not -len(self) <= int(key) < len(self):
            raise IndexError(f"There is no row {key} in a table of {len(self)}.")
        return cast(Row, self.row_type(self.data.take(np.array([int(key)]))))

    if not TYPE_CHECKING:  # A type checker that saw this would accept any name.

        def __getattr__(self, name):
            known = "data" in vars(self) and name in self.fields
            hint = f" Its column is table[{name!r}]." if known else ""
            raise AttributeError(f"A Table has no attribute {name!r}.{hint}")

    def unit(self, name: str) -> str:
        """The unit of a column, or "" if it has none."""
        quantity = self.data.quantity(name)
        return "" if quantity.kind == "date" else quantity.unit

    @overload
    def best(self, name: str | None = None, *, by: None = None) -> Row: ...
    @overload
    def best(self, name: str | None = None, *, by: str) -> Self: ...
    def best(self, name: str | None = None, *, by: str | None = None) -> Row | Self:
        """The row of lowest `name`, or a table of the lowest for each value of the column `by`.

        Without `name`, it is the quantity that the search minimised.
        """
        if not self:
            raise PorkchopError("The table is empty, so it has no best row.")
        order = self.ranking(name)
        if by is None:
            return self[int(order[0])]
        groups = self[by][order]
        if groups.dtype == object:  # Text among None, which has no order.
            groups = groups.astype(str)
        _, first = np.unique(groups, return_index=True, axis=0 if groups.ndim > 1 else None)
        return self[np.sort(order[first])]

    def ranking(self, name: str | None = None) -> Indices:
        """The numbers of the rows, best first."""
        values = self._numbers(name := name or self.minimize, "best")
        if self.data.quantity(name).highest:
            values = -values.astype(np.float64)
        return np.argsort(values, kind="stable")

    def tradeoff(self, x: str, y: str) -> "Tradeoff[Row]":
        """The rows that no other beats on both of two columns, from the best `x` to the best `y`.

        Lower is better, or earlier, but for a mass or what the search maximised. The result is a
        table, and its `plot` draws the one against the other.

        >>> import porkchop as pc
        >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500))
        >>> table.tradeoff("tof", "c3")["c3"].round(2)
        array([8.97, 8.17])
        """
        values = self._numbers(x, "tradeoff"), self._numbers(y, "tradeoff")
        x, y = (
            self.data.quantity(name).name if not name.isidentifier() else name for name in (x, y)
        )
        if x == y:
            raise PorkchopError(f"tradeoff takes two different quantities, not {x} twice.")
        costs = map(as_cost, map(self.data.quantity, (x, y)), values)
        data = self.data.take(unbeaten(*costs))
        columns = sorted(dict.fromkeys([*self.columns, x, y]), key=lambda name: name == "on_edge")
        about = self.subject, f"the trade-off of {x} and {y}", y, tuple(columns), self.notes
        return Tradeoff(data, *about, x, y, self.row_type, values)

    def to_dict(self) -> Json:
        """The title, summary, notes and every row, ready for JSON."""
        return {**self.about(), "rows": self.data.records()}

    def about(self) -> Json:
        """All of `to_dict` but the rows."""
        summary = {
            name: format_date(value) if isinstance(value, np.datetime64) else value
            for name, value in self.summary.items()
        }
        about = {"kind": self.kind, "title": self.title, "minimize": self.minimize}
        return {**about, **summary, "notes": self._all_notes}

    def to_text(self, limit: int | None = None) -> str:
        """The table as it prints: all of it, or the first `limit` rows."""
        return self.printout(limit).text()

    def to_pandas(self) -> "DataFrame":
        """A DataFrame with a column for each field."""
        from porkchop.io.fields import table_to_pandas

        return table_to_pandas(self)

    def save(self, path: PathLike) -> None:
        """Write every field of every row, in the format that the suffix names."""
        from porkchop.io.save import save_table

        save_table(self, path)

    def plot(
        self,
        quantity: str | None = None,
        *,
        ax: "Axes | None" = None,
        named: int | None = None,
        title: str | None = None,
    ) -> "Axes":
        """Plot a column, by default the one minimised, and label the `named` best rows."""
        from porkchop.plots.tables import plot_table

        return plot_table(self, quantity, ax, named, title)

    def printout(self, limit: int | None = SHOWN_ROWS) -> Printout:
        head = self[:limit]
        more = [f"... and {len(self) - len(head):,} more."] if len(head) < len(self) else []
        columns = list(map(head._shown, self.columns))
        return Printout(self.title, columns, [*more, *head._all_notes])

    @property
    def _all_notes(self) -> list[str]:
        """The search's, and those that the columns have on these very rows."""
        return [*self.notes, *getattr(self.data, "cautions", list)()]

    def _numbers(self, name: str, purpose: str) -> Array:
        values = self[name] if isinstance(name, str) else None
        if values is None or values.ndim > 1 or values.dtype.kind not in "biufM":
            raise PorkchopError(
                f"{purpose} takes a column of numbers or dates, and {name} is not one."
            )
        return values

    def _shown(self, name: str) -> Column:
        if name == "on_edge":
            return Column("", "", ["*" if value else "" for value in self[name]])
        column = Column.of(HEADINGS.get(name, name), self.data.quantity(name), self[name])
        return dataclasses.replace(column, spare=0) if name == self.minimize else column


@dataclass(eq=False, repr=False)
class Tradeoff(Table[Row]):
    """What `tradeoff` returns: the rows that nothing beats on both `x` and `y`."""

    kind = "tradeoff"

    x: str
    y: str
    _row_type: Callable[[Any], Row]
    _among: tuple[Array, Array]  # The two columns of the rows that these were chosen from.

    def row_type(self, data: Columns) -> Row:
        return self._row_type(data)
