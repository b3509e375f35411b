"""The limits of a search for tours. Each holds in the search itself, not by filtering results."""

import functools
from collections.abc import Iterable
from dataclasses import replace

from porkchop.base.errors import Message, arg, refusal, shown, suggestion
from porkchop.base.limits import Limit, read_limit, read_limits
from porkchop.base.quantity import Quantity
from porkchop.flybys.route import Route
from porkchop.model.mission import Options
from porkchop.model.quantities import DATES, QUANTITIES, Q, find_limited
from porkchop.text.values import limit_text

DURATION = Quantity("Duration", "days", "duration", name="duration", decimals=1)
FLYBY_DV = Quantity("Largest flyby burn", "km/s", "cost", name="flyby_dv")
AT_ENDS = {name: quantity for name, quantity in (QUANTITIES | DATES).items() if quantity.end}
SHORTHANDS: dict[str, Quantity] = {
    "max_c3": Q.c3,
    "max_vinf_arrive": Q.vinf_arrive,
    "max_flyby_dv": FLYBY_DV,
    "max_duration": DURATION,
}


def read_tour_limits(route: Route, options: Options) -> dict[Limit, Message]:
    """Those of the shorthands and of `where`, each with the words that name it as it was given."""
    limits = {}
    for name, quantity in SHORTHANDS.items():
        high = read_limit(replace(quantity, name=arg(name)), (None, options[name])).high
        if high is not None and high < 0:
            wrong = "{option} must be 0 or more, not {given}."
            raise refusal(wrong, option=arg(name), given=shown(options[name]))
        if high is not None:
            limits[Limit(quantity, None, high)] = arg(name, high if high % 1 else int(high))
    for limit in read_limits(options["where"], functools.partial(_find, route)):
        limits[limit] = Message(limit_text(limit))
    return limits


def on_leg(limits: Iterable[Limit], route: Route, leg: int) -> list[Limit]:
    """The limits that a leg must meet: the first has the launch's, and the last the arrival's."""
    legs = {"origin": 0, "target": len(route.passes)}
    at_ends = (limit for limit in limits if limit.name in AT_ENDS)
    return [limit for limit in at_ends if legs[str(AT_ENDS[limit.name].end)] == leg]


def on_whole(limits: Iterable[Limit], quantity: Quantity) -> list[Limit]:
    """The limits on `DURATION`, or those on `FLYBY_DV`."""
    return [limit for limit in limits if limit.name == quantity.name]


def _find(route: Route, name: str) -> Quantity:
    if name == DURATION.name:
        return DURATION
    if name in AT_ENDS:
        return find_limited(name, route.missions[0 if AT_ENDS[name].end == "origin" else -1])
    wrong = (
        "{where} cannot limit {name!r} in a search for tours.{hint} It takes the duration, or a "
        "quantity of the launch or the final arrival: {names}. See also {tof} and {max_flyby_dv}."
    )
    hint = "" if name in QUANTITIES else suggestion(str(name), [*AT_ENDS, DURATION.name])
    raise refusal(wrong, name=name, hint=hint, names=", ".join(AT_ENDS))
