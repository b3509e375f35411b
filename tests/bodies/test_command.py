import json

import pytest

from porkchop.cli import main
from tests.bodies.writers import asteroid_line, days, horizons, icrf_states, oem_text, state_csv


@pytest.fixture
def run(capsys):
    def call(*words):
        try:
            code = main(["bodies", *map(str, words)])
        except SystemExit as stop:
            code = stop.code
        return (code or 0, *capsys.readouterr())

    return call


def test_the_built_in_bodies(run):
    code, out, _ = run()
    assert code == 0
    assert ["mars", "499", "1549-12-31", "2650-01-25"] in map(str.split, out.splitlines())
    names = [body["name"] for body in json.loads(run("--json")[1])["bodies"]]
    assert names[:6] == ["mercury", "venus", "earth", "emb", "moon", "mars"]


def test_a_catalogue_with_a_bad_row(run, save):
    lines = [asteroid_line(f"{k:05}", f"({k}) Rock{k}") for k in range(1, 26)]
    path = save("\n".join([*lines, lines[0][:50]]))
    code, out, err = run(path)
    assert (code, out.count("2026-01-15"), err.count("\n")) == (0, 20, 1)
    assert "25 bodies" in out and "And 5 more" in out and "skipped 1 of 26 rows" in err
    listed = json.loads(run(path, "--name", "rock7", "--json")[1])
    assert [(body["name"], body["a"]) for body in listed["bodies"]] == [("(7) Rock7", 2.5)]
    assert [row["line"] for row in listed["skipped"]] == [26]


def test_a_table_gives_its_dates_and_its_error(run, save):
    rows = days("2029-01-01", 5, 6)
    (body,) = json.loads(run(save(horizons(rows, icrf_states(499, 10, rows))), "--json")[1])[
        "bodies"
    ]
    assert 0 < body.pop("error") < 0.01
    assert body == {"name": "mars", "first": "2029-01-01", "last": "2029-01-26", "rows": 6}


def test_a_table_of_states_and_an_oem_with_a_gap(run, save):
    rows = days("2029-01-01", 5, 8)
    states = icrf_states(499, 10, rows)
    path = save(state_csv(rows, states))
    assert "give both --center and --frame" in run(path)[2]
    assert "(table of states): 1 body" in run(path, "--center", "sun", "--frame", "icrf")[1]
    _, out, _ = run(save(oem_text((rows[:4], states[:4], {}), (rows[4:], states[4:], {}))))
    assert "(CCSDS OEM)" in out
    assert "TESTA has gaps: 2029-01-01 to 2029-01-16, 2029-01-21 to 2029-02-05" in out


def test_a_kernel_of_moons(run, samples):
    _, out, _ = run(samples / "spk/jup310-2015-03-02.bsp", "--center", "jupiter")
    assert ["io", "501", "2015-03-02T12:00", "2015-03-04"] in map(str.split, out.splitlines())


@pytest.mark.parametrize("words", [["nothing.txt"], ["--name", "marz"], ["--top", "0"]])
def test_bad_input_is_one_line(run, words):
    code, out, err = run(*words)
    assert (code, out, err.count("\n")) == (2, "", 1)


def test_a_frame_is_for_the_file_that_lacks_one(save, capsys):
    rows = days("2026-10-20", 2, 12), days("2027-08-10", 2, 12)
    earth = save(state_csv(rows[0], icrf_states(399, 10, rows[0])), "start.csv")
    mars = save(oem_text((rows[1], icrf_states(499, 10, rows[1]), {})), "end.oem")
    words = ["2026-10-31", "2027-08-19", "--center", "sun", "--frame", "icrf", "--json"]
    assert not main(["transfer", str(earth), str(mars), *words])
    assert json.loads(capsys.readouterr().out)["c3"] == pytest.approx(9.184, abs=1e-3)
