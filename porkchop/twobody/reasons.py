"""Why a Lambert problem has no answer, in words."""

from porkchop.twobody.arguments import OVERFLOW
from porkchop_kernels.classical.geometry import LEAST_SIDE, LEAST_TIME
from porkchop_kernels.status import Status as Status  # The package exports it from here.

_REASONS = {
    Status.ZERO_POSITION: (
        "One of r1 and r2 is so much shorter than the other that it counts as the centre; "
        "check that they are in the same unit."
    ),
    Status.SAME_POSITION: (
        "r1 and r2 are the same position, so they do not define one orbit; move one of them."
    ),
    Status.PLANE_UNDEFINED: (
        "r1 and r2 are in line with the centre, and normal lies along that line too, so the plane "
        "is undefined; give a normal that is perpendicular to that line, such as r1 x v1."
    ),
}

_DOMAINS = {
    "lagrange": "ellipses (tof above the parabolic time) with revs=0",
    "gedeon": "every conic",
    "gauss": "transfer angles under 179.9 degrees with revs=0",
    "shooting": "transfer angles from 0.01 to 359.99 degrees with revs=0",
}


def reason(status: int, method: str | None = None) -> str:
    """The message for a failure that checking each argument separately cannot detect."""
    if status == Status.OUTSIDE_DOMAIN and method in _DOMAINS:
        return (
            f"This problem is outside the domain of method={method!r}, which covers "
            f"{_DOMAINS[method]}, with ratios of lengths up to {1 / LEAST_SIDE:g} and of times up "
            f"to {1 / LEAST_TIME:g}. Leave method out to use the default solver."
        )
    if status == Status.NOT_CONVERGED:
        advice = (
            "leave method out to use the default solver"
            if method
            else "check the units of tof and mu"
        )
        return f"The {method or 'Lambert'} iteration did not converge on this problem; {advice}."
    return _REASONS.get(Status(status), OVERFLOW)
