"""The zero-phase Ricker wavelet of height 1, which waveforms and synthetics share."""

import numpy as np

from slantwise.physics.medium import Array


def ricker_spectrum(omega: Array, frequency: float) -> Array:
    """Compute ∫ w(t) exp(iωt) dt for a peak `frequency` in Hz. The angular frequencies (rad/s) may be complex."""
    squared = (omega / (2 * np.pi * frequency)) ** 2
    return 2 / (np.sqrt(np.pi) * frequency) * squared * np.exp(-squared)
