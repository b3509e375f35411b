"""The arguments of a search, each read once."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from porkchop.base.errors import refusal
from porkchop.base.limits import read_month, read_year
from porkchop.base.threads import thread_count
from porkchop.model.assign import assigned
from porkchop.model.mission import Bodies, Mission, Options, find_ends, read_mission
from porkchop.model.pair import Pair
from porkchop.model.question import Question
from porkchop.model.spans import Extent, Spacing, read_extent


@dataclass(frozen=True)
class Request:
    """The mission, the objective and limits, and the dates of one search.

    `second` is the arrival dates or the flight times, or None to have them chosen. `year` is set
    if `depart` was one bare year. A moon has an opportunity in each orbit, so for a lunar
    transfer a year or a month stands for the `whole` span of its days.
    """

    mission: Mission
    bodies: Bodies
    question: Question
    depart: Extent
    second: Extent | None = None
    year: int | None = None
    spacing: Spacing = Spacing()  # noqa: RUF009
    threads: int | None = None
    progress: bool | None = None
    whole: bool = False

    @classmethod
    def read(cls, options: Options) -> Self:
        """From the `locals()` of a public call. What the call does not take has its default."""
        thread_count(options.get("threads"))
        (origin, target), options = find_ends(options)
        mission = read_mission(origin, target, options)
        mission = assigned(mission, options.get("assign"))
        question = Question.read(mission, *map(options.get, ("minimize", "where", "maximize")))
        mission = question.applied_to(mission)
        year, month = read_year(options["depart"]), mission.lunar and read_month(options["depart"])
        depart = read_extent(month or options["depart"], "depart")
        given = [name for name in ("arrive", "tof") if options.get(name) is not None]
        if len(given) > 1:
            raise refusal("Give {arrive} or {tof}, not both: one determines the other.")
        second = read_extent(options[given[0]], given[0]) if given else None
        spacing = Spacing.read(options.get("step"), options.get("shape"))
        work = options.get("threads"), options.get("progress")
        request = cls(mission, (origin, target), question, depart, second, year, spacing, *work)
        if not mission.lunar:
            return request
        request.pair.refuse_unreachable()
        return replace(request, year=None, whole=bool(year or month))

    @cached_property
    def pair(self) -> Pair:
        return Pair.at(self.bodies, self.mission, self.depart.start)
