"""A plane wave of given horizontal slowness p in VTI layers: its vertical slowness, and its ray's slope.

With stiffnesses over density, the squared vertical slowness Q of P and of qSV solves

    c33 c44 Q² − linear Q + constant = 0,  where
    linear = c33 + c44 − (c11 c33 + c44² − (c13 + c44)²) p²,  constant = (1 − c11 p²)(1 − c44 p²).

Where δ is well above ε, qSV has a triplication about the horizontal. Its p then passes 1/vS before the ray turns,
and in that range both roots are qSV. The smaller is the backward wave, whose front leans up as its ray goes down.
"""

import numpy as np

from slantwise.physics.medium import Array, Medium, Wave


def turning_velocity(media: Medium, wave: Wave) -> Array:
    """Return the velocity (m/s) at which a ray turns in each layer, which is one over the largest p that crosses it.

    It is the layer's horizontal velocity, or less where qSV triplicates about the horizontal.
    """
    velocity = media.horizontal_speed(wave)
    if wave != "SV":
        return velocity
    triplicated = np.flatnonzero((media.c13 + media.c44) ** 2 > media.c33 * (media.c11 - media.c44))
    c11, c33, c44, decline = _scaled(media.pick(triplicated))
    # The two roots meet where the discriminant, a quadratic in p², first vanishes.
    half = decline * (c33 + c44) - 2 * c33 * c44 * (c11 + c44)
    spread = half**2 - (decline**2 - 4 * c11 * c33 * c44**2) * (c33 - c44) ** 2
    velocity[triplicated] = np.minimum(
        velocity[triplicated], np.sqrt(half + np.sqrt(np.maximum(spread, 0))) / (c33 - c44)
    )
    return velocity


def signed_slowness(media: Medium, p: Array, wave: Wave = "P") -> Array:
    """Return the vertical slowness (s/m) of P or SH, in the precision of `p`. Media and `p` broadcast together.

    Past the critical angle, where the true value is imaginary, it is negative. So media can still be compared there.
    """
    c11, c33, c44, decline = _scaled(media)
    # In km and s, so that single precision does not overflow.
    p2, kind = (p * 1e3) ** 2, np.asarray(p).dtype
    if wave == "SH":
        c44 = np.where(c44 > 0, c44, np.inf)
        squared = np.asarray(1e6 / c44, kind) - np.asarray(media.c66 / media.rho / c44, kind) * p2
    else:
        c11, c33, c44, decline = (np.asarray(c, kind) for c in (c11 / 1e6, c33 / 1e6, c44 / 1e6, decline / 1e12))
        linear, constant = abs((c33 + c44) / 2 - decline / 2 * p2), (1 - c11 * p2) * abs(1 - c44 * p2)
        squared = constant / (linear + np.sqrt(abs(linear**2 - c33 * c44 * constant)))
    return np.copysign(np.sqrt(abs(squared)), squared) / 1e3


def crossing(
    media: Medium, wave: Wave, p: Array, slack: Array, turning: Array, backward: Array | None = None
) -> tuple[Array, Array]:
    """Return the slope dx/dz and the vertical slowness (s/m) of P or qSV, as rays × layers.

    `slack` is 1 − (p × `turning`)², which the caller can form without cancellation. `backward` is likewise
    1 − (p vS)²; where it is negative, the backward wave is taken.
    """
    c11, c33, c44, decline = _scaled(media)
    if wave == "P":
        p_slack, s_slack = slack, 1 - c44 * p**2
        linear, constant = c33 + c44 - decline * p**2, p_slack * s_slack
        root = -np.sqrt(linear**2 - 4 * c33 * c44 * constant)
        squared = 2 * constant / (linear - root)
    else:
        # Counted from the turning point, so that rounding leaves them smooth in the slack.
        widest, excess = turning**-2, (media.vs / turning) ** 2
        p_slack, s_slack = 1 - c11 * p**2, 1 - excess + excess * slack
        linear, constant = c33 + c44 - decline * widest + decline * widest * slack, p_slack * s_slack
        discriminant = linear**2 - 4 * c33 * c44 * constant
        if (excess > 1).any():
            other_factor = (c33 - c44) ** 2 - (decline**2 - 4 * c11 * c33 * c44**2) * widest * p**2
            discriminant = np.where(excess > 1, slack * other_factor, discriminant)
        root = np.sqrt(discriminant)
        large = (abs(linear) + root) / 2
        squared = np.where(linear > 0, large / (c33 * c44), abs(constant) / large)
        if backward is not None:
            squared = np.where(backward < 0, p_slack * backward / large, squared)
    slowness = np.sqrt(squared)
    slope = p * (decline * squared - c11 * s_slack - c44 * p_slack) / (root * slowness)
    return slope, slowness if backward is None else np.where(backward < 0, -slowness, slowness)


def _scaled(media: Medium) -> tuple[Array, Array, Array, Array]:
    """Return c11, c33 and c44 over density, and the rate at which `linear` falls with p²."""
    c11, c13, c33, c44 = (c / media.rho for c in (media.c11, media.c13, media.c33, media.c44))
    return c11, c33, c44, c11 * c33 + c44**2 - (c13 + c44) ** 2
