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
    """Any object with a ``name``, a ``center`` and a ``state`` method.

    Your own class is a body if it has these three. Searches call its ``state`` with an array of
    ``datetime64`` in TDB.

    Notes
    -----
    A body may also have these attributes:

    - ``gm`` and ``radius``: its own GM in km³/s² and radius in km, or None if they are unknown.
    - ``sources``: the names of the files that it was read from.
    - ``span``: the first and last dates of its kernel or table, as ``datetime64``. A date
      outside them raises a ``PorkchopError`` that has the same ``span``.

    Examples
    --------
    >>> import porkchop as pc
    >>> class SunEarthL2:
    ...     name, center = "L2", "sun"
    ...
    ...     def state(self, dates):
    ...         r, v = pc.body("emb").state(dates)
    ...         return 1.01 * r, 1.01 * v
    >>> isinstance(SunEarthL2(), pc.Body)
    True
    """

    @property
    def name(self) -> str:
        """The name in tables and plots. The Sun, planets and moons are in lower case."""

    @property
    def center(self) -> str:
        """The central body's name in lower case, such as "sun"."""

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        """Compute the position and velocity on the given dates.

        Parameters
        ----------
        dates
            One date or an array of dates. A date with no time zone or scale is in TDB.

        Returns
        -------
        r, v : array
            The position in km and the velocity in km/s, measured from the central body. Each has
            the shape ``dates.shape + (3,)``. The frame is the J2000 ecliptic about the Sun, and the
            ICRF about any other body.

        Examples
        --------
        >>> import porkchop as pc
        >>> r, v = pc.body("mars").state(["2027-08-19", "2027-08-20"])
        >>> r.shape
        (2, 3)
        """


def is_body(what: object) -> TypeGuard[Body]:
    """As `isinstance(what, Body)`, which is slow enough to show in a sweep's time."""
    return hasattr(what, "state") and hasattr(what, "name") and hasattr(what, "center")
