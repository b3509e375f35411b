"""Public names stay for good: a name may join these lists, and none may leave."""

import pytest

import porkchop as pc
import porkchop_kernels

NAMES = {
    pc: """Body Catalog Flyby Grid LambertSolution Orbit PorkchopError PorkchopWarning Status Table
        Tour Transfer body lambert lambert_all load plots propagate read_catalog survey sweep tour
        tours transfer twobody windows CostMap LaunchDay LaunchPeriod RankedTransfer Stay Survey
        Tours Window Windows Routes routes""",
    pc.plots: "Explorer lambert_geometry plot_panels save_figure write_html",
    pc.twobody: """apply_impulse apse_rotation_impulse eccentric_anomaly ellipses f_and_g hohmann
        least_time mean_anomaly minimum_energy most_revs parabolic_time synodic_period to_elements
        to_state triangle true_anomaly AfterImpulse Coefficients Elements Ellipse Hohmann
        Triangle""",
    porkchop_kernels: """Status apply_impulse apse_rotation_impulse coefficients_by_angle
        coefficients_by_time eccentric_from_mean eccentric_from_true elements_from_state
        ellipse_through hohmann least_time mean_from_eccentric most_revs propagate_state
        propagate_with_matrix solve_gauss solve_gedeon solve_lagrange solve_lambert solve_shooting
        state_from_elements synodic_period triangle_of true_from_eccentric""",
}


@pytest.mark.parametrize("module", NAMES, ids=lambda module: module.__name__)
def test_each_public_name_is_there_and_documented(module):
    assert sorted(module.__all__) == sorted(NAMES[module].split())
    for name in module.__all__:
        assert getattr(module, name).__doc__


@pytest.mark.parametrize("module", NAMES, ids=lambda module: module.__name__)
def test_names_are_listed_and_kept_once_loaded(module):
    assert set(dir(module)) - {"__version__"} == set(module.__all__)
    # A look-up through the loader would cost as much as a call of lambert.
    assert all(getattr(module, name) is vars(module)[name] for name in module.__all__)
    assert not hasattr(module, "swep")
    assert "__version__" in dir(pc)
