"""Warn when a grid's dates were chosen for one question, and another's answer lies outside them."""

from dataclasses import dataclass, field, replace

import numpy as np

from porkchop.base.constants import DAY
from porkchop.base.dates import to_datetime
from porkchop.base.errors import Message, PorkchopError, arg, say
from porkchop.model.quantities import QUANTITIES, OwnQuantity
from porkchop.model.question import Question
from porkchop.model.request import Request
from porkchop.model.spans import Extent, Spacing, build_lattice, read_extent, spans_of
from porkchop.model.states import coverage
from porkchop.model.transfer import Transfer
from porkchop.search.flight_times import MOST_COLUMNS, choose_flight_times
from porkchop.search.framing import find_lobes
from porkchop.search.launch_period import LaunchPeriod, find_launch_period
from porkchop.search.minimise import Search
from porkchop.search.windows import long_search
from porkchop.text.values import duration_text, exact_text, format_date

WORTH_SAYING = 0.01  # Of the cost. A smaller gain may come only from a different step.


@dataclass(frozen=True)
class ChosenSpans:
    """Which spans were chosen for a grid's `question`: a `year`'s dates, or the `flight_times`."""

    question: Question
    year: int | None = None
    flight_times: bool = False
    notes: tuple[str, ...] = ()
    _found: dict[Question, Transfer | None] = field(default_factory=dict, compare=False)

    def applies(self, question: Question) -> bool:
        """Whether the spans might not suit this question."""
        chosen = bool(self.year or self.flight_times)
        return chosen and question != self.question and not question.tabulated

    def better_outside(self, search: Search, question: Question, lowest: float) -> Message | None:
        """A sentence on an answer outside the lattice, if one is clearly better than `lowest`."""
        if question not in self._found:
            self._found[question] = self._best_outside(search, question)
        if (best := self._found[question]) is None:
            return None
        objective, value = question.objective, best[question.objective.name]
        if objective.sign * value + WORTH_SAYING * abs(value) >= lowest:
            return None
        typed = objective.text if isinstance(objective, OwnQuantity) else ""
        known = typed or (objective.name in QUANTITIES and objective.name)
        asked = arg(question.verb, known) if known else Message("this as ", arg(question.verb))
        options = [asked] if objective != self.question.objective else []
        if question.limits != self.question.limits:
            options.append(say("these limits as {where}"))
        return say(
            "This grid's dates were chosen for another objective or other limits, and a better "
            "transfer lies outside them: {name} is {value} from {first} to {last}. Sweep again "
            "with {options}.",
            name=objective.name,
            value=exact_text(objective, value),
            first=format_date(best.depart),
            last=format_date(best.arrive),
            options=Message(options[0], *([" and ", options[1]] if options[1:] else [])),
        )

    def better_period(self, search: Search, question: Question, period: LaunchPeriod) -> str | None:
        """A sentence on a clearly better launch period, if the spans that we chose hide one."""
        if self.applies(question):
            lowest = search.best(question).cost.min()
            if sentence := self.better_outside(search, question, lowest):
                return sentence
        if not (self.year or self.flight_times) or not period["on_edge"].any() or not search.bodies:
            return None
        (depart, second), margin = spans_of(search.lattice), len(period) * DAY if self.year else 0.0
        ends = np.clip([depart.start - margin, depart.stop + margin], *coverage(search.bodies[0]))
        if self.flight_times:
            low, high = np.ceil([period["tof"].min() / 2, period["tof"].max() * 2])
            second = Extent("tof", low * DAY, high * DAY, step=DAY * (1 + high // MOST_COLUMNS))
        spans = Extent("depart", ends[0], ends[1], step=DAY), replace(second, chosen=True)
        lattice = build_lattice(search.bodies, *spans, Spacing(), stored=False)
        wider = Search(search.mission, lattice, search.bodies, search.threads, search.progress)
        try:
            better = find_launch_period(wider, question, len(period), period.arrival)
        except PorkchopError:
            return None
        gain = question.objective.sign * (period.worst - better.worst)
        if gain <= WORTH_SAYING * abs(period.worst):
            return None
        return (
            "This grid's dates were not chosen for such a long launch period. A better one, from "
            f"{format_date(better.opens)} to {format_date(better.closes)}, with flights of "
            f"{duration_text(better['tof'].min(), better['tof'].max())}, has a worst "
            f"{better.minimize} of {exact_text(question.objective, better.worst)}. Sweep those "
            "dates to see it."
        )

    def _best_outside(self, search: Search, question: Question) -> Transfer | None:
        if search.bodies is None:
            return None
        depart, second = spans_of(search.lattice)
        dates = self.year or tuple(to_datetime(search.lattice.depart[[0, -1]]))
        request = Request(search.mission, search.bodies, question, read_extent(dates, "depart"))
        request = replace(request, threads=search.threads, progress=search.progress, year=self.year)
        try:
            if self.year:
                lobes = find_lobes(replace(request, second=None if self.flight_times else second))
                wider, winner = lobes.search, lobes.winners.take([0])
            else:
                flights = choose_flight_times(request)
                if second.holds(flights.start) and second.holds(flights.stop):
                    return None
                wider = long_search(request, flights)
                winner = wider.best(question)
        except PorkchopError:
            return None
        if not winner.size:
            return None
        best = wider.columns(winner)
        leave, reach = best.starts[0, 0], best.ends[0, 0]
        other = reach - leave if second.name == "tof" else reach
        return None if depart.holds(leave) and second.holds(other) else Transfer(best)
