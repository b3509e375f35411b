"""One state carried along its conic, by Lagrange's coefficients.

    r = F r0 + G v0,    v = F' r0 + G' v0

The symbols are those of `kepler.equation`. A rectilinear orbit rebounds from the centre, as the
limit of ever thinner ones does.
"""

import math

from porkchop_kernels.jit import inline, kernel, routine
from porkchop_kernels.kepler.equation import (
    polish,
    radius_at,
    remove_periods,
    solve_kepler,
    time_at,
)
from porkchop_kernels.kepler.universal import Universal, universal
from porkchop_kernels.status import BAD_MU, NOT_FINITE, OK, ZERO_POSITION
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

Coefficients = tuple[float, float, float, float]
"""F, G, F' and G'."""

# Of a radius and of mu, and their inverses. Beyond these, powers of them underflow unnoticed.
MOST_RADIUS, MOST_MU = 1e50, 1e100


@kernel
def propagate_state(
    r: Vector | Floats, v: Vector | Floats, dt: float, mu: float
) -> tuple[Vector, Vector, int]:
    """Propagate a position and velocity along their two-body orbit.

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
    r, v : tuple
        The position and velocity after `dt`.
    status : int
        A ``Status`` code.

    Examples
    --------
    >>> r, v, status = propagate_state((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1.0, 1.0)
    >>> round(r[0], 4), status
    (0.5403, 0)
    """
    r1, v1, _, status = advance(as_vector(r), as_vector(v), float(dt), float(mu))
    return r1, v1, status


@routine
def advance(r: Vector, v: Vector, dt: float, mu: float) -> tuple[Vector, Vector, float, int]:
    """The new position and velocity, chi without the whole revolutions, and a status."""
    status = check_state(r, v, dt, mu)
    if status != OK:
        return NO_VECTOR, NO_VECTOR, math.nan, status
    root_mu = math.sqrt(mu)
    r0, sigma, alpha = conic_of(r, v, root_mu)
    tau = remove_periods(alpha, root_mu * dt)[0]
    # On a hyperbola falling from afar, the terms of Kepler's equation grow exponentially and
    # cancel. Counted from periapsis they all have one sign.
    if alpha < 0.0 and -2.0 * sigma * tau > r0 * r0:
        r1, v1, chi = _by_way_of_periapsis(r, v, tau, root_mu)
    else:
        chi, u = solve_kepler(r0, sigma, alpha, tau)
        f, g, f_dot, g_dot = coefficients(r0, sigma, alpha, u[1], u[2], root_mu)
        r1, v1 = combine(f, r, g, v), combine(f_dot, r, g_dot, v)
    if not math.isfinite(dot(r1, r1) + dot(v1, v1)):
        return NO_VECTOR, NO_VECTOR, math.nan, NOT_FINITE
    return r1, v1, chi, OK


@inline
def check_state(r: Vector, v: Vector, dt: float, mu: float) -> int:
    if not math.isfinite(dot(r, r) + dot(v, v) + abs(dt) + abs(mu)):
        return NOT_FINITE
    if mu <= 0.0:
        return BAD_MU
    if r[0] == 0.0 and r[1] == 0.0 and r[2] == 0.0:
        return ZERO_POSITION
    return OK if in_range(norm(r), mu) else NOT_FINITE


@inline
def in_range(radius: float, mu: float) -> bool:
    near, far = radius >= 1.0 / MOST_RADIUS, radius <= MOST_RADIUS
    return near & far & (mu >= 1.0 / MOST_MU) & (mu <= MOST_MU)


@inline
def conic_of(r: Vector, v: Vector, root_mu: float) -> tuple[float, float, float]:
    """r0, sigma and alpha."""
    r0, per_root_mu = norm(r), 1.0 / root_mu
    return r0, dot(r, v) * per_root_mu, 2.0 / r0 - dot(v, v) * per_root_mu * per_root_mu


@inline
def coefficients(
    r0: float, sigma: float, alpha: float, u1: float, u2: float, root_mu: float
) -> Coefficients:
    """F, G, F' and G' from U_1 and U_2. G' is 1 - U_2 / r, written so that it does not cancel."""
    near = r0 * (1.0 - alpha * u2) + sigma * u1
    per_r0, per_r = 1.0 / r0, 1.0 / (near + u2)
    g = (r0 * u1 + sigma * u2) * (1.0 / root_mu)
    return 1.0 - u2 * per_r0, g, -root_mu * u1 * per_r * per_r0, near * per_r


@inline
def perifocal(q: float, u: Universal, root_mu: float) -> tuple[float, float, float, float]:
    """x, y / sqrt(p) and their rates, with x toward periapsis and chi counted from there."""
    rate = root_mu / radius_at(q, 0.0, u)
    return q - u[2], u[1], -rate * u[1], rate * u[0]


@inline
def anomaly_from_periapsis(r0: float, sigma: float, alpha: float, e: float) -> float:
    """chi, from e U_1 = sigma and e U_0 = 1 - alpha r0."""
    root = math.sqrt(abs(alpha))
    if alpha > 0.0:
        return math.atan2(sigma * root, 1.0 - alpha * r0) / root
    return math.asinh(sigma * root / e) / root if alpha < 0.0 else sigma


@inline
def _by_way_of_periapsis(
    r: Vector, v: Vector, tau: float, root_mu: float
) -> tuple[Vector, Vector, float]:
    """The new state and chi on a hyperbola. Nothing divides by the angular momentum."""
    r0, sigma, alpha = conic_of(r, v, root_mu)
    h, radial = scale(1.0 / root_mu, cross(r, v)), scale(1.0 / r0, r)
    p, along = dot(h, h), cross(h, radial)
    e = math.hypot(1.0, math.sqrt(-alpha) * math.sqrt(p))
    q = p / (1.0 + e)
    start = anomaly_from_periapsis(r0, sigma, alpha, e)
    u = universal(start, alpha)
    # One step back onto e U_1 = sigma removes the rounding that the exponential magnified.
    u = polish(u, alpha, (sigma / e - u[1]) / u[0])
    end, u_end = solve_kepler(q, 0.0, alpha, time_at(q, 0.0, u) + tau)
    x0, y0 = (q - u[2]) / r0, u[1] / r0
    apse, side = combine(x0, radial, -y0, along), combine(p * y0, radial, x0, along)
    x, y, vx, vy = perifocal(q, u_end, root_mu)
    return combine(x, apse, y, side), combine(vx, apse, vy, side), end - start
