"""One tour: its legs, its stops and what they cost."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Self

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, Json
from porkchop.base.dates import to_seconds
from porkchop.base.files import PathLike
from porkchop.base.quantity import Quantity, roman
from porkchop.bodies.lookup import warn_if_old
from porkchop.bodies.protocol import Body
from porkchop.flybys.legs import flyby_geometry, launch_cost, leaving_burn
from porkchop.flybys.route import AT_ENDS, DURATION, FLYBY_DV, Route, SpanEnd
from porkchop.model.cellwise import angle_between
from porkchop.model.coast import cross, norm
from porkchop.model.launcher import mass_after
from porkchop.model.quantities import DATES, QUANTITIES, find_limited
from porkchop.model.table import Table
from porkchop.model.trajectory import Trajectory
from porkchop.model.transfer import LABELS, Transfer
from porkchop.text.printout import Column, Printable, Printout
from porkchop.text.strict_json import plain
from porkchop.text.values import display_name, format_date, value_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

TOTALS = (
    *("duration", "c3", "vinf_depart", "dla", "rla", "vinf_arrive"),
    *("dv_depart", "dv_flybys", "dv_stays", "dv_dsm", "dv_arrive", "dv_total", "feasible", "edge"),
)
# What the fields of a tour and its stops are. Numbered ones, as `leg1_tof`, go by their last part.
FIELDS: dict[str, Quantity] = {
    **QUANTITIES,
    **DATES,
    "duration": DURATION,
    "date": Quantity("Date of the flyby", "TDB", "date"),
    "vinf_in": Quantity("Incoming excess speed", "km/s", "cost"),
    "vinf_out": Quantity("Outgoing excess speed", "km/s", "cost"),
    "dv": Quantity("Δv", "km/s", "cost"),
    "dv_flybys": Quantity("Δv at flybys", "km/s", "cost"),
    "dv_stays": Quantity("Δv at stays", "km/s", "cost"),
    "turn_angle": Quantity("Turn angle", "deg", "number", decimals=2),
    "radius": Quantity("Periapsis radius", "km", "number", decimals=0, spare=1),
    "altitude": Quantity("Periapsis altitude", "km", "number", decimals=0),
    "b_dot_t": Quantity("B-plane B·T", "km", "signed", decimals=0),
    "b_dot_r": Quantity("B-plane B·R", "km", "signed", decimals=0),
    "dsm_date": LABELS["dsm_date"],
    "min_altitude": Quantity("Minimum altitude allowed", "km", "number", decimals=0),
    "feasible": Quantity("Every flyby is high enough", "", "flag"),
    "clears": Quantity("Above the minimum altitude", "", "flag"),
}
SHOWN = ("body", "date", "tof", "arc", "vinf_in", "vinf_out", "turn_angle", "radius", "altitude")
MANOEUVRE = ("dv_dsm", "dsm_date")
NO_BURN = 3e-9  # km/s. The optimiser brings a needless burn this near to zero.
BLANKS = {"U": "", "M": np.datetime64("NaT", "us"), "b": False, "i": 0}  # By NumPy's kind.
HEADINGS = {"arc": "type", "turn_angle": "turn"}


@dataclass(frozen=True)
class _Stop:
    body: str

    def to_dict(self) -> Json:
        """Convert the fields to a dict that is ready for JSON.

        Returns
        -------
        dict
            Every attribute. Dates are ISO text in TDB, and NaN is None.

        Examples
        --------
        >>> import porkchop as pc
        >>> dates = ["1977-08-20", "1979-07-09", "1981-08-26"]
        >>> tour = pc.tour(["earth", "jupiter", "saturn"], dates)
        >>> tour.flybys[0].to_dict()["body"]
        'jupiter'
        """
        return {name: plain(value) for name, value in asdict(self).items()}


@dataclass(frozen=True)
class Flyby(_Stop):
    """A gravity assist in a ``Tour``.

    The incoming and outgoing hyperbolas share one periapsis, where a burn joins them.

    Attributes
    ----------
    body
        The name of the body.
    date
        The date of the flyby, in TDB.
    vinf_in
        The incoming excess speed, in km/s.
    vinf_out
        The outgoing excess speed, in km/s.
    turn_angle
        The angle between the incoming and outgoing excess velocities, in degrees.
    radius
        The periapsis radius that gives this turn, in km.
    altitude
        The periapsis altitude, in km.
    dv
        The burn at periapsis, in km/s.
    min_altitude
        The lowest altitude allowed, in km.
    clears
        True if ``altitude`` is at least ``min_altitude``.
    b_dot_t
        B·T of the incoming asymptote, in km.
    b_dot_r
        B·R of the incoming asymptote, in km.

    Notes
    -----
    S is the direction of the incoming asymptote, and z is the pole of the frame (of the ecliptic,
    about the Sun). The B-plane's axis T is along S × z, and R is S × T.

    At a body with no GM, ``dv`` is the whole change of velocity, and the distances are NaN.

    Examples
    --------
    >>> import porkchop as pc
    >>> dates = ["1977-08-20T14:29", "1979-07-09T22:29", "1981-08-26T03:24"]
    >>> flyby = pc.tour(["earth", "jupiter", "saturn"], dates).flybys[0]
    >>> round(flyby.radius, -3), round(flyby.dv, 3), flyby.clears
    (695000.0, 0.037, True)
    """

    date: np.datetime64
    vinf_in: float
    vinf_out: float
    turn_angle: float
    radius: float
    altitude: float
    dv: float
    min_altitude: float
    clears: bool
    b_dot_t: float = math.nan
    b_dot_r: float = math.nan


@dataclass(frozen=True)
class Stay(_Stop):
    """A stop at a body in a ``Tour``, in place of a flyby.

    Attributes
    ----------
    body
        The name of the body.
    arrive
        The date on which the stay begins, in TDB.
    depart
        The date on which the stay ends, in TDB.
    duration
        The length of the stay, in days.
    vinf_in
        The arrival excess speed, in km/s.
    vinf_out
        The departure excess speed, in km/s.
    dv_arrive
        The burn that begins the stay, in km/s.
    dv_depart
        The burn that ends the stay, in km/s.
    dv
        The sum of the two burns, in km/s.
    """

    arrive: np.datetime64
    depart: np.datetime64
    duration: float
    vinf_in: float
    vinf_out: float
    dv_arrive: float
    dv_depart: float
    dv: float


class Tour(Trajectory, Printable):
    """A trajectory of several legs, joined by flybys or stays.

    Attributes
    ----------
    bodies
        The names of the bodies, in order.
    route
        The bodies in short form, such as ``"EVEEJ"``.
    depart
        The launch date, in TDB.
    arrive
        The date of the final arrival, in TDB.
    duration
        The time from launch to final arrival, in days.
    c3
        The launch energy, in km²/s².
    vinf_depart
        The excess speed at launch, in km/s.
    dla
        The declination of the launch asymptote, in degrees.
    rla
        The right ascension of the launch asymptote, in degrees.
    vinf_arrive
        The excess speed at the final arrival, in km/s.
    dv_depart
        The Δv at launch, in km/s.
    dv_flybys
        The sum of the burns at flybys, in km/s.
    dv_stays
        The sum of the burns that begin and end stays, in km/s.
    dv_dsm
        The sum of the deep-space manoeuvres, in km/s.
    dv_arrive
        The Δv at the final arrival, in km/s.
    dv_total
        ``dv_depart + dv_flybys + dv_stays + dv_dsm + dv_arrive``, in km/s.
    launch_mass
        The mass launched, in kg. It exists only with a launcher.
    delivered_mass
        The mass after all burns, in kg. It exists only with a launcher and a specific impulse.
    feasible
        True if every flyby is at or above its minimum altitude.
    edge
        The borders of the search on which the tour lies, or None. A better tour may lie beyond
        them.
    legs
        A ``Transfer`` for each leg, with its own ``dsm``. Each is described as if it were flown
        alone, so read the burns between legs from ``flybys`` and ``stays``.
    flybys
        A ``Flyby`` for each gravity assist.
    stays
        A ``Stay`` for each stay.
    notes
        The sentences that are printed below the tour.

    Examples
    --------
    >>> import porkchop as pc
    >>> dates = ["1977-08-20T14:29", "1979-07-09T22:29", "1981-08-26T03:24"]
    >>> tour = pc.tour(["earth", "jupiter", "saturn"], dates)
    >>> round(tour.c3, 2), round(tour.dv_flybys, 3), tour.feasible
    (103.04, 0.037, True)
    """

    def __init__(
        self, route: Route, legs: Sequence[Transfer], edges: Sequence[SpanEnd] = ()
    ) -> None:
        first, last = legs[0], legs[-1]
        self._stops = [_stop_between(route, n, *pair) for n, pair in enumerate(pairwise(legs))]
        self.title = route.title
        self.bodies, self.route = route.names, route.short
        self.notes: tuple[str, ...] = ()
        self.legs = list(legs)
        self.flybys = [stop for stop in self._stops if isinstance(stop, Flyby)]
        self.stays = [stop for stop in self._stops if isinstance(stop, Stay)]
        self._edges = tuple(edges)
        self.edge = "; ".join(edge.words(self.bodies) for edge in edges) or None
        self.depart, self.arrive = first.depart, last.arrive
        self.duration = float((self.arrive - self.depart) / np.timedelta64(1, "D"))
        self.c3: float = first.c3
        self.vinf_depart: float = first.vinf_depart
        self.dla: float = first.dla
        self.rla: float = first.rla
        self.vinf_arrive: float = last.vinf_arrive
        self.dv_depart: float = first.dv_depart
        self.dv_flybys = math.fsum(flyby.dv for flyby in self.flybys)
        self.dv_stays = math.fsum(stay.dv for stay in self.stays)
        self.dv_arrive: float = last.dv_arrive
        self.dv_dsm = math.fsum(leg.dv_dsm for leg in legs)
        between = self.dv_depart + self.dv_flybys + self.dv_stays
        self.dv_total = between + self.dv_dsm + self.dv_arrive
        self.feasible = all(flyby.clears for flyby in self.flybys)
        mission, after = first.mission, self.dv_total - self.dv_depart
        self._objective = "delivered_mass" if mission.isp else "dv_total"
        self._totals = list(TOTALS)
        self._cost = self.dv_total  # What a search minimises.
        if mission.launcher:
            self.launch_mass: float = first.launch_mass
            self._totals.append("launch_mass")
            self.notes += tuple(
                mission.launcher.cautions(np.array([self.c3]), np.array([self.dla]))
            )
        if mission.isp:
            self.delivered_mass = float(
                mass_after(np.array(self.launch_mass), np.array(after), mission.isp)
            )
            self._totals.append("delivered_mass")
            self._cost = after + float(launch_cost(mission, np.array(self.c3)))

    @property
    def _legs(self) -> Sequence[Transfer]:
        return self.legs

    @property
    def dates(self) -> list[np.datetime64 | tuple[np.datetime64, np.datetime64]]:
        """A date for each body, or a pair ``(arrive, depart)`` for a stay, as in ``tour``."""
        between = [s.date if isinstance(s, Flyby) else (s.arrive, s.depart) for s in self._stops]
        return [self.depart, *between, self.arrive]

    def to_dict(self) -> Json:
        """Convert the tour to a dict that is ready for JSON.

        Returns
        -------
        dict
            The tour's totals, and its ``legs``, ``flybys`` and ``stays``.

        Examples
        --------
        >>> import porkchop as pc
        >>> dates = ["1977-08-20", "1979-07-09", "1981-08-26"]
        >>> tour = pc.tour(["earth", "jupiter", "saturn"], dates)
        >>> tour.to_dict()["route"]
        'EJS'
        """
        return {
            "bodies": self.bodies,
            "route": self.route,
            "depart": format_date(self.depart),
            "arrive": format_date(self.arrive),
            **{name: getattr(self, name) for name in self._totals},
            "flybys": [flyby.to_dict() for flyby in self.flybys],
            "stays": [stay.to_dict() for stay in self.stays],
            "legs": [leg.to_dict() for leg in self.legs],
        }

    def to_text(self) -> str:
        """Format the tour as text.

        Returns
        -------
        str
            A line for each launch, manoeuvre, flyby and arrival, and then the totals.

        Examples
        --------
        >>> import porkchop as pc
        >>> dates = ["1977-08-20", "1979-07-09", "1981-08-26"]
        >>> tour = pc.tour(["earth", "jupiter", "saturn"], dates)
        >>> tour.to_text().splitlines()[0]
        'Earth to Jupiter to Saturn'
        """
        return self.printout().text()

    def to_pandas(self) -> "DataFrame":
        """Convert the tour to a pandas DataFrame. This needs the ``data`` extra.

        Returns
        -------
        pandas.DataFrame
            One row, with the same columns as ``Tours``.

        Examples
        --------
        >>> import porkchop as pc
        >>> dates = ["1977-08-20", "1979-07-09", "1981-08-26"]
        >>> tour = pc.tour(["earth", "jupiter", "saturn"], dates)
        >>> tour.to_pandas()["leg1_tof"].tolist()
        [688.0]
        """
        return self._as_table().to_pandas()

    def save(self, path: PathLike) -> None:
        """Write the tour's fields, or its trajectory, to a file.

        Parameters
        ----------
        path
            The file. Its suffix chooses the format, as in ``Transfer.save``.

        Examples
        --------
        >>> import porkchop as pc
        >>> dates = ["1977-08-20", "1979-07-09", "1981-08-26"]
        >>> tour = pc.tour(["earth", "jupiter", "saturn"], dates)
        >>> tour.save("voyager.oem")
        """
        from porkchop.io.save import save_table

        save_table(self._as_table(), path, one_row=True)

    def plot(self, *, ax: "Axes | None" = None, title: str | None = None) -> "Axes":
        """Draw the trajectory and the orbits of the bodies.

        Parameters
        ----------
        ax
            The Matplotlib Axes to draw on. By default a new figure is made.
        title
            A title in place of the default, or ``""`` for none.

        Returns
        -------
        matplotlib.axes.Axes
            The Axes that were drawn on.

        Examples
        --------
        >>> import porkchop as pc
        >>> dates = ["1977-08-20", "1979-07-09", "1981-08-26"]
        >>> tour = pc.tour(["earth", "jupiter", "saturn"], dates)
        >>> ax = tour.plot()
        """
        from porkchop.plots.paths import plot_tour

        return plot_tour(self, ax=ax, title=title)

    def printout(self) -> Printout:
        events = [{**event, "body": display_name(event["body"])} for event in self._events()]
        columns = []
        for name in (*SHOWN, "dv"):
            if any(name in event for event in events):
                values = np.array([e.get(name, "-" if name == "arc" else math.nan) for e in events])
                columns.append(Column.of(HEADINGS.get(name, name), _quantity(name), values))
        total, c3 = (value_text(FIELDS[name], getattr(self, name)) for name in ("dv_total", "c3"))
        notes = [f"Total Δv {total}, C3 {c3}, {self.duration:,.6g} days."]
        if masses := self._totals[len(TOTALS) :]:
            parts = (
                f"{FIELDS[n].label.lower()} {value_text(FIELDS[n], getattr(self, n))}"
                for n in masses
            )
            notes.append(f"{', '.join(parts).capitalize()}.")
        for flyby in self.flybys:
            if not flyby.clears:
                needs = value_text(FIELDS["altitude"], flyby.altitude)
                least = value_text(FIELDS["altitude"], flyby.min_altitude)
                notes.append(
                    f"Not feasible: the flyby of {display_name(flyby.body)} needs an altitude of "
                    f"{needs}, and the minimum allowed is {least}."
                )
        if self.edge:
            notes.append(f"On the search's edge ({self.edge}): a better tour may lie outside.")
        return Printout(self.title, columns, [*notes, *self.notes])

    @cached_property
    def _fields(self) -> Json:
        return _fields(self)

    def _as_table(self) -> "TourTable":
        data = TourColumns([self], self)
        return TourTable(data, self.title, "", "dv_total", data.shown(), ())

    def _events(self) -> list[Json]:
        def leave(leg: Transfer, dv: float) -> Json:
            return {"body": leg.origin, "date": leg.depart, "vinf_out": leg.vinf_depart, "dv": dv}

        def reach(leg: Transfer) -> Json:
            event: Json = {"body": leg.target, "date": leg.arrive, "tof": leg.tof}
            if any(each.revs for each in self.legs):  # Otherwise the dates alone fix each arc.
                event["arc"] = f"{roman(leg.type)} {leg.branch or ''}".strip()
            return event | {"vinf_in": leg.vinf_arrive, "dv": leg.dv_arrive}

        events = [leave(self.legs[0], self.dv_depart)]
        for n, (leg, stop) in enumerate(zip(self.legs, [*self._stops, None], strict=True)):
            if burn := leg.dsm:
                events.append({"body": "manoeuvre", "date": burn.date, "dv": burn.dv})
            events.append(reach(leg) | (vars(stop) if isinstance(stop, Flyby) else {}))
            if isinstance(stop, Stay):
                events.append(leave(self.legs[n + 1], stop.dv_depart))
        return events


@dataclass(eq=False)
class TourColumns:
    """Tours. Legs and stops add numbered columns, such as `flyby1_altitude`, blank where lacking.

    `sample` has the most legs, and gives the fields. `limited` names the quantities in `where`, and
    `mixed` says that the routes may differ.
    """

    tours: list[Tour]
    sample: Tour
    limited: Sequence[str] = ()
    mixed: bool = False

    def __len__(self) -> int:
        return len(self.tours)

    def take(self, indices: Indices) -> Self:
        return replace(self, tours=[self.tours[index] for index in indices])

    @property
    def fields(self) -> list[str]:
        return list(self._rows[0])

    def column(self, name: str) -> Array:
        blank = BLANKS.get(np.array(self._rows[0][name]).dtype.kind, math.nan)
        return np.array([row.get(name, blank) for row in self._rows])[1:]

    def quantity(self, name: str) -> Quantity:
        return _quantity(name)

    def records(self) -> list[Json]:
        return [tour.to_dict() | self._added(tour) for tour in self.tours]

    def cautions(self) -> list[str]:
        """The ways in which these launches lie outside the launcher's curve."""
        launcher = self.sample.legs[0].mission.launcher
        return launcher.cautions(self.column("c3"), self.column("dla")) if launcher else []

    def shown(self) -> tuple[str, ...]:
        """The columns that print."""
        tour = self.sample
        stays = {stay.depart: f"stay{n}_duration" for n, stay in enumerate(tour.stays, 1)}
        times: list[str] = []
        for n, leg in enumerate(tour.legs, 1):
            times += filter(None, [stays.get(leg.depart), f"leg{n}_tof"])
        burns = [f"dv_{stops}" for stops in ("flybys", "stays") if getattr(tour, stops)]
        burns += ["dv_dsm"] if tour.legs[0].mission.dsm else []
        first = ["route", "depart", "duration"] if self.mixed else ["depart", *times]
        names = [
            *first,
            "arrive",
            "c3",
            *burns,
            "vinf_arrive",
            "dv_total",
            *tour._totals[len(TOTALS) :],
        ]
        return tuple(dict.fromkeys([*names, *self.limited]))

    @cached_property
    def _rows(self) -> list[Json]:
        first = {"route": ""} if self.mixed else {}
        return [first | tour._fields | self._added(tour) for tour in (self.sample, *self.tours)]

    def _added(self, tour: Tour) -> Json:
        added = {n: limited_value(tour, n) for n in self.limited if not hasattr(tour, n)}
        return {"route": tour.route, **added} if self.mixed else added


class TourTable(Table[Tour]):
    """A table of tours with nothing added."""

    kind = "tours"

    @staticmethod
    def row_type(data: TourColumns) -> Tour:
        return data.tours[0]


def layout(
    best: Sequence[Tour],
    subject: str,
    finding: str,
    notes: Sequence[str],
    limited: Sequence[str],
    mixed: bool = False,
) -> tuple[TourColumns, str, str, str, tuple[str, ...], tuple[str, ...]]:
    """What any Table takes, for these tours, with the best first."""
    rows = sorted(best, key=lambda tour: tour._cost)
    data = TourColumns(rows, max(rows, key=lambda tour: len(tour.legs)), limited, mixed)
    return data, subject, finding, rows[0]._objective, data.shown(), tuple(notes)


def limited_value(tour: Tour, name: str) -> float:
    """A tour's value of a quantity that may be limited, as its `Limit` reads it."""
    if name == DURATION.name:
        return tour.duration
    if name == FLYBY_DV.name:
        return max((flyby.dv for flyby in tour.flybys), default=0.0)
    return float(tour.legs[AT_ENDS[name]].data.cells[find_limited(name)].item())


def warn_of_old_tours(bodies: Sequence[Body], tours: Sequence[Tour]) -> None:
    """Warn of elements that these tours use far from their epoch."""
    for place, body in enumerate(bodies):
        warn_if_old(body, to_seconds(np.ravel([tour.dates[place] for tour in tours])))


def _stop_between(route: Route, leg: int, incoming: Transfer, outgoing: Transfer) -> Flyby | Stay:
    """The stop at the end of leg number `leg`."""
    name, speeds = incoming.target, (incoming.vinf_arrive, outgoing.vinf_depart)
    past = route.passes[leg]
    if past is None:
        dates = incoming.arrive, outgoing.depart
        days = float((dates[1] - dates[0]) / np.timedelta64(1, "D"))
        burns = incoming.dv_arrive, float(leaving_burn(route, leg + 1, outgoing.c3))
        return Stay(name, *dates, days, *speeds, *burns, sum(burns))
    v_in, v_out = incoming.v2 - incoming.target_velocity, outgoing.impulse_depart
    if past.planet is None:
        turn, burn = float(angle_between(v_in, v_out)), float(norm(v_out - v_in))
        radius, aim = math.nan, (math.nan, math.nan)
    else:
        turn, radius, burn = flyby_geometry(v_in, v_out, past.planet.gm)[:, 0].tolist()
        turn, aim = math.degrees(turn), _b_plane(v_in, v_out, radius, past.planet.gm)
    altitude = radius - past.planet.radius if past.planet else math.nan
    burn = 0.0 if incoming.mission.dsm and abs(burn) < NO_BURN else abs(burn)
    clears = past.planet is None or altitude >= past.min_altitude
    hyperbolas = *speeds, turn, radius, altitude, burn
    return Flyby(name, incoming.arrive, *hyperbolas, past.min_altitude, clears, *aim)


def _b_plane(v_in: Floats, v_out: Floats, radius: float, gm: float) -> tuple[float, float]:
    """B·T and B·R. The path bends toward the planet, so B points away from the turn."""
    with np.errstate(invalid="ignore", divide="ignore"):
        s = v_in / norm(v_in)
        t, away = cross(s, np.eye(3)[2]), cross(s, cross(s, v_out))
        b = radius * np.sqrt(1 + 2 * gm / (radius * (v_in @ v_in))) * away / norm(away)
        return float(b @ t / norm(t)), float(b @ cross(s, t) / norm(t))


def _quantity(name: str) -> Quantity:
    return FIELDS.get(name) or FIELDS.get(name.partition("_")[2]) or Quantity(name, "", "text")


def _fields(tour: Tour) -> Json:
    legs = [
        {name: leg[name] for name in ("origin", "target", "tof", "type")}
        | {"branch": leg.branch or ""}
        | ({name: leg.data.column(name)[0] for name in MANOEUVRE} if leg.mission.dsm else {})
        for leg in tour.legs
    ]
    groups = {"leg": legs, "flyby": map(vars, tour.flybys), "stay": map(vars, tour.stays)}
    parts = {
        f"{kind}{number}_{name}": value
        for kind, group in groups.items()
        for number, fields in enumerate(group, 1)
        for name, value in fields.items()
    }
    whole = {name: getattr(tour, name) for name in (*DATES, *tour._totals)}
    if not tour.legs[0].mission.dsm:  # So that the other columns keep their places.
        del whole["dv_dsm"]
    return whole | {"edge": tour.edge or ""} | parts
