"""NAIF's numbers for bodies, and the names that go with them."""

import functools
import re

from jplephem.names import target_name_pairs

from porkchop.base.constants import PLANETS

SUN = 10

# Numbered asteroids are 2,000,000 + number in older kernels and 20,000,000 + number in newer.
ASTEROID_BASES = (2_000_000, 20_000_000)
NO_ID = ASTEROID_BASES[0]  # for a body that has none, since no asteroid has the number 0


def naif_id(what: str | int) -> int | None:
    """The id that a name or a number stands for, in any letter case; None if NAIF has none."""
    text = str(what).strip()
    if re.fullmatch(r"[+-]?\d{1,10}", text, re.ASCII):
        return int(text)
    return _known_names().get(
        " ".join(re.split(r"[\s_]+", text.casefold())).replace("centre", "center")
    )


def naif_name(code: int) -> str:
    """The name of an id: lower case for the Sun, planets and moons; the number if it has none."""
    name, number = _names_by_id().get(code), asteroid_number(code)
    if number:  # With its number, 52 Europa is not taken for a moon.
        name = _names_by_id().get(ASTEROID_BASES[0] + number)
        return f"{number} {name.title()}" if name else f"asteroid {number}"
    return name or str(code)


def is_moon(code: int) -> bool:
    return 100 < code < 1000 and code % 100 != 99


def planet_of(code: int) -> int | None:
    """The planet of the system that a planet, a moon or their barycentre belongs to."""
    system = code // 100 if 100 < code < 1000 else code
    return 100 * system + 99 if 1 <= system <= 9 else None


def asteroid_number(code: int) -> int | None:
    """The minor-planet number in an id, if it holds one."""
    return next((code - base for base in ASTEROID_BASES if base < code < 1.5 * base), None)


def labels_of(codes: list[int]) -> list[str]:
    """For each body, its id, any minor-planet number and all of NAIF's names, joined by tabs."""
    labels = {code: [str(code), str(asteroid_number(code) or "")] for code in codes}
    for name, code in _known_names().items():
        labels.get(code, []).append(name)
    return ["\t".join(each) for each in labels.values()]


@functools.cache
def _known_names() -> dict[str, int]:
    """Every name that NAIF gives a body, in lower case, with its id."""
    names = {name.casefold().replace("_", " "): code for code, name in target_name_pairs}
    return names | {"luna": 301} | {name: body.naif_id for name, body in PLANETS.items()}


@functools.cache
def _names_by_id() -> dict[int, str]:
    names = {code: name.lower() if 0 <= code < 1000 else name for code, name in target_name_pairs}
    return names | {body.naif_id: name for name, body in PLANETS.items()}
