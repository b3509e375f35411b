import dataclasses
import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal

import porkchop as pc
from porkchop.io.archive import write_arrays
from porkchop.text.values import limit_text

DATA = Path(__file__).parent.parent / "data"


@pytest.fixture
def saved(mars, tmp_path):
    mars.save(tmp_path / "mars.npz")
    return tmp_path / "mars.npz"


def arrays_of(path):
    with np.load(path, allow_pickle=False) as file:
        return dict(file)


def rewrite(path, **changes):
    """Replace arrays, or drop those given as None, and make the checksum fit."""
    arrays = {**arrays_of(path), **changes, "sha256": None}
    write_arrays(path, {name: np.asarray(a) for name, a in arrays.items() if a is not None})


def refusal(path):
    with pytest.raises(pc.PorkchopError) as caught:
        pc.load(path)
    message = str(caught.value)
    assert path.name in message
    assert "\n" not in message
    return message.replace(str(path), "")


def test_every_field_comes_back_with_no_ephemeris(grid, tmp_path, no_ephemeris):
    fields = {name: grid[name] for name in [*grid.quantities, "depart", "arrive", "status"]}
    best = grid.best().to_dict()
    grid.save(tmp_path / "grid.npz")
    no_ephemeris()
    loaded = pc.load(tmp_path / "grid.npz")
    assert loaded.bodies is None
    assert (loaded.mission, loaded.question) == (grid.mission, grid.question)
    for name, values in fields.items():
        assert_array_equal(loaded[name], values, strict=True, err_msg=name)
    assert_array_equal(loaded.mask, grid.mask)
    assert loaded.best().to_dict() == best


def test_a_loaded_grid_plots_and_gives_a_launch_period_with_no_ephemeris(no_ephemeris):
    no_ephemeris()
    grid = pc.load(DATA / "grid-v1-flight-time.npz")
    period = grid.launch_period(days=3)
    daily = np.where(grid.mask, grid.c3, np.inf).min(axis=1)
    # The rows are solved again, and the file's last bits are another build's and another CPU's.
    worst = min(daily[day : day + 3].max() for day in range(len(daily) - 2))
    assert period.worst == pytest.approx(worst, rel=1e-13)
    assert grid.plot(ax=Figure().subplots(), period=period).get_title() == "Earth to Mars"
    with pytest.raises(pc.PorkchopError, match="refine needs"):
        grid.best(refine=True)


def test_the_version_1_arrival_grid_always_opens(no_ephemeris):
    """Its middle cell is Mars 2020, whose figures come from ivLam on SPICE's states."""
    no_ephemeris()
    grid = pc.load(DATA / "grid-v1-arrival.npz")
    arc = grid[1, 1]
    assert grid.shape == (3, 3)
    assert (arc.depart, arc.arrive) == tuple(
        np.array(["2020-07-30T11:50", "2021-02-18T20:48"], "M8")
    )
    assert (grid.c3[1, 1], arc.c3) == pytest.approx((14.5705, 14.5705), abs=5e-5)
    assert (arc.dv_depart, arc.dv_arrive) == pytest.approx((3.8673, 0.8720), abs=5e-5)
    assert (arc.dla, arc.rla) == pytest.approx((23.26, 9.15), abs=5e-3)
    assert grid.status[2, 0] == pc.Status.NO_FLIGHT_TIME
    assert np.isfinite(arc.earth_distance)


def test_the_version_1_flight_time_grid_always_opens(no_ephemeris):
    no_ephemeris()
    grid = pc.load(DATA / "grid-v1-flight-time.npz")
    best = grid.best("c3")
    assert (str(best.depart)[:10], best.tof) == ("2026-10-31", 293)
    assert best.c3 == pytest.approx(9.1835, abs=5e-5)
    limits = ["dla from -28.5 to 28.5 deg", "type = I or II", "depart <= 2026-11-02"]
    assert list(map(limit_text, grid.question.limits)) == limits


@pytest.mark.parametrize("name", ["grid-v1-arrival.npz", "grid-v1-flight-time.npz"])
def test_what_is_written_today_is_version_1_and_keeps_its_provenance(name, tmp_path):
    pc.load(DATA / name).save(tmp_path / name)
    assert (tmp_path / name).stat().st_size < 20_000
    old, new = arrays_of(DATA / name), arrays_of(tmp_path / name)
    assert old.keys() == new.keys()
    for key, array in old.items():
        assert_array_equal(new[key], array, strict=True, err_msg=key)


def test_the_version_2_grid_always_opens():
    grid = pc.load(DATA / "grid-v2-revolutions.npz")
    assert (grid.shape, grid.question.objective.name) == ((2, 19), "c3")
    about = {"i": 51.6, "center": "earth", "epoch": "2030-01-01"}
    ends = pc.Orbit.from_elements(a=6778, **about), pc.Orbit.from_elements(a=6798, nu=90, **about)
    for cell in (grid.best(), *(grid[1, column] for column in range(19))):
        alone = pc.transfer(*ends, cell.depart, cell.arrive, revs=cell.revs, branch=cell.branch)
        assert (cell.c3, cell.dla) == pytest.approx((alone.c3, alone.dla))
    assert grid.c3[1] == pytest.approx([grid[1, column].c3 for column in range(19)])
    assert_array_equal(grid.mask, abs(grid.dla) <= 40)


def test_numpy_alone_reads_the_inputs_and_versions(saved, mars):
    arrays = arrays_of(saved)
    about = json.loads(str(arrays["about"]))
    # An option that the format lacks would be lost in silence.
    only_if_used = {"returns", "dsm", "center_planet", "launcher", "isp", "own"}
    only_if_used |= {"planet_end", "inclination"}
    assert about["inputs"].keys() | only_if_used == {
        field.name for field in dataclasses.fields(mars.mission)
    }
    assert about["inputs"]["capture"] == [400, 33000]
    assert about["versions"]["porkchop"] == pc.__version__
    assert about["versions"]["numpy"] == np.__version__
    assert_array_equal(arrays["c3"], mars.c3)
    position, velocity = pc.body("mars").state(arrays["arrive"])
    assert_array_equal(arrays["target_states"], np.hstack([position, velocity]))


def test_a_file_cut_anywhere_is_called_cut(saved):
    whole = saved.read_bytes()
    for length in (0, 2, 30, len(whole) // 2, len(whole) - 1):
        saved.write_bytes(whole[:length])
        assert "cut short" in refusal(saved)


def test_foreign_files_are_called_foreign(saved):
    np.savez(saved, c3=np.ones((2, 2)))
    assert "not a saved porkchop grid" in refusal(saved)
    np.savez(saved, format=np.array([{"a": "pickle"}], object))
    assert "not a saved porkchop grid" in refusal(saved)
    saved.write_text("depart,c3\n")
    assert "not a saved porkchop grid" in refusal(saved)


def test_a_missing_file_and_a_folder(tmp_path):
    assert "no such file" in refusal(tmp_path / "absent.npz")
    assert "not an ordinary file" in refusal(tmp_path)


def test_a_newer_version_is_called_newer_whatever_else_it_holds(saved):
    np.savez(saved, format="porkchop-grid", format_version=4)
    assert "newer format (version 4)" in refusal(saved)


def test_an_edit_is_noticed(saved):
    arrays = arrays_of(saved)
    arrays["c3"][0, -1] /= 2
    np.savez(saved, **arrays)
    assert "changed after it was saved" in refusal(saved)


def test_a_compressed_copy_opens(saved, mars):
    np.savez_compressed(saved, **arrays_of(saved))
    assert_array_equal(pc.load(saved).c3, mars.c3)


def test_flipped_bytes_give_the_same_grid_or_an_error(saved, mars):
    whole = saved.read_bytes()
    refused = 0
    for place in np.random.default_rng(1).integers(len(whole), size=150):
        saved.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            loaded = pc.load(saved)
        except pc.PorkchopError:
            refused += 1
        else:
            assert_array_equal(loaded.dla, mars.dla)
    assert refused > 100


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"first_arrival": np.arange(7) * 1000}, "first_arrival is out of range"),
        ({"first_arrival": np.full(7, -1)}, "first_arrival is out of range"),
        ({"target_states": np.ones((2, 6))}, "target_states is float64 (2, 6)"),
        ({"origin_states": np.ones((7, 6), "f4")}, "origin_states is float32"),
        ({"depart": np.zeros(7, "M8[us]")}, "out of order"),
        ({"c3": np.ones(7)}, "c3 is not a grid"),
        ({"c3": np.full((7, 5), np.nan)}, "do not match their status"),
        ({"status": np.full((7, 5), 200, "u1")}, "status is unknown"),
        ({"status": None}, "status is missing"),
        ({"format_version": 0}, "no format version 0"),
        ({"about": "{"}, "Expecting"),
        ({"about": "{}"}, "'inputs' is missing"),
    ],
)
def test_arrays_that_do_not_fit_together_are_refused(changes, cause, tmp_path):
    path = tmp_path / "grid.npz"
    path.write_bytes((DATA / "grid-v1-flight-time.npz").read_bytes())
    rewrite(path, **changes)
    assert cause in refusal(path)


@pytest.mark.parametrize(
    "change",
    [
        {"mu": -1},
        {"max_revs": 10**9},
        {"origin": 5},
        {"target_planet": "vulcan"},
        {"capture": [9, 1]},
        {"prograde": "yes"},
    ],
    ids=str,
)
def test_impossible_inputs_are_refused(change, saved):
    about = json.loads(str(arrays_of(saved)["about"]))
    about["inputs"] |= change
    rewrite(saved, about=json.dumps(about))
    assert "damaged" in refusal(saved)


@pytest.mark.parametrize(("claim_size", "cause"), [(False, "not as long"), (True, "too large")])
def test_an_absurd_size_is_refused_before_any_allocation(claim_size, cause, saved):
    rewrite(saved, c3=None)
    header = io.BytesIO()
    description = {"descr": "<f8", "fortran_order": False, "shape": (10**7, 10**7)}
    np.lib.format.write_array_header_1_0(header, description)
    with zipfile.ZipFile(saved, "a") as archive:
        archive.writestr("c3.npy", header.getvalue())
        archive.getinfo("c3.npy").file_size += claim_size * 8 * 10**14
    assert cause in refusal(saved)
