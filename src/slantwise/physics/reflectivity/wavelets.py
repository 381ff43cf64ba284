"""Source wavelets, as spectra. A spectrum is ∫ w(t) exp(iωt) dt, and ω may be complex."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from slantwise.physics.medium import Array

_RICKER_PERIODS = 1.25  # from its peak to where it has fallen to 1e-5
_FAINT = 3e-3  # of a sampled wavelet's largest spectral amplitude
_FILTER_ORDER = 24


class Wavelet(NamedTuple):
    """A wavelet of height 1 that lasts from `start` to `end` (s) and has nothing above `highest` (Hz).

    `frequency` (Hz) is the peak frequency of the Ricker wavelet that has the same mean frequency.
    """

    spectrum: Callable[[Array], Array]
    frequency: float
    highest: float
    start: float
    end: float


def ricker(frequency: float, band: float = 3.0) -> Wavelet:
    """Make a zero-phase Ricker wavelet. By default its band ends where the spectrum is 0.3% of its peak."""

    def spectrum(omega: Array) -> Array:
        squared = (omega / (2 * np.pi * frequency)) ** 2
        return 2 / (np.sqrt(np.pi) * frequency) * squared * np.exp(-squared)

    return Wavelet(spectrum, frequency, band * frequency, -_RICKER_PERIODS / frequency, _RICKER_PERIODS / frequency)


def sampled(start: float, interval: float, amplitudes: Array) -> Wavelet:
    """Make a wavelet of evenly spaced samples, the first at `start` (s). The largest is scaled to a size of 1."""
    heights = amplitudes / abs(amplitudes).max()
    times = start + interval * np.arange(len(heights))
    frequencies, power = power_spectrum(interval, heights)
    # A wavelet that was cut off has a faint spectrum up to its Nyquist frequency, which would only cost time.
    needed = frequencies[np.cumsum(power[::-1])[::-1] > _FAINT**2 * power.sum()][-1]
    corner = min(1.15 * needed, 0.47 / interval)
    mean = float(frequencies @ power / power.sum())

    def spectrum(omega: Array) -> Array:
        low_pass = np.exp(-((omega / (2 * np.pi * corner)) ** _FILTER_ORDER))
        return interval * low_pass * (np.exp(1j * np.multiply.outer(omega, times)) @ heights)

    ricker_mean = 4 * np.sqrt(2 / np.pi) / 3
    audible = times[abs(heights) > 1e-5]
    return Wavelet(spectrum, mean / ricker_mean, 1.09 * corner, min(audible[0], 0), max(audible[-1], 0))


def power_spectrum(interval: float, amplitudes: Array) -> tuple[Array, Array]:
    """Compute frequencies (Hz) and the power of the samples at each."""
    size = 8 * len(amplitudes)
    return np.fft.rfftfreq(size, interval), abs(np.fft.rfft(amplitudes, size)) ** 2
