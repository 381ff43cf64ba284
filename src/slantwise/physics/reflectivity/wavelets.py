"""Source wavelets, as spectra. A spectrum is ∫ w(t) exp(iωt) dt, and ω may be complex."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from slantwise.physics.medium import Array
from slantwise.physics.ricker import ricker_spectrum

_RICKER_PERIODS = 1.25  # from its peak to where it has fallen to 1e-5
_FAINT = 3e-3  # of a sampled wavelet's largest spectral amplitude
_FILTER_ORDER = 24
_HALF_LENGTH_S, _HALF_LENGTH_PERIODS = 0.1, (2.0, 5.0)  # of an estimated wavelet: this time, within these periods
_NOISE_FLOOR = 0.1  # of the largest spectral amplitude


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
    spectrum = partial(ricker_spectrum, frequency=frequency)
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
        return interval * low_pass * np.exp(1j * omega * start) * polyval(np.exp(1j * omega * interval), heights)

    ricker_mean = 4 * np.sqrt(2 / np.pi) / 3
    audible = times[abs(heights) > 1e-5]
    return Wavelet(spectrum, mean / ricker_mean, 1.09 * corner, min(audible[0], 0), max(audible[-1], 0))


def statistical_wavelet(interval: float, samples: Array) -> Array:
    """Estimate the zero-phase wavelet of a stretch of seismic trace, whose missing samples are NaN.

    If the reflections are white, the trace has the wavelet's autocorrelation. So the wavelet's amplitude spectrum is
    the root of the spectrum of that autocorrelation, once it is tapered. The log plays no part, so the wavelet cannot
    be overfitted to it. The result has the trace's `interval` (s), and its peak of 1 in the middle.
    """
    known = np.isfinite(samples)
    ends = np.minimum(np.arange(len(samples)) + 0.5, np.arange(len(samples))[::-1] + 0.5) / (0.1 * len(samples))
    trace = np.where(known, samples - samples[known].mean(), 0) * np.sin(np.pi / 2 * np.minimum(ends, 1))
    frequencies, power = power_spectrum(interval, trace)
    period = power.sum() / (frequencies @ power)
    half = min(round(np.clip(_HALF_LENGTH_S, *period * np.array(_HALF_LENGTH_PERIODS)) / interval), len(trace))
    lags = np.arange(len(frequencies) * 2 - 2)
    lags = np.minimum(lags, len(lags) - lags) / (half + 1)
    amplitude = np.sqrt(np.fft.rfft(np.fft.irfft(power) * np.cos(np.pi / 2 * lags.clip(0, 1)) ** 2).real.clip(0))
    # Noise above the band would only make the synthetic slow.
    edge = frequencies[amplitude > _NOISE_FLOOR * amplitude.max()][-1]
    amplitude *= np.cos(np.pi / 2 * np.clip(4 * (frequencies / edge - 1), 0, 1)) ** 2
    taper = np.cos(np.pi / 2 * np.clip(2 * lags - 1, 0, 1)) ** 2
    wavelet = np.roll(np.fft.irfft(amplitude) * taper, half)[: 2 * half + 1]
    wavelet -= wavelet.sum() * np.hanning(len(wavelet)) / np.hanning(len(wavelet)).sum()  # no zero frequency
    return wavelet / wavelet[half]


def rotated(samples: Array, phase: float) -> Array:
    """Rotate a trace s by a constant phase φ in radians, to s cos φ − H[s] sin φ. H is the Hilbert transform."""
    return np.fft.irfft(np.fft.rfft(samples, 4 * len(samples)) * np.exp(1j * phase))[: len(samples)]


def power_spectrum(interval: float, amplitudes: Array) -> tuple[Array, Array]:
    """Compute frequencies (Hz) and the power of the samples at each."""
    size = 8 * len(amplitudes)
    return np.fft.rfftfreq(size, interval), abs(np.fft.rfft(amplitudes, size)) ** 2
