"""NAIF's numbers for bodies, and the names that go with them."""

import functools
import re
from collections import defaultdict

from jplephem.names import target_name_pairs

from porkchop.base.constants import PLANETS
from porkchop.bodies.naif_names import NEWER_NAMES

SUN = 10

# Numbered asteroids are 2,000,000 + number in older kernels and 20,000,000 + number in newer.
ASTEROID_BASES = (2_000_000, 20_000_000)
PRIMARY_BASE = 920_000_000  # An asteroid with moons, as distinct from their barycentre
NO_ID = ASTEROID_BASES[0]  # for a body that has none, since no asteroid has the number 0


def naif_id(what: str | int) -> int | None:
    """The id that a name or a number stands for, in any letter case; None if NAIF has none."""
    return _id_of(str(what).strip())


@functools.lru_cache(256)
def _id_of(text: str) -> int | None:
    if re.fullmatch(r"[+-]?\d{1,10}", text, re.ASCII):
        return int(text)
    return _known_names().get(
        " ".join(re.split(r"[\s_]+", text.casefold())).replace("centre", "center")
    )


def naif_name(code: int) -> str:
    """The name of an id: lower case for the Sun, planets and moons; the number if it has none."""
    name, number = _names_by_id().get(code), asteroid_number(code)
    if number:  # With its number, 52 Europa is not taken for a moon.
        name = name or next(filter(None, map(_names_by_id().get, _ids_of(number))), None)
        short = name and name.title().removeprefix(f"{number} ")
        return f"{number} {short}" if short else f"asteroid {number}"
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
    names = defaultdict(list)
    for name, code in _known_names().items():
        names[code].append(name)

    def labels(code: int) -> list[str]:
        number = asteroid_number(code)
        if not number:
            return [str(code), *names[code]]
        # A name belongs to the asteroid under any of its ids, unless that very id is here too.
        twins = [each for each in _ids_of(number) if each == code or each not in codes]
        aliases = [name for each in twins for name in names[each]]
        return [str(code), str(number), f"asteroid {number}", *aliases]

    return ["\t".join(labels(code)) for code in codes]


def same_body(one: str | int, other: str | int) -> bool:
    """Whether two names or ids mean one body."""
    codes = ((each, naif_id(each)) for each in (one, other))
    return len({(str(each) if c is None else naif_name(c)).casefold() for each, c in codes}) == 1


def _ids_of(number: int) -> list[int]:
    return [base + number for base in (PRIMARY_BASE, *ASTEROID_BASES)]


def _name_pairs() -> list[tuple[int, str]]:
    newer = [(code, name) for code, names in NEWER_NAMES.items() for name in names]
    return [*target_name_pairs, *newer]


@functools.cache
def _known_names() -> dict[str, int]:
    """Every name that NAIF gives a body, in lower case, with its id."""
    names = {name.casefold().replace("_", " "): code for code, name in _name_pairs()}
    return names | {"luna": 301} | {name: body.naif_id for name, body in PLANETS.items()}


@functools.cache
def _names_by_id() -> dict[int, str]:
    names = {code: name.lower() if 0 <= code < 1000 else name for code, name in _name_pairs()}
    return names | {body.naif_id: name for name, body in PLANETS.items()}
