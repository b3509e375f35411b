"""An invented system in typed files, against Kepler's and Hohmann's formulas."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import porkchop as pc

MU, HOME, RED, BLUE = 1.1723328e9, 13_599_840.0, 20_726_155.0, 9_832_685.0
HEADER = "name,a,e,i,raan,argp,M,epoch,gm,radius\n"
ROWS = f"""Kerbin,{HOME},0,0,0,0,0,2000-01-01,3531.6,600
Duna,{RED},0,0,0,0,90,2000-01-01,301.4,320
Eve,{BLUE},0,0,0,0,200,2000-01-01,8171.7,700
"""
STAR = f"# center: Kerbol\n# mu: {MU}\n"
ENDS = "star.csv star.csv --name Kerbin --name Duna"
MUN = f"# center: Kerbin\n# mu: 3531.6\n{HEADER}Mun,12000,0,0,0,0,0,2000-01-01,65.1,200\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("star.csv").write_text(STAR + HEADER + ROWS)
    Path("mun.csv").write_text(MUN)


def typed(before="", columns="", cells=""):
    rows = "".join(f"{cells}{row}\n" for row in ROWS.splitlines())
    Path("typed.csv").write_text(before + columns + HEADER + rows)
    return "typed.csv"


def hohmann(mu, low, high):
    """Its two burns."""
    share = np.sqrt(2 / (low + high))
    return np.sqrt(mu / low) * (share * high**0.5 - 1), np.sqrt(mu / high) * (1 - share * low**0.5)


@pytest.mark.parametrize(
    "form",
    [
        (STAR,),
        ("# center: Kerbol\n# mu: 1,172,332,800\n",),
        (f"# Centre = Kerbol, mu = {MU * 1e9} m^3/s^2\n# frame: ICRF\n",),
        (f"# center: Kerbol,,,\n# centre GM: {MU:.0f} (km³/s²),,,\n",),
        ("", "center,mu (m3/s2),", f"Kerbol,{MU * 1e9},"),
        (f"# mu: {MU}\n", "center,", "Kerbol,"),
        (STAR.replace("Kerbol", "Gaia"),),  # NAIF has these names for other things.
        (STAR.replace("Kerbol", "Ceres"),),
    ],
)
def test_ways_to_state_the_centre(form):
    home, red = (pc.body(typed(*form), name) for name in ("kerbin", "duna"))
    assert red.period == approx(2 * np.pi * np.sqrt(RED**3 / MU), rel=1e-12)
    assert red.r == approx([0, RED, 0], abs=0.01)
    assert pc.transfer(home, red, "2000-01-01", tof=70).center == red.center != "sun"
    assert pc.body("typed.csv", "duna", center=red.center).mu == approx(MU)


def test_mu_is_written_as_the_tables_other_numbers_are():
    rows = (HEADER + ROWS).replace(",", ";").replace(".", ",")
    Path("comma.csv").write_text(f"# center: Kerbol\n# mu: 1172332800,5\n{rows}")
    assert pc.body("comma.csv", "duna").mu == 1172332800.5
    Path("comma.csv").write_text(f"# center: Kerbol\n# mu: 282.528\n{rows}")
    with pytest.raises(pc.PorkchopError, match="write one positive number"):
        pc.body("comma.csv", "duna")


def test_the_commands_find_hohmanns_transfer(json_of):
    total = sum(hohmann(MU, HOME, RED))
    best = json_of(f"plot {ENDS} 2000 --refine -o map.png")
    assert (best["center"], best["dv_total"]) == ("kerbol", approx(total, abs=1e-5))
    arc = json_of(f"transfer {ENDS} {best['depart']} {best['arrive']} --parking 100")
    burn = np.sqrt(hohmann(MU, HOME, RED)[0] ** 2 + 2 * 3531.6 / 700) - np.sqrt(3531.6 / 700)
    assert arc["dv_depart"] == approx(burn, abs=1e-3)
    rows = json_of(f"windows {ENDS} --depart 2000 --center Kerbol --best --refine")["rows"]
    assert [row["dv_total"] for row in rows if not row["on_edge"]] == approx([total] * 2, abs=1e-5)


def test_a_tour_is_that_of_the_same_orbits_in_python(json_of):
    places = {"Kerbin": (HOME, 0, 3531.6, 600), "Eve": (BLUE, 200, 8171.7, 700)}
    places["Duna"] = RED, 90, 301.4, 320
    star = {"center": "kerbol", "mu": MU, "epoch": "2000-01-01"}
    bodies = [
        pc.Orbit.from_elements(name=name, a=a, M=M, gm=gm, radius=radius, **star)
        for name, (a, M, gm, radius) in places.items()
    ]
    words = "star.csv star.csv star.csv --name Kerbin --name Eve --name Duna"
    rows = json_of(f"tours {words} --depart 2000 --step 3")["rows"]
    assert [row["dv_total"] for row in rows] == approx(pc.tours(bodies, 2000, step=3)["dv_total"])


def test_a_planet_and_its_moon_in_two_files(json_of, text_of):
    Path("kerbin.csv").write_text(STAR + HEADER + ROWS.splitlines()[0])
    hours = np.pi * np.sqrt(6340**3 / 3531.6) / 3600
    arc = json_of(f"transfer kerbin.csv mun.csv 2000-01-01 --tof {hours}h --parking 80")
    assert (arc["dv_depart"], arc["dv_arrive"]) == approx(hohmann(3531.6, 680, 12000))
    assert "Earth" not in text_of(f"transfer {ENDS} 2000-01-01 --tof 70")
    assert "12000" in text_of("bodies mun.csv").replace(",", "")


def test_the_centres_radius_is_a_surface_and_is_saved():
    file = typed(f"{STAR}# center radius: 8e9 m\n")
    grid = pc.sweep(pc.body(file, "kerbin"), pc.body(file, "duna"), "2000-02-15", tof=(5, 200))
    grid.save("grid.npz")
    low = grid.closest_distance < 8e6
    assert low.any() and not low.all() and (pc.load("grid.npz").below_surface == low).all()


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (("# center: Kerbol\n",), "whose GM is not known; add a line such as '# mu"),
        (("# center: Kerbol\n# mu: heavy\n",), "write one positive number"),
        (("# center: Kerbol\n# mu: -1e9\n",), "write one positive number"),
        (("# center: Kerbol\n# mu: 1e9 km\n",), "write one positive number"),
        ((f"# center: Kerbol\n# mu: {MU * 1e9}\n",), "check that mu is in km3/s2"),
        ((STAR, "mu,", "3531.6,"), "body's own values in the columns gm"),
    ],
)
def test_a_bad_centre_is_refused(form, words):
    with pytest.raises(pc.PorkchopError, match=words):
        pc.body(typed(*form), "duna")


def test_centres_are_never_mixed():
    with pytest.raises(pc.PorkchopError, match="A survey needs orbits about the Sun"):
        pc.survey("earth", "star.csv", 2030)
    with pytest.raises(pc.PorkchopError, match="gives orbits about kerbin, not sun"):
        pc.transfer("earth", "mun.csv", "2030-01-01", tof=100)
    with pytest.raises(pc.PorkchopError, match="gives orbits about kerbin, not kerbol"):
        pc.transfer(pc.body("star.csv", "duna"), "mun.csv", "2000-01-01", tof=100)
    with pytest.raises(pc.PorkchopError, match="Duna orbits 'kerbol', and earth does not"):
        pc.transfer("earth", pc.body("star.csv", "duna"), "2030-01-01", tof=100)
    rows = zip((f"Kerbol,{MU}", "Kerbin,3531.6", "sun,"), ROWS.splitlines(), strict=True)
    Path("all.csv").write_text("center,mu," + HEADER + "\n".join(map(",".join, rows)))
    with pytest.warns(pc.PorkchopWarning, match="give each centre a file of its own"):
        assert list(pc.read_catalog("all.csv").names) == ["Kerbin"]


def test_the_sun_keeps_its_gm_and_says_so():
    Path("sun.csv").write_text(f"# mu: {MU}\n{HEADER}Rock,1.5,0,0,0,0,0,2000-01-01,,")
    with pytest.warns(pc.PorkchopWarning, match="To define your own centre, give it a new name"):
        assert pc.body("sun.csv").mu == approx(1.32712440041e11)
