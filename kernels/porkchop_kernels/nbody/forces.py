"""The acceleration of a massless body, seen from the Sun.

With mu the Sun's GM, c the speed of light, and a planet of GM m at p:

    a = -mu r / r^3 + mu / (c^2 r^3) ((4 mu / r - v^2) r + 4 (r . v) v)
        + the sum over the planets of m ((p - r) / |p - r|^3 - p / p^3)

The second term is Schwarzschild's, as in the IERS Conventions (2010), equation 10.12. The last
takes away the planets' pull on the Sun, which carries the frame.
"""

from porkchop_kernels.jit import inline, routine
from porkchop_kernels.vectors import Floats, Vector, add, combine, dot, norm, scale, subtract

LIGHT_SPEED = 299_792.458  # km/s


@inline
def column(table: Floats, first: int, j: int) -> Vector:
    """Three rows of column j, from row `first`."""
    return table[first, j], table[first + 1, j], table[first + 2, j]


@inline
def pull(gm: float, towards: Vector) -> Vector:
    return scale(gm / norm(towards) ** 3, towards)


@routine
def acceleration(r: Vector, v: Vector, gms: Floats, states: Floats, j: int) -> Vector:
    """With body b at `states[b, :3, j]`. Body 0 is the Sun."""
    total = (0.0, 0.0, 0.0)
    for b in range(1, len(gms)):
        p = column(states[b], 0, j)
        total = add(total, subtract(pull(gms[b], subtract(p, r)), pull(gms[b], p)))
    mu, distance = gms[0], norm(r)
    relativity = combine(4.0 * mu / distance - dot(v, v), r, 4.0 * dot(r, v), v)
    solar = combine(1.0 / LIGHT_SPEED**2, relativity, -1.0, r)
    return combine(mu / distance**3, solar, 1.0, total)
