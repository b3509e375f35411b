"""Launchers' curves: those listed, and users' own."""

import csv
from importlib import resources

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import porkchop as pc
from porkchop.model.launcher import listed_launchers, read_launcher

ROWS = list(
    csv.DictReader((resources.files("porkchop.model") / "launchers.csv").read_text().splitlines())
)
C3, MASS = [0, 10, 30], [6000, 5000.5, 2000]
DATES = "2026-10-31", "2027-08-20"


@pytest.mark.parametrize("name", sorted({row["launcher"] for row in ROWS}))
def test_a_curve_is_smooth_falls_passes_through_its_points_and_ends(name):
    c3, mass = np.array([(r["c3"], r["mass_kg"]) for r in ROWS if r["launcher"] == name], float).T
    launcher = read_launcher(name.upper())
    np.testing.assert_allclose(launcher.mass(c3), mass, rtol=1e-13)
    assert (np.diff(launcher.mass(np.linspace(0, c3[-1], 5000))) < 0).all()
    before, at, after = (launcher.mass(c3[1:-1] + step) for step in (-1e-6, 0, 1e-6))
    np.testing.assert_allclose(after - at, at - before, rtol=1e-4)
    assert launcher.most_c3 == c3[-1] and np.isnan(launcher.mass([c3[-1] + 1e-9, np.nan])).all()
    assert launcher.mass(-2.0) == mass[0] and launcher.source


def test_some_points_as_their_sources_give_them():
    assert len(listed_launchers()) == 12
    assert read_launcher("Atlas V 551").mass(30.0) == approx(3345)
    assert read_launcher("falcon_heavy_expendable").mass(100.0) == approx(770)


@pytest.mark.parametrize(
    "given",
    [
        (C3, MASS),
        np.array([C3, MASS]),
        np.array([C3, MASS]).T[::-1],
        list(zip(C3, MASS, strict=True)),
        dict(zip(C3, MASS, strict=True)),
        {"mass_kg": MASS, "c3": C3},
        pd.DataFrame({"c3": C3, "mass": MASS}),
        pd.DataFrame({"mass": MASS, "C3": C3}),
        (C3 * u.km**2 / u.s**2, (MASS * u.kg).to("t")),
    ],
)
def test_arrays(given):
    launcher = read_launcher(given)
    assert launcher.c3 == approx(C3) and launcher.masses == approx(MASS)


@pytest.mark.parametrize("given", [([0, 20], [500, 300]), [(0, 500), (20, 300)]])
def test_two_points_either_way(given):
    assert read_launcher(given).mass(5.0) == approx(450)


@pytest.mark.parametrize(
    "text",
    [
        "0,6000\n10,5000.5\n30,2000",
        "My rocket\n\n# From its guide\n30  2000\n10  5000.5\n0  6000\n",
        "\ufeffC3 (km²/s²);Mass (kg)\r\n0;6000\r\n10;5000,5\r\n30;2000\r\n;\r\n",
        "c3;mass (t)\n0;6,000\n10;5,0005\n30;2,000\n",
        "c3,mass\nkm2/s2,t\n0,6\n10,5.0005\n30,2\n",
        "c3;mass\n0;6 000\n10;5.000,5\n30;2000\n",
        "payload [t]\tC3\n6\t0\n5.0005\t10\n2\t30\n",
        "# c3 mass\n0 6000\n10 5000.5\n30 2000\n",
        "C3 (km2/s2)  Payload mass (kg)\n0  6000\n10  5000.5\n30  2000\n",
        'launcher,c3,mass_kg,source\nx,0,6000,"a; b, c"\nx,10,5000.5,a\nx,30,2000,\n',
        "| C3 | mass |\n|---|---|\n| 0 | 6000 |\n| 10 | 5000.5 |\n| 30 | 2000 |\n",
        ",c3,mass\n0,0,6000\n1,10,5000.5\n2,30,2000\n",
        'c3,mass\n0,"6,000"\n10,"5,000.5"\n30,"2,000"\n',
    ],
)
def test_files(tmp_path, text):
    (path := tmp_path / "rocket.csv").write_bytes(text.encode())
    launcher = read_launcher(path)
    assert (launcher.name, launcher.c3) == ("rocket.csv", tuple(C3))
    assert launcher.masses == approx(MASS)


def test_pounds(tmp_path):
    (path := tmp_path / "rocket.txt").write_text("C3,Payload (lbm)\n0,10000\n10,5000\n", "utf-16")
    assert read_launcher(str(path)).masses == approx((4535.9237, 2267.96185))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("c3,mass\n0,6000\n10,lots\n", "line 3: 'lots'"),
        ("c3,mass\n0,6,000\n10,5,000\n", "line 2: it has 3 fields"),
        ("# Masses in pounds\n0,6000\n10,5000\n", "in doubt"),
        ("c3;mass\n0;6.000\n10;5.000\n", "'6.000' is not a plain"),
        ("c3,mass\n#N/A,9\n5,8\n9,7\n", "line 2"),
        ("c3,mass\n", "no rows"),
        ("c3,mass A,mass B\n0,1,2\n", "several columns"),
        ("c3,mass (oz)\n0,6000\n10,5000\n", "kg, t or lb"),
        ("vinf,mass\n0,6000\n3,5000\n", "headings c3 and mass"),
        ("launcher,c3,mass\na,0,9\na,5,8\nb,0,7\n", "two masses at a C3 of 0"),
        ("6000,0\n5000,10\n", "give C3 first"),
    ],
)
def test_bad_files(tmp_path, text, words):
    (path := tmp_path / "rocket.csv").write_text(text)
    with pytest.raises(pc.PorkchopError, match=words):
        read_launcher(path)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"launcher": "vulcan-vc5"}, "Did you mean 'vulcan-vc"),
        ({"launcher": "none.csv"}, "Cannot read the launcher file"),
        ({"launcher": ([0, 10], [10, 20])}, "must fall"),
        ({"launcher": ([0, 10, 20], [30, 20])}, "of one length"),
        ({"launcher": ([0, 10, 20], [30, np.nan, 5])}, "finite"),
        ({"launcher": ([0], [10])}, "two or more"),
        ({"launcher": 5}, "a name, a file, or arrays"),
        ({"isp": 320}, "give launcher too"),
        ({"launcher": "new-glenn", "isp": 3.1}, "seconds"),
        ({"launcher": "new-glenn", "isp": True}, "seconds"),
        ({"launcher": "new-glenn", "maximize": "delivered_mass"}, "isp="),
        ({"minimize": "2 * launch_mass"}, "launcher="),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.transfer("earth", "mars", *DATES, **options)


def test_only_ones_own_launcher_leaves_another_planet():
    with pytest.raises(pc.PorkchopError, match="launches from Earth, not Mars"):
        pc.transfer("mars", "earth", *DATES, launcher="new-glenn")
    arc = pc.transfer("mars", "earth", *DATES, launcher=([0, 500], [500, 0]))
    assert arc.launch_mass == approx(500 - arc.c3)
    assert pc.transfer("emb", "mars", *DATES, launcher="new-glenn").launch_mass > 5130


def test_the_command_lists_and_draws_them(text_of, json_of, tmp_path):
    text = text_of("launchers -o all.png")
    assert all(row["launcher"] in text and row["source"] in text for row in ROWS)
    assert "Planning figures" in text and (tmp_path / "all.png").stat().st_size
    (tmp_path / "mine.csv").write_text("0,900\n20,100\n")
    glenn, mine = json_of("launchers New-Glenn mine.csv -o two.svg")["launchers"]
    assert (glenn["masses"], mine["c3"]) == ([7180, 5130, 2365, 120], [0, 20])
