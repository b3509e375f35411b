# The public names. lazy_loader reads this file too, and imports each when it is first used.
from .anomalies import eccentric_anomaly as eccentric_anomaly
from .anomalies import mean_anomaly as mean_anomaly
from .anomalies import true_anomaly as true_anomaly
from .elements import Elements as Elements
from .elements import to_elements as to_elements
from .elements import to_state as to_state
from .geometry import Ellipse as Ellipse
from .geometry import Triangle as Triangle
from .geometry import ellipses as ellipses
from .geometry import least_time as least_time
from .geometry import minimum_energy as minimum_energy
from .geometry import most_revs as most_revs
from .geometry import parabolic_time as parabolic_time
from .geometry import triangle as triangle
from .manoeuvres import AfterImpulse as AfterImpulse
from .manoeuvres import Hohmann as Hohmann
from .manoeuvres import apply_impulse as apply_impulse
from .manoeuvres import apse_rotation_impulse as apse_rotation_impulse
from .manoeuvres import hohmann as hohmann
from .manoeuvres import synodic_period as synodic_period
from .propagation import Coefficients as Coefficients
from .propagation import f_and_g as f_and_g

__all__: list[str]
