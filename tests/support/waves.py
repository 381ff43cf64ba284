"""Wavelets and picks, for the tests of waveforms."""

import numpy as np

from slantwise.physics.picking import pick_peak
from slantwise.physics.waveform import seismograms


def ricker(time, frequency=30):
    phase = (np.pi * frequency * time) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def picks(layers, offsets, frequency, wave, stations=None, **options):
    source, receiver = stations or layers.edges[[0, -1]]
    traces = seismograms(layers, source, receiver, offsets, frequency, wave, **options)
    found = [
        pick_peak(trace.times, trace.amplitude, frequency, np.hypot(offset, receiver - source))
        for trace, offset in zip(traces, offsets, strict=True)
    ]
    return np.array([pick.time for pick in found]), np.array([pick.amplitude for pick in found])
