"""The production solver against 60- and 70-digit answers."""

import csv
from pathlib import Path

import numpy as np
import pytest

import porkchop as pc
from porkchop_kernels.lambert.solver import solve_lambert
from tests.lambert import oracle
from tests.lambert.families import FAMILIES, draw

with (Path(__file__).parents[1] / "data" / "lambert_hard_cases.csv").open() as file:
    ROWS = list(csv.DictReader(file))


def read(row):
    r1, r2, v1, v2 = ([float(row[name + k]) for k in "xyz"] for name in ("r1", "r2", "v1", "v2"))
    solution = int(row["revs"]), row["branch"] == "long-period", row["prograde"] == "1"
    return (r1, r2, float(row["tof"]), *solution), (v1, v2, float(row["tolerance"]))


def assert_within_tolerance(problems, answers):
    """Singly, as one batch, and as a batch of only the direct arcs, which has its own kernel."""
    r1, r2, tof, revs, long_period, prograde = map(np.array, zip(*problems, strict=True))
    v1, v2, tolerance = map(np.array, zip(*answers, strict=True))
    branch = np.where(long_period, "long-period", "short-period")

    def check(k):
        arc = pc.lambert(r1[k], r2[k], tof[k], 1.0, revs[k], branch[k], prograde[k])
        for found, right in ((arc.v1, v1[k]), (arc.v2, v2[k])):
            error = np.linalg.norm(found - right, axis=-1) / np.linalg.norm(right, axis=-1)
            assert np.all(error <= tolerance[k])

    for k in [*range(len(tof)), slice(None), revs == 0]:
        check(k)


def test_hard_cases():
    assert len(ROWS) == 450
    assert_within_tolerance(*zip(*map(read, ROWS), strict=True))


@pytest.mark.parametrize("row", ROWS[:9], ids=lambda row: row["family"])
def test_the_oracle_reproduces_the_hard_cases(row):
    problem, (v1, v2, _) = read(row)
    np.testing.assert_allclose(oracle.solve(*problem)[:2], [v1, v2], rtol=1e-15)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_fresh_draw(family):
    rng = np.random.default_rng(FAMILIES.index(family))
    problems = [draw(family, rng) for _ in range(12)]
    assert_within_tolerance(problems, [oracle.solve(*problem) for problem in problems])


@pytest.mark.parametrize("exponent", [-300, -150, -60, 60, 150, 300])
def test_any_unit_of_length(exponent):
    (r1, r2, tof, *_), (v1, _, tolerance) = read(ROWS[0])
    k = 4.0**exponent
    arc = pc.lambert([np.multiply(r1, k)] * 2, np.multiply(r2, k), tof * k**1.5, 1.0)
    np.testing.assert_allclose(arc.v1 * k**0.5, [v1, v1], rtol=10 * tolerance)


def test_wild_inputs_end_with_an_arc_or_a_status():
    """Whatever is called solved has the same energy and angular momentum at both ends."""
    rng, n = np.random.default_rng(5), 20_000
    r1, r2 = rng.normal(size=(2, n, 3)) * 10 ** rng.uniform(-6, 6, (2, n, 1))
    r2[::3] = r1[::3] * rng.choice([-1, 1, 2], (len(r1[::3]), 1)) + 1e-18 * r2[::3]
    tof, revs = 10 ** rng.uniform(-45, 45, n), rng.choice([0, 0, 1, 1000], n)
    arcs = pc.lambert(r1, r2, tof, 1.0, revs, rng.choice(["short-period", "long-period"], n))
    ok = arcs.status == pc.Status.OK
    assert ok.mean() > 0.6
    assert pc.Status.NOT_CONVERGED not in arcs.status
    assert np.isnan(arcs.v1[~ok]).all()
    r, v = np.stack([r1[ok], r2[ok]]), np.stack([arcs.v1[ok], arcs.v2[ok]])
    radius, speed = np.linalg.norm(r, axis=-1), np.linalg.norm(v, axis=-1)
    energy, momentum = speed**2 / 2 - 1 / radius, np.cross(r, v)
    assert (abs(energy[0] - energy[1]) <= 1e-10 * (speed**2 + 1 / radius).max(axis=0)).all()
    drift = np.linalg.norm(momentum[0] - momentum[1], axis=-1)
    assert (drift <= 1e-10 * (radius * speed).max(axis=0)).all()


@pytest.mark.parametrize("short_by", [0, 1e-16, 1e-15, 1e-13, 1e-10, 1e-5])
def test_a_hohmann_transfer_in_a_tilted_plane_stays_in_it(short_by):
    x, y, normal = np.linalg.qr(np.random.default_rng(3).normal(size=(3, 3)))[0]
    normal = np.cross(x, y)
    r2, tof = 3 * (-np.cos(short_by) * x + np.sin(short_by) * y), np.pi * 2**1.5
    v1, *_ = solve_lambert(tuple(x), tuple(r2), tof, 1.0, 0, False, True, tuple(normal))
    np.testing.assert_allclose(v1, np.sqrt(1.5) * y, atol=1e-14 + 2 * short_by)


def test_the_kernel_reads_arrays_in_double_precision_and_never_past_their_end():
    r1, r2, pole = np.float32([1, 0.1, 0]), np.float32([-1, 1.2, 0.3]), (0.0, 0.0, 1.0)
    v1, *_ = solve_lambert(r1, r2, 3.0, 1.0, 0, False, True, pole)
    np.testing.assert_allclose(
        v1, oracle.solve(r1.tolist(), r2.tolist(), 3, 0, False, True)[0], 1e-13
    )
    assert solve_lambert(r1[:2], r2, 3.0, 1.0, 0, False, True, pole)[2] == pc.Status.NOT_FINITE


@pytest.mark.parametrize("size", [1e-320, 1e-160, 1e160, 1e308])
def test_only_the_direction_of_the_normal_counts(size):
    arcs = pc.lambert([[1, 0, 0]] * 2, [0, 1, 0], np.pi / 2, 1.0, normal=[0, 0, size])
    np.testing.assert_allclose(arcs.v1, [[0, 1, 0]] * 2, atol=1e-15)


def test_a_masked_input_has_no_answer():
    tof = np.ma.masked_array([1, 2, 3], [False, True, False])
    r2 = np.ma.masked_array([[0.0, 1, 0]] * 3, [[0, 0, 0], [0, 0, 0], [0, 1, 0]])
    status = pc.lambert([1, 0, 0], r2, tof, 1.0).status
    assert status.tolist() == [pc.Status.OK, pc.Status.NOT_FINITE, pc.Status.NOT_FINITE]
