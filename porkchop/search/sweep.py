"""`sweep`: the transfer for every pair of dates."""

from porkchop.base.aliases import (
    Altitudes,
    Amount,
    Branch,
    Capture,
    DateLike,
    Definitions,
    DurationLike,
    LauncherLike,
    Objective,
    Shape,
    Step,
    Where,
)
from porkchop.bodies.lookup import BodyLike, EphemerisLike
from porkchop.bodies.protocol import Body
from porkchop.model.request import Request
from porkchop.model.spans import build_lattice
from porkchop.model.states import warn_of_old_elements
from porkchop.search.framing import choose_frame
from porkchop.search.grid import Grid
from porkchop.search.outside import Chosen


def sweep(
    origin: BodyLike,
    target: BodyLike,
    depart: DateLike,
    arrive: DateLike | None = None,
    tof: DurationLike | None = None,
    *,
    step: Step | None = None,
    shape: Shape | None = None,
    minimize: Objective | None = None,
    maximize: Objective | None = None,
    assign: Definitions | None = None,
    where: Where | None = None,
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
    threads: int | None = None,
    progress: bool | None = None,
) -> Grid:
    """Solve the transfer for every departure date and every arrival date or flight time.

    >>> import porkchop as pc
    >>> grid = pc.sweep("earth", "mars", 2026)
    >>> str(grid.best("c3").depart)[:10]
    '2026-10-31'

    origin, target: a name, a file, or a body such as an `Orbit`.
    depart: a span `(first, last)` of dates or years, an array of dates, or one year, which frames
        its opportunity.
    arrive, tof: one of them, as a span or an array; flight times are in days. With neither, the
        flight times are chosen to hold the best transfers.
    step: the spacing of spans, in days or as "6h", or a pair of them. Or give `shape`, the
        number of points along each. The default is a round step.
    minimize: what the frame is chosen for, and what `best` then takes: by default C3 about the Sun
        if there are no burns, and otherwise `dv_total`. It is a quantity's name, a formula such as
        "dv_total + tof / 500", or a function. Or `maximize` asks for the highest.
    assign: more quantities, by name, from formulas or functions as for `Grid.assign`.
    where: limits as for `Grid.where`, such as `{"dla": (-28.5, 28.5)}`. The frame suits them too.
    max_revs: allow arcs of up to so many revolutions. Or `revs` asks for exactly so many, and
        `branch` for "short-period" or "long-period".
    prograde: go round the same way as the origin.
    dsm: allow one deep-space manoeuvre, placed and sized for the lowest `dv_total`.
    parking: the altitude in km of the orbit from which to depart, or a pair (periapsis, apoapsis).
    capture: the altitude of the orbit at arrival, a pair (periapsis, apoapsis), or "flyby".
        An end with no orbit costs its excess speed.
    entry_altitude: where `entry_speed` is taken; 125 km unless given.
    inclination: between a planet and its own moon, that of the arc to the planet's equator, in
        degrees. By default the arc lies in the plane of the moon's orbit.
    launcher: a name that `porkchop launchers` lists, or a file or arrays of C3 and mass. It gives
        `launch_mass`, which becomes the objective.
    isp: the craft's specific impulse in seconds. It gives `delivered_mass`, the objective then.
    center, ephemeris: the central body, and SPK files to read in place of DE440. If one end goes
        round the other, that one is the centre unless another is given.
    threads, progress: by default every core, and a bar on a terminal if the work is slow.
    """
    request = Request.read(locals())
    first, second = choose_frame(request)
    lattice = build_lattice(request.bodies, first, second, request.spacing)
    warn_of_old_elements(request.bodies, lattice.origins, lattice.targets)
    chosen = Chosen(request.question, request.year, request.second is None, second.notes)
    mission, bodies, question = request.mission, request.bodies, request.question
    grid = Grid(
        mission, lattice, None, bodies, question, chosen, threads=threads, progress=progress
    )
    return grid.where() if where else grid
