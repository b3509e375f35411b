"""What bodies from kernels and tables share: the dates that they cover, and their frame."""

import abc

import numpy as np

from porkchop.base.aliases import DateLike, Floats, Mask, Span
from porkchop.base.constants import ECLIPTIC_TO_ICRF
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import PorkchopError
from porkchop.text.printout import legible
from porkchop.text.values import format_date

INTERVALS_SHOWN = 4


class RangeError(PorkchopError):
    """A date that a kernel or table does not cover. `span` is its first and last datetime64."""

    span: tuple[np.datetime64, np.datetime64]


class BoundedBody(abc.ABC):
    """A body known over `coverage`, closed intervals of seconds past J2000, and nowhere else."""

    name: str
    center: str
    sources: tuple[str, ...]
    coverage: tuple[Span, ...]
    gm: float | None = None
    radius: float | None = None

    @abc.abstractmethod
    def icrf_states(self, seconds: Floats) -> Floats:
        """The (6, n) states from the centre, in the ICRF, at n times that are covered."""

    @property
    def span(self) -> tuple[np.datetime64, np.datetime64]:
        """The first and last dates covered."""
        return to_datetime(self.coverage[0][0]), to_datetime(self.coverage[-1][1])

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        """Position (km) and velocity (km/s) from the centre, each of shape `dates.shape + (3,)`.

        The frame is the J2000 ecliptic about the Sun, and the ICRF about anything else.

        >>> import porkchop as pc
        >>> r, v = pc.body("mars").state("2027-08-19")
        >>> r.shape
        (3,)
        """
        seconds = to_seconds(dates, "dates")
        states = rotated_to_frame(self.center, self.checked_states(seconds.ravel()))
        shape = (*seconds.shape, 3)
        return states[:3].T.reshape(shape), states[3:].T.reshape(shape)

    def checked_states(self, seconds: Floats) -> Floats:
        """`icrf_states`, or a `RangeError` if any time is not covered."""
        if not seconds.size:
            return np.empty((6, 0))
        earliest, latest = seconds.min(), seconds.max()
        if any(start <= earliest and latest <= end for start, end in self.coverage):
            return self.icrf_states(seconds)
        missed = seconds[~self.covers(seconds)]
        if missed.size:
            date = format_date(earliest if earliest < self.coverage[0][0] else missed.max())
            error = RangeError(
                f"{self.name} has no state on {date}: "
                f"the dates covered by {' and '.join(self.sources)} are {self.dates_covered()}. "
                "Choose dates in that range, or give a file that covers more."
            )
            error.span = self.span
            raise error
        return self.icrf_states(self._nearest_covered(seconds))

    def covers(self, seconds: Floats) -> Mask:
        """Which times are covered, to within the microsecond precision of dates."""
        slack = 1e-6 + 2 * np.abs(np.spacing(seconds))
        return np.asarray(np.abs(self._nearest_covered(seconds) - seconds) <= slack)

    def _nearest_covered(self, seconds: Floats) -> Floats:
        starts, ends = np.array(self.coverage).T
        index = np.searchsorted((ends[:-1] + starts[1:]) / 2, seconds)
        return np.asarray(np.clip(seconds, starts[index], ends[index]))

    def dates_covered(self) -> str:
        """The coverage in words, with only the first few intervals and the last."""
        parts = [f"{format_date(start)} to {format_date(end)}" for start, end in self.coverage]
        if len(parts) > INTERVALS_SHOWN:
            parts[INTERVALS_SHOWN - 1 : -1] = ["..."]
        return ", ".join(parts)

    def __repr__(self) -> str:
        return legible(
            f"<Body {self.name} about {self.center}, {self.dates_covered()}, "
            f"from {' and '.join(self.sources)}>"
        )


def rotated_to_frame(center: str, states: Floats) -> Floats:
    """ICRF states in the frame that goes with their centre: the ecliptic for the Sun."""
    return rotated(ECLIPTIC_TO_ICRF.T, states) if center == "sun" else states


def rotated(matrix: Floats, states: Floats) -> Floats:
    """Rotate (6, n) states or (3, n) vectors. Unlike BLAS, the rounding does not depend on n."""
    vectors = states.reshape(len(states) // 3, 3, -1)
    result = np.zeros_like(vectors)
    for row, column in zip(*np.nonzero(matrix), strict=True):
        result[:, row] += matrix[row, column] * vectors[:, column]
    return result.reshape(states.shape)
