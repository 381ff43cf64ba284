"""Pick a trace's first clear pulse and its largest peak, from the trace alone."""

from typing import NamedTuple

import numpy as np

from slantwise.physics.medium import Array, Wave

# Shares of the picked peak. A clean Ricker wavelet has troughs of 0.45 and no other peak.
_CLEAR_PULSE = 0.15
_CLEAR_SV_PULSE = 1 / 3  # SV rises out of the waves that went part of the way as P, not out of silence
_RIVAL_PEAK = 0.6
_EARLIER_PEAK = 0.3
_DEEPEST_TROUGH = 0.9
_OWN_TROUGH_PERIODS = 0.6  # a Ricker wavelet's troughs lie 0.39 periods from its peak
_FAINTEST = 2e-3  # of the amplitude in a uniform medium
_REACH = 3  # samples on each side of a peak, through which a polynomial is laid
_TO_POLYNOMIAL = np.linalg.inv(np.vander(np.arange(-_REACH, _REACH + 1.0)))
_NO_PEAK = "the trace has no peak"
_NO_ENERGY = "almost no energy arrives"
_DISTORTED = "the pulse is distorted: a trough rivals its peak"


class Pick(NamedTuple):
    """A peak's time (s) and height. `doubt` is empty for a clear pulse, and otherwise says why it is ambiguous."""

    time: float
    amplitude: float
    doubt: str


def pick_peak(times: Array, amplitude: Array, frequency: float, distance: float) -> Pick:
    """Pick the largest positive peak of a trace, between its samples.

    `times` (s) are evenly spaced, and `amplitude` (1/m) is scaled as `seismograms` scales it. `frequency` (Hz) is the
    Ricker wavelet's peak, and `distance` (m) is that from the source. The pick is doubted where another event
    could as well be the largest.
    """
    main = int(amplitude.argmax())
    if not _REACH <= main < len(amplitude) - _REACH:
        return Pick(float(times[main]), float(amplitude[main]), _NO_PEAK)
    time, height = _summit(times, amplitude, main)
    others = _peaks(amplitude)
    others = others[others != main]
    earlier = others[times[others] < time - 1.5 / frequency]
    doubts = {
        _NO_ENERGY: height * distance < _FAINTEST,
        "another peak is nearly as large": amplitude[others].max(initial=0) > _RIVAL_PEAK * height,
        "a separate pulse arrives earlier": amplitude[earlier].max(initial=0) > _EARLIER_PEAK * height,
        _DISTORTED: -amplitude.min() > _DEEPEST_TROUGH * height,
    }
    return Pick(time, height, next((doubt for doubt, holds in doubts.items() if holds), ""))


def pick_first(times: Array, amplitude: Array, frequency: float, distance: float, wave: Wave = "P") -> Pick:
    """Pick the peak of the first clear pulse in a trace of this wave. The other arguments are those of `pick_peak`.

    The pick starts at the largest peak, and moves back to any earlier one that reaches 15% of it (for SV, a third),
    until there is none. Later events cast no doubt on it. The time is NaN if the trace has no positive pulse.
    """
    peaks = _peaks(amplitude)
    peaks = peaks[(peaks >= _REACH) & (peaks < len(amplitude) - _REACH)]
    heights = amplitude[peaks]
    largest = heights.max(initial=0)
    if largest <= _CLEAR_PULSE * abs(amplitude).max():
        return Pick(np.nan, np.nan, _NO_PEAK)
    first, share = int(heights.argmax()), _CLEAR_SV_PULSE if wave == "SV" else _CLEAR_PULSE
    while (earliest := int((heights >= share * heights[first]).argmax())) < first:
        first = earliest
    time, height = _summit(times, amplitude, peaks[first])
    trough = -amplitude[: np.searchsorted(times, time + _OWN_TROUGH_PERIODS / frequency)].min()
    doubt = _NO_ENERGY if largest * distance < _FAINTEST else _DISTORTED if trough > _DEEPEST_TROUGH * height else ""
    return Pick(time, height, doubt)


def _peaks(amplitude: Array) -> Array:
    """Find the indices of the local maxima. A trace that ends rising has one at its end."""
    rises = np.zeros(len(amplitude) + 1, dtype=bool)
    np.greater(amplitude[1:], amplitude[:-1], out=rises[1:-1])
    return (rises[:-1] > rises[1:]).nonzero()[0]


def _summit(times: Array, amplitude: Array, peak: int) -> tuple[float, float]:
    """Interpolate the time and height of the peak near a sample, by Newton's method."""
    coefficients, shift = (_TO_POLYNOMIAL @ amplitude[peak - _REACH : peak + _REACH + 1]).tolist(), 0.0
    for step in range(5):
        height = slope = bend = 0.0
        for coefficient in coefficients:
            height, slope, bend = height * shift + coefficient, slope * shift + height, bend * shift + 2 * slope
        if step < 4:
            shift = min(max(shift - slope / min(bend, -1e-300), -1.0), 1.0)
    return float(times[peak] + shift * (times[1] - times[0])), height
