"""Checks of the counts in an SPK segment. CSPICE ends the process if one is out of range.

The layouts are those of NAIF's "SPK Required Reading". Each segment ends with its counts.
"""

import itertools
from collections.abc import Callable
from functools import partial

import numpy as np

from porkchop.base.aliases import Floats

MOST_DIFFERENCES = 25
MOST_LAGRANGE, MOST_HERMITE = 28, 14  # states in a window
MOST_RECORD = 198  # words that SPICE sets aside for one record
GENERIC_COUNTS = 17


def _counts(words: Floats, number: int) -> list[int]:
    """The last few words as integers, or -1 for each if any is not a count within the segment."""
    last = words[-number:].tolist()
    if len(last) == number and all(x.is_integer() and 0 <= x <= len(words) for x in last):
        return [int(x) for x in last]
    return [-1] * number


def _differences(words: Floats, extended: bool) -> bool:
    """Horizons' modified difference arrays."""
    size, count = _counts(words, 2) if extended else (15, *_counts(words, 1))
    width = 4 * size + 11
    if count < 1 or size > MOST_DIFFERENCES:
        return False
    if len(words) != (width + 1) * count + count // 100 + 1 + extended:
        return False
    # A record ends with its highest order plus one, then the order of each component.
    orders = words[: width * count].reshape(count, width)[:, -4:]
    least, most = np.array([2, 0, 0, 0]), size + np.array([extended, 0, 0, 0])
    return bool(np.all((orders >= least) & (orders <= most)))


def _conics(words: Floats) -> bool:
    (count,) = _counts(words, 1)
    return count > 0 and len(words) == 7 * count + count // 100 + 2 and _are_plain(words)


def _windows(words: Floats, most: int, evenly: bool) -> bool:
    size, count = _counts(words, 2)
    expected = 6 * count + 4 if evenly else 7 * count + (count - 1) // 100 + 2
    return len(words) == expected and 0 <= size < min(most, count)


def _packets(words: Floats) -> bool:
    """Type 18, and each piece of type 19. Subtype 0 has the derivatives of both r and v."""
    subtype, window, count = words[-3:].tolist() if len(words) > 3 else (-1.0, 0.0, 0.0)
    most = MOST_LAGRANGE if subtype == 1 else MOST_HERMITE
    expected = (13 if subtype == 0 else 7) * count + (count - 1) // 100 + 3
    whole = count.is_integer() and count > 1 and len(words) == expected
    return whole and subtype in (0, 1, 2) and window in range(2, most + 1)


def _pieces(words: Floats) -> bool:
    (count,) = _counts(words, 1)
    if count < 1:
        return False
    *starts, _, _ = _counts(words, count + 3)  # counted from 1, and one past the last piece
    whole = starts[0] == 1 and len(words) == starts[-1] - 1 + 2 * (count + 1) + count // 100 + 2
    return whole and all(_packets(words[a - 1 : b - 1]) for a, b in itertools.pairwise(starts))


def _generic(words: Floats, two_line: bool) -> bool:
    """Constants, then packets, their epochs and a directory of those."""
    if words[-1] in (15, 16):  # The shorter layouts of the 1990s go to SPICE as they are.
        return True
    first, constants, directory, entries, kind, epochs, count, *rest = _counts(
        words, GENERIC_COUNTS
    )
    _, pointers, _, start, packets, _, _, size, offset, last = rest
    return (
        (first, pointers, last, packets) == (0, 0, GENERIC_COUNTS, count)
        and (constants, size) in ([(8, 10), (8, 14)] if two_line else [(1, 6 * words[0] + 2)])
        and (count > 0 and size < MOST_RECORD and kind in (2, 3, 4))
        and (start, epochs) == (constants, constants + count * (size + offset))
        and (directory, entries) == (epochs + count, (count - 1) // 100)
        and _are_plain(words)
    )


def _velocities(words: Floats) -> bool:
    size, count = _counts(words, 2)
    fits = count > 0 and size % 3 == 0 and 6 <= size < MOST_RECORD - 3
    return fits and len(words) == size * count + 7 and _are_plain(words[-7:])


def _are_plain(words: Floats) -> bool:
    """SPICE iterates on some of these, and might never stop on one that is not a number."""
    return bool(np.all(np.abs(words) < 1e30))


VALIDATORS: dict[int, Callable[[Floats], bool]] = {
    1: partial(_differences, extended=False),
    5: _conics,
    8: partial(_windows, most=MOST_LAGRANGE, evenly=True),
    9: partial(_windows, most=MOST_LAGRANGE, evenly=False),
    10: partial(_generic, two_line=True),
    12: partial(_windows, most=MOST_HERMITE, evenly=True),
    13: partial(_windows, most=MOST_HERMITE, evenly=False),
    14: partial(_generic, two_line=False),
    15: lambda words: len(words) == 16 and _are_plain(words),
    17: lambda words: len(words) == 12 and _are_plain(words),
    18: _packets,
    19: _pieces,
    20: _velocities,
    21: partial(_differences, extended=True),
}
