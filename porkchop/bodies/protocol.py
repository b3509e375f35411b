"""What a planet, an orbit and a table of states have in common."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypeGuard, runtime_checkable

from porkchop.base.aliases import DateLike, Floats
from porkchop.base.files import PathLike


class HasColumns(Protocol):
    """An astropy table or a pandas frame."""

    @property
    def columns(self) -> object: ...


# What bodies are read from: a file, a table, or records as astroquery gives them.
Source: TypeAlias = PathLike | HasColumns | Mapping[str, Any] | Sequence[Mapping[str, Any]]


@runtime_checkable
class Body(Protocol):
    """Anything with a name, a centre and states. Your own class works if it has these three.

    A body may also have `span`, the first and last datetime64 that it covers, and `sources`, the
    names of the files that it was read from. `gm` (km^3/s^2) and `radius` (km) are optional too,
    and None where they are not known.
    """

    @property
    def name(self) -> str:
        """What tables and plots call it."""

    @property
    def center(self) -> str:
        """The central body's name in lower case, such as "sun"."""

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        """Position (km) and velocity (km/s) from the centre, each of shape `dates.shape + (3,)`.

        The frame is the J2000 ecliptic about the Sun, and the ICRF about anything else.
        """


def is_body(what: object) -> TypeGuard[Body]:
    """As `isinstance(what, Body)`, which is slow enough to show in a sweep's time."""
    return hasattr(what, "state") and hasattr(what, "name") and hasattr(what, "center")
