"""One arc between two bodies, with every quantity of a grid's cell."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.base.dates import to_datetime
from porkchop.base.errors import suggestion
from porkchop.base.files import PathLike
from porkchop.model.cells import Cells
from porkchop.model.display import Line, as_html, as_text, duration_text
from porkchop.model.mission import BRANCHES, FLYBY, Bodies, Mission
from porkchop.model.quantities import QUANTITIES, available, roman
from porkchop.model.states import read_sky, recover_bodies
from porkchop.text.values import format_date
from porkchop_kernels.status import Status

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from porkchop.bodies.orbit import Orbit

VECTORS = ("r1", "v1", "r2", "v2", "impulse_depart", "impulse_arrive")


class Transfer:
    """A transfer: each quantity is an attribute, as on a grid, and is computed when first read.

    `origin` and `target` are names. `edge` names the border of the grid on which `best` found it,
    beyond which a better one may lie, and is otherwise None.

    >>> import porkchop as pc
    >>> transfer = pc.transfer("emb", "mars", "2026-10-31", "2027-08-19")
    >>> round(transfer.c3, 2), transfer.type, transfer.tof
    (9.15, 2, 292.0)
    """

    def __init__(
        self,
        mission: Mission,
        start: Floats,
        end: Floats,
        bodies: Bodies | None = None,
        edge: str | None = None,
        sky: Floats | None = None,
    ) -> None:
        """`start` and `end` are a column each of the bodies' state tables, and `sky` of its own."""
        self.mission = mission
        self.edge = edge
        self._start = np.array(start, np.float64).reshape(7, 1)
        self._end = np.array(end, np.float64).reshape(7, 1)
        self._bodies = bodies
        self._sky = None if sky is None else np.array(sky).reshape(6, 1)

    @classmethod
    def from_cells(
        cls,
        cells: Cells,
        row: int,
        column: int,
        bodies: Bodies | None = None,
        edge: str | None = None,
    ) -> "Transfer":
        """One cell of a tile. It keeps no hold on the tile or its tables."""
        start, first = cells.rows[row]
        end = cells.targets[:, first + column]
        return cls(cells.mission, cells.origins[:, start], end, bodies, edge)

    @property
    def origin(self) -> str:
        return self.mission.origin

    @property
    def target(self) -> str:
        return self.mission.target

    @property
    def center(self) -> str:
        return self.mission.center

    @property
    def depart(self) -> np.datetime64:
        """The date of departure, TDB."""
        return np.datetime64(to_datetime(self._start[0])[0])

    @property
    def arrive(self) -> np.datetime64:
        """The date of arrival, TDB."""
        return np.datetime64(to_datetime(self._end[0])[0])

    @property
    def status(self) -> Status:
        return Status(self._cells["status"].item())

    @property
    def branch(self) -> str | None:
        """Which of the two arcs with its number of revolutions this is; None with no revolution."""
        return BRANCHES[self.long_period] if self.revs > 0 else None

    @property
    def r1(self) -> Floats:
        """The position at departure, in km from the central body."""
        return self._cells.r1.flatten()

    @property
    def r2(self) -> Floats:
        """The position at arrival."""
        return self._cells.r2.flatten()

    @property
    def v1(self) -> Floats:
        """The velocity on the arc at departure, in km/s."""
        return self._cells.v1.flatten()

    @property
    def v2(self) -> Floats:
        """The velocity on the arc at arrival."""
        return self._cells.v2.flatten()

    @property
    def origin_velocity(self) -> Floats:
        """The origin's own velocity at departure."""
        return self._cells.origin_velocity.flatten()

    @property
    def target_velocity(self) -> Floats:
        """The target's own velocity at arrival."""
        return self._cells.target_velocity.flatten()

    @property
    def impulse_depart(self) -> Floats:
        """`v1` less the origin's velocity: the first impulse, or a planet's excess velocity."""
        return self.v1 - self.origin_velocity

    @property
    def impulse_arrive(self) -> Floats:
        """The target's velocity less `v2`: the impulse of a rendezvous. Zero for a flyby."""
        return np.zeros(3) if self.mission.capture == FLYBY else self.target_velocity - self.v2

    @property
    def states(self) -> tuple[Floats, Floats]:
        """The origin at departure and the target at arrival, as (7, 1) state tables."""
        return self._start, self._end

    @cached_property
    def orbit(self) -> "Orbit":
        """The conic that the arc follows, with its epoch at departure."""
        from porkchop.bodies.orbit import Orbit

        center, mu = self.mission.center, self.mission.mu
        return Orbit.from_state(
            self.r1, self.v1, epoch=self.depart, center=center, mu=mu, name=self.mission.title
        )

    @cached_property
    def bodies(self) -> Bodies | None:
        """The origin and target as bodies, or None if only their states at the ends are known."""
        return self._bodies or recover_bodies(self.mission, self._start, self._end)

    def to_dict(self) -> dict[str, Any]:
        """Every field, ready for JSON: dates are ISO text, vectors lists, and NaN is None."""
        values = {name: self[name] for name in available(self.mission)}
        return {
            "origin": self.origin,
            "target": self.target,
            "center": self.center,
            "depart": format_date(self.depart),
            "arrive": format_date(self.arrive),
            **{name: None if math.isnan(value) else value for name, value in values.items()},
            "branch": self.branch,
            "edge": self.edge,
            **{name: getattr(self, name).tolist() for name in VECTORS},
        }

    def plot(self, *args: Any, **options: Any) -> "Axes":
        """Draw the arc among the bodies' orbits, and return the Matplotlib Axes."""
        from porkchop.plots.paths import plot_transfer

        return plot_transfer(self, *args, **options)

    def save(self, path: PathLike) -> None:
        """Write every field, in the format that the suffix names."""
        from porkchop.io.save import save_row

        save_row(self, path, self.mission.title)

    def __getitem__(self, name: str) -> Any:
        return self._cells[name].item() if name in QUANTITIES else getattr(self, name)

    def __getattr__(self, name: str) -> Any:
        if name in QUANTITIES:
            return self[name]
        raise AttributeError(f"A Transfer has no attribute {name!r}.{suggestion(name, dir(self))}")

    def __dir__(self) -> list[str]:
        names = available(self.mission) if "mission" in vars(self) else []
        return [*super().__dir__(), *names]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transfer) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __reduce__(self) -> tuple[Any, ...]:
        # The bodies may hold open files, so they stay behind.
        return Transfer, (self.mission, self._start, self._end, None, self.edge, self._sky)

    def __repr__(self) -> str:
        return as_text(*self.summary())

    def _repr_html_(self) -> str:
        return as_html(*self.summary())

    def summary(self) -> tuple[str, list[Line], list[str]]:
        """What it prints: a title, lines of (label, value, unit), and notes."""
        mission = self.mission
        lines = [("Depart", format_date(self.depart), "TDB")]
        lines.append(("Arrive", format_date(self.arrive), "TDB"))
        lines.append(("Flight time", *duration_text(self.tof)))
        names = ["transfer_angle"]
        launched = mission.origin_planet or mission.center == "sun"
        if launched:
            names += ["c3", "vinf_depart", "dla", "rla"]
        if launched or mission.target_planet:
            names.append("vinf_arrive")
        if mission.target_planet and mission.capture is None:
            names.append("entry_speed")
        if mission.objective != "c3":
            names += ["dv_depart", "dv_arrive"]
        for quantity in map(QUANTITIES.__getitem__, [*names, "dv_total"]):
            lines.append((quantity.label, quantity.text(self[quantity.name]), quantity.unit))
        if not launched:
            impulses = {"Departure impulse": self.impulse_depart}
            if not mission.target_planet:
                impulses["Arrival impulse"] = self.impulse_arrive
            for label, impulse in impulses.items():
                lines.append((label, f"[{', '.join(f'{x:z.4f}' for x in impulse)}]", "km/s"))
        title = f"{mission.title}, type {roman(self.type)}"
        if self.branch:
            title += f", {self.revs} revolution{'s' * (self.revs > 1)}, {self.branch}"
        notes = []
        if self.below_surface:
            distance = f"{self.closest_distance:,.0f} km"
            notes.append(f"The arc passes below the surface, {distance} from the centre.")
        if self.edge:
            notes.append(f"On the grid's edge ({self.edge}): a better transfer may lie outside.")
        return title + ("" if mission.prograde else ", retrograde"), lines, notes

    @property
    def _identity(self) -> tuple[Mission, bytes, bytes]:
        return self.mission, self._start.tobytes(), self._end.tobytes()

    @cached_property
    def _cells(self) -> Cells:
        mission, end, saved = self.mission, self._end, self._sky
        rows = np.zeros((1, 2), np.int64)
        return Cells(
            mission, self._start, end, rows, 1,
            sky=lambda: read_sky(mission, end[0]) if saved is None else saved,
        )  # fmt: skip
