"""The VTI medium that keeps a stack's traveltimes, where the Backus medium keeps its long-wave stiffness."""

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium

_MARGIN = 0.01  # how far inside the bounds of stability a medium is put, if it falls outside
S_TERMS = slice(5, 7)  # the rows of `moveout_terms` that give vS and γ


def moveout(layers: Layers) -> Medium:
    """Return the medium with the layers' vertical times, NMO velocities of P and SH, and quartic moveout of P.

    With t a layer's vertical P time, it keeps Σt, Σt vnmo² and Σt vnmo⁴ [1 + 8 (ε − δ)(1 + 2δ/f) / (1 + 2δ)²],
    where f = 1 − c44/c33: the sums of Dix (1955) and of Tsvankin and Thomsen (1994). Density is the mean. Where no
    stable solid has all of these, γ is changed first, and then ε.
    If the layers include water, the medium has no shear stiffness and keeps only the P times.

    >>> pair = Layers.isotropic([200, 400], [2000, 4000], [1000, 2000], 2400)
    >>> print(f"{moveout(pair).vp:.0f} {moveout(pair).nmo_velocity:.0f}")
    3000 3162
    """
    if not len(layers):
        raise ValueError("a moveout medium needs at least one layer")
    return merge_by_moveout(layers, np.zeros(1, dtype=int)).pick(0)


def merge_by_moveout(layers: Layers, firsts: Array) -> Layers:
    """Replace each run of layers, beginning at the indices `firsts`, by its moveout medium."""
    sums = np.add.reduceat(moveout_terms(layers), firsts, axis=1)
    # A run of one rock stays exactly that rock, so that water stays water.
    constants = np.array(layers.constants)
    alike = (np.maximum.reduceat(constants, firsts, axis=1) == np.minimum.reduceat(constants, firsts, axis=1)).all(0)
    media = Medium(*np.where(alike, constants[:, firsts], medium_from_sums(sums).constants))
    return Layers.of(media, sums[0], layers.top[firsts])


def moveout_terms(layers: Layers) -> Array:
    """Return the quantities whose sums give the moveout medium, as terms × layers.

    They are thickness, mass, the three sums for P, the vertical S time, that times c66/ρ, and 1 for water.
    """
    water = layers.c44 == 0
    p_time = layers.thickness / layers.vp
    s_time = layers.thickness / np.where(water, np.inf, layers.vs)
    delta, nmo2 = layers.delta, layers.nmo_velocity**2
    bend = 8 * (layers.epsilon - delta) * (1 + 2 * delta / (1 - layers.c44 / layers.c33))
    quartic = nmo2**2 + bend * (layers.c33 / layers.rho) ** 2
    p_terms = [p_time, p_time * nmo2, p_time * quartic]
    s_terms = [s_time, s_time * layers.c66 / layers.rho]
    return np.array([layers.thickness, layers.thickness * layers.rho, *p_terms, *s_terms, water])


def medium_from_sums(sums: Array) -> Medium:
    """Return the medium whose `moveout_terms` are these."""
    thickness, mass, p_time, nmo_sum, quartic_sum, s_time, sh_sum, water = sums
    rho, s_time = mass / thickness, np.where(water > 0, np.inf, s_time)
    # Squared velocities, which are stiffnesses over density.
    c33, c44, c66, nmo2 = (thickness / p_time) ** 2, (thickness / s_time) ** 2, sh_sum / s_time, nmo_sum / p_time
    coupling = np.maximum(nmo2 - c44, _MARGIN * c44)
    c13 = np.sqrt((c33 - c44) * coupling) - c44
    c11 = nmo2 + (quartic_sum / p_time - nmo2**2) * (c33 - c44) / (4 * c33 * coupling)
    return stabilised(Medium(rho, rho * c11, rho * c13, rho * c33, rho * c44, rho * c66))


def stabilised(media: Medium) -> Medium:
    """Make unstable media stable by lowering c66, and by raising c11 where that is not enough."""
    least = np.maximum(media.c13**2 / media.c33, media.c44)
    c11 = np.where(media.c11 > least, media.c11, least + _MARGIN * media.c44)
    room = c11 - media.c13**2 / media.c33
    c66 = np.where(media.c66 < room, media.c66, (1 - _MARGIN) * room)
    return Medium(media.rho, c11, media.c13, media.c33, media.c44, c66)
