"""Lagrange's coefficients on their own: r = F r0 + G v0 and v = F' r0 + G' v0."""

import math

from porkchop_kernels.jit import inline, kernel
from porkchop_kernels.kepler.equation import remove_periods
from porkchop_kernels.kepler.propagation import Coefficients, advance, check_state, conic_of
from porkchop_kernels.kepler.universal import Universal, universal
from porkchop_kernels.status import OK
from porkchop_kernels.vectors import Floats, Vector, as_vector, cross, norm


@kernel
def coefficients_by_time(
    r: Vector | Floats, v: Vector | Floats, dt: float, mu: float
) -> Coefficients:
    """Compute Lagrange's coefficients after a given time.

    Parameters
    ----------
    r, v
        The position and velocity, measured from the central body.
    dt
        The time, which may be negative.
    mu
        The gravitational parameter of the central body.

    Returns
    -------
    tuple
        F, G, F' and G'.

    Examples
    --------
    >>> round(coefficients_by_time((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1.0, 1.0)[0], 4)
    0.5403
    """
    r1, _, chi, _ = advance(as_vector(r), as_vector(v), float(dt), float(mu))
    root_mu = math.sqrt(mu)
    r0, sigma, alpha = conic_of(as_vector(r), as_vector(v), root_mu)
    tau = remove_periods(alpha, root_mu * dt)[0]
    return coefficients_of_arc(r0, norm(r1), sigma, tau, universal(chi, alpha), root_mu)


@inline
def coefficients_of_arc(
    r0: float, r1: float, sigma: float, tau: float, u: Universal, root_mu: float
) -> Coefficients:
    """The coefficients of an arc whose ends are known, in the symbols of `kepler.equation`.

        F = 1 - U_2 / r0                    G = (tau - U_3) / sqrt(mu)
        F' = -sqrt(mu) U_1 / (r0 r1)        G' = 1 - U_2 / r1

    Kepler's equation gives G a second form, and the one with the smaller terms is taken.
    """
    direct = abs(r0 * u[1]) + abs(sigma * u[2]) < abs(u[3])
    g = r0 * u[1] + sigma * u[2] if direct else tau - u[3]
    return 1.0 - u[2] / r0, g / root_mu, -root_mu * u[1] / (r0 * r1), 1.0 - u[2] / r1


@kernel
def coefficients_by_angle(
    r: Vector | Floats, v: Vector | Floats, angle: float, mu: float
) -> Coefficients:
    """Compute Lagrange's coefficients after a change of true anomaly.

    Parameters
    ----------
    r, v
        The position and velocity, measured from the central body.
    angle
        The change of true anomaly, in radians.
    mu
        The gravitational parameter of the central body.

    Returns
    -------
    tuple
        F, G, F' and G'. They are NaN if the orbit never turns that far.

    Notes
    -----
    With p the semi-latus rectum, sigma = (r . v) / sqrt(mu) and k = 1 - cos(angle)::

        F = 1 - r1 k / p                                   G = r0 r1 sin(angle) / sqrt(mu p)
        F' = sqrt(mu) (sigma k - sqrt(p) sin(angle)) / (r0 p)    G' = 1 - r0 k / p

    Examples
    --------
    >>> round(coefficients_by_angle((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1.0, 1.0)[0], 4)
    0.5403
    """
    position, velocity, root_mu = as_vector(r), as_vector(v), math.sqrt(mu)
    r0, sigma, alpha = conic_of(position, velocity, root_mu)
    root_p = norm(cross(position, velocity)) / root_mu
    p, sin, k = root_p * root_p, math.sin(angle), 2.0 * math.sin(0.5 * angle) ** 2
    r1 = p * r0 / (r0 * k + p * math.cos(angle) - sigma * root_p * sin)
    reached = alpha > 0.0 or abs(math.atan2(sigma * root_p, p - r0) + angle) < math.pi
    if check_state(position, velocity, 0.0, float(mu)) != OK or not (reached and 0 < r1 < math.inf):
        return math.nan, math.nan, math.nan, math.nan
    f_dot = root_mu * (sigma * k - root_p * sin) / (r0 * p)
    return 1.0 - r1 * k / p, r0 * r1 * sin / (root_mu * root_p), f_dot, 1.0 - r0 * k / p
