"""The central body of a table of elements: a known body, or one that the table defines."""

import math
import re

import numpy as np

from porkchop.base.constants import ICRF_POLE, PLANETS, Planet, planet
from porkchop.base.errors import Message, arg
from porkchop.bodies.naif import NO_ID, naif_id
from porkchop.bodies.names import check_name
from porkchop.bodies.readers.headed_cells import LARGEST_SIZE, HeadedCells
from porkchop.bodies.readers.number_text import STRING, numbers
from porkchop.bodies.readers.statements import Setting, Statement
from porkchop.bodies.readers.unit_text import BASE_UNITS, Dimension, unit_size

SIZES: dict[str, Dimension] = {"mu": "gm", "center radius": "length"}
SAME_GM = 0.01  # Sources differ by less than this in a planet's GM, with or without its moons.

_AMOUNT = re.compile(r"(.+?)(?: +[(\[]?([a-z].*?)[)\]]?)?")


def known_center(center: str | None) -> Planet:
    """The known body of this name. The default is the Sun."""
    code = None if center is None else naif_id(center)
    return next((each for each in PLANETS.values() if each.naif_id == code), PLANETS["sun"])


def invented_center(cells: HeadedCells, settings: list[Setting]) -> Planet | None:
    """The first centre of these that is no known body and has a mu. Its radius may be 0."""
    named = [each for each in settings if each.center and not _is_known(each.center)]
    if not (first := next((each for each in named if each.sizes), None)):
        return None
    check_name(name := str(first.center).casefold(), f"{cells.text.name} has a centre")
    said = [size for each in named if each.center == first.center for size in each.sizes]
    mu, radius = (_one_size(cells, topic, said) for topic in SIZES)
    return Planet(name, NO_ID, mu, radius, ICRF_POLE, 0.0) if mu else None


def center_mismatch(setting: Setting, center: Planet) -> str | None:
    """Why rows with this setting cannot orbit `center`; None if they can."""
    said, quote = setting.center, setting.center_quote
    if center.naif_id == NO_ID:
        if said and said.casefold() == center.name:
            return None
        own = f", but the file's centre is {center.name}; give each centre a file of its own"
        return Message(quote or "it names no centre", own)
    if not said or planet(said) is center:
        return None
    if not _is_known(said):
        return Message(quote, ", whose GM is not known; add a line such as '# mu: 1.17e9' (km3/s2)")
    frame = "the J2000 ecliptic" if center.name == "sun" else "the ICRF"
    return Message(
        quote, ", but the elements are read with ", arg("center", center.name), ", in ", frame
    )


def note_unused_mu(cells: HeadedCells, settings: list[Setting], center: Planet) -> None:
    """A known centre keeps its own GM, so say if the table means another."""
    for said in (size for each in settings for size in each.sizes if size.topic == "mu"):
        if (mu := _size(cells, said)) and not math.isclose(mu, center.gm, rel_tol=SAME_GM):
            cells.text.notes.append(
                f"{cells.text.name}: {said.quote}, but the orbits are about {center.name}, with "
                f"its own GM of {center.gm:.6g} km3/s2. To define your own centre, give it a new "
                "name, as in '# center: kerbol'."
            )
            return


def _is_known(center: str) -> bool:
    """Barycentres count as known, so that they get their own error message."""
    code = naif_id(center)
    return planet(center) is not None or (code is not None and 0 <= code < 10)


def _one_size(cells: HeadedCells, topic: str, statements: list[Statement]) -> float:
    """The centre's mu or radius, on which all statements must agree; 0 if none is stated."""
    sizes = {said.quote: _size(cells, said) for said in statements if said.topic == topic}
    first, value = next(iter(sizes.items()), ("", 0.0))
    for quote, size in sizes.items():
        if not size:
            unit = BASE_UNITS[SIZES[topic]]
            raise cells.text.error(f"{quote}; write one positive number in {unit}, such as 1.17e9")
        if not math.isclose(size, value):
            own = "put each orbiting body's own values in the columns gm and radius"
            raise cells.text.error(
                f"{first}, but {quote}; keep one value for the centre, and {own}"
            )
    return value


def _size(cells: HeadedCells, said: Statement) -> float:
    """In km^3/s^2 or km; 0 if it is not a positive number with a fitting unit."""
    dimension, match = SIZES[said.topic], _AMOUNT.fullmatch(said.value or "")
    unit = match and unit_size(match[2] or BASE_UNITS[dimension], dimension)
    if not (match and unit):
        return 0.0
    size = unit * float(numbers(np.array([match[1]], STRING), cells.decimal_commas)[0])
    return size if 0 < size < LARGEST_SIZE else 0.0
