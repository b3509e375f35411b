# The public names. lazy_loader reads this file too, and imports each when it is first used.
from .classical.gauss import solve_gauss as solve_gauss
from .classical.gedeon import solve_gedeon as solve_gedeon
from .classical.geometry import ellipse_through as ellipse_through
from .classical.geometry import triangle_of as triangle_of
from .classical.lagrange import solve_lagrange as solve_lagrange
from .classical.shooting import solve_shooting as solve_shooting
from .kepler.anomalies import eccentric_from_mean as eccentric_from_mean
from .kepler.anomalies import eccentric_from_true as eccentric_from_true
from .kepler.anomalies import mean_from_eccentric as mean_from_eccentric
from .kepler.anomalies import true_from_eccentric as true_from_eccentric
from .kepler.coefficients import coefficients_by_angle as coefficients_by_angle
from .kepler.coefficients import coefficients_by_time as coefficients_by_time
from .kepler.elements import elements_from_state as elements_from_state
from .kepler.elements import state_from_elements as state_from_elements
from .kepler.manoeuvres import apply_impulse as apply_impulse
from .kepler.manoeuvres import apse_rotation_impulse as apse_rotation_impulse
from .kepler.manoeuvres import hohmann as hohmann
from .kepler.manoeuvres import synodic_period as synodic_period
from .kepler.propagation import propagate_state as propagate_state
from .kepler.transition import propagate_with_matrix as propagate_with_matrix
from .lambert.solver import least_time as least_time
from .lambert.solver import most_revs as most_revs
from .lambert.solver import solve_lambert as solve_lambert
from .status import Status as Status

__all__: list[str]
