"""Impulsive manoeuvres, and the phasing of circular orbits. Bad input gives NaN."""

import math

from porkchop_kernels.jit import inline, kernel
from porkchop_kernels.kepler.anomalies import NOISE
from porkchop_kernels.kepler.elements import eccentricity_vector
from porkchop_kernels.kepler.propagation import check_state, conic_of
from porkchop_kernels.status import OK
from porkchop_kernels.vectors import NO_VECTOR, Floats, Vector, add, as_vector, cross, dot, norm


@kernel
def hohmann(
    radius1: float, radius2: float, mu: float, phase: float
) -> tuple[float, float, float, float, float]:
    """Compute the Hohmann transfer between two circular orbits in one plane.

    Parameters
    ----------
    radius1, radius2
        The radii of the initial and final orbits.
    mu
        The gravitational parameter of the central body.
    phase
        The angle by which the target leads now, in radians.

    Returns
    -------
    tuple
        ``(dv1, dv2, tof, lead_angle, wait)``, as in ``porkchop.twobody.Hohmann`` but with the angle
        in radians.

    Notes
    -----
    The transfer is half of the ellipse with a = (radius1 + radius2) / 2. The target must lead by pi
    - n2 t at departure, where n is a mean motion. Its lead falls at the rate n1 - n2.

    Examples
    --------
    >>> round(hohmann(6678.0, 42164.0, 398600.4418, 0.0)[0], 3)
    2.426
    """
    if not (_usable(radius1) and _usable(radius2) and _usable(mu) and math.isfinite(phase)):
        return math.nan, math.nan, math.nan, math.nan, math.nan
    a = 0.5 * (radius1 + radius2)
    e = 0.5 * (radius2 - radius1) / a  # Negative on the way in.
    speed1, speed2 = math.sqrt(mu / radius1), math.sqrt(mu / radius2)
    dv1 = speed1 * abs(e) / (1.0 + math.sqrt(radius2 / a))
    dv2 = speed2 * abs(e) / (1.0 + math.sqrt(radius1 / a))
    tof = math.pi * a * math.sqrt(a / mu)
    lead = math.pi - (math.pi * (a / radius2) ** 1.5) % math.tau
    gain = speed1 / radius1 - speed2 / radius2
    to_close = (phase - lead if gain >= 0.0 else lead - phase) % math.tau
    on_time = min(to_close, math.tau - to_close) < NOISE
    return dv1, dv2, tof, lead, 0.0 if on_time else to_close / abs(gain)


@kernel
def synodic_period(period1: float, period2: float) -> float:
    """Compute the time after which the angle between two orbiting bodies repeats.

    Parameters
    ----------
    period1, period2
        The two orbital periods.

    Returns
    -------
    float
        The synodic period, ``1 / |1 / period1 - 1 / period2|``.

    Examples
    --------
    >>> round(synodic_period(365.256, 686.98), 1)
    779.9
    """
    if not (_usable(period1) and _usable(period2)):
        return math.nan
    return period1 * (period2 / abs(period1 - period2))


@kernel
def apply_impulse(
    r: Vector | Floats, v: Vector | Floats, dv: Vector | Floats, mu: float
) -> tuple[Vector, float, float, float]:
    """Find the orbit that results from an impulse.

    Parameters
    ----------
    r, v
        The position and velocity, measured from the central body.
    dv
        The impulse, a vector in the same frame.
    mu
        The gravitational parameter of the central body.

    Returns
    -------
    v : tuple
        The new velocity.
    a, e : float
        The new semi-major axis and eccentricity.
    apse_rotation : float
        The angle between the old and new eccentricity vectors, in radians. It is measured in the
        old plane, and is positive in the old direction of motion. The apse line of a circular orbit
        is taken to pass through `r`.

    Examples
    --------
    >>> r, v = (7000.0, 0.0, 0.0), (0.0, 8.0, 0.0)
    >>> round(apply_impulse(r, v, (0.5, 0.0, 0.0), 398600.4418)[2], 4)
    0.1425
    """
    position, old = as_vector(r), as_vector(v)
    new = add(old, as_vector(dv))
    if check_state(position, new, 0.0, float(mu)) != OK:
        return NO_VECTOR, math.nan, math.nan, math.nan
    before, after = eccentricity_vector(position, old, mu), eccentricity_vector(position, new, mu)
    e, h = norm(after), cross(position, old)
    before = position if norm(before) < NOISE else before
    after = position if e < NOISE else after
    turn = math.atan2(dot(cross(before, after), h) / norm(h), dot(before, after))
    return new, 1.0 / conic_of(position, new, math.sqrt(mu))[2], e, turn


@kernel
def apse_rotation_impulse(q: float, e: float, angle: float, mu: float) -> float:
    """Find the single impulse that rotates the apse line and keeps the orbit's shape.

    Parameters
    ----------
    q, e
        The periapsis radius and the eccentricity.
    angle
        The rotation, in radians.
    mu
        The gravitational parameter of the central body.

    Returns
    -------
    float
        The size of the impulse, ``2 e sqrt(mu / p) |sin(angle / 2)|`` with ``p = q (1 + e)``.

    Notes
    -----
    The old and new orbits cross at a true anomaly of angle / 2, where the impulse reverses the
    radial velocity.

    Examples
    --------
    >>> round(apse_rotation_impulse(8000.0, 0.2, 1.0472, 398600.4418), 4)
    1.2887
    """
    if not (_usable(q) and _usable(mu) and e >= 0.0):
        return math.nan
    return 2.0 * e * math.sqrt(mu / (q * (1.0 + e))) * abs(math.sin(0.5 * angle))


@inline
def _usable(value: float) -> bool:
    return 0.0 < value < math.inf
