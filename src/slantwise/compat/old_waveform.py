"""The propagator recursion for one frequency, with its results as matrices."""

from itertools import accumulate

import numpy as np

from slantwise.physics.full_waveform.propagator import admittance_of, cross_layers
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave

__all__ = ["matrices_of", "sweep"]


def sweep(
    layers: Layers, half_space: Medium, stops: Array, omega: complex, k: Array, wave: Wave
) -> tuple[Array, Array]:
    """Compute the admittance at the near side of `layers`, which lead to `half_space`, for each wavenumber.

    Also gives the matrices that turn `a` at the near side into `a` after `stops[i]` layers (rising).
    The frequency `omega` (rad/s) has a positive imaginary part, and the wavenumbers `k` (rad/m) rise.
    """
    return matrices_of(cross_layers(layers, half_space, stops, np.array([omega]), np.array([k]), wave), wave)


def matrices_of(legs: Array, wave: Wave) -> tuple[Array, Array]:
    """Turn the legs of `recurse` into the results of `sweep`."""
    size = 1 if wave == "SH" else 2
    admittance, *steps = (admittance_of(rows)[:size, :size].transpose(2, 0, 1) for rows in (legs[0], *legs[:-1, 8:]))
    transfers = list(accumulate(steps, lambda so_far, step: step @ so_far))
    return admittance, np.reshape(transfers, (-1, *admittance.shape))
