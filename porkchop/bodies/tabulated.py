"""A body from a table of states, seen from any centre that the ephemeris links to the table's."""

from dataclasses import dataclass

import numpy as np

from porkchop.base.aliases import DateLike, Floats, Indices
from porkchop.base.constants import DAY, planet
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import PorkchopError, warn
from porkchop.base.messages import Message, arg, say
from porkchop.bodies.bounded import BoundedBody, rotated_to_frame
from porkchop.bodies.file_orbit import FileOrbit
from porkchop.bodies.interpolation import Interpolant
from porkchop.bodies.naif import SUN, is_moon, naif_id, naif_name, planet_of
from porkchop.bodies.names import Names, distinct
from porkchop.bodies.protocol import Body
from porkchop.bodies.readers.horizons import StateTable
from porkchop.bodies.readers.number_text import STRING
from porkchop.bodies.spk.ephemeris import Ephemeris, KernelBody, kernel_body
from porkchop.text.values import counted, format_date

# An error matters past 100 km, or past a hundred-thousandth of the distance from the centre.
MATTERS_KM, MATTERS_FRACTION = 100.0, 1e-5
SPLINE_DEGREE = 7  # for the velocities of a table that has none


@dataclass(frozen=True)
class _Viewpoint:
    """The table from another origin: `offset` leads from there to the table's centre."""

    code: int
    offset: KernelBody | None

    def shift(self, seconds: Floats) -> Floats:
        return self.offset.checked_states(seconds) if self.offset else np.zeros((6, len(seconds)))

    @property
    def mu(self) -> float:
        constants = planet(naif_name(self.code))
        return constants.gm if constants else 0.0


class TableBody(BoundedBody):
    """A body interpolated between the rows of a Horizons table."""

    def __init__(self, name: str, center: int, rows: "_Samples") -> None:
        self.name, self.center = name, naif_name(center).lower()
        self._seconds, self._view = rows.seconds, rows.view
        offset = self._view.offset
        self.sources = (rows.table.source, *(offset.sources if offset else ()))
        self.coverage = ((float(rows.seconds[0]), float(rows.seconds[-1])),)
        # An interval is interpolated about the outer of the bodies that hold its two rows.
        self._holders = np.minimum(rows.holders[:-1], rows.holders[1:])
        self._errors = np.zeros(len(self._holders))
        self._fits = {}
        for index in np.unique(self._holders).tolist():
            view = rows.attractors[index]
            states, doubt = rows.states_from(view)
            self._fits[index] = view, (fit := Interpolant(rows.seconds, states, view.mu))
            self._errors = np.where(self._holders == index, fit.errors + doubt, self._errors)
        if not np.isfinite(self._errors).all():
            raise PorkchopError(
                f"{rows.table.source} puts {name} at the centre of the body that it orbits; "
                "give a table of another body."
            )

    def icrf_states(self, seconds: Floats) -> Floats:
        intervals = self._intervals(seconds)
        states = np.empty((6, len(seconds)))
        for index, (view, fit) in self._fits.items():
            chosen = self._holders[intervals] == index
            times = seconds[chosen]
            states[:, chosen] = fit.states(times, intervals[chosen])
            if view != self._view:
                states[:, chosen] += self._view.shift(times) - view.shift(times)
        return states

    @property
    def largest_error(self) -> float:
        """The most that `interpolation_error` gives for any date."""
        return float(self._errors.max())

    def interpolation_error(self, dates: DateLike) -> Floats:
        """An estimate, in km, of the largest error between the rows on either side of each date."""
        seconds = to_seconds(dates, "dates")
        self.checked_states(seconds.ravel())
        return np.asarray(self._errors[self._intervals(seconds)])

    def warn_if_coarse(self) -> None:
        """Say how far off the states may be, if that is enough to matter."""
        distances = np.linalg.norm(self.icrf_states(self._seconds[:-1])[:3], axis=0)
        coarse = self._errors > np.minimum(MATTERS_KM, MATTERS_FRACTION * distances)
        if coarse.any():
            worst = int(self._errors.argmax())
            start, end = self._seconds[worst : worst + 2].tolist()
            median = _rounded(np.median(self._errors))
            usual = f"; it is typically {median} km" if len(coarse) > 2 else ""
            warn(
                f"{self.sources[0]}: rows {_spacing(end - start)} apart are too coarse in "
                f"{coarse.sum():,} of {len(coarse):,} intervals. The interpolation error may reach "
                f"{_rounded(self._errors[worst])} km between {format_date(start)} and "
                f"{format_date(end)}{usual}. Ask Horizons for a smaller step, or an SPK kernel."
            )

    def _intervals(self, seconds: Floats) -> Indices:
        return np.clip(self._seconds.searchsorted(seconds, "right") - 1, 0, len(self._errors) - 1)


class _Samples:
    """The rows that the ephemeris can refer to `center`, and the body whose pull rules each.

    `attractors` runs from the outermost (the Sun) inwards, and `holders` indexes it.
    """

    def __init__(self, table: StateTable, center: int, ephemeris: Ephemeris) -> None:
        self.table, self._ephemeris = table, ephemeris
        self._origin = table.center_id
        if self._origin is None:
            self._origin = ephemeris.match(table.center_name)
        self.view = self._view_from(center)
        offset = self.view.offset
        covered = offset.covers(table.seconds) if offset else np.ones(len(table.seconds), bool)
        if offset and covered.sum() < min(2, len(covered)):
            offset.checked_states(table.seconds)  # raises, with the range
        self.seconds, self._states = table.seconds[covered], table.states[:, covered]
        if len(self._states) == 3 and len(self.seconds) <= SPLINE_DEGREE:
            raise PorkchopError(
                f"{table.source} has positions alone, and too few to give velocities; ask Horizons "
                f"for VEC_TABLE=2, or for over {SPLINE_DEGREE} rows."
            )
        self.attractors: list[_Viewpoint] = []
        self.holders = np.zeros(len(self.seconds), dtype=np.intp)
        for view in self._candidates(center):
            if self.attractors:
                self.holders[self._held_by(view, self.attractors[-1])] = len(self.attractors)
            self.attractors.append(view)
        self.attractors = self.attractors or [self.view]

    def states_from(self, view: _Viewpoint) -> tuple[Floats, Floats | float]:
        """The (6, n) states, and for each interval the km of doubt that they bring with them."""
        states = self._states + view.shift(self.seconds)[: len(self._states)]
        if len(states) == 6:
            return states, 0.0
        from scipy.interpolate import make_interp_spline

        fine, rough = (
            make_interp_spline(self.seconds, states, degree, axis=1)(self.seconds, 1)
            for degree in (SPLINE_DEGREE, SPLINE_DEGREE - 2)
        )
        speeds = np.linalg.norm(fine - rough, axis=0)
        doubt = np.maximum(speeds[:-1], speeds[1:]) * np.diff(self.seconds)
        return np.vstack([states, fine]), doubt

    def _view_from(self, code: int) -> _Viewpoint:
        ephemeris, origin = self._ephemeris, self._origin
        if origin is not None and ephemeris.stand_in(code) == ephemeris.stand_in(origin):
            return _Viewpoint(code, None)
        if origin is None or origin not in ephemeris:
            lacking = (
                "{file} is centred on {body}, which the ephemeris lacks; add its kernel to "
                "{ephemeris=}, or ask Horizons for the Sun (CENTER=500@10)."
            )
            raise PorkchopError(say(lacking, file=self.table.source, body=self.table.center_name))
        return _Viewpoint(code, kernel_body(ephemeris, origin, code))

    def _candidates(self, center: int) -> list[_Viewpoint]:
        """The Sun, the planets and the moon that the table names, if the ephemeris has them."""
        target, origin = self.table.naif_id, self._origin
        named = [code for code in (origin, center, target) if code is not None]
        own_system = None if target is None or is_moon(target) else planet_of(target)
        planets = [code for code in map(planet_of, named) if code and code != own_system]
        moons = [code for code in named if is_moon(code) and code != target]
        views = []
        for code in dict.fromkeys(
            planets + moons if target in (SUN, 0) else [SUN, *planets, *moons]
        ):
            try:
                view = self._view_from(code)
            except PorkchopError:
                continue
            if view.mu and (not view.offset or view.offset.covers(self.seconds).all()):
                views.append(view)
        return views

    def _held_by(self, inner: _Viewpoint, outer: _Viewpoint) -> Indices:
        """The rows inside Laplace's sphere of influence, r < R (m / M)^(2/5)."""
        shift = inner.shift(self.seconds)[:3]
        if not is_moon(inner.code):
            outer = self.attractors[0]
        apart = np.linalg.norm(shift - outer.shift(self.seconds)[:3], axis=0)
        distance = np.linalg.norm(self._states[:3] + shift, axis=0)
        return np.flatnonzero(distance < apart * (inner.mu / outer.mu) ** 0.4)


def choose_table(tables: list[StateTable], name: object) -> StateTable:
    """The table that `name` means; None means the only one."""
    labels = np.array([str(table.naif_id or "") for table in tables], dtype=STRING)
    names = Names(distinct([table.name for table in tables]), labels, tables[0].source)
    return tables[names.choose(name)]


def table_body(table: StateTable, seen_from: str | int | None, ephemeris: Ephemeris) -> Body:
    """The table's body from a centre, the Sun if None. A single row gives a two-body orbit."""
    center = SUN if seen_from is None else naif_id(seen_from)
    if center is None or center not in (SUN, table.center_id):  # Its own needs no ephemeris.
        center = ephemeris.find(seen_from, "center")
    rows = _Samples(table, center, ephemeris)
    if len(rows.seconds) > 1:
        body = TableBody(table.name, center, rows)
        body.warn_if_coarse()
        return body
    holder = rows.attractors[rows.holders[0]]
    if ephemeris.stand_in(holder.code) != ephemeris.stand_in(center):
        about = naif_name(holder.code)
        cause = f"{table.source} has one state of {table.name}, which gives an orbit only about "
        advice = say("; give {own}, or more rows.", own=arg("center", about))
        raise PorkchopError(Message(cause, about, advice))
    state = rotated_to_frame(naif_name(center), rows.states_from(rows.view)[0])[:, 0]
    epoch = to_datetime(rows.seconds[0])
    orbit = FileOrbit.from_state(
        state[:3], state[3:], epoch, center=naif_name(center), name=table.name
    )
    orbit.sources = (table.source,)
    return orbit


def _rounded(km: float) -> str:
    value = float(f"{km:.2g}")
    return f"{value:,.0f}" if value >= 10 else f"{value:g}"


def _spacing(seconds: float) -> str:
    units = (DAY, "day"), (3600.0, "hour"), (60.0, "minute"), (1.0, "second")
    size, unit = next((each for each in units if seconds >= each[0]), units[-1])
    return counted(1, unit) if seconds == size else f"{seconds / size:.4g} {unit}s"
