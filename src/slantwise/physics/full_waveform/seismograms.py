"""The released path of `physics.waveform`."""

from slantwise.physics.waveform import (
    BLOCKS_PER_WAVELENGTH,
    LONGEST_MINUTES,
    SAMPLES_PER_PERIOD,
    NotCoveredError,
    Trace,
    seismograms,
    stays_in_water,
)

__all__ = [
    "BLOCKS_PER_WAVELENGTH",
    "LONGEST_MINUTES",
    "SAMPLES_PER_PERIOD",
    "NotCoveredError",
    "Trace",
    "seismograms",
    "stays_in_water",
]
