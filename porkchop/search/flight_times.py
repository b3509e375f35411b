"""Default flight times: the usual ones for two orbits, widened until they hold the best transfers.

Flights from very short to very long are solved in bands, each four times as long as the last. A
rough look rules out most bands, and a finer one says how much of the others is needed.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats, Span
from porkchop.base.constants import DAY, YEAR
from porkchop.model.lattice import Lattice
from porkchop.model.pair import Pair
from porkchop.model.request import Request
from porkchop.model.spans import Extent, round_step
from porkchop.model.states import coverage
from porkchop.search.minimise import Search, Winners
from porkchop.search.valleys import find_valleys
from porkchop.text.values import duration_text

BAND = 4
SHORTEST = BAND**-3  # Of the shortest usual flight: a day and a half from Earth to Mars.
MARGIN = 1.2  # A widened span reaches this many times beyond the flights that it must hold.
BORDER = 0.02  # Of the usual span. A best this near to its end is as good as on it.
MOST_ROWS = 20_000  # In a look. Satellites have too many orbits a month to follow them all.
MOST_COLUMNS = 3000  # In a widened span, whose step is otherwise the usual one.
STEPS_PER_FLIGHT = 100  # At least, in the shortest flight that a widened span must hold.


class Look(NamedTuple):
    """Departures in an orbit of the faster body, and flight times in a band.

    A cost within `doubt` of the lowest, as a share of it, might be the lowest on a finer lattice.
    """

    rows: int
    columns: int
    doubt: float


ROUGH, FINE = Look(60, 50, 0.25), Look(240, 200, 0.0)


class FlightTimes(NamedTuple):
    """The span to search, and a note if still longer flights would cost less."""

    extent: Extent
    notes: tuple[str, ...] = ()


def choose_flight_times(request: Request) -> FlightTimes:
    """The user's own second axis, or else flight times that answer the request's question."""
    request.refuse_staying()
    if request.second is not None:
        return FlightTimes(request.second)
    low, high = request.pair.flight_times()
    longest = request.pair.longest_flight()
    others = [*bands(request.pair), (longest, BAND * longest)]
    for look in (ROUGH, FINE):
        needed = _needed(request, others, look)
        if needed is None:  # Nothing was found, as narrow limits may cause on a rough lattice.
            needed = np.empty(0)
            continue
        others = [
            (a, b) for a, b in others if ((a <= needed * MARGIN) & (needed <= b * MARGIN)).any()
        ]
        if not len(needed):
            break
    notes = []
    if (needed > longest).any():
        limit = duration_text(longest / DAY, short=longest > 10 * YEAR)
        notes.append(f"Flights longer than {limit} cost still less, and were not searched.")
    needed = needed.clip(max=longest)
    step = Extent("tof", low, high).default_step
    first = max(min(low, needed.min(initial=math.inf) / MARGIN), SHORTEST * low)
    last = min(max(high, needed.max(initial=0.0) * MARGIN), longest)
    if (first, last) != (low, high):
        step = min(step, round_step(needed.min() / STEPS_PER_FLIGHT))
        step = max(step, round_step((last - first) / MOST_COLUMNS))
        # In whole steps, so that the usual flight times stay among the new ones.
        first = low - step * min(math.ceil((low - first) / step), math.ceil(low / step) - 1)
        last = high + step * math.ceil((last - high) / step)
    covered = coverage(request.bodies[1])[1] - request.depart.start
    return FlightTimes(
        Extent("tof", first, max(first, min(last, covered)), None, step, True), (*notes,)
    )


def bands(pair: Pair) -> list[Span]:
    """The spans of flight times, shorter and longer than the usual, that may be chosen."""
    (low, high), longest = pair.flight_times(), pair.longest_flight()
    short = [low * BAND**power for power in range(round(math.log(SHORTEST, BAND)), 1)]
    long = [high * BAND**power for power in range(math.ceil(math.log(longest / high, BAND)))]
    return [*pairwise(short), *pairwise([*long, longest])]


def _needed(request: Request, others: list[Span], look: Look) -> Floats | None:
    """The flight times, outside the usual span or at its ends, of transfers that must be held.

    Those are the best of all and of each opportunity. The best of another type counts if its cost
    is near, or if the usual span would cut it off at an end. None, if no transfer was found.
    """
    low, high = request.pair.flight_times()
    question, depart = request.question, _departures(request, look)
    solved = [(band, _search(request, depart, band, look)) for band in [(low, high), *others]]
    searches = [search for _, search in solved if search]
    if not searches:
        return None
    valleys = find_valleys(searches[0], question)
    found = [valleys.rows, *(s.best(question.each_type, s.each_row) for s in searches[1:])]
    tof = np.concatenate(
        [s.lattice.second_axis[w.column] for s, w in zip(searches, found, strict=True)]
    )
    if not len(tof):
        return None
    every = Winners.joined(found)._replace(column=np.arange(len(tof)))
    usual = (low <= tof) & (tof <= high)
    inside = np.abs(tof - (low + high) / 2) <= (0.5 - BORDER) * (high - low)
    cost = np.where(inside, every.cost, every.cost - look.doubt * np.abs(every.cost))
    # Flights past the longest that may be chosen must not hide the best of the others.
    kept = tof <= request.pair.longest_flight()
    needed = (
        [cost.argmin()] if cost[~kept].min(initial=np.inf) < cost[kept].min(initial=np.inf) else []
    )
    every = every._replace(cost=cost)
    for groups in (np.zeros_like(valleys.numbers), valleys.numbers):
        counted = kept & (groups[every.row] >= 0)
        winners, before = (every.take(each).lowest(groups) for each in (counted, counted & usual))
        best = np.full(len(groups), np.inf)
        np.minimum.at(best, groups[winners.row], winners.cost)
        best = best[groups[winners.row]]
        near = winners.cost <= best + (question.objective.near - 1) * np.abs(best)
        cut = before.take(~inside[before.column])
        key = lambda w, groups=groups: groups[w.row] + 1j * w.type  # noqa: E731
        needed += list(winners.column[near | np.isin(key(winners), key(cut))])
    chosen = np.array(needed, np.intp)
    return np.asarray(tof[chosen[~inside[chosen]]])


def _departures(request: Request, look: Look) -> Floats:
    span = request.depart
    count = look.rows * (span.stop - span.start) / request.pair.shorter_period
    count = min(max(math.ceil(count), look.rows // 4), MOST_ROWS)
    return (
        span.divided(count)
        if len(span.divided(count)) <= count
        else replace(span, points=None).divided(count)
    )


def _search(request: Request, depart: Floats, band: Span, look: Look) -> Search | None:
    """A band's lattice; None if the target has no states then."""
    step = (band[1] - band[0]) / look.columns
    if request.depart.points is None:  # In a simple ratio, the two steps share arrival dates.
        spacing = depart[1] - depart[0]
        step = spacing * 2.0 ** round(math.log2(step / spacing))
    tof = Extent("tof", *band).spaced(step)
    try:
        lattice = Lattice.of(
            request.bodies, depart, tof + (band[1] - tof[-1]) / 2, True, partial=True
        )
    except ValueError:
        return None
    return Search(
        request.mission, lattice, request.bodies, request.threads, request.progress and None
    )
