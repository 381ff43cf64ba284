"""Exact plane-wave PP reflection coefficients in VTI rock.

A wave of ray parameter p has the displacement (α, β) and the stresses τzz = iω s and τxz = iω t. All that lies
under a depth is summed up by its admittance: the 2 × 2 matrix that turns (α, s) into (β, t) there. It is held as
its four entries, row by row.
"""

import numpy as np

from slantwise.physics.medium import Array, Medium
from slantwise.physics.raytracing.slowness import signed_slowness
from slantwise.physics.raytracing.wavefront import phase_speed

Admittance = tuple[Array, Array, Array, Array]


def admittance(media: Medium, p: Array) -> Admittance:
    """Compute the admittance of a half-space. It is real unless a wave is evanescent there."""
    if np.iscomplexobj(p) or (p**2 * media.c11 >= media.rho).any():
        p = p * (1 - 1e-13j)  # picks the waves that carry energy down, or fade downward
    coupling, p2 = media.c13 / media.c33, p * p
    inertia = media.rho - p2 * (media.c11 - coupling * media.c13)
    p_root, s_root = np.sqrt((media.rho - p2 * media.c11) / media.c33), np.sqrt(media.rho / media.c44 - p2)
    # The sum of the two vertical slownesses, whose product is that of these roots.
    total = np.sqrt(2 * (p2 * coupling + p_root * s_root) + inertia / media.c44 + media.rho / media.c33)
    if np.iscomplexobj(total):
        total = np.where(total.imag < 0, -total, total)
    ratio = p_root / s_root
    diagonal = p * (ratio - coupling) / total
    return diagonal, (1 / media.c33 + ratio / media.c44) / total, (inertia + ratio * media.rho) / total, diagonal


def reflection(upper: Medium, p: Array, below: Admittance) -> Array:
    """Compute the PP coefficient of a wave that comes down through the solid `upper`. Harder rock below gives > 0."""
    q = np.maximum(signed_slowness(upper, p), 0)
    alpha, beta = (upper.c13 + upper.c44) * p * q, upper.rho - upper.c11 * p**2 - upper.c44 * q**2
    s, t = upper.c13 * p * alpha + upper.c33 * q * beta, upper.c44 * (q * alpha + p * beta)
    m00, m01, m10, m11 = (own + other for own, other in zip(admittance(upper, p), below, strict=True))
    # The field at the interface, weighted with (t, β), which takes its P part and none of its S part.
    field = t * (m11 * beta - m01 * t) + beta * (m00 * t - m10 * beta)
    return 2 * field / ((m00 * m11 - m01 * m10) * (alpha * t + s * beta)) - 1


def primaries(media: Medium, angle: float) -> Array:
    """Compute the PP coefficient between each medium and the next, for one angle of incidence in radians.

    It is complex beyond the critical angle.
    """
    upper = media.pick(slice(-1))
    p = np.sin(angle) / phase_speed(upper, np.array(angle), "P")[0]
    return reflection(upper, p, admittance(media.pick(slice(1, None)), p))
