"""`porkchop tour` and `porkchop tours`, and the pictures that they draw."""

import json

import numpy as np
import pytest
from matplotlib.dates import date2num
from matplotlib.figure import Figure

import porkchop as pc
from porkchop.cli import main
from tests.tours.test_tour import GRAND, ROUND_TRIP, STAY, VOYAGER
from tests.tours.test_tours import search

SEARCH = "tours earth mars earth --depart 2026 2026 --tof 150 350 --tof 150 350 --step 10"


def test_tour_gives_the_fields_of_the_python_call(capsys):
    assert main(["tour", *GRAND, "--dates", ",".join(VOYAGER), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == pc.tour(GRAND, VOYAGER).to_dict()
    dates = "2026-10-31,2027-08-20..2028-09-01,2029-08-01"
    assert main(["tour", *ROUND_TRIP, "--dates", dates, "--stay-orbit", "mars=400:33000"]) == 0
    assert capsys.readouterr().out == f"{pc.tour(ROUND_TRIP, STAY, stay_orbit=(400, 33000))}\n"


def test_tours_searches_saves_and_draws(capsys, tmp_path):
    table, picture = tmp_path / "tours.json", tmp_path / "tours.png"
    words = f"{SEARCH} --stay mars=400:600 --max-duration 2.6y --parking 200 --capture flyby --json"
    assert main([*words.split(), "-o", str(table), "-o", str(picture)]) == 0
    options = {"stay": (400, 600), "max_duration": "2.6y", "parking": 200, "capture": "flyby"}
    expected = pc.tours(ROUND_TRIP, 2026, [(150, 350)] * 2, step=10, **options).to_dict()
    assert json.loads(capsys.readouterr().out) == json.loads(table.read_text()) == expected
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_where_limits_the_search(capsys):
    words = f"{SEARCH} --stay 400:600 --where dla=-10:10 --where entry_speed=:12 --json"
    assert main(words.split()) == 0
    where = {"dla": (-10, 10), "entry_speed": (None, 12)}
    expected = pc.tours(ROUND_TRIP, 2026, [(150, 350)] * 2, step=10, stay=(400, 600), where=where)
    assert json.loads(capsys.readouterr().out) == expected.to_dict()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"{SEARCH} --stay 400:600 --max-c3 1", "--max-c3 1 rules out the last one"),
        (f"{SEARCH} --where type=1", "--where cannot limit 'type'"),
        (f"{SEARCH} --tof 1 2", "tof has 3 spans"),
        (f"{SEARCH} --stay 1:2 --stay mars=3:4", "Give --stay once for all"),
        (f"{SEARCH} --min-altitude low", "--min-altitude must be a number"),
        (f"{SEARCH} -o tours.txt", ".csv, .json, .nc, .parquet, .oem, .bsp, .states.csv, .png"),
        ("tour earth mars --dates 2026-10-31", "one date for each of the 2 bodies"),
    ],
)
def test_bad_input_gets_one_line_and_touches_no_file(words, message, capsys, tmp_path):
    old = tmp_path / "old.csv"
    old.write_text("kept")
    assert main([*words.split(), "-o", str(old)]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), old.read_text()) == ("", 1, "kept")
    assert message in err


@pytest.mark.parametrize("y", ["arrive", "duration"])
def test_the_map_has_the_best_tour_in_its_lowest_band(y):
    found = search("inner")
    ax = found.plot(y=y, ax=Figure().subplots())
    best = found[0]
    point = date2num(best.depart), date2num(best.arrive) if y == "arrive" else best.duration
    (star,) = (line for line in ax.lines if line.get_marker() == "*")
    np.testing.assert_allclose(star.get_xydata(), [point], rtol=0, atol=1e-6)
    bands = next(artist for artist in ax.collections if getattr(artist, "filled", False))
    assert bands.levels[0] <= best.dv_total < bands.levels[1]
    assert bands.get_paths()[0].contains_point(point)
