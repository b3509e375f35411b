"""`body`: make a `Body` from a name, a NAIF id, a file or a table."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Sized
from pathlib import Path
from typing import Any, cast

import numpy as np

from porkchop.base.aliases import Amount, DateLike, Floats
from porkchop.base.constants import Planet, planet
from porkchop.base.errors import Message, PorkchopError, arg, fault, must_be, refusal, say, shown
from porkchop.base.files import PathLike
from porkchop.bodies.bounded import BoundedBody
from porkchop.bodies.naif import SUN, is_moon, naif_id, naif_name, planet_of, same_body
from porkchop.bodies.physical import BodyWithConstants, copy_with, read_physical, with_own
from porkchop.bodies.protocol import Body, Source, is_body
from porkchop.bodies.spk.ephemeris import kernel_body, stack
from porkchop.bodies.spk.kernel import Kernel, default_kernel

BodyLike = Body | Source | int | np.integer[Any]
EphemerisLike = PathLike | Iterable[PathLike] | None

LONGEST_PATH = 32_767  # Characters, on any system
NAME_NEEDS_FILE = say("{name=} picks an object from a file, and ")


def body(
    what: BodyLike,
    name: str | int | None = None,
    *,
    center: str | int | None = None,
    ephemeris: EphemerisLike = None,
    frame: str | None = None,
    perturbed: bool = False,
    gm: Amount | None = None,
    radius: Amount | None = None,
) -> Body:
    """Get a planet or moon by name, or read a body from a file or a table.

    Parameters
    ----------
    what
        A name, a NAIF id, a path, an astropy table or a pandas DataFrame. A ``Body`` is returned
        unchanged. The planets, Pluto, the Moon and the Earth-Moon barycentre ("emb") are built in.
        If a file has the same name as a body, write its path as "./mars".
    name
        The object to take from a file that has several: its number, name or designation, packed or
        not, in any letter case.
    center
        The central body, from which states are measured. The default is the Sun. With `frame`, it
        is also the centre of a table that does not state one.
    ephemeris
        An SPK kernel, or a list of them. Where they overlap, the later one is used. The built-in
        DE440 is the default, and supplies any body that they lack. Its name in a list is "de440".
    frame
        "ecliptic" or "icrf", for a table that does not state its frame. A value such as
        "barycentric ecliptic" or "geocentric icrf" also gives the table's centre.
    perturbed
        If True, integrate a small body's orbit under the gravity of the Sun, the planets and the
        Moon. By default, elements give a fixed conic.
    gm, radius
        The body's own GM in km³/s² and radius in km. Each replaces any value that the body already
        has. Parking orbits, captures and flybys need both.

    Returns
    -------
    Body
        Elements, or a single state, give an ``Orbit``. A body from a table of states also has
        ``interpolation_error(dates)``, which estimates that error in km.

    Raises
    ------
    PorkchopError
        If the body is unknown, the file cannot be read, or `name` does not match exactly one
        object.

    Examples
    --------
    >>> body("Mars")
    <Body mars about sun, 1549-12-31 to 2650-01-25, from de440.bsp>
    >>> body("NEA.txt", name="Bennu").name
    '(101955) Bennu'
    """
    if physical := read_physical(gm, radius):
        found = body(
            what, name, center=center, ephemeris=ephemeris, frame=frame, perturbed=perturbed
        )
        return _with_physical(found, physical)
    if perturbed:
        from porkchop.bodies.perturbed import perturb

        found = body(what, name, center=center, ephemeris=ephemeris, frame=frame)
        physical = read_physical(getattr(found, "gm", None), getattr(found, "radius", None))
        return _with_physical(perturb(found, open_kernels(ephemeris)), physical)
    named = isinstance(what, str | numbers.Integral) and not isinstance(what, bool)
    kernels = open_kernels(ephemeris) if named or not is_body(what) else ()
    if is_source(what, kernels):
        return _from_source(cast(Source, what), name, center, frame, kernels)
    if frame is not None:
        raise fault(
            "frame", "applies only to a table that does not state its frame; leave it out here"
        )
    if not named:
        return _given_body(what, name, center)
    if name is not None:
        raise PorkchopError(Message(NAME_NEEDS_FILE, f"there is no file {what!r}."))
    stacked = stack(kernels)
    return kernel_body(stacked, stacked.find(what), stacked.origin(center))


def constants_of(end: Body) -> Planet | None:
    """The GM, radius and pole that go with a body's name, if it can be that planet or moon.

    Asteroids share the names Io, Europa, Dione and Titania, so an orbit stands for a moon only
    if it is about that moon's planet.
    """
    known = planet(end.name)
    if known and is_moon(known.naif_id):
        from porkchop.bodies.orbit import Orbit

        system = planet_of(naif_id(end.center) or SUN)
        if isinstance(end, Orbit) and system != planet_of(known.naif_id):
            return None
    return known


def own_constants(end: object) -> Planet | None:
    """The constants from a body's `gm` and `radius`, and from the table for what it lacks."""
    own = read_physical(getattr(end, "gm", None), getattr(end, "radius", None))
    known = constants_of(end) if is_body(end) else None
    return with_own(getattr(end, "name", "body"), known, own)


def quiet_state(source: Body, dates: DateLike) -> tuple[Floats, Floats]:
    """States for a search, which may try dates that its result will not hold."""
    return getattr(source, "quiet_state", source.state)(dates)


def warn_if_old(source: Body, seconds: Floats) -> None:
    """Give the warning that `quiet_state` held back, for the dates in a result."""
    if hasattr(source, "warn_if_old"):
        source.warn_if_old(seconds)


def open_kernels(ephemeris: EphemerisLike) -> tuple[Kernel, ...]:
    """The kernels that an `ephemeris=` argument names. "de440" is the one that comes built in."""
    if ephemeris is None:
        return ()
    from porkchop.bodies.reading import read

    kernels = []
    many = isinstance(ephemeris, Iterable) and not isinstance(ephemeris, str)
    for path in ephemeris if many else [ephemeris]:  # type: ignore[union-attr]
        if not isinstance(path, str | os.PathLike):
            raise must_be("ephemeris", "a path or a list of paths", path)
        kernel = default_kernel() if str(path).lower() == "de440" else read(path)
        if not isinstance(kernel, Kernel):
            cause = f"takes SPK kernels (.bsp), and {Path(path).name} is not one"
            raise fault("ephemeris", f"{cause}; give that file as the body itself")
        kernels.append(kernel)
    return tuple(kernels)


def _with_physical(found: Body, physical: dict[str, float]) -> Body:
    from porkchop.bodies.orbit import Orbit

    if not physical or isinstance(found, Orbit | BoundedBody):
        return copy_with(found, physical)
    return BodyWithConstants(found, physical)


def is_source(what: object, kernels: tuple[Kernel, ...]) -> bool:
    """Whether it is a file or a table, and not a body or the name of one."""
    if isinstance(what, str):
        return _names_a_file(what, kernels)
    if not isinstance(what, os.PathLike | Sized):
        return False
    from porkchop.bodies.reading import is_in_memory

    return isinstance(what, os.PathLike) or is_in_memory(what)


def _names_a_file(word: str, kernels: tuple[Kernel, ...]) -> bool:
    """Whether the word is a file's path, even a missing one. A known body's name comes first."""
    if "\0" in word or len(word) > LONGEST_PATH:
        return False
    if naif_id(word) is not None:
        return Path(word).is_file() and stack(kernels).match(word) is None
    is_comet = re.match(r"\d*[a-z](-[a-z]+)?/", word, re.IGNORECASE)  # such as 1P/Halley
    looks_so = re.search(r"\.\w+$", word) or (os.sep in word and not is_comet)
    return bool(looks_so) or os.access(word, os.F_OK)


def _given_body(what: object, name: object, center: str | int | None) -> Body:
    if not is_body(what):
        raise PorkchopError(
            "A body must be a name, a NAIF id, a file, a table, or an object with name, center "
            f"and state(); not {shown(what)}."
        )
    if name is not None:
        raise PorkchopError(
            Message(NAME_NEEDS_FILE, f"{what.name} is already a body; leave the name out.")
        )
    if center is not None:
        code = naif_id(center)
        wanted = str(center).casefold() if code is None else naif_name(code).casefold()
        if not same_body(what.center, center):
            cause = f"{what.name} has its states relative to {what.center}, not {wanted}"
            own, other = arg("center", what.center), arg("center", wanted)
            advice = say("; give {own}, or make the body with {other}.", own=own, other=other)
            raise PorkchopError(Message(cause, advice))
    return what


def _from_source(
    source: Source,
    name: str | int | None,
    center: str | int | None,
    frame: str | None,
    kernels: tuple[Kernel, ...],
) -> Body:
    # The readers are imported here so that a planet does not wait for them.
    from porkchop.bodies.catalog import Catalog
    from porkchop.bodies.reading import read

    contents = read(source, center, frame)
    if isinstance(contents, Kernel):
        stacked = stack((*kernels, contents), last_is_body=True)
        return kernel_body(stacked, stacked.choose(contents, name), stacked.origin(center))
    # Elements that follow a body over time are a table, unless one row is named, as "Ceres #2".
    if isinstance(contents, list) or (contents.tables and "#" not in str(name)):
        from porkchop.bodies.tabulated import choose_table, table_body

        if frame is not None and center is not None and naif_id(center) == 0:
            center = None  # It described the table. No search is centred on the barycentre.
        tables = contents if isinstance(contents, list) else contents.tables
        return table_body(choose_table(tables, name), center, stack(kernels))

    catalog = Catalog(contents)
    orbit = catalog.body(contents.names.choose(None) if name is None else str(name))
    if center is not None and not same_body(center, catalog.center):
        if catalog.center != "sun":
            raise PorkchopError(
                f"{catalog.source} gives orbits about {catalog.center}, not {center}. Every body "
                "must orbit the same centre, unless the transfer is between a planet and its moon."
            )
        solar = (
            "{file} gives orbits about the Sun; leave out {given}, or give a Horizons table or an "
            "SPK kernel."
        )
        raise refusal(solar, file=catalog.source, given=arg("center", center))
    return orbit
