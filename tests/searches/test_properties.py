"""Every search against brute force over every arc, and the searches against each other."""

import warnings

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

import porkchop as pc
from tests.searches.problems import KINDS, Problem, as_catalog, as_orbit, small_body

SAME = 1e-9  # An arc solved alone or among others differs by rounding.
COSTS = ("c3", "vinf_arrive", "dv_total")


@pytest.fixture(
    scope="module", params=[(kind, seed) for kind in KINDS for seed in range(9)], ids=str
)
def problem(request):
    return Problem.draw(*request.param)


@pytest.fixture(scope="module")
def grid(problem):
    return pc.sweep(*problem.ends, **problem.options, **problem.question)


@pytest.fixture(autouse=True)
def several_tiles(monkeypatch):
    monkeypatch.setattr("porkchop.model.lattice.TILE_CELLS", 2000)


def assert_feasible(transfer, problem):
    assert not transfer.below_surface
    for name, (low, high) in problem.where.items():
        assert low - SAME <= transfer[name] <= high + SAME


def test_best_is_the_best_of_every_arc(problem, grid):
    later = pc.sweep(*problem.ends, **problem.options).where(**problem.where)
    for best in (grid.best(), later.best(problem.minimize)):
        assert best[problem.minimize] == approx(problem.costs().min(), rel=SAME)
        assert_feasible(best, problem)


def test_refining_keeps_the_limits_and_is_no_worse(problem, grid):
    polished = grid.best(refine=True)
    assert polished[problem.minimize] <= problem.costs().min() * (1 + SAME)
    assert_feasible(polished, problem)


def test_each_type_has_its_best(problem, grid):
    costs, types = problem.costs(), problem.field("type")
    expected = {n: costs[types == n].min() for n in np.unique(types[costs < np.inf])}
    found = grid.best_per_type()
    assert {n: best[problem.minimize] for n, best in found.items()} == approx(expected, rel=SAME)
    assert [grid.best(type=n) for n in found] == list(found.values())


def test_the_mask_and_the_fields_agree(problem, grid, tmp_path):
    within, clear = problem.within_limits(), ~problem.field("below_surface")
    rank = 2 * within + clear * (problem.field("status") == 0)
    dv_total = np.where(rank == rank.max(axis=0), problem.field("dv_total"), np.inf)
    arc = np.fmin(dv_total, np.inf).argmin(axis=0)[None]
    grid.save(tmp_path / "grid.npz")
    for each in (grid, pc.load(tmp_path / "grid.npz")):
        assert_array_equal(each.mask, within.any(axis=0))
        for name in ("c3", "dla", "type", "long_period"):
            expected = np.take_along_axis(problem.field(name), arc, 0)[0]
            assert_allclose(each[name], expected, rtol=1e-8, atol=1e-8)
            assert each[-1, -1][name] == approx(expected[-1, -1], rel=1e-8)
        assert each.best() == grid.best()


def test_windows_hold_the_best_of_each_of_their_rows(problem, grid):
    table = pc.windows(*problem.ends, **problem.options, **problem.question)
    costs, types = problem.costs(), problem.field("type")
    for window in table:
        row = np.flatnonzero(grid.depart == window.depart)[0]
        own = np.where(types == window.type, costs, np.inf)[:, row]
        assert window[problem.minimize] == approx(own.min(), rel=SAME)
        assert_feasible(window, problem)
    assert table.best()[problem.minimize] == approx(costs.min(), rel=SAME)


@pytest.mark.parametrize("arrival", ["free", "fixed"])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", KINDS[:2])
def test_a_launch_period_is_the_best_run_of_days(kind, seed, arrival):
    drawn = Problem.draw(kind, seed)
    first = drawn.spans["depart"][0]
    spans = {"depart": (first, first + 60), "arrive": (first + 90, first + 1100), "step": (1, 10)}
    problem = Problem(drawn.ends, spans, drawn.burns, drawn.max_revs, **drawn.question)
    costs = problem.costs().min(axis=0)
    costs = costs.min(axis=1, keepdims=True) if arrival == "free" else costs
    worst = sliding_window_view(costs, 7, axis=0).max(axis=-1).min()
    grid = pc.sweep(*problem.ends, **problem.options, **problem.question)
    period = grid.launch_period(7, arrival=arrival)
    assert period.worst == approx(worst, rel=SAME) == period[problem.minimize].max()
    for day in period:
        assert_feasible(day, problem)


@pytest.mark.filterwarnings("ignore:.*beyond a close pass of Earth")  # The orbits are random.
@pytest.mark.parametrize("seed", range(6))
def test_a_survey_has_the_best_of_each_object(seed, tmp_path):
    drawn, rng = Problem.draw("small body", seed), np.random.default_rng(seed)
    catalog = as_catalog([small_body(rng) for _ in range(5)], tmp_path)
    table = pc.survey("earth", catalog, **drawn.options, **drawn.question)
    lowest = {
        rock.name: Problem(("earth", rock), drawn.spans, {}, drawn.max_revs, **drawn.question)
        .costs()
        .min()
        for rock in catalog
    }
    expected = {name: cost for name, cost in lowest.items() if cost < np.inf}
    assert dict(zip(table["target"], table[drawn.minimize], strict=True)) == approx(
        expected, rel=1e-7
    )
    assert (np.diff(table[drawn.minimize]) >= 0).all()


def test_allowing_more_is_never_dearer(problem, grid):
    depart, name = grid.depart, problem.minimize
    later = np.concatenate([depart, depart[1:] + (depart[-1] - depart[0])])
    looser = {limit: (None, high) for limit, (_, high) in list(problem.where.items())[1:]}
    for more in ({"max_revs": problem.max_revs + 1}, {"depart": later}, {"where": looser}):
        wider = pc.sweep(*problem.ends, **problem.options | problem.question | more)
        assert wider.best()[name] <= grid.best()[name] * (1 + SAME)


@pytest.mark.parametrize("seed", range(12))
def test_default_flight_times_hold_the_best_of_all_flight_times(seed):
    problem = Problem.draw(KINDS[seed % 3], seed)
    options = problem.burns | {"max_revs": problem.max_revs, "minimize": COSTS[seed // 3 % 3]}
    days = np.geomspace(0.005, 0.25, 700) if seed % 3 == 2 else np.geomspace(3, 7500, 700)
    spans = [
        pc.sweep(*problem.ends, problem.spans["depart"], tof=tof, **options) for tof in (None, days)
    ]
    chosen, widest = (grid.best(refine=True) for grid in spans)
    assert chosen[options["minimize"]] <= widest[options["minimize"]] * 1.002
    assert "flight" not in (chosen.edge or "") or "longer" in repr(chosen)


@pytest.mark.parametrize("seed", range(12))
def test_a_year_windows_and_a_survey_agree(seed, tmp_path):
    rng = np.random.default_rng([7, seed])
    rock, year, name = small_body(rng), int(rng.integers(2028, 2033)), COSTS[seed % 3]
    where = {"dla": (-28.5, 28.5)} if seed % 4 == 3 else None
    asked = {"minimize": name, "where": where, "max_revs": seed % 2}
    table = pc.windows("earth", as_orbit(rock), year, **asked)
    ranked = pc.survey("earth", as_catalog([rock], tmp_path), year, step=1, **asked)
    whole = pc.sweep("earth", as_orbit(rock), (year, year), **asked).best()
    # Their lattices differ, so their bests do by a little.
    assert ranked[0][name] == approx(whole[name], rel=0.01)
    assert table.best()[name] == approx(whole[name], rel=0.01)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*no launch opportunity")
        framed = pc.sweep("earth", as_orbit(rock), year, **asked).best()
    if not table.best().on_edge:
        assert framed[name] <= table.best()[name] * 1.002
    around = pc.windows("earth", as_orbit(rock), (year - 1, year + 3), **asked)
    nearest = np.abs(around["depart"] - framed.depart).argmin()
    assert framed[name] == approx(
        around[name][around["opportunity"] == around[nearest].opportunity].min(), rel=0.01
    )
