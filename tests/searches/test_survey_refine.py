"""`survey(refine=True)`, against sweeps of each object that are much finer than the survey."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import porkchop as pc
from porkchop.cli import main
from porkchop.search.survey import ranking
from tests.searches.asteroids import SPANS, made_catalog, write_catalog

DAY = np.timedelta64(1, "D")
COARSE = SPANS | {"step": 30}
LONG = {"tof": (300, 900), "max_revs": 1}


@pytest.fixture(scope="module")
def rocks(tmp_path_factory):
    """Each has its own GM and radius, large enough to matter to a capture."""
    path = write_catalog(tmp_path_factory.mktemp("rocks") / "rocks.csv", 5)
    header, *lines = path.read_text().splitlines()
    lines = [f"{line},{30 * 7**n},{400 + 500 * n}" for n, line in enumerate(lines)]
    path.write_text("\n".join([f"{header},gm,radius", *lines]))
    return pc.read_catalog(path)


def by_name(table, name):
    return dict(zip(table["target"], table[name], strict=True))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"tof": None, "arrive": ("2027-06-01", "2028-08-24")},
        {"where": {"c3": (None, 60), "dla": (-20, 20), "sun_earth_angle": (40, None)}},
        LONG | {"minimize": "c3 + vinf_arrive**2 + tof / 50"},
        LONG | {"capture": 100, "parking": 200},
        {"launcher": "falcon-heavy-expendable", "isp": 320, "capture": (100, 5000)},
        {"assign": {"mine": lambda t: -t.dv_total - t.tof / 100}, "maximize": "mine"},
        {"dsm": True, "tof": (300, 600), "where": {"dv_total": (None, 12)}},
    ],
)
def test_rows_beat_a_fine_sweep_about_them_and_are_real_transfers(rocks, options):
    options = COARSE | options
    coarse = pc.survey("earth", rocks, **options)
    table = pc.survey("earth", rocks, **options, refine=True)
    name = table.minimize
    sign = -1 if {"launcher", "maximize"} & set(options) else 1
    before, after = by_name(coarse, name), by_name(table, name)
    assert before.keys() == after.keys()
    assert all(sign * after[target] <= sign * before[target] for target in before)
    assert sign * (sum(before.values()) - sum(after.values())) > 0.01
    assert (np.diff(sign * table[name]) >= 0).all()
    assert list(table["rank"]) == list(range(1, len(table) + 1))
    for limited, (low, high) in options.get("where", {}).items():
        assert (table[limited] >= (low or -np.inf)).all()
        assert (table[limited] <= (high or np.inf)).all()

    others = {key: value for key, value in options.items() if key not in (*SPANS, "arrive")}
    others |= {"minimize": name} if sign > 0 else {}
    second = "tof" if options["tof"] else "arrive"
    spans = {"depart": np.array(options["depart"], "M8[us]")}
    spans[second] = np.array(options[second], float if second == "tof" else "M8[us]")
    for row in table:
        body, axes = rocks.body(row.target), {}
        assert rocks["H"][rocks.find(row.target)] == row.H
        for axis, (first, last) in spans.items():
            assert first <= row[axis] <= last
            around = np.arange(-3, 4) * (1 if axis == "tof" else DAY)
            axes[axis] = np.unique(np.clip(row[axis] + around, first, last))
        near = pc.sweep("earth", body, **axes, **others).best()
        assert (row[name], row.dv_total) == pytest.approx((near[name], near.dv_total), rel=1e-5)
        on_ends = any(row[axis] in ends for axis, ends in spans.items())
        assert row.on_edge == on_ends


def test_only_the_leaders_move_and_they_are_ranked_again(tmp_path, monkeypatch):
    monkeypatch.setattr(ranking, "LEADERS", 8)
    many, spans = made_catalog(tmp_path, 20), SPANS | {"step": 60}
    coarse, table = (pc.survey("earth", many, **spans, refine=refine) for refine in (False, True))
    assert table[8:].to_dict()["rows"] == coarse[8:].to_dict()["rows"]
    assert set(table["target"][:8]) == set(coarse["target"][:8])
    assert list(table["target"][:8]) != list(coarse["target"][:8])
    assert "The first 8 rows are refined" in str(table)
    for row in table[:8]:
        assert row.bodies[1].state(row.arrive)[0] == pytest.approx(row.r2, abs=1e-2)


def test_default_flight_times_are_one_span(tmp_path):
    """A cost that is least at a given flight time leads across the gaps between their bands."""
    one = made_catalog(tmp_path, 1)
    for days in (47.3, 71.1, 93.7, 481.3, 523.9):
        row = pc.survey("earth", one, 2027, step=40, minimize=f"abs(tof - {days})", refine=True)[0]
        assert row.tof == pytest.approx(days, abs=1e-3)


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_checkpoints_and_executors_change_nothing(rocks, pool, tmp_path):
    def survey(**options):
        return pc.survey("earth", rocks[:2], **COARSE, capture=100, **options).to_dict()

    expected, log = survey(refine=True), tmp_path / "log"
    with pool(1) as executor:
        assert survey(refine=True, executor=executor, checkpoint=log) == expected
    assert survey(checkpoint=log) == survey() != expected
    assert survey(refine=True, checkpoint=log) == expected


def test_the_flag(tmp_path, capsys):
    path = write_catalog(tmp_path / "rocks.csv", 2)
    spans = ["--depart", *SPANS["depart"], "--tof", "60", "360", "--step", "30"]
    assert main(["survey", "earth", str(path), *spans, "--refine"]) == 0
    table = pc.survey("earth", path, **COARSE, refine=True)
    assert capsys.readouterr().out == table.to_text() + "\n"
