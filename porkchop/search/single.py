"""`transfer`: one arc, on given dates."""

from __future__ import annotations

import numpy as np

from porkchop.base.aliases import (
    Altitudes,
    Amount,
    Branch,
    Capture,
    Definitions,
    Duration,
    Floats,
    LauncherLike,
    Objective,
    OneDate,
)
from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError, arg, refusal, say
from porkchop.base.limits import read_year
from porkchop.bodies.lookup import BodyLike, EphemerisLike
from porkchop.bodies.protocol import Body
from porkchop.model.cellwise import angle_between
from porkchop.model.mission import Mission
from porkchop.model.question import CLEAR, choose
from porkchop.model.request import Request
from porkchop.model.states import state_table, warn_of_old_elements
from porkchop.model.transfer import Transfer, transfer_between
from porkchop.text.values import display_name, format_date
from porkchop_kernels.status import Status


def transfer(
    origin: BodyLike,
    target: BodyLike,
    depart: OneDate,
    arrive: OneDate | None = None,
    tof: Duration | None = None,
    *,
    minimize: Objective | None = None,
    maximize: Objective | None = None,
    assign: Definitions | None = None,
    max_revs: int = 0,
    revs: int | None = None,
    branch: Branch | None = None,
    prograde: bool = True,
    dsm: bool = False,
    parking: Altitudes | None = None,
    capture: Capture | None = None,
    entry_altitude: Amount | None = None,
    inclination: Amount | None = None,
    launcher: LauncherLike | None = None,
    isp: Amount | None = None,
    center: str | int | Body | None = None,
    ephemeris: EphemerisLike = None,
) -> Transfer:
    """Solve one transfer, given its arrival date or flight time.

    Parameters
    ----------
    origin, target
        The bodies to leave and to reach, as in ``sweep``.
    depart
        The departure date, in TDB unless it names a time zone or scale.
    arrive
        The arrival date. Give `arrive` or `tof`, not both.
    tof
        The flight time, in days or as text such as ``"6h"``.
    minimize, maximize
        The quantity, formula or function that chooses among the solutions, if several are allowed.
        The default is the lowest ``dv_total``, or the highest mass with a `launcher`.
    max_revs, revs, branch, prograde, dsm, inclination
        The solutions that are allowed, as in ``sweep``.
    parking, capture, entry_altitude, launcher, isp
        The orbits at the two ends, and the masses, as in ``sweep``.
    assign, center, ephemeris
        As in ``sweep``.

    Returns
    -------
    Transfer
        The transfer, with each quantity as an attribute.

    Raises
    ------
    PorkchopError
        If an argument is not valid, or there is no transfer on these dates. Where ``sweep`` would
        leave a NaN, this error says why.

    Examples
    --------
    >>> import porkchop as pc
    >>> arc = pc.transfer("earth", "mars", "2020-07-30T11:50", "2021-02-18T20:48", parking=200)
    >>> round(arc.c3, 2), round(arc.dv_depart, 3)
    (14.57, 3.867)
    """
    request = Request.read(locals())
    first, second, bodies = request.depart, request.second, request.bodies
    for name, date in {"depart": depart, "arrive": arrive}.items():
        if year := read_year(date):
            dated = (
                "{axis} must be a date, such as '{year}-10-31'. To search a whole year, use sweep."
            )
            raise refusal(dated, axis=arg(name), year=year)
    if second is None:
        raise refusal("A transfer needs {arrive}, a date, or {tof}, a flight time in days.")
    for extent in (first, second):
        if extent.start != extent.stop:
            many = "A transfer takes one value of {axis}. For several values, use sweep."
            raise refusal(many, axis=arg(extent.name))
    leave = first.start
    reach = second.start + (leave if second.name == "tof" else 0)
    if reach <= leave:
        raise PorkchopError(
            f"The arrival, {format_date(reach)}, must be after the departure, {format_date(leave)}."
        )
    start, end = map(state_table, bodies, np.array([[leave], [reach]]))
    warn_of_old_elements(bodies, start, end)
    arc = transfer_between(request.mission, bodies, start, end)
    if arc.status != Status.OK:
        raise PorkchopError(_why_not(arc.status, request.mission, start[:, 0], end[:, 0]))
    asked = any(each is not None for each in (minimize, maximize, launcher))
    if asked and len(request.mission.solutions) > 1:
        cells = choose(arc.data.cells, request.question.objective, (), [CLEAR])
        paths = cells.paths[..., 0] if dsm else None
        return transfer_between(
            cells.mission, bodies, start, end, None, cells.solutions.item(), paths
        )
    return arc


def _why_not(status: Status, mission: Mission, start: Floats, end: Floats) -> str:
    if mission.lunar:
        return _why_not_lunar(status, mission, start if mission.planet_end == "target" else end)
    if status == Status.TOO_MANY_REVS:
        from porkchop_kernels.lambert.solver import least_time, most_revs

        r1, r2, normal = tuple(start[1:4]), tuple(end[1:4]), tuple(np.cross(start[1:4], start[4:]))
        most, _ = most_revs(r1, r2, end[0] - start[0], mission.mu, mission.prograde, normal)
        least, _ = least_time(r1, r2, mission.mu, mission.rules.min_revs, mission.prograde, normal)
        short = (
            "{revs} needs {least:.6g} days between these positions, but the flight takes "
            "{days:.6g} days. Give a longer flight, or lower the number of revolutions to {most}."
        )
        revs, days = arg("revs", mission.revs), (end[0] - start[0]) / DAY
        return say(short, revs=revs, least=least / DAY, days=days, most=most)
    cause = {
        Status.SAME_POSITION: "the arc would end where it starts",
        Status.ZERO_POSITION: f"one end is at the centre of {display_name(mission.center)}",
        Status.PLANE_UNDEFINED: "the ends are in line with the centre, so the plane is undefined",
    }.get(status, f"the solver's status is {status.name}")
    return (
        f"There is no transfer from {mission.title} on these dates: {cause}. Change one of the "
        "dates."
    )


def _why_not_lunar(status: Status, mission: Mission, moon: Floats) -> str:
    name = display_name(mission.origin if mission.planet_end == "target" else mission.target)
    if status == Status.TOO_MANY_REVS:
        short = "The flight is too short for {revs}. Give a longer one, or fewer revolutions."
        return say(short, revs=arg("revs", mission.revs))
    if status == Status.PLANE_UNDEFINED and mission.inclination is not None:
        pole = mission.constants("center", "").pole.axes(moon[0])[2]
        steep = (
            "{name} is {angle:.2f} degrees from the equator on {date}, so a transfer with {given} "
            "cannot reach it. Give a higher inclination, or change the dates."
        )
        angle = abs(90 - float(angle_between(moon[1:4], pole)))
        given = arg("inclination", mission.inclination)
        return say(steep, name=name, angle=angle, date=format_date(moon[0]), given=given)
    cause = (
        "is below the periapsis"
        if status == Status.OUTSIDE_DOMAIN
        else "has no defined orbital plane"
    )
    return f"{name} {cause} on {format_date(moon[0])}, so there is no transfer. Change the dates."
