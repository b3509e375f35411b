"""One segment of a kernel: the states of one body from another, over one span.

The types of small bodies and spacecraft go through spiceypy. A segment is evaluated on its own,
with the file open only for the call. No kernel is loaded, so whatever the user has loaded into
SPICE neither affects the result nor is affected.
"""

import contextlib
import functools
from pathlib import Path
from typing import Any

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import ECLIPTIC_TO_ICRF, YEAR
from porkchop.base.dates import FARTHEST_YEAR
from porkchop.base.errors import PorkchopError, require
from porkchop.bodies.bounded import rotated
from porkchop.bodies.spk.spice import LOCK, leap_seconds
from porkchop.bodies.spk.validation import VALIDATORS

CHEBYSHEV_SERIES = {2: 3, 3: 6}  # for each type of planets and moons; the others go to SPICE
TWO_LINE_TYPE = 10
ICRF_FRAME, ECLIPTIC_FRAME = 1, 17  # SPICE's J2000 and ECLIPJ2000
LAST_INERTIAL_FRAME = 21  # SPICE numbers its built-in inertial frames from 1.
FARTHEST_KM = 1e15  # 100 light years
SLACK_SECONDS = 1e-3  # A segment's ends may differ by rounding from those of its records.


class Segment:
    """The states of `target` from `center`, both NAIF ids, from `start` to `end`.

    A ValueError means that the file is damaged.
    """

    def __init__(self, path: Path, reader: Any) -> None:
        self.path, self._reader = path, reader
        self.target: int = reader.target
        self.center: int = reader.center
        self.type: int = reader.data_type
        self.start: float = reader.start_second
        self.end: float = reader.end_second
        limit = FARTHEST_YEAR * YEAR
        if not (-limit < self.start <= self.end < limit):
            raise ValueError("no span of dates")
        if not 0 < reader.start_i < reader.end_i < reader.daf.free:
            raise ValueError("no span of the file")
        self._words = reader.daf.map_array(reader.start_i, reader.end_i)
        self.is_zero = False
        if self.type in CHEBYSHEV_SERIES:
            self._first, self._length, width, count = self._words[-4:].tolist()
            self._records = self._words[:-4].reshape(int(count), int(width))
            coefficients, odd = divmod(width - 2, CHEBYSHEV_SERIES[self.type])
            last = self._first + self._length * count
            if odd or coefficients < 1 or not 0 < last - self._first < 4 * limit:
                raise ValueError("no records")
            if self.start < self._first - SLACK_SECONDS or self.end > last + SLACK_SECONDS:
                self._keep_to_records(last)
            # Mercury and Venus have no moons, so sit at their barycentres.
            self.is_zero = count == 1 and not self._records[0, 2:].any()

    def states(self, seconds: Floats) -> Floats:
        """The (6, n) states in the ICRF at n times that the segment covers."""
        evaluate = self._chebyshev_states if self.type in CHEBYSHEV_SERIES else self._spice_states
        states = evaluate(seconds)
        if not np.abs(states).max() < FARTHEST_KM:
            raise self._damaged()
        return states if self._reader.frame == ICRF_FRAME else rotated(self._to_icrf(), states)

    def _keep_to_records(self, last: float) -> None:
        """An excerpt claims all the dates that were requested, even those that it lacks."""
        half = self._length / 2
        own = [[self._first + half, half], [last - half, half]]  # Each record's middle and radius
        self.start, self.end = max(self.start, self._first), min(self.end, last)
        agree = np.allclose(self._records[[0, -1], :2], own, rtol=0, atol=SLACK_SECONDS)
        if not agree or self.start > self.end:
            raise ValueError("the records do not cover the span")

    @functools.cached_property
    def _is_valid(self) -> bool:
        return VALIDATORS[self.type](self._words)

    def _damaged(self) -> PorkchopError:
        return PorkchopError(f"{self.path.name} is a damaged SPK kernel; download it again.")

    def _to_icrf(self) -> Floats:
        """The rotation from one of SPICE's built-in inertial frames, such as B1950."""
        name, frame = self.path.name, self._reader.frame
        if frame == ECLIPTIC_FRAME:
            return ECLIPTIC_TO_ICRF
        if not 1 <= frame <= LAST_INERTIAL_FRAME:
            raise PorkchopError(
                f"{name} has states in the frame {frame}, which is not one of SPICE's built-in "
                "inertial frames; give a kernel in J2000 or ECLIPJ2000."
            )
        spice = require("spiceypy", "spice", f"{name}, an SPK kernel in the frame {frame},")
        with LOCK:
            return np.array(spice.irfrot(frame, ICRF_FRAME))

    def _chebyshev_states(self, seconds: Floats) -> Floats:
        """jplephem maps the records. Its own evaluation would take much of a grid's time."""
        from porkchop_kernels.chebyshev import chebyshev_states

        if not self._records.dtype.isnative:
            self._records = self._records.astype(np.float64)
            self._records.flags.writeable = False
        states, times = np.empty((6, len(seconds))), np.require(seconds, requirements=["C", "W"])
        series = CHEBYSHEV_SERIES[self.type]
        chebyshev_states(self._records, series, self._first, self._length, times, states)
        return states

    def _spice_states(self, seconds: Floats) -> Floats:
        name, kind, reader = self.path.name, self.type, self._reader
        if kind not in VALIDATORS:
            raise PorkchopError(f"{name} has a segment of type {kind}, which SPICE does not know.")
        spice = require("spiceypy", "spice", f"{name}, an SPK kernel of type {kind},")
        if not self._is_valid:
            raise self._damaged()
        # SPICE reads whole records of 128 words, and makes up the values of one that is cut short.
        if -(-reader.end_i // 128) * 1024 > reader.daf.size:
            raise PorkchopError(
                f"{name} ends in the middle of a record, which SPICE misreads; download it "
                "again, or pad it with zeros to a multiple of 1024 bytes."
            )
        codes = [self.target, self.center, reader.frame, kind, reader.start_i, reader.end_i]
        summary = np.append([self.start, self.end], np.array(codes, np.int32).view(np.float64))
        with LOCK, leap_seconds(spice) if kind == TWO_LINE_TYPE else contextlib.nullcontext():
            try:
                handle = spice.dafopr(str(self.path))
                try:
                    states = [spice.spkpvn(handle, summary, time)[1] for time in seconds.tolist()]
                finally:
                    spice.dafcls(handle)
            except spice.exceptions.SpiceyError as error:
                cause = " ".join(str(error.long).split())[:200].rstrip(".")
                raise PorkchopError(
                    f"SPICE cannot read {name}, an SPK kernel of type {kind} ({error.short}: "
                    f"{cause}). If the file has moved or is damaged, download it again."
                ) from error
        return np.array(states).T
