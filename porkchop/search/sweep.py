"""`sweep`: the transfer for every pair of dates."""

from __future__ import annotations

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
from porkchop.model.states import warn_of_old_elements
from porkchop.search.framing import choose_frame
from porkchop.search.grid import Grid
from porkchop.search.outside import ChosenSpans
from porkchop.search.steps import resolving_lattice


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

    Parameters
    ----------
    origin, target
        The bodies to leave and to reach. Each is a name, a NAIF id, a file, an ``Orbit`` or any
        other body.
    depart
        The departure dates, in TDB unless they name a time zone or scale. Give one of:

        - a span ``(first, last)`` as a tuple or list of two, with both ends included. A year as an
          end stands for all its days, as in ``(2026, 2027)``;
        - the dates themselves, in increasing order, as an array, an astropy ``Time``, a pandas
          index or a longer list;
        - one date;
        - one year. The dates are then chosen to show that year's launch opportunity.
    arrive
        The arrival dates, as a span, an array or one date. Give `arrive` or `tof`, not both.
    tof
        The flight times, as a span, an array or one value, in days or as text such as ``"6h"``.
        Without `arrive` and `tof`, they are chosen to include the best transfers.
    step
        The spacing of a span, in days or as text such as ``"6h"``. A pair sets the two axes
        separately, and None in it keeps that axis's default. The default is a round step that gives
        up to about 600 points, and whole days if the span has 100 days or more. It is shorter if
        a body needs that for 16 points in each orbit. A step that gives fewer than 4 causes a
        warning.
    shape
        The number of points on each axis, in place of `step`. It is one number or a pair
        ``(rows, columns)``. The points are evenly spaced and include both ends.
    minimize, maximize
        The objective, which is the quantity to make lowest or highest. Give only one of them: a
        quantity's name, a formula such as ``"dv_total + tof / 500"``, or a function. Dates that you
        leave out are chosen for it, and the grid's ``best``, ``launch_period`` and ``plot`` use it.
        The default is the highest mass with a `launcher`; the lowest ``c3`` about the Sun without
        `parking`, `capture` or `dsm`; and otherwise the lowest ``dv_total``.
    assign
        Quantities of your own, as a dict from names to formulas or functions. See ``Grid.assign``.
    where
        Limits, as a dict such as ``{"dla": (-28.5, 28.5)}``. See ``Grid.where``. Dates that you
        leave out are chosen for these limits too.
    max_revs
        Allow every solution with up to this many whole revolutions. The default is 0, and the most
        is 10,000.
    revs
        Allow only solutions with exactly this many whole revolutions, in place of `max_revs`.
    branch
        Allow only the ``"short-period"`` or the ``"long-period"`` solution of each number of
        revolutions. By default both are allowed.
    prograde
        True, the default, goes round the central body in the same direction as the origin. False
        goes the other way.
    dsm
        True allows one deep-space manoeuvre, whose time and size give the lowest ``dv_total``. It
        is not available between a planet and its own moon.
    parking
        The orbit to depart from, in km above the equatorial radius. It is the altitude of a
        circular orbit, or a pair ``(periapsis, apoapsis)``. Without it, the departure costs the
        excess speed. From a planet to its own moon the default is 200 km.
    capture
        The orbit to arrive in, given like `parking`, or ``"flyby"`` for no burn at arrival. Without
        it, the arrival costs the excess speed. A return from a moon to its planet ends at this
        orbit's periapsis, or else at `entry_altitude` with no burn.
    entry_altitude
        The altitude in km at which ``entry_speed`` is given. The default is 125 km.
    inclination
        Only between a planet and its own moon. It is the inclination of the transfer to the
        planet's equator, from 0 to 180 degrees. By default the transfer lies in the plane of the
        moon's orbit. For a retrograde one, give over 90 degrees, not ``prograde=False``.
    launcher
        A name that ``porkchop launchers`` lists, or a file or arrays of C3 (km²/s²) and mass (kg).
        It adds the quantity ``launch_mass``, which becomes the default objective.
    isp
        The specific impulse in seconds of the burns after launch. It needs a `launcher`. It adds
        the quantity ``delivered_mass``, which becomes the default objective.
    center
        The central body, by name or as a body. If one end orbits the other, the default is the one
        that is orbited. Otherwise it is the centre of a body that you give, or else the Sun.
    ephemeris
        An SPK file, or a list of them, to read in place of DE440. Later files take priority.
    threads
        The number of threads. The default is one for each core. The results do not depend on it.
    progress
        True always shows a progress bar, and False never does. By default a bar appears on a
        terminal after one second.

    Returns
    -------
    Grid
        The transfers, with a row for each departure. A cell with no transfer is NaN.

    Raises
    ------
    PorkchopError
        If an argument is not valid, no transfer meets the limits, or the grid would not fit in
        memory.

    Warns
    -----
    PorkchopWarning
        If the year has no launch opportunity, so that the next one is taken. Also if an end orbits
        something other than the central body, such as the Moon in a transfer about the Sun: only
        the central body's gravity acts on a transfer.

    Notes
    -----
    `parking`, `capture` and `entry_altitude` need the GM and radius of that body. An ``Orbit`` that
    is named after a planet or moon has that body's GM only if it has the same centre.

    Examples
    --------
    >>> import porkchop as pc
    >>> grid = pc.sweep("earth", "mars", 2026)
    >>> str(grid.best("c3").depart)[:10]
    '2026-10-31'
    """
    request = Request.read(locals())
    first, second = choose_frame(request)
    lattice = resolving_lattice(request, first, second)
    warn_of_old_elements(request.bodies, lattice.origins, lattice.targets)
    chosen = ChosenSpans(request.question, request.year, request.second is None, second.notes)
    mission, bodies, question = request.mission, request.bodies, request.question
    grid = Grid(
        mission, lattice, None, bodies, question, chosen, threads=threads, progress=progress
    )
    return grid.where() if where else grid
