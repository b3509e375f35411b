"""A best under limits that need velocities is the true one, though most tiles are never tested."""

import pickle
import threading
import warnings

import numpy as np
import pytest

import porkchop as pc
from porkchop.model.cells import Cells

SPAN = {"depart": ("2026-01-01", "2027-06-01"), "tof": (100, 900), "step": (6, 20)}
ARCS = [{}, *({"revs": 1, "branch": f"{length}-period"} for length in ("short", "long"))]
pytestmark = pytest.mark.usefixtures("small_tiles")


@pytest.fixture
def solves(monkeypatch):
    """The count of cells in each solve from now on."""
    counts, solve = [], Cells.solve

    def counted(cells, *outputs):
        counts.append(np.prod(cells.shape))
        return solve(cells, *outputs)

    monkeypatch.setattr(Cells, "solve", counted)
    return counts


@pytest.mark.parametrize("objective", ["c3", "dv_total", "tof"])
@pytest.mark.parametrize("max_revs", [0, 1])
def test_against_every_arc(objective, max_revs):
    grid = pc.sweep("earth", "venus", **SPAN, max_revs=max_revs)
    solutions = [pc.sweep("earth", "venus", **SPAN, **arc) for arc in ARCS[: 1 + 2 * max_revs]]

    def every(name):
        return np.stack([solution[name] for solution in solutions], axis=-1)

    rng = np.random.default_rng(max_revs)
    for name in ["dla", "raa", "closest_distance", "phase_angle"] * 2:
        values, start = every(name), rng.uniform(0, 0.9)
        low, high = np.nanquantile(values, [start, start + rng.choice([0.002, 0.1])])
        allowed = (values >= low) & (values <= high) & ~every("below_surface")
        held = grid.where(**{name: (low, high)})
        found = {0: held.best(objective), **held.best_per_type(objective)}
        assert set(found) == {0, *every("type")[allowed].tolist()}
        for number, best in found.items():
            own = allowed & (every("type") == number) if number else allowed
            cost = np.where(own, every(objective), np.inf)
            i, j, _ = np.unravel_index(cost.argmin(), cost.shape)  # The earliest of equals.
            assert (best.depart, best.arrive) == (grid.depart[i], grid.arrive[i, j])
            assert best[objective] == pytest.approx(cost.min(), rel=1e-11)
        np.testing.assert_array_equal(held.mask, ((values >= low) & (values <= high)).any(axis=-1))


def test_few_cells_are_solved_again(solves):
    grid = pc.sweep("earth", "mars", **SPAN)
    solves.clear()
    assert abs(grid.where(dla=(-28.5, 28.5)).best().dla) <= 28.5
    assert sum(solves) < grid.c3.size / 3


def test_a_search_with_such_a_limit_solves_each_arc_once(solves):
    search = pc.sweep("earth", "mars", **SPAN, max_revs=1).where(dla=(-28.5, 28.5))
    solves.clear()
    search.search().scan([search.question])
    assert sum(solves) <= len(ARCS) * np.prod(search.shape)


def test_arcs_that_never_leave_are_passed_over_with_one_warning():
    r, v = pc.body("earth").state("2029-04-14")
    passing = pc.Orbit.from_state(np.add(r, [0, 0, 4e4]), np.add(v, [6, 0, 0]), "2029-04-14")
    grid = pc.sweep("earth", passing, ("2029-01-01", "2029-03-01"), ("2029-04-01", "2029-05-01"))
    found = []
    for mask_first in (False, True):
        held = grid.where(dla=(-89, 89))
        assert not mask_first or held.mask.any()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found.append((held.best(), [str(each.message) for each in caught]))
    assert found[0] == found[1]
    assert sum("never leaves" in message for message in found[0][1]) == 1


def test_a_grid_whose_arcs_are_not_yet_chosen_can_be_pickled_and_assigned_to():
    grid, limit = pc.sweep("earth", "venus", **SPAN, max_revs=1), {"dla": (-10, 10)}
    expected = pc.sweep("earth", "venus", **SPAN, max_revs=1, where=limit)
    assert not np.array_equal(expected.c3, grid.c3)
    for held in pickle.loads(pickle.dumps(grid.where(**limit))), grid.where(**limit).assign(x="c3"):
        for name in ("c3", "dla", "status", "mask"):
            np.testing.assert_array_equal(getattr(held, name), getattr(expected, name))
            assert not getattr(held, name).flags.writeable


def test_threads_solve_their_tiles_at_the_same_time(monkeypatch):
    grid = pc.sweep("earth", "mars", **SPAN)
    both, solve = threading.Barrier(2, timeout=60), Cells.solve
    monkeypatch.setattr(Cells, "solve", lambda *given: (both.wait(), solve(*given))[1])
    other = threading.Thread(target=lambda: grid.cells(slice(0, 1)).v1)
    other.start()
    assert grid.cells(slice(1, 2)).v1.size
    other.join()
