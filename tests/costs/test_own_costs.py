"""Formulas, functions and arrays, in every search and file, against brute force."""

import json
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from pytest import approx

import porkchop as pc
from porkchop.io.archive import write_arrays
from tests.costs.brute import LONG, MARS, Arcs
from tests.searches.asteroids import SPANS, made_catalog

TEXT = "c3 + vinf_arrive ** 2 + tof / 50"


def cost(t):
    return t.c3 + t.vinf_arrive**2 + t.tof / 50


@pytest.fixture(scope="module")
def mars():
    return pc.sweep("earth", "mars", **MARS)


@pytest.fixture(scope="module")
def long():
    return pc.sweep("earth", "mars", **LONG, max_revs=1)


@pytest.fixture(params=["formula", "function", "array"])
def define(request):
    return lambda grid: {"formula": TEXT, "function": cost, "array": cost(grid)}[request.param]


def test_it_works_like_any_other(mars, define, tmp_path):
    grid, values = mars.assign(mine=define(mars), twice="2 * mine"), cost(mars)
    np.testing.assert_allclose([grid.mine, grid["twice"] / 2], [values, values])
    assert "mine" in dir(grid) and "mine" not in mars.quantities and not grid.mine.flags.writeable
    best = grid.best("mine")
    assert best.mine == best.to_dict()["mine"] == approx(values.min()) and "twice" in repr(best)
    assert grid.best(maximize="mine").mine == approx(values.max())
    assert grid[3, 4].mine == approx(values[3, 4])
    assert grid.where(twice=(None, 50)).best("tof").tof == mars.tof[values <= 25].min()
    daily = np.lib.stride_tricks.sliding_window_view(values.min(axis=1), 9).max(axis=1)
    assert grid.launch_period(9, "mine").worst == approx(daily.min())
    ax = grid.plot("mine", lines="twice", period=9)
    assert "mine" in [each.get_ylabel() for each in [*ax.figure.axes, *ax.child_axes]]
    np.testing.assert_allclose(grid.to_xarray().mine, values)
    np.testing.assert_allclose(grid.to_pandas(["mine"]).mine, values.ravel())
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(grid)).twice, grid.twice)
    pc.plots.write_html(grid, tmp_path / "page.html", "mine")
    assert '"first": "mine"' in (tmp_path / "page.html").read_text("utf-8")


def test_a_saved_grid_keeps_it(long, define, tmp_path):
    grid = long.assign(mine=define(long), low="mine < 60").where(low=True).asking("mine")
    grid.save(tmp_path / "first.npz")
    pc.load(tmp_path / "first.npz").save(tmp_path / "second.npz")
    loaded = pc.load(tmp_path / "second.npz")
    assert loaded.best() == grid.best() and loaded.quantities == grid.quantities
    for name in ("mine", "low", "mask", "dla"):
        np.testing.assert_array_equal(getattr(loaded, name), getattr(grid, name))


def test_a_formula_in_a_file_is_checked_again(mars, tmp_path):
    mars.assign(mine="2 * c3").save(path := tmp_path / "grid.npz")
    with np.load(path) as file:
        arrays = {name: file[name] for name in file if name != "sha256"}
    about = np.array(str(arrays["about"]).replace("2 * c3", "c3.__class__"))
    write_arrays(path, arrays | {"about": about})
    with pytest.raises(pc.PorkchopError, match=r"damaged.*a dot"):
        pc.load(path)


@pytest.mark.parametrize("objective", [TEXT, cost])
def test_every_arc_takes_part(long, objective):
    arcs = Arcs(LONG)
    assert cost(long.best(objective)) == approx(arcs.lowest(cost(arcs)))
    assert cost(long.best(maximize=objective)) == approx(-arcs.lowest(-cost(arcs)))
    for number, best in long.where(dla=(0, 30)).best_per_type(objective).items():
        allowed = (arcs.type == number) & (arcs.dla >= 0) & (arcs.dla <= 30)
        assert cost(best) == approx(arcs.lowest(cost(arcs), allowed))
    assert cost(long.best(objective, refine=True)) < cost(long.best(objective))
    dates = {"depart": long.depart[10], "tof": 700, "max_revs": 1}
    one = pc.transfer("earth", "mars", **dates, minimize=objective)
    assert cost(one) == approx(arcs.lowest(cost(arcs), axis=0)[10, 20])


@pytest.mark.parametrize("objective", [TEXT, cost])
def test_a_year_and_windows_agree_with_a_wide_grid(objective):
    wide = pc.sweep("earth", "mars", ("2028-06-01", "2029-04-01"), tof=(60, 700), step=1)
    lowest = np.nanmin(cost(wide))
    assert cost(pc.sweep("earth", "mars", 2028, minimize=objective).best()) == approx(lowest)
    table = pc.windows("earth", "mars", (2028, 2029), minimize=objective)
    assert table[table.minimize].min() == table.to_pandas()[table.minimize].min() == approx(lowest)
    assert table.best().to_dict()[table.minimize] == approx(lowest)
    assert table.minimize == (TEXT if objective is TEXT else "objective")
    assert table.plot().get_ylabel() == table.minimize
    turned = pc.windows("earth", "mars", (2028, 2029), maximize=f"1 / ({TEXT})")
    assert list(turned) == list(table) and turned.best() == table.best()


def test_with_manoeuvres(define, tmp_path):
    spans = ("2026-10-05", "2026-10-17"), ("2027-05-24", "2027-06-11")
    plain = pc.sweep("earth", "mars", *spans, step=3, parking=200, capture=400, dsm=True)
    grid = plain.assign(mine=define(plain), all="mine + 100 * dv_dsm")
    np.testing.assert_allclose(grid.all, cost(plain) + 100 * plain.dv_dsm)
    assert plain.dv_dsm.any() and grid.best("all").all <= grid.all.min()
    grid.save(tmp_path / "grid.npz")
    np.testing.assert_array_equal(pc.load(tmp_path / "grid.npz").all, grid.all)


def test_maximising_a_quantity_of_ours(tmp_path):
    grid = pc.sweep("earth", "mars", **MARS, maximize="tof", where={"c3": (None, 12)})
    longest, shortest = (pick(grid.tof[grid.c3 <= 12]) for pick in (np.max, np.min))
    grid.save(tmp_path / "grid.npz")
    for each in (grid, pc.load(tmp_path / "grid.npz")):
        assert each.best().tof == longest and each.best(minimize="tof").tof == shortest
        assert "Highest tof" in repr(each)
    assert grid.launch_period(3).best().tof == longest
    pc.plots.plot_panels(grid, period=3)


def test_dates_chosen_for_another_question_say_so():
    with pytest.warns(pc.PorkchopWarning, match=r"again with minimize='dv_total \+ 3 \* tof'"):
        pc.sweep("earth", "mars", 2026).best("dv_total + 3 * tof")


def test_an_array_has_values_only_on_its_grid(long):
    grid = long.assign(mine=cost(long), each=np.arange(long.shape[0])[:, None])
    best = grid.best("mine")
    assert best.mine == approx(cost(best)) == np.nanmin(grid.mine)
    assert grid.where(each=5, type=1).best().depart == grid.depart[5]
    for ask in (lambda: grid.best("2 * mine", refine=True), lambda: grid.launch_period(3, "mine")):
        with pytest.raises(pc.PorkchopError, match="an assigned array"):
            ask()
    assert grid.assign(other=cost).best("other", refine=True).other < best.mine


def test_zooming_keeps_own_quantities(mars, define):
    explorer = mars.assign(mine=define(mars)).explore("mine", show=False)
    explorer.ax.set_ylim(250, 350)
    explorer.figure.canvas.draw()
    assert explorer.grid.shape != mars.shape
    np.testing.assert_allclose(explorer.grid.mine, cost(explorer.grid))


def test_names_may_be_given_again_unless_in_use(mars):
    first = mars.assign(a="c3")
    assert first.a[0, 0] == mars.c3[0, 0] and first["a + 1"][0, 0] == mars.c3[0, 0] + 1
    second = first.assign(a="tof")
    assert (second.a[0, 0], second["a + 1"][0, 0], first.a[0, 0]) == (100, 101, mars.c3[0, 0])
    for grid in (first.assign(b="2 * a"), first.where(a=(None, 20))):
        with pytest.raises(pc.PorkchopError, match="cannot be assigned again"):
            grid.assign(a="tof")


def test_no_attribute_can_be_hidden(mars):
    for name in {*dir(mars), *dir(mars.launch_period(2)[0]), "feasible", "v1", "sqrt", "a b"}:
        with pytest.raises(pc.PorkchopError, match=r"is taken|not a valid name"):
            mars.assign(**{name: "c3"})


def test_a_function_may_read_dates_give_flags_and_change_its_arrays(mars):
    def late(t):
        c3 = t.c3
        c3 += 100
        return (t.depart >= np.datetime64("2026-12-01")) & (t["c3"] < 50)

    grid = mars.assign(late=late).where(late=True)
    assert str(grid.best().depart).startswith("2026-12-01") and grid.best().c3 < 50


def test_what_is_not_finite_has_no_value(mars):
    grid = mars.assign(a="log(tof - 200)", b="c3 ** c3 ** c3", small="c3 / 1e9")
    assert grid.best("a").tof == 210 and np.isnan(grid.b).all()
    assert "0.00000000918" in repr(grid.best("small"))
    with pytest.raises(pc.PorkchopError, match="has a value for b"):
        grid.best("b")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (lambda t: t.c3 / t.c3.min(), "depend on the other transfers"),
        (lambda t: 1.0, "gave the shape"),
        (lambda t: None, "not numbers"),
        (lambda t: t.c3 if t.c3 > 1 else t.tof, "as NumPy arrays"),
        (lambda t: t.c33, "Did you mean 'c3'"),
        (np.zeros(41), "of the grid's shape"),
        (None, "mine must be"),
    ],
)
def test_bad_definitions(mars, given, words):
    with pytest.raises(pc.PorkchopError, match=words):
        mars.assign(mine=given)


def test_surveys_and_checkpoints(tmp_path):
    catalog, log = made_catalog(tmp_path, 6), tmp_path / "log"
    lowest = sorted(np.nanmin(cost(pc.sweep("earth", catalog.body(n), **SPANS))) for n in range(6))

    def survey(**options):
        return pc.survey("earth", catalog, **SPANS, **options)

    assert survey(minimize=cost)["objective"] == approx(lowest)
    named = {"assign": {"mine": TEXT}, "maximize": "-mine", "checkpoint": log}
    for _ in range(2):
        assert survey(**named)["mine"] == approx(lowest)
    for other in ({"assign": {"mine": "c3"}}, {"maximize": None, "minimize": "-mine"}):
        with pytest.raises(pc.PorkchopError, match="other inputs"):
            survey(**named | other)
    with pytest.raises(pc.PorkchopError, match="Give a formula in text"):
        survey(minimize=cost, checkpoint=tmp_path / "other")
    with ProcessPoolExecutor(1) as pool, pytest.raises(pc.PorkchopError, match="top level"):
        survey(minimize=lambda t: t.c3, executor=pool)


def test_netcdf_names_a_formula_in_its_own_way(tmp_path):
    xarray = pytest.importorskip("xarray", reason="NetCDF needs the data extra")
    grid = pc.sweep("earth", "mars", **MARS, minimize="c3 + tof / 50")
    for result in (grid, grid.launch_period(3), grid.best()):
        result.save(tmp_path / "result.nc")
        data = xarray.load_dataset(tmp_path / "result.nc")
        assert data.c3_tof_50.long_name == "c3 + tof / 50"
        assert data.c3_tof_50.min() == approx(np.min(grid.c3 + grid.tof / 50))


def test_commands(mars, json_of, text_of, porkchop, tmp_path):
    spans = "earth mars --depart 2026-09-01 2027-01-29 --tof 100 500 --step 10"
    values = cost(mars)[::10]
    assert json_of(f"sweep {spans} --minimize", TEXT.replace(" ", ""))[TEXT] == approx(values.min())
    found = json_of(f"windows {spans} --maximize=-mine --assign", f"mine={TEXT}")
    assert min(row["mine"] for row in found["rows"]) == approx(values.min())
    text_of(f"sweep {spans} -o grid.npz --where mine=:30 --assign", f"mine={TEXT}")
    best = json_of("plot grid.npz --quantity more --assign more=mine+1 --lines max(c3,10),tof")
    assert best["more"] == approx(values.min() + 1)
    assert json_of("sweep grid.npz --maximize mine")["mine"] == approx(values[values <= 30].max())
    assert f"Lowest {TEXT}" in text_of(f"plot {spans} -o map.svg --quantity", TEXT)
    assert "twice" in text_of("transfer earth mars 2026-10-31 --tof 293 --assign twice=2*c3")
    for options, words in {
        "--minimize c3+toff": "--minimize: There is no quantity 'toff'. Did you mean 'tof'?",
        "--minimize c3 --maximize tof": "--minimize or --maximize",
        "--assign c3+tof": "NAME=FORMULA",
        "--assign fuel=c3 --where fule=1": "Did you mean 'fuel'",
        "--isp 300": "give --launcher too",
    }.items():
        code, _, errors = porkchop(f"sweep {spans} {options}")
        assert code == 2 and words in errors
    with np.load(tmp_path / "grid.npz") as file:
        assert json.loads(str(file["about"]))["quantities"][0]["formula"] == TEXT
