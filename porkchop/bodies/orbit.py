"""`Orbit`: a body on a fixed conic."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from porkchop.base.aliases import Amount, DateLike, Floats, OneDate
from porkchop.base.constants import AU, DAY, PLANETS, planet
from porkchop.base.dates import to_datetime, to_seconds
from porkchop.base.errors import PorkchopError, fault, refusal, suggestion
from porkchop.bodies.naif import naif_id, naif_name
from porkchop.bodies.names import check_name
from porkchop.bodies.physical import copy_with, read_physical
from porkchop.text.printout import Printout, legible
from porkchop.text.values import format_date
from porkchop.twobody.aliases import Values
from porkchop.twobody.arguments import check_scale, exactly_one, one
from porkchop.twobody.elements import periapsis_radius, to_elements, to_state
from porkchop.twobody.propagation import propagate
from porkchop_kernels.kepler.anomalies import eccentric_from_true, mean_from_eccentric
from porkchop_kernels.kepler.elements import time_since_periapsis

# Above this eccentricity the state gives a more accurate time from periapsis than the anomaly.
ELONGATED = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Orbit:
    """A Keplerian orbit. You can use it wherever a body is needed.

    Make one with ``from_elements`` or ``from_state``. Its frame is the J2000 ecliptic about the
    Sun, and the ICRF about any other body.

    Attributes
    ----------
    name
        The name in tables and plots.
    center
        The central body's name, in lower case.
    mu
        The central body's GM, in km³/s².
    a
        The semi-major axis, in km. It is negative on a hyperbola and infinite on a parabola.
    e
        The eccentricity.
    i
        The inclination, in degrees.
    raan
        The right ascension of the ascending node, in degrees.
    argp
        The argument of periapsis, in degrees.
    q
        The periapsis radius, in km.
    gm
        The orbiting body's own GM in km³/s², or None.
    radius
        The orbiting body's own radius in km, or None.

    Examples
    --------
    >>> orbit = Orbit.from_elements(a=8000, e=0.1, i=28.5, nu=45, center="earth")
    >>> round(orbit.period), orbit.q
    (7121, 7200.0)
    """

    name: str
    center: str
    mu: float
    a: float
    e: float
    i: float
    raan: float
    argp: float
    q: float
    _epoch: float
    # The state that all others come from, and the seconds from it to the epoch. An orbit placed
    # by M or tp is anchored at periapsis, where its elements give a state to full precision.
    _anchor: tuple[Floats, Floats]
    _anchor_nu: float
    _since_anchor: float
    gm: float | None = None
    radius: float | None = None

    @classmethod
    def from_elements(
        cls,
        *,
        a: Amount | None = None,
        q: Amount | None = None,
        e: Amount = 0.0,
        i: Amount = 0.0,
        raan: Amount = 0.0,
        argp: Amount = 0.0,
        nu: Amount | None = None,
        M: Amount | None = None,
        tp: OneDate | None = None,
        epoch: OneDate | None = None,
        center: str | int = "sun",
        mu: Amount | str | None = None,
        name: str = "orbit",
        gm: Amount | None = None,
        radius: Amount | None = None,
    ) -> Self:
        """Make one orbit from classical elements.

        Give at most one of `nu`, `M` and `tp`. With none of them, the body is at periapsis at
        `epoch`.

        Parameters
        ----------
        a, q
            The semi-major axis or the periapsis radius, in km. Give one of the two. `a` is negative
            for a hyperbola, and a parabola needs `q`.
        e
            The eccentricity. The default is 0.
        i, raan, argp
            The inclination, the right ascension of the ascending node and the argument of
            periapsis, in degrees. Each is 0 by default.
        nu, M
            The true anomaly or the mean anomaly at `epoch`, in degrees.
        tp
            The date of periapsis.
        epoch
            The date of the elements. The default is `tp` if that is given, and otherwise J2000.
        center
            The central body's name or NAIF id. The default is the Sun. With `mu`, it may be any
            name.
        mu
            The central body's GM, in km³/s². The default is the known GM of `center`.
        name
            The name in tables and plots. The default is "orbit".
        gm, radius
            The orbiting body's own GM in km³/s² and radius in km. They are optional, but parking
            orbits, captures and flybys need both.

        Returns
        -------
        Orbit
            The orbit with these elements.

        Examples
        --------
        >>> Orbit.from_elements(q=1.5e8, e=1.2, i=30, tp="2030-01-01", name="visitor").a
        -750000000.0000001
        """
        center, mu = _centre(center, mu)
        size = exactly_one(a=a, q=q)
        length, *shape = one(**size, e=e, i=i, raan=raan, argp=argp)
        e, i, raan, argp = map(float, shape)
        if not 0.0 <= i <= 180.0:
            raise fault("i", f"must be from 0 to 180 degrees, not {i:g}")
        if q is None:
            a, q = float(length), float(periapsis_radius(length, e))
        else:
            a, q = float(length) / (1.0 - e) if e != 1.0 else math.inf, float(length)
        check_scale(q, mu)
        seconds, anchor_nu, since = _one_date(epoch, "epoch"), 0.0, 0.0
        if nu is not None or M is not None or tp is not None:
            exactly_one(nu=nu, M=M, tp=tp)
        if nu is not None:
            (anchor_nu,) = one(nu=nu)
        elif M is not None:
            (mean,) = one(M=M)
            mean = math.remainder(mean, 360.0) if e < 1.0 else mean
            since = math.radians(mean) / _mean_motion(a, q, mu)
        elif tp is not None:
            passage = _one_date(tp, "tp")
            seconds = passage if epoch is None else seconds
            since = seconds - passage
        anchor = to_state(q=q, e=e, i=i, raan=raan, argp=argp, nu=anchor_nu, mu=mu)
        angles = i, raan % 360.0, argp % 360.0
        orbit = cls(_name(name), center, mu, a, e, *angles, q, seconds, anchor, anchor_nu, since)
        return copy_with(orbit, read_physical(gm, radius))

    @classmethod
    def from_state(
        cls,
        r: Values,
        v: Values,
        epoch: OneDate | None = None,
        *,
        center: str | int = "sun",
        mu: Amount | str | None = None,
        name: str = "orbit",
        gm: Amount | None = None,
        radius: Amount | None = None,
    ) -> Self:
        """Make one orbit from a position and a velocity.

        Parameters
        ----------
        r, v
            The position in km and the velocity in km/s, measured from the central body.
        epoch
            The date of `r` and `v`. The default is J2000.
        center, mu, name, gm, radius
            As in ``from_elements``.

        Returns
        -------
        Orbit
            Its elements follow the conventions of ``porkchop.twobody.to_elements``.

        Raises
        ------
        PorkchopError
            If the motion is purely radial. It has no elements, but ``propagate`` can follow it.

        Examples
        --------
        >>> round(Orbit.from_state([7000, 0, 0], [0, 8, 0], center="earth").e, 4)
        0.1239
        """
        center, mu = _centre(center, mu)
        position, velocity = one(r=r, v=v)
        a, e, i, raan, argp, nu, q = to_elements(position, velocity, mu)
        seconds = _one_date(epoch, "epoch")
        anchor = position, velocity
        orbit = cls(_name(name), center, mu, a, e, i, raan, argp, q, seconds, anchor, nu, 0.0)
        return copy_with(orbit, read_physical(gm, radius))

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        """Compute the position and velocity on the given dates.

        Parameters
        ----------
        dates
            One date or an array of dates. A date with no time zone or scale is in TDB.

        Returns
        -------
        r, v : array
            The position in km and the velocity in km/s, measured from the central body. Each has
            the shape ``dates.shape + (3,)``. The frame is the J2000 ecliptic about the Sun, and the
            ICRF about any other body.

        Examples
        --------
        >>> r, v = Orbit.from_elements(a=42164, center="earth").state("2000-01-01T18:00")
        >>> r.round().tolist()
        [-182.0, 42164.0, 0.0]
        """
        return self._after(to_seconds(dates, "dates") - self._epoch)

    @property
    def epoch(self) -> np.datetime64:
        """The date of the elements, in TDB."""
        return to_datetime(self._epoch)

    @property
    def r(self) -> Floats:
        """The position at the epoch, in km."""
        return self._after(0.0)[0]

    @property
    def v(self) -> Floats:
        """The velocity at the epoch, in km/s."""
        return self._after(0.0)[1]

    @property
    def p(self) -> float:
        """The semi-latus rectum, in km."""
        return self.q * (1.0 + self.e)

    @property
    def period(self) -> float:
        """The orbital period, in seconds. It is infinite on an open orbit."""
        return math.tau / _mean_motion(self.a, self.q, self.mu) if self._closed else math.inf

    @functools.cached_property
    def nu(self) -> float:
        """The true anomaly at the epoch: 0 to 360 degrees, or -180 to 180 on an open orbit."""
        if not self._since_anchor:
            return self._in_range(self._anchor_nu)
        apse, side = (vector / np.linalg.norm(vector) for vector in self._anchor)
        r = self.r
        return self._in_range(math.degrees(math.atan2(r @ side, r @ apse)))

    @property
    def M(self) -> float:
        """The mean anomaly at the epoch, in degrees.

        It is from 0 to 360 on an ellipse. On an open orbit it is negative before periapsis.
        """
        mean = math.degrees(self._since_periapsis * _mean_motion(self.a, self.q, self.mu))
        return self._in_range(mean) if self._closed else mean

    @property
    def tp(self) -> np.datetime64:
        """The date of periapsis: the one given, or else the one nearest to the epoch."""
        return to_datetime(self._epoch - self._since_periapsis)

    @property
    def argument_of_latitude(self) -> float:
        """The angle from the ascending node at the epoch, ``argp + nu``: 0 to 360 degrees."""
        return (self.argp + self.nu) % 360.0

    def __repr__(self) -> str:
        shown = ", ".join(f"{symbol} {text}" for symbol, _, text in self._rows())
        return legible(
            f"<Orbit {self.name!r} about {self.center} at {format_date(self._epoch)}: {shown}>"
        )

    def _repr_html_(self) -> str:
        title = f"{self.name}, about {self.center} at {format_date(self._epoch)} TDB"
        return Printout.listing(title, [(label, text) for _, label, text in self._rows()]).html()

    @property
    def _closed(self) -> bool:
        return 0.0 < self.a < math.inf

    @property
    def _since_periapsis(self) -> float:
        if self._anchor_nu == 0.0:
            return self._since_anchor
        if self.e >= ELONGATED:
            return time_since_periapsis(*self._anchor, self.mu)
        nu = math.radians(math.remainder(self._anchor_nu, 360.0))
        mean = mean_from_eccentric(eccentric_from_true(nu, self.e), self.e)
        return mean / _mean_motion(self.a, self.q, self.mu)

    def _after(self, seconds: float | Floats) -> tuple[Floats, Floats]:
        return propagate(*self._anchor, seconds + self._since_anchor, self.mu, threads=1)

    def _in_range(self, angle: float) -> float:
        # A tiny negative angle rounds to 360 at the first %.
        return angle % 360.0 % 360.0 if self._closed else math.remainder(angle, 360.0)

    def _rows(self) -> list[tuple[str, str, str]]:
        """The symbol, label and text of each figure shown."""
        far = self.center == "sun"
        length, unit = (AU, "au") if far else (1.0, "km")
        time, clock = (DAY, "d") if self.period > 2 * DAY else (60.0, "min")
        size = ("a", "semi-major axis", self.a) if self._closed else ("q", "periapsis", self.q)
        rows = [
            (*size[:2], f"{size[2] / length:.7g} {unit}"),
            ("e", "eccentricity", f"{self.e:.6g}"),
            ("i", "inclination", f"{self.i:.6g}°"),
            ("raan", "ascending node", f"{self.raan:.6g}°"),
            ("argp", "argument of periapsis", f"{self.argp:.6g}°"),
            ("nu", "true anomaly", f"{self.nu:.6g}°"),
            ("u", "argument of latitude", f"{self.argument_of_latitude:.6g}°"),
        ]
        if self._closed:
            rows.append(("period", "period", f"{self.period / time:.6g} {clock}"))
        return rows


def _mean_motion(a: float, q: float, mu: float) -> float:
    """Radians a second. A parabola's is that of Barker's equation, M = D + D^3 / 3."""
    length, gm = (q, 0.5 * mu) if math.isinf(a) else (abs(a), mu)
    if not 0.0 < (rate := math.sqrt(gm / length) / length) < math.inf:
        raise PorkchopError(
            f"An orbit of size {length:g} km has a period that is too long or too short to "
            "compute; check the units."
        )
    return rate


def _centre(center: str | int, mu: object) -> tuple[str, float]:
    """The centre's usual name, and the GM to use."""
    code = naif_id(center)
    by_id = code is not None and (0 <= code < 1000 or str(center).strip() == str(code))
    center = (naif_name(code or 0) if by_id else str(center).strip()).lower()
    if mu is not None:
        return center, one(mu=mu)[0]
    if known := planet(center):
        return center, known.gm
    unknown = "The GM of center {given!r} is not known; give {mu=}.{hint}"
    raise refusal(unknown, given=center, hint=suggestion(center, PLANETS))


def _name(name: object) -> str:
    check_name(text := str(name))
    return text


def _one_date(date: OneDate | None, name: str) -> float:
    seconds = np.zeros(()) if date is None else to_seconds(date, name)
    if seconds.ndim:
        raise fault(name, f"must be one date, not an array of {seconds.shape}")
    return float(seconds)
