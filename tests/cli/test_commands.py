"""`plot`, `sweep` and `transfer`. Figures are the Mars handbook's, or ivLam's on SPICE states."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import porkchop as pc

DAILY = "--depart 2026-09-01 2027-01-29 --tof 100 500 --step 1"
COARSE = "earth mars --depart 2026-09-01 2027-01-29 --tof 100 500 --step 10"
MARS_2020 = "transfer earth mars 2020-07-30T11:50 2021-02-18T20:48"


def coarse(**options):
    return pc.sweep(
        "earth", "mars", ("2026-09-01", "2027-01-29"), tof=(100, 500), step=10, **options
    )


@pytest.fixture
def drawn(monkeypatch):
    """The options of each map that is drawn, with no time spent drawing it."""
    from matplotlib import pyplot

    calls = []

    def plot(grid, **options):
        calls.append(options)
        return pyplot.figure(figsize=(1, 1)).add_subplot()

    monkeypatch.setattr(pc.Grid, "plot", plot)
    return calls


def test_a_year_gives_a_picture_and_names_it(text_of):
    text = text_of("plot earth mars 2026")
    assert Path("earth-mars-2026.png").read_bytes().startswith(b"\x89PNG")
    assert text.endswith("Wrote earth-mars-2026.png\n")
    assert "9.18" in text
    assert max(map(len, text.splitlines())) <= 80


def test_a_year_with_no_opportunity_warns_in_one_line(porkchop):
    code, output, errors = porkchop("sweep earth mars 2027 --json")
    assert (code, json.loads(output)["depart"][:4]) == (0, "2028")
    assert errors.startswith("warning: ")
    assert errors.count("\n") == 1


def test_json_has_the_python_fields_and_every_file(json_of):
    data = json_of(f"plot {COARSE} -o a.pdf -o a.svg")
    best = coarse().best().to_dict()
    assert {name: data[name] for name in best} == best
    assert data["grid"] == {
        "shape": [16, 41], "depart": ["2026-09-01", "2027-01-29"], "tof": [100, 500], "where": [],
    }  # fmt: skip
    assert data["files"] == ["a.pdf", "a.svg"]
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
    assert "<svg" in Path("a.svg").read_text(encoding="utf-8")


def test_the_picture_options_reach_the_plot(text_of, drawn):
    text_of(f"plot {COARSE} --quantity vinf_arrive --lines c3,dla --levels 3,4,5 --title $a")
    text_of(f"plot {COARSE} --minimize dv_total --lines none --levels 6 --launch-period 3")
    assert drawn[0] == {
"refine": False,
        "quantity": "vinf_arrive", "minimize": "vinf_arrive", "lines": ["c3", "dla"],
        "levels": [3, 4, 5], "title": "$a",
    }  # fmt: skip
    assert len(drawn[1].pop("period")) == 3
    assert drawn[1] == {
        "refine": False,
        "quantity": "dv_total",
        "minimize": "dv_total",
        "lines": [],
        "levels": 6,
    }


def test_panels(text_of):
    text_of(f"plot {COARSE} --panels -o page.svg")
    page = Path("page.svg").read_text(encoding="utf-8")
    assert all(f"({letter}) " in page for letter in "abcd")


def test_a_page(text_of):
    pytest.importorskip("plotly", reason="needs the html extra")
    text_of(f"plot {COARSE} --quantity dv_total --where dla=:30 -o map.html")
    assert "Earth to Mars" in Path("map.html").read_text(encoding="utf-8")


def test_show_opens_the_explorer_and_writes_nothing(text_of, monkeypatch):
    opened = []
    monkeypatch.setattr("porkchop.cli.plot._check_display", lambda: None)
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: opened.append("shown"))
    monkeypatch.setattr(pc.Grid, "explore", lambda grid, **options: opened.append(options))
    text_of(f"plot {COARSE} --show --quantity dla")
    assert opened == [{"quantity": "dla", "minimize": "c3", "show": False}, "shown"]
    assert not list(Path().iterdir())


def test_a_warning_is_printed_once_however_many_searches_give_it(porkchop):
    porkchop("sweep earth mars 2026 --step 2 -o mars.npz")
    code, _, errors = porkchop("plot mars.npz --where tof=600: --per-type --launch-period 3")
    assert (code, errors.count("warning: "), errors.count("lies outside")) == (0, 1, 1)


def test_a_saved_grid_keeps_its_limits_and_is_drawn_and_converted(json_of, drawn):
    first = json_of(f"sweep {COARSE} --where type=I -o mars.npz")
    second = json_of("plot mars.npz")
    assert second == first | {"files": ["mars.png"]}
    assert (second["type"], len(drawn)) == (1, 1)
    json_of("sweep mars.npz --quantities c3 -o mars.csv")
    rows = list(csv.DictReader(Path("mars.csv").read_text().splitlines()))
    kept = [float(row["c3 (km^2/s^2)"]) for row in rows if row["feasible"] == "True"]
    assert (len(rows), min(kept)) == (16 * 41, first["c3"])


def test_a_saved_grid_keeps_its_question_until_a_flag_changes_it(json_of, drawn):
    grid = coarse()
    json_of(f"sweep {COARSE} --minimize vinf_arrive -o first.npz")
    assert json_of("plot first.npz")["vinf_arrive"] == grid.vinf_arrive.min()
    assert drawn[0]["quantity"] == "vinf_arrive"
    json_of("sweep first.npz --minimize dv_total --where type=I -o second.npz")
    data = json_of("sweep second.npz")
    assert (data["minimize"], data["grid"]["where"]) == ("dv_total", ["type = I"])
    assert data["dv_total"] == grid.dv_total[grid.type == 1].min()


def test_json_has_the_notes_that_are_printed(json_of, text_of):
    (note,) = json_of("sweep earth neptune 2031")["notes"]
    assert "Flights longer than" in note
    assert note in text_of("sweep earth neptune 2031")


def test_where_and_minimize_agree_with_brute_force(json_of):
    limits = "--where dla=-28.5:28.5 --where tof<=290 --where tof>=200 --where arrive=:2027-08-01"
    data = json_of(f"sweep {COARSE} {limits} --minimize dv_total --parking 200 --capture 400")
    grid = coarse(parking=200, capture=400)
    kept = (abs(grid.dla) <= 28.5) & (abs(grid.tof - 245) <= 45)
    kept &= grid.arrive <= np.datetime64("2027-08-01")
    assert data["dv_total"] == pytest.approx(grid.dv_total[kept].min(), rel=1e-12)
    assert data["dv_total"] > grid.dv_total.min()


def test_the_best_of_each_type_refined(json_of, text_of):
    data = json_of(f"sweep {COARSE} --per-type --refine")
    grid = coarse()
    assert [best["type"] for best in data["best_per_type"]] == [1, 2]
    for best in data["best_per_type"]:
        assert best["c3"] < grid.c3[grid.type == best["type"]].min()
    assert max(map(len, text_of(f"sweep {COARSE} --per-type").splitlines())) <= 80


def test_an_edge_is_pointed_out(text_of):
    assert "edge" in text_of("sweep earth mars --depart 2026-09-01 2026-09-10 --tof 200 210")


@pytest.mark.parametrize(("flag", "worst"), [("", 9.9372), ("--fixed-arrival", 9.9773)])
def test_launch_periods(json_of, flag, worst):
    period = json_of(f"sweep emb mars {DAILY} --launch-period 21 {flag}")["launch_period"]
    assert period["worst"] == pytest.approx(worst, abs=5e-5)
    assert (period["opens"], len(period["rows"])) == ("2026-10-20", 21)
    assert ({row["arrive"] for row in period["rows"]} == {"2027-08-15"}) == bool(flag)


def test_mars_2020(json_of, text_of):
    data = json_of(f"{MARS_2020} --parking 200 --capture 400 33000")
    figures = [data[name] for name in ("c3", "dv_depart", "dv_arrive")]
    assert figures == pytest.approx([14.5705, 3.8673, 0.8720], abs=5e-5)
    assert json_of(f"{MARS_2020} --capture flyby")["dv_arrive"] == 0
    high, low = (json_of(f"{MARS_2020} --entry-altitude {km}")["entry_speed"] for km in (500, 0))
    assert high < low
    assert "23.26 deg" in text_of(MARS_2020)


def test_a_transfer_is_saved_and_drawn(json_of):
    data = json_of("transfer earth mars 2461344.5 --tof 292 -o a.json -o a.csv -o a.png")
    assert (data["depart"], data["arrive"]) == ("2026-10-31", "2027-08-19")
    assert json.loads(Path("a.json").read_text()) == data
    (row,) = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert float(row["dla (deg)"]) == data["dla"]
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_the_arc_flags(json_of):
    line = "transfer earth venus 2026-07-01 --tof 3y"
    short, long = (json_of(f"{line} --revs 2 --branch {b}-period") for b in ("short", "long"))
    assert (short["revs"], long["revs"], long["branch"]) == (2, 2, "long-period")
    # The longer period has the higher energy, so at the same place the higher speed.
    assert np.linalg.norm(long["v1"]) > np.linalg.norm(short["v1"])
    assert json_of(f"{line} --max-revs 2")["dv_total"] <= min(short["dv_total"], long["dv_total"])
    backward = json_of(f"{line} --retrograde")
    assert np.cross(backward["r1"], backward["v1"])[2] < 0 < np.cross(long["r1"], long["v1"])[2]


def test_two_earth_orbits_from_a_typed_file(json_of, text_of):
    """The transfer from Orbital Mechanics with Numerit, whose mu differs from ours by 2e-7."""
    Path("orbits.csv").write_text(
        "name,a (km),e,i,argp,raan,nu,epoch\n"
        "chaser,8000,0,28.5,0,100,45,2030-01-01T00:00\n"
        "station,10000,0.015,40,200,55,10,2030-01-01T00:45\n"
    )
    bodies, about = "orbits.csv orbits.csv", "--name chaser --name station --center earth"
    line = f"transfer {bodies} 2030-01-01 --tof 45min {about}"
    impulse = [-1.601103713, 0.2699812694, -3.624374361]
    assert json_of(line)["impulse_depart"] == pytest.approx(impulse, abs=3e-6)
    assert "[-1.6011, 0.2700, -3.6244] km/s" in text_of(line)
    spans = "--depart 2030-01-01 2030-01-01T02:00 --tof 15min 90min --step 5min"
    best = json_of(f"sweep {bodies} {spans} {about}")
    assert best["dv_total"] <= json_of(line)["dv_total"]
    assert best["grid"]["shape"] == [25, 16]


def test_a_name_cannot_steer_the_terminal_or_the_default_path(text_of, drawn):
    Path("rock.csv").write_text(
        "name,a,e,i,argp,raan,M,epoch\n../../x\x1b[31m$y,1.5,0.1,2,0,0,80,2026-10-01\n"
    )
    text = text_of("plot earth rock.csv --depart 2026-10-01 2026-10-09 --tof 200 210")
    assert "\x1b" not in text
    (picture,) = Path().glob("*.png")
    assert picture.name.startswith("earth-x")


def test_kernels_and_a_centre(json_of, samples):
    kernel = samples / "spk" / "jup310-2015-03-02.bsp"
    line = "transfer io europa 2015-03-02T12:00 --tof 20h --center jupiter --ephemeris"
    assert np.linalg.norm(json_of(line, kernel)["r1"]) == pytest.approx(421_800, rel=0.01)


@pytest.mark.parametrize("more", ["", "--panels"])
def test_the_picture_marks_the_refined_transfer(json_of, tmp_path, more):
    best = json_of(f"plot earth mars 2026 --step 25 --refine {more} -o map.svg")
    assert f", {best['depart'][:10]} to " in (tmp_path / "map.svg").read_text(encoding="utf-8")
