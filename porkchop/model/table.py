"""The result of a search: a sequence of transfers or tours that prints, exports and plots."""

import copy
import numbers
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from porkchop.base.errors import PorkchopError, suggestion
from porkchop.base.files import PathLike
from porkchop.model.layout import Column, as_html, as_text, shown_column
from porkchop.model.quantities import QUANTITIES
from porkchop.text.values import format_date

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_ROWS = 50  # A longer table prints its head: twenty years of windows fit, a survey does not.
# What a narrow terminal does without, in turn. The arrival follows from the other dates.
SPARE = ("arrive", "dla", "vinf_arrive", "H", "c3", "dv_arrive", "dv_depart")


class Record(Protocol):
    """A row: its fields are attributes, and `to_dict()` gives them ready for JSON."""

    def to_dict(self) -> dict[str, Any]: ...


Row = TypeVar("Row", bound=Record)


class Rows(Protocol[Row]):
    """Where a table keeps its rows: as objects, or as columns from which rows are made."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def row(self, index: int) -> Row: ...

    @abstractmethod
    def take(self, indices: NDArray[np.intp]) -> "Rows[Row]": ...

    @abstractmethod
    def fields(self) -> list[str]:
        """The names that have one number, date or text in each row."""

    @abstractmethod
    def column(self, name: str) -> NDArray[Any]:
        """The values of one field; raises AttributeError if there is no such field."""

    def records(self) -> list[dict[str, Any]]:
        return [self.row(index).to_dict() for index in range(len(self))]


class ListedRows(Rows[Row]):
    """Rows kept as objects."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._rows = list(rows)

    def __len__(self) -> int:
        return len(self._rows)

    def row(self, index: int) -> Row:
        return self._rows[index]

    def take(self, indices: NDArray[np.intp]) -> "ListedRows[Row]":
        return ListedRows(self._rows[index] for index in indices)

    def fields(self) -> list[str]:
        first = self._rows[0].to_dict() if self._rows else {}
        return [name for name, value in first.items() if not isinstance(value, list | dict)]

    def column(self, name: str) -> NDArray[Any]:
        return np.array([getattr(row, name) for row in self._rows])


class Table(Sequence[Row]):
    """The transfers or tours that a search found.

    `table[0]` is a row, `table["c3"]` a column, and a slice, mask or array of indices another
    table. What the search found about the whole is in `summary`, and reads as attributes too.

    >>> import porkchop as pc
    >>> table = pc.windows("earth", "mars", depart=("2026-01-01", "2031-12-31"), tof=(100, 500))
    >>> table.best(by="opportunity")["c3"].round(1)
    array([9.2, 9. , 8.2])
    """

    def __init__(
        self,
        rows: Rows[Row] | Iterable[Row],
        *,
        kind: str,
        title: str,
        columns: Sequence[str],
        minimize: str,
        notes: Sequence[str] = (),
        summary: Mapping[str, Any] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> None:
        self._rows: Rows[Row] = ListedRows(rows) if isinstance(rows, Iterable) else rows
        self._units = dict(units or {})
        self.kind = kind
        self.title = title
        self.columns = tuple(columns)
        self.minimize = minimize
        self.notes = tuple(notes)
        self.summary = dict(summary or {})

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: slice | list[int] | NDArray[Any]) -> Self: ...
    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return self._column(key)
        if isinstance(key, numbers.Integral):
            if not -len(self) <= int(key) < len(self):
                raise IndexError(f"There is no row {key} in a table of {len(self)}.")
            return self._rows.row(int(key) % len(self))
        part = copy.copy(self)
        part._rows = self._rows.take(np.arange(len(self))[key])
        return part

    def __getattr__(self, name: str) -> Any:
        if name in self.__dict__.get("summary", ()):
            return self.summary[name]
        hint = f" Its column is table[{name!r}]." if name in QUANTITIES else ""
        raise AttributeError(f"A Table has no attribute {name!r}.{hint}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.summary]

    @property
    def fields(self) -> list[str]:
        """The names of the columns that export; `columns` are the ones that print."""
        return list(dict.fromkeys([*self._rows.fields(), *self.columns]))

    def unit(self, name: str) -> str:
        """The unit of a column, or "" if it has none."""
        return self._units.get(name, QUANTITIES[name].unit if name in QUANTITIES else "")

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
        values = self[name or self.minimize]
        if values.ndim > 1 or values.dtype.kind not in "biufM":
            raise PorkchopError(f"best takes a column of numbers or dates, and {name} is not one.")
        order = np.argsort(values, kind="stable")
        if by is None:
            return self[int(order[0])]
        groups = self[by][order]
        if groups.dtype == object:  # Text among None, which has no order.
            groups = groups.astype(str)
        _, first = np.unique(groups, return_index=True, axis=0 if groups.ndim > 1 else None)
        return self[np.sort(order[first])]

    def to_dict(self) -> dict[str, Any]:
        """The title, summary, notes and every row, ready for JSON."""
        summary = {
            name: format_date(value) if isinstance(value, np.datetime64) else value
            for name, value in self.summary.items()
        }
        about = {"kind": self.kind, "title": self.title, "minimize": self.minimize}
        return {**about, **summary, "notes": list(self.notes), "rows": self._rows.records()}

    def to_text(self, limit: int | None = None) -> str:
        """The table as it prints: all of it, or the first `limit` rows."""
        return as_text(*self._shown(limit), [name for name in SPARE if name != self.minimize])

    def to_pandas(self) -> Any:
        """A DataFrame with a column for each field."""
        from porkchop.io.frames import table_to_pandas

        return table_to_pandas(self)

    def save(self, path: PathLike) -> None:
        """Write every field of every row, in the format that the suffix names."""
        from porkchop.io.save import save_table

        save_table(self, path)

    def plot(self, *args: Any, **options: Any) -> "Axes":
        """Draw the table as suits its search, and return the Matplotlib Axes."""
        from porkchop.plots.tables import plot_table

        return plot_table(self, *args, **options)

    def __repr__(self) -> str:
        return self.to_text(SHOWN_ROWS)

    def _repr_html_(self) -> str:
        return as_html(*self._shown(SHOWN_ROWS))

    def _column(self, name: str) -> NDArray[Any]:
        try:
            return self._rows.column(name)
        except AttributeError:
            hint = suggestion(name, self.fields) or f" It has {', '.join(self.fields)}."
            raise PorkchopError(f"The table has no column {name!r}.{hint}") from None

    def _shown(self, limit: int | None) -> tuple[str, list[Column], list[str]]:
        head = self[:limit]
        columns = [shown_column(name, self.unit(name), head[name]) for name in self.columns]
        more = [f"... and {len(self) - len(head):,} more."] if len(head) < len(self) else []
        return self.title, columns, [*more, *self.notes]
