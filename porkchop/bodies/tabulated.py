"""A body from a table of states, seen from any centre that the ephemeris links to the table's."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from porkchop.base.aliases import DateLike, Floats, Indices, Mask, Span
from porkchop.base.constants import DAY, planet
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import Message, PorkchopError, arg, refusal, say, warn
from porkchop.bodies.bounded import BoundedBody, rotated_to_frame
from porkchop.bodies.file_orbit import FileOrbit
from porkchop.bodies.interpolation import SPLINE_DEGREE, Interpolant, Spline
from porkchop.bodies.naif import SUN, is_moon, naif_id, naif_name, planet_of
from porkchop.bodies.names import Names
from porkchop.bodies.physical import copy_with, known_physical
from porkchop.bodies.protocol import Body
from porkchop.bodies.readers.state_table import HORIZONS, StateTable, Tables
from porkchop.bodies.spk.ephemeris import Ephemeris, kernel_body
from porkchop.text.values import counted, format_date

# An error matters past 100 km, or past a hundred-thousandth of the distance from the centre.
MATTERS_KM, MATTERS_FRACTION = 100.0, 1e-5


class _Viewpoint:
    """A table from the body `code`, of GM `mu`: `offset` leads from there to the table's centre."""

    def __init__(self, table: StateTable, code: int, ephemeris: Ephemeris) -> None:
        origin, constants = table.center_id, planet(naif_name(code))
        self.code, self.mu = code, constants.gm if constants else 0.0
        if origin is not None and ephemeris.stand_in(code) == ephemeris.stand_in(origin):
            self.offset = None
        elif origin is not None and origin in ephemeris:
            self.offset = kernel_body(ephemeris, origin, code)
        else:
            lacking = (
                "{file} is centred on {body}, which is not in the ephemeris; add its kernel to "
                "{ephemeris=}, or {advice}."
            )
            advice = "give states from the Sun or a planet"
            if table.format == HORIZONS:
                advice = "ask Horizons for the Sun (CENTER=500@10)"
            raise refusal(lacking, file=table.source, body=table.center_name, advice=advice)

    def shift(self, seconds: Floats) -> Floats:
        return self.offset.checked_states(seconds) if self.offset else np.zeros((6, len(seconds)))

    def states(self, table: StateTable) -> tuple[Floats, Floats | float]:
        """The (6, n) states, and for each interval the error in km that they add."""
        states = table.states + self.shift(table.seconds)[: len(table.states)]
        if len(states) == 6:
            return states, 0.0
        from scipy.interpolate import make_interp_spline

        fine, rough = (
            make_interp_spline(table.seconds, states, degree, axis=1)(table.seconds, 1)
            for degree in (SPLINE_DEGREE, SPLINE_DEGREE - 2)
        )
        speeds = np.linalg.norm(fine - rough, axis=0)
        doubt = np.maximum(speeds[:-1], speeds[1:]) * np.diff(table.seconds)
        return np.vstack([states, fine]), doubt


class _Stretch:
    """The motion between the rows of one segment, with the estimated `errors` of its intervals."""

    def __init__(self, table: StateTable, view: _Viewpoint, attractors: list[_Viewpoint]) -> None:
        self.seconds, self.span, self._view = table.seconds, table.span, view
        self.sources = (table.source, *(view.offset.sources if view.offset else ()))
        # If an interval's rows are in different spheres of influence, the outer body is used.
        holders = _holders(table, attractors)
        self._holders = np.minimum(holders[:-1], holders[1:])
        self.errors = np.zeros(len(self._holders))
        self._fits = {}
        for index in np.unique(self._holders).tolist():
            holder = attractors[index]
            states, doubt = holder.states(table)
            fits: list[Interpolant | Spline] = [
                Interpolant(table.seconds, states, holder.mu, table.degree)
            ]
            if table.format != HORIZONS and len(table.seconds) > SPLINE_DEGREE:
                fits.append(Spline(table.seconds, states))
            held = self._holders == index
            fit = fits[np.argmin([each.errors[held].max() for each in fits])]
            self._fits[index] = holder, fit
            self.errors = np.where(held, fit.errors + doubt, self.errors)
        if not np.isfinite(self.errors).all():
            raise PorkchopError(
                f"{table.source} puts {table.name} at the centre of the body that it orbits; "
                "give a table of another body."
            )

    def icrf_states(self, seconds: Floats) -> Floats:
        intervals = self.intervals(seconds)
        states = np.empty((6, len(seconds)))
        for index, (view, fit) in self._fits.items():
            chosen = self._holders[intervals] == index
            times = seconds[chosen]
            states[:, chosen] = fit.states(times, intervals[chosen])
            if view.code != self._view.code:
                states[:, chosen] += self._view.shift(times) - view.shift(times)
        return states

    def intervals(self, seconds: Floats) -> Indices:
        return np.clip(self.seconds.searchsorted(seconds, "right") - 1, 0, len(self.errors) - 1)

    def usable_intervals(self) -> Floats:
        """The start, end and error of each interval in the span, and the distance at its start."""
        starts, ends = self.seconds[:-1], self.seconds[1:]
        distances = np.linalg.norm(self.icrf_states(starts)[:3], axis=0)
        usable = (ends > self.span[0]) & (starts <= self.span[1])
        usable[-1] |= not usable.any()
        return np.array([starts, ends, self.errors, distances])[:, usable]


class TableBody(BoundedBody):
    """A body interpolated between the rows of a table, never across the end of a segment.

    Where segments overlap or meet, the later one wins.
    """

    def __init__(self, name: str, center: int, stretches: list[_Stretch]) -> None:
        self.name, self.center, self._stretches = name, naif_name(center).lower(), stretches
        self.sources = tuple(dict.fromkeys(file for each in stretches for file in each.sources))
        spans: list[Span] = []
        for start, end in sorted(each.span for each in stretches):
            if spans and start <= spans[-1][1]:
                start, end = spans[-1][0], max(end, spans.pop()[1])
            spans.append((start, end))
        self.coverage = tuple(spans)

    def icrf_states(self, seconds: Floats) -> Floats:
        states = np.empty((6, len(seconds)))
        for stretch, chosen in self._shares(seconds):
            states[:, chosen] = stretch.icrf_states(seconds[chosen])
        return states

    @property
    def largest_error(self) -> float:
        """The most that `interpolation_error` gives for any date."""
        return max(float(each.usable_intervals()[2].max()) for each in self._stretches)

    def interpolation_error(self, dates: DateLike) -> Floats:
        """An estimate, in km, of the largest error between the rows on either side of each date."""
        seconds = to_seconds(dates, "dates")
        self.checked_states(seconds.ravel())
        times, errors = self._nearest_covered(seconds.ravel()), np.empty(seconds.size)
        for stretch, chosen in self._shares(times):
            errors[chosen] = stretch.errors[stretch.intervals(times[chosen])]
        return errors.reshape(seconds.shape)

    def warn_if_coarse(self, advice: str) -> None:
        """Say how far off the states may be, if that is enough to matter."""
        intervals = np.hstack([each.usable_intervals() for each in self._stretches])
        _, _, errors, distances = intervals
        coarse = errors > np.minimum(MATTERS_KM, MATTERS_FRACTION * distances)
        if coarse.any():
            start, end, worst, _ = intervals[:, errors.argmax()].tolist()
            usual = f"; it is typically {_rounded(np.median(errors))} km" if len(coarse) > 2 else ""
            warn(
                f"{self.sources[0]}: rows {_spacing(end - start)} apart are too coarse in "
                f"{coarse.sum():,} of {len(coarse):,} intervals. The interpolation error may reach "
                f"{_rounded(worst)} km between {format_date(start)} and {format_date(end)}{usual}. "
                f"{advice}"
            )

    def _shares(self, seconds: Floats) -> Iterator[tuple[_Stretch, Mask]]:
        """Each segment that serves some of these covered times, and which."""
        left = np.ones(len(seconds), dtype=bool)
        for stretch in reversed(self._stretches):
            chosen = left & (stretch.span[0] <= seconds) & (seconds <= stretch.span[1])
            if chosen.any():
                left &= ~chosen
                yield stretch, chosen


def choose_table(tables: Tables, name: object) -> list[StateTable]:
    """The segments of the body that `name` means; None means the only one."""
    firsts = [segments[0] for segments in tables]
    labels = [f"{table.naif_id or ''}\t{table.label}" for table in firsts]
    return tables[Names.of([table.name for table in firsts], labels, firsts[0].source).choose(name)]


def table_body(
    segments: list[StateTable], seen_from: str | int | None, ephemeris: Ephemeris
) -> Body:
    """The table's body from a centre, the Sun if None. A single row gives a two-body orbit."""
    first = segments[0]
    center = SUN if seen_from is None else naif_id(seen_from)
    if center is None or center not in (SUN, first.center_id):  # Its own needs no ephemeris.
        center = ephemeris.find(seen_from, "center")
    physical = {} if first.naif_id is None else known_physical(naif_name(first.naif_id))
    physical |= first.physical
    # A lone state among longer segments covers no time, and has nothing to interpolate.
    longer = [table for table in segments if len(table.seconds) > 1]
    if not longer and len(segments) > 1:
        raise PorkchopError(
            f"{first.source} has {len(segments):,} segments of {first.name}, each of one state; "
            "put the states in one segment, or keep one."
        )
    parts = [_seen(table, center, ephemeris) for table in longer or segments]
    if longer:
        stretches = [_Stretch(*part) for part in parts]
        body = copy_with(TableBody(first.name, center, stretches), physical)
        ask = (
            "Ask Horizons for a smaller step"
            if first.format == HORIZONS
            else ("Give a table with a smaller step")
        )
        body.warn_if_coarse(f"{ask}, or an SPK kernel.")
        return body
    ((table, view, attractors),) = parts
    holder = attractors[_holders(table, attractors)[0]]
    if ephemeris.stand_in(holder.code) != ephemeris.stand_in(center):
        about = naif_name(holder.code)
        cause = f"{table.source} has one state of {table.name}, which gives an orbit only about "
        advice = say("; give {own}, or more rows.", own=arg("center", about))
        raise PorkchopError(Message(cause, about, advice))
    about, epoch = naif_name(center), to_datetime(table.seconds[0])
    r, v = rotated_to_frame(about, view.states(table)[0]).reshape(2, 3)
    orbit = FileOrbit.from_state(r, v, epoch, center=about, name=table.name, **physical)
    orbit.sources = (table.source,)
    return orbit


def _seen(
    table: StateTable, center: int, ephemeris: Ephemeris
) -> tuple[StateTable, _Viewpoint, list[_Viewpoint]]:
    """The rows that the ephemeris can refer to the centre, that view, and the attractors' views."""
    if table.center_id is None:
        table = replace(table, center_id=ephemeris.match(table.center_name))
    view = _Viewpoint(table, center, ephemeris)
    if view.offset:
        covered = view.offset.covers(table.seconds)
        if covered.sum() < min(2, len(covered)):
            view.offset.checked_states(table.seconds)  # raises, with the range
        kept = replace(table, seconds=table.seconds[covered], states=table.states[:, covered])
        if kept.span[0] > kept.span[1]:
            view.offset.checked_states(table.seconds)
        table = kept
    if len(table.states) == 3 and len(table.seconds) <= SPLINE_DEGREE:
        ask = "ask Horizons for VEC_TABLE=2" if table.format == HORIZONS else "add vx, vy and vz"
        raise PorkchopError(
            f"{table.source} has only positions, and too few of them to estimate velocities; "
            f"{ask}, or give over {SPLINE_DEGREE} rows."
        )
    return table, view, _attractors(table, center, ephemeris) or [view]


def _attractors(table: StateTable, center: int, ephemeris: Ephemeris) -> list[_Viewpoint]:
    """The Sun, the planets and the moon that the table names, if the ephemeris has them."""
    target = table.naif_id
    named = [code for code in (table.center_id, center, target) if code is not None]
    own_system = None if target is None or is_moon(target) else planet_of(target)
    planets = [code for code in map(planet_of, named) if code and code != own_system]
    moons = [code for code in named if is_moon(code) and code != target]
    views = []
    for code in dict.fromkeys(planets + moons if target in (SUN, 0) else [SUN, *planets, *moons]):
        try:
            view = _Viewpoint(table, code, ephemeris)
        except PorkchopError:
            continue
        if view.mu and (not view.offset or view.offset.covers(table.seconds).all()):
            views.append(view)
    return views


def _holders(table: StateTable, attractors: list[_Viewpoint]) -> Indices:
    """For each row, the index of the innermost attractor in whose sphere of influence it lies.

    They run from the outermost (the Sun) inwards. The sphere is Laplace's, r < R (m / M)^(2/5).
    """
    holders = np.zeros(len(table.seconds), dtype=np.intp)
    for index, inner in enumerate(attractors[1:], 1):
        outer = attractors[index - 1 if is_moon(inner.code) else 0]
        shift = inner.shift(table.seconds)[:3]
        apart = np.linalg.norm(shift - outer.shift(table.seconds)[:3], axis=0)
        distance = np.linalg.norm(table.states[:3] + shift, axis=0)
        holders[distance < apart * (inner.mu / outer.mu) ** 0.4] = index
    return holders


def _rounded(km: float) -> str:
    value = float(f"{km:.2g}")
    return f"{value:,.0f}" if value >= 10 else f"{value:g}"


def _spacing(seconds: float) -> str:
    units = (DAY, "day"), (3600.0, "hour"), (60.0, "minute"), (1.0, "second")
    size, unit = next((each for each in units if seconds >= each[0]), units[-1])
    return counted(1, unit) if seconds == size else f"{seconds / size:.4g} {unit}s"
