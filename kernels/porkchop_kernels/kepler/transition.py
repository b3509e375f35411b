"""The state transition matrix, d(r, v) / d(r0, v0), in closed form.

With dr = r - r0, dv = v - v0, Lagrange's coefficients, juxtaposition for the outer product and
C = (3 U_5 - chi U_4) / sqrt(mu) - t U_2:

    dr/dr0 = F I + |r| dv dv / mu + (U_2 r + C v) r0 / |r0|^3
    dr/dv0 = G I + (U_2 (dr v0 - dv r0) + C v v0) / mu
    dv/dr0 = F' (I - r r / |r|^2 + (h x r) dv / (mu |r|)) - dv r0 / |r0|^2 - r dv / |r|^2
             - mu C r r0 / (|r| |r0|)^3,    h = v0 x r0
    dv/dv0 = G' I + |r0| dv dv / mu + r (U_2 r0 - C v0) / |r|^3

Battin, An Introduction to the Mathematics and Methods of Astrodynamics, section 9.7.
"""

import math

from porkchop_kernels.jit import inline, kernel
from porkchop_kernels.kepler.coefficients import coefficients_of_arc
from porkchop_kernels.kepler.equation import remove_periods
from porkchop_kernels.kepler.propagation import advance, conic_of
from porkchop_kernels.kepler.universal import SERIES_LIMIT, Universal, stumpff, universal
from porkchop_kernels.status import OUTSIDE_DOMAIN
from porkchop_kernels.vectors import (
    NO_VECTOR,
    Floats,
    Vector,
    as_vector,
    combine,
    cross,
    norm,
    scale,
    subtract,
)

Matrix = tuple[Vector, Vector, Vector]


@kernel
def propagate_with_matrix(
    r: Vector | Floats, v: Vector | Floats, dt: float, mu: float, matrix: Floats
) -> tuple[Vector, Vector, int]:
    """Propagate a position and velocity, and compute the state transition matrix.

    Parameters
    ----------
    r, v, dt, mu
        As in ``propagate_state``.
    matrix
        A 6 x 6 array, which receives the matrix. It gets NaN if the status is not OK.

    Returns
    -------
    tuple
        ``(r, v, status)``, as from ``propagate_state``.

    Examples
    --------
    >>> import numpy as np
    >>> matrix = np.empty((6, 6))
    >>> r, v, status = propagate_with_matrix((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1.0, 1.0, matrix)
    >>> round(float(matrix[2, 2]), 4)
    0.5403
    """
    if matrix.shape != (6, 6):
        return NO_VECTOR, NO_VECTOR, OUTSIDE_DOMAIN
    r0, v0 = as_vector(r), as_vector(v)
    r1, v1, chi, status = advance(r0, v0, float(dt), float(mu))
    root_mu = math.sqrt(mu)
    conic = conic_of(r0, v0, root_mu)
    blocks = transition((r0, v0, r1, v1), conic, float(dt), root_mu, chi, universal(chi, conic[2]))
    for i in range(6):
        for j in range(6):
            matrix[i, j] = blocks[i // 3 * 2 + j // 3][i % 3][j % 3]
    return r1, v1, status


@inline
def transition(
    ends: tuple[Vector, Vector, Vector, Vector],
    conic: tuple[float, float, float],
    dt: float,
    root_mu: float,
    chi: float,
    u: Universal,
) -> tuple[Matrix, Matrix, Matrix, Matrix]:
    """The four blocks, in the order above. With no library call, it can be vectorised."""
    (r0, v0, r1, v1), (start, sigma, alpha) = ends, conic
    end, per_root_mu = norm(r1), 1.0 / root_mu
    mu, per_mu, per_start, per_end = root_mu**2, per_root_mu**2, 1.0 / start, 1.0 / end
    rest, periods = remove_periods(alpha, root_mu * dt)
    secular = _secular(chi, alpha, u, periods) * per_root_mu
    c = secular - dt * u[2]
    f, g, f_dot, g_dot = coefficients_of_arc(start, end, sigma, rest, u, root_mu)
    # dv and lag = dr - t v cancel on short arcs and far out, where expansions in r0 and v0 do not.
    dv = combine(f_dot, r0, -u[2] / end, v0) if abs(u[2]) < end else subtract(v1, v0)
    d, slowness = _determinant(chi, alpha, u), per_end * per_root_mu
    m, n = (u[2] + d * per_start) * per_end, (start * (chi * u[2] - u[3]) - sigma * d) * slowness
    expand = abs(m) * start + abs(sigma * d) * slowness * norm(v0) < start + end
    lag = combine(1.0, subtract(r1, r0), -dt, v1)
    lag = combine(m, r0, n, v0) if expand & (periods == 0.0) else lag
    drift = combine(u[2], lag, secular, v1)  # U_2 dr + C v
    turn = scale(per_mu * per_end, cross(cross(v0, r0), r1))
    pull0, pull1, kick = scale(per_start**3, r0), scale(per_end**3, r1), scale(per_mu, dv)

    rr = _sum(f, scale(end, kick), dv, combine(1.0, drift, u[2], r0), pull0)
    rv = _sum(g, scale(per_mu, drift), v0, scale(-u[2], kick), r0)
    vr = _sum(f_dot, scale(-f_dot * end, pull1), r1, combine(f_dot, turn, -end, pull1), dv)
    vr = _plus_outer(vr, combine(-start, dv, -mu * c, pull1), pull0)
    vv = _sum(g_dot, scale(start, kick), dv, pull1, combine(u[2], r0, -c, v0))
    return rr, rv, vr, vv


@inline
def _sum(k: float, a: Vector, b: Vector, c: Vector, d: Vector) -> Matrix:
    """k I + a b + c d."""
    return _plus_outer(_plus_outer(((k, 0.0, 0.0), (0.0, k, 0.0), (0.0, 0.0, k)), a, b), c, d)


@inline
def _plus_outer(m: Matrix, a: Vector, b: Vector) -> Matrix:
    return combine(1.0, m[0], a[0], b), combine(1.0, m[1], a[1], b), combine(1.0, m[2], a[2], b)


@inline
def _determinant(chi: float, alpha: float, u: Universal) -> float:
    """U_1 U_3 - U_2^2, which is 2 U_4 - chi U_3."""
    z = alpha * chi * chi
    if abs(z) <= 0.25 * SERIES_LIMIT:
        return chi**4 * 2.0 * stumpff(4, z) - chi * u[3]
    return (chi * u[1] - 2.0 * u[2]) * (1.0 / alpha)


@inline
def _secular(chi: float, alpha: float, u: Universal, periods: float) -> float:
    """3 U_5 - chi U_4, after chi and `periods` whole revolutions."""
    z, a = alpha * chi * chi, 1.0 / alpha
    if abs(z) <= 0.25 * SERIES_LIMIT:
        part = chi**5 * (3.0 * stumpff(5, z) - stumpff(4, z))
    else:
        part = (chi * u[2] - 3.0 * u[3]) * a
    if periods == 0.0:
        return part
    return part + periods * math.tau * math.sqrt(a) * (u[2] - 3.0 * a) * a
