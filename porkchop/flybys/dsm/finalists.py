"""A whole search: its seasons, and then the best tour of each route and opportunity, made exact."""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from porkchop.base.aliases import Floats, Span
from porkchop.base.constants import DAY, YEAR
from porkchop.base.errors import Message, PorkchopError, refusal, say
from porkchop.base.executors import ExecutorLike, run_tasks
from porkchop.base.limits import Limit
from porkchop.base.memory import require_memory
from porkchop.base.progress import progress_bar
from porkchop.bodies.lookup import warn_if_old
from porkchop.bodies.protocol import Body
from porkchop.flybys.dsm.course import RouteProblem
from porkchop.flybys.dsm.flown import fly
from porkchop.flybys.dsm.plan import Calendar, Plan, Sketch
from porkchop.flybys.dsm.season import Season, best_of_each, same_opportunity
from porkchop.flybys.dsm.seeds import memory
from porkchop.flybys.itinerary import Tour
from porkchop.model.states import state_table

MOST_SEASONS = 2000
QUICK_ROUTES = 25  # Only this many routes are searched again, to find which limit left no tour.
TRIES = 3  # Of one route and opportunity, in case the best cannot be made exact.


def best_tours(
    plan: Plan,
    bodies: Sequence[Body],
    limits: Mapping[Limit, Message],
    threads: int | None = 1,
    progress: bool | None = False,
    executor: ExecutorLike = None,
) -> list[Tour]:
    """The best tour found of each route and launch opportunity, cheapest first.

    `limits` has the words that name each of the plan's.
    """
    _refuse_too_large(plan, bodies)
    search = functools.partial(
        _search, bodies=bodies, threads=threads, progress=progress, executor=executor
    )
    if not (found := search(plan)):
        raise _why_none(plan, limits, search)
    best = [fly(plan, bodies, sketch) for sketch in found]
    for place, body in enumerate(bodies):
        ends = [
            np.array([(hop.origin, hop.target) for hop in plan.routes[one.route]]) for one in found
        ]
        warn_if_old(
            body,
            np.concatenate(
                [one.times[:, ::2][own == place] for one, own in zip(found, ends, strict=True)]
            ),
        )
    return best


def _refuse_too_large(plan: Plan, bodies: Sequence[Body]) -> None:
    if plan.dates is not None:
        return
    state_table(bodies[0], np.array(plan.depart))  # Refuses launch dates that are not covered.
    seasons = (plan.depart[1] - plan.depart[0]) / _season_length(plan)
    if seasons > MOST_SEASONS:
        many = (
            "{depart} spans {count:,.0f} orbits of the origin, and at most {most:,} can be "
            "searched. Give a shorter span."
        )
        raise refusal(many, count=seasons, most=MOST_SEASONS)
    advice = "Lower {effort} or {max_duration}"
    advice += (
        ", or {max_flybys}, or give {via} fewer bodies."
        if plan.routes[1:]
        else ", or raise {step}."
    )
    require_memory(memory(plan, _season_length(plan)), "This search", say(advice))


def _why_none(
    plan: Plan, limits: Mapping[Limit, Message], search: Callable[[Plan], list[Sketch]]
) -> PorkchopError:
    """Take the limits away one at a time, last first, until there is a tour."""
    for count in reversed(range(len(plan.limits))):
        others = plan.limits[:count]
        looser = replace(
            plan, limits=others, effort=min(plan.effort, 0.3), routes=plan.routes[:QUICK_ROUTES]
        )
        if any(search(replace(looser, depart=span)) for span in seasons_of(plan)):
            removed = (
                "No tour was found: {limit} rules out the last one. Relax it, or widen the dates."
            )
            return refusal(removed, limit=limits[plan.limits[count]])
    if plan.mission.launcher and plan.mission.isp and not plan.mission.dsm:
        return refusal("No tour was found within the curve of {launcher}. Use a larger one.")
    if plan.dates is not None:
        return refusal(
            "No tour was found on these dates. Change a date, or leave out {revs} and {max_revs}."
        )
    return refusal(
        "No tour was found on dates that the bodies cover. Widen {depart} or the flight times, or "
        "leave out {max_revs}."
    )


def _search(
    plan: Plan,
    bodies: Sequence[Body],
    threads: int | None,
    progress: bool | None,
    executor: ExecutorLike,
) -> list[Sketch]:
    spans, exact = seasons_of(plan), list[Sketch]()
    one = len(spans) == 1
    work = (1, False) if executor else (threads, one and progress)
    seasons = (Season(plan, Calendar.of(plan, bodies, span), *work) for span in spans)
    with contextlib.ExitStack() as stack:
        advance = stack.enter_context(progress_bar("Searching", len(spans), not one and progress))
        done = ((season, season.search()) for season in seasons)
        if executor:
            done = stack.enter_context(
                contextlib.closing(run_tasks(Season.search, seasons, executor, 1))
            )
        for season, found in done:
            exact += _made_exact(season, bodies, found)
            advance()
    exact.sort(key=lambda sketch: (sketch.cost, sketch.route, sketch.launch))
    return best_of_each(plan, exact)


def seasons_of(plan: Plan) -> list[Span]:
    """The launch dates, in equal runs of about a year, or of an orbit if that is shorter."""
    (first, last), length = plan.depart, _season_length(plan)
    count = max(1, round((last - first) / length))
    grain = DAY if length > 10 * DAY else 1.0
    inner = first + grain * np.round((last - first) * np.arange(count) / count / grain)
    return list(itertools.pairwise([*inner.tolist(), last]))


def _season_length(plan: Plan) -> float:
    return YEAR if plan.mission.center == "sun" else min(plan.rings[0].period, YEAR)


def _made_exact(season: Season, bodies: Sequence[Body], found: list[Sketch]) -> Iterator[Sketch]:
    def state(place: int, seconds: float) -> Floats:
        return state_table(bodies[place], np.array([seconds]))[1:, 0]

    plan = season.plan
    for best in best_of_each(plan, found):
        rivals = (
            one for one in found if one.cost >= best.cost and same_opportunity(plan, best, one)
        )
        for sketch in itertools.islice(rivals, TRIES):
            if (
                exact := RouteProblem(plan, season.calendar, sketch).make_exact(sketch, state)
            ).cost < math.inf:
                yield exact
                break
