"""Default flight times: the usual ones for two orbits, widened to include the best transfers.

Flights from very short to very long are solved in bands, each four times as long as the last. A
coarse search rules out most bands, and a finer one finds how much of the others is needed.
"""

import math
from dataclasses import replace
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from porkchop.base.aliases import Floats, Indices, Mask, Span
from porkchop.base.constants import DAY, YEAR
from porkchop.model.lattice import Lattice
from porkchop.model.pair import Pair
from porkchop.model.request import Request
from porkchop.model.spans import Extent, round_step
from porkchop.model.states import coverage
from porkchop.search.minimise import Search
from porkchop.search.opportunities import (
    Valleys,
    find_valleys,
    opportunities_of,
)
from porkchop.search.winners import Winners, lowest_in_group
from porkchop.text.values import duration_text

BAND = 4
SHORT_BANDS = 3  # From Earth to Mars they reach down to a day and a half.
MARGIN = 1.2  # A widened span goes this many times beyond the flights that it must include.
BORDER = 0.04  # Of half the usual span. A best transfer this near an end counts as on it.
FAR = 3.0  # No span is widened for a type that costs more than this times the best, as a speed.
MOST_ORBITS = 40  # A trial search of a longer span gets only as many rows as this many orbits.
SATELLITE_ORBITS = 2  # Satellites make too many orbits to search, and all are much alike.
MOST_COLUMNS = 3000  # In the chosen span. It keeps the usual step if that is fine enough.
STEPS_PER_FLIGHT = 100  # At least, in the shortest flight that must be included.


class Trial(NamedTuple):
    """The size of a trial search: departures per orbit of the faster body, and flights per band.

    A cost within `doubt` of the lowest, as a share of it, might be the lowest on a finer lattice.
    """

    rows: int
    columns: int
    doubt: float


ROUGH, FINE = Trial(60, 50, 0.25), Trial(120, 150, 0.0)


def choose_flight_times(request: Request) -> Extent:
    """The user's own second axis, or else flight times that answer the request's question."""
    if request.mission.returns:
        second = request.second or Extent("tof", *request.pair.flight_times())
        latest = 0.0 if second.name == "tof" else request.depart.stop
        request.pair.refuse_staying(second.start - latest)
    if request.second is not None:
        return request.second
    for limit in request.question.limits:
        if limit.name in ("tof", "arrive") and (limit.among or limit.low == limit.high):
            points = np.array(limit.among or [limit.low]) * (DAY if limit.name == "tof" else 1)
            return Extent(limit.name, points[0], points[-1], points)
    longest = request.pair.longest_flight()
    others = [*bands(request.pair), (longest, BAND * longest)]
    needed = _needed(request, others, ROUGH)
    if not len(needed):  # Narrow limits may leave nothing on a rough lattice.
        needed = _needed(request, others, FINE)
    elif _off_centre(request.pair, needed).max() > 1 - BORDER:
        near = [np.any((a / MARGIN <= needed) & (needed <= b * MARGIN)) for a, b in others]
        needed = _needed(request, list(compress(others, near)), FINE)
    notes = (longer_flights(longest),) if (needed >= (1 - BORDER) * longest).any() else ()
    return replace(_widened(request, needed.clip(max=longest)), notes=notes)


def longer_flights(longest: float) -> str:
    limit = duration_text(longest / DAY, short=longest > 10 * YEAR)
    return f"Flights longer than {limit} were not searched, and may cost even less."


def bands(pair: Pair) -> list[Span]:
    """The spans of flight times, shorter and longer than the usual, that may be chosen."""
    (low, high), longest = pair.flight_times(), pair.longest_flight()
    short = [low * BAND**power for power in range(-SHORT_BANDS, 1)]
    long = [high * BAND**power for power in range(math.ceil(math.log(longest / high, BAND)))]
    return [*pairwise(short), *pairwise([*long, longest])]


def _widened(request: Request, needed: Floats) -> Extent:
    """The usual span, and whole steps more if they are needed, as far as the target has states."""
    low, high = request.pair.flight_times()
    outer = needed[_off_centre(request.pair, needed) > 1 - BORDER]
    first = min(low, outer.min(initial=math.inf) / MARGIN)
    last = min(max(high, outer.max(initial=0.0) * MARGIN), request.pair.longest_flight())
    fine = round_step(needed.min(initial=math.inf) / STEPS_PER_FLIGHT)
    step = min(Extent("tof", low, high).default_step, fine)
    # A distant comet's usual span may be too long for so fine a step, so its end is cut off.
    columns = (len(outer) and (request.spacing.shape or (0, 0))[1]) or MOST_COLUMNS
    last = min(last, max(first + columns * step, needed.max(initial=0.0) * MARGIN))
    # Allowing revolutions must not take away the flight times of the direct arcs.
    direct = replace(request.pair, mission=replace(request.mission, max_revs=0)).flight_times()
    step = min(step, Extent("tof", *direct).default_step)
    step = max(step, round_step((last - first) / MOST_COLUMNS))
    first = low - step * min(math.ceil((low - first) / step), math.ceil(low / step) - 1)
    last = high + step * math.ceil((last - high) / step)
    earliest, latest = coverage(request.bodies[1])
    if request.depart.stop + last < earliest or latest < request.depart.start + first:
        return Extent("tof", first, last, step=step)  # The search will name the missing dates.
    return Extent("tof", first, min(last, latest - request.depart.start), step=step, chosen=True)


def _needed(request: Request, others: list[Span], trial: Trial) -> Floats:
    """The flight times of the transfers to include, from the usual band and the `others`."""
    question, spans = request.question, [request.pair.flight_times(), *others]
    searches = list(filter(None, (_search(request, band, trial) for band in spans)))
    if not searches:
        return np.empty(0)
    lattice, valleys = searches[0].lattice, find_valleys(searches[0], question)
    # If the usual flight times are ruled out, they cannot show where the opportunities are.
    ruled_out = not valleys.rows.size or any(limit.name == "tof" for limit in question.limits)
    groups = searches[0].each_row if ruled_out else valleys.numbers + 1
    found = [searches[0].guard(question.each_type, valleys.rows, groups)]
    found += [search.best(question.each_type, groups) for search in searches[1:]]
    axes = (search.lattice.second_axis for search in searches)
    tof = np.concatenate([axis[best.column] for axis, best in zip(axes, found, strict=True)])
    if not len(tof):
        return tof
    arcs = Winners.joined(found)
    hope = arcs.cost - trial.doubt * np.abs(arcs.cost)
    # Flights past the longest that may be chosen must not hide the best of the others.
    past = tof > request.pair.longest_flight()
    needed = past & (hope <= arcs.cost.min())
    arcs = arcs._replace(cost=np.where(past, np.inf, arcs.cost))
    if ruled_out:
        whole = opportunities_of(lattice, arcs.curve(len(lattice.rows)), request.mission.mu)
        valleys = Valleys(lattice, whole, arcs)
    for group in (np.zeros_like(arcs.row), valleys.numbers[arcs.row]):  # All, then by opportunity.
        needed |= ~past & (group >= 0) & _worth_holding(request, arcs, tof, hope, group)
    return np.compress(needed, tof)


def _worth_holding(
    request: Request, arcs: Winners, tof: Floats, hope: Floats, group: Indices
) -> Mask:
    """Which arcs might be the best of their group, if their costs fell to `hope`.

    The best of another type counts if its cost is near, or if the usual span cuts it off at an end.
    """
    objective, off_centre = request.question.objective, _off_centre(request.pair, tof)
    lobe, best = group * (arcs.type.max() + 1) + arcs.type, lowest_in_group(arcs.cost, group)
    near = hope <= best + (objective.near - 1) * np.abs(best)
    far = hope > best + (FAR ** (1 + objective.squared) - 1) * np.abs(best)
    usual = off_centre <= 1
    best_usual = usual & (arcs.cost == lowest_in_group(np.where(usual, arcs.cost, np.inf), lobe))
    cut = np.isin(lobe, lobe[best_usual & (off_centre > 1 - BORDER)])
    return (hope <= lowest_in_group(arcs.cost, lobe)) & (near | (cut & ~far))


def _off_centre(pair: Pair, tof: Floats) -> Floats:
    """0 in the middle of the usual span, and 1 at its ends."""
    low, high = pair.flight_times()
    return np.abs(2 * tof - low - high) / (high - low)


def _search(request: Request, band: Span, trial: Trial) -> Search | None:
    """A band's lattice; None if it cannot be read."""
    stride = request.mission.stride
    trial = trial._replace(rows=trial.rows // stride, columns=trial.columns // stride)
    span, step = request.depart, (band[1] - band[0]) / trial.columns
    rows = trial.rows * (span.stop - span.start) / request.pair.shorter_period
    most = trial.rows * (MOST_ORBITS if request.mission.center == "sun" else SATELLITE_ORBITS)
    rows = min(max(math.ceil(rows), trial.rows // 4), most)
    depart = np.linspace(span.start, span.stop, rows)
    if span.points is not None and len(span.points) <= rows:
        depart = span.points
    else:  # In a simple ratio, the two steps share arrival dates.
        step = (depart[1] - depart[0]) * 2.0 ** round(math.log2(step / (depart[1] - depart[0])))
    tof = Extent("tof", *band).spaced(step)
    try:
        lattice = Lattice.of(request.bodies, depart, tof + (band[1] - tof[-1]) / 2, True, True)
    except ValueError:  # A gap in a kernel, or a user's body that ends without saying where.
        return None
    progress = request.progress and None
    return Search(request.mission, lattice, request.bodies, request.threads, progress)
