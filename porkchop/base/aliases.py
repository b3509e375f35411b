"""Types of arguments and results. Protocols replace imports of libraries that load slowly."""

import datetime
import os
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Dates: TypeAlias = NDArray[np.datetime64]
Array: TypeAlias = NDArray[Any]  # An array of any dtype.
Span: TypeAlias = tuple[float, float]
Json: TypeAlias = dict[str, Any]


class HasUnit(Protocol):
    """An astropy Quantity or TimeDelta."""

    def to_value(self, unit: str, /) -> object: ...


class AstropyTime(Protocol):
    @property
    def jd1(self) -> object: ...


class HasArray(Protocol):
    """A NumPy array or scalar, or a pandas column or index."""

    def __array__(self) -> Array: ...


Amount: TypeAlias = float | np.integer[Any] | np.floating[Any] | HasUnit
OneDate: TypeAlias = str | float | datetime.date | np.datetime64 | AstropyTime
DateLike: TypeAlias = OneDate | HasArray | Sequence["DateLike"]
Duration: TypeAlias = Amount | str | datetime.timedelta | np.timedelta64
DurationLike: TypeAlias = Duration | HasArray | Sequence["DurationLike"]
Step: TypeAlias = Duration | HasArray | Sequence[Duration | None]
Shape: TypeAlias = int | HasArray | Sequence[int | None]

Branch: TypeAlias = Literal["short-period", "long-period"]
Altitudes: TypeAlias = Amount | HasArray | Sequence[Amount]
Capture: TypeAlias = Altitudes | Literal["flyby"]

# A name, a file, or C3 and mass: as two arrays, as rows, or as a dict.
LauncherLike: TypeAlias = (
    str | os.PathLike[str] | HasArray | Sequence[Altitudes] | Mapping[Any, Altitudes]
)

LimitValue: TypeAlias = OneDate | Duration
LimitLike: TypeAlias = LimitValue | Sequence[LimitValue | None] | Set[LimitValue] | HasArray | None
Where: TypeAlias = Mapping[str, LimitLike]

# A quantity's name, a formula of them, or a function of transfers whose quantities are arrays.
Objective: TypeAlias = str | Callable[[Any], HasArray]
Definitions: TypeAlias = Mapping[str, Objective]

Levels: TypeAlias = int | Sequence[float] | HasArray  # Of contours: a rough count, or the values.
Lines: TypeAlias = str | Iterable[str] | Mapping[str, Levels | None]
