import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import porkchop as pc
from porkchop_kernels.kepler.propagation import propagate_state
from porkchop_kernels.kepler.transition import propagate_with_matrix
from tests.twobody import corners
from tests.twobody.checks import MU, error, in_plane, seeded, size
from tests.twobody.exact import reference

SYMPLECTIC = np.block([[np.zeros((3, 3)), np.eye(3)], [-np.eye(3), np.zeros((3, 3))]])

families = pytest.mark.parametrize("family", corners.FAMILIES, ids=lambda family: family.__name__)
arcs = given(st.floats(0.5, 1.8), st.floats(40, 140), st.floats(-30, 30))


def block_sizes(matrix):
    return np.linalg.norm(matrix.reshape(2, 3, 2, 3), axis=(1, 3))


def tilted_state(speed, heading):
    return np.array([0.6, 0, 0.8]), in_plane(speed, heading) @ [[0.6, 0, 0.8], [0, 1, 0], [0, 0, 0]]


@families
def test_states_and_matrices_are_as_accurate_as_their_inputs_allow(family):
    r, v, dt = corners.draw(family, 16)
    blocked = np.hstack(pc.propagate(r, v, dt, 1))
    *scalar, matrices = pc.propagate(r, v, dt, 1, stm=True)
    for i in range(len(dt)):
        state, matrix, spread = reference(r[i], v[i], dt[i])
        for found in (blocked[i], np.hstack(scalar)[i]):
            assert np.all(size((found - state).reshape(2, 3)) < 4 * spread)
        conditioning = np.max(spread / size(state.reshape(2, 3)))
        assert np.all(block_sizes(matrices[i] - matrix) < 100 * conditioning * block_sizes(matrix))


@families
def test_so_are_those_of_the_scalar_kernel(family):
    found = np.empty((6, 6))
    for r, v, dt in zip(*corners.draw(family, 16), strict=True):
        state, matrix, spread = reference(r, v, dt)
        ends = propagate_with_matrix(tuple(r), tuple(v), dt, 1.0, found)[:2]
        assert np.all(size(ends - state.reshape(2, 3)) < 4 * spread)
        conditioning = np.max(spread / size(state.reshape(2, 3)))
        assert np.all(block_sizes(found - matrix) < 100 * conditioning * block_sizes(matrix))


@families
def test_every_state_of_a_hard_family_ends_with_an_answer(family):
    r, v, dt = corners.draw(family, 300, seed=1)
    assert not pc.propagate(r, v, dt, 1, status=True)[-1].any()
    assert np.isfinite(pc.propagate(r, v, dt, 1, stm=True)[-1]).all()


def test_agrees_with_spice():
    spice = pytest.importorskip("spiceypy", reason="prop2b is the reference")
    r, v, dt = corners.draw(corners.ordinary, 300)
    wide = size(np.cross(r, v)) > 0.2  # Closer to the centre, prop2b itself loses digits.
    r, v, dt = r[wide], v[wide], dt[wide]
    r, v, dt = 7000 * r, np.sqrt(MU / 7000) * v, np.sqrt(7000**3 / MU) * dt
    expected = np.array([spice.prop2b(MU, [*r[i], *v[i]], dt[i]) for i in range(len(dt))])
    r1, v1 = pc.propagate(r, v, dt, MU)
    assert error(r1, expected[:, :3]) < 1e-12
    assert error(v1, expected[:, 3:]) < 1e-12


@seeded
@arcs
def test_matrix_matches_finite_differences(speed, heading, dt):
    r, v = tilted_state(speed, heading)
    matrix = pc.propagate(r, v, dt, 1, stm=True)[2]
    nudges = 1e-8 * np.eye(6)
    ahead, behind = (
        np.hstack(pc.propagate(r + step[:, :3], v + step[:, 3:], dt, 1))
        for step in (nudges, -nudges)
    )
    assert np.abs((ahead - behind).T / 2e-8 - matrix).max() < 1e-6 * np.abs(matrix).max()


@seeded
@arcs
def test_matrix_is_symplectic(speed, heading, dt):
    matrix = pc.propagate(*tilted_state(speed, heading), dt, 1, stm=True)[2]
    assert np.abs(matrix.T @ SYMPLECTIC @ matrix - SYMPLECTIC).max() < 1e-14 * np.sum(matrix**2)


def test_no_time_changes_nothing():
    r, v, _ = corners.draw(corners.ordinary, 50)
    assert error(pc.propagate(r, v, 0, 1), (r, v)) < 3e-16
    assert np.array_equal(pc.propagate(r, v, 0, 1, stm=True)[2], np.tile(np.eye(6), (50, 1, 1)))


def test_exact_parabola_follows_barkers_equation():
    r, v = pc.propagate([2, 0, 0], [0, 1, 0], 16 / 3, 1)
    assert error([r, v], [[0, 4, 0], [-0.5, 0.5, 0]]) < 1e-15


def test_a_body_dropped_from_rest_rebounds_to_where_it_began():
    r, v = pc.propagate([2, 0, 0], [0, 0, 0], [np.pi / 2 + 1, 1.5 * np.pi - 1, 2 * np.pi], 1)
    assert r[:, 0] == approx([1, 1, 2], abs=1e-14)
    assert v[:, 0] == approx([-1, 1, 0], abs=1e-14)


@pytest.mark.parametrize("stm", [False, True])
def test_wild_magnitudes_end_with_nan_or_on_the_same_orbit(stm):
    rng = np.random.default_rng(3)
    r, v = rng.normal(size=(2, 20000, 3)) * 10 ** rng.uniform(-48, 48, (2, 20000, 1))
    dt, mu = 10 ** rng.uniform(-90, 90, (2, 20000))
    dt *= rng.choice([-1, 1], 20000)
    r1, v1, *_, status = pc.propagate(r, v, dt, mu, stm=stm, status=True)
    ok = status == pc.Status.OK
    assert np.isnan(r1[~ok]).all()
    terms = np.array([size(v) ** 2 / 2, -mu / size(r), -(size(v1) ** 2) / 2, mu / size(r1)])[:, ok]
    assert np.all(np.abs(terms.sum(0)) < 1e-10 * np.abs(terms).sum(0))
    free = ok & (size(v) ** 2 * size(r) > 1e24 * mu)  # Too fast for gravity to matter.
    assert error([r1[free], v1[free]], [(r + v * dt[:, None])[free], v[free]]) < 1e-12
    assert ok[size(v) ** 2 * size(r) > 2 * mu].mean() > 0.95


def test_a_change_of_units_gives_the_same_answer_or_none():
    r, v, dt = corners.draw(corners.ordinary, 2000)
    length, mu = 4.0 ** np.random.default_rng(4).integers(
        [[-130], [-450]], [[130], [450]], (2, 2000)
    )
    speed = np.sqrt(mu) / np.sqrt(length)
    time = length / speed
    r1, v1, status = pc.propagate((r.T * length).T, (v.T * speed).T, dt * time, mu, status=True)
    ok = status == pc.Status.OK
    assert 0.2 < ok.mean() < 0.3
    expected = pc.propagate(r[ok], v[ok], dt[ok], 1)
    assert error([(r1.T / length).T[ok], (v1.T / speed).T[ok]], expected) < 1e-11


def test_a_states_bits_do_not_depend_on_its_neighbours_or_on_threads():
    r, v, dt = corners.draw(corners.ordinary, 301)
    alone = np.array([pc.propagate(r[i], v[i], dt[i], 1) for i in range(301)])
    for threads in (1, 2):
        together = pc.propagate(r, v, np.tile(dt, (120, 1)), 1, threads=threads)
        assert (np.stack(together, axis=-2) == alone).all()


def test_the_bits_of_a_matrix_do_not_depend_on_its_neighbours():
    r, v, dt = corners.draw(corners.ordinary, 301)
    alone = [pc.propagate(r[i], v[i], dt[i], 1, stm=True)[2] for i in range(301)]
    assert (pc.propagate(r, v, np.tile(dt, (3, 1)), 1, stm=True)[2] == alone).all()


@pytest.mark.parametrize("speed", [0.7, 1.2, np.sqrt(2), 1.9])
def test_lagranges_coefficients_by_time_and_by_angle(speed):
    r, v = in_plane(1, 0), in_plane(speed, 110)
    dt = np.array([-0.4, 0.1, 1.3, 40.0])
    states = np.array([reference(r, v, each)[0] for each in dt])
    angles = np.degrees(np.arctan2(states[:, 1], states[:, 0]))
    angles[1:] %= 360
    for options in ({"dt": dt}, {"dnu": angles}):
        f, g, f_dot, g_dot = pc.twobody.f_and_g(r, v, 1, **options)
        assert error(np.outer(f, r) + np.outer(g, v), states[:, :3]) < 1e-13
        assert error(np.outer(f_dot, r) + np.outer(g_dot, v), states[:, 3:]) < 1e-13


@pytest.mark.parametrize("dnu", [150, 350, -200])
def test_a_hyperbola_does_not_turn_past_its_asymptote(dnu):
    with pytest.raises(pc.PorkchopError, match="never turns through"):
        pc.twobody.f_and_g([1, 0, 0], [0, 2, 0], 1, dnu=dnu)


def test_kernel_can_be_called_from_a_users_own_code():
    @numba.njit
    def height_after_a_quarter_turn():
        r, _, status = propagate_state((1.0, 0.0, 0.0), (0.0, 0.0, 1.0), np.pi / 2, 1.0)
        return r[2], status

    assert height_after_a_quarter_turn() == approx((1, 0), abs=1e-15)
