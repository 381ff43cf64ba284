"""The bulk shift and constant phase that best fit a synthetic trace to a real one."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.traces import fast_size

LEAST_PERIODS = 3  # of overlap
HALVES_AGREE_PERIODS = 0.25
_STEPS_IN_A_PERIOD = 256
_FAR_PERIODS = 2.0
_BEYOND_S, _HALVES_APART_S = 0.1, 0.06
# Rates at which Gaussian traces would pass by chance: within the range searched, and outside it. Real traces with an
# estimated wavelet pass more often. These and the next were set on unrelated logs (benchmarks/synthetics.py).
_RATE_WITHIN, _RATE_OUTSIDE = 1e-3, 1e-5
_LEAST_BALANCED = 0.75  # of the level of chance
_GAIN_PERIODS, _QUIETEST = 3, 0.1  # the gain control's window, and the share of the RMS below which it adds no gain


class Series(NamedTuple):
    """Evenly spaced samples, with times in s. `used` says which of them may be compared."""

    start: float
    interval: float
    samples: Array
    used: Array

    @property
    def times(self) -> Array:
        return self.start + self.interval * np.arange(len(self.samples))

    def between(self, first: float, last: float) -> "Series | None":
        """Cut the series to these times. Return None if fewer than two samples lie between them."""
        start, end = np.searchsorted(self.times, [first, last])
        if end - start < 2:
            return None
        return Series(self.times[start], self.interval, self.samples[start:end], self.used[start:end])


class Match(NamedTuple):
    """The real trace is `shift` (s) later than the synthetic s, and like `gain` × (s cos `phase` − H[s] sin `phase`).

    H is the Hilbert transform. `window` (s) is the time compared. `chance` is the correlation that the search could
    reach with no true match. `rival` is a far shift (s) that fits better, and too well for chance, or NaN.

    One strong reflection fits any other, so `balanced` is the correlation once both traces have an even amplitude.
    """

    shift: float
    phase: float
    gain: float
    correlation: float
    window: float
    chance: float
    rival: float
    balanced: float = math.nan

    @property
    def beats_chance(self) -> bool:
        return self.correlation > self.chance and self.balanced > _LEAST_BALANCED * self.chance


class _Scan(NamedTuple):
    """At each shift: the overlap in samples, the correlation, and the complex gain."""

    overlap: Array
    correlation: Array
    gain: Array


def best_match(synthetic: Series, real: Series, shifts: tuple[float, float], period: float) -> Match | None:
    """Search this range of shifts (s), and all phases. Return None if the traces overlap too little in it.

    A peak outside the range would show as a good match at its end, with a false phase. So a wider range is searched
    too, and is widened for as long as the best shift lies near its end. What is found there must be convincing.
    """
    step = period / _STEPS_IN_A_PERIOD
    if not (synthetic.used.any() and real.used.any()):
        return None
    model, mask, data, live, lags = _aligned(synthetic, real, step)
    scan, searched = _scan(model, mask, data, live), (lags >= shifts[0]) & (lags <= shifts[1])
    enough = scan.overlap >= max(LEAST_PERIODS * _STEPS_IN_A_PERIOD, scan.overlap[searched].max(initial=0) / 2)
    searched &= enough
    if not searched.any():
        return None
    # Played backward, the synthetic has the same spectrum and matches nothing, so even a short trace shows chance.
    backward = _scan(model[::-1].conj(), mask[::-1], data, live)
    best, wider = -1, enough & (lags >= shifts[0] - _BEYOND_S) & (lags <= shifts[1] + _BEYOND_S)
    while best != (better := int(np.where(wider, scan.correlation, -1).argmax())):
        best, wider = better, wider | (enough & (abs(lags - lags[better]) <= _FAR_PERIODS * period))

    def best_of(among: Array, rate: float) -> Match:
        return _with_balanced(_judged(scan, backward, lags, among, period, rate), synthetic, real, period)

    if not searched[best] and (outside := best_of(wider, _RATE_OUTSIDE)).beats_chance:
        return outside
    match = best_of(searched, _RATE_WITHIN)
    if not math.isnan(match.rival):
        rival = best_of(lags == match.rival, _RATE_OUTSIDE)
        if rival.balanced < _LEAST_BALANCED * rival.correlation:
            return match._replace(rival=math.nan)
    return match


def _with_balanced(match: Match, synthetic: Series, real: Series, period: float) -> Match:
    """Add the correlation of the matched traces after automatic gain control."""
    model = fitted(synthetic, match, real.times)
    compared = np.isfinite(model) & real.used
    window = np.hanning(2 * round(_GAIN_PERIODS * period / real.interval / 2) + 1)
    traces = []
    for trace in (model[compared], real.samples[compared] - real.samples[compared].mean()):
        power = np.convolve(np.pad(trace**2, len(window) // 2, "symmetric"), window / window.sum(), "valid")
        traces.append(trace / np.sqrt(power + _QUIETEST**2 * power.mean() + np.finfo(float).tiny))
    size = np.linalg.norm(traces, axis=1).prod()
    return match._replace(balanced=float(traces[0] @ traces[1] / size) if size else 0.0)


def _judged(scan: _Scan, backward: _Scan, lags: Array, searched: Array, period: float, rate: float) -> Match:
    """Take the best of the shifts searched, and find the level of chance from the correlations at wrong shifts."""
    best = int(np.where(searched, scan.correlation, -1).argmax())
    overlap = scan.overlap[best]
    full = scan.overlap >= 0.9 * overlap
    far = full & (abs(lags - lags[best]) > _FAR_PERIODS * period)
    rivals = far | (full & (scan.correlation > scan.correlation[best]))
    wide = backward.overlap >= overlap / 2
    squares = np.append((backward.correlation**2 * backward.overlap)[wide], (scan.correlation**2 * scan.overlap)[far])
    mean_square, runner_up = squares.mean() / overlap, scan.correlation[rivals].max(initial=0)
    chance = max(_chance(mean_square, searched.sum() / overlap, rate), runner_up)
    rival = math.nan
    if runner_up > max(_chance(mean_square, far.sum() / overlap, _RATE_OUTSIDE), scan.correlation[best]):
        rival = lags[np.where(rivals, scan.correlation, -1).argmax()]
    gain, window = scan.gain[best], overlap * period / _STEPS_IN_A_PERIOD
    return Match(*map(float, (lags[best], np.angle(gain), abs(gain), scan.correlation[best], window, chance, rival)))


def shifts_of_halves(synthetic: Series, real: Series, match: Match, period: float) -> tuple[float, float]:
    """Find the best shifts (s) of the upper and the lower half of a match's window, near the match's own.

    The halves share one phase, since each could trade a phase of its own against its shift. That is the match's
    phase, unless they disagree: the match is then a compromise, and the phase that suits both is found anew.
    """
    step, reach = period / _STEPS_IN_A_PERIOD, np.clip(_HALVES_APART_S, 0.75 * period, 3 * period)
    real = real.between(*synthetic.times[[0, -1]] + match.shift + [-2 * reach, 2 * reach]) or real
    model, mask, data, live, lags = _aligned(synthetic, real, step)
    moved = np.arange(len(model)) + round((match.shift + synthetic.start - real.start) / step)
    compared = mask & (moved >= 0) & (moved < len(live)) & live.take(moved, mode="clip")
    upper = np.cumsum(compared) <= compared.sum() / 2
    near = abs(lags - match.shift) <= reach
    phases, fits = match.phase + np.radians(np.arange(0, 360, 2.0))[:, None], []
    for half in (compared & upper, compared & ~upper):
        overlap, correlation, gain = (values[near] for values in _scan(model, half, data, live))
        fits.append(np.where(overlap >= half.sum() / 2, correlation, 0) * np.cos(np.angle(gain) - phases))
    shifts = np.array([lags[near][fit.argmax(axis=1)] for fit in fits]).T
    shared = sum(fit.max(axis=1) for fit in fits).argmax()
    first, second = shifts[shared if np.ptp(shifts[shared]) > HALVES_AGREE_PERIODS * period else 0].tolist()
    return first, second


def fitted(synthetic: Series, match: Match, times: Array) -> Array:
    """Compute the shifted, rotated and scaled synthetic at these times. It is NaN where it was not compared."""
    step = synthetic.interval / 16
    model, mask = _refined(synthetic, step)
    values = np.where(mask, (match.gain * np.exp(1j * match.phase) * model).real, np.nan)
    return np.interp(times - match.shift, synthetic.start + step * np.arange(len(model)), values, np.nan, np.nan)


def _chance(mean_square: float, windows_searched: float, rate: float) -> float:
    """Compute the correlation that a search among unrelated traces exceeds at this rate.

    With n independent complex samples in the window, the squared correlation at the best phase has the mean 1 / n
    and exceeds c² with the probability (1 − c²)ⁿ⁻¹. Each sample's length of shift gives about three tries.
    """
    count = 1 / float(np.clip(mean_square, 1e-6, 0.9))
    return math.sqrt(1 - (rate / (1 + 3 * count * windows_searched)) ** (1 / (count - 1)))


def _aligned(synthetic: Series, real: Series, step: float) -> tuple[Array, Array, Array, Array, Array]:
    """Bring both traces, and their marks of the samples used, to one step. Also return the shift of each overlap."""
    (model, mask), (data, live) = (_refined(series, step) for series in (synthetic, real))
    data = (data.real - real.samples[real.used].mean()) * live
    return model, mask, data, live, real.start - synthetic.start + step * np.arange(1 - len(model), len(data))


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
