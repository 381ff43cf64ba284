"""The Backus (1962) average of isotropic or VTI layers, with any weights."""

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium


def backus_terms(media: Medium) -> Array:
    """Return the combinations of constants whose plain means give the Backus medium, as terms × media."""
    water = media.c44 == 0
    coupling = media.c13 / media.c33
    compliance = 1 / np.where(water, np.inf, media.c44)
    return np.array(
        [media.rho, media.c11 - coupling * media.c13, coupling, 1 / media.c33, compliance, media.c66, water]
    )


def medium_from_terms(means: Array) -> Medium:
    """Return the medium whose `backus_terms` are these."""
    rho, plate, coupling, axial_compliance, shear_compliance, c66, water = means
    c33 = 1 / axial_compliance
    c44 = 1 / np.where(water > 0, np.inf, shear_compliance)
    return Medium(rho, plate + coupling**2 * c33, coupling * c33, c33, c44, c66)


def backus(layers: Layers, weights: ArrayLike | None = None) -> Medium:
    """Return the VTI medium that behaves as the `layers` do for waves much longer than they are thick.

    `weights` has a value for each layer, in any scale; thickness is the default. Rows of weights give
    a medium for each row. With ⟨·⟩ the weighted mean, c33 = 1/⟨1/c33⟩, c44 = 1/⟨1/c44⟩, c66 = ⟨c66⟩,
    c13 = c33 ⟨c13/c33⟩, c11 = ⟨c11 − c13²/c33⟩ + c33 ⟨c13/c33⟩², and density is ⟨ρ⟩. The source is Backus (1962),
    *Long-wave elastic anisotropy produced by horizontal layering*.

    >>> pair = Layers.isotropic([1, 1], [3000, 4500], [1500, 2600], [2300, 2600])
    >>> print(f"{backus(pair).c33 / 1e9:.4f} GPa")
    29.7166 GPa
    """
    shares = layers.thickness if weights is None else np.asarray(weights, dtype=float)
    if shares.ndim not in (1, 2) or shares.shape[-1] != len(layers):
        raise ValueError(f"weights need one value for each of the {len(layers)} layers")
    total = shares.sum(axis=-1)
    if not (np.isfinite(shares).all() and (shares >= 0).all() and (total > 0).all()):
        raise ValueError("weights must be finite, not negative and not all zero")
    return medium_from_terms(backus_terms(layers) @ shares.T / total)


def group_means(layers: Layers, values: Array, firsts: Array) -> Array:
    """Return the thickness-weighted means of `values` over the runs of layers that begin at the indices `firsts`."""
    totals = np.add.reduceat(values * layers.thickness, firsts, axis=-1)
    return totals / np.add.reduceat(layers.thickness, firsts)


def merge(layers: Layers, firsts: Array) -> Layers:
    """Replace each run of layers, beginning at the indices `firsts`, by its Backus medium."""
    media = medium_from_terms(group_means(layers, backus_terms(layers), firsts))
    return Layers.of(media, np.add.reduceat(layers.thickness, firsts), layers.top[firsts])
