"""The two ways in: a grid of transfers, and a single one."""

from typing import Any

import numpy as np

from porkchop.base.constants import DAY
from porkchop.base.errors import PorkchopError
from porkchop.base.threads import thread_count
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Mission, find_bodies, plan
from porkchop.model.pair import Pair
from porkchop.model.spans import Extent, build_lattice, read_extent, read_second_axis
from porkchop.model.transfer import Transfer
from porkchop.search.framing import frame_year, read_year
from porkchop.search.grid import Grid
from porkchop.text.values import display_name, format_date
from porkchop_kernels.status import Status


def sweep(
    origin: Any,
    target: Any,
    depart: Any,
    arrive: Any = None,
    tof: Any = None,
    *,
    step: Any = None,
    shape: Any = None,
    max_revs: int = 0,
    revs: int | None = None,
    branch: str | None = None,
    prograde: bool = True,
    parking: Any = None,
    capture: Any = None,
    entry_altitude: Any = None,
    center: Any = None,
    ephemeris: Any = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Grid:
    """Solve the transfer for every departure date and every arrival date or flight time.

    >>> import porkchop as pc
    >>> grid = pc.sweep("earth", "mars", 2026)
    >>> str(grid.best("c3").depart)[:10]
    '2026-10-31'

    origin, target: a name, a file, or a body such as an `Orbit`.
    depart: a span `(first, last)`, an array of dates, or a year, which frames its opportunity.
    arrive, tof: one of them, as a span or an array; flight times are in days. With neither, the
        flight times suit the two orbits.
    step: the spacing of spans, in days or as "6h", or a pair of them. Or give `shape`, the
        number of points along each. The default is a round step.
    max_revs: each cell holds its arc of lowest `dv_total` with up to so many revolutions. Or
        `revs` asks for exactly so many, and `branch` for "short-period" or "long-period".
    prograde: go round the same way as the origin.
    parking: the altitude in km of the circular orbit from which to depart.
    capture: the altitude of the orbit at arrival, a pair (periapsis, apoapsis), or "flyby".
        An end with no orbit costs its excess speed.
    entry_altitude: where `entry_speed` is taken; 125 km unless given.
    center, ephemeris: the central body, and SPK files to read in place of DE440.
    threads, progress: by default every core, and a bar on a terminal if the work is slow.
    """
    thread_count(threads)
    bodies = find_bodies(origin, target, center, ephemeris)
    mission = plan(
        *bodies,
        prograde=prograde,
        max_revs=max_revs,
        revs=revs,
        branch=branch,
        parking=parking,
        capture=capture,
        entry_altitude=entry_altitude,
        ephemeris=ephemeris,
    )
    second = read_second_axis(arrive, tof)
    year = read_year(depart)
    if year is not None:
        first, second = frame_year(mission, bodies, year, second)
    else:
        first = read_extent(depart, "depart")
        second = second or Extent("tof", *Pair.at(bodies, mission, first.start).flight_times())
    if mission.origin == mission.target:
        shortest = second.start - (0 if second.name == "tof" else first.stop)
        Pair.at(bodies, mission, first.start).refuse_staying(shortest)
    lattice = build_lattice(bodies, first, second, step, shape)
    return Grid(mission, lattice, bodies=bodies, threads=threads, progress=progress)


def transfer(
    origin: Any,
    target: Any,
    depart: Any,
    arrive: Any = None,
    tof: Any = None,
    *,
    max_revs: int = 0,
    revs: int | None = None,
    branch: str | None = None,
    prograde: bool = True,
    parking: Any = None,
    capture: Any = None,
    entry_altitude: Any = None,
    center: Any = None,
    ephemeris: Any = None,
) -> Transfer:
    """Solve one transfer, given its arrival date or flight time. The options are `sweep`'s.

    >>> import porkchop as pc
    >>> arc = pc.transfer("earth", "mars", "2020-07-30T11:50", "2021-02-18T20:48", parking=200)
    >>> round(arc.c3, 2), round(arc.dv_depart, 3)
    (14.57, 3.867)
    """
    bodies = find_bodies(origin, target, center, ephemeris)
    mission = plan(
        *bodies,
        prograde=prograde,
        max_revs=max_revs,
        revs=revs,
        branch=branch,
        parking=parking,
        capture=capture,
        entry_altitude=entry_altitude,
        ephemeris=ephemeris,
    )
    if read_year(depart) is not None:
        raise PorkchopError(f"depart must be a date, such as '{depart}-10-31'; sweep takes a year.")
    first, second = read_extent(depart, "depart"), read_second_axis(arrive, tof)
    if second is None:
        raise PorkchopError("A transfer needs arrive, a date, or tof, a flight time in days.")
    for extent in (first, second):
        if extent.start != extent.stop:
            raise PorkchopError(f"A transfer takes one value of {extent.name}; sweep takes many.")
    leave = first.start
    reach = second.start + (leave if second.name == "tof" else 0)
    if reach <= leave:
        raise PorkchopError(
            f"The arrival, {format_date(np.float64(reach))}, must be after the departure, "
            f"{first.text(leave)}."
        )
    lattice = Lattice.by_arrival(bodies, np.array([leave]), np.array([reach]))
    arc = Transfer(mission, lattice.origins, lattice.targets, bodies)
    if arc.status != Status.OK:
        raise PorkchopError(_why_not(arc.status, mission, lattice))
    return arc


def _why_not(status: Status, mission: Mission, lattice: Lattice) -> str:
    start, end = lattice.origins[:, 0], lattice.targets[:, 0]
    if status == Status.TOO_MANY_REVS:
        from porkchop_kernels.lambert.solver import least_time, most_revs

        r1, r2, normal = tuple(start[1:4]), tuple(end[1:4]), tuple(np.cross(start[1:4], start[4:]))
        most, _ = most_revs(r1, r2, end[0] - start[0], mission.mu, mission.prograde, normal)
        least, _ = least_time(r1, r2, mission.mu, mission.rules.min_revs, mission.prograde, normal)
        return (
            f"revs={mission.revs} needs {least / DAY:.6g} days between these positions, and the "
            f"flight takes {(end[0] - start[0]) / DAY:.6g}: the most that it allows is {most}."
        )
    cause = {
        Status.SAME_POSITION: "the arc would end where it starts",
        Status.ZERO_POSITION: f"one end is at the centre of {display_name(mission.center)}",
        Status.PLANE_UNDEFINED: "the ends are in line with the centre, which leaves no plane",
    }.get(status, f"the solver's status is {status.name}")
    return f"There is no transfer from {mission.title} on these dates: {cause}. Move a date."
