"""Pick a trace's first clear pulse and its largest peak, from the trace alone."""

from typing import Any, NamedTuple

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
_AROUND = np.arange(-_REACH, _REACH + 1)
_TO_POLYNOMIAL = np.linalg.inv(np.vander(_AROUND))
_NO_PEAK = "the trace has no peak"
_NO_ENERGY = "almost no energy arrives"
_DISTORTED = "the pulse is distorted: a trough rivals its peak"


class Pick(NamedTuple):
    """A peak's `time` (s) and `amplitude` (1/m). `doubt` is empty for a clear pulse, or says why it is ambiguous."""

    time: float
    amplitude: float
    doubt: str


class Pulses(NamedTuple):
    """The first pulses of many traces, as arrays.

    `sample` is where each peak lies, in samples from the first, or NaN if the trace has no positive pulse. A pulse is
    `faint` if almost no energy arrives, and `distorted` if a trough rivals its peak.
    """

    sample: Array
    amplitude: Array
    faint: Array
    distorted: Array


def pick_peak(times: Array, amplitude: Array, frequency: float, distance: float) -> Pick:
    """Pick the largest positive peak of a trace, between its samples.

    `times` (s) are evenly spaced, and `amplitude` (1/m) is scaled as `seismograms` scales it. `frequency` (Hz) is the
    Ricker wavelet's peak, and `distance` (m) is that from the source. The pick is doubted where another event
    could as well be the largest.
    """
    main = int(amplitude.argmax())
    if not _REACH <= main < len(amplitude) - _REACH:
        return Pick(float(times[main]), float(amplitude[main]), _NO_PEAK)
    shift, height = map(float, _summit(amplitude[main + _AROUND]))
    time = float(times[0] + (main + shift) * (times[1] - times[0]))
    others = np.flatnonzero(_is_peak(amplitude))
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
    if len(amplitude) <= 2 * _REACH:
        return Pick(np.nan, np.nan, _NO_PEAK)
    interval = times[1] - times[0]
    pulses = first_pulses(amplitude[None], np.array([len(amplitude)]), interval * frequency, np.array([distance]), wave)
    sample, height, faint, distorted = (values.item() for values in pulses)
    doubt = _NO_PEAK if np.isnan(sample) else _NO_ENERGY if faint else _DISTORTED if distorted else ""
    return Pick(float(times[0] + sample * interval), height, doubt)


def first_pulses(amplitude: Array, lengths: Array, periods_apart: float, distances: Array, wave: Wave) -> Pulses:
    """Do as `pick_first` does for each row of `amplitude`, which is zero past its length.

    The samples are `periods_apart` of the wavelet's periods apart.
    """
    rows, samples = np.arange(len(amplitude)), np.arange(amplitude.shape[1])
    heights = amplitude * (_is_peak(amplitude) & (samples >= _REACH) & (samples < lengths[:, None] - _REACH))
    first, share = heights.argmax(axis=1), _CLEAR_SV_PULSE if wave == "SV" else _CLEAR_PULSE
    largest = heights[rows, first]
    has_pulse = largest > _CLEAR_PULSE * np.maximum(amplitude.max(axis=1), -amplitude.min(axis=1))
    moving = rows[has_pulse]
    while len(moving):
        earliest = (heights[moving] >= share * heights[moving, first[moving], None]).argmax(axis=1)
        moves = earliest < first[moving]
        first[moving], moving = earliest, moving[moves]
    shift, height = _summit(amplitude[rows[:, None], np.maximum(first, _REACH)[:, None] + _AROUND])
    sample, height = np.where(has_pulse, first + shift, np.nan), np.where(has_pulse, height, np.nan)
    own = samples < sample[:, None] + _OWN_TROUGH_PERIODS / periods_apart
    trough = -amplitude.min(axis=1, where=own, initial=0)
    return Pulses(sample, height, largest * distances < _FAINTEST, trough > _DEEPEST_TROUGH * height)


def _is_peak(amplitude: Array) -> Array:
    """Mark the local maxima along the last axis. A trace that ends rising has one at its end."""
    rises = np.zeros((*amplitude.shape[:-1], amplitude.shape[-1] + 1), dtype=bool)
    np.greater(amplitude[..., 1:], amplitude[..., :-1], out=rises[..., 1:-1])
    return rises[..., :-1] > rises[..., 1:]


def _summit(around: Array) -> tuple[Any, Any]:
    """Find a peak's shift from the middle of the samples `around` it, and its height, by Newton's method."""
    coefficients = _TO_POLYNOMIAL @ np.atleast_2d(around).T
    if around.size == len(_AROUND):  # for one trace, plain numbers are ten times quicker than arrays
        coefficients = coefficients.ravel().tolist()
    shift: Any = 0.0
    for step in range(5):
        height = slope = bend = 0.0
        for coefficient in coefficients:
            height, slope, bend = height * shift + coefficient, slope * shift + height, bend * shift + 2 * slope
        if step < 4:
            with np.errstate(over="ignore"):
                shift = np.minimum(np.maximum(shift - slope / np.minimum(bend, -1e-300), -1.0), 1.0)
    return shift, height
