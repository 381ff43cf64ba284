"""The bulk shift and constant phase that best fit a synthetic trace to a real one."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.traces import fast_size

LEAST_PERIODS = 3  # of overlap
_STEPS_IN_A_PERIOD = 256
_FAR_PERIODS = 2.0
_FALSE_ALARMS = 0.01


class Series(NamedTuple):
    """Evenly spaced samples, with times in s. `used` says which of them may be compared."""

    start: float
    interval: float
    samples: Array
    used: Array

    @property
    def times(self) -> Array:
        return self.start + self.interval * np.arange(len(self.samples))


class Match(NamedTuple):
    """The real trace is `shift` (s) later than the synthetic s, and like `gain` × (s cos `phase` − H[s] sin `phase`).

    H is the Hilbert transform. `window` (s) is the time compared. `chance` is the correlation that the search could
    reach with no true match. `rival` is the shift (s) far from this one that correlates best, or NaN.
    """

    shift: float
    phase: float
    gain: float
    correlation: float
    window: float
    chance: float
    rival: float


class _Scan(NamedTuple):
    """At each shift: the overlap in samples, the correlation, and the complex gain."""

    overlap: Array
    correlation: Array
    gain: Array


def best_match(synthetic: Series, real: Series, shifts: tuple[float, float], period: float) -> Match | None:
    """Search this range of shifts (s), and all phases. Return None if the traces overlap too little in it.

    The search goes on past an end of the range if the best shift lies near it.
    """
    step = period / _STEPS_IN_A_PERIOD
    (model, mask), (data, live) = (_refined(series, step) for series in (synthetic, real))
    if not (mask.any() and live.any()):
        return None
    data = (data.real - data.real[live].mean()) * live
    lags = real.start - synthetic.start + step * np.arange(1 - len(model), len(data))
    scan, searched = _scan(model, mask, data, live), (lags >= shifts[0]) & (lags <= shifts[1])
    least = max(LEAST_PERIODS * _STEPS_IN_A_PERIOD, scan.overlap[searched].max(initial=0) / 2)
    searched &= scan.overlap >= least
    if not searched.any():
        return None
    best = int(np.where(searched, scan.correlation, -1).argmax())
    # A peak just outside the range would show as a good match at its end, with a false phase.
    searched |= (abs(lags - lags[best]) <= _FAR_PERIODS * period) & (scan.overlap >= least)
    best = int(np.where(searched, scan.correlation, -1).argmax())
    overlap = scan.overlap[best]

    far = (abs(lags - lags[best]) > _FAR_PERIODS * period) & (scan.overlap >= 0.9 * overlap)
    rival = int(np.where(far, scan.correlation, -1).argmax())
    # Played backward, the synthetic has the same spectrum and matches nothing, so even a short trace shows chance.
    backward = _scan(model[::-1].conj(), mask[::-1], data, live)
    wide = backward.overlap >= overlap / 2
    squares = np.append((backward.correlation**2 * backward.overlap)[wide], (scan.correlation**2 * scan.overlap)[far])
    chance = _chance(squares.mean() / overlap, searched.sum() / overlap)
    chance = max(chance, scan.correlation[far].max(initial=0))
    gain = scan.gain[best]
    found = lags[best], np.angle(gain), abs(gain), scan.correlation[best], overlap * step, chance
    return Match(*map(float, (*found, lags[rival] if far.any() else math.nan)))


def fitted(synthetic: Series, match: Match, times: Array) -> Array:
    """Compute the shifted, rotated and scaled synthetic at these times. It is NaN where it was not compared."""
    step = synthetic.interval / 16
    model, mask = _refined(synthetic, step)
    values = np.where(mask, (match.gain * np.exp(1j * match.phase) * model).real, np.nan)
    return np.interp(times - match.shift, synthetic.start + step * np.arange(len(model)), values, np.nan, np.nan)


def _chance(mean_square: float, windows_searched: float) -> float:
    """Compute the correlation that a search among unrelated traces exceeds once in a hundred times.

    With n independent complex samples in the window, the squared correlation at the best phase has the mean 1 / n
    and exceeds c² with the probability (1 − c²)ⁿ⁻¹. Each sample's length of shift gives about three tries.
    """
    count = 1 / float(np.clip(mean_square, 1e-6, 0.9))
    return math.sqrt(1 - (_FALSE_ALARMS / (1 + 3 * count * windows_searched)) ** (1 / (count - 1)))


def _refined(series: Series, step: float) -> tuple[Array, Array]:
    """Interpolate the analytic signal, and which samples are used, to a short step."""
    finer, size = math.ceil(series.interval / step), fast_size(2 * len(series.samples))
    spectrum = np.fft.rfft(series.samples, size)
    spectrum[1:-1] *= 2
    analytic = finer * np.fft.ifft(spectrum, finer * size)
    places = np.arange(0, len(series.samples) - 1, step / series.interval)
    return np.interp(finer * places, np.arange(len(analytic)), analytic), series.used[places.round().astype(int)]


def _scan(model: Array, mask: Array, data: Array, live: Array) -> _Scan:
    """Fit the data by least squares with the model's real and imaginary parts, at every shift."""
    count = len(model) + len(data) - 1
    size = fast_size(count)

    def sums(first: Array, second: Array) -> Array:
        return np.fft.ifft(np.fft.fft((first * mask)[::-1], size) * np.fft.fft(second, size))[:count]

    cross, square, energy = sums(model, data), sums(model**2, live), sums(abs(model) ** 2, live).real
    determinant, power = energy**2 - abs(square) ** 2, sums(mask, data**2).real
    valid = (determinant > 1e-12 * determinant.max()) & (power > 1e-9 * power.max())
    gain = 2 * (energy * cross.conj() - square.conj() * cross) / np.where(valid, determinant, np.inf)
    explained = (gain * cross).real / np.where(valid, power, np.inf)
    return _Scan(sums(mask, live).real.round(), np.sqrt(explained.clip(0, 1)), gain)
