"""`routes`, beside `tours` on each route. benchmarks/routes.py has the searches of real size."""

import _thread
import csv
import json
import multiprocessing
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest

import porkchop as pc
from porkchop.cli import main
from porkchop.flybys.dsm.course import RouteProblem
from tests.searches.test_executors import cluster  # noqa: F401
from tests.tours.flown_again import fly_again

BURNS = {"parking": 200, "capture": (4000, 8e6), "max_duration": "6y"}
VIA = ["venus", "earth"]


def search(depart=(2011, 2012), **options):
    return pc.routes(
        "earth", "jupiter", depart, **{"max_flybys": 1, "effort": 0.3, **BURNS, **options}
    )


@pytest.fixture(scope="module")
def small():
    return search(threads=1)


@pytest.fixture(scope="module")
def found():
    return search(2011, via=VIA, max_flybys=2, effort=1)


def test_every_tour_flies_and_they_are_ranked(found):
    costs = [fly_again(tour, **BURNS)["dv_total"] for tour in found]
    assert costs == sorted(costs)
    assert all(tour.feasible and tour.duration <= 6 * 365.25 for tour in found)
    assert (found.via, found.searched) == (VIA, 7)


def test_it_agrees_with_tours_on_every_route_in_turn(found):
    every = [["earth", *way, "jupiter"] for n in range(3) for way in product(VIA, repeat=n)]
    alone = [pc.tours(bodies, 2011, dsm=True, **BURNS)[0] for bodies in every]
    least = min(tour.dv_total for tour in alone)
    assert found[0].dv_total == pytest.approx(least, abs=1e-3)
    for tour in alone:
        own = found["dv_total"][found["route"] == tour.route]
        assert own[0] == pytest.approx(tour.dv_total, abs=1e-3), tour.route


def test_it_finds_galileos_route():
    best = search(1989, max_flybys=3, max_duration="6.2y", via=VIA)[0]
    assert best.route == "EVEEJ"
    assert fly_again(best, **BURNS)["dv_total"] <= 4.4381 + 0.020


def test_the_table_is_the_same_on_any_threads_and_executor(small):
    assert search(threads=3).to_dict() == small.to_dict()
    with ThreadPoolExecutor(2) as threads:
        assert search(executor=threads).to_dict() == small.to_dict()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        assert search(executor=processes).to_dict() == small.to_dict()


def test_the_command_gives_that_table_from_a_dask_cluster(small, cluster, capsys):  # noqa: F811
    words = "routes earth jupiter --depart 2011 2012 --max-flybys 1 --effort 0.3 --parking 200"
    words += f" --capture 4000 8e6 --max-duration 6y --scheduler {cluster[0].scheduler.address}"
    assert main([*words.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == small.to_dict()


def test_ctrl_c_stops_the_search(monkeypatch):
    descents, descend = [], RouteProblem.descend

    def interrupting(*arguments):
        descents.append(None)
        if len(descents) == 3:
            _thread.interrupt_main()
        return descend(*arguments)

    monkeypatch.setattr(RouteProblem, "descend", interrupting)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        search((2011, 2090), threads=2)
    assert len(descents) < 100
    assert set(threading.enumerate()) <= before


def test_with_no_manoeuvres_the_direct_route_is_the_best_transfer():
    best = search(2011, via=[], dsm=False)[0]
    burns = {name: BURNS[name] for name in ("parking", "capture")}
    grid = pc.sweep("earth", "jupiter", 2011, tof=(400, 2191), step=5, **burns)
    assert (best.route, best.dv_dsm) == ("EJ", 0)
    assert best.dv_total == pytest.approx(grid.best("dv_total", refine=True).dv_total, abs=1e-4)


def test_the_best_for_mass_is_first(small):
    heavy = search(launcher=([0, 40], [6000, 200]), isp=320)
    assert list(heavy["delivered_mass"]) == sorted(heavy["delivered_mass"], reverse=True)
    cheap = small[0]
    left = np.exp(-(cheap.dv_total - cheap.dv_depart) / (320 * 9.80665e-3))
    assert heavy[0].delivered_mass > 1.01 * (6000 - 145 * cheap.c3) * left


def test_inward_venus_helps():
    burns = {"parking": 200, "capture": (200, 15000)}
    inward = pc.routes(
        "earth", "mercury", 2030, max_flybys=1, max_duration="2y", effort=0.2, **burns
    )
    assert (inward[0].route, inward.via) == ("EVMe", ["mercury", "venus", "earth"])
    for tour in inward:
        fly_again(tour, **burns)


def test_moons_of_the_users_own():
    def moon(name, a, nu, **constants):
        orbit = {"a": a, "e": 0.002, "i": 0.2, "nu": nu, "epoch": "2030-01-01", "name": name}
        return pc.body(pc.Orbit.from_elements(**orbit, center="jupiter"), **constants)

    europa = moon("Europa", 671_100, 0, gm=3202.7, radius=1561)
    ganymede = moon("Ganymede", 1_070_400, 100, gm=9887.8, radius=2631)
    callisto = moon("Callisto", 1_882_700, 200, gm=7179.3, radius=2410)
    burns, depart = {"parking": 100, "capture": 100}, ("2030-01-01", "2030-01-18")
    moons = pc.routes(
        callisto, europa, depart, via=ganymede, max_flybys=2, max_duration=25, effort=0.2, **burns
    )
    assert moons[0].route == "CaGaGaEu"
    for tour in moons:
        fly_again(tour, **burns)


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("162173 Ryugu (1999 JU3)", "Ryugu"),
        ("(101955) Bennu", "Bennu"),
        ("67P/Churyumov-Gerasimenko", "67P"),
        ("1999 JU", "1999 JU"),
    ],
)
def test_a_small_body_has_a_short_name_in_a_route(name, short):
    rock = pc.Orbit.from_elements(a=2e8, e=0.1, name=name)
    assert pc.tour(["earth", rock], ["2030-01-01", "2030-10-01"]).route == f"E-{short}"


def test_the_tradeoff_is_what_nothing_beats_and_is_marked(small):
    points = [(tour.duration, tour.dv_total) for tour in small]
    front = sorted(
        p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)
    )
    table = small.tradeoff("duration", "dv_total")
    assert list(zip(table["duration"], table["dv_total"], strict=True)) == front
    ax = small.plot()
    (steps,) = (line for line in ax.lines if line.get_label() == "Pareto front")
    assert steps.get_xydata() * [365.25, 1] == pytest.approx(np.array(front))
    assert sum(len(line.get_xydata()) for line in ax.lines) == len(points) + len(front)


def test_routes_of_unlike_lengths_are_saved_together(small, tmp_path):
    xarray = pytest.importorskip("xarray", reason="needs the 'data' extra")
    for suffix in ("csv", "json", "nc"):
        small.save(tmp_path / f"routes.{suffix}")
    rows = list(csv.DictReader((tmp_path / "routes.csv").read_text().splitlines()))
    assert [row["route"] for row in rows] == [tour.route for tour in small]
    assert {row["flyby1_body"] for row in rows if row["route"] == "EJ"} == {""}
    assert json.loads((tmp_path / "routes.json").read_text()) == small.to_dict()
    assert pickle.loads(pickle.dumps(small)).to_dict() == small.to_dict()
    for table in (xarray.load_dataset(tmp_path / "routes.nc"), small.to_pandas()):
        assert list(table["route"].values) == [tour.route for tour in small]
        assert list(table["dv_total"].values) == [tour.dv_total for tour in small]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"max_flybys": -1}, "max_flybys must be a whole number from 0 to 10"),
        ({"max_flybys": 10}, "over 20,000 routes to search. Lower max_flybys"),
        ({"effort": 0}, "effort must be a number from"),
        ({"via": "vulcan"}, "Unknown body 'vulcan'"),
        ({"via": ["venus", "Sun"]}, "via names the central body"),
        ({"launcher": "atlas v 551"}, "launcher needs isp"),
        ({"where": {"dla": {1, 2}}}, "needs a range for dla"),
        ({"max_c3": 90, "max_duration": 30}, "max_duration=30 rules out the last one"),
    ],
)
def test_refusals_name_the_cause(options, words):
    with pytest.raises(pc.PorkchopError, match=words):
        search(2011, **options)


def test_a_search_too_large_for_memory_is_refused_before_it_starts():
    with pytest.raises(pc.PorkchopError, match=r"needs .* of memory.*Lower effort"):
        pc.tours(["earth", "earth", "jupiter"], 2011, dsm=True, step="1s")
