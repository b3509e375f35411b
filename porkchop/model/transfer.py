"""Transfers, kept as columns of states from which every field is computed. A Transfer is a row."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np

from porkchop.base.aliases import Array, Branch, Floats, Indices, Json
from porkchop.base.dates import to_datetime
from porkchop.base.files import PathLike
from porkchop.base.quantity import Quantity, roman
from porkchop.bodies.protocol import Body
from porkchop.model.arc_geometry import inclination
from porkchop.model.cells import CHEAPEST, Cells, Solutions
from porkchop.model.coast import Coast, Manoeuvre
from porkchop.model.dsm.layout import DELAY, IMPULSE, PLACE
from porkchop.model.lattice import Edge, Edges
from porkchop.model.launcher import FAR_FROM_MASS, NOT_FOR_MASS
from porkchop.model.mission import BRANCHES, Bodies, Mission
from porkchop.model.quantities import (
    DATES,
    QUANTITIES,
    AnyQuantity,
    OneTransfer,
    Q,
    available,
    find_quantity,
    masses,
)
from porkchop.model.question import Question
from porkchop.model.states import recover_bodies
from porkchop.model.table import Table
from porkchop.model.trajectory import Trajectory
from porkchop.text.printout import Printable, Printout
from porkchop.text.values import (
    counted,
    display_name,
    duration_text,
    format_date,
    limits_text,
    value_text,
)
from porkchop_kernels.status import Status

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from porkchop.bodies.catalog import Catalog
    from porkchop.bodies.orbit import Orbit

VECTORS = ("r1", "v1", "r2", "v2", "impulse_depart", "impulse_arrive")
DSM_VECTORS = {"dsm_r": PLACE, "dsm_impulse": IMPULSE}
LABELS = {
    "H": Quantity("H", "mag", "number", decimals=1, spare=4),
    "dsm_date": Quantity("Date of the manoeuvre", "TDB", "date", symbol="DSM"),
}


@dataclass(eq=False)
class TransferColumns:
    """Row n goes from `starts[:, n]` to `ends[:, n]`, columns of state tables, on `solutions[n]`.

    `paths` holds `Cells.paths`. `labels` are the columns that a search adds. In a survey the second
    of the `bodies` is a catalogue, in which `objects` gives each row's target, and `names` has
    their names, and with a capture orbit `physical` has their GMs and radii as its two rows.
    """

    mission: Mission
    starts: Floats
    ends: Floats
    earth_sun: Floats | None
    solutions: Solutions
    edges: Edges
    bodies: "tuple[Body, Body | Catalog] | None" = None
    objects: Indices | None = None
    names: Array | None = None
    labels: dict[str, Array] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    paths: Floats | None = None
    physical: Floats | None = None
    planned: bool = False  # A tour's leg, whose manoeuvre serves the tour's own objective.

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Rows of one mission, with no labels, one after another."""
        names = [name for name, value in vars(parts[0]).items() if isinstance(value, np.ndarray)]
        arrays = {name: np.concatenate([vars(part)[name] for part in parts], -1) for name in names}
        return replace(parts[0], **arrays)  # type: ignore[arg-type]

    def __len__(self) -> int:
        return len(self.edges)

    def __getstate__(self) -> dict[str, object]:
        # The bodies may hold open files, so they stay behind.
        return vars(replace(self, bodies=None))

    def take(self, indices: Indices) -> Self:
        arrays = {
            k: v.take(indices, -1) for k, v in vars(self).items() if isinstance(v, np.ndarray)
        }
        labels = {name: column[indices] for name, column in self.labels.items()}
        return replace(self, labels=labels, **arrays)  # type: ignore[arg-type]

    @cached_property
    def cells(self) -> Cells:
        earth_sun, paths = self.earth_sun, self.paths
        saved = None if earth_sun is None else lambda: earth_sun
        found = None if paths is None else lambda: paths[..., None]
        cells = Cells.pairs(
            self.mission, self.starts, self.ends, self.solutions, saved, paths=found
        )
        if self.physical is not None:
            cells.own_targets = self.physical[0, :, None], self.physical[1, :, None]
        return cells

    @property
    def fields(self) -> list[str]:
        ends = ["origin", "target", "center", "depart", "arrive"]
        edges = ["on_edge", "edge"] if self.labels else ["edge"]
        dated = ["dsm_date"] if self.mission.dsm else []
        return [*self.labels, *ends, *available(self.mission), *dated, "branch", *edges]

    def quantity(self, name: str) -> Quantity:
        if self.is_quantity(name):
            return find_quantity(name, self.mission)
        return (DATES | LABELS).get(name) or Quantity(name, "", "text")

    def is_quantity(self, name: str) -> bool:
        """Whether it names one, or is a formula."""
        own = (each.name for each in self.mission.own)
        return name in QUANTITIES or name in own or not (name or "_").isidentifier()

    def column(self, name: str) -> Array:
        if name in self.labels:
            return self.labels[name].copy()
        if self.is_quantity(name):
            quantity = find_quantity(name, self.mission)
            return self.cells[quantity].flatten() if self else np.empty(0, quantity.dtype)
        if name in VECTORS:
            return getattr(self.cells, name)[..., 0].T.copy() if self else np.empty((0, 3))
        if name in DSM_VECTORS:
            return self._of_path(DSM_VECTORS[name]).T
        match name:
            case "target" if self.names is not None:
                return self.names.copy()
            case "origin" | "target" | "center":
                return np.full(len(self), getattr(self.mission, name))
            case "depart" | "arrive":
                return np.asarray(to_datetime((self.starts if name == "depart" else self.ends)[0]))
            case "dsm_date":
                burns, dates = self.column("dv_dsm") > 0, np.full(len(self), "NaT", "M8[us]")
                delays = self._of_path(slice(DELAY, DELAY + 1))[0]
                dates[burns] = to_datetime((self.starts[0] + delays)[burns])
                return dates
            case "branch":
                arcs = (self.column("revs") > 0) & np.isnan(self._of_path(slice(1))[0])
                number = arcs * (1 + self.column("long_period"))
                return np.asarray(np.array([None, *BRANCHES])[number])
            case "edge":
                edges, places = np.unique(self.edges, return_inverse=True)
                return np.array([Edge(edge).words for edge in edges.tolist()], object)[places]
            case "on_edge":
                return self.edges > 0
        raise KeyError(name)

    def _of_path(self, rows: slice) -> Floats:
        """Some rows of the table of paths, with NaN for a transfer that is on a Lambert arc."""
        if not (self and self.mission.dsm):
            return np.full((len(range(rows.stop)[rows]), len(self)), np.nan)
        return np.where(self.cells.manoeuvred, self.cells.path[rows], np.nan)[..., 0]

    def records(self) -> list[Json]:
        names = [*self.fields, *VECTORS, *(DSM_VECTORS if self.mission.dsm else ())]
        columns = [_plain(self.column(name)) for name in names]
        return [dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)]

    def layout(
        self, question: Question, leading: Sequence[str], *notes: str
    ) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
        """A table's objective, the columns that it prints, `leading` ones first, and its notes."""
        costs = [Q.c3, Q.vinf_arrive] if self.mission.launched else [Q.dv_depart, Q.dv_arrive]
        if self.mission.origin_planet:
            costs.insert(1, Q.dla)
        if self.mission.lunar:
            last = Q.vinf_arrive if self.mission.planet_end == "origin" else Q.entry_speed
            costs = [Q.c3, Q.dv_depart, Q.dv_arrive if self.mission.capture else last]
        costs += [Q.dv_dsm] if self.mission.dsm else []
        costs += [Q.dv_total, *masses(self.mission)]
        costs += cast(list[AnyQuantity], self.mission.own)
        shown = [*DATES.values(), Q.tof, *costs, question.objective, *question.limits]
        columns = [*leading, *(each.name for each in shown)]  # type: ignore[attr-defined]
        if question.limits:
            notes += (f"Limits: {limits_text(question.limits)}.",)
        if self.edges.any():
            columns.append("on_edge")
            notes += ("* On the edge: a better transfer may lie outside the dates searched.",)
        return question.objective.name, tuple(dict.fromkeys(columns)), (*notes, *self.notes)

    def cautions(self) -> list[str]:
        if not (self and (launcher := self.mission.launcher)):
            return []
        cautions = launcher.cautions(self.column("c3"), *self.launch_angle())
        if self.mission.dsm and not self.planned:
            cautions.append(NOT_FOR_MASS if self.mission.parking is not None else FAR_FROM_MASS)
        return cautions

    def launch_angle(self) -> tuple[Floats, str]:
        """The angle that a launcher's curve limits, and its name: DLA, or to a moon inclination."""
        if self.mission.planet_end == "origin":
            return inclination(self.cells)[:, 0], "inclination"
        return self.column("dla"), "DLA"


class Vector(property):
    """An attribute of a Transfer that is the vector of the same name in its cell."""

    def __init__(self, meaning: str) -> None:
        self.__doc__ = meaning

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, arc: Any, owner: type | None = None) -> Floats:  # type: ignore[override]
        return cast(Floats, self if arc is None else getattr(arc.data.cells, self._name).flatten())


class Transfer(OneTransfer, Trajectory, Printable):
    """One transfer between two bodies, as ``transfer`` and ``Grid.best`` return it.

    Each quantity is a number, such as ``transfer.c3``, which is computed when it is first read.
    Vectors are in the J2000 ecliptic frame about the Sun, and in the ICRF about any other body.

    Examples
    --------
    >>> import porkchop as pc
    >>> transfer = pc.transfer("emb", "mars", "2026-10-31", "2027-08-19")
    >>> round(transfer.c3, 2), transfer.type, transfer.tof
    (9.15, 2, 292.0)
    """

    r1 = Vector("The position at departure, in km from the central body.")
    r2 = Vector("The position at arrival, in km from the central body.")
    v1 = Vector("The spacecraft's velocity at departure, in km/s.")
    v2 = Vector("The spacecraft's velocity at arrival, in km/s.")
    origin_velocity = Vector("The origin's velocity at departure, in km/s.")
    target_velocity = Vector("The target's velocity at arrival, in km/s.")
    impulse_depart = Vector("``v1 - origin_velocity`` in km/s. At a planet, the excess velocity.")
    impulse_arrive = Vector("``target_velocity - v2`` in km/s, or zero for a flyby.")

    def __init__(self, data: TransferColumns) -> None:
        """From columns of one row, whose labels become attributes."""
        self.data, self.mission = data, data.mission
        if data.names is not None:
            self.mission = replace(data.mission, target=str(data.names[0]))
        if data.physical is not None:
            self.mission = self.mission.arriving_at(*data.physical[:, 0])
        for name, column in data.labels.items():
            setattr(self, name, column.item())

    @property
    def _legs(self) -> Sequence["Transfer"]:
        return [self]

    @property
    def depart(self) -> np.datetime64:
        """The departure date, as datetime64 in TDB."""
        return np.datetime64(to_datetime(self.data.starts[0])[0])

    @property
    def arrive(self) -> np.datetime64:
        """The arrival date, as datetime64 in TDB."""
        return np.datetime64(to_datetime(self.data.ends[0])[0])

    @property
    def status(self) -> Status:
        """``Status.OK``, or the reason why this cell of a grid has no transfer."""
        return Status(self.data.cells.solved.status.item())

    @property
    def branch(self) -> Branch | None:
        """``"short-period"`` or ``"long-period"``. None with no revolutions or with a manoeuvre."""
        return cast(Branch | None, self.data.column("branch").item())

    @property
    def dsm(self) -> Manoeuvre | None:
        """The deep-space manoeuvre, or None if it is not allowed or saves nothing.

        It has a ``date`` in TDB, a position ``r`` in km, and a vector ``impulse`` of size ``dv`` in
        km/s.
        """
        if not self.dv_dsm > 0:
            return None
        date, r, impulse = (self.data.column(name)[0] for name in ("dsm_date", *DSM_VECTORS))
        return Manoeuvre(date, r, impulse, self.dv_dsm)

    @property
    def coasts(self) -> list[Coast]:
        """The conic arcs that are flown: one, or two with a manoeuvre between them."""
        start, end = self.data.starts[0].item(), self.data.ends[0].item()
        if (burn := self.dsm) is None:
            return [Coast(start, end, self.r1, self.v1)]
        from porkchop.twobody.propagation import propagate

        middle = start + self.data.cells.path[DELAY].item()
        _, v = propagate(self.r2, self.v2, middle - end, self.mission.mu)
        return [Coast(start, middle, self.r1, self.v1), Coast(middle, end, burn.r, v)]

    @property
    def edge(self) -> str | None:
        """The border of the search on which it lies, such as "last departure", or None.

        A better transfer may lie beyond that border.
        """
        return Edge(self.data.edges.item()).words

    @property
    def on_edge(self) -> bool:
        """True if it lies on a border of the search. ``edge`` names the border."""
        return self.edge is not None

    @cached_property
    def orbit(self) -> "Orbit":
        """The transfer orbit up to any manoeuvre, as an ``Orbit`` whose epoch is the departure."""
        from porkchop.bodies.orbit import Orbit

        center, mu = self.mission.center, self.mission.mu
        return Orbit.from_state(
            self.r1, self.v1, epoch=self.depart, center=center, mu=mu, name=self.mission.title
        )

    @cached_property
    def bodies(self) -> Bodies | None:
        """The origin and target as bodies, or None if only their states at the ends are known."""
        data = self.data
        if data.bodies is None:
            return recover_bodies(self.mission, data.starts, data.ends)
        origin, target = data.bodies
        if data.objects is not None:
            target = cast("Catalog", target).body(data.objects.item())
            vars(target)["warned"] = True  # The survey has warned of old elements for them all.
        return origin, cast(Body, target)

    def to_dict(self) -> Json:
        """Convert the transfer to a dict that is ready for JSON.

        Returns
        -------
        dict
            The names, dates, quantities and vectors. Dates are ISO text in TDB, vectors are lists,
            and NaN is None.

        Examples
        --------
        >>> import porkchop as pc
        >>> transfer = pc.transfer("earth", "mars", "2026-10-31", "2027-08-19")
        >>> transfer.to_dict()["tof"]
        292.0
        """
        return self.data.records()[0]

    def plot(self, *, ax: "Axes | None" = None, title: str | None = None) -> "Axes":
        """Draw the transfer and the orbits of the two bodies.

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
        >>> transfer = pc.transfer("earth", "mars", "2026-10-31", "2027-08-19")
        >>> ax = transfer.plot()
        """
        from porkchop.plots.paths import plot_transfer

        return plot_transfer(self, ax=ax, title=title)

    def save(self, path: PathLike) -> None:
        """Write the transfer's fields, or its trajectory, to a file.

        Parameters
        ----------
        path
            The file. Its suffix chooses the format. ``.csv``, ``.json``, ``.nc`` and ``.parquet``
            hold the fields. ``.oem``, ``.bsp`` and ``.states.csv`` hold the states along the
            trajectory. ``.nc`` and ``.parquet`` need the ``data`` extra, and ``.bsp`` needs the
            ``spice`` extra.

        Raises
        ------
        PorkchopError
            If the file cannot be written. An existing file is then left unchanged.

        Examples
        --------
        >>> import porkchop as pc
        >>> transfer = pc.transfer("earth", "mars", "2026-10-31", "2027-08-19")
        >>> transfer.save("transfer.json")
        >>> transfer.save("transfer.oem")
        """
        from porkchop.io.save import save_table

        table = Transfers(self.data, self.mission.title, "", "dv_total", (), ())
        save_table(table, path, one_row=True)

    def __getitem__(self, name: str) -> Any:
        if not self.data.is_quantity(name):
            return getattr(self, name)
        return self.data.cells[find_quantity(name, self.mission)].item()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transfer) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __reduce__(self) -> tuple[object, ...]:
        return self.__class__, (self.data,)

    def printout(self) -> Printout:
        mission = self.mission
        lines = [
            ("Depart", f"{format_date(self.depart)} TDB"),
            ("Arrive", f"{format_date(self.arrive)} TDB"),
            (Q.tof.label, duration_text(self.tof)),
        ]
        shown: list[AnyQuantity] = [Q.transfer_angle]
        if mission.launched:
            shown += [Q.c3, Q.vinf_depart, Q.dla, Q.rla]
        if mission.launched or mission.target_planet:
            shown.append(Q.vinf_arrive)
        if mission.target_planet and mission.capture is None:
            shown.append(Q.entry_speed)
        if mission.objective != "c3":
            shown += [Q.dv_depart, Q.dv_arrive]
        known = available(mission)
        lines += [(q.label, value_text(q, self[q.name])) for q in shown if q.name in known]
        if mission.planet_end:
            lines.insert(
                3,
                (
                    f"At {display_name(getattr(mission, mission.planet_end))}",
                    self._low_orbit_text(),
                ),
            )
        if mission.dsm:
            lines.append((Q.dv_dsm.label, manoeuvre_text(self.dsm)))
        lines.append((Q.dv_total.label, value_text(Q.dv_total, self.dv_total)))
        lines += [(q.label, value_text(q, self[q.name])) for q in masses(mission)]
        own = (q for q in mission.own if q.label not in dict(lines))
        lines += [(q.label, value_text(q, self[q.name])) for q in own]
        if not mission.launched:
            lines.append(("Departure impulse", _vector_text(self.impulse_depart)))
            if not mission.target_planet:
                lines.append(("Arrival impulse", _vector_text(self.impulse_arrive)))
        title = f"{mission.title}, type {roman(self.type)}"
        if self.revs > 0:
            title += ", ".join(["", counted(self.revs, "revolution"), *filter(None, [self.branch])])
        notes = []
        if self.below_surface:
            distance = value_text(Q.closest_distance, self.closest_distance)
            notes.append(f"The arc passes below the surface, {distance} from the centre.")
        if self.edge:
            notes.append(f"On the grid's edge ({self.edge}): a better transfer may lie outside.")
        title += "" if mission.prograde else ", retrograde"
        return Printout.listing(title, lines, [*notes, *self.data.cautions(), *self.data.notes])

    def _low_orbit_text(self) -> str:
        """What a lunar transfer chooses for itself, or takes by default."""
        mission = self.mission
        tilt = inclination(self.data.cells).item()
        altitude = mission.periapsis - mission.rules.surface
        return f"periapsis {altitude:,.6g} km up, inclined {tilt:.2f} deg"

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        states = self.data.starts.tobytes(), self.data.ends.tobytes()
        return self.mission, *states, self.revs, self.long_period, self.dv_dsm > 0


class Transfers(Table[Transfer]):
    """A table of transfers with nothing added."""

    kind = "transfer"
    row_type = Transfer


def transfer_between(
    mission: Mission,
    bodies: Bodies | None,
    start: Floats,
    end: Floats,
    earth_sun: Floats | None = None,
    solution: int = CHEAPEST,
    paths: Floats | None = None,
) -> Transfer:
    """The transfer between two columns of state tables. It lies on no edge."""
    states = start.reshape(7, 1).copy(), end.reshape(7, 1).copy()
    earth_sun = None if earth_sun is None else earth_sun.reshape(6, 1).copy()
    solutions, edges = np.array([solution], np.int32), np.zeros(1, np.uint8)
    return Transfer(
        TransferColumns(mission, *states, earth_sun, solutions, edges, bodies, paths=paths)
    )


def manoeuvre_text(burn: Manoeuvre | None) -> str:
    if burn is None:
        return "none is needed"
    return f"{value_text(Q.dv_dsm, burn.dv)} on {format_date(burn.date.astype('M8[m]'))} TDB"


def _vector_text(speeds: Floats) -> str:
    return f"[{', '.join(f'{speed:z.4f}' for speed in speeds)}] km/s"


def _plain(column: Array) -> list[object]:
    """Values for JSON: dates are ISO text, and NaN is None."""
    if column.dtype.kind == "M":
        dates, places = np.unique(column, return_inverse=True)
        column = np.array([None if np.isnat(d) else format_date(d) for d in dates])[places]
    elif column.dtype.kind == "f" and np.isnan(column).any():
        column = np.where(np.isnan(column), np.array(None), column)
    return list(column.tolist())
