"""A leg's default flight times: those of a direct transfer, and those that a flyby makes cheap."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from porkchop.base.aliases import Span
from porkchop.model.pair import FLYABLE, Pair
from porkchop.model.spans import ROUND_STEPS

# In Hohmann times. After a flyby, flight times stray further than a direct transfer's.
SHORTEST, LONGEST = 0.3, 2.5
# Among the outer planets a Hohmann time is decades, and a tour flies hyperbolas. So both ends are
# capped, in times to cover the outer body's distance at the innermost body's orbital speed. Voyager
# 2's legs took from about 0.75 (to Neptune) to 2.3 (to Jupiter).
SHORTEST_CROSSING, LONGEST_CROSSING = 0.5, 5.0
LONGEST_RETURN = 3.0  # In the body's years.


class LegTimes(NamedTuple):
    """Spans in seconds. `assisted` sets the step and the first date of the lattice, `direct` is
    looked at too, and a search may be widened up to `utmost`."""

    assisted: Span
    direct: Span
    utmost: Span


def leg_times(pairs: Sequence[Pair]) -> list[LegTimes]:
    """Those of each leg of a tour."""
    innermost = min(min(pair.origin.far, pair.target.far) for pair in pairs)
    times = []
    for pair in pairs:
        low, high = _assisted(pair, innermost)
        # With no revolution, the only return in less than a year is the body's own orbit.
        least = low if pair.mission.returns and not pair.mission.max_revs else 0.0
        most = max(high, min(pair.longest_flight(), FLYABLE[1]))
        times.append(LegTimes((low, high), pair.flight_times(), (least, most)))
    return times


def _assisted(pair: Pair, innermost: float) -> Span:
    mu, origin, target = pair.mission.mu, pair.origin, pair.target
    speed = math.sqrt(mu / innermost)
    axes = origin.near + target.near, origin.far + target.far
    quick, slow = (math.pi * math.sqrt((axis / 2) ** 3 / mu) for axis in axes)
    nearest, farthest = max(origin.near, target.near) / speed, max(origin.far, target.far) / speed
    low, high = min(SHORTEST * quick, SHORTEST_CROSSING * nearest), LONGEST * slow
    if pair.mission.center == "sun":
        # The cap spares inner planets, whose flights last up to two of the innermost's years.
        high = min(high, max(LONGEST_CROSSING * farthest, 2 * math.tau * innermost / speed))
    if pair.mission.returns:
        low, high = pair.shorter_period, LONGEST_RETURN * pair.shorter_period
    high += pair.mission.max_revs * min(2 * slow, high)
    grain = max(step for step in ROUND_STEPS if step <= max(low / 4, ROUND_STEPS[0]))
    return grain * round(low / grain), grain * math.ceil(high / grain)
