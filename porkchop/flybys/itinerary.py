"""One tour: its legs, its stops and what they cost."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from porkchop.base.files import PathLike
from porkchop.flybys.route import Route
from porkchop.flybys.stops import Flyby, Stay, stop_between
from porkchop.model.layout import Column, as_html, as_text, shown_column
from porkchop.model.quantities import roman
from porkchop.model.table import ListedRows, Table
from porkchop.model.transfer import Transfer
from porkchop.text.values import display_name, format_date

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TOTALS = (
    *("duration", "c3", "vinf_depart", "dla", "rla", "vinf_arrive"),
    *("dv_depart", "dv_flybys", "dv_stays", "dv_arrive", "dv_total", "feasible", "edge"),
)
UNITS = {
    **dict.fromkeys(["duration", "tof"], "days"),
    **dict.fromkeys(["vinf_in", "vinf_out", "dv", "dv_flybys", "dv_stays"], "km/s"),
    **dict.fromkeys(["dv_arrive", "dv_depart"], "km/s"),
    **dict.fromkeys(["radius", "altitude", "min_altitude"], "km"),
    **dict.fromkeys(["turn_angle", "turn"], "deg"),
}
SHOWN = ("body", "date", "tof", "type", "vinf_in", "vinf_out", "turn", "radius", "altitude", "dv")


class Tour:
    """Lambert arcs joined by flybys or stays, in km, km/s, degrees and days.

    `dv_total` is `dv_depart + dv_flybys + dv_stays + dv_arrive`, and `feasible` says whether every
    flyby clears its least altitude. `legs` are Transfers, each as if it were flown alone, so the
    burns between them are those in `flybys` and `stays`. `edge` names the ends of a search's spans
    on which the tour lies, beyond which a better one may, and is otherwise None.

    >>> import porkchop as pc
    >>> dates = ["1977-08-20T14:29", "1979-07-09T22:29", "1981-08-26T03:24"]
    >>> tour = pc.tour(["earth", "jupiter", "saturn"], dates)
    >>> round(tour.c3, 2), round(tour.dv_flybys, 3), tour.feasible
    (103.04, 0.037, True)
    """

    def __init__(self, route: Route, legs: Sequence[Transfer], edge: str | None = None) -> None:
        first, last = legs[0], legs[-1]
        self._stops = [stop_between(route, n, *pair) for n, pair in enumerate(pairwise(legs))]
        self.title = route.title
        self.bodies = route.names
        self.legs = list(legs)
        self.flybys = [stop for stop in self._stops if isinstance(stop, Flyby)]
        self.stays = [stop for stop in self._stops if isinstance(stop, Stay)]
        self.edge = edge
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
        self.dv_total = self.dv_depart + self.dv_flybys + self.dv_stays + self.dv_arrive
        self.feasible = all(flyby.clears for flyby in self.flybys)

    @property
    def dates(self) -> list[Any]:
        """A date for each body, or a pair (arrive, depart) for a stay, as `pc.tour` takes them."""
        between = [s.date if isinstance(s, Flyby) else (s.arrive, s.depart) for s in self._stops]
        return [self.depart, *between, self.arrive]

    def to_dict(self) -> dict[str, Any]:
        """Every field, with those of the legs, flybys and stays, ready for JSON."""
        return {
            "bodies": self.bodies,
            "depart": format_date(self.depart),
            "arrive": format_date(self.arrive),
            **{name: getattr(self, name) for name in TOTALS},
            "flybys": [flyby.to_dict() for flyby in self.flybys],
            "stays": [stay.to_dict() for stay in self.stays],
            "legs": [leg.to_dict() for leg in self.legs],
        }

    def to_text(self) -> str:
        """The tour as it prints: a line for each launch, flyby and arrival."""
        return as_text(*self._shown())

    def to_pandas(self) -> Any:
        """A DataFrame of one row, with the columns of a table of tours."""
        return self._as_table().to_pandas()

    def save(self, path: PathLike) -> None:
        """Write `to_dict()` as .json, or a table of one row as .csv or .nc."""
        from porkchop.io.save import check_table_output, save_row

        if check_table_output(path) == ".json":
            save_row(self, path, self.title)
        else:
            self._as_table().save(path)

    def plot(self, *args: Any, **options: Any) -> "Axes":
        """Draw the path among the bodies' orbits, and return the Matplotlib Axes."""
        from porkchop.plots.paths import plot_tour

        return plot_tour(self, *args, **options)

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return as_html(*self._shown())

    def _as_table(self) -> "Table[Tour]":
        rows = TourRows([self])
        about: dict[str, Any] = {"kind": "tours", "title": self.title, "minimize": "dv_total"}
        return Table(rows, columns=rows.shown(), units=rows.units(), **about)

    def _events(self) -> list[dict[str, Any]]:
        def leave(leg: Transfer, dv: float) -> dict[str, Any]:
            where = {"body": leg.origin, "date": leg.depart}
            return {**where, "vinf_out": leg.vinf_depart, "dv": dv}

        def reach(leg: Transfer) -> dict[str, Any]:
            where = {"body": leg.target, "date": leg.arrive}
            flight = {"tof": leg.tof}
            if any(each.revs for each in self.legs):  # Otherwise the dates alone fix each arc.
                flight["type"] = f"{roman(leg.type)} {leg.branch or ''}".strip()
            return {**where, **flight, "vinf_in": leg.vinf_arrive, "dv": leg.dv_arrive}

        events = [leave(self.legs[0], self.dv_depart)]
        for stop, (leg, following) in zip(self._stops, pairwise(self.legs), strict=True):
            if isinstance(stop, Flyby):
                events.append({**reach(leg), **vars(stop), "turn": stop.turn_angle})
            else:
                events += [reach(leg), leave(following, stop.dv_depart)]
        return [*events, reach(self.legs[-1])]

    def _shown(self) -> tuple[str, list[Column], list[str]]:
        events = [{**event, "body": display_name(event["body"])} for event in self._events()]
        columns = []
        for name in SHOWN:
            if any(name in event for event in events):
                blank = "-" if name == "type" else math.nan
                values = np.array([event.get(name, blank) for event in events])
                columns.append(shown_column(name, UNITS.get(name, ""), values))
        notes = [
            f"Total Δv {self.dv_total:.3f} km/s, C3 {self.c3:.3f} km²/s², "
            f"{self.duration:,.6g} days."
        ]
        notes += [
            f"Not feasible: the flyby of {display_name(flyby.body)} needs an altitude of "
            f"{flyby.altitude:,.0f} km, and the least allowed is {flyby.min_altitude:,.0f} km."
            for flyby in self.flybys
            if not flyby.clears
        ]
        if self.edge:
            notes.append(f"On the search's edge ({self.edge}): a better tour may lie outside.")
        return self.title, columns, notes


class TourRows(ListedRows[Tour]):
    """Tours along one route. Legs and stops add numbered columns, such as `flyby1_altitude`."""

    def take(self, indices: Any) -> "TourRows":
        return TourRows(self.row(index) for index in indices)

    def fields(self) -> list[str]:
        return ["depart", "arrive", *TOTALS, *(_parts(self.row(0)) if len(self) else ())]

    def column(self, name: str) -> Any:
        tours = map(self.row, range(len(self)))
        if name == "edge":
            return np.array([tour.edge or "" for tour in tours])
        if len(self) and name in _parts(self.row(0)):
            return np.array([_parts(tour)[name] for tour in tours])
        return super().column(name)

    def shown(self) -> list[str]:
        """The columns that print."""
        tour = self.row(0)
        stays = {stay.depart: f"stay{n}_duration" for n, stay in enumerate(tour.stays, 1)}
        times: list[str] = []
        for n, leg in enumerate(tour.legs, 1):
            times += filter(None, [stays.get(leg.depart), f"leg{n}_tof"])
        burns = ["dv_flybys"] * bool(tour.flybys) + ["dv_stays"] * bool(tour.stays)
        return ["depart", *times, "arrive", "c3", *burns, "vinf_arrive", "dv_total"]

    def units(self) -> dict[str, str]:
        return UNITS | {name: UNITS.get(name.partition("_")[2], "") for name in _parts(self.row(0))}


def _parts(tour: Tour) -> dict[str, Any]:
    legs = [
        {name: leg[name] for name in ("origin", "target", "tof", "type")}
        | {"branch": leg.branch or ""}
        for leg in tour.legs
    ]
    groups = {"leg": legs, "flyby": map(vars, tour.flybys), "stay": map(vars, tour.stays)}
    return {
        f"{kind}{number}_{name}": value
        for kind, group in groups.items()
        for number, fields in enumerate(group, 1)
        for name, value in fields.items()
    }
