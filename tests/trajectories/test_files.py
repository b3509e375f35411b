"""Trajectory files, read back by SPICE, the oem package and the csv module."""

import csv
import itertools
import json
import sys

import numpy as np
import pytest
from astropy.time import Time

import porkchop as pc
from porkchop.cli import main

J2000, SECOND = np.datetime64("2000-01-01T12:00", "us"), np.timedelta64(1, "s")
SUFFIXES = ".oem", ".bsp", ".states.csv"


@pytest.fixture
def spice():
    spiceypy = pytest.importorskip("spiceypy", reason="SPICE writes and reads the kernels")
    yield spiceypy
    spiceypy.kclear()


@pytest.fixture
def read_oem():
    return pytest.importorskip("oem", reason="it is the reference").OrbitEphemerisMessage.open


@pytest.fixture
def saved(tmp_path):
    def save(flown, suffix):
        flown.save(path := tmp_path / f"flight{suffix}")
        return path

    return save


def impulses(flown):
    """The dates on which segments start and end."""
    legs = getattr(flown, "legs", [flown])
    dates = [date for leg in legs for date in (leg.depart, leg.arrive)]
    return sorted({*dates, *(leg.dsm.date for leg in legs if leg.dsm)})


def frame_of(flown):
    return "ECLIPJ2000" if flown.center == "sun" else "J2000"


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def between(rows):
    """A date inside each step of a CSV of states, whose dates the other files share."""
    dates = np.unique(np.array([row["date (TDB)"] for row in rows], "M8[us]"))
    return dates[:-1] + np.diff(dates) * np.random.default_rng(1).uniform(0.1, 0.9, len(dates) - 1)


def test_spice_agrees_between_the_samples(flown, saved, spice):
    spice.furnsh(str(saved(flown, ".bsp")))
    dates = np.append(between(rows_of(saved(flown, ".states.csv"))), impulses(flown))
    seconds = (dates - J2000) / SECOND
    states = np.array(spice.spkezr("-999", seconds, frame_of(flown), "NONE", flown.center)[0])
    r, v = flown.state(dates)
    assert np.linalg.norm(states[:, :3] - r, axis=1).max() < 1e-3
    assert np.linalg.norm(states[:, 3:] - v, axis=1).max() < 1e-6


def test_a_kernel_has_a_segment_for_each_impulse_and_says_what_it_is(flown, saved, spice):
    handle, spans = spice.dafopr(str(saved(flown, ".bsp"))), []
    spice.dafbfs(handle)
    while spice.daffna():
        spans.append(tuple(spice.dafgs()[:2]))
    comments = " ".join(spice.dafec(handle, 20, 300)[1])
    spice.dafcls(handle)
    assert spans == list(itertools.pairwise((np.array(impulses(flown)) - J2000) / SECOND))
    assert "patched conics between the centres" in comments
    assert repr(flown.mu) in comments


def test_the_oem_package_agrees_between_the_samples(flown, saved, read_oem, spice):
    path = saved(flown, ".oem")
    message, dates = read_oem(path), between(rows_of(saved(flown, ".states.csv")))
    dates = dates[np.linspace(0, len(dates) - 1, 80).astype(int)]
    states = [message(date) for date in Time(dates, scale="tdb")]
    r, v = np.array(flown.state(dates)) @ spice.pxform(frame_of(flown), "J2000", 0).T
    assert np.linalg.norm([state.position for state in states] - r, axis=1).max() < 0.01
    assert np.linalg.norm([state.velocity for state in states] - v, axis=1).max() < 1e-5
    about = [segment.metadata for segment in message]
    spans = [tuple(np.datetime64(m[f"{e}_TIME"].isot) for e in ("START", "STOP")) for m in about]
    assert spans == list(itertools.pairwise(impulses(flown)))
    said = {(m["OBJECT_NAME"], m["CENTER_NAME"], m["REF_FRAME"], m["TIME_SYSTEM"]) for m in about}
    assert said == {(flown.name, flown.center.upper(), "ICRF", "TDB")}
    assert "COMMENT The legs are patched conics between the centres" in path.read_text()


def test_a_csv_has_both_sides_of_each_impulse(flown, saved):
    rows = rows_of(saved(flown, ".states.csv"))
    dates = np.array([row["date (TDB)"] for row in rows], "M8[us]")
    r = np.array([[row[f"{axis} (km)"] for axis in "xyz"] for row in rows], float)
    v = np.array([[row[f"v{axis} (km/s)"] for axis in "xyz"] for row in rows], float)
    ends = np.diff([int(row["segment"]) for row in rows], append=-1) != 0
    assert [dates[0], *dates[ends]] == impulses(flown)
    assert np.array_equal(dates[:-1][ends[:-1]], dates[1:][ends[:-1]])
    assert np.array_equal((r[~ends], v[~ends]), flown.state(dates[~ends]))
    assert v[ends] == pytest.approx(flown.state(dates[ends] - np.timedelta64(1, "us"))[1], abs=1e-7)
    frame = "ECLIPJ2000" if flown.center == "sun" else "ICRF"
    assert (rows[0]["center"], rows[0]["frame"]) == (flown.center, frame)
    assert rows[-1]["model"].startswith("patched conics")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_our_own_files_are_bodies(flown, saved, spice, suffix):
    body = pc.body(saved(flown, suffix), center=flown.center)
    dates = np.append(between(rows_of(saved(flown, ".states.csv"))), impulses(flown))
    assert body.span == flown.span
    r, v = np.subtract(body.state(dates), flown.state(dates))
    assert np.abs(r).max() < 0.01
    assert np.abs(v).max() < 1e-6


def test_a_plain_csv_is_still_one_row(make, saved):
    (row,) = rows_of(saved(make("Mars"), ".csv"))
    assert float(row["c3 (km^2/s^2)"]) == make("Mars").c3


@pytest.mark.parametrize("name", ["Šteins\nMETA_STOP", "=1+1, \x1b[0m", "long " * 39])
def test_a_name_stays_a_name(saved, read_oem, spice, name):
    rock = pc.Orbit.from_elements(a=2e8, name=name)
    arc = pc.transfer(rock, rock, "2030-01-01", tof=100, prograde=False)
    path = saved(arc, ".oem")
    assert len(list(read_oem(path))) == 1
    lines = path.read_text("ascii").split("\n")
    assert all(line.isprintable() and len(line) <= 254 for line in lines)
    assert pc.body(saved(arc, ".bsp")).span == arc.span
    assert rows_of(saved(arc, ".states.csv"))[0]["name"].lstrip("'") == arc.name


def test_a_kernel_may_have_any_path(make, spice, tmp_path):
    folder = tmp_path / ("é" * 100) / ("x" * 200)
    folder.mkdir(parents=True)
    for name in ("Voyager", "Mars"):  # The second replaces the first.
        make(name).save(folder / "ARC.BSP")
    (folder / "ARC.BSP").rename(tmp_path / "arc.bsp")
    assert pc.body(tmp_path / "arc.bsp").span == make("Mars").span
    assert not list(folder.iterdir())


def test_an_arc_through_the_centre_gets_a_warning(saved):
    a, b = (pc.Orbit.from_elements(a=7000, nu=nu, center="earth") for nu in (0, -4))
    arc = pc.transfer(a, b, "2000-01-01T12:00", tof="1min")
    with pytest.warns(pc.PorkchopWarning, match="turns too sharply near 2000-01-01T12:00"):
        saved(arc, ".oem")


def test_what_a_format_cannot_hold_is_refused(saved, spice, tmp_path):
    a, b = (pc.Orbit.from_elements(a=a, center="Nowhere", mu=17.3) for a in (500, 800))
    with pytest.raises(pc.PorkchopError, match="NAIF id for its centre, and 'nowhere' has none"):
        saved(pc.transfer(a, b, "2000-01-02", tof="3h"), ".bsp")
    with pytest.raises(pc.PorkchopError, match="years 1 to 9999"):
        saved(pc.transfer(a, b, "9999-12-31T23:00", tof="3h"), ".oem")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_grid_or_a_table_says_to_choose_one(saved, suffix):
    grid = pc.sweep("earth", "mars", ("2026-10-01", "2026-11-01"), tof=(280, 300))
    for many in (grid, grid.launch_period(5)):
        with pytest.raises(pc.PorkchopError, match=r"holds one transfer or tour.*best\(\)"):
            saved(many, suffix)


@pytest.mark.parametrize(
    "command",
    [
        "transfer earth mars 2026-10-11 2027-06-02 --dsm",
        "tour earth jupiter saturn --dates 1977-08-20,1979-07-09,1981-08-26",
        "tours earth jupiter saturn --depart 1977 1978 --tof 600 800 --tof 700 900 --step 40",
        "tour earth earth jupiter --dates 2011-08-05,2013-10-09,2016-07-05 --dsm",
        "routes earth jupiter --depart 2030-06-01 2030-07-31 --via earth --max-flybys 1",
        "windows earth mars --depart 2026 2029 --tof 150 350 --step 10",
        "sweep earth mars --depart 2026-10-01 2026-12-01 --tof 200 350 --step 10 --refine",
    ],
)
def test_a_command_saves_its_best(command, capsys, monkeypatch, read_oem, spice, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert main([*command.split(), "--json", *(f"-ox{suffix}" for suffix in SUFFIXES)]) == 0
    best = json.loads(capsys.readouterr().out)
    if "rows" in best:
        best = min(best["rows"], key=lambda row: row[best["minimize"]])
    first = best.get("legs", [best])[0]
    kernel, rows = pc.body("x.bsp"), rows_of(tmp_path / "x.states.csv")
    assert kernel.state(kernel.span[0])[1] == pytest.approx(first["v1"], abs=1e-9)
    assert float(rows[0]["vx (km/s)"]) == pytest.approx(first["v1"][0], abs=1e-9)
    legs = best.get("legs", [best])
    assert len(list(read_oem("x.oem"))) == len(legs) + sum(bool(e.get("dv_dsm")) for e in legs)
    assert read_oem("x.oem").span[1].isot[:10] == best["arrive"][:10]


def test_a_missing_extra_is_named_before_the_work(capsys, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "spiceypy", None)
    words = ["transfer", "earth", "nowhere", "2026-10-31", "2027-08-19"]
    assert main([*words, "-o", str(tmp_path / "x.bsp")]) == 2
    assert "'spice' extra" in capsys.readouterr().err
