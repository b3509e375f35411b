"""Why a problem has no answer. Kernels return these codes and never raise."""

from enum import IntEnum


class Status(IntEnum):
    """Why a grid cell, or one problem in a batch, has no answer.

    The answer is NaN wherever the status is not ``OK``. Arrays hold the integer codes.

    Examples
    --------
    >>> Status(7).name
    'TOO_MANY_REVS'
    """

    OK = 0
    """There is an answer."""
    NO_FLIGHT_TIME = 1
    """The flight time is zero or negative: the arrival is not after the departure."""
    NOT_FINITE = 2
    """An input is NaN or infinite, or so extreme that the answer would be."""
    ZERO_POSITION = 3
    """A position is the centre of attraction itself."""
    SAME_POSITION = 4
    """The arc would end where it starts."""
    BAD_MU = 5
    """The gravitational parameter is zero or negative."""
    PLANE_UNDEFINED = 6
    """The positions are in line with the centre, and the normal does not pick a plane."""
    TOO_MANY_REVS = 7
    """The flight time is too short for that many revolutions."""
    NOT_CONVERGED = 8
    """The iteration did not reach its tolerance."""
    OUTSIDE_DOMAIN = 9
    """The method does not cover this problem."""


# Kernels use plain integers, which cross into Python far faster than enum members.
OK = int(Status.OK)
NO_FLIGHT_TIME = int(Status.NO_FLIGHT_TIME)
NOT_FINITE = int(Status.NOT_FINITE)
ZERO_POSITION = int(Status.ZERO_POSITION)
SAME_POSITION = int(Status.SAME_POSITION)
BAD_MU = int(Status.BAD_MU)
PLANE_UNDEFINED = int(Status.PLANE_UNDEFINED)
TOO_MANY_REVS = int(Status.TOO_MANY_REVS)
NOT_CONVERGED = int(Status.NOT_CONVERGED)
OUTSIDE_DOMAIN = int(Status.OUTSIDE_DOMAIN)
