"""The segment types of small bodies and spacecraft, through spiceypy.

A segment is evaluated on its own, with the file open only for the call. No kernel is loaded, so
whatever the user has loaded into SPICE neither affects the result nor is affected.
"""

import os
import threading
from pathlib import Path
from typing import Any

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.errors import PorkchopError, require

DIFFERENCE_TYPES = (1, 21)  # Horizons' modified difference arrays
WINDOW_TYPES = {8: 28, 9: 28, 12: 14, 13: 14}  # Lagrange and Hermite, and their most states
OTHER_TYPES = (5, 10, 14, 15, 17, 18, 19, 20)
LAST_INERTIAL_FRAME = 21  # SPICE numbers its built-in inertial frames from 1.
MOST_DIFFERENCES = 25

# CSPICE is not re-entrant. A fork waits its turn, so no child inherits a call half made.
_lock = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def segment_states(path: Path, reader: Any, words: Floats, seconds: Floats) -> Floats:
    """The (6, n) states, in its own frame, of jplephem's segment `reader`, made of `words`."""
    kind = reader.data_type
    if kind not in (*DIFFERENCE_TYPES, *WINDOW_TYPES, *OTHER_TYPES):
        raise PorkchopError(f"{path.name} has a segment of type {kind}, which SPICE does not know.")
    spice = require("spiceypy", "spice", f"{path.name}, an SPK kernel of type {kind},")
    damaged = PorkchopError(f"{path.name} is a damaged SPK kernel; download it again.")
    if not _is_sound(kind, words):
        raise damaged
    # SPICE reads whole records of 128 words, and makes up the values of one that is cut short.
    if -(-reader.end_i // 128) * 1024 > reader.daf.size:
        raise PorkchopError(
            f"{path.name} ends in the middle of a record, which SPICE misreads; download it "
            "again, or pad it with zeros to a multiple of 1024 bytes."
        )
    codes = [reader.target, reader.center, reader.frame, kind, reader.start_i, reader.end_i]
    summary = np.append(
        [reader.start_second, reader.end_second], np.array(codes, np.int32).view(np.float64)
    )
    with _lock:
        try:
            handle = spice.dafopr(str(path))
            try:
                states = [spice.spkpvn(handle, summary, time)[1] for time in seconds.tolist()]
            finally:
                spice.dafcls(handle)
        except spice.exceptions.SpiceyError as error:
            raise PorkchopError(
                f"SPICE cannot read {path.name} ({error.short}); check that the file is still "
                "there, or download it again."
            ) from error
    return np.array(states).T


def rotation_to_icrf(path: Path, frame: int) -> Floats:
    """The rotation from one of SPICE's built-in inertial frames, such as B1950."""
    if not 1 <= frame <= LAST_INERTIAL_FRAME:
        raise PorkchopError(
            f"{path.name} has states in the frame {frame}, which is not one of SPICE's built-in "
            "inertial frames; give a kernel in J2000 or ECLIPJ2000."
        )
    spice = require("spiceypy", "spice", f"{path.name}, an SPK kernel in the frame {frame},")
    with _lock:
        return np.array(spice.irfrot(frame, 1))


def _is_sound(kind: int, words: Floats) -> bool:
    """Whether the counts in a segment are in range. CSPICE ends the process on one that is not."""
    if kind not in (*DIFFERENCE_TYPES, *WINDOW_TYPES):
        return True
    size, count = words[-2:].tolist()
    if kind == 1:
        size = 15.0
    if not (count.is_integer() and size.is_integer() and 0 < count < len(words) and size >= 0):
        return False
    size, count = int(size), int(count)
    if kind in WINDOW_TYPES:
        expected = 6 * count + 4 if kind in (8, 12) else 7 * count + (count - 1) // 100 + 2
        return len(words) == expected and size < min(WINDOW_TYPES[kind], count)
    width = 4 * size + 11
    if size > MOST_DIFFERENCES or len(words) != (width + 1) * count + count // 100 + 1 + (kind > 1):
        return False
    # A record ends with its highest order plus one, then the order of each component.
    orders = words[: width * count].reshape(count, width)[:, -4:]
    least, most = np.array([2, 0, 0, 0]), size + np.array([kind > 1, 0, 0, 0])
    return bool(np.all((orders >= least) & (orders <= most)))
