"""A body's own GM and radius."""

import json
import pickle
from types import SimpleNamespace

import astropy.units as u
import numpy as np
import pytest

import porkchop as pc
from porkchop.base.constants import ICRF_POLE, PLANETS
from porkchop.bodies.lookup import own_constants
from tests.bodies.writers import days, horizons, icrf_states

HEADER, ROW = "name,a,e,i,raan,argp,M,epoch", "1.458,0.2228,10.83,304.29,178.93,110.78,2023-02-25"


class Mine:
    name, center, radius, sources = "mine", "sun", 2.0, ("notes",)

    def state(self, dates):
        return pc.body("mars").state(dates)


def test_every_kind_of_body_takes_them_and_the_original_is_unchanged(save):
    dates = days("2030-01-01", 2, 5)
    table = save(horizons(dates, icrf_states(499, 10, dates), target="Rock"), "table.txt")
    typed = save(f"{HEADER}\nEros,{ROW}\n")
    for what in "mars", table, typed, pc.Orbit.from_elements(a=2e8), Mine():
        plain = pc.body(what)
        before = getattr(plain, "gm", None)
        given = pc.body(what, gm=4e5 * u.m**3 / u.s**2, radius=8)
        for each in given, pickle.loads(pickle.dumps(given)):
            assert (each.gm, each.radius, each.name) == (pytest.approx(4e-4), 8.0, plain.name)
            np.testing.assert_array_equal(each.state(dates), plain.state(dates))
        assert getattr(pc.body(what), "gm", None) == before
    assert pc.body(table).gm is pc.body(typed).radius is None
    assert (pc.body(Mine(), gm=1).radius, pc.body(Mine(), gm=1).sources) == (2.0, ("notes",))


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf, "big", [1, 2], 3 * u.kg, True])
@pytest.mark.parametrize("name", ["gm", "radius"])
def test_a_bad_value_is_refused_by_name(name, bad):
    for make in (
        lambda **given: pc.body("mars", **given),
        lambda **given: pc.Orbit.from_elements(a=2e8, **given),
        lambda **given: pc.Orbit.from_state([2e8, 0, 0], [0, 25, 0], **given),
    ):
        with pytest.raises(pc.PorkchopError, match=f"^{name} must be"):
            make(**{name: bad})


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("gm,radius", "4e-4,8"),
        ("GM (m^3/s^2),radius_m", "4e5,8000"),
        ("gm_km3_s2,Diameter [km]", "4e-4,16"),
        ("GM (km³ s⁻²),radius,diameter", "4e-4,8,20"),
    ],
)
def test_columns_give_them(save, headings, cells):
    blank = "," * cells.count(",")
    catalog = pc.read_catalog(save(f"{HEADER},{headings}\nA,{ROW},{blank}\nB,{ROW},{cells}\n"))
    assert catalog.body("A").gm is catalog.body("A").radius is None
    assert (catalog[1:].body(0).gm, catalog.body("B").radius) == pytest.approx((4e-4, 8))


def test_a_bad_cell_or_unit_is_named(save):
    with pytest.raises(pc.PorkchopError, match="gm is not a positive number"):
        pc.body(save(f"{HEADER},gm\nA,{ROW},-1\n"))
    with pytest.raises(pc.PorkchopError, match=r"'radius \(miles\)' is not known"):
        pc.body(save(f"{HEADER},radius (miles)\nA,{ROW},1\n"))


def test_a_database_lookup_gives_them(save):
    elements = {"a": 2.7663, "e": 0.078575, "i": 10.5871, "om": 80.2677, "w": 73.569, "ma": 321.4}
    answer = {
        "object": {"fullname": "1 Ceres"},
        "orbit": {
            "epoch": "2459740.5",
            "elements": [{"name": key, "value": str(value)} for key, value in elements.items()],
        },
        "phys_par": [{"name": "GM", "value": "62.6284"}, {"name": "diameter", "value": "939.4"}],
    }
    ceres = pc.body(save(json.dumps(answer)))
    assert (ceres.gm, ceres.radius) == (62.6284, 469.7)


def test_constants_come_from_both_and_keep_a_planets_pole():
    assert own_constants(pc.body("mars")) == PLANETS["mars"]
    mars = own_constants(pc.body("mars", radius=3389.5))
    assert (mars.radius, mars.gm, mars.naif_id) == (3389.5, PLANETS["mars"].gm, 499)
    assert (mars.pole, mars.min_flyby_altitude) == (PLANETS["mars"].pole, 250)
    asteroid = own_constants(pc.Orbit.from_elements(a=4e8, name="Io", gm=0.2, radius=80))
    assert (asteroid.gm, asteroid.pole, asteroid.min_flyby_altitude) == (0.2, ICRF_POLE, 0)
    assert own_constants(Mine()) is None
    with pytest.raises(pc.PorkchopError, match="radius must be"):
        own_constants(SimpleNamespace(gm=1, radius=-1))
