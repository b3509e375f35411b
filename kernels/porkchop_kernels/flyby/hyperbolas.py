"""A powered flyby: two hyperbolas that share a periapsis, and a tangential burn there.

With excess speeds a (in) and b (out), periapsis radius r and rho = r / mu, the hyperbolas have
eccentricities 1 + rho a^2 and 1 + rho b^2. Each bends the path by asin(1 / e), so

    turn = asin(1 / (1 + rho a^2)) + asin(1 / (1 + rho b^2))
    burn = sqrt(b^2 + 2 / rho) - sqrt(a^2 + 2 / rho)

As rho grows the turn shrinks and the size of the burn grows. This is the flyby of the "multiple
gravity assist" model: D. Izzo, "Global Optimization and Space Pruning for Spacecraft Trajectory
Design", in Conway (ed.), Spacecraft Trajectory Optimization (2010).
"""

import math

from porkchop_kernels.jit import inline, kernel, routine
from porkchop_kernels.vectors import Floats, Vector, add, dot, norm, row, scale, subtract

# Newton's method converges quadratically, so a relative step this small leaves only rounding.
SETTLED = 1e-8
# Like speeds take two or three steps, and speeds a million times apart about twenty.
MOST_STEPS = 100


@inline
def half_turn(u_in: Vector, u_out: Vector) -> tuple[float, float]:
    """The sine and cosine of half the angle between two unit vectors, exact at 0 and 180 deg."""
    return 0.5 * norm(subtract(u_out, u_in)), 0.5 * norm(add(u_out, u_in))


@inline
def closest_pass(v: Vector, rho: float) -> tuple[Vector, float, float, float, float]:
    """A hyperbola's direction, squared excess speed, periapsis speed, and its bend's sin, cos.

    A straight pass has its whole velocity in place of the direction.
    """
    v2 = dot(v, v)
    if rho == math.inf:
        return v, v2, math.sqrt(v2), 0.0, 1.0
    x = rho * v2
    direction = scale(1.0 / math.sqrt(v2), v)
    sine = 1.0 / (1.0 + x)
    return direction, v2, math.sqrt(v2 + 2.0 / rho), sine, sine * math.sqrt(x * (2.0 + x))


@inline
def periapsis_burn(a2: float, b2: float, rho: float) -> float:
    """The burn for squared excess speeds a2 and b2; negative when it brakes."""
    escape_squared = 2.0 / rho
    return (b2 - a2) / (math.sqrt(a2 + escape_squared) + math.sqrt(b2 + escape_squared))


@inline
def rho_floor(a2: float, b2: float, sine: float, cosine: float) -> float:
    """A close lower bound on rho: its value if both squared speeds were their mean.

    asin(1 / (1 + x)) is convex, so unequal speeds turn further than their mean does at the same
    periapsis (Jensen's inequality). `sine` and `cosine` are those of half the turn.
    """
    return 2.0 * cosine * cosine / (sine * (1.0 + sine) * (a2 + b2))


@routine
def solve_rho(a2: float, b2: float, sine: float, cosine: float) -> float:
    """The rho at which the two hyperbolas together make the turn.

    With j, k = sqrt(e^2 - 1), the cotangents of the two bends, the turn's equation becomes

        (j k - 1) / (j + k) = cot(turn)

    The left side is increasing and concave in rho, so Newton's method from `rho_floor` climbs to
    the root and never passes it.
    """
    rho = rho_floor(a2, b2, sine, cosine)
    if not 0.0 < rho < math.inf:  # A reversal needs no distance at all, and no turn needs infinity.
        return rho
    cotangent = (cosine - sine) * (cosine + sine) / (2.0 * sine * cosine)
    for _ in range(MOST_STEPS):
        x, y = rho * a2, rho * b2
        j, k = math.sqrt(x * (2.0 + x)), math.sqrt(y * (2.0 + y))
        shortfall = cotangent * (j + k) - (j * k - 1.0)
        slope = (1.0 + x) * (1.0 + y) * (a2 * (1.0 + y) * k + b2 * (1.0 + x) * j)
        step = shortfall * (j + k) * j * k / slope
        rho += step
        if step <= SETTLED * rho:
            break
    return rho


@kernel
def solve_flybys(incoming: Floats, outgoing: Floats, mu: float, out: Floats) -> None:
    """For (n, 3) excess velocities, write the turn [rad], radius and signed burn to out (3, n)."""
    for i in range(len(incoming)):
        v_in, v_out = row(incoming, i), row(outgoing, i)
        a, b = norm(v_in), norm(v_out)
        sine, cosine = half_turn(scale(1.0 / a, v_in), scale(1.0 / b, v_out))
        rho = solve_rho(a * a, b * b, sine, cosine)
        out[0, i] = 2.0 * math.atan2(sine, cosine)
        out[1, i] = mu * rho
        out[2, i] = periapsis_burn(a * a, b * b, rho)
