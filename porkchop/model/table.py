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
    """The transfers or tours that a search found, as a sequence of rows.

    ``table[0]`` is a row, and ``table["c3"]`` is a column as an array. A slice, a mask or an array
    of indices gives a smaller table, which keeps the same title, notes and summary.
    ``print(table)`` shows the first 50 rows.

    Attributes
    ----------
    kind
        The kind of search, such as ``"windows"`` or ``"survey"``.
    minimize
        The name of the search's objective.
    columns
        The names of the columns that are printed.
    notes
        The sentences that are printed below the table.

    Examples
    --------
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
        """The bodies and what was searched for, in one line."""
        return f"{self.subject}: {self.finding}" if self.finding else self.subject

    @property
    def summary(self) -> Json:
        """A dict of the attributes that this kind of table adds, such as ``opportunities``."""
        own = dataclasses.fields(self)[len(dataclasses.fields(Table)) :]
        return {f.name: getattr(self, f.name) for f in own if not f.name.startswith("_")}

    @property
    def fields(self) -> list[str]:
        """The names of all the columns. Files have them all, and only ``columns`` are printed."""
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
                hint = suggestion(key, self.fields) or f" Its columns are {', '.join(self.fields)}."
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
        """Give the unit of a column.

        Parameters
        ----------
        name
            The name of the column.

        Returns
        -------
        str
            The unit, or ``""`` if the column has none.

        Examples
        --------
        >>> import porkchop as pc
        >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500))
        >>> table.unit("vinf_arrive")
        'km/s'
        """
        quantity = self.data.quantity(name)
        return "" if quantity.kind == "date" else quantity.unit

    @overload
    def best(self, name: str | None = None, *, by: None = None) -> Row: ...
    @overload
    def best(self, name: str | None = None, *, by: str) -> Self: ...
    def best(self, name: str | None = None, *, by: str | None = None) -> Row | Self:
        """Find the best row, or the best row of each group.

        Parameters
        ----------
        name
            The column to compare. The default is the search's objective. Lowest is best, except for
            a mass or a quantity that the search maximised.
        by
            A column whose values form the groups, such as ``"opportunity"``.

        Returns
        -------
        Transfer, Tour or Table
            The best row. With `by`, a table of the best row of each group.

        Examples
        --------
        >>> import porkchop as pc
        >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500))
        >>> round(table.best().c3, 1), len(table.best(by="opportunity"))
        (8.2, 3)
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
        """Find the trade-off (Pareto front) between two columns.

        A row is on the front if no other is better in one column and at least as good in the other.

        Parameters
        ----------
        x, y
            The names of the columns. Lower or earlier is better, except for a mass or a quantity
            that the search maximised.

        Returns
        -------
        Table
            The rows on the front, from the best `x` to the best `y`. Its ``plot`` draws `y` against
            `x`.

        Examples
        --------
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
        """Convert the table to a dict that is ready for JSON.

        Returns
        -------
        dict
            The title, the summary, the notes and all ``rows``, as ``--json`` prints them.

        Examples
        --------
        >>> import porkchop as pc
        >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500))
        >>> table.to_dict()["rows"][0]["opportunity"]
        1
        """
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
        """Format the table as text.

        Parameters
        ----------
        limit
            The most rows to include. The default is all.

        Returns
        -------
        str
            The table as it is printed.

        Examples
        --------
        >>> import porkchop as pc
        >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500))
        >>> table.to_text(limit=2).splitlines()[0]
        'Earth to Mars: lowest c3 of each opportunity'
        """
        return self.printout(limit).text()

    def to_pandas(self) -> "DataFrame":
        """Convert the table to a pandas DataFrame. This needs the ``data`` extra.

        Returns
        -------
        pandas.DataFrame
            A column for each of ``fields``. The units are in ``attrs["units"]``.

        Examples
        --------
        >>> import porkchop as pc
        >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500))
        >>> table.to_pandas().attrs["units"]["tof"]
        'days'
        """
        from porkchop.io.fields import table_to_pandas

        return table_to_pandas(self)

    def save(self, path: PathLike) -> None:
        """Write every field of every row to a file.

        Parameters
        ----------
        path
            The file. Its suffix chooses the format: ``.csv``, ``.json``, ``.nc`` or ``.parquet``.
            The last two need the ``data`` extra.

        Raises
        ------
        PorkchopError
            If the file cannot be written. An existing file is then left unchanged.

        Examples
        --------
        >>> import porkchop as pc
        >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500))
        >>> table.save("windows.csv")
        """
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
        """Draw the table in the way that suits its search.

        ``Windows`` are drawn against departure date, a ``Survey`` against flight time, and a
        ``LaunchPeriod`` day by day.

        Parameters
        ----------
        quantity
            The column to draw. The default is the search's objective.
        ax
            The Matplotlib Axes to draw on. By default a new figure is made.
        named
            The number of best rows to label, up to 40. By default the best row of each launch
            opportunity is labelled, or the ten best objects of a survey.
        title
            A title in place of the default, or ``""`` for none.

        Returns
        -------
        matplotlib.axes.Axes
            The Axes that were drawn on.

        Examples
        --------
        >>> import porkchop as pc
        >>> table = pc.windows("earth", "mars", depart=(2026, 2031), tof=(100, 500))
        >>> ax = table.plot("dv_total")
        """
        from porkchop.plots.tables import plot_table

        return plot_table(self, quantity, ax, named, title)

    def printout(self, limit: int | None = SHOWN_ROWS) -> Printout:
        head = self[:limit]
        more = [f"... and {len(self) - len(head):,} more."] if len(head) < len(self) else []
        names, notes = self.columns, head._all_notes
        if "on_edge" in names and not head["on_edge"].any():  # No row has the footnote's star.
            names = tuple(name for name in names if name != "on_edge")
            notes = [note for note in notes if not note.startswith("* ")]
        return Printout(self.title, list(map(head._shown, names)), [*more, *notes])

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
    """The ``Table`` that ``tradeoff`` returns, whose rows form a Pareto front.

    Attributes
    ----------
    x
        The name of the first quantity.
    y
        The name of the second quantity.
    """

    kind = "tradeoff"

    x: str
    y: str
    _row_type: Callable[[Any], Row]
    _among: tuple[Array, Array]  # The two columns of the rows that these were chosen from.

    def row_type(self, data: Columns) -> Row:
        return self._row_type(data)
