"""`where` and `best` against brute force on the whole arrays."""

import astropy.units as u
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

import porkchop as pc
from porkchop.model.quantities import QUANTITIES

pytestmark = pytest.mark.usefixtures("small_tiles")

DAY = np.timedelta64(1, "D")
WINDOW = "earth", "mars", ("2026-09-01", "2027-01-29")


def tiled(grid):
    return pc.Grid(grid.mission, grid.lattice, bodies=grid.bodies)


def assert_is_lowest(best, grid, name, allowed):
    cost = np.where(allowed & (grid.status == 0), grid[name], np.inf)
    cell = grid[np.unravel_index(cost.argmin(), grid.shape)]
    assert (best.depart, best.arrive) == (cell.depart, cell.arrive)
    assert best[name] == approx(cost.min(), rel=1e-14)


@pytest.mark.parametrize("name", [name for name in QUANTITIES if "mass" not in name])
def test_best_of_every_quantity(mars, name):
    assert_is_lowest(tiled(mars).best(name), mars, name, ~mars.below_surface)


LIMITS = [
    ({"dla": (-28.5, 28.5)}, lambda g: abs(g.dla) <= 28.5),
    ({"vinf_arrive": (None, 3), "c3": [12, None]}, lambda g: (g.vinf_arrive <= 3) & (g.c3 >= 12)),
    ({"type": "II"}, lambda g: g.type == 2),
    ({"type": 1}, lambda g: g.type == 1),
    ({"type": {"i", 3}}, lambda g: g.type == 1),
    ({"rla": (300, 110)}, lambda g: (g.rla >= 300) | (g.rla <= 110)),
    ({"rla": (-60, 110)}, lambda g: (g.rla >= 300) | (g.rla <= 110)),
    ({"rla": (150, 360)}, lambda g: g.rla >= 150),
    ({"rla": (None, 120)}, lambda g: g.rla <= 120),
    ({"rla": (-180, 180)}, lambda g: g.rla >= 0),
    ({"tof": 200}, lambda g: g.tof == 200),
    ({"tof": ("0.5y", 200 * DAY)}, lambda g: (g.tof >= 182.625) & (g.tof <= 200)),
    ({"earth_distance": (None, 1.5 * u.au)}, lambda g: g.earth_distance <= 1.5 * 149597870.7),
    ({"c3": (None, 2e7 * u.m**2 / u.s**2)}, lambda g: g.c3 <= 20),
    ({"dla": [0, 0.5] * u.rad}, lambda g: (g.dla >= 0) & (g.dla <= np.degrees(0.5))),
    ({"depart": ("2026-11-12", None)}, lambda g: g.depart[:, None] >= np.datetime64("2026-11-12")),
    ({"arrive": "2027-08-05"}, lambda g: g.arrive == np.datetime64("2027-08-05")),
]


@pytest.mark.parametrize(("limits", "allowed"), LIMITS, ids=["-".join(row[0]) for row in LIMITS])
def test_where(mars, limits, allowed):
    narrowed = tiled(mars).where(**limits)
    np.testing.assert_array_equal(narrowed.mask, allowed(mars) & (mars.status == 0))
    assert_is_lowest(narrowed.best("c3"), mars, "c3", allowed(mars))


def test_where_chains_shares_its_arrays_and_leaves_the_grid_alone(mars):
    narrowed = mars.where(dla=(None, 20)).where(dla=(10, None), tof=(None, 300))
    np.testing.assert_array_equal(narrowed.mask, (abs(mars.dla - 15) <= 5) & (mars.tof <= 300))
    assert narrowed.c3 is mars.c3 and narrowed.rla is mars.rla
    np.testing.assert_array_equal(mars.mask, mars.status == 0)


def test_a_limit_on_a_grid_line_keeps_it(satellites):
    grid = pc.sweep(*satellites, ("2026-01-01", "2026-01-01T01:00"), tof=(0.02, 0.04), step=0.001)
    assert grid.where(tof=(0.023, 0.027)).mask.sum(axis=1).tolist() == [5] * grid.shape[0]


def test_an_empty_grid_names_the_limit_and_the_nearest_value(mars):
    nearest = mars.c3[abs(mars.dla) <= 5].min()
    with pytest.raises(pc.PorkchopError) as error:
        tiled(mars).where(dla=(-5, 5), c3=(None, 9.5), tof=(100, 500))
    assert str(error.value) == (
        "No transfer has c3 <= 9.5 km²/s² among those with dla from -5 to 5 deg: the nearest is "
        f"{nearest:.6g} km²/s². Widen that limit."
    )
    with pytest.raises(pc.PorkchopError, match=r"type = III: the nearest is II\."):
        mars.best(type=3)
    with pytest.raises(pc.PorkchopError, match="depart >= 2030-01-01: the nearest is 2027-01-29"):
        mars.where(depart=("2030-01-01", None))
    low = mars.where(c3=(None, 12))
    with pytest.raises(pc.PorkchopError, match=f"nearest is {low.rla[low.mask].min():.6g} deg"):
        low.where(rla=(350, 355))


def test_best_of_each_type(mars, rendezvous):
    for grid, types in ((tiled(mars), [1, 2]), (tiled(rendezvous), [1, 2, 3, 4, 5, 6])):
        found = grid.best_per_type("c3")
        assert list(found) == types
        for number, best in found.items():
            assert_is_lowest(best, grid, "c3", (grid.type == number) & ~grid.below_surface)
    assert mars.best("c3", type="I").c3 == mars.best_per_type("c3")[1].c3


def test_what_best_minimises_unless_told(mars, rendezvous):
    bare = pc.sweep(*WINDOW, tof=(100, 500), step=10)
    for grid, name in ((bare, "c3"), (mars, "dv_total"), (rendezvous, "dv_total")):
        assert_is_lowest(grid.best(), grid, name, ~grid.below_surface)


def test_best_passes_over_arcs_below_the_surface(satellites, rendezvous):
    grid = tiled(pc.sweep(*satellites, rendezvous.depart, tof=rendezvous.tof_axis))
    best = grid.best("closest_distance")
    assert np.nanmin(grid.closest_distance) < 6378.137 < best.closest_distance
    assert_is_lowest(best, grid, "closest_distance", ~grid.below_surface)
    buried = grid.where(below_surface=True).best()
    assert_is_lowest(buried, grid, "dv_total", grid.below_surface)
    assert "below the surface" in repr(buried)
    with pytest.raises(pc.PorkchopError, match=r"Every transfer among .* passes below the surface"):
        grid.where(closest_distance=(None, 6000)).best()


def test_a_best_on_the_edge_says_so():
    cut = pc.sweep("earth", "mars", ("2026-09-01", "2026-10-01"), tof=(100, 250), step=5)
    for best in (cut.best(), cut.best(refine=True)):
        assert best.edge == "last departure and longest flight"
        assert "may lie outside" in repr(best) and best.to_dict()["edge"] == best.edge
    one_day = pc.sweep("earth", "mars", "2026-10-31", ("2027-06-01", "2027-12-01"))
    assert one_day.best().edge is None and "outside" not in repr(one_day.best())


@pytest.mark.parametrize("axis", [{"tof": (100, 500)}, {"arrive": ("2027-03-30", "2028-03-29")}])
@pytest.mark.parametrize("dla", [90, 15])
def test_refine_finds_what_an_optimiser_finds(axis, dla):
    grid = pc.sweep("emb", *WINDOW[1:], **axis, step=10).where(dla=(None, dla))
    coarse, fine = grid.best("c3"), grid.best("c3", refine=True)

    def arc(x):
        return pc.transfer("emb", "mars", 2461340 + x[0], tof=x[1])

    start = [(coarse.depart - np.datetime64("2026-10-26T12:00")) / DAY, coarse.tof]
    limit = {"type": "ineq", "fun": lambda x: dla - arc(x).dla}
    options = {"ftol": 1e-11, "eps": 1e-4, "maxiter": 30}
    found = minimize(lambda x: arc(x).c3, start, method="SLSQP", constraints=limit, options=options)
    assert fine.c3 < coarse.c3 and fine.dla <= dla and fine.edge is None
    assert fine.c3 == approx(found.fun, rel=1e-6)
    assert pc.transfer("emb", "mars", fine.depart, fine.arrive).c3 == approx(fine.c3, rel=1e-13)


def test_refine_keeps_to_a_type_a_value_and_the_surface(mars, rendezvous):
    first = mars.best(type="I", refine=True)
    assert first.type == 1 and first.dv_total < mars.best(type="I").dv_total
    fixed = mars.where(arrive="2027-08-05").best(refine=True)
    assert fixed.arrive == np.datetime64("2027-08-05")
    grazing = rendezvous.best("closest_distance", refine=True)
    assert 6378.1366 <= grazing.closest_distance < 6378.14


def test_refine_of_one_cell_is_that_cell():
    grid = pc.sweep("earth", "mars", "2026-10-31", "2027-08-19")
    assert grid.best(refine=True).c3 == grid.c3.item()
