"""The limits of a search. Each is honoured in the search itself, not by filtering its results."""

import math
from dataclasses import dataclass
from typing import Any, Self

from porkchop.base.constants import DAY
from porkchop.base.durations import duration_seconds
from porkchop.base.errors import PorkchopError
from porkchop.flybys.itinerary import Tour
from porkchop.flybys.route import amount

# What each limit bounds, in words, and its unit.
BOUNDED = {
    "max_c3": ("a C3", "km²/s²"),
    "max_vinf_arrive": ("an arrival speed", "km/s"),
    "max_flyby_dv": ("a flyby burn", "km/s"),
    "max_duration": ("a duration", "days"),
}


@dataclass(frozen=True)
class Limits:
    """Upper limits, in the units of `BOUNDED`; infinite where there is none."""

    max_c3: float = math.inf
    max_vinf_arrive: float = math.inf
    max_flyby_dv: float = math.inf
    max_duration: float = math.inf

    @classmethod
    def read(cls, **given: Any) -> Self:
        values = {}
        for name, value in given.items():
            if value is None:
                continue
            if name == "max_duration":
                days = duration_seconds(value, name) / DAY
                if days.ndim or not days > 0:
                    raise PorkchopError(f"{name} must be one positive time, not {value!r}.")
                values[name] = float(days)
            else:
                values[name] = amount(value, BOUNDED[name][1].replace("²", "2"), name)
        return cls(**values)

    def given(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if value < math.inf}

    def allow(self, tour: Tour) -> bool:
        return tour.feasible and all(bounded(tour, n) <= most for n, most in self.given().items())


def bounded(tour: Tour, limit: str) -> float:
    """The value that `limit` bounds."""
    if limit == "max_flyby_dv":
        return max((flyby.dv for flyby in tour.flybys), default=0.0)
    return float(getattr(tour, limit.removeprefix("max_")))
