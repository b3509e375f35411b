"""One segment of a kernel: the states of one body from another, over one span."""

from pathlib import Path
from typing import Any

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.constants import ECLIPTIC_TO_ICRF, YEAR
from porkchop.base.date_text import FARTHEST_YEAR
from porkchop.base.errors import PorkchopError
from porkchop.bodies.bounded import rotated
from porkchop.bodies.spk import spice

CHEBYSHEV_SERIES = {2: 3, 3: 6}  # for each type of planets and moons; the others go to SPICE
ICRF_FRAME, ECLIPTIC_FRAME = 1, 17  # SPICE's J2000 and ECLIPJ2000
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
            covered = self._first - SLACK_SECONDS <= self.start <= self.end <= last + SLACK_SECONDS
            if odd or coefficients < 1 or not covered or not 0 < last - self._first < 4 * limit:
                raise ValueError("the records do not cover the span")
            # Mercury and Venus have no moons, so sit at their barycentres.
            self.is_zero = count == 1 and not self._records[0, 2:].any()

    def states(self, seconds: Floats) -> Floats:
        """The (6, n) states in the ICRF at n times that the segment covers."""
        if self.type in CHEBYSHEV_SERIES:
            states = self._chebyshev_states(seconds)
        else:
            states = spice.segment_states(self.path, self._reader, self._words, seconds)
        if not np.abs(states).max() < FARTHEST_KM:
            raise PorkchopError(f"{self.path.name} is a damaged SPK kernel; download it again.")
        frame = self._reader.frame
        if frame == ICRF_FRAME:
            return states
        if frame == ECLIPTIC_FRAME:
            return rotated(ECLIPTIC_TO_ICRF, states)
        return rotated(spice.rotation_to_icrf(self.path, frame), states)

    def _chebyshev_states(self, seconds: Floats) -> Floats:
        """jplephem maps the records. Its own sum, in NumPy, would be much of a grid's time."""
        from porkchop_kernels.chebyshev import chebyshev_states

        if not self._records.dtype.isnative:
            self._records = self._records.astype(np.float64)
            self._records.flags.writeable = False
        states, times = np.empty((6, len(seconds))), np.require(seconds, requirements=["C", "W"])
        series = CHEBYSHEV_SERIES[self.type]
        chebyshev_states(self._records, series, self._first, self._length, times, states)
        return states
