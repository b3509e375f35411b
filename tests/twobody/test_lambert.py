"""Properties that every Lambert method must have, on one set of cases."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.transform import Rotation

import porkchop as pc
from tests.twobody.checks import METHODS, error, in_plane, seeded, size

HARD_CASES = Path(__file__).parents[1] / "data" / "lambert_hard_cases.csv"
R1 = np.array([1.0, 0, 0])
OK, OUTSIDE = pc.Status.OK, pc.Status.OUTSIDE_DOMAIN

every_method = pytest.mark.parametrize("method", [None, *METHODS])
ends = st.builds(in_plane, st.floats(0.2, 5), st.floats(5, 355))
times = st.floats(0.5, 40)
turns = st.builds(Rotation.from_rotvec, st.tuples(*[st.floats(-3, 3)] * 3))


def within_domain(method, r2, tof, prograde=True):
    if method == "lagrange":
        return tof > pc.twobody.parabolic_time(R1, r2, 1, prograde=prograde)
    angle = pc.twobody.triangle(R1, r2, prograde=prograde).angle
    return (angle < 179.9) | (method != "gauss")


@every_method
@seeded
@given(ends, times, st.booleans())
def test_propagation_returns_r2_and_v2(method, r2, tof, prograde):
    assume(within_domain(method, r2, tof, prograde))
    arc = pc.lambert(R1, r2, tof, 1, prograde=prograde, method=method)
    assert error(pc.propagate(R1, arc.v1, tof, 1), (r2, arc.v2)) < 1e-10
    assert (np.cross(R1, arc.v1)[2] > 0) == prograde


@every_method
@seeded
@given(ends, times, turns, st.floats(-9, 12), st.floats(-9, 12))
def test_rotating_and_rescaling_carry_over_to_the_answer(method, r2, tof, turn, far, long):
    assume(within_domain(method, r2, tof * 0.999) and abs(r2[1]) > 0.01)
    length, time = 10**far, 10**long
    arc = pc.lambert(R1, r2, tof, 1, method=method)
    start, end, normal = length * turn.apply([R1, r2, [0, 0, 1]])
    moved = pc.lambert(start, end, tof * time, length**3 / time**2, normal=normal, method=method)
    assert error([moved.v1, moved.v2], turn.apply([arc.v1, arc.v2]) * length / time) < 1e-12


@pytest.mark.parametrize("method", METHODS)
@seeded
@given(ends, times, st.booleans())
def test_methods_agree_within_their_domains(method, r2, tof, prograde):
    assume(within_domain(method, r2, tof, prograde))
    arc, classical = (
        pc.lambert(R1, r2, tof, 1, prograde=prograde, method=m) for m in (None, method)
    )
    assert error([classical.v1, classical.v2], [arc.v1, arc.v2]) < 1e-11
    assert classical.iterations > 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("landmark", ["minimum energy", "parabola"])
def test_methods_keep_their_digits_where_the_equations_change_form(method, landmark):
    r2 = in_plane(1.7, np.array([20, 100, 170, 180, 200, 340]))[:, None]
    time = pc.twobody.minimum_energy(R1, r2, 1).tof
    time = pc.twobody.parabolic_time(R1, r2, 1) if landmark == "parabola" else time
    offsets = 10.0 ** np.arange(-16, 0)
    tof = time * (1 + np.concatenate([-offsets, [0], offsets]))
    arcs, found = (pc.lambert(R1, r2, tof, 1, method=m) for m in (None, method))
    inside = np.broadcast_to(within_domain(method, r2, tof), tof.shape)
    assert np.array_equal(found.status, np.where(inside, OK, OUTSIDE))
    assert np.isnan(found.v1[~inside]).all()
    assert error([found.v1[inside], found.v2[inside]], [arcs.v1[inside], arcs.v2[inside]]) < 1e-13


@pytest.mark.parametrize(("method", "most"), [("gedeon", 8), ("gauss", 10), ("shooting", 30)])
def test_methods_converge_at_their_own_pace(method, most):
    """Bisection would rescue a wrong derivative, and hide it from every other test."""
    rng = np.random.default_rng(0)
    r2 = in_plane(rng.uniform(0.3, 3, 500), rng.uniform(5, 175, 500))
    assert pc.lambert(R1, r2, rng.uniform(0.3, 20, 500), 1, method=method).iterations.mean() < most


@pytest.mark.parametrize("method", [None, "gedeon"])
@seeded
@given(ends, st.floats(20, 150), st.booleans())
def test_lambert_all_gives_each_arc_once_under_its_right_name(method, r2, tof, prograde):
    arcs = pc.lambert_all(R1, r2, tof, 1, prograde=prograde, method=method)
    most = pc.twobody.most_revs(R1, r2, tof, 1, prograde=prograde)
    assert [arc.revs for arc in arcs] == [0, *np.repeat(range(1, most + 1), 2)]
    v1, v2 = np.array([[arc.v1, arc.v2] for arc in arcs]).swapaxes(0, 1)
    r, v = pc.propagate(R1, v1, tof, 1)
    assert error(r, np.broadcast_to(r2, r.shape)) < 1e-9
    assert error(v, v2) < 1e-9
    periods = 2 * np.pi * (2 - size(v1) ** 2) ** -1.5
    assert (tof // periods).tolist() == [arc.revs for arc in arcs]
    assert [arc.branch for arc in arcs[1:]] == ["short-period", "long-period"] * most
    assert np.all(periods[1::2] < periods[2::2])


def test_lambert_all_stops_at_max_revs_and_refuses_an_endless_list():
    assert len(pc.lambert_all(R1, [0, 1, 0], 1e12, 1, max_revs=2)) == 5
    assert len(pc.lambert_all(R1, [0, 1, 0], 100, 1, max_revs=0)) == 1
    with pytest.raises(pc.PorkchopError, match="at most 100,000; give max_revs"):
        pc.lambert_all(R1, [0, 1, 0], 1e12, 1)


@pytest.mark.parametrize("revs", [1, 4])
def test_least_time_is_the_least_over_every_ellipse(revs):
    r2 = in_plane(1.5, 250)
    a = pc.twobody.minimum_energy(R1, r2, 1).a * (1 + np.linspace(0, 0.3, 30001) ** 2)
    scanned = np.min(pc.twobody.ellipses(R1, r2, a, 1)[0].tof + revs * 2 * np.pi * a**1.5)
    assert pc.twobody.least_time(R1, r2, revs, 1) == approx(scanned, rel=1e-10)


@pytest.mark.parametrize(
    ("method", "degrees", "tof", "revs", "domain"),
    [
        ("lagrange", 90, 0.5, 0, "ellipses"),
        ("lagrange", 90, 30, 1, "revs=0"),
        ("gedeon", 90, 1e30, 0, "ratios of lengths"),
        ("gauss", 180, 3, 0, "under 179.9 degrees"),
        ("gauss", 270, 3, 0, "under 179.9 degrees"),
        ("gauss", 90, 30, 1, "revs=0"),
        ("shooting", 0, 3, 0, "from 0.01"),
        ("shooting", 90, 30, 1, "revs=0"),
    ],
)
def test_a_method_says_when_a_problem_is_outside_its_domain(method, degrees, tof, revs, domain):
    with pytest.raises(
        pc.PorkchopError, match=f"outside the domain of method='{method}'.*{domain}"
    ):
        pc.lambert(R1, in_plane(2, degrees), tof, 1, revs, method=method)


@pytest.mark.parametrize("method", [None, "lagrange", "gedeon", "shooting"])
def test_normal_fixes_the_plane_at_180_degrees(method):
    arcs = pc.lambert(R1, -R1, np.pi, 1, prograde=[True, False], normal=[5, -3, 4], method=method)
    assert error(arcs.v1, [[0, 0.8, 0.6], [0, -0.8, -0.6]]) < 1e-14
    with pytest.raises(pc.PorkchopError, match="plane is undefined; give a normal"):
        pc.lambert([0, 0, 1], [0, 0, -1], np.pi, 1, method=method)


@pytest.mark.parametrize("method", METHODS)
def test_on_extreme_problems_a_method_is_right_or_says_so(method):
    rng, count = np.random.default_rng(1), 150 if method == "shooting" else 5000
    far, long = 10 ** rng.uniform([[-9], [-20]], [[9], [20]], (2, count))
    r2 = in_plane(far, rng.uniform(0, 360, count))
    tof = long * (1 + far) ** 1.5
    arcs, found = (pc.lambert(R1, r2, tof, 1, method=m) for m in (None, method))
    ok = found.status == OK
    assert ok.mean() > 0.05
    assert error([found.v1[ok], found.v2[ok]], [arcs.v1[ok], arcs.v2[ok]]) < 1e-9


@pytest.mark.parametrize(
    ("method", "least"), [("lagrange", 215), ("gedeon", 450), ("gauss", 146), ("shooting", 310)]
)
def test_methods_solve_the_hard_cases_within_their_domains(method, least):
    rows = np.genfromtxt(HARD_CASES, delimiter=",", names=True, dtype=None, encoding="utf-8")
    r1, r2, v1, v2 = (
        np.column_stack([rows[name + axis] for axis in "xyz"]) for name in ("r1", "r2", "v1", "v2")
    )
    branch = np.where(rows["revs"] > 0, rows["branch"], "short-period")
    arcs = pc.lambert(r1, r2, rows["tof"], 1, rows["revs"], branch, rows["prograde"], method=method)
    ok = arcs.status == OK
    assert ok.sum() >= least
    assert error([arcs.v1[ok], arcs.v2[ok]], [v1[ok], v2[ok]]) < 2e-11


def test_every_argument_broadcasts():
    r2, tof = in_plane(1.3, np.array([70, 200]))[:, None, None], np.array([[30.0], [40.0], [50.0]])
    mu, revs, prograde = [1, 2, 3, 4], [0, 1, 2, 1], [True, False, True, False]
    branch, normal = ["short-period", "long-period"] * 2, [[0, 0, 1]] * 3 + [[0, 1, -1]]
    arcs = pc.lambert(R1, r2, tof, mu, revs, branch, prograde, normal=normal)
    assert arcs.v1.shape == (2, 3, 4, 3)
    for i, j, k in np.ndindex(2, 3, 4):
        arc = pc.lambert(
            R1, r2[i, 0, 0], tof[j, 0], mu[k], revs[k], branch[k], prograde[k], normal=normal[k]
        )
        assert error([arcs.v1[i, j, k], arcs.v2[i, j, k]], [arc.v1, arc.v2]) < 1e-12
        assert (arcs.revs[i, j, k], arcs.branch[i, j, k]) == (arc.revs, arc.branch)


@pytest.mark.parametrize("method", [None, "gedeon"])
def test_threads_do_not_change_a_bit(method):
    r2 = in_plane(1.5, np.linspace(1, 359, 70000))
    one, two = (pc.lambert(R1, r2, 4, 1, method=method, threads=count) for count in (1, 2))
    assert np.array_equal(one.v1, two.v1)
    assert error(pc.propagate(R1, two.v1, 4, 1)[0], r2) < 1e-10


def test_solutions_print_what_they_hold():
    assert repr(pc.lambert(R1, in_plane(1, 60), 7 * np.pi / 3, 1, 1, "long-period")).startswith(
        "<LambertSolution revs 1, long-period, v1 ["
    )
    assert (
        repr(pc.lambert(R1, [0, 1, 0], [1, -1], 1)) == "<LambertSolution of shape (2,): 1 solved>"
    )
