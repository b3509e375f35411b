"""From a table with headings to rows of elements."""

from dataclasses import replace

import numpy as np

from porkchop.base.aliases import Floats, Indices
from porkchop.base.constants import AU, DAY, ECLIPTIC_TO_ICRF, Planet
from porkchop.base.errors import Message, say
from porkchop.bodies.bounded import rotated
from porkchop.bodies.naif import naif_id
from porkchop.bodies.readers.central import (
    center_mismatch,
    invented_center,
    known_center,
    note_unused_mu,
)
from porkchop.bodies.readers.element_rows import SUN, ElementRows, Orbits
from porkchop.bodies.readers.headed_cells import SAMPLE, HeadedCells
from porkchop.bodies.readers.headings import ELEMENTS, TIMES, lacking
from porkchop.bodies.readers.number_text import numbers
from porkchop.bodies.readers.state_table import (
    HORIZONS,
    LARGEST_VALUE,
    StateTable,
    Tables,
    name_and_id,
    smooth_runs,
)
from porkchop.bodies.readers.statements import BARYCENTRE, Asked, Setting

ANGLES = ("i", "raan", "argp")
ROUNDED_DIGITS = 5  # The database rounds to this many or fewer unless asked not to,
ROUNDED_DECIMALS = {"e": 4} | dict.fromkeys(ANGLES, 2)  # and a query to these decimals.
# Over the Sun's GM, Horizons uses 1.00095 for Jupiter and 1.00134 about the barycentre.
SOLAR_GM_RATIOS = (0.9999, 1.0012)


def read_orbits(cells: HeadedCells, asked: Asked) -> Orbits:
    """The orbits, with the rows that give none reported."""
    _check_headings(cells)
    center, settings = _centred(cells, asked)
    names = cells.names()
    if names == [""]:
        names = [cells.file_stem()]
    names = [name or f"object {row}" for row, name in enumerate(names, 1)]
    values = {key: np.full(len(names), np.nan) for key in ELEMENTS if cells.under[key]}
    rows = ElementRows(cells.text, cells.lines, names, values, cells.fault)
    rows.center, rows.place = center, cells.place
    rows.labels, rows.others = cells.labels(), cells.others()
    if names and names[-1].casefold() in ("total", "sum", "average", "mean"):
        rows.skip(cells.lines == cells.lines[-1], "it is a summary of the other rows")
    for setting, chosen in settings.items():
        if isinstance(setting, str):
            rows.skip_rows(chosen, setting)
        elif cause := _why_unusable(cells, setting, center):
            rows.skip_rows(chosen, cause)
        else:
            for key, column in _elements(cells, chosen, setting, center).items():
                values[key][chosen] = column
    rows.physical, faults = cells.physical()
    for bad, reason in faults:
        rows.skip(bad, reason)
    if center is SUN and _is_rounded(cells, values):
        cells.text.notes.append(
            f"{cells.text.name}: the elements are rounded to about four digits, so positions "
            "may be off by 100,000 km or more, and the error grows with time. Ask the "
            "Small-Body Database for full precision (full-prec=true)."
        )
    if not cells.from_astroquery:
        return rows.orbits()
    mu = _horizons_gm(cells, rows)
    return replace(rows.orbits(), tables=_state_tables(rows, mu))


def _centred(cells: HeadedCells, asked: Asked) -> tuple[Planet, dict[Setting | str, Indices]]:
    """The table's own centre, or else the one requested. For a `solar` source it is the Sun."""
    center = known_center(asked.center)
    settings = cells.settings(asked.statements, center.name, elements=True)
    settled = [each for each in settings if isinstance(each, Setting)]
    if invented := invented_center(cells, settled):
        return invented, settings
    if cells.solar and not any(each.center for each in settled):
        center, settings = SUN, cells.settings(asked.statements, SUN.name, elements=True)
    note_unused_mu(cells, settled, center)
    return center, settings


def _check_headings(cells: HeadedCells) -> None:
    if missing := lacking(cells.headings):
        if {"ra", "dec"} <= {heading.name.casefold() for heading in cells.headings}:
            raise cells.error("it gives sky coordinates; ask for elements or for vectors")
        cause = f"there is no column for {', or for '.join(missing)}; add what is missing"
        raise cells.error(cause)
    if not cells.under["tp"] and not cells.under["epoch"]:
        raise cells.error(
            f"a {'mean' if cells.under['M'] else 'true'} anomaly without an epoch does not give a "
            "position; add the column epoch, or the time of perihelion tp (both are Small-Body "
            "Database output fields)"
        )
    cells.check_units(ELEMENTS)


def _why_unusable(cells: HeadedCells, setting: Setting, center: Planet) -> str | None:
    if setting.center and naif_id(setting.center) == BARYCENTRE:
        return Message(
            setting.center_quote,
            ", so the elements are barycentric, which is not supported; give heliocentric "
            "elements, or barycentric states (x, y, z, vx, vy, vz)",
        )
    if cause := center_mismatch(setting, center):
        return cause
    if cells.from_astroquery and center is not SUN and not setting.frame:
        return say(
            "astroquery does not record the reference plane; give {frame=} 'ecliptic' or 'icrf'"
        )
    return None


def _elements(
    cells: HeadedCells, rows: Indices, setting: Setting, center: Planet
) -> dict[str, Floats]:
    """In au, degrees and seconds past J2000, in the frame that goes with the centre."""
    units = dict(setting.units)
    length = units.get("length", "au" if center is SUN or cells.from_astroquery else "km")
    values = {}
    for key in (key for key in ELEMENTS if cells.under[key]):
        if key in TIMES:
            values[key] = cells.times(cells.under[key], rows, setting.scale, exact=False)
        elif key in ("a", "q"):
            values[key] = cells.values(key, rows, length, per=AU)
        else:
            values[key] = cells.values(key, rows, units.get("angle", "deg"))
    if setting.frame == ("equator" if center is SUN else "ecliptic"):
        matrix = ECLIPTIC_TO_ICRF.T if center is SUN else ECLIPTIC_TO_ICRF
        values.update(
            zip(ANGLES, _turned(matrix, np.array([values[k] for k in ANGLES])), strict=True)
        )
    return values


def _turned(matrix: Floats, angles: Floats) -> Floats:
    """The inclination, node and argument of periapsis in another frame. Bad ones stay bad."""
    from scipy.spatial.transform import Rotation

    good = (np.abs(angles) <= 720).all(axis=0) & (angles[0] >= 0) & (angles[0] <= 180)
    if good.any():
        axes = (
            matrix @ Rotation.from_euler("ZXZ", angles[[1, 0, 2]].T[good], degrees=True).as_matrix()
        )
        periapsis, pole = axes[:, :, 0].T, axes[:, :, 2].T
        i, raan = np.arctan2(np.hypot(*pole[:2]), pole[2]), np.arctan2(pole[0], -pole[1])
        node = np.array([np.cos(raan), np.sin(raan), np.zeros_like(raan)])
        ahead = np.cross(pole, node, axis=0)
        argp = np.arctan2((periapsis * ahead).sum(axis=0), (periapsis * node).sum(axis=0))
        angles[:, good] = np.degrees([i, raan, argp]) % 360
    return angles


def _is_rounded(cells: HeadedCells, values: dict[str, Floats]) -> bool:
    """Whether they are the Small-Body Database's, as it gives them unless asked for more."""
    last = {key: values[key][-SAMPLE:] for key in ROUNDED_DECIMALS}
    pairs = [(x, ROUNDED_DECIMALS[key]) for key in last for x in last[key].tolist() if abs(x) < 1e5]
    if cells.from_jpl:
        return all(float(f"{x:.{ROUNDED_DIGITS}g}") == x for x, _ in pairs)
    fitting = cells.in_jpls_words and all(round(x, places) == x for x, places in pairs)
    return fitting and sum(round(x, places - 1) != x for x, places in pairs) > len(pairs) / 3


def _horizons_gm(cells: HeadedCells, rows: ElementRows) -> Floats:
    """The GM with which each row was made. It identifies the centre, which astroquery omits."""
    mu = np.full(len(rows.lines), rows.center.gm)
    for heading, column in cells.columns:
        if heading.text == "n" and "a" in rows.values:
            with np.errstate(all="ignore"):
                rate = np.radians(numbers(column, cells.decimal_commas)) / DAY
                own = rate**2 * np.abs(rows.values["a"] * AU) ** 3
            mu = np.where(np.isfinite(own), own, mu)
    # About a planet, a large moon adds its own GM: Charon's is an eighth of Pluto's.
    low, high = SOLAR_GM_RATIOS if rows.center is SUN else (0.99, 1.15)
    cause = say(
        "n and a describe an orbit about a centre other than {name}, such as the barycentre; ask "
        "Horizons again with location='@{code}', or give another {center}",
        name=rows.center.name,
        code=rows.center.naif_id,
    )
    rows.skip((mu < low * rows.center.gm) | (mu > high * rows.center.gm), cause)
    return mu


def _state_tables(rows: ElementRows, mu: Floats) -> Tables:
    """The states of each body, if Horizons gave any of them at more than one epoch."""
    of_body: dict[str, list[int]] = {}
    for row in np.flatnonzero(rows.good).tolist():
        of_body.setdefault(rows.names[row], []).append(row)
    if len(of_body) == rows.good.sum() or not {"q", "nu", "epoch"} <= set(rows.values):
        return []
    from porkchop.twobody.elements import to_state

    values = {key: rows.values[key] for key in ("e", *ANGLES, "nu")} | {"q": rows.values["q"] * AU}
    states, seconds = np.hstack(to_state(**values, mu=mu)).T, rows.values["epoch"]
    if not ((np.abs(states) < LARGEST_VALUE) & ~np.isnan(seconds))[:, rows.good].all():
        return []
    states = rotated(ECLIPTIC_TO_ICRF, states) if rows.center is SUN else states
    start, center = (rows.text.name, HORIZONS), (rows.center.name, rows.center.naif_id)
    return [
        smooth_runs(StateTable(*start, *name_and_id(name), *center, seconds[own], states[:, own]))
        for name, own in of_body.items()
    ]
