"""Types of the arguments and results of the two-body functions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Amount, Branch, Floats, HasArray
from porkchop_kernels.status import Status

Method: TypeAlias = Literal["lagrange", "gedeon", "gauss", "shooting"]

_Item: TypeAlias = Amount | HasArray
Values: TypeAlias = _Item | Sequence[_Item | Sequence[_Item | Sequence[_Item]]]
Gm: TypeAlias = Values | str
Integers: TypeAlias = int | HasArray | Sequence[int | Sequence[int]]
Switches: TypeAlias = bool | HasArray | Sequence[bool | Sequence[bool]]
BranchLike: TypeAlias = Branch | HasArray | Sequence[Branch | Sequence[Branch]]

# An answer is one value for one problem, and an array for a batch. Shapes decide which, and a type
# checker cannot see them. It is told that an answer is both, so that neither use needs a cast.
if TYPE_CHECKING:

    class Numbers(NDArray[np.float64], float):  # type: ignore[misc]
        def __add__(self, other: object) -> Self: ...  # type: ignore[override]

        __sub__ = __mul__ = __truediv__ = __pow__ = __add__  # type: ignore[assignment]
        __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __add__  # type: ignore[assignment]

    class Counts(NDArray[np.integer[Any]], int): ...  # type: ignore[misc]

    class Statuses(NDArray[np.uint8], Status): ...  # type: ignore[misc]

    class Branches(NDArray[np.object_], str): ...  # type: ignore[misc]

else:
    Numbers, Counts = float | Floats, int | NDArray[np.integer]
    Statuses, Branches = Status | NDArray[np.uint8], Branch | NDArray[np.object_]
