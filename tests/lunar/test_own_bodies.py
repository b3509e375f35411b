"""Burns at bodies that have a GM and a radius of their own, and from ellipses."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import porkchop as pc
from tests.exports.test_npz import arrays_of

CERES = {"a": 4.14e8, "e": 0.079, "i": 10.6, "raan": 80.3, "argp": 73.6, "name": "Ceres"}
GM, RADIUS = 62.6284, 469.7
WHEN = {"depart": ("2030-01-01", "2030-06-01"), "tof": (300, 600), "step": 30}
TYPED = """name,a,e,i,raan,argp,M,epoch,gm,radius
Ceres,2.767,0.079,10.6,80.3,73.6,60,2030-01-01,62.6284,469.7
Vesta,2.362,0.089,7.1,103.8,151.2,200,2030-01-01,17.288,262.7
Eros,1.458,0.223,10.8,304.3,178.9,110,2030-01-01,4.463e-4,8.4
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rocks.csv").write_text(TYPED)


def burn(vinf, gm, radius, low, high):
    """By the vis-viva equation, on the hyperbola and on the ellipse."""
    r, a = radius + low, radius + (low + high) / 2
    return np.sqrt(vinf**2 + 2 * gm / r) - np.sqrt(gm * (2 / r - 1 / a))


def test_parking_capture_and_entry_at_ceres():
    ceres = pc.Orbit.from_elements(**CERES, gm=GM, radius=RADIUS)
    out = pc.sweep("earth", ceres, **WHEN, capture=(100, 4000), entry_altitude=0)
    assert out.dv_arrive == approx(burn(out.vinf_arrive, GM, RADIUS, 100, 4000))
    assert out.entry_speed == approx(np.sqrt(out.vinf_arrive**2 + 2 * GM / RADIUS))
    back = pc.windows(ceres, "earth", 2030, parking=375).best()
    assert back.dv_depart == approx(burn(back.vinf_depart, GM, RADIUS, 375, 375))


def test_one_constant_replaces_the_tables():
    for mars in (
        pc.body("mars", radius=3000),
        pc.Orbit.from_elements(a=2.3e8, name="Mars", radius=3000),
    ):
        arc = pc.transfer("earth", mars, "2030-01-01", tof=300, capture=400)
        assert arc.dv_arrive == approx(burn(arc.vinf_arrive, 42828.3736, 3000, 400, 400))
    with pytest.raises(pc.PorkchopError, match="Give that body gm= and radius="):
        pc.sweep("earth", pc.Orbit.from_elements(**CERES, radius=RADIUS), **WHEN, capture=100)


def test_parking_in_an_ellipse():
    grid = pc.sweep("earth", "mars", **WHEN, parking=(250, 35786))
    assert grid.dv_depart == approx(burn(grid.vinf_depart, 398600.4355, 6378.1366, 250, 35786))
    tour = pc.tour(["earth", "mars"], ["2030-01-01", "2030-10-28"], parking=(250, 35786))
    assert tour.legs[0].dv_depart == approx(grid.dv_depart[0, 0])


def test_hohmanns_transfers_in_an_invented_system(kerbol):
    def hohmann(mu, r1, r2):
        speeds = np.sqrt(mu / np.array([r1, r2]))
        return abs(speeds * (np.sqrt(2 * np.array([r2, r1]) / (r1 + r2)) - 1))

    kerbin, duna, mun, minmus = kerbol.values()
    best = pc.sweep(kerbin, duna, 2000, parking=100, capture=60).best(refine=True)
    leave, reach = hohmann(kerbin.mu, kerbin.a, duna.a)
    expected = burn(leave, 3531.6, 600, 100, 100), burn(reach, 301.36321, 320, 60, 60)
    assert (best.dv_depart, best.dv_arrive) == approx(expected, abs=1e-4)

    best = pc.sweep(kerbin, mun, "2000-01", parking=80, capture=15).best(refine=True)
    leave, reach = hohmann(3531.6, 680, 12_000)
    assert (best.dv_depart, best.dv_arrive) == approx((leave, burn(reach, 65.138398, 200, 15, 15)))

    dates = {"depart": ("2000-01-01", "2000-01-03"), "tof": ("2h", "20h")}
    grid = pc.sweep(mun, minmus, **dates, center=kerbin, parking=15)
    assert grid.below_surface.any()
    assert (grid.below_surface == (grid.closest_distance < 600)).all()


def test_own_constants_are_saved_in_the_oldest_version_that_holds_them(kerbol):
    ceres = pc.Orbit.from_elements(**CERES, gm=GM, radius=RADIUS)
    kerbin, duna, mun, minmus = kerbol.values()
    for version, ends, options in [
        (1, ("earth", ceres), {"parking": (200, 200)}),
        (3, ("earth", ceres), {"capture": 100}),
        (3, ("earth", ceres), {"minimize": "entry_speed"}),
        (3, (ceres, "earth"), {"parking": 100}),
        (3, ("earth", "mars"), {"parking": (200, 300)}),
        (3, ("earth", pc.body("mars", gm=4e4)), {}),
        (3, (kerbin, duna), {"parking": 80}),
        (3, (mun, kerbin), {}),
        (3, (mun, minmus), {"center": kerbin}),
    ]:
        grid = pc.sweep(*ends, **WHEN, **options)
        grid.save("grid.npz")
        assert arrays_of("grid.npz")["format_version"] == version
        assert pc.load("grid.npz").mission == grid.mission


def test_a_checkpoint_knows_the_parking_orbit_and_its_body():
    def run(gm, parking):
        origin = pc.Orbit.from_elements(**CERES, gm=gm, radius=RADIUS)
        return pc.survey(origin, "rocks.csv", **WHEN, parking=parking, checkpoint="log")[0]

    first = run(GM, (100, 900))
    assert first.dv_depart == approx(burn(first.vinf_depart, GM, RADIUS, 100, 900))
    assert run(GM, [100, 900]) == first
    for changed in (2 * GM, (100, 900)), (GM, 100):
        with pytest.raises(pc.PorkchopError, match="other inputs"):
            run(*changed)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"max_revs": 1, "tof": (300, 1500), "where": {"dv_arrive": (None, 6)}},
        {"dsm": True, "launcher": "falcon-heavy-recovery", "isp": 320},
        {"minimize": "entry_speed + c3 / 10"},
    ],
    ids=str,
)
def test_a_survey_captures_at_each_objects_own_gm(options):
    options = WHEN | {"capture": (50, 2000)} | options
    catalog = pc.read_catalog("rocks.csv")
    table = pc.survey("earth", catalog, **options)
    assert len(table) >= 2
    for number, row in enumerate(table):
        rock = catalog.body(row.target)
        alone = pc.sweep("earth", rock, **options).best()
        assert (row.depart, row.arrive, row.dv_total) == (
            alone.depart,
            alone.arrive,
            approx(alone.dv_total),
        )
        expected = burn(row.vinf_arrive, rock.gm, rock.radius, 50, 2000)
        assert (row.dv_arrive, table["dv_arrive"][number]) == approx((expected, expected))
        assert table["entry_speed"][number] == approx(alone.entry_speed)


def test_a_survey_names_an_object_of_unknown_gm_and_notices_a_new_one():
    pc.survey("earth", "rocks.csv", **WHEN, capture=50, checkpoint="log")
    for gm, words in ("", "missing for 1 of 3, such as 'Vesta'"), ("18", "what differs: catalog"):
        Path("rocks.csv").write_text(TYPED.replace("17.288", gm))
        with pytest.raises(pc.PorkchopError, match=words):
            pc.survey("earth", "rocks.csv", **WHEN, capture=50, checkpoint="log")


def test_flags_and_columns(json_of):
    line = "2030-01-01 --tof 400 --name Ceres"
    arc = json_of(f"transfer earth rocks.csv {line} --capture 100 --parking 250 35786")
    assert arc["dv_arrive"] == approx(burn(arc["vinf_arrive"], GM, RADIUS, 100, 100))
    assert arc["dv_depart"] == approx(burn(arc["vinf_depart"], 398600.4355, 6378.1366, 250, 35786))
    arc = json_of(f"transfer rocks.csv earth {line} --parking 100 --gm 70 --radius 500")
    assert arc["dv_depart"] == approx(burn(arc["vinf_depart"], 70, 500, 100, 100))
    arc = json_of("transfer earth mars 2030-01-01 --tof 400 --capture 100 --gm 4e4")
    assert arc["dv_arrive"] == approx(burn(arc["vinf_arrive"], 4e4, 3396.19, 100, 100))


@pytest.mark.parametrize(
    ("line", "parking"),
    [
        ("earth mars --parking 200 2026", 200),
        ("--parking 200 399 499 2026", 200),
        ("earth mars 2026 --parking 200 2026", [200, 2026]),
        ("--parking 200 2000 earth mars 2026", [200, 2000]),
        ("earth mars --parking 200 2000 --depart 2026", [200, 2000]),
    ],
)
def test_a_year_or_an_id_is_not_taken_for_an_apoapsis(text_of, line, parking):
    text_of(f"sweep {line} --step 20 -o grid.npz")
    assert json.loads(str(arrays_of("grid.npz")["about"]))["inputs"]["parking"] == parking
