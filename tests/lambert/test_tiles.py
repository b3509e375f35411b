"""The vectorised grid kernels against the scalar solver, in every cell."""

import numpy as np
import pytest

from porkchop_kernels.grid.rules import Burn
from porkchop_kernels.status import Status
from tests.lambert.tiles import by_scalar, by_tile, planet, rules


def assert_equal_to_scalar(origins, targets, rules):
    (c3, vinf, status, arcs, solutions), _ = by_tile(origins, targets, rules)
    right_c3, right_vinf, right_status, right_arcs, right_solutions = by_scalar(
        origins, targets, rules
    )
    ok = right_status == Status.OK
    np.testing.assert_array_equal(status, right_status)
    np.testing.assert_array_equal(solutions[ok], right_solutions[ok])
    np.testing.assert_allclose(c3, right_c3, rtol=1e-10)
    np.testing.assert_allclose(vinf, right_vinf, rtol=1e-10)
    error = np.linalg.norm(arcs - right_arcs, axis=0) / np.linalg.norm(right_arcs, axis=0)
    assert error[ok].max() < 1e-10
    assert np.isnan(arcs[:, ~ok]).all()
    return arcs, status


@pytest.mark.parametrize("prograde", [True, False])
@pytest.mark.parametrize("target", ["mercury", "venus", "moon", "mars", "jupiter", "pluto"])
def test_grids_that_cross_180_and_360_degrees_and_the_parabola(target, prograde):
    last = {"jupiter": 5000, "pluto": 30000}.get(target, 1000)
    origins, targets = planet("earth", 0, 400, 150), planet(target, 50.1, last, 333)
    arcs, status = assert_equal_to_scalar(origins, targets, rules(prograde=prograde))

    r1, r2, v1 = origins[1:4, :, None], targets[1:4, None, :], arcs[:3]
    energy = (v1**2).sum(axis=0) / 2 - rules().mu / np.linalg.norm(r1, axis=0)
    assert np.nanmin(energy) < 0 < np.nanmax(energy)
    cosine = (r1 * r2).sum(axis=0) / np.linalg.norm(r1, axis=0) / np.linalg.norm(r2, axis=0)
    assert cosine.min() < -0.99
    assert cosine.max() > 0.99
    assert Status.NO_FLIGHT_TIME in status


@pytest.mark.parametrize(
    "options",
    [
        {"max_revs": 2},
        {"max_revs": 5, "prograde": False},
        {"max_revs": 2, "arrive": Burn(100.0, 7.0, 1.0)},
        {"max_revs": 2, "arrive": Burn(0.0, 0.0, 0.0)},
        {"min_revs": 1, "max_revs": 1, "long": False},
        {"min_revs": 2, "max_revs": 2, "short": False},
    ],
)
@pytest.mark.parametrize("target", ["venus", "earth"])
def test_grids_with_revolutions(target, options):
    origins, targets = planet("earth", 0, 300, 90), planet(target, 200.1, 1500, 401)
    assert_equal_to_scalar(origins, targets, rules(**options))


def circle(radius, angles, times):
    x, y, zero = np.cos(angles), np.sin(angles), np.zeros_like(angles)
    return np.vstack([times, radius * x, radius * y, zero, *np.array([-y, x, zero]) / radius**0.5])


@pytest.mark.parametrize("max_revs", [0, 2])
@pytest.mark.parametrize("radius", [1.0, 1.0001, 1.5, 90.0, 1e4])
@pytest.mark.parametrize("angle", [0, np.pi])
def test_cells_that_close_in_on_a_straight_line(angle, radius, max_revs):
    offsets = np.geomspace(1e-15, 0.3, 100)
    angles = angle + np.concatenate([-offsets, [0], offsets])
    origins = circle(1.0, np.zeros(60), -np.geomspace(0.01, 30, 60) * radius**1.5)
    targets = circle(radius, angles, np.zeros_like(angles))
    assert_equal_to_scalar(origins, targets, rules(max_revs=max_revs, mu=1.0))


def test_cells_that_close_in_on_the_parabola():
    target = circle(2.0, np.array([2.0]), np.zeros(1))
    chord = np.linalg.norm(target[1:4, 0] - [1, 0, 0])
    parabolic = ((3 + chord) ** 1.5 - (3 - chord) ** 1.5) / 6  # Euler's equation
    offsets = np.geomspace(1e-16, 0.1, 300)
    times = -parabolic * (1 + np.concatenate([-offsets, [0], offsets]))
    arcs, _ = assert_equal_to_scalar(circle(1.0, 0 * times, times), target, rules(mu=1.0))
    assert (arcs[:3, 300, 0] ** 2).sum() == pytest.approx(2, rel=1e-14)


@pytest.mark.parametrize("max_revs", [0, 2])
def test_a_bad_state_spoils_only_its_own_cells(max_revs):
    origins, targets = planet("earth", 0, 100, 4), planet("venus", 300, 900, 40)
    (clean, *_), _ = by_tile(origins, targets, rules(max_revs=max_revs))
    targets[1, 3], targets[5, 7], targets[1:4, 11], origins[4, 2] = np.nan, np.inf, 0, np.nan
    (c3, _, status, *_), _ = by_tile(origins, targets, rules(max_revs=max_revs))
    expected = np.zeros_like(status)
    expected[2], expected[:, [3, 7]], expected[:, 11] = [Status.NOT_FINITE] * 2 + [
        Status.ZERO_POSITION
    ]
    np.testing.assert_array_equal(status, expected)
    np.testing.assert_array_equal(c3, np.where(expected, np.nan, clean))


@pytest.mark.parametrize("max_revs", [0, 2])
@pytest.mark.parametrize(("start", "width"), [(0, 1), (5, 17), (131, 200)])
def test_a_cell_has_the_same_bits_wherever_it_stands(max_revs, start, width):
    origins, targets = planet("earth", 0, 300, 50), planet("venus", 200, 1200, 400)
    whole, _ = by_tile(origins, targets, rules(max_revs=max_revs))
    part, _ = by_tile(origins, targets, rules(max_revs=max_revs), start, width)
    for a, b in zip(whole, part, strict=True):
        np.testing.assert_array_equal(a[..., start : start + width], b)
