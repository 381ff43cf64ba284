"""Reflected plane waves as traces in intercept time."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.spectra import reflectivity
from slantwise.physics.reflectivity.wavelets import Wavelet, ricker

_MOST_PERIODS, _MOST_SAMPLES = 20_000, 10_000_000
_SAMPLES_AT_ONCE = 1 << 22


class PlaneWaves(NamedTuple):
    """The reflected response of layers to plane waves.

    Attributes:
        times: Intercept times, in s from the top of the first layer.
        amplitude: The reflected P wave, with a row for each ray parameter and a column for each time.
    """

    times: Array
    amplitude: Array


class Transform:
    """A Fourier transform to times that are `interval` (s) apart, and that repeat after at least `span` (s).

    Its frequencies are damped, so that what arrives a whole span late wraps round weaker by `fading` e-foldings.
    Strong damping would magnify the long tails of reflections beyond the critical angle.
    """

    def __init__(self, wavelet: Wavelet, start: float, interval: float, span: float, fading: float) -> None:
        self.size = fast_size(span / interval)
        span = self.size * interval
        self.interval, self.damping = interval, fading / span
        self.omegas = 2 * np.pi / span * np.arange(math.ceil(wavelet.highest * span) + 1)
        omega = self.omegas + 1j * self.damping
        self._source = wavelet.spectrum(omega) * np.exp(-1j * omega * start) / interval

    def traces(self, layers: Layers, ray_parameters: Array, count: int) -> Array:
        """Compute the first `count` samples of the layers' response to each ray parameter."""
        spectra = reflectivity(layers, ray_parameters, self.omegas, self.damping) * self._source
        damped = np.fft.irfft(spectra.conj(), self.size)[:, :count]
        return damped * np.exp(self.damping * self.interval * np.arange(count))


def fast_size(least: float) -> int:
    """Find a length of at least this at which Fourier transforms are quick."""
    return min(odd << max(math.ceil(math.log2(least / odd)), 1) for odd in (1, 3, 5, 9, 15, 25, 27, 45, 75))


def plane_waves(
    layers: Layers,
    ray_parameters: ArrayLike,
    frequency: float = 30.0,
    interval: float = 0.001,
    duration: float | None = None,
) -> PlaneWaves:
    """Compute the PP response of VTI layers to plane waves from above, with all multiples and conversions.

    This is the reflectivity method (Fuchs and Müller, 1971). The source is a zero-phase Ricker wavelet of height 1,
    so a lone interface gives the wavelet times its reflection coefficient.

    Args:
        layers: The first and the last continue as half-spaces. Water may lie on top.
        ray_parameters: Horizontal slownesses, in s/m.
        frequency: The wavelet's peak frequency, in Hz.
        interval: The time between samples, in s.
        duration: The time of the last sample, in s. By default it is the two-way P time plus the two-way S time
            and three periods.

    Returns:
        A trace for each ray parameter, from intercept time 0 at the top of the first layer.

    >>> pair = Layers.isotropic([150, 50], [3000, 4500], [1500, 2600], 2400)
    >>> waves = plane_waves(pair, [0.0])
    >>> print(f"{waves.amplitude.max():.3f} at {waves.times[waves.amplitude.argmax()]:.3f} s")
    0.200 at 0.100 s
    """
    p = abs(np.atleast_1d(np.asarray(ray_parameters, dtype=float)))
    _check(layers, p)
    if not all(0 < value < np.inf for value in (frequency, interval, 1 if duration is None else duration)):
        raise ValueError("frequency (Hz), interval (s) and duration (s) must be positive")
    slowness = 1 / layers.vp + 1 / np.where(layers.c44 > 0, layers.vs, layers.vp)
    whole = 2 * float(layers.thickness @ slowness) + 3 / frequency
    duration = duration or whole
    if max(duration, whole) * frequency > _MOST_PERIODS or duration / interval > _MOST_SAMPLES:
        raise ValueError("the traces would be too long: use fewer layers, a lower frequency or a longer interval")
    wavelet = ricker(frequency, band=4.3)
    finer = math.ceil(2.1 * wavelet.highest * interval)
    times = interval * np.arange(math.floor(duration / interval + 1e-9) + 1)
    transform = Transform(wavelet, 0.0, interval / finer, max(6 * duration, 200 / frequency), fading=8)
    groups = np.array_split(p, min(len(p), math.ceil(len(p) * transform.size / _SAMPLES_AT_ONCE)))
    count = finer * (len(times) - 1) + 1
    return PlaneWaves(times, np.vstack([transform.traces(layers, group, count)[:, ::finer] for group in groups]))


def _check(layers: Layers, p: Array) -> None:
    layers.covers(0)  # which refuses layers that are not in depth order
    solid = layers.c44 > 0
    if not solid[-1] or (solid[:-1] & ~solid[1:]).any():
        raise ValueError("water may only lie on top of solid layers")
    if p.ndim != 1 or not p.size or not np.isfinite(p).all():
        raise ValueError("ray_parameters must be a finite number, or a flat array of them, in s/m")
    limit = 1 / layers.horizontal_speed("P")[0]
    if p.max() >= limit:
        raise ValueError(f"no P wave in the first layer has the ray parameter {p.max():g} s/m: stay under {limit:.4g}")
