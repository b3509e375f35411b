"""Small files of each format, written from states and elements that the tests know."""

import io

import numpy as np

import porkchop as pc

AU, DAY = 149597870.7, 86400.0
MU_SUN = 1.3271244004127942e11
J2000 = np.datetime64("2000-01-01T12:00", "us")
_TILT = np.radians(84381.448 / 3600)
TO_ICRF = np.array(
    [[1, 0, 0], [0, np.cos(_TILT), -np.sin(_TILT)], [0, np.sin(_TILT), np.cos(_TILT)]]
)
STARS = "*" * 79


def days(start, step, count):
    offsets = np.rint(np.arange(count) * step * DAY * 1e6).astype("timedelta64[us]")
    return np.datetime64(start, "us") + offsets


def seconds(dates):
    return (np.asarray(dates, "datetime64[us]") - J2000) / np.timedelta64(1, "s")


def icrf_states(target, center, dates):
    """(n, 6) from DE440."""
    r, v = pc.body(target, center=center).state(dates)
    return np.hstack([r @ TO_ICRF.T, v @ TO_ICRF.T] if center == 10 else [r, v])


def distance(one, other, dates):
    return np.linalg.norm(one.state(dates)[0] - other.state(dates)[0], axis=-1)


def horizons(
    dates,
    values,
    *,
    target="Mars (499)",
    center="Sun (10)",
    labels="X Y Z VX VY VZ",
    layout="csv",
    scale="TDB",
    **settings,
):
    """A Horizons answer. `layout` is "csv", "labelled" or "bare"; `settings` are header lines."""
    labels = labels.split()
    header = {
        "Target body name": f"{target:32}{{source: DE441}}",
        "Center body name": f"{center:32}{{source: DE441}}",
        "Center-site name": "BODY CENTER",
        "Output units": "KM-S",
        "Output type": "GEOMETRIC cartesian states",
        "Reference frame": "ICRF",
    } | {
        key.replace("_", " ").replace("Center site", "Center-site"): value
        for key, value in settings.items()
    }
    lines = [STARS, "Ephemeris / WWW_USER Mon Jan  5 10:00:00 2026 Pasadena, USA / Horizons", STARS]
    lines += [f"{key:16}: {value}" for key, value in header.items() if value] + [STARS]
    threes = [slice(k, k + 3) for k in range(0, len(labels), 3)]
    if layout == "csv":
        lines.append(f"   JD{scale:3},  Calendar Date ({scale:3}), {', '.join(labels)},")
    else:
        lines += [f"JD{scale}", *("   " + "    ".join(labels[part]) for part in threes)]
    lines += [STARS, "$$SOE"]
    for date, row in zip(dates, values, strict=True):
        julian = f"{2451545 + seconds(date) / DAY:.9f}"
        calendar = f"A.D. {date.item():%Y-%b-%d %H:%M:%S.%f}"[:-2]
        cells = [f"{value: .15E}" for value in row]
        if layout == "csv":
            lines.append(", ".join([julian, calendar, *cells]) + ",")
            continue
        if layout == "labelled":
            cells = [f"{label:2}={cell}" for label, cell in zip(labels, cells, strict=True)]
        lines += [f"{julian} = {calendar} {scale}", *(" " + " ".join(cells[p]) for p in threes)]
    return "\n".join([*lines, "$$EOE", STARS, ""])


def asteroid_line(packed="00042", name="(42) Testa", epoch="K261F", a=2.5, mean=10.0):
    """A line of MPCORB.DAT: e 0.1, i 5, node 80, perihelion 70, and K261F is 2026-01-15."""
    return (
        f"{packed:7} 12.34  0.15 {epoch} {mean:9.5f}   70.00000   80.00000    5.00000  0.1000000 "
        f"{0.9856076686 / a**1.5:11.8f} {a:11.7f}  0 MPO000000  1000  20 1990-2025 0.50 M-v 3Ek "
        f"MPCLINUX   0000 {name:28}20251201"
    )


def comet_line(packed="0901P", name="901P/Tester", passage="2026 03  4.5000", e=0.6):
    """A line of CometEls.txt: q 1.5, perihelion 170, node 80, i 115."""
    return (
        f"{packed:12}  {passage}  1.500000  {e:8.6f}  170.0000   80.0000  115.0000  20260115  "
        f"10.0  4.0  {name:56} MPC 12345"
    )


def conic(q_au, e, i, raan, argp, mean, epoch, date):
    """A state by SPICE's two-body propagator."""
    import spiceypy

    angles = np.radians([i, raan, argp, mean])
    return spiceypy.conics([q_au * AU, e, *angles, seconds(epoch), MU_SUN], float(seconds(date)))


def state_csv(dates, states, header="date,x,y,z,vx,vy,vz", above="", cells=""):
    """A table of states. `dates` are written as they are, and `cells` end each row."""
    rows = (
        ",".join([str(date), *map(repr, state.tolist())]) + cells
        for date, state in zip(dates, states, strict=True)
    )
    return above + "\n".join([header, *rows, ""])


def _oem_metadata(dates, settings):
    metadata = {"OBJECT_NAME": "TESTA", "OBJECT_ID": "2026-001A", "CENTER_NAME": "SUN"}
    metadata |= {"REF_FRAME": "ICRF", "TIME_SYSTEM": "TDB"}
    metadata |= {"START_TIME": dates[0], "STOP_TIME": dates[-1]} | settings
    return {key: value for key, value in metadata.items() if value is not None}


def oem_text(*segments):
    """An OEM of segments, each its dates, its (n, 6) or (n, 9) states and any metadata."""
    lines = ["CCSDS_OEM_VERS = 3.0", "COMMENT From a TLE", "MESSAGE_ID = 1", "ORIGINATOR = TEST"]
    for dates, states, settings in segments:
        metadata = [f"{key} = {value}" for key, value in _oem_metadata(dates, settings).items()]
        lines += ["", "META_START", *metadata, "META_STOP", "COMMENT The states"]
        lines += state_csv(dates, states, "").replace(",", " ").splitlines()
        lines += ["COVARIANCE_START", f"EPOCH = {dates[0]}", "COV_REF_FRAME = RTN"]
        lines += [" ".join(["1e-4"] * count) for count in range(1, 7)] + ["COVARIANCE_STOP"]
    return "\n".join([*lines, ""])


def oem_xml(*segments):
    """The same as XML."""

    def tagged(pairs):
        return "\n".join(f"<{tag}>{value}</{tag}>" for tag, value in pairs)

    def segment(dates, states, settings):
        tags = "EPOCH X Y Z X_DOT Y_DOT Z_DOT X_DDOT Y_DDOT Z_DDOT".split()  # noqa: SIM905
        rows = ([date, *state.tolist()] for date, state in zip(dates, states, strict=True))
        data = tagged(("stateVector", tagged(zip(tags, row, strict=False))) for row in rows)
        metadata = tagged(_oem_metadata(dates, settings).items())
        return "segment", tagged([("metadata", metadata), ("data", data)])

    start = '<?xml version="1.0" encoding="UTF-8"?>\n<oem xmlns="urn:ccsds:schema:ndmxml" '
    body = tagged([("header", ""), ("body", tagged(segment(*each) for each in segments))])
    return f'{start}id="CCSDS_OEM_VERS" version="3.0">\n{body}\n</oem>\n'


def written_by_astropy(table, form, **options):
    """An astropy table as ECSV or a VOTable."""
    if form.startswith("ascii"):
        table.write(text := io.StringIO(), format=form)
        return text.getvalue()
    from astropy.io.votable import from_table

    # astropy's writer in C overruns its buffer by a byte on a row of 256.
    with np.printoptions(legacy="1.25"):  # astropy 6.1.0 would write "np.float64(0.1)".
        from_table(table).to_xml(data := io.BytesIO(), _debug_python_based_parser=True, **options)
    return data.getvalue().decode()


def orbfit(record, refsys="ECLM J2000", header="rectype = 'ML'"):
    """A file of OrbFit's."""
    return (
        f"format  = 'OEF2.0' ! file format\n{header}\nrefsys  = {refsys}\nEND_OF_HEADER\n{record}"
    )
