"""Grids, transfers and missions as things to print, pickle and pass on."""

import json
import pickle
import subprocess
import sys

import astropy.units as u
import numpy as np
import pytest

import porkchop as pc
from porkchop.base.quantity import roman
from porkchop.model.quantities import QUANTITIES


def test_a_transfer_as_json(mars):
    best = mars.best("c3")
    fields = json.loads(json.dumps(best.to_dict(), allow_nan=False))
    assert all(hasattr(best, key) for key in fields)
    assert fields.keys() > QUANTITIES.keys() - {"dv_dsm", "launch_mass", "delivered_mass"}
    assert (fields["origin"], fields["target"], fields["type"]) == ("earth", "mars", 2)
    assert fields["v1"] == best.v1.tolist() and fields["below_surface"] is False
    again = pc.transfer(*(fields[key] for key in ("origin", "target", "depart", "arrive")))
    assert again.c3 == fields["c3"]


def test_options_take_quantities(mars):
    burns = {"parking": 2e5 * u.m, "capture": [400, 33000] * u.km}
    assert pc.transfer("EARTH", "Mars", "2026-10-31", tof=1 * u.yr, **burns).mission == mars.mission


def test_pickles_keep_the_limits_and_find_the_planets_again(mars):
    narrowed = mars.where(dla=(None, 10))
    twin = pickle.loads(pickle.dumps(narrowed))
    np.testing.assert_array_equal(twin.mask, narrowed.mask)
    assert twin.best(refine=True).to_dict() == narrowed.best(refine=True).to_dict()
    assert pickle.loads(pickle.dumps(twin.best())).to_dict() == narrowed.best().to_dict()


def test_a_namesake_is_not_taken_for_the_body():
    fake = pc.Orbit.from_elements(a=2.3e8, name="mars")
    grid = pc.sweep("earth", fake, ("2026-01-01", "2027-01-01"), step=50)
    assert grid.bodies[1] is fake and grid.best().bodies[1] is fake
    twin = pickle.loads(pickle.dumps(grid))
    assert twin.bodies is None
    with pytest.raises(pc.PorkchopError, match="Sweep again"):
        twin.best(refine=True)


def test_printouts():
    grid = pc.sweep("earth", "mars", ("2026-09-01", "2027-01-29"), step=1)
    assert repr(grid).splitlines() == [
        "Earth to Mars, 151 × 401 grid",
        "  Depart       2026-09-01 to 2027-01-29 TDB",
        "  Flight time  100 to 500 days",
        "  Lowest c3    9.183 km²/s², 2026-10-31 to 2027-08-20",
    ]
    assert "dla <= 10 deg" in repr(grid.where(dla=(None, 10)))
    text = repr(grid.best())
    assert text.startswith("Earth to Mars, type II\n") and " 293 days" in text
    assert "9.183 km²/s²" in grid.best()._repr_html_()


def test_a_rendezvous_prints_minutes_and_impulses(rendezvous):
    assert "5 to 300 min" in repr(rendezvous)
    arc = rendezvous[0, 9]
    assert " 50 min" in repr(arc) and f"[{arc.impulse_arrive[0]:.4f}, " in repr(arc)


def test_names_stay_text():
    rock = pc.Orbit.from_elements(a=2.3e8, name="<script>\x1b[2J")
    grid = pc.sweep("earth", rock, ("2026-01-01", "2027-01-01"), step=50)
    for shown in (grid, grid.best()):
        assert "&lt;script&gt;" in shown._repr_html_() and "<script" not in shown._repr_html_()
        assert "\x1b" not in repr(shown)


def test_roman_numerals():
    assert [roman(n) for n in (1, 2, 4, 9, 14, 49)] == ["I", "II", "IV", "IX", "XIV", "XLIX"]


def test_a_plain_sweep_loads_no_heavy_library():
    script = (
        "import sys, porkchop as pc; repr(pc.sweep('earth', 'mars', 2026).best());"
        "print({'astropy', 'scipy.optimize', 'matplotlib', 'pandas'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout == "set()\n"


def test_the_excess_velocity_at_a_moon_is_not_printed_as_its_burn():
    low = pc.Orbit.from_elements(a=6778, center="earth")
    text = str(pc.transfer(low, "moon", "2026-03-01", tof=4, capture=100))
    assert "Departure impulse" in text and "Arrival excess speed" in text
    assert "Arrival impulse" not in text


def test_a_moon_about_the_sun_keeps_its_burn_when_saved(tmp_path):
    with pytest.warns(pc.PorkchopWarning, match="ignores the gravity"):
        grid = pc.sweep("moon", "mars", "2026-10-31", tof=(200, 300), step=50, parking=100)
        grid.save(tmp_path / "moon.npz")
        assert np.array_equal(pc.load(tmp_path / "moon.npz").dv_depart, grid.dv_depart)
