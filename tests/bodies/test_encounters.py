"""The warning and the marks for a conic that passes close to a planet."""

import pickle

import numpy as np
import pytest

import porkchop as pc
from porkchop.bodies.encounters import close_passes
from porkchop.cli import main

AU, DAY = 149_597_870.7, 86400.0
PASS = np.datetime64("2030-06-01")
HEADER = "name,a,e,i,raan,argp,M,epoch"


def line(name, planet="earth", miss=2e5, epoch="2028-01-01"):
    """The elements of a conic that is `miss` km from a planet on the date PASS."""
    r, v = pc.body(planet).state(PASS)
    orbit = pc.Orbit.from_state(r + np.array([0, 0, miss]), 1.15 * v, PASS)
    o = pc.Orbit.from_state(*orbit.state(epoch), epoch)
    return f"{name},{o.a / AU!r},{o.e!r},{o.i!r},{o.raan!r},{o.argp!r},{o.M!r},{epoch}"


@pytest.fixture
def file(save):
    return lambda *lines: save("\n".join([HEADER, *lines]), "rocks.csv")


@pytest.mark.parametrize("planet", ["venus", "earth", "mars", "jupiter", "neptune"])
@pytest.mark.parametrize(("epoch", "date"), [("2028-01-01", "2031"), ("2032-01-01", "2029")])
def test_one_warning_names_the_planet_and_the_flag(file, planet, epoch, date):
    rock = pc.body(file(line("rock", planet, 2e4 if planet == "mars" else 2e5, epoch)))
    rock.state(epoch)
    words = rf"pass of {planet.title()}, near 2030-0(5-31|6-01).*perturbed=True"
    with pytest.warns(pc.PorkchopWarning, match=words) as caught:
        rock.state([epoch, f"{date}-01-01"])
        rock.state("2060-01-01")
    assert len(caught) == 1


def test_dates_on_the_epoch_s_side_and_a_wide_pass_need_none(file):
    pc.body(file(line("rock"))).state(["2026-01-01", "2030-03-01"])
    pc.body(file(line("rock", miss=0.06 * AU))).state("2033-01-01")
    pc.body(file(line("Earth", miss=1e4))).state("2033-01-01")  # It is the planet itself.
    with pytest.warns(pc.PorkchopWarning, match="close pass"):
        pc.body(file(line("rock", miss=0.03 * AU))).state("2033-01-01")


def test_the_day_after_a_deep_pass_is_too_late(file):
    with pytest.warns(pc.PorkchopWarning, match="close pass"):
        pc.body(file(line("rock"))).state("2030-06-02")


def test_old_elements_with_a_pass_get_one_warning(file):
    with pytest.warns(pc.PorkchopWarning, match=r"up to 13 years.* and .*pass of Earth") as caught:
        pc.transfer("earth", file(line("rock")), "2040-03-01", "2041-01-01")
    assert len(caught) == 1


def test_old_elements_name_the_flag_even_beyond_the_ephemeris(file):
    with pytest.warns(
        pc.PorkchopWarning, match=r"up to 100 years from that date\. .*perturbed=True"
    ):
        pc.body(file("rock,2.5,0.1,3,4,5,6,2900-01-01")).state("3000-01-01")


def test_passes_are_those_that_a_fine_search_finds():
    rng, count = np.random.default_rng(4), 400
    elements = rng.uniform([0.9, 0.05, 0, 0, 0, 0], [1.4, 0.35, 4, 360, 360, 360], (count, 6))
    orbits = [
        pc.Orbit.from_elements(a=a * AU, e=e, i=i, raan=raan, argp=argp, M=M)
        for a, e, i, raan, argp, M in elements
    ]
    states = np.array([[0, *orbit.r, *orbit.v] for orbit in orbits]).T
    found = close_passes(states, np.zeros(count), np.full(count, 1500 * DAY))
    dates = np.datetime64("2000-01-01T12") + np.arange(0, 1500 * 24, 6).astype("m8[h]")
    reach = {"venus": 0.034, "earth": 0.05, "mars": 0.036}
    planets = {name: pc.body(name).state(dates)[0] for name in reach}
    deep = 0
    for n, orbit in enumerate(orbits):
        path = orbit.state(dates)[0]
        gaps = {name: np.linalg.norm(path - r, axis=1) / AU for name, r in planets.items()}
        if gaps["earth"][:4000].min() < 0.03:
            deep += 1
            assert n in found
        if n in found:
            planet, seconds = found[n]
            assert gaps[planet][round(seconds / DAY * 4)] < 1.01 * reach[planet]
    assert 5 < deep <= len(found) < count / 2


def test_a_survey_marks_its_leaders(file):
    quiet = [f"quiet {n},{2.2 + n / 1000},0.05,3,4,5,{3 * n},2028-01-01" for n in range(101)]
    path = file(*quiet, line("rock"))
    table = pc.survey("earth", path, (2030, 2031), tof=(150, 400), step=25)
    marks = dict(zip(table["target"], table["close_pass"], strict=True))
    assert marks.pop("rock") in ("Earth 2030-05-31", "Earth 2030-06-01")
    assert list(marks.values()) == [""] * 99 + ["not checked"] * 2
    assert (
        table[0].close_pass == pickle.loads(pickle.dumps(table)).to_dict()["rows"][0]["close_pass"]
    )
    assert "perturbed=True" in str(table)
    assert "close_pass" not in str(pc.survey("earth", path, 2028, tof=(150, 400), step=25))


@pytest.fixture
def run(capsys, file, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    file(line("rock"), line("other", "mars", 2e4))
    return lambda words: (main(words.split()), *capsys.readouterr())


@pytest.mark.parametrize(
    "command",
    [
        "transfer earth rocks.csv 2031-01-01 2031-09-01",
        "sweep earth rocks.csv --depart 2031 --tof 100 300 --step 20",
        "plot earth rocks.csv --depart 2031 --tof 100 300 --step 20 -o map.png",
        "windows earth rocks.csv --depart 2031 --tof 100 300 --step 20",
        "tour earth mars rocks.csv --dates 2031-01-01,2031-09-01,2032-06-01",
        "tours earth rocks.csv --depart 2031 2032 --tof 100 300 --step 20",
        "survey rocks.csv rocks.csv --filter name=other --depart 2031 --tof 100 300 --step 20",
    ],
)
def test_each_command_names_the_flag_and_takes_it(run, command):
    code, conic, errors = run(f"{command} --name rock")
    assert (code, errors.count("warning"), errors.count("with --perturbed")) == (0, 1, 1)
    code, perturbed, errors = run(f"{command} --name rock --perturbed")
    assert (code, errors) == (0, "")
    assert perturbed != conic


def test_the_flag_is_for_every_file_of_elements_and_no_other(run, samples):
    dates = "2031-01-01 2031-09-01 --perturbed"
    assert run(f"transfer rocks.csv rocks.csv --name rock --name other {dates}")[::2] == (0, "")
    kernel = samples / "spk/Ryugu-21.bsp"
    assert run(f"transfer {kernel} rocks.csv --name rock {dates}")[::2] == (0, "")
    assert "has an ephemeris. Leave it out" in run(f"transfer earth {kernel} {dates}")[2]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("transfer earth mars 2031-01-01 2031-09-01", "earth and mars are not files"),
        ("survey earth rocks.csv --depart 2031", "not to the catalogue's objects"),
    ],
)
def test_the_flag_is_never_ignored(run, command, words):
    code, _, errors = run(f"{command} --perturbed")
    assert code != 0
    assert words in errors
