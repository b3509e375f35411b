"""Classical elements to a state, and back.

q is the periapsis radius, e the eccentricity, i the inclination, raan the longitude of the
ascending node, argp the argument of periapsis and nu the true anomaly. An equatorial orbit has its
node on the x axis, and a circular one its periapsis at the node.
"""

import math

from porkchop_kernels.jit import inline, kernel
from porkchop_kernels.kepler.anomalies import NOISE, p_over_r
from porkchop_kernels.kepler.equation import time_at
from porkchop_kernels.kepler.propagation import anomaly_from_periapsis, check_state, conic_of
from porkchop_kernels.kepler.universal import universal
from porkchop_kernels.status import OK
from porkchop_kernels.vectors import (
    NO_VECTOR,
    Floats,
    Vector,
    as_vector,
    combine,
    cross,
    dot,
    norm,
    scale,
)


@inline
def orbit_axes(i: float, raan: float, argp: float) -> tuple[Vector, Vector]:
    """Unit vectors toward periapsis, and a quarter of a turn further on."""
    node = math.cos(raan), math.sin(raan), 0.0
    summit = -node[1] * math.cos(i), node[0] * math.cos(i), math.sin(i)
    cos, sin = math.cos(argp), math.sin(argp)
    return combine(cos, node, sin, summit), combine(-sin, node, cos, summit)


@inline
def eccentricity_vector(r: Vector, v: Vector, mu: float) -> Vector:
    """v x (r x v) / mu - r / |r|, which points to periapsis."""
    return combine(1.0 / mu, cross(v, cross(r, v)), -1.0 / norm(r), r)


@kernel
def state_from_elements(
    q: float, e: float, i: float, raan: float, argp: float, nu: float, mu: float
) -> tuple[Vector, Vector]:
    """Convert classical orbital elements to a position and velocity.

    Parameters
    ----------
    q, e
        The periapsis radius and the eccentricity.
    i, raan, argp, nu
        The inclination, the right ascension of the ascending node, the argument of periapsis and
        the true anomaly, in radians.
    mu
        The gravitational parameter of the central body.

    Returns
    -------
    r, v : tuple
        The position and velocity, or NaN if the orbit has no such point.

    Examples
    --------
    >>> state_from_elements(7000.0, 0.0, 0.0, 0.0, 0.0, 0.0, 398600.4418)[0]
    (7000.0, 0.0, 0.0)
    """
    p, cos, sin = q * (1.0 + e), math.cos(nu), math.sin(nu)
    fold = 2.0 * math.cos(0.5 * nu) ** 2  # 1 + cos nu, with its digits intact near apoapsis.
    radius, speed = p / p_over_r(nu, e), math.sqrt(mu / p)
    if not (math.isfinite(radius + mu + i + raan + argp) and q > 0.0 and e >= 0.0 and mu > 0.0):
        return NO_VECTOR, NO_VECTOR
    apse, side = orbit_axes(float(i), float(raan), float(argp))
    return (
        combine(radius * cos, apse, radius * sin, side),
        combine(-speed * sin, apse, speed * (fold - (1.0 - e)), side),
    )


@kernel
def elements_from_state(
    r: Vector | Floats, v: Vector | Floats, mu: float
) -> tuple[float, float, float, float, float, float, float]:
    """Convert a position and velocity to classical orbital elements.

    Parameters
    ----------
    r, v
        The position and velocity, measured from the central body.
    mu
        The gravitational parameter of the central body.

    Returns
    -------
    tuple
        ``(a, e, i, raan, argp, nu, q)``, or NaN for bad input and for purely radial motion. ``a``
        is negative on a hyperbola and infinite on a parabola. Angles are from 0 to 2 pi, except
        that ``nu`` is negative before periapsis on an open orbit.

    Examples
    --------
    >>> round(elements_from_state((7000.0, 0.0, 0.0), (0.0, 8.0, 0.0), 398600.4418)[1], 4)
    0.1239
    """
    position, velocity = as_vector(r), as_vector(v)
    h = cross(position, velocity)
    radius, sigma, alpha = conic_of(position, velocity, math.sqrt(mu))
    momentum = norm(h)
    flat = not momentum > 0.1 * NOISE * radius * norm(velocity)
    if flat or check_state(position, velocity, 0.0, float(mu)) != OK:
        return math.nan, math.nan, math.nan, math.nan, math.nan, math.nan, math.nan
    p, tilt = momentum * momentum / mu, math.hypot(h[0], h[1])
    node = (-h[1] / tilt, h[0] / tilt, 0.0) if tilt > NOISE * momentum else (1.0, 0.0, 0.0)
    summit = cross(scale(1.0 / momentum, h), node)
    latitude = math.atan2(dot(position, summit), dot(position, node))
    e_cos, e_sin = p / radius - 1.0, sigma * math.sqrt(p) / radius
    e, nu = math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)
    if e < NOISE:
        e, nu = 0.0, latitude
    elif e > 0.5:
        e = math.sqrt(1.0 - alpha * p)  # So that e and a agree on which conic this is.
    i, raan = math.atan2(tilt, h[2]), math.atan2(node[1], node[0])
    argp = _wrap(latitude - nu)
    return 1.0 / alpha, e, i, _wrap(raan), argp, _wrap(nu) if alpha > 0.0 else nu, p / (1.0 + e)


@kernel
def time_since_periapsis(r: Vector | Floats, v: Vector | Floats, mu: float) -> float:
    """The time since the nearest periapsis passage, negative before it."""
    _, e, _, _, _, _, q = elements_from_state(as_vector(r), as_vector(v), float(mu))
    radius, sigma, alpha = conic_of(as_vector(r), as_vector(v), math.sqrt(mu))
    chi = anomaly_from_periapsis(radius, sigma, alpha, e)
    return time_at(q, 0.0, universal(chi, alpha)) / math.sqrt(mu)


@inline
def _wrap(angle: float) -> float:
    """The same angle from 0 up to 2 pi. A rounding error below zero stays zero."""
    turned = angle + math.tau if angle < 0.0 else angle + 0.0
    return 0.0 if turned > math.tau - NOISE else turned
