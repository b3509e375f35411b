"""From the best cost of each departure date to distinct launch opportunities.

The curve has many local minima: one for each lobe beside the 180-degree ridge, one a month from
the Moon's pull on Earth, and one wherever the span cuts a slope. But the geometry that makes an
opportunity cannot come round sooner than a known time, so a date opens one if nothing for much of
that time is cheaper. That alone would hide Mercury's poor opportunities behind the flanks of its
good ones, so the bottom of a narrower valley counts too, if it is the best of its synodic period,
or if that period would otherwise have none.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from porkchop.base.aliases import Floats

FLOOR = 0.25  # Of the least recurrence time: a bottom is the cheapest date so far either side.
APART = 0.6  # Of a recurrence time. Over a half, so that a shoulder midway between two is neither.
SKIPPED = 1.5  # Synodic periods. A gap this long between opportunities has room for another.

# A dip near an end of the span may be the mere flank of a valley beyond it. It counts if it is as
# deep as some whole opportunity, or among this share of the cheapest dates.
OPEN_SHARE = 0.25

# The Moon moves Earth by 12 m/s either way, nearly 2% of a low C3 from crest to trough. If the cost
# at an end of the span is this close to the best, the true best may well lie beyond.
RIPPLE = 0.02


class Recurrence(NamedTuple):
    """The least time between two opportunities, and the synodic period."""

    least: float
    synodic: float


@dataclass(frozen=True)
class Opportunity:
    """Indices of departure dates: a valley `start:stop`, from crest to crest, and its lowest."""

    start: int
    stop: int
    best: int
    on_edge: bool  # An end of the span cuts it, so that a better date may lie outside.


def find_opportunities(dates: Floats, cost: Floats, recurrence: Recurrence) -> list[Opportunity]:
    """The opportunities in order of date; none if no date is feasible.

    `dates` rise, in the unit of `recurrence`. `cost` is NaN or infinite where nothing is feasible.
    """
    cost = np.where(np.isnan(cost), np.inf, cost)
    dips = _dips(dates, cost, recurrence)
    if not dips:
        return []
    crests = [a + 1 + int(np.argmax(cost[a + 1 : b + 1])) for a, b in pairwise(dips)]
    bounds = [0, *crests, len(cost)]
    reach = FLOOR * recurrence.least
    whole = [cost[i] for i in dips if dates[0] + reach <= dates[i] <= dates[-1] - reach]
    ceiling = max([np.quantile(cost, OPEN_SHARE, method="lower"), *whole])
    found = []
    for (start, stop), best in zip(pairwise(bounds), dips, strict=True):
        ends = [end for end in (0, len(cost) - 1) if start <= end < stop]
        on_edge = any(cost[end] <= cost[best] + RIPPLE * abs(cost[best]) for end in ends)
        if cost[best] <= ceiling:
            found.append(Opportunity(start, stop, best, on_edge))
    return found


def recurrence_time(origin: Floats, target: Floats, mu: float) -> Recurrence:
    """In seconds, from the bodies' state tables.

    The least time is the synodic period, or the origin's own if shorter: a target on an eccentric
    or inclined orbit can offer a chance each time that the origin passes the same point.
    """
    own, other = _frequency(origin, mu), _frequency(target, mu)
    year, synodic = (1 / rate if rate else math.inf for rate in (own, abs(own - other)))
    return Recurrence(min(year, synodic), synodic)


def _frequency(states: Floats, mu: float) -> float:
    """Revolutions a second, by the vis-viva equation; zero on an open orbit."""
    r, v = np.linalg.norm(states[1:4], axis=0), np.linalg.norm(states[4:7], axis=0)
    known = (2 / r - v**2 / mu)[np.isfinite(r)]
    inverse_a = max(float(np.median(known)), 0.0) if len(known) else 0.0
    return math.sqrt(mu * inverse_a**3) / math.tau


def _dips(dates: Floats, cost: Floats, recurrence: Recurrence) -> list[int]:
    """The bottoms of the valleys; of equal dates, the first."""
    padded = np.concatenate([[np.inf], cost, [np.inf]])
    local = np.flatnonzero((cost < padded[:-2]) & (cost <= padded[2:]))
    bottoms = local[_lowest_within(FLOOR * recurrence.least, local, dates, cost)]
    wide = _lowest_within(APART * recurrence.least, bottoms, dates, cost)
    places = np.arange(len(bottoms))
    alone = _lowest_within(APART * recurrence.synodic, places, dates[bottoms], cost[bottoms])
    kept = wide | alone
    for a, b in pairwise(np.flatnonzero(kept)):
        if b - a > 1 and dates[bottoms[b]] - dates[bottoms[a]] > SKIPPED * recurrence.synodic:
            kept[a + 1 + cost[bottoms[a + 1 : b]].argmin()] = True
    return [int(index) for index in bottoms[kept]]


def _lowest_within(
    reach: float, tried: NDArray[np.intp], dates: Floats, cost: Floats
) -> NDArray[np.bool_]:
    """Which of the `tried` dates are the cheapest within `reach` either side."""
    starts = np.searchsorted(dates, dates[tried] - reach)
    stops = np.searchsorted(dates, dates[tried] + reach, side="right")
    lowest = [a + np.argmin(cost[a:b]) for a, b in zip(starts, stops, strict=True)]
    return np.equal(lowest, tried)
