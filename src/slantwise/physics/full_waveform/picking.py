"""The time of a trace's largest positive peak, and whether it can be trusted."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from slantwise.physics.medium import Array

# Shares of the main peak. A clean Ricker wavelet has troughs of 0.45 and no other peak.
_RIVAL_PEAK = 0.6
_EARLIER_PEAK = 0.3
_DEEPEST_TROUGH = 0.9
_FAINTEST = 2e-3  # of the amplitude in a uniform medium


class Pick(NamedTuple):
    """`doubt` is empty for a clear pulse, and otherwise says why the time is ambiguous."""

    time: float
    amplitude: float
    doubt: str


def pick_peak(times: Array, amplitude: Array, frequency: float, distance: float) -> Pick:
    """Pick a trace of a Ricker wavelet with this peak frequency (Hz), recorded `distance` m away."""
    main = int(np.argmax(amplitude))
    if not 3 <= main < len(amplitude) - 3:
        return Pick(float(times[main]), float(amplitude[main]), "the trace has no peak")
    curve = Polynomial.fit(np.arange(-3, 4), amplitude[main - 3 : main + 4], 6)
    slope, bend, shift = curve.deriv(), curve.deriv(2), 0.0
    for _ in range(4):
        shift = float(np.clip(shift - slope(shift) / min(bend(shift), -1e-300), -1, 1))
    time, height = float(times[main] + shift * (times[1] - times[0])), float(curve(shift))

    is_peak = np.append(np.diff(amplitude) <= 0, True) & np.append(False, np.diff(amplitude) > 0)
    is_peak[main] = False
    earlier = is_peak & (times < time - 1.5 / frequency)
    doubts = {
        "almost no energy arrives": height * distance < _FAINTEST,
        "another peak is nearly as large": amplitude[is_peak].max(initial=0) > _RIVAL_PEAK * height,
        "a separate pulse arrives earlier": amplitude[earlier].max(initial=0) > _EARLIER_PEAK * height,
        "the pulse is distorted: a trough rivals its peak": -amplitude.min() > _DEEPEST_TROUGH * height,
    }
    return Pick(time, height, next((doubt for doubt, holds in doubts.items() if holds), ""))
