"""Rows of orbital elements, from whichever format: checked, and reduced to one form."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from porkchop.base.aliases import Array, Floats, Indices, Mask
from porkchop.base.constants import AU, DAY, PLANETS, YEAR, Planet
from porkchop.base.dates import FARTHEST_YEAR, to_datetime
from porkchop.base.errors import Message, arg, say
from porkchop.bodies.naif import NO_ID
from porkchop.bodies.names import Names
from porkchop.bodies.readers.decoding import SkippedRow, Text
from porkchop.bodies.readers.state_table import Tables

SUN = PLANETS["sun"]
# Wide enough for any known object, and narrow enough to catch the wrong unit or centre.
PERIHELION_AU = (5e-4, 1e3)
PERIAPSIS_RADII = (0.1, 2e3)  # about a planet or a moon
FASTEST_CIRCLE, FARTHEST_KM = 3000.0, 1e13  # about an invented centre: 1% of c, in km/s
MAX_ECCENTRICITY = 1e4
MAX_ANGLE = 720.0
# Past this eccentricity and size, a and M lose more to rounding than q and tp do.
COMET_LIKE_E, COMET_LIKE_AU = 0.5, 10.0
ROWS_QUOTED = 3


@dataclass(frozen=True)
class Orbits:
    """A catalogue's good rows. `elements` is q [km], e, i, raan, argp [rad], tp [s].

    `physical` has the columns gm and radius if the file does, with NaN where one is not known.
    `tables` has the same rows as states, if they follow bodies over time.
    """

    names: Names
    elements: Floats
    columns: dict[str, Array]
    skipped: tuple[SkippedRow, ...]
    center: Planet
    physical: dict[str, Floats]
    tables: Tables = field(default_factory=list)


@dataclass
class ElementRows:
    """A catalogue's rows as they stand in the file.

    `values` has e, i, raan and argp, and any of a, q, M, nu, tp and epoch: in au, degrees and
    seconds past J2000, NaN where missing. `fault(key, row)` says why one is NaN.
    """

    text: Text
    lines: Indices
    names: list[str]
    values: dict[str, Floats]
    fault: Callable[[str, int], str]
    labels: list[str] | None = None
    others: dict[str, Array] = field(default_factory=dict)
    physical: dict[str, Floats] = field(default_factory=dict)
    place: str = "line"
    center: Planet = SUN

    def __post_init__(self) -> None:
        self.good = np.ones(len(self.lines), dtype=bool)

    def skip(self, bad: Mask, reason: str | Callable[[int], str]) -> None:
        """Set rows aside. Each keeps the first reason that was found."""
        for row in np.flatnonzero(bad & self.good).tolist():
            why = reason if isinstance(reason, str) else reason(row)
            self.text.skip(int(self.lines[row]), self.names[row], why)
        self.good &= ~bad

    def skip_rows(self, rows: Indices, reason: str) -> None:
        """`skip`, for a list of rows."""
        for row in rows[self.good[rows]].tolist():
            self.text.skip(int(self.lines[row]), self.names[row], reason)
        self.good[rows] = False

    def skip_missing(self, missing: Mask, *keys: str) -> None:
        """Set aside rows that lack a value, blaming the first of `keys` that is NaN there."""
        given = [key for key in keys if key in self.values]

        def reason(row: int) -> str:
            lacking = (key for key in given if np.isnan(self.values[key][row]))
            key = next(lacking, None)
            return self.fault(key, row) if key else f"{given[-1]} is not on the orbit"

        self.skip(missing, reason)

    def orbits(self) -> Orbits:
        """The rows that describe an orbit, with the others reported."""
        with np.errstate(all="ignore"):  # Bad rows give NaN, and are skipped for it.
            columns = self._reduced()
        skipped = tuple(sorted(self.text.skipped))
        parts = [("; ", f"{self.place} {r.line}: ", r.reason) for r in skipped[:ROWS_QUOTED]]
        quoted = Message(*[part for row in parts for part in row][1:])
        if not self.good.any():
            cause = say("no row gives an orbit ({quoted})", quoted=quoted)
            raise self.text.error(cause if skipped else "it has a header but no rows")
        if skipped:
            total = len(skipped) + int(self.good.sum())
            more = "; a Catalog's `skipped` lists all" if len(skipped) > ROWS_QUOTED else ""
            start = f"{self.text.name}: skipped {len(skipped):,} of {total:,} rows ("
            self.text.notes.append(Message(start, quoted, more, ")."))
        keep = slice(None) if self.good.all() else self.good
        columns = {key: column[keep] for key, column in columns.items()}
        angles = (np.radians(columns[key]) for key in ("i", "raan", "argp"))
        elements = np.column_stack([columns["q"] * AU, columns["e"], *angles, columns["tp"]])
        columns |= {key: to_datetime(columns[key]) for key in ("tp", "epoch")}
        columns |= {key: each[keep] for key, each in self.others.items() if key not in columns}
        good = self.good.tolist()
        names = list(itertools.compress(self.names, good))
        labels = self.labels and list(itertools.compress(self.labels, good))
        found = Names.of(names, labels, self.text.name)
        physical = {key: column[keep] for key, column in self.physical.items()}
        return Orbits(found, elements, columns, skipped, self.center, physical)

    def _reduced(self) -> dict[str, Array]:
        for key in ("e", "i", "raan", "argp"):
            self.skip_missing(np.isnan(self.values[key]), key)
        e, i, raan, argp = (self.values[key] for key in ("e", "i", "raan", "argp"))
        self.skip(
            (e < 0) | (e > MAX_ECCENTRICITY),
            lambda row: f"e {e[row]:g} is not a valid eccentricity",
        )
        self.skip((i < 0) | (i > 180), lambda row: f"i {i[row]:g} is not from 0 to 180 degrees")
        for key in sorted({"raan", "argp", "nu"} & set(self.values)):
            self.skip(np.abs(self.values[key]) > MAX_ANGLE, f"{key} is over {MAX_ANGLE:g} degrees")

        comet_like = (e >= 1) | ((e > COMET_LIKE_E) & ~(self._given("a") < COMET_LIKE_AU))
        q = self._perihelion(e, comet_like)
        a = np.where(q == self._given("a") * (1 - e), self._given("a"), q / (1 - e))
        rate = np.sqrt(self.center.gm / np.abs(a * AU) ** 3)  # rad/s
        tp = self._periapsis_time(e, rate, comet_like)
        epoch = np.where(np.isnan(self._given("epoch")), tp, self._given("epoch"))
        far = np.maximum(np.abs(tp), np.abs(epoch)) > (FARTHEST_YEAR - 2000) * YEAR
        self.skip(far, "its perihelion or epoch is too far from the present")
        mean = np.degrees(rate * (epoch - tp))
        return {
            "a": a,
            "e": e,
            "i": i,
            "raan": raan,
            "argp": argp,
            "M": np.where(e < 1, mean % 360, mean),
            "q": q,
            "period": np.where(e < 1, 2 * np.pi / rate / DAY, np.inf),
            "tp": tp,
            "epoch": epoch,
        }

    def _given(self, key: str) -> Floats:
        return self.values.get(key, np.broadcast_to(np.nan, len(self.lines)))

    def _perihelion(self, e: Floats, comet_like: Mask) -> Floats:
        a, given = self._given("a"), self._given("q")
        from_a = a * (1 - e)
        q = _preferred(comet_like, given, from_a)
        self.skip_missing(np.isnan(q), "a", "q")
        self.skip(
            np.isnan(given) & (q <= 0),
            "a and e do not describe an orbit: a must be positive for e < 1, negative for e > 1, "
            "and a parabola needs q",
        )
        advice: str = Message("or give another ", arg("center"))
        if self.center is SUN:
            (low, high), scale, unit = PERIHELION_AU, 1.0, "au"
        elif self.center.naif_id == NO_ID:
            low = max(self.center.gm / FASTEST_CIRCLE**2, PERIAPSIS_RADII[0] * self.center.radius)
            high, scale, unit, advice = FARTHEST_KM, AU, "km", "and check that mu is in km3/s2"
        else:
            (low, high), scale, unit = np.multiply(PERIAPSIS_RADII, self.center.radius), AU, "km"
        self.skip(
            (q * scale < low) | (q * scale > high),
            lambda row: Message(
                f"a periapsis of {q[row] * scale:g} {unit} about {self.center.name} is not "
                "plausible; put the unit in the column's heading, as in 'a (km)', ",
                advice,
            ),
        )
        # Loose enough for values typed to two digits.
        self.skip(~comet_like & (np.abs(from_a - given) > 0.1 * a), "a, e and q disagree")
        return q

    def _periapsis_time(self, e: Floats, rate: Floats, comet_like: Mask) -> Floats:
        mean = self._given("M")
        if "nu" in self.values:
            from_nu = _mean_anomaly(self.values["nu"], e)
            self.skip(~comet_like & _disagree(mean, from_nu), "M and nu disagree")
            mean = np.where(np.isnan(mean), from_nu, mean)
        if "tp" in self.values:
            from_tp = np.degrees(rate * (self._given("epoch") - self.values["tp"]))
            self.skip(~comet_like & _disagree(mean, from_tp), "the anomaly, epoch and tp disagree")
        since = np.where(e == 1, np.nan, np.radians(np.where(e < 1, _centred(mean), mean)) / rate)
        tp = _preferred(comet_like, self._given("tp"), self._given("epoch") - since)
        self.skip(np.isnan(tp) & (e == 1), "a parabola needs its time of perihelion, tp")
        self.skip_missing(np.isnan(tp) & np.isnan(since), "M", "tp", "nu")
        self.skip_missing(np.isnan(tp), "epoch", "tp")
        return tp


def _disagree(mean: Floats, derived: Floats) -> Mask:
    """Whether two mean anomalies differ by more degrees than values typed to two digits would."""
    return np.asarray(np.abs(_centred(mean - derived)) > 5 + 0.1 * np.abs(derived))


def _preferred(first_is_better: Mask, first: Floats, second: Floats) -> Floats:
    return np.where((first_is_better & ~np.isnan(first)) | np.isnan(second), first, second)


def _mean_anomaly(nu: Floats, e: Floats) -> Floats:
    """From the true anomaly, both in degrees; NaN where the orbit never reaches it."""
    from porkchop_kernels.kepler.anomalies import eccentric_from_true, mean_from_eccentric

    nu, mean = np.radians(_centred(nu)), np.full(len(e), np.nan)
    for row in np.flatnonzero((e >= 0) & (1 + e * np.cos(nu) > 0)):
        mean[row] = mean_from_eccentric(eccentric_from_true(nu[row], e[row]), e[row])
    return np.asarray(np.degrees(mean))


def _centred(degrees: Floats) -> Floats:
    return np.asarray(degrees - 360 * np.rint(degrees / 360))
